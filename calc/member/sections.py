"""Many stations through the section engine at once. Those with one outline differ only in their bars' shares."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from calc.section import BarPoint, Part, Section
from calc.sp63.design import Basis, SectionBar, Station
from calc.sp63.diagrams import concrete_law, rebar_law
from geometry.members.section_outline import Outline
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array

BENDING = ((0.0, 1.0, 0.0), (0.0, -1.0, 0.0))
_MOST_BARS = 96  # in one engine, unless a single station has more

Units = tuple[tuple[float, float, float], ...]


@dataclass(frozen=True, slots=True)
class Solved:
    """Row by row: the load factor, whether equilibrium was proved, and the strain plane at failure."""

    factor: Array
    converged: Mask
    planes: Array


def engine(
    outline: Outline, bars: Sequence[SectionBar], basis: Basis, long_term: bool, service: bool = False
) -> Section:
    """For strength, the three-line diagram. For cracked sections in service, the two-line one of 8.2.16."""
    return _engine(outline, tuple(bars), basis, long_term, service)


@lru_cache(maxsize=512)
def _engine(outline: Outline, bars: tuple[SectionBar, ...], basis: Basis, long_term: bool, service: bool) -> Section:
    if service:
        law = concrete_law(basis.concrete, service=True, lines=2)
    else:
        factor = basis.gamma_b1(long_term) * basis.gamma_b3
        law = concrete_law(basis.concrete, long_term=long_term, humidity=basis.humidity, factor=factor)
    points = [BarPoint(b.y, b.z, b.area, rebar_law(b.rebar, long_term=long_term, service=service), "bar") for b in bars]
    return Section([Part(outline.shape, law, "concrete")], points)


def shares_of(station: Station) -> Array:
    """(1, bars, 2), as the engine takes them."""
    return np.array([(bar.tension, bar.compression) for bar in station.bars]).reshape(1, -1, 2)


def load_factors(basis: Basis, stations: Sequence[Station], loads: Array, long_term: bool = False) -> Solved:
    """Row i of `loads` (N, My, Mz) on `stations[i]`. A single force on a section met before is only scaled."""
    single = np.count_nonzero(loads, axis=1) == 1
    sizes = np.where(single, np.abs(loads).sum(axis=1), 1.0)
    ways = loads / sizes[:, None]
    known = {each: _known(basis, each.outline, each.bars, long_term) for each in dict.fromkeys(stations)}
    repeats = {row: (known[stations[row]], ways[row].tobytes()) for row in np.flatnonzero(single).tolist()}
    new = {(id(answers), way): row for row, (answers, way) in repeats.items() if way not in answers}
    asked = np.array([*np.flatnonzero(~single).tolist(), *new.values()], dtype=np.intp)
    table = np.zeros((len(loads), 5))
    for rows, outline, bars, shares in batches([stations[row] for row in asked.tolist()]):
        found = engine(outline, bars, basis, long_term).load_factor(ways[asked[rows]], shares=shares)
        table[asked[rows]] = np.column_stack([found.factor, found.converged, found.planes])
    for row in new.values():
        repeats[row][0][repeats[row][1]] = table[row].copy()
    for row, (answers, way) in repeats.items():
        table[row] = answers[way]
    return Solved(table[:, 0] / sizes, table[:, 1] > 0, table[:, 2:])


@lru_cache(maxsize=8192)
def _known(basis: Basis, outline: Outline, bars: tuple[SectionBar, ...], long_term: bool) -> dict[bytes, Array]:
    """Where the answers for one section are kept, by unit load."""
    return {}


def capacities(basis: Basis, wanted: Sequence[tuple[Station, Units]], long_term: bool = False) -> list[Array]:
    """For each station, its capacities under these unit loads; NaN if unsolved."""
    stations = [station for station, units in wanted for _ in units]
    loads = np.array([unit for _, units in wanted for unit in units], dtype=float).reshape(-1, 3)
    solved = load_factors(basis, stations, loads, long_term)
    factors, ends = np.where(solved.converged, solved.factor, np.nan), accumulate(len(units) for _, units in wanted)
    return [factors[start:end] for start, end in pairwise([0, *ends])]


def service_planes(basis: Basis, stations: Sequence[Station], loads: Array) -> tuple[Array, Mask]:
    """The strain planes of the cracked sections, and which of them are in equilibrium within the strain limits."""
    planes, sound = np.zeros((len(loads), 3)), np.zeros(len(loads), dtype=bool)
    for rows, outline, bars, shares in batches(stations):
        state = engine(outline, bars, basis, long_term=False, service=True).strain_state(loads[rows], shares)
        planes[rows], sound[rows] = state.planes, state.converged & state.within_limits
    return planes, sound


def strains(plane: Array, places: Array) -> Array:
    """At places (y, z)."""
    return plane[0] - plane[1] * places[:, 1] - plane[2] * places[:, 0]


def batches(stations: Sequence[Station]) -> Iterator[tuple[Index, Outline, list[SectionBar], Array]]:
    """Rows that one engine can take, with its outline, the bars of all of them, and each row's shares in those."""
    rows_of: dict[Station, list[int]] = {}
    for row, station in enumerate(stations):
        rows_of.setdefault(station, []).append(row)
    groups: dict[Outline, dict[tuple[SectionBar, ...], list[int]]] = {}
    for station, rows in rows_of.items():
        groups.setdefault(station.outline, {}).setdefault(station.bars, []).extend(rows)
    for outline, group in groups.items():
        columns: dict[tuple[object, ...], tuple[int, SectionBar]] = {}
        taken: list[tuple[list[int], list[int]]] = []
        for number, (bars, rows) in enumerate(group.items(), 1):
            seen: Counter[tuple[object, ...]] = Counter()
            taken.append((rows, []))
            for bar in bars:
                key = (bar.y, bar.z, bar.area, bar.rebar)
                seen[key] += 1
                taken[-1][1].append(columns.setdefault((*key, seen[key]), (len(columns), bar))[0])
            if len(columns) > _MOST_BARS or number == len(group):
                spread = np.zeros((len(taken), len(columns), 2))
                for shares, (own, places) in zip(spread, taken, strict=True):
                    shares[places] = shares_of(stations[own[0]])[0]
                whole = [_whole(bar) for _, bar in columns.values()]
                counts = [len(own) for own, _ in taken]
                yield np.concatenate([own for own, _ in taken]), outline, whole, spread.repeat(counts, axis=0)
                columns, taken = {}, []


def _whole(bar: SectionBar) -> SectionBar:
    return bar if bar.tension == bar.compression == 1 else replace(bar, tension=1.0, compression=1.0, embedment=None)
