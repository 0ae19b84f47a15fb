// What was said of a page, as in the corrections file: {checked, time, segments}. A segment's entry is
// {id, class, was, points, time, act, confirmed, drawn, word}; without a class, it takes an earlier one back.
"use strict";

const Entries = (() => {
  const SAME_OUTLINE = 0.7; // intersection over union, here of boxes
  const SAME_MARK = 0.4;
  const NONE = { checked: false, time: "", segments: [] };

  const isMark = (kind) => REPORT.marks.includes(kind);
  const isHand = (kind) => REPORT.routes[kind] === "hand";
  const levelOf = ({ drawn, word, was, kind }) => (drawn ? "drawn" : isMark(was ?? kind) ? "mark" : word ? "word" : "text");
  // Of an entry or a segment. Ids change when a page is classified anew, and a signature may share its line's outline.
  const keyOf = (each) => `${levelOf(each)} ${each.points}`;
  const byKey = (entries) => new Map(entries.map((entry) => [keyOf(entry), entry]));
  const timeOf = (entry) => entry?.time ?? "";
  const saysSame = (a, b) => (a?.class ?? null) === (b?.class ?? null) && !a?.confirmed === !b?.confirmed;

  const setTo = ({ id, kind: was, points, drawn, word }, kind) =>
    drawn ? { id: null, class: kind, points, drawn } : { id, class: kind, was, points, word };
  const withdrawal = ({ was, kind, points, drawn, word }) => ({ class: null, was: was ?? kind, points, drawn, word });

  // A line that holds both kinds, or has no class, cannot be confirmed as it is.
  const confirmations = (segments) =>
    segments
      .filter(({ kind, mixed, drawn }) => (REPORT.classes.includes(kind) || isMark(kind)) && !mixed && !drawn)
      .map((segment) => ({ ...setTo(segment, segment.kind), confirmed: true }));

  // On each segment the later time wins; without times, `newer` does.
  function merged(older, newer) {
    const latest = byKey(older.segments);
    for (const entry of newer.segments) if (timeOf(entry) >= timeOf(latest.get(keyOf(entry)))) latest.set(keyOf(entry), entry);
    const ticks = timeOf(newer) > timeOf(older) || (timeOf(newer) === timeOf(older) && newer.checked) ? newer : older;
    return { checked: Boolean(ticks.checked), time: timeOf(ticks), segments: [...latest.values()] };
  }

  function addsTo(older, newer) {
    const [known, all] = [byKey(older.segments), merged(older, newer)];
    const isKnown = (entry, own) => own && saysSame(own, entry) && timeOf(own) === timeOf(entry);
    return all.checked !== older.checked || !all.segments.every((entry) => isKnown(entry, known.get(keyOf(entry))));
  }

  const fromFile = (page) =>
    page ? { checked: Boolean(page.checked), time: timeOf(page), segments: [...page.segments, ...(page.withdrawn ?? [])] } : NONE;

  const toFile = ({ key, name, image, scan, page_xml }, { checked, time, segments }) => ({
    key, name, image, scan, page_xml, checked, time,
    segments: segments.filter((entry) => entry.class),
    withdrawn: segments.filter((entry) => !entry.class),
  });

  // The entry that holds for each segment, by its key. After a new classification, outlines have moved a little.
  function laidOver(entries, segments) {
    const [given, keys, strays] = [byKey(entries), new Set(segments.map(keyOf)), []];
    for (const entry of entries.filter((each) => !each.drawn && !keys.has(keyOf(each)))) {
      const [box, level] = [Box.around(entry.points), levelOf(entry)];
      const isLike = (each) => Box.likeness(box, Box.around(each.points)) >= (level === "mark" ? SAME_MARK : SAME_OUTLINE);
      const like = segments.find((each) => levelOf(each) === level && isLike(each));
      if (!like) strays.push(entry);
      else if (!given.has(keyOf(like)) || timeOf(entry) > timeOf(given.get(keyOf(like)))) given.set(keyOf(like), entry);
    }
    return { given, strays };
  }

  return { NONE, isMark, isHand, keyOf, byKey, saysSame, setTo, withdrawal, confirmations, merged, addsTo, fromFile, toFile, laidOver };
})();
