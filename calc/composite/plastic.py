"""Rigid-plastic strength (3.1.1-3.1.3, 4.1) as one statement, of which (3.1)-(3.5) and (4.1)-(4.7) are cases.

The section is cut at the depth x from its compressed face. Concrete, steel and bars above the cut carry their design
strengths in compression, and steel and bars below it in tension. Here compression is positive.

In a beam, x balances the two forces, and is then held within xi_R. In a column whose compressed zone is deeper than
that, the far side carries only k times its strength, and x balances the axial force with that reduction.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.composite.depths import Depths
from calc.composite.documents import guide, misprint
from calc.composite.section import Cut, Materials, bar_modulus
from calc.core import Clause, Origin, Scratch, Sheet, Text, formula
from calc.core.maths import maximum, minimum
from calc.core.units import Area, Force, Moment, Size, Stress, Unit, kN, mm, mm2
from calc.sp63.diagrams import concrete_strains
from calc.sp63.materials import SP63
from geometry.solids.frame import Array
from geometry.tolerances import NO_AREA, ROUND_OFF, SAME_BAR_ROW, SAME_POINT

_BAR_THICKNESS = SAME_POINT  # a row of bars on the cut is split by it, and so takes the balancing force
_TRIALS = 128  # depths that the solver tries at once, for all cases together
_FINEST_STEP = 1e-13  # of the solver, in metres
_OUT_OF_BALANCE = 1e-4  # of the compression: with more left over, no depth balances the force
_NO_TENSION = 1e-3  # newtons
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


@dataclass(frozen=True, slots=True)
class _Resultants:
    """The two forces of one split and their depths, as the sheet shows them."""

    C: float
    T: float
    a_c: float
    h_0: float
    xi: float


class Plastic:
    """Bending along y (`axis` 0) or z (1), with the compression on `side`. Sagging is the default.

    `h_prime` is the depth to the far row of bars or, where there is none, to the far face of the I. `k_min` is the
    share of its tensile strength that the far side carries when it yields in compression.
    """

    def __init__(self, cut: Cut, materials: Materials, axis: int = 1, side: int = 1, long_term: bool = False) -> None:
        shapes, bars = cut.shapes, cut.bars
        self.face = float((side * shapes.bounds[:, axis]).max())
        self.depth = float(shapes.size[axis])
        self.R_b, self.R_y = materials.R_b(long_term), materials.R_y
        self._concrete = Depths(shapes.net, axis, side, self.face)
        self._steel = Depths(shapes.steel, axis, side, self.face)

        self._bar_depths = self.face - side * cut.places[:, axis]
        self._bar_areas = cut.areas
        R_s = np.array([bar.rebar.R_s for bar in bars])
        R_sc = np.array([bar.rebar.R_sc if long_term else bar.rebar.R_sc_short for bar in bars])
        self._bar_tension = cut.areas * R_s * [bar.tension for bar in bars]
        self._bar_compression = cut.areas * R_sc * [bar.compression for bar in bars]
        self.k_min = -float((R_sc / R_s).min(initial=1.0))

        working = cut.areas > 0
        deepest = self._bar_depths[working].max(initial=0.0)
        self._in_far_row = working & (self._bar_depths > max(deepest - SAME_BAR_ROW, self.depth / 2))
        if self._in_far_row.any():
            self.h_prime = float(np.average(self._bar_depths, weights=cut.areas * self._in_far_row))
        else:
            self.h_prime = float(self._steel.levels[-1])

        concrete, limit = materials.basis.concrete, Sheet()
        strongest = float(R_s.max(initial=0.0))
        yield_strain = limit.apply(eps_el, strongest, bar_modulus(cut, materials), self.R_y, materials.steel.E)
        omega = 0.8 if concrete.B < 70 else 0.7
        self.xi_R = limit.apply(xi_R, omega, yield_strain, concrete_strains(concrete).eps_b2)
        self._xi_R_steps = limit.steps

    def split(self, x: Array, keep_far_row: bool = False) -> Split:
        """The section cut at each depth. With `keep_far_row`, the far bars count as beyond the cut wherever it is."""
        # By depth and bar: the part of the bar that lies above the cut, and the part that counts as compressed.
        above = np.clip((x[:, None] - self._bar_depths) / _BAR_THICKNESS + 0.5, 0.0, 1.0)
        compressed = above * ~self._in_far_row if keep_far_row else above

        # Each area or force comes with its first moment about the compressed face, which is named S or M.
        A_b, S_b, _ = self._concrete.above(x)
        A_b = A_b - above @ self._bar_areas
        S_b = S_b - above @ (self._bar_areas * self._bar_depths)
        A_st, S_st, _ = self._steel.whole
        A_st_prime, S_st_prime, _ = self._steel.above(x)
        A_st_t, S_st_t = A_st - A_st_prime, S_st - S_st_prime
        N_sc = compressed @ self._bar_compression
        M_sc = compressed @ (self._bar_compression * self._bar_depths)
        N_s = (1 - compressed) @ self._bar_tension
        M_s = (1 - compressed) @ (self._bar_tension * self._bar_depths)

        compression = C.each(self.R_b, A_b, self.R_y, A_st_prime, N_sc)
        tension = T.each(self.R_y, A_st_t, N_s)
        a_c = C.each(self.R_b, S_b, self.R_y, S_st_prime, M_sc) / np.maximum(compression, ROUND_OFF)
        h_0 = T.each(self.R_y, S_st_t, M_s) / np.maximum(tension, _NO_TENSION)
        h_0 = np.where(tension > _NO_TENSION, h_0, self.h_prime)
        return Split(
            x=x,
            A_b=A_b,
            A_st_prime=A_st_prime,
            A_st_t=A_st_t,
            N_sc=N_sc,
            N_s=N_s,
            C=compression,
            T=tension,
            a_c=a_c,
            h_0=h_0,
        )

    def _solve(self, excess: Callable[[Split], Array], count: int = 1, keep_far_row: bool = False) -> Split:
        """For each of `count` cases, the depth at which `excess`, which rises with it, is zero.

        This is bisection with more than two parts: each round keeps the first part in which the sign changes.
        """
        parts = max(2, _TRIALS // count)
        low, step = np.zeros(count), self.depth
        while step > _FINEST_STEP:
            step /= parts
            trials = low + step * np.arange(1, parts)[:, None]
            too_shallow = excess(self.split(trials.ravel(), keep_far_row)).reshape(-1, count) < 0
            low = low + step * np.logical_and.accumulate(too_shallow).sum(axis=0)
        return self.split(low + step / 2, keep_far_row)

    def balance(self, N: float = 0.0) -> Split:
        """Every fibre at its strength: C - T = N."""
        return self._solve(lambda split: split.C - split.T - N)

    def beam(self) -> tuple[float, float]:
        """The ultimate moment and x."""
        return self.explain_beam(Scratch())

    def explain_beam(self, sheet: Sheet) -> tuple[float, float]:
        """Beyond xi_R the compressed zone is held at xi_R*h0 (3.1.1.5), unless it has no concrete to crush."""
        split, title = self.balance(), DEPTH
        if split.x[0] > self.xi_R * split.h_0[0] and split.A_b[0] > NO_AREA:
            split, title = self._solve(lambda split: split.x - self.xi_R * split.h_0), CAPPED_DEPTH
        forces = self._record(sheet, split, title)
        return sheet.apply(M_pl, forces.C, forces.h_0, forces.a_c), float(split.x[0])

    def column(self, N: ArrayLike) -> Array:
        """M_u about the far bars under each compression; 0 where no depth balances it."""
        force = np.atleast_1d(np.asarray(N, dtype=float))
        split = self._under(force)
        moment = M_u.each(split.C, self.h_prime, split.a_c, self._far_side(split), split.T, split.h_0)
        balanced = np.abs(self._net_compression(split) - force) <= _OUT_OF_BALANCE * split.C
        return np.where(balanced, moment, 0.0)

    def explain_column(self, sheet: Sheet, N: float) -> float:
        """M_u under one compression, for which `column` has found a depth."""
        forces = self._record(sheet, self._under(np.array([N])), DEPTH)
        sheet.put("h_prime", self.h_prime, mm, REFERENCE, Origin.MODEL)
        far_side = sheet.apply(k, forces.xi, self.xi_R, self.k_min)
        return sheet.apply(M_u, forces.C, self.h_prime, forces.a_c, far_side, forces.T, forces.h_0)

    def _under(self, N: Array) -> Split:
        """The depths at which C - k*T = N."""
        return self._solve(
            lambda split: self._net_compression(split).reshape(-1, len(N)) - N, len(N), keep_far_row=True
        )

    def _far_side(self, split: Split) -> Array:
        return k.each(xi.each(split.x, split.h_0), self.xi_R, self.k_min)

    def _net_compression(self, split: Split) -> Array:
        return split.C - self._far_side(split) * split.T

    def _record(self, sheet: Sheet, split: Split, depth_title: Text) -> _Resultants:
        """Records a split at one depth, less the solver's last digits."""

        def put(symbol: str, values: Array, unit: Unit, title: Text) -> float:
            return sheet.put(symbol, round(values[0], 12) + 0.0, unit, title, Origin.SOLVER, _EQUILIBRIUM)

        sheet.steps += self._xi_R_steps
        x = put("x", split.x, mm, depth_title)
        h_0 = put("h_0", split.h_0, mm, WORKING_DEPTH)
        ratio = sheet.apply(xi, x, h_0)
        A_b = put("A_b", split.A_b, mm2, COMPRESSED_CONCRETE)
        A_st_prime = put("A_st_prime", split.A_st_prime, mm2, COMPRESSED_STEEL)
        N_sc = put("N_sc", split.N_sc, kN, NEAR_BARS)
        compression = sheet.apply(C, self.R_b, A_b, self.R_y, A_st_prime, N_sc)
        A_st_t = put("A_st_t", split.A_st_t, mm2, TENSION_STEEL)
        N_s = put("N_s", split.N_s, kN, FAR_BARS)
        tension = sheet.apply(T, self.R_y, A_st_t, N_s)
        a_c = put("a_c", split.a_c, mm, COMPRESSION_DEPTH)
        return _Resultants(C=compression, T=tension, a_c=a_c, h_0=h_0, xi=ratio)
