"""A wall or slab in one direction, as strips 1 m wide."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from calc.core import CannotCheck, Text, reason
from calc.core.units import m
from calc.sp63.design import SectionBar, Station
from geometry import mat
from geometry.boxes import Index
from geometry.cage import Cage, runs_of
from geometry.cuts import STEP, Cuts
from geometry.frame import Array, Frame
from geometry.section_outline import Outline
from geometry.triangles import Region
from mapping.rc.body import Body
from mapping.rc.development import STAND_IN, Development
from mapping.rc.layout import AT_THE_END

MAT_ANGLE = math.radians(10)
_MOST_STRIPS = 24
_TURNS = {"x": np.eye(3), "y": np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])}

STRIP_AT = Text("strip along {axis} at x = {x}, y = {y}", "полоса вдоль {axis} при x = {x}, y = {y}")
OFF_THE_PLATE = reason(
    "rc_point_off_plate",
    "The forces are given at a point where the member has no concrete",
    "Усилия заданы в точке, где у элемента нет бетона",
)
HOLLOW = reason(
    "rc_hollow_plate",
    "The plate has voids, and only solid strips are covered",
    "В плите есть пустоты, а расчёт охватывает только сплошные полосы",
)


class Strips:
    """Works in axes whose x is this direction. `turn` takes the member's axes to those."""

    def __init__(self, body: Body, axis: str, plan: Region) -> None:
        self.body, self.axis = body, axis
        turn = self.turn = _TURNS[axis]
        self.frame = Frame(body.frame.origin, turn @ body.frame.axes)
        self.cuts = Cuts(body.solid, self.frame)
        self._plan = shapely.transform(plan, lambda points: points @ turn[:2, :2].T)
        traces = body.traces if axis == "x" else [replace(trace, points=trace.points @ turn.T) for trace in body.traces]
        cage = self.cage = Cage(traces, runs_of(traces, MAT_ANGLE, 0.5))
        beyond = cage.ends[:, :, :2] + np.array([[-AT_THE_END, 0], [AT_THE_END, 0]])
        at_edge = ~shapely.intersects_xy(self._plan, beyond[..., 0], beyond[..., 1])
        upper = (cage.ends[:, :, 2].mean(axis=1) > 0.001).astype(np.intp)
        self.development = Development(body, cage, upper, at_edge & body.settings.anchored_ends, same_face_laps=True)
        self._zone_length = self._end_zone(at_edge)
        if body.settings.anchored_ends:
            cage.reach_to(at_edge, *beyond[:, :, 0].T)
        self._rebar = min(self.development.rebars, key=lambda each: (each.R_s, each.R_sc), default=STAND_IN)
        self._outlines: dict[float, Outline] = {}
        self._known: dict[tuple[float | None, float | None], tuple[Station, ...]] = {}

    def _end_zone(self, at_edge: Array) -> float:
        """From an edge to where the bars that stop at it are whole."""
        runs, ends = np.nonzero(at_edge)
        gaps = np.zeros(0)
        ways = np.column_stack([2 * ends - 1, np.zeros(len(ends))]) * AT_THE_END
        tips = self.cage.ends[runs, ends, :2]
        if len(runs):
            gaps = shapely.length(
                shapely.intersection(shapely.linestrings(np.stack([tips, tips + ways], 1)), self._plan)
            )
        hooks = np.abs(self.cage.tips - self.cage.span)[runs, ends]
        basic = self.development.basic
        return float(max(basic.max(initial=0.2), (basic[runs] + gaps - hooks).max(initial=0.0))) + 2 * STEP

    @cached_property
    def lines(self) -> list[tuple[float, list[tuple[float, float]]]]:
        """Each x at which something changes, with the stretches across it that lie outside the end zones."""
        zone = mat.away_from_edges(self._plan, self._zone_length)
        corners = shapely.get_coordinates(zone)[:, 0]
        found = [*self.cuts.places(), *self.development.changes(), *(corners - STEP), *(corners + STEP)]
        xs = np.unique(np.round(found, 4)).tolist() if zone.area > 0 else []
        lines = [(x, ranges) for x in xs if (ranges := mat.ranges_at(zone, x))]
        if any(b - a >= 0.3 for _, ranges in lines for a, b in ranges):
            return lines
        middle = (self.cuts.start + self.cuts.end) / 2
        return [(middle, [(-math.inf, math.inf)])]

    def bars_at(self, x: float) -> Iterator[tuple[Outline, Index, Array, Array, Array]]:
        """Each piece of the section, with its runs, their places, their areas along x, and their shares in tension."""
        x = min(max(x, self.cuts.start + STEP), self.cuts.end - STEP)
        outline = self.cuts.at(x)
        present, places, cosines = self.cage.at(x)
        shares = self.development.by_end(np.array([x]))[0, :, :, 0].min(axis=1)
        for piece in outline.pieces if outline else ():
            (y0, z0), (y1, z1) = piece.bounds + np.array([[-0.002], [0.002]])
            y, z = places.T
            runs = np.flatnonzero(present & (y0 <= y) & (y <= y1) & (z0 <= z) & (z <= z1))
            yield piece, runs, places[runs], (self.cage.area * cosines**2)[runs], shares[runs]

    def _windows(self, lines: list[tuple[float, list[tuple[float, float]]]]) -> tuple[Array, Array, Array]:
        """For every window: (x, y); the columns in which less is weaker; the whole steel of each face."""
        where, table, whole, seen = [np.zeros((0, 2))], [np.zeros((0, 7))], [np.zeros((0, 2))], set()
        for x, ranges in lines:
            for piece, runs, places, areas, shares in self.bars_at(x):
                low, high = piece.bounds[:, 0].tolist()
                own = [(max(a, low), min(b, high)) for a, b in ranges if b >= low - 1e-3 and a <= high + 1e-3]
                key = piece, places.tobytes(), shares.round(4).tobytes(), np.round(own, 4).tobytes()
                if not own or key in seen:
                    continue
                seen.add(key)
                found = mat.windows(piece, places, areas, shares, self.cage.diameter[runs], own)
                if found.hollow.any():
                    raise CannotCheck(HOLLOW)
                where.append(np.column_stack([np.full(len(found.y), x), found.y]))
                sizes = [found.thickness.round(5), found.steel.round(8), -found.cover.round(5), -found.diameter]
                table.append(np.column_stack(sizes))
                whole.append(found.whole)
        return np.concatenate(where), np.concatenate(table), np.concatenate(whole)

    @cached_property
    def _inner(self) -> tuple[Array, Array, Array]:
        return self._windows(self.lines)

    @property
    def steel_range(self) -> Array:
        """The least and the greatest steel per metre of each face, outside the end zones."""
        whole = self._inner[2]
        return np.array([whole.min(axis=0), whole.max(axis=0)]).T

    def at(self, x: float | None = None, y: float | None = None) -> tuple[Station, ...]:
        """The strip at a point of the member. Over a coordinate that is not given, every strip that can be weakest."""
        if (x, y) not in self._known:
            along, across = (x, y) if self.axis == "x" else (y, None if x is None else -x)
            if along is None and across is None:
                where, table, _ = self._inner
            else:
                lines = self.lines if along is None else [(along, [(-math.inf, math.inf)])]
                if across is not None:
                    lines = [
                        (at, [(across, across)]) for at, ranges in lines if any(a <= across <= b for a, b in ranges)
                    ]
                where, table, _ = self._windows(lines)
            if not len(table):
                raise CannotCheck(OFF_THE_PLATE)
            rows, values = mat.weakest(table, _MOST_STRIPS)
            self._known[x, y] = tuple(self._station(where[row], value) for row, value in zip(rows, values, strict=True))
        return self._known[x, y]

    def _station(self, where: Array, values: Array) -> Station:
        h = float(values[0])
        if h not in self._outlines:
            self._outlines[h] = Outline(shapely.box(-mat.STRIP / 2, -h / 2, mat.STRIP / 2, h / 2))
        bars = [
            SectionBar(0.0, side * (h / 2 + float(cover)), -float(diameter), float(steel) * mat.STRIP, self._rebar)
            for side, steel, cover, diameter in zip((-1, 1), values[1:3], values[3:5], values[5:7], strict=True)
            if steel > 0 and -cover < h
        ]
        return Station(self.place(*where), self._outlines[h], tuple(bars))

    def place(self, along: float, across: float) -> Text:
        x, y = (np.array([along, across]) @ self.turn[:2, :2]).round(2) + 0.0
        return STRIP_AT(axis=self.axis, x=m.of(x), y=m.of(y))
