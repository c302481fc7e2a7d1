"""Capacity and demand along a beam or a column, under its bars and to the same length (эпюра материалов).

A beam shows its moment capacities at N = 0 against the envelope of My, both on the side of the tension. A member under
an axial force shows that force against the force at which each section fails, at the eccentricity of the worst
combination near it. The places at which the strength check fails are marked whatever the diagram shows, since the check
also counts Mz and long-term strengths.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from calc.core import Text
from calc.core.figure import Arrow, Disc, Drawing, Label, Line, Pen, Point, Shape
from calc.core.units import Unit, kN, kNm, m
from calc.member.growth import load_factors
from calc.member.sections import Solver
from calc.member.strength import Trial
from calc.sp63.design import Station
from calc.sp63.drawings import regions
from geometry.solids import triangles
from geometry.tolerances import SAME_PLACE
from mapping.concrete.body import Body
from mapping.forces import ForceRow
from mapping.forces.diagram import diagrams_of

_STEPS = 48  # the straight lines in which the envelope is drawn
_MOST_DOTS = 40
_SLIGHT = 0.03  # of the height of the diagram: a smaller ordinate is not written

# As shares of the length.
_HEIGHT, _GAP, _LIFT, _DOT = 0.24, 0.04, 0.018, 0.005

IN_BENDING = Text(
    "Moment capacity at N = 0 (green) and acting My (amber) along the bars. Red: not carried",
    "Эпюра материалов при N = 0 (зелёная) и действующий My (оранжевый). Красное — прочность не обеспечена",
)
CAPACITY_ALONE = Text("Moment capacity at N = 0 (green) along the bars", "Эпюра материалов при N = 0 (зелёная)")
UNDER_AXIAL_FORCE = Text(
    "Axial capacity at the eccentricity of the worst case (green) and acting |N| (amber) along the bars. Red: not "
    "carried",
    "Предельная продольная сила при эксцентриситете худшего загружения (зелёная) и действующая |N| (оранжевая). "
    "Красное — прочность не обеспечена",
)
MOMENT, AXIAL = Text("My, kN·m", "My, кН·м"), Text("|N|, kN", "|N|, кН")
NUMBER = Text("{value}", "{value}")


class Ordinate(NamedTuple):
    """The greatest value of each sign at `x`."""

    x: float
    positive: float
    negative: float = 0.0


class Above(NamedTuple):
    """The view of the member, and the level at which it ends."""

    shapes: Sequence[Shape]
    bottom: float


def is_axial(body: Body, trials: Sequence[Trial]) -> bool:
    """Whether the governing load is better shown as a force than as a moment."""
    if not trials or not trials[0].load.N:
        return False
    N, My, Mz = trials[0].forces
    return body.is_strut or abs(N) * float(trials[0].station.outline.size.min()) > math.hypot(My, Mz)


def in_bending(
    body: Body,
    above: Above,
    capacity: Sequence[Ordinate],
    rows: Sequence[ForceRow],
    trials: Sequence[Trial],
    zone: tuple[float, float],
) -> Drawing:
    """A moment with no x is drawn over the `zone` in which it was checked."""
    demands = [*_envelope(body, rows), *_unplaced(rows, zone)]
    given = [(row.x, row.design["My"]) for row in rows if row.x is not None and "My" in row.design and not row.rebuilt]
    failed = [(trial.load.x, trial.load.My) for trial in _failing(trials) if trial.load.x is not None]
    diagram = _Diagram(body.length, above.bottom, capacity, demands, given, kNm)
    weakest = diagram.capacity_at(trials[0].load.x, trials[0].load.My) if trials and trials[0].load.located else []
    caption = IN_BENDING if any(demands) or given or trials else CAPACITY_ALONE
    return Drawing(caption, [*above.shapes, *diagram.shapes(MOMENT, trials, failed, zone), *weakest])


def under_axial_force(
    body: Body,
    above: Above,
    sections: Sequence[tuple[float, Station]],
    solver: Solver,
    trials: Sequence[Trial],
    zone: tuple[float, float],
) -> Drawing:
    """`sections` are the stations with their x, and `trials` come the worst first."""
    worst: dict[float | None, Trial] = {}
    for trial in trials:
        if trial.load.N:
            worst.setdefault(trial.load.x, trial)
    placed = {x: trial for x, trial in worst.items() if x is not None}
    located = {x: trial for x, trial in placed.items() if trial.load.located}
    sections = sorted([*sections, *((x, trial.station) for x, trial in located.items())], key=lambda each: each[0])
    loaded = [*located, *(zone if len(located) < len(worst) else ())]
    acting = []
    for x, _ in sections:
        near = [placed[min(placed, key=lambda own: abs(own - x))]] if placed else []
        acting.append(min([*near, *filter(None, [worst.get(None)])], key=lambda trial: trial.factor))
    factors = _factors(solver, [station for _, station in sections], acting)

    capacity, demand = [], []
    for (x, _), trial, factor in zip(sections, acting, factors, strict=True):
        capacity.append(Ordinate(x, factor * abs(trial.load.N)))
        if min(loaded) <= x <= max(loaded):
            demand.append(Ordinate(x, abs(trial.load.N)))
    given = [(x, abs(trial.load.N)) for x, trial in located.items()]
    failed = [(trial.load.x, abs(trial.load.N)) for trial in _failing(trials) if trial.load.x is not None]
    diagram = _Diagram(body.length, above.bottom, capacity, [demand], given, kN)
    weakest = diagram.capacity_at(trials[0].load.x, 1.0) if trials[0].load.located else []
    return Drawing(UNDER_AXIAL_FORCE, [*above.shapes, *diagram.shapes(AXIAL, trials, failed, zone), *weakest])


def _failing(trials: Sequence[Trial]) -> list[Trial]:
    """The worst at each place."""
    worst: dict[float | None, Trial] = {}
    for trial in trials:
        if trial.factor < 1 and trial.load.located:
            worst.setdefault(trial.load.x, trial)
    return list(worst.values())[:_MOST_DOTS]


def _factors(solver: Solver, stations: Sequence[Station], trials: Sequence[Trial]) -> list[float]:
    """The load factor of each trial's forces on the station beside it; NaN if unsolved. Equal pairs are solved once."""
    found: dict[tuple[Station, int], float] = {}
    for long_term in (False, True):
        pairs = zip(stations, trials, strict=True)
        asked = {(station, id(trial)): trial for station, trial in pairs if trial.long_term is long_term}
        if not asked:
            continue
        forces = np.array([(each.load.N, *(M.undeflected for M in each.moments)) for each in asked.values()])
        critical = np.array([[M.N_cr for M in each.moments] for each in asked.values()])
        grown, held = load_factors(solver, [station for station, _ in asked], forces, critical, long_term)
        for row, (key, trial) in enumerate(asked.items()):
            factor = grown.factor[row] if trial.buckles else min(grown.factor[row], held.factor[row])
            found[key] = float(factor) if grown.converged[row] else math.nan
            if key[0].bars and not trial.station.bars:  # it was checked as plain concrete
                found[key] = min(found[key], trial.factor)
    return [found[station, id(trial)] for station, trial in zip(stations, trials, strict=True)]


