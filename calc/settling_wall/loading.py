"""Every force on the section in one position and one combination, each with the line it acts on.

1. The earth presses on a fictitious vertical face (earth.py). Each thrust is reduced for the lean of the conditional
   back face, and resolved into a force towards the river and an upward one.
2. Each body has its full weight in air, at its centroid.
3. The water presses on the outline (water.py), which is what makes the bodies buoyant.
4. An earthquake adds to the thrusts, and gives the bodies and the water behind them an inertia. By the text of 3.21
   the whole thrust is then horizontal and is not reduced; in the document's example that holds only for what is added.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from calc.core import Note, NoteKind, Origin, Sheet, Text
from calc.core.units import deg, kN_m3, kN_per_m, kPa, m, m2
from calc.settling_wall import document, earth
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Surcharge
from calc.settling_wall.design import SLOPE, SURCHARGE, Design, table_factor
from calc.settling_wall.document import WATER
from calc.settling_wall.earth import EarthPressure, Load, Thrust
from calc.settling_wall.force import SUBSCRIPTS, Force
from calc.settling_wall.plane_ground import as_plane, equivalent_plane
from calc.settling_wall.position import BODIES, Position, lean_of
from calc.settling_wall.water import water_forces
from geometry.settling_wall.section import Profile, centroid_of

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
UNREDUCED = Text("Earth pressure, taken as horizontal", "Давление грунта, принятое горизонтальным")
WEIGHT = Text("Weight: {body}", "Вес: {body}")
INERTIA = Text("Inertia: {body}", "Сила инерции: {body}")
TWICE_FACTORED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "As 3.19 is written, the surcharge takes its own factor and then that of the earth pressure.",
        "По тексту п. 3.19 к нагрузке применён её коэффициент перегрузки, а затем коэффициент для давления грунта.",
    ),
)
PLANE_WITHIN_REACH = Note(
    NoteKind.INFO,
    Text(
        "As far as the sliding wedge reaches, the ground is a plane and its load is uniform, so 3.19 applies.",
        "В пределах призмы обрушения поверхность засыпки плоская, а нагрузка равномерная, поэтому применён п. 3.19.",
    ),
)
WEDGE_READING = Note(
    NoteKind.READING,
    Text(
        "Formulas (54) and (55) are taken as the text of 3.20 describes them.",
        "Формулы (54) и (55) приняты по описанию в тексте п. 3.20.",
    ),
)


@dataclass(frozen=True, slots=True)
class Combination:
    """The short-term loads that act together.

    `by_diagram` puts the diagram of an equivalent plane ground in place of a trial wedge. `whole_thrust` reads 3.21 by
    its text, and not by its example.
    """

    title: Text
    surcharges: tuple[Surcharge, ...]
    seismic: bool = False
    by_diagram: bool = False
    whole_thrust: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Loading:
    """The forces, and the `sheet` that derives them. The water stands `h_b` above F behind, and `h_f` in front."""

    at: Position
    combination: Combination
    h_b: float
    h_f: float
    earth: EarthPressure
    forces: tuple[Force, ...]
    sheet: Sheet

    @property
    def holding(self) -> list[Force]:
        return [force for force in self.forces if not force.drives]

    @property
    def driving(self) -> list[Force]:
        return [force for force in self.forces if force.drives]


def loading_of(sheet: Sheet, at: Position, design: Design, combination: Combination, origin: Origin) -> Loading:
    """The forces that are not zero. `origin` is that of the section's sizes."""
    sheet.put("H", at.height, m, HEIGHT, origin)
    sheet.put("h_s", at.base, m, BASE, origin)
    h_b = sheet.put("h_b", max(0.0, at.base - at.buried + design.high_water), m, BEHIND, origin)
    h_f = sheet.put("h_f", max(0.0, h_b - design.drop), m, IN_FRONT, origin)

    pressure = _earth_pressure(sheet, at, design, combination, h_b)
    forces: list[Force] = []
    for thrust in pressure.thrusts:
        if combination.whole_thrust:
            forces.append(_unreduced(sheet, thrust))
        else:
            forces += _on_back_face(sheet, thrust, design, origin)
    weights = {name: _weight(sheet, name, body, design, origin) for name, body in at.bodies.items()}
    forces += weights.values()
    forces += water_forces(sheet, at, h_b, h_f)
    if combination.seismic:
        forces += _seismic_forces(sheet, at, design, pressure, weights, h_b)
    acting = tuple(force for force in forces if force.size != 0)
    return Loading(at=at, combination=combination, h_b=h_b, h_f=h_f, earth=pressure, forces=acting, sheet=sheet)


def _earth_pressure(sheet: Sheet, at: Position, design: Design, combination: Combination, h_b: float) -> EarthPressure:
    loads = _design_loads(sheet, design, combination)
    plane = as_plane(at.height, h_b, design, loads)
    if plane is None and not combination.by_diagram:
        sheet.note(WEDGE_READING)
        return earth.by_wedge(sheet, at, design, h_b, loads)
    if plane is None:
        plane = equivalent_plane(at.height, h_b, design, loads)
    elif design.by_wedge:
        sheet.note(PLANE_WITHIN_REACH)
        sheet.put("alpha", plane.slope, deg, SLOPE, Origin.JOB)
    if plane.loads and design.earth_factor > 1:
        sheet.note(TWICE_FACTORED)
    return earth.by_diagram(sheet, at, design, h_b, plane.loads, plane.slope)


