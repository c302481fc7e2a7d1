"""Cuts the sheets of an analysis program into blocks: some lines of text, a header, and the rows below it.

A header has one row, or two where a caption spans several columns. Columns are found by their headings, and are read
whole into arrays. The lines above the header are kept, as SCAD states its units there.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from calc.core import InputError, Text, units
from calc.core.units import Unit
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from mapping.tables.cells import Cell, Grid, read_grids
from mapping.tables.numbers import NOT_A_NUMBER
from mapping.tables.reader import BAD_CELL, BAD_UNIT, EMPTY, NO_COLUMN, NO_UNIT, RAGGED, ROW, SHEET_ROW
from mapping.tables.spelling import fold, shown
from mapping.tables.units import scale_of

NOT_WHOLE = Text('"{value}" is not a whole number', "«{value}» — не целое число")

ELEMENT = ("№ элем", "Номер элемента", "№ элемента", "Элемент", "Элем")
NODE = ("№ узла", "Номер узла")
STIFFNESS = ("Тип жесткости", "Тип жестк", "Номер жесткости", "Жесткость")
CORNER = ("X1",)
BLANKS = ("", "-")

_HEADING = re.compile(r"([^\[(,]*)[\[(,]?(.*)", re.DOTALL)
_LARGEST = 1e15


@lru_cache(maxsize=4096)
def _name(heading: str) -> str:
    return re.sub(r"[\s.]", "", fold(_split(heading)[0]))


def _split(heading: str) -> tuple[str, str]:
    """The name, and the unit if there is one."""
    parts = _HEADING.fullmatch(heading)
    assert parts
    return parts[1], parts[2].replace("**", "").strip()


_KEYS = {_name(each) for each in (*ELEMENT, *NODE, *STIFFNESS, *CORNER)}


@dataclass
class Block:
    """`above` holds the lines of text before the header, and `lines` the number of each row in its sheet."""

    file: str
    sheet: str
    header_line: int
    above: list[str]
    headings: list[str]
    lines: list[int] = field(default_factory=list)
    rows: list[list[Cell]] = field(default_factory=list)

    def where(self, row: int | None = None) -> Text:
        line = self.header_line if row is None else self.lines[row]
        return SHEET_ROW(file=self.file, sheet=self.sheet, row=line) if self.sheet else ROW(file=self.file, row=line)

    def find(self, *names: str) -> int | None:
        """The first column with one of these headings."""
        own = [_name(heading) for heading in self.headings]
        return next((own.index(name) for name in map(_name, names) if name in own), None)

    def column(self, *names: str) -> int:
        found = self.find(*names)
        if found is None:
            raise InputError(NO_COLUMN(where=self.where(), example=names[0]))
        return found

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def texts(self, *names: str) -> list[str]:
        """Empty where there is no such column."""
        column = self.find(*names)
        if column is None:
            return [""] * len(self.rows)
        cells = self.cells(column)
        worded = {cell: text_of(cell) for cell in set(cells)}
        return [worded[cell] for cell in cells]

    def numbers(self, column: int, blank: float | None = None) -> Array:
        """`blank` stands for an empty cell, which is otherwise an error."""
        cells = self.cells(column)
        try:
            values = np.array(cells, dtype=float)
        except (ValueError, TypeError):
            values = np.array([_number(cell) for cell in cells])
        for row in np.flatnonzero(~(np.abs(values) < _LARGEST)).tolist():
            if cells[row] not in BLANKS:
                raise self.bad_cell(row, column, NOT_A_NUMBER(value=shown(cells[row])))
            if blank is None:
                raise self.bad_cell(row, column, EMPTY)
            values[row] = blank
        return values

    def whole_numbers(self, column: int, blank: int | None = None) -> Index:
        values = self.numbers(column, blank)
        for row in np.flatnonzero(values != values.round())[:1].tolist():
            raise self.bad_cell(row, column, NOT_WHOLE(value=shown(self.cells(column)[row])))
        return values.astype(np.intp)

    def bad_cell(self, row: int, column: int, cause: Text) -> InputError:
        return InputError(BAD_CELL(where=self.where(row), header=shown(self.headings[column]), cause=cause))

    def stated(self, label: str) -> str:
        """What follows a label such as "Силы:" above the header."""
        for line in reversed(self.above):
            name, _, value = line.partition(":")
            if fold(label) in fold(name):
                return value.strip()
        return ""

    def unit(self, column: int) -> str:
        return _split(self.headings[column])[1]

    def scale(self, column: int, unit: Unit, otherwise: str = "") -> float:
        """One unit of the column in SI. `otherwise` is the unit where the heading has none."""
        spelling, heading = self.unit(column) or otherwise, shown(self.headings[column])
        found = scale_of(spelling, unit) if spelling else None
        if found is None and unit is units.kNm_per_m and spelling:  # a moment per metre is also written as a force
            found = scale_of(spelling, units.kN)
        if found is None:
            example = f"{_split(heading)[0].strip()} ({unit.ru})"
            raise InputError((BAD_UNIT if spelling else NO_UNIT)(where=self.where(), header=heading, example=example))
        return found


def text_of(cell: Cell) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())
    return "" if text in BLANKS else text


def _number(cell: Cell) -> float:
    try:
        return float(cell.replace(",", ".") if isinstance(cell, str) else cell)  # type: ignore[arg-type]
    except (ValueError, TypeError):
        return np.nan


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or not np.isnan(_number(cell))


def _header_score(cells: Sequence[Cell]) -> int:
    """How many headings the row has, if it is a header."""
    names = [_name(cell) for cell in cells if isinstance(cell, str) and cell]
    return len(names) if len(names) > 1 and not _KEYS.isdisjoint(names) else 0


def read_blocks(path: Path) -> tuple[list[Block], list[str]]:
    """The blocks that have rows, and the names of the sheets that hold numbers under no header that we know."""
    blocks, others = [], []
    for grid in read_grids(path, _header_score):
        found, strays = _blocks(grid, str(path))
        blocks += [block for block in found if block.rows]
        if strays:
            others.append(grid.sheet)
    return blocks, others


def _blocks(grid: Grid, file: str) -> tuple[list[Block], bool]:
    blocks: list[Block] = []
    above: list[str] = []
    strays = False
    for line, cells in grid.rows:
        filled = len(cells) - cells.count("")
        if any(map(_is_number, cells)) or (blocks and blocks[-1].rows and filled > 2 and not _header_score(cells)):
            if not blocks:
                strays = True
                continue
            block = blocks[-1]
            block.lines.append(line)
            block.rows.append(cells)
            if grid.delimiter and len(cells) > len(block.headings) and any(cells[len(block.headings) :]):
                _refuse_if_split(block)
        elif _header_score(cells):
            blocks.append(Block(file, grid.sheet, line, above, [text_of(cell) for cell in cells]))
            above = []
        elif blocks and not blocks[-1].rows and line == blocks[-1].header_line + 1:
            _add_second_row(blocks[-1], cells)
        else:
            above.append(" ".join(filter(None, map(text_of, cells))))
    return blocks, strays


def _refuse_if_split(block: Block) -> None:
    """Only SCAD's list of nodes runs on beyond its heading."""
    if block.find("Узлы") is None:
        raise InputError(RAGGED(where=block.where(-1)))


def _add_second_row(block: Block, cells: Sequence[Cell]) -> None:
    block.headings += [""] * (len(cells) - len(block.headings))
    for column, cell in enumerate(cells):
        if text := text_of(cell):
            is_unit = text[0] in "(["
            block.headings[column] = f"{block.headings[column]} {text}" if is_unit else text
