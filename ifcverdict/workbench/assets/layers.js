// Soil layers as a table, with a column for each layer, beside their drawing.

const SOIL_TINTS = [[/sand$/, "#f0dc9e"], [/gravel|rock/, "#c4c7cc"], [/clay/, "#c49a7a"], [/loam/, "#d8b98f"], [/mud|peat/, "#9c9478"]];
const DRAWING = { width: 168, height: 400, margin: 16, left: 44, wall: 92 };

function svg(tag, attributes, ...children) {
  const element = filled(document.createElementNS("http://www.w3.org/2000/svg", tag), children);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** The layers that have a bottom, each from its own top or else from the bottom of the one above. */
function strata(path, surface) {
  const found = [];
  listAt(path).forEach((layer, place) => {
    if (!Number.isFinite(layer?.bottom_m)) return;
    const top = [layer.top_m, found.at(-1)?.bottom, surface, layer.bottom_m + 1].find(Number.isFinite);
    found.push({ top, bottom: layer.bottom_m, soil: String(layer.soil), label: String(layer.name || place + 1) });
  });
  return found;
}

/** A cut across the wall: the ground in front on the left, and the retained soil on the right. */
function layersDrawing(path) {
  const wall = valueAt(path.slice(0, -1));
  const guids = new Set(membersOfEntry(path.slice(0, 2)));
  const piles = (project.contents?.members ?? []).filter((member) => guids.has(member.guid));
  const [head, toe] = [Math.max(...piles.map((pile) => pile.high[2])), Math.min(...piles.map((pile) => pile.low[2]))];
  const [ground, water] = [wall.ground_level_m, wall.water_level_m];
  const retained = [wall.retained_level_m, head].find(Number.isFinite);
  const layers = strata(path, wall.fill ? ground : (retained ?? ground));
  const levels = [ground, water, retained, head, toe, ...layers.flatMap(({ top, bottom }) => [top, bottom])].filter(Number.isFinite);
  const { width, height, margin, left, wall: middle } = DRAWING;
  const [highest, lowest] = [Math.max(...levels), Math.min(...levels)];
  if (!(highest > lowest)) return null;
  const y = (level) => margin + ((highest - level) / (highest - lowest)) * (height - 2 * margin);
  const band = (from, to, top, bottom, fill) => top > bottom && svg("rect", { x: from, width: to - from, y: y(top), height: y(bottom) - y(top), fill });
  const text = (x, at, label, anchor) => svg("text", { x, y: at, "text-anchor": anchor }, label);
  const bands = layers.map(({ top, bottom, soil, label }) => {
    const tint = SOIL_TINTS.find(([pattern]) => pattern.test(soil))?.[1] ?? "#ddd5c4";
    const inFront = Number.isFinite(ground) ? Math.min(top, ground) : top;
    return [band(left, middle, inFront, bottom, tint), band(middle, width, top, bottom, tint), text((middle + width) / 2, y((top + bottom) / 2) + 4, label.slice(0, 10), "middle")];
  });
  const marks = [];
  for (const level of [ground, ...layers.map((layer) => layer.bottom), retained, water, toe].filter(Number.isFinite)) {
    if (marks.every((other) => Math.abs(y(other) - y(level)) > 11)) marks.push(level);
  }
  return svg(
    "svg", { width, height, role: "img" },
    wall.fill && band(middle, width, retained, layers[0]?.top ?? ground, "#f7efd6"),
    bands,
    band(middle - 3, middle + 3, head, toe, "#4a5663"),
    Number.isFinite(water) && [svg("path", { d: `M${left} ${y(water)}H${width}`, class: "water" }), text(left + 3, y(water) + 12, word("water"), "start")],
    marks.map((level) => text(left - 4, y(level) + 4, shown(Number(level.toFixed(2))), "end")),
  );
}

function layersEditor(key, path) {
  const paths = listAt(path).map((_, place) => [...path, place]);
  const add = button(word("add_layer"), () => reshape({ path: [...path, paths.length], value: {} }));
  if (!paths.length) return group(key, path, add);
  const [usual, rest] = usualAndRest(key.items[0], paths);
  const unfolded = `${placeOf(path)} more`;
  const cell = (column, own) => {
    const element = h("td", { "data-key": own.join(".") }, control(column, own), errorSlot(own));
    element.firstChild.ariaLabel = `${say(column.label)} ${own.at(-2) + 1}`;
    return element;
  };
  const row = (column) => h("tr", {}, h("th", {}, caption(column)), paths.map((own) => cell(column, [...own, nameOf(column)])));
  const heads = paths.map((own, place) => h("th", {}, h("div.head", {}, `№ ${place + 1}`, removal(own)), errorSlot(own)));
  const table = h("table", {}, h("tr", {}, h("td"), heads), [...usual, ...(opened.has(unfolded) ? rest : [])].map(row));
  const more = !opened.has(unfolded) && rest.length > 0 && button(word("more", { count: rest.length }), () => drawPanel(opened.add(unfolded)), ".link");
  return group(key, path, add, h("div.layers", {}, live(() => layersDrawing(path)), h("div.scrolls", {}, table, more)));
}
