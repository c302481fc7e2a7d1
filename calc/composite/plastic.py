"""Rigid-plastic strength (3.1.1-3.1.3, 4.1) as one statement, of which (3.1)-(3.5) and (4.1)-(4.7) are cases.

The section is cut at the depth x from its compressed face. Concrete, steel and bars above the cut carry their design
strengths in compression, and steel and bars below it in tension. Here compression is positive.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.composite.depths import Depths
from calc.composite.documents import guide, misprint
from calc.composite.section import Cut, Materials
from calc.core import Clause, Origin, Sheet, Text, formula
from calc.core.maths import maximum, minimum
from calc.core.units import Area, Force, Moment, Size, Stress, kN, mm, mm2
from calc.sp63.diagrams import concrete_strains
from calc.sp63.materials import SP63
from geometry.solids.frame import Array

_BAR_THICKNESS = 1e-7  # a row of bars on the cut is split by it, and so takes the balancing force
_ONE_ROW = 0.02
_EQUILIBRIUM = guide("3.1.1.1")

DEPTH = Text("Depth of the compressed zone, from equilibrium", "Высота сжатой зоны из условия равновесия")
CAPPED_DEPTH = Text("Depth of the compressed zone, held at ξR·h0", "Высота сжатой зоны, ограниченная значением ξR·h0")
WORKING_DEPTH = Text("Depth to the resultant of the tension steel", "Рабочая высота до равнодействующей растяжения")
COMPRESSED_CONCRETE = Text("Compressed concrete, net of steel", "Площадь сжатого бетона за вычетом стали")
COMPRESSED_STEEL = Text("Compressed part of the I", "Площадь сжатой части двутавра")
TENSION_STEEL = Text("Part of the I beyond the cut", "Площадь растянутой части двутавра")
NEAR_BARS = Text("Strength of the compressed bars", "Предельное усилие в сжатых стержнях")
FAR_BARS = Text("Strength of the bars beyond the cut", "Предельное усилие в растянутых стержнях")
COMPRESSION_DEPTH = Text("Depth to the resultant of the compression", "Расстояние до равнодействующей сжатия")
REFERENCE = Text("Depth to the far bars", "Расстояние до наиболее удалённых стержней")
FORCE_CENTROID = misprint(
    "Examples 1 and 2 take moments about the centroid of the tension steel's area; that of its force is used.",
    "В примерах 1 и 2 моменты взяты относительно центра тяжести площади растянутой стали; принята равнодействующая.",
)
FAR_SIDE = misprint(
    "(4.7) is solved with 2T in its denominator, as equilibrium and example 6 require; the far side enters the moment "
    "at the same reduced stress, and a plate that the neutral axis cuts is not dropped.",
    "В знаменателе (4.7) принято 2T, как следует из равновесия и примера 6; растянутая зона входит в момент с тем же "
    "сниженным напряжением, а лист, который пересекает нейтральная ось, не исключается.",
)


@formula(Clause(SP63, "8.1.6"), Text("Limit of the compressed zone", "Граничная относительная высота сжатой зоны"))
def xi_R(omega: float, eps_el: float, eps_b2: float) -> float:
    return omega / (1 + eps_el / eps_b2)


@formula(guide("3.1.1.6"), Text("Greater yield strain", "Большая из деформаций текучести"))
def eps_el(R_s: Stress, E_s: Stress, R_y: Stress, E_st: Stress) -> float:
    return maximum(R_s / E_s, R_y / E_st)


@formula(guide("3.1.1.5"), Text("Relative depth of the compressed zone", "Относительная высота сжатой зоны"))
def xi(x: Size, h_0: Size) -> float:
    return x / h_0


@formula(_EQUILIBRIUM, Text("Compressive force", "Равнодействующая сжатия"))
def C(R_b: Stress, A_b: Area, R_y: Stress, A_st_prime: Area, N_sc: Force) -> Force:
    return R_b * A_b + R_y * A_st_prime + N_sc


@formula(_EQUILIBRIUM, Text("Tensile strength beyond the cut", "Предельная равнодействующая растяжения"))
def T(R_y: Stress, A_st_t: Area, N_s: Force) -> Force:
    return R_y * A_st_t + N_s


@formula(_EQUILIBRIUM, Text("Ultimate moment", "Предельный момент"), notes=(FORCE_CENTROID,))
def M_pl(C: Force, h_0: Size, a_c: Size) -> Moment:
    return C * (h_0 - a_c)


@formula(
    guide("(4.7)"),
    Text("Stress of the far side over its strength", "Доля сопротивления растянутой зоны"),
    notes=(FAR_SIDE,),
)
def k(xi: float, xi_R: float, k_min: float) -> float:
    return maximum(minimum(2 * (1 - xi) / (1 - xi_R) - 1, 1), k_min)


@formula(
    guide("4.1.1"), Text("Ultimate moment about the far bars", "Предельный момент относительно удалённых стержней")
)
def M_u(C: Force, h_prime: Size, a_c: Size, k: float, T: Force, h_0: Size) -> Moment:
    return C * (h_prime - a_c) - k * T * (h_prime - h_0)


@dataclass(frozen=True, slots=True)
class Split:
    """A section cut at `x`: the arguments of `C` and `T`, the two forces, and the depths at which they act."""

    x: Array
    A_b: Array
    A_st_prime: Array
    A_st_t: Array
    N_sc: Array
    N_s: Array
    C: Array
    T: Array
    a_c: Array
    h_0: Array


class Plastic:
    """Bending along y (`axis` 0) or z (1), with the compression on `side`. Sagging is the default."""

    def __init__(self, cut: Cut, materials: Materials, axis: int = 1, side: int = 1, long_term: bool = False) -> None:
        shapes, bars = cut.shapes, cut.bars
        self.face = float((side * shapes.bounds[:, axis]).max())
        self.depth = float(shapes.size[axis])
        self.R_b, self.R_y = materials.R_b(long_term), materials.R_y
        self._concrete, self._steel = (Depths(each, axis, side, self.face) for each in (shapes.net, shapes.steel))
        self._depths, self._areas = self.face - side * cut.places[:, axis], cut.areas
        R_s = np.array([bar.rebar.R_s for bar in bars])
        R_sc = np.array([bar.rebar.R_sc if long_term else bar.rebar.R_sc_short for bar in bars])
        self._pull = self._areas * R_s * [bar.tension for bar in bars]
        self._push = self._areas * R_sc * [bar.compression for bar in bars]
        live = self._depths[self._areas > 0]
        self._far = (self._areas > 0) & (self._depths > max(live.max(initial=0.0) - _ONE_ROW, self.depth / 2))
        far = np.average(self._depths, weights=self._areas * self._far) if self._far.any() else self._steel.levels[-1]
        self.h_prime = float(far)
        self.k_min = -float((R_sc / R_s).min(initial=1.0))
        concrete, self._limit = materials.basis.concrete, Sheet()
        E_s = bars[0].rebar.E_s if bars else materials.steel.E
        yields = self._limit.apply(eps_el, float(R_s.max(initial=0.0)), E_s, self.R_y, materials.steel.E)
        self.xi_R = self._limit.apply(xi_R, 0.8 if concrete.B < 70 else 0.7, yields, concrete_strains(concrete).eps_b2)

    def split(self, x: Array, keep_far_row: bool = False) -> Split:
        covered = np.clip((x[:, None] - self._depths) / _BAR_THICKNESS + 0.5, 0.0, 1.0)
        above = covered * ~self._far if keep_far_row else covered
        lever = np.array([np.ones_like(self._depths), self._depths])
        concrete = self._concrete.above(x)[:2] - (lever * self._areas) @ covered.T
        steel = self._steel.above(x)[:2]
        below = self._steel.whole[:2, None] - steel
        near, far = (lever * self._push) @ above.T, (lever * self._pull) @ (1 - above).T
        push, pull = C.each(self.R_b, concrete, self.R_y, steel, near), T.each(self.R_y, below, far)
        a_c = push[1] / np.maximum(push[0], 1e-9)
        h_0 = np.where(pull[0] > 1e-3, pull[1] / np.maximum(pull[0], 1e-3), self.h_prime)
        return Split(x, concrete[0], steel[0], below[0], near[0], far[0], push[0], pull[0], a_c, h_0)

    def _solve(self, excess: Callable[[Split], Array], count: int = 1, keep_far_row: bool = False) -> Split:
        """The depth at which `excess`, which rises with it, is zero. Few cases are tried at many depths at once."""
        parts = max(2, 128 // count)
        low, step = np.zeros(count), self.depth
        while step > 1e-13:
            step /= parts
            trial = low + step * np.arange(1, parts)[:, None]
            short = excess(self.split(trial.ravel(), keep_far_row)).reshape(-1, count) < 0
            low = low + step * np.logical_and.accumulate(short).sum(axis=0)
        return self.split(low + step / 2, keep_far_row)

    def balance(self, N: float = 0.0) -> Split:
        """Every fibre at its strength: C - T = N."""
        return self._solve(lambda split: split.C - split.T - N)

    def beam(self, sheet: Sheet | None = None) -> tuple[float, float]:
        """The ultimate moment and x. Beyond xi_R the compressed zone is held at xi_R*h0 (3.1.1.5)."""
        sheet, split = sheet or Sheet(), self.balance()
        capped = split.x[0] > self.xi_R * split.h_0[0] and split.A_b[0] > 1e-9
        if capped:
            split = self._solve(lambda split: split.x - self.xi_R * split.h_0)
        push, _, a_c, h_0, _ = self._record(sheet, split, CAPPED_DEPTH if capped else DEPTH)
        return sheet.apply(M_pl, push, h_0, a_c), float(split.x[0])

    def _far_side(self, split: Split) -> Array:
        return k.each(xi.each(split.x, split.h_0), self.xi_R, self.k_min)

    def column(self, N: ArrayLike, sheet: Sheet | None = None) -> Array:
        """M_u about the far bars under each compression; 0 where no depth balances it. `sheet` records the first."""
        force = np.atleast_1d(np.asarray(N, dtype=float))

        def excess(split: Split) -> Array:
            return (split.C - self._far_side(split) * split.T).reshape(-1, len(force)) - force

        split = self._solve(excess, len(force), keep_far_row=True)
        if sheet is not None:
            push, pull, a_c, h_0, ratio = self._record(sheet, split, DEPTH)
            sheet.put("h_prime", self.h_prime, mm, REFERENCE, Origin.MODEL)
            sheet.apply(M_u, push, self.h_prime, a_c, sheet.apply(k, ratio, self.xi_R, self.k_min), pull, h_0)
        moment = M_u.each(split.C, self.h_prime, split.a_c, self._far_side(split), split.T, split.h_0)
        return np.where(np.abs(excess(split)[0]) <= 1e-4 * split.C, moment, 0.0)

    def _record(self, sheet: Sheet, split: Split, depth: Text) -> tuple[float, float, float, float, float]:
        def put(symbol: str, title: Text) -> float:
            unit = {"A": mm2, "N": kN}.get(symbol[0], mm)
            return sheet.put(
                symbol, round(getattr(split, symbol)[0], 12) + 0.0, unit, title, Origin.SOLVER, _EQUILIBRIUM
            )

        sheet.steps += self._limit.steps
        x, h_0 = put("x", depth), put("h_0", WORKING_DEPTH)
        ratio = sheet.apply(xi, x, h_0)
        A_b, A_st_prime = put("A_b", COMPRESSED_CONCRETE), put("A_st_prime", COMPRESSED_STEEL)
        push = sheet.apply(C, self.R_b, A_b, self.R_y, A_st_prime, put("N_sc", NEAR_BARS))
        pull = sheet.apply(T, self.R_y, put("A_st_t", TENSION_STEEL), put("N_s", FAR_BARS))
        return push, pull, put("a_c", COMPRESSION_DEPTH), h_0, ratio
