"""Rows of values in SI from a table with declared columns.

Each sheet is cut into blocks: a header and the rows below it. Each heading is matched to a declared column, and its
unit gives a scale to SI. The block's own numbers then show which sign is the decimal one, and every row is read with
that. A cell that could be misread stops the run; nothing is guessed. Numbers that no row takes are listed.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat, zip_longest
from pathlib import Path
from typing import TypeVar

from calc.core import InputError, Text, reason
from mapping.tables.blocks import BLANKS, Block, Line, blocks_of
from mapping.tables.cells import Cell, Grid, Uncalculated, read_grids
from mapping.tables.header import Column, Vocabulary
from mapping.tables.numbers import NOT_A_NUMBER, BadNumber, Notation, is_number
from mapping.tables.spelling import shown
from mapping.tables.units import scale_of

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

Value = TypeVar("Value", float, str)

_NUMBERS_OF_A_ROW = 3  # a text with this many numbers in it is a row of a table, and no title
_BETWEEN_CELLS = re.compile(r"[\t;|]")


@dataclass(slots=True)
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
class Skipped:
    """The cells of one row that stand under no header, with a number among them.

    `words` are the parts of any cell that holds a whole row, other than its numbers.
    """

    file: str
    sheet: str
    number: int
    cells: tuple[str, ...]
    words: tuple[str, ...] = ()

    @property
    def where(self) -> Text:
        return _where(self.file, self.sheet, self.number)


@dataclass(frozen=True, slots=True)
class Table:
    """Every number of a file: in `rows`, among the `skipped` cells, or under one of the undeclared `other_columns`."""

    file: str
    rows: list[Row]
    skipped: tuple[Skipped, ...] = ()
    other_columns: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class _Heading:
    text: str
    column: Column | None = None
    scale: float = 1.0


def _where(file: str, sheet: str, number: int) -> Text:
    return SHEET_ROW(file=file, sheet=sheet, row=number) if sheet else ROW(file=file, row=number)


def read_table(path: Path, columns: Sequence[Column], *, every_sheet: bool = False) -> list[Row]:
    """The rows of `read_whole`."""
    return read_whole(path, columns, every_sheet=every_sheet).rows


def read_whole(path: Path, columns: Sequence[Column], *, every_sheet: bool = False) -> Table:
    """A CSV file or a workbook. Raises `InputError`, naming the row and the column.

    Without `every_sheet`, only one sheet of a workbook may hold such a table.
    """
    vocabulary = Vocabulary(columns)
    sheets = [(grid, *blocks_of(grid, vocabulary)) for grid in read_grids(path, vocabulary.score)]
    with_tables = tuple(grid.sheet for grid, _, blocks in sheets if blocks)
    if not with_tables:
        raise InputError(NO_HEADER(file=str(path), columns=tuple(column.example for column in columns[:10])))
    if len(with_tables) > 1 and not every_sheet:
        raise InputError(SEVERAL_SHEETS(file=str(path), sheets=with_tables))
    rows: list[Row] = []
    skipped: list[Skipped] = []
    other_columns: list[str] = []
    for grid, above, blocks in sheets:
        skipped += _with_numbers(path.name, grid.sheet, above)
        for block in blocks:
            headings = _headings(block.header, vocabulary, columns, _where(path.name, grid.sheet, block.number))
            reader = _BlockReader(path.name, grid, headings, block)
            rows += reader.rows()
            skipped += _with_numbers(path.name, grid.sheet, reader.loose_cells())
            other_columns += reader.other_columns()
    return Table(path.name, rows, tuple(skipped), tuple(dict.fromkeys(other_columns)))


def _with_numbers(file: str, sheet: str, lines: Iterable[Line]) -> Iterator[Skipped]:
    for number, cells in lines:
        filled = [cell for cell in cells if cell not in BLANKS]
        packed = [parts for cell in filled if (parts := _packed_row(cell))]
        if packed or any(map(_is_numeric, filled)):
            words = [part for parts in packed for place, part in enumerate(parts) if not (place and is_number(part))]
            yield Skipped(file, sheet, number, tuple(map(_text, filled)), tuple(words))


def _is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or is_number(cell)


def _packed_row(cell: Cell) -> list[str]:
    """The parts of a cell that holds a whole row; none for any other."""
    if not isinstance(cell, str):
        return []
    if len(parts := _BETWEEN_CELLS.split(cell)) > 1 and any(map(is_number, map(str.strip, parts[1:]))):
        return [part.strip(' "') for part in parts]
    words = cell.split()
    for parts in (cell.split(","), words):
        if sum(is_number(part.strip()) for part in parts) >= _NUMBERS_OF_A_ROW:
            return [*(part.strip(' "') for part in parts), " ".join(words[:2])]  # a name may have a space in it
    return []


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


class _BlockReader:
    """A block is read column by column, which is several times quicker than cell by cell."""

    def __init__(self, file: str, grid: Grid, headings: list[_Heading], block: Block) -> None:
        self._file, self._grid, self._headings, self._block = file, grid, headings, block
        self._numeric = [place for place, heading in enumerate(headings) if heading.column and heading.column.unit]
        columns: list[Sequence[Cell]] = list(zip_longest(*(cells for _, cells in block.body), fillvalue=""))
        self._columns = columns + [[""] * len(block.body)] * (len(headings) - len(columns))

    def rows(self) -> list[Row]:
        self._refuse_shifted_cells()
        typed = [cell for place in self._numeric for cell in self._columns[place] if isinstance(cell, str)]
        notation = Notation(typed, self._grid.delimiter == ";")
        numbers: dict[str, list[float | None]] = {}
        texts: dict[str, list[str | None]] = {}
        others: dict[str, list[str | None]] = {}
        for heading, cells in zip(self._headings, self._columns, strict=False):
            if heading.column is None:
                others[heading.text] = _joined(others.get(heading.text), _texts(cells))
                continue
            self._refuse_empty_cells(heading, cells)
            if heading.column.unit:
                numbers[heading.column.key] = self._numbers(heading, cells, notation)
            else:
                texts[heading.column.key] = _texts(cells)
        lines = [number for number, _ in self._block.body]
        by_row = (_by_row(numbers, len(lines)), _by_row(texts, len(lines)), _by_row(others, len(lines)))
        return list(map(Row, repeat(self._file), repeat(self._grid.sheet), lines, *by_row))

    def loose_cells(self) -> Iterator[Line]:
        """Of each row, the cells that have no heading, or all of it if it is no row of this table."""
        headings, block = self._headings, self._block
        yield block.number, [cell for cell in block.header if _is_numeric(cell)]
        unnamed = [place for place in range(len(self._columns)) if place >= len(headings) or not headings[place].text]
        unnamed = [place for place in unnamed if self._columns[place].count("") < len(block.body)]
        declared = [place for place, heading in enumerate(headings) if heading.column]
        numeric = zip(*(self._columns[place] for place in self._numeric), repeat(""), strict=False)
        for index, ((number, cells), values) in enumerate(zip(block.body, numeric, strict=False)):
            is_empty = BLANKS.issuperset(values)
            if is_empty and (any(map(_packed_row, cells)) or all(self._columns[at][index] == "" for at in declared)):
                if any(map(_packed_row, cells)) or len(cells) - cells.count("") > 1:  # not just a numbered empty row
                    yield number, cells
            elif unnamed:
                yield number, [self._columns[place][index] for place in unnamed]

    def other_columns(self) -> Iterator[str]:
        for heading, cells in zip(self._headings, self._columns, strict=False):
            if heading.text and heading.column is None and any(map(_is_numeric, set(cells))):
                yield heading.text

    def _refuse_shifted_cells(self) -> None:
        headings, grid, body = self._headings, self._grid, self._block.body
        if grid.delimiter and len(self._columns) > len(headings):
            # A decimal comma between commas shifts the cells after it, and makes the row longer even if they are empty.
            uneven = grid.delimiter == "," and len({len(cells) for _, cells in body}) > 1
            for number, cells in body:
                extra = cells[len(headings) :]
                if any(extra) or (extra and uneven):
                    raise InputError(RAGGED(where=_where(self._file, "", number)))
        for place in self._numeric:
            if place + 1 < len(self._columns) and (place + 1 == len(headings) or not headings[place + 1].text):
                for (number, _), cell in zip(body, self._columns[place + 1], strict=True):
                    if cell != "" and is_number(text := _text(cell)):
                        where = _where(self._file, grid.sheet, number)
                        raise InputError(UNNAMED(where=where, value=text, header=headings[place].text))

    def _refuse_empty_cells(self, heading: _Heading, cells: Sequence[Cell]) -> None:
        if heading.column and heading.column.required and not BLANKS.isdisjoint(cells):
            raise self._bad_cell(heading, [cell in BLANKS for cell in cells].index(True), EMPTY)
        if Uncalculated in (kinds := list(map(type, cells))):
            raise self._bad_cell(heading, kinds.index(Uncalculated), NO_VALUE)

    def _numbers(self, heading: _Heading, cells: Sequence[Cell], notation: Notation) -> list[float | None]:
        if (plain := notation.read_all(cells, heading.scale)) is not None:
            return plain
        values: dict[Cell, float] = {}
        for cell in dict.fromkeys(cells):
            if cell not in BLANKS and not isinstance(cell, Uncalculated):
                try:
                    values[cell] = _number(cell, heading, notation)
                except BadNumber as bad:
                    raise self._bad_cell(heading, cells.index(cell), bad.cause) from None
        return list(map(values.get, cells))

    def _bad_cell(self, heading: _Heading, index: int, cause: Text) -> InputError:
        number, _ = self._block.body[index]
        return InputError(
            BAD_CELL(where=_where(self._file, self._grid.sheet, number), header=heading.text, cause=cause)
        )


def _texts(cells: Sequence[Cell]) -> list[str | None]:
    worded = {cell: _text(cell) for cell in set(cells) - BLANKS}
    return list(map(worded.get, cells))


def _joined(earlier: list[str | None] | None, texts: list[str | None]) -> list[str | None]:
    """Two undeclared columns may have one heading."""
    if earlier is None:
        return texts
    return [" ".join(filter(None, pair)) or None for pair in zip(earlier, texts, strict=True)]


def _by_row(columns: Mapping[str, list[Value | None]], count: int) -> list[dict[str, Value]]:
    """For each row, its cells that are not empty."""
    rows: list[dict[str, Value]] = [{} for _ in range(count)]
    for key, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row[key] = value
    return rows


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
