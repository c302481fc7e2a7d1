"""Plane sections of a general triangle mesh.

The triangles are gathered into flat faces, since a face with a round hole has hundreds. A plane crosses the edges round
each face in points along one line, and these, two by two, are the ends of the face's segments. The ends are welded,
shapely joins the segments into rings, and the section is the area inside an odd number of rings. The plane is first
moved clear of the vertices, so that at a step in the body the section is always the one just before it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.boxes import Index
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, area_vectors, areas_of, dot, unit
from geometry.tolerances import CUT_DECIMALS, ON_SURFACE, SAME_CUT_POINT, SAME_LENGTH, SAME_POINT, SECTION_GRID

_CUTS_AT_ONCE = 50
_ROUGH_DECIMALS = 3  # of a normal and an offset, to find the triangles that may lie in one plane
_LEAST_SLOPE = 0.5  # the sine between a face and the cuts below which its triangles are cut one by one
_EMPTY = Polygon()


class _Rims(NamedTuple):
    """The edges round the flat faces: the ends of each with the lesser x first, its face, and that face's normal."""

    start: Array
    end: Array
    face: Index
    normal: Array


class MeshSections:
    """The sections of one closed mesh square to the x of one frame. Each is cut once."""

    def __init__(self, vertices: Array, faces: Index, frame: Frame) -> None:
        self._frame = frame
        self._faces = faces
        self._local = frame.to_local(vertices)
        self._first, self._last = float(self._local[:, 0].min()), float(self._local[:, 0].max())
        self._made: dict[float, Region] = {}

    def is_for(self, frame: Frame) -> bool:
        own = self._frame
        return frame is own or (np.array_equal(frame.origin, own.origin) and np.array_equal(frame.axes, own.axes))

    def at(self, xs: Sequence[float]) -> list[Region]:
        """The sections in the frame's (y, z). At an end it is the end face, and beyond it is empty."""
        first, last = self._first - SAME_LENGTH, self._last + SAME_LENGTH
        new = [x for x in dict.fromkeys(xs) if first <= x <= last and x not in self._made]
        for start in range(0, len(new), _CUTS_AT_ONCE):
            batch = new[start : start + _CUTS_AT_ONCE]
            levels = np.array([cutting_level(self._local[:, 0], x) for x in batch])
            self._made.update(zip(batch, _areas_inside(*self._segments(levels), len(batch)), strict=True))
        return [self._made.get(x, _EMPTY) for x in xs]

    @cached_property
    def _rims(self) -> _Rims:
        """An edge that two triangles of one face share lies inside it, and is left out."""
        face_of, normals = _flat_faces(self._local[self._faces] - self._local[0])
        tails, heads = self._faces.ravel(), np.roll(self._faces, -1, axis=1).ravel()
        backwards = self._local[tails, 0] > self._local[heads, 0]
        starts, ends = np.where(backwards, heads, tails), np.where(backwards, tails, heads)
        edges, counts = np.unique(np.column_stack([starts, ends, face_of.repeat(3)]), axis=0, return_counts=True)
        start, end, face = edges[counts % 2 == 1].T
        return _Rims(self._local[start], self._local[end], face, normals[face])

    def _segments(self, levels: Array) -> tuple[Array, Index]:
        """The (n, 2, 2) ends of the lines in which the planes cut the faces, and the index of each line's plane.

        Their y and z are first taken from a vertex, which keeps the digits if the frame lies far off.
        """
        rims, origin = self._rims, self._local[0, 1:]
        plane, edge = np.nonzero((rims.start[:, 0] < levels[:, None]) & (levels[:, None] < rims.end[:, 0]))
        if not len(edge):
            return np.zeros((0, 2, 2)), plane
        start, run, normal = rims.start[edge], rims.end[edge] - rims.start[edge], rims.normal[edge]
        share = (levels[plane] - start[:, 0]) / run[:, 0]
        points = start[:, 1:] - origin + share[:, None] * run[:, 1:]
        along_face = normal[:, 1] * points[:, 1] - normal[:, 2] * points[:, 0]
        order = np.lexsort((along_face, rims.face[edge], plane))
        ends = (_welded(points[order]) + origin).round(CUT_DECIMALS).reshape(-1, 2, 2)
        has_length = (ends[:, 0] != ends[:, 1]).any(axis=1)
        return ends[has_length], plane[order][::2][has_length]


