// The gallery: every note, stamp and signature as a crop. A find's `parts` are the segments that correcting it sets.
"use strict";

const Gallery = (() => {
  const { keyOf, isMark } = Entries;
  const ROW_HEIGHT = 130; // pixels, as in the style sheet
  const KINDS = { note: "handwritten", stamp: "stamp", signature: "signature" }; // with their colours
  const PLACES = { margin: "in the margin", corner: "in a corner", between: "between lines", inline: "in a line", apart: "apart" };
  const form = $("find-filters");
  const tiles = new LazyList($("tiles"), tile);
  let selected = new Set();
  let anchor = null; // where a range begins

  const nameOf = (find) => find.entries?.map(keyOf).join() ?? find;

  function matching() {
    const { kind, volume, search, place, order, noCorners, struck } = Object.fromEntries(new FormData(form));
    const pages = REPORT.pages.filter((page) => (!volume || page.volume === volume) && page.name.toLowerCase().includes(search.toLowerCase()));
    const listed = pages.flatMap(Survey.findsOf).filter((find) =>
      (!kind || find.kind === kind) &&
      (!place || find.place === place) &&
      !(noCorners && find.kind === "note" && find.place === "corner") &&
      (struck || !find.wasStruck));
    return listed.sort((a, b) => order * (a.confidence - b.confidence || verdict(a) - verdict(b)));
  }

  // The model's, so that tiles keep their places while they are corrected.
  const verdict = ({ page }) => (page.uncorrected ?? page).handwriting;

  function update() {
    const [listed, before] = [matching(), tiles.items];
    const isSame = listed.length === before.length && listed.every((find, index) => nameOf(find) === nameOf(before[index]) && find.kind === before[index].kind);
    if (!isSame) tiles.set(listed);
    tiles.made.forEach((find, index) => showState(find, $("tiles").children[index]));
    select(isSame ? selected : []);

    const { volume, noCorners } = form.elements;
    const pages = REPORT.pages.filter((page) => !volume.value || page.volume === volume.value);
    const [notes, corners, stamps, signatures] = ["notes", "corner_marks", "stamps", "signatures"].map((column) => Survey.total(pages, column));
    const counts = [notes + (noCorners.checked ? 0 : corners), stamps, signatures];
    [counts[0] + stamps + signatures, ...counts].forEach((number, index) => setNumber($("find-kinds").children[index], number));
    $("finds-shown").textContent = `${count(listed.length, "find")} listed`;
  }

  function tile(find) {
    const { page, number, kind, confidence, place, entries } = find;
    const { width, height } = entries ? find.box : find;
    const breadth = Math.round(Math.max(235, Math.min(width, 380, (ROW_HEIGHT * width) / height)));
    const label = `${kind} on ${page.name}`;
    const node = element(
      "div",
      { className: "tile", style: `flex: ${breadth} 1 ${breadth}px` },
      element(
        "a",
        { href: `#${page.key}${entries ? "" : `/${number}`}` },
        entries ? cutOut(find, label) : element("img", { loading: "lazy", src: `finds/${page.key}.${number}.jpg?${page.stamp}`, alt: label }),
        element("p", {}, swatch(KINDS[kind]), element("b", {}, kind), element("span", {}, entries ? "added" : percent(confidence)),
          element("i", { className: "clip muted" }, PLACES[place] ?? "")),
        element("p", { className: "name muted" }, page.name),
      ),
      element("input", { type: "checkbox", ariaLabel: `Select the ${label}`, onclick: (event) => pick(find, event) }),
    );
    node.dataset.kind = kind;
    showState(find, node);
    return node;
  }

  // What was added has no crop of its own, so it is shown from the page's picture.
  function cutOut({ page, box }, label) {
    const picture = svgElement("image", { href: `pages/${page.key}.jpg?${page.stamp}`, width: page.width, height: page.height, preserveAspectRatio: "none" });
    const node = svgElement("svg", { role: "img", "aria-label": label });
    Pages.load(page).then((content) => {
      if (!content) return;
      const { x, y, width, height } = Box.spanning(Box.moved(Box.corners(box), new DOMMatrix(content.to_page).inverse()));
      node.setAttribute("viewBox", `0 0 ${width} ${height}`);
      node.append(svgElement("svg", { width, height, viewBox: [x, y, width, height].join(" ") }, picture));
    });
    return node;
  }

  async function showState(find, node) {
    const content = !find.entries && Corrections.of(find.page).live.length && (await Pages.load(find.page));
    const parts = content ? content.finds[find.number].parts : [];
    const given = content && Survey.givenOn(find.page, content);
    const changed = parts.flatMap((part) => {
      const entry = given.get(keyOf(part));
      return entry && !entry.confirmed ? [part.rest === entry.class ? "noise" : entry.class] : [];
    });
    const kind = changed.findLast((each) => each !== "noise") ?? "noise";
    const isPartly = changed.length < parts.length && Survey.kindNow(parts, given) === find.kind;
    if (changed.length) node.dataset.state = isPartly ? "partly corrected" : kind === "noise" ? "struck out" : kind;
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
    $("finds-redo").disabled = !Corrections.canRedo();
  }

  // Say what the selected finds really are, or with null take that back. None of the classes is a mark, so marks go.
  async function correct(kind) {
    const finds = [...selected];
    const contents = await Promise.all(finds.map((find) => Pages.load(find.page)));
    const classOf = (part) => (!kind ? null : isMark(part.kind) ? "noise" : kind === "noise" ? (part.rest ?? kind) : kind);
    // A line of print with a few words by hand does not become handwriting as a whole.
    const isMeant = (part) => !part.rest || kind !== "handwritten";
    const actOn = ({ page, number, entries }, content) => {
      const editor = new Editor(page, content);
      if (!entries) return [page, content.finds[number].parts.filter(isMeant).flatMap((part) => editor.set(part, classOf(part)))];
      if (kind !== "handwritten") return [page, entries.flatMap((entry) => editor.takeBack(entry))];
      return [page, entries.filter((entry) => entry.drawn).map((box) => ({ ...box, class: kind })), entries[0].act];
    };
    select([]);
    Corrections.amend(finds.flatMap((find, index) => (contents[index] ? [actOn(find, contents[index])] : [])));
  }

  function show(lastPage, number) {
    update();
    tiles.elementOf(tiles.made.find((find) => find.page === lastPage && find.number === number))?.firstChild.focus();
  }

  $("find-kinds").append(kindFilter("", ["all finds"]), ...Object.entries(KINDS).map(([kind, colour]) => kindFilter(kind, [swatch(colour), ` ${kind}s`])));
  form.elements.place.append(...Object.entries(PLACES).map(([value, text]) => element("option", { value }, text)));
  watch(form, () => $("gallery").hidden || update());
  for (const button of $("verdicts").children) button.onclick = () => correct(button.value || null);
  $("finds-all").onclick = () => select(tiles.made);
  $("finds-undo").onclick = () => Corrections.undo();
  $("finds-redo").onclick = () => Corrections.redo();
  addEventListener("counted", () => $("gallery").hidden || update());

  const keys = {
    x: () => correct("noise"),
    1: () => correct("printed"),
    3: () => correct("handwritten"),
    a: () => select(tiles.made),
    z: ({ shiftKey }) => (shiftKey ? Corrections.redo() : Corrections.undo()),
    delete: () => correct(null),
    backspace: () => correct(null),
    escape: () => select([]),
  };

  return { show, keys, list: tiles };
})();
