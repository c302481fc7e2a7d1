"""Words a table's cells, and lays them out for a picture."""

from __future__ import annotations

from itertools import accumulate, chain, zip_longest
from numbers import Real
from typing import NamedTuple

from calc.core import Lang
from calc.core.figure import Table
from calc.core.text import word
from calc.core.units import Unit
from ifcverdict.report.figures.lettering import LINE, block, width, wrap
from ifcverdict.report.figures.scene import INK, RULED, THIN, Mark, Path, Scene
from ifcverdict.report.shown import figures, heading

_PADDING = 7.0
_NUMBER = (float, Real)  # the first is much the quicker to test


class Cells(NamedTuple):
    """`numeric` says which columns are set to the right."""

    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def table_cells(table: Table, lang: Lang) -> Cells:
    units = [unit for _, unit in table.columns]
    rows, numeric = [], [False for _ in units]
    for row in table.rows:
        cells = []
        for column, (value, unit) in enumerate(zip_longest(row, units)):  # a short row ends in empty cells
            cells.append(_cell(value, unit, lang))
            numeric[column] |= isinstance(value, _NUMBER)
        rows.append(cells)
    return Cells([heading(caption, unit, lang) for caption, unit in table.columns], rows, numeric)


def _cell(value: object, unit: Unit, lang: Lang) -> str:
    if isinstance(value, _NUMBER):
        return figures(float(value) / unit.scale, lang)
    return "—" if value is None else word(value, lang)


def table_scene(table: Table, lang: Lang) -> Scene:
    cells = table_cells(table, lang)
    rows = [[wrap(text, 90.0) for text in cells.headings]]
    for texts in cells.rows:
        rows.append([wrap(text, 240.0) for text in texts])
    widths = [max(map(width, chain.from_iterable(column))) + 2 * _PADDING for column in zip(*rows, strict=True)]
    edges = list(accumulate(widths, initial=0.0))
    marks: list[Mark] = []
    top = 0.0
    for row in rows:
        height = LINE * max(map(len, row), default=1) + 5
        for i, lines in enumerate(row):
            x, side = (edges[i + 1] - _PADDING, -1) if cells.numeric[i] else (edges[i] + _PADDING, 1)
            marks += block(lines, x, top + height / 2, INK, side)
        top += height
        marks.append(Path([[(0.0, top), (edges[-1], top)]], THIN if row is rows[0] else RULED))
    return Scene((-2.0, -2.0, edges[-1] + 2, top + 3), marks)
