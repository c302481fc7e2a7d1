"""From a solved task to its subjects. A member that is made of several elements gives a subject for each of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import Calculation, Note, NoteKind, Status, Subject, Text
from calc.core.figure import Overlay
from geometry.solids.boxes import grown, meet
from ifc_io.model import Member
from mapping.methods.method import Task, name_of
from mapping.structure import Structure

_BESIDE = 0.25  # a slab lies no further from its beam, on a deck

JOINED = Text(
    "The member is drawn as {count} elements, and is checked whole. Places are measured along the whole member. Its "
    "joints are taken to be as strong as the sections beside them, and are not checked.",
    "Конструкция составлена из нескольких элементов модели ({count}) и проверена целиком. Координаты отсчитаны по всей "
    "конструкции. Стыки и швы приняты равнопрочными соседним сечениям и не проверены.",
)
MENDED = Text(
    "Other concrete cuts through this member in the model. That concrete is taken as part of it, and of its class.",
    "В модели конструкцию прорезает бетон соседних элементов. Он учтён в её составе, с её классом бетона.",
)


class Subjects:
    """Makes the subjects of one method. `structure` is None for typed sizes."""

    def __init__(self, method: str, structure: Structure | None) -> None:
        self._method, self._structure = method, structure
        self._noted: dict[tuple[Calculation, int], Calculation] = {}

    def of(self, task: Task, calculation: Calculation, overlays: tuple[Overlay, ...]) -> list[Subject]:
        """Those after the first are the `same_as` the first, so that the finding is raised once."""
        calculation = self._with_note(task, calculation)
        elements = [element for member in task.members for element in self._elements(member)]
        if not task.named_after:
            return [self._subject(task, task.key, task.name, elements, calculation, overlays)]
        leading = set(task.named_after)
        others = [each for each in elements if each not in leading]
        subjects: list[Subject] = []
        for element in task.named_after:
            own = [element, *(each for each in others if self._belongs(each, element, task))]
            subject = self._subject(task, element.guid, name_of(element), own, calculation, overlays)
            subjects.append(replace(subject, same_as=subjects[0].id, overlays=()) if subjects else subject)
        return subjects

    def _elements(self, member: Member) -> tuple[Member, ...]:
        return self._structure.elements_of(member) if self._structure else (member,)

    def _belongs(self, other: Member, element: Member, task: Task) -> bool:
        """Of a long core or a wide slab, only the elements that lie at this one belong to its subject."""
        if not (task.claims and self._structure):  # the member's other elements have a verdict from another method
            return False
        is_alone = self._structure.member_of(other) is other and len(task.named_after) == 1
        return is_alone or bool(meet(grown(other.solid.bounds, _BESIDE), element.solid.bounds))

    def _subject(
        self,
        task: Task,
        key: str,
        name: str,
        elements: Sequence[Member],
        calculation: Calculation,
        overlays: tuple[Overlay, ...],
    ) -> Subject:
        return Subject(
            id=key if task.bare_id else f"{self._method}:{key}",
            method=self._method,
            name=name,
            guids=tuple(dict.fromkeys(element.guid for element in elements)),
            calculation=calculation,
            overlays=overlays,
            title=task.title,
            entities=tuple(dict.fromkeys((element.source, element.step_id) for element in elements)),
        )

    def _with_note(self, task: Task, calculation: Calculation) -> Calculation:
        """Says so if the leading member is joined. Members that shared a calculation still do."""
        if not (self._structure and task.named_after) or calculation.status is Status.NOT_APPLICABLE:
            return calculation
        member = self._structure.member_of(task.named_after[0])
        if member not in self._structure.joined or not (calculation.inputs or calculation.results):
            return calculation
        count = len(self._structure.elements_of(member))
        if (calculation, count) not in self._noted:
            note = Note(NoteKind.ASSUMPTION, JOINED(count=count) if count > 1 else MENDED)
            self._noted[calculation, count] = replace(calculation, notes=(*calculation.notes, note))
        return self._noted[calculation, count]
