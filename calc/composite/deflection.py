"""Eccentricities and the effect of deflection in one plane of a compressed member (4.1.1, SP 266 7.1.1, 7.1.2.5)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.composite.documents import SP266, misprint, unconfirmed
from calc.composite.section import Cut, Elastic, Materials, elastic
from calc.core import Clause, Formula, Origin, Sheet, Text, formula
from calc.core.maths import maximum, sqrt
from calc.core.units import Area, Inertia, Length, Size, Stiffness, Stress, m
from calc.member import slenderness as sp63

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


@dataclass(frozen=True, slots=True)
class Support:
    """How a member is held in one plane. `axis` is 1 for the plane of My and 0 for that of Mz."""

    axis: int
    length: float
    l_0: float
    determinate: bool
    origin: Origin = Origin.JOB
    measured: float = 0.0
    k_s: float = 0.7

    @property
    def name(self) -> str:
        return "zy"[self.axis]


@dataclass(frozen=True, slots=True)
class Eccentric:
    """Numbers or arrays. Where N has reached `N_cr`, `eta` is 1 and the member has failed."""

    e_0: Any
    eta: Any
    N_cr: Any
    moment: Any


class BendingPlane:
    """One plane of a member, with the least stiff of its sections."""

    def __init__(self, support: Support, cuts: Iterable[Cut], materials: Materials) -> None:
        self.support, self.materials = support, materials
        E_b = materials.basis.concrete.E_b
        self.cut = min(cuts, key=lambda cut: elastic(cut, materials, E_b).EI(support.axis))
        self.h = float(self.cut.shapes.size[support.axis])

    def eccentric(
        self, N: Any, M: Any, long_share: Any, creep: bool, accidental: bool, sheet: Sheet | None = None
    ) -> Eccentric:
        """For compressions N > 0. M is negative where it opposes the accidental eccentricity. A sheet takes numbers."""

        def apply(function: Formula[Any], *arguments: Any) -> Any:
            return function.each(*arguments) if sheet is None else sheet.apply(function, *arguments)

        support, notes = self.support, sheet or Sheet()
        if accidental:
            least = notes.apply(sp63.e_a, support.length, self.h)
            least = notes.apply(e_measured, support.measured, least) if support.measured else least
            e_0 = apply(sp63.e_0_determinate if support.determinate else sp63.e_0_indeterminate, M, N, least)
        else:
            e_0 = apply(sp63.e_0_static, M, N)
        section = elastic(self.cut, self.materials, self.materials.E_b1(creep, sheet))
        critical: Any = math.inf
        eta: Any = 1.0
        if self._slenderness(notes, section) > sp63.STOCKY:
            (I_b, I_st, I_s), (_, E_st, E_s) = section.parts[:, 1 + support.axis], section.moduli
            k_b = apply(sp63.k_b, apply(sp63.phi_l, long_share) if creep else 1.0, apply(sp63.delta_e, e_0, self.h))
            stiffness = apply(D, k_b, self.materials.basis.concrete.E_b, I_b, support.k_s, E_s, I_s, E_st, I_st)
            critical = apply(sp63.N_cr, stiffness, support.l_0)
            stands = critical > N
            eta = (
                apply(sp63.eta, N, critical) if np.all(stands) else sp63.eta.each(N, np.where(stands, critical, np.inf))
            )
        if sheet is not None:
            sheet.apply_as(f"M_{support.name}", sp63.magnified, N, e_0, float(eta))
        return Eccentric(e_0, eta, critical, sp63.magnified.each(N, e_0, eta))

    def _slenderness(self, sheet: Sheet, section: Elastic) -> float:
        support, (E_b1, E_st, E_s) = self.support, section.moduli
        (A_b, A_st, A_s), (I_b, I_st, I_s) = section.parts[:, 0], section.parts[:, 1 + support.axis]
        l_0 = sheet.put(f"l_0_{support.name}", support.l_0, m, sp63.EFFECTIVE_LENGTH, support.origin)
        inertia = sheet.apply(I_red, I_b, E_st, I_st, E_s, I_s, E_b1)
        return sheet.apply(slenderness, l_0, inertia, sheet.apply(A_red, A_b, E_st, A_st, E_s, A_s, E_b1))
