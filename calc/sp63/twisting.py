"""A twisting moment in a plate, carried by the bars of both directions.

Any k > 0 gives safe strip moments: Mx + k*|Mxy| with My + |Mxy|/k. The k chosen here loads both directions of a face
equally, which is the same as the criterion (Mx,ult - Mx)(My,ult - My) >= Mxy^2.
"""

from __future__ import annotations

import math

from calc.core import Check, Clause, Origin, Rule, Sheet, Text, formula
from calc.core.units import LineMoment, Size, Stress, kNm_per_m
from calc.sp63.design import Basis, R_b_d
from calc.sp63.materials import SP63

PLATES = Clause(SP63, "8.1.53–8.1.57")
_LEAST_K, _GREATEST_K = 0.1, 10.0

TWIST = Text("Twisting moment", "Крутящий момент")
STRIP_MOMENT = Text("Strip moment with its part of the twist", "Момент в полосе с долей крутящего момента")
CONCRETE_IN_TWIST = Rule(
    "rc.twisting", PLATES, Text("Concrete under the twisting moment", "Прочность бетона при кручении"), unconfirmed=True
)


@formula(PLATES, STRIP_MOMENT, symbol="M")
def with_twist(M_0: LineMoment, k: float, M_xy: LineMoment) -> LineMoment:
    """`k` is negative for the face on the +z side."""
    return M_0 + k * M_xy


@formula(PLATES, Text("Twisting moment that the concrete carries", "Предельный крутящий момент по бетону"))
def M_xy_ult(R_b_d: Stress, h: Size) -> LineMoment:
    return 0.1 * R_b_d * h**2


def sharing(Mx: float, My: float, Mxy: float, Mx_ult: float, My_ult: float) -> float:
    """k for one face. Moments are positive when they put that face in tension; the capacities are its own."""
    if not (Mx_ult > 0 and My_ult > 0):
        return 1.0
    used_x, used_y = Mx / Mx_ult, My / My_ult
    # The common utilisation u is the greater root of (u*Mx_ult - Mx)(u*My_ult - My) = Mxy^2.
    utilisation = (used_x + used_y) / 2 + math.sqrt(((used_x - used_y) / 2) ** 2 + Mxy**2 / (Mx_ult * My_ult))
    k = (utilisation * Mx_ult - Mx) / abs(Mxy)
    return min(max(k, _LEAST_K), _GREATEST_K)


def check_concrete(basis: Basis, Mxy: float, thickness: float, long_term: bool, where: Text) -> Check:
    """The twisting moment per length against what the concrete of a plate carries (8.104)."""
    sheet = Sheet()
    twist = sheet.put("M_xy", abs(Mxy), kNm_per_m, TWIST, Origin.FORCES)
    R_b = sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    return CONCRETE_IN_TWIST.at_most(twist, sheet.apply(M_xy_ult, R_b, thickness), kNm_per_m, sheet, where)
