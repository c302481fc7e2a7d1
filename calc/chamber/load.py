"""The impulse on a panel (section 5).

The panel is cut into 3 by 3 sectors. Each charge gives each sector a primary impulse, by the formula for a corner, an
edge or the centre. That of a sector beside a vent is divided by k. The mean of the nine, plus the secondary impulse
of all the charges in the room's volume, is the load. No formula is used outside its range.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from calc.chamber import document as doc
from calc.chamber.document import Impulse, Mass, Volume, clause, m3_kg
from calc.chamber.inputs import Chamber
from calc.core import CannotCheck, Formula, Origin, Sheet, Text, formula, reason
from calc.core.maths import cbrt, sqrt
from calc.core.units import Length, Pa_s, kg, kg_m2, m
from geometry.chamber.room import Face, sector_edges
from geometry.tolerances import ROUND_OFF_DECIMALS

LIGHT_VENT, HEAVY_VENT = 10.0, 150.0  # kg/m²
LEAST_VOLUME, VENTED_VOLUME, SECONDARY_SWITCH, GREATEST_VOLUME = 3.0, 8.0, 8.3, 50.0  # V/Ce in m³/kg
CENTRE = 4  # the index of sector 5
CENTRE_SWITCH, CENTRE_CROSSING = 17.0, 13.4  # η from which (11) replaces (10), and at which they are equal
LEAST_ETA_AT_CENTRE, LEAST_ETA, GREATEST_ETA = 6.0, 7.0, 90.0

OUTSIDE = reason(
    "chamber_charge_outside",
    "Charge {number} lies outside the chamber: x, y, z = {at} from the inside corner of a room of {size}",
    "Заряд {number} находится вне кабины: x, y, z = {at} от внутреннего угла помещения размерами {size}",
)
VOLUME_RANGE = reason(
    "chamber_volume_out_of_range",
    "V/Ce = {ratio} is outside the range of 3 to 50 m³/kg of formulas (14) and (15), clause 5.4",
    "V/Сэкв = {ratio} вне диапазона от 3 до 50 м³/кг формул (14) и (15), пункт 5.4",
)
ETA_RANGE = reason(
    "chamber_distance_out_of_range",
    "In sector {sector}, η = {eta} for charge {number} is outside the range of {low} to {high} of clause {clause}",
    "В секторе {sector} значение η = {eta} для заряда {number} вне диапазона от {low} до {high} по пункту {clause}",
)
TOO_CLOSE = reason(
    "chamber_charge_too_close",
    "The surface of charge {number} is {distance} from the panel; condition (6) of clause 5.1.3 needs {least}",
    "От поверхности заряда {number} до плиты {distance}; по условию (6) пункта 5.1.3 требуется не менее {least}",
)
VENT_TOO_HEAVY = reason(
    "chamber_vent_out_of_range",
    "The {vent} weighs {mass}; clause 5.3.5 covers vents up to 150 kg/m²",
    "По заданию {vent} имеет массу {mass}; пункт 5.3.5 распространяется на поверхности до 150 кг/м²",
)
SUM_OF_CHARGES = Text("Sum over the charges", "Сумма по зарядам")
_REDUCTION = Text("Load reduction at a vent", "Коэффициент снижения нагрузки")
_NORMAL = Text("Primary impulse, normal reflection", "Первичный импульс при нормальном отражении")
_SECONDARY = Text("Secondary impulse", "Вторичный импульс")


@formula(clause("5.3.5"), Text("Inside volume", "Внутренний объём кабины"), symbol="V", notes=(doc.CLEAR_SIZES,))
def volume(L: Length, B: Length, H: Length) -> Volume:
    return L * B * H


@formula(clause("(3)"), Text("Equivalent mass of TNT", "Масса эквивалентного заряда тротила"), symbol="C_e")
def equivalent(alpha: float, C: Mass) -> Mass:
    return alpha * C


@formula(clause("(4)"), Text("Radius of the charge", "Радиус эквивалентного заряда"), symbol="r_0", empirical=True)
def radius(C_e: Mass) -> Length:
    return 0.062 * cbrt(C_e)


@formula(clause("5.1.3"), Text("Distance to the centre of the sector", "Расстояние до центра сектора"))
def distance(x: Length, y: Length, z: Length) -> Length:
    return sqrt(x**2 + y**2 + z**2)


@formula(clause("(5)"), Text("Relative distance", "Относительное расстояние"))
def relative_distance(R: Length, r_0: Length) -> float:
    return R / r_0


@formula(clause("5.1.3"), Text("From the charge's surface to the panel", "Расстояние от поверхности заряда до плиты"))
def clearance(z: Length, r_0: Length) -> Length:
    return z - r_0


@formula(clause("(6)"), Text("Least distance allowed", "Наименьшее допустимое расстояние"), empirical=True)
def least_clearance(C_e: Mass) -> Length:
    return 0.34 * cbrt(C_e)


@formula(clause("(8)"), Text("Primary impulse, corner", "Первичный импульс в трёхгранном углу"), empirical=True)
def in_corner(C_e: Mass, eta: float) -> Impulse:
    return 3.81e5 * cbrt(C_e) / eta**1.71


@formula(clause("(9)"), Text("Primary impulse, edge", "Первичный импульс в двугранном углу"), empirical=True)
def at_edge(C_e: Mass, eta: float) -> Impulse:
    return 4.41e5 * cbrt(C_e) / eta**2


@formula(clause("(10)"), _NORMAL, empirical=True)
def centre_near(C_e: Mass, eta: float) -> Impulse:
    return 2.06e6 * cbrt(C_e) / eta**3.03


@formula(clause("(11)"), _NORMAL, empirical=True)
def centre_far(C_e: Mass, eta: float) -> Impulse:
    return 2.25e4 * cbrt(C_e) / eta**1.29


@formula(clause("5.4"), Text("Volume per mass of TNT", "Отношение объёма к массе заряда"), symbol="v")
def volume_ratio(V: Volume, C_e: Mass) -> Annotated[float, m3_kg]:
    return V / C_e


@formula(clause("(12)"), _REDUCTION, symbol="k_12", empirical=True)
def light_vent(V: Volume, C_e: Mass) -> float:
    return 2.074 - 0.091 * V / C_e


@formula(clause("(13)"), _REDUCTION, symbol="k_13", empirical=True)
def heavy_vent(V: Volume, C_e: Mass) -> float:
    return 1.862 - 0.0731 * V / C_e


@formula(clause("5.3.5"), Text("Primary impulse beside a vent", "Первичный импульс у вышибной поверхности"))
def reduced(i_1: Impulse, k: float) -> Impulse:
    return i_1 / k


@formula(clause("(14)"), _SECONDARY, symbol="i_2", empirical=True)
def secondary_dense(C_e: Mass, V: Volume) -> Impulse:
    return 3.75e3 * C_e**1.14 / V**0.81


@formula(clause("(15)"), _SECONDARY, symbol="i_2", empirical=True)
def secondary_sparse(C_e: Mass, V: Volume) -> Impulse:
    return 2.23e3 * C_e**0.9 / V**0.57


@formula(clause("(7)"), Text("Mean impulse on the panel", "Средний импульс на плиту"), symbol="i")
def mean_impulse(Sigma_i_1: Impulse, i_2: Impulse) -> Impulse:
    return Sigma_i_1 / 9 + i_2


@dataclass(frozen=True)
class Sector:
    """`R` and `eta` have a value for each charge; `i_1` is their summed impulse after the division by `k`."""

    R: tuple[float, ...]
    eta: tuple[float, ...]
    k: float
    i_1: float


@dataclass(frozen=True)
class Load:
    sectors: tuple[Sector, ...]
    i_2: float
    i: float


@dataclass(frozen=True)
class _Source:
    """A charge as one panel sees it. `mark` tells its symbols from those of other charges."""

    number: int
    mark: str
    C_e: float
    r_0: float
    at: tuple[float, float, float]


def panel_load(chamber: Chamber, face: Face, sheet: Sheet, scale: float = 1.0) -> Load:
    """The load with every charge multiplied by `scale`. Raises `CannotCheck` outside the range of any formula."""
    outline = chamber.room.outline(face)
    V = sheet.apply(volume, chamber.L, chamber.B, chamber.H)
    sources = _sources(chamber, face, sheet, scale)
    C_e = sum(source.C_e for source in sources)
    if len(sources) > 1:
        sheet.put("C_e", C_e, kg, SUM_OF_CHARGES, Origin.FORMULA, clause("5.3.7"), (doc.TOGETHER,))
    ratio = sheet.apply(volume_ratio, V, C_e)
    if not LEAST_VOLUME <= ratio <= GREATEST_VOLUME:
        raise CannotCheck(VOLUME_RANGE(ratio=m3_kg.of(ratio)))
    reductions = _reductions(chamber, V, C_e, sheet)
    for source in sources:
        _keep_clear(source, sheet)
    sectors = []
    for index, centre in enumerate(outline.sectors.mean(axis=1).tolist()):
        beside = [outline.neighbours[edge] for edge in sector_edges(index)]
        k = max((reductions[other] for other in beside if other in reductions), default=1.0)
        sectors.append(_sector(index, centre, sources, k, sheet))
    i_2 = sheet.apply(secondary_dense if ratio <= SECONDARY_SWITCH else secondary_sparse, C_e, V)
    i = sheet.apply(mean_impulse, sum(sector.i_1 for sector in sectors), i_2)
    return Load(sectors=tuple(sectors), i_2=i_2, i=i)


def _sources(chamber: Chamber, face: Face, sheet: Sheet, scale: float) -> list[_Source]:
    sources = []
    for number, charge in enumerate(chamber.charges, 1):
        if not chamber.room.holds(charge.at):
            at, size = tuple(map(m.of, charge.at)), tuple(map(m.of, chamber.room.size))
            raise CannotCheck(OUTSIDE(number=number, at=at, size=size))
        mark = f"_c{number}" if len(chamber.charges) > 1 else ""
        C_e = sheet.apply_as(f"C_e{mark}", equivalent, charge.tnt_factor, charge.mass * scale)
        r_0 = sheet.apply_as(f"r_0{mark}", radius, C_e)
        if charge.at[2] - r_0 < least_clearance(C_e):
            sheet.note(doc.NEAR_FLOOR)
        x, y, depth = chamber.room.outline(face).frame.to_local(charge.at).tolist()
        sources.append(_Source(number=number, mark=mark, C_e=C_e, r_0=r_0, at=(x, y, -depth)))
    return sources


def _keep_clear(source: _Source, sheet: Sheet) -> None:
    R_min = sheet.apply_as(f"R_min{source.mark}", clearance, source.at[2], source.r_0)
    least = sheet.apply_as(f"R_lim{source.mark}", least_clearance, source.C_e)
    if R_min < least:
        raise CannotCheck(TOO_CLOSE(number=source.number, distance=m.of(R_min), least=m.of(least)))


def _reductions(chamber: Chamber, V: float, C_e: float, sheet: Sheet) -> dict[Face, float]:
    """k by vent. That of (12) is always the greater, so it is the one that a sector at two vents takes."""
    for vent, mass in chamber.vents.items():
        if mass > HEAVY_VENT:
            raise CannotCheck(VENT_TOO_HEAVY(vent=doc.VENT_NAMES[vent], mass=kg_m2.of(mass)))
    if volume_ratio(V, C_e) > VENTED_VOLUME:
        return {}
    formulas = {vent: light_vent if mass <= LIGHT_VENT else heavy_vent for vent, mass in chamber.vents.items()}
    values = {each: sheet.apply(each, V, C_e) for each in dict.fromkeys(formulas.values())}
    return {vent: values[each] for vent, each in formulas.items()}


def _primary(index: int, eta: float) -> tuple[Formula[[float, float]], str]:
    """The formula for a sector, and the clause that gives its range."""
    if index == CENTRE:
        return (centre_near if eta < CENTRE_SWITCH else centre_far), "5.3.4"
    if len(sector_edges(index)) == 2:
        return in_corner, "5.3.2"
    return at_edge, "5.3.3"


def _eta_range(index: int) -> tuple[float, float]:
    return LEAST_ETA_AT_CENTRE if index == CENTRE else LEAST_ETA, GREATEST_ETA


def _sector(index: int, centre: list[float], sources: list[_Source], k: float, sheet: Sheet) -> Sector:
    """The primary impulses of all the charges on one sector, summed and divided by `k`."""
    number = index + 1
    low, high = _eta_range(index)
    distances, etas, i_1 = [], [], 0.0
    for source in sources:
        x, y, z = source.at
        mark = f"{number}{source.mark}"
        R = sheet.apply_as(f"R_{mark}", distance, _tidy(centre[0] - x), _tidy(centre[1] - y), z)
        eta = sheet.apply_as(f"eta_{mark}", relative_distance, R, source.r_0)
        primary, place = _primary(index, eta)
        if not low <= eta <= high:
            raise CannotCheck(ETA_RANGE(sector=number, eta=eta, number=source.number, low=low, high=high, clause=place))
        if index == CENTRE and CENTRE_CROSSING < eta < CENTRE_SWITCH:
            sheet.note(doc.CENTRE_JUMP)
        i_1 += sheet.apply_as(f"i_1_{mark}", primary, source.C_e, eta)
        distances.append(R)
        etas.append(eta)
    if len(sources) > 1:
        sheet.put(f"i_1_{number}", i_1, Pa_s, SUM_OF_CHARGES, Origin.FORMULA, clause("5.3.6"))
    if k != 1:
        i_1 = sheet.apply_as(f"i_1_{number}_k", reduced, i_1, k)
    return Sector(R=tuple(distances), eta=tuple(etas), k=k, i_1=i_1)


def _tidy(offset: float) -> float:
    """A distance without the rounding noise that would print as 4·10⁻¹⁶ m."""
    return round(abs(offset), ROUND_OFF_DECIMALS)


class ScaleLimits(NamedTuple):
    """The least and greatest multiples of the charges that are within range, and those at which a formula jumps."""

    least: float
    greatest: float
    jumps: list[float]


def scale_limits(chamber: Chamber, face: Face) -> ScaleLimits:
    """V/Ce falls with the multiple itself; η falls, and the clearance of (6) grows, with its cube root."""
    outline = chamber.room.outline(face)
    masses = [equivalent(charge.tnt_factor, charge.mass) for charge in chamber.charges]
    ratio = volume_ratio(volume(*chamber.room.size), sum(masses))
    least, greatest = ratio / GREATEST_VOLUME, ratio / LEAST_VOLUME
    jumps = [ratio / SECONDARY_SWITCH, ratio / VENTED_VOLUME]
    for charge, C_e in zip(chamber.charges, masses, strict=True):
        at = outline.frame.to_local(charge.at)
        from_panel = -float(at[2])
        greatest = min(greatest, (from_panel / (radius(C_e) + least_clearance(C_e))) ** 3)
        for index, centre in enumerate(outline.sectors.mean(axis=1)):
            eta = relative_distance(math.dist((*centre, 0), at), radius(C_e))
            low, high = _eta_range(index)
            least = max(least, (eta / high) ** 3)
            greatest = min(greatest, (eta / low) ** 3)
            if index == CENTRE:
                jumps.append((eta / CENTRE_SWITCH) ** 3)
    return ScaleLimits(least, greatest, jumps)
