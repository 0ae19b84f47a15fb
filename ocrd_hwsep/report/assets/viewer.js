// One page with its segments, and over them what was drawn, and the corrections that fit no segment any more.
"use strict";

const Viewer = (() => {
  const { keyOf, isMark, isHand } = Entries;
  const DOUBTS_LISTED = 8;
  const SMALLEST_BOX = 3; // pixels of the scan
  const HANDLE = 9; // pixels of the screen round a corner, from which a drag resizes its box
  const PENS = [["handwritten", "Note", "d"], ["stamp", "Stamp", "t"], ["signature", "Signature", "g"]];
  const EMPTY = { regions: [], lines: [], words: [], marks: [], finds: [], leaves: [], correctable: [] };
  let page = null;
  let layout = EMPTY;
  let editor = null; // knows what holds for each segment
  let extras = []; // outlines that only the corrections have; each has its `entry`
  let drawn = []; // the segments on the stage
  let wantedLevel = "lines";
  let selected = new Set();
  let pointer = null;
  let lastDoubt = null;
  let isPlaced = false; // by a reload, and so not to be moved to a find

  const level = () => (wantedLevel === "words" && !layout.words.length ? "lines" : wantedLevel);
  const leaves = () => [...layout.leaves, ...layout.marks];
  const selectedLeaves = () => [...selected].flatMap((segment) => segment.leaves);
  const overrules = (entry, leaf) => entry && (!entry.confirmed || entry.class !== leaf.kind);
  const correctionOf = (leaf) =>
    leaf.entry ?? [leaf, leaf.line].map((each) => each && overrules(editor.entryOf(each), each) && editor.entryOf(each)).find(Boolean);
  const isCorrected = (segment) => segment.leaves.some(correctionOf);
  const isSettled = (leaf) => editor.entryOf(leaf) || (leaf.line && editor.entryOf(leaf.line)) || leaf.words?.some((word) => editor.entryOf(word));
  const isDoubtful = (segment) => segment.doubtful && !segment.leaves.every(isSettled);
  const allDoubts = () => leaves().filter((leaf) => leaf.doubtful).sort((a, b) => a.confidence - b.confidence);

  function kindOf(segment) {
    if (!isCorrected(segment)) return segment.kind;
    const writing = segment.leaves.map((leaf) => correctionOf(leaf)?.class ?? leaf.kind).filter((kind) => kind !== "noise");
    return new Set(writing.map((kind) => REPORT.routes[kind])).size > 1 ? "mixed" : (writing[0] ?? "noise");
  }

  async function open(wanted, find) {
    [page, isPlaced, lastDoubt] = [wanted, false, null];
    const listed = Overview.list.items.includes(page) ? Overview.list.items : REPORT.pages;
    const index = listed.indexOf(page);
    for (const [id, other] of [["previous", listed[index - 1]], ["next", listed[index + 1]]]) {
      Object.assign($(id), { disabled: !other, onclick: () => location.replace(`#${other.key}`) });
    }
    $("position").textContent = `${index + 1} / ${listed.length}`;
    $("name").textContent = page.name;
    $("scan").setAttribute("href", `pages/${page.key}.jpg?${page.stamp}`);
    for (const side of ["width", "height"]) $("scan").setAttribute(side, page[side]);
    showFacts();
    Zoom.fit(page);
    setPen("");
    receive(EMPTY);
    const content = await Pages.load(wanted);
    if (!content || page !== wanted) return;
    receive(content);
    if (content.finds[find] && !isPlaced) showFind(content.finds[find]);
  }

  function showFacts() {
    const figures = Survey.figuresOf(page);
    $("facts").replaceChildren(
      element("b", {}, figures.class),
      element("div", {}, `${percent(figures.handwriting)} likely to hold handwriting`),
      element("div", {}, `${percent(figures.handwritten_share)} of the ink is handwriting`),
      element("div", { className: "muted" }, `Lines: ${figures.print_lines} in print, ${figures.hand_lines} by hand`),
    );
  }

  function showFind({ box: [x, y, width, height], parts }) {
    const keys = new Set(parts.map(keyOf));
    setLevel("lines");
    Zoom.reveal({ x, y, width, height }, true);
    select(leaves().filter((leaf) => keys.has(keyOf(leaf))));
  }

  function receive(received) {
    [layout, selected, extras] = [received, new Set(), []];
    $("stage").ariaBusy = received === EMPTY;
    setLevel(wantedLevel);
  }

  function setLevel(wanted) {
    wantedLevel = wanted;
    selected = new Set(wanted === "lines" ? selectedLeaves().map((leaf) => leaf.line ?? leaf) : []);
    for (const button of $("levels").children) button.ariaPressed = button.value === level();
    const words = $("levels").querySelector("[value=words]");
    words.disabled = !layout.words.length;
    words.title = words.disabled ? "This page has no words: classify it with -P output_level word" : "W";
    draw();
  }

  const toPicture = (points) => Box.moved(Box.pointsOf(points), new DOMMatrix(layout.to_page).inverse());
  const toPage = (box) => Box.toText(Box.moved(Box.corners(box), new DOMMatrix(layout.to_page)));

  function toExtra(entry) {
    const corners = toPicture(entry.points);
    const extra = extras.find((each) => keyOf(each.entry) === keyOf(entry)) ?? {};
    const place = { turned: Box.toText(corners), box: Box.spanning(corners), area: Box.area(Box.spanning(corners)) };
    return Object.assign(extra, place, { noun: entry.drawn ? "drawing" : "correction", entry, kind: entry.class, doubtful: false, leaves: [extra] });
  }

  function draw() {
    editor = new Editor(page, layout);
    const outlines = [...editor.live.filter((entry) => entry.drawn), ...editor.strays.filter((entry) => !entry.confirmed)];
    extras = layout === EMPTY ? [] : outlines.map(toExtra);
    const cutOut = layout.words.filter((word) => overrules(editor.entryOf(word), word));
    const text = { regions: layout.regions, lines: [...layout.leaves, ...cutOut], words: layout.words }[level()];
    const before = drawn;
    drawn = text ? [...text, ...layout.marks, ...extras] : [];
    selected = new Set(drawn.filter((segment) => selected.has(segment)));
    // Large shapes go first, so that what lies inside them can be reached.
    if (drawn.length !== before.length || drawn.some((segment, index) => segment !== before[index])) {
      $("shapes").replaceChildren(...drawn.toSorted((a, b) => b.area - a.area).map((segment) => {
        const attributes = { points: segment.turned ?? segment.points, "data-id": segment.id ?? "", "data-noun": segment.noun };
        return (segment.shape = Object.assign(svgElement("polygon", attributes), { segment }));
      }));
    }
    paint();
  }

  const selectedBox = () => (selected.size === 1 && [...selected][0].entry?.drawn ? [...selected][0] : null);

  function paint() {
    for (const segment of drawn) {
      const { classList, dataset } = coloured(segment.shape, kindOf(segment));
      dataset.kind = kindOf(segment);
      classList.toggle("doubtful", Boolean(isDoubtful(segment)));
      classList.toggle("corrected", isCorrected(segment));
      classList.toggle("selected", selected.has(segment));
    }
    const corners = selectedBox() ? Box.corners(selectedBox().box) : [];
    $("handles").replaceChildren(...corners.map(({ x, y }) => svgElement("path", { d: `M${x} ${y}h.01` })));
    const [first] = selected;
    $("selection").textContent = !first
      ? "Click a line, word or region, then its class."
      : selectedBox()
        ? "Drag the box to move it, or one of its corners."
        : `${count(selected.size, [...selected].every(({ noun }) => noun === first.noun) ? first.noun : "segment")} selected`;
    for (const button of $("palette").children) {
      button.disabled = !selectedLeaves().some((leaf) => takes(leaf, button.value));
      button.ariaPressed = selected.size === 1 && kindOf(first) === button.value;
    }
    $("undo").disabled = !Corrections.canUndo(page);
    $("redo").disabled = !Corrections.canRedo(page);
    $("revert").disabled = ![...selected].some(isCorrected);
    $("right").disabled = !selected.size;
    Object.assign($("checked"), { checked: editor.checked, disabled: !leaves().length && !extras.length });
    listDoubts();
    showTip();
  }

  function listDoubts() {
    const all = allDoubts().filter(isDoubtful);
    const buttons = all.slice(0, DOUBTS_LISTED).map((leaf) =>
      element("button", { className: selected.has(leaf) ? "current" : "", onclick: () => visit(leaf) },
        swatch(leaf.kind), element("span", { className: "clip" }, leaf.kind), percent(leaf.confidence)));
    const rest = all.length > DOUBTS_LISTED ? `and ${all.length - DOUBTS_LISTED} more` : "";
    const note = all.length ? rest : `Nothing is left below ${percent(REPORT.doubt)} confidence.`;
    $("doubts").replaceChildren(...buttons, element("span", { className: "muted" }, note));
  }

  const pointedAt = () => pointer && document.elementFromPoint(pointer.clientX, pointer.clientY)?.segment;

  function showTip() {
    const [segment, tip] = [pointedAt(), $("tip")];
    tip.hidden = !segment;
    if (!segment) return;
    const said = segment.confidence === null ? "" : `confidence ${percent(segment.confidence)}`;
    const extra = { drawing: "missed by the model", correction: "corrected before the page was classified again" }[segment.noun];
    const notes = [extra ?? (isCorrected(segment) ? `corrected; the model said ${segment.kind}` : said)];
    if (segment.noun === "region" && !isCorrected(segment)) notes.push(`${percent(segment.hand)} by hand`);
    tip.replaceChildren(
      swatch(kindOf(segment)), " ", element("b", {}, kindOf(segment)),
      ...notes.map((note) => element("div", {}, note)),
      element("div", { className: "muted" }, `${segment.noun} ${segment.id ?? ""}`),
    );
    tip.style.left = `${Math.min(pointer.clientX + 16, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${Math.min(pointer.clientY + 20, innerHeight - tip.offsetHeight - 8)}px`;
  }

  function select(segments) {
    selected = new Set(segments);
    paint();
  }

  function visit(leaf) {
    if (level() !== "lines") setLevel("lines");
    Zoom.reveal(leaf.shape.getBBox(), true);
    lastDoubt = leaf;
    select([leaf]);
  }

  function step(direction) {
    const index = drawn.indexOf([...selected].at(-1));
    const target = drawn.at(index < 0 ? Math.min(direction, 0) : (index + direction) % drawn.length);
    if (!target) return;
    Zoom.reveal(target.shape.getBBox(), false);
    select([target]);
  }

  // Settled doubts keep their places in the order, so that the way goes on from them.
  function nextDoubt() {
    const all = allDoubts();
    const start = all.indexOf(all.find((leaf) => selected.has(leaf)) ?? lastDoubt) + 1;
    const next = [...all.slice(start), ...all.slice(0, start)].find(isDoubtful);
    if (next) visit(next);
  }

  // Anything can be struck out. Beyond that, a mark stays a mark, and a drawn note handwriting.
  const takes = (leaf, kind) => !kind || kind === "noise" || (isMark(leaf.kind) ? isMark(kind) : !leaf.entry?.drawn || isHand(kind));

  function entriesFor(leaf, kind) {
    const { entry } = leaf;
    if (!entry) return editor.set(leaf, kind);
    if (!kind || (entry.drawn && kind === "noise")) return editor.takeBack(entry);
    return entry.drawn ? editor.draw(entry.points, kind, entry) : [{ ...entry, class: kind }];
  }

  const targets = () => (selected.size ? [...selected] : [pointedAt()].filter(Boolean));

  // Set the selection to a class, or with null take its correction back.
  function correct(kind) {
    Corrections.amend(targets().map(({ leaves, entry }) =>
      [page, leaves.filter((leaf) => takes(leaf, kind)).flatMap((leaf) => entriesFor(leaf, kind)), entry?.act]));
  }

  function confirm() {
    const own = targets().flatMap((segment) => segment.leaves).filter((leaf) => !leaf.entry && !leaf.word);
    Corrections.amend([[page, editor.confirm(own)]]);
    nextDoubt();
  }

  function setPen(kind) {
    $("stage").dataset.pen = kind;
    for (const button of $("pens").children) button.ariaPressed = button.value === kind;
    if (kind && level() !== "lines") setLevel("lines");
  }

  function setBox(box, kind, earlier) {
    if (layout === EMPTY || Math.min(box.width, box.height) < SMALLEST_BOX) return;
    const points = toPage(box);
    setPen("");
    Corrections.amend([[page, editor.draw(points, kind, earlier), earlier?.act]]);
    select(extras.filter(({ entry }) => earlier && entry.drawn && entry.points === points));
  }

  function selectWithin(box) {
    const isInside = ({ shape }) => {
      const { x, y, width, height } = shape.getBBox();
      return Box.shareIn({ x: x + width / 2, y: y + height / 2, width: 1, height: 1 }, box) > 0;
    };
    select([...selected, ...drawn.filter(isInside)]);
  }

  // What a drag from this point of the picture does: the box for each further point, and its use. Else it moves the page.
  function gesture({ clientX, clientY, shiftKey }, start) {
    const [pen, own] = [$("stage").dataset.pen, selectedBox()];
    const from = (corner) => (point) => Box.spanning([corner, point]);
    if (pen) return { boxTo: from(start), end: (box) => setBox(box, pen) };
    if (shiftKey) return { boxTo: from(start), end: selectWithin };
    const end = (box) => setBox(box, own.kind, own.entry);
    const corners = own ? Box.corners(own.box) : [];
    const distances = corners.map(({ x, y }) => Math.hypot(x - start.x, y - start.y) * Zoom.view().scale);
    const nearest = Math.min(...distances);
    if (nearest <= HANDLE) return { boxTo: from(corners[(distances.indexOf(nearest) + 2) % 4]), end };
    if (!own || !document.elementsFromPoint(clientX, clientY).includes(own.shape)) return null;
    const shifted = (point, axis, side) => clamp(own.box[axis] + point[axis] - start[axis], 0, page[side] - 1 - own.box[side]);
    return { boxTo: (point) => ({ ...own.box, x: shifted(point, "x", "width"), y: shifted(point, "y", "height") }), end };
  }

  function returnTo({ view, wanted }) {
    isPlaced = true;
    setLevel(wanted);
    Zoom.look(view.x, view.y, view.scale);
  }

  $("palette").append(...REPORT.classes.map((kind, index) =>
    element("button", { value: kind, onclick: () => correct(kind) },
      swatch(kind), element("span", { className: "clip" }, kind === "noise" ? "noise: strike out" : kind),
      ...(kind === "noise" ? [element("kbd", {}, "X")] : []), element("kbd", {}, index + 1))));
  const togglePen = (kind) => () => setPen($("stage").dataset.pen === kind ? "" : kind);
  $("pens").append(...PENS.map(([kind, name, key]) =>
    element("button", { value: kind, title: key.toUpperCase(), onclick: togglePen(kind) }, swatch(kind), ` ${name}`)));
  const MEANINGS = { mixed: "print and hand", uncertain: "no label" };
  $("colours").append(...Object.keys(REPORT.colours).map((kind) => element("span", { title: kind }, swatch(kind), ` ${MEANINGS[kind] ?? kind}`)));
  for (const button of $("levels").children) button.onclick = () => setLevel(button.value);
  $("zoom-in").onclick = () => Zoom.by(1.5);
  $("zoom-out").onclick = () => Zoom.by(1 / 1.5);
  $("fit").onclick = () => Zoom.fit();
  $("undo").onclick = () => Corrections.undo(page);
  $("redo").onclick = () => Corrections.redo(page);
  $("revert").onclick = () => correct(null);
  $("right").onclick = ({ detail }) => detail < 2 && confirm(); // a second click would confirm the next one unseen
  $("checked").onchange = ({ target }) => Corrections.amend([[page, editor.check(target.checked)]]);
  Zoom.onDrag(gesture);
  $("stage").onclick = ({ target: { segment }, shiftKey }) => {
    if (Zoom.dragged()) return;
    if (shiftKey && selected.delete(segment)) paint();
    else select([...(shiftKey ? selected : []), ...(segment ? [segment] : [])]);
  };
  $("stage").onpointermove = $("stage").onpointerleave = (event) => {
    pointer = event.type === "pointermove" && !event.buttons ? event : null;
    showTip();
  };
  addEventListener("corrected", () => $("viewer").hidden || draw());
  addEventListener("counted", () => $("viewer").hidden || showFacts());

  const click = (id) => () => $(id).click();
  const keys = {
    ...Object.fromEntries(REPORT.classes.map((kind, index) => [index + 1, () => correct(kind)])),
    ...Object.fromEntries(PENS.map(([kind, , key]) => [key, togglePen(kind)])),
    x: () => correct("noise"),
    r: () => setLevel("regions"),
    l: () => setLevel("lines"),
    w: () => setLevel("words"),
    o: () => setLevel(wantedLevel === "none" ? "lines" : "none"),
    a: () => select(drawn),
    n: nextDoubt,
    y: confirm,
    c: click("checked"),
    z: ({ shiftKey }) => $(shiftKey ? "redo" : "undo").click(),
    "+": click("zoom-in"),
    "=": click("zoom-in"),
    "-": click("zoom-out"),
    0: click("fit"),
    arrowleft: click("previous"),
    arrowright: click("next"),
    arrowup: () => step(-1),
    arrowdown: () => step(1),
    delete: () => correct(null),
    backspace: () => correct(null),
    escape: () => ($("stage").dataset.pen ? setPen("") : selected.size ? select([]) : $("back").click()),
  };

  return { open, keys, returnTo, place: () => ({ view: Zoom.view(), wanted: wantedLevel }) };
})();
