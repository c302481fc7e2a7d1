"""A plate's rows of forces as arrays, with an entry for each row, and the strips that they meet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from mapping.forces import ForceRow
from mapping.methods.rc.strip_loads import StripLoads
from mapping.methods.rc.strips import Strips
from mapping.methods.rc.windows import StripWindows


def on_the_plate(both: Sequence[Strips], rows: Sequence[ForceRow]) -> Mask:
    """The rows whose place has a strip in each direction."""
    places = [(row.x, row.y) for row in rows]
    points = list(dict.fromkeys(places))
    along_x, along_y = (strips.prepare(points) for strips in both)
    found = set(along_x).intersection(along_y)
    return np.array([place in found for place in places])


def first(marks: Mask) -> Mask:
    """Only the first of the marked rows."""
    return marks & (marks.cumsum() == 1)


def greatest(values: Array, among: Mask) -> Mask:
    """Only the first of the greatest among the marked rows."""
    return first(among & (values == values.max(where=among, initial=-np.inf)))


class Columns:
    """One kind of forces by name; NaN where a row does not give one."""

    def __init__(self, forces: Sequence[Mapping[str, float]]) -> None:
        self._forces = forces
        self._names = set().union(*filter(None, forces))
        self._read: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._names:
            return np.full(len(self._forces), np.nan)
        if name not in self._read:
            self._read[name] = np.array([each.get(name, np.nan) for each in self._forces], dtype=float)
        return self._read[name]

    def get(self, name: str, otherwise: Array | float = 0.0) -> Array:
        return np.where(self.has(name), self[name], otherwise)

    def has(self, name: str) -> Mask:
        return ~np.isnan(self[name])


class RowTable:
    """Every row has a place on the plate. `point` numbers those places in the order in which they first come."""

    def __init__(self, loading: StripLoads, rows: Sequence[ForceRow]) -> None:
        self.loading, self.body, self.rows = loading, loading.body, rows
        self.design = Columns([row.design for row in rows])
        self.long = Columns([row.long for row in rows])
        self.characteristic = Columns([row.characteristic for row in rows])
        self.characteristic_long = Columns([row.characteristic_long for row in rows])
        self.has_long = np.array([bool(row.long) for row in rows])
        self.long_share = np.array([row.long_share or 0.0 for row in rows])

        points: dict[tuple[float | None, float | None], int] = {}
        self.point = np.array([points.setdefault((row.x, row.y), len(points)) for row in rows])
        self.points = list(points)
        cases: dict[str, int] = {}
        self.case = np.array([cases.setdefault(row.case, len(cases)) for row in rows])

        self.twist = np.abs(self.force("Mxy"))
        self.twisted = self.twist > 0
        self.lasting_twist = np.abs(self.long_part("Mxy")) * self.twisted
        self.strips = [StripTable(self, direction) for direction in (0, 1)]

    def __len__(self) -> int:
        return len(self.rows)

    def significant(self, forces: Array, name: str) -> Array:
        return np.where(np.abs(forces) < self.loading.least_force(name), 0.0, forces)

    def force(self, name: str) -> Array:
        """The design force, less an analysis program's rounding."""
        return self.significant(self.design.get(name), name)

    def long_part(self, name: str) -> Array:
        """As `long_forces` gives it."""
        return self.long.get(name, self.long_share * self.design.get(name)) * self.design.has(name)

    def lasting(self, name: str) -> Array:
        """The long-term part of `force`, as a strip's load has it."""
        return np.where(self.has_long, self.significant(self.long_part(name), name), self.long_share * self.force(name))


class StripTable:
    """The rows on the strips of one direction. Equal strips are one of `stations`, which `section` numbers."""

    def __init__(self, table: RowTable, direction: int) -> None:
        self.table, self.direction = table, direction
        self.strips = strips = table.loading.strips[direction]
        self.N_name, self.M_name, self.Q_name = (f"{force}{strips.axis}" for force in "NMQ")
        self.N, self.M = table.force(self.N_name), table.force(self.M_name)
        self.lasting_N, self.lasting_M = table.lasting(self.N_name), table.lasting(self.M_name)

        self.windows = windows = StripWindows.joined([strips.windows(*point) for point in table.points])
        measures = np.column_stack([windows.thickness, windows.developed, windows.cover, windows.diameter])
        _, first_points, by_point = np.unique(measures, axis=0, return_index=True, return_inverse=True)
        self.stations = [strips.at(*table.points[number])[0] for number in first_points.tolist()]
        self.section = by_point.ravel()[table.point]
        self.h = windows.thickness[table.point]

    def by_row(self, by_station: Sequence[object]) -> Array:
        """A value for each of `stations`, spread over the rows."""
        return np.asarray(np.array(by_station)[self.section])

    @cached_property
    def has_bars(self) -> Mask:
        return self.by_row([len(station.bars) for station in self.stations]) > 0

    @cached_property
    def near_an_edge(self) -> Mask:
        return self.strips.near_edges(np.array(self.table.points))[self.table.point]
