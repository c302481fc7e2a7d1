"""Cuts a sheet into blocks: a header and the rows below it.

A header may take three rows: captions over groups of columns, the names, and the units. A row that was pasted into one
cell is taken apart if it has as many cells as its header. What lies above the first header is kept too, so that its
numbers can be reported.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import chain, pairwise, zip_longest

from mapping.tables.cells import Cell, Grid
from mapping.tables.header import Vocabulary, splits
from mapping.tables.numbers import is_number
from mapping.tables.spelling import fold
from mapping.tables.units import is_unit, plain_unit

BLANKS = frozenset({"", "-", "–", "—"})

Line = tuple[int, list[Cell]]
"""The number of a row in its sheet, and its cells."""


@dataclass(slots=True)
class Block:
    """`number` is the row of the header."""

    number: int
    header: list[Cell]
    body: list[Line] = field(default_factory=list)


def blocks_of(grid: Grid, vocabulary: Vocabulary) -> tuple[list[Line], list[Block]]:
    """The rows above the first header, which are all of a sheet that has none, and the blocks. Comments are dropped."""
    headings = vocabulary.known_among(set(chain.from_iterable(cells for _, cells in grid.rows)))
    above: list[Line] = []
    blocks: list[Block] = []
    current, previous = above, None
    for line, (_, below) in pairwise([*grid.rows, (0, [])]):
        number, cells = line
        if len(cells) - cells.count("") == 1:
            if str(cells[0]).startswith("#"):
                continue
            if blocks and (apart := _taken_apart(cells, blocks[-1].header)):
                line, cells = (number, apart), apart
                headings |= vocabulary.known_among(set(apart))
        if not headings.isdisjoint(cells):
            captioned = _under_captions(previous[1], cells, vocabulary) if previous else None
            if _is_header(captioned or cells, below, vocabulary, is_first=not blocks):
                if captioned:
                    (current or blocks).pop()  # with no rows between them, the captions were taken for a header
                blocks.append(Block(number, captioned or cells))
                current, previous = blocks[-1].body, line
                continue
        current.append(line)
        previous = line
    for block in blocks:
        if block.body and _holds_units(block.body[0][1]):
            block.header = _with_units(block.header, block.body.pop(0)[1])
    return above, blocks


def _is_header(cells: list[Cell], below: list[Cell], vocabulary: Vocabulary, is_first: bool) -> bool:
    """Below the first header, members named "N" or "x" could make a row look like another; units tell them apart."""
    if not vocabulary.score(cells):
        return False
    return is_first or any(unit for _, unit in map(vocabulary.match, cells)) or _holds_units(below)


def _taken_apart(cells: list[Cell], header: list[Cell]) -> list[Cell] | None:
    width = max(place for place, cell in enumerate(header) if cell != "") + 1
    for delimiter in "\t;|":
        parts = str(cells[0]).split(delimiter)
        if len(parts) == width > 2:
            return [part.strip() for part in parts]
    return None


def _under_captions(upper: list[Cell], lower: list[Cell], vocabulary: Vocabulary) -> list[Cell] | None:
    """The two rows as one header, if the upper names a column that the lower leaves empty, or says what kind it is."""
    if any(not isinstance(cell, str) or is_number(cell) for cell in upper):
        return None
    if _is_data_under(upper, lower, vocabulary):
        return None
    joined: list[Cell] = []
    caption, adds = "", False
    for top, own in zip_longest(map(str, upper), lower, fillvalue=""):
        if top and any(joined):  # a text over the first column is the table's title
            caption = top  # a merged cell has its text in its first column
        if own == "":
            adds |= bool(vocabulary.match(top)[0])
            joined.append(top)
        else:
            qualified = _qualified(str(own), caption, vocabulary)
            adds |= qualified is not None
            joined.append(qualified or own)
    return joined if adds else None


def _is_data_under(upper: list[Cell], lower: list[Cell], vocabulary: Vocabulary) -> bool:
    """Whether the upper row is a whole header, and the lower its first row, which has a name such as "N" or "x"."""
    matches = [vocabulary.match(cell) for cell in upper]
    under_units = [own for (columns, unit), own in zip(matches, lower, strict=False) if columns and unit]
    return len(under_units) > 1 and all(own == "" or not isinstance(own, str) or is_number(own) for own in under_units)


def _qualified(heading: str, caption: str, vocabulary: Vocabulary) -> str | None:
    """`My [kN*m]` under "Characteristic forces" is `My characteristic [kN*m]`, if there is such a column."""
    columns, unit = vocabulary.match(heading)
    name, words = heading.removesuffix(unit).strip(" _"), re.findall(r"[\w-]+", caption.lower())
    if not columns or "и" in words or "and" in words:
        return None
    for count in range(min(len(words), 3), 0, -1):
        for start in range(len(words) - count + 1):
            spelled = f"{name} {' '.join(words[start : start + count])} {unit}".strip()
            others, other_unit = vocabulary.match(spelled)
            if len(words[start]) > 3 and others and others != columns and other_unit == unit:
                return spelled
    return None


def _holds_units(cells: list[Cell]) -> bool:
    filled = [str(cell) for cell in cells if cell not in BLANKS and fold(str(cell)) not in ("text", "unitless")]
    return bool(filled) and all(map(is_unit, filled))


def _with_units(header: list[Cell], units: list[Cell]) -> list[Cell]:
    """A unit that the header repeats is not added; one that contradicts it makes the header's unit unreadable."""
    joined = list(header)
    for place, (cell, unit) in enumerate(zip(header, map(str, units), strict=False)):
        own = {plain_unit(spelling) for _, spelling in splits(str(cell))}
        if unit not in BLANKS and is_unit(unit) and plain_unit(unit) not in own:
            joined[place] = f"{cell} [{unit}]"
    return joined
