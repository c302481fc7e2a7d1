"""Ducts, pipes and trays, which are read only for a coordination review, and kept only if they are near a member.

Extrusions, and the shapes that elements share, cost little and are read at once. Any other body is first boxed from its
points, and is built only if that box is near. An open surface is taken as its hull.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometry.solids.boxes import meet, meeting_pairs
from geometry.solids.frame import Array, Frame
from geometry.solids.shells import hull_of
from geometry.solids.solid import Prism, Solid
from geometry.solids.triangles import square_to
from ifc_io.model import Kind, Member, Remark, SourceFile, Unreadable, problem_of
from ifc_io.read.bodies import Bodies, moved
from ifc_io.read.contents import Contents, remark_on
from ifc_io.read.files import no_collection
from ifc_io.read.placements import compose
from ifc_io.read.relations import by_type, text
from ifc_io.read.unread_bounds import possible_box
from ifc_io.step import limits

# Terminals, switches and equipment are left out: a socket or a floor drain is meant to be let into concrete.
_CLASSES = ("IfcFlowSegment", "IfcFlowFitting", "IfcDamper", "IfcValve")
_QUICK = ("IfcExtrudedAreaSolid", "IfcMappedItem")


@dataclass
class Services:
    """`near` are read. `files` has, by the index of each file with any service, how many lie near a member."""

    near: list[Member] = field(default_factory=list)
    unread: list[Remark] = field(default_factory=list)
    files: dict[int, int] = field(default_factory=dict)


def read_services(files: Sequence[SourceFile], boxes: Array, progress: Callable[[int, int], None]) -> Services:
    """Those whose boxes meet any of these (n, 2, 3) world boxes. One that is in several files is read once."""
    services = Services()
    seen: set[str] = set()
    for index, file in enumerate(files):
        elements = []
        for name in _CLASSES:
            elements += by_type(file.source.ifc, name) if file.source else []
        elements = [element for element in elements if element.get_argument(0) not in seen]
        seen.update(element.get_argument(0) for element in elements)
        if elements:
            with no_collection(), np.errstate(all="ignore"):
                near, unread = _Reader(file, index, boxes).read(elements, progress)
            services.near += near
            services.unread += unread
            services.files[index] = len(near)
    return services


class _Reader:
    def __init__(self, file: SourceFile, index: int, boxes: Array) -> None:
        assert file.source
        self._contents, self._index, self._boxes = Contents(file.source, index), index, boxes
        self._shapes = self._contents.shapes
        if file.moved_by is not None:
            self._shapes.placements.move(file.moved_by)
        self._bodies = Bodies(self._shapes)
        self._hulls: dict[int, Solid] = {}

    def read(self, elements: Sequence[Any], progress: Callable[[int, int], None]) -> tuple[list[Member], list[Remark]]:
        solids, unread = [], []
        for done, element in enumerate(elements):
            if done % 200 == 0:
                progress(done, len(elements))
            try:
                if solid := self._solid(element):
                    solids.append((element, solid))
            except Exception as error:
                if self._may_be_near(element):
                    unread.append(remark_on(element, problem_of(error)))
        own = np.array([solid.bounds for _, solid in solids]).reshape(-1, 2, 3)
        near = np.unique(meeting_pairs(own, self._boxes)[0]).tolist()
        return [self._service(*solids[index]) for index in near], unread

    def _may_be_near(self, element: Any) -> bool:
        box = possible_box(element, self._shapes)
        return box is None or bool(meet(self._boxes, box).any())

    def _solid(self, element: Any) -> Solid | None:
        if "LENGTHUNIT" not in self._contents.units:
            raise Unreadable("file_no_unit")
        items = self._shapes.items(element)
        if not items and not self._contents.relations.children.get(element.id()):
            raise Unreadable("element_no_body")
        if not items or not (all(item.is_a() in _QUICK for item in items) or self._may_be_near(element)):
            return None
        world, parts = self._shapes.placements.of(element), []
        for item, matrix in self._bodies.placed_items(element):
            parts.append(moved(self._item(item), compose(world, matrix)))
        if not parts:
            raise Unreadable("element_no_body")
        solid = Solid.union(parts)
        if not np.abs(solid.bounds).max() < limits.COORDINATE:
            raise Unreadable("element_far")
        return solid

    def _item(self, item: Any) -> Solid:
        if item.id() not in self._hulls:
            try:
                return self._bodies.solid(item)
            except Unreadable as error:
                if error.problem.code != "element_open_mesh":
                    raise
            self._hulls[item.id()] = hull_of(self._shapes.mesh(item)[0])
        return self._hulls[item.id()]

    def _service(self, element: Any, solid: Solid) -> Member:
        kind = self._contents.relations.types.get(element.id())
        return Member(
            guid=text(element.get_argument(0)) or f"#{element.id()}",
            ifc_class=element.is_a(),
            name=text(element.get_argument(2)),
            tag=text(element.get_argument(7)),
            type_name=(kind is not None and text(kind.get_argument(2))) or text(element.get_argument(4)),
            source=self._index,
            step_id=element.id(),
            kind=Kind.OTHER,
            solid=solid,
            frame=_along(solid),
        )


def _along(solid: Solid) -> Frame:
    """A frame whose x is the way that a service runs."""
    if isinstance(solid, Prism):
        return solid.frame
    middle = solid.vertices.mean(axis=0)
    offsets = solid.vertices - middle
    return Frame(middle, square_to(np.linalg.eigh(offsets.T @ offsets)[1][:, -1]))
