"""A member checked with its stated bars.

Where the statements differ along the member, it is checked once with each, under the rows that act in that part. Each
check then takes the worst of the parts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Note, NoteKind, Origin, Status, Text, reason, worst
from geometry.tolerances import STATION_ROUNDING
from mapping.concrete.body import Body, Grade, typed_grade
from mapping.concrete.inside import check_inside
from mapping.concrete.restraint import job_lines
from mapping.concrete.stated.keys import Box, Statement
from mapping.concrete.stated.placing import Formwork
from mapping.forces import ForceRow
from mapping.forces.diagram import diagrams_of
from mapping.methods.rc.design import MemberDesign
from mapping.methods.rc.required.proposal import depends_on_bars

STATED = Text(
    "The bars are stated and not drawn. Source: {source}. They are taken as straight, fully anchored and not lapped.",
    "Арматура задана, а не смоделирована. Источник: {source}. Стержни приняты прямыми, полностью заанкеренными и без "
    "стыков.",
)
STATED_BARS = Text("Stated bars: {bars}.", "Заданная арматура: {bars}.")
NO_CLASS = reason(
    "stated_no_class", "The stated bars have no class. Give it", "Для заданной арматуры не указан класс. Укажите его"
)
AS_LAID = reason(
    "stated_laid_cautiously",
    "{broken}, with the stated bars laid cautiously: straight, in the least section, or as in the lightest zone. Draw "
    "the bars to settle it",
    "{broken} — при раскладке заданной арматуры в запас: прямыми стержнями, по наименьшему сечению или по самой слабой "
    "зоне. Для точного результата смоделируйте арматуру",
)


class StatedDesign:
    """`rebar` is the class that the model names. Raises `CannotCheck` if the bars do not fit."""

    def __init__(self, body: Body, statements: Sequence[Statement], edition: int, rebar: str | None) -> None:
        self._body, self._statements = body, statements
        self._formwork = Formwork(body)
        self.bodies = []
        for each in statements:
            main = body.settings.rebar or each.rebar or rebar
            ties = body.settings.stirrup_rebar or each.stirrup_rebar or main
            self.bodies.append(
                self._formwork.with_bars(each.bars, self._grade(main, edition), self._grade(ties, edition))
            )
        self._designs = [MemberDesign(each) for each in self.bodies]

    def _grade(self, name: str | None, edition: int) -> Grade:
        if name is None:
            return Grade(None, Origin.JOB, missing=(NO_CLASS, job_lines(self._body, 'rebar = "A500"')))
        return typed_grade(name, edition)

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        parts = []
        for statement, body, design in zip(self._statements, self.bodies, self._designs, strict=True):
            own = _rows_in(statement.within, body, rows) if statement.within else rows
            found = design.calculate(own)
            checks = [self._unless_as_laid(check, statement, body) for check in found.checks]
            parts.append(replace(found, checks=tuple(checks)))
        by_id: dict[str, Check] = {}
        for check in (check for part in parts for check in part.checks):
            by_id[check.id] = worst([by_id.get(check.id, check), check])
        if (inside := check_inside(self._body)).reason:  # of the bars that are drawn
            by_id[inside.id] = inside
        shown = min(parts, key=lambda part: part.governing.severity)
        left_out = dict.fromkeys(item for part in parts for item in part.left_out or ())
        notes = (*self._notes(), *dict.fromkeys(note for part in parts for note in part.notes))
        return replace(shown, checks=tuple(by_id.values()), notes=notes, left_out=tuple(left_out))

    def _notes(self) -> list[Note]:
        texts = [STATED(source=tuple(dict.fromkeys(each.source for each in self._statements)))]
        texts += [STATED_BARS(bars=words) for each in self._statements if (words := each.bars.in_words())]
        return [Note(NoteKind.ASSUMPTION, text) for text in dict.fromkeys(texts)]

    def _unless_as_laid(self, check: Check, statement: Statement, body: Body) -> Check:
        if check.status is not Status.FAIL or not depends_on_bars(check):
            return check
        limit = self._formwork.unproven_up_to(body)
        if statement.cautious or (check.utilisation or float("inf")) <= limit:
            return check.with_status(Status.REVIEW, AS_LAID(broken=check.reason))
        return check


def _rows_in(box: Box, body: Body, rows: Sequence[ForceRow]) -> list[ForceRow]:
    """The rows that act in a part, with those that a beam's diagrams give at the part's two ends."""
    (start, end), across = box
    found = []
    for row in rows:
        along_x, along_y = row.within or box
        if _meets(row.x, along_x, (start, end)) and (not body.plate or _meets(row.y, along_y, across)):
            found.append(row)
    for diagram in () if body.plate else diagrams_of(rows, body.line):
        taken = [row.x for row in found if row.case == diagram.case and row.x is not None]
        for x in (start, end):
            is_new = all(abs(x - other) > STATION_ROUNDING for other in taken)
            if is_new and diagram.start < x < diagram.end and (at_the_end := diagram.at(x)):
                found.append(replace(at_the_end, rebuilt=False))
    return sorted(found, key=lambda row: row.x or 0.0)


def _meets(place: float | None, reach: tuple[float, float], part: tuple[float, float]) -> bool:
    """A row with a `place` on the border acts in both parts. One with none acts over its `reach`."""
    start, end = part
    if place is not None:
        return start - STATION_ROUNDING <= place <= end + STATION_ROUNDING
    return min(reach[1], end) - max(reach[0], start) > STATION_ROUNDING
