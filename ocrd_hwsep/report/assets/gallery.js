// The gallery: every note, stamp and signature as a crop. A find's `parts` are the segments that correcting it sets.
"use strict";

const Gallery = (() => {
  const ROW_HEIGHT = 130; // pixels, as in the style sheet
  const KINDS = { note: "handwritten", stamp: "stamp", signature: "signature" }; // with their colours
  const form = $("find-filters");
  const tiles = new LazyList($("tiles"), tile);
  const loaded = new Map(); // for a page, the promise of its finds
  const all = REPORT.pages.flatMap((page) =>
    page.finds.map(([kind, confidence, width, height], number) => ({ page, number, kind, confidence, width, height })));
  let selected = new Set();
  let anchor = null; // where a range begins
  let begun = false;

  async function partsOf({ page, number }) {
    if (!loaded.has(page)) loaded.set(page, Pages.load(page).then((content) => content?.finds));
    return (await loaded.get(page))?.[number].parts ?? [];
  }

  function update() {
    const { kind, search, order } = form.elements;
    const [wanted, name, sign] = [kind.value, search.value.toLowerCase(), Number(order.value)];
    const listed = all.filter((find) => (!wanted || find.kind === wanted) && find.page.name.toLowerCase().includes(name));
    listed.sort((a, b) => sign * (a.confidence - b.confidence || a.page.handwriting - b.page.handwriting));
    const total = count(all.length, "find");
    $("finds-shown").textContent = listed.length < all.length ? `${listed.length.toLocaleString("en")} of ${total}` : total;
    tiles.set(listed);
    select([]);
  }

  function tile(find) {
    const { page, number, kind, confidence, width, height } = find;
    const breadth = Math.round(Math.max(175, Math.min(width, 380, (ROW_HEIGHT * width) / height)));
    const label = `${kind} on ${page.name}`;
    const node = element(
      "div",
      { className: "tile", style: `flex: ${breadth} 1 ${breadth}px` },
      element(
        "a",
        { href: `#${page.key}/${number}`, title: page.name },
        element("img", { loading: "lazy", src: `finds/${page.key}.${number}.jpg?${page.stamp}`, alt: label }),
        element("p", {}, swatch(KINDS[kind]), element("b", {}, kind), element("span", {}, percent(confidence)),
          element("span", { className: "clip muted" }, page.name)),
      ),
      element("input", { type: "checkbox", ariaLabel: `Select the ${label}`, onclick: (event) => pick(find, event) }),
    );
    node.dataset.kind = kind;
    showState(find, node);
    return node;
  }

  async function showState(find, node) {
    const given = Corrections.byKey(find.page);
    const parts = given.size ? await partsOf(find) : [];
    const changed = parts.flatMap((part) => {
      const entry = given.get(Corrections.keyOf(part));
      return entry && !entry.confirmed ? [part.rest === entry.class ? "noise" : entry.class] : [];
    });
    const kind = changed.findLast((each) => each !== "noise") ?? "noise";
    const state = changed.length < parts.length ? "partly corrected" : kind === "noise" ? "struck out" : kind;
    if (changed.length) node.dataset.state = state;
    else delete node.dataset.state;
  }

  function pick(find, { shiftKey, target }) {
    const ends = [find, shiftKey && tiles.items.includes(anchor) ? anchor : find].map((each) => tiles.items.indexOf(each));
    const range = new Set(tiles.items.slice(Math.min(...ends), Math.max(...ends) + 1));
    anchor = find;
    select(target.checked ? [...selected, ...range] : [...selected].filter((each) => !range.has(each)));
  }

  function select(finds) {
    selected = new Set(finds);
    tiles.made.forEach((find, index) => ($("tiles").children[index].lastChild.checked = selected.has(find)));
    $("finds-selected").textContent = selected.size ? `${count(selected.size, "find")} selected` : "Tick the false finds";
    for (const button of $("verdicts").children) button.disabled = !selected.size;
    $("finds-undo").disabled = !Corrections.canUndo();
  }

  // Say what the selected finds really are, or with null take that back. None of the classes is a mark, so marks go.
  async function correct(kind) {
    const finds = [...selected];
    if (!finds.length) return;
    const parts = await Promise.all(finds.map(partsOf));
    const classOf = (part) =>
      !kind ? null : Corrections.isMark(part.kind) ? "noise" : kind === "noise" ? (part.rest ?? kind) : kind;
    // A line of print with a few words by hand does not become handwriting as a whole.
    const isMeant = (part) => !part.rest || kind !== "handwritten";
    Corrections.amend(finds.flatMap(({ page }, index) =>
      parts[index].filter(isMeant).map((part) => [page, part, classOf(part)])));
    select([]);
  }

  function repaint() {
    tiles.made.forEach((find, index) => showState(find, $("tiles").children[index]));
    select(selected);
  }

  function show(lastPage, number) {
    if (!begun) update();
    begun = true;
    repaint();
    tiles.elementOf(tiles.made.find((find) => find.page === lastPage && find.number === number))?.firstChild.focus();
  }

  const numberOf = (kind) => all.filter((find) => find.kind === kind).length;
  $("find-kinds").append(
    kindFilter("", all.length, ["all finds"]),
    ...Object.entries(KINDS).map(([kind, colour]) => kindFilter(kind, numberOf(kind), [swatch(colour), ` ${kind}s`])),
  );
  watch(form, update);
  for (const button of $("verdicts").children) button.onclick = () => correct(button.value || null);
  $("finds-all").onclick = () => select(tiles.made);
  $("finds-undo").onclick = () => Corrections.undo();
  addEventListener("corrected", () => $("gallery").hidden || repaint());

  const keys = {
    x: () => correct("noise"),
    1: () => correct("printed"),
    3: () => correct("handwritten"),
    a: () => select(tiles.made),
    z: () => Corrections.undo(),
    delete: () => correct(null),
    backspace: () => correct(null),
    escape: () => select([]),
  };

  return { show, keys };
})();
