"""The rated load (11.5): the greatest charge at the given positions that keeps a stage."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from calc.chamber.document import Scratch
from calc.chamber.inputs import Chamber
from calc.chamber.load import panel_load, scale_limits
from calc.core import CannotCheck
from geometry.chamber.room import Face

Excess = Callable[[float], float]

_INSIDE = 1e-7  # how far from a jump, relatively, each side of it is tried
_PRECISION = 1e-7


@dataclass(frozen=True)
class Rating:
    """Masses of all the charges together, as weighed. `mass` is None where no charge within range keeps the stage.

    `by_range` says that the formulas end before the strength does.
    """

    mass: float | None = None
    by_range: bool = False
    least: float | None = None


class Rater:
    """Scales all the charges of a chamber together.

    The impulse grows with the charge between the jumps of the formulas, but falls at some of them. So the stretches
    between jumps are taken from the smallest charge upwards, and the first excess ends the search.
    """

    def __init__(self, chamber: Chamber) -> None:
        self._total = sum(charge.mass for charge in chamber.charges)
        self._limits = cache(lambda face: scale_limits(chamber, face))
        self._impulse = cache(lambda face, scale: panel_load(chamber, face, Scratch(), scale).i)

    def rate(self, allowed: Mapping[Face, float]) -> Rating:
        """`allowed` is the greatest mean impulse on each panel that counts."""
        lows, highs, jumps = zip(*(self._limits(face) for face in allowed), strict=True)
        least, greatest = max(lows), min(highs)
        if least >= greatest:
            return Rating()
        stops = sorted({least, greatest, *(jump for each in jumps for jump in each if least < jump < greatest)})
        try:
            scale, by_range = self._search(stops, allowed)
        except CannotCheck:  # a limit that no size of charge mends, such as the mass of a vent
            return Rating()
        smallest = least * self._total
        mass = None if scale is None else max(_round_down(scale * self._total), smallest * (1 + _INSIDE))
        return Rating(mass, by_range, smallest)

    def _search(self, stops: list[float], allowed: Mapping[Face, float]) -> tuple[float | None, bool]:
        def excess(scale: float) -> float:
            return max(self._impulse(face, scale) - limit for face, limit in allowed.items())

        kept = None
        for start, end in pairwise(stops):
            low, high = start * (1 + _INSIDE), end * (1 - _INSIDE)
            if low >= high:
                continue
            if excess(low) > 0:
                return kept, False
            if excess(high) > 0:
                while high - low > _PRECISION * low:
                    low, high = self._narrow(low, high, excess(low), excess(high), excess)
                return low, False
            kept = high
        return kept, True

    @staticmethod
    def _narrow(low: float, high: float, below: float, above: float, excess: Excess) -> tuple[float, float]:
        """Tries a short stretch about the straight-line estimate, and keeps the part that holds the root."""
        guess, reach = low - below * (high - low) / (above - below), (high - low) / 50
        for trial in (guess - reach, guess + reach):
            if low < trial < high:
                low, high = (low, trial) if excess(trial) > 0 else (trial, high)
        return low, high


def _round_down(mass: float) -> float:
    """To the four figures that are printed, so that the printed mass holds too."""
    digits = 3 - math.floor(math.log10(mass))
    return math.floor(mass * 10**digits) / 10**digits
