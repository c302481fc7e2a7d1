"""Rows of values in SI from a table with declared columns.

Each sheet is cut into blocks: a header and the rows below it. Each heading is matched to a declared column, and its
unit gives a scale to SI. The block's own numbers then show which sign is the decimal one, and every row is read with
that. A cell that could be misread stops the run; nothing is guessed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from pathlib import Path

from calc.core import InputError, Text, reason
from mapping.tables.cells import Cell, Grid, Uncalculated, read_grids
from mapping.tables.header import Column, Vocabulary, splits
from mapping.tables.numbers import NOT_A_NUMBER, BadNumber, Notation, is_number
from mapping.tables.spelling import fold, shown
from mapping.tables.units import is_unit, plain_unit, scale_of

ROW = Text("{file}, row {row}", "{file}, строка {row}")
SHEET_ROW = Text('{file}, sheet "{sheet}", row {row}', "{file}, лист «{sheet}», строка {row}")
NO_HEADER = reason(
    "table_no_header",
    "{file}: no header row was found; it needs columns such as {columns}",
    "{file}: не найдена строка заголовков; нужны столбцы вида {columns}",
)
SEVERAL_SHEETS = reason(
    "table_several_sheets",
    "{file}: several sheets hold such a table ({sheets}); keep one",
    "{file}: такая таблица есть на нескольких листах ({sheets}); оставьте один",
)
NO_UNIT = reason(
    "table_no_unit",
    '{where}: column "{header}" has no unit; write it in the header, as in {example}',
    "{where}: у столбца «{header}» нет единицы измерения; укажите её в заголовке, например {example}",
)
BAD_UNIT = reason(
    "table_bad_unit",
    '{where}: the unit of column "{header}" is unknown or does not suit it; write it as in {example}',
    "{where}: единица измерения столбца «{header}» неизвестна или не подходит; напишите, например, {example}",
)
TWICE = reason(
    "table_column_twice",
    '{where}: columns "{first}" and "{second}" give the same thing; keep one',
    "{where}: столбцы «{first}» и «{second}» задают одно и то же; оставьте один",
)
NO_COLUMN = reason("table_no_column", "{where}: there is no column {example}", "{where}: нет столбца {example}")
BAD_CELL = reason("table_bad_cell", '{where}, column "{header}": {cause}', "{where}, столбец «{header}»: {cause}")
RAGGED = reason(
    "table_ragged_row",
    "{where}: the row has more cells than the header; a decimal comma or a name may have been split at the delimiter",
    "{where}: в строке больше ячеек, чем в заголовке; возможно, число с запятой или имя разбито разделителем",
)
UNNAMED = reason(
    "table_unnamed_column",
    '{where}: {value} stands next to column "{header}" in a column with no header; name that column or clear it',
    "{where}: число {value} стоит рядом со столбцом «{header}» в столбце без заголовка; назовите или очистите его",
)
EMPTY = Text("the cell is empty", "ячейка пуста")
NO_VALUE = Text(
    "the formula has no stored value; open the workbook in a spreadsheet program and save it",
    "у формулы нет сохранённого значения; откройте книгу в табличном редакторе и сохраните её",
)

_BLANKS = frozenset({"", "-", "–", "—"})


@dataclass(frozen=True, slots=True)
class Row:
    """`numbers` (in SI) and `texts` are by column key, and `others` by the header of an undeclared column.

    An empty cell is in none of them.
    """

    file: str
    sheet: str
    number: int
    numbers: dict[str, float]
    texts: dict[str, str]
    others: dict[str, str]

    @property
    def where(self) -> Text:
        return _where(self.file, self.sheet, self.number)


@dataclass(frozen=True, slots=True)
class _Heading:
    text: str
    column: Column | None = None
    scale: float = 1.0


def _where(file: str, sheet: str, number: int) -> Text:
    return SHEET_ROW(file=file, sheet=sheet, row=number) if sheet else ROW(file=file, row=number)


def read_table(path: Path, columns: Sequence[Column], *, every_sheet: bool = False) -> list[Row]:
    """The rows of a CSV or XLSX table. Raises `InputError`, naming the row and the column.

    Without `every_sheet`, only one sheet of a workbook may hold such a table.
    """
    vocabulary = Vocabulary(columns)
    found = []
    for grid in read_grids(path, vocabulary.score):
        if blocks := _blocks(grid, vocabulary):
            found.append((grid, blocks))
    if not found:
        raise InputError(NO_HEADER(file=str(path), columns=tuple(column.example for column in columns[:10])))
    if len(found) > 1 and not every_sheet:
        raise InputError(SEVERAL_SHEETS(file=str(path), sheets=tuple(grid.sheet for grid, _ in found)))
    rows: list[Row] = []
    for grid, blocks in found:
        for (number, header), *body in blocks:
            _, below = body[0] if body else (0, [])
            if _holds_units(below):
                header, body = _with_units(header, below), body[1:]
            headings = _headings(header, vocabulary, columns, _where(path.name, grid.sheet, number))
            rows += _rows(path.name, grid, headings, body)
    return rows


def _blocks(grid: Grid, vocabulary: Vocabulary) -> list[list[tuple[int, list[Cell]]]]:
    """Each header with the rows below it. Titles above the first and comment lines are left out."""
    blocks: list[list[tuple[int, list[Cell]]]] = []
    for (number, cells), (_, below) in pairwise([*grid.rows, (0, [])]):
        # Below the first header, members named "N" or "x" could make a row look like another; units tell them apart.
        if vocabulary.score(cells) and (not blocks or _names_a_unit(cells, vocabulary) or _holds_units(below)):
            blocks.append([(number, cells)])
        elif blocks and not _is_comment(cells):
            blocks[-1].append((number, cells))
    return blocks


def _names_a_unit(header: list[Cell], vocabulary: Vocabulary) -> bool:
    return any(unit for _, unit in map(vocabulary.match, header))


def _is_comment(cells: list[Cell]) -> bool:
    first, *rest = cells
    return str(first).startswith("#") and all(cell == "" for cell in rest)


def _holds_units(cells: list[Cell]) -> bool:
    filled = [str(cell) for cell in cells if cell not in _BLANKS and fold(str(cell)) not in ("text", "unitless")]
    return bool(filled) and all(map(is_unit, filled))


def _with_units(header: list[Cell], units: list[Cell]) -> list[Cell]:
    """A unit that the header repeats is not added; one that contradicts it makes the header's unit unreadable."""
    joined = list(header)
    for place, (cell, unit) in enumerate(zip(header, map(str, units), strict=False)):
        own = {plain_unit(spelling) for _, spelling in splits(str(cell))}
        if unit not in _BLANKS and is_unit(unit) and plain_unit(unit) not in own:
            joined[place] = f"{cell} [{unit}]"
    return joined


