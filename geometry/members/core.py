"""The solid rectangle within a section, which stands for it in torsion.

A rectangle with chamfers is its own box, and a circle has its inscribed square. In any other shape, every rectangle
between the levels of its corners is tried.
"""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import shapely

from geometry.members.section_outline import Outline
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE, SIZE_DECIMALS

_FILLS = 0.98  # of its box, the least that a rectangle with chamfers fills
_MOST_LEVELS = 11


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def size(self) -> tuple[float, float]:
        """Along y and along z."""
        return self.right - self.left, self.top - self.bottom

    @property
    def stoutness(self) -> float:
        """The shorter side squared, times the longer."""
        return min(self.size) ** 2 * max(self.size)

    def grown(self, by: float) -> Box:
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def shared_with(self, other: Box) -> Box:
        """Of no size if they do not meet."""
        left, bottom = max(self.left, other.left), max(self.bottom, other.bottom)
        return Box(left, bottom, max(min(self.right, other.right), left), max(min(self.top, other.top), bottom))


def box_round(outline: Outline) -> Box:
    return Box(*outline.shape.bounds)


def is_rectangle(outline: Outline) -> bool:
    return bool(outline.area > _FILLS * outline.size.prod())


@lru_cache(maxsize=512)
def core(outline: Outline, hoop: Box | None = None) -> Box:
    """The stoutest rectangle; with a `hoop`, the stoutest of those that hold the most of it."""
    if is_rectangle(outline):
        return box_round(outline)
    if outline.is_round and outline.is_convex:
        y, z = outline.centroid.tolist()
        return Box(y, z, y, z).grown(float(outline.size.min()) / (2 * math.sqrt(2)))
    across, up = (combinations(_levels(outline, axis).tolist(), 2) for axis in (0, 1))
    boxes = [Box(left, bottom, right, top) for (left, right), (bottom, top) in product(across, up)]
    concrete = outline.shape.buffer(SAME_PLACE, join_style="mitre")
    shapely.prepare(concrete)
    fits = shapely.covers(concrete, shapely.box(*np.array(boxes).T))

    def merit(box: Box) -> tuple[float, float]:
        held = math.prod(box.shared_with(hoop).size) if hoop else 0.0
        return round(held, SIZE_DECIMALS), box.stoutness

    return max((box for box, inside in zip(boxes, fits, strict=True) if inside), key=merit, default=Box(0, 0, 0, 0))


def _levels(outline: Outline, axis: int) -> Array:
    """Those of the corners, and even steps as well where those are few, or instead where they are many."""
    corners = np.unique(outline.edges[:, 0, axis].round(SIZE_DECIMALS))
    low, high = outline.bounds[:, axis]
    if len(corners) > _MOST_LEVELS:
        return np.linspace(low, high, _MOST_LEVELS)
    return np.union1d(corners, np.linspace(low, high, 5))
