// The forms of the job. They are built from the reference of its keys, so a new key or table needs no work here.

const FEW_KEYS = 12; // a table with more shows only its usual ones at first, if it has any

/** The keys that a check has asked for, each as "table.key". */
const asked = new Set();
const isAsked = (key) => asked.has(`${key.path[0]}.${key.path.at(-1)}`);

const nameOf = (key) => key.path.at(-1);
const placeOf = (path) => JSON.stringify(path);
const hintOf = (key) => say(key.meaning).slice(say(key.label).length + 2);
const isRepeated = (key) => key.kind === "list" && ["table", "tuple", "list"].includes(key.items[0].kind);
const startsWith = (path, start) => start.every((step, i) => path[i] === step);

/** The top-level tables on a tab. One that no other tab takes goes with the members. */
function tablesOf(tab) {
  const tabOf = (name) => (FIXED.structures.includes(name) ? "structures" : name === "analysis" ? "forces" : "members");
  const tables = FIXED.tables.filter((table) => tabOf(nameOf(table)) === tab && (!table.typed || valueAt(table.path)));
  const rank = (table) => (table.usual ? 0 : table.items[0]?.keys.some((key) => key.holds === "selector") ? 1 : table.kind === "list" ? 2 : 3);
  return tables.sort((a, b) => rank(a) - rank(b) || FIXED.structures.indexOf(nameOf(a)) - FIXED.structures.indexOf(nameOf(b)));
}

/** Every value in the job under this key that stands for a "selector" or a "point". */
function* held(key, holds, path = key.path) {
  const value = valueAt(path);
  if (value === undefined) return;
  if (key.holds === holds) yield { path, value };
  else if (key.kind === "list") for (const place of listAt(path).keys()) yield* held(key.items[0], holds, [...path, place]);
  else for (const inner of key.keys) yield* held(inner, holds, [...path, nameOf(inner)]);
}

/** The members that an entry's selectors name. */
function membersOfEntry(path) {
  const table = FIXED.tables.find((each) => nameOf(each) === path[0]);
  return [...held(table.items[0], "selector", path)].flatMap(({ value }) => project.overview?.selections[value]?.members ?? []);
}

// Errors

function errorsOfJob() {
  const selectors = FIXED.tables.flatMap((table) => [...held(table, "selector")]);
  const refused = selectors.map(({ path, value }) => ({ path, text: project.overview?.selections[value]?.error }));
  return [...project.state.job.errors, ...refused.filter((error) => error.text)];
}

const errorSlot = (path) => h("p.error", { "data-errors": placeOf(path) });

/** Each error goes to the nearest slot on its path. */
function showErrors() {
  const slots = new Map([...document.querySelectorAll("[data-errors]")].map((slot) => [slot.dataset.errors, slot]));
  const lines = new Map();
  for (const { path, text } of errorsOfJob()) {
    const length = path.findLastIndex((_, last) => slots.has(placeOf(path.slice(0, last + 1)))) + 1;
    const slot = slots.get(placeOf(path.slice(0, length)));
    const below = path.slice(length).filter((step) => typeof step === "string").join(".");
    lines.set(slot, new Set(lines.get(slot)).add(below ? `${below}: ${say(text)}` : say(text)));
  }
  for (const slot of slots.values()) {
    slot.textContent = [...(lines.get(slot) ?? [])].join("\n");
    if (!slot.parentElement.matches(".field, td")) continue;
    for (const input of slot.parentElement.querySelectorAll("input, select")) input.ariaInvalid = lines.has(slot);
  }
}

/** Opens the tab and the entry that hold this place. */
function openAt(path) {
  path.forEach((_, last) => opened.add(placeOf(path.slice(0, last + 1))));
  const tab = ["members", "structures", "forces"].find((each) => tablesOf(each).some((table) => nameOf(table) === path[0]));
  openTab(tab ?? (path[0] === "materials" ? "materials" : "model"));
  document.querySelector("#panel .error:not(:empty)")?.scrollIntoView({ block: "center" });
}

// Fields and tables

function caption(key) {
  const unit = key.unit && `, ${say(key.unit)}`;
  return h(isAsked(key) ? "span.caption.asked" : "span.caption", { title: [nameOf(key), say(key.meaning)].join("\n") }, say(key.label), unit, key.required && h("b", {}, " *"));
}

function field(key, path) {
  const controls = h("div.control", {}, control(key, path));
  for (const input of controls.querySelectorAll("input[type=text], select")) input.ariaLabel = `${say(key.label)} ${input.title.length === 1 ? input.title : ""}`.trim();
  return h("div.field", { "data-key": path.join(".") }, h("div", {}, caption(key), h("small", {}, hintOf(key))), controls, errorSlot(path));
}

function removal(path) {
  return removeButton((event) => {
    event.preventDefault();
    const isSmall = Object.keys(valueAt(path) ?? {}).length < 4;
    if (isSmall || confirm(word("sure"))) reshape({ path, value: null });
  });
}

function group(key, path, action, ...children) {
  const head = h("div.head", {}, h("div", {}, caption(key), h("small", {}, hintOf(key))), action);
  return h("div.group", { "data-key": path.join(".") }, head, errorSlot(path), children);
}

function subTable(key, path) {
  if (valueAt(path) === undefined) return group(key, path, button(word("add"), () => reshape({ path, value: {} })));
  return group(key, path, removal(path), h("div.inner", {}, fields(key, path)));
}

