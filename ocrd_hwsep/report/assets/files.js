// Saving and loading the corrections file, and the tally that says where the corrections are.
"use strict";

const Files = (() => {
  const NAME = "hwsep-corrections.json";
  const touched = () => REPORT.pages.filter((page) => Corrections.of(page).segments.length || Corrections.of(page).time);

  function showTally() {
    const pages = REPORT.pages.filter((page) => Corrections.of(page).live.length);
    const changes = pages.reduce((sum, page) => sum + Corrections.changesOn(page), 0);
    const isPending = touched().some((page) => Corrections.of(page).isPending);
    const state = REPORT.served ? Server.state() : !isPending ? "applied" : Corrections.isUnsaved() ? "not saved" : "saved";
    $("tally").textContent = touched().length ? `${count(changes, "correction")} on ${count(pages.length, "page")}, ${state}` : "";
    $("save").disabled = !touched().length;
  }

  function save() {
    if (!touched().length) return;
    const file = {
      format: REPORT.format,
      version: REPORT.version,
      // The first is right unless the workspace has moved; the second, if the report has moved with it.
      workspace: REPORT.workspace,
      workspace_url: REPORT.served ? undefined : new URL(REPORT.workspace_link, location.href).href,
      pages: touched().map((page) => Entries.toFile(page, Corrections.of(page))),
    };
    // Pure ASCII survives any editor's choice of encoding.
    const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const text = JSON.stringify(file, null, 1).replace(/[\u007f-\uffff]/g, escape);
    const href = URL.createObjectURL(new Blob([text, "\n"], { type: "application/json" }));
    element("a", { href, download: NAME }).click();
    Corrections.markSaved();
    if (!REPORT.served) notify("Saved to your downloads. To write them into the workspace:", `hwsep apply ${NAME}`);
  }

  const isTime = ({ time }) => !time || new Date(time).toISOString() === time;
  const hasOutline = (entry) => /^\d+,\d+( \d+,\d+)*$/.test(entry.points) && isTime(entry);
  const hasClass = (entry) => REPORT.classes.includes(entry.class) || Entries.isMark(entry.class);
  const isPage = (page) => isTime(page) && page.segments.every(hasClass) && Entries.fromFile(page).segments.every(hasOutline);

  async function load(file) {
    const pages = new Map(REPORT.pages.map((page) => [Corrections.identity(page), page]));
    let saved;
    try {
      saved = JSON.parse(await readText(file));
      if (saved.format === REPORT.format && saved.version > REPORT.version) return notify(`${file.name} needs the report of a newer ocrd_hwsep.`);
      if (saved.format !== REPORT.format || !saved.pages.every(isPage)) throw Error();
    } catch {
      return notify(`${file.name} is not a corrections file.`);
    }
    // A colleague may have classified the same scans in another folder.
    const pageOf = (said) => pages.get(Corrections.identity(said)) ?? REPORT.pages.find(({ scan, name }) => scan === said.scan && name === said.name);
    const here = saved.pages.filter(pageOf);
    const news = Corrections.load(here.map((said) => [pageOf(said), Entries.fromFile(said)])).length;
    const parts = [
      [news, `Loaded ${count(news, "page")}.`],
      [here.length - news, `${count(here.length - news, "page")} already applied, or corrected since.`],
      [saved.pages.length - here.length, `${count(saved.pages.length - here.length, "page")} of scans that this report lacks.`],
    ];
    notify(parts.flatMap(([number, text]) => (number ? [text] : [])).join(" ") || `${file.name} holds no corrections.`);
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
  addEventListener("corrected", showTally);

  return { save, showTally };
})();
