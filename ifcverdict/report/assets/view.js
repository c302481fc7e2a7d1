// The 3D view. It draws only when something changes.

const STATUS_COLOURS = ["#d9483d", "#eeaa35", "#8fa8cc", "#5fae7b", "#cfd2d6"];
const UTILISATION_BANDS = [[0.5, "#5b9bd0"], [0.7, "#63b7a4"], [0.9, "#b9cf68"], [1, "#f2b93f"], [Infinity, "#d9483d"]];
const MATCH_COLOURS = ["#5fae7b", "#eeaa35", "#d9483d"];
const NO_COLOUR = "#e2e3e5";
const LAYER_COLOURS = ["#b3261e", "#6a3fb5", "#00777a", "#a8550a"];
const CLICK_SLACK = 4; // pixels that the pointer may move in a click
const EDGES_FULL_AT = 10; // pixels across the usual member; below that its edges fade, or they would hide its colour
const median = (values) => values.sort((a, b) => a - b)[(values.length - 1) >> 1];

class View {
  /** Throws if WebGL is missing. `picked` is told the subjects of a clicked member. */
  constructor(model, picked) {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    if (!context) throw new Error("no WebGL");
    Object.assign(this, { model, picked, listed: null, chosen: [], tags: [] });
    model.members.forEach((member, i) => (member.subjects = SUBJECTS_OF.get(i) ?? []));
    this.outlined = sum(model.shapes, (shape) => shape.faces.length / 3) <= MOST_OUTLINED;
    const thickness = (member) => Math.min(...boxOf(member).getSize(new THREE.Vector3()).toArray());
    this.thickness = median(model.members.map(thickness));
    this.renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
    this.camera = new THREE.PerspectiveCamera(20);
    this.camera.up.set(0, 0, 1);
    this.camera.position.set(0.85, -1.5, 0.9);
    this.content = new THREE.Group();
    const lamp = new THREE.DirectionalLight("#fff", 1.5);
    lamp.position.set(0.5, 0.7, 0.3);
    lamp.target.position.set(0, 0, -0.6);
    const sky = new THREE.HemisphereLight("#fff", "#9aa0a6", 2.0);
    sky.position.set(0, 0, 1);
    this.scene = new THREE.Scene().add(this.content, sky, this.camera.add(lamp, lamp.target));
    byId("stage").prepend(canvas);
    this.controls = new THREE.OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.drawSoon());
    this.addLayers();
    this.listen(canvas);
    this.resize();
    this.fit(this.mainMembers());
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

