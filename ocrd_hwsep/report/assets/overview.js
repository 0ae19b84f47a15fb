// The thumbnails, with their filters.
"use strict";

const Overview = (() => {
  const { figuresOf } = Survey;
  const SUGGESTED = 3;
  const WORTH_A_LOOK = 0.2; // expected errors on a page
  const HOLDS = {
    "": () => true,
    handwriting: ({ handwriting }) => handwriting >= REPORT.likely,
    annotated: (_, page) => Survey.isAnnotated(page),
    none: ({ handwriting }) => handwriting < REPORT.likely,
    doubt: ({ handwriting }) => Math.max(handwriting, 1 - handwriting) < REPORT.doubt,
    stamp: ({ stamps }) => stamps > 0,
    signature: ({ signatures }) => signatures > 0,
  };
  const form = $("filters");
  const cards = new LazyList($("cards"), card);
  const worthFirst = REPORT.pages.filter((page) => page.expected_errors >= WORTH_A_LOOK);
  worthFirst.sort((a, b) => b.expected_errors - a.expected_errors);

  const inVolume = (page) => !form.elements.volume.value || page.volume === form.elements.volume.value;

  function matching(pages) {
    const { kind, holds, search, handFrom, handTo, lowest } = Object.fromEntries(new FormData(form));
    return pages.filter((page) => {
      const figures = figuresOf(page);
      return (!kind || figures.class === kind) &&
        HOLDS[holds](figures, page) &&
        page.name.toLowerCase().includes(search.toLowerCase()) &&
        figures.handwritten_share * 100 >= handFrom &&
        figures.handwritten_share * 100 <= handTo &&
        (figures.lowest_confidence ?? 1) <= lowest / 100;
    });
  }

  function update() {
    for (const name of ["handFrom", "handTo", "lowest"]) {
      form.elements[`${name}Value`].textContent = `${form.elements[name].value} %`;
    }
    const pages = REPORT.pages.filter(inVolume);
    const listed = matching(pages);
    const order = form.elements.order.value;
    if (order) {
      const rank = (page) => (figuresOf(page)[order.slice(1)] ?? NaN) * (order[0] === "-" ? -1 : 1);
      listed.sort((a, b) => isNaN(rank(a)) - isNaN(rank(b)) || rank(a) - rank(b) || 0);
    }
    for (const filter of $("kinds").children) {
      const { value, checked } = filter.firstChild;
      const number = pages.filter((page) => !value || figuresOf(page).class === value).length;
      setNumber(filter, number);
      filter.hidden = !number && !checked && Boolean(value);
    }
    const next = worthFirst.filter((page) => inVolume(page) && !Corrections.of(page).checked);
    $("suggested").hidden = !next.length;
    $("suggested").lastChild.replaceChildren(...next.slice(0, SUGGESTED).map((page) =>
      element("a", { className: "button name", href: `#${page.key}` }, page.name)));
    $("shown").textContent = someOf(listed.length, REPORT.pages.length, "page");
    cards.set(listed);
  }

  function card(page) {
    const figures = figuresOf(page);
    const hand = coloured(element("div", { style: `width: ${figures.handwritten_share * 100}%` }), "handwritten");
    const row = (className, left, right) => element("p", { className }, left, element("span", {}, right));
    return element(
      "a",
      { className: "card", href: `#${page.key}` },
      element("img", { loading: "lazy", src: `pages/${page.key}.small.jpg?${page.stamp}${page.said_stamp}`, alt: "" }),
      element("div", { className: "badges" }, ...REPORT.marks.filter((kind) => figures[`${kind}s`]).map((kind) =>
        element("span", {}, swatch(kind), ` ${count(figures[`${kind}s`], kind)}`))),
      coloured(element("div", { className: "share" }, hand), figures.class === "blank" ? "noise" : "printed"),
      row("", element("b", { className: "name" }, page.name), progress(page)),
      row(HOLDS.handwriting(figures) ? "" : "muted", "holds handwriting", percent(figures.handwriting)),
      row("muted", figures.class, `${percent(figures.handwritten_share)} by hand`),
      row("muted", "lowest confidence", percent(figures.lowest_confidence)),
    );
  }

  function progress(page) {
    const changes = Corrections.changesOn(page);
    return [changes ? `✎ ${changes}` : "", Corrections.of(page).checked ? "✓" : ""].join(" ").trim();
  }

  // The cards are made anew, so the focus must be handed on.
  function recount() {
    const focused = cards.made[[...$("cards").children].indexOf(document.activeElement)];
    update();
    cards.elementOf(focused)?.focus({ preventScroll: true });
  }

  function show(lastPage) {
    update();
    cards.elementOf(lastPage)?.focus();
  }

  const classes = [...REPORT.classes.filter((kind) => kind !== "noise"), "mixed", "uncertain", "blank"];
  $("kinds").append(kindFilter("", ["all pages"]),
    ...classes.map((kind) => kindFilter(kind, [swatch(kind in REPORT.colours ? kind : "noise"), ` ${kind}`])));
  $("legend").append(...[...REPORT.classes, ...REPORT.marks].map((kind) => element("span", {}, swatch(kind), ` ${kind}`)));
  $("failures").hidden = !REPORT.failures.length;
  $("failures").firstChild.append(`${count(REPORT.failures.length, "failure")}, not shown below`);
  $("failures").lastChild.append(...REPORT.failures.map((failure) => element("li", {}, failure)));
  watch(form, update);
  addEventListener("counted", () => $("overview").hidden || recount());

  return { show, update, list: cards };
})();
