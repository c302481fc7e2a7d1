"""The stirrups that resist a torque: closed ones that go round the section, by one outer leg."""

from __future__ import annotations

import math

import numpy as np
import shapely

from geometry.members.core import Box
from geometry.rebar.cage import Trace
from geometry.rebar.ties import Legs, Spacing
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from mapping.concrete.layout import Layout
from mapping.concrete.webs import Webs

_SEAM = 6  # diameters: a stirrup whose ends are nearer is closed
_GIRDS = 0.8  # of the size of all the stirrups together, the least that one round the section has
_FILLS = 0.7  # of its box; a circle fills more, and a diamond less
_OUTER = 0.03  # a leg this near to the outermost is an outer one


class Hoops:
    """With `closed_only` off, any outer leg counts. `box` goes round those that count; it is None without any."""

    def __init__(self, layout: Layout, webs: Webs, closed_only: bool = True) -> None:
        self._R_sw, self.box = webs.R_sw, None
        self._sides: list[Spacing] = []
        body, legs = layout.body, webs.legs
        traces = {index: body.traces[index] for index in set(legs.trace.tolist())}
        if closed_only:
            traces = _round_the_section(traces)
        if not traces:
            return
        points = np.concatenate([trace.points[:, 1:] for trace in traces.values()])
        self.box = Box(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())
        counted = np.isin(legs.trace, list(traces))
        areas = legs.area
        if layout.middle.station.outline.is_round:  # a torque stretches a ring along itself
            areas = np.array([math.pi * body.traces[index].diameter ** 2 / 4 for index in legs.trace])
        for side in (-1, 1):
            outer = counted & _outermost(legs.x, np.where(counted, side * legs.side, -np.inf))
            own = Legs(legs.trace[outer], legs.x[outer], np.zeros(outer.sum()), areas[outer])
            self._sides.append(Spacing(own, own.area, body.length, webs.joints))

    def q_sw(self, stretch: tuple[float, float], depth: float) -> float:
        """The least force per length in one leg, over a crack that starts in this stretch."""
        least = []
        for spacing in self._sides:
            middles = spacing.gaps.mean(axis=1)
            places = np.append(stretch, middles[(stretch[0] < middles) & (middles < stretch[1])])
            least.append(float(spacing.least_per_length(places, (depth, 2 * depth)).min()))
        return self._R_sw * min(least, default=0.0)


def _outermost(x: Array, reach: Array) -> Mask:
    """The legs on the far side of the middle that no leg beside them stands outside of."""
    counted = np.isfinite(reach)
    middle = (reach[counted].min() + reach[counted].max()) / 2
    order = np.argsort(x)
    first, last = (np.searchsorted(x[order], x + way * _OUTER) for way in (-1, 1))
    beside = np.array([reach[order[start:end]].max() for start, end in zip(first, last, strict=True)])
    return np.asarray((reach >= middle) & (reach >= beside - _OUTER))


def _round_the_section(traces: dict[int, Trace]) -> dict[int, Trace]:
    shapes = {trace.shape: trace for trace in traces.values()}
    sizes = {shape: np.ptp(trace.points[:, 1:], axis=0) for shape, trace in shapes.items()}
    if not sizes:
        return {}
    width = np.ptp(np.concatenate([trace.points[:, 1] for trace in shapes.values()]))
    kept = set()
    for shape, trace in shapes.items():
        hull = shapely.multipoints(trace.points[:, 1:]).convex_hull
        if _is_closed(trace) and sizes[shape][0] > _GIRDS * width and hull.area > _FILLS * sizes[shape].prod():
            kept.add(shape)
    return {index: trace for index, trace in traces.items() if trace.shape in kept}


def _is_closed(trace: Trace) -> bool:
    """Seen along the member, it goes all the way round its own middle, or its ends meet."""
    points = trace.points[:, 1:]
    y, z = (points - (points.min(axis=0) + points.max(axis=0)) / 2).T
    angles = np.unwrap(np.arctan2(z, y))
    first, last = points[angles.argmin()], points[angles.argmax()]
    return bool(np.ptp(angles) >= 2 * math.pi or np.linalg.norm(last - first) < _SEAM * trace.diameter)
