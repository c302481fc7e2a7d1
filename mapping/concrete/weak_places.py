"""The places of a beam or a column at which a diagram may govern, though no row stands there.

The forces are monotonic between the rows and the peaks, so a stretch of one section is governed at its ends. Where the
section changes all along, as in a haunch or an anchorage length, it is sampled.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import groupby, pairwise

import numpy as np

from calc.core import CannotCheck
from calc.sp63.design import Station
from geometry.tolerances import COORDINATE_DECIMALS, SAME_PLACE, STATION_ROUNDING
from mapping.concrete.webs import Webs

_SAMPLES = 24  # to the member's length, where the section varies
_ALIKE = 0.05  # stirrups whose pitch and steel differ by a smaller share are of one zone


class WeakPlaces:
    """`changes` are the x beside which the section changes, and `stirrups` those at which the stirrups do.

    Only places within `zone` count: nearer to an end, the bars are still being anchored. Stirrups that change there
    are checked at the edge of the zone. The places in `always` count wherever they lie.
    """

    def __init__(
        self,
        section_at: Callable[[float], Station],
        changes: Iterable[float],
        zone: tuple[float, float],
        stirrups: Iterable[float] = (),
        always: Iterable[float] = (),
        steel_at: Callable[[float], object] = lambda x: None,  # one object for all places with the same steel part
    ) -> None:
        self._section_at, self._steel_at = section_at, steel_at
        low, high = zone
        inside = sorted({low, high, *(x for x in changes if low < x < high)})
        self._sections: list[float] = []
        for section, same in groupby(self._sampled(inside, (high - low) / _SAMPLES), key=self._section):
            if section is not None:
                run = list(same)
                self._sections += dict.fromkeys((run[0], run[-1]))
        in_zone = dict.fromkeys(min(max(x, low), high) for x in stirrups)
        self._named = [*always, *(x for x in in_zone if self._section(x))]
        self._between: dict[tuple[float, float], list[float]] = {}

    def between(self, start: float, end: float, peaks: Iterable[float] = ()) -> list[float]:
        """Those between two rows, whose diagrams have these peaks."""
        checked = sorted({start, end, *(x for x in peaks if start < x < end)})
        found = [x for x in self._named if start < x < end]
        for stretch in pairwise(checked):
            found += self._weaker(*stretch)
        return list(dict.fromkeys(found))

    def _weaker(self, start: float, end: float) -> list[float]:
        """Where no force peaks, a section that has all that those at both ends have adds nothing to them."""
        if (start, end) not in self._between:
            found = []
            for x in self._sections:
                if start <= x <= end and not (self._has_all_of(x, start) and self._has_all_of(x, end)):
                    found.append(x)
            self._between[start, end] = found
        return self._between[start, end]

    def _sampled(self, places: list[float], step: float) -> list[float]:
        found = places[:1]
        for start, end in pairwise(places):
            if end - start > step and self._section(start) is not self._section(end):
                inner = np.linspace(start, end, math.ceil((end - start) / step) + 1)[1:-1]
                found += inner.round(COORDINATE_DECIMALS).tolist()
            found.append(end)
        return found

    def _section(self, x: float) -> Station | None:
        try:
            return self._section_at(x)
        except CannotCheck:  # the member's own checks name a place with no section
            return None

    def _has_all_of(self, x: float, other_x: float) -> bool:
        section, other = self._section(x), self._section(other_x)
        if section is other:
            return True
        if section is None or other is None or section.outline is not other.outline:
            return False
        if self._steel_at(x) is not self._steel_at(other_x):
            return False
        own = {(bar.y, bar.z, bar.area): bar for bar in section.bars}
        for bar in other.bars:
            same = own.get((bar.y, bar.z, bar.area))
            if same is None or same.tension < bar.tension or same.compression < bar.compression:
                return False
        return True


def stirrup_changes(webs: Webs, h_0: float | None) -> list[float]:
    """Where the stirrups start, change and stop, and as far into the closer ones as the wider pitch counts."""
    found: list[float] = []
    if webs.spacing is None or webs.spacing.is_uniform:
        return found
    sets = webs.spacing.x
    pitches = np.diff(sets)
    middles = sets[:-1] + pitches / 2
    per_length = webs.spacing.least_per_length(middles, (SAME_PLACE,)).tolist()
    reach = (h_0 or 0.0) - STATION_ROUNDING
    stretches = [(0.0, math.inf), *zip(per_length, pitches.tolist(), strict=True), (0.0, math.inf)]
    for x, ((steel, pitch), (next_steel, next_pitch)) in zip(sets.tolist(), pairwise(stretches), strict=True):
        if not (math.isclose(steel, next_steel, rel_tol=_ALIKE) and math.isclose(pitch, next_pitch, rel_tol=_ALIKE)):
            found += [x, x - reach if next_steel < steel else x + reach]
    return found
