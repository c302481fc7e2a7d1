"""Every force on the section in one position and one combination, each with the line it acts on."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely

from calc.core import Note, NoteKind, Origin, Sheet, Text
from calc.core.units import deg, kN_m3, kPa, m, m2, one
from calc.settling_wall import document, earth
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Surcharge
from calc.settling_wall.design import SURCHARGE, Design, factor
from calc.settling_wall.document import WATER
from calc.settling_wall.earth import EarthPressure, Load, Thrust
from calc.settling_wall.position import BODIES, Position, lean_of
from geometry.settling_wall.section import GRAIN, Point, Profile, common
from geometry.solids.triangles import Region

MARKS = {"block": "b", "wall": "w", "counterweight": "c"}

HEIGHT = Text("Ground above F", "Высота засыпки над точкой F")
BASE = Text("Wall's base above F", "Подошва стены над точкой F")
BEHIND = Text("Water behind the wall, above F", "Уровень воды за стеной над точкой F")
IN_FRONT = Text("Water in the river, above F", "Уровень воды в реке над точкой F")
LEAN = Text("Lean of the conditional back face", "Наклон условной тыловой грани к вертикали")
MEAN_WEIGHT = Text(
    "Mean unit weight with cavities and gaps: {body}", "Средний удельный вес с пустотами и зазорами: {body}"
)
AREA = Text("Section area: {body}", "Площадь сечения: {body}")
COMBINATION = Text("Combination factor", "Коэффициент сочетания нагрузок")
LOAD_FACTOR = Text("Load factor of the surcharge", "Коэффициент перегрузки для нагрузки")
WEIGHT = Text("Weight: {body}", "Вес: {body}")
INERTIA = Text("Inertia: {body}", "Сила инерции: {body}")
WATER_BEHIND = Text("Water behind the wall", "Давление воды с тыловой стороны")
WATER_IN_FRONT = Text("Water in the river", "Давление воды с лицевой стороны")
WATER_ON_FACE = Text("Water standing on the face", "Вес воды над лицевой гранью")
WATER_UNDER_FACE = Text("Water under overhangs of the face", "Давление воды снизу на выступы лицевой грани")
WATER_IN_GAPS = Text("Water in the gaps along the bank: {body}", "Вода в зазорах вдоль берега: {body}")
UPLIFT = Text("Uplift on {edge}", "Противодавление на участке {edge}")
UPLIFT_BEHIND = Text("Buoyancy of the wall behind N-M", "Взвешивание части стены за линией N-M")
TWICE_FACTORED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "As 3.19 is written, the surcharge takes its own factor and then that of the earth pressure.",
        "По тексту п. 3.19 к нагрузке применён её коэффициент перегрузки, а затем коэффициент для давления грунта.",
    ),
)
WEDGE_REBUILT = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Formulas (54) and (55) are illegible and are rebuilt from the text of 3.20.",
        "Формулы (54) и (55) не читаются и восстановлены по тексту п. 3.20.",
    ),
)


@dataclass(frozen=True, slots=True)
class Force:
    """Its `size` is positive towards the river or upwards if it `drives`, and the other way if it holds (3.6).

    An own weight comes without its load factor, which depends on the pivot.
    """

    symbol: str
    title: Text
    size: float
    point: Point
    vertical: bool
    drives: bool
    own_weight: bool = False

    def arm(self, pivot: Point) -> float:
        return self.point[0] - pivot[0] if self.vertical else self.point[1] - pivot[1]


@dataclass(frozen=True, slots=True)
class Combination:
    """The short-term loads that act together. With a `slope`, the diagram is used where the wedge would be."""

    title: Text
    surcharges: tuple[Surcharge, ...]
    seismic: bool = False
    slope: float | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Loading:
    at: Position
    combination: Combination
    h_b: float
    h_f: float
    earth: EarthPressure
    forces: tuple[Force, ...]
    sheet: Sheet


def loading_of(sheet: Sheet, at: Position, design: Design, combination: Combination, origin: Origin) -> Loading:
    sheet.put("H", at.M[1], m, HEIGHT, origin)
    sheet.put("h_s", at.base, m, BASE, origin)
    h_b = sheet.put("h_b", max(0.0, at.base + design.high_water), m, BEHIND, origin)
    h_f = sheet.put("h_f", max(0.0, h_b - design.drop), m, IN_FRONT, origin)
    loads = _design_loads(sheet, design, combination)
    if design.by_wedge and combination.slope is None:
        sheet.note(WEDGE_REBUILT)
        pressure = earth.by_wedge(sheet, at, design, h_b, loads)
    else:
        sheet.note(*([TWICE_FACTORED] if loads and design.earth_factor > 1 else []))
        slope = design.slope if combination.slope is None else combination.slope
        pressure = earth.by_diagram(sheet, at, design, h_b, loads, slope)
    forces = [force for thrust in pressure.thrusts for force in _on_back_face(sheet, thrust, design, origin)]
    weights = {name: _weight(sheet, name, body, design, origin) for name, body in at.bodies.items()}
    forces += [*weights.values(), *water_forces(sheet, at, h_b, h_f)]
    if combination.seismic:
        forces += _seismic(sheet, at, design, pressure, weights, h_b)
    return Loading(at, combination, h_b, h_f, pressure, tuple(force for force in forces if force.size), sheet)


def _design_loads(sheet: Sheet, design: Design, combination: Combination) -> list[Load]:
    if not combination.surcharges:
        return []
    if combination.seismic or len(combination.surcharges) == 1:
        n_c = factor(sheet, "n_c", None, 0.8 if combination.seismic else 1.0, COMBINATION, "3.4")
    else:
        own = design.site.readings.combination_factor
        n_c = factor(sheet, "n_c", own, 0.9, COMBINATION, "3.4", document.COMBINATION_READING)
    loads = []
    for number, load in enumerate(combination.surcharges, 1):
        q = sheet.put(f"q_{number}", load.pressure, kPa, SURCHARGE, Origin.JOB)
        n = sheet.put(
            f"n_{number}", document.TRAFFIC[load.kind], one, LOAD_FACTOR, Origin.TABLE, document.clause("3.19")
        )
        loads.append(Load(sheet.apply_as(f"q_d_{number}", f.design_surcharge, q, n, n_c), *(load.strip or ())))
    return loads


def _where(thrust: Thrust) -> Point:
    (x0, z0), (x1, z1) = thrust.face
    return x0 + (x1 - x0) * (thrust.level - z0) / (z1 - z0), thrust.level


def _on_back_face(sheet: Sheet, thrust: Thrust, design: Design, origin: Origin) -> Iterator[Force]:
    eps = sheet.put(f"eps_{thrust.mark}", lean_of(*thrust.face), deg, LEAN, origin)
    E_eps = sheet.apply_as(f"E_eps_{thrust.mark}", f.on_leaning_face, thrust.force, eps, design.phi)
    for part, vertical in ((f.E_h, False), (f.E_v, True)):
        symbol = f"{part.symbol}{thrust.mark}"
        size = sheet.apply_as(symbol, part, thrust.factor, E_eps, eps, design.delta)
        yield Force(symbol, part.title, size, _where(thrust), vertical, drives=True)


def _weight(sheet: Sheet, name: str, body: Profile, design: Design, origin: Origin) -> Force:
    """The full weight in air; the water forces take care of buoyancy."""
    mark, own, fill = MARKS[name], design.weights[name], design.weights["fill"]
    area = sheet.put(f"A_{mark}", body.outline.area, m2, AREA(body=BODIES[name]), origin)
    mean = body.solid * own + body.hollow * fill
    if (gamma := mean * body.presence) != own:
        sheet.put(f"gamma_{mark}_m", gamma, kN_m3, MEAN_WEIGHT(body=BODIES[name]), origin)
    pull = body.solid * (own - fill) / mean if body.hollow else 1.0
    x, z = _centroid(body.outline)
    size = sheet.apply_as(f"G_{mark}", f.weight, area, gamma)
    point = x + pull * body.shift[0], z + pull * body.shift[1]
    return Force(f"G_{mark}", WEIGHT(body=BODIES[name]), size, point, vertical=True, drives=False, own_weight=True)


def water_forces(sheet: Sheet, at: Position, h_b: float, h_f: float) -> Iterator[Force]:
    """Vertical forces all follow the river's level; seepage is ignored (3.12)."""

    def vertical(symbol: str, title: Text, area: float, point: Point, drives: bool) -> Iterator[Force]:
        if abs(area) > GRAIN**2:
            yield Force(symbol, title, sheet.apply_as(symbol, f.water_load, WATER, area), point, True, drives)

    behind, in_front = (
        sheet.apply_as("W_b", f.water_thrust, WATER, h_b),
        sheet.apply_as("W_f", f.water_thrust, WATER, h_f),
    )
    yield Force("W_b", WATER_BEHIND, behind, (_back_at(at, h_b / 3), h_b / 3), vertical=False, drives=True)
    yield Force("W_f", WATER_IN_FRONT, in_front, (_front_at(at, h_f / 3), h_f / 3), vertical=False, drives=False)
    edges = list(pairwise(map(tuple, at.front.tolist())))
    upper = [(start, end) for start, end in edges if end[0] > start[0]]
    under = [(start, end) for start, end in edges if end[0] < start[0]]
    yield from vertical("Q_1", WATER_ON_FACE, *_water_above(upper, h_f), drives=False)
    yield from vertical("Q_2", WATER_UNDER_FACE, *_water_above(under, h_f), drives=False)
    F = (0.0, 0.0)
    for number, (name, edge) in enumerate({"O-F": (at.O, F), "F-N": (F, at.N), "N-M": (at.N, at.M)}.items(), 1):
        yield from vertical(f"U_{number}", UPLIFT(edge=name), *_water_above([edge], h_f), drives=True)
    if not (beyond := _behind_back_face(at, h_f)).is_empty and beyond.area > 10 * GRAIN:
        yield from vertical("U_4", UPLIFT_BEHIND, beyond.area, _centroid(beyond), drives=True)
    for name, body in at.bodies.items():
        if body.presence < 1 and (wet := submerged(body.outline, h_f)).area > 0:
            area, title = (1 - body.presence) * wet.area, WATER_IN_GAPS(body=BODIES[name])
            yield from vertical(f"Q_{MARKS[name]}", title, area, _centroid(wet), drives=False)


