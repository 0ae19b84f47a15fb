// One page with its segments. Corrections attach to the "leaves": lines, regions without lines, marks and boxes.
"use strict";

const Viewer = (() => {
  const DOUBTS_LISTED = 8;
  const PENS = [["handwritten", "Note", "d"], ["stamp", "Stamp", "t"], ["signature", "Signature", "g"]];
  const EMPTY = { regions: [], lines: [], words: [], marks: [], finds: [] };
  const { keyOf, isMark } = Corrections;
  let page = null;
  let layout = EMPTY;
  let boxes = []; // that were drawn round what the model missed
  let wantedLevel = "lines";
  let selected = new Set();
  let pointer = null;
  let given = new Map(); // the page's entries in the corrections

  const level = () => (wantedLevel === "words" && !layout.words.length ? "lines" : wantedLevel);
  const leaves = () => [...layout.regions.flatMap((region) => region.leaves), ...layout.marks];
  const ofLevel = () => (level() === "lines" ? leaves() : [...layout[level()], ...layout.marks]);
  const drawn = () => (level() === "none" ? [] : [...ofLevel(), ...boxes]);
  const selectedLeaves = () => [...selected].flatMap((segment) => segment.leaves);
  const overrules = (entry, leaf) => entry && (!entry.confirmed || entry.class !== leaf.kind);
  const isCorrected = (segment) => segment.leaves.some((leaf) => overrules(given.get(keyOf(leaf)), leaf));
  const isSettled = (segment) => segment.leaves.every((leaf) => given.has(keyOf(leaf)));
  const isDoubtful = (segment) => segment.doubtful && !isSettled(segment);
  const doubts = () => leaves().filter(isDoubtful).sort((a, b) => a.confidence - b.confidence);
  const isLine = (segment) => segment.noun === "line";
  const routeOf = (kind) => REPORT.routes[kind];

  function kindOf(segment) {
    if (!isCorrected(segment)) return segment.kind;
    const kinds = segment.leaves.map((leaf) => given.get(keyOf(leaf))?.class ?? leaf.kind);
    const writing = kinds.filter((kind) => kind !== "noise");
    return new Set(writing.map(routeOf)).size > 1 ? "mixed" : (writing[0] ?? "noise");
  }

  async function open(wanted, find) {
    page = wanted;
    const listed = Overview.listed().includes(page) ? Overview.listed() : REPORT.pages;
    const index = listed.indexOf(page);
    for (const [id, other] of [["previous", listed[index - 1]], ["next", listed[index + 1]]]) {
      Object.assign($(id), { disabled: !other, onclick: () => location.replace(`#${other.key}`) });
    }
    $("position").textContent = `${index + 1} / ${listed.length}`;
    $("name").textContent = $("name").title = page.name;
    $("facts").replaceChildren(
      element("b", {}, page.class),
      element("div", {}, `${percent(page.handwriting)} likely to hold handwriting`),
      element("div", {}, `${percent(page.handwritten_share)} of the ink is handwriting`),
      element("div", { className: "muted" }, `Lines: ${page.print_lines} in print, ${page.hand_lines} by hand`),
    );
    $("scan").setAttribute("href", `pages/${page.key}.jpg?${page.stamp}`);
    for (const side of ["width", "height"]) $("scan").setAttribute(side, page[side]);
    Zoom.fit(page);
    setPen("");
    receive(EMPTY);
    const content = await Pages.load(wanted);
    if (!content || page !== wanted) return;
    receive(content);
    if (content.finds[find]) showFind(content.finds[find]);
  }

  function showFind({ box: [x, y, width, height], parts }) {
    const keys = new Set(parts.map(keyOf));
    setLevel("lines");
    Zoom.reveal({ x, y, width, height }, true);
    select(leaves().filter((leaf) => keys.has(keyOf(leaf))));
  }

  function receive(received) {
    layout = received;
    $("stage").ariaBusy = received === EMPTY;
    selected = new Set();
    for (const region of layout.regions) Object.assign(region, { noun: "region", leaves: [] });
    for (const line of layout.lines) {
      Object.assign(line, { noun: "line", leaves: [line] });
      layout.regions[line.parent].leaves.push(line);
    }
    for (const region of layout.regions) if (!region.leaves.length) region.leaves.push(region);
    for (const word of layout.words) Object.assign(word, { noun: "word", leaves: [layout.lines[word.parent]] });
    for (const mark of layout.marks) Object.assign(mark, { noun: "mark", leaves: [mark] });
    setLevel(wantedLevel);
  }

  function setLevel(wanted) {
    wantedLevel = wanted;
    selected = new Set(wanted === "lines" || wanted === "words" ? selectedLeaves().filter(isLine) : []);
    for (const button of $("levels").children) button.ariaPressed = button.value === level();
    const words = $("levels").querySelector("[value=words]");
    words.disabled = !layout.words.length;
    words.title = words.disabled ? "This page has no words: classify it with -P output_level word" : "W";
    draw();
  }

  const boxEntries = () => Corrections.of(page).segments.filter((entry) => entry.drawn && layout !== EMPTY);
  const toText = (points) => points.map(({ x, y }) => `${Math.round(x)},${Math.round(y)}`).join(" ");

  function toBox({ class: kind, points }) {
    const toPicture = new DOMMatrix(layout.to_page).inverse();
    const corners = points.split(" ").map((point) => toPicture.transformPoint(new DOMPoint(...point.split(","))));
    const area = Math.abs((corners[2]?.x - corners[0].x) * (corners[2]?.y - corners[0].y));
    const box = { noun: "drawing", drawn: true, doubtful: false, kind, points, turned: toText(corners), area };
    return Object.assign(box, { leaves: [box] });
  }

  function draw() {
    boxes = boxEntries().map(toBox);
    selected = new Set([...selected].filter((segment) => !segment.drawn));
    // Large shapes go first, so that what lies inside them can be reached.
    const shapes = drawn().toSorted((a, b) => b.area - a.area).map((segment) => {
      segment.shape = Object.assign(document.createElementNS($("stage").namespaceURI, "polygon"), { segment });
      segment.shape.setAttribute("points", segment.turned ?? segment.points);
      segment.shape.dataset.id = segment.id ?? "";
      segment.shape.dataset.noun = segment.noun;
      return segment.shape;
    });
    $("shapes").replaceChildren(...shapes);
    paint();
  }

  function paint() {
    const entry = Corrections.of(page);
    given = Corrections.byKey(page);
    const chosen = new Set(selectedLeaves());
    for (const segment of drawn()) {
      const { classList, dataset } = coloured(segment.shape, kindOf(segment));
      dataset.kind = kindOf(segment);
      classList.toggle("doubtful", isDoubtful(segment));
      classList.toggle("corrected", isCorrected(segment));
      classList.toggle("selected", segment.noun === "word" ? chosen.has(segment.leaves[0]) : selected.has(segment));
    }
    const [first] = selected;
    $("selection").textContent = !first
      ? "Click a line or region, then its class."
      : `${count(selected.size, [...selected].every(({ noun }) => noun === first.noun) ? first.noun : "segment")} selected`;
    for (const button of $("palette").children) {
      button.disabled = !selectedLeaves().some((leaf) => takes(leaf, button.value));
      button.ariaPressed = selected.size === 1 && kindOf(first) === button.value;
    }
    $("undo").disabled = !Corrections.canUndo(page);
    $("revert").disabled = ![...selected].some(isCorrected);
    Object.assign($("checked"), { checked: entry.checked, disabled: !leaves().length && !boxes.length });
    listDoubts();
    showTip();
  }

  function listDoubts() {
    const all = doubts();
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
    const notes = isCorrected(segment) ? [segment.drawn ? "missed by the model" : `corrected; the model said ${segment.kind}`] : [said];
    if (segment.noun === "region" && !isCorrected(segment)) notes.push(`${percent(segment.hand)} by hand`);
    tip.replaceChildren(
      swatch(kindOf(segment)), " ", element("b", {}, kindOf(segment)),
      ...notes.map((note) => element("div", {}, note)),
      element("div", { className: "muted" }, `${segment.noun} ${segment.id ?? ""}`),
    );
    tip.style.left = `${Math.min(pointer.clientX + 16, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${Math.min(pointer.clientY + 20, innerHeight - tip.offsetHeight - 8)}px`;
  }

  // A word stands for its line.
  const correctable = (segment) => (segment?.noun === "word" ? segment.leaves : segment ? [segment] : []);

  function select(segments) {
    selected = new Set(segments);
    paint();
  }

  function visit(leaf) {
    if (level() !== "lines") setLevel("lines");
    Zoom.reveal(leaf.shape.getBBox(), true);
    select([leaf]);
  }

  function step(direction) {
    const all = drawn().filter((segment) => segment.noun !== "word");
    const index = all.indexOf([...selected].at(-1));
    const target = all.at(index < 0 ? Math.min(direction, 0) : (index + direction) % all.length);
    if (!target) return;
    Zoom.reveal(target.shape.getBBox(), false);
    select([target]);
  }

  function nextDoubt() {
    const all = doubts();
    if (all.length) visit(all[(all.indexOf([...selected][0]) + 1) % all.length]);
  }

  // Anything can be struck out. Beyond that, a mark stays a mark, and a drawn note handwriting.
  const takes = (leaf, kind) =>
    !kind || kind === "noise" || (isMark(leaf.kind) ? isMark(kind) : !leaf.drawn || routeOf(kind) === "hand");

  // Set `targets` to a class, or with null take their correction back.
  function record(targets, kind) {
    const classOf = (leaf) => (leaf.drawn && kind === "noise" ? null : kind);
    Corrections.amend(targets.filter((leaf) => takes(leaf, kind)).map((leaf) => [page, leaf, classOf(leaf)]));
  }

  function swap(segment) {
    const other = isMark(segment.kind) ? REPORT.marks.find((kind) => kind !== kindOf(segment)) : null;
    record(segment.leaves, other ?? (routeOf(kindOf(segment)) === "hand" ? "printed" : "handwritten"));
  }

  function setPen(kind) {
    $("stage").dataset.pen = kind;
    for (const button of $("pens").children) button.ariaPressed = button.value === kind;
    if (kind && level() !== "lines") setLevel("lines");
  }

  // Lines that lie wholly in a note are part of it, whatever the model took them for.
  function addBox(box, kind) {
    const corners = Zoom.corners(box);
    if (layout === EMPTY || corners[2].x - corners[0].x < 3 || corners[2].y - corners[0].y < 3) return;
    const isHeld = ({ shape }) => {
      const { left, top, right, bottom } = shape.getBoundingClientRect();
      return left >= box.left && right <= box.right && top >= box.top && bottom <= box.bottom;
    };
    const mistaken = leaves().filter((leaf) => !isMark(leaf.kind) && routeOf(kindOf(leaf)) !== "hand" && isHeld(leaf));
    const points = toText(corners.map((corner) => new DOMMatrix(layout.to_page).transformPoint(corner)));
    const targets = [{ drawn: true, points }, ...(isMark(kind) ? [] : mistaken)];
    setPen("");
    select([]);
    Corrections.amend(targets.map((target) => [page, target, kind]));
  }

  function selectWithin(box) {
    const inside = drawn().filter(({ shape }) => {
      const { left, top, right, bottom } = shape.getBoundingClientRect();
      const [x, y] = [(left + right) / 2, (top + bottom) / 2];
      return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    });
    select([...selected, ...inside.flatMap(correctable)]);
  }

  function correct(kind) {
    const targets = selected.size ? selectedLeaves() : (pointedAt()?.leaves ?? []);
    if (targets.length) record(targets, kind);
  }

  $("palette").append(...REPORT.classes.map((kind, index) =>
    element("button", { value: kind, onclick: () => correct(kind) },
      swatch(kind), element("span", { className: "clip" }, kind === "noise" ? "noise: strike out" : kind),
      ...(kind === "noise" ? [element("kbd", {}, "X")] : []), element("kbd", {}, index + 1))));
  const togglePen = (kind) => () => setPen($("stage").dataset.pen === kind ? "" : kind);
  $("pens").append(...PENS.map(([kind, name, key]) =>
    element("button", { value: kind, title: key.toUpperCase(), onclick: togglePen(kind) }, swatch(kind), ` ${name}`)));
  for (const button of $("levels").children) button.onclick = () => setLevel(button.value);
  $("zoom-in").onclick = () => Zoom.by(1.5);
  $("zoom-out").onclick = () => Zoom.by(1 / 1.5);
  $("fit").onclick = () => Zoom.fit();
  $("undo").onclick = () => Corrections.undo(page);
  $("revert").onclick = () => correct(null);
  $("checked").onchange = ({ target }) => Corrections.check(page, target.checked, leaves());
  Zoom.onBox((box) => ($("stage").dataset.pen ? addBox(box, $("stage").dataset.pen) : selectWithin(box)));
  $("stage").onclick = ({ target, shiftKey }) => {
    if (Zoom.dragged()) return;
    const clicked = correctable(target.segment);
    if (shiftKey && selected.delete(clicked[0])) paint();
    else select(shiftKey ? [...selected, ...clicked] : clicked);
  };
  $("stage").ondblclick = ({ target: { segment } }) => segment && swap(segment);
  $("stage").onpointermove = $("stage").onpointerleave = (event) => {
    pointer = event.type === "pointermove" && !event.buttons ? event : null;
    showTip();
  };
  const boxesChanged = () => boxEntries().map(keyOf).join() !== boxes.map(keyOf).join();
  addEventListener("corrected", () => $("viewer").hidden || (boxesChanged() ? draw() : paint()));

  const click = (id) => () => $(id).click();
  const keys = {
    ...Object.fromEntries(REPORT.classes.map((kind, index) => [index + 1, () => correct(kind)])),
    ...Object.fromEntries(PENS.map(([kind, , key]) => [key, togglePen(kind)])),
    x: () => correct("noise"),
    r: () => setLevel("regions"),
    l: () => setLevel("lines"),
    w: () => setLevel("words"),
    o: () => setLevel(wantedLevel === "none" ? "lines" : "none"),
    a: () => select(drawn().flatMap(correctable)),
    n: nextDoubt,
    c: click("checked"),
    z: click("undo"),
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

  return { open, keys };
})();
