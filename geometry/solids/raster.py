"""A depth buffer in numpy. Points are (column, row, nearness), where nearness is one over the depth."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF

Index = NDArray[np.intp]

_BATCH = 4096  # triangles at a time, which bounds the memory
_MOST_PIXELS = 1 << 20
_LEVELS = 1 << 22


class Raster:
    """Each pixel packs the nearness of its nearest triangle above that triangle's 8-bit colour."""

    def __init__(self, width: int, height: int, nearest: float) -> None:
        self.width, self.height = width, height
        self._scale = _LEVELS / nearest
        self._packed = np.zeros(width * height, dtype=np.int32)

    @property
    def colours(self) -> NDArray[np.uint8]:
        """By row and column; 0 where nothing was drawn."""
        return self._packed.astype(np.uint8).reshape(self.height, self.width)

    def fill(self, corners: Array, colours: NDArray[np.uint8]) -> None:
        """Draws (n, 3, 3) triangles."""
        for start in range(0, len(corners), _BATCH):
            triangle, first, count, value, step = self._spans(corners[start : start + _BATCH])
            colour = colours[start : start + _BATCH][triangle]
            parts = np.flatnonzero(np.diff(np.cumsum(count) // _MOST_PIXELS)) + 1
            for low, high in zip([0, *parts], [*parts, len(count)], strict=True):
                n = count[low:high]
                along = _counting(n)
                near = along.astype(np.float32)
                near *= np.repeat(step[low:high], n)
                near += np.repeat(value[low:high], n)
                packed = near.astype(np.int32)
                packed <<= 8
                packed |= np.repeat(colour[low:high], n)
                along += np.repeat(first[low:high], n)
                np.maximum.at(self._packed, along, packed)

    def pixels_along(self, lines: Array) -> Index:
        """The flat numbers of the pixels along (n, 2, 3) lines."""
        column, row = _along(lines, 2)
        return self._pixels(column, row)

    def trace(self, lines: Array, slack: float) -> tuple[Index, NDArray[np.bool_]]:
        """The same, and whether each is in front of what was drawn, to a share `slack` of its depth."""
        column, row, nearness = _along(lines, 3)
        pixels = self._pixels(column, row)
        # A line on a face that is seen edge-on is level with the furthest of the pixels around it.
        around = np.minimum.reduce([self._packed[pixels + shift] for shift in (0, -1, 1, -self.width, self.width)])
        return pixels, nearness * (self._scale * (1 + slack)) >= around >> 8

    def _pixels(self, column: Array, row: Array) -> Index:
        """Kept one pixel inside the border, so that each has neighbours."""
        inside = np.clip(row, 1, self.height - 2).astype(np.intp)
        return inside * self.width + np.clip(column, 1, self.width - 2).astype(np.intp)

    def _spans(self, corners: Array) -> tuple[Index, Index, Index, NDArray[np.float32], NDArray[np.float32]]:
        """For each row of each triangle: the triangle, the first pixel, how many, its nearness and the step."""
        order = np.argsort(corners[:, :, 1], axis=1)
        corners = corners[np.arange(len(corners))[:, None], order]
        top, bottom = (np.clip(np.ceil(corners[:, k, 1] - 0.5), 0, self.height).astype(np.intp) for k in (0, 2))
        triangle = np.repeat(np.arange(len(corners)), bottom - top)
        row = _counting(bottom - top) + top[triangle]
        y = row + 0.5
        # Each side is a column and a nearness that are linear in y: the long side, the upper and the lower.
        starts = corners[:, (0, 0, 1)]
        runs = corners[:, (2, 1, 2)] - starts
        slopes = runs / np.maximum(runs[:, :, 1:2], ROUND_OFF)
        at_zero = (starts - slopes * starts[:, :, 1:2]).reshape(-1, 3)
        slopes = slopes.reshape(-1, 3)
        long = 3 * triangle
        short = long + 1 + (y >= corners[triangle, 1, 1])
        x0, near0, x1, near1 = (at_zero[side, k] + slopes[side, k] * y for side in (long, short) for k in (0, 2))
        left, right = (
            np.clip(np.ceil(x - 0.5), 0, self.width).astype(np.intp) for x in (np.minimum(x0, x1), np.maximum(x0, x1))
        )
        step = (near1 - near0) / np.where(np.abs(x1 - x0) < 1e-6, np.inf, x1 - x0)
        value = near0 + step * (left + 0.5 - x0)
        value, step = ((each * self._scale).astype(np.float32) for each in (value, step))
        return triangle, row * self.width + left, right - left, value, step


def _along(lines: Array, coordinates: int) -> list[Array]:
    run = lines[:, 1] - lines[:, 0]
    count = np.maximum(np.abs(run[:, 0]), np.abs(run[:, 1])).astype(np.intp) + 2
    steps = _counting(count)
    return [
        np.repeat(lines[:, 0, k], count) + np.repeat(run[:, k] / (count - 1), count) * steps for k in range(coordinates)
    ]


def _counting(counts: Index) -> Index:
    """0, 1, ... up to each count in turn."""
    found = np.arange(counts.sum())
    found -= np.repeat(np.cumsum(counts) - counts, counts)
    return found
