"""What one shear connector resists (3.1.5.10-3.1.5.14 and example 5)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from calc.composite.documents import guide, misprint, unconfirmed
from calc.core import CannotCheck, Origin, Scratch, Sheet, Text, formula, reason
from calc.core.maths import cos, minimum, sin, sqrt
from calc.core.units import Angle, Area, Force, Size, Stress, cm, cm2, kN, mm, one
from geometry.tolerances import COORDINATE_DECIMALS, LENGTH_DECIMALS

Cm = Annotated[float, cm]
Cm2 = Annotated[float, cm2]

IN_CONCRETE = Text("Resistance of a connector, by the concrete", "Несущая способность упора по бетону")
IN_STEEL = Text("Resistance of a connector, by its steel", "Несущая способность упора по стали")
RESISTANCE = Text("Resistance of one connector", "Несущая способность одного упора")
RIB_FACTOR = Text("Reduction in a deck rib", "Понижающий коэффициент для гофра настила")
FROM_MAKER = Text("Resistance stated by the maker", "Несущая способность по данным изготовителя")
NARROW_RIB = Text("Factor for the width of the rib or haunch", "Коэффициент, учитывающий ширину ребра или вута")

STUD_TOO_SHORT = reason(
    "composite_stud_out_of_range",
    "A stud of {d} by {l} has l/d = {ratio}; formulas (3.25) and (3.26) need more than 2.5",
    "У стад-болта {d} × {l} отношение l/d = {ratio}; формулы (3.25) и (3.26) применимы при l/d больше 2,5",
)
STRIP_OUT_OF_RANGE = reason(
    "composite_strip_out_of_range",
    "A strip of {t} by {b} is outside the range of 3.1.5.12: 8–20 mm thick and 20–80 mm wide",
    "Полоса {t} × {b} вне области применения 3.1.5.12: толщина 8–20 мм, ширина 20–80 мм",
)
BELOW_DECK = reason(
    "composite_connector_below_deck",
    "A connector {height} high does not rise above the deck's ribs of {ribs}",
    "Упор высотой {height} не выступает над гофрами настила высотой {ribs}",
)
NO_RIB_RULE = reason(
    "composite_connector_on_deck",
    "The guide gives no resistance in a deck rib for this type of connector; give rib_factor",
    "Для упоров этого типа в гофрах настила руководство не даёт несущей способности; задайте rib_factor",
)
DESIGN_STRENGTH = misprint(
    "Example 4 puts the characteristic strength of the concrete into (3.26); the design strength Rb is used.",
    "В примере 4 в формулу (3.26) подставлено нормативное сопротивление бетона; принято расчётное Rb.",
)
STUDS_IN_RIBS = unconfirmed(
    "Example 4 does not reduce studs in deck ribs, although example 5 reduces angles. A factor of the Eurocode type is "
    "applied; the rule of SP 266 has not been confirmed. The job can set rib_factor.",
    "В примере 4 несущая способность стад-болтов в гофрах не снижена, хотя в примере 5 для уголков снижается. Принят "
    "коэффициент по типу Еврокода; правило СП 266 не сверено. В задании можно указать rib_factor.",
)
PAIR_FACTOR = misprint(
    "Example 5 prints k = 0.55 for two angles in a rib; its formula, which gives 0.540, is used.",
    "В примере 5 для двух уголков в гофре напечатано k = 0,55; принята формула, дающая 0,540.",
)


@formula(guide("(3.24)"), IN_CONCRETE, symbol="P_b", empirical=True)
def P_profile(t_fr: Cm, t_w: Cm, b_dr: Cm, R_b: Stress) -> Force:
    return 0.55 * (t_fr + 0.5 * t_w) * b_dr * sqrt(10 * R_b)


@formula(guide("(3.25)"), IN_CONCRETE, symbol="P_b", empirical=True, notes=(DESIGN_STRENGTH,))
def P_short_stud(l: Cm, d_an: Cm, R_b: Stress) -> Force:
    return 0.24 * l * d_an * sqrt(10 * R_b)


@formula(guide("(3.26)"), IN_CONCRETE, symbol="P_b", empirical=True, notes=(DESIGN_STRENGTH,))
def P_long_stud(d_an: Cm, R_b: Stress) -> Force:
    return d_an**2 * sqrt(10 * R_b)


@formula(guide("(3.27)"), IN_STEEL, symbol="P_st", empirical=True)
def P_stud_steel(d_an: Cm, gamma_c: float, R_y: Stress) -> Force:
    return 0.063 * d_an**2 * gamma_c * R_y


@formula(guide("(3.28)"), IN_CONCRETE, symbol="P_b", empirical=True)
def P_inclined(A_an: Cm2, gamma_c: float, R_y: Stress, c_alpha: float, s_alpha: float, a_an: Cm2, R_b: Stress) -> Force:
    return 0.1 * A_an * gamma_c * R_y * c_alpha + a_an * sqrt(10 * R_b) * s_alpha


@formula(guide("(3.29)"), IN_STEEL, symbol="P_st", empirical=True)
def P_inclined_steel(A_an: Cm2, gamma_c: float, R_y: Stress, c_alpha: float, s_alpha: float) -> Force:
    return 0.1 * A_an * gamma_c * R_y * (c_alpha + 0.8 * s_alpha)


@formula(guide("3.1.5.11"), Text("Cosine to the shear force", "Косинус угла к направлению сдвига"))
def c_alpha(alpha: Angle, beta: Angle) -> float:
    return cos(alpha) * cos(beta)


@formula(guide("3.1.5.11"), Text("Sine of the slope", "Синус угла наклона"))
def s_alpha(alpha: Angle) -> float:
    return sin(alpha)


@formula(guide("(3.28)"), Text("Bearing term of a bar", "Характеристика смятия для стержня"), symbol="a_an")
def a_bar(d_an: Cm) -> Cm2:
    return d_an**2


@formula(guide("3.1.5.12"), Text("Bearing term of a strip", "Характеристика смятия для полосы"), symbol="a_an")
def a_strip(t_an: Cm, A_an: Cm2) -> Cm2:
    return t_an * sqrt(A_an)


@formula(guide("(3.30)"), IN_CONCRETE, symbol="P_b")
def P_block(k_rib: float, R_b: Stress, A_b_dr: Area) -> Force:
    return 2 * k_rib * R_b * A_b_dr


@formula(guide("(3.23)"), Text("The lesser resistance", "Меньшая из несущих способностей"))
def P_0(P_b: Force, P_st: Force) -> Force:
    return minimum(P_b, P_st)


@formula(guide("6.2.4"), Text("Shape of the rib", "Характеристика гофра"))
def g(b_0: Size, h_n: Size, h_an: Size) -> float:
    return b_0 / h_n * (minimum(h_an, h_n + 75 * mm) / h_n - 1)


@formula(guide("6.2.4"), RIB_FACTOR, symbol="k", notes=(PAIR_FACTOR,))
def k_angle_along_rib(g: float, n_r: float) -> float:
    return 0.89 * minimum(1.18 * g / sqrt(n_r), 1)


@formula(guide("6.2.4"), RIB_FACTOR, symbol="k")
def k_angle_across_rib(g: float, n_r: float) -> float:
    return minimum(0.66 * g / sqrt(n_r), 1)


@formula(guide("6.2.4"), RIB_FACTOR, symbol="k")
def k_parallel_ribs(g: float) -> float:
    return minimum(0.6 * g, 1)


@formula(guide("6.2.4"), RIB_FACTOR, symbol="k")
def k_stud(g: float, n_r: float) -> float:
    return minimum(0.7 * g / sqrt(n_r), 1)


@formula(guide("(3.23)"), RESISTANCE)
def P_rd(k: float, P_0: Force) -> Force:
    return k * P_0


@dataclass(frozen=True, slots=True)
class Deck:
    """Profiled sheeting. `rib_width` is the mean width of a concrete rib; `across` means across the beam."""

    height: float
    rib_width: float
    across: bool = True
    pitch: float | None = None


@dataclass(frozen=True, slots=True)
class Seat:
    """What connectors stand in. `rib_width` is that of a haunch; `rib_factor` replaces the reduction in a deck."""

    R_b: float
    gamma_c: float = 1.0
    deck: Deck | None = None
    rib_width: float | None = None
    rib_factor: float | None = None


@dataclass(frozen=True, slots=True)
class Stud:
    """`R_yn` is the yield stress, where it is known apart from the design strength."""

    diameter: float
    height: float
    R_y: float
    R_yn: float | None = None

    def in_solid_slab(self, sheet: Sheet, seat: Seat) -> float:
        d = self.diameter
        ratio = round(self.height / d, LENGTH_DECIMALS)
        if ratio <= 2.5:
            raise CannotCheck(STUD_TOO_SHORT(d=mm.of(d), l=mm.of(self.height), ratio=ratio))
        if ratio <= 4.2:
            in_concrete = sheet.apply(P_short_stud, self.height, d, seat.R_b)
        else:
            in_concrete = sheet.apply(P_long_stud, d, seat.R_b)
        in_steel = sheet.apply(P_stud_steel, d, seat.gamma_c, self.R_y)
        return sheet.apply(P_0, in_concrete, in_steel)


@dataclass(frozen=True, slots=True)
class Profile:
    """A piece of channel, I or angle with no stiffeners. `t_fr` is its root radius plus its flange's thickness."""

    t_fr: float
    t_w: float
    width: float

    def in_solid_slab(self, sheet: Sheet, seat: Seat) -> float:
        return sheet.apply(P_profile, self.t_fr, self.t_w, self.width, seat.R_b)