def _combination_factor(sheet: Sheet, design: Design, combination: Combination) -> float:
    if combination.seismic:
        return table_factor(sheet, "n_c", 0.8, COMBINATION, "3.4")
    if len(combination.surcharges) == 1:
        return table_factor(sheet, "n_c", 1.0, COMBINATION, "3.4")
    override = design.site.readings.combination_factor
    return table_factor(sheet, "n_c", 0.9, COMBINATION, "3.4", override=override, note=document.COMBINATION_READING)


def _design_loads(sheet: Sheet, design: Design, combination: Combination) -> list[Load]:
    if not combination.surcharges:
        return []
    n_c = _combination_factor(sheet, design, combination)
    loads = []
    for number, surcharge in enumerate(combination.surcharges, 1):
        q = sheet.put(f"q_{number}", surcharge.pressure, kPa, SURCHARGE, Origin.JOB)
        n = table_factor(sheet, f"n_{number}", document.TRAFFIC[surcharge.kind], LOAD_FACTOR, "3.19")
        q_d = sheet.apply_as(f"q_d_{number}", f.design_surcharge, q, n, n_c)
        start, end = surcharge.strip or (0.0, earth.FAR)
        loads.append(Load(pressure=q_d, start=start, end=end))
    return loads


def _on_back_face(sheet: Sheet, thrust: Thrust, design: Design, origin: Origin) -> Iterator[Force]:
    """The horizontal and the upward part of a thrust, with its load factor."""
    eps = sheet.put(f"eps_{thrust.subscript}", lean_of(*thrust.face), deg, LEAN, origin)
    E_eps = sheet.apply_as(f"E_eps_{thrust.subscript}", f.on_leaning_face, thrust.force, eps, design.phi)
    for component in (f.E_h, f.E_v):
        symbol = f"{component.symbol}{thrust.subscript}"
        size = sheet.apply_as(symbol, component, thrust.factor, E_eps, eps, design.delta)
        yield Force(symbol, component.title, size, thrust.point, vertical=component is f.E_v, drives=True)


def _unreduced(sheet: Sheet, thrust: Thrust) -> Force:
    """Formula (59) takes the thrust as (8), (34) and (50) give it, with no load factor."""
    symbol = f"E_h{thrust.subscript}"
    size = sheet.put(symbol, thrust.force, kN_per_m, UNREDUCED, Origin.FORMULA, document.clause("3.21"))
    return Force(symbol, UNREDUCED, size, thrust.point, vertical=False, drives=True)


def _weight(sheet: Sheet, name: str, body: Profile, design: Design, origin: Origin) -> Force:
    """The full weight in air; the water forces take care of buoyancy."""
    symbol = f"G_{SUBSCRIPTS[name]}"
    gamma_material, gamma_fill = design.weights[name], design.weights["fill"]
    area = sheet.put(f"A_{SUBSCRIPTS[name]}", body.outline.area, m2, AREA(body=BODIES[name]), origin)
    gamma_body = body.solid * gamma_material + body.hollow * gamma_fill
    gamma = gamma_body * body.presence
    if gamma != gamma_material:
        sheet.put(f"gamma_{SUBSCRIPTS[name]}_m", gamma, kN_m3, MEAN_WEIGHT(body=BODIES[name]), origin)
    size = sheet.apply_as(symbol, f.weight, area, gamma)

    # Fill in the cavities draws the centre of gravity from that of the material back towards that of the outline.
    share_of_shift = body.solid * (gamma_material - gamma_fill) / gamma_body if body.hollow else 1.0
    x, z = centroid_of(body.outline)
    shift_x, shift_z = body.shift
    point = x + share_of_shift * shift_x, z + share_of_shift * shift_z
    return Force(symbol, WEIGHT(body=BODIES[name]), size, point, vertical=True, drives=False, own_weight=True)


def _seismic_forces(
    sheet: Sheet, at: Position, design: Design, pressure: EarthPressure, weights: dict[str, Force], h_b: float
) -> Iterator[Force]:
    """The forces of 3.21, all towards the river."""
    c = design.site.readings.seismic_thrust_factor or 1.0
    for thrust in pressure.thrusts:
        symbol = f"ΔE_{thrust.subscript}"
        size = sheet.apply_as(symbol, f.seismic_thrust, thrust.force, c, design.K_c, design.phi)
        yield Force(symbol, f.seismic_thrust.title, size, thrust.point, vertical=False, drives=True)
    for name, weight in weights.items():
        symbol = f"S_{SUBSCRIPTS[name]}"
        size = sheet.apply_as(symbol, f.inertia, design.K_c, weight.size)
        yield Force(symbol, INERTIA(body=BODIES[name]), size, weight.point, vertical=False, drives=True)
    size = sheet.apply(f.water_inertia, design.K_c, WATER, h_b)
    yield Force("W_s", f.water_inertia.title, size, at.on_back(h_b / 3), vertical=False, drives=True)
