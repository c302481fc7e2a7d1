"""The cells of a workbook in the old binary format, as LIRA-SAPR and SCAD write it."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any

import xlrd

Rows = Iterator[tuple[int, list[Any]]]


def xls_sheets(raw: bytes) -> Iterator[tuple[str, Rows]]:
    """Each sheet's name and numbered rows. A damaged file raises whatever xlrd meets."""
    # LIRA-SAPR declares code page 1252 and writes 1251. Later formats hold Unicode, and ignore the override.
    book = xlrd.open_workbook(
        file_contents=raw, encoding_override="cp1251", formatting_info=True, logfile=io.StringIO()
    )
    percentages = {style.xf_index for style in book.xf_list if _is_percentage(book, style)}
    for sheet in book.sheets():
        yield sheet.name, _rows(sheet, percentages)


def _is_percentage(book: Any, style: Any) -> bool:
    pattern = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
    return "%" in re.sub(r'"[^"]*"|\\.', "", pattern)


def _rows(sheet: Any, percentages: set[int]) -> Rows:
    for index in range(sheet.nrows):
        yield index + 1, [_cell(cell, percentages) for cell in sheet.row(index)]


def _cell(cell: Any, percentages: set[int]) -> str | float:
    """Dates, truth values and errors are stored as numbers, and must not be read as such."""
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return f"{cell.value * 100:.12e}%" if cell.xf_index in percentages else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return str(xlrd.xldate_as_datetime(cell.value, 0))
    return str(cell.value).strip()
