"""Where bars may lie (10.3.1-10.3.5, 10.3.30): cover, clear gaps and laps. Each takes the measured worst case."""

from __future__ import annotations

from dataclasses import replace

from calc.core import Check, Clause, Origin, Rule, Sheet, Text, formula
from calc.core.maths import maximum
from calc.core.units import Size, count, mm
from calc.sp63.anchorage import l_l_min
from calc.sp63.detailing import LIMIT, MEASURED, Exposure
from calc.sp63.materials import SP63
from geometry.tolerances import ROUND_OFF_DECIMALS, SIZE_DECIMALS

TABLE_10_1 = {Exposure.DRY: 20 * mm, Exposure.HUMID: 25 * mm, Exposure.OUTDOORS: 30 * mm, Exposure.SOIL: 40 * mm}
COVER_RELIEF = 5 * mm  # for precast members, and for stirrups
GAP_BOTTOM, GAP_TOP, GAP_VERTICAL = 25 * mm, 30 * mm, 50 * mm


def _rule(name: str, clause: str, en: str, ru: str, unconfirmed: bool = False) -> Rule:
    return Rule(f"rc.{name}", Clause(SP63, clause), Text(en, ru), unconfirmed, detailing=True)


INSIDE = _rule("bars_inside", "10.3.1", "Bars lie inside the concrete", "Стержни расположены в бетоне")
COVER = _rule("cover", "10.3.2", "Cover against bar size", "Защитный слой по диаметру стержня")
COVER_EXPOSURE = _rule(
    "cover_exposure", "10.3.2", "Cover for the exposure", "Защитный слой по условиям среды", unconfirmed=True
)
CLEAR_GAP = _rule("clear_gap", "10.3.5", "Clear gap between bars", "Расстояние в свету между стержнями")
LAP = _rule("lap", "10.3.30", "Least lap length", "Минимальная длина нахлёстки", unconfirmed=True)

LAPS_FOUND = Text("Laps found", "Найдено стыков внахлёстку")


@formula(COVER.clause, Text("Least cover", "Минимальный защитный слой"))
def c_min(d_s: Size) -> Size:
    return maximum(d_s, 10 * mm)


@formula(CLEAR_GAP.clause, Text("Least clear gap", "Минимальное расстояние в свету"))
def a_min(d_s: Size, a_0: Size) -> Size:
    return maximum(d_s, a_0)


def _at_least(rule: Rule, sheet: Sheet, symbol: str, size: float, least: float, where: Text) -> Check:
    """A model is measured to 0.1 mm, so that a size drawn at its limit is not failed by the file's rounding."""
    measured = sheet.put(symbol, round(size, SIZE_DECIMALS) + 0.0, mm, MEASURED, Origin.MODEL)
    return rule.at_least(measured, round(least, ROUND_OFF_DECIMALS), mm, sheet, where)


def check_cover(cover: float, diameter: float, where: Text) -> Check:
    sheet = Sheet()
    return _at_least(COVER, sheet, "c", cover, sheet.apply(c_min, diameter), where)


def exposure_cover(exposure: Exposure, precast: bool, stirrup: bool, given: float | None) -> float:
    """The least cover of table 10.1. The job's own value holds for every bar."""
    if given is not None:
        return given
    if precast or stirrup:
        return TABLE_10_1[exposure] - COVER_RELIEF
    return TABLE_10_1[exposure]


def check_exposure_cover(cover: float, least: float, given: float | None, where: Text) -> Check:
    """`least` comes from `exposure_cover`."""
    sheet = Sheet()
    if given is None:
        sheet.put("c_min", least, mm, LIMIT, Origin.TABLE, COVER_EXPOSURE.clause)
    else:
        sheet.put("c_min", least, mm, LIMIT, Origin.JOB)
    return _at_least(replace(COVER_EXPOSURE, unconfirmed=given is None), sheet, "c", cover, least, where)


def check_gap(gap: float, diameter: float, least: float, where: Text) -> Check:
    """`least` is the gap that the bar's place in the section needs, whatever its size."""
    sheet = Sheet()
    return _at_least(CLEAR_GAP, sheet, "a", gap, sheet.apply(a_min, diameter, least), where)


def check_lap(length: float, factor: float, basic: float, diameter: float, where: Text) -> Check:
    """`factor` is alpha of 10.3.30, and `basic` the basic anchorage length."""
    sheet = Sheet()
    return _at_least(LAP, sheet, "l_l", length, sheet.apply(l_l_min, factor, basic, diameter), where)


def no_laps() -> Check:
    """The rule is met, so that an earlier issue about a short lap can close."""
    sheet = Sheet()
    sheet.put("n", 0, count, LAPS_FOUND, Origin.MODEL)
    return replace(LAP, unconfirmed=False).holds(True, LAPS_FOUND, sheet)
