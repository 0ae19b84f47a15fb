// The thumbnails, with their filters.
"use strict";

const Overview = (() => {
  const SUGGESTED = 3;
  const WORTH_A_LOOK = 0.2; // expected errors on a page
  const HOLDS = {
    "": () => true,
    handwriting: (page) => page.handwriting >= REPORT.likely,
    none: (page) => page.handwriting < REPORT.likely,
    doubt: (page) => Math.max(page.handwriting, 1 - page.handwriting) < REPORT.doubt,
    stamp: (page) => page.stamps > 0,
    signature: (page) => page.signatures > 0,
  };
  const form = $("filters");
  const cards = new LazyList($("cards"), card);
  const worthFirst = REPORT.pages.filter((page) => page.expected_errors >= WORTH_A_LOOK);
  worthFirst.sort((a, b) => b.expected_errors - a.expected_errors);

  function matching() {
    const { kind, holds, search, handFrom, handTo, lowest } = Object.fromEntries(new FormData(form));
    return REPORT.pages.filter((page) =>
      (!kind || page.class === kind) &&
      HOLDS[holds](page) &&
      page.name.toLowerCase().includes(search.toLowerCase()) &&
      page.handwritten_share * 100 >= handFrom &&
      page.handwritten_share * 100 <= handTo &&
      (page.lowest_confidence ?? 1) <= lowest / 100);
  }

  function update() {
    for (const name of ["handFrom", "handTo", "lowest"]) {
      form.elements[`${name}Value`].textContent = `${form.elements[name].value} %`;
    }
    const listed = matching();
    const order = form.elements.order.value;
    if (order) {
      const rank = (page) => (page[order.slice(1)] ?? NaN) * (order[0] === "-" ? -1 : 1);
      listed.sort((a, b) => isNaN(rank(a)) - isNaN(rank(b)) || rank(a) - rank(b) || 0);
    }
    const all = count(REPORT.pages.length, "page");
    $("shown").textContent = listed.length < REPORT.pages.length ? `${listed.length.toLocaleString("en")} of ${all}` : all;
    cards.set(listed);
  }

  function card(page) {
    const hand = coloured(element("div", { style: `width: ${page.handwritten_share * 100}%` }), "handwritten");
    const row = (className, left, right) => element("p", { className }, left, element("span", {}, right));
    return element(
      "a",
      { className: "card", href: `#${page.key}`, title: page.name },
      element("img", { loading: "lazy", src: `pages/${page.key}.small.jpg?${page.stamp}`, alt: "" }),
      element("div", { className: "badges" }, ...REPORT.marks.filter((kind) => page[`${kind}s`]).map((kind) =>
        element("span", {}, swatch(kind), ` ${count(page[`${kind}s`], kind)}`))),
      coloured(element("div", { className: "share" }, hand), page.class === "blank" ? "noise" : "printed"),
      row("", element("b", { className: "clip" }, page.name), progress(page)),
      row(HOLDS.handwriting(page) ? "" : "muted", "holds handwriting", percent(page.handwriting)),
      row("muted", page.class, `${percent(page.handwritten_share)} by hand`),
      row("muted", "lowest confidence", percent(page.lowest_confidence)),
    );
  }

  function progress(page) {
    const entry = Corrections.of(page);
    const changes = Corrections.changesOn(entry);
    return [changes ? `✎ ${changes}` : "", entry.checked ? "✓" : ""].join(" ").trim();
  }

  function classFilter(kind) {
    const number = REPORT.pages.filter((page) => !kind || page.class === kind).length;
    return kindFilter(kind, number, kind ? [swatch(kind in REPORT.colours ? kind : "noise"), ` ${kind}`] : ["all pages"]);
  }

  function refresh() {
    const next = worthFirst.filter((page) => !Corrections.of(page).checked).slice(0, SUGGESTED);
    $("suggested").hidden = !next.length;
    $("suggested").lastChild.replaceChildren(...next.map((page) =>
      element("a", { className: "button", href: `#${page.key}` }, page.name)));
    cards.refresh();
  }

  function show(lastPage) {
    refresh();
    cards.elementOf(lastPage)?.focus();
  }

  const present = new Set(REPORT.pages.map((page) => page.class));
  $("kinds").append(...["", ...new Set([...Object.keys(REPORT.colours), ...present])]
    .filter((kind) => !kind || present.has(kind)).map(classFilter));
  $("legend").append(...[...REPORT.classes, ...REPORT.marks].flatMap((kind) => [swatch(kind), kind]));
  $("failures").hidden = !REPORT.failures.length;
  $("failures").firstChild.append(`${count(REPORT.failures.length, "failure")}, not shown below`);
  $("failures").lastChild.append(...REPORT.failures.map((failure) => element("li", {}, failure)));
  watch(form, update);
  addEventListener("corrected", () => $("overview").hidden || refresh());
  update();

  return { show, listed: () => cards.items };
})();
