"""Copes and web openings of a bare I. The guide leaves the web to SP 16 8.2; these are readings of it.

At a cope the slab has no force yet, so what is left of the I takes the end shear times the cope's length, elastically.

Across an opening the two tees take the shear as the chords of a frame do, bending about its middle. Their plastic
moments are lessened for the shear stress. That usage is added to the whole section's in bending, which is safe since
the sum of two stress fields, each scaled by its usage, nowhere exceeds Ry.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from calc.composite.documents import assumption
from calc.composite.section import Materials
from calc.composite.shear import BENDING, SHEAR_AREA, SHEAR_FORCE, Shear, tau
from calc.core import Check, Clause, Origin, Rule, Sheet, Text, formula, worst
from calc.core.maths import maximum, sqrt
from calc.core.units import Force, Modulus, MPa, Size, Stress, cm3, kN, m, mm, mm2, one
from calc.sp16 import SP16
from geometry.members.i_section import ISection, web_left
from geometry.members.section_outline import Outline
from geometry.tolerances import SAME_PLACE

_CLAUSE = Clause(SP16, "8.2")
_LAYERS = 400

COPE = Rule("composite.cope", _CLAUSE, Text("Bending at a cope", "Изгиб в месте выреза полки"), unconfirmed=True)
OPENING = Rule(
    "composite.web_opening",
    _CLAUSE,
    Text("Tees at a web opening", "Тавры у отверстия в стенке"),
    unconfirmed=True,
)
PLACE = Text("x = {x}", "x = {x}")
FROM_THE_END = Text("Distance from the beam's end", "Расстояние от торца балки")
FROM_THE_MIDDLE = Text("Distance from the middle of the opening", "Расстояние от середины отверстия")
ELASTIC_MODULUS = Text("Least modulus of the steel that is left", "Наименьший момент сопротивления оставшегося сечения")
PLASTIC_MODULI = Text("Plastic moduli of the tees, summed", "Сумма пластических моментов сопротивления тавров")
STEEL_ALONE = assumption(
    "The slab takes no part of the shear here, and stiffeners that are drawn as separate parts are not counted.",
    "Плита здесь не воспринимает поперечную силу; рёбра, смоделированные отдельными деталями, не учтены.",
)


@formula(_CLAUSE, Text("Bending stress at the cope", "Нормальное напряжение в месте выреза"))
def sigma_cope(Q: Force, e: Size, W: Modulus) -> Stress:
    return Q * e / W


@formula(_CLAUSE, Text("Strength that the shear leaves", "Сопротивление стали с учётом касательных напряжений"))
def R_left(R_y: Stress, tau: Stress) -> Stress:
    return R_y * sqrt(maximum(1 - (tau / (0.58 * R_y)) ** 2, 0.01))


@formula(_CLAUSE, Text("Usage of the tees", "Коэффициент использования тавров"))
def u_tees(u: float, Q: Force, e: Size, W_pl: Modulus, R_left: Stress) -> float:
    return u + Q * e / (W_pl * R_left)


@dataclass(frozen=True)
class Cutout:
    """The steel's `sections` from `start` to `end`, each with its x. The local moment is zero at `hinge`."""

    start: float
    end: float
    hinge: float
    sections: tuple[tuple[float, Outline], ...]

    def meets(self, shear: Shear) -> bool:
        x = shear.load.x if shear.load.located else None
        return shear.axis == 1 and (x is None or self.start - SAME_PLACE <= x <= self.end + SAME_PLACE)

    @cached_property
    def plastic_moduli(self) -> list[float]:
        return [sum(map(plastic_modulus, section.pieces)) for _, section in self.sections]


def elastic_modulus(section: Outline) -> float:
    """About y, to the farther fibre. Pieces that lie one above the other bend together."""
    return float(section.second_moments[1, 1] / np.abs(section.bounds[:, 1] - section.centroid[1]).max())


def plastic_modulus(section: Outline) -> float:
    """About the level that halves the area."""
    left, bottom, right, top = section.shape.bounds
    levels = np.linspace(bottom, top, _LAYERS + 1)
    areas = section.widths(1, (levels[1:] + levels[:-1]) / 2).cumsum()
    level = float(np.interp(areas[-1] / 2, [0.0, *areas], levels))
    modulus = 0.0
    for half in (shapely.box(left, bottom, right, level), shapely.box(left, level, right, top)):
        part = section.shape.intersection(half)
        modulus += part.area * abs(part.centroid.y - level)
    return modulus


def check_copes(materials: Materials, copes: Sequence[Cutout], shears: Sequence[Shear]) -> list[Check]:
    checks = []
    for cope in copes:
        shear = max(filter(cope.meets, shears), key=lambda each: each.Q, default=None)
        if shear is None:
            continue
        for x, section in cope.sections:
            sheet = Sheet(notes=(STEEL_ALONE,))
            Q = sheet.put("Q", shear.Q, kN, SHEAR_FORCE, Origin.FORCES)
            e = sheet.put("e", abs(x - cope.hinge), mm, FROM_THE_END, Origin.MODEL)
            W = sheet.put("W", elastic_modulus(section), cm3, ELASTIC_MODULUS, Origin.MODEL)
            checks.append(COPE.at_most(sheet.apply(sigma_cope, Q, e, W), materials.R_y, MPa, sheet, _where(shear, x)))
    return [worst(checks)] if checks else []


def check_openings(
    materials: Materials, openings: Sequence[Cutout], whole: ISection, shears: Sequence[Shear]
) -> list[Check]:
    """`whole` is the I where nothing is cut from it."""
    checks = []
    for opening in openings:
        own = list(filter(opening.meets, shears))
        if not own:
            continue
        forces, bending = np.array([(each.Q, each.bending or 0.0) for each in own]).T
        for (x, section), W_pl in zip(opening.sections, opening.plastic_moduli, strict=True):
            e, A_w = abs(x - opening.hinge), web_left(section, whole)[0] * whole.web
            usages = bending + forces * e / (W_pl * np.vectorize(R_left)(materials.R_y, forces / A_w))
            shear = own[int(usages.argmax())]
            checks.append(_check_tees(materials, shear, A_w, e, W_pl, _where(shear, x)))
    return [worst(checks)] if checks else []


def _check_tees(materials: Materials, shear: Shear, A_w: float, e: float, W_pl: float, where: Text) -> Check:
    sheet = Sheet(notes=(STEEL_ALONE,))
    Q = sheet.put("Q", shear.Q, kN, SHEAR_FORCE, Origin.FORCES)
    stress = sheet.apply(tau, Q, sheet.put("A_w", A_w, mm2, SHEAR_AREA, Origin.MODEL))
    strength = sheet.apply(R_left, materials.R_y, stress)
    bending = sheet.put("u", shear.bending or 0.0, one, BENDING, Origin.SOLVER)
    sheet.put("e", e, mm, FROM_THE_MIDDLE, Origin.MODEL)
    sheet.put("W_pl", W_pl, cm3, PLASTIC_MODULI, Origin.MODEL)
    return OPENING.at_most(sheet.apply(u_tees, bending, Q, e, W_pl, strength), 1.0, one, sheet, where)


def _where(shear: Shear, x: float) -> Text:
    return shear.load.where(PLACE(x=m.of(round(x, 3))))
