"""Elements that have been found to be one member, and the member that they make."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from calc.core import CannotCheck
from geometry.members.plate import plate
from geometry.members.shape import STEEP, Faces
from geometry.solids.boxes import box_of, grown, meeting_pairs
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Prism, Solid
from geometry.solids.topology import components, groups
from geometry.structure.fusing import fused
from geometry.structure.joints import points_in, turned
from geometry.tolerances import JOINT_GAP, PLACE_DECIMALS, SAME_PLACE
from ifc_io.model import Member, Model, Problem, Remark
from mapping.runner.faults import attempt

T = TypeVar("T")

_FILLED = 0.9  # of a gap is taken up by neighbours


@dataclass(frozen=True, slots=True)
class Link:
    """Two elements of one member, with what closes the gap between them. An element may be linked to itself."""

    first: Member
    second: Member
    fillers: Sequence[Solid] = ()


@dataclass
class Pieces:
    """The elements of one member, the lowest first, and what closes the gaps between them."""

    elements: list[Member]
    fillers: list[Solid] = field(default_factory=list)

    @property
    def solids(self) -> list[Solid]:
        return [*(element.solid for element in self.elements), *self.fillers]


class Search:
    """Runs the steps of a search. A fault in one leaves its elements as drawn, with a remark that keeps off a pass."""

    def __init__(self) -> None:
        self.faults: list[Remark] = []

    def run(self, elements: Sequence[Member], step: Callable[[], T | None]) -> T | None:
        found = attempt(step)
        if not isinstance(found, CannotCheck):
            return found
        first, affects = elements[0], frozenset(element.guid for element in elements)
        self.faults.append(Remark(first.guid, first.ifc_class, first.name, Problem("element_not_joined"), affects))
        return None


def pieces_of(links: Sequence[Link]) -> list[Pieces]:
    """One for each chain of links."""
    if not links:
        return []
    linked = {link.first: None for link in links} | {link.second: None for link in links}
    elements = sorted(linked, key=_place)
    number = {element: index for index, element in enumerate(elements)}
    firsts, seconds = np.transpose([(number[link.first], number[link.second]) for link in links])
    label = components(len(elements), firsts, seconds)
    found = {label[group[0]]: Pieces([elements[index] for index in group]) for group in groups(label)}
    for link in links:
        found[label[number[link.first]]].fillers += link.fillers
    return list(found.values())


def _place(element: Member) -> tuple[float, float, float, str]:
    x, y, z = element.solid.bounds[0].round(PLACE_DECIMALS).tolist()
    return z, x, y, element.guid


def close_pairs(elements: Sequence[Member], directions: Array, reach: Array, least_cosine: float) -> list[Link]:
    """The pairs whose `directions` are parallel and whose boxes meet, once each has grown by its (x, y, z) `reach`."""
    boxes = grown(np.array([element.solid.bounds for element in elements]), JOINT_GAP)
    boxes += np.stack([-reach, reach], axis=1)
    firsts, seconds = meeting_pairs(boxes, boxes)
    parallel = np.abs((directions[firsts] * directions[seconds]).sum(axis=1)) > least_cosine
    kept = parallel & (firsts < seconds)
    return [Link(elements[i], elements[j]) for i, j in zip(firsts[kept].tolist(), seconds[kept].tolist(), strict=True)]


def inside_any(points: Array, model: Model, counts: Callable[[Member], bool]) -> Array:
    """For each of (n, 3) points, 1 if it lies in an element that `counts`, and else 0."""
    inside = np.zeros(len(points))
    for other in model.near(box_of(points), SAME_PLACE):
        if counts(other):
            inside[other.solid.contains(points, SAME_PLACE)] = 1
    return inside


def filled(gaps: Iterable[Prism], model: Model, counts: Callable[[Member], bool]) -> Iterator[Prism]:
    """The gaps that are too narrow to matter, or are taken up by elements that `counts`."""
    for gap in gaps:
        if gap.length <= JOINT_GAP or inside_any(points_in(gap), model, counts).mean() >= _FILLED:
            yield gap


def is_upright(frame: Frame) -> bool:
    return bool(abs(frame.axes[0, 2]) > STEEP)


def side_by_side(elements: Sequence[Member], member: Member) -> dict[Member, list[Member]]:
    """For each element of a member, those that share its sections, as pours and the plates of a girder do."""
    boxes = np.array([box_of(member.frame.to_local(element.solid.vertices)) for element in elements])
    spread = boxes.copy()
    spread[:, :, 1 if member.area else 2 :] = 0  # a section takes in all that lies across it
    firsts, seconds = meeting_pairs(spread, spread)
    one, other = boxes[firsts], boxes[seconds]
    shared = np.minimum(one[:, 1], other[:, 1]) - np.maximum(one[:, 0], other[:, 0])
    in_x, in_y, in_z = (shared > 0.5 * np.minimum(np.ptp(one, axis=1), np.ptp(other, axis=1))).T
    beside = (firsts != seconds) & (in_x if member.area else in_x & in_y & ~in_z)
    found: dict[Member, list[Member]] = {element: [] for element in elements}
    for first, second in zip(firsts[beside].tolist(), seconds[beside].tolist(), strict=True):
        found[elements[first]].append(elements[second])
    return found


def one_for_each_section(elements: Sequence[Member], member: Member) -> list[Member]:
    """Without the elements that lie side by side with an earlier one."""
    if len(elements) == 1:
        return list(elements)
    kept: dict[Member, None] = {}
    for element, beside in side_by_side(elements, member).items():
        if kept.keys().isdisjoint(beside):
            kept[element] = None
    return list(kept)


def as_linear(lead: Member, solids: Sequence[Solid], frame: Frame, start: float, end: float) -> Member | None:
    """A beam, column or pile from `start` to `end` along the frame's x. None if it has no section at mid-length."""
    solid = fused(solids, frame)
    section = solid.section(frame, (start + end) / 2)
    if section.is_empty:
        return None
    return replace(
        lead,
        solid=solid,
        frame=frame.moved(start, section.centroid.x, section.centroid.y),
        length=end - start,
        area=section.area,
        width=None,
        thickness=None,
        whole=None,
    )


def as_plate(lead: Member, solids: Sequence[Solid]) -> Member | None:
    """With the axes that it would have if drawn whole. None if the whole is not flat."""
    normal = lead.frame.axes[2]
    solid = fused(solids, turned(lead.frame, 2))
    shape = plate(Faces(solid), normal, standing=bool(abs(normal[2]) < 0.5))
    if shape.curved:
        return None
    return replace(
        lead,
        solid=solid,
        frame=shape.frame,
        length=shape.length,
        width=shape.width,
        thickness=shape.thickness,
        whole=None,
    )
