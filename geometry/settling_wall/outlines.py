"""What a real outline has beyond the document's scheme: chamfers, grooves and a parapet."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from shapely import Polygon

from geometry.settling_wall.section import BlockShape, Profile, corners
from geometry.solids.frame import Array
from geometry.tolerances import FLAT_FOLD, SAME_PLACE, SKEW_ANGLE, WIDEST_UNIT_JOINT

_WIDEST_CHAMFER = 0.15  # m along the outline
_FURTHEST_CORNER = 0.2  # m from a chamfer to the corner that it cuts off
_LOWEST_PARAPET, _HIGHEST_PARAPET = 0.1, 2.0  # m
_NARROWEST_LEDGE = 0.2  # m


def without_chamfers(body: Profile) -> Profile:
    """The body with its chamfered or rounded corners made sharp and its grooves filled. Its weight stays.

    Wherever a few short edges lie between two long ones, the long ones are run on until they meet.
    """
    outline = body.outline
    if not (isinstance(outline, Polygon) and outline.is_valid and outline.area > _WIDEST_CHAMFER**2):
        return body
    points = corners(outline)
    lengths = np.hypot(*(np.roll(points, -1, axis=0) - points).T)
    long_edges = np.flatnonzero(lengths > _WIDEST_CHAMFER).tolist()
    if len(long_edges) == len(points) or len(long_edges) < 3:
        return body

    kept: list[Array] = []
    for edge, next_edge in zip(long_edges, [*long_edges[1:], long_edges[0] + len(points)], strict=True):
        start, *between, end = np.take(points, range(edge, next_edge + 2), axis=0, mode="wrap")
        kept += _sharpened(start, between, end)
    sharp = Polygon(kept, outline.interiors)
    if not sharp.is_valid:
        return body
    share = min(1.0, outline.area / sharp.area)
    return replace(body, outline=sharp, solid=body.solid * share, hollow=body.hollow * share)


def _sharpened(start: Array, between: list[Array], end: Array) -> list[Array]:
    """The corners that stay between the long edge from `start` and the long edge to `end`."""
    first, last = between[0], between[-1]
    if len(between) == 1 or np.hypot(*np.diff(between, axis=0).T).sum() > _WIDEST_CHAMFER:
        return between
    arriving = (first - start) / math.dist(first, start)
    leaving = (end - last) / math.dist(end, last)
    turn = _cross(arriving, leaving)
    if abs(turn) < FLAT_FOLD:
        is_groove = arriving @ leaving > 0 and abs(_cross(arriving, last - first)) <= SAME_PLACE
        return [] if is_groove else between
    corner = first + arriving * _cross(last - first, leaving) / turn
    if max(math.dist(corner, first), math.dist(corner, last)) > _FURTHEST_CORNER:
        return between
    return [corner]


def _cross(first: Array, second: Array) -> float:
    return float(first[0] * second[1] - first[1] * second[0])


def parapet_foot(wall: Profile, shape: BlockShape) -> float | None:
    """The level at which the wall stops leaning with the block, or has a ledge behind. None if it has no parapet."""
    starts = corners(wall.outline)
    ends = np.roll(starts, -1, axis=0)
    _, levels = starts.T
    run, rise = (ends - starts).T
    foot_of_back, _ = shape.back
    behind_face = (starts - foot_of_back) @ (math.cos(shape.lean), -math.sin(shape.lean))
    on_face = np.abs(behind_face) <= WIDEST_UNIT_JOINT
    looks_up = (run > _NARROWEST_LEDGE) & (np.abs(np.arctan2(rise, run)) < SKEW_ANGLE)  # the ring runs clockwise

    feet = [levels[on_face].max(initial=wall.bottom), *levels[looks_up]]
    return min((float(foot) for foot in feet if _LOWEST_PARAPET <= wall.top - foot <= _HIGHEST_PARAPET), default=None)
