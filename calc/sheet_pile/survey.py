"""The as-built tolerances of table 1 (10.18).

Each deviation is checked on every surveyed pile of this part of the wall. It passes only if the survey also covers the
share of the whole wall's piles that the table asks for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from calc.core import Check, Rule, Status, reason, worst
from calc.core.units import Unit, mm, one, percent
from calc.sheet_pile.data import Role
from calc.sheet_pile.details import AsBuilt, Reading
from calc.sheet_pile.document import PILE, detailing
from calc.sheet_pile.rules import NAMES_SHOWN
from geometry.tolerances import (
    ROUND_OFF,
    ROUND_OFF_DECIMALS,
)

OFFSET = detailing("survey_offset", "10.18", "Offset in plan", "Смещение в плане")
LEAN = detailing("survey_lean", "10.18", "Lean", "Отклонение от вертикали")
FAN = detailing("survey_fan", "10.18", "Fanning", "Веерность")
UNDER_DRIVING = detailing("survey_under_driving", "10.18", "Under-driving", "Недобивка")
DECLUTCHING = detailing("survey_declutching", "10.18", "Declutching", "Выход из замков")
FINAL_SET = detailing("survey_set", "10.18", "Final set or amplitude", "Отказ или амплитуда колебаний")
MATCHED = detailing(
    "survey_rows", "10.18", "Every row of the survey fits a pile", "Все строки съёмки привязаны к сваям"
)

TOO_FEW = reason(
    "sheet_pile_survey_short",
    "The survey has {found} of the wall's {piles} piles, and table 1 asks for {share}",
    "В съёмке {found} из {piles} свай стенки, а по таблице 1 требуется {share}",
)
GUIDED = reason(
    "sheet_pile_guided_offset",
    "The tolerance for piles driven through a guide frame (table 1) is not built in; it is less than 100 mm",
    "Допуск при погружении с направляющим каркасом (таблица 1) в программу не внесён; он меньше 100 мм",
)
DECLUTCHED = reason("sheet_pile_declutched", "The pile has left its lock", "Свая вышла из замка")
NO_SET = reason(
    "sheet_pile_no_set",
    "The pile's final set or amplitude, or its design value, is not given",
    "Не задан фактический или расчётный отказ либо амплитуда колебаний сваи",
)
UNMATCHED = reason(
    "sheet_pile_survey_unmatched",
    "These rows of the survey name no pile of the wall, or several: {names}",
    "Эти строки съёмки не соответствуют ровно одной свае стенки: {names}",
)
SET_LINES = "[sheet_pile.survey]\ndesign_set_mm = 8"


def check_survey(role: Role, survey: AsBuilt) -> Iterator[Check]:
    combined = role is Role.COMBINED
    yield _offset(survey, combined)
    yield _deviation(LEAN, survey, lambda pile: pile.lean, limit=survey.lean_limit or 0.02, unit=one, share=0.2)
    yield _deviation(FAN, survey, lambda pile: pile.fan, limit=survey.fan_limit or 0.01, unit=one, share=0.1)
    limit = survey.under_driving_limit or 250 * mm
    yield _deviation(UNDER_DRIVING, survey, _under_driving, limit=limit, unit=mm, share=1.0)
    yield _declutching(survey)
    yield _final_sets(survey, combined)
    why = UNMATCHED(names=survey.unmatched[:NAMES_SHOWN])
    yield MATCHED.not_checked(why) if survey.unmatched else MATCHED.holds(True, why)


def _coverage(rule: Rule, survey: AsBuilt, covered: set[str], share: float) -> Check:
    """`covered` names the piles on which the rule was measured."""
    why = TOO_FEW(found=len(covered), piles=survey.piles, share=percent.of(share))
    if len(covered) < share * survey.piles - ROUND_OFF:
        return rule.not_checked(why)
    return rule.holds(True, why)


def _at_most(rule: Rule, reading: Reading, value: float, limit: float, unit: Unit) -> Check:
    """In either direction. A typed value that equals its limit meets it, whatever units it came in."""
    size = round(abs(value), ROUND_OFF_DECIMALS)
    return rule.at_most(size, round(limit, ROUND_OFF_DECIMALS), unit, where=PILE(name=reading.pile))


def _deviation(
    rule: Rule, survey: AsBuilt, measured: Callable[[Reading], float | None], limit: float, unit: Unit, share: float
) -> Check:
    checks, covered = [], set()
    for reading in survey.readings:
        value = measured(reading)
        if value is None:
            continue
        covered.add(reading.pile)
        if reading.here:
            checks.append(_at_most(rule, reading, value, limit, unit))
    return worst([*checks, _coverage(rule, survey, covered, share)])


def _offset(survey: AsBuilt, combined: bool) -> Check:
    of_table = 100 * mm if combined else 150 * mm
    limit = survey.offset_limit or of_table
    check = _deviation(OFFSET, survey, lambda pile: pile.offset, limit=limit, unit=mm, share=0.2)
    if combined and survey.guide_frame and survey.offset_limit is None and check.status is Status.PASS:
        return check.with_status(Status.NOT_CHECKED, GUIDED, "[sheet_pile.survey]\noffset_limit_mm = 50")
    return check


def _under_driving(reading: Reading) -> float | None:
    """A pile that went past its level has none."""
    return None if reading.under_driving is None else max(reading.under_driving, 0.0)


def _declutching(survey: AsBuilt) -> Check:
    inspected = [reading for reading in survey.readings if reading.declutched is not None]
    checks = []
    for reading in inspected:
        if reading.here:
            checks.append(DECLUTCHING.holds(not reading.declutched, DECLUTCHED, where=PILE(name=reading.pile)))
    return worst([*checks, _coverage(DECLUTCHING, survey, {reading.pile for reading in inspected}, share=1.0)])


def _final_sets(survey: AsBuilt, combined: bool) -> Check:
    """On every pile of a combined abutment. Elsewhere the set matters only for a pile that stopped short."""
    checks = []
    for reading in survey.readings:
        if reading.here and (combined or _under_driving(reading)):
            checks.append(_set_reached(survey, reading))
    covered = {reading.pile for reading in survey.readings}
    return worst([*checks, _coverage(FINAL_SET, survey, covered, share=1.0 if combined else 0.0)])


def _set_reached(survey: AsBuilt, reading: Reading) -> Check:
    if reading.final_set is not None and survey.design_set is not None:
        return _at_most(FINAL_SET, reading, reading.final_set, survey.design_set, mm)
    if reading.amplitude is not None and survey.design_amplitude is not None:
        return _at_most(FINAL_SET, reading, reading.amplitude, survey.design_amplitude, mm)
    return FINAL_SET.not_checked(NO_SET, where=PILE(name=reading.pile), fix=SET_LINES)
