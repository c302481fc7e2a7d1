"""A wall or slab in one direction, as strips 1 m wide.

The plate is cut square to the direction, on a line wherever the concrete or the bars change. Each piece of a cut holds
a row of bars. A window one strip wide slides along that row and measures the thickness and the steel of each face.
The windows that could govern become the sections that are checked. A force with a position meets the window there;
one without meets all those outside the end zones, in which the bars are still being anchored.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from calc.core import CannotCheck, Text, reason
from calc.core.units import m
from calc.sp63.design import SectionBar, Station
from calc.sp63.materials import Rebar
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar import mat
from geometry.rebar.cage import Cage, Trace, runs_of
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region
from geometry.tolerances import (
    BAR_AREA_DECIMALS,
    BESIDE_CHANGE,
    CONTACT_GAP,
    COORDINATE_DECIMALS,
    LENGTH_DECIMALS,
    ROUNDED_GRID,
    SAME_PLACE,
    SIZE_DECIMALS,
    SKEW_ANGLE,
    STATION_ROUNDING,
    STEEL_DECIMALS,
)
from mapping.concrete.body import Body
from mapping.concrete.development import STAND_IN, Bond, Development
from mapping.concrete.layout import AT_THE_END
from mapping.forces import ForceRow
from mapping.methods.rc.windows import StripWindows

_SHORTEST_RUN = 0.5
_LEAST_END_ZONE = 0.2
_NARROWEST_ZONE = 0.3  # with no more width than this between its end zones, a plate is cut at its middle
_MOST_STRIPS = 24
_CUTS_AT_ONCE = 16
_LARGEST_HOOP = 2.0
_MOST_BARS = 0.9  # the end zone suits this share of the bars, so that a few thick ones do not widen it for all
_MAIN_CLASS = 0.25  # the least share of the steel that gives a direction its class
_PRESENT = 1e-3  # the share that marks a bar at a short lap as there, for minimum steel, though it carries nothing
_TURNS = {"x": np.eye(3), "y": np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])}

STRIP_AT = Text("strip along {axis} at x = {x}, y = {y}", "полоса вдоль {axis} при x = {x}, y = {y}")
OFF_THE_PLATE = reason(
    "rc_point_off_plate",
    "Forces are given at x = {x}, y = {y}, where the member has no concrete",
    "Усилия заданы в точке x = {x}, y = {y}, где у элемента нет бетона",
)
NO_STRIP = reason(
    "rc_no_strip",
    "The plate is too narrow or too broken up to hold a strip",
    "Плита слишком узкая или изрезанная, чтобы выделить в ней расчётную полосу",
)
HOLLOW = reason(
    "rc_hollow_plate",
    "The plate has voids, and only solid strips are covered",
    "В плите есть пустоты, а расчёт охватывает только сплошные полосы",
)

Point = tuple[float | None, float | None]
_WHOLE_WIDTH = (-math.inf, math.inf)


class Line(NamedTuple):
    """A cut across the plate, and the ranges of y that are wanted on it."""

    x: float
    ranges: list[tuple[float, float]]


class _Range(NamedTuple):
    """A range of y on the line with this number. One with no width asks for the window at that y."""

    line: int
    x: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class BarRow:
    """One piece of a cut. By bar: its run of the cage, (y, z), area along x, and the share developed in tension."""

    piece: Outline
    runs: Index
    places: Array
    areas: Array
    shares: Array


class Strips:
    """Works in axes whose x is this direction. `turn` takes the member's axes to those."""

    def __init__(self, body: Body, axis: str, plan: Region) -> None:
        self.body, self.axis = body, axis
        turn = self.turn = _TURNS[axis]
        self.frame = Frame(body.frame.origin, turn @ body.frame.axes)
        self.cuts = Cuts(body.solid, self.frame)
        self._plan = shapely.transform(plan, lambda points: points @ turn[:2, :2].T)
        traces = body.traces if axis == "x" else [replace(trace, points=trace.points @ turn.T) for trace in body.traces]
        hoops = {index for index, trace in enumerate(traces) if _is_hoop(trace)}
        cage = self.cage = Cage(traces, runs_of(traces, SKEW_ANGLE, _SHORTEST_RUN, hoops))
        # A bar's end is at an edge if a point a little further on is off the plate.
        beyond = cage.ends[:, :, :2] + np.array([[-AT_THE_END, 0], [AT_THE_END, 0]])
        at_edge = ~shapely.intersects_xy(self._plan, beyond[..., 0], beyond[..., 1])
        upper = (cage.ends[:, :, 2].mean(axis=1) > SAME_PLACE).astype(np.intp)
        self.development = Development(
            Bond.of(body), cage, upper, at_edge & body.settings.anchored_ends, same_face_laps=True
        )
        self._zone_length = self._end_zone(at_edge)
        if body.settings.anchored_ends:
            cage.reach_to(at_edge, *beyond[:, :, 0].T)
        volumes = cage.area * np.ptp(cage.ends[:, :, 0], axis=1)
        self._rebar, self._worth = _as_one_class(self.development.rebars, volumes)
        self._outlines: dict[float, Outline] = {}
        self._bar_rows: dict[float, list[BarRow]] = {}
        self._windows: dict[Point, StripWindows] = {}
        self._stations: dict[Point, tuple[Station, ...]] = {}
        self.centres: dict[Station, Array] = {}  # of the stations given out, in the strips' axes
        self._within: dict[object, tuple[Station, ...]] = {}

    def _end_zone(self, at_edge: Mask) -> float:
        """From an edge to where the bars that stop at it are whole."""
        lengths = self.development.basic
        runs, ends = np.nonzero(at_edge)
        if len(runs):
            tips = self.cage.ends[runs, ends, :2]
            outwards = np.column_stack([2 * ends - 1, np.zeros(len(ends))])
            onward = shapely.linestrings(np.stack([tips, tips + AT_THE_END * outwards], axis=1))
            to_edge = shapely.length(shapely.intersection(onward, self._plan))
            hooks = np.abs(self.cage.tips - self.cage.span)[runs, ends]
            lengths = lengths[runs] + np.maximum(to_edge - hooks, 0)
        usual = float(np.quantile([*lengths, 0.0], _MOST_BARS, method="higher"))
        return max(usual, _LEAST_END_ZONE) + 2 * BESIDE_CHANGE

    def near_an_edge(self, x: float | None, y: float | None) -> bool:
        """Whether a point is so near to an edge, along the strip, that bars may lack their least anchorage there."""
        if x is None or y is None:
            return False
        return bool(self.near_edges(np.array([(x, y)]))[0])

    def near_edges(self, points: Array) -> Mask:
        """The same for rows of (x, y)."""
        turned = shapely.points(points @ self.turn[:2, :2].T)
        return np.asarray(shapely.dwithin(self._by_the_edges, turned, STATION_ROUNDING))

    @cached_property
    def _by_the_edges(self) -> Region:
        reach = float(self.development.least.max(initial=0.0)) + AT_THE_END
        return self._plan.difference(mat.away_from_edges(self._plan, reach), grid_size=ROUNDED_GRID)

    @cached_property
    def lines(self) -> list[Line]:
        """Each x at which something changes, with the stretches across it that lie outside the end zones."""
        middle = Line((self.cuts.start + self.cuts.end) / 2, [_WHOLE_WIDTH])
        return self._lines_in(mat.away_from_edges(self._plan, self._zone_length)) or [middle]

    def _lines_in(self, zone: Region) -> list[Line]:
        """None in a zone that is too narrow."""
        lines, widest = [], 0.0
        if zone.area > 0:
            corners = shapely.get_coordinates(zone)[:, 0]
            changes = [*self.cuts.places(), *self.development.changes()]
            changes += [*(corners - BESIDE_CHANGE), *(corners + BESIDE_CHANGE)]
            for x in np.unique(np.round(changes, SIZE_DECIMALS)).tolist():
                if ranges := mat.ranges_at(zone, x):
                    lines.append(Line(x, ranges))
                    widest = max(widest, *(high - low for low, high in ranges))
        return lines if widest >= _NARROWEST_ZONE else []

    def bars_along(self, xs: Sequence[float], keep: bool = False) -> Iterator[tuple[float, BarRow]]:
        """The bars in each piece of the cut at each x, with that x. With `keep`, the next call need not cut again."""
        for first in range(0, len(xs), _CUTS_AT_ONCE):
            some = xs[first : first + _CUTS_AT_ONCE]
            found = {x: self._bar_rows.pop(x) for x in dict.fromkeys(some) if x in self._bar_rows}
            if new := [x for x in some if x not in found]:
                inside = np.clip(new, self.cuts.start + BESIDE_CHANGE, self.cuts.end - BESIDE_CHANGE)
                outlines, shares = self.cuts.at_each(inside.tolist()), self.development.in_tension(inside)
                for x, cut_at, outline, own in zip(new, inside.tolist(), outlines, shares, strict=True):
                    found[x] = list(self._bars_in(outline, cut_at, own)) if outline else []
            if keep:
                self._bar_rows |= found
            for x in some:
                yield from ((x, row) for row in found[x])

    def _bars_in(self, outline: Outline, x: float, shares: Array) -> Iterator[BarRow]:
        present, places, cosines = self.cage.at(x)
        crossing = np.flatnonzero(present)
        shares = np.maximum(shares, _PRESENT * self.development.at_short_laps(x))
        for piece in outline.pieces:
            (low, high), own = piece.bounds, places[crossing]
            runs = crossing[((own >= low - CONTACT_GAP) & (own <= high + CONTACT_GAP)).all(axis=1)]
            areas = self.cage.area[runs] * cosines[runs] ** 2
            yield BarRow(piece, runs, places=places[runs], areas=areas, shares=shares[runs])

    def _distinct_rows(self, lines: Sequence[Line]) -> Iterable[tuple[BarRow, list[_Range]]]:
        """Each row of bars once, however many lines cut it, with the ranges that are wanted in it."""
        numbers_at: dict[float, list[int]] = {}
        for number, line in enumerate(lines):
            numbers_at.setdefault(line.x, []).append(number)
        rows: dict[tuple[object, ...], tuple[BarRow, list[_Range]]] = {}
        for x, row in self.bars_along(list(numbers_at)):
            wanted = _ranges_in(row.piece, lines, numbers_at[x])
            if not wanted:
                continue
            row = replace(row, shares=row.shares * self._worth[row.runs])
            key = (
                row.piece,
                row.places.round(LENGTH_DECIMALS).tobytes(),
                row.areas.round(BAR_AREA_DECIMALS).tobytes(),
                row.shares.round(LENGTH_DECIMALS).tobytes(),
            )
            _, ranges = rows.setdefault(key, (row, []))
            ranges += wanted
        return rows.values()

    def _measure_lines(self, lines: Sequence[Line]) -> Iterator[tuple[StripWindows, list[int]]]:
        """Windows on these lines, each with the number of its line."""
        for row, ranges in self._distinct_rows(lines):
            if all(each.low == each.high for each in ranges):
                yield self._measure(row, ranges), [each.line for each in ranges]
                continue
            distinct = {}
            for each in reversed(ranges):  # of equal ranges, the first stands for all
                distinct[round(each.low, SIZE_DECIMALS), round(each.high, SIZE_DECIMALS)] = each
            for each in distinct.values():
                windows = self._measure(row, [each])
                yield windows, [each.line] * len(windows)

    def _measure(self, row: BarRow, ranges: Sequence[_Range]) -> StripWindows:
        """Either one range, or many with no width."""
        diameters = self.cage.diameter[row.runs]
        limits = [(each.low, each.high) for each in ranges]
        found = mat.windows(row.piece, row.places, row.areas, row.shares, diameters, limits)
        if found.hollow.any():
            raise CannotCheck(HOLLOW)
        x = np.broadcast_to([each.x for each in ranges], len(found.y))
        return StripWindows(
            where=np.column_stack([x, found.y]),
            thickness=found.thickness.round(COORDINATE_DECIMALS),
            developed=found.steel.round(STEEL_DECIMALS),
            cover=found.cover.round(COORDINATE_DECIMALS),
            diameter=found.diameter,
            whole=found.whole,
        )

    def prepare(self, points: Iterable[Point]) -> list[Point]:
        """Measures many points at once, which is far quicker than one by one. Gives those that are on the plate."""
        located = [(x, y) for x, y in dict.fromkeys(points) if x is not None and y is not None]
        new = [point for point in located if point not in self._windows]
        places = (np.array(new).reshape(-1, 2) @ self.turn[:2, :2].T).tolist()
        lines = [Line(along, [(across, across)]) for along, across in places]
        for windows, numbers in self._measure_lines(lines):
            for row, number in enumerate(numbers):
                self._windows[new[number]] = windows[row : row + 1]
        return [point for point in located if point in self._windows]

    def windows(self, x: float | None = None, y: float | None = None) -> StripWindows:
        """The window at a point of the member. Over a coordinate that is not given, every one that can be weakest."""
        if (x, y) not in self._windows:
            found = [windows for windows, _ in self._measure_lines(self._lines_through(x, y)) if len(windows)]
            if not found and x is None and y is None:
                raise CannotCheck(NO_STRIP)
            if not found:
                raise CannotCheck(OFF_THE_PLATE(x="—" if x is None else m.of(x), y="—" if y is None else m.of(y)))
            self._windows[x, y] = StripWindows.joined(found)
        return self._windows[x, y]

    def _lines_through(self, x: float | None, y: float | None) -> list[Line]:
        along, across = x, y
        if self.axis == "y":
            along, across = y, None if x is None else -x
        lines = self.lines if along is None else [Line(along, [_WHOLE_WIDTH])]
        if across is None:
            return lines
        crossed = []
        for line in lines:
            if any(low - STATION_ROUNDING <= across <= high + STATION_ROUNDING for low, high in line.ranges):
                crossed.append(Line(line.x, [(across, across)]))
        return crossed

    @cached_property
    def mean_thickness(self) -> float:
        return self.body.solid.volume / self._plan.area

    @property
    def steel_range(self) -> Array:
        """The least and the greatest steel per metre of each face, outside the end zones."""
        whole = self.windows().whole
        return np.array([whole.min(axis=0), whole.max(axis=0)]).T

    def at(self, x: float | None = None, y: float | None = None) -> tuple[Station, ...]:
        """The sections to check for a force at this point: the weakest of its `windows`."""
        if (x, y) not in self._stations:
            weakest = self.windows(x, y).weakest(_MOST_STRIPS)
            self._stations[x, y] = tuple(self._station(weakest, row) for row in range(len(weakest)))
        return self._stations[x, y]

    def under(self, row: ForceRow) -> tuple[Station, ...]:
        """The sections that a row of forces meets. One with no place may be for one element of a joined member."""
        if row.within is None or row.x is not None or row.y is not None:
            return self.at(row.x, row.y)
        if row.within not in self._within:
            (start, end), (left, right) = row.within
            part = shapely.transform(shapely.box(start, left, end, right), lambda points: points @ self.turn[:2, :2].T)
            lines = self._lines_in(mat.away_from_edges(self._plan, self._zone_length).intersection(part))
            found = [windows for windows, _ in self._measure_lines(lines) if len(windows)]
            weakest = (StripWindows.joined(found) if found else self.windows()).weakest(_MOST_STRIPS)
            self._within[row.within] = tuple(self._station(weakest, index) for index in range(len(weakest)))
        return self._within[row.within]

    def _station(self, windows: StripWindows, row: int) -> Station:
        """A rectangle one strip wide, with the steel of each face as one bar."""
        h = float(windows.thickness[row])
        if h not in self._outlines:
            self._outlines[h] = Outline(shapely.box(-mat.STRIP / 2, -h / 2, mat.STRIP / 2, h / 2))
        bars = []
        for face, side in enumerate((-1, 1)):
            area = float(windows.developed[row, face]) * mat.STRIP
            cover, diameter = float(windows.cover[row, face]), float(windows.diameter[row, face])
            if area > 0 and cover < h:
                bars.append(
                    SectionBar(y=0.0, z=side * (h / 2 - cover), diameter=diameter, area=area, rebar=self._rebar)
                )
        station = Station(self.place(*windows.where[row]), self._outlines[h], tuple(bars))
        self.centres[station] = windows.where[row].copy()
        return station

    def place(self, along: float, across: float) -> Text:
        x, y = (np.array([along, across]) @ self.turn[:2, :2]).round(2) + 0.0
        return STRIP_AT(axis=self.axis, x=m.of(x), y=m.of(y))


