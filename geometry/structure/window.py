"""The part of a solid that lies within a box, with no boolean operation.

Every corner of that part is one of three things: an end of a mesh edge that is clipped to the box, a place where an
edge of the box pierces a triangle, or a corner of the box that lies inside the solid. Boxes round those corners are
all that is needed to tell where two members meet.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from geometry.solids.boxes import Index, Mask, box_of, meet
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import area_vectors, cross, dot
from geometry.tolerances import NEGLIGIBLE, SAME_LENGTH, SAME_PLACE

_CORNERS = np.array(list(product((False, True), repeat=3)))
# The twelve edges of a box: the corner at which each starts, and the axis along which it runs.
_EDGE_STARTS, _EDGE_AXES = np.nonzero(~_CORNERS)


def corners_of(box: Array) -> Array:
    """The eight corners of a (2, 3) box."""
    return np.where(_CORNERS, box[1], box[0])


class Mesh:
    """The triangles of a solid, ready to be seen through many windows."""

    def __init__(self, solid: Solid) -> None:
        self.solid = solid
        self._triangles = solid.vertices[solid.faces]
        self._boxes = box_of(self._triangles)

    def pieces(self, frame: Frame, window: Array) -> list[Array]:
        """The corners of what lies within `window`, in the frame: one array for each separate stretch along x."""
        points, triangle = self._surface_points(frame, window)
        stretches = _stretches(points[:, 0], triangle)
        pieces = []
        for start, end in self._bridged(stretches, frame, window):
            own = points[(points[:, 0] >= start) & (points[:, 0] <= end)]
            part = window.copy()
            part[:, 0] = start, end
            corners = corners_of(part)
            pieces.append(np.concatenate([own, corners[self._holds(frame, corners)]]))
        return [piece for piece in pieces if len(piece)]

    def reaches(self, frame: Frame, window: Array) -> bool:
        """Whether any of the solid lies within `window`."""
        points, _ = self._surface_points(frame, window)
        return bool(len(points) or self._holds(frame, window[:1])[0])

    def _holds(self, frame: Frame, points: Array) -> Mask:
        world = frame.to_world(points)
        low, high = self.solid.bounds
        inside = ((world >= low - SAME_LENGTH) & (world <= high + SAME_LENGTH)).all(axis=1)
        if inside.any():
            inside[inside] = self.solid.contains(world[inside])
        return inside

    def _surface_points(self, frame: Frame, window: Array) -> tuple[Array, Index]:
        """The corners of the surface within the window, and the triangle that each belongs to."""
        corners = corners_of(window)
        triangles = frame.to_local(self._triangles[meet(self._boxes, box_of(frame.to_world(corners)))])
        triangles = triangles[meet(box_of(triangles), window)]
        if not len(triangles):
            return np.zeros((0, 3)), np.zeros(0, dtype=np.intp)
        ends, of_ends = _clipped_edges(triangles, window)
        holes, of_holes = _piercings(triangles, corners, window[1] - window[0])
        return np.concatenate([ends, holes]), np.concatenate([of_ends, of_holes])

    def _bridged(self, stretches: list[tuple[float, float]], frame: Frame, window: Array) -> list[tuple[float, float]]:
        """Between the stretches that hold some surface, the window is either full or empty. Full parts join them."""
        first, last = window[:, 0].tolist()
        edges = [first, *(x for stretch in stretches for x in stretch), last]
        between = np.array(edges).reshape(-1, 2)
        between = between[between[:, 1] - between[:, 0] > SAME_LENGTH]
        probes = np.tile(window.mean(axis=0), (len(between), 1))
        probes[:, 0] = between.mean(axis=1)
        full = between[self._holds(frame, probes)].tolist()
        return merged([*stretches, *full], SAME_PLACE)


def merged(stretches: list[tuple[float, float]], gap: float) -> list[tuple[float, float]]:
    """The same stretches in order, with those that overlap or are no more than `gap` apart made one."""
    found: list[tuple[float, float]] = []
    for start, end in sorted(map(tuple, stretches)):
        if found and start <= found[-1][1] + gap:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found


def _stretches(x: Array, triangle: Index) -> list[tuple[float, float]]:
    """The stretches of x that the clipped triangles cover."""
    if not len(x):
        return []
    count = triangle.max() + 1
    starts, ends = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(starts, triangle, x)
    np.maximum.at(ends, triangle, x)
    clipped = starts <= ends
    return merged(list(zip(starts[clipped].tolist(), ends[clipped].tolist(), strict=True)), SAME_PLACE)


def _clipped_edges(triangles: Array, window: Array) -> tuple[Array, Index]:
    """Where each edge enters and leaves the window, or ends within it."""
    starts = triangles.reshape(-1, 3)
    runs = triangles[:, (1, 2, 0)].reshape(-1, 3) - starts
    rates = np.where(np.abs(runs) < NEGLIGIBLE, NEGLIGIBLE, runs)
    at_low, at_high = (window[0] - starts) / rates, (window[1] - starts) / rates
    enters = np.minimum(at_low, at_high).max(axis=1, initial=0.0)
    leaves = np.maximum(at_low, at_high).min(axis=1, initial=1.0)
    edge = np.flatnonzero(enters <= leaves)
    shares = np.concatenate([enters[edge], leaves[edge]])
    edge = np.concatenate([edge, edge])
    return starts[edge] + shares[:, None] * runs[edge], edge // 3


def _piercings(triangles: Array, corners: Array, size: Array) -> tuple[Array, Index]:
    """Where the edges of the box with these corners pass through the triangles."""
    normals, starts = area_vectors(triangles), corners[_EDGE_STARTS]
    rates = normals[:, _EDGE_AXES]
    heights = dot(normals, triangles[:, 0])[:, None] - normals @ starts.T
    crosses = np.abs(rates) > NEGLIGIBLE
    distances = heights / np.where(crosses, rates, 1.0)
    triangle, edge = np.nonzero(crosses & (distances >= 0) & (distances <= size[_EDGE_AXES]))
    points = starts[edge]
    points[np.arange(len(edge)), _EDGE_AXES[edge]] += distances[triangle, edge]
    spokes = triangles[triangle] - points[:, None]
    turns = dot(cross(spokes, spokes[:, (1, 2, 0)]), normals[triangle, None])
    within = (turns >= -NEGLIGIBLE).all(axis=1)
    return points[within], triangle[within]
