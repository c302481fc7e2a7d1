"""The curvature of a section under characteristic moments (8.2.23-8.2.28).

A section is cracked if the whole moment cracks it. Uncracked, it is elastic, with creep under the long-term part.
Cracked, its concrete in tension is left out and its bars are stiffened by 1/psi_s; the curvature is then that of the
whole moment, less that of the long-term part as if short-term, plus that part's own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from calc.core import Clause, Origin, Sheet, Text, formula
from calc.core.maths import minimum
from calc.core.units import Curvature, Inertia, Modulus, Moment, Stiffness, Stress, cm3, cm4, mm
from calc.member.reinforced_cracks import plastic_factor
from calc.member.slenderness import E_S
from calc.sp63.design import Basis, Station
from calc.sp63.diagrams import concrete_strains
from calc.sp63.materials import SP63

CURVATURE = Clause(SP63, "8.2.23–8.2.28")
_SLICES = 200

MODULUS = Text("Modulus of the transformed section", "Момент сопротивления приведённого сечения")
UNCRACKED = Text("Second moment of the uncracked section", "Момент инерции приведённого сечения без трещин")
CRACKED = Text("Second moment of the cracked section", "Момент инерции приведённого сечения с трещиной")
ZONE = Text("Depth of the compressed zone", "Высота сжатой зоны")
TOTAL = Text("Curvature under the whole load", "Полная кривизна")


@formula(Clause(SP63, "8.2.11"), Text("Cracking moment", "Момент образования трещин"))
def M_crc(gamma: float, R_bt_ser: Stress, W_red: Modulus) -> Moment:
    return gamma * R_bt_ser * W_red


@formula(CURVATURE, Text("Effect of the concrete between cracks", "Учёт работы бетона между трещинами"))
def psi_s(M_crc: Moment, M: Moment) -> float:
    return 1 - 0.8 * minimum(M_crc / M, 1)


@formula(CURVATURE, Text("Modulus under short-term load", "Модуль деформации при кратковременной нагрузке"))
def E_b1(E_b: Stress) -> Stress:
    return 0.85 * E_b


@formula(CURVATURE, Text("Modulus under long-term load", "Модуль деформации при длительной нагрузке"))
def E_b_tau(E_b: Stress, phi_b_cr: float) -> Stress:
    return E_b / (1 + phi_b_cr)


@formula(CURVATURE, Text("Reduced modulus of the compressed concrete", "Приведённый модуль деформации бетона"))
def E_b_red(R_b_ser: Stress, eps_b1_red: float) -> Stress:
    return R_b_ser / eps_b1_red


@formula(CURVATURE, Text("Stiffness without cracks", "Жёсткость без трещин"))
def D_0(E: Stress, I_red: Inertia) -> Stiffness:
    return E * I_red


@formula(CURVATURE, Text("Stiffness with cracks", "Жёсткость с трещинами"))
def D_crc(E_b_red: Stress, I_crc: Inertia, D_0: Stiffness) -> Stiffness:
    return minimum(E_b_red * I_crc, D_0)


@formula(CURVATURE, Text("Curvature", "Кривизна"))
def kappa(M: Moment, D: Stiffness) -> Curvature:
    return M / D


@formula(CURVATURE, TOTAL, symbol="kappa")
def kappa_total(kappa_1: Curvature, kappa_2: Curvature, kappa_3: Curvature) -> Curvature:
    """The whole load short-term, its long-term part short-term, and that part long-term."""
    return kappa_1 - kappa_2 + kappa_3


class Curved(NamedTuple):
    """The curvature under the whole load and under its long-term part, with no sign."""

    whole: float
    lasting: float
    cracked: bool


class BentSection:
    """A section under a moment of one sign. Depths run from the compressed face."""

    def __init__(self, basis: Basis, station: Station, sagging: bool) -> None:
        self._basis, outline, sign = basis, station.outline, 1 if sagging else -1
        self._height, face = float(outline.size[1]), outline.bounds[int(sagging), 1]
        step = self._height / _SLICES
        self._depths = np.arange(_SLICES + 1) * step
        middles = self._depths[1:] - step / 2
        areas = outline.widths(1, face - sign * middles) * step
        # Of the concrete down to each depth, about the compressed face.
        self._A, self._S, self._I = (
            np.append(0.0, np.cumsum(areas * lever)) for lever in (1.0, middles, middles**2 + step**2 / 12)
        )
        self._bar_depths = sign * (face - station.places[:, 1])
        self._bar_areas = np.array([bar.area * bar.tension for bar in station.bars])
        self._gamma = plastic_factor(station, np.array([0.0, sign, 0.0]), other_shapes=1.0)
        self._elastic: dict[float, tuple[float, float]] = {}

    @property
    def has_tension_bars(self) -> bool:
        return bool(self._bar_areas[self._bar_depths > self._height / 3].any())

    def _uncracked(self, E: float) -> tuple[float, float]:
        """The depth of the centroid, and the second moment about it."""
        if E not in self._elastic:
            bars = self._bar_areas * E_S / E
            area = self._A[-1] + bars.sum()
            centroid = (self._S[-1] + bars @ self._bar_depths) / area
            self._elastic[E] = centroid, self._I[-1] + bars @ self._bar_depths**2 - area * centroid**2
        return self._elastic[E]

    def cracked(self, E: float, psi: float) -> tuple[float, float]:
        """The depth of the compressed zone, and the second moment about its edge."""
        levers = self._depths[:, None] - self._bar_depths
        bars = self._bar_areas * E_S / E
        balance = self._depths * self._A - self._S + (levers * np.where(levers > 0, 1, 1 / psi)) @ bars
        x = float(np.interp(0.0, balance, self._depths))
        of_concrete = self._I - 2 * self._depths * self._S + self._depths**2 * self._A
        lever = x - self._bar_depths
        of_bars = (lever**2 * np.where(lever > 0, 1, 1 / psi)) @ bars
        return x, float(np.interp(x, self._depths, of_concrete) + of_bars)

    def curvature(self, sheet: Sheet, M: float, M_long: float) -> Curved:
        """Both moments have no sign."""
        concrete = self._basis.concrete
        centroid, second_moment = self._uncracked(concrete.E_b)
        modulus = sheet.put("W_red", second_moment / (self._height - centroid), cm3, MODULUS, Origin.MODEL)
        cracking = sheet.apply(M_crc, self._gamma, concrete.R_bt_n, modulus)
        cracks_at = cracking if cracking < max(M, M_long) else None
        terms = []
        for number, (moment, long_term) in enumerate(((M, False), (M_long, False), (M_long, True)), 1):
            stiffness = self.stiffness(sheet, moment, long_term, cracks_at) if moment else None
            terms.append(sheet.apply_as(f"kappa_{number}", kappa, moment, stiffness) if stiffness else 0.0)
        return Curved(sheet.apply(kappa_total, *terms), terms[-1], cracks_at is not None)

    def stiffness(self, sheet: Sheet, M: float, long_term: bool, cracks_at: float | None) -> float:
        """`cracks_at` is the cracking moment of a section that is cracked."""
        concrete, humidity = self._basis.concrete, self._basis.humidity
        if long_term:
            E = sheet.apply(E_b_tau, concrete.E_b, concrete.phi_b_cr(humidity))
        else:
            E = sheet.apply(E_b1, concrete.E_b)
        whole = sheet.apply(D_0, E, sheet.put("I_red", self._uncracked(E)[1], cm4, UNCRACKED, Origin.MODEL))
        if cracks_at is None:
            return whole
        strain = concrete_strains(concrete, long_term=long_term, humidity=humidity).eps_b1_red
        reduced = sheet.apply(E_b_red, concrete.R_b_n, strain)
        x, second_moment = self.cracked(reduced, sheet.apply(psi_s, cracks_at, M))
        sheet.put("x", x, mm, ZONE, Origin.SOLVER, CURVATURE)
        sheet.put("I_crc", second_moment, cm4, CRACKED, Origin.SOLVER, CURVATURE)
        return sheet.apply(D_crc, reduced, second_moment, whole)