def _envelope(body: Body, rows: Sequence[ForceRow]) -> Iterator[list[Ordinate]]:
    """Of all the cases, in unbroken runs. There is none where no diagram is rebuilt."""
    pieces = [piece for each in diagrams_of(rows, body.line) for piece in each.pieces if "My" in piece.curves]
    if not pieces:
        return
    ends = {x for piece in pieces for x in (piece.start, piece.end)}
    xs = np.array(sorted({*np.linspace(min(ends), max(ends), _STEPS + 1).tolist(), *ends}))
    moments: dict[float, list[float]] = {}
    for piece in pieces:
        for x in xs[np.searchsorted(xs, piece.start) : np.searchsorted(xs, piece.end, "right")].tolist():
            moments.setdefault(x, [0.0]).append(piece.curves["My"].moment(x))
    covered = shapely.line_merge(shapely.union_all([shapely.LineString([(p.start, 0), (p.end, 0)]) for p in pieces]))
    for part in shapely.get_parts(covered):
        start, _, end, _ = part.bounds
        yield [Ordinate(x, max(own), min(own)) for x, own in sorted(moments.items()) if start <= x <= end]


def _unplaced(rows: Sequence[ForceRow], zone: tuple[float, float]) -> Iterator[list[Ordinate]]:
    moments: dict[tuple[float, float], list[float]] = {}
    for row in rows:
        if row.x is None and row.design.get("My"):
            start, end = row.stretch or zone
            stretch = min(max(start, zone[0]), zone[1]), min(max(end, zone[0]), zone[1])
            moments.setdefault(stretch, [0.0]).append(row.design["My"])
    for stretch, own in moments.items():
        yield [Ordinate(x, max(own), min(own)) for x in stretch]


