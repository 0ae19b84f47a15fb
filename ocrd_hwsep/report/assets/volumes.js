// The shelf: a card for each volume, with a strip that shows where in it the finds lie.
"use strict";

const Volumes = (() => {
  const { figuresOf, isAnnotated, total } = Survey;
  const ROWS = [
    ["handwritten", isAnnotated],
    ["stamp", (page) => figuresOf(page).stamps],
    ["signature", (page) => figuresOf(page).signatures],
    ["noise", (page) => figuresOf(page).corner_marks && !form.elements.noCorners.checked],
  ];
  const NARROWEST_BAR = 1 / 150; // of the strip, so that one page in a thousand still shows
  const RANKS = {
    "": () => 0,
    share: ({ pages }) => pages.filter(isAnnotated).length / pages.length,
    notes: ({ pages }) => total(pages, "notes"),
    stamps: ({ pages }) => total(pages, "stamps"),
    signatures: ({ pages }) => total(pages, "signatures"),
  };
  const form = $("volume-filters");
  const cards = new LazyList($("shelf"), card);
  const byName = new Map();
  for (const page of REPORT.pages) {
    if (!byName.has(page.volume)) byName.set(page.volume, { name: page.volume, pages: [] });
    byName.get(page.volume).pages.push(page);
  }
  const all = [...byName.values()];

  function update() {
    const { search, order } = form.elements;
    const ranks = new Map(all.map((volume) => [volume, RANKS[order.value](volume)]));
    const listed = all.filter(({ name }) => name.toLowerCase().includes(search.value.toLowerCase()));
    const annotated = listed.filter(({ pages }) => pages.some(isAnnotated)).length;
    $("volumes-shown").textContent = `${someOf(listed.length, all.length, "volume")}, ${annotated.toLocaleString("en")} with handwriting`;
    cards.set(listed.sort((a, b) => ranks.get(b) - ranks.get(a)));
  }

  function card({ name, pages }) {
    const figure = (kind, number, text) => element("span", { className: number ? "" : "muted" }, swatch(kind), ` ${text ?? count(number, kind)}`);
    const [notes, corners] = [total(pages, "notes"), total(pages, "corner_marks")];
    const link = (text, href, formId) => element("a", { className: "button", href, onclick: () => narrow($(formId), name) }, text);
    return element(
      "article",
      { className: "volume" },
      element("h2", { className: "name" }, name),
      element("p", {}, element("b", {}, pages.filter(isAnnotated).length.toLocaleString("en")), ` of ${count(pages.length, "page")} with handwriting`),
      strip(pages),
      element("p", { className: "figures" },
        figure("handwritten", notes, count(notes, "note")),
        ...REPORT.marks.map((kind) => figure(kind, total(pages, `${kind}s`))),
        ...(corners && !form.elements.noCorners.checked ? [figure("noise", corners, count(corners, "corner mark"))] : [])),
      element("p", { className: "joined" }, link("Pages", "#/pages", "filters"), link("Finds", "#/finds", "find-filters")),
    );
  }

  function narrow(other, name) {
    for (const each of [$("filters"), $("find-filters")]) {
      if (each === other) each.reset();
      each.elements.volume.value = name;
      each.dispatchEvent(new Event("input"));
    }
  }

  // The pages run from left to right. A click opens the nearest one that has a bar.
  function strip(pages) {
    const width = Math.max(0.9, NARROWEST_BAR * pages.length);
    const bars = ROWS.map(([kind, has], row) => {
      const d = pages.map((page, index) => (has(page) ? `M${index + 0.5 - width / 2} ${row + 0.1}h${width}v.8h-${width}z` : "")).join("");
      return coloured(svgElement("path", { d }), kind);
    });
    const size = { viewBox: `0 0 ${pages.length} ${ROWS.length}`, preserveAspectRatio: "none" };
    const node = svgElement("svg", { class: "strip", role: "img", "aria-label": "Where in the volume the finds lie", ...size }, svgElement("title"), ...bars);
    const pageAt = ({ clientX }) => {
      const { left, width } = node.getBoundingClientRect();
      const distance = (page) => Math.abs(pages.indexOf(page) + 0.5 - ((clientX - left) / width) * pages.length);
      const marked = pages.filter((page) => ROWS.some(([, has]) => has(page)));
      return (marked.length ? marked : pages).map((page) => [distance(page), page]).reduce((a, b) => (b[0] < a[0] ? b : a))[1];
    };
    node.onpointermove = (event) => (node.firstChild.textContent = pageAt(event).name);
    node.onclick = (event) => (location.hash = pageAt(event).key);
    return node;
  }

  for (const select of document.querySelectorAll("select[name=volume]")) {
    for (const { name } of all) select.append(element("option", { value: name }, name));
  }
  watch(form, update);
  addEventListener("counted", () => $("volumes").hidden || update());

  return { show: update, list: cards };
})();
