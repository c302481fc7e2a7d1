"""The detailing rules alone, for a member whose strength another method has checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import Calculation, CannotCheck, Clause, Note, NoteKind, Rule, Text
from calc.sp63.materials import SP63
from mapping.concrete.body import Body
from mapping.forces import ForceRow
from mapping.methods.rc.design import MemberDesign

DETAILING = Rule("rc.detailing", Clause(SP63, "10.3"), Text("Detailing", "Конструктивные требования"), detailing=True)
STRENGTH_ELSEWHERE = Note(
    NoteKind.INFO,
    Text(
        "Only the detailing is checked here. The member is part of a structure that has a verdict of its own.",
        "Здесь проверены только конструктивные требования. Элемент входит в сооружение, которое оценено отдельно.",
    ),
)


class DetailingDesign:
    def __init__(self, body: Body) -> None:
        self._design = MemberDesign(body)

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        whole = self._design.calculate(rows)
        kept = tuple(check for check in whole.checks if check.detailing)
        if not kept:
            return not_detailed(CannotCheck(whole.governing.reason or DETAILING.title, whole.governing.fix))
        return replace(whole, checks=kept, notes=(STRENGTH_ELSEWHERE, *whole.notes))


def not_detailed(refusal: CannotCheck) -> Calculation:
    return Calculation((DETAILING.not_checked(refusal.reason, fix=refusal.fix),), notes=(STRENGTH_ELSEWHERE,))
