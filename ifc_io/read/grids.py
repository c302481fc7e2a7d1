"""Where two grid axes cross. An axis may be any curve, and is taken as its chords."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from geometry.solids.frame import Array
from geometry.tolerances import SAME_DIRECTION
from ifc_io.model import Unreadable

Vector = tuple[float, float, float]
PointsOf = Callable[[Any], list[Vector]]


def crossing(intersection: Any, points_of: PointsOf) -> tuple[Vector, Vector]:
    """Where the axes cross, each moved to its left by its offset, and the way of the first there; in file units.

    Axes that stop short of each other are carried on.
    """
    offsets = intersection[1]
    starts, runs = _chords(intersection[0][0], offsets[0], points_of)
    other_starts, other_runs = _chords(intersection[0][1], offsets[1], points_of)
    between = other_starts[None] - starts[:, None]
    turn = _cross(runs[:, None], other_runs[None])
    lengths, other_lengths = np.linalg.norm(runs, axis=1)[:, None], np.linalg.norm(other_runs, axis=1)[None]
    parallel = np.abs(turn) <= SAME_DIRECTION * lengths * other_lengths
    if parallel.all():
        raise Unreadable("element_direction")
    turn = np.where(parallel, 1.0, turn)
    share, other_share = _cross(between, other_runs[None]) / turn, _cross(between, runs[:, None]) / turn
    overshoot = _beyond(share) * lengths + _beyond(other_share) * other_lengths
    i, j = np.unravel_index(np.where(parallel, np.inf, overshoot).argmin(), turn.shape)
    x, y = (starts[i] + share[i, j] * runs[i]).tolist()
    return (x, y, sum(offsets[2:])), (float(runs[i, 0]), float(runs[i, 1]), 0.0)


def _chords(axis: Any, offset: float, points_of: PointsOf) -> tuple[Array, Array]:
    """The start and the run of each chord."""
    _, curve, same_sense = axis
    if curve.is_a() == "IfcLine":
        start = np.array(curve[0][0][:2])
        points = np.array([start, start + curve[1][0][0][:2]])
    else:
        points = np.array(points_of(curve))[:, :2]
    if not same_sense:
        points = points[::-1]
    runs = np.diff(points, axis=0)
    left = runs[:, ::-1] * (-1, 1) / np.linalg.norm(runs, axis=1)[:, None]
    return points[:-1] + offset * left, runs


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _beyond(share: Array) -> Array:
    return np.maximum(np.abs(share - 0.5) - 0.5, 0.0)
