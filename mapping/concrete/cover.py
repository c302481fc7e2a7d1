"""Cover and bars outside the concrete. Cover is measured square to the bar, so a cut end has none to keep.

Points are chosen on the bars wherever the cover can be least: near ends, at bends, and in each section of a body that
varies. Each is measured in the member's own section at its x. Where that falls short, the point is measured again with
the adjoining concrete, since a face inside a joint is no face.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Check, Text, reason
from calc.core.units import m, mm
from calc.sp63 import placing
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.cage import Cage, Trace
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array, Frame
from geometry.tolerances import COORDINATE_DECIMALS, ROUND_OFF_DECIMALS, SAME_BAR_END, SIZE_DECIMALS, SIZE_NOISE
from mapping.concrete.body import Body

_TIP = 0.075  # near a cut end, a skew face is end distance and not cover
_MOST_CUTS = 300
_SAMPLE = 0.025  # the step along a stirrup in a section that is not convex
_WHOLLY_INSIDE = 0.9999  # of a bar's length
_SAME_SECTION = 0.02  # points this near along the member are measured again in one joined section
_ALONG = 0.9  # the cosine above which a bar leaves the concrete along an axis
_TANGENT = 0.002  # a bar's direction is taken over this length to each side
_ASKEW = 0.99  # a straight bar that follows no axis this closely is measured at its middle

BAR_AT = Text("Ø{diameter} at x = {x}, y = {y}, z = {z}", "Ø{diameter} при x = {x}, y = {y}, z = {z}")
OUTSIDE = reason(
    "rc_bars_outside",
    "{count} bar(s) leave the concrete or lie beside it, by {length} in all",
    "Стержней, выходящих из бетона или лежащих рядом с ним: {count}; общая длина вне бетона {length}",
)
PROJECTING = reason(
    "rc_bars_project",
    "{count} bar(s) stick out by up to {length} where the model has no concrete. Starter bars may; they get no "
    "anchorage from that length",
    "Стержней, выступающих на длину до {length} туда, где в модели нет бетона: {count}. Для выпусков это допустимо; "
    "анкеровка на этой длине не учтена",
)


@dataclass(frozen=True, slots=True)
class BarPoints:
    """Points on the centre lines of bars. For each: (x, y, z), the bar's diameter, and whether it is a stirrup."""

    places: Array
    diameters: Array
    stirrup: Mask

    def __len__(self) -> int:
        return len(self.diameters)

    def __getitem__(self, chosen: Mask) -> BarPoints:
        return BarPoints(self.places[chosen], self.diameters[chosen], self.stirrup[chosen])

    @property
    def x(self) -> Array:
        return self.places[:, 0]

    @property
    def in_section(self) -> Array:
        """(y, z)."""
        return self.places[:, 1:]

    @staticmethod
    def of(places: Array, diameters: Array | float, stirrup: bool = False) -> BarPoints:
        return BarPoints(places, np.full(len(places), diameters), np.full(len(places), stirrup))

    @staticmethod
    def joined(parts: Sequence[BarPoints]) -> BarPoints:
        if not parts:
            return BarPoints.of(np.zeros((0, 3)), 0.0)
        return BarPoints(
            places=np.concatenate([part.places for part in parts]),
            diameters=np.concatenate([part.diameters for part in parts]),
            stirrup=np.concatenate([part.stirrup for part in parts]),
        )


@dataclass(frozen=True, slots=True)
class CoverPoints:
    """`points` to be measured in the sections of `cuts`. `turn` takes the member's axes to those of the cuts."""

    cuts: Cuts
    frame: Frame
    turn: Array
    points: BarPoints


def points_on_runs(cage: Cage, cuts: Cuts) -> BarPoints:
    """Each run near its ends and bends, and in every section of a body that varies."""
    starts, ends = cage.ends[:, 0], cage.ends[:, 1]
    tip = np.minimum(_TIP, np.abs(ends[:, 0] - starts[:, 0]) / 2)
    first, last = starts[:, 0] + tip, ends[:, 0] - tip
    if cuts.only and not cage.bent:
        return BarPoints.of(np.column_stack([(first + last) / 2, starts[:, 1:]]), cage.diameter)
    parts = []
    for x in np.unique(np.round([*first, *last, *cage.bends(), *cuts.places()], SIZE_DECIMALS)).tolist():
        reached = (first - SIZE_NOISE <= x) & (x <= last + SIZE_NOISE)
        _, in_section, _ = cage.at(x)
        places = np.column_stack([np.full(len(cage), x), in_section])
        parts.append(BarPoints.of(places[reached], cage.diameter[reached]))
    return BarPoints.joined(parts)


