"""Bars outside the concrete (10.3.1). Only starter bars and the links of a precast member are meant to be."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from calc.core import Check, Note, NoteKind, Text, reason
from calc.core.units import m
from calc.sp63 import placing
from geometry.rebar.cage import Trace
from geometry.solids.frame import Array
from geometry.tolerances import SAME_BAR_END, SIZE_DECIMALS
from mapping.concrete.bar_points import bar_at
from mapping.concrete.body import Body

_ALONG = 0.9  # the cosine above which a bar leaves the concrete along an axis
_TANGENT = 0.002  # a bar's direction is taken over this length to each side
_LEAST_LOOP = 0.04  # a loop that stands out less can hold nothing: it is a stirrup drawn too large

OUTSIDE = reason(
    "rc_bars_outside",
    "{count} bar(s) leave the concrete or lie beside it, by {length} in all",
    "Стержней, выходящих из бетона или лежащих рядом с ним: {count}; общая длина вне бетона {length}",
)
PROJECTING = reason(
    "rc_bars_project",
    "{count} bar(s) stick out by up to {length} where the model has no concrete. Starter bars and the links of a "
    "precast member may; they get no anchorage from that length",
    "Стержней, выступающих на длину до {length} туда, где в модели нет бетона: {count}. Для выпусков и петель "
    "сборного элемента это допустимо; анкеровка на этой длине не учтена",
)
MEANT = Text(
    "By the job, the {count} bar(s) that stick out are starter bars. They get no anchorage outside the concrete.",
    "По заданию выступающие стержни ({count}) — выпуски. Анкеровка вне бетона не учтена.",
)


@dataclass(frozen=True, slots=True)
class _LooseLength:
    """A length of a bar that is in no concrete. `edge` is the distance along the bar at which it leaves."""

    trace: Trace
    length: float
    edge: float


def check_inside(body: Body) -> Check:
    """A bar that sticks out as a starter bar or a link does is a doubt. Any other loose length is a fault."""
    outside = [_LooseLength(trace, trace.length, edge=0.0) for trace in body.strays]
    projecting = []
    for trace in body.traces:
        lengths = [(start, end) for start, end in trace.loose() if _leaves_this_member(trace, start, end)]
        heights = [_projection(body, trace, start, end) for start, end in lengths]
        for (start, end), height in zip(lengths, heights, strict=True):
            edge = start if start > 0 else end
            tail_of_a_link = any(heights) and (start == 0 or end >= trace.length) and end - start < _LEAST_LOOP
            if height:
                projecting.append(_LooseLength(trace, height, edge))
            elif not tail_of_a_link:
                outside.append(_LooseLength(trace, end - start, edge))

    found = outside or projecting
    if not found:
        return placing.INSIDE.holds(True, OUTSIDE)
    longest = max(found, key=lambda loose: round(loose.length, SIZE_DECIMALS))
    where = bar_at(longest.trace.diameter, longest.trace.at([longest.edge])[0])
    count = len({loose.trace for loose in found})
    if outside:
        total = sum(loose.length for loose in outside)
        return placing.INSIDE.fail(OUTSIDE(count=count, length=m.of(round(total, 3))), where=where)
    if body.settings.starter_bars:
        return replace(placing.INSIDE.holds(True, OUTSIDE), notes=(Note(NoteKind.INFO, MEANT(count=count)),))
    doubt = placing.INSIDE.review(PROJECTING(count=count, length=m.of(round(longest.length, 3))), where=where)
    return replace(doubt, fix="[[member]]\nstarter_bars = true")


def _leaves_this_member(trace: Trace, start: float, end: float) -> bool:
    """Whether a loose length adjoins one in this member, and not only one in a neighbour."""
    return any(abs(first - end) < SAME_BAR_END or abs(last - start) < SAME_BAR_END for first, last in trace.inside)


def _projection(body: Body, trace: Trace, start: float, end: float) -> float | None:
    """How far a loose length stands out as a starter bar, a link or a connector. None if it is none of these."""
    way = _direction(trace, start) if start > 0 else -_direction(trace, end)
    points = trace.at(trace.between(start, end))
    height = float(((points - points[0 if start > 0 else -1]) @ way).max())
    if start == 0 or end >= trace.length:
        return end - start if _is_starter(body, trace, way) or _is_link(body, way, height) else None
    comes_back = _direction(trace, end) @ way < -_ALONG
    out_of_an_end = abs(way[2]) < 1 - _ALONG if body.plate else abs(way[0]) > _ALONG
    return height if comes_back and (_is_link(body, way, height) or (out_of_an_end and height > 0.1)) else None


def _direction(trace: Trace, distance: float) -> Array:
    before, after = trace.at([max(distance - _TANGENT, 0), min(distance + _TANGENT, trace.length)])
    way: Array = (after - before) / np.linalg.norm(after - before)
    return way


def _is_starter(body: Body, trace: Trace, way: Array) -> bool:
    """Whether a bar leaves through an end or an edge, or stands up from a slab or a footing."""
    if body.plate:
        return bool(np.abs(way).max() > _ALONG)
    upright = abs(way @ body.frame.axes[:, 2]) > _ALONG and not trace.is_own
    return bool(abs(way[0]) > _ALONG or upright)


def _is_link(body: Body, way: Array, height: float) -> bool:
    """Whether a bar waits for a later pour: out of any face of a precast member, or up from one cast in place."""
    upwards = way @ body.frame.axes[:, 2] > _ALONG
    return height >= _LEAST_LOOP and bool(body.precast or upwards)
