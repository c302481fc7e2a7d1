"""Measures the cover and clear gaps of a wall or slab."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.core import Check
from calc.sp63 import placing
from geometry.members.section_outline import Outline
from geometry.rebar import mat
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from mapping.concrete.bar_points import BarPoints, bar_at
from mapping.concrete.body import Body
from mapping.concrete.cover import CoverPoints, check_cover, covers, points_on_bends, points_on_runs
from mapping.concrete.spacing import tightest_gap
from mapping.methods.rc.strips import Strips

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
class Row:
    """The working bars in one piece of the cut at `x`, in order of y. `faces` is 0 for -z and 1 for +z."""

    x: float
    piece: Outline
    runs: Index
    places: Array
    faces: Index


def rows_of(strips: Strips) -> Iterator[Row]:
    """Each distinct row of bars across the plate, those at laps too."""
    seen = set()
    at_lines = [line.x for line in strips.lines]
    at_laps = sorted({round(lap.x, 2) for lap in strips.development.laps})
    for x, row in strips.bars_along(at_lines + at_laps, keep=True):
        working = np.flatnonzero(row.shares)
        in_order = working[np.argsort(row.places[working, 0], kind="stable")]
        places = row.places[in_order]
        key = row.piece, places.tobytes()
        if len(places) > 1 and key not in seen:
            seen.add(key)
            faces, _ = mat.faces(row.piece, places)
            yield Row(x, row.piece, row.runs[in_order], places, faces)


def clear_gap(body: Body, strips: Strips, row: Row) -> list[Check]:
    count = len(row.runs)
    if body.is_strut:
        upright = body.cast_upright and strips.axis == "xy"[body.upward]
        least = np.full(count, placing.GAP_VERTICAL if upright else placing.GAP_TOP)
    else:
        least = np.where(row.faces, placing.GAP_TOP, placing.GAP_BOTTOM)
    steps = range(1, _NEIGHBOURS + 1)
    first = np.concatenate([np.arange(count - step) for step in steps])
    second = np.concatenate([np.arange(step, count) for step in steps])
    gap = tightest_gap(body, strips.development, row.runs, row.places, least, (first, second))
    if gap is None:
        return []
    y, z = row.places[gap.bar]
    return [gap.check(body, bar_at(gap.diameter, np.array([row.x, y, z]) @ strips.turn))]