function repeated(key, path) {
  const [item] = key.items;
  const blank = { table: {}, list: [], tuple: item.items.map(() => "") }[item.kind];
  const rows = listAt(path).map((_, place) => {
    const own = [...path, place];
    const remove = removal(listAt(path).length > 1 ? own : path);
    if (item.kind !== "table") return h("div.inner", {}, h("div.control", {}, control(item, own, true), remove), errorSlot(own));
    return h("div.inner", {}, h("div.head", {}, h("span.faint", {}, `№ ${place + 1}`), remove), errorSlot(own), fields(item, own));
  });
  return group(key, path, button(word("add"), () => reshape({ path: [...path, listAt(path).length], value: blank })), rows);
}

function part(key, path) {
  if (key.holds === "layers") return layersEditor(key, path);
  if (key.kind === "table") return subTable(key, path);
  return isRepeated(key) ? repeated(key, path) : field(key, path);
}

/** The keys of a table to show at once, and the rest. Those that serve only typed sizes show only if they are given. */
function usualAndRest(table, paths) {
  const isGiven = (key) => paths.some((path) => valueAt([...path, nameOf(key)]) !== undefined);
  const keys = table.keys.filter((key) => !key.typed || isGiven(key));
  const showsAll = keys.length <= FEW_KEYS || !keys.some((key) => key.required || key.usual);
  const isFirst = (key) => showsAll || key.required || key.usual || key.holds === "selector" || isGiven(key) || isAsked(key);
  return [keys.filter(isFirst), keys.filter((key) => !isFirst(key))];
}

function fields(table, path) {
  const [usual, rest] = usualAndRest(table, [path]);
  const leads = (key) => (nameOf(key) === "name" || key.holds === "selector" ? 2 : Number(key.required));
  const parts = (keys) => keys.map((key) => part(key, [...path, nameOf(key)]));
  const more = rest.length > 0 && folding(`${placeOf(path)} more`, ".more", word("more", { count: rest.length }), () => parts(rest));
  return [parts(usual.sort((a, b) => leads(b) - leads(a))), more, strangers(table, path)];
}

/** Keys of the file that the table does not know, such as misspelt ones. */
function strangers(table, path) {
  const names = valueAt(path) instanceof Object ? Object.keys(valueAt(path)) : [];
  return names.filter((name) => !table.keys.some((key) => nameOf(key) === name)).map((name) => stranger([...path, name]));
}

function stranger(path) {
  const value = h("div.control", {}, h("code", {}, JSON.stringify(valueAt(path)).slice(0, 60)), removal(path));
  return h("div.field", {}, h("span.caption", {}, path.at(-1)), value, errorSlot(path));
}

// The tables at the top of the job

function entrySummary(table, path) {
  const { name, select } = valueAt(path) ?? {};
  const count = new Set(membersOfEntry(path)).size;
  const selects = table.items[0].keys.some((key) => key.holds === "selector");
  const scope = selects && (count || select ? word("element_count", { count }) : word("whole_model"));
  const given = table.items[0].keys.filter((key) => key.holds !== "selector" && valueAt([...path, nameOf(key)]) !== undefined);
  const errors = errorsOfJob().filter((error) => startsWith(error.path, path)).length;
  return [
    h("b", {}, name ? String(name) : `№ ${path[1] + 1}`),
    h("span.faint", {}, [scope, !name && given.map((key) => say(key.label)).join(", ")].filter(Boolean).join(" · ")),
    errors > 0 && h("span.badge.fail", {}, word("errors", { count: errors })),
  ];
}

/** What the product finds round a chamber's charge. */
function finding(path) {
  const room = path[0] === "chamber" && project.overview?.rooms[path[1]];
  return room && h(room.found ? "p.note.pass" : "p.note.review", {}, room.found ? word("recognised", { what: say(room.text) }) : say(room.text));
}

async function addEntry(table, guids) {
  await save();
  const selects = project.contents && table.items[0].keys.some((key) => key.holds === "selector");
  const value = selects ? await withProgress(() => ask("entry", { table: nameOf(table), guids })).catch((error) => void report(error)) : {};
  if (!value) return;
  const path = [nameOf(table), listAt(table.path).length];
  listAt(table.path).forEach((_, place) => opened.delete(placeOf([nameOf(table), place])));
  opened.add(placeOf(path));
  await reshape({ path, value });
  pick([]);
  document.querySelector(`[data-table="${nameOf(table)}"] > details:last-of-type`)?.scrollIntoView({ block: "nearest" });
}

function topTable(table) {
  const { path } = table;
  const heading = h("div", {}, h("h2", {}, say(table.label)), h("small", {}, hintOf(table)));
  const frame = (...children) => h("section", { "data-table": nameOf(table) }, children);
  if (table.kind !== "list") return frame(folding(placeOf(path), ".entry", heading, () => [errorSlot(path), fields(table, path)]));
  const selects = table.items[0].keys.some((key) => key.holds === "selector");
  const label = () => (!selects ? word("add") : word(view.picked.size ? "for_picked" : "for_all", { count: view.picked.size }));
  const suggestions = () =>
    (project.overview?.recognised ?? []).filter((found) => found.table === nameOf(table)).map((found) => {
      const what = h("span", {}, word("recognised", { what: say(found.what) }));
      return h("div.note.pass.control", {}, what, button(word("show"), () => pick(found.members)), button(word("set_up"), () => addEntry(table, found.members), ".main"));
    });
  const entries = listAt(path).map((_, place) => {
    const own = [...path, place];
    const summary = [live(() => entrySummary(table, own), "span"), removal(own)];
    return folding(placeOf(own), ".entry", summary, () => [live(() => finding(own)), errorSlot(own), fields(table.items[0], own)]);
  });
  const add = live(() => button(label(), () => addEntry(table, [...view.picked]), ".add"), "span");
  return frame(h("div.head", {}, heading, add), live(suggestions), entries);
}
