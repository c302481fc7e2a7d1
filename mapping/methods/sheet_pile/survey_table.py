"""The as-built survey: a CSV or XLSX table with a row for each pile."""

from __future__ import annotations

import math
from pathlib import Path

from calc.core import InputError
from calc.core.units import mm, one
from calc.sheet_pile.details import AsBuilt, Reading
from mapping.methods.sheet_pile.entry import SurveyEntry
from mapping.methods.sheet_pile.soil_entry import BAD_ROW, TOGETHER, in_si, yes_or_no
from mapping.tables import Column, Row, Table, read_whole

COLUMNS = (
    Column("pile", ("GlobalId", "Name", "Tag", "Свая", "Марка"), required=True),
    Column("offset", ("Смещение",), mm),
    Column("dx", (), mm),
    Column("dy", (), mm),
    Column("lean", ("Наклон", "Отклонение от вертикали"), one),
    Column("fan", ("Веерность",), one),
    Column("under_driving", ("Недобивка",), mm),
    Column("set", ("Отказ",), mm),
    Column("amplitude", ("Амплитуда",), mm),
    Column("declutched", ("Выход из замка",)),
)


def read_survey(path: Path) -> tuple[list[Reading], Table]:
    """Raises `InputError`."""
    table = read_whole(path, COLUMNS)
    return [_reading(row) for row in table.rows], table


def _reading(row: Row) -> Reading:
    numbers = row.numbers
    if ("dx" in numbers) != ("dy" in numbers):
        raise InputError(BAD_ROW(where=row.where, key=row.texts["pile"], cause=TOGETHER(keys=("dx", "dy"))))
    offsets = []
    if "offset" in numbers:
        offsets.append(abs(numbers["offset"]))
    if "dx" in numbers:
        offsets.append(math.hypot(numbers["dx"], numbers["dy"]))
    return Reading(
        pile=row.texts["pile"],
        offset=max(offsets, default=None),
        lean=numbers.get("lean"),
        fan=numbers.get("fan"),
        under_driving=numbers.get("under_driving"),
        final_set=numbers.get("set"),
        amplitude=numbers.get("amplitude"),
        declutched=yes_or_no(row, "declutched"),
    )


def survey_of(entry: SurveyEntry, readings: list[Reading], piles: int, unmatched: tuple[str, ...] = ()) -> AsBuilt:
    return AsBuilt(
        readings=tuple(readings),
        piles=piles,
        unmatched=unmatched,
        guide_frame=entry.guide_frame,
        design_set=in_si(entry.design_set_mm, mm),
        design_amplitude=in_si(entry.design_amplitude_mm, mm),
        offset_limit=in_si(entry.offset_limit_mm, mm),
        lean_limit=entry.lean_limit,
        fan_limit=entry.fan_limit,
        under_driving_limit=in_si(entry.under_driving_limit_mm, mm),
    )
