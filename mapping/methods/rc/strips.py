"""A wall or slab in one direction, as strips 1 m wide."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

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
from geometry.solids.boxes import Index
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region
from geometry.tolerances import BESIDE_CHANGE
from mapping.concrete.body import Body
from mapping.concrete.development import STAND_IN, Bond, Development
from mapping.concrete.layout import AT_THE_END

MAT_ANGLE = math.radians(10)
_MOST_STRIPS = 24
_LARGEST_HOOP = 2.0
_MOST_BARS = 0.9  # the end zone suits this share of the bars, so that a few thick ones do not widen it for all
_MAIN_CLASS = 0.25  # the least share of the steel that gives a direction its class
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
_Asked = tuple[int, float, float, float]  # the number of a line, its x, and a range of y on it
Lines = list[tuple[float, list[tuple[float, float]]]]


@dataclass(frozen=True, slots=True)
class Survey:
    """A row for each window: its (x, y) in the strips' axes, the columns in which less is weaker, and the whole steel
    of each face. The columns are the thickness, then for each face the developed steel, -cover and -diameter."""

    where: Array
    table: Array
    whole: Array

    def __getitem__(self, rows: Index | slice) -> Survey:
        return Survey(self.where[rows], self.table[rows], self.whole[rows])

    @staticmethod
    def joined(surveys: Iterable[Survey]) -> Survey:
        parts = zip(*((each.where, each.table, each.whole) for each in surveys), strict=True)
        return Survey(*map(np.concatenate, parts))


class Strips:
    """Works in axes whose x is this direction. `turn` takes the member's axes to those."""

    def __init__(self, body: Body, axis: str, plan: Region) -> None:
        self.body, self.axis = body, axis
        turn = self.turn = _TURNS[axis]
        self.frame = Frame(body.frame.origin, turn @ body.frame.axes)
        self.cuts = Cuts(body.solid, self.frame)
        self._plan = shapely.transform(plan, lambda points: points @ turn[:2, :2].T)
        traces = body.traces if axis == "x" else [replace(trace, points=trace.points @ turn.T) for trace in body.traces]
        cage = self.cage = Cage(
            traces, runs_of(traces, MAT_ANGLE, 0.5, {i for i, t in enumerate(traces) if _is_hoop(t)})
        )
        beyond = cage.ends[:, :, :2] + np.array([[-AT_THE_END, 0], [AT_THE_END, 0]])
        at_edge = ~shapely.intersects_xy(self._plan, beyond[..., 0], beyond[..., 1])
        upper = (cage.ends[:, :, 2].mean(axis=1) > 0.001).astype(np.intp)
        self.development = Development(
            Bond.of(body), cage, upper, at_edge & body.settings.anchored_ends, same_face_laps=True
        )
        self._zone_length = self._end_zone(at_edge)
        if body.settings.anchored_ends:
            cage.reach_to(at_edge, *beyond[:, :, 0].T)
        self._rebar, self._strengths = _as_one_class(self.development.rebars, cage.area * np.ptp(cage.ends[:, :, 0], 1))
        self._outlines: dict[float, Outline] = {}
        self._surveys: dict[Point, Survey] = {}
        self._known: dict[Point, tuple[Station, ...]] = {}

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
        lengths = basic[runs] + np.maximum(gaps - hooks, 0) if len(runs) else basic
        return max(float(np.quantile([*lengths, 0.0], _MOST_BARS, method="higher")), 0.2) + 2 * BESIDE_CHANGE

    def near_an_edge(self, x: float | None, y: float | None) -> bool:
        """Whether a point is so near to an edge, along the strip, that bars may lack their least anchorage there."""
        if x is None or y is None:
            return False
        along, across = self.turn[:2, :2] @ (x, y)
        return bool(shapely.dwithin(self._by_the_edges, shapely.Point(along, across), 0.005))

    @cached_property
    def _by_the_edges(self) -> Region:
        reach = float(self.development.least.max(initial=0.0)) + AT_THE_END
        return self._plan.difference(mat.away_from_edges(self._plan, reach), grid_size=1e-6)

    @cached_property
    def lines(self) -> Lines:
        """Each x at which something changes, with the stretches across it that lie outside the end zones."""
        zone = mat.away_from_edges(self._plan, self._zone_length)
        corners = shapely.get_coordinates(zone)[:, 0]
        found = [
            *self.cuts.places(),
            *self.development.changes(),
            *(corners - BESIDE_CHANGE),
            *(corners + BESIDE_CHANGE),
        ]
        xs = np.unique(np.round(found, 4)).tolist() if zone.area > 0 else []
        lines = [(x, ranges) for x in xs if (ranges := mat.ranges_at(zone, x))]
        if any(b - a >= 0.3 for _, ranges in lines for a, b in ranges):
            return lines
        middle = (self.cuts.start + self.cuts.end) / 2
        return [(middle, [(-math.inf, math.inf)])]

    def bars_at(self, x: float) -> Iterator[tuple[Outline, Index, Array, Array, Array]]:
        """Each piece of the section, with its runs, their places, their areas along x, and their shares in tension."""
        x = min(max(x, self.cuts.start + BESIDE_CHANGE), self.cuts.end - BESIDE_CHANGE)
        outline = self.cuts.at(x)
        present, places, cosines = self.cage.at(x)
        shares = np.minimum(*self.development.by_end(np.array([x]), tension_only=True)[0, :, :, 0].T)
        for piece in outline.pieces if outline else ():
            (y0, z0), (y1, z1) = piece.bounds + np.array([[-0.002], [0.002]])
            y, z = places.T
            runs = np.flatnonzero(present & (y0 <= y) & (y <= y1) & (z0 <= z) & (z <= z1))
            yield piece, runs, places[runs], (self.cage.area * cosines**2)[runs], shares[runs]

    def _rows(self, lines: Lines) -> Iterator[tuple[Survey, list[int]]]:
        """The windows of each distinct row of bars, with the numbers of the lines whose ranges it was asked for."""
        rows: dict[tuple[object, ...], tuple[tuple[Outline, Array, Array, Array, Array], list[_Asked]]] = {}
        at: dict[float, list[int]] = {}
        for number, (x, _) in enumerate(lines):
            at.setdefault(x, []).append(number)
        for x, numbers in at.items():
            for piece, runs, places, areas, shares in self.bars_at(x):
                low, high = piece.bounds[:, 0].tolist()
                ranges = [(n, a, b) for n in numbers for a, b in lines[n][1] if b >= low - 1e-3 and a <= high + 1e-3]
                if ranges:
                    shares = shares * self._strengths[runs]
                    row = piece, places, areas, shares, self.cage.diameter[runs]
                    key = piece, *(values.round(6).tobytes() for values in (places, areas * 1e4, shares))
                    asked = rows.setdefault(key, (row, []))[1]
                    asked += [(n, x, min(max(a, low), high), max(min(b, high), low)) for n, a, b in ranges]
        for row, asked in rows.values():
            if all(a == b for *_, a, b in asked):
                yield self._measure(row, asked), [n for n, *_ in asked]
            else:
                for each in {(round(a, 4), round(b, 4)): (n, x, a, b) for n, x, a, b in reversed(asked)}.values():
                    found = self._measure(row, [each])
                    yield found, [each[0]] * len(found.where)

    @staticmethod
    def _measure(row: tuple[Outline, Array, Array, Array, Array], asked: list[_Asked]) -> Survey:
        found = mat.windows(*row, [(a, b) for *_, a, b in asked])
        if found.hollow.any():
            raise CannotCheck(HOLLOW)
        where = np.column_stack([np.broadcast_to([x for _, x, _, _ in asked], len(found.y)), found.y])
        sizes = [found.thickness.round(5), found.steel.round(8), -found.cover.round(5), -found.diameter]
        return Survey(where, np.column_stack(sizes), found.whole)

    def prepare(self, points: Iterable[Point]) -> None:
        """Measures many points of the member at once, which is far quicker than one by one."""
        new = [(x, y) for x, y in dict.fromkeys(points) if x is not None and y is not None]
        places = (np.array(new).reshape(-1, 2) @ self.turn[:2, :2].T).tolist()
        for found, numbers in self._rows([(along, [(across, across)]) for along, across in places]):
            for row, number in enumerate(numbers):
                self._surveys[new[number]] = found[row : row + 1]

    def survey(self, x: float | None = None, y: float | None = None) -> Survey:
        """The window at a point of the member. Over a coordinate that is not given, every one that can be weakest."""
        if (x, y) not in self._surveys:
            along, across = (x, y) if self.axis == "x" else (y, None if x is None else -x)
            lines = self.lines if along is None else [(along, [(-math.inf, math.inf)])]
            if across is not None:
                crossed = (at for at, ranges in lines if any(a - 0.005 <= across <= b + 0.005 for a, b in ranges))
                lines = [(at, [(across, across)]) for at in crossed]
            found = [each for each, numbers in self._rows(lines) if numbers]
            if not found:
                point = {name: "—" if value is None else m.of(value) for name, value in (("x", x), ("y", y))}
                raise CannotCheck(NO_STRIP if x is None and y is None else OFF_THE_PLATE(**point))
            self._surveys[x, y] = Survey.joined(found)
        return self._surveys[x, y]

    @cached_property
    def mean_thickness(self) -> float:
        return self.body.solid.volume / self._plan.area

    @property
    def steel_range(self) -> Array:
        """The least and the greatest steel per metre of each face, outside the end zones."""
        whole = self.survey().whole
        return np.array([whole.min(axis=0), whole.max(axis=0)]).T

    def at(self, x: float | None = None, y: float | None = None) -> tuple[Station, ...]:
        """The strips of `survey` that no other is weaker than."""
        if (x, y) not in self._known:
            found = self.survey(x, y)
            rows, values = mat.weakest(found.table, _MOST_STRIPS)
            pairs = zip(found.where[rows], values, strict=True)
            self._known[x, y] = tuple(self._station(where, value) for where, value in pairs)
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
    usual = [each for each, total in totals.items() if total >= min(_MAIN_CLASS * amounts.sum(), max(totals.values()))]
    main = max(usual, key=lambda each: each.R_s, default=STAND_IN)
    worth = {r: min(r.R_s / main.R_s, r.R_sc / main.R_sc, r.R_sc_short / main.R_sc_short, 1.0) for r in totals}
    return main, np.array([worth[each] for each in rebars])
