"""Measures a wall or slab for the detailing rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.core import Check, Status, worst
from calc.sp63 import detailing
from geometry.members.section_outline import Outline
from geometry.rebar import mat
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import COORDINATE_DECIMALS
from mapping.concrete.body import Body
from mapping.concrete.cover import BarPoints, CoverPoints, bar_at, check_cover, covers, points_on_bends, points_on_runs
from mapping.concrete.linear_detailing import millimetres, tightest_gap
from mapping.methods.rc.strips import Strips

_BARE = 1.0  # a wider gap is a zone with no steel on that face, which minimum steel and strength judge
_NEIGHBOURS = 6  # each bar is measured against this many that follow it in its row


def cover(body: Body, both: Sequence[Strips]) -> list[Check]:
    """A bend lies square to one direction and along the other, so the section that gives it more cover counts."""
    bends = points_on_bends(body.traces, (), convex=False)
    turned = [replace(bends, places=bends.places @ strips.turn.T) for strips in both]
    better = np.argmax([covers(strips.cuts, points) for strips, points in zip(both, turned, strict=True)], axis=0)
    groups = []
    for index, strips in enumerate(both):
        points = BarPoints.joined([points_on_runs(strips.cage, strips.cuts), turned[index][better == index]])
        groups.append(CoverPoints(strips.cuts, strips.frame, strips.turn, points))
    return check_cover(body, groups)


@dataclass(frozen=True, slots=True)
class _Row:
    """The working bars in one piece of the cut at `x`, in order of y. `faces` is 0 for -z and 1 for +z."""

    x: float
    piece: Outline
    runs: Index
    places: Array
    faces: Index


def _rows(strips: Strips) -> Iterator[_Row]:
    """Each distinct row of bars across the plate, those at laps too."""
    seen = set()
    at_lines = [line.x for line in strips.lines]
    at_laps = sorted({round(lap.x, 2) for lap in strips.development.laps})
    for x in at_lines + at_laps:
        for row in strips.bars_at(x):
            working = np.flatnonzero(row.shares)
            in_order = working[np.argsort(row.places[working, 0], kind="stable")]
            places = row.places[in_order]
            key = row.piece, places.tobytes()
            if len(places) > 1 and key not in seen:
                seen.add(key)
                faces, _ = mat.faces(row.piece, places)
                yield _Row(x, row.piece, row.runs[in_order], places, faces)


def spacing(body: Body, both: Sequence[Strips]) -> list[Check]:
    """The clear gap and the greatest pitch."""
    gaps: list[Check] = []
    pitches: list[Check] = []
    given = millimetres(body.settings.max_bar_pitch_mm)
    for strips in both:
        for row in _rows(strips):
            gaps += _gap(body, strips, row)
            for face in (0, 1):
                pitches += _pitch(strips, row, face, given)
    return [worst(checks) for checks in (gaps, pitches) if checks]


def _gap(body: Body, strips: Strips, row: _Row) -> list[Check]:
    count = len(row.runs)
    if body.is_strut:
        upright = body.cast_upright and strips.axis == "xy"[body.upward]
        least = np.full(count, detailing.GAP_VERTICAL if upright else detailing.GAP_TOP)
    else:
        least = np.where(row.faces, detailing.GAP_TOP, detailing.GAP_BOTTOM)
    steps = range(1, _NEIGHBOURS + 1)
    first = np.concatenate([np.arange(count - step) for step in steps])
    second = np.concatenate([np.arange(step, count) for step in steps])
    gap = tightest_gap(strips.development, row.runs, row.places, least, (first, second))
    if gap is None:
        return []
    y, z = row.places[gap.bar]
    return [gap.check(bar_at(gap.diameter, np.array([row.x, y, z]) @ strips.turn))]


def _pitch(strips: Strips, row: _Row, face: int, given: float | None) -> list[Check]:
    """The widest pitch of one face. Over a beam or a wall, bars may be left out: only what lies beside it counts."""
    y = row.places[row.faces == face, 0]
    pitches = np.where(np.diff(y) <= _BARE, np.diff(y), 0.0)
    if not pitches.any():
        return []
    check = _check_widest(strips, row, y, pitches, given)
    if check.status is Status.PASS:
        return [check]
    for start, end in strips.body.surroundings.bearings(row.piece, strips.frame, row.x):
        beside_bearing = np.maximum(start - y[:-1], y[1:] - end)
        pitches = np.minimum(pitches, np.maximum(beside_bearing, 0))
    return [_check_widest(strips, row, y, pitches, given)]


def _check_widest(strips: Strips, row: _Row, y: Array, pitches: Array, given: float | None) -> Check:
    index = int(pitches.round(COORDINATE_DECIMALS).argmax())
    middle = float(y[index] + y[index + 1]) / 2
    depth = float(row.piece.widths(0, np.array([middle]))[0])
    return detailing.check_pitch(float(pitches[index]), depth, None, given, strips.place(row.x, middle))