class _Diagram:
    """It hangs below the level `top`. A positive value is drawn downwards, which for My is the side of the tension."""

    def __init__(
        self,
        length: float,
        top: float,
        capacity: Sequence[Ordinate],
        demands: Sequence[Sequence[Ordinate]],
        given: Sequence[Point],
        unit: Unit,
    ) -> None:
        self._length, self._unit = length, unit
        self._capacity = [each for each in capacity if math.isfinite(each.positive + each.negative)]
        self._demands, self._given = [run for run in demands if run], given
        self._carried = _points(self._capacity)
        self._acting = [*given, *(point for run in self._demands for point in _points(run))]
        values = [0.0, *(value for _, value in (*self._carried, *self._acting))]
        self._range = max(values) - min(values) or 1.0
        self._scale = _HEIGHT * length / self._range
        self._base = top - _GAP * length + min(values) * self._scale
        self._foot = top - (_HEIGHT + 2.2 * _GAP) * length

    def shapes(
        self, name: Text, trials: Sequence[Trial], failed: Sequence[Point], zone: tuple[float, float]
    ) -> Iterator[Shape]:
        """A shortfall is red only if the check fails, and only as far as it looks: the `zone`, and the given rows."""
        length, carried = self._length, self._area(self._capacity)
        judged = [*zone, *(x for x, _ in failed)]
        within = shapely.box(min(judged), self._foot, max(judged), 0.0)
        yield from regions(carried, Pen.CAPACITY)
        for run in self._demands:
            if run[-1].x - run[0].x < SAME_PLACE:
                yield Line([self._at(run[0].x, run[0].negative), self._at(run[0].x, run[0].positive)], Pen.LOAD)
            acting = self._area(run)
            yield from regions(acting, Pen.LOAD)
            if trials and trials[0].factor < 1:
                yield from regions(acting.difference(carried.buffer(length / 2000)).intersection(within), Pen.ALERT)
        yield Line([(0.0, self._base), (length, self._base)])
        yield Label((-0.02 * length, self._base), name, "end")
        if len(self._given) <= _MOST_DOTS:
            yield from (Disc(self._at(*point), _DOT * length, Pen.LOAD) for point in dict.fromkeys(self._given))
        yield from (Disc(self._at(*point), 1.6 * _DOT * length, Pen.ALERT) for point in failed)
        yield from self._peaks(self._carried, Pen.CAPACITY, 0.25)
        yield from self._peaks(self._acting, Pen.LOAD, 0.5)
        yield from self._axis()

    def capacity_at(self, x: float | None, sign: float) -> list[Shape]:
        """Its value where the check governs, unless that is the greatest, which is written already."""
        if x is None or not self._capacity:
            return []
        values = [each.positive if sign > 0 else each.negative for each in self._capacity]
        value = float(np.interp(x, [each.x for each in self._capacity], values))
        if abs(value) >= 0.999 * max(map(abs, values)):
            return []
        _, y = self._at(x, value)
        slight = abs(value) < 3 * _SLIGHT * self._range  # written across the base line, clear of the demand
        return [self._number(value, (x, y + (1 if slight == (sign > 0) else -1) * _LIFT * self._length), Pen.CAPACITY)]

    def _number(self, value: float, at: Point, pen: Pen) -> Label:
        return Label(at, NUMBER(value=float(f"{value / self._unit.scale:.4g}")), pen=pen)

    def _at(self, x: float, value: float) -> Point:
        return x, self._base - value * self._scale

    def _area(self, run: Sequence[Ordinate]) -> triangles.Region:
        ring = [self._at(each.x, each.positive) for each in run]
        ring += [self._at(each.x, each.negative) for each in reversed(run)]
        return shapely.Polygon(ring if len(run) > 1 else None).buffer(0).simplify(self._length / 3000)

    def _peaks(self, points: Sequence[Point], pen: Pen, share: float) -> Iterator[Shape]:
        """The greatest value of each sign. Along a level stretch it stands this `share` of the way."""
        for sign in (1.0, -1.0):
            peak = max((sign * value for _, value in points), default=0.0)
            if peak > _SLIGHT * self._range:
                level = sorted(x for x, value in points if sign * value >= 0.999 * peak)
                x = level[0] + share * (level[-1] - level[0])
                lower = [own for own, value in points if 0 < sign * value < 0.999 * peak]
                if any(level[0] < own < level[-1] for own in lower):  # separate peaks, with a dip between them
                    x = min(level, key=lambda own: abs(own - x))
                _, y = self._at(x, sign * peak)
                yield self._number(sign * peak, (x, y - sign * _LIFT * self._length), pen)

    def _axis(self) -> Iterator[Shape]:
        length, foot = self._length, self._foot
        yield Arrow((0.0, foot), (1.04 * length, foot), "x", Pen.AXIS)
        step = next((size for size in (0.25, 0.5, 1.0, 2.0, 5.0) if length / size <= 8), 10.0)
        for x in np.arange(0.0, length + SAME_PLACE, step).tolist():
            yield Line([(x, foot), (x, foot + _DOT * length)])
            yield Label((x, foot - _LIFT * length), m.of(x) if x else "0")


def _points(run: Sequence[Ordinate]) -> list[Point]:
    return [(each.x, value) for each in run for value in (each.positive, each.negative)]
