"""Which way the layers of a plate run through it, from the bars and the joints in its body.

Depths are measured from the plate's face of least z. A list of layers may start at either face, so a run of concrete
layers has two possible places.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE

_CLEARLY_MORE = 0.2  # of the bars' length
_LIKE_COVERS = 0.003
_UNLIKE_COVERS = 0.015


class Band(NamedTuple):
    """The stretch of depth between two faces."""

    low: float
    high: float

    @property
    def thickness(self) -> float:
        return self.high - self.low

    def flipped(self, total: float) -> Band:
        return Band(total - self.high, total - self.low)

    def holds(self, depths: Array) -> Array:
        return ((depths > self.low) & (depths < self.high)).astype(float)


def by_joints(ways: Sequence[Sequence[Band]], joints: Array) -> int | None:
    """Which way the layers run, if the body is drawn as a solid for each. `joints` are the depths of their faces."""
    fits = [all(np.abs(joints - band.low).min() < SAME_PLACE for band in bands) for bands in ways]
    return fits.index(True) if sum(fits) == 1 else None


def by_bars(ways: Sequence[Sequence[Band]], depths: Array, lengths: Array) -> int | None:
    """The way in which the concrete holds clearly more of the bars."""
    held = [sum(float(lengths @ band.holds(depths)) for band in bands) for bands in ways]
    return int(np.argmax(held)) if abs(held[0] - held[1]) > _CLEARLY_MORE * lengths.sum() else None


def by_covers(cores: Sequence[Band], depths: Array) -> int | None:
    """The place in which the bars have the same cover at both faces, if in the other they plainly have not."""
    if len(depths) == 0 or np.ptp(depths) < cores[0].thickness / 3:
        return None
    unlike = [abs((depths.min() - core.low) - (core.high - depths.max())) for core in cores]
    return int(np.argmin(unlike)) if min(unlike) < _LIKE_COVERS and max(unlike) > _UNLIKE_COVERS else None
