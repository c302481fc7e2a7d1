"""What a section is made of, and the geometry of its polygons in (y, z)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from calc.section.law import Array, Law
from geometry.tolerances import SECTION_GRID


@dataclass(frozen=True, slots=True)
class Part:
    """An area of one material.

    Args:
        shape: A shapely polygon or multipolygon in (y, z), in metres. It may have holes; an invalid one is repaired.
        law: The diagram of its material.
        tag: A name by which results are read, such as "concrete". Several parts and bars may share one.
    """

    shape: Polygon | MultiPolygon
    law: Law
    tag: str = ""


@dataclass(frozen=True, slots=True)
class BarPoint:
    """A bar, as an area at a point.

    Args:
        y: The place of its centre across the section, in metres.
        z: The place of its centre up the section, in metres.
        area: Its area, in m².
        law: The diagram of its steel.
        tag: A name by which results are read. Several parts and bars may share one.
        displaces: Whether its area is taken off the part that its centre lies in.

    Raises:
        ValueError: The place or the area is not finite, or the area is not positive.
    """

    y: float
    z: float
    area: float
    law: Law
    tag: str = ""
    displaces: bool = True

    def __post_init__(self) -> None:
        if not (math.isfinite(self.y + self.z + self.area) and self.area > 0):
            raise ValueError(
                f"a bar needs a finite place and a positive area: y={self.y}, z={self.z}, area={self.area}"
            )


def polygons(shape: shapely.Geometry) -> list[Polygon]:
    """The polygons of any geometry, without the lines and points that a cut may leave."""
    if isinstance(shape, Polygon):
        return [] if shape.is_empty else [shape]
    found = []
    for piece in getattr(shape, "geoms", ()):
        found += polygons(piece)
    return found


def net_parts(parts: Sequence[Part]) -> tuple[Part, ...]:
    """Where parts overlap the stiffer one stays, and of equals the earlier one. Parts with nothing left are dropped."""
    net: dict[int, Part] = {}
    stiffest_first = sorted(range(len(parts)), key=lambda index: -parts[index].law.modulus)
    for index in stiffest_first:
        part = parts[index]
        shape = part.shape if part.shape.is_valid else shapely.make_valid(part.shape, method="structure")
        for other in net.values():
            shape = shape.difference(other.shape, grid_size=SECTION_GRID)
        if pieces := polygons(shape):
            net[index] = replace(part, shape=pieces[0] if len(pieces) == 1 else MultiPolygon(pieces))
    return tuple(net[index] for index in sorted(net))


def edges(shape: shapely.Geometry) -> Array:
    """(edges, 2 ends, 2): every edge of the outline, with the material on its left."""
    found = [np.empty((0, 2, 2))]
    for polygon in polygons(shape):
        for index, ring in enumerate(shapely.get_rings(polygon)):
            points, is_outer = shapely.get_coordinates(ring), index == 0
            if shapely.is_ccw(ring) != is_outer:
                points = points[::-1]
            found.append(np.stack([points[:-1], points[1:]], axis=1))
    return np.concatenate(found)


def with_ones(points: Array) -> Array:
    """(..., 2) to (..., 3): 1 and the two coordinates."""
    return np.concatenate([np.ones((*points.shape[:-1], 1)), points], axis=-1)


def area_moments(outline: Array) -> Array:
    """The integral of (1, y, z) times its transpose over the area within `edges`."""
    start, end = outline.transpose(1, 0, 2)
    (start_y, start_z), (end_y, end_z) = start.T, end.T
    areas = (start_y * end_z - start_z * end_y) / 2  # of the triangles between the origin and each edge
    # The mid-sides of a triangle integrate a quadratic exactly.
    points = with_ones(np.concatenate([start, end, start + end]) / 2)
    return (points.T * np.tile(areas / 3, 3)) @ points
