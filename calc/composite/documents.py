"""The documents behind the composite checks, and the readings of them that results must disclose."""

from __future__ import annotations

from calc.core import Clause, Document, Note, NoteKind, Text

STO = Document(
    "STO ARSS 11251254.001-018-4",
    "СТО АРСС 11251254.001-018-4",
    title=Text(
        "Design guide to SP 266.1325800.2016", "Руководство по проектированию, в дополнение к СП 266.1325800.2016"
    ),
)
SP266 = Document(
    "SP 266.1325800",
    "СП 266.1325800",
    title=Text(
        "Composite steel and concrete structures. Design rules",
        "Конструкции сталежелезобетонные. Правила проектирования",
    ),
)


def guide(number: str) -> Clause:
    return Clause(STO, number)


def misprint(en: str, ru: str) -> Note:
    return Note(NoteKind.MISPRINT, Text(en, ru), STO)


def unconfirmed(en: str, ru: str) -> Note:
    return Note(NoteKind.UNCONFIRMED, Text(en, ru))


def assumption(en: str, ru: str) -> Note:
    return Note(NoteKind.ASSUMPTION, Text(en, ru))
