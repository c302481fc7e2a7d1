"""Cover and bars outside the concrete. Cover is measured square to the bar, so a cut end has none to keep."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Check, Text, reason
from calc.core.units import m, mm
from calc.sp63 import detailing
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.cage import Cage, Trace
from geometry.solids.frame import Array, Frame
from mapping.concrete.body import Body

_TIP = 0.075  # near a cut end, a skew face is end distance and not cover
_MOST_CUTS = 300
_SAMPLE = 0.025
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
class Probes:
    """Points of bars to be measured in the sections of `cuts`: rows of (x, y, z, diameter, is a stirrup).

    `turn` takes the member's axes to those of the cuts.
    """

    cuts: Cuts
    frame: Frame
    turn: Array
    rows: Array


def run_rows(cage: Cage, cuts: Cuts) -> Array:
    """Each run near its ends and bends, and in every section of a body that varies."""
    tip = np.minimum(_TIP, np.ptp(cage.ends[:, :, 0], axis=1) / 2)
    first, last = cage.ends[:, 0, 0] + tip, cage.ends[:, 1, 0] - tip
    if cuts.only and not cage.bent:
        return np.column_stack([(first + last) / 2, cage.ends[:, 0, 1:], cage.diameter, np.zeros(len(cage))])
    rows = [np.zeros((0, 5))]
    for x in np.unique(np.round([*first, *last, *cage.bends(), *cuts.places()], 4)).tolist():
        chosen = (first - 1e-4 <= x) & (x <= last + 1e-4)
        count = int(chosen.sum())
        rows.append(np.column_stack([np.full(count, x), cage.at(x)[1][chosen], cage.diameter[chosen], np.zeros(count)]))
    return np.concatenate(rows)


def bend_rows(traces: Sequence[Trace], ties: Sequence[int], convex: bool) -> Array:
    """The bends of the member's own bars, its skew bars, and all of each stirrup that is in the member.

    In a `convex` prism only a stirrup's corners matter, and equal stirrups stand for each other.
    """
    rows, stirrups, seen = [np.zeros((0, 5))], set(ties), set()
    for index, trace in enumerate(traces):
        tie = index in stirrups
        straight = len(trace.points) == 2
        if not tie and (not trace.is_own or (straight and np.abs(trace.directions).max() > _ASKEW)):
            continue
        if straight and not tie:
            points = trace.at([sum(span) / 2 for span in trace.inside])
        elif tie and convex and trace.share > 0.9999:
            if (trace.shape, trace.diameter) in seen:
                continue
            seen.add((trace.shape, trace.diameter))
            points = trace.at(_off_the_tips(trace, trace.distances))
        else:
            spans = [trace.between(*span)[slice(None) if tie else slice(1, -1)] for span in trace.inside]
            spans += [np.arange(*span, _SAMPLE) for span in trace.inside if tie and not convex]
            points = trace.at(_off_the_tips(trace, np.concatenate(spans)))
        rows.append(np.column_stack([points, np.full((len(points), 2), (trace.diameter, tie))]))
    return np.concatenate(rows)


def _off_the_tips(trace: Trace, distances: Array) -> Array:
    """Lengths along a bar, kept a little away from its two cut ends unless they meet."""
    if np.abs(trace.points[0] - trace.points[-1]).max() < trace.diameter:
        return distances
    first, last = trace.distances[1], trace.length - trace.distances[-2]
    return np.clip(distances, min(_TIP, first / 2), trace.length - min(_TIP, last / 2))


def covers(cuts: Cuts, rows: Array) -> Array:
    """The cover of each row within the member alone."""
    groups: dict[Outline | None, list[int] | slice] = {cuts.only: slice(None)} if cuts.only else {}
    if not groups:
        xs, which = np.unique(rows[:, 0].round(4), return_inverse=True)
        if len(xs) > _MOST_CUTS:  # a spiral in a taper: each of its points takes a cut near it, in its own stretch
            xs = cuts.coarse(xs, (cuts.end - cuts.start) / _MOST_CUTS)
        outlines = [cuts.at(x) for x in xs.tolist()]
        listed: dict[Outline | None, list[int]] = {}
        for row, index in enumerate(which.tolist()):
            listed.setdefault(outlines[index], []).append(row)
        groups = dict(listed)
    depths = np.zeros(len(rows))
    for outline, chosen in groups.items():
        if outline:
            places, back = np.unique(rows[chosen, 1] + 1j * rows[chosen, 2], return_inverse=True)
            depths[chosen] = outline.depths(np.column_stack([places.real, places.imag]))[back]
    return depths - rows[:, 3] / 2


def check_cover(body: Body, probes: Sequence[Probes]) -> list[Check]:
    """The two cover rules, each at its worst point."""
    probes = [each for each in probes if len(each.rows)]
    if not probes:
        return []
    settings = body.settings
    given = None if settings.min_cover_mm is None else settings.min_cover_mm * mm
    table = [detailing.exposure_cover(body.exposure, settings.precast, tie, given) for tie in (False, True)]
    by_size, by_exposure = [], []
    for each in probes:
        found = covers(each.cuts, each.rows)
        by_size.append(_worst(body, each, found, detailing.c_min.each(each.rows[:, 3])))
        by_exposure.append(_worst(body, each, found, np.where(each.rows[:, 4], table[1], table[0])))
    cover, _, diameter, where = min(by_size, key=lambda worst: worst[0] / worst[1])
    checks = [detailing.check_cover(cover, diameter, where)]
    cover, least, _, where = min(by_exposure, key=lambda worst: worst[0] / worst[1])
    return [*checks, detailing.check_exposure_cover(cover, least, given, where)]


def _worst(body: Body, probes: Probes, cover: Array, least: Array) -> tuple[float, float, float, Text]:
    """Cover, limit, diameter and place. A short cover is measured again with the concrete that adjoins there."""
    cover, rows = cover.copy(), probes.rows
    settled = np.zeros(len(rows), dtype=bool)
    while True:
        worst = int(np.argmin((cover / least).round(5)))
        if round(cover[worst], 4) >= round(least[worst], 9) or settled[worst] or not body.surroundings.neighbours:
            break
        x = float(rows[worst, 0])
        here = np.abs(rows[:, 0] - x) < 0.02
        if outline := probes.cuts.at(x):
            joined = body.surroundings.widen(outline, probes.frame, x).depths(rows[here, 1:3]) - rows[here, 3] / 2
            cover[here] = np.maximum(cover[here], joined)
        settled |= here
    diameter = float(rows[worst, 3])
    return float(cover[worst]), float(least[worst]), diameter, bar_at(diameter, rows[worst, :3] @ probes.turn)


def bar_at(diameter: float, point: Array) -> Text:
    x, y, z = (m.of(value + 0.0) for value in point.round(3).tolist())
    return BAR_AT(diameter=round(diameter * 1000, 1), x=x, y=y, z=z)


def check_inside(body: Body) -> Check:
    """A bar that carries straight on out of an end may be a starter bar. Any other loose length is a fault."""
    outside = [(trace.length, trace, 0.0) for trace in body.strays]
    projecting: list[tuple[float, Trace, float]] = []
    for trace in body.traces:
        for start, end in trace.loose():
            touches = any(abs(a - end) < 0.005 or abs(b - start) < 0.005 for a, b in trace.inside)
            if touches:
                edge = start if start > 0 else end
                free_end = start == 0 or end >= trace.length
                (projecting if free_end and _is_starter(body, trace, edge) else outside).append(
                    (end - start, trace, edge)
                )
    for found in filter(None, (outside, projecting)):
        length, trace, edge = max(found, key=lambda item: round(item[0], 4))
        where, count = bar_at(trace.diameter, trace.at([edge])[0]), len({item[1] for item in found})
        if found is outside:
            total = m.of(round(sum(item[0] for item in found), 3))
            return detailing.INSIDE.fail(OUTSIDE(count=count, length=total), where=where)
        return detailing.INSIDE.review(PROJECTING(count=count, length=m.of(round(length, 3))), where=where)
    return detailing.INSIDE.holds(True, OUTSIDE)


def _is_starter(body: Body, trace: Trace, edge: float) -> bool:
    """Whether a bar leaves through an end or an edge, or stands up from a slab or a footing."""
    before, after = trace.at([max(edge - 0.002, 0), min(edge + 0.002, trace.length)])
    direction = np.abs(after - before) / np.linalg.norm(after - before)
    if body.plate:
        return bool(direction.max() > 0.9)
    upright = abs(direction @ body.frame.axes[:, 2]) > 0.9 and not trace.is_own
    return bool(direction[0] > 0.9 or upright)
