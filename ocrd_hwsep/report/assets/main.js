// The address decides what is shown: `#key` is a page, anything else the overview.
"use strict";

let shownPage;

function route() {
  const page = REPORT.pages.find(({ key }) => `#${key}` === location.hash);
  $("overview").hidden = Boolean(page);
  $("viewer").hidden = !page;
  $("notice").hidden = true;
  document.title = `${page?.name ?? REPORT.title} · Handwriting and print`;
  if (page) Viewer.open(page);
  else Overview.show(shownPage);
  shownPage = page;
}

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const isBrowsers = event.altKey || ((event.ctrlKey || event.metaKey) && key !== "s" && key !== "z");
  if (isBrowsers || event.target.matches("input[type=search], select")) return;
  const action = key === "s" ? Corrections.save : shownPage && Viewer.keys[key];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("hashchange", route);
$("workspace").textContent = `${REPORT.title} · ${REPORT.file_grp}`;
Corrections.restore();
route();
