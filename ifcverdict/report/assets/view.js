// The report's 3D view: the stage in the colours of the results, with their overlays.

const UTILISATION_BANDS = [[0.5, "#5b9bd0"], [0.7, "#63b7a4"], [0.9, "#b9cf68"], [1, "#f2b93f"], [Infinity, "#d9483d"]];
const LAYER_COLOURS = ["#b3261e", "#6a3fb5", "#00777a", "#a8550a"];

class View extends Stage {
  /** Throws if WebGL is missing. `picked` is told the subjects of a clicked member. */
  constructor(model, picked) {
    super();
    Object.assign(this, { picked, listed: null, chosen: [], tags: [] });
    model.members.forEach((member, i) => (member.subjects = SUBJECTS_OF.get(i) ?? []));
    this.addLayers();
    this.listen();
    this.load(model);
    this.rebuild();
  }

  addLayers() {
    this.layers = DATA.layers.map(({ name, items }, i) => {
      byId("layers").insertAdjacentHTML("beforeend", `<label><input type="checkbox">${name}</label>`);
      const read = ([group, place, points, filled, shade, label]) =>
        ({ subject: GROUPS[group].subjects[place], points, filled, shade, label });
      return { box: byId("layers").lastChild.firstChild, items: items.map(read), colour: LAYER_COLOURS[i % LAYER_COLOURS.length] };
    });
  }

  listen() {
    byId("view-tools").onchange = () => this.rebuild();
    byId("fit").onclick = () => this.fit(this.listed?.length ? this.membersOf(this.listed) : this.model.members);
    byId("zoom").onclick = () => this.fit(this.membersOf(this.chosen));
  }

  /** Shows the `listed` subjects (null for all), or marks the `chosen` ones. */
  set(state) {
    Object.assign(this, state);
    this.rebuild();
  }

  membersOf(subjects) {
    return [...new Set(subjects.flatMap((subject) => subject.members))].map((i) => this.model.members[i]);
  }

  /** The subjects, and those that lie wholly within their members, as a panel lies within its structure. */
  withParts(subjects, members) {
    const near = new Set([...members].flatMap((member) => member.subjects));
    return [...subjects, ...[...near].filter((other) => other.members.every((i) => members.has(this.model.members[i])))];
  }

  colourOf(subjects) {
    if (!subjects.length) return NO_COLOUR;
    if (byId("colouring").value === "status") return STATUS_COLOURS[subjects[0].group.status];
    // A low utilisation says nothing of a member that breaks a yes-or-no rule, or that was not fully checked.
    const { status } = subjects[0].group;
    const most = status === FAIL ? Infinity : Math.max(...subjects.map((subject) => sortedUtilisation(subject.group)));
    if (most < 0 || (most <= 1 && STATUSES[status].key !== "pass")) return NO_COLOUR;
    return UTILISATION_BANDS.find(([top]) => most <= top)[1];
  }

  rebuild() {
    this.clear();
    const chosen = this.membersOf(this.chosen);
    const listed = this.listed ? this.membersOf(this.listed) : this.model.members;
    const front = chosen.length ? chosen : listed;
    const inFront = new Set(front);
    const layers = this.layers.filter((layer) => layer.box.checked);
    const allBars = byId("layer-bars").checked;
    const inside = allBars || (chosen.length && !layers.length) ? new Set(front.flatMap((member) => [...member.bars])) : [];
    const bars = allBars && front === this.model.members ? this.model.bars : [...inside].map((i) => this.model.bars[i]);
    const meshed = byId("colouring").value === "mesh";
    if (meshed) this.content.add(elementsObject(this.model.elements, MATCH_COLOURS));
    if (byId("layer-members").checked) {
      this.addSubjects(front, layers.length || meshed ? 0.14 : bars.length ? 0.38 : 1, chosen.length ? 1 : meshed ? 0.2 : 0.55, chosen.length > 0);
      this.addSubjects(this.model.members.filter((member) => !inFront.has(member)), 0.1, 0.13, false);
    }
    if (bars.length) this.content.add(barsObject(bars, "#4a3b32"));
    this.addOverlays(layers, chosen.length ? this.withParts(this.chosen, inFront) : this.listed);
    this.pickable = listed;
    byId("zoom").hidden = !chosen.length;
    byId("stage").dataset.chosen = chosen.length;
    this.writeLegend();
    this.drawSoon();
  }

