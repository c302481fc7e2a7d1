"""The rated load (11.5): the greatest charge at the given positions that keeps a stage.

All the charges are scaled together. The impulse grows with the charge between the jumps of the formulas, but falls at
some of them. So the stretches between jumps are taken from the smallest charge upwards. In the first one that has an
excess, the scale is found at which the impulse equals its limit: every smaller charge within range then holds too.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

from calc.chamber.inputs import Chamber
from calc.chamber.load import panel_load, scale_limits
from calc.core import CannotCheck, Scratch
from geometry.chamber.room import Face

_INSIDE = 1e-7  # how far from a jump, relatively, each side of it is tried
_PRECISION = 1e-5


@dataclass(frozen=True)
class Rating:
    """Masses of all the charges together, as weighed. `mass` is None where no charge within range keeps the stage.

    `by_range` says that the formulas end before the strength does.
    """

    mass: float | None = None
    by_range: bool = False
    least: float | None = None


class Rater:
    """Rates one chamber for any limits on its panels, and remembers the impulses that it has found."""

    def __init__(self, chamber: Chamber) -> None:
        self._total = sum(charge.mass for charge in chamber.charges)
        self._limits = cache(lambda face: scale_limits(chamber, face))
        self._impulse = cache(lambda face, scale: panel_load(chamber, face, Scratch(), scale).i)

    def rate(self, allowed: Mapping[Face, float]) -> Rating:
        """`allowed` is the greatest mean impulse on each panel that counts."""
        stops = self._stops(allowed)
        if not stops:
            return Rating()
        try:
            scale, by_range = self._greatest_scale(stops, allowed)
        except CannotCheck:  # a limit that no size of charge mends, such as the mass of a vent
            return Rating()
        least = stops[0] * self._total
        mass = None if scale is None else max(_round_down(scale * self._total), least * (1 + _INSIDE))
        return Rating(mass=mass, by_range=by_range, least=least)

    def _stops(self, faces: Iterable[Face]) -> list[float]:
        """The least scale within range on all these panels, each at which a formula jumps, and the greatest."""
        limits = [self._limits(face) for face in faces]
        least, greatest = max(each.least for each in limits), min(each.greatest for each in limits)
        if least >= greatest:
            return []
        scales = {least, greatest}
        for each in limits:
            scales.update(jump for jump in each.jumps if least < jump < greatest)
        return sorted(scales)

    def _greatest_scale(self, stops: list[float], allowed: Mapping[Face, float]) -> tuple[float | None, bool]:
        """The scale up to which every panel holds, and whether the range ends there."""
        excesses = [partial(self._excess, face, limit) for face, limit in allowed.items()]
        kept = None
        for start, end in pairwise(stops):
            low, high = start * (1 + _INSIDE), end * (1 - _INSIDE)
            if low >= high:
                continue
            if any(excess(low) > 0 for excess in excesses):
                return kept, False
            kept = high
            for excess in excesses:
                if excess(kept) > 0:
                    kept = _last_within(excess, low, kept)
            if kept < high:
                return kept, False
        return kept, True

    def _excess(self, face: Face, limit: float, scale: float) -> float:
        return self._impulse(face, scale) - limit


def _last_within(excess: Callable[[float], float], low: float, high: float) -> float:
    """Just short of the root. The impulse is nearly linear, so trials either side of its chord's root close in."""
    while (width := high - low) > _PRECISION * low:
        guess = low - excess(low) * width / (excess(high) - excess(low))
        reach = max(width * min(width / low, 0.2) / 10, _PRECISION * low / 4)
        for trial in (guess - reach, guess + reach):
            if not low < trial < high:
                continue
            if excess(trial) > 0:
                high = trial
            else:
                low = trial
    return low


def _round_down(mass: float) -> float:
    """To the four figures that are printed, so that the printed mass holds too."""
    digits = 3 - math.floor(math.log10(mass))
    return math.floor(mass * 10**digits) / 10**digits
