"""A steel beam that only lies at a slab. With no connectors, encasement or job entry, it is not taken as composite."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.composite.strength import STRENGTH
from calc.core import Calculation, CannotCheck, Check, Status, Text, reason
from mapping.methods.composite.assembly import FIX_APART

NOT_DECLARED = reason(
    "composite_not_declared",
    "This steel beam lies at a slab, but nothing shows that the two act together, and plain steel is left to SP 16. "
    "If they do, select it with acts_together = true and describe its connectors; if not, set acts_together = false",
    "Стальная балка примыкает к плите, но признаков совместной работы нет, а стальные балки проверяются по СП 16. "
    "Если она объединена с плитой, укажите acts_together = true и опишите упоры; если нет — acts_together = false",
)
SEEN = Text(
    "{count} steel beam(s) lie at a slab with nothing to make them composite, and were not checked. A [[composite]] "
    "entry with acts_together = true or false settles it; `ifcverdict init` writes that entry with its `select`.",
    "Стальных балок у плиты без признаков совместной работы: {count}; они не проверены. Добавьте в задание раздел "
    "[[composite]] с acts_together = true или false; `ifcverdict init` запишет его вместе с `select`.",
)
_PROVEN = (STRENGTH.id, "composite.shear_y", "composite.shear_z")


def undeclared_checks(checks: Sequence[Check]) -> list[Check]:
    """Of the checks made as if it were composite, only an overload stands: the steel alone would carry less still."""
    failed = [check for check in checks if check.status is Status.FAIL and check.id in _PROVEN]
    if any(check.id == STRENGTH.id for check in failed):
        return [replace(check, advice=None) for check in failed]
    return [STRENGTH.not_checked(NOT_DECLARED, fix=FIX_APART), *failed]


def refused(error: CannotCheck) -> Calculation:
    """Whatever else keeps it from being checked as composite does not matter until it is said to be so."""
    return Calculation(tuple(undeclared_checks(())))
