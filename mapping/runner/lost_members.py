"""A failure that an unread member could explain is not proven.

Bars that stick out may lie in it, and it may frame a chamber, weigh on a settling wall, or be the core of a casing.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from calc.core import Check, Status, Subject, reason
from ifc_io.model import Model, Remark
from mapping.runner.bar_doubts import NEEDS_STEEL

_NEEDS_NEIGHBOUR = re.compile(r"rc\.bars_inside|chamber\.|settling_wall\.(overturning|sliding|ice|block_length)")

WITHOUT_LOST = reason(
    "member_unread",
    "Element {guid} could not be read, and may lie here. Without it, this check is not met",
    "Элемент {guid} не прочитан и может находиться здесь. Без него проверка не выполняется",
)


def unless_members_unread(subjects: Iterable[Subject], model: Model) -> Iterator[Subject]:
    lost = [remark for remark in model.unread if remark.beside]
    for subject in subjects:
        if lost and subject.status is Status.FAIL:
            near = [remark for remark in lost if not remark.beside.isdisjoint(subject.guids)]
            checks = tuple(_judged(check, subject, near) for check in subject.checks)
            if any(new is not old for new, old in zip(checks, subject.checks, strict=True)):
                subject = replace(subject, calculation=replace(subject.calculation, checks=checks))
        yield subject


def _judged(check: Check, subject: Subject, near: Iterable[Remark]) -> Check:
    for remark in near if check.status is Status.FAIL else ():
        may_be_core = not remark.affects.isdisjoint(subject.guids)
        if _NEEDS_NEIGHBOUR.match(check.id) or (may_be_core and NEEDS_STEEL.match(check.id)):
            unproven = check.with_status(Status.NOT_CHECKED, WITHOUT_LOST(guid=remark.guid))
            return replace(unproven, utilisation=None, advice=None, fix="", repeats=True)
    return check
