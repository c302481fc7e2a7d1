"""The solids of members and accessories, with their openings cut."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from geometry.boxes import grown, meet
from geometry.cutting import cut_through, inner_points
from geometry.frame import Array, Frame
from geometry.shells import OpenMesh, solid_from_mesh
from geometry.solid import Prism, Solid
from ifc_io import limits
from ifc_io.curves import Unsupported
from ifc_io.mesher import Mesh, subtracted
from ifc_io.model import Unreadable
from ifc_io.placements import IDENTITY, normalised, vector
from ifc_io.shapes import Placed, Shapes

_BOOLEANS = ("IfcBooleanResult", "IfcBooleanClippingResult")
_UP = np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]])


class Bodies:
    """Solids come in the coordinates of their element, which keeps cuts exact on a far-off site."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._solids: dict[int, Solid] = {}

    def placed_items(self, element: Any) -> list[Placed]:
        items = self._shapes.items(element)
        if self._shapes.count(items) > limits.BODY_ITEMS:
            raise Unreadable("element_too_complex")
        return self._shapes.unfolded(items)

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
            try:
                return self._extrusion(item)
            except Unsupported:
                pass
        return _closed(self._shapes.mesh(item))

    def _extrusion(self, item: Any) -> Solid:
        profile, position, direction, depth = map(item.get_argument, range(4))
        region = self._shapes.profiles.region(profile)
        x, y, z = normalised(vector(direction))
        depth *= self._shapes.scale
        if not (depth * abs(z) > 1e-7 and region.area > 1e-12 and depth < limits.COORDINATE):
            raise Unreadable("element_size")
        prism: Solid = Prism(region, Frame(np.array([0.0, 0.0, min(0.0, z * depth)]), _UP), abs(z) * depth)
        if abs(x) + abs(y) > 1e-9:
            shear = np.eye(4)
            shear[:2, 2] = x / z, y / z
            prism = Solid(prism.vertices, prism.faces).moved(shear)
        return moved(prism, self._shapes.placements.local(position))


def moved(solid: Solid, matrix: Array) -> Solid:
    return solid if matrix is IDENTITY else solid.moved(matrix)


def profile_name(placed: Sequence[Placed]) -> str:
    """The name of the first profile that a body is swept from."""
    item = _uncut(placed[0][0])
    name = item[0][1] if "AreaSolid" in item.is_a() else None
    return name if isinstance(name, str) else ""


def cut(parts: Sequence[Solid], voids: Sequence[Solid]) -> list[Solid]:
    """What the voids leave of the parts. Raises `Unreadable` unless the voids are truly empty afterwards."""
    boxes = grown(np.array([void.bounds for void in voids]), -1e-6)
    left: list[Solid] = []
    for part in parts:
        near = [voids[index] for index in np.flatnonzero(meet(boxes, part.bounds))]
        through = cut_through(part, near) if near else [part]
        if through is None and any(void.planes and void.contains(part.vertices, 1e-6).all() for void in near):
            through = []
        left += _cut_by_kernel(part, near).parts if through is None else through
    if not left:
        raise Unreadable("opening_not_cut")
    return left


def _cut_by_kernel(part: Solid, voids: Sequence[Solid]) -> Solid:
    try:
        left = _closed(subtracted(part, voids))
    except Unreadable:
        raise Unreadable("opening_not_cut") from None
    emptied = np.concatenate([inner_points(void) for void in voids])
    kept = inner_points(part)
    for void in voids:
        kept = kept[~void.contains(kept, 1e-3)]
    if left.contains(emptied).any() or not left.contains(kept).all():
        raise Unreadable("opening_not_cut")
    return left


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
