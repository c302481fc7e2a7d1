"""The solids of members and accessories, with their openings cut.

Extrusions become prisms, and other items closed meshes. An opening that runs right through a prism is cut in two
dimensions. Any other goes to the geometry kernel, whose result is kept only if sample points show it to be right.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from geometry.solids.boxes import box_of, grown, meet
from geometry.solids.cutting import cut_through, has_skin, inner_points, snapped
from geometry.solids.frame import Array, Frame
from geometry.solids.shells import OpenMesh, solid_from_mesh
from geometry.solids.solid import Prism, Solid
from geometry.solids.topology import without_slivers
from geometry.tolerances import NEGLIGIBLE, SAME_DIRECTION, SAME_LENGTH, SAME_PLACE, SAME_POINT
from ifc_io.model import Unreadable
from ifc_io.read.curves import Unsupported
from ifc_io.read.mesher import Mesh, subtracted
from ifc_io.read.placements import IDENTITY, normalised, vector
from ifc_io.read.primitives import UP, primitive, tapered
from ifc_io.read.shapes import Placed, Shapes
from ifc_io.step import limits

_BOOLEANS = ("IfcBooleanResult", "IfcBooleanClippingResult")
_BEYOND = 0.1  # how far the box that stands for a half-space reaches past the body


class Bodies:
    """Solids come in the coordinates of their element, which keeps cuts exact on a far-off site."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._solids: dict[int, Solid] = {}

    def placed_items(self, element: Any) -> list[Placed]:
        return self._shapes.body_items(self._shapes.items(element))

    def parts(self, placed: Sequence[Placed]) -> list[Solid]:
        return [part for item, matrix in placed for part in moved(self.solid(item), matrix).parts]

    def solid(self, item: Any) -> Solid:
        known = self._solids.get(item.id())
        if known is None:
            known = self._solids[item.id()] = self._solid(item)
        return known

    def rough(self, item: Any) -> Solid:
        """An item without its cuts, and closed or not: enough for a fastener."""
        item = _uncut(item)
        try:
            return self.solid(item)
        except Unreadable as error:
            if error.problem.code != "element_open_mesh":
                raise
            solid = self._solids[-item.id()] = self._solids.get(-item.id()) or Solid(*self._shapes.mesh(item))
            return solid

    def _solid(self, item: Any) -> Solid:
        if item.is_a() == "IfcExtrudedAreaSolid":
            with suppress(Unsupported):
                return self._extrusion(item)
        elif item.is_a() == "IfcCsgSolid":
            self._shapes.mesher.guard.check(item)
            return self.solid(item[0])
        elif item.is_a("IfcCsgPrimitive3D"):
            with suppress(Unsupported):
                return primitive(item, self._shapes)
        elif item.is_a() == "IfcExtrudedAreaSolidTapered":
            return tapered(item, self._shapes)
        elif item.is_a() in _BOOLEANS:
            self._shapes.mesher.guard.check(item)
            with suppress(Unreadable, RecursionError):
                return self._boolean(item)
        return _closed(self._shapes.mesh(item))

    def _boolean(self, item: Any) -> Solid:
        if item[0] == "UNION":
            return Solid.union([self.solid(item[1]), self.solid(item[2])])
        cutters = []
        while item.is_a() in _BOOLEANS and item.get_argument(0) == "DIFFERENCE":
            cutters.append(item.get_argument(2))
            item = item.get_argument(1)
        if not cutters:
            raise Unsupported(item)
        body = self.solid(item)
        voids = [part for cutter in cutters for part in self._cutter(cutter, body)]
        return Solid.union(cut(body.parts, voids)) if voids else body

    def _cutter(self, item: Any, body: Solid) -> Sequence[Solid]:
        """The solids of what is cut away. A half-space reaches just beyond the body."""
        if not item.is_a("IfcHalfSpaceSolid"):
            return self.solid(item).parts
        if item[0].is_a() != "IfcPlane":
            raise Unsupported(item)
        plane = _along_z(self._shapes.placements.local(item[0][0]))
        if item.is_a() != "IfcPolygonalBoundedHalfSpace":
            return _beside(plane, body, below=item[1])
        frame = _along_z(self._shapes.placements.local(item[2]))
        heights = frame.to_local(body.vertices)[:, 0]
        start = Frame(frame.to_world([heights.min() - _BEYOND, 0, 0]), frame.axes)
        column = Prism(self._shapes.profiles.enclosed(item[3]), start, float(np.ptp(heights)) + 2 * _BEYOND)
        if not _beside(plane, column, below=item[1]):
            return []
        rest = _beside(plane, column, below=not item[1])
        return cut([column], rest) if rest else [column]

    def _extrusion(self, item: Any) -> Solid:
        profile, position, direction, depth = map(item.get_argument, range(4))
        region = self._shapes.profiles.region(profile)
        x, y, z = normalised(vector(direction))
        depth *= self._shapes.scale
        if not (depth * abs(z) > SAME_POINT and region.area > NEGLIGIBLE and depth < limits.COORDINATE):
            raise Unreadable("element_size")
        prism: Solid = Prism(region, Frame(np.array([0.0, 0.0, min(0.0, z * depth)]), UP), abs(z) * depth)
        if abs(x) + abs(y) > SAME_DIRECTION:
            shear = np.eye(4)
            shear[:2, 2] = x / z, y / z
            prism = Solid(prism.vertices, prism.faces).moved(shear)
        return moved(prism, self._shapes.placements.local(position))


