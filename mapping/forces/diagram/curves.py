"""The moment in one plane between two rows, from their moments and shears.

1. The shears get their signs. They are meant as the slope of the moment, but tables also give them the other way round
   or with no sign, so equilibrium decides: under a load of one direction, the chord is no steeper than the end slopes.
2. The fall of the shear is the whole load between the rows, and the moments tell where its resultant lies.
3. If that is in the middle and nothing bears there, the load is uniform.
4. If members bear there, the load is shared between them and a uniform one. Every extreme way of sharing it that keeps
   the resultant in place gives a curve.
5. Otherwise all of it is put at the resultant. No load of one direction gives a greater moment anywhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations, pairwise
from typing import NamedTuple

from geometry.tolerances import SAME_PLACE, STATION_ROUNDING
from mapping.structure.holds import Stretch

_CENTRED = 0.05  # of the distance between the rows: a resultant this near to the middle of a load is that load's
_APART = 0.15  # of the same: the resultant tells the shares of two loads whose middles are this far apart
_ALL_ALONG = 0.8  # of the same: what bears on this much of it is a uniform load

Signs = tuple[int, int]
AS_GIVEN, REVERSED = (1, 1), (-1, -1)
_UNSIGNED = ((1, -1), (-1, 1))


class Basis(IntEnum):
    """What a curve rests on, the surest first."""

    UNIFORM = 0
    AT_BEARINGS = 1  # a uniform load and one member's, in shares that the rows fix
    BOUND = 2  # one of the extreme loads that the rows allow
    ESTIMATE = 3  # the rows are not in equilibrium with each other


class End(NamedTuple):
    x: float
    M: float
    Q: float


class Spread(NamedTuple):
    """A load that is even from `start` to `end`, which may be one point. A positive one gives a positive moment."""

    start: float
    end: float
    total: float = 0.0

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def share_before(self, x: float) -> float:
        if x <= self.start:
            return 0.0
        return 1.0 if x >= self.end else (x - self.start) / (self.end - self.start)


@dataclass(frozen=True, slots=True)
class Curve:
    """The shears of `first` and `last` are slopes of the moment: those of the rows, times `signs`."""

    first: End
    last: End
    loads: tuple[Spread, ...]
    basis: Basis
    signs: Signs = AS_GIVEN

    def moment(self, x: float) -> float:
        first, last = self.first, self.last
        moment = first.M + (last.M - first.M) * (x - first.x) / (last.x - first.x)
        for load in self.loads:
            reaction = load.total * (last.x - load.middle) / (last.x - first.x)
            lever = x - (load.start + min(x, load.end)) / 2
            moment += reaction * (x - first.x) - load.total * load.share_before(x) * lever
        if self._is_steady:  # rounding of the rows must not make a peak
            return min(max(moment, min(first.M, last.M)), max(first.M, last.M))
        return moment

    def shear(self, x: float) -> float:
        """The slope of the moment. Under a point load, the greater of the two."""
        first, last = self.first, self.last
        whole = sum(load.total for load in self.loads)
        if not whole:
            return first.Q + (last.Q - first.Q) * (x - first.x) / (last.x - first.x)
        before = sum(load.total * load.share_before(x) for load in self.loads)
        after = before + sum(load.total for load in self.loads if load.start == load.end == x)
        return max((first.Q + (last.Q - first.Q) * passed / whole for passed in (before, after)), key=abs)

    def peak(self) -> float | None:
        """Where the moment turns back, if it does so between the rows."""
        if self._is_steady or not self.loads:
            return None
        first, last = self.first, self.last
        rise = last.M - first.M + sum(load.total * (last.x - load.middle) for load in self.loads)
        at_first = rise / (last.x - first.x)
        edges = {first.x, last.x, *(load.start for load in self.loads), *(load.end for load in self.loads)}
        slopes = []
        for x in sorted(edges):
            before = at_first - sum(load.total * load.share_before(x) for load in self.loads)
            after = before - sum(load.total for load in self.loads if load.start == load.end == x)
            slopes += [(x, before), (x, after)]
        for (start, rising), (end, falling) in pairwise(slopes):
            if rising and rising * falling <= 0:
                x = start + (end - start) * rising / (rising - falling)
                return x if first.x + SAME_PLACE < x < last.x - SAME_PLACE else None
        return None

    def doubt(self, x: float) -> float:
        """How far the moment under a uniform load changes if it is found from the nearer row and the shears alone."""
        first, last = self.first, self.last
        if self.basis is not Basis.UNIFORM:
            return 0.0
        slope = (last.M - first.M) / (last.x - first.x)
        return abs(slope - (first.Q + last.Q) / 2) * min(x - first.x, last.x - x)

    @property
    def _is_steady(self) -> bool:
        """Whether the shears say that the moment only rises or only falls."""
        return self.first.Q * self.last.Q >= 0 and bool(self.first.Q or self.last.Q)


@dataclass(frozen=True, slots=True)
class Gap:
    """Two rows in one plane, with their shears as given. Moments are taken to be exact to within `slack`."""

    first: End
    last: End
    slack: float

    @property
    def length(self) -> float:
        return self.last.x - self.first.x

    def load(self, signs: Signs) -> float:
        return signs[0] * self.first.Q - signs[1] * self.last.Q

    def misfit(self, signs: Signs) -> float:
        """The change of moment that a uniform load does not explain."""
        mean_shear = (signs[0] * self.first.Q + signs[1] * self.last.Q) / 2
        return self.last.M - self.first.M - mean_shear * self.length

    def fits(self, signs: Signs, off_centre: float = _CENTRED) -> bool:
        """Whether the resultant lies within this share of the length from the middle."""
        rounding = self.slack + STATION_ROUNDING * (abs(self.first.Q) + abs(self.last.Q))
        return abs(self.misfit(signs)) <= off_centre * self.length * abs(self.load(signs)) + rounding

    def is_possible(self, signs: Signs) -> bool:
        return self.fits(signs, off_centre=0.5)

    def curve(self, signs: Signs, loads: Sequence[Spread], basis: Basis) -> Curve:
        first = End(self.first.x, self.first.M, signs[0] * self.first.Q)
        last = End(self.last.x, self.last.M, signs[1] * self.last.Q)
        return Curve(first, last, tuple(load for load in loads if load.total), basis, signs)


def settled_signs(gaps: Sequence[Gap]) -> Signs | None:
    """The signs that some of a member's gaps demand and none contradicts."""
    demanded = set()
    for gap in gaps:
        as_given = gap.is_possible(AS_GIVEN)
        if as_given != gap.is_possible(REVERSED):
            demanded.add(AS_GIVEN if as_given else REVERSED)
    return demanded.pop() if len(demanded) == 1 else None


