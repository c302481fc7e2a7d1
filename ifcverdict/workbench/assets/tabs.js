// The tabs on which input is given: the model, its materials, members and structures, and the forces.

const MODEL_FILES = { accept: ".ifc,.ifczip", multiple: true, role: "model" };
const SAID_BEFORE_A_CHECK = /^(grade_|rc_no_main_bars|rc_no_forces)/;

const help = (key) => h("p.help", {}, word(key));
const link = (path, label) => h("a", { href: address(path), download: "" }, label);

// The model

function modelFiles() {
  const rows = project.state.settings.models.map((name) => {
    const next = fileButton(word("next_revision"), { ...MODEL_FILES, role: "revision" }, (files) => addModels(files, [name]));
    const about = h("span.grows", { title: name }, baseName(name), " ", h("span.faint", {}, project.contents?.schemas[baseName(name)]));
    return h("div.control.row", {}, about, next, removeButton(() => setOptions({ without_model: name })));
  });
  const unread = project.unread && h("div.note.fail.control", {}, h("span", {}, project.unread), button(word("read_again"), () => survey()));
  return [rows.length ? rows : help("start"), unread];
}

/** All that is known to be missing, with what holds up the most members first. */
function needs() {
  const { overview, match, outcome, contents } = project;
  const found = overview.missing.map((need) => ({ ...need, text: say(need.text) }));
  const reached = new Set([...(match?.loaded ?? []), ...(match?.partly ?? [])]);
  if (match?.error) found.push({ text: match.error, members: overview.concrete, tab: "forces" });
  else if (match) found.push({ text: word("no_forces"), members: overview.concrete.filter((guid) => !reached.has(guid)), tab: "forces" });
  for (const need of outcome && !isStale() ? outcome.needs : []) {
    if (!SAID_BEFORE_A_CHECK.test(need.code)) found.push({ ...need, text: `${say(need.title)}. ${say(need.text)}`, tab: "report" });
  }
  for (const remark of contents.unread) found.push({ text: `${word("unread")}: ${say(remark.text)}`, members: remark.members });
  return found.filter((need) => need.members.length).sort((a, b) => b.members.length - a.members.length);
}

const keysWithin = (key) => [...key.keys.flatMap((inner) => [inner, ...keysWithin(inner)]), ...key.items.flatMap(keysWithin)];

/** Opens the entry that a check asks to be filled in, with those keys marked. Members get an entry if they have none. */
async function supplyKeys(table, keys, members) {
  asked.clear();
  for (const key of keys) asked.add(`${nameOf(table)}.${key}`);
  const entries = listAt(table.path).map((_, place) => [...table.path, place]);
  const selected = (path) => new Set(membersOfEntry(path));
  const isPerMember = tablesOf("members").includes(table);
  const own = isPerMember
    ? entries.findLast((path) => selected(path).size === members.length && members.every((guid) => selected(path).has(guid)))
    : (entries.find((path) => members.some((guid) => selected(path).has(guid))) ?? entries[0]);
  openAt(own ?? table.path);
  if (!own && table.kind === "list") await addEntry(table, members);
  [...document.querySelectorAll(".asked")].at(-1)?.scrollIntoView({ block: "center" });
}

function needRow({ text, members, tab, table: name, keys }) {
  const table = FIXED.tables.find((each) => nameOf(each) === name);
  const supply = () => {
    if (table) return supplyKeys(table, keys, members);
    openTab(tab);
    if (tab === "members") pick(members);
  };
  const labels = table ? keys.map((key) => say(keysWithin(table).find((each) => nameOf(each) === key)?.label) || key) : [];
  const line = [text, labels.length > 0 && h("small", {}, word("asks_for", { keys: labels.join(", ") }))];
  const action = tab && button(word(tab === "report" && !table ? "report" : "supply"), supply);
  const count = h("b.count", { title: word("holds_up") }, members.length);
  return h("div.control.row.need", {}, count, button(line, () => light(members), ".link.grows"), action);
}

/** A job with an error holds up every member, so these come first. */
function jobTroubles() {
  const errors = errorsOfJob();
  const rows = [...new Set(errors.map((error) => error.path[0]))].map((name) => {
    const own = errors.filter((error) => error.path[0] === name);
    const table = FIXED.tables.find((each) => nameOf(each) === name);
    const text = table ? word("job_errors", { table: say(table.label), count: own.length }) : say(own[0].text);
    const action = table || name === "materials" ? button(word("supply"), () => openAt(own[0].path)) : removal([name]);
    return h("div.note.fail.control", {}, h("span", {}, text), action);
  });
  return [rows, !rows.length && project.overview?.problem && h("p.note.fail", {}, say(project.overview.problem))];
}

function wasRead() {
  const { members, kinds, bars, loose_bars: loose, unread, warnings } = project.contents;
  const counts = Object.keys(kinds).map((kind) => {
    const guids = members.filter((member) => member.kind === kind).map((member) => member.guid);
    return guids.length > 0 && button(`${say(kinds[kind])}: ${guids.length}`, () => light(guids));
  });
  const remarks = (key, lines) =>
    lines.length > 0 && folding(key, ".more", `${word(key)} (${sum(lines, (line) => line.count)})`, () =>
      lines.map((line) => h("p", {}, say(line.text), h("small", {}, word("example", { count: line.count, name: line.example })))));
  const steel = [word("bar_count", { count: bars }), loose > 0 && word("loose_bars", { count: loose })].filter(Boolean).join(", ");
  return section(word("was_read"), h("div.chips", {}, counts, h("span", {}, steel)), remarks("unread", unread), remarks("warnings", warnings));
}

