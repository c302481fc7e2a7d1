// The control for one value of the job, chosen by its key in mapping/job/reference.py.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A decimal comma is taken too. What is no number is saved as it was typed, and comes back with its error. */
function readNumber(text) {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : text.trim();
}

const isNumeric = (key) => key.kind === "number" || key.kind === "integer";
const readAs = (key, text) => (isNumeric(key) ? readNumber(text) : text);
const limitsOf = (key) => key.limits.map(([sign, bound]) => `${sign} ${shown(bound)}`).join(", ");

/** `changed` is told each new text. */
function box(value, properties, changed) {
  const input = h("input", { type: "text", value: shown(value), autocomplete: "off", spellcheck: false, ...properties });
  input.oninput = () => changed(input.value);
  input.onchange = () => save();
  return input;
}

function textControl(key, path) {
  const placeholder = key.required ? word("required") : shown(key.default);
  const hints = isNumeric(key) ? { inputMode: "decimal", title: limitsOf(key) } : {};
  const input = box(valueAt(path), { placeholder, ...hints }, (text) => typeIn(path, text.trim() ? readAs(key, text) : null));
  const words = key.choices.map(([value, label]) => {
    const tick = h("input", { type: "checkbox", checked: valueAt(path) === value });
    tick.onchange = () => reshape({ path, value: tick.checked ? value : null });
    if (tick.checked) Object.assign(input, { value: "", disabled: true });
    return h("label.tick", {}, tick, say(label));
  });
  return [input, words];
}

/** `choices` are [value, label]. A value of the file that is not among them is added, so that it shows. */
function choiceList(choices, value, blank, changed) {
  const all = value === undefined || choices.some(([each]) => each === value) ? choices : [...choices, [value, shown(value)]];
  const list = h("select", {}, option("", blank), all.map(([, label], place) => option(place, label)));
  list.selectedIndex = 1 + all.findIndex(([each]) => each === value);
  list.onchange = () => changed(list.value ? all[list.value][0] : null);
  return list;
}

function choicesOf(key) {
  if (key.kind === "flag") return [[true, word("yes")], [false, word("no")]];
  if (key.kind === "choice") return key.choices.map(([value, label]) => [value, say(label)]);
  return FIXED.grades[key.holds]?.map((grade) => [grade, grade]);
}

function choiceControl(key, path) {
  const choices = choicesOf(key);
  const usual = choices.find(([value]) => value === key.default);
  const blank = usual ? word("by_default", { value: usual[1] }) : word(key.required ? "choose" : "not_given");
  return choiceList(choices, valueAt(path), blank, (value) => save({ path, value }));
}

/** A tuple is saved whole, with "" for a part that is still empty. */
function tupleControl(key, path, isItem) {
  const values = key.items.map((_, place) => valueAt([...path, place]) ?? "");
  const changed = (place, value) => {
    values[place] = value ?? "";
    typeIn(path, isItem || values.some((each) => each !== "") ? [...values] : null);
  };
  const parts = key.items.map((part, place) => {
    const name = key.holds === "point" || key.items.length === 3 ? "xyz"[place] : "";
    if (choicesOf(part)) return choiceList(choicesOf(part), valueAt([...path, place]), word("not_given"), (value) => changed(place, value));
    const properties = { placeholder: shown(key.default?.[place] ?? name), title: name, inputMode: "decimal" };
    return box(values[place], properties, (text) => changed(place, readAs(part, text)));
  });
  const canPlace = key.holds === "point" && view.stage && project.contents?.origin;
  return [parts, canPlace && button(word("place"), () => startPlacing(path, parts.length))];
}

function numbersControl(key, path, isItem) {
  const read = (text) => {
    if (!text.trim()) return isItem ? [] : null;
    return text.replace(/[[\]]/g, "").split(isNumeric(key.items[0]) ? /[;\s]+/ : /\s*;\s*/).filter(Boolean).map((part) => readAs(key.items[0], part));
  };
  const text = Array.isArray(valueAt(path)) ? valueAt(path).map(shown).join("; ") || "[]" : valueAt(path);
  return box(text, { placeholder: word("several") }, (typedText) => typeIn(path, read(typedText)));
}

function ticksControl(key, path) {
  const chosen = new Set(listAt(path));
  const ticks = choicesOf(key.items[0]).map(([value, label]) => {
    const onchange = (event) => {
      chosen[event.target.checked ? "add" : "delete"](value);
      save({ path, value: chosen.size ? [...chosen] : null });
    };
    return h("label", {}, h("input", { type: "checkbox", checked: chosen.has(value), onchange }), label);
  });
  return h("div.stack", {}, ticks);
}

function mapControl(key, path) {
  const rows = h("div.stack");
  const pairs = [];
  const changed = () => {
    const named = pairs.filter(([name]) => name.trim());
    typeIn(path, named.length ? Object.fromEntries(named) : null);
  };
  const addRow = (pair) => {
    pairs.push(pair);
    const name = box(pair[0], { placeholder: word("name") }, (text) => changed((pair[0] = text)));
    rows.append(h("div.control", {}, name, box(pair[1], {}, (text) => changed((pair[1] = readAs(key.items[0], text))))));
  };
  Object.entries(valueAt(path) ?? {}).forEach(addRow);
  return h("div.stack", {}, rows, button(word("add"), () => addRow(["", ""])));
}

function filesControl(key, path) {
  const isList = key.kind === "list";
  const names = [valueAt(path) ?? []].flat();
  const keep = (kept) => reshape({ path, value: (isList && kept.length ? kept : kept.at(-1)) ?? null });
  const chosen = async (files) => keep([...names, ...(await uploadAll("data", files))]);
  const chips = names.map((name) => fileChip(String(name), () => keep(names.filter((other) => other !== name))));
  return h("div.chips", {}, chips, fileButton(word("choose_file"), { multiple: isList, role: key.path.join(".") }, chosen));
}

const fileChip = (name, remove) => h("span.chip", { title: name }, h("span", {}, baseName(name)), removeButton(remove));

function selectorControl(key, path) {
  const selection = () => project.overview?.selections[valueAt(path)];
  const usePicked = async () => {
    if (!view.picked.size) return notice(word("pick_first"));
    const value = await withProgress(() => ask("selector", { guids: [...view.picked] })).catch((error) => void report(error));
    if (value) await reshape({ path, value });
    pick([]);
  };
  const count = () => selection() && !selection().error && button(word("element_count", { count: selection().members.length }), () => pick(selection().members), ".link");
  const input = box(valueAt(path), { placeholder: key.path.at(-1) === "select" ? word("whole_model") : "" }, (text) => typeIn(path, text.trim() || null));
  return h("div.stack", {}, input, h("div.control", {}, button(word("use_picked"), usePicked), live(count, "span")));
}

/** `isItem` says that the value is one of a list's, and so cannot be absent. */
function control(key, path, isItem = false) {
  if (key.holds === "file") return filesControl(key, path);
  if (key.holds === "selector") return selectorControl(key, path);
  if (key.kind === "tuple") return tupleControl(key, path, isItem);
  if (key.kind === "list") return choicesOf(key.items[0]) ? ticksControl(key, path) : numbersControl(key, path, isItem);
  if (key.kind === "map") return mapControl(key, path);
  return choicesOf(key) ? choiceControl(key, path) : textControl(key, path);
}
