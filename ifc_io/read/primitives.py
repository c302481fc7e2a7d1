"""CSG primitives and tapered extrusions, which the kernel leaves out or builds wrongly."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from geometry.solids.frame import Array, Frame
from geometry.solids.shells import solid_from_mesh
from geometry.solids.solid import Prism, Solid
from geometry.tolerances import SAME_LENGTH
from ifc_io.model import Unreadable
from ifc_io.read.curves import Unsupported
from ifc_io.read.placements import normalised, vector
from ifc_io.read.profiles import CIRCLE
from ifc_io.read.shapes import Shapes

UP = np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]])
"""The axes of a prism that is swept along its placement's z."""

_BASE = Frame(np.zeros(3), UP)


def primitive(item: Any, shapes: Shapes) -> Solid:
    """An IfcCsgPrimitive3D, in the coordinates of its element."""
    sizes = [item.get_argument(index) * shapes.scale for index in range(1, len(item))]
    if not all(size > 0 for size in sizes):
        raise Unreadable("element_size")
    solid: Solid
    match item.is_a(), sizes:
        case "IfcBlock", (x, y, height):
            solid = Prism(shapely.box(0, 0, x, y), _BASE, height)
        case "IfcRightCircularCylinder", (height, radius):
            solid = Prism(shapely.Polygon(radius * CIRCLE), _BASE, height)
        case "IfcRightCircularCone", (height, radius):
            solid = _pointed(radius * CIRCLE, height)
        case "IfcRectangularPyramid", (x, y, height):
            solid = _pointed(np.array([(0, 0), (x, 0), (x, y), (0, y)]), height)
        case _:
            raise Unsupported(item)
    return solid.moved(shapes.placements.local(item[0]))


def _pointed(base: Array, height: float) -> Solid:
    """A convex base under an apex that is over its middle."""
    count = len(base)
    ring = np.column_stack([base, np.zeros(count)])
    middle = ring.mean(axis=0)
    faces = []
    for corner in range(count):
        following = (corner + 1) % count
        faces += [(following, corner, count), (corner, following, count + 1)]
    return Solid(np.vstack([ring, middle, middle + height * UP[0]]), np.array(faces, dtype=np.intp))


def tapered(item: Any, shapes: Shapes) -> Solid:
    """An IfcExtrudedAreaSolidTapered: each corner of the first profile runs straight to its like in the last."""
    first, last = (Prism(shapes.profiles.region(profile), _BASE, 1.0) for profile in (item[0], item[4]))
    sweep = np.array(normalised(vector(item[2]))) * item[3] * shapes.scale
    if not abs(sweep[2]) > SAME_LENGTH:
        raise Unreadable("element_size")
    if [len(ring) for ring in first.rings] != [len(ring) for ring in last.rings]:
        raise Unsupported(item)
    count = len(first.outline)
    corners = np.vstack([first.vertices[:count], last.vertices[:count] + sweep])
    points = list(corners)
    faces = [*first.faces[(first.faces < count).all(axis=1)], *last.faces[(last.faces >= count).all(axis=1)]]
    start = 0
    for ring in first.rings:
        numbers = np.arange(start, start + len(ring) - 1)
        for a, b in zip(numbers.tolist(), np.roll(numbers, -1).tolist(), strict=True):
            side = [a, b, b + count, a + count]
            faces += _side(side, points)
        start += len(numbers)
    solid = solid_from_mesh(np.array(points), np.array(faces, dtype=np.intp))
    return solid.moved(shapes.placements.local(item[1]))


def _side(side: list[int], points: list[Array]) -> list[Array]:
    """Two triangles if the side is flat. A twisted one gets four about its middle, which give its true volume."""
    a, b, c, d = (points[number] for number in side)
    normal = np.cross(c - a, d - b)
    if abs((b - a) @ normal) <= SAME_LENGTH * np.linalg.norm(normal):
        return [np.array(side[:3]), np.array([side[0], *side[2:]])]
    points.append((a + b + c + d) / 4)
    return [np.array([side[index - 1], side[index], len(points) - 1]) for index in range(4)]
