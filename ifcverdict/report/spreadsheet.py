"""Tables as an XLSX file, written by XlsxWriter. A string is always text, never a formula or a link."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from calc.core import Status
from ifcverdict.report.shown import COLOURS, legible

Cell = str | float | tuple[str, Status] | None
"""Text, a number, or text in the colours of a status."""

ROWS_ON_A_SHEET = 1_048_575  # Excel's limit, less the headings
_FONT = {"font_name": "Arial", "font_size": 10}
_HEADING = {"bold": True, "bg_color": "#E9ECEF", "valign": "top", "text_wrap": True}
_HEADING_HEIGHT = 32
_CREATED = datetime(1980, 1, 1)  # fixed, so that the same results give the same bytes


class Column(NamedTuple):
    heading: str
    width: int


class Table(NamedTuple):
    name: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]


def spreadsheet(tables: Iterable[Table]) -> bytes:
    """A sheet for each table, with headings that stay in view and carry filters."""
    file = io.BytesIO()
    book = Workbook(file, {"in_memory": True, "use_zip64": True, "default_format_properties": _FONT})
    book.set_properties({"created": _CREATED})
    writer = _Writer(book)
    for table in tables:
        writer.add(table)
    book.close()
    return file.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._heading = book.add_format(_HEADING)
        self._quoted = book.add_format({"quote_prefix": True})  # keeps "=1+1" as text even after the cell is edited
        self._decimal = book.add_format({"num_format": "0.000"})
        self._statuses = {}
        for status, (ink, tint) in COLOURS.items():
            self._statuses[status] = book.add_format({"font_color": f"#{ink}", "bg_color": f"#{tint}"})

    def add(self, table: Table) -> None:
        """Rows that one sheet cannot hold go on to "<name> 2", and so on."""
        rows = list(table.rows)
        for number, first in enumerate(range(0, len(rows) or 1, ROWS_ON_A_SHEET), 1):
            name = table.name if number == 1 else f"{table.name} {number}"
            self._sheet(name, table.columns, rows[first : first + ROWS_ON_A_SHEET])

    def _sheet(self, name: str, columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, _HEADING_HEIGHT)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        for place, column in enumerate(columns):
            sheet.set_column(place, place, column.width)
            sheet.write_string(0, place, legible(column.heading), self._heading)
        for row, cells in enumerate(rows, 1):
            for place, cell in enumerate(cells):
                if cell is not None and cell != "":
                    self._cell(sheet, row, place, cell)

    def _cell(self, sheet: Any, row: int, column: int, cell: str | float | tuple[str, Status]) -> None:
        if isinstance(cell, str):
            text = legible(cell)
            if text.startswith("<r>"):  # in one piece, XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, column, "<", "r", text.removeprefix("<r"))
            else:
                sheet.write_string(row, column, text, self._quoted if text[0] in "=+-@" else None)
        elif isinstance(cell, tuple):
            words, status = cell
            sheet.write_string(row, column, words, self._statuses[status])
        elif math.isfinite(cell):
            shown_in_full = isinstance(cell, int) or 0 < abs(cell) < 0.01
            sheet.write_number(row, column, cell, None if shown_in_full else self._decimal)
