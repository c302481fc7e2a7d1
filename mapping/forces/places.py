"""Moves a row of forces from the element or container that it names to the member that is checked.

A row is given in the axes of what it names, and its place is measured along that. Where the member is made of several
elements, the place is moved to the member's axes and the forces are turned to them. A row with no place is kept
`within` its element, unless it is the same on all of them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from calc.core import CannotCheck, Text, units
from geometry.solids.boxes import box_of
from geometry.solids.frame import Array, Frame
from geometry.structure.joints import stretch, turned
from geometry.tolerances import AXIS_NOISE, LENGTH_DECIMALS, PARALLEL_COSINE, SAME_PLACE, STATION_ROUNDING
from ifc_io.model import Member
from mapping.concrete.axes import axes_of
from mapping.concrete.settings import MemberSettings
from mapping.forces import ForceRow
from mapping.forces.columns import is_plate
from mapping.structure import Structure

OUTSIDE = Text(
    "{axis} = {value} lies outside the member, which spans 0 to {size}",
    "{axis} = {value} вне конструкции: допустимо от 0 до {size}",
)
BETWEEN_PARTS = Text(
    "the place lies in none of the container's parts", "указанное место не попадает ни в одну из частей сборки"
)


class Unusable(Exception):
    """A row that cannot be applied."""

    def __init__(self, cause: Text) -> None:
        super().__init__(cause.render())
        self.cause = cause


@dataclass(frozen=True, slots=True)
class _Ruler:
    """Axes in which places are measured, and how far they reach. A linear one has no `width`."""

    frame: Frame
    length: float | None
    width: float | None

    def placed(self, row: ForceRow) -> ForceRow:
        if row.x is None and row.y is None:
            return row
        x, y = _inside("x", row.x, self.length), _inside("y", row.y, self.width or 0.0)
        place = x, y if self.width else None
        return row if place == (row.x, row.y) else replace(row, x=place[0], y=place[1])

    def box_of(self, row: ForceRow, frame: Frame) -> Array:
        """Where in that frame the row acts: the least (x, y) and the greatest."""
        xs = (0.0, self.length or 0.0) if row.x is None else (row.x,)
        ys = (0.0, self.width or 0.0) if row.y is None else (row.y,)
        corners = self.frame.to_world(list(product(xs, ys, (0.0,))))
        return box_of(frame.to_local(corners))[:, :2].round(LENGTH_DECIMALS) + 0.0


class Places:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._rulers: dict[tuple[Member, Member], _Ruler] = {}
        self._lines: dict[tuple[Member, frozenset[Member]], tuple[_Ruler, Array, Array]] = {}

    def along_elements(self, row: ForceRow, member: Member, named: Sequence[Member]) -> list[ForceRow]:
        """The member's rows for one that names these of its elements. Raises `Unusable`."""
        elements = self._structure.elements_of(member)
        if elements == (member,):
            return [_own_ruler(member).placed(row)]
        moved = []
        for element in named:
            ruler = self._ruler(element, member)
            moved.append(self._moved(ruler.placed(row), ruler, member))
        everywhere = [replace(each, within=None) for each in moved]
        if len(named) == len(elements) and all(each == everywhere[0] for each in everywhere):
            return everywhere[:1]
        return list({(each.x, each.y, each.within, *each.design.items()): each for each in moved}.values())

    def along_container(self, row: ForceRow, member: Member, parts: frozenset[Member]) -> list[ForceRow]:
        """The same for a row that names a container of `parts`. Empty if its place lies in another member of these."""
        elements = self._structure.elements_of(member)
        own = [each for each in elements if each in parts]
        if row.x is None and row.y is None:
            return [row] if len(own) == len(elements) else [self._moved(row, self._over(own, member), member)]
        if (member, parts) not in self._lines:
            others = [part for part in parts.difference(own) if _is_in_line(part, member)]
            ruler = self._over([*own, *others], member)
            self._lines[member, parts] = ruler, _boxes(own, ruler.frame), _boxes(others, ruler.frame)
        ruler, own_boxes, other_boxes = self._lines[member, parts]
        if len(own) == len(elements) and not len(other_boxes):
            return [self._ruler(member, member).placed(row)]
        row = ruler.placed(row)
        place = ruler.box_of(row, ruler.frame)
        if _meets_any(place, own_boxes):
            return [self._moved(row, ruler, member)]
        if not _meets_any(place, other_boxes):
            raise Unusable(BETWEEN_PARTS)
        return []

    def _ruler(self, element: Member, member: Member) -> _Ruler:
        """In the axes that the job gives the member. A plate of a girder is measured along the girder."""
        if (element, member) not in self._rulers:
            if is_plate(element) and not is_plate(member):
                ruler = self._over([element], member)
            else:
                try:
                    frame, length, width = axes_of(element, self._settings[member])
                    ruler = _Ruler(frame, length, width or None)
                except CannotCheck:  # the member's own check names the job's key
                    ruler = _own_ruler(element)
            self._rulers[element, member] = ruler
        return self._rulers[element, member]

    @cached_property
    def _settings(self) -> Mapping[Member, MemberSettings]:
        return self._structure.settings()

    def _over(self, elements: Sequence[Member], member: Member) -> _Ruler:
        """In the member's axes, from the first of these elements to the last."""
        frame = self._ruler(member, member).frame
        boxes = _boxes(elements, frame)
        (start, left), (end, right) = boxes[:, 0].min(axis=0).tolist(), boxes[:, 1].max(axis=0).tolist()
        if is_plate(member):
            return _Ruler(frame.moved(start, left), end - start, right - left)
        return _Ruler(frame.moved(start), end - start, None)

    def _moved(self, row: ForceRow, ruler: _Ruler, member: Member) -> ForceRow:
        own = self._ruler(member, member)
        sizes = np.array([own.length or 0.0, own.width or 0.0])
        low, high = np.clip(ruler.box_of(row, own.frame), 0.0, sizes)
        is_point = high - low < SAME_PLACE
        is_part = ~is_point & (high - low < sizes - SAME_PLACE)
        turn = own.frame.axes @ ruler.frame.axes.T
        weights = _plate_weights(turn) if own.width else _linear_weights(turn)
        return replace(
            row,
            x=float(low[0]) if is_point[0] else None,
            y=float(low[1]) if is_point[1] and own.width else None,
            within=tuple(zip(low.tolist(), high.tolist(), strict=True)) if is_part.any() else None,
            design=_turned(row.design, weights),
            characteristic=_turned(row.characteristic, weights),
            long=_turned(row.long, weights),
            characteristic_long=_turned(row.characteristic_long, weights),
        )