  listen(canvas) {
    let pressed = null;
    canvas.addEventListener("pointerdown", (event) => (pressed = event));
    canvas.addEventListener("click", (event) => {
      if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) <= CLICK_SLACK) this.pick(event);
    });
    canvas.addEventListener("webglcontextrestored", () => this.drawSoon());
    byId("view-tools").onchange = () => this.rebuild();
    byId("fit").onclick = () => this.fit(this.listed?.length ? this.membersOf(this.listed) : this.model.members);
    byId("zoom").onclick = () => this.fit(this.membersOf(this.chosen));
    new ResizeObserver(() => this.resize()).observe(byId("stage"));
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

  /** All but strays that lie so far off that the rest would shrink to a dot. */
  mainMembers() {
    const reach = (member) => boxOf(member).min.length() + boxOf(member).max.length();
    const usual = median(this.model.members.map(reach));
    return this.model.members.filter((member) => reach(member) <= 100 * usual);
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
    this.content.traverse((object) => [object.geometry, object.material].forEach((part) => part?.dispose()));
    this.content.clear();
    this.inks = [];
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
      this.addBodies(front, layers.length || meshed ? 0.14 : bars.length ? 0.38 : 1, chosen.length ? 1 : meshed ? 0.2 : 0.55, chosen.length > 0);
      this.addBodies(this.model.members.filter((member) => !inFront.has(member)), 0.1, 0.13, false);
    }
    if (bars.length) this.content.add(barsObject(bars, "#4a3b32"));
    this.addOverlays(layers, chosen.length ? this.withParts(this.chosen, inFront) : this.listed);
    this.pickable = listed;
    byId("zoom").hidden = !chosen.length;
    byId("stage").dataset.chosen = chosen.length;
    this.writeLegend();
    this.drawSoon();
  }

  addBodies(members, opacity, edgeOpacity, marked) {
    if (!members.length) return;
    const colours = {};
    const colourOf = (member) => {
      const own = marked ? member.subjects.filter((subject) => subject.group === this.chosen[0].group) : member.subjects;
      const name = { match: MATCH_COLOURS[member.match], mesh: NO_COLOUR }[byId("colouring").value] ?? this.colourOf(own);
      return (colours[name] ??= new THREE.Color(name));
    };
    const paint = new THREE.MeshLambertMaterial({
      vertexColors: true, flatShading: true, opacity, transparent: opacity < 1, depthWrite: opacity === 1,
      polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
    });
    this.content.add(new THREE.Mesh(bodiesGeometry(members, colourOf), paint));
    if (!this.outlined && !marked) return;
    const ink = new THREE.LineBasicMaterial({ color: "#20262d", transparent: true, opacity: edgeOpacity });
    if (!marked) this.inks.push([ink, edgeOpacity]);
    this.content.add(new THREE.LineSegments(edgesGeometry(members), ink));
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

  /** Frames the members from the present direction. */
  fit(members) {
    const box = members.reduce((all, member) => all.union(boxOf(member)), new THREE.Box3());
    if (box.isEmpty()) return;
    const centre = box.getCenter(new THREE.Vector3());
    const back = this.camera.position.clone().sub(this.controls.target).normalize();
    const right = this.camera.up.clone().cross(back).normalize();
    const up = back.clone().cross(right);
    const slope = Math.tan((this.camera.fov * Math.PI) / 360);
    const corner = new THREE.Vector3();
    let distance = 0.1;
    for (const { min, max } of members.map(boxOf)) {
      for (let i = 0; i < 8; i++) {
        corner.set((i & 1 ? min : max).x, (i & 2 ? min : max).y, (i & 4 ? min : max).z).sub(centre);
        const across = Math.max(Math.abs(corner.dot(right)) / (0.92 * this.camera.aspect), Math.abs(corner.dot(up)) / 0.86);
        distance = Math.max(distance, corner.dot(back) + across / slope);
      }
    }
    this.controls.target.copy(centre);
    this.camera.position.copy(centre).addScaledVector(back, distance);
    this.controls.update();
    this.drawSoon();
  }

  pick(event) {
    const frame = byId("stage").getBoundingClientRect();
    const at = new THREE.Vector2((2 * (event.x - frame.left)) / frame.width - 1, 1 - (2 * (event.y - frame.top)) / frame.height);
    const caster = new THREE.Raycaster();
    caster.setFromCamera(at, this.camera);
    const near = this.pickable.filter((member) => caster.ray.intersectsBox(boxOf(member)));
    const bodies = new THREE.Mesh(bodiesGeometry(near, () => new THREE.Color()), new THREE.MeshBasicMaterial({ side: THREE.DoubleSide }));
    const [hit] = near.length ? caster.intersectObject(bodies) : [];
    this.picked(hit ? memberOfFace(near, hit.faceIndex).subjects : []);
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = byId("stage");
    if (!width || !height) return;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.camera.aspect = width / height;
    this.drawSoon();
  }

  drawSoon() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      const distance = this.camera.position.distanceTo(this.controls.target);
      Object.assign(this.camera, { near: distance / 100, far: 100 * distance + 1000 }).updateProjectionMatrix();
      const across = (this.thickness * byId("stage").clientHeight) / (2 * distance * Math.tan((this.camera.fov * Math.PI) / 360));
      for (const [ink, full] of this.inks) ink.opacity = full * Math.min(1, across / EDGES_FULL_AT);
      this.renderer.render(this.scene, this.camera);
      this.placeTags();
      byId("view").dataset.drawn = "";
    });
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

