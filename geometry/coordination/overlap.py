"""The volume that two bodies share.

Two boxes with parallel axes need only their extents. Any other pair is cut across the first one's x, between every two
places at which either changes, and the areas that the cuts share are added up.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from geometry.solids.boxes import box_of
from geometry.solids.frame import Array, Frame
from geometry.structure.touching import Envelope
from geometry.tolerances import OVERLAY_GRID, SAME_PLACE, SIZE_DECIMALS, SIZE_NOISE, SLIVER_AREA

_MOST_SLICES = 40
_GAUSS = np.array([0.5 - 3**0.5 / 6, 0.5 + 3**0.5 / 6])  # exact for an area that is a cubic along a slice


@dataclass(frozen=True, slots=True, eq=False)
class Overlap:
    """`box` holds what is shared, in the first body's axes. `breadth` is that of its widest cut across x."""

    volume: float
    box: Array
    breadth: float


def common_box(first: Envelope, second: Envelope) -> Array:
    """What their boxes share, in the first one's axes. It has no size along an axis on which they are apart."""
    return np.clip(box_of(first.frame.to_local(second.solid.vertices)), *first.box)


def overlap(first: Envelope, second: Envelope, across: int = 0) -> Overlap | None:
    """None where they only touch. `across` is the first one's axis that the cuts are square to."""
    box = common_box(first, second)
    sizes = np.roll(box[1] - box[0], -across)
    if sizes.min() < SAME_PLACE:
        return None
    turn = np.abs(first.frame.axes @ second.frame.axes.T)
    if first.is_box and second.is_box and (turn.max(axis=1) > 1 - SIZE_NOISE**2).all():
        return Overlap(float(sizes.prod()), box, float(sizes[1:].min()))

    frame = Frame(first.frame.origin, np.roll(first.frame.axes, -across, axis=0))
    start, end = box[:, across].tolist()
    steps = np.concatenate([frame.to_local(each.solid.vertices)[:, 0] for each in (first, second)])
    edges = np.unique(np.clip(steps, start, end).round(SIZE_DECIMALS))
    if len(edges) > _MOST_SLICES:
        edges = np.linspace(start, end, _MOST_SLICES)
    widths = np.diff(edges)
    levels = (edges[:-1, None] + widths[:, None] * _GAUSS).ravel().tolist()
    cuts = [each.solid.sections(frame, levels) for each in (first, second)]
    shared = shapely.intersection(cuts[0], cuts[1], grid_size=OVERLAY_GRID)
    areas = shapely.area(shared)
    found = np.flatnonzero(areas > SLIVER_AREA)
    if not len(found):
        return None
    y0, z0, y1, z1 = shapely.total_bounds(shared[found])
    box = np.array([[edges[found[0] // 2], y0, z0], [edges[found[-1] // 2 + 1], y1, z1]])
    breadth = 2 * shapely.maximum_inscribed_circle(shared[areas.argmax()].buffer(0)).length
    return Overlap(float(areas @ np.repeat(widths, 2) / 2), np.roll(box, across, axis=1), breadth)
