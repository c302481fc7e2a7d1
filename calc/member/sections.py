"""Many stations through the section engine at once.

Stations with one outline go to one engine, which holds the bars of all of them. Each row then gives its own bars
their shares of strength and the others none. A `Solver` says how such an engine is built.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from calc.section import BarPoint, Part, Section, Ultimate
from calc.sp63.design import Basis, SectionBar, Station
from calc.sp63.diagrams import concrete_law, rebar_law
from geometry.members.section_outline import Outline
from geometry.solids.boxes import Index
from geometry.solids.frame import Array

Units = tuple[tuple[float, float, float], ...]
"""Unit loads (N, My, Mz)."""

BENDING: Units = ((0.0, 1.0, 0.0), (0.0, -1.0, 0.0))
_CAPACITY_LOADS: tuple[tuple[str, tuple[float, float, float]], ...] = (
    ("My_ult", (0.0, 1.0, 0.0)),
    ("My_ult_hogging", (0.0, -1.0, 0.0)),
    ("Mz_ult", (0.0, 0.0, 1.0)),
    ("Mz_ult", (0.0, 0.0, -1.0)),
    ("N_ult_compression", (-1.0, 0.0, 0.0)),
    ("N_ult_tension", (1.0, 0.0, 0.0)),
)
SINGLE_FORCES: Units = tuple(load for _, load in _CAPACITY_LOADS)
_MOST_BARS = 96  # in one engine, unless a single station has more


def strains(planes: Array, places: Array) -> Array:
    """At places (y, z) measured from the planes' origin: for one plane, or a row for each of several."""
    y, z = places.T
    at_origin, kappa_y, kappa_z = planes[..., 0, None], planes[..., 1, None], planes[..., 2, None]
    return at_origin - kappa_y * z - kappa_z * y


def gradient(plane: Array) -> Array:
    """How the strain grows along y and along z."""
    _, kappa_y, kappa_z = plane
    return np.array([-kappa_z, -kappa_y])


def shares_of(station: Station) -> Array:
    """(1, bars, 2), as the engine takes them."""
    return np.array([(bar.tension, bar.compression) for bar in station.bars]).reshape(1, -1, 2)


def bar_points(bars: Sequence[SectionBar], long_term: bool, service: bool, tag: str) -> list[BarPoint]:
    """The bars with their diagrams, as the engine takes them."""
    return [BarPoint(b.y, b.z, b.area, rebar_law(b.rebar, long_term=long_term, service=service), tag) for b in bars]


def unsolved(count: int) -> Ultimate:
    """Room for this many answers."""
    return Ultimate(
        factor=np.zeros(count),
        planes=np.zeros((count, 3)),
        forces=np.zeros((count, 3)),
        converged=np.zeros(count, dtype=bool),
    )


def fill(whole: Ultimate, rows: Index, part: Ultimate) -> None:
    """Writes the answers of `part` into these rows of `whole`."""
    whole.factor[rows], whole.planes[rows] = part.factor, part.planes
    whole.forces[rows], whole.converged[rows] = part.forces, part.converged


class Solver(ABC):
    """Solves row i of `loads` (N, My, Mz) on `stations[i]`."""

    @abstractmethod
    def engines(
        self, stations: Sequence[Station], loads: Array, long_term: bool = False, service: bool = False
    ) -> Iterator[tuple[Index, Section, Array]]:
        """The rows of `loads` that one engine serves, that engine, and the rows' shares in its bars."""

    def strains(self, planes: Array, places: Array) -> Array:
        """At places (y, z) in the member's axes."""
        return strains(planes, places)

    def ultimate(self, stations: Sequence[Station], loads: Array, long_term: bool = False) -> Ultimate:
        """The greatest factor on each load that its section carries."""
        found = unsolved(len(stations))
        for rows, engine, shares in self.engines(stations, loads, long_term):
            fill(found, rows, engine.load_factor(loads[rows], shares=shares))
        return found

    def service_planes(self, stations: Sequence[Station], loads: Array) -> Array:
        """The strain planes of the cracked sections; NaN where there is no equilibrium within the strain limits."""
        planes = np.full((len(stations), 3), np.nan)
        for rows, engine, shares in self.engines(stations, loads, service=True):
            state = engine.strain_state(loads[rows], shares)
            planes[rows[state.within_limits]] = state.planes[state.within_limits]
        return planes

    def capacities(self, wanted: Sequence[tuple[Station, Units]], long_term: bool = False) -> list[Array]:
        """For each station, its capacities under these unit loads; NaN if unsolved."""
        stations: list[Station] = []
        loads: list[tuple[float, float, float]] = []
        own_rows = []
        for station, units in wanted:
            own_rows.append(slice(len(loads), len(loads) + len(units)))
            stations += [station] * len(units)
            loads += units
        solved = self.ultimate(stations, np.array(loads, dtype=float).reshape(-1, 3), long_term)
        factors = np.where(solved.converged, solved.factor, np.nan)
        return [factors[rows] for rows in own_rows]


def named_capacities(under_single_forces: Array) -> dict[str, float]:
    """The capacities under `SINGLE_FORCES` by name. About z, the lesser of the two senses counts."""
    named: dict[str, float] = {}
    for (name, _), capacity in zip(_CAPACITY_LOADS, under_single_forces, strict=True):
        named[name] = float(np.minimum(capacity, named.get(name, np.inf)))
    return named


