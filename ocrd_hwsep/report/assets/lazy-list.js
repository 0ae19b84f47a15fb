// A list whose elements are made as they scroll near, so that any number of items opens at once.
"use strict";

class LazyList {
  static AT_ONCE = 60;
  items = [];

  constructor(container, make) {
    this.container = container;
    this.make = make;
    const options = { root: container.closest("main"), rootMargin: "900px" };
    this.nearEnd = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && this.extend(), options);
  }

  get made() {
    return this.items.slice(0, this.container.children.length);
  }

  // The place in the list is kept.
  set(items) {
    const main = this.container.closest("main");
    const [top, made] = [main.scrollTop, main.scrollTop ? this.made.length : 0];
    this.items = items;
    this.container.replaceChildren();
    do this.extend();
    while (this.container.children.length < Math.min(made, items.length));
    main.scrollTop = top;
  }

  extend() {
    const made = this.container.children.length;
    this.container.append(...this.items.slice(made, made + LazyList.AT_ONCE).map(this.make));
    this.nearEnd.disconnect();
    if (made + LazyList.AT_ONCE < this.items.length) this.nearEnd.observe(this.container.nextElementSibling);
  }

  elementOf(item) {
    const index = this.items.indexOf(item);
    while (index >= this.container.children.length) this.extend();
    return this.container.children[index];
  }
}
