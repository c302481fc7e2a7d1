"""The cells of a soil or survey table that no row takes. Each is reported, and a lost row leaves no pass."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from calc.core import Check, Clause, Note, NoteKind, Rule, Text
from mapping.forces.unused import not_read, skipped_cells
from mapping.tables import Table

_CELLS_OF_A_ROW = 3  # fewer are a title or a date

EVERY_ROW = Rule(
    "sheet_pile.tables",
    Clause(Text("Input data", "Исходные данные"), ""),
    Text("Every row of the tables is read", "Прочитаны все строки таблиц"),
)
UNUSED = Text("{file}: these columns were not used: {headers}.", "{file}: не использованы столбцы: {headers}.")


def notes_on(tables: Iterable[Table]) -> Iterator[Note]:
    for table in tables:
        if headers := tuple(dict.fromkeys(chain.from_iterable(row.others for row in table.rows))):
            yield Note(NoteKind.ASSUMPTION, UNUSED(file=table.file, headers=headers))
        for text in skipped_cells(table):
            yield Note(NoteKind.ASSUMPTION, text)


def lost_rows(tables: Iterable[Table]) -> list[Check]:
    for table in tables:
        for skipped in table.skipped:
            if skipped.words or len(skipped.cells) >= _CELLS_OF_A_ROW:
                return [EVERY_ROW.not_checked(not_read(skipped))]
    return []
