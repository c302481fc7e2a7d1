"""A subject for every member that no other method has claimed. Equal designs under equal forces are solved once."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

from calc.core import Calculation, CannotCheck, Check, Clause, Rule, Subject, Text, reason
from calc.member.strength import STRENGTH
from calc.sp63.materials import SP63
from ifc_io.model import Kind, Member
from mapping.concrete.body import Body, Surroundings
from mapping.concrete.cover import check_inside
from mapping.concrete.loads import cannot_start
from mapping.concrete.model_bodies import ModelBodies, design_key
from mapping.concrete.settings import MemberSettings, settings_by_member
from mapping.forces import ForceRow
from mapping.grades import Family
from mapping.methods.method import Context
from mapping.methods.rc.linear import NO_MAIN_BARS, LinearMember
from mapping.methods.rc.plate import Plate
from mapping.second_core import SecondCore, cores

MANY_MEMBERS = 200  # with fewer, a second process takes longer to start than it saves
_FAULTS = (ArithmeticError, LookupError, ValueError, RuntimeError)

CHECKING = Text("Checking members", "Проверка элементов")
TYPED_ONLY = Text(
    "The job's [[rc]] entries were not calculated: they are for `ifcverdict calc`. Use [[member]] for a model",
    "Разделы [[rc]] не рассчитаны: они предназначены для `ifcverdict calc`. Для элементов модели служит [[member]]",
)
SCOPE = Rule("rc.scope", Clause(SP63, "1"), Text("Reinforced concrete", "Железобетонный элемент"))
PLACES = Rule("rc.places", Clause(SP63, "8.1"), Text("Every force acts on concrete", "Все усилия приложены к бетону"))
NOT_CONCRETE = reason("not_concrete", "Not concrete: {material}", "Не бетон: {material}")
NOT_STRUCTURAL = reason(
    "not_structural",
    "It has no structural role, no bars and no known material",
    "У элемента нет конструктивной роли, арматуры и известного материала",
)
FORCES_ON_OTHER = reason(
    "forces_on_other_material",
    "Forces are given, but the member is not concrete and is not checked here: {material}",
    "Усилия заданы, но элемент не бетонный и здесь не проверяется: {material}",
)
RESULTS_IN_OTHER_AXES = reason(
    "rc_results_axes",
    "The job turns this member's axes, while the model's own analysis results are in the default ones",
    "Задание поворачивает оси элемента, а результаты расчёта из модели заданы в осях по умолчанию",
)
FAULT = reason(
    "internal_fault",
    "A fault in ifcverdict stopped this member's calculation ({error})",
    "Расчёт элемента прерван из-за ошибки в ifcverdict ({error})",
)

Design = LinearMember | Plate | Calculation


def design_of(body: Body) -> Design:
    """A member that cannot be laid out already has its whole result."""
    try:
        return Plate(body) if body.plate else LinearMember(body)
    except CannotCheck as error:
        inside = [check for check in [check_inside(body)] if check.reason]
        return _stopped([(error.reason, error.fix), *body.missing(())], inside)


def calculate(design: Design, rows: Sequence[ForceRow]) -> Calculation:
    if isinstance(design, Calculation):
        return design
    try:
        return design.calculate(rows)
    except CannotCheck as error:  # a row at a place with no concrete; the other rows still stand
        placed = [row for row in rows if _has_concrete(design, row)]
        rest = design.calculate(placed if len(placed) < len(rows) else ())
        if 0 < len(placed) < len(rows):
            results = tuple(each for each in rest.results if each.name != "load_factor")
            return replace(rest, checks=(PLACES.not_checked(error.reason), *rest.checks), results=results)
        kept = [check for check in rest.checks if check.detailing]
        return replace(rest, checks=(STRENGTH.not_checked(error.reason, fix=error.fix), *kept))


def _has_concrete(design: LinearMember | Plate, row: ForceRow) -> bool:
    try:
        if isinstance(design, Plate):
            return all(strips.at(row.x, row.y) for strips in design.strips)
        return row.x is None or bool(design.layout.at(row.x))
    except CannotCheck:
        return False


def _stopped(causes: Sequence[tuple[Text, str]], more: Sequence[Check] = ()) -> Calculation:
    return Calculation((*cannot_start(STRENGTH, causes, has_forces=True), *more))


def solve_apart(body: Body, loadings: Sequence[Sequence[ForceRow]]) -> list[Calculation] | None:
    """One design under several sets of forces, as plain data. None if it depends on the concrete round it."""
    design = design_of(body)
    found = [calculate(design, rows) for rows in loadings if not body.surroundings.asked]
    drawn = [replace(each, figures=partial(tuple, each.figures())) for each in found]
    return None if body.surroundings.asked else drawn


def _loading(rows: Sequence[ForceRow]) -> Hashable:
    return tuple((r.case, r.x, r.y, r.long_share, *r.design.items(), None, *r.characteristic.items()) for r in rows)


class _Run:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._settings: dict[Member, MemberSettings] = settings_by_member(context)
        self._model_bodies = ModelBodies(context, self._settings)
        self._with_results = {result.guid for result in context.model.results}
        self._numbers: dict[Hashable, int] = {}
        self._design_numbers: dict[Member, int] = {}
        self._bodies: dict[Member, Body] = {}  # of the first member of each design, until it is used
        self._designs: dict[int, Design] = {}
        self._calculations: dict[Hashable, Calculation] = {}

    def calculations(self, members: Sequence[Member]) -> dict[Member, Calculation]:
        """In a large model every second design goes to another core. The split is fixed, so that runs repeat."""
        found: dict[Member, Calculation] = {}

        def solve(some: Iterable[Member]) -> None:
            for member in some:
                self._context.progress(CHECKING, len(found), len(members))
                found[member] = self._calculation(member)

        reinforced = [member for member in members if self._context.model.embedded.get(member)]
        if len(reinforced) >= MANY_MEMBERS and cores() > 1:
            with closing(SecondCore(solve_apart)) as core:
                sent = [each for each in self._by_design(reinforced).items() if each[0] % 2]
                core.submit(
                    [(replace(body, surroundings=Surroundings()), [*rows.values()]) for _, (body, rows) in sent]
                )
                away = {number for number, _ in sent}
                solve(member for member in members if self._design_numbers.get(member) not in away)
                for (number, (_, loadings)), answer in zip(sent, core.answers(), strict=True):
                    self._calculations.update(zip(((number, each) for each in loadings), answer or (), strict=False))
        solve([member for member in members if member not in found])
        return found

    def _by_design(self, members: Sequence[Member]) -> dict[int, tuple[Body, dict[Hashable, Sequence[ForceRow]]]]:
        """Each design's body, and the distinct sets of forces on it."""
        designs: dict[int, tuple[Body, dict[Hashable, Sequence[ForceRow]]]] = {}
        for member in filter(self._model_bodies.concrete, members):
            with suppress(CannotCheck, *_FAULTS):  # met again, and reported, in the member's own turn
                body = self._body(member)
                number = self._design_numbers[member] = self._number(body)
                if number not in designs:
                    designs[number], self._bodies[member] = (body, {}), body
                rows = self._context.forces.rows.get(member, ())
                designs[number][1].setdefault(_loading(rows), rows)
        return designs

    def _number(self, body: Body) -> int:
        return self._numbers.setdefault(design_key(body), len(self._numbers))

    def _body(self, member: Member) -> Body:
        settings = self._settings[member]
        if not self._context.model.embedded.get(member) and not self._model_bodies.has_strays(member):
            raise CannotCheck(NO_MAIN_BARS)
        if member.guid in self._with_results and (settings.x_axis or settings.z_axis):
            raise CannotCheck(RESULTS_IN_OTHER_AXES)
        return self._bodies.pop(member, None) or self._model_bodies.body(member)

    def _calculation(self, member: Member) -> Calculation:
        rows, grade = self._context.forces.rows.get(member, ()), self._model_bodies.concrete(member)
        if grade is None:
            return self._shared(self._other_material(member, bool(rows)))
        try:
            return self._reinforced(member, rows)
        except CannotCheck as error:
            return self._shared(_stopped([(error.reason, error.fix), *filter(None, [grade.missing])]))
        except _FAULTS as error:
            if os.environ.get("IFCVERDICT_DEBUG"):
                raise
            return _stopped([(FAULT(error=f"{type(error).__name__}: {error}"), "")])

    def _reinforced(self, member: Member, rows: Sequence[ForceRow]) -> Calculation:
        loading, number = _loading(rows), self._design_numbers.get(member)
        if (number, loading) not in self._calculations:
            body = None if number in self._designs else self._body(member)
            if body and number is None:
                number = self._number(body)
            assert number is not None
            if body and number not in self._designs:
                design = design_of(body)
                if body.surroundings.asked:
                    return calculate(design, rows)
                self._designs[number] = design
            if (number, loading) not in self._calculations:
                self._calculations[number, loading] = calculate(self._designs[number], rows)
        return self._calculations[number, loading]

    def _other_material(self, member: Member, has_forces: bool) -> Calculation:
        grading = self._context.grades.of(member)
        if grading.family is Family.UNKNOWN:
            if member.kind is Kind.OTHER and not has_forces:
                return Calculation((SCOPE.not_applicable(NOT_STRUCTURAL),))
            error = self._context.grades.missing(member, Family.CONCRETE)
            return _stopped([(error.reason, error.fix)])
        material = grading.written or member.ifc_class
        if has_forces:
            return Calculation((SCOPE.not_checked(FORCES_ON_OTHER(material=material)),))
        return Calculation((SCOPE.not_applicable(NOT_CONCRETE(material=material)),))

    def _shared(self, calculation: Calculation) -> Calculation:
        return self._calculations.setdefault(calculation.checks, calculation)


def from_model(context: Context) -> Iterator[Subject]:
    if context.job.tables.get("rc"):
        context.warnings.append(TYPED_ONLY)
    unused_forces = context.forces.rows.keys() - context.forces_used
    members = [member for member in context.model.members if member not in context.claimed or member in unused_forces]
    found = _Run(context).calculations(members)
    for member in members:
        name = member.name.strip() or member.tag.strip() or member.ifc_class
        yield Subject(member.guid, "rc", name, (member.guid,), found[member])
