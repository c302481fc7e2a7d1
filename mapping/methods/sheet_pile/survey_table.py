"""The as-built survey: a CSV or XLSX table with a row for each pile."""

from __future__ import annotations

import math
from pathlib import Path

from calc.core import InputError, Note
from calc.core.units import mm, one
from calc.sheet_pile.details import AsBuilt, Reading
from mapping.methods.sheet_pile.entry import SurveyEntry
from mapping.methods.sheet_pile.soil_entry import BAD_ROW, TOGETHER, unused_columns, yes_or_no
from mapping.tables import Column, Row, read_table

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


def read_survey(path: Path) -> tuple[list[Reading], tuple[Note, ...]]:
    """Raises `InputError`."""
    rows = read_table(path, COLUMNS)
    return [_reading(row) for row in rows], unused_columns(rows)


def _reading(row: Row) -> Reading:
    numbers = row.numbers
    if ("dx" in numbers) != ("dy" in numbers):
        raise InputError(BAD_ROW(where=row.where, key=row.texts["pile"], cause=TOGETHER(keys=("dx", "dy"))))
    offsets = [abs(numbers["offset"])] if "offset" in numbers else []
    offsets += [math.hypot(numbers["dx"], numbers["dy"])] if "dx" in numbers else []
    others = (numbers.get(key) for key in ("lean", "fan", "under_driving", "set", "amplitude"))
    lean, fan, under_driving, final_set, amplitude = others
    offset, declutched = max(offsets, default=None), yes_or_no(row, "declutched")
    return Reading(row.texts["pile"], offset, lean, fan, under_driving, final_set, amplitude, declutched)


def survey_of(entry: SurveyEntry, readings: list[Reading], piles: int, unmatched: tuple[str, ...] = ()) -> AsBuilt:
    lengths = (entry.design_set_mm, entry.design_amplitude_mm, entry.offset_limit_mm, entry.under_driving_limit_mm)
    final_set, amplitude, offset, under_driving = (value and value * mm for value in lengths)
    limits = offset, entry.lean_limit, entry.fan_limit, under_driving
    return AsBuilt(tuple(readings), piles, unmatched, entry.guide_frame, final_set, amplitude, *limits)
