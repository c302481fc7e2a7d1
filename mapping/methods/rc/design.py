"""A body as a linear member or a plate, and its calculation where some of that cannot be done."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

from calc.core import Calculation, CannotCheck, Check, Clause, Origin, Rule, Text
from calc.member.strength import STRENGTH
from calc.sp63.materials import SP63
from mapping.concrete.bar_forms import check_hooks, check_mandrel
from mapping.concrete.between_rows import between_rows
from mapping.concrete.body import Body
from mapping.concrete.causes import after_strength
from mapping.concrete.inside import check_inside
from mapping.concrete.loads import cannot_start
from mapping.concrete.long_term import with_long_part
from mapping.concrete.splices import tried_both_ways
from mapping.concrete.weak_places import WeakPlaces
from mapping.forces import ForceRow
from mapping.methods.rc.left_out import left_out
from mapping.methods.rc.linear import NO_MAIN_BARS, LinearMember
from mapping.methods.rc.plain import PlainMember
from mapping.methods.rc.plate import Plate

_Design = LinearMember | Plate | PlainMember

PLACES = Rule("rc.places", Clause(SP63, "8.1"), Text("Every force acts on concrete", "Все усилия приложены к бетону"))


class MemberDesign:
    """All of a concrete member that needs no forces. One that cannot be laid out has the same result under any."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._design: _Design | Calculation
        self.lacks_bars = False
        try:
            if body.settings.plain:
                self._design = PlainMember(body)
            else:
                self._design = Plate(body) if body.plate else LinearMember(body)
        except CannotCheck as error:
            self.lacks_bars = error.reason == NO_MAIN_BARS
            inside = check_inside(body)
            self._design = stopped([(error.reason, error.fix), *body.missing(())], [inside] if inside.reason else [])

    @property
    def linear(self) -> LinearMember | None:
        return self._design if isinstance(self._design, LinearMember) else None

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        calculation = self._checked(rows)
        calculation = replace(calculation, checks=after_strength(calculation.checks))
        return replace(calculation, left_out=left_out(self._body, rows, calculation.checks))

    def _checked(self, rows: Sequence[ForceRow]) -> Calculation:
        design, body = self._design, self._body
        calculation = self._as_read(rows)
        if isinstance(design, Calculation | PlainMember):
            return calculation
        laid_out = design.strips if isinstance(design, Plate) else (design.layout,)
        bundled = any(each.development.has_bundles for each in laid_out)
        calculation = tried_both_ways(body, bundled, calculation, lambda other: MemberDesign(other)._as_read(rows))
        if body.bars_origin is not Origin.MODEL:
            return calculation
        return replace(calculation, checks=(*calculation.checks, *self._bends, *check_hooks(body, rows)))

    @cached_property
    def _bends(self) -> list[Check]:
        return check_mandrel(self._body)

    def _as_read(self, rows: Sequence[ForceRow]) -> Calculation:
        if isinstance(self._design, Calculation):
            return self._design
        design = self._design
        calculate = partial(with_long_part, design.body, calculate=partial(self._calculate, design))
        return between_rows(design.body, rows, self._weak_places, calculate)

    def _weak_places(self) -> WeakPlaces | None:
        return None if isinstance(self._design, Calculation | Plate) else self._design.weak_places

    @staticmethod
    def _calculate(design: _Design, rows: Sequence[ForceRow]) -> Calculation:
        try:
            return design.calculate(rows)
        except CannotCheck as error:  # a row at a place with no concrete; the other rows still stand
            placed = [row for row in rows if _has_concrete(design, row)]
            rest = design.calculate(placed if len(placed) < len(rows) else ())
            if 0 < len(placed) < len(rows):
                results = tuple(each for each in rest.results if not each.name.startswith("load_factor"))
                return replace(rest, checks=(PLACES.not_checked(error.reason), *rest.checks), results=results)
            kept = [check for check in rest.checks if check.detailing]
            return replace(rest, checks=(STRENGTH.not_checked(error.reason, fix=error.fix), *kept))


def _has_concrete(design: _Design, row: ForceRow) -> bool:
    try:
        if isinstance(design, PlainMember):
            return bool(design.at(row))
        if isinstance(design, Plate):
            return all(strips.at(row.x, row.y) for strips in design.strips)
        return row.x is None or bool(design.layout.at(row.x))
    except CannotCheck:
        return False


def stopped(causes: Sequence[tuple[Text, str]], more: Sequence[Check] = ()) -> Calculation:
    """For a member whose calculation cannot start. Each cause comes with the job lines that would remove it."""
    return Calculation((*cannot_start(STRENGTH, causes, has_forces=True), *more))
