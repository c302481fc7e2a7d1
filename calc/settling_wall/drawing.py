"""For each position: the section with its water and pressure diagrams, each force with its arm, and their table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from calc.core import Text
from calc.core.expression import plain_symbol
from calc.core.figure import Arrow, Dimension, Disc, Drawing, Figure, Label, Line, Pen, Point, Region, Shape, Table
from calc.core.units import kN_per_m, kNm_per_m, kPa, m, one
from calc.settling_wall import earth
from calc.settling_wall.design import Design
from calc.settling_wall.document import WATER
from calc.settling_wall.force import Force
from calc.settling_wall.loading import Loading
from calc.settling_wall.position import F, Position
from calc.settling_wall.stability import STAGES, Balance, Stability, weight_factor
from geometry.settling_wall.section import united
from geometry.solids import triangles
from geometry.tolerances import FLAT_FACE, ROUNDED_GRID

PRESSURES = Text("Section and pressures, {stage}, {combination}", "Сечение и эпюры давлений; {stage}, {combination}")
VERTICAL = Text(
    "Vertical design forces (kN/m) × arms about F (m), {stage}, {combination}",
    "Вертикальные расчётные силы (кН/м) × плечи относительно точки F (м); {stage}, {combination}",
)
HORIZONTAL = Text(
    "Horizontal design forces (kN/m) × arms about F (m), {stage}, {combination}",
    "Горизонтальные расчётные силы (кН/м) × плечи относительно точки F (м); {stage}, {combination}",
)
FORCES = Text("Forces and moments, {stage}, {combination}", "Силы и моменты, {stage}, {combination}")
EQUALS = Text("{symbol} = {value}", "{symbol} = {value}")
TIMES = Text("{symbol}: {force} × {arm}", "{symbol}: {force} × {arm}")
EARTH = Text("earth {value}", "грунт {value}")
WATER_PRESSURE = Text("water {value}", "вода {value}")
HOLDING = Text("Holding forces", "Удерживающие силы")
DRIVING = Text("Driving forces", "Опрокидывающие силы")
SUM = Text("{group}: sum", "{group}: сумма")
WAYS = {
    (True, True): Text("up", "вверх"),
    (True, False): Text("down", "вниз"),
    (False, True): Text("to the river", "к реке"),
    (False, False): Text("to the bank", "к берегу"),
}
COLUMNS = (
    (Text("Force", "Сила"), one),
    (Text("Symbol", "Обозн."), one),
    (Text("Positive", "Направление"), one),
    (Text("Design value", "Расчётное значение"), kN_per_m),
    (Text("Arm about F", "Плечо, F"), m),
    (Text("Moment about F", "Момент, F"), kNm_per_m),
    (Text("Arm about O", "Плечо, O"), m),
    (Text("Moment about O", "Момент, O"), kNm_per_m),
)


def figures_of(stabilities: Mapping[tuple[str, bool], Stability], design: Design) -> list[Figure]:
    """Each position is drawn under the combination that governs its overturning; every one that governs is listed."""
    figures: list[Figure] = []
    for stage, words in STAGES.items():
        governing: list[Balance] = []
        overturning: list[Balance] = []
        for (when, _), stability in stabilities.items():
            if when == stage:
                governing += stability.balances.values()
                overturning += [stability.balances["overturning_F"], stability.balances["overturning_O"]]
        if not governing:
            continue
        loading = min(overturning, key=lambda balance: balance.ratio).loading
        figures.append(
            Drawing(PRESSURES(stage=words, combination=loading.combination.title), list(_pressures(loading, design)))
        )
        for title, arms in ((VERTICAL, _vertical_arms), (HORIZONTAL, _horizontal_arms)):
            figures.append(Drawing(title(stage=words, combination=loading.combination.title), list(arms(loading))))
        for each in dict.fromkeys(balance.loading for balance in governing):
            figures.append(Table(FORCES(stage=words, combination=each.combination.title), COLUMNS, list(_rows(each))))
    return figures


def _rows(loading: Loading) -> Iterator[Sequence[float | Text | str | None]]:
    """The rows under `COLUMNS`: each group of forces, and then its sums."""
    O = loading.at.O
    for forces, group in ((loading.holding, HOLDING), (loading.driving, DRIVING)):
        sum_about_F = sum_about_O = 0.0
        for force in forces:
            size = force.size * weight_factor(force, F)
            about_F = size * force.arm(F)
            about_O = force.size * weight_factor(force, O) * force.arm(O)
            sum_about_F += about_F
            sum_about_O += about_O
            way = WAYS[force.vertical, force.drives]
            yield force.title, plain_symbol(force.symbol), way, size, force.arm(F), about_F, force.arm(O), about_O
        yield SUM(group=group), None, None, None, None, sum_about_F, None, sum_about_O


def _regions(region: triangles.Region, pen: Pen) -> Iterator[Region]:
    for part in shapely.get_parts(triangles.areas_of(region)):
        if not part.is_empty:
            yield Region([shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(part)], pen)


def _structure(at: Position) -> Iterator[Shape]:
    for body in at.bodies.values():
        yield from _regions(body.outline, Pen.CONCRETE)
    yield Line([F, at.N, at.M], Pen.AXIS)
    points: dict[Point, str] = {at.O: "O", at.N: "N", at.M: "M", F: "F"}
    for point, name in points.items():
        yield Disc(point, at.height / 200, Pen.OUTLINE)
        yield Label(point, name, "end" if name == "O" else "start")


def _pressures(loading: Loading, design: Design) -> Iterator[Shape]:
    at, (crest, H) = loading.at, loading.at.M
    bodies = united([body.outline for body in at.bodies.values()])
    highest = max(pressure for _, pressure in loading.earth.diagram)
    scale = 0.3 * H / max(highest, WATER * loading.h_b)
    bank = bodies.bounds[0] - 0.45 * H
    face = max(crest, bodies.bounds[2])
    extent = max(loading.earth.reach + 0.1 * H, face - crest + scale * highest + 0.1 * H, 0.35 * H)
    line = earth.ground_line(design)
    distances = [*line.distances[line.distances < extent].tolist(), extent]
    ground = [(crest + distance, H + line.rise_at(distance)) for distance in distances]
    right = crest + extent
    soil = shapely.Polygon([F, *_inner(at), *ground, (right, 0.0)])
    yield from _regions(shapely.make_valid(soil).buffer(0).difference(bodies, grid_size=ROUNDED_GRID), Pen.SOIL)
    yield Line(ground)
    yield Line([(bank, 0.0), (right + 0.4 * H, 0.0)], Pen.GHOST)
    yield from _structure(at)
    yield from _water(loading, bodies, bank, right + 0.08 * H, scale)
    yield from _earth(loading, face, scale)
    yield from _surcharges(loading, line, extent)
    if at.travel[1]:
        yield from _as_built(at)
    yield Dimension((right + 0.4 * H, 0.0), (right + 0.4 * H, H), -0.1 * H, EQUALS(symbol="H", value=m.of(H)))
    if at.base:
        yield Line([at.N, (right, at.base)], Pen.GHOST)
        yield Dimension((bank, 0.0), (bank, at.base), 0.08 * H, EQUALS(symbol="h_s", value=m.of(at.base)))


def _inner(at: Position) -> list[Point]:
    """Points just inside the wall from its base up to the ground, which close the backfill on the river's side."""
    wall = at.bodies["wall"].outline
    left, _, right, _ = wall.bounds
    levels = np.linspace(at.base + FLAT_FACE, at.height - FLAT_FACE, 12).tolist()
    cuts = shapely.intersection(wall, shapely.linestrings([[(left - 1, z), (right + 1, z)] for z in levels]))
    return [(x, z) for x, z, *_ in shapely.bounds(cuts[~shapely.is_empty(cuts)]).tolist()]


