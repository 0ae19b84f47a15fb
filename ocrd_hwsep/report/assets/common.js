// Small helpers. `REPORT` comes from data.js. These are plain scripts, since browsers refuse modules from a file.
"use strict";

const $ = (id) => document.getElementById(id);
const percent = (share) => (share === null ? "–" : `${Math.round(share * 100)} %`);
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// Strings become text nodes, so a name can never be taken for markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function coloured(node, kind) {
  node.style.setProperty("--colour", REPORT.colours[kind]);
  return node;
}

const swatch = (kind) => coloured(element("span", { className: "swatch" }), kind);

function notify(message, command = "") {
  const [text, code, close] = $("notice").children;
  text.textContent = message;
  code.textContent = command;
  close.onclick = () => ($("notice").hidden = true);
  $("notice").hidden = false;
}

// One of a row of radio buttons that filter by kind. The first has no value, and stands for all.
function kindFilter(kind, number, title) {
  const radio = element("input", { type: "radio", name: "kind", value: kind, defaultChecked: !kind });
  return element("label", {}, radio, element("b", {}, number.toLocaleString("en")), ...title);
}

// Keeps a form's `update` current.
function watch(form, update) {
  form.oninput = update;
  form.onreset = () => setTimeout(update);
  form.onsubmit = (event) => event.preventDefault();
}
