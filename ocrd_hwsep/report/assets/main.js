// The address decides what is shown: `#key` is a page, `#key/2` a find on it, `#/finds` the gallery, else the overview.
"use strict";

let shown = {};

function route() {
  const [key, place] = location.hash.slice(1).split("/");
  const page = REPORT.pages.find((each) => each.key === key);
  const view = page ? "viewer" : place === "finds" ? "gallery" : "overview";
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== view;
  $("notice").hidden = true;
  document.title = `${page?.name ?? REPORT.title} · Handwriting and print`;
  if (page) Viewer.open(page, Number(place));
  else {
    Object.assign($("back"), { href: location.hash || "#", textContent: view === "gallery" ? "All finds" : "All pages" });
    for (const tab of $("tabs").children) tab.ariaCurrent = tab.dataset.view === view;
    ({ gallery: Gallery, overview: Overview })[view].show(shown.page, shown.number);
  }
  shown = { page, number: Number(place), keys: { viewer: Viewer.keys, gallery: Gallery.keys }[view] };
}

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const isBrowsers = event.altKey || ((event.ctrlKey || event.metaKey) && key !== "s" && key !== "z");
  if (isBrowsers || event.target.matches("input[type=search], select")) return;
  const action = key === "s" ? Corrections.save : shown.keys?.[key];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("hashchange", route);
$("workspace").textContent = `${REPORT.title} · ${REPORT.file_grp}`;
Corrections.restore();
route();
