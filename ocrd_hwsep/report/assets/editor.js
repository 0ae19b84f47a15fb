// The entries that a change to one page comes to. Nothing changes until they go to `Corrections.amend`.
"use strict";

class Editor {
  static WHOLLY = 0.97; // of a line's box, in a drawn one

  constructor(page, content) {
    Object.assign(this, Corrections.of(page), Entries.laidOver(Corrections.of(page).live, content.correctable), { content });
  }

  entryOf(segment) {
    return this.given.get(Entries.keyOf(segment));
  }

  // A line takes its words along. Without a class, the correction is taken back.
  set(segment, kind) {
    const own = this.content.correctable.find((each) => each.points === segment.points && Entries.keyOf(each) === Entries.keyOf(segment)) ?? segment;
    const [entry, ofLine] = [this.entryOf(own), own.line && this.entryOf(own.line)];
    const outdated = [entry, ...(own.words ?? []).map((word) => this.entryOf(word)), kind && ofLine?.confirmed && ofLine];
    const said = kind ? [Entries.setTo(own, kind)] : this.checked && !own.word ? Entries.confirmations([own]) : [];
    const isReplaced = (each) => said.some((other) => Entries.keyOf(other) === Entries.keyOf(each));
    return [...outdated.filter((each) => each && !isReplaced(each)).map(Entries.withdrawal), ...said];
  }

  // A box lets go of the lines that it took.
  takeBack(entry) {
    const isTaken = (own) => own && own.act === entry.act && Entries.isHand(own.class) && !own.confirmed;
    const lines = entry.drawn ? this.linesIn(entry.points).filter((line) => isTaken(this.entryOf(line))) : [];
    return [Entries.withdrawal(entry), ...lines.flatMap((line) => this.set(line, null))];
  }

  // Lines that lie wholly in a note or a signature are part of it, unless they were corrected themselves.
  draw(points, kind, earlier) {
    const released = earlier ? this.takeBack(earlier) : [];
    const free = new Set(released.map(Entries.keyOf));
    const isFree = (line) => free.has(Entries.keyOf(line)) || (this.entryOf(line)?.confirmed ?? !this.entryOf(line));
    const lines = kind === "stamp" ? [] : this.linesIn(points).filter((line) => !Entries.isHand(line.kind) && isFree(line));
    const taken = lines.map((line) => Entries.setTo(line, kind === "signature" ? "handwritten" : kind));
    return [...Entries.byKey([...released, Entries.setTo({ drawn: true, points }, kind), ...taken]).values()];
  }

  linesIn(points) {
    return this.content.leaves.filter((line) => Box.shareIn(Box.around(line.points), Box.around(points)) >= Editor.WHOLLY);
  }

  // Of the segments, those of which nothing was said, nor of a word in them.
  confirm(segments) {
    return Entries.confirmations(segments.filter((each) => ![each, ...(each.words ?? [])].some((part) => this.entryOf(part))));
  }

  check(checked) {
    const confirmed = this.live.filter((entry) => entry.confirmed);
    return [{ checked }, ...(checked ? this.confirm([...this.content.leaves, ...this.content.marks]) : confirmed.map(Entries.withdrawal))];
  }
}
