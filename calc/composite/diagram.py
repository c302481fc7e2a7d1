"""The forces of one case along a beam, between the rows that give them.

The shear at each end of an interval is that of the row there. Where a point load gives two rows at one x, the interval
takes the shears whose mean is the slope of its moments. The moment within it is the cubic with those end slopes, which
is exact for a uniform load. Without usable shears, the slopes come from the neighbouring moments.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from geometry.solids.boxes import Index
from geometry.solids.frame import Array

AT_THE_END = 0.03  # of the span: a row of forces this near to an end stands for it
_SAME_MOMENT = 0.02  # of the greatest moment: two rows at one x may differ by this much
_SAME_SHEAR = 0.02  # of the greatest shear
_STEADY = 0.1  # of two pairs of shears that both fit an interval, that with the smaller change is taken


@dataclass(frozen=True)
class Diagram:
    """Forces of one case in order of x. Two rows share an x where the shear jumps. `Q` is None if not given."""

    case: str
    x: Array
    N: Array
    M: Array
    Q: Array | None

    @cached_property
    def nodes(self) -> tuple[Array, Array]:
        """Each distinct x, and the moment there."""
        x, first = np.unique(self.x, return_index=True)
        return x, self.M[first]

    @cached_property
    def slopes(self) -> Array:
        x, M = self.nodes
        return np.diff(M) / np.diff(x)

    def covers(self, start: float, end: float) -> bool:
        """Whether it has rows at both ends of a stretch and between them."""
        x, _ = self.nodes
        slack = AT_THE_END * (end - start)
        between = (x > start + slack) & (x < end - slack)
        return bool(x[0] <= start + slack and x[-1] >= end - slack and between.any())

    def moment_jump(self) -> float | None:
        """The first x that has two different moments."""
        jumps = (np.diff(self.x) == 0) & (np.abs(np.diff(self.M)) > _SAME_MOMENT * np.abs(self.M).max())
        return float(self.x[jumps.argmax()]) if jumps.any() else None

    def shear_jumps(self) -> Array:
        """Where two rows share an x. Two with the same shear are only the ends of two finite elements."""
        twice = np.diff(self.x) == 0
        if self.Q is not None:
            twice &= np.abs(np.diff(self.Q)) > _SAME_SHEAR * np.abs(self.Q).max()
        return self.x[1:][twice]

    @cached_property
    def end_shears(self) -> tuple[Array, Array]:
        """At the start and at the end of each interval, with the sign of dM/dx."""
        if self.Q is None:
            return self._shears_of_moments()
        x, _ = self.nodes
        at_nodes = np.split(self.Q, np.searchsorted(self.x, x[1:]))
        means = np.array([shears.mean() for shears in at_nodes])
        sign = -1.0 if (means[:-1] + means[1:]) @ (self.slopes * np.diff(x)) < 0 else 1.0
        pairs = []
        for (before, after), slope in zip(pairwise(at_nodes), self.slopes, strict=True):
            pairs.append(_best_pair(sign * before, sign * after, slope))
        Q_start, Q_end = np.transpose(pairs)
        return Q_start, Q_end

    def _shears_of_moments(self) -> tuple[Array, Array]:
        x, M = self.nodes
        Q = np.gradient(M, x, edge_order=2 if len(x) > 2 else 1)
        return Q[:-1], Q[1:]

    def _locate(self, at: Array) -> tuple[Index, Array]:
        """The interval of each place, and how far along it that lies."""
        x, _ = self.nodes
        interval = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
        return interval, np.clip((at - x[interval]) / np.diff(x)[interval], 0.0, 1.0)

    def shears(self, at: Array) -> Array:
        """Their size: straight between the rows, and on average never less than the slope of the moments."""
        Q_start, Q_end = self.end_shears
        shortfall = np.maximum(np.abs(self.slopes) - np.abs(Q_start + Q_end) / 2, 0.0)
        interval, part = self._locate(at)
        return np.abs(Q_start[interval] + part * (Q_end - Q_start)[interval]) + shortfall[interval]

    def moments(self, at: Array) -> Array:
        """Beyond the last row they stay as they are there."""
        x, M = self.nodes
        slopes, given = self.slopes, np.array(self.end_shears)
        slack = _SAME_SHEAR * np.abs(slopes).max()
        fits = (given.min(axis=0) - slack <= slopes) & (slopes <= given.max(axis=0) + slack)
        above_start, above_end = np.where(fits, given, self._shears_of_moments()) - slopes
        interval, part = self._locate(at)
        bulge = part * (1 - part) * (above_start[interval] * (1 - part) - above_end[interval] * part)
        return np.interp(at, x, M) + bulge * np.diff(x)[interval]


def _best_pair(starts: Array, ends: Array, slope: float) -> tuple[float, float]:
    def misfit(pair: tuple[float, float]) -> float:
        start, end = pair
        return abs((start + end) / 2 - slope) + _STEADY * abs(start - end)

    return min(product(starts.tolist(), ends.tolist()), key=misfit)
