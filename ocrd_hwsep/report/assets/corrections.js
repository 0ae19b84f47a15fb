// The corrections: kept in the browser between visits, and saved as the file that `hwsep apply` and `train` read.
"use strict";

const Corrections = (() => {
  const STORE = `hwsep ${REPORT.workspace} ${REPORT.file_grp}`;
  const FILE_NAME = "hwsep-corrections.json";
  const undoable = []; // for each step, what its pages held before
  let pages = new Map(); // {checked, segments: [{id, class, was, points, confirmed, drawn}]}, as in the file
  let unsaved = false;
  let stored = true;

  const identity = (page) => `${page.key} ${page.scan}`; // another scan under the same name is another page
  const of = (page) => pages.get(identity(page)) ?? { checked: false, segments: [] };
  const changesOn = (entry) => entry.segments.filter((segment) => !segment.confirmed).length;
  const isMark = (kind) => REPORT.marks.includes(kind);
  // Of an entry or a segment. Ids change when a page is classified anew, and a signature may share its line's outline.
  const keyOf = ({ drawn, was, kind, points }) => `${drawn ? "drawn" : isMark(was ?? kind) ? "mark" : "text"} ${points}`;
  const byKey = (page) => new Map(of(page).segments.map((entry) => [keyOf(entry), entry]));
  const entryFor = ({ id, kind: was, points, drawn }, kind) =>
    drawn ? { id: null, class: kind, points, drawn } : { id, class: kind, was, points };

  // A line that holds both kinds, or has no class, cannot be confirmed as it is.
  const confirmations = (segments) =>
    segments
      .filter(({ kind, mixed, drawn }) => (REPORT.classes.includes(kind) || isMark(kind)) && !mixed && !drawn)
      .map((segment) => ({ ...entryFor(segment, segment.kind), confirmed: true }));

  function restore() {
    try {
      const state = JSON.parse(localStorage.getItem(STORE) ?? "{}");
      pages = new Map(state.pages);
      unsaved = Boolean(state.unsaved);
    } catch {
      stored = false;
    }
    announce();
  }

  function store(isUnsaved) {
    unsaved = isUnsaved;
    try {
      localStorage.setItem(STORE, JSON.stringify({ pages: [...pages], unsaved }));
      stored = true;
    } catch {
      stored = false; // the browser forbids it or is full, so leaving will ask first
    }
    announce();
  }

  const touched = () => REPORT.pages.filter((page) => of(page).segments.length);

  function announce() {
    const all = touched();
    const changes = all.reduce((sum, page) => sum + changesOn(of(page)), 0);
    const tally = `${count(changes, "correction")} on ${count(all.length, "page")}, ${unsaved ? "not saved" : "saved"}`;
    $("tally").textContent = all.length ? tally : "";
    $("save").disabled = !all.length;
    dispatchEvent(new Event("corrected"));
  }

  function set(entries) {
    if (!entries.length) return;
    undoable.push(new Map(entries.map(([page]) => [page, of(page)])));
    for (const [page, entry] of entries) pages.set(identity(page), entry);
    store(true);
  }

  // One step of changes, each a page, a segment and its class. Without a class, the correction is taken back.
  function amend(changes) {
    const amended = new Map();
    for (const [page, segment, kind] of changes) {
      const given = amended.get(page) ?? byKey(page);
      const [entry] = kind ? [entryFor(segment, kind)] : of(page).checked ? confirmations([segment]) : [];
      if (entry) given.set(keyOf(segment), entry);
      else given.delete(keyOf(segment));
      amended.set(page, given);
    }
    set([...amended].map(([page, given]) => [page, { checked: of(page).checked, segments: [...given.values()] }]));
  }

  // Confirm those of the page's segments that were not corrected, or take that back.
  function check(page, checked, segments) {
    const given = byKey(page);
    const added = checked ? confirmations(segments.filter((segment) => !given.has(keyOf(segment)))) : [];
    set([[page, { checked, segments: [...of(page).segments.filter((each) => checked || !each.confirmed), ...added] }]]);
  }

  // On one page, or without one on any.
  const lastStep = (page) => undoable.findLast((step) => (page ? step.has(page) : step.size));

  function undo(page) {
    const step = lastStep(page);
    if (!step) return;
    for (const each of page ? [page] : [...step.keys()]) {
      pages.set(identity(each), step.get(each));
      step.delete(each);
    }
    store(true);
  }

  function save() {
    if (!touched().length) return;
    const file = {
      format: REPORT.format,
      version: REPORT.version,
      // The first is right unless the workspace has moved; the second, if the report has moved with it.
      workspace: REPORT.workspace,
      workspace_url: new URL(REPORT.workspace_link, location.href).href,
      pages: touched().map((page) => {
        const { key, name, image, scan, page_xml } = page;
        return { key, name, image, scan, page_xml, ...of(page) };
      }),
    };
    // Pure ASCII survives any editor's choice of encoding.
    const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const text = JSON.stringify(file, null, 1).replace(/[\u007f-\uffff]/g, escape);
    const href = URL.createObjectURL(new Blob([text, "\n"], { type: "application/json" }));
    element("a", { href, download: FILE_NAME }).click();
    store(false);
    notify("Saved to your downloads. To write them into the workspace:", `hwsep apply ${FILE_NAME}`);
  }

  async function load(file) {
    const keys = new Set(REPORT.pages.map(identity));
    const isSegment = ({ class: kind, points }) => (REPORT.classes.includes(kind) || isMark(kind)) && typeof points === "string";
    try {
      const saved = JSON.parse(await readText(file));
      if (saved.format !== REPORT.format || !saved.pages.every((page) => page.segments.every(isSegment))) throw Error();
      if (saved.version > REPORT.version) return notify(`${file.name} needs the report of a newer ocrd_hwsep.`);
      const here = saved.pages.filter((page) => keys.has(identity(page)));
      let merged = false;
      for (const { checked, segments, ...page } of here) {
        const loaded = new Set(segments.map(keyOf));
        const kept = of(page).segments.filter((segment) => !loaded.has(keyOf(segment)));
        pages.set(identity(page), { checked: checked || of(page).checked, segments: [...segments, ...kept] });
        merged ||= kept.length > 0;
      }
      store(unsaved || merged || touched().length > here.length);
      const absent = saved.pages.length - here.length;
      notify(`Loaded ${count(here.length, "page")}${absent ? `; ${absent} more belong to another report` : ""}.`);
    } catch {
      notify(`${file.name} is not a corrections file.`);
    }
  }

  // Unlike `file.text()`, a FileReader heeds a byte-order mark.
  function readText(file) {
    return new Promise((resolve, reject) => {
      Object.assign(new FileReader(), { onload: (event) => resolve(event.target.result), onerror: reject }).readAsText(file);
    });
  }

  $("save").onclick = save;
  $("load").onclick = () => $("load-file").click();
  $("load-file").onchange = ({ target }) => load(target.files[0]).then(() => (target.value = ""));
  addEventListener("storage", restore); // a second tab of this report has changed them
  addEventListener("beforeunload", (event) => unsaved && !stored && event.preventDefault());

  const canUndo = (page) => Boolean(lastStep(page));
  return { of, byKey, keyOf, isMark, changesOn, amend, check, canUndo, undo, save, restore };
})();
