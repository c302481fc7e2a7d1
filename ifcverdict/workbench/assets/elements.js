// Builds the page's elements. Text always enters as text nodes, never as HTML, so a name from a model stays text.

const byId = (id) => document.getElementById(id);
const LANG = document.documentElement.lang;
const FIXED = JSON.parse(document.body.dataset.fixed);

/** A text of the server, which comes in both languages. */
const say = (text) => text?.[LANG] ?? "";
const word = (key, data = {}) => (FIXED.words[key] ?? key).replace(/\{(\w+)\}/g, (_, name) => data[name]);
const shown = (value) => (typeof value === "number" && LANG === "ru" ? String(value).replace(".", ",") : String(value ?? ""));
const baseName = (path) => path.split("/").at(-1);

function filled(element, children) {
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** `h("p.faint", { title }, "text")`. A name with a hyphen is an attribute, and any other a property. */
function h(kind, properties = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = filled(document.createElement(tag), children);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) element.setAttribute(name, value);
    else element[name] = value;
  }
  return element;
}

const button = (label, onclick, kind = "") => h(`button${kind}`, { type: "button", onclick }, label);
const option = (value, label) => h("option", { value }, label);
const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);
const removeButton = (onclick) => h("button.remove", { onclick, title: word("remove"), "aria-label": word("remove") }, "×");

function fileButton(label, { accept = "", multiple = false, role }, chosen) {
  const input = h("input", { type: "file", accept, multiple, hidden: true, "data-role": role });
  input.onchange = () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) chosen(files);
  };
  return h("span", {}, button(label, () => input.click()), input);
}

/** A part that follows the project by itself. It is replaced only when it differs, so no click or focus is lost. */
function live(build, kind = "div") {
  const element = h(`${kind}.live`);
  element.renew = () => {
    const fresh = filled(h("div"), [build()]);
    if (fresh.innerHTML === element.built) return;
    element.built = fresh.innerHTML;
    element.replaceChildren(...fresh.childNodes);
  };
  element.renew();
  return element;
}

const opened = new Set();

/** A part that folds, and is built only once it is open. */
function folding(name, kind, summary, build) {
  const element = h(`details${kind}`, { open: opened.has(name) }, h("summary", {}, summary));
  const fill = () => element.childElementCount === 1 && element.append(h("div.body", {}, build()));
  if (element.open) fill();
  element.ontoggle = () => {
    opened[element.open ? "add" : "delete"](name);
    if (element.open) fill();
    showErrors();
  };
  return element;
}

function notice(text) {
  if ([...byId("notices").children].some((line) => line.firstChild.textContent === text)) return;
  const close = h("button.remove", { onclick: () => line.remove(), "aria-label": word("close") }, "×");
  const line = h("p", {}, h("span", {}, text), close);
  byId("notices").append(line);
}
