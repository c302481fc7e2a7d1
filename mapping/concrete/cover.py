"""Cover (10.3.2), measured to the bar as it is drawn. `end_cover` adds the faces that no cross-section shows.

Points are chosen on the bars wherever the cover can be least: near ends, at bends, and in each section of a body that
varies. Each is measured in the member's own section at its x. Where that falls short, the point is measured again with
the adjoining concrete, since a face inside a joint is no face.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.core import Check, Origin, Status, Text
from calc.core.units import mm
from calc.sp63 import placing
from calc.sp63.detailing import Exposure
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.cage import Cage, Trace
from geometry.solids.frame import Array, Frame
from geometry.tolerances import COORDINATE_DECIMALS, ROUND_OFF_DECIMALS, SAME_BAR_END, SIZE_DECIMALS, SIZE_NOISE
from mapping.concrete import end_cover
from mapping.concrete.bar_points import BarPoints, bar_at
from mapping.concrete.body import Body
from mapping.concrete.restraint import job_lines

_TIP = 0.075  # near a cut end, a skew face is end distance and not cover
_MOST_CUTS = 300
_SAMPLE = 0.025  # the step along a stirrup in a section that is not convex
_WHOLLY_INSIDE = 0.9999  # of a bar's length
_SAME_SECTION = 0.02  # points this near along the member are measured again in one joined section
_OVER_RIBS = 1.35  # a bar drawn thicker than this many diameters is not drawn as it is
_ASKEW = 0.99  # a straight bar that follows no axis this closely is measured at its middle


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
        return BarPoints.of(np.column_stack([(first + last) / 2, starts[:, 1:]]), cage.diameter, cage.outer)
    parts = []
    for x in np.unique(np.round([*first, *last, *cage.bends(), *cuts.places()], SIZE_DECIMALS)).tolist():
        reached = (first - SIZE_NOISE <= x) & (x <= last + SIZE_NOISE)
        _, in_section, _ = cage.at(x)
        places = np.column_stack([np.full(len(cage), x), in_section])
        parts.append(BarPoints.of(places[reached], cage.diameter[reached], cage.outer[reached]))
    return BarPoints.joined(parts)


def points_on_bends(traces: Sequence[Trace], ties: Sequence[int], convex: bool) -> BarPoints:
    """The bends of the member's own bars, its skew bars, and all of each stirrup that is in the member.

    In a `convex` prism only a stirrup's corners matter, and equal stirrups stand for each other.
    """
    parts, stirrups, seen = [], set(ties), set()
    for index, trace in enumerate(traces):
        if index not in stirrups:
            if trace.is_own and (distances := _along_a_bar(trace)) is not None:
                parts.append(BarPoints.of(trace.at(distances), trace.diameter, trace.outer))
            continue
        if convex and trace.share > _WHOLLY_INSIDE:
            if (trace.shape, trace.diameter) in seen:
                continue
            seen.add((trace.shape, trace.diameter))
            distances = trace.distances
        else:
            within = _clear_of_exits(trace)
            stretches = [trace.between(start, end) for start, end in within]
            if not convex:
                stretches += [np.arange(start, end, _SAMPLE) for start, end in within]
            distances = np.concatenate([np.zeros(0), *stretches])
        places = trace.at(_off_the_tips(trace, distances))
        parts.append(BarPoints.of(places, trace.diameter, trace.outer, stirrup=True))
    return BarPoints.joined(parts)


def _clear_of_exits(trace: Trace) -> list[tuple[float, float]]:
    """Its lengths in the member, but not where it passes out into the open: `inside` judges that."""
    exits = np.ravel(trace.loose())
    stretches = []
    for start, end in trace.inside:
        first, last = (_TIP * bool((np.abs(exits - edge) < SAME_BAR_END).any()) for edge in (start, end))
        if end - last > start + first:
            stretches.append((start + first, end - last))
    return stretches


def _along_a_bar(trace: Trace) -> Array | None:
    """Lengths to a bent bar's corners, or to a skew bar's middle. A straight bar along an axis is left to the runs."""
    if len(trace.points) > 2:
        corners = [trace.between(start, end)[1:-1] for start, end in _clear_of_exits(trace)]
        return _off_the_tips(trace, np.concatenate([np.zeros(0), *corners]))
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
    return depths - points.drawn / 2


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
    drawn: float
    where: Text

    @property
    def reserve(self) -> float:
        return self.measured / self.least


def check_cover(body: Body, groups: Sequence[CoverPoints]) -> list[Check]:
    """The two cover rules, each at its worst point, and then the cover of cut ends and of a footing's underside."""
    groups = [group for group in groups if len(group.points)]
    if not groups:
        return []
    settings = body.settings
    given = None if settings.min_cover_mm is None else settings.min_cover_mm * mm
    for_bars = placing.exposure_cover(body.exposure, body.precast, stirrup=False, given=given)
    for_stirrups = placing.exposure_cover(body.exposure, body.precast, stirrup=True, given=given)

    def limits(points: BarPoints) -> tuple[Array, Array]:
        return placing.c_min.each(points.diameters), np.where(points.stirrup, for_stirrups, for_bars)

    found: tuple[list[_Cover], list[_Cover]] = [], []
    for each in body.stated_covers:
        own_limits = placing.c_min(each.diameter), for_stirrups if each.stirrup else for_bars
        for worst, limit in zip(found, own_limits, strict=True):
            worst.append(_Cover(each.cover, limit, each.diameter, each.diameter, each.where))
    for group in () if body.stated_covers else groups:
        measured = covers(group.cuts, group.points)
        for worst, least in zip(found, limits(group.points), strict=True):
            worst.append(_worst(body, group, measured, least))
    modelled = body.bars_origin is Origin.MODEL
    thickest = max(trace.outer for trace in body.traces)
    if modelled and len(points := end_cover.near_end_faces(body, max(for_bars, thickest) + thickest / 2)):
        measured = end_cover.end_covers(body, points, np.maximum(*limits(points)))
        for worst, least in zip(found, limits(points), strict=True):
            worst.append(_at(int(np.argmin(measured / least)), points, measured, least, np.eye(3)))
    size, exposure = (min(worst, key=lambda cover: cover.reserve) for worst in found)
    by_exposure = placing.check_exposure_cover(exposure.measured, exposure.least, given, exposure.where)
    if exposure.least < for_bars:
        by_exposure = replace(by_exposure, notes=(*by_exposure.notes, placing.STIRRUP_RELIEF))
    if not settings.exposure and given is None:
        by_exposure = _unless_dry(body, by_exposure, exposure)
    checks = [
        _unless_overdrawn(placing.check_cover(size.measured, size.diameter, size.where), size),
        _unless_overdrawn(by_exposure, exposure),
    ]
    return [*checks, end_cover.check_cut_ends(body), *end_cover.check_underside(body)] if modelled else checks


