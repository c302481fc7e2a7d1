"""A beam's scheme with its loads, and under it, to the same length, its diagrams of moment and shear."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from calc.core import Text
from calc.core.figure import Arrow, Dimension, Drawing, Label, Line, Pen, Point, Region, Shape
from calc.core.units import Unit, kN, kN_per_m, kNm, m

_MOST_NAMED = 6  # of the loads; the greatest have their values written
_SLIGHT = 0.02  # of the greatest ordinate: a smaller one is not written

# Heights, as shares of the length.
_SUPPORT, _LOAD, _DIMENSION, _ORDINATE, _GAP = 0.022, 0.045, 0.065, 0.12, 0.045

MOMENT, SHEAR = Text("My, kN·m", "My, кН·м"), Text("Qz, kN", "Qz, кН")


class BeamLoad(NamedTuple):
    """Positive downwards. Its `total` is spread from `start` to `end`, which are equal for a point load."""

    start: float
    end: float
    total: float


def beam_scheme(
    title: Text,
    length: float,
    supports: Sequence[float],
    loads: Sequence[BeamLoad],
    moments: Sequence[Sequence[Point]],
    shears: Sequence[Sequence[Point]],
) -> Drawing:
    """`moments` and `shears` are unbroken runs of (x, value). The moment is drawn on the side of the tension."""
    shapes: list[Shape] = [Line([(0.0, 0.0), (length, 0.0)], Pen.STEEL)]
    size = _SUPPORT * length
    for x in supports:
        shapes.append(Region([[(x, 0.0), (x - 0.6 * size, -size), (x + 0.6 * size, -size)]], Pen.CONCRETE))
    shapes += _loads(loads, length)
    if len(moments) == 1:
        shapes += _end_moments(moments[0], length)
    for start, end in pairwise(sorted({0.0, length, *supports})):
        text = m.of(round(end - start, 3)) if end - start > length / 20 else ""
        shapes.append(Dimension((start, 0.0), (end, 0.0), -_DIMENSION * length, text))

    top = -(_DIMENSION + _GAP) * length
    for name, unit, runs, upwards in ((MOMENT, kNm, moments, -1.0), (SHEAR, kN, shears, 1.0)):
        if any(value for run in runs for _, value in run):
            shapes += _diagram(name, unit, runs, upwards, top, length)
            top -= (_ORDINATE + 1.4 * _GAP) * length
    return Drawing(title, shapes)


def _loads(loads: Sequence[BeamLoad], length: float) -> Iterator[Shape]:
    named = sorted(loads, key=lambda load: -abs(load.total))[:_MOST_NAMED]
    steepest = max((abs(load.total) / (load.end - load.start) for load in loads if load.end > load.start), default=0.0)
    for load in loads:
        if load.start == load.end:
            above, on_the_beam = (load.start, 1.8 * _LOAD * length), (load.start, 0.0)
            yield Arrow(above, on_the_beam) if load.total > 0 else Arrow(on_the_beam, above)
            if load in named:
                yield Label((load.start, 2.1 * _LOAD * length), kN.of(_rounded(abs(load.total))), pen=Pen.LOAD)
            continue
        intensity = load.total / (load.end - load.start)
        height = _LOAD * length * max(abs(intensity) / steepest, 0.3)
        yield Line([(load.start, height), (load.end, height)], Pen.LOAD)
        for x in np.linspace(load.start, load.end, 2 + int(20 * (load.end - load.start) / length)).tolist():
            yield Arrow((x, height), (x, 0.0)) if intensity > 0 else Arrow((x, 0.0), (x, height))
        if load in named:
            at = ((load.start + load.end) / 2, height + 0.35 * _LOAD * length)
            yield Label(at, kN_per_m.of(_rounded(abs(intensity))), pen=Pen.LOAD)


def _end_moments(moments: Sequence[Point], length: float) -> Iterator[Shape]:
    """An arc beyond each end at which the beam is held against turning."""
    greatest, radius = max(abs(M) for _, M in moments), _LOAD * length / 1.5
    for (x, M), outwards in ((moments[0], -1.0), (moments[-1], 1.0)):
        if abs(M) > _SLIGHT * greatest and min(x, length - x) < _SLIGHT * length:
            turn = np.linspace(-1.2, 1.2, 9) * np.sign(M)
            arc = [(x + outwards * radius * math.cos(angle), radius * math.sin(angle)) for angle in turn.tolist()]
            yield Line(arc[:-1], Pen.LOAD)
            yield Arrow(arc[-3], arc[-1])
            at = (x + 1.2 * outwards * radius, 0.0)
            yield Label(at, kNm.of(_rounded(abs(M))), "start" if outwards > 0 else "end", Pen.LOAD)


def _diagram(
    name: Text, unit: Unit, runs: Sequence[Sequence[Point]], upwards: float, top: float, length: float
) -> Iterator[Shape]:
    """It hangs from the level `top`. A positive value is drawn `upwards` (1) or downwards (-1)."""
    points = [point for run in runs for point in run]
    rises = [upwards * value for _, value in points]
    highest, lowest = max(0.0, *rises), min(0.0, *rises)
    scale = _ORDINATE * length / (highest - lowest)
    base = top - highest * scale
    for run in runs:
        curve = [(x, base + upwards * value * scale) for x, value in run]
        yield Region([[(run[0][0], base), *curve, (run[-1][0], base)]], Pen.TENSION if upwards < 0 else Pen.COMPRESSION)
    yield Line([(0.0, base), (length, base)])
    yield Label((-0.05 * length, base), name, "end")

    along = sorted(points, key=lambda point: point[0])
    peaks = [max(points, key=lambda point: point[1]), min(points, key=lambda point: point[1])]
    written: list[Point] = []
    for x, value in (*peaks, along[0], along[-1]):
        is_new = all(abs(x - other) > length / 10 or value * size < 0 for other, size in written)
        if is_new and abs(value) > _SLIGHT * max(highest, -lowest):
            written.append((x, value))
            rise = upwards * value * scale
            at = (x, base + rise + float(np.copysign(0.018 * length, rise)))
            yield Label(at, Text("{value}", "{value}")(value=_rounded(value / unit.scale)))


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