def rebuilt(gap: Gap, settled: Signs | None, gravity: bool, carried: Sequence[Stretch]) -> list[Curve]:
    """The curves that two rows of one combination allow; none if they are not in equilibrium.

    With `gravity`, a load that gives a positive moment is the usual one. `carried` is where other members bear.
    """
    possible = readings(gap, settled, gravity)
    curves = []
    for signs in possible:
        ways, basis = _loads(gap, signs, carried)
        curves += [gap.curve(signs, loads, basis if len(possible) == 1 else Basis.BOUND) for loads in ways]
    return curves


def estimated(
    gap: Gap, settled: Signs | None, gravity: bool, carried: Sequence[Stretch], intensity: float = 0.0
) -> list[Curve]:
    """For rows that may not belong together. `intensity` is the load per metre that the moments near by imply."""
    uniform, curves = Spread(gap.first.x, gap.last.x), []
    for signs in readings(gap, settled, gravity) or ([settled] if settled else [AS_GIVEN, REVERSED]):
        total = max(gap.load(signs), intensity * gap.length, key=abs)
        for place in (uniform, *_between(gap, _bearing_on(gap, carried))):
            curves.append(gap.curve(signs, [place._replace(total=total)], Basis.ESTIMATE))
    return curves if any(curve.loads for curve in curves) else curves[:1]


