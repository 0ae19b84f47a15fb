// The address decides what is shown: `#key` is a page, `#key/2` a find on it, and `#/pages` one of the lists.
"use strict";

const LISTS = {
  volumes: { main: "volumes", view: Volumes },
  pages: { main: "overview", view: Overview },
  finds: { main: "gallery", view: Gallery },
};
const FIRST_LIST = REPORT.pages.length > 1 ? "volumes" : "pages";
const PLACE = `hwsep place ${REPORT.workspace}`;
let shown = {};

function route() {
  const [key, place] = location.hash.slice(1).split("/");
  const page = REPORT.pages.find((each) => each.key === key);
  const list = Object.hasOwn(LISTS, place) ? place : FIRST_LIST;
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== (page ? "viewer" : LISTS[list].main);
  $("notice").hidden = true;
  document.title = `${page?.name ?? REPORT.title} · Handwriting and print`;
  if (page) Viewer.open(page, Number(place));
  else {
    setList(list);
    LISTS[list].view.show(shown.page, shown.number);
  }
  shown = { page, number: Number(place), keys: (page ? Viewer : LISTS[list].view).keys };
}

function setList(list) {
  Object.assign($("back"), { href: `#/${list}`, textContent: `All ${list}` }).dataset.list = list;
  for (const tab of $("tabs").children) tab.ariaCurrent = tab.hash === `#/${list}`;
}

// A reload keeps the filters, and the place in a list or on a page.
function keepPlace() {
  const main = document.querySelector("main:not([hidden])");
  const filters = [...document.forms].map((form) => Object.fromEntries(new FormData(form)));
  const list = $("back").dataset.list ?? "pages";
  const place = { hash: location.hash, list, made: LISTS[list].view.list.made.length, top: main.scrollTop, viewer: Viewer.place() };
  sessionStorage.setItem(PLACE, JSON.stringify({ filters, ...place }));
}

function start() {
  let kept = null;
  try {
    kept = JSON.parse(sessionStorage.getItem(PLACE));
    addEventListener("pagehide", keepPlace);
  } catch {
    // The browser forbids it.
  }
  kept?.filters.forEach((values, index) => fill(document.forms[index], values));
  setList(kept?.list ?? "pages");
  Corrections.restore();
  Overview.update();
  route();
  if (kept?.hash !== location.hash) return;
  if (shown.page) return Viewer.returnTo(kept.viewer);
  const { main, view } = LISTS[kept.list];
  view.list.elementOf(view.list.items.slice(0, kept.made).at(-1));
  $(main).scrollTop = kept.top;
}

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const isBrowsers = event.altKey || ((event.ctrlKey || event.metaKey) && key !== "s" && key !== "z");
  if (isBrowsers || event.target.matches("input[type=search], select")) return;
  const action = key === "s" ? Files.save : shown.keys?.[key];
  if (!action) return;
  event.preventDefault();
  action(event);
});
addEventListener("hashchange", route);
$("workspace").textContent = `${REPORT.title} · ${REPORT.file_grp}`;
start();