def _water_above(edges: Sequence[tuple[Point, Point]], level: float) -> tuple[float, Point]:
    """The area between edges and the water level, signed as they run in x, and the point under its centroid."""
    total = moment_x = moment_z = 0.0
    for (x1, z1), (x2, z2) in edges:
        d1, d2 = level - z1, level - z2
        if max(d1, d2) <= 0:
            continue
        if min(d1, d2) < 0:
            shore = x1 + (x2 - x1) * d1 / (d1 - d2)
            x1, d1, x2, d2 = (shore, 0.0, x2, d2) if d1 < 0 else (x1, d1, shore, 0.0)
        area, share = (d1 + d2) / 2 * (x2 - x1), (d1 + 2 * d2) / (3 * (d1 + d2))
        total += area
        moment_x += area * (x1 + (x2 - x1) * share)
        moment_z += area * (level - d1 - (d2 - d1) * share)
    return (total, (moment_x / total, moment_z / total)) if total else (0.0, (0.0, 0.0))


def submerged(region: Region, level: float) -> Region:
    left, bottom, right, _ = region.bounds
    return common(region, shapely.box(left - 1, min(bottom, level) - 1, right + 1, level))


def _behind_back_face(at: Position, level: float) -> Region:
    """The wet parts of a stepped back that stand out of the outline, and so would keep their weight in air."""
    wall, (x0, z0), (x1, z1) = at.bodies["wall"].outline, at.N, at.M
    points = shapely.get_coordinates(wall)
    if ((points[:, 0] - x0) * (z1 - z0) - (points[:, 1] - z0) * (x1 - x0)).max() < GRAIN * (z1 - z0):
        return shapely.Polygon()
    far = wall.bounds[2] + 1
    return common(submerged(shapely.Polygon([at.N, (far, z0), (far, z1), at.M]), level), wall)


