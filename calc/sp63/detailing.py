"""Detailing (10.3): the rules that need no forces. Each function takes the measured worst case."""

from __future__ import annotations

from dataclasses import replace
from enum import StrEnum
from typing import Annotated

from calc.core import Check, Clause, Origin, Rule, Sheet, Status, Text, formula, worst
from calc.core.maths import maximum, minimum
from calc.core.units import Area, Length, Size, count, mm, percent
from calc.sp63.materials import SP63
from geometry.tolerances import ROUND_OFF_DECIMALS, SIZE_DECIMALS

Percent = Annotated[float, percent]


class Exposure(StrEnum):
    DRY = "dry"
    HUMID = "humid"
    OUTDOORS = "outdoors"
    SOIL = "soil"


COLUMN_PITCH_ACROSS, COLUMN_PITCH_ALONG = 400 * mm, 500 * mm
SLIM_BEAM = 150 * mm  # up to this width one tension bar will do, and below this depth stirrups may be left out
THIN_SLAB, THIN_SLAB_PITCH = 150 * mm, 200 * mm  # up to this depth, the greatest pitch is fixed
HEAVY_FACE = 0.015  # the steel ratio on one face above which ties stand closer
BENDS_APART, BARS_IN_ONE_HOOP = 400 * mm, 4  # one hoop holds a face up to this wide, with up to this many bars
WALL_PITCH = 400 * mm
# Unconfirmed: from this class on, ties are thicker and pitches stop sooner, at 250 for 300 and at 400 for 500.
STRONG_CONCRETE, STRONG_TIE, STRONG_CLOSE_PITCH, STRONG_PITCH = 70, 8 * mm, 250 * mm, 400 * mm


def _rule(name: str, clause: str, en: str, ru: str, unconfirmed: bool = False) -> Rule:
    return Rule(f"rc.{name}", Clause(SP63, clause), Text(en, ru), unconfirmed, detailing=True)


MIN_STEEL = _rule("min_steel", "10.3.6", "Minimum steel", "Минимальное армирование")
BAR_PITCH = _rule("bar_pitch", "10.3.8", "Greatest bar pitch", "Наибольший шаг стержней")
BAR_COUNT = _rule("bar_count", "10.3.9", "Number of tension bars", "Число растянутых стержней")
TIE_SIZE = _rule("tie_diameter", "10.3.12", "Diameter of ties", "Диаметр хомутов")
STIRRUP_PITCH = _rule("stirrup_pitch", "10.3.13", "Stirrup pitch", "Шаг хомутов")
TIE_PITCH = _rule("tie_pitch", "10.3.14", "Pitch of ties", "Шаг хомутов сжатого элемента")
TIE_BENDS = _rule("tie_bends", "10.3.15", "Bars sit in the bends of ties", "Стержни в перегибах хомутов")

MEASURED = Text("Measured in the model", "Измерено по модели")
LIMIT = Text("Limit", "Предельное значение")
FROM_B70 = Text("Limit from class B70", "Предельное значение для бетона B70 и выше")
MINIMUM_RATIO = Text("Least steel ratio", "Минимальный процент армирования")
GREATEST_PITCH = Text("Greatest pitch", "Наибольший допустимый шаг")


@formula(MIN_STEEL.clause, Text("Steel ratio", "Процент армирования"))
def mu_s(A_s: Area, b: Size, h_0: Size) -> Percent:
    return A_s / (b * h_0)


@formula(
    MIN_STEEL.clause,
    Text("Half the steel ratio of the whole section", "Половина общего процента армирования"),
    symbol="mu_s",
)
def mu_s_perimeter(A_s_tot: Area, A: Area) -> Percent:
    return A_s_tot / (2 * A)


@formula(MIN_STEEL.clause, MINIMUM_RATIO)
def mu_min(l_0: Length, h: Size) -> Percent:
    return 0.001 + 0.0015 * (minimum(maximum(l_0 / h, 5), 25) - 5) / 20


@formula(MIN_STEEL.clause, MINIMUM_RATIO, symbol="mu_min")
def mu_min_any_shape(l_0: Length, i: Size) -> Percent:
    return 0.001 + 0.0015 * (minimum(maximum(l_0 / i, 17), 87) - 17) / 70


MU_MIN_BENDING = 0.001


@formula(BAR_PITCH.clause, GREATEST_PITCH)
def s_max(h: Size) -> Size:
    """For h above 150 mm."""
    return minimum(1.5 * h, 400 * mm)


@formula(BAR_PITCH.clause, GREATEST_PITCH, symbol="s_max")
def s_max_wall(t: Size) -> Size:
    """Of the vertical bars."""
    return minimum(2 * t, 400 * mm)


@formula(STIRRUP_PITCH.clause, GREATEST_PITCH, symbol="s_w_max")
def s_w_needed(h_0: Size) -> Size:
    """Where the concrete alone does not carry the shear."""
    return minimum(0.5 * h_0, 300 * mm)


@formula(STIRRUP_PITCH.clause, GREATEST_PITCH, symbol="s_w_max")
def s_w_nominal(h_0: Size) -> Size:
    return minimum(0.75 * h_0, 500 * mm)


@formula(TIE_PITCH.clause, GREATEST_PITCH, symbol="s_w_max")
def s_tie(d_s: Size) -> Size:
    return minimum(15 * d_s, 500 * mm)


@formula(TIE_PITCH.clause, GREATEST_PITCH, symbol="s_w_max")
def s_tie_heavy(d_s: Size) -> Size:
    return minimum(10 * d_s, 300 * mm)