def points_on_bends(traces: Sequence[Trace], ties: Sequence[int], convex: bool) -> BarPoints:
    """The bends of the member's own bars, its skew bars, and all of each stirrup that is in the member.

    In a `convex` prism only a stirrup's corners matter, and equal stirrups stand for each other.
    """
    parts, stirrups, seen = [], set(ties), set()
    for index, trace in enumerate(traces):
        if index not in stirrups:
            if trace.is_own and (distances := _along_a_bar(trace)) is not None:
                parts.append(BarPoints.of(trace.at(distances), trace.diameter))
            continue
        if convex and trace.share > _WHOLLY_INSIDE:
            if (trace.shape, trace.diameter) in seen:
                continue
            seen.add((trace.shape, trace.diameter))
            distances = trace.distances
        else:
            stretches = [trace.between(start, end) for start, end in trace.inside]
            if not convex:
                stretches += [np.arange(start, end, _SAMPLE) for start, end in trace.inside]
            distances = np.concatenate(stretches)
        parts.append(BarPoints.of(trace.at(_off_the_tips(trace, distances)), trace.diameter, stirrup=True))
    return BarPoints.joined(parts)


def _along_a_bar(trace: Trace) -> Array | None:
    """Lengths to a bent bar's corners, or to a skew bar's middle. A straight bar along an axis is left to the runs."""
    if len(trace.points) > 2:
        corners = [trace.between(start, end)[1:-1] for start, end in trace.inside]
        return _off_the_tips(trace, np.concatenate(corners))
    if np.abs(trace.directions).max() > _ASKEW:
        return None
    return np.array([(start + end) / 2 for start, end in trace.inside])


def _off_the_tips(trace: Trace, distances: Array) -> Array:
    """Lengths along a bar, kept a little away from its two cut ends unless they meet."""
    if np.abs(trace.points[0] - trace.points[-1]).max() < trace.diameter:
        return distances
    first, last = trace.distances[1], trace.length - trace.distances[-2]
    return np.clip(distances, min(_TIP, first / 2), trace.length - min(_TIP, last / 2))


def covers(cuts: Cuts, points: BarPoints) -> Array:
    """The cover of each point within the member alone."""
    depths = np.zeros(len(points))
    for outline, chosen in _by_section(cuts, points).items():
        y, z = points.in_section[chosen].T
        distinct, back = np.unique(y + 1j * z, return_inverse=True)  # far quicker than unique rows
        depths[chosen] = outline.depths(np.column_stack([distinct.real, distinct.imag]))[back]
    return depths - points.diameters / 2


def _by_section(cuts: Cuts, points: BarPoints) -> dict[Outline, list[int]]:
    """The numbers of the points that lie in each section. Those where there is no concrete are left out."""
    if cuts.only:
        return {cuts.only: list(range(len(points)))}
    xs, which = np.unique(points.x.round(SIZE_DECIMALS), return_inverse=True)
    if len(xs) > _MOST_CUTS:  # a spiral in a taper: each of its points takes a cut near it, in its own stretch
        xs = cuts.coarse(xs, (cuts.end - cuts.start) / _MOST_CUTS)
    outlines = cuts.at_each(xs.tolist())
    groups: dict[Outline, list[int]] = {}
    for number, index in enumerate(which.tolist()):
        if outline := outlines[index]:
            groups.setdefault(outline, []).append(number)
    return groups


@dataclass(frozen=True, slots=True)
class _Cover:
    """The cover at one point, and the least that it may be."""

    measured: float
    least: float
    diameter: float
    where: Text

    @property
    def reserve(self) -> float:
        return self.measured / self.least