def _as_built(at: Position) -> Iterator[Shape]:
    for name, body in at.bodies.items():
        if name != "wall":
            for part in shapely.get_parts(body.moved(*at.travel).outline):
                yield Line(list(part.exterior.coords), Pen.GHOST)


def _water(loading: Loading, bodies: triangles.Region, left: float, right: float, scale: float) -> Iterator[Shape]:
    """The river's diagram stands to the left of the wall, and that of the water behind it to the right."""
    at, H = loading.at, loading.at.height
    crossing = bodies.intersection(shapely.LineString([(left, loading.h_f), (right, loading.h_f)]))
    shore = at.O[0] if crossing.is_empty else crossing.bounds[0]
    rear = at.N[0] + (at.M[0] - at.N[0]) * max(0.0, loading.h_b - at.base) / (H - at.base)
    for symbol, level, start, end, base, way in (
        ("h_f", loading.h_f, left, shore, left + 0.35 * H, -1),
        ("h_b", loading.h_b, rear, right + 0.3 * H, right, 1),
    ):
        if level > 0:
            foot = base + way * scale * WATER * level
            yield Region([[(base, 0.0), (foot, 0.0), (base, level)]], Pen.WATER)
            yield Line([(start, level), (end, level)], Pen.WATER)
            at_end = (start if way < 0 else end, level + 0.035 * H)
            yield Label(at_end, EQUALS(symbol=symbol, value=m.of(level)), "start" if way < 0 else "end", Pen.WATER)
            yield Label(((base + foot) / 2, -0.04 * H), WATER_PRESSURE(value=kPa.of(WATER * level)), pen=Pen.WATER)