@dataclass(frozen=True, slots=True)
class Inclined:
    """A bar of diameter `size`, a strip of `size` by `width`, or one leg of a loop.

    `alpha` is its angle to the flange and `beta` its splay in plan. `lean` is +1 if its top lies towards greater x,
    -1 if towards smaller, and 0 if every one leans so as to be in tension.
    """

    size: float
    R_y: float
    alpha: float
    beta: float = 0.0
    width: float | None = None
    lean: int = 0

    def in_solid_slab(self, sheet: Sheet, seat: Seat) -> float:
        if self.width is None:
            area = math.pi * self.size**2 / 4
            bearing = sheet.apply(a_bar, self.size)
        else:
            thickness, width = round(self.size, COORDINATE_DECIMALS), round(self.width, COORDINATE_DECIMALS)
            if not (0.008 <= thickness <= 0.020 and 0.020 <= width <= 0.080):
                raise CannotCheck(STRIP_OUT_OF_RANGE(t=mm.of(self.size), b=mm.of(self.width)))
            area = self.size * self.width
            bearing = sheet.apply(a_strip, self.size, area)
        cosine = sheet.apply(c_alpha, self.alpha, self.beta)
        sine = sheet.apply(s_alpha, self.alpha)
        in_concrete = sheet.apply(P_inclined, area, seat.gamma_c, self.R_y, cosine, sine, bearing, seat.R_b)
        in_steel = sheet.apply(P_inclined_steel, area, seat.gamma_c, self.R_y, cosine, sine)
        return sheet.apply(P_0, in_concrete, in_steel)