def _flat_faces(corners: Array) -> tuple[Index, Array]:
    """The number of the flat face that each triangle is part of, and the normal of each face.

    A thin triangle's normal is uncertain, so triangles are sorted roughly, and then held against their common plane.
    One that is off that plane is a face of its own.
    """
    count, vectors = len(corners), area_vectors(corners)
    normals = unit(vectors)
    rough = np.column_stack([normals, dot(normals, corners[:, 0])]).round(_ROUGH_DECIMALS) + 0.0
    _, first, group = np.unique(rough, axis=0, return_index=True, return_inverse=True)
    group = group.ravel()
    summed = np.zeros_like(vectors)
    np.add.at(summed, group, vectors)
    group_normals = unit(summed)
    common, on_plane = group_normals[group], corners[first[group], :1]
    is_flat = np.abs(dot(corners - on_plane, common[:, None])).max(axis=1) < SAME_POINT
    is_steep = np.hypot(common[:, 1], common[:, 2]) > _LEAST_SLOPE
    return np.where(is_flat & is_steep, group, count + np.arange(count)), np.concatenate([group_normals, normals])


def cutting_level(levels: Array, x: float) -> float:
    """Where to cut a body whose vertices lie at these levels: at `x`, but inside its ends and short of any vertex."""
    x = min(max(x, levels.min() + SAME_LENGTH), levels.max() - SAME_LENGTH)
    while (on_plane := np.abs(levels - x) < 2 * ON_SURFACE).any():
        x = levels[on_plane].min() - 3 * ON_SURFACE
    return float(x)


def _welded(ends: Array) -> Array:
    """Two faces may give the point on their common edge with different last bits. This makes them the same."""
    values = ends.ravel()
    order = np.argsort(values)
    ordered = values[order]
    is_new = np.concatenate([[True], ordered[1:] - ordered[:-1] > SAME_CUT_POINT])
    welded = np.empty_like(values)
    welded[order] = ordered[is_new][np.cumsum(is_new) - 1]
    return welded.reshape(ends.shape)


def _areas_inside(ends: Array, plane: Index, count: int) -> list[Region]:
    """The section in each of `count` planes, from the segments of them all."""
    if not len(ends):
        return [_EMPTY] * count
    segments = np.full(count, shapely.MultiLineString(), dtype=object)
    shapely.multilinestrings(shapely.linestrings(ends), indices=plane, out=segments)
    rings = shapely.line_merge(segments)
    plain = shapely.simplify(rings, ON_SURFACE, preserve_topology=False)  # few points are quick to test and to nest
    simple = shapely.is_simple(plain)
    regions = np.empty(count, dtype=object)
    regions[simple] = shapely.build_area(plain[simple])
    for index in np.flatnonzero(~simple).tolist():
        regions[index] = _odd_cells(rings[index], ends[plane == index])
    return [areas_of(region) for region in shapely.simplify(regions, ON_SURFACE)]


def _odd_cells(lines: shapely.Geometry, ends: Array) -> shapely.Geometry:
    """The area inside an outline that crosses or doubles itself: the cells with an odd number of lines to one side."""
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=SECTION_GRID)]))
    (y0, z0), (y1, z1) = ends[:, 0].T, ends[:, 1].T
    inside = []
    for cell, (y, z) in zip(cells, shapely.get_coordinates(shapely.point_on_surface(cells)), strict=True):
        at_this_level = (z0 > z) != (z1 > z)
        to_the_right = ((y1 - y0) * (z - z0) - (z1 - z0) * (y - y0)) * (z1 - z0) > 0
        if np.count_nonzero(at_this_level & to_the_right) % 2:
            inside.append(cell)
    return shapely.union_all(inside)