def _unless_dry(body: Body, check: Check, cover: _Cover) -> Check:
    """Soil is only the default for a pile or a footing, so a cover that would do indoors is a doubt."""
    relief = placing.TABLE_10_1[body.exposure] - placing.TABLE_10_1[Exposure.DRY]
    if check.status is Status.FAIL and round(cover.measured + relief, SIZE_DECIMALS) >= round(
        cover.least, SIZE_DECIMALS
    ):
        why = placing.IF_IN_SOIL(broken=check.reason)
        return check.with_status(Status.REVIEW, why, job_lines(body, 'exposure = "soil"'))
    return check


def _unless_overdrawn(check: Check, cover: _Cover) -> Check:
    """A bar drawn far thicker than its ribs could make it proves no want of cover by that excess."""
    excess = (cover.drawn - cover.diameter) / 2
    overdrawn = cover.drawn > _OVER_RIBS * cover.diameter
    if check.status is Status.FAIL and overdrawn and cover.measured + excess >= cover.least - SIZE_NOISE:
        return check.with_status(Status.REVIEW, placing.OVERDRAWN(broken=check.reason, drawn=mm.of(cover.drawn)))
    return check


def _at(index: int, points: BarPoints, cover: Array, least: Array, turn: Array) -> _Cover:
    diameter = float(points.diameters[index])
    return _Cover(
        measured=float(cover[index]),
        least=float(least[index]),
        diameter=diameter,
        drawn=float(points.drawn[index]),
        where=bar_at(diameter, points.places[index] @ turn),
    )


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
            cover[here] = np.maximum(cover[here], joined.depths(points.in_section[here]) - points.drawn[here] / 2)
        measured_again |= here
    return _at(worst, points, cover, least, group.turn)
