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
    """A verdict, equal to its string in results.json. A subject takes the first of these that any check has."""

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
        """In words; `lang` is "en" or "ru"."""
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
CAUSED = Text("{cause}. As a result: {effect}", "{cause}. Следствие: {effect}")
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
        if self.sign == "<=":
            sign = "≤" if self.value.si <= self.limit.si else ">"
        else:
            sign = "≥" if self.value.si >= self.limit.si else "<"
        return f"{self.value.render(lang, digits)} {sign} {self.limit.render(lang, digits)}"


@dataclass(frozen=True, slots=True)
class Check:
    """One requirement applied to one subject.

    Attributes:
        id: A stable name, such as "rc.strength".
        title: The same in words.
        clause: Where the requirement stands.
        status: The verdict.
        utilisation: Demand over capacity, unrounded. None where there is no finite one.
        reason: Why it does not pass, with a stable code. None on a pass.
        comparison: The value and the limit that were compared, in SI.
        steps: The working, in order.
        notes: The misprints, unconfirmed values and assumptions that it rests on.
        where: The load case and place that govern.
        fix: The job lines that would supply what is missing.
        advice: What would pass.
        detailing: A rule of size, cover or pitch, which is left out of the subject's utilisation while it passes.
        repeats: It only repeats what other subjects report, and raises no topic.
        cause: What in the structure makes it fail, where that is known. The reason then opens with it.

    Raises:
        ValueError: The status contradicts the utilisation, or lacks its reason.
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
    cause: Text | None = None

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

    @property
    def awaits_input(self) -> bool:
        """In doubt only for want of an input: it has a `fix`, or its reason's code starts with `absent_`.

        Such doubts are one finding for the whole model, by their reason code.
        """
        if self.status is not Status.REVIEW or self.reason is None:
            return False
        return bool(self.fix.strip()) or self.reason.code.startswith("absent_")

    def with_status(self, status: Status, reason: Text, fix: str = "") -> Check:
        """The same calculation under a `status` other than pass, with its `reason` and perhaps another `fix`."""
        if status is Status.PASS:
            raise ValueError(f"check {self.id}: only a rule can give a pass")
        return replace(self, status=status, reason=reason, fix=fix or self.fix, cause=None)

    def caused_by(self, cause: Text, advice: Text | None = None) -> Check:
        """The same failure, with a reason that leads with its `cause`, and perhaps the `advice` that removes it."""
        why = replace(CAUSED(cause=cause, effect=self.reason), code=self.reason.code if self.reason else "")
        return replace(self, reason=why, cause=cause, advice=advice or self.advice)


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
        utilisation = _utilisation(demand=small, capacity=large)
        if small <= large:
            return self._make(Status.PASS, None, sheet, where, utilisation, comparison)
        gap = small - large
        excess = percent.of(gap / limit.si) if limit.si > 0 else value.unit.of(gap)
        wording = ABOVE if comparison.sign == "<=" else BELOW
        why = wording(value=value, limit=limit, excess=excess)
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
            id=self.id,
            title=self.title,
            clause=self.clause,
            status=status,
            utilisation=utilisation,
            reason=reason,
            comparison=comparison,
            steps=steps,
            notes=notes,
            where=where,
            detailing=self.detailing,
        )


def _utilisation(demand: float, capacity: float) -> float | None:
    """Their ratio. Where that has no meaning, 0 if the demand is met and None if it is not."""
    if capacity > 0 and demand < math.inf:
        return max(demand, 0.0) / capacity
    return 0.0 if demand <= capacity else None