@dataclass(frozen=True, slots=True)
class Block:
    """A rigid connector that bears on the concrete over `width` by `height`."""

    width: float
    height: float

    def in_solid_slab(self, sheet: Sheet, seat: Seat) -> float:
        ratio = math.inf if seat.rib_width is None else round(seat.rib_width / self.width, LENGTH_DECIMALS)
        if ratio > 1.5:
            k_rib = 1.0
        elif ratio > 1.3:
            k_rib = 0.9
        else:
            k_rib = 0.7
        sheet.put("k_rib", k_rib, one, NARROW_RIB, Origin.TABLE, guide("3.1.5.14"))
        return sheet.apply(P_block, k_rib, seat.R_b, self.width * self.height)


@dataclass(frozen=True, slots=True)
class NailedAngle:
    """A cold-formed angle fixed with nails. `lies` is its direction against ribs that cross the beam."""

    height: float
    P_rd: float
    lies: Literal["along_rib", "across_rib"] = "across_rib"
    thickness: float | None = None
    R_yn: float | None = None

    def in_solid_slab(self, sheet: Sheet, seat: Seat) -> float:
        return sheet.put("P_0", self.P_rd, kN, FROM_MAKER, Origin.JOB, guide("3.1.5.10"))


@dataclass(frozen=True, slots=True)
class Rated:
    """A preloaded bolt that holds by friction, or one tooth of a `comb`. The guide leaves `P_rd` to other codes."""

    P_rd: float
    comb: bool = False

    def in_solid_slab(self, sheet: Sheet, seat: Seat) -> float:
        return sheet.put("P_0", self.P_rd, kN, RESISTANCE, Origin.JOB, guide("3.1.5.4"))


Connector = Stud | Profile | Inclined | Block | NailedAngle | Rated


def resistance(connector: Connector, seat: Seat, per_rib: int = 1) -> float:
    """P_rd of one connector, where `per_rib` of them share a deck rib. Raises `CannotCheck` out of range."""
    return explain_resistance(Scratch(), connector, seat, per_rib)


def explain_resistance(sheet: Sheet, connector: Connector, seat: Seat, per_rib: int = 1) -> float:
    """The resistance in a solid slab, then its reduction in a deck, where more than two in a rib count as two."""
    in_solid_slab = connector.in_solid_slab(sheet, seat)
    if seat.deck is None:
        return in_solid_slab
    reduction = _rib_factor(sheet, connector, seat.deck, seat.rib_factor, min(per_rib, 2))
    return sheet.apply(P_rd, reduction, in_solid_slab)


def _rib_factor(sheet: Sheet, connector: Connector, deck: Deck, given: float | None, n_r: int) -> float:
    if isinstance(connector, Stud | NailedAngle) and connector.height <= deck.height:
        raise CannotCheck(BELOW_DECK(height=mm.of(connector.height), ribs=mm.of(deck.height)))
    if given is not None:
        return sheet.put("k", given, one, RIB_FACTOR, Origin.JOB)
    if not isinstance(connector, Stud | NailedAngle):
        raise CannotCheck(NO_RIB_RULE, "[[composite]]\nrib_factor = 1.0")
    shape = sheet.apply(g, deck.rib_width, deck.height, connector.height)
    if isinstance(connector, Stud):
        sheet.note(STUDS_IN_RIBS)
    if not deck.across:
        return sheet.apply(k_parallel_ribs, shape)
    if isinstance(connector, Stud):
        return sheet.apply(k_stud, shape, n_r)
    return sheet.apply(k_angle_along_rib if connector.lies == "along_rib" else k_angle_across_rib, shape, n_r)
