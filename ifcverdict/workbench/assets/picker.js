// The 3D view: the report's stage, on which members are picked and points are placed.

const [GREEN, AMBER, BLUE, VIOLET] = [MATCH_COLOURS[0], MATCH_COLOURS[1], "#2f7de1", "#a891d6"];
const PICKING_TABS = ["members", "structures"];

/** Sets hold GlobalIds. While some are `lit`, the rest are faint and cannot be picked. */
const view = { tab: "model", stage: null, picked: new Set(), lit: null, litBars: false, placing: null, painted: null };

class Picker extends Stage {
  clicked(event) {
    if (view.placing) return finishPlacing(this.pointAt(event, view.placing.level));
    if (!PICKING_TABS.includes(view.tab)) return;
    const member = this.memberAt(event, this.model.members.filter(({ guid }) => !view.lit || view.lit.has(guid)));
    if (member && !view.picked.delete(member.guid)) view.picked.add(member.guid);
    renew();
  }

  /** Where the pointer meets a level plane, in world coordinates; null if it looks away from it. */
  pointAt(event, level) {
    const { origin } = project.contents;
    const { ray } = this.casterAt(event);
    const reach = (level - origin[2] - ray.origin.z) / ray.direction.z;
    if (!(reach > 0 && reach < Infinity)) return null;
    return ray.at(reach, new THREE.Vector3()).toArray().map((value, axis) => Number((value + origin[axis]).toFixed(2)));
  }

  lookFrom(direction, members) {
    this.camera.position.copy(this.controls.target).add(direction);
    this.fit(members.length ? members : this.mainMembers());
  }

  /** Each point gets a label, and a line down to the foot of the model that shows where it stands. */
  addPoints(points) {
    const { origin, members } = project.contents;
    const foot = members.reduce((lowest, member) => Math.min(lowest, member.low[2]), Infinity) - origin[2];
    this.tags = points.map(({ label, at }) => {
      const [x, y, z = foot] = at.map((value, axis) => value - origin[axis]);
      const ink = new THREE.LineBasicMaterial({ color: STATUS_COLOURS[0], depthTest: false, transparent: true });
      this.content.add(new THREE.LineSegments(geometryOf(new Float32Array([x, y, z, x, y, foot])), ink));
      return { element: h("span", {}, label), at: new THREE.Vector3(x, y, z) };
    });
    byId("tags").replaceChildren(...this.tags.map((tag) => tag.element));
  }

  placeTags() {
    for (const { element, at } of this.tags ?? []) {
      const { x, y, z } = at.clone().project(this.camera);
      element.hidden = Math.abs(z) > 1;
      Object.assign(element.style, { left: `${50 * (x + 1)}%`, top: `${50 * (1 - y)}%` });
    }
  }
}

/** Shows another model, or none. */
function startView(shapes) {
  Object.assign(view, { picked: new Set(), lit: null, placing: null, painted: null });
  view.stage?.clear();
  byId("stage").hidden = !shapes;
  if (!shapes) return;
  const model = readModel(shapes);
  model.members.forEach((member, i) => (member.guid = project.contents.members[i].guid));
  try {
    view.stage ??= new Picker();
  } catch {
    byId("no-view").hidden = false;
  }
  view.stage?.load(model);
}

const membersNamed = (guids) => view.stage.model.members.filter((member) => guids.has(member.guid));

function light(guids, withBars = false) {
  Object.assign(view, { lit: guids && new Set(guids), litBars: withBars });
  renew();
}

function pick(guids) {
  view.picked = new Set(guids);
  drawPickTools();
  light(null);
}

// Colours

/** The members that the entries of these tables select. */
function selectedBy(tables) {
  const queries = tables.flatMap((table) => [...held(table, "selector")]).map(({ value }) => value);
  return queries.flatMap((query) => project.overview?.selections[query]?.members ?? []);
}

/** Rows of [colour, label, GlobalIds] for the open tab. A later row outranks an earlier one. */
function colouring() {
  const { overview, match, outcome } = project;
  if (PICKING_TABS.includes(view.tab)) {
    const label = word(view.tab === "members" ? "has_values" : "in_structure");
    return [[VIOLET, label, selectedBy(tablesOf(view.tab))], [BLUE, word("is_picked"), [...view.picked]]];
  }
  if (view.tab === "forces") {
    if (!match || match.error) return [];
    const sets = [[MATCH_COLOURS[2], "unloaded", overview.concrete], [GREEN, "loaded", match.loaded], [AMBER, "partly", match.partly]];
    return sets.map(([colour, key, guids]) => [colour, word(key), guids]);
  }
  if (view.tab === "results" && outcome) {
    const ranked = (rank) => Object.keys(outcome.statuses).filter((guid) => outcome.statuses[guid] === rank);
    return isStale() ? [] : FIXED.statuses.map(([, name], rank) => [STATUS_COLOURS[rank], name, ranked(rank)]);
  }
  const rows = (overview?.materials ?? []).filter((row) => !row.of_bars);
  const graded = rows.filter((row) => row.now.some((grade) => grade && grade !== "other"));
  return [[GREEN, word("graded"), graded.flatMap((row) => row.members)], [AMBER, word("ungraded"), rows.flatMap((row) => row.waiting)]];
}

