"""The numbers of a forces table that no row takes. Each is reported, and a member named beside one does not pass."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from calc.core import Text, reason
from ifc_io.model import Member
from mapping.forces.targets import Targets
from mapping.tables import Skipped, Table
from mapping.tables.numbers import is_number
from mapping.tables.spelling import shown

NOT_READ = reason(
    "forces_cells_not_read",
    "{where}: numbers that stand under no header were not read: {cells}",
    "{where}: не прочитаны числа, над которыми нет заголовка: {cells}",
)
AND_MORE = reason(
    "forces_more_cells_not_read",
    "{first}. Further rows like it: {count}, up to row {last}",
    "{first}. Таких строк ещё {count}, последняя — {last}",
)
COLUMNS_NOT_READ = reason(
    "forces_columns_not_read",
    "{file}: the numbers in these columns are not used: {headers}",
    "{file}: числа в этих столбцах не используются: {headers}",
)


def warnings_on(table: Table) -> Iterator[Text]:
    """One line for each sheet, and one for the columns."""
    yield from skipped_cells(table)
    if table.other_columns:
        yield COLUMNS_NOT_READ(file=table.file, headers=table.other_columns)


def skipped_cells(table: Table) -> Iterator[Text]:
    for _, same_sheet in groupby(table.skipped, key=lambda each: each.sheet):
        first, *others = same_sheet
        yield AND_MORE(first=not_read(first), count=len(others), last=others[-1].number) if others else not_read(first)


def named_in_skipped(table: Table, targets: Targets) -> Iterator[tuple[Member, Text]]:
    """A number is taken for a name or a tag only at the head of its row."""
    for skipped in table.skipped:
        first, *others = skipped.cells
        named: list[Member] = []
        for text in (first, *(each for each in others if not is_number(each)), *skipped.words):
            named += targets.of({"Member": text}, hint=False).concerned
        for member in dict.fromkeys(named):
            yield member, not_read(skipped)


def not_read(skipped: Skipped) -> Text:
    return NOT_READ(where=skipped.where, cells=shown("; ".join(skipped.cells)))
