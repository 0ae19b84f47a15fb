// Small helpers. `REPORT` comes from data.js. These are plain scripts, since browsers refuse modules from a file.
"use strict";

const $ = (id) => document.getElementById(id);
const percent = (share) => (share === null ? "–" : `${Math.round(share * 100)} %`);
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const someOf = (some, all, noun) => (some < all ? `${some.toLocaleString("en")} of ` : "") + count(all, noun);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Strings become text nodes, so a name can never be taken for markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function svgElement(tag, attributes = {}, ...children) {
  const node = document.createElementNS($("stage").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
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
function kindFilter(kind, title) {
  const radio = element("input", { type: "radio", name: "kind", value: kind, defaultChecked: !kind });
  return element("label", {}, radio, element("b", {}), ...title);
}

const setNumber = (filter, number) => (filter.children[1].textContent = number.toLocaleString("en"));

// `values` are as FormData gives them. A choice that no longer exists stays as it is.
function fill(form, values) {
  for (const field of form.querySelectorAll("input, select")) {
    const value = values[field.name];
    if (field.type === "radio" || field.type === "checkbox") field.checked = field.value === value;
    else if (!field.options || [...field.options].some((option) => option.value === value)) field.value = value ?? field.value;
  }
}

// Keeps a form's `update` current.
function watch(form, update) {
  form.oninput = update;
  form.onreset = () => setTimeout(update);
  form.onsubmit = (event) => event.preventDefault();
}
