"""The cells of a CSV file or a workbook."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from calc.core import InputError, reason
from mapping.tables.spelling import shown
from mapping.tables.text_file import TOO_LARGE, decode, read_bytes

MAX_MB = 200
MAX_UNPACKED_MB = 500
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELLS = 40_000_000
_TITLE_ROWS = 200

TOO_MANY_CELLS = reason(
    "table_too_large",
    "{file}: past the limit of {rows} rows, {columns} columns or {cells} cells",
    "{file}: превышен предел: строк — {rows}, столбцов — {columns}, ячеек — {cells}",
)
NOT_A_WORKBOOK = reason(
    "table_not_xlsx",
    "{file}: damaged, protected by a password, or an ODS workbook; save it as XLSX or CSV",
    "{file}: файл повреждён, защищён паролем или имеет формат ODS; сохраните его как XLSX или CSV",
)
BAD_QUOTES = reason(
    "table_bad_quotes",
    '{file}, row {row}: a quote (") is not closed, or a cell is too long',
    '{file}, строка {row}: не закрыта кавычка (") или слишком длинная ячейка',
)


@dataclass(frozen=True, slots=True)
class Uncalculated:
    """A formula whose value the workbook does not hold."""


Cell = str | float | Uncalculated


@dataclass(frozen=True, slots=True)
class Grid:
    """The rows that are not empty, by number. A workbook's has a `sheet`, and a text file's a `delimiter`."""

    rows: list[tuple[int, list[Cell]]]
    sheet: str = ""
    delimiter: str = ""


def read_grids(path: Path, score: Callable[[Sequence[Cell]], int]) -> list[Grid]:
    """`score` tells how much a row looks like the header, which decides the delimiter."""
    raw = read_bytes(path, MAX_MB)
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw, path)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        return _old_workbook(raw, path)
    text = decode(raw, path)
    top = text[:200_000].split("\n")[:_TITLE_ROWS]

    def row_score(row: list[str]) -> int:
        return score([cell.strip() for cell in row[:MAX_COLUMNS]])

    def best_row(delimiter: str) -> int:
        try:
            rows = csv.reader((line + "\n" for line in top), delimiter=delimiter, skipinitialspace=True)
            return max(map(row_score, rows), default=0)
        except csv.Error:
            return 0

    delimiter = max(";\t,|", key=best_row)
    return [Grid(_limited(_text_rows(text, delimiter, path), path), delimiter=delimiter)]


def _limited(rows: Iterator[tuple[int, list[Cell]]], path: Path) -> list[tuple[int, list[Cell]]]:
    kept, count = [], 0
    for number, cells in rows:
        count += len(cells)
        if number > MAX_ROWS or count > MAX_CELLS or len(cells) > MAX_COLUMNS:
            raise InputError(TOO_MANY_CELLS(file=str(path), rows=MAX_ROWS, columns=MAX_COLUMNS, cells=MAX_CELLS))
        if cells.count("") < len(cells):
            kept.append((number, cells))
    return kept


def _text_rows(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=delimiter, skipinitialspace=True)
    last, number = text.count("\n") + 2, 1
    try:
        for row in reader:
            # An open quote swallows the rows after it, up to the next quote or the end of the file.
            if reader.line_num > number and (reader.line_num == last or _swallows_rows(row, delimiter)):
                raise csv.Error
            yield number, list(map(str.strip, row))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(BAD_QUOTES(file=str(path), row=number)) from None


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    return any("\n" in cell and cell.count(delimiter) >= max(2, len(row) - 1) for cell in row)


def _workbook(raw: bytes, path: Path) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
                raise InputError(TOO_LARGE(file=str(path), limit=MAX_UNPACKED_MB))
            # Libraries that write formulas without calculating them store zeros and set this flag.
            stale = any(
                re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name))
                for name in archive.namelist()
                if name.endswith("workbook.xml")
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                load_workbook(io.BytesIO(raw), read_only=True, data_only=only, keep_links=False)
                for only in (True, False)
            )
            return [
                Grid(_limited(_sheet_rows(sheet, formulas[sheet.title], stale), path), shown(sheet.title))
                for sheet in values.worksheets
            ]
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged workbook fails in the zip, XML and spreadsheet layers in many ways
        raise InputError(NOT_A_WORKBOOK(file=str(path))) from None


def _old_workbook(raw: bytes, path: Path) -> list[Grid]:
    from mapping.tables.xls import xls_sheets

    try:
        return [Grid(_limited(rows, path), shown(name)) for name, rows in xls_sheets(raw)]
    except (InputError, MemoryError):
        raise
    except Exception:  # as for XLSX; a workbook with a password comes in this container too
        raise InputError(NOT_A_WORKBOOK(file=str(path))) from None


def _sheet_rows(values: Any, formulas: Any, stale: bool) -> Iterator[tuple[int, list[Cell]]]:
    """The sheet is parsed a second time, for its formulas, only as far as it has cells that may be uncalculated."""
    values.reset_dimensions()  # some programs state a wrong extent, which would hide rows
    formulas.reset_dimensions()
    formula_rows, reached = formulas.iter_rows(), 0
    for number, row in enumerate(values.iter_rows(), 1):
        cells = [_cell(cell) for cell in row]
        doubtful = [
            place
            for place, cell in enumerate(row)
            if hasattr(cell, "row") and cell.data_type == "n" and (cell.value is None or (stale and cell.value == 0))
        ]
        if doubtful:
            twin, reached = next(islice(formula_rows, number - reached - 1, None)), number
            for place in doubtful:
                if twin[place].data_type == "f":
                    cells[place] = Uncalculated()
        yield number, cells


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{value * 100:.12e}%"
    return float(value)