def _seismic(
    sheet: Sheet, at: Position, design: Design, pressure: EarthPressure, weights: dict[str, Force], h_b: float
) -> Iterator[Force]:
    c = design.site.readings.seismic_thrust_factor or 1.0
    for thrust in pressure.thrusts:
        size = sheet.apply_as(f"ΔE_{thrust.mark}", f.seismic_thrust, thrust.force, c, design.K_c, design.phi)
        yield Force(f"ΔE_{thrust.mark}", f.seismic_thrust.title, size, _where(thrust), vertical=False, drives=True)
    for name, weight in weights.items():
        size = sheet.apply_as(f"S_{MARKS[name]}", f.inertia, design.K_c, weight.size)
        yield Force(f"S_{MARKS[name]}", INERTIA(body=BODIES[name]), size, weight.point, vertical=False, drives=True)
    size = sheet.apply(f.water_inertia, design.K_c, WATER, h_b)
    yield Force("W_s", f.water_inertia.title, size, (_back_at(at, h_b / 3), h_b / 3), vertical=False, drives=True)


def _back_at(at: Position, level: float) -> float:
    foot, head = ((0.0, 0.0), at.N) if level < at.base else (at.N, at.M)
    return foot[0] + (level - foot[1]) * math.tan(lean_of(foot, head))


def _front_at(at: Position, level: float) -> float:
    for (x1, z1), (x2, z2) in pairwise(at.front.tolist()):
        if z1 <= level < z2:
            return x1 + (x2 - x1) * (level - z1) / (z2 - z1)
    return at.O[0]


def _centroid(region: Region) -> Point:
    x, z = shapely.get_coordinates(region.centroid)[0].tolist()
    return x, z
