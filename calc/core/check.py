"""A rule of a document, and the check that results from applying it. Every `pass` is made here."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from calc.core.formula import Clause, Note, NoteKind
from calc.core.sheet import Sheet, Step
from calc.core.text import Lang, Text, reason
from calc.core.units import Quantity, Unit, one, percent


class Status(StrEnum):
    """In the order in which a subject takes them."""

    FAIL = "fail"
    REVIEW = "review"
    NOT_CHECKED = "not_checked"
    PASS = "pass"
    NOT_APPLICABLE = "not_applicable"

    @property
    def rank(self) -> int:
        """0 for the worst."""
        return _RANKS[self]

    def render(self, lang: Lang = "en") -> str:
        return _STATUS_RU[self.rank] if lang == "ru" else self.value.replace("_", " ")


_RANKS = {status: rank for rank, status in enumerate(Status)}
_STATUS_RU = ("не выполнено", "требует решения", "не проверено", "выполнено", "не применимо")

ABOVE = reason(
    "above_limit",
    "{value} exceeds the limit of {limit} by {excess}",
    "{value} больше предельного значения {limit} на {excess}",
)
BELOW = reason(
    "below_limit",
    "{value} is short of the required {limit} by {excess}",
    "{value} меньше требуемого значения {limit} на {excess}",
)
NO_NUMBER = reason("no_number", "The calculation gave no finite number", "Расчёт не дал конечного числа")
NOT_CONVERGED = reason(
    "not_converged", "The solver did not reach equilibrium", "Итерационный расчёт не достиг равновесия"
)
UNCONFIRMED_LIMIT = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "This limit has not been confirmed against the text of the code.",
        "Это ограничение не сверено с текстом норм.",
    ),
)


@dataclass(frozen=True, slots=True)
class Comparison:
    """What a check compared: `value <= limit` or `value >= limit`."""

    value: Quantity
    sign: str
    limit: Quantity

    def render(self, lang: Lang = "en") -> str:
        digits = 4
        while digits < 10 and self.value.si != self.limit.si:
            if self.value.render(lang, digits) != self.limit.render(lang, digits):
                break
            digits += 1
        met = self.value.si <= self.limit.si if self.sign == "<=" else self.value.si >= self.limit.si
        sign = {"<=": "≤>", ">=": "≥<"}[self.sign][not met]
        return f"{self.value.render(lang, digits)} {sign} {self.limit.render(lang, digits)}"


@dataclass(frozen=True, slots=True)
class Check:
    """One requirement applied to one subject.

    `utilisation` is finite or None. `where` names the load case and place that govern. `fix` holds the job lines
    that would supply what is missing, and `advice` says what would pass. A `detailing` check is left out of the
    subject's utilisation while it passes. One that only `repeats` what other subjects report raises no topic.
    """

    id: str
    title: Text
    clause: Clause
    status: Status
    utilisation: float | None = None
    reason: Text | None = None
    comparison: Comparison | None = None
    steps: tuple[Step, ...] = ()
    notes: tuple[Note, ...] = ()
    where: Text | None = None
    fix: str = ""
    advice: Text | None = None
    detailing: bool = False
    repeats: bool = False

    def __post_init__(self) -> None:
        if self.utilisation is not None and not math.isfinite(self.utilisation):
            raise ValueError(f"check {self.id}: utilisation={self.utilisation} is not finite")
        if self.status is Status.PASS:
            if self.utilisation is not None and self.utilisation > 1:
                raise ValueError(f"check {self.id}: utilisation={self.utilisation} cannot pass")
        elif self.reason is None or not self.reason.code:
            raise ValueError(f"check {self.id}: status={self.status} needs a reason with a code")

    @property
    def severity(self) -> tuple[int, float]:
        """Sorts the worst first. A failure with no finite utilisation is the worst of all."""
        unmeasured = math.inf if self.status is Status.FAIL else 0.0
        return self.status.rank, -(unmeasured if self.utilisation is None else self.utilisation)

    def with_status(self, status: Status, reason: Text, fix: str = "") -> Check:
        """The same calculation under a status other than `pass`."""
        if status is Status.PASS:
            raise ValueError(f"check {self.id}: only a rule can give a pass")
        return replace(self, status=status, reason=reason, fix=fix or self.fix)


def worst(checks: Iterable[Check]) -> Check:
    return min(checks, key=lambda check: check.severity)


@dataclass(frozen=True, slots=True)
class Rule:
    """A requirement. Breaking an `unconfirmed` one gives `review`, not `fail`."""

    id: str
    clause: Clause
    title: Text
    unconfirmed: bool = False
    detailing: bool = False

    def at_most(
        self, value: float, limit: float, unit: Unit = one, sheet: Sheet | None = None, where: Text | None = None
    ) -> Check:
        """Requires `value <= limit`, unrounded: a demand against a capacity, or a size against its greatest."""
        return self._compare(Comparison(unit.of(value), "<=", unit.of(limit)), sheet, where)

    def at_least(
        self, value: float, limit: float, unit: Unit = one, sheet: Sheet | None = None, where: Text | None = None
    ) -> Check:
        """Requires `value >= limit`, unrounded."""
        return self._compare(Comparison(unit.of(value), ">=", unit.of(limit)), sheet, where)

    def holds(self, met: bool, otherwise: Text, sheet: Sheet | None = None, where: Text | None = None) -> Check:
        """A yes-or-no requirement; `otherwise` is the reason when it is broken."""
        return self._make(Status.PASS if met else self._broken, None if met else otherwise, sheet, where)

    def fail(self, reason: Text, sheet: Sheet | None = None, where: Text | None = None) -> Check:
        return self._make(self._broken, reason, sheet, where)

    def review(self, reason: Text, sheet: Sheet | None = None, where: Text | None = None) -> Check:
        return self._make(Status.REVIEW, reason, sheet, where)

    def not_checked(self, reason: Text, sheet: Sheet | None = None, where: Text | None = None, fix: str = "") -> Check:
        return replace(self._make(Status.NOT_CHECKED, reason, sheet, where), fix=fix)

    def not_applicable(self, reason: Text) -> Check:
        return self._make(Status.NOT_APPLICABLE, reason, None, None)

    @property
    def _broken(self) -> Status:
        return Status.REVIEW if self.unconfirmed else Status.FAIL

    def _compare(self, comparison: Comparison, sheet: Sheet | None, where: Text | None) -> Check:
        value, limit = comparison.value, comparison.limit
        small, large = (value.si, limit.si) if comparison.sign == "<=" else (limit.si, value.si)
        if math.isnan(small) or math.isnan(large) or large == math.inf or small == -math.inf:
            return self.not_checked(NO_NUMBER, sheet, where)
        met = small <= large
        utilisation = max(small, 0.0) / large if large > 0 and small < math.inf else 0.0 if met else None
        if met:
            return self._make(Status.PASS, None, sheet, where, utilisation, comparison)
        gap = small - large
        excess = percent.of(gap / limit.si) if limit.si > 0 else value.unit.of(gap)
        why = (ABOVE if comparison.sign == "<=" else BELOW)(value=value, limit=limit, excess=excess)
        return self._make(self._broken, why, sheet, where, utilisation, comparison)

    def _make(
        self,
        status: Status,
        reason: Text | None,
        sheet: Sheet | None,
        where: Text | None,
        utilisation: float | None = None,
        comparison: Comparison | None = None,
    ) -> Check:
        steps, notes = (tuple(sheet.steps), sheet.all_notes()) if sheet else ((), ())
        if self.unconfirmed and status is not Status.NOT_CHECKED:
            notes = (*notes, UNCONFIRMED_LIMIT)
        return Check(
            self.id,
            self.title,
            self.clause,
            status,
            utilisation,
            reason,
            comparison,
            steps,
            notes,
            where,
            detailing=self.detailing,
        )
