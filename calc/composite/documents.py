"""The documents behind the composite checks, and the readings of them that results must disclose."""

from __future__ import annotations

from calc.core import Clause, Note, NoteKind, Text

STO = Text("STO ARSS 11251254.001-018-4", "СТО АРСС 11251254.001-018-4")
SP266 = Text("SP 266.1325800", "СП 266.1325800")


def guide(number: str) -> Clause:
    return Clause(STO, number)


def misprint(en: str, ru: str) -> Note:
    return Note(NoteKind.MISPRINT, Text(en, ru))


def unconfirmed(en: str, ru: str) -> Note:
    return Note(NoteKind.UNCONFIRMED, Text(en, ru))


def assumption(en: str, ru: str) -> Note:
    return Note(NoteKind.ASSUMPTION, Text(en, ru))
