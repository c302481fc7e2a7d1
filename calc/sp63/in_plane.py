"""Shear in the plane of a wall or slab (8.1.56-8.1.58). Forces are per metre.

The bars of the two directions carry Nxy as k*Nxy along x and Nxy/k along y, for any k. The concrete does so in
compression. So the plate holds if Nxy^2 is at most the product of what the two directions have to spare, in tension and
again in compression. The concrete and the steel each set a further limit, and those two are unconfirmed.
"""

from __future__ import annotations

from dataclasses import replace

from calc.core import Check, Clause, Origin, Rule, Sheet, Text, formula
from calc.core.maths import maximum, sqrt
from calc.core.units import LineForce, Size, Stress, kN_per_m
from calc.sp63.design import Basis, R_b_d
from calc.sp63.materials import SP63

WALLS = Clause(SP63, "8.1.56–8.1.58")
IN_PLANE = Rule("rc.in_plane_shear", WALLS, Text("In-plane shear", "Прочность на сдвиг в своей плоскости"))
_LIMIT = replace(IN_PLANE, unconfirmed=True)

FORCE = Text("In-plane shear", "Сдвигающее усилие")
SPARE = {
    1: Text("Further tension that the strip along {axis} carries", "Запас полосы вдоль {axis} по растяжению"),
    -1: Text("Further compression that the strip along {axis} carries", "Запас полосы вдоль {axis} по сжатию"),
}


@formula(WALLS, Text("In-plane shear that the concrete carries", "Предельное сдвигающее усилие по бетону"))
def N_bxy_ult(R_b_d: Stress, t: Size) -> LineForce:
    return 0.3 * R_b_d * t


@formula(WALLS, Text("In-plane shear that the bars carry", "Предельное сдвигающее усилие по арматуре"))
def N_sxy_ult(N_sx: LineForce, N_sy: LineForce) -> LineForce:
    """The forces are R_s*A_s of the two directions, with both faces."""
    return 0.5 * (N_sx + N_sy)


@formula(WALLS, Text("In-plane shear carried with the other forces", "Предельный сдвиг при остальных усилиях"))
def N_xy_ult(Delta_x: LineForce, Delta_y: LineForce) -> LineForce:
    return sqrt(maximum(Delta_x, 0) * maximum(Delta_y, 0))


def _opened(Nxy: float) -> Sheet:
    sheet = Sheet()
    sheet.put("N_xy", abs(Nxy), kN_per_m, FORCE, Origin.FORCES)
    return sheet


def check_concrete(basis: Basis, Nxy: float, thickness: float, long_term: bool, where: Text) -> Check:
    sheet = _opened(Nxy)
    R_b = sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    return _LIMIT.at_most(abs(Nxy), sheet.apply(N_bxy_ult, R_b, thickness), kN_per_m, sheet, where)


def check_bars(Nxy: float, N_sx: float, N_sy: float, where: Text) -> Check:
    sheet = _opened(Nxy)
    return _LIMIT.at_most(abs(Nxy), sheet.apply(N_sxy_ult, N_sx, N_sy), kN_per_m, sheet, where)


def check_spare(Nxy: float, along_x: float, along_y: float, sense: int, where: Text) -> Check:
    """Against what the two directions have to spare in tension (`sense` 1) or in compression (-1)."""
    sheet = _opened(Nxy)
    for axis, spare in (("x", along_x), ("y", along_y)):
        sheet.put(f"Delta_{axis}", spare, kN_per_m, SPARE[sense](axis=axis), Origin.SOLVER)
    return IN_PLANE.at_most(abs(Nxy), sheet.apply(N_xy_ult, along_x, along_y), kN_per_m, sheet, where)
