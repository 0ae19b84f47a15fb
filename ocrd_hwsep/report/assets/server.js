// Under `hwsep review`: each correction goes to the workspace, and the figures come back from there.
"use strict";

const Server = (() => {
  if (!REPORT.served) return null;
  const PAUSE = 2000; // milliseconds between attempts, and between questions
  const sent = new Map(); // for a page, what the server has acknowledged
  let trouble = "";

  async function ask(path, body) {
    const request = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(path, request).catch(() => Promise.reject(Error("the server does not answer")));
    if (!response.ok) throw Error(await response.text());
    return response.json();
  }

  // One call at a time. A call that is asked for meanwhile follows, and one that fails is tried again.
  function queued(work) {
    let [busy, wanted] = [false, false];
    return async () => {
      wanted = true;
      if (busy) return;
      for (busy = true; wanted; ) {
        wanted = false;
        await work().catch(() => ((wanted = true), new Promise((resolve) => setTimeout(resolve, PAUSE))));
      }
      busy = false;
    };
  }

  const isUnsent = (page) => Corrections.of(page).isPending && Entries.addsTo(sent.get(page) ?? Entries.NONE, Corrections.of(page));
  const state = () => (!REPORT.pages.some(isUnsent) ? "saved in the workspace" : trouble ? `not saved: ${trouble}` : "saving…");

  const send = queued(async () => {
    const unsent = REPORT.pages.filter(isUnsent).map((page) => [page, Corrections.of(page)]);
    if (!unsent.length) return;
    try {
      await ask("corrections", { pages: unsent.map((pair) => Entries.toFile(...pair)) });
      for (const pair of unsent) sent.set(...pair);
      trouble = "";
      refresh();
    } catch (error) {
      trouble = error.message;
      throw error;
    } finally {
      Files.showTally();
    }
  });

  const refresh = queued(async () => {
    const stamps = Object.fromEntries(REPORT.pages.filter((page) => page.said).map((page) => [page.key, page.said_stamp]));
    const { edition, rows } = await ask("changes", { stamps });
    if (edition !== REPORT.served.edition) return location.reload(); // the pages were classified again
    const changed = new Map(rows.map((row) => [row.key, row]));
    for (const page of REPORT.pages) Object.assign(page, changed.get(page.key));
    if (rows.length) Corrections.forgetStored();
  });

  async function follow(question) {
    $("learn").disabled = true;
    try {
      const { step, error } = await question;
      if (step) {
        notify(step);
        return setTimeout(() => follow(ask("learning")), PAUSE);
      }
      if (error) notify(error);
      refresh();
    } catch (error) {
      notify(`Learning failed: ${error.message}`);
    }
    $("learn").disabled = false;
  }

  $("learn").hidden = !REPORT.served.can_learn;
  $("learn").onclick = () => (REPORT.pages.some(isUnsent) ? notify("Some corrections are not saved yet.") : follow(ask("learning", {})));
  Object.assign($("save"), { textContent: "Download…", className: "", title: "The corrections as a file, to hand on" });
  if (REPORT.served.is_learning) follow(ask("learning"));
  addEventListener("corrected", send);
  addEventListener("storage", refresh);
  addEventListener("focus", refresh);

  return { state };
})();
