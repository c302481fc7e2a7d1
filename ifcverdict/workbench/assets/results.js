// The tabs that show a check: its counts, outputs and changes, and its report.

const CHANGE_TONES = { newly_failing: "fail", mended: "pass", no_longer_checked: "review" };

const staleNote = () => live(() => isStale() && h("p.note.review", {}, word("stale")));

function counts({ counts, statuses }) {
  const chips = FIXED.statuses.map(([key, name], rank) => {
    const show = () => light(Object.keys(statuses).filter((guid) => statuses[guid] === rank));
    return counts[key] > 0 && button(`${name}: ${counts[key]}`, show, `.badge.${key}`);
  });
  return h("div.head", {}, h("div.chips", { id: "counts" }, chips), button(word("read_report"), () => openTab("report"), ".main"));
}

function downloads({ outputs }) {
  const paths = [...outputs.map((name) => `out/${encodeURIComponent(name)}`), "job.toml", "blank/requirements.ids"];
  const rows = paths.map((path) => {
    const name = decodeURIComponent(baseName(path));
    return [link(path, name), h("span.faint", {}, FIXED.words[name.slice(name.lastIndexOf("."))])];
  });
  return section(word("downloads"), h("div.downloads", {}, rows));
}

function changesSince({ changes }) {
  const groups = (changes?.groups ?? []).map(({ key, heading, count, lines }) => {
    const summary = h(`span.badge.${CHANGE_TONES[key] ?? "not_applicable"}`, {}, `${say(heading)}: ${count}`);
    const line = ({ text, members }) => button(say(text).replace(/^ {2}/gm, ""), () => light(members), ".link.change");
    const rest = count > lines.length && word("and_more", { count: count - lines.length });
    return folding(`changes ${key}`, ".more", summary, () => [lines.map(line), rest]);
  });
  const { models } = project.state.settings;
  const replaceTheOne = fileButton(word("next_revision"), { ...MODEL_FILES, role: "revision" }, (files) => addModels(files, models));
  const next = models.length > 1 ? button(word("next_revision"), () => openTab("model")) : replaceTheOne;
  const head = h("div.head", {}, h("h2", {}, word("changes")), next);
  return h("section", { id: "changes" }, head, changes ? [groups, h("p", {}, say(changes.rest))] : help("no_changes"));
}

function options() {
  const { settings } = project.state;
  const row = (key, ...controls) => h("label.field", {}, h("span.caption", {}, word(key)), h("div.control", {}, controls));
  const ticked = () => setOptions({ flags: [...document.querySelectorAll("[data-flag]:checked")].map((tick) => tick.dataset.flag) });
  const tick = (flag) => row(flag, h("input", { type: "checkbox", "data-flag": flag, checked: settings.flags.includes(flag), onchange: ticked }));
  const versions = ["2.1", "3.0"].map((version) => option(version, version));
  return section(
    word("options"),
    row("bcf", h("select", { value: settings.bcf, onchange: (event) => setOptions({ bcf: event.target.value }) }, versions)),
    FIXED.flags.map(tick),
    h("div.field", {}, h("span.caption", {}, word("previous")), optionFile("previous", ".bcf,.bcfzip")),
    help("command"),
    live(() => h("code.command", {}, project.state.command)),
  );
}

function resultsTab() {
  const { outcome } = project;
  return [staleNote(), outcome ? [counts(outcome), downloads(outcome), changesSince(outcome)] : help("not_checked_yet"), options()];
}

function reportTab() {
  if (!project.outcome) return help("not_checked_yet");
  return [staleNote(), h("iframe", { src: address("report"), title: word("report") })];
}