def cylinder_of(item: Any, shapes: Shapes) -> tuple[Array, float, float] | None:
    """The matrix, height and radius of a CSG cylinder, which the kernel does not build."""
    item = item[0] if item.is_a() == "IfcCsgSolid" else item
    if item.is_a() != "IfcRightCircularCylinder":
        return None
    if not (item[1] > 0 and item[2] > 0):
        raise Unreadable("element_size")
    return shapes.placements.local(item[0]), item[1] * shapes.scale, item[2] * shapes.scale


def _along_z(matrix: Array) -> Frame:
    """The frame whose x is a placement's z."""
    return Frame(matrix[:3, 3], UP @ matrix[:3, :3].T)


def _beside(plane: Frame, body: Solid, below: bool) -> list[Solid]:
    """A box on one side of a frame's (y, z) plane that takes in all of the body there; none if nothing is there."""
    frame = Frame(plane.origin, plane.axes * [[-1], [1], [-1]]) if below else plane
    low, high = grown(box_of(frame.to_local(body.vertices)), _BEYOND)
    return [Prism(shapely.box(*low[1:], *high[1:]), frame, high[0])] if high[0] > _BEYOND + SAME_LENGTH else []


def moved(solid: Solid, matrix: Array) -> Solid:
    return solid if matrix is IDENTITY else solid.moved(matrix)


def profile_name(placed: Sequence[Placed]) -> str:
    """The name of the first profile that a body is swept from."""
    item = _uncut(placed[0][0])
    name = item[0][1] if "AreaSolid" in item.is_a() else None
    return name if isinstance(name, str) else ""


def cut(parts: Sequence[Solid], voids: Sequence[Solid]) -> list[Solid]:
    """What the voids leave of the parts. Raises `Unreadable` unless the voids are truly empty afterwards."""
    boxes = grown(np.array([void.bounds for void in voids]), -SAME_LENGTH)
    left: list[Solid] = []
    for part in parts:
        near = [voids[index] for index in np.flatnonzero(meet(boxes, part.bounds)).tolist()]
        through = cut_through(part, near) if near else [part]
        if through is None and any(void.planes and void.contains(part.vertices, SAME_LENGTH).all() for void in near):
            through = []
        left += _cut_by_kernel(part, near).parts if through is None else through
    if not left:
        raise Unreadable("opening_not_cut")
    return left


def between(solid: Solid, frame: Frame, low: float | None, high: float | None) -> Solid:
    """What lies between two levels along the frame's x. None leaves that side as it is. Raises `Unreadable`."""
    kept: list[Solid] = []
    for part in solid.parts:
        depths = frame.to_local(part.vertices)[:, 0]
        start = depths.min() if low is None else max(low, depths.min())
        end = depths.max() if high is None else min(high, depths.max())
        if end - start < SAME_PLACE:
            continue
        if isinstance(part, Prism) and abs(lean := part.frame.axes[0] @ frame.axes[0]) > 1 - NEGLIGIBLE:
            first = start - depths.min() if lean > 0 else depths.max() - end
            kept.append(Prism(part.polygon, part.frame.moved(x=first), end - start))
        else:
            voids = _beside(frame.moved(x=start), part, below=True) + _beside(frame.moved(x=end), part, below=False)
            kept += cut([part], voids) if voids else [part]
    if not kept:
        raise Unreadable("element_size")
    return Solid.union(kept)


def _cut_by_kernel(part: Solid, voids: Sequence[Solid]) -> Solid:
    emptied = np.concatenate([inner_points(void) for void in voids])
    kept = inner_points(part)
    for void in voids:
        kept = kept[~void.contains(kept, SAME_PLACE)]
    for mesh, may_have_skin in _attempts(part, voids):
        with suppress(Unreadable):
            left = _closed(mesh)
            if (
                not (may_have_skin and has_skin(left))
                and left.contains(kept).all()
                and not left.contains(emptied).any()
            ):
                return left
    raise Unreadable("opening_not_cut")


def _attempts(part: Solid, voids: Sequence[Solid]) -> Iterator[tuple[Mesh, bool]]:
    """Manifold is some forty times quicker, and Open CASCADE is there for what it fails on."""
    with suppress(Unreadable):
        vertices, faces = subtracted(part, voids, "manifold")
        exact = snapped(vertices, [part, *voids])
        yield (exact, without_slivers(exact, faces)), True
        yield (vertices, faces), True
    with suppress(Unreadable):
        yield subtracted(part, voids, "opencascade"), False


def _closed(mesh: Mesh) -> Solid:
    try:
        return solid_from_mesh(*mesh)
    except OpenMesh:
        raise Unreadable("element_open_mesh") from None


def _uncut(item: Any) -> Any:
    for _ in range(limits.BOOLEANS):
        if item.is_a() not in _BOOLEANS or item.get_argument(0) != "DIFFERENCE":
            return item
        item = item.get_argument(1)
    raise Unreadable("element_circular_shape")
