"""Rays, containment and nearest points on a general triangle mesh.

Boxes pick the triangles that are worth trying, and trimesh finds where a ray meets each, or its nearest point. A point
is inside if a ray from it crosses the surface an odd number of times.

trimesh's tolerances are absolute, so it is given millimetres from a corner of the mesh, wherever the site lies. It
takes half a second to import, so that waits until it is needed. `Trimesh.contains` and `trimesh.proximity` are not
used: they search point by point, which is 3 to 40 times slower, and `contains` retries in a random direction.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from geometry.solids.boxes import Index, Mask, box_of, grown, meeting_pairs, point_boxes
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import area_vectors, dot, longest_sides, unit
from geometry.tolerances import NEGLIGIBLE, ROUND_OFF, SAME_POINT

_MM = 1000.0
# A direction that no modelled edge or face follows. The mesh is turned to make it the x axis, so that the box of a
# ray is thin and meets few triangles.
_RAY_AXES = Frame.along((0, 0, 0), (0.0137219, 0.0291873, 1.0), (1.0, 0.00713, 0.0)).axes
_MOST_PAIRS = 400_000  # of a point and a triangle, held in memory at once


class Hits(NamedTuple):
    """For each crossing of a ray and a triangle: the ray's index, how far along it, and the triangle's normal."""

    ray: Index
    distance: Array
    normal: Array


class MeshQueries:
    """Questions about a surface, given as (n, 3, 3) corners in world metres."""

    def __init__(self, corners: Array) -> None:
        self._corners = corners

    @cached_property
    def _wide(self) -> Index:
        """The triangles that have a width. The others have no normal, and their neighbours cover them."""
        areas = np.linalg.norm(area_vectors(self._corners), axis=1)
        return np.flatnonzero(2 * areas > SAME_POINT * longest_sides(self._corners))

    def _to_mesh(self, points: Array) -> Array:
        return (points - self._corners[0, 0]) @ _RAY_AXES.T * _MM

    @cached_property
    def _triangles(self) -> Array:
        return self._to_mesh(self._corners[self._wide])

    @cached_property
    def _normals(self) -> Array:
        return unit(area_vectors(self._triangles))

    @cached_property
    def _boxes(self) -> Array:
        return box_of(self._corners[self._wide])

    @cached_property
    def _turned_boxes(self) -> Array:
        return box_of(self._triangles)

    def hits(self, starts: Array, directions: Array) -> Hits:
        """Every crossing of the rays that leave `starts` along the unit vectors `directions`."""
        starts, directions = self._to_mesh(starts), directions @ _RAY_AXES.T
        ray, face = self._ray_candidates(starts, directions)
        if not len(ray):
            return Hits(ray, np.zeros(0), np.zeros((0, 3)))
        from trimesh.intersections import planes_lines
        from trimesh.triangles import points_to_barycentric

        places, meets_plane, distances = planes_lines(
            self._triangles[face, 0], self._normals[face], starts[ray], directions[ray], return_distance=True
        )
        ray, face = ray[meets_plane], face[meets_plane]
        weights = points_to_barycentric(self._triangles[face], places, method="cross")
        hit = (distances > 0) & (weights.min(axis=1) > -NEGLIGIBLE)
        return Hits(ray[hit], distances[hit] / _MM, self._normals[face[hit]] @ _RAY_AXES)

    def _ray_candidates(self, starts: Array, directions: Array) -> tuple[Index, Index]:
        """Each ray and triangle whose boxes meet."""
        reach = np.linalg.norm(starts, axis=1, keepdims=True) + 2 * np.abs(self._triangles).max(initial=0)
        rays = box_of(np.stack([starts, starts + reach * directions], axis=1))
        return meeting_pairs(rays, self._turned_boxes)

    def encloses(self, points: Array) -> Mask:
        """Whether each point is inside. One that lies on the surface may be either."""
        hits = self.hits(points, np.tile(_RAY_AXES[0], (len(points), 1)))
        return np.bincount(hits.ray, minlength=len(points)) % 2 == 1

    def near_faces(self, points: Array, reach: float) -> tuple[Index, Index]:
        """The indices of each point and triangle that are no further apart than `reach`."""
        point, face = meeting_pairs(point_boxes(points), grown(self._boxes, reach))
        close = self._gaps(points[point], face) <= reach
        return point[close], self._wide[face[close]]

    def within(self, points: Array, reach: float) -> Mask:
        """Whether each point is no further than `reach` from the surface."""
        near, _ = self.near_faces(points, reach)
        return np.bincount(near, minlength=len(points)) > 0

    def distances(self, points: Array) -> Array:
        """The distance from each point to the surface.

        The likeliest triangle is measured first, and then only those that may still be nearer.
        """
        found = np.zeros(len(points))
        batch = max(1, _MOST_PAIRS // len(self._corners))
        for start in range(0, len(points), batch):
            some = points[start : start + batch]
            at_least = self._least_gaps(some)
            nearest = self._gaps(some, at_least.argmin(axis=1))
            point, face = np.nonzero(at_least < nearest[:, None] - ROUND_OFF)
            np.minimum.at(nearest, point, self._gaps(some[point], face))
            found[start : start + batch] = nearest
        return found

    def _least_gaps(self, points: Array) -> Array:
        """(points, triangles): a triangle is no nearer than its box, nor than its plane."""
        squares = np.zeros((len(points), len(self._wide)))
        for axis in range(3):
            at = points[:, axis, None]
            squares += (at - np.clip(at, self._boxes[:, 0, axis], self._boxes[:, 1, axis])) ** 2
        heights = self._to_mesh(points) @ self._normals.T - dot(self._normals, self._triangles[:, 0])
        return np.maximum(np.sqrt(squares), np.abs(heights) / _MM)

    def _gaps(self, points: Array, faces: Index) -> Array:
        """The distance from each point to its own triangle."""
        if not len(points):
            return np.zeros(0)
        from trimesh.triangles import closest_point

        tried = self._to_mesh(points)
        return np.linalg.norm(closest_point(self._triangles[faces], tried) - tried, axis=1) / _MM