@formula(TIE_SIZE.clause, Text("Least tie diameter", "Минимальный диаметр хомута"))
def d_w_min(d_s: Size) -> Size:
    return maximum(d_s / 4, 6 * mm)


def _measured(sheet: Sheet, symbol: str, size: float) -> float:
    """A model is measured to 0.1 mm, so that a size drawn at its limit is not failed by the file's rounding."""
    return sheet.put(symbol, round(size, SIZE_DECIMALS) + 0.0, mm, MEASURED, Origin.MODEL)


def _at_least(rule: Rule, sheet: Sheet, symbol: str, size: float, least: float, where: Text) -> Check:
    return rule.at_least(_measured(sheet, symbol, size), round(least, ROUND_OFF_DECIMALS), mm, sheet, where)


def _at_most(rule: Rule, sheet: Sheet, symbol: str, size: float, greatest: float, where: Text) -> Check:
    return rule.at_most(_measured(sheet, symbol, size), round(greatest, ROUND_OFF_DECIMALS), mm, sheet, where)


def check_pitch(pitch: float, depth: float, fixed: float | None, given: float | None, where: Text) -> Check:
    """`fixed` is a limit that does not depend on the depth, as in a column."""
    sheet = Sheet()
    depth = round(depth, SIZE_DECIMALS)
    if given:
        limit = sheet.put("s_max", given, mm, LIMIT, Origin.JOB)
    elif fixed or depth <= THIN_SLAB:
        limit = sheet.put("s_max", fixed or THIN_SLAB_PITCH, mm, LIMIT, Origin.TABLE, BAR_PITCH.clause)
    else:
        limit = sheet.apply(s_max, depth)
    return _at_most(BAR_PITCH, sheet, "s", pitch, limit, where)


def check_wall_pitch(pitch: float, thickness: float, vertical: bool, where: Text) -> Check:
    sheet = Sheet()
    if vertical:
        limit = sheet.apply(s_max_wall, round(thickness, SIZE_DECIMALS))
    else:
        limit = sheet.put("s_max", WALL_PITCH, mm, LIMIT, Origin.TABLE, BAR_PITCH.clause)
    return _at_most(replace(BAR_PITCH, unconfirmed=True), sheet, "s", pitch, limit, where)


def _in_strong_concrete(check: Check, rule: Rule, B: float, limit: float) -> Check:
    """A check that is met, against the stricter and unconfirmed `limit` that holds from class B70."""
    if B < STRONG_CONCRETE or check.status is not Status.PASS or check.comparison is None:
        return check
    sheet, rule = Sheet(check.steps), replace(rule, unconfirmed=True)
    sheet.put("lim", limit, mm, FROM_B70, Origin.TABLE, rule.clause)
    compare = rule.at_most if check.comparison.sign == "<=" else rule.at_least
    return worst([check, compare(check.comparison.value.si, round(limit, ROUND_OFF_DECIMALS), mm, sheet, check.where)])


def check_count(bars: int, where: Text) -> Check:
    return BAR_COUNT.at_least(bars, 2, count, where=where)


def check_stirrup_pitch(pitch: float, h_0: float, needed: bool, where: Text, B: float = 0) -> Check:
    """Stirrups are `needed` where the concrete alone does not carry the shear. `B` is its class."""
    sheet = Sheet()
    limit = sheet.apply(s_w_needed if needed else s_w_nominal, round(h_0, SIZE_DECIMALS))
    check = _at_most(STIRRUP_PITCH, sheet, "s_w", pitch, limit, where)
    return _in_strong_concrete(check, STIRRUP_PITCH, B, STRONG_CLOSE_PITCH if needed else STRONG_PITCH)


def check_tie_pitch(
    pitch: float, diameter: float, face_ratio: float, given: float | None, where: Text, B: float = 0
) -> Check:
    """`diameter` is that of the thinnest main bar, and `face_ratio` the steel ratio of the heaviest face."""
    sheet = Sheet()
    if given:
        limit = sheet.put("s_w_max", given, mm, LIMIT, Origin.JOB)
    elif face_ratio > HEAVY_FACE:
        limit = sheet.apply(s_tie_heavy, diameter)
    else:
        limit = sheet.apply(s_tie, diameter)
    check = _at_most(TIE_PITCH, sheet, "s_w", pitch, limit, where)
    stricter = STRONG_CLOSE_PITCH if face_ratio > HEAVY_FACE else STRONG_PITCH
    return check if given else _in_strong_concrete(check, TIE_PITCH, B, stricter)


def check_tie_size(tie: float, diameter: float, given: float | None, where: Text, B: float = 0) -> Check:
    """`diameter` is that of the thickest main bar."""
    sheet = Sheet()
    limit = sheet.put("d_w_min", given, mm, LIMIT, Origin.JOB) if given else sheet.apply(d_w_min, diameter)
    check = _at_least(TIE_SIZE, sheet, "d_w", tie, limit, where)
    return check if given else _in_strong_concrete(check, TIE_SIZE, B, STRONG_TIE)


def check_min_steel(
    sheet: Sheet, ratio: float, slender: tuple[float, float] | None, where: Text, rectangle: bool = True
) -> Check:
    """`sheet` holds how `ratio` was found. In compression `slender` is (l_0, h), or (l_0, i) if not a `rectangle`."""
    if slender is None:
        limit = sheet.put("mu_min", MU_MIN_BENDING, percent, MINIMUM_RATIO, Origin.TABLE, MIN_STEEL.clause)
    elif rectangle:
        limit = sheet.apply(mu_min, *slender)
    else:
        limit = sheet.apply(mu_min_any_shape, *slender)
    return MIN_STEEL.at_least(ratio, limit, percent, sheet, where)
