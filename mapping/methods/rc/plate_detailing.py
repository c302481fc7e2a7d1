"""Measures a wall or slab for the detailing rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from calc.core import Check, Status, worst
from calc.sp63 import detailing
from geometry.members.section_outline import Outline
from geometry.rebar import mat
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from mapping.concrete.body import Body
from mapping.concrete.cover import Probes, bar_at, bend_rows, check_cover, covers, run_rows
from mapping.concrete.linear_detailing import millimetres, tightest_gap
from mapping.methods.rc.strips import Strips

_BARE = 1.0  # a wider gap is a zone with no steel on that face, which minimum steel and strength judge
_NEIGHBOURS = 6


def cover(body: Body, both: Sequence[Strips]) -> list[Check]:
    """A bend lies square to one direction and along the other, so the section that gives it more cover counts."""
    bends = bend_rows(body.traces, (), convex=False)
    turned = [np.column_stack([bends[:, :3] @ each.turn.T, bends[:, 3:]]) for each in both]
    better = np.argmax([covers(each.cuts, rows) for each, rows in zip(both, turned, strict=True)], axis=0)
    rows = [np.concatenate([run_rows(each.cage, each.cuts), turned[i][better == i]]) for i, each in enumerate(both)]
    return check_cover(
        body, [Probes(each.cuts, each.frame, each.turn, own) for each, own in zip(both, rows, strict=True)]
    )


def _rows(strips: Strips) -> Iterator[tuple[float, Outline, Index, Array, Index]]:
    """Each distinct row of bars across the plate, in order of y: x, the piece, runs, places and faces."""
    seen = set()
    laps = sorted({round(lap.x, 2) for lap in strips.development.laps})
    for x in [*(x for x, _ in strips.lines), *laps]:
        for piece, runs, places, _, shares in strips.bars_at(x):
            order = np.flatnonzero(shares)[np.argsort(places[shares > 0, 0], kind="stable")]
            key = piece, places[order].tobytes()
            if len(order) > 1 and key not in seen:
                seen.add(key)
                yield x, piece, runs[order], places[order], mat.faces(piece, places[order])[0]


def spacing(body: Body, both: Sequence[Strips]) -> list[Check]:
    """The clear gap and the greatest pitch."""
    gaps, pitches = [], []
    given = millimetres(body.settings.max_bar_pitch_mm)
    for strips in both:
        for x, piece, runs, places, face in _rows(strips):
            least = np.where(face, detailing.GAP_TOP, detailing.GAP_BOTTOM)
            if body.is_strut:
                upright = body.cast_upright and strips.axis == "xy"[body.upward]
                least = np.full(len(runs), detailing.GAP_VERTICAL if upright else detailing.GAP_TOP)
            first = np.concatenate([np.arange(len(runs) - k) for k in range(1, _NEIGHBOURS + 1)])
            second = np.concatenate([np.arange(k, len(runs)) for k in range(1, _NEIGHBOURS + 1)])
            if found := tightest_gap(strips.development, runs, places, least, (first, second)):
                where = bar_at(found[1], np.array([x, *places[found[3]]]) @ strips.turn)
                gaps.append(detailing.check_gap(*found[:3], where))
            for side in (0, 1):
                pitches += _pitch(strips, x, piece, places[face == side, 0], given)
    return [worst(checks) for checks in (gaps, pitches) if checks]


def _pitch(strips: Strips, x: float, piece: Outline, y: Array, given: float | None) -> list[Check]:
    """The widest gap of one face. Over a beam or a wall, bars may be left out: only what lies beside it counts."""
    steps = np.where(np.diff(y) <= _BARE, np.diff(y), 0.0)

    def widest() -> Check:
        k = int(steps.round(5).argmax())
        middle = float(y[k] + y[k + 1]) / 2
        depth = float(piece.widths(0, np.array([middle]))[0])
        return detailing.check_pitch(float(steps[k]), depth, None, given, strips.place(x, middle))

    if not steps.any():
        return []
    if (check := widest()).status is Status.PASS:
        return [check]
    for a, b in strips.body.surroundings.bearings(piece, strips.frame, x):
        steps = np.minimum(steps, np.maximum(np.maximum(a - y[:-1], y[1:] - b), 0))
    return [widest()]
