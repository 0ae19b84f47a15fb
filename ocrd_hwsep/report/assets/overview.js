// The thumbnails, with their filters. Cards are made as they scroll near, so any number of pages opens at once.
"use strict";

const Overview = (() => {
  const CARDS_AT_ONCE = 60;
  const form = $("filters");
  const nearEnd = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && addCards(), {
    root: $("overview"),
    rootMargin: "900px",
  });
  let listed = [];

  function matches(page) {
    const { kind, search, handFrom, handTo, lowest } = form.elements;
    const hand = page.handwritten_share * 100;
    return (
      (!kind.value || page.class === kind.value) &&
      page.name.toLowerCase().includes(search.value.toLowerCase()) &&
      hand >= handFrom.valueAsNumber &&
      hand <= handTo.valueAsNumber &&
      (page.lowest_confidence ?? 1) <= lowest.valueAsNumber / 100
    );
  }

  function update() {
    for (const name of ["handFrom", "handTo", "lowest"]) {
      form.elements[`${name}Value`].textContent = `${form.elements[name].value} %`;
    }
    listed = REPORT.pages.filter(matches);
    const order = form.elements.order.value;
    if (order) {
      const rank = (page) => (page[order.slice(1)] ?? NaN) * (order[0] === "-" ? -1 : 1);
      listed.sort((a, b) => isNaN(rank(a)) - isNaN(rank(b)) || rank(a) - rank(b) || 0);
    }
    const all = count(REPORT.pages.length, "page");
    $("shown").textContent = listed.length < REPORT.pages.length ? `${listed.length} of ${all}` : all;
    $("cards").replaceChildren();
    addCards();
  }

  function addCards() {
    const made = $("cards").children.length;
    $("cards").append(...listed.slice(made, made + CARDS_AT_ONCE).map(card));
    nearEnd.disconnect();
    if (made + CARDS_AT_ONCE < listed.length) nearEnd.observe($("more"));
  }

  function card(page) {
    const hand = coloured(element("div", { style: `width: ${page.handwritten_share * 100}%` }), "handwritten");
    const row = (className, left, right) => element("p", { className }, left, element("span", {}, right));
    return element(
      "a",
      { className: "card", href: `#${page.key}`, title: page.name },
      element("img", { loading: "lazy", src: `pages/${page.key}.small.jpg?${page.stamp}`, alt: "" }),
      coloured(element("div", { className: "share" }, hand), page.class === "blank" ? "noise" : "printed"),
      row("", element("b", { className: "clip" }, page.name), progress(page)),
      row("muted", page.class, `${percent(page.handwritten_share)} by hand`),
      row("muted", "lowest confidence", percent(page.lowest_confidence)),
    );
  }

  function progress(page) {
    const entry = Corrections.of(page);
    const changes = Corrections.changesOn(entry);
    return [changes ? `✎ ${changes}` : "", entry.checked ? "✓" : ""].join(" ").trim();
  }

  function kindFilter(kind) {
    const number = REPORT.pages.filter((page) => !kind || page.class === kind).length;
    const radio = element("input", { type: "radio", name: "kind", value: kind, defaultChecked: !kind });
    const title = kind ? [swatch(kind in REPORT.colours ? kind : "noise"), ` ${kind}`] : ["all pages"];
    return element("label", {}, radio, element("b", {}, number.toLocaleString("en")), ...title);
  }

  function refresh() {
    const made = $("cards").children.length;
    $("cards").replaceChildren(...listed.slice(0, made).map(card));
  }

  function show(lastPage) {
    refresh();
    const index = listed.indexOf(lastPage);
    while (index >= $("cards").children.length) addCards();
    $("cards").children[index]?.focus();
  }

  const present = new Set(REPORT.pages.map((page) => page.class));
  $("kinds").append(...["", ...new Set([...Object.keys(REPORT.colours), ...present])]
    .filter((kind) => !kind || present.has(kind)).map(kindFilter));
  $("legend").append(...REPORT.classes.flatMap((kind) => [swatch(kind), kind]));
  $("failures").hidden = !REPORT.failures.length;
  $("failures").firstChild.append(`${count(REPORT.failures.length, "failure")}, not shown below`);
  $("failures").lastChild.append(...REPORT.failures.map((failure) => element("li", {}, failure)));
  form.oninput = update;
  form.onreset = () => setTimeout(update);
  form.onsubmit = (event) => event.preventDefault();
  addEventListener("corrected", () => $("overview").hidden || refresh());
  update();

  return { show, listed: () => listed };
})();
