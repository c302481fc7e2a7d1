"""Measures a wall or slab for the detailing rules."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.core import Check, Status, worst
from calc.sp63 import detailing
from geometry.solids.frame import Array
from geometry.tolerances import COORDINATE_DECIMALS
from ifc_io.model import Kind
from mapping.concrete.body import Body
from mapping.concrete.linear_detailing import millimetres
from mapping.methods.rc.plate_spacing import Row, clear_gap, rows_of
from mapping.methods.rc.strips import Strips

_BARE = 1.0  # a wider gap is a zone with no steel on that face, which minimum steel and strength judge


def spacing(body: Body, both: Sequence[Strips]) -> list[Check]:
    """The clear gap and the greatest pitch."""
    gaps: list[Check] = []
    pitches: list[Check] = []
    given = millimetres(body.settings.max_bar_pitch_mm)
    for strips in both:
        measured = set()
        for row in rows_of(strips):
            bars = row.runs.tobytes(), row.places.tobytes(), row.faces.tobytes()
            if bars not in measured:  # by a skew edge, every cut has its own outline round the same bars
                measured.add(bars)
                gaps += clear_gap(body, strips, row)
            for face in (0, 1):
                pitches += _pitch(strips, row, face, given)
    return [worst(checks) for checks in (gaps, pitches) if checks]


def _pitch(strips: Strips, row: Row, face: int, given: float | None) -> list[Check]:
    """The widest pitch of one face. Over a beam or a wall, bars may be left out: only what lies beside it counts."""
    y = row.places[row.faces == face, 0]
    pitches = y[1:] - y[:-1]
    pitches[pitches > _BARE] = 0.0
    if not pitches.any():
        return []
    check = _check_widest(strips, row, y, pitches, given)
    if check.status is Status.PASS:
        return [check]
    for start, end in strips.body.surroundings.bearings(row.piece, strips.frame, row.x):
        beside_bearing = np.maximum(start - y[:-1], y[1:] - end)
        pitches = np.minimum(pitches, np.maximum(beside_bearing, 0))
    return [_check_widest(strips, row, y, pitches, given)]


def _check_widest(strips: Strips, row: Row, y: Array, pitches: Array, given: float | None) -> Check:
    index = int(pitches.round(COORDINATE_DECIMALS).argmax())
    middle = float(y[index] + y[index + 1]) / 2
    depth = float(row.piece.widths(0, np.array([middle]))[0])
    pitch, where, body = float(pitches[index]), strips.place(row.x, middle), strips.body
    if body.kind is Kind.WALL and not given:
        return detailing.check_wall_pitch(pitch, depth, strips.axis == "xy"[body.upward], where)
    return detailing.check_pitch(pitch, depth, None, given, where)
