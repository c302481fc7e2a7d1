"""What the guide gives `calc.member.slenderness` for a section with an I (4.1.1, SP 266 7.1.1, 7.1.2.5).

The slenderness is that of the transformed section, and the I adds to the stiffness as the bars do.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from calc.composite.documents import SP266, misprint, unconfirmed
from calc.composite.section import Cut, Elastic, Materials, elastic
from calc.core import Clause, Formula, Sheet, Text, formula
from calc.core.maths import maximum, sqrt
from calc.core.units import Area, Inertia, Length, Size, Stiffness, Stress
from calc.member import slenderness as sp63
from calc.member.reinforced import bending_direction
from calc.member.slenderness import Plane, Support
from geometry.solids.frame import Array

_SLENDERNESS = Clause(SP266, "7.1.1.3")

NET_AREA = misprint(
    "Example 6 prints an A_red that is less than the sum of its own terms; the sum is used.",
    "В примере 6 напечатано A_red, меньшее суммы его слагаемых; принята сумма.",
)
STIFFNESS_RULE = unconfirmed(
    "The stiffness is that of SP 63 8.1.15 with the I added; it has not been confirmed against SP 266 7.1.2.5. The "
    "job can set steel_stiffness_factor.",
    "Жёсткость принята по п. 8.1.15 СП 63 с добавлением двутавра и не сверена с п. 7.1.2.5 СП 266. В задании можно "
    "указать steel_stiffness_factor.",
)


@formula(_SLENDERNESS, Text("Transformed area", "Площадь приведённого сечения"), notes=(NET_AREA,))
def A_red(A_b: Area, E_st: Stress, A_st: Area, E_s: Stress, A_s: Area, E_b1: Stress) -> Area:
    return A_b + (E_st * A_st + E_s * A_s) / E_b1


@formula(_SLENDERNESS, Text("Transformed second moment", "Момент инерции приведённого сечения"))
def I_red(I_b: Inertia, E_st: Stress, I_st: Inertia, E_s: Stress, I_s: Inertia, E_b1: Stress) -> Inertia:
    return I_b + (E_st * I_st + E_s * I_s) / E_b1


@formula(_SLENDERNESS, Text("Slenderness", "Гибкость"), symbol="lambda")
def slenderness(l_0: Length, I_red: Inertia, A_red: Area) -> float:
    return l_0 / sqrt(I_red / A_red)


@formula(Clause(SP266, "7.1.2.5"), sp63.D.title, notes=(STIFFNESS_RULE,))
def D(
    k_b: float, E_b: Stress, I_b: Inertia, k_s: float, E_s: Stress, I_s: Inertia, E_st: Stress, I_st: Inertia
) -> Stiffness:
    return k_b * E_b * I_b + k_s * (E_s * I_s + E_st * I_st)


@formula(
    Clause(SP266, "7.1.1.5"),
    Text("With the measured eccentricity", "С учётом измеренного эксцентриситета"),
    symbol="e_a",
)
def e_measured(e_m: Size, e_a: Size) -> Size:
    return maximum(e_m, e_a)


class BendingPlane(Plane):
    """`measured` is an eccentricity found on site, and `k_s` the factor on the stiffness of the I and the bars.

    An unsymmetrical section takes the stiffness about its weak principal axis in both planes, unless it is `braced`.
    """

    def __init__(
        self,
        support: Support,
        cuts: Iterable[Cut],
        materials: Materials,
        measured: float = 0.0,
        k_s: float = 0.7,
        braced: bool = False,
    ) -> None:
        self.materials, self._measured, self._k_s = materials, measured, k_s
        self._axis, self._braced = support.axis, braced

        def rigidity(cut: Cut) -> float:
            section = elastic(cut, materials, materials.basis.concrete.E_b)
            return float(section.moduli @ self._inertias(cut, section))

        self.cut = min(cuts, key=rigidity)
        reach = float(np.abs(self.cut.places[:, support.axis]).max(initial=0.0))
        super().__init__(support, float(self.cut.shapes.size[support.axis]), reach)

    def _inertias(self, cut: Cut, section: Elastic) -> Array:
        """Of the concrete, the I and the bars about the common centroid, in the direction in which they deflect."""
        from_centroid = np.column_stack([-section.centroid, np.eye(2)])
        direction = np.eye(2)[self._axis]
        if not self._braced:
            direction = bending_direction(from_centroid @ section.rigidity @ from_centroid.T, self._axis)
        lever = direction @ from_centroid
        return np.array([lever @ moments @ lever for moments in cut.moments])

    def record_accidental(self, sheet: Sheet) -> float:
        e_a = super().record_accidental(sheet)
        return sheet.apply(e_measured, self._measured, e_a) if self._measured else e_a

    def record_slenderness(self, sheet: Sheet, creep: bool) -> float:
        section = elastic(self.cut, self.materials, self.materials.explain_E_b1(sheet, creep))
        E_b1, E_st, E_s = section.moduli
        A_b, A_st, A_s = section.parts[:, 0]
        I_b, I_st, I_s = self._inertias(self.cut, section)
        l_0 = self.support.record_length(sheet)
        inertia = sheet.apply(I_red, I_b, E_st, I_st, E_s, I_s, E_b1)
        area = sheet.apply(A_red, A_b, E_st, A_st, E_s, A_s, E_b1)
        return sheet.apply(slenderness, l_0, inertia, area)

    def stiffness(self, creep: bool) -> tuple[Formula[Any], dict[str, float]]:
        section = elastic(self.cut, self.materials, self.materials.E_b1(creep))
        _, E_st, E_s = section.moduli
        I_b, I_st, I_s = self._inertias(self.cut, section)
        E_b = self.materials.basis.concrete.E_b
        return D, {"E_b": E_b, "I_b": I_b, "k_s": self._k_s, "E_s": E_s, "I_s": I_s, "E_st": E_st, "I_st": I_st}
