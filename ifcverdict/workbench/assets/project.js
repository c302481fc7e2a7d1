// The project as the server last told it, and the requests that change it.

const TOKEN = new URLSearchParams(location.search).get("token");
const TYPING_PAUSE_MS = 400;
const PROGRESS_EVERY_MS = 250;
const MOST_BYTES_ON_CLOSING = 20000; // a browser sends only small requests from a page that is closing

/** `contents` is what was read, `overview` what the job makes of it, `match` what the forces reach. */
const project = { state: null, contents: null, overview: null, match: null, outcome: null, unread: null, checking: false };

const address = (path, query = {}) => `${path}?${new URLSearchParams({ ...query, token: TOKEN })}`;
const pause = (ms) => new Promise((done) => setTimeout(done, ms));
const isStale = () => Boolean(project.outcome) && project.outcome.inputs !== project.state.inputs;

/** A GET, or a POST of `document`. Throws an error with the server's one line. */
async function ask(path, document, options = {}) {
  const body = JSON.stringify(document);
  const post = body ? { method: "POST", body, keepalive: path === "job" && body.length < MOST_BYTES_ON_CLOSING } : {};
  const headers = { "X-Token": TOKEN, "Content-Type": "application/json" };
  const response = await fetch(`api/${path}`, { headers, ...post, ...options }).catch(() => null);
  const type = response?.headers.get("Content-Type") ?? "";
  if (response?.ok) return type.includes("json") ? response.json() : response.arrayBuffer();
  const refusal = type.includes("json") ? await response.json() : {};
  throw Object.assign(new Error(say(refusal.error) || word("no_server")), { code: refusal.code });
}

const isCancelled = (error) => error.code === "workbench_cancelled";
const report = (error) => isCancelled(error) || notice(error.message);

// Progress

let waits = 0;
let uploading = null;

/** Shows the worker's progress for as long as `work` takes. */
async function withProgress(work) {
  waits += 1;
  document.body.dataset.busy = "";
  if (waits === 1) followProgress();
  try {
    return await work();
  } finally {
    waits -= 1;
    byId("progress").hidden ||= !waits;
    if (!waits) delete document.body.dataset.busy;
  }
}

async function followProgress() {
  if (followProgress.running) return;
  followProgress.running = true;
  while ((await pause(PROGRESS_EVERY_MS), waits)) {
    const { work } = await ask("progress").catch(() => ({}));
    const [, task, done, total] = (!uploading && work) || [];
    byId("doing").textContent = uploading ? word("uploading", uploading) : say(task) || word("working");
    if (total > 1) byId("done").value = done / total;
    else byId("done").removeAttribute("value");
    byId("progress").hidden = !waits;
  }
  followProgress.running = false;
}

function cancel() {
  uploading?.stop.abort();
  ask("cancel", {}).catch(report);
}

// The job

const valueAt = (path) =>
  path.reduce((node, step) => (node instanceof Object && Object.hasOwn(node, step) ? node[step] : undefined), project.state.job.data);
const listAt = (path) => (Array.isArray(valueAt(path)) ? valueAt(path) : []);

const typed = new Map();
let typingTimer = 0;
let saving = Promise.resolve();

/** Remembers a value that is being typed, and saves it at the first pause. */
function typeIn(path, value) {
  typed.set(JSON.stringify(path), { path, value });
  byId("saved").textContent = word("saving");
  clearTimeout(typingTimer);
  typingTimer = setTimeout(save, TYPING_PAUSE_MS);
}

/** Writes what was typed, and then these edits, to job.toml. Saves take turns. */
function save(...more) {
  const edits = [...typed.values(), ...more];
  typed.clear();
  if (!edits.length) return saving;
  return (saving = saving.then(async () => {
    try {
      take(await ask("job", { revision: project.state.job.revision, edits }));
      byId("saved").textContent = word(typed.size ? "saving" : "saved");
    } catch (error) {
      byId("saved").textContent = word("not_saved");
      report(error);
      if (error.code) await ask("state").then(take).then(drawPanel, report);
    }
  }));
}

