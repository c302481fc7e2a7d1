"""Drawings of the wall, and charts and tables of the spring model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from calc.core import Text
from calc.core.figure import (
    Arrow,
    Chart,
    Dimension,
    Disc,
    Drawing,
    Figure,
    Label,
    Line,
    Pen,
    Point,
    Region,
    Series,
    Shape,
    Table,
)
from calc.core.units import MPa, deg, kN_m3, kN_m4, kN_per_m, kNm_per_m, kPa, m, mm, one
from calc.sheet_pile.analysis import Analysis, y_lim
from calc.sheet_pile.data import Design, Filling, Layer, State
from calc.sheet_pile.details import Details
from calc.sheet_pile.document import CASE
from calc.sheet_pile.ground import Ground
from calc.sheet_pile.springs import Diagram
from geometry.solids.frame import Array

SECTION = Text("Section through the wall", "Поперечный разрез")
PLAN = Text("Pipes in plan", "Шпунтовый ряд в плане")
CAGE = Text("cage {count}Ø{size}, r = {radius}", "каркас {count}Ø{size}, r = {radius}")
FILL = Text("fill: φ = {phi}, c = {c}", "засыпка: φ = {phi}, c = {c}")
LAYER = Text("{name}\nφ = {phi}, c = {c}", "{name}\nφ = {phi}, c = {c}")
WATER = Text("water {level}", "УГВ {level}")
FIXITY = Text("fixity boundary", "граница защемления")
SLAB = Text("approach slab", "переходная плита")
DEPTH = Text("Depth below the ground in front", "Глубина от планировочной поверхности")
STATES = {State.ULS: Text("ULS", "первая группа ПС"), State.SLS: Text("SLS", "вторая группа ПС")}
PRESSURES = Text("Pressures and their limit, {state}, {name}", "Давления и их предел, {state}, {name}")
STEP_TABLE = Text("Load on the ground by steps, {state}, {name}", "Нагрузка на грунт по шагам, {state}, {name}")
LOAD = Text("Load per metre", "Погонная нагрузка")
ACTIVE = Text("active pressure", "активное давление")
LIMIT = Text("limit", "предельная нагрузка")
FIRST_STEP = Text("first step", "первый шаг")
LAST_STEP = Text("last step", "последний шаг")
STEP = Text("Step {number}", "Шаг {number}")
NODE = Text("Node", "Узел")
MOMENT = Text("Bending moment, ULS", "Изгибающий момент, первая группа ПС")
SHEAR = Text("Shear force, ULS", "Поперечная сила, первая группа ПС")
AXIS = Text("Displacement, SLS", "Перемещение, вторая группа ПС")
SPRINGS = Text("appendix В, combination “{name}”", "приложение В, сочетание «{name}»")
CONTINUUM = Text("appendix Г, combination “{name}”", "приложение Г, сочетание «{name}»")
ALLOWED = Text("allowed at the top", "предел для верха")
LAYERS = Text(
    "Soil layers: normative (n) and design (d) values", "Слои грунта: нормативные (n) и расчётные (d) значения"
)
MORE_OF_LAYERS = Text("Soil layers: water and deformation", "Слои грунта: обводнение и деформируемость")
AQUITARD, YES = Text("Aquitard", "Водоупор"), Text("yes", "да")
LAYER_HEADINGS = Text("Layer", "Слой"), Text("Top", "Кровля"), Text("Bottom", "Подошва")
LOADS = Text("Loads on the cap: normative (n) and design (d)", "Нагрузки на оголовок: нормативные (n) и расчётные (d)")
COMBINATION = Text("Combination", "Сочетание")

_MOST_SPREAD = 6  # captions of soils stand a sixth of the section's height apart, or closer if there are more


def points(x: Array, y: Array) -> list[Point]:
    return list(zip(x.tolist(), y.tolist(), strict=True))


def _box(left: float, right: float, bottom: float, top: float, pen: Pen) -> Region:
    return Region([[(left, bottom), (right, bottom), (right, top), (left, top)]], pen)


def _callouts(captions: Sequence[tuple[float, Text]], back: float, pitch: float) -> Iterator[Shape]:
    """From the top down and at least `pitch` apart, each with a leader to its level, so thin layers stay legible."""
    free = np.inf
    for level, text in captions:
        at = min(level, free)
        yield Line([(0.92 * back, level), (back, level), (1.08 * back, at)], Pen.AXIS)
        yield Label((1.08 * back, at), text, "start")
        free = at - pitch


def _soils(design: Design, front: float, back: float, base: float) -> Iterator[Shape]:
    site, ground = design.site, Ground(design.site, State.ULS)

    def edge(level: float) -> float:
        return site.slope_run * max(level - site.retained, 0.0)

    def behind(bottom: float, top: float) -> list[Point]:
        knee = [(0.0, site.retained)] if bottom < site.retained < top else []
        return [(back, bottom), (back, top), (edge(top), top), *knee, (edge(bottom), bottom)]

    captions: list[tuple[float, Text]] = []
    if site.fill and ground.natural < ground.crest:
        yield Region([behind(ground.natural, ground.crest)], Pen.SOIL)
        text = FILL(phi=deg.of(site.fill.phi), c=kPa.of(site.fill.c))
        captions.append(((ground.natural + ground.crest) / 2, text))
    for index, layer in enumerate(site.layers):
        top, bottom = min(layer.top, ground.natural) if index else ground.natural, max(layer.bottom, base)
        if top > bottom:
            under = min(top, site.ground)
            ahead = [(0.0, under), (front, under), (front, bottom)] if under > bottom else []
            outline = behind(bottom, top)
            yield Region([outline[:-1] + ahead if ahead else outline], Pen.SOIL)
            text = LAYER(name=layer.name, phi=deg.of(layer.phi.design), c=kPa.of(layer.c.design))
            captions.append(((min(top, site.retained) + bottom) / 2, text))
    yield from _callouts(captions, back, (ground.crest - base) / max(len(captions), _MOST_SPREAD))
    if site.water is not None and site.water > base:
        yield Line([(front, site.water), (back, site.water)], Pen.WATER)
        yield Label((front * 0.98, site.water - 0.02 * back), WATER(level=m.of(site.water)), "start", Pen.WATER)


def section(design: Design, boundary: float | None) -> Drawing:
    site, wall = design.site, design.wall
    crest, radius, reach = site.retained + site.slope_height, wall.pipe.D / 2, 0.06 * wall.length
    front, back = -0.6 * wall.length, max(1.1 * wall.length, 1.5 * site.slope_run * site.slope_height)
    shapes = [
        *_soils(design, front, back, wall.toe - 0.12 * wall.length),
        _box(-radius, radius, wall.toe, wall.top, Pen.STEEL),
    ]
    for part in wall.infill:
        top, bottom = min(part.top, wall.top), max(part.bottom, wall.toe)
        if top > bottom and part.kind is not Filling.VOID:
            pen = Pen.CONCRETE if part.kind in (Filling.CONCRETE, Filling.SAND_CEMENT) else Pen.SOIL
            shapes.append(_box(-0.75 * radius, 0.75 * radius, bottom, top, pen))
    if site.retained > wall.top:
        shapes.append(_box(-radius, radius, wall.top, site.retained, Pen.CONCRETE))
    if site.surcharge.normative:
        for i, x in enumerate(
            np.linspace(site.slope_run * site.slope_height + reach / 2, back - reach / 2, 7).tolist()
        ):
            shapes.append(Arrow((x, crest + reach), (x, crest), kPa.of(site.surcharge.normative) if i == 3 else ""))
    if site.slab:
        shapes += [_box(0, site.slab, crest, crest + 0.3, Pen.CONCRETE), Label((site.slab / 2, crest + reach), SLAB)]
    if boundary is not None:
        level = site.ground - boundary
        shapes.append(Line([(0.85 * front, level), (radius, level)], Pen.ALERT))
        shapes.append(Label((-radius - reach / 3, level + reach / 2), FIXITY, "end", Pen.ALERT))
    shapes.append(Dimension((front, site.ground), (front, wall.top), reach, m.of(design.exposed)))
    shapes.append(Dimension((front, wall.toe), (front, site.ground), reach, m.of(design.embedment)))
    return Drawing(SECTION, shapes)


def plan(design: Design, details: Details) -> Drawing:
    """Two embedded pipes and whatever stands between them."""
    wall, shapes = design.wall, list[Shape]()
    short = next((pile.pipe for pile in details.piles if not pile.bearing), wall.pipe)
    concreted = any(part.kind is Filling.CONCRETE for part in wall.infill)
    shapes.append(Line([(-0.7 * wall.pipe.D, 0), (wall.pitch + 0.7 * wall.pipe.D, 0)], Pen.AXIS))
    shapes.append(_box(0, wall.pitch, -wall.pipe.delta, wall.pipe.delta, Pen.STEEL))  # the locks
    for index, x in enumerate(np.linspace(0, wall.pitch, wall.pipes_per_pitch + 1).tolist()):
        bearing = index % wall.pipes_per_pitch == 0
        pipe = wall.pipe if bearing else short
        shapes.append(Disc((x, 0), pipe.D / 2, Pen.STEEL))
        shapes.append(Disc((x, 0), pipe.D / 2 - pipe.delta, Pen.CONCRETE if bearing and concreted else Pen.SOIL))
        shapes.append(Label((x, 0), str(pipe)))
        for cage in wall.cages if bearing else ():
            bars = CAGE(count=cage.count, size=mm.of(cage.diameter).shown, radius=mm.of(round(cage.radius, 3)))
            if index == 0:
                shapes.append(Label((x, -0.62 * pipe.D), bars, "start"))
            turn = np.arange(cage.count) * 2 * np.pi / cage.count
            shapes += [
                Disc(at, cage.diameter / 2) for at in points(x + cage.radius * np.cos(turn), cage.radius * np.sin(turn))
            ]
    return Drawing(PLAN, [*shapes, Dimension((0, 0), (wall.pitch, 0), 0.65 * wall.pipe.D, mm.of(wall.pitch))])


def _pressures(analysis: Analysis, state: State) -> Iterator[Figure]:
    model, run = analysis.models[state], analysis.least_fixed(state)
    above = analysis.design.site.ground - model.exposed
    series = [
        Series(ACTIVE, points(model.p_a, above), Pen.LOAD, "area"),
        Series(LIMIT, points(model.P_lim, model.z0), Pen.CAPACITY),
        Series(FIRST_STEP, points(run.steps[0], model.z0), Pen.GHOST),
        Series(LAST_STEP, points(run.steps[-1], model.z0), Pen.COMPRESSION, peaks=True),
    ]
    yield Chart(
        PRESSURES(state=STATES[state], name=CASE(name=run.name)), (LOAD, kN_per_m), (DEPTH, m), series, y_down=True
    )
    shown = sorted({*range(min(5, len(run.steps))), len(run.steps) - 1})
    columns = [
        (NODE, one),
        ("z₀", m),
        ("B", kN_per_m),
        (LIMIT, kN_per_m),
        *((STEP(number=i + 1), kN_per_m) for i in shown),
    ]
    rows = np.column_stack(
        [np.arange(len(model.B), 0, -1), model.z0, model.B, model.P_lim, *(run.steps[i] for i in shown)]
    )
    yield Table(STEP_TABLE(state=STATES[state], name=CASE(name=run.name)), columns, rows.tolist())  # type: ignore[arg-type]


def _along(name: str, diagrams: Sequence[Diagram], ground: float, title: Text = SPRINGS) -> list[Series]:
    """The combination with the greatest value."""
    if not diagrams:
        return []
    most = max(diagrams, key=lambda diagram: np.abs(getattr(diagram, name)).max())
    label, curve = title(name=most.name), points(getattr(most, name), ground - most.levels)
    if title is SPRINGS:
        return [Series(label, curve, Pen.TENSION, "area")]
    return [Series(label, curve, Pen.COMPRESSION, peaks=True)]


def _layer_strengths(layers: Sequence[Layer]) -> Table:
    name, top, bottom = LAYER_HEADINGS
    pairs = [("γ n", kN_m3), ("γ d", kN_m3), ("φ n", deg), ("φ d", deg), ("c n", kPa), ("c d", kPa)]
    rows = [(each.name, each.top, each.bottom, *each.gamma, *each.phi, *each.c, each.K) for each in layers]
    return Table(LAYERS, [(name, one), (top, m), (bottom, m), *pairs, ("K", kN_m4)], rows)


def _layer_states(layers: Sequence[Layer]) -> Table:
    rows = []
    for layer in layers:
        aquitard = YES if layer.aquitard else None
        buoyant = layer.gamma_sw or (None, None)
        elastic = (layer.elasticity.E, layer.elasticity.nu) if layer.elasticity else (None, None)
        rows.append((layer.name, aquitard, *buoyant, layer.e, layer.I_L, *elastic))
    columns = [("γ_sw n", kN_m3), ("γ_sw d", kN_m3), ("e", one), ("I_L", one), ("E", MPa), ("ν", one)]
    return Table(MORE_OF_LAYERS, [(LAYER_HEADINGS[0], one), (AQUITARD, one), *columns], rows)


def _tables(design: Design) -> Iterator[Table]:
    yield _layer_strengths(design.site.layers)
    yield _layer_states(design.site.layers)
    if design.combinations:
        normative = [("P n", kN_per_m), ("H n", kN_per_m), ("M n", kNm_per_m)]
        factored = [("P d", kN_per_m), ("H d", kN_per_m), ("M d", kNm_per_m)]
        rows = [(each.name, *each.normative, *each.design) for each in design.combinations]
        yield Table(LOADS, [(COMBINATION, one), *normative, *factored], rows)


def spring_figures(analysis: Analysis, details: Details, continuum: Sequence[Diagram]) -> list[Figure]:
    design, ultimate, service = analysis.design, analysis.diagrams(State.ULS), analysis.diagrams(State.SLS)
    boundary = analysis.least_fixed(State.ULS).boundary if ultimate else None
    drawn: list[Figure] = [section(design, boundary), plan(design, details), *_tables(design)]
    for state in State:
        drawn += _pressures(analysis, state)
    ground = design.site.ground
    for name, title, unit in (("M", MOMENT, kNm_per_m), ("Q", SHEAR, kN_per_m)):
        if series := _along(name, ultimate, ground) + _along(name, continuum, ground, CONTINUUM):
            drawn.append(Chart(title, (name, unit), (DEPTH, m), series, y_down=True))
    if service:
        limit = Series(ALLOWED, [(y_lim(design.exposed), -design.exposed)], Pen.CAPACITY, "dots", peaks=True)
        drawn.append(Chart(AXIS, ("y", mm), (DEPTH, m), [*_along("y", service, ground), limit], y_down=True))
    return drawn