def _own_ruler(member: Member) -> _Ruler:
    return _Ruler(member.frame, member.length, member.width if is_plate(member) else None)


def _inside(axis: str, value: float | None, size: float | None) -> float | None:
    if value is None or size is None:
        return value
    if not -STATION_ROUNDING <= value <= size + STATION_ROUNDING:
        raise Unusable(OUTSIDE(axis=axis, value=units.m.of(value), size=units.m.of(size)))
    return min(max(value, 0.0), size)


def _boxes(elements: Sequence[Member], frame: Frame) -> Array:
    """For each, its least (x, y) in that frame and its greatest."""
    boxes = [box_of(frame.to_local(element.solid.vertices))[:, :2] for element in elements]
    return np.array(boxes).reshape(-1, 2, 2)


def _meets_any(place: Array, boxes: Array) -> bool:
    meeting = (place[0] <= boxes[:, 1] + SAME_PLACE) & (boxes[:, 0] <= place[1] + SAME_PLACE)
    return bool(meeting.all(axis=1).any())


def _is_in_line(part: Member, member: Member) -> bool:
    """Whether the member's axis, or its mid-plane, runs on through this part."""
    if is_plate(part) != is_plate(member):
        return False
    main, across = (2, (2,)) if is_plate(member) else (0, (1, 2))
    if abs(part.frame.axes[main] @ member.frame.axes[main]) < PARALLEL_COSINE:
        return False
    sides = [stretch(part.solid, turned(member.frame, axis)) for axis in across]
    return all(low <= 0 <= high for low, high in sides)


Weights = dict[str, dict[str, float]]
"""For each force in the member's axes, how much it takes of each in the element's."""


def _linear_weights(turn: Array) -> Weights:
    """`turn` holds the member's axes as rows, in the element's."""
    (sense, _, _), (_, yy, yz), (_, zy, zz) = turn.tolist()
    return {
        "N": {"N": 1.0},
        "T": {"T": 1.0},
        "Mz": {"Mz": yy, "My": yz},
        "My": {"Mz": zy, "My": zz},
        "Qy": {"Qy": sense * yy, "Qz": sense * yz},
        "Qz": {"Qy": sense * zy, "Qz": sense * zz},
    }


def _plate_weights(turn: Array) -> Weights:
    (xx, xy, _), (yx, yy, _), (_, _, up) = turn.tolist()
    weights = {"Qx": {"Qx": up * xx, "Qy": up * xy}, "Qy": {"Qx": up * yx, "Qy": up * yy}}
    tensor = {"x": (xx * xx, xy * xy, 2 * xx * xy), "y": (yx * yx, yy * yy, 2 * yx * yy)}
    tensor["xy"] = (xx * yx, xy * yy, xx * yy + xy * yx)
    for (force, sign), (ending, shares) in product((("N", 1.0), ("M", up)), tensor.items()):
        weights[force + ending] = {force + each: sign * share for each, share in zip(tensor, shares, strict=True)}
    return weights


def _turned(forces: Mapping[str, float], weights: Weights) -> dict[str, float]:
    """A force that needs an absent one is absent too. Only an absent Nxy counts as zero."""
    found = {}
    for name, shares in weights.items():
        needed = {each: round(share, 9) for each, share in shares.items() if abs(share) > AXIS_NOISE}
        if needed.keys() & forces.keys() and needed.keys() - {"Nxy"} <= forces.keys():
            found[name] = sum(share * forces.get(each, 0.0) for each, share in needed.items()) + 0.0
    return found