def _headings(header: list[Cell], vocabulary: Vocabulary, columns: Sequence[Column], where: Text) -> list[_Heading]:
    headings = [_heading(shown(cell), *vocabulary.match(cell), where) for cell in header]
    taken: dict[Column, str] = {}
    for heading in headings:
        if heading.column in taken:
            raise InputError(TWICE(where=where, first=taken[heading.column], second=heading.text))
        if heading.column:
            taken[heading.column] = heading.text
    for column in columns:
        if column.required and column not in taken:
            raise InputError(NO_COLUMN(where=where, example=column.example))
    return headings


def _heading(text: str, columns: list[Column], unit: str, where: Text) -> _Heading:
    for column in columns:
        if column.unit is None or not (unit.strip(",; ") or column.unit.en):
            return _Heading(text, column)
        if scale := scale_of(unit, column.unit):
            return _Heading(text, column, scale)
    if columns:
        message = BAD_UNIT if unit else NO_UNIT
        raise InputError(message(where=where, header=text, example=tuple(column.example for column in columns)))
    return _Heading(text)


def _rows(file: str, grid: Grid, headings: list[_Heading], body: list[tuple[int, list[Cell]]]) -> Iterator[Row]:
    numeric = [place for place, heading in enumerate(headings) if heading.column and heading.column.unit]
    typed = {cells[place] for _, cells in body for place in numeric if place < len(cells)}
    notation = Notation((cell.rstrip("% ") for cell in typed if isinstance(cell, str)), grid.delimiter == ";")
    beside = [place + 1 for place in numeric if place + 1 == len(headings) or not headings[place + 1].text]
    # A decimal comma between commas shifts the cells after it, and shows as a longer row even if those are empty.
    uneven = grid.delimiter == "," and len({len(cells) for _, cells in body}) > 1
    for number, cells in body:
        extra = cells[len(headings) :] if grid.delimiter else []
        if any(extra) or (extra and uneven):
            raise InputError(RAGGED(where=_where(file, "", number)))
        for place in beside:
            if place < len(cells) and is_number(text := _text(cells[place])):
                where = _where(file, grid.sheet, number)
                raise InputError(UNNAMED(where=where, value=text, header=headings[place - 1].text))
        yield _row(Row(file, grid.sheet, number, numbers={}, texts={}, others={}), headings, cells, notation)


def _row(row: Row, headings: list[_Heading], cells: list[Cell], notation: Notation) -> Row:
    for heading, cell in zip(headings, chain(cells, repeat("")), strict=False):
        column = heading.column
        try:
            if cell in _BLANKS:
                if column and column.required:
                    raise BadNumber(EMPTY)
            elif column is None:
                row.others[heading.text] = f"{row.others.get(heading.text, '')} {_text(cell)}".lstrip()
            elif isinstance(cell, Uncalculated):
                raise BadNumber(NO_VALUE)
            elif column.unit:
                row.numbers[column.key] = _number(cell, heading, notation)
            else:
                row.texts[column.key] = _text(cell)
        except BadNumber as bad:
            raise InputError(BAD_CELL(where=row.where, header=heading.text, cause=bad.cause)) from None
    return row


def _text(cell: Cell) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    if isinstance(cell, str):
        return cell[1:] if re.match(r"'['=+@-]", cell) else cell
    return f"{cell:.15g}" if isinstance(cell, float) else "="


def _number(cell: str | float, heading: _Heading, notation: Notation) -> float:
    if isinstance(cell, float):
        if not abs(cell) < 1e100:
            raise BadNumber(NOT_A_NUMBER(value=str(cell)))
        return cell * heading.scale
    if cell.endswith("%") and heading.column and heading.column.unit and heading.column.unit.measure == "ratio":
        return notation.read(cell[:-1].strip()) / 100
    return notation.read(cell) * heading.scale
