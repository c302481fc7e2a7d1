// Turns the stream of page_model.py into geometry, in metres from the middle of the model.

const MOST_TUBES = 40000; // more segments than this are drawn as lines
const ELEMENT_ROD = 0.1; // metres across a bar of the analysis model
const MOST_OUTLINED = 150000; // triangles of distinct shapes

function readModel(buffer) {
  const stream = new Int32Array(buffer);
  let at = 0;
  const list = () => stream.subarray(at + 1, (at += stream[at] + 1));
  const several = (read) => Array.from({ length: stream[at++] }, read);
  const placed = (shapes, rows) =>
    Array.from({ length: rows.length / 4 }, (_, i) => ({ shape: shapes[rows[4 * i]], at: rows.subarray(4 * i + 1, 4 * i + 4) }));
  const shapes = several(() => ({ points: list(), faces: list() }));
  const members = placed(shapes, list());
  const rods = several(list).map((row) => ({ diameter: row[0] / 1000, points: row.subarray(1) }));
  const bars = placed(rods, list());
  for (const member of members) member.bars = list();
  list().forEach((match, i) => (members[i].match = match));
  return { shapes, members, bars, elements: list() };
}

const sum = (items, size) => items.reduce((total, item) => total + size(item), 0);

function geometryOf(positions) {
  return new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(positions, 3));
}

/** The points that `pointsOf` gives for each item's shape, moved to the item's place, in one array. */
function gathered(items, pointsOf) {
  const positions = new Float32Array(sum(items, (item) => pointsOf(item.shape).length));
  let to = 0;
  for (const { shape, at } of items) {
    const points = pointsOf(shape);
    for (let i = 0; i < points.length; i++) positions[to++] = (points[i] + at[i % 3]) / 1000;
  }
  return positions;
}

/** One mesh of these members, each in the colour that `colourOf` gives it. */
function bodiesGeometry(members, colourOf) {
  const geometry = geometryOf(gathered(members, (shape) => shape.points));
  const colours = new Float32Array(geometry.attributes.position.array.length);
  const faces = new Uint32Array(sum(members, (member) => member.shape.faces.length));
  let [vertex, corner] = [0, 0];
  for (const member of members) {
    const colour = colourOf(member);
    for (const index of member.shape.faces) faces[corner++] = index + vertex;
    for (const last = vertex + member.shape.points.length / 3; vertex < last; vertex++) colour.toArray(colours, 3 * vertex);
  }
  return geometry.setAttribute("color", new THREE.BufferAttribute(colours, 3)).setIndex(new THREE.BufferAttribute(faces, 1));
}

/** The member that a triangle of `bodiesGeometry` belongs to. */
function memberOfFace(members, face) {
  let corners = 0;
  return members.find((member) => (corners += member.shape.faces.length) > 3 * face);
}

function edgesGeometry(members) {
  const edgesOf = (shape) => {
    if (!shape.edges) {
      const body = geometryOf(new Float32Array(shape.points)).setIndex(new THREE.BufferAttribute(new Uint32Array(shape.faces), 1));
      shape.edges = new THREE.EdgesGeometry(body, 32).attributes.position.array;
    }
    return shape.edges;
  };
  return geometryOf(gathered(members, edgesOf));
}

function boxOf(member) {
  return (member.box ??= new THREE.Box3().setFromArray(gathered([member], (shape) => shape.points)));
}

/** A line through points as pairs of ends. */
function segmentsOf(points) {
  const ends = new Int32Array(Math.max(0, 2 * points.length - 6));
  for (let i = 0; i + 3 < points.length; i += 3) ends.set(points.subarray(i, i + 6), 2 * i);
  return ends;
}