  addSubjects(members, opacity, edgeOpacity, marked) {
    const colourOf = (member) => {
      const own = marked ? member.subjects.filter((subject) => subject.group === this.chosen[0].group) : member.subjects;
      return { match: MATCH_COLOURS[member.match], mesh: NO_COLOUR }[byId("colouring").value] ?? this.colourOf(own);
    };
    this.addBodies(members, colourOf, opacity, edgeOpacity, marked);
  }

  addOverlays(layers, subjects) {
    const wanted = subjects && new Set(subjects);
    byId("tags").replaceChildren();
    this.tags = [];
    this.screens = [];
    for (const layer of layers) {
      const items = layer.items.filter((item) => !wanted || wanted.has(item.subject));
      const overlay = overlayObject(items, layer.colour);
      this.content.add(overlay);
      this.screens.push(overlay.children[0]);
      for (const { points, label } of items.filter((item) => item.label)) {
        const at = new THREE.Vector3();
        for (let i = 0; i < points.length; i += 3) at.add(new THREE.Vector3().fromArray(points, i));
        byId("tags").insertAdjacentHTML("beforeend", `<span>${label}</span>`);
        this.tags.push({ element: byId("tags").lastChild, at: at.divideScalar((1000 * points.length) / 3) });
      }
    }
  }

  writeLegend() {
    const local = (value) => value.toLocaleString(document.documentElement.lang);
    const used = new Set(this.model.members.map((member) => member.subjects[0]?.group.status));
    let keys =
      byId("colouring").value === "status"
        ? STATUSES.map(({ name }, i) => [STATUS_COLOURS[i], name]).filter((_, i) => used.has(i))
        : [...UTILISATION_BANDS.map(([top, colour]) => [colour, top > 1 ? `&gt; 1, ${STATUSES[FAIL].name}` : `≤ ${local(top)}`]), [NO_COLOUR, WORDS.no_number]];
    if (["match", "mesh"].includes(byId("colouring").value)) {
      keys = [WORDS.matched, WORDS.partly_covered, WORDS.not_matched].map((name, i) => [MATCH_COLOURS[i], name]);
    }
    if (used.has(undefined) && byId("colouring").value === "status") keys.push([NO_COLOUR, WORDS.no_verdict]);
    byId("legend").innerHTML = each(keys, ([colour, name]) => `<span><i style="background: ${colour}"></i>${name}</span>`);
  }

  clicked(event) {
    this.picked(this.memberAt(event, this.pickable)?.subjects ?? []);
  }

  isScreened(point) {
    const way = point.clone().sub(this.camera.position);
    const reach = way.length() - 0.02;
    return new THREE.Raycaster(this.camera.position, way.normalize(), 0, reach).intersectObjects(this.screens).length > 0;
  }

  /** The nearest labels are placed first, and one that would cover another, or lies behind an overlay, is hidden. */
  placeTags() {
    const { clientWidth: width, clientHeight: height } = byId("stage");
    const taken = [];
    for (const tag of this.tags) {
      tag.size ??= [tag.element.offsetWidth, tag.element.offsetHeight];
      tag.seen = tag.at.clone().project(this.camera);
    }
    for (const { element, size, seen, at } of [...this.tags].sort((a, b) => a.seen.z - b.seen.z)) {
      const [x, y] = [((seen.x + 1) / 2) * width, ((1 - seen.y) / 2) * height];
      const covers = ([u, v, wide]) => Math.abs(u - x) < (wide + size[0]) / 2 + 2 && Math.abs(v - y) < size[1] + 1;
      element.hidden = Math.abs(seen.z) > 1 || taken.some(covers) || this.isScreened(at);
      if (!element.hidden) taken.push([x, y, size[0]]);
      Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
    }
  }
}

