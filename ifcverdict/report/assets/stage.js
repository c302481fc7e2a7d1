// The 3D view of the report and of the workbench: camera, light, bodies and clicks. It draws only when something changes.

const STATUS_COLOURS = ["#d9483d", "#eeaa35", "#8fa8cc", "#5fae7b", "#cfd2d6"];
const MATCH_COLOURS = ["#5fae7b", "#eeaa35", "#d9483d"];
const NO_COLOUR = "#e2e3e5";
const CLICK_SLACK = 4; // pixels that the pointer may move in a click
const EDGES_FULL_AT = 10; // pixels across the usual member; below that its edges fade, or they would hide its colour
const median = (values) => values.sort((a, b) => a - b)[(values.length - 1) >> 1];

/** Fills the element #stage. A subclass gives `clicked(event)`, and `placeTags()` for the labels over each frame. */
class Stage {
  /** Throws if WebGL is missing. */
  constructor() {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    if (!context) throw new Error("no WebGL");
    this.inks = [];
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
    let pressed = null;
    canvas.addEventListener("pointerdown", (event) => (pressed = event));
    canvas.addEventListener("click", (event) => {
      if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) <= CLICK_SLACK) this.clicked(event);
    });
    canvas.addEventListener("webglcontextrestored", () => this.drawSoon());
    new ResizeObserver(() => this.resize()).observe(byId("stage"));
  }

  /** Takes what `readModel` gave, and frames it. */
  load(model) {
    this.model = model;
    this.outlined = sum(model.shapes, (shape) => shape.faces.length / 3) <= MOST_OUTLINED;
    const thickness = (member) => Math.min(...boxOf(member).getSize(new THREE.Vector3()).toArray());
    this.thickness = median(model.members.map(thickness));
    this.resize();
    this.fit(this.mainMembers());
  }

  /** All but strays that lie so far off that the rest would shrink to a dot. */
  mainMembers() {
    const reach = (member) => boxOf(member).min.length() + boxOf(member).max.length();
    const usual = median(this.model.members.map(reach));
    return this.model.members.filter((member) => reach(member) <= 100 * usual);
  }

  clear() {
    this.content.traverse((object) => [object.geometry, object.material].forEach((part) => part?.dispose()));
    this.content.clear();
    this.inks = [];
  }

  /** `nameOf` gives a member's colour. The edges of `marked` members are always drawn, and never fade. */
  addBodies(members, nameOf, opacity, edgeOpacity, marked) {
    if (!members.length) return;
    const colours = {};
    const colourOf = (member) => {
      const name = nameOf(member);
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

  casterAt(event) {
    const frame = byId("stage").getBoundingClientRect();
    const at = new THREE.Vector2((2 * (event.x - frame.left)) / frame.width - 1, 1 - (2 * (event.y - frame.top)) / frame.height);
    const caster = new THREE.Raycaster();
    caster.setFromCamera(at, this.camera);
    return caster;
  }

  /** The nearest of these members under the pointer, if there is one. */
  memberAt(event, members) {
    const caster = this.casterAt(event);
    const near = members.filter((member) => caster.ray.intersectsBox(boxOf(member)));
    const bodies = new THREE.Mesh(bodiesGeometry(near, () => new THREE.Color()), new THREE.MeshBasicMaterial({ side: THREE.DoubleSide }));
    const [hit] = near.length ? caster.intersectObject(bodies) : [];
    return hit && memberOfFace(near, hit.faceIndex);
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
}
