"""The tie beam of a chamber with two vents (8.3)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from calc.chamber import document as doc
from calc.chamber import materials
from calc.chamber.document import Density, Impulse, Mass, Surface, clause, per_s
from calc.chamber.inputs import FAILS, Chamber, Stage, Tie
from calc.core import CannotCheck, Sheet, Text, formula, reason
from calc.core.maths import pi, sqrt
from calc.core.units import Length, Size, Stress, m, m2

Frequency = Annotated[float, per_s]

_ALLOWED = Text("Allowable displacement", "Допускаемое перемещение")
SECTION = Text("Section area of the tie beam", "Площадь сечения ригеля")
LENGTH = Text("Length of the tie beam", "Длина ригеля")
TOO_LONG = reason(
    "chamber_tie_too_long",
    "The tie beam is given as {length} long, but the side walls with their beams span at most {longest} (8.3)",
    "Длина ригеля по заданию {length}, а боковые стены с обвязкой занимают не более {longest} (8.3)",
)


@formula(clause("(49)"), _ALLOWED)
def S_I(S: Length) -> Size:
    return 0.001 * S


@formula(clause("(50)"), _ALLOWED)
def S_II(S: Length) -> Size:
    return 0.003 * S


@formula(clause("(51)"), _ALLOWED)
def S_III(S: Length) -> Size:
    return 0.005 * S


@formula(clause("8.3"), Text("Area of the side wall", "Площадь боковой стены"), symbol="F")
def wall_area(L: Length, H: Length) -> Surface:
    return L * H


@formula(clause("(52)"), Text("Displacement", "Перемещение ригеля"), symbol="Delta_S", notes=(doc.TIE_IMPULSE,))
def displacement(i: Impulse, F: Surface, M: Mass, omega: Frequency) -> Size:
    return i * F / (4 * M * omega)


@formula(clause("(53)"), Text("Mass of the tie beam", "Масса ригеля"), symbol="M")
def tie_mass(rho: Density, F_p: Surface, S: Length) -> Mass:
    return rho * F_p * S


@formula(clause("(54)"), Text("Natural frequency", "Собственная частота колебаний"), symbol="omega")
def frequency(S: Length, E_b: Stress, rho: Density) -> Frequency:
    return pi / S * sqrt(E_b / rho)


@dataclass(frozen=True)
class TieResponse:
    F_p: float
    F: float
    M: float
    omega: float
    allowed: dict[Stage, float]

    def limit(self, stage: Stage) -> float:
        """The impulse on a side wall at which the tie beam reaches the stage's displacement."""
        return self.allowed[stage] / displacement(1.0, self.F, self.M, self.omega)

    def stage(self, impulse: float) -> str:
        return next((stage.value for stage in Stage if impulse <= self.limit(stage)), FAILS)


def tie_response(chamber: Chamber, tie: Tie, sheet: Sheet) -> TieResponse:
    """The tie beam as a bar that the side walls set vibrating along its length, and its allowed stretch."""
    F_p = sheet.put("F_p", tie.area or tie.b * tie.h, m2, SECTION, chamber.origin)
    S = sheet.put("S", tie.length or chamber.B, m, LENGTH, chamber.origin)
    longest = chamber.B + 2 * sum(chamber.panels[face].h for face in doc.SIDES)
    if longest < S:
        raise CannotCheck(TOO_LONG(length=m.of(S), longest=m.of(longest)))
    rho = materials.density(chamber, sheet)
    omega = sheet.apply(frequency, S, materials.modulus(tie.materials, sheet), rho)
    F = sheet.apply(wall_area, chamber.L, chamber.H)
    M = sheet.apply(tie_mass, rho, F_p, S)
    allowed = {Stage.I: sheet.apply(S_I, S), Stage.II: sheet.apply(S_II, S), Stage.III: sheet.apply(S_III, S)}
    return TieResponse(F_p=F_p, F=F, M=M, omega=omega, allowed=allowed)
