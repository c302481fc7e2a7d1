"""A shape seen from its compressed face: how much of it lies above any depth.

The shape is cut into strips at the depths of its corners. Within a strip the width changes in a straight line, so its
area and moments have closed forms. What lies above a depth is the whole strips before it and a part of one more.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from geometry.members.section_outline import Outline
from geometry.solids.frame import Array
from geometry.tolerances import DEPTH_DECIMALS


class Depths:
    """The depth of a point is `face - side * coordinate`, along y (`axis` 0) or z (1)."""

    def __init__(self, outline: Outline, axis: int, side: int, face: float) -> None:
        corners = outline.edges[:, 0, axis]
        self.levels = np.unique((face - side * corners).round(DEPTH_DECIMALS))
        top, height = self.levels[:-1], np.diff(self.levels)
        # The width may jump at a corner, so it is measured at a strip's thirds and carried to its top.
        upper = outline.widths(axis, side * (face - top - 1 / 3 * height))
        lower = outline.widths(axis, side * (face - top - 2 / 3 * height))
        self._top_width = 2 * upper - lower
        self._taper = 3 * (lower - upper) / height
        strips = self._moments(np.arange(len(height)), height)
        self._before = np.cumsum(strips, axis=-1) - strips
        self.whole: Array = strips.sum(axis=-1)

    def above(self, x: ArrayLike) -> Array:
        """(3, ...): the area above each depth, and its first and second moments about the face."""
        depth = np.clip(x, self.levels[0], self.levels[-1])
        strip = np.searchsorted(self.levels[1:-1], depth)
        return self._before[:, strip] + self._moments(strip, depth - self.levels[strip])

    def _moments(self, strip: ArrayLike, height: Array) -> Array:
        """Of the top `height` of each strip: about the strip's own top, then moved to the face."""
        index = np.asarray(strip)
        top, width, taper = self.levels[index], self._top_width[index], self._taper[index]
        area = height * (width + taper * height / 2)
        first = height**2 * (width / 2 + taper * height / 3)
        second = height**3 * (width / 3 + taper * height / 4)
        return np.array([area, first + top * area, second + 2 * top * first + top**2 * area])