/** An edit that adds or removes fields. The old form takes no input meanwhile, as its places may have moved. */
async function reshape(...edits) {
  byId("panel").inert = true;
  await save(...edits);
  byId("panel").inert = false;
  drawPanel();
}

async function setOptions(options) {
  await ask("options", options).then(take, report);
}

// Keeping up with the server

function take(state) {
  const changed = state.inputs !== project.state?.inputs;
  project.state = state;
  if (changed) survey();
  renew();
}

/** Asks anew what is missing and what the forces reach. Calls that come meanwhile make one more round. */
async function survey() {
  survey.again = true;
  if (survey.running) return;
  survey.running = true;
  await withProgress(async () => {
    while (survey.again) {
      survey.again = false;
      try {
        await surveyOnce();
      } catch (error) {
        project.unread = error.message;
        if (!isCancelled(error)) await showModel(null);
        if (view.tab !== "model") report(error);
      }
      renew();
    }
  });
  survey.running = false;
}

async function surveyOnce() {
  const { settings, job } = project.state;
  project.unread = null;
  if (!settings.models.length) return showModel(null);
  if (job.unreadable) return;
  const overview = await ask("overview");
  const isNew = String(overview.models) !== String(project.contents?.models);
  if (isNew) await showModel(await ask("contents"), overview);
  project.overview = overview;
  renew();
  while (project.checking) await pause(PROGRESS_EVERY_MS); // matching can be long, and the check does its own
  if (survey.again) return;
  const sources = JSON.stringify([overview.models, settings.forces, job.data.analysis]);
  project.match = await ask("match").catch((error) => ({ error: error.message }));
  if (project.match.runs?.length && sources !== project.meshOf) await loadMesh();
  project.meshOf = sources;
}

async function showModel(contents, overview = null) {
  if (!contents && !project.contents) return;
  const shapes = contents?.members.length ? await ask("shapes") : null;
  Object.assign(project, { contents, overview, match: null });
  startView(shapes);
  drawPanel();
}

async function loadMesh() {
  if (view.stage) view.stage.model.elements = readModel(await ask("shapes")).elements;
  view.painted = null;
}

// Files

/** The file's name in the project, or null if it was refused. */
async function upload(role, file) {
  const limit = FIXED.limits_mb[role];
  if (file.size > limit * 2 ** 20) return notice(word("too_large", { name: file.name, limit })) ?? null;
  const stop = new AbortController();
  uploading = { name: file.name, stop };
  const path = `files/${role}?${new URLSearchParams({ name: file.name })}`;
  const stored = await withProgress(() => ask(path, undefined, { method: "PUT", body: file, signal: stop.signal })).catch(
    (error) => void (stop.signal.aborted || report(error)),
  );
  uploading = null;
  return stored ?? null;
}

async function uploadAll(role, files) {
  const stored = [];
  for (const file of files) stored.push(await upload(role, file));
  return stored.filter(Boolean);
}

function addModels(files, replacing = []) {
  byId("notices").replaceChildren();
  return withProgress(async () => {
    const added = await uploadAll("model", files);
    for (const remark of await ask("models", { added, replacing })) notice(say(remark));
    take(await ask("state"));
  }).catch(report);
}

/** For the table of forces and the earlier issues, which the server starts to use by itself. */
function addFile(role, file) {
  byId("notices").replaceChildren();
  return withProgress(async () => (await upload(role, file)) && take(await ask("state"))).catch(report);
}

// The check

async function check() {
  await save();
  byId("notices").replaceChildren();
  const [error] = project.state.job.errors;
  if (!error) return awaitCheck(() => ask("check", {}));
  notice(word("has_errors"));
  openAt(error.path);
}

/** Also waits for a check that was started before this page was opened. */
async function awaitCheck(start = async () => {}) {
  project.checking = true;
  renew();
  await withProgress(async () => {
    await start();
    while ((await ask("progress")).checking) await pause(PROGRESS_EVERY_MS);
    project.outcome = await ask("outcome");
    take(await ask("state"));
    if (document.activeElement.matches("#panel input")) return; // the user has gone on working
    openTab(view.tab === "report" ? "report" : "results");
  }).catch(report);
  project.checking = false;
  renew();
}
