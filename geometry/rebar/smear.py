"""Bars in a row as an amount per length, so that a window does not jump by a whole bar as it slides."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF, SAME_LENGTH


class Smear:
    """Half of each amount is spread to either side, as far as half-way to its neighbour, or to `low` or `high`.

    Where that is further than `reach`, the gap is bare, and the half is spread over `beside_gap` only. Bars no
    more than `paired` apart stand as one.
    """

    def __init__(
        self,
        positions: Array,
        amounts: Array,
        low: float,
        high: float,
        reach: float = np.inf,
        beside_gap: float = 0.0,
        paired: float = 0.0,
    ) -> None:
        self._order = np.argsort(positions)
        at = positions[self._order]
        self._firsts = np.flatnonzero(np.diff(at, prepend=-np.inf) > paired)  # of each group that stands as one
        if 0 < len(self._firsts) < len(at):
            at = np.add.reduceat(at, self._firsts) / np.diff(self._firsts, append=len(at))
        spreads = np.concatenate([at[:1] - low, (at[1:] - at[:-1]) / 2, high - at[-1:]])
        spreads = np.maximum(np.where(spreads > reach + SAME_LENGTH, beside_gap, spreads), ROUND_OFF)
        # Three nodes for each bar: where its amount begins, the bar itself, and where its amount ends.
        self.nodes: Array = np.maximum.accumulate(np.column_stack([at - spreads[:-1], at, at + spreads[1:]]).ravel())
        self._amounts = amounts
        self._running = self._running_total(amounts)

    def total(self, start: ArrayLike, end: ArrayLike, weights: Array | None = None) -> Array:
        """The amount between `start` and `end`, each bar's multiplied by its weight."""
        if not len(self.nodes):
            return np.zeros(np.broadcast(np.asarray(start), np.asarray(end)).shape)
        running = self._running if weights is None else self._running_total(self._amounts * weights)
        before, after = (np.interp(np.asarray(x, dtype=float), self.nodes, running) for x in (start, end))
        return after - before

    def _running_total(self, amounts: Array) -> Array:
        """The total up to each node."""
        amounts = amounts[self._order]
        if len(self._firsts) < len(amounts):
            amounts = np.add.reduceat(amounts, self._firsts)
        return (amounts.cumsum()[:, None] - amounts[:, None] * (1, 0.5, 0)).ravel()
