// One page with its segments. Corrections attach to lines, and to regions that have no lines: the "leaves".
"use strict";

const Viewer = (() => {
  const DOUBTS_LISTED = 8;
  let page = null;
  let layout = { regions: [], lines: [], words: [] };
  let wantedLevel = "lines";
  let selected = new Set();
  let pointer = null;
  let given = new Map(); // a leaf's entry in the corrections, by its points: ids change when a page is classified anew

  const level = () => (wantedLevel === "words" && !layout.words.length ? "lines" : wantedLevel);
  const leaves = () => layout.regions.flatMap((region) => region.leaves);
  const drawn = () => (level() === "lines" ? leaves() : (layout[level()] ?? []));
  const selectedLeaves = () => [...selected].flatMap((segment) => segment.leaves);
  const overrules = (entry, leaf) => entry && (!entry.confirmed || entry.class !== leaf.kind);
  const isCorrected = (segment) => segment.leaves.some((leaf) => overrules(given.get(leaf.points), leaf));
  const isSettled = (segment) => segment.leaves.every((leaf) => given.has(leaf.points));
  const isDoubtful = (segment) => segment.doubtful && !isSettled(segment);
  const doubts = () => leaves().filter(isDoubtful).sort((a, b) => a.confidence - b.confidence);
  const isLine = (segment) => segment.noun === "line";
  const routeOf = (kind) => REPORT.routes[kind];

  function kindOf(segment) {
    if (!isCorrected(segment)) return segment.kind;
    const kinds = segment.leaves.map((leaf) => given.get(leaf.points)?.class ?? leaf.kind);
    const writing = kinds.filter((kind) => kind !== "noise");
    return new Set(writing.map(routeOf)).size > 1 ? "mixed" : (writing[0] ?? "noise");
  }

  function open(wanted) {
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
      element("div", {}, `${percent(page.handwritten_share)} of the ink is handwriting`),
      element("div", { className: "muted" }, `Lines: ${page.print_lines} in print, ${page.hand_lines} by hand`),
    );
    $("scan").setAttribute("href", `pages/${page.key}.jpg?${page.stamp}`);
    for (const side of ["width", "height"]) $("scan").setAttribute(side, page[side]);
    Zoom.fit(page);
    receive(page.key, { regions: [], lines: [], words: [] });
    // A script is the one way for a local file to load data. It calls `receive`.
    const script = element("script", { src: `pages/${page.key}.js?${page.stamp}`, onload: () => script.remove() });
    script.onerror = () => notify(`pages/${page.key}.js is missing from the report's folder.`);
    document.head.append(script);
  }

  function receive(key, received) {
    if (key !== page.key) return;
    layout = received;
    selected = new Set();
    for (const region of layout.regions) Object.assign(region, { noun: "region", leaves: [] });
    for (const line of layout.lines) {
      Object.assign(line, { noun: "line", leaves: [line] });
      layout.regions[line.parent].leaves.push(line);
    }
    for (const region of layout.regions) if (!region.leaves.length) region.leaves.push(region);
    for (const word of layout.words) Object.assign(word, { noun: "word", leaves: [layout.lines[word.parent]] });
    setLevel(wantedLevel);
  }

  function setLevel(wanted) {
    wantedLevel = wanted;
    selected = new Set(wanted === "lines" || wanted === "words" ? selectedLeaves().filter(isLine) : []);
    for (const button of $("levels").children) button.ariaPressed = button.value === level();
    const words = $("levels").querySelector("[value=words]");
    words.disabled = !layout.words.length;
    words.title = words.disabled ? "This page has no words: classify it with -P output_level word" : "W";
    // Large shapes go first, so that what lies inside them can be reached.
    const shapes = drawn().toSorted((a, b) => b.area - a.area).map((segment) => {
      segment.shape = Object.assign(document.createElementNS($("stage").namespaceURI, "polygon"), { segment });
      segment.shape.setAttribute("points", segment.turned ?? segment.points);
      segment.shape.dataset.id = segment.id ?? "";
      return segment.shape;
    });
    $("shapes").replaceChildren(...shapes);
    paint();
  }

  function paint() {
    const entry = Corrections.of(page);
    given = new Map(entry.segments.map((segment) => [segment.points, segment]));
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
      : `${count(selected.size, first.noun)} selected`;
    for (const button of $("palette").children) {
      button.disabled = !first;
      button.ariaPressed = selected.size === 1 && kindOf(first) === button.value;
    }
    $("undo").disabled = !Corrections.canUndo(page);
    $("revert").disabled = ![...selected].some(isCorrected);
    Object.assign($("checked"), { checked: entry.checked, disabled: !layout.regions.length });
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
    const notes = isCorrected(segment) ? [`corrected; the model said ${segment.kind}`] : [said];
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
    Zoom.reveal(leaf.shape, true);
    select([leaf]);
  }

  function step(direction) {
    const all = drawn().filter((segment) => segment.noun !== "word");
    const index = all.indexOf([...selected].at(-1));
    const target = all.at(index < 0 ? Math.min(direction, 0) : (index + direction) % all.length);
    if (!target) return;
    Zoom.reveal(target.shape, false);
    select([target]);
  }

  function nextDoubt() {
    const all = doubts();
    if (all.length) visit(all[(all.indexOf([...selected][0]) + 1) % all.length]);
  }

  const entryFor = (leaf, kind) => ({ id: leaf.id, class: kind, was: leaf.kind, points: leaf.points });

  // A line that holds both kinds, or has no class, cannot be confirmed as it is.
  const confirmations = (targets) =>
    targets
      .filter((leaf) => REPORT.classes.includes(leaf.kind) && !leaf.mixed)
      .map((leaf) => ({ ...entryFor(leaf, leaf.kind), confirmed: true }));

  // Set `targets` to a class, or with null take their correction back.
  function record(targets, kind) {
    const { checked, segments } = Corrections.of(page);
    const changed = new Set(targets.map((leaf) => leaf.points));
    const added = kind ? targets.map((leaf) => entryFor(leaf, kind)) : checked ? confirmations(targets) : [];
    Corrections.set(page, { checked, segments: [...segments.filter(({ points }) => !changed.has(points)), ...added] });
  }

  function check(checked) {
    const { segments } = Corrections.of(page);
    const added = checked ? confirmations(leaves().filter((leaf) => !given.has(leaf.points))) : [];
    Corrections.set(page, { checked, segments: [...segments.filter((each) => checked || !each.confirmed), ...added] });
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
      swatch(kind), element("span", { className: "clip" }, kind), element("kbd", {}, index + 1))));
  for (const button of $("levels").children) button.onclick = () => setLevel(button.value);
  $("zoom-in").onclick = () => Zoom.by(1.5);
  $("zoom-out").onclick = () => Zoom.by(1 / 1.5);
  $("fit").onclick = () => Zoom.fit();
  $("undo").onclick = () => Corrections.undo(page);
  $("revert").onclick = () => correct(null);
  $("checked").onchange = ({ target }) => check(target.checked);
  Zoom.onBox(selectWithin);
  $("stage").onclick = ({ target, shiftKey }) => {
    if (Zoom.dragged()) return;
    const clicked = correctable(target.segment);
    if (shiftKey && selected.delete(clicked[0])) paint();
    else select(shiftKey ? [...selected, ...clicked] : clicked);
  };
  $("stage").ondblclick = ({ target: { segment } }) => {
    if (segment) record(segment.leaves, routeOf(kindOf(segment)) === "hand" ? "printed" : "handwritten");
  };
  $("stage").onpointermove = $("stage").onpointerleave = (event) => {
    pointer = event.type === "pointermove" && !event.buttons ? event : null;
    showTip();
  };
  addEventListener("corrected", () => $("viewer").hidden || paint());

  const click = (id) => () => $(id).click();
  const keys = {
    ...Object.fromEntries(REPORT.classes.map((kind, index) => [index + 1, () => correct(kind)])),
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
    escape: () => (selected.size ? select([]) : (location.hash = "")),
  };

  return { open, receive, keys };
})();