def _earth(loading: Loading, face: float, scale: float) -> Iterator[Shape]:
    (bottom, p_0), (top, p_top) = loading.earth.diagram
    crest, H = loading.at.M
    corners = [(face, bottom), (face + scale * p_0, bottom), (face + scale * p_top, top), (face, top)]
    yield Region([corners], Pen.LOAD)
    yield Label((face + scale * p_0, -0.04 * H), EARTH(value=kPa.of(p_0)), "end", Pen.LOAD)
    if loading.earth.theta is None:
        yield Label((face, top + 0.04 * H), EQUALS(symbol="H_c", value=m.of(top)), "start", Pen.LOAD)
    else:
        reach = loading.earth.reach
        yield Line([(crest, H), (crest, 0.0), (crest + reach, reach * np.tan(loading.earth.theta))], Pen.ALERT)


def _surcharges(loading: Loading, line: earth.GroundLine, extent: float) -> Iterator[Shape]:
    crest, H = loading.at.M
    for number, load in enumerate(loading.combination.surcharges):
        start, end = load.strip or (0.0, extent)
        if start < extent:
            distances = np.linspace(start, min(end, extent), 5).tolist()
            heads = [(crest + distance, H + line.rise_at(distance) + 0.1 * H * number) for distance in distances]
            yield Line([(x, z + 0.08 * H) for x, z in heads], Pen.LOAD)
            yield from (Arrow((x, z + 0.08 * H), (x, z)) for x, z in heads)
            caption = EQUALS(symbol="q", value=kPa.of(load.pressure))
            yield Label((heads[-1][0], heads[-1][1] + 0.08 * H), caption, "start", Pen.LOAD)


def _vertical_arms(loading: Loading) -> Iterator[Shape]:
    """The arms are stacked under the section, the shortest first."""
    at, H = loading.at, loading.at.height
    forces = sorted((force for force in loading.forces if force.vertical), key=lambda force: force.arm(F))
    step, left = H * (0.05 + 0.002 * len(forces)), min(0.0, *(force.arm(F) for force in forces))
    yield from _structure(at)
    for row, force in enumerate(forces):
        (x, z), level, arrow = force.point, -0.25 * H - row * step, _arrow(force, H)
        yield Line([(x, z - 0.17 * H if arrow.tail[1] < z else z), (x, level)], Pen.GHOST)
        yield Dimension((0.0, level), (x, level), 0.0, "")
        yield Label((left - step / 2, level), _caption(force), "end", _pen(force))
        yield arrow
    yield Line([(0.0, -0.2 * H), (0.0, -0.25 * H - (len(forces) - 1) * step)], Pen.AXIS)


def _horizontal_arms(loading: Loading) -> Iterator[Shape]:
    """The arms stand beside the section, the shortest first."""
    at, H = loading.at, loading.at.height
    forces = sorted((force for force in loading.forces if not force.vertical), key=lambda force: force.arm(F))
    step, first = 0.04 * H, max(body.rear for body in at.bodies.values()) + 0.2 * H
    last = first + len(forces) * step
    yield from _structure(at)
    for column, force in enumerate(forces):
        (x, z), place, arrow = force.point, first + column * step, _arrow(force, H)
        yield Line([(x + 0.24 * H if arrow.tail[0] > x else x, z), (place, z)], Pen.GHOST)
        yield Dimension((place, 0.0), (place, z), 0.0, "")
        yield Label((last, z), _caption(force), "start", _pen(force))
        yield arrow
    yield Line([(at.N[0] + 0.1 * H, 0.0), (last - step, 0.0)], Pen.AXIS)


def _arrow(force: Force, height: float) -> Arrow:
    length = 0.1 * height if force.drives == (force.size > 0) else -0.1 * height
    x, z = force.point
    tail = (x, z - length) if force.vertical else (x + length, z)
    return Arrow(tail, force.point, plain_symbol(force.symbol), _pen(force))


def _pen(force: Force) -> Pen:
    return Pen.LOAD if force.drives else Pen.CAPACITY


def _caption(force: Force) -> Text:
    size = force.size * weight_factor(force, F) / kN_per_m.scale
    return TIMES(symbol=plain_symbol(force.symbol), force=round(size, 1), arm=round(force.arm(F), 2))
