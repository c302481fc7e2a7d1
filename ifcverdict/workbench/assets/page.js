// Joins the parts: the tabs, dropped files, and what is saved when the page is left.

const TABS = { model: modelTab, materials: materialsTab, members: membersTab, structures: structuresTab, forces: forcesTab, results: resultsTab, report: reportTab };

function openTab(tab) {
  if (view.placing) finishPlacing(null);
  Object.assign(view, { tab, lit: null });
  history.replaceState(null, "", `#${tab}`);
  document.body.dataset.tab = tab;
  for (const each of byId("tabs").children) each.ariaCurrent = each.name === tab;
  drawPanel();
  byId("panel").scrollTop = 0;
  drawPickTools();
}

/** Builds the open tab anew. What changes without that is in its `live` parts. */
function drawPanel() {
  const panel = byId("panel");
  const { scrollTop } = panel;
  const { unreadable } = project.state.job;
  panel.replaceChildren();
  filled(panel, [unreadable ? h("p.note.fail", {}, say(unreadable), h("small", {}, word("mend_job", project.state))) : TABS[view.tab]()]);
  renew();
  panel.scrollTop = scrollTop;
  if (byId("pick-tools").contents !== project.contents) drawPickTools();
}

function drawPickTools() {
  const tools = Object.assign(byId("pick-tools"), { contents: project.contents });
  tools.replaceChildren(...(project.contents && PICKING_TABS.includes(view.tab) ? pickTools() : []));
}

function renew() {
  const { settings, job } = project.state;
  for (const element of document.querySelectorAll(".live")) element.renew();
  showErrors();
  byId("check").disabled = project.checking || !settings.models.length || Boolean(job.unreadable);
  byId("drop").hidden = settings.models.length > 0;
  document.title = [...settings.models.slice(0, 1).map(baseName), "ifcverdict"].join(" — ");
  paint();
}

function dropped(files) {
  const isModel = (file) => /\.(ifc|ifczip)$/i.test(file.name);
  const others = files.filter((file) => !isModel(file));
  if (files.some(isModel)) addModels(files.filter(isModel));
  if (view.tab === "forces" && others.length === 1) return addFile("forces", others[0]);
  for (const file of others) notice(word("drop_where", file));
}

/** The job or a model may have been changed in another program. */
async function catchUp() {
  await save();
  const known = project.state;
  const state = await ask("state");
  if (known !== project.state) return;
  take(state);
  if (state.job.revision !== known.job.revision) drawPanel();
}

function listen() {
  byId("check").onclick = check;
  byId("cancel").onclick = cancel;
  byId("language").onchange = async (event) => {
    await save();
    await setOptions({ lang: event.target.value });
    location.reload();
  };
  byId("view-tools").onchange = paint;
  byId("show-all").onclick = () => light(null);
  byId("fit").onclick = () => view.stage.fit(view.lit?.size ? membersNamed(view.lit) : view.stage.mainMembers());
  byId("drop").append(fileButton(word("add_models"), { ...MODEL_FILES, role: "first" }, addModels));
  addEventListener("keydown", (event) => event.key === "Escape" && view.placing && finishPlacing(null));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    dropped([...event.dataTransfer.files]);
  });
  addEventListener("focus", () => catchUp().catch(report));
  addEventListener("beforeunload", () => void save());
  document.addEventListener("visibilitychange", () => save());
}

async function start() {
  const tabButton = (tab) => h("button", { name: tab, onclick: () => save().then(() => openTab(tab)) }, word(tab));
  byId("tabs").append(...Object.keys(TABS).map(tabButton));
  const [state, outcome, { checking }] = await Promise.all([ask("state"), ask("outcome"), ask("progress")]);
  project.outcome = outcome;
  opened.add("changes newly_failing");
  take(state);
  listen();
  openTab(Object.hasOwn(TABS, location.hash.slice(1)) ? location.hash.slice(1) : "model");
  if (checking) awaitCheck();
}

start().catch(report);
