"""Formulas (16) and (69) again, with the mass and the resistances that virtual work gives on the scheme's facets."""

from __future__ import annotations

import math
from typing import Annotated

from calc.chamber import formulas as f
from calc.chamber.capacity import Capacity, allowable_impulses, framed_axes
from calc.chamber.document import VIRTUAL_WORK, AreaMass, Mass, SteelArea, Surface
from calc.chamber.scheme_formulas import BEAMS, LINES, MASS, THRUST
from calc.core import Note, NoteKind, Origin, Sheet, Text, formula
from calc.core.maths import cos, minimum, sin
from calc.core.units import Angle, Force, Length, LineMoment, Moment, Size, Stress, kN, m2, one, per_m
from geometry.chamber.mechanism import Mechanism
from geometry.chamber.room import ENDS, Outline

Rotation = Annotated[float, per_m]

RECONSTRUCTED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The cross-check is not part of the standard. Its facets are reconstructed from the formulas, and it never "
        "improves a verdict.",
        "Контрольный расчёт не входит в стандарт. Схема излома восстановлена по формулам; результат проверки он "
        "никогда не улучшает.",
    ),
)
DEFLECTION_SQUARED = Text("Integral of w² over the facets", "Интеграл w² по звеньям плиты")
SLOPE_SQUARED = Text("Integral of the squared slope over the facets", "Интеграл квадрата уклона по звеньям плиты")


@formula(VIRTUAL_WORK, MASS, symbol="M")
def mass(m: AreaMass, I_w: Surface) -> Mass:
    return m * I_w


@formula(VIRTUAL_WORK, Text("Work on a yield line", "Работа на линии излома"))
def line_work(m_x: LineMoment, m_y: LineMoment, theta: Angle, l: Length, phi: Rotation) -> Force:
    return (m_x * sin(theta) ** 2 + m_y * cos(theta) ** 2) * l * phi


@formula(VIRTUAL_WORK, Text("Work in the hinges of a beam", "Работа в шарнирах обвязки"))
def beam_work(M_ob: Moment, Sigma_phi: Rotation) -> Force:
    return M_ob * Sigma_phi


@formula(VIRTUAL_WORK, THRUST)
def thrust_work(R_s_d: Stress, A_s: SteelArea, l: Length, I_phi: float, f: Size) -> Force:
    return R_s_d * A_s / l * I_phi * f


@formula(VIRTUAL_WORK, Text("Deflection at a support rotation of 2°", "Прогиб при повороте на опоре 2°"))
def capped_deflection(f_33: Size, phi: Rotation) -> Size:
    return minimum(f_33, 0.035 / phi)


def mechanism_of(outline: Outline, printed: Capacity) -> Mechanism | None:
    return Mechanism.of(outline, printed.scheme.pattern, math.tan(printed.values["psi"]))


def virtual_capacity(mechanism: Mechanism, printed: Capacity, sheet: Sheet) -> Capacity:
    """Starts from the printed calculation's moments, and replaces its mass, resistances, thrust and deflection."""
    scheme, values = printed.scheme, dict(printed.values)
    sheet.note(RECONSTRUCTED)
    I_w = sheet.put("I_w", mechanism.deflection_squared, m2, DEFLECTION_SQUARED, Origin.SOLVER)
    values["M"] = sheet.apply(mass, values["m"], I_w)
    values["P_1"] = _work_on_lines(mechanism, values["m_x"], values["m_y"], sheet)
    if scheme.beams:
        values["P_ob"] = _work_in_beams(mechanism, values, sheet)
    axis = scheme.thrust_axis
    if scheme.capped:
        rotation = max(abs(float(facet.slope[axis])) for facet in mechanism.facets)
        values["f_III"] = sheet.apply_as("f_III", capped_deflection, f.deflection(*mechanism.outline.size), rotation)
    if scheme.thrust:
        values["I_phi"] = sheet.put("I_phi", mechanism.slope_squared(axis), one, SLOPE_SQUARED, Origin.SOLVER)
        values["A_s"] = values[f"A_s{'xy'[axis]}"]
        values["l"] = mechanism.outline.size[1 - axis]
    allowable = allowable_impulses(scheme, thrust_work if scheme.thrust else None, values, sheet)
    return Capacity(scheme=scheme, values=values, allowable=allowable, P_1=values["P_1"], Q=printed.Q)


def _work_on_lines(mechanism: Mechanism, m_x: float, m_y: float, sheet: Sheet) -> float:
    work = 0.0
    for number, line in enumerate(mechanism.hinges, 1):
        work += sheet.apply_as(f"P_1_{number}", line_work, m_x, m_y, line.angle, line.length, line.rotation)
    return sheet.put("P_1", work, kN, LINES, Origin.FORMULA, VIRTUAL_WORK)


def _work_in_beams(mechanism: Mechanism, values: dict[str, float], sheet: Sheet) -> float:
    work = 0.0
    for axis in framed_axes(mechanism.outline):
        name, (_, free_edge) = f"{'xy'[axis]}_ob", ENDS[1 - axis]
        work += sheet.apply_as(f"P_{name}", beam_work, values[f"M_{name}"], mechanism.edge_rotation(free_edge))
    return sheet.put("P_ob", work, kN, BEAMS, Origin.FORMULA, VIRTUAL_WORK)
