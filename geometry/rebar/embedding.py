"""Which stretches of which rods lie inside a solid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.rebar.rod import Rod
from geometry.solids.boxes import Index, box_of, grown, meet, meeting_pairs
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.solids.triangles import area_vectors, dot, unit

Spans = tuple[tuple[float, float], ...]

_CELLS = 2_000_000


def spans_inside(solid: Solid, rods: Sequence[Rod], slack: float) -> dict[int, Spans]:
    """By the rod's index, the (from, to) lengths along it that are in the solid grown by `slack`."""
    counts = np.array([len(rod.points) for rod in rods])
    width = len(solid.planes[1]) if solid.planes else 30
    if len(rods) > 1 and counts.sum() * width > _CELLS:
        half = len(rods) // 2
        rest = spans_inside(solid, rods[half:], slack)
        return spans_inside(solid, rods[:half], slack) | {half + index: spans for index, spans in rest.items()}
    points = np.concatenate([rod.points for rod in rods])
    firsts = np.cumsum(counts) - counts
    is_start = np.ones(len(points), dtype=bool)
    is_start[firsts + counts - 1] = False
    found: dict[int, Spans] = {}
    if solid.planes:
        normals, offsets = solid.planes
        heights = normals @ (points - solid.vertices[0]).T - (offsets + slack)[:, None]
        whole = np.maximum.reduceat(heights.max(axis=0), firsts) <= 0
        found = {index: ((0.0, rods[index].length),) for index in np.flatnonzero(whole).tolist()}
        if whole.all():
            return found
        start, low, high = _in_convex(heights, np.flatnonzero(is_start & ~np.repeat(whole, counts)))
    else:
        start, low, high = _in_any(solid, points, np.flatnonzero(is_start), slack)
    return found | _joined(rods, points, firsts, start, low, high)


def _in_convex(heights: Array, start: Index) -> tuple[Index, Array, Array]:
    """The chords that enter, by their first point, and the shares of each at which it enters and leaves."""
    a, b = heights[:, start], heights[:, start + 1]
    possible = ~((a > 0) & (b > 0)).any(axis=0)
    a, b, start = a[:, possible], b[:, possible], start[possible]
    share = a / np.where(a == b, 1.0, a - b)
    low, high = np.where(a > 0, share, 0.0).max(axis=0), np.where(b > 0, share, 1.0).min(axis=0)
    return start[low < high], low[low < high], high[low < high]


def _in_any(solid: Solid, points: Array, start: Index, slack: float) -> tuple[Index, Array, Array]:
    """Breaks the chords where they may cross the grown surface, and tries the middle of each piece."""
    boxes = box_of(np.stack([points[start], points[start + 1]], axis=1))
    near = meet(boxes, grown(solid.bounds, slack))
    start, boxes = start[near], boxes[near]
    a, run = points[start], points[start + 1] - points[start]
    corners = solid.vertices[solid.faces]
    face_boxes = grown(box_of(corners), 2 * slack)
    chord, face = meeting_pairs(boxes, face_boxes)
    normals = unit(area_vectors(corners))[face]
    rate = dot(normals, run[chord])
    share = (slack - dot(normals, a[chord] - corners[face, 0])) / np.where(np.abs(rate) > 1e-12, rate, np.inf)
    hits = a[chord] + share[:, None] * run[chord]
    crossing = (share > 0) & (share < 1) & meet(np.stack([hits, hits], axis=1), face_boxes[face])
    every = np.arange(len(start))
    chord = np.concatenate([every, every, chord[crossing]])
    share = np.concatenate([np.zeros(len(start)), np.ones(len(start)), share[crossing]])
    order = np.lexsort((share, chord))
    chord, share = chord[order], share[order]
    piece = np.flatnonzero((chord[1:] == chord[:-1]) & (share[1:] - share[:-1] > 1e-9))
    chord, low, high = chord[piece], share[piece], share[piece + 1]
    inside = solid.contains(a[chord] + ((low + high) / 2)[:, None] * run[chord], slack)
    return start[chord[inside]], low[inside], high[inside]


def _joined(
    rods: Sequence[Rod], points: Array, firsts: Index, start: Index, low: Array, high: Array
) -> dict[int, Spans]:
    """Pieces of chords, in order, as unbroken spans of their rods."""
    if not len(start):
        return {}
    steps = np.linalg.norm(points[1:] - points[:-1], axis=1)
    steps[firsts[1:] - 1] = 0
    reached = np.concatenate([[0.0], np.cumsum(steps)])
    rod = np.searchsorted(firsts, start, side="right") - 1
    base = reached[start] - reached[firsts[rod]]
    low, high = base + low * steps[start], base + high * steps[start]
    opens = np.flatnonzero(np.concatenate([[True], (rod[1:] != rod[:-1]) | (low[1:] - high[:-1] > 1e-6)]))
    closes = np.append(opens[1:], len(start)) - 1
    found: dict[int, Spans] = {}
    for index, first, last in zip(rod[opens].tolist(), low[opens].tolist(), high[closes].tolist(), strict=True):
        length = rods[index].length
        found[index] = (*found.get(index, ()), (first, length if last > length - 1e-9 else last))
    return found