function pointsOfJob() {
  const points = view.tab === "structures" ? tablesOf(view.tab).flatMap((table) => [...held(table, "point")]) : [];
  const whole = points.filter(({ value }) => Array.isArray(value) && value.length > 1 && value.every(Number.isFinite));
  return whole.map(({ path, value }) => ({ label: path.filter(Number.isInteger).map((place) => place + 1).join("."), at: value }));
}

function paint() {
  const { stage, lit } = view;
  const isShown = Boolean(stage && project.contents?.members.length);
  byId("view-tools").hidden = !isShown;
  byId("placing").hidden = !view.placing;
  if (!isShown) return;
  const rows = colouring().filter(([, , guids]) => guids.length);
  const points = pointsOfJob();
  byId("mesh-tool").hidden = !(view.tab === "forces" && project.match?.runs?.length);
  byId("bars-tool").hidden = !project.contents.bars;
  byId("show-all").hidden = !lit;
  const withMesh = byId("show-mesh").checked && !byId("mesh-tool").hidden;
  const withBars = byId("show-bars").checked || Boolean(lit && view.litBars);
  const wanted = JSON.stringify([rows, points, withMesh, withBars, lit && [...lit]]);
  if (wanted === view.painted) return;
  view.painted = wanted;

  const colours = new Map(rows.flatMap(([colour, , guids]) => guids.map((guid) => [guid, colour])));
  const colourOf = (member) => colours.get(member.guid) ?? NO_COLOUR;
  const front = lit ? membersNamed(lit) : stage.model.members;
  stage.clear();
  stage.addBodies(front, colourOf, withMesh ? 0.14 : withBars || points.length ? 0.4 : 1, 0.55, false);
  if (lit) stage.addBodies(stage.model.members.filter(({ guid }) => !lit.has(guid)), () => NO_COLOUR, 0.1, 0.13, false);
  if (withBars) {
    const bars = lit ? [...new Set(front.flatMap((member) => [...member.bars]))].map((i) => stage.model.bars[i]) : stage.model.bars;
    stage.content.add(barsObject(bars, "#4a3b32"));
  }
  if (withMesh) stage.content.add(elementsObject(stage.model.elements, MATCH_COLOURS));
  stage.addPoints(points);
  stage.drawSoon();
  const used = new Set(colours.values());
  const keys = rows.filter(([colour]) => used.has(colour));
  byId("legend").replaceChildren(...keys.map(([colour, label]) => h("span", {}, h("i", { style: `background: ${colour}` }), label)));
}

// Picking by storey, kind, type and name

function pickTools() {
  const { members, kinds } = project.contents;
  const list = (key, label) => {
    const lowest = new Map();
    for (const member of members) lowest.set(member[key], Math.min(member.low[2], lowest.get(member[key]) ?? Infinity));
    const values = [...lowest.keys()].filter(Boolean).sort(key === "storey" ? (a, b) => lowest.get(a) - lowest.get(b) : undefined);
    const options = values.map((value) => option(value, key === "kind" ? say(kinds[value]) : value));
    return h("select", { name: key, onchange: apply, hidden: !values.length, "aria-label": label }, option("", label), options);
  };
  const lists = [list("storey", word("any_storey")), list("kind", word("any_kind")), list("type", word("any_type"))];
  const search = h("input", { type: "search", placeholder: word("any_name"), oninput: apply, "aria-label": word("any_name") });
  function apply() {
    const chosen = lists.filter((each) => each.value);
    const text = search.value.trim().toLowerCase();
    const fits = (member) => chosen.every((each) => member[each.name] === each.value) && member.name.toLowerCase().includes(text);
    const guids = chosen.length || text ? members.filter(fits).map((member) => member.guid) : null;
    view.picked = new Set(guids);
    light(guids);
  }
  const clear = () => {
    for (const control of [...lists, search]) control.value = "";
    apply();
  };
  const count = () => view.picked.size > 0 && [h("b", {}, word("picked", { count: view.picked.size })), button(word("clear"), clear)];
  return [...lists, search, live(count, "span")];
}

// Placing a point

/** Looks down on the members of the point's entry until a place is clicked. */
function startPlacing(path, parts) {
  const { stage } = view;
  const around = membersNamed(new Set(membersOfEntry(path.slice(0, 2))));
  const level = Number.isFinite(valueAt([...path, 2])) ? valueAt([...path, 2]) : stage.controls.target.z + project.contents.origin[2];
  const back = view.placing?.back ?? stage.camera.position.clone().sub(stage.controls.target);
  view.placing = { path, parts, level, around, back };
  stage.lookFrom(new THREE.Vector3(0, -0.001, 1), around);
  renew();
}

function finishPlacing(point) {
  const { path, parts, level, around, back } = view.placing;
  view.placing = null;
  view.stage.lookFrom(back, around);
  if (point) reshape({ path, value: [point[0], point[1], Number(level.toFixed(3))].slice(0, parts) });
  renew();
}