def _ranges_in(piece: Outline, lines: Sequence[Line], numbers: Iterable[int]) -> list[_Range]:
    """The ranges of the lines with these numbers that reach a piece, cut to its width."""
    first, last = piece.bounds[:, 0].tolist()
    found = []
    for number in numbers:
        for low, high in lines[number].ranges:
            if high >= first - SAME_PLACE and low <= last + SAME_PLACE:
                found.append(_Range(number, lines[number].x, min(max(low, first), last), max(min(high, last), first)))
    return found


def _is_hoop(trace: Trace) -> bool:
    """A closed loop in the plate's plane is a tie of a column or a pedestal."""
    if len(trace.points) < 5:
        return False
    x, y, z = np.ptp(trace.points, axis=0)
    return bool(z < 3 * trace.diameter and max(x, y) < _LARGEST_HOOP and trace.turning > math.radians(260))


def _as_one_class(rebars: list[Rebar], amounts: Array) -> tuple[Rebar, Array]:
    """The class that a direction is checked in, and what each run is worth in it."""
    totals: Counter[Rebar] = Counter()
    for each, amount in zip(rebars, amounts.tolist(), strict=True):
        totals[each] += amount
    enough = min(_MAIN_CLASS * amounts.sum(), max(totals.values(), default=0))
    usual = [each for each, total in totals.items() if total >= enough]
    main = max(usual, key=lambda each: each.R_s, default=STAND_IN)
    worth = {}
    for each in totals:
        worth[each] = min(each.R_s / main.R_s, each.R_sc / main.R_sc, each.R_sc_short / main.R_sc_short, 1.0)
    return main, np.array([worth[each] for each in rebars])
