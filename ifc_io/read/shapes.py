"""Finds the items that make up an element's body, with what is needed to read them."""

from __future__ import annotations

import math
from typing import Any

from geometry.solids.frame import Array
from ifc_io.model import Unreadable
from ifc_io.read.curves import Curves, Unsupported
from ifc_io.read.face_sets import face_set
from ifc_io.read.mesher import Mesh, Mesher
from ifc_io.read.placements import IDENTITY, Placements, compose
from ifc_io.read.profiles import CIRCLE_CHORDS, Profiles
from ifc_io.step import limits
from ifc_io.step.damage import Damage

Placed = tuple[Any, Array]  # an item that is not a mapped item, and the matrix to its element's coordinates

_BODIES = {"body": 0, "facetation": 1, "body-fallback": 1, "mesh": 1}
_NOT_BODIES = {"axis", "box", "footprint", "annotation", "profile", "reference", "clearance", "cog", "lighting", "plan"}
_SOLID_TYPES = {"sweptsolid", "advancedsweptsolid", "brep", "advancedbrep", "csg", "clipping", "solidmodel"}
_SOLID_TYPES |= {"tessellation", "surfacemodel", "mappedrepresentation"}
_NO_VOLUME = ("IfcCurve", "IfcPoint", "IfcGeometricSet", "IfcTextLiteral", "IfcAnnotationFillArea", "IfcStyledItem")
_FLAT_TYPES = {"curve2d", "annotation2d", "fillarea", "text", "point", "boundingbox"}
_DRAWINGS = ("PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW", "GRAPH_VIEW", "SKETCH_VIEW")
_GRID_SAG = 1e-4  # m, between a curved grid axis and its chords
_OTHER_VIEW = 3  # added to the rank of a body that is meant for a drawing


def _is_drawing(context: Any) -> bool:
    is_plan = str(getattr(context, "ContextType", "")).lower() == "plan"
    return is_plan or getattr(context, "TargetView", None) in _DRAWINGS


class Shapes:
    """One file's geometry. `scale` and `angle` are its units in metres and radians."""

    def __init__(self, ifc: Any, scale: float, angle: float, damage: Damage) -> None:
        self.ifc = ifc
        self.scale = scale
        self.angle = angle
        self.damage = damage
        self.mesher = Mesher(ifc, scale)
        grid_axes = Curves(scale, angle, _GRID_SAG, math.tau / CIRCLE_CHORDS)
        self.placements = Placements(scale, damage, self.mesher.placement, grid_axes.points)
        self.profiles = Profiles(scale, angle, self.placements)
        self._counts: dict[int, int] = {}
        self._maps: dict[int, list[Placed]] = {}
        self._has_volume: dict[str, bool] = {}

    def items(self, element: Any, whole: bool = True) -> tuple[Any, ...]:
        """The items of an element's body; none if it has no body. Unless `whole` is False, damage is an error."""
        if whole:
            self.damage.check_attribute(element, 6)
        product = element.get_argument(6)
        if product is None:
            return ()
        best, items = len(_BODIES) + _OTHER_VIEW, ()
        shapes = product.get_argument(2) or ()
        for shape in shapes:
            label = (shape.get_argument(1) or "").lower()
            rank = _BODIES.get(label)
            if rank is None and label not in _NOT_BODIES and label != "surface":
                rank = 2 if (shape.get_argument(2) or "").lower() in _SOLID_TYPES else None
            if rank is None or (shape.get_argument(2) or "").lower() in _FLAT_TYPES:
                continue
            if len(shapes) > 1 and _is_drawing(shape.get_argument(0)):
                rank += _OTHER_VIEW
            if rank > best:
                continue
            if whole:
                self.damage.check(shape)
            # Several bodies in one context are parts of the whole; in different contexts they are views of it.
            if rank < best or not items:
                best, items, chosen = rank, shape.get_argument(3) or (), shape
            elif shape.get_argument(0) == chosen.get_argument(0):
                known = {item.id() for item in items}
                items += tuple(item for item in shape.get_argument(3) or () if item.id() not in known)
        if whole and not items:
            self.damage.check(product)
        return items

    def count(self, items: tuple[Any, ...], within: tuple[int, ...] = ()) -> int:
        """How many items these stand for, without unfolding them. Refuses mapped items that loop."""
        total = 0
        for item in items:
            if item.is_a() != "IfcMappedItem":
                total += 1
                continue
            source = item.get_argument(0)
            number = source.id()
            if number not in self._counts:
                if number in within:
                    raise Unreadable("element_circular_shape")
                if len(within) >= limits.NESTING:
                    raise Unreadable("element_nesting", limit=limits.NESTING)
                self._counts[number] = self.count(source[1][3], (*within, number))
            total += self._counts[number]
        return total

    def body_items(self, items: tuple[Any, ...]) -> list[Placed]:
        """The items with a volume that these stand for. Refuses more than one body may have."""
        if self.count(items) > limits.BODY_ITEMS:
            raise Unreadable("element_too_complex")
        return self.unfolded(items)

    def unfolded(self, items: tuple[Any, ...]) -> list[Placed]:
        """The same with no limit, for a caller that has held their `count` against its own."""
        found: list[Placed] = []
        for item in items:
            kind = item.is_a()
            if kind == "IfcMappedItem":
                target = self.placements.operator(item.get_argument(1))
                found += [(inner, compose(target, matrix)) for inner, matrix in self._map(item.get_argument(0))]
                continue
            if kind not in self._has_volume:
                self._has_volume[kind] = not any(map(item.is_a, _NO_VOLUME))
            if self._has_volume[kind]:
                found.append((item, IDENTITY))
        return found

    def mesh(self, item: Any, mesher: Mesher | None = None) -> Mesh:
        """Any item as triangles in metres."""
        try:
            vertices, faces = face_set(item)
        except Unsupported:
            return (mesher or self.mesher).mesh(item)
        return vertices * self.scale, faces

    def _map(self, source: Any) -> list[Placed]:
        known = self._maps.get(source.id())
        if known is None:
            origin = self.placements.local(source[0])
            known = [(item, compose(origin, matrix)) for item, matrix in self.unfolded(source[1][3])]
            self._maps[source.id()] = known
        return known