@dataclass(frozen=True)
class Reinforced(Solver):
    """Concrete and bars. Strength takes the three-line diagram, and cracked sections the two-line one of 8.2.16."""

    basis: Basis

    def engines(
        self, stations: Sequence[Station], loads: Array, long_term: bool = False, service: bool = False
    ) -> Iterator[tuple[Index, Section, Array]]:
        for rows, outline, bars, shares in batches(stations):
            yield rows, _engine(outline, tuple(bars), self.basis, long_term, service), shares

    def ultimate(self, stations: Sequence[Station], loads: Array, long_term: bool = False) -> Ultimate:
        """A single force is solved once for a section, as a unit load, and after that only scaled."""
        single = np.count_nonzero(loads, axis=1) == 1
        sizes = np.where(single, np.abs(loads).sum(axis=1), 1.0)
        scaled = loads / sizes[:, None]
        kept = {each: _kept(self.basis, each.outline, each.bars, long_term) for each in dict.fromkeys(stations)}

        rows_of: dict[tuple[_Answers, bytes], list[int]] = {}
        for row in np.flatnonzero(single).tolist():
            rows_of.setdefault((kept[stations[row]], scaled[row].tobytes()), []).append(row)
        new = [rows[0] for (answers, load), rows in rows_of.items() if load not in answers.by_load]
        asked = np.array([*np.flatnonzero(~single).tolist(), *new], dtype=np.intp)

        found = unsolved(len(loads))
        fill(found, asked, super().ultimate([stations[row] for row in asked.tolist()], scaled[asked], long_term))
        for (answers, load), rows in rows_of.items():
            if load not in answers.by_load:
                answers.by_load[load] = _one_row(found, rows[0])
            fill(found, np.array(rows), answers.by_load[load])
        return replace(found, factor=found.factor / sizes)

    def under_axial_force(self, stations: Sequence[Station], N: Array, sense: float) -> Array:
        """The size of the ultimate My of this sense, while each N stays as it is; NaN if unsolved."""
        return self.on_top_of(stations, np.tile((0.0, sense, 0.0), (len(N), 1)), np.outer(N, (1.0, 0.0, 0.0)))

    def on_top_of(self, stations: Sequence[Station], loads: Array, held: Array, long_term: bool = False) -> Array:
        """The greatest factor on each load, while the `held` forces stay as they are; NaN if unsolved."""
        factors = np.full(len(loads), np.nan)
        for rows, engine, shares in self.engines(stations, loads, long_term):
            found = engine.load_factor(loads[rows], held[rows], shares)
            factors[rows] = np.where(found.converged, found.factor, np.nan)
        return factors


@dataclass(eq=False)
class _Answers:
    """What one section has given so far, by unit load."""

    by_load: dict[bytes, Ultimate] = field(default_factory=dict)


@lru_cache(maxsize=8192)
def _kept(basis: Basis, outline: Outline, bars: tuple[SectionBar, ...], long_term: bool) -> _Answers:
    return _Answers()


def _one_row(found: Ultimate, row: int) -> Ultimate:
    rows = [row]
    return Ultimate(
        factor=found.factor[rows], planes=found.planes[rows], forces=found.forces[rows], converged=found.converged[rows]
    )


@lru_cache(maxsize=512)
def _engine(outline: Outline, bars: tuple[SectionBar, ...], basis: Basis, long_term: bool, service: bool) -> Section:
    if service:
        law = concrete_law(basis.concrete, service=True, lines=2)
    else:
        factor = basis.gamma_b1(long_term) * basis.gamma_b3
        law = concrete_law(basis.concrete, long_term=long_term, humidity=basis.humidity, factor=factor)
    return Section([Part(outline.shape, law, "concrete")], bar_points(bars, long_term, service, "bar"))


def batches(stations: Sequence[Station]) -> Iterator[tuple[Index, Outline, list[SectionBar], Array]]:
    """Rows that one engine can take, with its outline, the bars of all of them, and each row's shares in those."""
    rows_of: dict[Station, list[int]] = {}
    for row, station in enumerate(stations):
        rows_of.setdefault(station, []).append(row)
    by_outline: dict[Outline, dict[tuple[SectionBar, ...], list[int]]] = {}
    for station, rows in rows_of.items():
        by_outline.setdefault(station.outline, {}).setdefault(station.bars, []).extend(rows)

    for outline, by_bars in by_outline.items():
        batch = _Batch()
        for number, rows in enumerate(by_bars.values(), 1):
            batch.add(stations[rows[0]], rows)
            if len(batch.bars) > _MOST_BARS or number == len(by_bars):
                yield np.array(batch.rows, dtype=np.intp), outline, batch.bars, batch.shares()
                batch = _Batch()


class _Batch:
    """The bars of several stations, each bar once and at its full strength."""

    def __init__(self) -> None:
        self.rows: list[int] = []
        self.bars: list[SectionBar] = []
        self._number_of: dict[tuple[object, ...], int] = {}
        self._added: list[tuple[Station, list[int], int]] = []

    def add(self, station: Station, rows: list[int]) -> None:
        seen: Counter[tuple[object, ...]] = Counter()  # two bars of one station may lie in one place, as in a lap
        numbers = []
        for bar in station.bars:
            same_bar = (bar.y, bar.z, bar.area, bar.rebar)
            seen[same_bar] += 1
            number = self._number_of.setdefault((*same_bar, seen[same_bar]), len(self.bars))
            if number == len(self.bars):
                self.bars.append(_fully_developed(bar))
            numbers.append(number)
        self.rows += rows
        self._added.append((station, numbers, len(rows)))

    def shares(self) -> Array:
        """(rows, bars, 2); zero for the bars that a row's station does not have."""
        shares = np.zeros((len(self._added), len(self.bars), 2))
        for own, (station, numbers, _) in zip(shares, self._added, strict=True):
            own[numbers] = shares_of(station)[0]
        return shares.repeat([count for _, _, count in self._added], axis=0)


def _fully_developed(bar: SectionBar) -> SectionBar:
    if bar.tension == bar.compression == 1:
        return bar
    return replace(bar, tension=1.0, compression=1.0, embedment=None)
