"""A twisting moment in a plate, carried by the bars of both directions.

Any k > 0 gives safe strip moments: Mx + k*|Mxy| with My + |Mxy|/k. The k chosen here loads both directions of a face
equally, which is the same as the criterion (Mx,ult - Mx)(My,ult - My) >= Mxy^2, with the capacities under the acting
Nx and Ny.
"""

from __future__ import annotations

import numpy as np

from calc.core import Check, Clause, Origin, Rule, Sheet, Text, formula
from calc.core.units import LineForce, LineMoment, Size, Stress, kNm_per_m
from calc.sp63.design import Basis, R_b_d, Station
from calc.sp63.materials import SP63
from geometry.solids.frame import Array

PLATES = Clause(SP63, "8.1.53–8.1.57")
LEAST_K, GREATEST_K = 0.1, 10.0

TWIST = Text("Twisting moment", "Крутящий момент")
STRIP_MOMENT = Text("Strip moment with its part of the twist", "Момент в полосе с долей крутящего момента")
TWISTING = Rule(
    "rc.twisting", PLATES, Text("Strength under the twisting moment", "Прочность на действие крутящего момента")
)


@formula(PLATES, STRIP_MOMENT, symbol="M")
def with_twist(M_0: LineMoment, k: float, M_xy: LineMoment) -> LineMoment:
    """`k` is negative for the face on the +z side."""
    return M_0 + k * M_xy


@formula(PLATES, Text("Twisting moment that the concrete carries", "Предельный крутящий момент по бетону"))
def M_xy_ult(R_b_d: Stress, h: Size) -> LineMoment:
    return 0.1 * R_b_d * h**2


@formula(PLATES, Text("Twisting moment that the bars carry", "Предельный крутящий момент по арматуре"))
def M_sxy_ult(N_sx: LineForce, N_sy: LineForce, h_0: Size) -> LineMoment:
    """The forces are R_s*A_s of the two directions."""
    return 0.5 * (N_sx + N_sy) * h_0


def sharing(Mx: float, My: float, Mxy: float, Mx_ult: float, My_ult: float) -> float:
    """k for one face. Moments are positive when they put that face in tension; the capacities are its own."""
    if not (Mx_ult > 0 and My_ult > 0):
        return 1.0
    return float(sharings(*np.array([Mx, My, Mxy, Mx_ult, My_ult])))


def sharings(Mx: Array, My: Array, Mxy: Array, Mx_ult: Array, My_ult: Array) -> Array:
    """The same for many, whose capacities are all above zero."""
    used_x, used_y = Mx / Mx_ult, My / My_ult
    # The common utilisation u is the greater root of (u*Mx_ult - Mx)(u*My_ult - My) = Mxy^2.
    utilisation = (used_x + used_y) / 2 + np.sqrt(((used_x - used_y) / 2) ** 2 + Mxy**2 / (Mx_ult * My_ult))
    k = (utilisation * Mx_ult - Mx) / abs(Mxy)
    return np.minimum(np.maximum(k, LEAST_K), GREATEST_K)


def check_concrete(basis: Basis, Mxy: float, thickness: float, long_term: bool, where: Text) -> Check:
    """The twisting moment per length against what the concrete of a plate carries (8.104)."""
    sheet = Sheet()
    twist = sheet.put("M_xy", abs(Mxy), kNm_per_m, TWIST, Origin.FORCES)
    R_b = sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    return TWISTING.at_most(twist, sheet.apply(M_xy_ult, R_b, thickness), kNm_per_m, sheet, where)


def check_bars(Mxy: float, along_x: Station, along_y: Station, where: Text) -> Check:
    """The twisting moment per length against the bars of the stronger face of two strips 1 m wide (8.105)."""
    sheet = Sheet()
    twist = sheet.put("M_xy", abs(Mxy), kNm_per_m, TWIST, Origin.FORCES)
    layers = [max(strip.bars, key=lambda layer: layer.area) for strip in (along_x, along_y)]
    N_sx, N_sy = (layer.area * layer.rebar.R_s for layer in layers)
    h_0 = float(along_x.outline.size[1]) / 2 + sum(abs(layer.z) for layer in layers) / 2
    return TWISTING.at_most(twist, sheet.apply(M_sxy_ult, N_sx, N_sy, h_0), kNm_per_m, sheet, where)
