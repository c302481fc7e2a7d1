"""Measures the cover, clear gaps and laps of a beam, column or pile."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Check, Text, worst
from calc.sp63 import placing
from calc.sp63.design import describe as describe
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import COORDINATE_DECIMALS, SAME_BAR_ROW
from mapping.concrete.body import Body
from mapping.concrete.cover import BarPoints, CoverPoints, bar_at, check_cover, points_on_bends, points_on_runs
from mapping.concrete.development import Development
from mapping.concrete.layout import Layout, Place

_JOINT = 0.3  # bars that overlap this near the end of a beam are anchored in a joint, not lapped


def covers(layout: Layout) -> list[Check]:
    body, cuts = layout.body, layout.cuts
    convex = bool(cuts.only and cuts.only.is_convex)
    points = BarPoints.joined([points_on_runs(layout.cage, cuts), points_on_bends(body.traces, layout.ties, convex)])
    return check_cover(body, [CoverPoints(cuts, body.frame, np.eye(3), points)])


def laps(body: Body, development: Development, turn: Array, length: float) -> list[Check]:
    """The lap that is shortest against its limit. `turn` takes the member's axes to the cage's."""
    cage = development.cage
    found = [lap for lap in development.laps if lap.splice and (body.is_strut or _JOINT < lap.x < length - _JOINT)]
    if not found:
        return [placing.no_laps()]
    lap = min(found, key=lambda lap: lap.length / lap.least)
    both_bars = [lap.ends, lap.begins]
    basic = float(development.basic[both_bars].min())
    diameter = float(cage.diameter[both_bars].min())
    _, y, z = cage.ends[lap.ends, 1]
    where = bar_at(diameter, np.array([lap.x, y, z]) @ turn)
    return [placing.check_lap(lap.length, lap.factor, basic, diameter, where)]


@dataclass(frozen=True, slots=True)
class Gap:
    """The clear distance between two bars, the greater diameter, the gap that their place needs, and one of them."""

    clear: float
    diameter: float
    least: float
    bar: int

    def check(self, where: Text) -> Check:
        return placing.check_gap(self.clear, self.diameter, self.least, where)


def tightest_gap(
    development: Development, runs: Index, places: Array, least: Array, pairs: tuple[Index, Index]
) -> Gap | None:
    """The worst of these `pairs` of bars, which index `runs`, `places` and `least`. A lap may touch its partner."""
    cage = development.cage
    first, second = pairs
    run_1, run_2 = runs[first], runs[second]
    keep_apart = (cage.trace[run_1] != cage.trace[run_2]) & cage.main[run_1] & cage.main[run_2]
    if development.laps:
        lapped = [lap.ends * len(cage) + lap.begins for lap in development.laps]  # one number for a pair of runs
        lapped += [lap.begins * len(cage) + lap.ends for lap in development.laps]
        keep_apart &= ~np.isin(run_1 * len(cage) + run_2, lapped)
    if not keep_apart.any():
        return None
    first, second = first[keep_apart], second[keep_apart]
    d_1, d_2 = cage.diameter[runs[first]], cage.diameter[runs[second]]
    dy, dz = (places[first] - places[second]).T
    clear = np.hypot(dy, dz) - (d_1 + d_2) / 2
    diameter = np.maximum(d_1, d_2)
    needed = np.maximum(least[first], least[second])
    pair = int(np.argmin((clear / placing.a_min.each(diameter, needed)).round(COORDINATE_DECIMALS)))
    return Gap(
        clear=float(clear[pair]), diameter=float(diameter[pair]), least=float(needed[pair]), bar=int(first[pair])
    )


def gaps(layout: Layout) -> list[Check]:
    """The tightest pair of working bars in any section."""
    checks = []
    for place in distinct_places([*layout.inner, *layout.places]):
        station = place.station
        working = np.flatnonzero(station.areas)
        places = station.places[working]
        least = _least_gaps(layout.body, place, places)
        every_pair = np.triu_indices(len(working), 1)
        if gap := tightest_gap(layout.development, place.runs[working], places, least, every_pair):
            bar = station.bars[working[gap.bar]]
            checks.append(gap.check(bar_at(bar.diameter, np.array([place.x, bar.y, bar.z]))))
    return [worst(checks)] if checks else []


def distinct_places(places: Sequence[Place]) -> Collection[Place]:
    """Places that differ in where their bars stand, whatever those develop."""
    found: dict[bytes, Place] = {}
    for place in places:
        working = place.station.areas > 0
        if np.count_nonzero(working) > 1:
            found.setdefault(place.station.places[working].tobytes(), place)
    return found.values()


def _least_gaps(body: Body, place: Place, places: Array) -> Array:
    """The gap that each bar needs by where it lies as the concrete is placed (10.3.5)."""
    if body.is_strut:
        return np.full(len(places), placing.GAP_VERTICAL if body.cast_upright else placing.GAP_TOP)
    _, z = places.T
    levels = np.sort(z)
    row_starts = levels[1:][np.diff(levels) > SAME_BAR_ROW]
    rows_below = np.searchsorted(row_starts, z, side="right")
    in_lower_half = z < place.station.outline.bounds[:, 1].mean()
    least = np.full(len(places), placing.GAP_TOP)
    least[in_lower_half] = placing.GAP_BOTTOM
    least[in_lower_half & (rows_below >= 2)] = placing.GAP_VERTICAL
    return least
