"""A beam or a column seen from the side, with its main bars drawn out beside it, as on a reinforcement drawing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from calc.core.figure import Label, Line, Pen, Point, Region, Shape
from calc.sp63.design import describe
from geometry.rebar.cage import END, START
from geometry.solids.frame import Array
from mapping.concrete.layout import Layout

_MOST_GROUPS = 4  # of the bars of one face that are drawn out; the heaviest are kept
_MOST_TIES = 150

# Heights, as shares of the length.
_LEAST_DEPTH, _GREATEST_DEPTH, _ROW, _BEYOND = 0.05, 0.09, 0.036, 0.04

Height = tuple[float, float, float]
"""An x, with the z of the underside and of the top there."""


class _Group(NamedTuple):
    """Bars of one size that start and end together."""

    start: float
    end: float
    diameter: float


def elevation(layout: Layout, steel: Sequence[Height] = ()) -> tuple[list[Shape], float]:
    """The shapes, at the member's own x, and the level at which they end below. The depth is not to scale."""
    length = layout.body.length
    concrete = [(place.x, *place.station.outline.bounds[:, 1].tolist()) for place in layout.places]
    bottom = min(low for _, low, _ in (*concrete, *steel))
    top = max(high for _, _, high in (*concrete, *steel))
    depth = min(max(top - bottom, _LEAST_DEPTH * length), _GREATEST_DEPTH * length)
    scale = depth / (top - bottom)

    shapes: list[Shape] = []
    for pen, heights in ((Pen.CONCRETE, concrete), (Pen.STEEL, steel)):
        if heights:
            whole = [(0.0, *heights[0][1:]), *heights, (length, *heights[-1][1:])]
            ring = [(x, (low - bottom) * scale) for x, low, _ in whole]
            ring += [(x, (high - bottom) * scale) for x, _, high in reversed(whole)]
            shapes.append(Region([list(shapely.Polygon(ring).simplify(length / 2000).exterior.coords)], pen))
    shapes += _bars(layout, bottom, scale, depth)

    below, above = _groups(layout, (bottom + top) / 2)
    shapes += _drawn_out(layout, above, depth, 1.0)
    shapes += _drawn_out(layout, below, 0.0, -1.0)
    return shapes, -(min(len(below), _MOST_GROUPS) + 0.5) * _ROW * length


def _bars(layout: Layout, bottom: float, scale: float, depth: float) -> Iterator[Shape]:
    """Bars that hide one another are drawn once."""
    length, traces = layout.body.length, layout.body.traces
    beyond = _BEYOND * length
    seen: set[bytes] = set()
    ties = list(layout.ties)
    ties = ties[:: len(ties) // _MOST_TIES + 1]
    for pen, chosen in ((Pen.GHOST, ties), (Pen.BAR, dict.fromkeys(layout.cage.trace.tolist()))):
        lines = []
        for index in chosen:
            x, _, z = traces[index].points.T
            points = np.column_stack([x, (z - bottom) * scale])
            if pen is Pen.GHOST and x.max() - x.min() < depth / 4:  # a stirrup seen edge on
                points = points[[z.argmin(), z.argmax()]]
            if (key := points.round(2).tobytes()) not in seen:
                seen.add(key)
                lines.append(points)
        if lines:
            for corners in _clipped(lines, (-beyond, 0.0, length + beyond, depth), length / 2000):
                yield Line(corners, pen)


def _clipped(lines: list[Array], window: tuple[float, float, float, float], fineness: float) -> list[list[Point]]:
    """The corners of each piece of the lines that lies in the window."""
    line_of_point = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    whole = shapely.linestrings(np.concatenate(lines), indices=line_of_point)
    parts = shapely.get_parts(shapely.simplify(shapely.clip_by_rect(whole, *window), fineness))
    points, part_of_point = shapely.get_coordinates(parts, return_index=True)
    pieces: list[list[Point]] = [[] for _ in parts]
    for part, (x, z) in zip(part_of_point.tolist(), points.tolist(), strict=True):
        pieces[part].append((x, z))
    return pieces


def _groups(layout: Layout, middle: float) -> tuple[dict[_Group, list[int]], dict[_Group, list[int]]]:
    """The member's own runs below and above mid-depth. All those of a column go below."""
    cage, length = layout.cage, layout.body.length
    below: dict[_Group, list[int]] = {}
    above: dict[_Group, list[int]] = {}
    own = [run for run, index in enumerate(cage.trace.tolist()) if cage.traces[index].is_own]
    for run in own or range(len(cage)):
        start, end = np.clip(cage.span[run], 0.0, length).round(2).tolist()
        is_above = not layout.body.is_strut and cage.ends[run, :, 2].mean() > middle
        (above if is_above else below).setdefault(_Group(start, end, float(cage.diameter[run])), []).append(run)
    return below, above


def _drawn_out(layout: Layout, groups: dict[_Group, list[int]], face: float, away: float) -> Iterator[Shape]:
    """A line and a mark for each group. A lap that is too short to count is red."""
    cage, row = layout.cage, _ROW * layout.body.length
    heaviest = sorted(groups, key=lambda group: -len(groups[group]) * group.diameter**2 * (group.end - group.start))
    for number, group in enumerate(sorted(heaviest[:_MOST_GROUPS]), 1):
        runs, level = groups[group], face + away * number * row - (0.4 * row if away > 0 else 0.0)
        yield Line([(group.start, level), (group.end, level)], Pen.BAR)
        yield Label(((group.start + group.end) / 2, level + 0.42 * row), describe([group.diameter] * len(runs)))
        short = [lap for lap in layout.development.short_laps if lap.ends in runs or lap.begins in runs]
        for start, end in {(cage.span[lap.begins, START], cage.span[lap.ends, END]) for lap in short}:
            band = [(start, level - row / 8), (end, level - row / 8), (end, level + row / 8), (start, level + row / 8)]
            yield Region([band], Pen.ALERT)
