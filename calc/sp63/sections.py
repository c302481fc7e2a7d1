"""Many stations through the section engine at once. Those with one outline differ only in their bars' shares."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.section import BarPoint, Part, Section
from calc.sp63.design import Basis, SectionBar, Station
from calc.sp63.diagrams import concrete_law, rebar_law
from geometry.boxes import Index, Mask
from geometry.frame import Array
from geometry.section_outline import Outline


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
    """Row i of `loads` (N, My, Mz) on `stations[i]`."""
    solved = Solved(np.zeros(len(loads)), np.zeros(len(loads), dtype=bool), np.zeros((len(loads), 3)))
    for rows, outline, bars, shares in batches(stations):
        found = engine(outline, bars, basis, long_term).load_factor(loads[rows], shares=shares)
        solved.factor[rows], solved.converged[rows], solved.planes[rows] = found.factor, found.converged, found.planes
    return solved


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
    rows_of: dict[Outline, list[int]] = {}
    for row, station in enumerate(stations):
        rows_of.setdefault(station.outline, []).append(row)
    for outline, rows in rows_of.items():
        columns: dict[tuple[object, ...], tuple[int, SectionBar]] = {}
        own: dict[Station, list[int]] = {}
        for station in dict.fromkeys(stations[row] for row in rows):
            seen: Counter[tuple[object, ...]] = Counter()
            own[station] = []
            for bar in station.bars:
                key = (bar.y, bar.z, bar.area, bar.rebar)
                seen[key] += 1
                own[station].append(columns.setdefault((*key, seen[key]), (len(columns), bar))[0])
        spread = {station: np.zeros((len(columns), 2)) for station in own}
        for station, taken in own.items():
            spread[station][taken] = shares_of(station)[0]
        shares = np.array([spread[stations[row]] for row in rows])
        yield np.array(rows), outline, [bar for _, bar in columns.values()], shares