/** Bars at their true diameter, or as centre lines when they are too many. */
function barsObject(bars, colour) {
  const ends = gathered(bars, (shape) => (shape.segments ??= segmentsOf(shape.points)));
  const lines = new THREE.LineSegments(geometryOf(ends), new THREE.LineBasicMaterial({ color: colour }));
  if (ends.length / 6 > MOST_TUBES || !ends.length) return lines;
  const tube = new THREE.CylinderGeometry(0.5, 0.5, 1, 6, 1, true);
  const tubes = new THREE.InstancedMesh(tube, new THREE.MeshLambertMaterial({ color: colour }), ends.length / 6);
  const [a, b, size, up] = [new THREE.Vector3(), new THREE.Vector3(), new THREE.Vector3(), new THREE.Vector3(0, 1, 0)];
  const [turn, matrix] = [new THREE.Quaternion(), new THREE.Matrix4()];
  let index = 0;
  for (const { shape } of bars) {
    for (const last = index + shape.segments.length / 6; index < last; index++) {
      b.fromArray(ends, 6 * index + 3).sub(a.fromArray(ends, 6 * index));
      size.set(shape.diameter, b.length(), shape.diameter);
      tubes.setMatrixAt(index, matrix.compose(a.addScaledVector(b, 0.5), turn.setFromUnitVectors(up, b.normalize()), size));
    }
  }
  return lines.add(tubes); // the lines keep a distant bar from vanishing
}

/** Finite elements in the colours of their match: plates as tinted faces with edges, and bars as rods. */
function elementsObject(rows, tints) {
  const colours = tints.map((tint) => new THREE.Color(tint).toArray());
  const [faces, faceColours, edges] = [[], [], []];
  const rods = tints.map(() => []);
  for (let i = 0; i < rows.length; i += 13) {
    const [a, b, c, d] = [1, 4, 7, 10].map((k) => rows.subarray(i + k, i + k + 3));
    if (a.every((value, k) => value === d[k])) {
      rods[rows[i]].push({ at: [0, 0, 0], shape: { diameter: ELEMENT_ROD, points: rows.subarray(i + 1, i + 7) } });
      continue;
    }
    for (const corner of [a, b, c, a, c, d]) faces.push(...corner), faceColours.push(...colours[rows[i]]);
    for (const corner of [a, b, b, c, c, d, d, a]) edges.push(...corner);
  }
  const metres = (values) => geometryOf(Float32Array.from(values, (value) => value / 1000));
  const plates = metres(faces).setAttribute("color", new THREE.BufferAttribute(new Float32Array(faceColours), 3));
  const offset = { polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 2 };
  const paint = new THREE.MeshBasicMaterial({ vertexColors: true, side: THREE.DoubleSide, ...offset });
  const ink = new THREE.LineBasicMaterial({ color: "#20262d", transparent: true, opacity: 0.3 });
  const bars = rods.map((own, match) => barsObject(own, tints[match]));
  return new THREE.Group().add(new THREE.Mesh(plates, paint), new THREE.LineSegments(metres(edges), ink), ...bars);
}

/** The polygons and lines of one layer. A polygon is convex, so it is cut as a fan. */
function overlayObject(items, colour) {
  const [corners, colours, ends] = [[], [], []];
  for (const { points, filled, shade } of items) {
    const tint = new THREE.Color(shade || colour).toArray();
    for (let i = 3; filled && i + 3 < points.length; i += 3) {
      corners.push(...points.slice(0, 3), ...points.slice(i, i + 6));
      colours.push(...tint, ...tint, ...tint);
    }
    for (const end of segmentsOf(Int32Array.from(filled ? [...points, ...points.slice(0, 3)] : points))) ends.push(end);
  }
  const metres = (values) => geometryOf(Float32Array.from(values, (value) => value / 1000));
  const faces = metres(corners).setAttribute("color", new THREE.BufferAttribute(new Float32Array(colours), 3));
  const offset = { polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 2 };
  const paint = new THREE.MeshBasicMaterial({ vertexColors: true, side: THREE.DoubleSide, ...offset });
  const lines = new THREE.LineSegments(metres(ends), new THREE.LineBasicMaterial({ color: corners.length ? "#6b5a45" : colour }));
  return new THREE.Group().add(new THREE.Mesh(faces, paint), lines);
}