function modelTab() {
  const head = h("div.head", {}, h("h2", {}, word("files")), fileButton(word("add_models"), MODEL_FILES, addModels));
  const missing = () => (needs().length ? needs().map(needRow) : project.match && help("nothing_missing"));
  return [
    h("section", {}, head, live(modelFiles)),
    live(jobTroubles),
    project.contents && [h("section", {}, h("h2", {}, word("missing")), h("small", {}, word("missing_order")), live(missing)), wasRead()],
    h("p.help", {}, word("folder", project.state)),
  ];
}

// Materials

function gradeList(row) {
  const families = row.of_bars ? ["rebar"] : row.family === "steel" ? ["steel", "concrete"] : ["concrete", "steel"];
  const choice = (family, grade) => (family === "concrete" && row.light ? option(`heavy ${grade}`, word("heavy", { grade })) : option(grade, grade));
  const groups = families.map((family) => h("optgroup", { label: word(family) }, FIXED.grades[family].map((grade) => choice(family, grade))));
  const modelled = row.modelled.map((grade) => (grade === "other" ? word("left_out") : grade)).join(", ");
  const blank = option("", modelled ? word("from_model", { grade: modelled }) : word("choose"));
  const list = h("select", { "aria-label": row.name }, blank, option("other", word("other")), groups);
  const given = String(valueAt(["materials", row.keys[0]]) ?? "");
  if (![...list.options].some((each) => each.value === given)) list.append(option(given, given));
  list.value = given;
  list.onchange = () => {
    save(...row.keys.map((key) => ({ path: ["materials", key], value: list.value || null })));
    light(row.members, row.of_bars);
  };
  return list;
}

function materialRow(row, place) {
  const status = () => {
    const { waiting, now } = project.overview.materials[place] ?? row;
    const grades = now.filter((grade) => grade && grade !== "other");
    if (waiting.length) return h("span.badge.review", {}, word("ungraded"));
    return grades.length ? h("span.badge.pass", {}, grades.join(", ")) : h("span.badge.not_applicable", {}, word(now.includes("") ? "not_given" : "left_out"));
  };
  const about = h("small", {}, word(row.of_bars ? "bar_count" : "element_count", row));
  const name = h("div", {}, button(row.name, () => light(row.members, row.of_bars), ".link"), about);
  return h("div.field.material", {}, name, h("div.control", {}, gradeList(row), live(status, "span")), errorSlot(["materials", row.keys[0]]));
}

function materialsTab() {
  const rows = project.overview?.materials ?? [];
  const known = new Set(rows.flatMap((row) => row.keys));
  const others = Object.keys(valueAt(["materials"]) ?? {}).filter((key) => !known.has(key));
  return [
    help("materials_help"),
    h("section", {}, rows.map(materialRow)),
    others.length > 0 && section(word("unused_materials"), others.map((key) => stranger(["materials", key]))),
  ];
}

// Members, structures and forces

const membersTab = () => [help("members_help"), tablesOf("members").map(topTable)];
const structuresTab = () => [help("structures_help"), tablesOf("structures").map(topTable)];

/** The file of an option, with the buttons that replace and remove it. */
function optionFile(role, accept) {
  const chip = () => project.state.settings[role] && fileChip(project.state.settings[role], () => setOptions({ [role]: null }));
  return h("div.chips", {}, live(chip, "span"), fileButton(word("choose_file"), { accept, role }, ([file]) => addFile(role, file)));
}

/** Where an analysis model fits in several places, the user takes one. Entries with an error are not matched. */
function placings(run, number) {
  const isSound = (place) => !project.state.job.errors.some((error) => startsWith(error.path, ["analysis", place]));
  const path = ["analysis", [...listAt(["analysis"]).keys()].filter(isSound)[number]];
  return run.placings.map(([origin, turn]) => {
    const use = () => reshape({ path: [...path, "origin_m"], value: origin }, { path: [...path, "turn_deg"], value: turn });
    return h("p", {}, button(word("use_placing", { origin: origin.map(shown).join("; "), turn: shown(turn) }), use));
  });
}

function matching() {
  const { match, overview } = project;
  if (!match) return null;
  if (match.error) return h("p.note.fail", {}, match.error);
  if (!(match.loaded.length || match.partly.length || match.problems.length || match.runs.length)) return help("no_sources");
  const reached = new Set([...match.loaded, ...match.partly]);
  const sets = [["loaded", "pass", match.loaded], ["partly", "review", match.partly], ["unloaded", "fail", overview.concrete.filter((guid) => !reached.has(guid))]];
  return [
    h("div.chips", {}, sets.map(([key, tone, guids]) => guids.length > 0 && button(`${word(key)}: ${guids.length}`, () => light(guids), `.badge.${tone}`))),
    match.runs.map((run, number) => [run.lines.map((line) => h("p", {}, say(line))), run.placings.length > 1 && placings(run, number)]),
    match.problems.length > 0 && h("div.problems", {}, match.problems.map((text) => h("p.note.review", {}, say(text))), match.more > 0 && word("and_more", { count: match.more })),
  ];
}

function forcesTab() {
  const blank = project.contents && h("p", {}, link("blank/forces.csv", word("blank_table")));
  return [
    h("section", { id: "matching" }, h("h2", {}, word("matching")), live(matching)),
    section(word("forces_table"), help("forces_help"), optionFile("forces", ".csv,.xlsx,.xls,.txt,.tsv"), blank),
    tablesOf("forces").map(topTable),
  ];
}
