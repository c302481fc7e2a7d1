"""The rated load (11.5): the greatest charge at the given positions that keeps a stage.

All the charges are scaled together. The impulse grows with the charge between the jumps of the formulas, but falls at
some of them. So the stretches between jumps are taken from the smallest charge upwards, and the search ends in the
first one that has an excess: every smaller charge within range then holds too.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from calc.chamber.inputs import Chamber
from calc.chamber.load import panel_load, scale_limits
from calc.core import CannotCheck, Scratch
from calc.core.search import first_that_passes
from geometry.chamber.room import Face
from geometry.tolerances import ROUND_OFF_DECIMALS

_INSIDE = 1e-7  # how far from a jump, relatively, each side of it is tried
_FIGURES = 4  # masses are printed to this many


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
        self._impulse = cache(lambda face, mass: panel_load(chamber, face, Scratch(), mass / self._total).i)

    def rate(self, allowed: Mapping[Face, float]) -> Rating:
        """`allowed` is the greatest mean impulse on each panel that counts."""
        stops = self._stops(allowed)
        if not stops:
            return Rating()

        def holds(mass: float) -> bool:
            return all(self._impulse(face, mass) <= limit for face, limit in allowed.items())

        try:
            mass, by_range = _greatest_that_holds(stops, holds)
        except CannotCheck:  # a limit that no size of charge mends, such as the mass of a vent
            return Rating()
        least = stops[0]
        if mass is not None:
            mass = max(_round_down(mass), least * (1 + _INSIDE))
        return Rating(mass=mass, by_range=by_range, least=least)

    def _stops(self, faces: Iterable[Face]) -> list[float]:
        """The least mass within range on all these panels, each mass at which a formula jumps, and the greatest."""
        limits = [self._limits(face) for face in faces]
        least, greatest = max(each.least for each in limits), min(each.greatest for each in limits)
        if least >= greatest:
            return []
        scales = {least, greatest}
        for each in limits:
            scales.update(jump for jump in each.jumps if least < jump < greatest)
        return [scale * self._total for scale in sorted(scales)]


def _greatest_that_holds(stops: list[float], holds: Callable[[float], bool]) -> tuple[float | None, bool]:
    """The mass up to which all hold, and whether the range ends there."""
    kept = None
    for start, end in pairwise(stops):
        low, high = start * (1 + _INSIDE), end * (1 - _INSIDE)
        if low >= high:
            continue
        if not holds(low):
            return kept, False
        if not holds(high):
            return _last_that_holds(low, high, holds), False
        kept = high
    return kept, True


def _last_that_holds(low: float, high: float, holds: Callable[[float], bool]) -> float:
    """Among the masses that can be printed, between `low`, which holds, and `high`, which does not."""
    per_kg = _steps_per_kg(low)
    downwards = range(math.floor(high * per_kg), math.floor(low * per_kg), -1)
    steps = first_that_passes(downwards, lambda steps: holds(steps / per_kg), steady=True)
    return low if steps is None else steps / per_kg


def _steps_per_kg(mass: float) -> float:
    """How many units of the last printed figure of this mass make a kilogram."""
    return 10.0 ** (_FIGURES - 1 - math.floor(math.log10(mass)))


def _round_down(mass: float) -> float:
    """To the figures that are printed, so that the printed mass holds too."""
    per_kg = _steps_per_kg(mass)
    return math.floor(round(mass * per_kg, ROUND_OFF_DECIMALS)) / per_kg
