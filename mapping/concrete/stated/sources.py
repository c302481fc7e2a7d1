"""The stated bars of each member of a model.

An element takes its main bars from the first that has any of `[[member]]`, a schedule and its own properties. Stirrups
and classes from an earlier source outrank those of a later one. Elements that differ each keep their own statement.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calc.core import CannotCheck, Text
from calc.core.units import mm
from geometry.solids.frame import Frame
from ifc_io.model import Member
from mapping.concrete.axes import axes_of
from mapping.concrete.settings import MemberSettings
from mapping.concrete.stated.keys import Bars, Box, MemberEntry, Statement, schedule_files
from mapping.concrete.stated.properties import from_properties
from mapping.concrete.stated.schedule import read_schedule
from mapping.concrete.typed_tables import PlateBars, SectionBars
from mapping.methods.method import Context, name_of
from mapping.tables.spelling import fold

_MOST_NAMED = 10

IN_THE_JOB = Text("the job", "задание")
UNUSED_MARKS = Text(
    "{file}: no selected element has these marks as its name, tag or type: {marks}",
    "{file}: среди выбранных элементов нет таких марок в имени, обозначении или типе: {marks}",
)
NO_MAIN_KEYS = Text(
    "Bars are stated ({source}), but no main bars that suit a member of this shape, so they are not used: {keys}",
    "Арматура задана ({source}), но в ней нет продольной для элемента такой формы, поэтому она не учтена: {keys}",
)
NOT_FOR_ALL = Text(
    "Bars are stated for only some of the member's elements, and are not used. There are none for {names}",
    "Арматура задана не для всех элементов конструкции и не учтена. Её нет для: {names}",
)
OTHER_AXES = Text(
    "The model's reinforcement properties are not used: the member is checked in other axes than its element's",
    "Свойства армирования из модели не использованы: оси конструкции не совпадают с осями её элемента",
)


@dataclass(frozen=True, slots=True)
class Stated:
    """The `statements` that cover a member, and why anything that was stated for it is `unused`."""

    statements: tuple[Statement, ...] = ()
    unused: tuple[Text, ...] = ()


class StatedBars:
    """Raises `InputError` for a schedule that cannot be read."""

    def __init__(self, context: Context, settings: dict[Member, MemberSettings]) -> None:
        self._structure, self._settings = context.structure, settings
        self._typed: dict[Member, dict[str, Any]] = {}
        self._scheduled: dict[Member, Statement] = {}
        job, warnings = context.job, list[Text]()
        schedules = {path: read_schedule(path, warnings) for path in schedule_files(job)}
        unused = {path: dict(schedule) for path, schedule in schedules.items()}
        for entry in job.entries("member", MemberEntry):
            keys = {key: getattr(entry, key) for key in entry.model_fields_set & Bars.model_fields.keys()}
            path = job.file(entry.schedule) if entry.schedule else None
            for element in self._selected(entry) if keys or path else ():
                self._typed[element] = self._typed.get(element, {}) | keys
                if path and (mark := next((own for own in _marks_of(element) if own in schedules[path]), None)):
                    _, self._scheduled[element] = schedules[path][mark]
                    unused[path].pop(mark, None)
        for path, rows in unused.items():
            if marks := [mark for mark, _ in rows.values()]:
                named = (*marks[:_MOST_NAMED], "…") if len(marks) > _MOST_NAMED else tuple(marks)
                warnings.append(UNUSED_MARKS(file=path.name, marks=named))
        context.warnings += [each for each in warnings if each not in context.warnings]

    def _selected(self, entry: MemberEntry) -> list[Member]:
        drawn = self._structure.drawn
        guids = drawn.select(entry.select) if entry.select else None
        return [element for element in drawn.members if guids is None or element.guid in guids]

    def of(self, member: Member) -> Stated:
        elements = self._structure.elements_of(member)
        found = {element: self._of_element(element, member) for element in elements}
        unused = tuple(dict.fromkeys(text for each in found.values() for text in each.unused))
        without = tuple(name_of(element) for element, each in found.items() if not each.statements)
        if without:
            return Stated((), unused if len(without) == len(elements) else (*unused, NOT_FOR_ALL(names=without)))
        statements = [statement for each in found.values() for statement in each.statements]
        if all(each == statements[0] and each.within is None for each in statements):
            return Stated((statements[0],), unused)
        frame, _, _ = axes_of(member, self._settings[member])
        placed = []
        for element, each in found.items():
            placed += [replace(own, within=_box(element, own.within, frame)) for own in each.statements]
        return Stated(tuple(placed), unused)

    def deepest_mat(self, plate: Member) -> float | None:
        """From a face to the middle of its stated mat, at the face where that is furthest."""
        centres = []
        for statement in self.of(plate).statements:
            for face in ("bottom", "top"):
                if own := [layer.a_mm for key, layer in statement.bars.layers().items() if key.startswith(face)]:
                    centres.append(sum(own) / len(own) * mm)
        return max(centres, default=None)

    def _of_element(self, element: Member, member: Member) -> Stated:
        """What the job gives for members of another shape is meant for those."""
        is_plate = member.thickness is not None
        suits = (PlateBars if is_plate else SectionBars).model_fields.keys()
        typed = self._typed.get(element, {})
        given = [Statement(Bars.model_construct(**typed), IN_THE_JOB)] if typed else []
        if element in self._scheduled:
            given.append(self._scheduled[element])
        outranking: dict[str, Any] = {}
        for statement in given:
            bars = statement.bars
            if bars.layers() if is_plate else bars.has_main_bars:
                own = {key: getattr(bars, key) for key in bars.model_fields_set & suits}
                return Stated((replace(statement, bars=Bars.model_construct(**own | outranking)),))
            if bars.stirrups and not is_plate:
                outranking.setdefault("stirrups", bars.stirrups)
        unused = [NO_MAIN_KEYS(source=each.source, keys=tuple(sorted(each.bars.model_fields_set))) for each in given]
        properties = self._structure.drawn.bar_properties.get(element.guid)
        try:
            found = from_properties(element, properties, self._settings[member].bar_centre_mm) if properties else []
        except CannotCheck as refusal:
            return Stated((), (*unused, refusal.reason))
        if not found:
            return Stated((), tuple(unused))
        if not np.allclose(element.frame.axes[1:], axes_of(member, self._settings[member])[0].axes[1:], atol=0.1):
            return Stated((), (*unused, OTHER_AXES))
        return Stated(tuple(replace(each, bars=each.bars.model_copy(update=outranking)) for each in found))


def _marks_of(element: Member) -> list[str]:
    return [fold(text) for text in (element.name, element.tag, element.type_name) if text.strip()]


def _box(element: Member, within: Box | None, frame: Frame) -> Box:
    """The element, or a stretch of it, in the axes of its member."""
    if within is None:
        corners = frame.to_local(element.solid.vertices)
    else:
        corners = frame.to_local(element.frame.origin + np.outer(within[0], element.frame.axes[0]))
    (left, low, _), (right, high, _) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return (left, right), (low, high)
