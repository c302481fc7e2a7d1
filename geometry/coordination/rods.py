"""Where bars cross each other or pass through a body, and what is left of a bar that is cut."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geometry.rebar.embedding import Spans, spans_inside
from geometry.rebar.rod import Rod
from geometry.solids.boxes import Index, box_of, meeting_pairs
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.solids.triangles import dot, unit
from geometry.tolerances import SAME_PLACE, SKEW_ANGLE


@dataclass(frozen=True, slots=True, eq=False)
class Collisions:
    """For each place at which two chords run into each other: their rods, the point, and how deep they overlap."""

    first: Index
    second: Index
    points: Array
    depths: Array


def collisions(rods: Sequence[Rod], cages: Index, tolerance: float) -> Collisions:
    """Of rods in different `cages` that cross. Those that run side by side are a lap, however it is drawn."""
    chords = np.concatenate([np.stack([rod.points[:-1], rod.points[1:]], axis=1) for rod in rods])
    owner = np.repeat(np.arange(len(rods)), [len(rod.points) - 1 for rod in rods])
    radii = np.array([rod.diameter / 2 for rod in rods])[owner]
    boxes = box_of(chords) + radii[:, None, None] * np.array([[-1.0], [1.0]])
    i, j = meeting_pairs(boxes, boxes)
    runs = chords[:, 1] - chords[:, 0]
    ways = unit(runs)
    kept = (cages[owner[i]] < cages[owner[j]]) & (np.abs(dot(ways[i], ways[j])) < np.cos(SKEW_ANGLE))
    i, j = i[kept], j[kept]
    on_first, on_second = _nearest_points(chords[i, 0], runs[i], chords[j, 0], runs[j])
    depths = radii[i] + radii[j] - np.linalg.norm(on_first - on_second, axis=1)
    deep = depths > tolerance
    return Collisions(owner[i[deep]], owner[j[deep]], ((on_first + on_second) / 2)[deep], depths[deep])


def _nearest_points(p: Array, u: Array, q: Array, v: Array) -> tuple[Array, Array]:
    """On the chords p + s·u and q + t·v, which are not parallel."""
    w = p - q
    uu, uv, vv, uw, vw = dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)
    s = np.clip((uv * vw - vv * uw) / (uu * vv - uv**2), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return p + s[:, None] * u, q + t[:, None] * v


def struck(solid: Solid, rods: Sequence[Rod], tolerance: float) -> dict[int, Spans]:
    """By its index, the lengths along each rod at which its steel is further than the tolerance in a solid."""
    by_size: dict[float, list[int]] = {}
    for index, rod in enumerate(rods):
        by_size.setdefault(rod.diameter, []).append(index)
    found = {}
    for diameter, indices in by_size.items():
        inside = spans_inside(solid, [rods[index] for index in indices], max(diameter / 2 - tolerance, 0.0))
        found.update({indices[place]: spans for place, spans in inside.items()})
    return dict(sorted(found.items()))


def points_at(rod: Rod, distances: Sequence[float] | Array) -> Array:
    return np.column_stack([np.interp(distances, rod.distances, rod.points[:, axis]) for axis in range(3)])


def left_between(spans: Sequence[tuple[float, float]], length: float) -> list[tuple[float, float]]:
    """The parts of a length that none of the spans covers."""
    left, reached = [], 0.0
    for start, end in [*sorted(spans), (length, length)]:
        if start > reached + SAME_PLACE:
            left.append((reached, start))
        reached = max(reached, end)
    return left


def piece_of(rod: Rod, start: float, end: float) -> Rod:
    inner = rod.distances[(rod.distances > start + SAME_PLACE / 2) & (rod.distances < end - SAME_PLACE / 2)]
    return replace(rod, points=points_at(rod, np.concatenate([[start], inner, [end]])))
