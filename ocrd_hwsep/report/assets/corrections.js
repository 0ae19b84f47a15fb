// The corrections: those of the workspace, which come with the report, and over them those made in this browser.
"use strict";

const Corrections = (() => {
  const { NONE, keyOf, byKey, merged, fromFile } = Entries;
  const STORE = `hwsep:${REPORT.workspace}`;
  const undoable = []; // steps, each a list of {page, before, after}: a segment's entries, or the page's ticks
  const redoable = [];
  const known = new Map(); // for a page, what holds of it
  let local = new Map();
  let adopted = []; // the keys of earlier releases, whose corrections are in `local`
  let unsaved = false;
  let stored = true;
  let lastTime = 0;

  const identity = (page) => `${page.image} ${page.scan}`; // another scan under the same name is another page
  const localOf = (page) => local.get(identity(page)) ?? NONE;

  function of(page) {
    if (!page.said && !local.has(identity(page))) return { ...NONE, live: [] };
    if (!known.has(page)) {
      const all = merged(fromFile(page.said), localOf(page));
      const isPending = Entries.addsTo(fromFile(page.said), localOf(page));
      known.set(page, { ...all, isPending, live: all.segments.filter((entry) => entry.class) });
    }
    return known.get(page);
  }

  // What one click or one box did is one correction, however many lines it set.
  const changesOn = (page) => new Set(of(page).live.filter((entry) => !entry.confirmed).map((entry) => entry.act ?? entry)).size;
  const add = (page, said) => local.set(identity(page), merged(localOf(page), said));

  // Another tab may have written since, so this comes before every change.
  function read() {
    try {
      const state = JSON.parse(localStorage.getItem(STORE) ?? "{}");
      const held = new Map(state.pages);
      for (const [name, said] of stored ? [] : local) held.set(name, merged(held.get(name) ?? NONE, said));
      [local, adopted, unsaved] = [held, state.adopted ?? adopted, Boolean(state.unsaved) || (unsaved && !stored)];
    } catch {
      stored = false;
    }
    known.clear();
  }

  function write(isUnsaved = unsaved) {
    unsaved = isUnsaved;
    try {
      localStorage.setItem(STORE, JSON.stringify({ pages: [...local], adopted, unsaved }));
      stored = true;
    } catch {
      stored = false; // the browser forbids it or is full, so leaving will ask first
    }
    announce();
  }

  function announce() {
    known.clear();
    dispatchEvent(new Event("corrected"));
  }

  // Up to 0.3.0 each file group had its own key, and its pages were known by their files' ids.
  function adoptEarlier() {
    const prefix = `hwsep ${REPORT.workspace} `;
    const pages = new Map(REPORT.pages.map((page) => [`${page.key.replace(REPORT.file_grp, "")} ${page.scan}`, page]));
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix) && !adopted.includes(key));
    for (const key of keys.sort()) {
      const state = JSON.parse(localStorage.getItem(key));
      const pageOf = (name) =>
        pages.get(name.replace(key.slice(prefix.length), "")) ?? REPORT.pages.find((page) => name.endsWith(` ${page.scan}`));
      for (const [name, said] of state.pages) if (pageOf(name)) add(pageOf(name), fromFile(said));
      if (state.pages.every(([name]) => pageOf(name))) adopted.push(key);
      unsaved ||= state.unsaved;
    }
    if (keys.length) write();
  }

  function restore() {
    read();
    try {
      adoptEarlier();
    } catch {
      // They stay where they are.
    }
    announce();
  }

  // Later than all that it replaces, even if that came from a computer whose clock is ahead.
  function timeAfter(entries) {
    lastTime = entries.reduce((time, entry) => Math.max(time, (Date.parse(entry?.time) || 0) + 1), Math.max(Date.now(), lastTime + 1));
    return new Date(lastTime).toISOString();
  }

  const isTick = (entry) => "checked" in entry;

  // Each change is a page, and a segment's new entry or {checked}. Returns the step.
  function commit(changes) {
    const entries = new Map([...new Set(changes.map(([page]) => page))].map((page) => [page, byKey(of(page).segments)]));
    const step = changes.map(([page, after]) => {
      const { checked, time } = of(page);
      return { page, after, before: isTick(after) ? { checked, time } : (entries.get(page).get(keyOf(after)) ?? Entries.withdrawal(after)) };
    });
    const time = timeAfter(step.map(({ before }) => before));
    for (const page of entries.keys()) {
      const own = step.filter((change) => change.page === page).map(({ after }) => ({ ...after, time }));
      add(page, { ...(own.find(isTick) ?? NONE), segments: own.filter((entry) => !isTick(entry)) });
    }
    write(true);
    return step;
  }

  // One step of acts. Each act is a page and the entries that one thing that the user did comes to.
  function amend(acts) {
    read();
    const name = () => Math.random().toString(36).slice(2, 10);
    const changes = acts.flatMap(([page, entries, act = name()]) => entries.map((entry) => [page, entry.class ? { ...entry, act } : entry]));
    if (!changes.length) return;
    undoable.push(commit(changes));
    redoable.length = 0;
    announce();
  }

  // On one page, or without one on any.
  const lastStep = (steps, page) => steps.findLast((step) => step.some((change) => !page || change.page === page));

  // What a file or another tab has said since is left alone.
  function revert(from, to, page) {
    const step = lastStep(from, page);
    if (!step) return;
    read();
    const own = step.filter((change) => !page || change.page === page);
    from[from.indexOf(step)] = step.filter((change) => !own.includes(change));
    const stands = ({ page, after }) =>
      isTick(after) || Entries.saysSame(after, of(page).segments.find((entry) => entry.points === after.points && keyOf(entry) === keyOf(after)));
    to.push(commit(own.filter(stands).map(({ page, before }) => [page, before])));
    announce();
  }

  // Pairs of a page and what a file says of it. Returns the pages to which that added anything.
  function load(pairs) {
    read();
    const news = pairs.filter(([page, said]) => Entries.addsTo(of(page), said));
    for (const [page, said] of news) add(page, said);
    write(unsaved || news.length > 0);
    return news.map(([page]) => page);
  }

  // The workspace now holds these, so the browser need not.
  function forgetStored() {
    read();
    const done = REPORT.pages.filter((page) => local.has(identity(page)) && !of(page).isPending);
    for (const page of done) local.delete(identity(page));
    if (done.length) write();
    else announce();
  }

  addEventListener("storage", ({ key }) => key === STORE && (read(), announce()));
  addEventListener("beforeunload", (event) => !stored && unsaved && REPORT.pages.some((page) => of(page).isPending) && event.preventDefault());

  return {
    of, identity, changesOn, amend, load, forgetStored, restore,
    canUndo: (page) => Boolean(lastStep(undoable, page)),
    canRedo: (page) => Boolean(lastStep(redoable, page)),
    undo: (page) => revert(undoable, redoable, page),
    redo: (page) => revert(redoable, undoable, page),
    isUnsaved: () => unsaved,
    markSaved: () => (read(), write(false)),
  };
})();