def check_cover(body: Body, groups: Sequence[CoverPoints]) -> list[Check]:
    """The two cover rules, each at its worst point."""
    groups = [group for group in groups if len(group.points)]
    if not groups:
        return []
    settings = body.settings
    given = None if settings.min_cover_mm is None else settings.min_cover_mm * mm
    for_bars = placing.exposure_cover(body.exposure, settings.precast, stirrup=False, given=given)
    for_stirrups = placing.exposure_cover(body.exposure, settings.precast, stirrup=True, given=given)
    by_size, by_exposure = [], []
    for group in groups:
        measured = covers(group.cuts, group.points)
        by_size.append(_worst(body, group, measured, placing.c_min.each(group.points.diameters)))
        by_exposure.append(_worst(body, group, measured, np.where(group.points.stirrup, for_stirrups, for_bars)))
    size = min(by_size, key=lambda cover: cover.reserve)
    exposure = min(by_exposure, key=lambda cover: cover.reserve)
    return [
        placing.check_cover(size.measured, size.diameter, size.where),
        placing.check_exposure_cover(exposure.measured, exposure.least, given, exposure.where),
    ]


def _worst(body: Body, group: CoverPoints, cover: Array, least: Array) -> _Cover:
    """A short cover is measured again with the concrete that adjoins there, until the worst one stands."""
    cover, points = cover.copy(), group.points
    measured_again = np.zeros(len(points), dtype=bool)
    while True:
        worst = int(np.argmin((cover / least).round(COORDINATE_DECIMALS)))
        enough = round(cover[worst], SIZE_DECIMALS) >= round(least[worst], ROUND_OFF_DECIMALS)
        if enough or measured_again[worst] or not body.surroundings.neighbours:
            break
        x = float(points.x[worst])
        here = np.abs(points.x - x) < _SAME_SECTION
        if outline := group.cuts.at(x):
            joined = body.surroundings.widen(outline, group.frame, x)
            cover[here] = np.maximum(cover[here], joined.depths(points.in_section[here]) - points.diameters[here] / 2)
        measured_again |= here
    diameter = float(points.diameters[worst])
    where = bar_at(diameter, points.places[worst] @ group.turn)
    return _Cover(measured=float(cover[worst]), least=float(least[worst]), diameter=diameter, where=where)


def bar_at(diameter: float, point: Array) -> Text:
    x, y, z = (m.of(value + 0.0) for value in point.round(3).tolist())
    return BAR_AT(diameter=round(diameter * 1000, 1), x=x, y=y, z=z)


@dataclass(frozen=True, slots=True)
class _LooseLength:
    """A length of a bar that is in no concrete. `edge` is the distance along the bar at which it leaves."""

    trace: Trace
    length: float
    edge: float


def check_inside(body: Body) -> Check:
    """A bar that carries straight on out of an end may be a starter bar. Any other loose length is a fault."""
    outside = [_LooseLength(trace, trace.length, edge=0.0) for trace in body.strays]
    projecting = []
    for trace in body.traces:
        for start, end in trace.loose():
            if not _leaves_this_member(trace, start, end):
                continue
            loose = _LooseLength(trace, end - start, edge=start if start > 0 else end)
            free_end = start == 0 or end >= trace.length
            if free_end and _is_starter(body, trace, loose.edge):
                projecting.append(loose)
            else:
                outside.append(loose)

    found = outside or projecting
    if not found:
        return placing.INSIDE.holds(True, OUTSIDE)
    longest = max(found, key=lambda loose: round(loose.length, SIZE_DECIMALS))
    where = bar_at(longest.trace.diameter, longest.trace.at([longest.edge])[0])
    count = len({loose.trace for loose in found})
    if outside:
        total = sum(loose.length for loose in outside)
        return placing.INSIDE.fail(OUTSIDE(count=count, length=m.of(round(total, 3))), where=where)
    return placing.INSIDE.review(PROJECTING(count=count, length=m.of(round(longest.length, 3))), where=where)


def _leaves_this_member(trace: Trace, start: float, end: float) -> bool:
    """Whether a loose length adjoins one in this member, and not only one in a neighbour."""
    return any(abs(first - end) < SAME_BAR_END or abs(last - start) < SAME_BAR_END for first, last in trace.inside)


def _is_starter(body: Body, trace: Trace, edge: float) -> bool:
    """Whether a bar leaves through an end or an edge, or stands up from a slab or a footing."""
    before, after = trace.at([max(edge - _TANGENT, 0), min(edge + _TANGENT, trace.length)])
    direction = np.abs(after - before) / np.linalg.norm(after - before)
    if body.plate:
        return bool(direction.max() > _ALONG)
    upright = abs(direction @ body.frame.axes[:, 2]) > _ALONG and not trace.is_own
    return bool(direction[0] > _ALONG or upright)
