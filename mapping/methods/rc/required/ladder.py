"""The least steel for many loads at once.

The steel rises in steps that all the loads share, so that they meet few sections and are solved together. Each load is
narrowed to the step at which it holds and the one below. Between those two its load factor is taken as linear in the
area. The true curve is concave, so that errs on the safe side, by well under 1 %.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from geometry.solids.boxes import Index
from geometry.solids.frame import Array

_RISE = 1.25  # from one step to the next
_SPAN = 125  # the last step over the first that is real steel
_TRACE = 1 / 25  # of that first step: as good as no steel
_GUESSES = 3

Factors = Callable[[list[int], list[int]], Array]
"""From a step for each of some loads, and the numbers of those loads: their load factors."""


def steps_up_to(most: float, rise: float = _RISE) -> Array:
    """Rising areas. The first is only a trace."""
    count = round(np.log(_SPAN) / np.log(rise)) + 1
    return np.concatenate([[most / _SPAN * _TRACE], np.geomspace(most / _SPAN, most, count)])


def least_areas(
    steps: Array, factors: Factors, first: Index, in_proportion: bool, likely: Array | None = None
) -> Array:
    """For each load: 0 if it holds at its `first` step, and infinite if it does not hold at the last.

    Where the factor grows about `in_proportion` to the steel, the next step to try is guessed from that. A load
    that is `likely` to need some area starts there, which only saves steps.
    """
    count = len(first)
    low, high = first - 1, np.full(count, len(steps))
    at_low, at_high = np.zeros(count), np.ones(count)
    probe, turn = first.copy(), 0
    if likely is not None:
        probe = np.clip(np.searchsorted(steps, likely), first, len(steps) - 1)
    follows_the_steel = (probe > first) | in_proportion
    while len(unsettled := np.flatnonzero(high - low > 1)):
        found = np.zeros(count)
        found[unsettled] = factors(probe[unsettled].tolist(), unsettled.tolist())
        holds, fails = unsettled[found[unsettled] >= 1], unsettled[found[unsettled] < 1]
        high[holds], at_high[holds] = probe[holds], found[holds]
        low[fails], at_low[fails] = probe[fails], found[fails]
        turn += 1
        guess = np.searchsorted(steps, steps[probe] / np.where(found > 0, found, 1.0))
        is_guessed = (found > 0) & follows_the_steel & (turn <= _GUESSES)
        probe = np.where(is_guessed, guess, (low + high) // 2)
        probe = np.minimum(np.maximum(probe, low + 1), np.maximum(high - 1, 0))

    below, above = steps[np.maximum(low, 0)], steps[np.minimum(high, len(steps) - 1)]
    share = np.where(np.isfinite(at_high), (1 - at_low) / (at_high - at_low), 1.0)
    areas = below + share * (above - below)
    areas[high == first] = 0.0
    areas[high == len(steps)] = np.inf
    return areas
