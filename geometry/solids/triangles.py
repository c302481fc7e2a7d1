"""Array work on triangles, given as (n, 3, 3) corners or as vertices and faces."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from geometry.solids.boxes import Index, Mask, box_of, grown, meeting_pairs
from geometry.solids.frame import Array, Frame

Region: TypeAlias = Polygon | MultiPolygon

# Rays run along this frame's x, a direction that no modelled edge or face follows.
_RAY = Frame.along((0, 0, 0), (0.0137219, 0.0291873, 1.0), (1.0, 0.00713, 0.0)).axes
_CELLS = 400_000
_COVER = 0.1
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def cross(a: Array, b: Array) -> Array:
    """`np.cross` without its overhead, which dominates on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def unit(vectors: Array) -> Array:
    """Unit vectors; a zero vector stays zero."""
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), 1e-300)[..., None]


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
    return MultiPolygon(parts) if len(parts) > 1 else parts[0] if parts else Polygon()


def triangulate(region: Region) -> Array:
    """The (n, 3, 2) corners of anticlockwise triangles that fill a region."""
    corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(region)).reshape(-1, 4, 2)[:, :3]
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return np.where((a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0])[:, None, None], corners[:, ::-1], corners)


def cut(local: Array, faces: Index, x: float) -> Region:
    """The (y, z) region in which the plane at `x` cuts a closed mesh."""
    beyond = local[:, 0] >= x
    following = faces[:, [1, 2, 0]]
    crossing = beyond[faces] != beyond[following]
    if not crossing.any():
        return Polygon()
    # Both triangles at an edge take its ends in the same order, so they give the very same point.
    a = local[np.minimum(faces, following)[crossing]]
    b = local[np.maximum(faces, following)[crossing]]
    share = (x - a[:, :1]) / (b[:, :1] - a[:, :1])
    ends = np.round(a[:, 1:] + share * (b[:, 1:] - a[:, 1:]), 10).reshape(-1, 2, 2)
    lines = shapely.multilinestrings(shapely.linestrings(ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]))
    region = shapely.build_area(lines) if shapely.is_simple(lines) else _odd_cells(lines, ends)
    return areas_of(shapely.simplify(region, 1e-8))


def _odd_cells(lines: shapely.Geometry, ends: Array) -> shapely.Geometry:
    """The area inside an outline that crosses or doubles itself."""
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=1e-9)]))
    spots = shapely.get_coordinates(shapely.point_on_surface(cells))[:, None]
    a, b = ends[:, 0], ends[:, 1]
    spans = (a[:, 1] > spots[..., 1]) != (b[:, 1] > spots[..., 1])
    side = (b[:, 0] - a[:, 0]) * (spots[..., 1] - a[:, 1]) - (b[:, 1] - a[:, 1]) * (spots[..., 0] - a[:, 0])
    return shapely.union_all(cells[(spans & (side * (b[:, 1] - a[:, 1]) > 0)).sum(axis=1) % 2 == 1])


def encloses(corners: Array, points: Array) -> Mask:
    """Whether a ray from each point crosses a closed surface an odd number of times."""
    turned = (corners - corners[0, 0]) @ _RAY.T
    starts = (points - corners[0, 0]) @ _RAY.T
    rays = np.stack([starts, starts], axis=1)
    rays[:, 1, 0] = np.maximum(starts[:, 0], turned[..., 0].max())
    point, face = meeting_pairs(rays, box_of(turned))
    near = turned[face] - starts[point, None]
    weights = cross(near[..., 1], near[..., 2])
    hit = ((weights > 0).all(axis=1) | (weights < 0).all(axis=1)) & (dot(weights, near[..., 0]) * weights[:, 0] > 0)
    return np.bincount(point[hit], minlength=len(points)) % 2 == 1


def near_faces(corners: Array, points: Array, reach: float) -> tuple[Index, Index]:
    """The indices of each point and triangle that are no further apart than `reach`."""
    point, face = meeting_pairs(np.stack([points, points], axis=1), grown(box_of(corners), reach))
    close = _pair_distances(corners[face], points[point]) <= reach
    return point[close], face[close]


def within(corners: Array, points: Array, reach: float) -> Mask:
    """Whether each point is no further than `reach` from a surface."""
    return np.bincount(near_faces(corners, points, reach)[0], minlength=len(points)) > 0


def distances(corners: Array, points: Array) -> Array:
    """The distance from each point to a surface."""
    origin = corners[0, 0]
    corners, points = corners - origin, points - origin
    boxes, normals = box_of(corners), unit(area_vectors(corners))
    offsets = dot(normals, corners[:, 0])
    found = np.full(len(points), np.inf)
    if len(points) * len(corners) > _CELLS:  # most points are bars near a face, and an index finds those
        point, face = meeting_pairs(grown(np.stack([points, points], axis=1), _COVER), boxes)
        close = np.abs(dot(points[point], normals[face]) - offsets[face]) <= _COVER
        np.minimum.at(found, point[close], _pair_distances(corners[face[close]], points[point[close]]))
    far = np.flatnonzero(found > _COVER)
    step = max(1, _CELLS // len(corners))
    for start in range(0, len(far), step):
        some = points[far[start : start + step]]
        squares = np.zeros((len(some), len(corners)))
        for axis in range(3):
            at = some[:, axis, None]
            squares += (at - np.clip(at, boxes[:, 0, axis], boxes[:, 1, axis])) ** 2
        at_least = np.maximum(np.sqrt(squares), np.abs(some @ normals.T - offsets))
        best = _pair_distances(corners[at_least.argmin(axis=1)], some)
        point, face = np.nonzero(at_least < best[:, None] - 1e-12)
        np.minimum.at(best, point, _pair_distances(corners[face], some[point]))
        found[far[start : start + step]] = best
    return found


def _pair_distances(corners: Array, points: Array) -> Array:
    """The distance from each point to its own triangle."""
    edges = corners[:, [1, 2, 0]] - corners
    to_point = points[:, None] - corners
    along = np.clip(dot(to_point, edges) / np.maximum(dot(edges, edges), 1e-300), 0, 1)
    from_edges = to_point - along[..., None] * edges
    normals = unit(cross(edges[:, 0], edges[:, 1]))
    above = (dot(cross(edges, to_point), normals[:, None]) > 0).all(axis=1)
    return np.where(above, np.abs(dot(to_point[:, 0], normals)), np.sqrt(dot(from_edges, from_edges).min(axis=1)))
