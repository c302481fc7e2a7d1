"""A member whose elements differ in class is checked with the weakest. A failure has to hold with the strongest too."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from calc.core import Calculation, Status, Subject, reason
from ifc_io.model import Member
from mapping.methods.method import Context, no_progress

ONLY_WITH_WEAKEST = reason(
    "joined_weakest_class",
    "The member's elements are of different classes of concrete, and the weakest was taken throughout. With the "
    "strongest this does not fail. {cause}",
    "Элементы конструкции выполнены из бетона разных классов; по всей длине принят наименьший. При наибольшем классе "
    "нарушения нет. {cause}",
)


def proven(run: Callable[[Context], list[Subject]], context: Context) -> list[Subject]:
    """The subjects that `run` gives. What fails only through the weakest class is for review."""
    structure = context.structure
    if not structure.strongest:
        return run(context)
    claimed = set(context.claimed)
    subjects = run(context)
    mixed = {element.guid for member in structure.strongest for element in structure.elements_of(member)}
    due = [each for each in subjects if each.status is Status.FAIL and mixed.intersection(each.guids)]
    if not due:
        return subjects
    better = {subject.id: subject.calculation for subject in run(_with_strongest(context, claimed, due))}
    eased: dict[Calculation, Calculation] = {}
    changed = {}
    for subject in due:
        if subject.id in better:
            if subject.calculation not in eased:
                eased[subject.calculation] = _eased(subject.calculation, better[subject.id])
            changed[subject] = replace(subject, calculation=eased[subject.calculation])
    return [changed.get(subject, subject) for subject in subjects]


def _with_strongest(context: Context, claimed: set[Member], due: list[Subject]) -> Context:
    """A run in which all but the members of these subjects count as claimed."""
    guids = {guid for subject in due for guid in subject.guids}
    wanted = {context.structure.member_of(each) for each in context.structure.drawn.members if each.guid in guids}
    structure, changed = context.structure.with_strongest()
    rows = {changed.get(member, member): own for member, own in context.forces.rows.items()}
    skipped = claimed | (set(context.model.members) - wanted)
    return replace(
        context,
        structure=structure,
        forces=replace(context.forces, rows=rows),
        progress=no_progress,
        claimed={changed.get(member, member) for member in skipped},
        forces_used={changed.get(member, member) for member in context.forces.rows.keys() - wanted},
        warnings=[],
    )


def _eased(calculation: Calculation, better: Calculation) -> Calculation:
    holding = {check.id for check in better.checks if check.status in (Status.PASS, Status.REVIEW)}
    holding -= {check.id for check in better.checks if check.status is Status.FAIL}
    checks = []
    for check in calculation.checks:
        if check.status is Status.FAIL and check.id in holding:
            check = check.with_status(Status.REVIEW, ONLY_WITH_WEAKEST(cause=check.reason or check.title))
        checks.append(check)
    return replace(calculation, checks=tuple(checks))
