"""The as-built tolerances of table 1 (10.18)."""

from __future__ import annotations

from collections.abc import Iterator

from calc.core import Check, Rule, Status, reason, worst
from calc.core.units import Unit, mm, one, percent
from calc.sheet_pile.data import Role
from calc.sheet_pile.details import AsBuilt, Reading
from calc.sheet_pile.rules import PILE, detailing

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
    "The tolerance for piles driven through a guide frame is illegible in table 1; it is less than 100 mm",
    "Допуск при погружении с направляющим каркасом в таблице 1 не читается; он меньше 100 мм",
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


def _with_coverage(rule: Rule, checks: list[Check], survey: AsBuilt, covered: list[Reading], share: float) -> Check:
    found = len({reading.pile for reading in covered})
    why = TOO_FEW(found=found, piles=survey.piles, share=percent.of(share))
    enough = rule.holds(True, why) if found >= share * survey.piles - 1e-9 else rule.not_checked(why)
    return worst([*checks, enough])


def _measured(rule: Rule, survey: AsBuilt, name: str, limit: float, unit: Unit, share: float) -> Check:
    covered = [reading for reading in survey.readings if getattr(reading, name) is not None]
    values = [(getattr(reading, name), reading.pile) for reading in covered if reading.here]
    sized = [(max(value, 0.0) if rule is UNDER_DRIVING else abs(value), pile) for value, pile in values]
    checks = [rule.at_most(round(value, 9), round(limit, 9), unit, where=PILE(name=pile)) for value, pile in sized]
    return _with_coverage(rule, checks, survey, covered, share)


def _set_reached(survey: AsBuilt, reading: Reading) -> Check:
    where = PILE(name=reading.pile)
    for found, designed in ((reading.final_set, survey.design_set), (reading.amplitude, survey.design_amplitude)):
        if found is not None and designed is not None:
            return FINAL_SET.at_most(round(abs(found), 9), round(designed, 9), mm, where=where)
    return FINAL_SET.not_checked(NO_SET, where=where, fix=SET_LINES)


def check_survey(role: Role, survey: AsBuilt) -> Iterator[Check]:
    combined = role is Role.COMBINED
    offset = _measured(OFFSET, survey, "offset", survey.offset_limit or (100 if combined else 150) * mm, mm, 0.2)
    if combined and survey.guide_frame and survey.offset_limit is None and offset.status is Status.PASS:
        offset = offset.with_status(Status.NOT_CHECKED, GUIDED, "[sheet_pile.survey]\noffset_limit_mm = 50")
    yield offset
    yield _measured(LEAN, survey, "lean", survey.lean_limit or 0.02, one, 0.2)
    yield _measured(FAN, survey, "fan", survey.fan_limit or 0.01, one, 0.1)
    yield _measured(UNDER_DRIVING, survey, "under_driving", survey.under_driving_limit or 250 * mm, mm, 1.0)
    seen = [reading for reading in survey.readings if reading.declutched is not None]
    locks = [
        DECLUTCHING.holds(not each.declutched, DECLUTCHED, where=PILE(name=each.pile)) for each in seen if each.here
    ]
    yield _with_coverage(DECLUTCHING, locks, survey, seen, 1.0)
    # Elsewhere the set matters only for a pile that stopped short of its level.
    sets = [
        _set_reached(survey, each)
        for each in survey.readings
        if each.here and (combined or (each.under_driving or 0) > 0)
    ]
    yield _with_coverage(FINAL_SET, sets, survey, list(survey.readings), float(combined))
    why = UNMATCHED(names=survey.unmatched[:10])
    yield MATCHED.not_checked(why) if survey.unmatched else MATCHED.holds(True, why)
