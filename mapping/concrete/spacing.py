"""Measures the cover, clear gaps and laps of a beam, column or pile."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Check, Status, Text, worst
from calc.core.units import mm
from calc.sp63 import anchorage, placing
from calc.sp63.design import describe as describe
from geometry.rebar.cage import END, START, Cage
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import CONTACT_GAP, COORDINATE_DECIMALS, SAME_BAR_ROW, SIZE_DECIMALS
from mapping.concrete.bar_points import BarPoints, bar_at
from mapping.concrete.body import Body
from mapping.concrete.cover import CoverPoints, check_cover, points_on_bends, points_on_runs
from mapping.concrete.development import Development, Lap
from mapping.concrete.layout import Layout, Place
from mapping.concrete.restraint import job_lines

_LAP_GAP = 4  # diameters: the greatest clear gap within a lap
_ALONE = 1.0  # the gap that stands for a bundle with no other bar beside it
_JOINT = 0.3  # bars that overlap this near the end of a beam are anchored in a joint, not lapped


def covers(layout: Layout) -> list[Check]:
    body, cuts = layout.body, layout.cuts
    convex = bool(cuts.only and cuts.only.is_convex)
    points = BarPoints.joined([points_on_runs(layout.cage, cuts), points_on_bends(body.traces, layout.ties, convex)])
    return check_cover(body, [CoverPoints(cuts, body.frame, np.eye(3), points)])


def laps(body: Body, development: Development, turn: Array, length: float) -> list[Check]:
    """The worst lap and the thickest lapped bar. `turn` takes the member's axes to the cage's."""
    cage = development.cage
    own = [not cage.traces[index].borrowed for index in cage.trace.tolist()]
    found = [lap for lap in development.laps if lap.splice and own[lap.ends] and own[lap.begins]]
    found = [lap for lap in found if body.is_strut or _JOINT < lap.x < length - _JOINT]
    if not found:
        return [placing.no_laps()]
    short = [lap for lap in found if lap.length < lap.least] or [min(found, key=lambda lap: lap.length / lap.least)]
    unlike = {(round(lap.length, 4), lap.least, lap.factor, _is_close(cage, lap)): lap for lap in reversed(short)}
    checks = [_check_lap(body, development, lap, turn) for lap in unlike.values()]
    if close := [lap for lap in found if _is_close(cage, lap)]:
        thickest = max(close, key=lambda lap: cage.diameter[[lap.ends, lap.begins]].max())
        diameter = float(cage.diameter[[thickest.ends, thickest.begins]].max())
        return [worst(checks), placing.check_lapped_size(diameter, _where(cage, thickest, turn))]
    return [worst(checks)]


def _where(cage: Cage, lap: Lap, turn: Array) -> Text:
    _, y, z = cage.ends[lap.ends, END]
    return bar_at(float(cage.diameter[[lap.ends, lap.begins]].min()), np.array([lap.x, y, z]) @ turn)


def _is_close(cage: Cage, lap: Lap) -> bool:
    """Whether two bars lie near enough to be surely meant as a lap."""
    apart = math.dist(cage.ends[lap.ends, END, 1:], cage.ends[lap.begins, START, 1:])
    return bool(apart <= (_LAP_GAP + 1) * max(cage.diameter[lap.ends], cage.diameter[lap.begins]))


def _check_lap(body: Body, development: Development, lap: Lap, turn: Array) -> Check:
    """A short lap fails only if it is short at the least factor that may apply: its bars may be compressed."""
    cage, both_bars = development.cage, [lap.ends, lap.begins]
    basic, diameter = float(development.basic[both_bars].min()), float(cage.diameter[both_bars].min())
    check = placing.check_lap(lap.length, lap.factor, basic, diameter, _where(cage, lap, turn))
    if check.status is not Status.FAIL:
        return check
    if not _is_close(cage, lap):
        return check.with_status(Status.REVIEW, placing.LAP_IF_MEANT(broken=check.reason))
    factor = anchorage.ALPHA_LAP if anchorage.is_interpolated(lap.factor) else lap.factor
    if body.is_strut or cage.ends[lap.ends, END, 2] > 0:
        factor = anchorage.ALPHA_LAP_COMPRESSION
    if not body.settings.lap_factor and round(lap.length, SIZE_DECIMALS) >= anchorage.l_l_min(factor, basic, diameter):
        why = placing.LAP_IF_STRETCHED(broken=check.reason, factor=factor)
        return check.with_status(Status.REVIEW, why, job_lines(body, f"lap_factor = {lap.factor:.2f}"))
    return check


@dataclass(frozen=True, slots=True)
class Gap:
    """The clear distance between two bars, the greater diameter, the gap that their place needs, and one of them.

    `bundle` is the greater diameter if each bundle counts as one bar, and `touching` that of the thickest bundle in
    the section, or 0.
    """

    clear: float
    diameter: float
    least: float
    bar: int
    bundle: float
    touching: float

    def check(self, body: Body, where: Text) -> Check:
        """Bundles are a doubt, unless the job allows them or a gap fails whatever they count as."""
        as_drawn = placing.check_gap(self.clear, self.diameter, self.least, where)
        if not self.touching or as_drawn.status is Status.FAIL:
            return as_drawn
        check = placing.check_gap(self.clear, self.bundle, self.least, where)
        if body.settings.bundles:
            return check
        why = placing.BUNDLE(size=mm.of(round(self.touching, SIZE_DECIMALS)))
        return check.with_status(Status.REVIEW, why, job_lines(body, "bundles = true"))


def tightest_gap(
    body: Body, development: Development, runs: Index, places: Array, least: Array, pairs: tuple[Index, Index]
) -> Gap | None:
    """The worst of these `pairs` of bars, which index `runs`, `places` and `least`.

    A bar may touch the one that it laps, an end U-bar the bar beside it, and a bar the others of its bundle.
    """
    cage = development.cage
    first, second = pairs
    run_1, run_2 = runs[first], runs[second]
    keep_apart = (cage.trace[run_1] != cage.trace[run_2]) & cage.main[run_1] & cage.main[run_2]
    keep_apart &= ~development.are_lapped(run_1, run_2)
    d_1, d_2 = cage.diameter[run_1], cage.diameter[run_2]
    clear = np.linalg.norm(places[first] - places[second], axis=1) - (d_1 + d_2) / 2
    diameter = np.maximum(d_1, d_2)
    for pair in np.flatnonzero(keep_apart & (clear > -CONTACT_GAP) & (clear <= diameter)).tolist():
        a, b = int(run_1[pair]), int(run_2[pair])
        keep_apart[pair] = not (cage.is_end_bar(a, b) or cage.is_end_bar(b, a))
    if not keep_apart.any():
        return None

    bundle = np.maximum(development.bundle_diameter[run_1], development.bundle_diameter[run_2])
    bundled = keep_apart & (development.bundle_of[run_1] == development.bundle_of[run_2])
    bundled &= body.settings.bundles is not False
    needed = np.maximum(least[first], least[second])
    clear = np.where(bundled, _ALONE, clear)
    reserve = np.where(keep_apart, clear / placing.a_min.each(diameter, needed), np.inf)
    if bundled.any() and reserve.min() >= 1:
        reserve = np.where(keep_apart, clear / placing.a_min.each(bundle, needed), np.inf)
    pair = int(np.argmin(reserve.round(COORDINATE_DECIMALS)))
    return Gap(
        clear=float(clear[pair]),
        diameter=float(diameter[pair]),
        least=float(needed[pair]),
        bar=int(first[pair]),
        bundle=float(bundle[pair]),
        touching=float(bundle[bundled].max(initial=0.0)),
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
        if gap := tightest_gap(layout.body, layout.development, place.runs[working], places, least, every_pair):
            bar = station.bars[working[gap.bar]]
            checks.append(gap.check(layout.body, bar_at(bar.diameter, np.array([place.x, bar.y, bar.z]))))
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
