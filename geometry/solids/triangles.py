"""Array work on vectors, and on triangles given as (n, 3, 3) corners."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.tolerances import NEVER_ZERO

Region: TypeAlias = Polygon | MultiPolygon

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def cross(a: Array, b: Array) -> Array:
    """`np.cross` without its overhead, which dominates on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def unit(vectors: Array) -> Array:
    """Unit vectors; a zero vector stays zero."""
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), NEVER_ZERO)[..., None]


def area_vectors(corners: Array) -> Array:
    """Each triangle's normal times its area."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def enclosed_volume(corners: Array) -> float:
    """Positive for a closed surface that is wound outwards."""
    return float(dot(corners[:, 0] - corners[0, 0], area_vectors(corners)).sum() / 3)


def square_to(normal: Array) -> Array:
    """Right-handed axes, as rows, whose first is this unit vector."""
    second = unit(cross(normal, np.eye(3)[np.argmin(np.abs(normal))]))
    return np.array([normal, second, cross(normal, second)])


def areas_of(shape: shapely.Geometry) -> Region:
    """Only the polygons of any geometry."""
    if isinstance(shape, Polygon | MultiPolygon):
        return shape
    parts = [part for part in shapely.get_parts(shapely.get_parts(shape)) if isinstance(part, Polygon)]
    if len(parts) > 1:
        return MultiPolygon(parts)
    return parts[0] if parts else Polygon()


def triangulate(region: Region) -> Array:
    """The (n, 3, 2) corners of anticlockwise triangles that fill a region."""
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(region)).reshape(-1, 4, 2)[:, :3]
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return np.where((a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0])[:, None, None], corners[:, ::-1], corners)


def longest_sides(corners: Array) -> Array:
    return np.linalg.norm(corners - corners[:, _NEXT], axis=2).max(axis=1, initial=0)


def are_apart(first: Array, second: Array, gap: float) -> Mask:
    """Whether each pair of triangles is surely more than `gap` apart.

    They are if a direction separates them. Those tried are the normals of each, and of its sides in its plane.
    """
    first, second = first - first[:, :1], second - first[:, :1]
    apart = _is_beyond(first, second, gap)
    rest = np.flatnonzero(~apart)
    apart[rest] = _is_beyond(second[rest], first[rest], gap)
    return apart


def _is_beyond(own: Array, other: Array, gap: float) -> Mask:
    """Whether the other triangle lies more than `gap` clear along the normal of the own one, or of a side of it."""
    normals = unit(area_vectors(own))[:, None]
    directions = np.concatenate([normals, unit(cross(own[:, _NEXT] - own, normals))], axis=1).swapaxes(1, 2)
    own_low, own_high = _extremes(own @ directions)
    other_low, other_high = _extremes(other @ directions)
    return np.asarray((np.maximum(other_low - own_high, own_low - other_high) > gap).any(axis=1))


def _extremes(values: Array) -> tuple[Array, Array]:
    """The least and greatest of three corners' values. `min` and `max` are slow along so short an axis."""
    a, b, c = values.swapaxes(0, 1)
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