def readings(gap: Gap, settled: Signs | None, gravity: bool) -> list[Signs]:
    """The signs with which the shears are slopes. There are two only where nothing tells them apart."""
    if settled and gap.is_possible(settled):
        return [settled]
    possible = [signs for signs in (AS_GIVEN, REVERSED) if gap.is_possible(signs)]
    if not possible:
        return [signs for signs in _UNSIGNED if gravity and gap.load(signs) > 0 and gap.is_possible(signs)]
    is_usual = gravity and gap.load(AS_GIVEN) > 0
    is_slight = abs(gap.load(AS_GIVEN)) * gap.length / 4 <= gap.slack
    if len(possible) == 1 or is_usual or is_slight:
        return possible[:1]
    better, worse = sorted(possible, key=lambda signs: abs(gap.misfit(signs)))
    is_clear = abs(gap.misfit(worse)) > 2 * abs(gap.misfit(better)) + gap.slack
    return [better] if is_clear else possible


def _loads(gap: Gap, signs: Signs, carried: Sequence[Stretch]) -> tuple[list[list[Spread]], Basis]:
    """Each way in which the load may lie."""
    total, bearings = gap.load(signs), _bearing_on(gap, carried)
    uniform = Spread(gap.first.x, gap.last.x, total)
    is_slight = abs(total) * gap.length / 4 <= gap.slack
    if is_slight or (gap.fits(signs) and not _between(gap, bearings)):
        return [[uniform]], Basis.UNIFORM

    resultant = min(max(uniform.middle + gap.misfit(signs) / total, gap.first.x), gap.last.x)
    places = sorted([uniform, *bearings], key=lambda place: place.middle)
    near = _CENTRED * gap.length
    if not places[0].middle - near <= resultant <= places[-1].middle + near:
        return [[Spread(resultant, resultant, total)]], Basis.BOUND
    if len(places) == 2 and places[1].middle - places[0].middle >= _APART * gap.length:
        return [_shared(total, resultant, places[0], places[1])], Basis.AT_BEARINGS
    ways = [[place._replace(total=total)] for place in places if abs(place.middle - resultant) <= near]
    for left, right in combinations(places, 2):
        if left.middle < resultant < right.middle:
            ways.append(_shared(total, resultant, left, right))
    return ways, Basis.BOUND


def _shared(total: float, resultant: float, left: Spread, right: Spread) -> list[Spread]:
    """By the lever rule."""
    share = min(max((resultant - left.middle) / (right.middle - left.middle), 0.0), 1.0)
    return [left._replace(total=(1 - share) * total), right._replace(total=share * total)]


def _bearing_on(gap: Gap, carried: Sequence[Stretch]) -> list[Spread]:
    """What bears between the rows or at one of them, unless it does so all along. A narrow bearing is a point."""
    found = []
    for start, end in carried:
        low, high = max(start, gap.first.x), min(end, gap.last.x)
        if low > high or high - low >= _ALL_ALONG * gap.length:
            continue
        if end - start <= _APART * gap.length:
            at_a_row = [x for x in (gap.first.x, gap.last.x) if start <= x <= end]
            low = high = at_a_row[0] if at_a_row else (start + end) / 2
        found.append(Spread(low, high))
    return found


def _between(gap: Gap, bearings: Sequence[Spread]) -> list[Spread]:
    """Those that are not just under a row."""
    near = _CENTRED * gap.length
    return [each for each in bearings if gap.first.x + near < each.middle < gap.last.x - near]


def bears_between(gap: Gap, carried: Sequence[Stretch]) -> bool:
    return bool(_between(gap, _bearing_on(gap, carried)))
