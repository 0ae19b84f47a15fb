// The corrections: kept in the browser between visits, and saved as the file that `hwsep train` reads.
"use strict";

const Corrections = (() => {
  const STORE = `hwsep ${REPORT.workspace} ${REPORT.file_grp}`;
  const FILE_NAME = "hwsep-corrections.json";
  const undoable = [];
  let pages = new Map(); // {checked, segments: [{id, class, was, points}]}, as in the file
  let unsaved = false;
  let stored = true;

  const identity = (page) => `${page.key} ${page.scan}`; // another scan under the same name is another page
  const of = (page) => pages.get(identity(page)) ?? { checked: false, segments: [] };
  const changesOn = (entry) => entry.segments.filter((segment) => !segment.confirmed).length;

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

  function set(page, entry) {
    undoable.push([page, of(page)]);
    pages.set(identity(page), entry);
    store(true);
  }

  const canUndo = (page) => undoable.some(([changed]) => changed === page);

  function undo(page) {
    if (!canUndo(page)) return;
    const last = undoable.findLastIndex(([changed]) => changed === page);
    pages.set(identity(page), undoable.splice(last, 1)[0][1]);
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
    notify("Saved to your downloads. To teach the model:", `hwsep train ${FILE_NAME} --from default -o adapted.npz`);
  }

  async function load(file) {
    const keys = new Set(REPORT.pages.map(identity));
    const isSegment = (segment) => REPORT.classes.includes(segment.class) && typeof segment.points === "string";
    try {
      const saved = JSON.parse(await readText(file));
      if (saved.format !== REPORT.format || !saved.pages.every((page) => page.segments.every(isSegment))) throw Error();
      const here = saved.pages.filter((page) => keys.has(identity(page)));
      let merged = false;
      for (const { checked, segments, ...page } of here) {
        const loaded = new Set(segments.map((segment) => segment.points));
        const kept = of(page).segments.filter((segment) => !loaded.has(segment.points));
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

  return { of, changesOn, set, canUndo, undo, save, restore };
})();
