"""Plane sections of a general triangle mesh.

trimesh gives the segment in which the plane cuts each triangle. Their ends are welded, shapely joins them into rings,
and the section is the area inside an odd number of rings. The plane is first moved clear of the vertices, so that at a
step in the body the section is always the one just before it.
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
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import CUT_DECIMALS, ON_SURFACE, SAME_CUT_POINT, SAME_LENGTH, SECTION_GRID

_CUTS_AT_ONCE = 50
_EMPTY = Polygon()


class _PlainMesh(NamedTuple):
    """All that trimesh reads of a mesh to cut it. A `Trimesh` watches its arrays for changes, which slows each cut."""

    vertices: Array
    faces: Index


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
            ends, plane = self._segments(np.array([cutting_level(self._local[:, 0], x) for x in batch]))
            self._made.update(zip(batch, _areas_inside(ends, plane, len(batch)), strict=True))
        return [self._made.get(x, _EMPTY) for x in xs]

    @cached_property
    def _face_ranges(self) -> tuple[Array, Array]:
        """The least and the greatest x of each triangle."""
        x = self._local[self._faces, 0]
        return x.min(axis=1), x.max(axis=1)

    def _segments(self, levels: Array) -> tuple[Array, Index]:
        """The (n, 2, 2) ends of the lines in which the planes cut the triangles, and the index of each line's plane.

        The triangles that each plane crosses are moved to x = 0, so that one call cuts them all. Their y and z are
        taken from the first vertex, which keeps the digits if the frame lies far off.
        """
        from trimesh.intersections import mesh_plane

        low, high = self._face_ranges
        plane, face = np.nonzero((low < levels[:, None]) & (levels[:, None] < high))
        if not len(face):
            return np.zeros((0, 2, 2)), plane
        corners = self._local[self._faces[face]]
        corners[..., 0] -= levels[plane, None]
        corners[..., 1:] -= self._local[0, 1:]
        moved = _PlainMesh(corners.reshape(-1, 3), np.arange(3 * len(face)).reshape(-1, 3))
        lines, cut = mesh_plane(moved, plane_normal=(1, 0, 0), plane_origin=(0, 0, 0), return_faces=True)
        ends = (_welded(lines[..., 1:]) + self._local[0, 1:]).round(CUT_DECIMALS)
        has_length = (ends[:, 0] != ends[:, 1]).any(axis=1)
        ends, plane = ends[has_length], plane[cut[has_length]]
        by_plane = np.argsort(plane, kind="stable")
        return ends[by_plane], plane[by_plane]


def cutting_level(levels: Array, x: float) -> float:
    """Where to cut a body whose vertices lie at these levels: at `x`, but inside its ends and short of any vertex."""
    x = min(max(x, levels.min() + SAME_LENGTH), levels.max() - SAME_LENGTH)
    while (on_plane := np.abs(levels - x) < 2 * ON_SURFACE).any():
        x = levels[on_plane].min() - 3 * ON_SURFACE
    return float(x)


def _welded(ends: Array) -> Array:
    """Two triangles give the point on their common edge with different last bits. This makes them the same."""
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
