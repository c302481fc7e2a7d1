"""Declared columns, and how header cells are matched to them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from calc.core.units import Unit
from mapping.tables.cells import Cell
from mapping.tables.numbers import is_number
from mapping.tables.spelling import fold
from mapping.tables.units import is_force_unit, is_unit

_LONGEST_HEADER = 120
_LONGEST_UNIT = 20
_PUNCTUATION = str.maketrans("", "", " _.,*:'-")


@dataclass(frozen=True, slots=True)
class Column:
    """A column of text, or of numbers if it has a `unit`.

    The header may give any unit of the same measure; only a plain number needs none. It is matched to `aliases`
    and to `key`. Columns may share an alias if their measures differ. A `required` column has no empty cell.
    """

    key: str
    aliases: tuple[str, ...] = ()
    unit: Unit | None = None
    required: bool = False

    @property
    def example(self) -> str:
        """A header that is read as this column."""
        name = self.aliases[0] if self.aliases and " " in self.key else self.key
        return f"{name} [{self.unit.en}]" if self.unit and self.unit.en else name


def splits(header: str) -> list[tuple[str, str]]:
    """The ways to cut a header into a name and a unit, the longest name first."""
    cuts = [match.start() for match in re.finditer(r"[\s,;_\[(°%]", header[:_LONGEST_HEADER])]
    return [(header[:cut], header[cut:].lstrip(" \t\n_")) for cut in [len(header), *reversed(cuts)] if cut]


@lru_cache(maxsize=4096)
def has_force_unit(header: str) -> bool:
    return any(is_force_unit(unit) for _, unit in splits(header) if len(unit) <= _LONGEST_UNIT)


def _squeezed(name: str) -> str:
    return fold(name).translate(_PUNCTUATION)


class Vocabulary:
    """The columns of one kind of table, by name."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._named: defaultdict[str, list[Column]] = defaultdict(list)
        for column in columns:
            for name in dict.fromkeys(map(_squeezed, (column.key, *column.aliases))):
                self._named[name].append(column)
        self._least = min(2, len(columns))
        self._has_numbers = any(column.unit for column in columns)
        self._seen: dict[str, tuple[list[Column], str]] = {}

    def match(self, cell: Cell) -> tuple[list[Column], str]:
        """The columns that a header cell may stand for, and the text of its unit."""
        if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST_HEADER:
            return [], ""
        if cell not in self._seen:
            self._seen[cell] = self._match(cell)
        return self._seen[cell]

    def _match(self, header: str) -> tuple[list[Column], str]:
        for name, unit in splits(header):
            columns = self._named.get(_squeezed(name), [])
            if unit:
                marked = re.fullmatch(r"[,;][^\[(,]*|[\[(].*", unit, re.DOTALL) or is_unit(unit.split(" [")[0])
                columns = [column for column in columns if column.unit and marked]
            else:  # with no unit to tell them apart, only letter case separates e from E
                columns = [column for column in columns if name in (column.key, *column.aliases)] or columns
            if columns:
                return columns, unit
        return [], ""

    def known_among(self, cells: Iterable[Cell]) -> set[Cell]:
        """Those that name a column."""
        words = (cell for cell in cells if isinstance(cell, str) and cell[:1] not in "0123456789-+")
        return {cell for cell in words if self.match(cell)[0]}

    def score(self, cells: Sequence[Cell]) -> int:
        """How many columns a row names; 0 if it is no header. One that states units may have a few numbers beside."""
        matches = [(columns, unit) for columns, unit in map(self.match, cells) if columns]
        named = [columns for columns, _ in matches]
        if not named:
            return 0
        numbers = sum(isinstance(cell, float) or (isinstance(cell, str) and is_number(cell)) for cell in cells)
        if numbers and not (2 * numbers < len(named) and any(unit for _, unit in matches)):
            return 0
        # Forces under names that are not declared still make a header, so that they are reported and not skipped.
        strange = any(has_force_unit(str(cell)) for cell in cells if not self.match(cell)[0])
        numeric = strange or any(column.unit for columns in named for column in columns)
        count = len(named) + strange
        return count if count >= self._least and (numeric or not self._has_numbers) else 0
