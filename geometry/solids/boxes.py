"""Axis-aligned boxes as (n, 2, 3) arrays of least and greatest corners."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]

_FEW_PAIRS = 200_000


def box_of(points: Array) -> Array:
    """The box of (n, 3) points, or the boxes of (m, n, 3) points."""
    return np.stack([points.min(axis=-2), points.max(axis=-2)], axis=-2)


def point_boxes(points: Array) -> Array:
    """A box of no size at each point."""
    return np.stack([points, points], axis=1)


def grown(boxes: Array, margin: float) -> Array:
    return boxes + np.array([[-margin], [margin]])


def meet(first: Array, second: Array) -> Mask:
    """Whether boxes touch or overlap. The arguments broadcast."""
    found = (first[..., 0, 0] <= second[..., 1, 0]) & (second[..., 0, 0] <= first[..., 1, 0])
    for axis in (1, 2):
        found &= (first[..., 0, axis] <= second[..., 1, axis]) & (second[..., 0, axis] <= first[..., 1, axis])
    return found


def meeting_pairs(first: Array, second: Array) -> tuple[Index, Index]:
    """The indices of every pair of boxes that meet, in the order of `first`."""
    if len(first) * len(second) <= _FEW_PAIRS:
        i, j = np.nonzero(meet(first[:, None], second[None]))
        return i, j
    across, along = _most_telling_axes(second)
    tree = shapely.STRtree(_diagonals(second, across, along))
    firsts, seconds = [], []
    for start in range(0, len(first), 2000):
        i, j = tree.query(_diagonals(first[start : start + 2000], across, along))
        kept = meet(first[start + i], second[j])
        firsts.append(start + i[kept])
        seconds.append(j[kept])
    return np.concatenate(firsts), np.concatenate(seconds)


def _most_telling_axes(boxes: Array) -> tuple[int, int]:
    """The two axes along which the boxes are smallest beside their spread."""
    spread = boxes[:, 1].max(axis=0) - boxes[:, 0].min(axis=0)
    order = np.argsort(((boxes[:, 1] - boxes[:, 0]).mean(axis=0) + ROUND_OFF) / (spread + ROUND_OFF))
    return int(order[0]), int(order[1])


def _diagonals(boxes: Array, across: int, along: int) -> NDArray[np.object_]:
    return shapely.linestrings(boxes[:, :, [across, along]])
