"""Ice against one block, or against its lowest course during erection (3.24).

A body wider than the 2 m of 1.8 resists with only 2 m of its width. If it is narrower than two blocks it may really be
one, so a failure that its whole width would cure goes to review. So does one of a course that only the model shows,
since the block may be finished before the ice runs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calc.core import CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason
from calc.core.maths import sqrt, tan
from calc.core.units import Angle, Force, Length, Pressure, UnitWeight, deg, kN, kPa, m, m2, one
from calc.settling_wall import rules
from calc.settling_wall.data import Ice, Layout, Section, Site
from calc.settling_wall.design import bed_friction, job_or_default, require_range, unit_weight
from calc.settling_wall.document import WATER, clause
from calc.settling_wall.formulas import SectionArea
from calc.settling_wall.loading import AREA
from calc.settling_wall.position import BODIES
from calc.settling_wall.river import FACE
from geometry.tolerances import SAME_PLACE, UNIT_JOINT


@formula(clause("(66)"), Text("Distance to the break in the ice", "Расстояние до излома льда"), symbol="l")
def break_distance(c: float, t: Length) -> Length:
    return c * t


@formula(clause("(65)"), Text("Ice force, vertical", "Вертикальная составляющая давления льда"), symbol="P_v")
def ice_vertical(sigma: Pressure, b: Length, t: Length, l: Length) -> Force:
    return sigma * b * t**2 / (6 * l)


@formula(clause("(67)"), Text("Ice force, horizontal", "Горизонтальная составляющая давления льда"), symbol="P_h")
def ice_horizontal(P_v: Force, alpha_m: Angle) -> Force:
    return P_v * tan(alpha_m)


@formula(clause("(64)"), Text("Ice force", "Равнодействующая ледового воздействия"), symbol="P")
def ice_force(P_v: Force, P_h: Force) -> Force:
    return sqrt(P_v**2 + P_h**2)


@formula(clause("3.24"), Text("Weight of one block", "Вес одного массива"), symbol="G")
def block_weight(A: SectionArea, b_m: Length, gamma: UnitWeight) -> Force:
    return A * b_m * gamma


@formula(clause("3.24"), Text("Its weight under water", "Его вес под водой"), symbol="G_prime")
def flooded_weight(G: Force, gamma: UnitWeight, gamma_w: UnitWeight) -> Force:
    return G * (1 - gamma_w / gamma)


@formula(clause("(63)"), Text("Friction under the block", "Сила трения под массивом"), symbol="R")
def ice_resistance(G: Force, phi_b: Angle) -> Force:
    return G * tan(phi_b)


ICE_DRY = Rule(
    "settling_wall.ice.dry",
    clause("3.24, (63)"),
    Text("Ice on a dry block", "Воздействие льда на незатопленный массив"),
)
ICE_FLOODED = Rule(
    "settling_wall.ice.submerged",
    clause("3.24, (63)"),
    Text("Ice on a submerged block", "Воздействие льда на затопленный массив"),
)

NO_ICE = reason(
    "settling_wall_no_ice",
    "The job does not give the thickness of the ice; give 0 for a river with none",
    "В задании нет толщины льда; если ледохода нет, укажите 0",
)
ONLY_IF_WHOLE = reason(
    "settling_wall_ice_wide_block",
    "The ice moves a block of 2 m, the widest that 1.8 recommends. This body holds only if its {width} is one block",
    "Лёд сдвигает массив шириной 2 м, наибольшей по п. 1.8. Это тело устойчиво, только если все {width} — один массив",
)
ONLY_IF_FINISHED = reason(
    "settling_wall_ice_erection",
    "The block is modelled in courses, and the ice would move the lowest one during erection. The finished block holds",
    "Массив смоделирован из ярусов, и при монтаже лёд сдвинет нижний из них. Собранный массив устойчив",
)
ONE_BLOCK = Text(
    "The body is {width} wide. Ice meets one block, so only the 2 m of 1.8 resist it.",
    "Ширина тела {width}. Лёд действует на один массив, поэтому учтены только 2 м по п. 1.8.",
)
NO_COURSES = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The whole block resists the ice. If it is erected in courses while ice may run, give ice.erection_unit_kN.",
        "Льду сопротивляется весь массив. Если его монтируют ярусами при возможном ледоходе, задайте "
        "ice.erection_unit_kN.",
    ),
)
FRICTIONLESS = Note(
    NoteKind.INFO,
    Text(
        "Formula (67) takes the face as frictionless; friction of the ice would add to the force.",
        "Формула (67) не учитывает трение льда о грань; с трением сила была бы больше.",
    ),
)
NEVER_FLOODED = Text(
    "The job says that the block is not flooded while ice runs. Under water it would resist only {force}.",
    "По заданию массив при ледоходе не затапливается. Под водой он выдержал бы только {force}.",
)

ICE_THICKNESS = Text("Thickness of the ice", "Толщина льда")
ICE_STRENGTH = Text("Bending strength of the ice", "Предел прочности льда на изгиб")
BREAK_RATIO = Text("Distance to the break, in thicknesses", "Расстояние до излома в толщинах льда")
ERECTION_UNIT = Text("Weight of one erection unit", "Вес одного монтажного элемента")
LOWEST_COURSE = Text("Weight of the lowest course", "Вес нижнего яруса массива")


@dataclass(frozen=True, slots=True)
class _Doubt:
    """A greater `weight` that may resist after all, and what to say if only that one holds."""

    weight: float
    why: Text
    fix: str = ""


def _ice_force(sheet: Sheet, ice: Ice, face_angle: float) -> float:
    """The force with which a metre of ice rides up the face until it breaks in bending."""
    t = sheet.put("t", ice.thickness, m, ICE_THICKNESS, Origin.JOB)
    require_range(ICE_THICKNESS, t, 0, 5, m)
    sigma = job_or_default(sheet, "sigma", ice.strength, 600 * kPa, kPa, ICE_STRENGTH)
    require_range(ICE_STRENGTH, sigma, 50 * kPa, 5000 * kPa, kPa)
    break_ratio = job_or_default(sheet, "c", ice.break_ratio, 3.0, one, BREAK_RATIO)
    require_range(BREAK_RATIO, break_ratio, 3, 6, one)
    require_range(FACE, face_angle, 0, 89 * deg, deg)
    l = sheet.apply(break_distance, break_ratio, t)
    P_v = sheet.apply(ice_vertical, sigma=sigma, b=1.0 * m, t=t, l=l)
    P_h = sheet.apply(ice_horizontal, P_v, face_angle)
    return sheet.apply(ice_force, P_v, P_h)


def check_ice(inputs: Sheet, section: Section, face_angle: float, site: Site, layout: Layout) -> Iterator[Check]:
    """Clause 3.24, dry and under water."""
    ice = site.ice
    if ice is None:
        raise CannotCheck(NO_ICE, "ice.thickness_m = 0")
    inputs.put("t", ice.thickness, m, ICE_THICKNESS, Origin.JOB)
    if ice.thickness == 0:
        yield from (rule.holds(True, NO_ICE, Sheet(inputs.steps[-1:])) for rule in (ICE_DRY, ICE_FLOODED))
        return
    sheet = Sheet()
    gamma = unit_weight(sheet, "block", site, layout) * section.block.solid
    weight, doubts = _resisting_weight(sheet, section, ice, layout, gamma)
    yield from check_weight(sheet, ice, site, face_angle, weight, gamma, doubts)


def check_weight(
    sheet: Sheet, ice: Ice, site: Site, face_angle: float, weight: float, gamma: float, doubts: Sequence[_Doubt] = ()
) -> Iterator[Check]:
    """Ice against a body of this `weight` in air and this mean unit weight."""
    force = _ice_force(sheet, ice, face_angle)
    phi_b = bed_friction(sheet, site)
    sheet.note(FRICTIONLESS)

    dry = sheet.copy()
    dry_resistance = dry.apply(ice_resistance, weight, phi_b)
    yield _unless_heavier(ICE_DRY.at_most(force, dry_resistance, kN, dry), weight, doubts)

    wet = sheet.copy()
    wet_weight = wet.apply(flooded_weight, weight, gamma, WATER)
    wet_resistance = wet.apply(ice_resistance, wet_weight, phi_b)
    if ice.flooded:
        yield _unless_heavier(ICE_FLOODED.at_most(force, wet_resistance, kN, wet), weight, doubts)
    else:
        remark = Note(NoteKind.INFO, NEVER_FLOODED(force=kN.of(wet_resistance)))
        yield ICE_FLOODED.holds(True, NO_ICE, Sheet(notes=[remark]))


def _resisting_weight(
    sheet: Sheet, section: Section, ice: Ice, layout: Layout, gamma: float
) -> tuple[float, list[_Doubt]]:
    """The least weight in air that the ice may meet, and the greater ones in rising order."""
    if layout.block_width is None:
        raise CannotCheck(rules.WIDTH_UNKNOWN, "section.block_width_m = 2.0")
    area = sheet.put("A", section.block.outline.area, m2, AREA(body=BODIES["block"]), section.origin)
    doubts = []
    if layout.block_width <= rules.WIDEST_BLOCK + SAME_PLACE:
        width = sheet.put("b_m", layout.block_width, m, rules.WIDTH.title, section.origin)
    else:
        width = sheet.put("b_m", rules.WIDEST_BLOCK, m, rules.WIDTH.title, Origin.TABLE, clause("1.8"))
        sheet.note(Note(NoteKind.ASSUMPTION, ONE_BLOCK(width=m.of(layout.block_width))))
        if layout.block_width < 2 * rules.WIDEST_BLOCK - UNIT_JOINT:
            whole_width = block_weight(area, layout.block_width, gamma)
            doubts.append(_Doubt(whole_width, ONLY_IF_WHOLE(width=m.of(layout.block_width))))
    weight = sheet.apply(block_weight, area, width, gamma)

    if not ice.during_erection:
        return weight, doubts
    if ice.block_weight is not None:
        unit = sheet.put("G_e", ice.block_weight, kN, ERECTION_UNIT, Origin.JOB)
        return min(weight, unit), [doubt for doubt in doubts if doubt.weight <= unit]
    if layout.lowest_course is not None:
        course = sheet.put("G_e", layout.lowest_course * weight, kN, LOWEST_COURSE, section.origin)
        return course, [_Doubt(weight, ONLY_IF_FINISHED, "ice.during_erection = false"), *doubts]
    sheet.note(NO_COURSES)
    return weight, doubts


def _unless_heavier(check: Check, weight: float, doubts: Sequence[_Doubt]) -> Check:
    """The resistance is in proportion to the weight."""
    if check.status is Status.FAIL and check.utilisation:
        for doubt in doubts:
            if check.utilisation * weight <= doubt.weight:
                return check.with_status(Status.REVIEW, doubt.why, doubt.fix)
    return check
