"""A shape seen from its compressed face: how much of it lies above any depth."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from geometry.members.section_outline import Outline
from geometry.solids.frame import Array


class Depths:
    """The depth of a point is `face - side * coordinate`, along y (`axis` 0) or z (1)."""

    def __init__(self, outline: Outline, axis: int, side: int, face: float) -> None:
        self.levels = np.unique((face - side * outline.edges[:, 0, axis]).round(10))
        start, height = self.levels[:-1], np.diff(self.levels)
        first, second = (outline.widths(axis, side * (face - start - part * height)) for part in (1 / 3, 2 / 3))
        self._width, self._taper = 2 * first - second, 3 * (second - first) / height
        strips = self._strips(np.arange(len(height)), height)
        self._before = np.cumsum(strips, axis=-1) - strips
        self.whole: Array = strips.sum(axis=-1)

    def above(self, x: ArrayLike) -> Array:
        """(3, ...): the area above each depth, and its first and second moments about the face."""
        depth = np.clip(x, self.levels[0], self.levels[-1])
        strip = np.searchsorted(self.levels[1:-1], depth)
        return self._before[:, strip] + self._strips(strip, depth - self.levels[strip])

    def _strips(self, strip: ArrayLike, height: Array) -> Array:
        top, width, taper = (values[np.asarray(strip)] for values in (self.levels, self._width, self._taper))
        area, first, second = (height**k * (width / k + taper * height / (k + 1)) for k in (1, 2, 3))
        return np.array([area, first + top * area, second + 2 * top * first + top**2 * area])
