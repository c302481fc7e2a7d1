"""A concrete member with its drawn bars, with stated ones, or with none."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc.core import Calculation, CannotCheck, Note, NoteKind, Status, Text
from geometry.tolerances import SIZE_DECIMALS
from mapping.concrete.body import Body
from mapping.concrete.inside import check_inside
from mapping.concrete.stated.keys import Statement
from mapping.forces import ForceRow
from mapping.methods.method import LoadedDesign
from mapping.methods.rc.design import MemberDesign
from mapping.methods.rc.linear import LinearMember, solve_capacities
from mapping.methods.rc.required.as_stated import StatedDesign
from mapping.methods.rc.required.concrete_only import concrete_checks, no_bars
from mapping.methods.rc.required.proposal import Designer, needs_steel
from mapping.methods.rc.required.report import with_advice, with_required_steel

DRAWN_FIRST = Text(
    "Bars are also stated ({source}). They are not used: the member has drawn bars, or is plain concrete by the job.",
    "Арматура также задана ({source}), но не учтена: в элементе есть смоделированные стержни либо он по заданию "
    "бетонный.",
)


@dataclass(frozen=True, eq=False)
class Described:
    """A body with the bars that are stated for it. `rebar` is a class of bars that the model names for the member."""

    body: Body
    edition: int
    statements: tuple[Statement, ...] = ()
    rebar: str | None = None
    notes: tuple[Note, ...] = ()


def loaded(described: Described, rows: Sequence[ForceRow]) -> LoadedDesign[Described]:
    body = described.body
    across = np.ptp(body.frame.to_local(body.solid.vertices), axis=0)[1:]
    return LoadedDesign(
        DescribedDesign,
        data=described,
        rows=rows,
        frame=body.frame,
        surroundings=body.surroundings,
        kin=None if body.plate else tuple(across.round(SIZE_DECIMALS).tolist()),
        together=_together,
    )


def _together(designs: Sequence[DescribedDesign]) -> None:
    solve_capacities([member for design in designs if (member := design.linear)])


class DescribedDesign:
    """Drawn main bars outrank stated ones."""

    def __init__(self, described: Described) -> None:
        self._described, body = described, described.body
        self._design: MemberDesign | StatedDesign | None = None
        self._notes = described.notes
        if (body.traces or body.settings.plain) and not (drawn := MemberDesign(body)).lacks_bars:
            self._design = drawn
            sources = dict.fromkeys(statement.source for statement in described.statements)
            self._notes = tuple(Note(NoteKind.INFO, DRAWN_FIRST(source=source)) for source in sources)
        elif described.statements:
            self._design = StatedDesign(body, described.statements, described.edition, described.rebar)

    @property
    def linear(self) -> LinearMember | None:
        return self._design.linear if isinstance(self._design, MemberDesign) else None

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        found = self._without_bars(rows) if self._design is None else self._with_bars(self._design, rows)
        return replace(found, notes=(*found.notes, *self._notes)) if self._notes else found

    def _with_bars(self, design: MemberDesign | StatedDesign, rows: Sequence[ForceRow]) -> Calculation:
        found = design.calculate(rows)
        is_short = any(check.status is Status.FAIL and needs_steel(check) for check in found.checks)
        if rows and is_short and not self._described.body.settings.plain:
            with suppress(CannotCheck):  # the failure stands without advice
                return with_advice(found, self._designer.design(rows))
        return found

    def _without_bars(self, rows: Sequence[ForceRow]) -> Calculation:
        body = self._described.body
        inside = check_inside(body)
        found = no_bars(body.concrete, [*([inside] if inside.reason else []), *concrete_checks(body, rows)])
        if not (rows and body.concrete.material):
            return found
        try:
            return with_required_steel(found, self._designer.design(rows), rows)
        except CannotCheck as refusal:
            return replace(found, notes=(Note(NoteKind.INFO, refusal.reason),))

    @cached_property
    def _designer(self) -> Designer:
        """It keeps to the classes of the bars that the member has."""
        described, design = self._described, self._design
        body = design.bodies[0] if isinstance(design, StatedDesign) else described.body
        return Designer(described.body, described.edition, described.rebar, like=body if design else None)
