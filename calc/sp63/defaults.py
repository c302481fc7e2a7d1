"""The verdict when the job leaves a value out: try the cautious one, then the most favourable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from calc.core import Check, Status, Text, reason

ONLY_IF_FAVOURABLE = reason(
    "depends_on_default",
    "{broken} with {assumed}. It would hold with a more favourable value, so give the real one",
    "{broken} при допущении: {assumed}. При более благоприятном значении условие выполняется; укажите фактическое",
)


def cautiously(cautious: Check, favourable: Callable[[], Check], assumed: Text, fix: str = "") -> Check:
    """`pass` if the cautious check holds, `review` if only the favourable one does, otherwise the latter's failure."""
    if cautious.status is Status.PASS:
        return cautious
    best = favourable()
    if best.status is Status.FAIL:
        return replace(best, fix=fix)
    if best.status is not Status.PASS:
        return best
    if cautious.status is Status.NOT_CHECKED:
        return cautious
    return cautious.with_status(Status.REVIEW, ONLY_IF_FAVOURABLE(broken=cautious.reason, assumed=assumed), fix)
