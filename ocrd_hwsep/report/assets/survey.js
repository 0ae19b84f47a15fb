// Each page's finds and figures as they stand after the corrections. The workspace has counted those that it holds;
// for the others the figures are estimated here, so that they follow at once.
"use strict";

const Survey = (() => {
  const { isMark, isHand, keyOf } = Entries;
  const MIXED_SHARE = 0.05;
  const found = new Map(); // for a page, the model's finds
  const estimates = new Map();
  const kindOf = (entry) => (isMark(entry.class) ? entry.class : "note");

  function modelFinds(page) {
    if (!found.has(page)) {
      found.set(page, page.finds.map(([kind, confidence, width, height, place, [x, y, across, down]], number) => ({
        page, number, kind, confidence, width, height, place,
        box: { x, y, width: across, height: down },
        wasStruck: page.struck?.includes(number), // before this visit
      })));
    }
    return found.get(page);
  }

  // The model's, but for those that a drawn box replaces, and those that corrections add. These have `entries`.
  function findsOf(page) {
    const { live } = Corrections.of(page);
    if (!live.length) return modelFinds(page);
    const toFind = (entry) => ({ page, kind: kindOf(entry), confidence: 1, box: Box.around(entry.points), entries: [entry] });
    const drawn = live.filter((entry) => entry.drawn).map(toFind);
    const holds = (outer, find) => Box.shareIn(find.box, outer.box) > 0.5 && (outer.kind === find.kind || (outer.kind === "signature" && find.kind === "note"));
    const kept = modelFinds(page).filter((find) => !drawn.some((box) => holds(box, find)));
    const notes = [];
    for (const find of live.filter((entry) => !entry.drawn && isHand(entry.class) && !isHand(entry.was)).map(toFind)) {
      if ([...drawn, ...kept].some((other) => holds(other, find))) continue;
      const reach = Box.grown(find.box, Math.min(find.box.width, find.box.height));
      const near = notes.find((note) => Box.shareIn(note.box, reach) > 0);
      if (!near) notes.push(find);
      else Object.assign(near, { box: Box.spanning([near, find].flatMap(({ box }) => Box.corners(box))), entries: [...near.entries, ...find.entries] });
    }
    return [...kept, ...drawn, ...notes];
  }

  const givenOn = (page, content) => Entries.laidOver(Corrections.of(page).live, content.correctable).given;

  // What one of the model's finds is now: a kind of find, or null. A host's `rest` is its class without the note.
  function kindNow(parts, given) {
    const classes = parts.map((part) => given.get(keyOf(part))?.class ?? (part.rest ? "handwritten" : part.kind));
    return classes.find(isMark) ?? (classes.some((kind) => isHand(kind) || kind === "uncertain") ? "note" : null);
  }

  function estimate(page, content) {
    const [{ live, checked }, given, model] = [Corrections.of(page), givenOn(page, content), page.uncorrected ?? page];
    const kinds = findsOf(page).map((find) => {
      const kind = find.entries ? find.kind : kindNow(content.finds[find.number].parts, given);
      return kind === "note" && find.place === "corner" ? "corner_mark" : kind;
    });
    const counts = ["note", "corner_mark", "stamp", "signature"].map((kind) => [`${kind}s`, kinds.filter((each) => each === kind).length]);
    const isNamed = live.some((entry) => isHand(entry.class) || entry.class === "signature");
    const isGone = (checked || model.notes + model.corner_marks + model.signatures > 0) && !kinds.some((kind) => kind && kind !== "stamp");
    const handwriting = isNamed ? 1 : isGone ? 0 : model.handwriting;
    return { ...model, ...Object.fromEntries(counts), handwriting, ...estimateInk(content, given, model) };
  }

  function estimateInk({ leaves }, given, model) {
    const classOf = (leaf) => given.get(keyOf(leaf))?.class ?? leaf.kind;
    if (leaves.every((leaf) => classOf(leaf) === leaf.kind)) return {};
    const [print, hand] = ["print", "hand"].map((route) => leaves.filter((leaf) => REPORT.routes[classOf(leaf)] === route));
    const ink = (some) => some.reduce((sum, leaf) => sum + (leaf.ink ?? leaf.area), 0);
    const share = ink(hand) / (ink(print) + ink(hand) || 1);
    const [largest] = (share > 0.5 ? hand : print).toSorted((a, b) => b.area - a.area);
    const kind = Math.min(share, 1 - share) >= MIXED_SHARE ? "mixed" : largest ? classOf(largest) : "blank";
    return { class: kind, handwritten_share: share, ...(model.lines && { print_lines: print.length, hand_lines: hand.length }) };
  }

  let turn = 0;
  async function follow() {
    const [own, pending] = [++turn, REPORT.pages.filter((page) => Corrections.of(page).isPending)];
    const contents = await Promise.all(pending.map(Pages.load));
    if (own !== turn) return;
    estimates.clear();
    pending.forEach((page, index) => contents[index] && estimates.set(page, estimate(page, contents[index])));
    dispatchEvent(new Event("counted"));
  }

  const figuresOf = (page) => estimates.get(page) ?? page;

  // Whether it holds handwriting, other than in its corners.
  function isAnnotated(page) {
    const { handwriting, corner_marks, notes, signatures } = figuresOf(page);
    return handwriting >= REPORT.likely && !(corner_marks && !notes && !signatures);
  }

  const total = (pages, column) => pages.reduce((sum, page) => sum + figuresOf(page)[column], 0);
  addEventListener("corrected", follow);

  return { findsOf, givenOn, kindNow, figuresOf, isAnnotated, total };
})();
