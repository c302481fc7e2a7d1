"""What a section is made of, and the geometry of its polygons in (y, z)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from calc.section.law import Array, Law

GRID = 1e-9  # without one, GEOS can lose a whole polygon where two edges differ in the last bit


@dataclass(frozen=True, slots=True)
class Part:
    """An area of one material. Results are reported by `tag`."""

    shape: Polygon | MultiPolygon
    law: Law
    tag: str = ""


@dataclass(frozen=True, slots=True)
class BarPoint:
    """A bar. Unless `displaces` is false, its area is taken off the part that its centre lies in."""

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
    return [polygon for piece in getattr(shape, "geoms", ()) for polygon in polygons(piece)]


def net_parts(parts: Sequence[Part]) -> tuple[Part, ...]:
    """Where parts overlap the stiffer one stays, and of equals the earlier one. Parts with nothing left are dropped."""
    net: dict[int, Part] = {}
    for index, part in sorted(enumerate(parts), key=lambda item: -item[1].law.modulus):
        shape = part.shape if part.shape.is_valid else shapely.make_valid(part.shape, method="structure")
        for other in net.values():
            shape = shape.difference(other.shape, grid_size=GRID)
        if pieces := polygons(shape):
            net[index] = replace(part, shape=pieces[0] if len(pieces) == 1 else MultiPolygon(pieces))
    return tuple(net[index] for index in sorted(net))


def edges(shape: shapely.Geometry) -> Array:
    """(edges, 2 ends, 2): every edge of the outline, with the material on its left."""
    found = [np.empty((0, 2, 2))]
    for polygon in polygons(shape):
        for index, ring in enumerate(shapely.get_rings(polygon)):
            points = shapely.get_coordinates(ring)[:: 1 if shapely.is_ccw(ring) == (index == 0) else -1]
            found.append(np.stack([points[:-1], points[1:]], axis=1))
    return np.concatenate(found)


def with_ones(points: Array) -> Array:
    """(..., 2) to (..., 3): 1 and the two coordinates."""
    return np.concatenate([np.ones((*points.shape[:-1], 1)), points], axis=-1)


def area_moments(outline: Array) -> Array:
    """The integral of (1, y, z) times its transpose over the area within `edges`."""
    start, end = outline[:, 0], outline[:, 1]
    areas = (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / 2
    # The mid-sides of a triangle integrate a quadratic exactly.
    points = with_ones(np.concatenate([start, end, start + end]) / 2)
    return (points.T * np.tile(areas / 3, 3)) @ points
