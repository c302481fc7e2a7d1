"""Input that could not be used: no subject passes while something unread or unapplied may bear on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from calc.core import Calculation, Clause, Rule, Status, Subject, Text, reason
from ifc_io.model import Model
from mapping.forces import Forces
from mapping.reading import word_problem
from mapping.runner.bar_doubts import is_steel, unless_steel_unread, with_size_doubts
from mapping.runner.lost_members import unless_members_unread

if TYPE_CHECKING:
    from mapping.structure import Structure

INPUT_DATA = Clause(Text("Input data", "Исходные данные"), "")
READ_WHOLE = Rule("input.unread", INPUT_DATA, Text("The model was read whole", "Модель прочитана полностью"))
FORCES_APPLY = Rule("input.forces", INPUT_DATA, Text("Every force was applied", "Все усилия учтены"))
FORCES_REACH = Rule("input.forces_given", INPUT_DATA, Text("The element has forces", "Для элемента заданы усилия"))

ROWS_ELSEWHERE = reason(
    "forces_for_other_elements",
    "Forces are given only for other elements of the same member. Add rows for this one",
    "Усилия заданы только для других элементов той же конструкции. Добавьте строки для этого элемента",
)
AFFECTED = reason(
    "affected_by_unread",
    "{count} element(s) that may belong to this member could not be read, first {guid}: {cause}",
    "Не прочитано элементов, которые могут относиться к этой конструкции: {count}; первый — {guid}: {cause}",
)
ROW_UNUSABLE = reason(
    "forces_unusable",
    "{count} row(s) of forces could not be applied, first: {cause}",
    "Не удалось учесть строк усилий: {count}; первая: {cause}",
)


def with_input_doubts(subjects: Iterable[Subject], structure: Structure, forces: Forces) -> Iterator[Subject]:
    """Each subject, with a check that says so if an unread element or an unusable row of forces bears on it."""
    model = structure.model
    unread = _unread_by_guid(model, structure.guids_of(forces.tabled))
    unusable: dict[str, tuple[Text, ...]] = {}
    for member, texts in forces.unusable.items():
        unusable.update(dict.fromkeys(structure.guids_of([member]), texts))
    unloaded = {element.guid for element in forces.unloaded}
    without_rows: dict[Calculation, Calculation] = {}
    shared: dict[tuple[Calculation, tuple[int, ...], tuple[Text, ...]], Calculation] = {}
    for subject in with_size_doubts(unless_members_unread(subjects, model), structure):
        if subject.status is Status.PASS and unloaded.intersection(subject.guids[:1]):
            whole = subject.calculation
            doubted = replace(whole, checks=(FORCES_REACH.not_checked(ROWS_ELSEWHERE), *whole.checks))
            subject = replace(subject, calculation=without_rows.setdefault(whole, doubted))
        remarks: set[int] = set()
        rows: list[Text] = []
        for guid in subject.guids:
            remarks.update(unread.get(guid, ()))
            rows.extend(unusable.get(guid, ()))
        if remarks and subject.status is Status.NOT_APPLICABLE:
            remarks.clear()
        if not remarks and not rows:
            yield subject
            continue
        key = (subject.calculation, tuple(sorted(remarks)), tuple(dict.fromkeys(rows)))
        if key not in shared:
            shared[key] = _in_doubt(model, *key)
        yield replace(subject, calculation=shared[key])


def _unread_by_guid(model: Model, tabled: set[str]) -> dict[str, list[int]]:
    """For each member, the places in `model.unread` of what may belong to it."""
    found = defaultdict(list)
    for index, remark in enumerate(model.unread):
        affected = remark.affects
        if remark.problem.code.startswith("result_"):  # a table makes up for a doubtful result in the model
            affected = affected - tabled
        for guid in affected:
            found[guid].append(index)
    return found


def _in_doubt(model: Model, calculation: Calculation, remarks: tuple[int, ...], rows: tuple[Text, ...]) -> Calculation:
    doubts = []
    if rows:
        doubts.append(FORCES_APPLY.not_checked(ROW_UNUSABLE(count=len(rows), cause=rows[0])))
    if remarks:
        first = model.unread[remarks[0]]
        why = AFFECTED(count=len(remarks), guid=first.guid, cause=word_problem(first.problem))
        doubts.append(READ_WHOLE.not_checked(why))
    checks = calculation.checks
    if any(is_steel(model.unread[index]) for index in remarks):
        checks = tuple(map(unless_steel_unread, checks))
    return replace(calculation, checks=(*doubts, *checks))
