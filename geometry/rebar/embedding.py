"""Which stretches of which rods lie inside a solid.

A rod is a chain of straight chords. In a convex solid each chord is clipped by the planes of the faces. In any other
it is broken where it meets the surface, and a point of each piece is tried. The pieces inside are then joined up.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.rebar.rod import Rod
from geometry.solids.boxes import Index, box_of, grown, meet, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.solids.triangles import area_vectors, dot, unit
from geometry.tolerances import NEGLIGIBLE, RATIO_NOISE, ROUND_OFF, SAME_LENGTH

Spans = tuple[tuple[float, float], ...]

_CELLS = 2_000_000  # points times faces, held in memory at once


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
    """Breaks the chords where they may cross the grown surface, and keeps the pieces that are inside."""
    ends = np.stack([points[start], points[start + 1]], axis=1)
    near = meet(box_of(ends), grown(solid.bounds, slack))
    start, ends = start[near], ends[near]
    if not len(start):
        return start, np.zeros(0), np.zeros(0)
    crossed, crossed_at = _crossings(solid, ends, slack)

    every = np.arange(len(start))
    chord = np.concatenate([every, every, crossed])
    share = np.concatenate([np.zeros(len(start)), np.ones(len(start)), crossed_at])
    order = np.lexsort((share, chord))
    chord, share = chord[order], share[order]
    piece = np.flatnonzero((chord[1:] == chord[:-1]) & (share[1:] - share[:-1] > ROUND_OFF))
    chord, low, high = chord[piece], share[piece], share[piece + 1]

    # Chords that follow one another along a rod and cross nothing are all inside or all outside, so one is tried.
    uncrossed = ~np.isin(chord, crossed)
    like_previous = uncrossed[1:] & uncrossed[:-1] & (np.diff(start[chord]) == 1)
    tried = np.concatenate([[True], ~like_previous])
    middles = ends[chord, 0] + ((low + high) / 2)[:, None] * (ends[chord, 1] - ends[chord, 0])
    inside = solid.contains(middles[tried], slack)[np.cumsum(tried) - 1]
    return start[chord[inside]], low[inside], high[inside]


def _crossings(solid: Solid, ends: Array, slack: float) -> tuple[Index, Array]:
    """The chords that meet the plane of a face, moved out by `slack`, near that face; and at what share of each."""
    corners = solid.vertices[solid.faces]
    face_boxes = grown(box_of(corners), 2 * slack)
    chord, face = meeting_pairs(box_of(ends), face_boxes)
    normals = unit(area_vectors(corners))[face]
    first, run = ends[chord, 0], ends[chord, 1] - ends[chord, 0]
    rise = dot(normals, run)
    not_parallel = np.abs(rise) > NEGLIGIBLE
    share = (slack - dot(normals, first - corners[face, 0])) / np.where(not_parallel, rise, np.inf)
    near_face = meet(point_boxes(first + share[:, None] * run), face_boxes[face])
    crossing = not_parallel & near_face & (share > -RATIO_NOISE) & (share < 1 + RATIO_NOISE)
    return chord[crossing], np.clip(share[crossing], 0, 1)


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
    opens = np.flatnonzero(np.concatenate([[True], (rod[1:] != rod[:-1]) | (low[1:] - high[:-1] > SAME_LENGTH)]))
    closes = np.append(opens[1:], len(start)) - 1
    found: dict[int, Spans] = {}
    for index, first, last in zip(rod[opens].tolist(), low[opens].tolist(), high[closes].tolist(), strict=True):
        length = rods[index].length
        found[index] = (*found.get(index, ()), (first, length if last > length - ROUND_OFF else last))
    return found
