"""Composite sections through the section engine (3.2, 4.2), many at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.composite.section import Cut, Materials, Shapes, as_cut, elastic
from calc.member.sections import Solver, bar_points, batches, fill, shares_of, strains, unsolved
from calc.section import Part, Section, Ultimate
from calc.sp63.design import SectionBar, Station
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import NEVER_ZERO, ROUND_OFF_DECIMALS

CONCRETE, STEEL, BARS = "concrete", "steel", "bars"


@dataclass(frozen=True, slots=True)
class State:
    """A section under a strain plane. `strains` and `stresses` hold the least and the greatest of each material.

    `concrete_part` includes the bars. It and `steel_part` are (N, My, Mz) about that part's own centroid.
    `centroids` are the (y, z) of those two, from the axis that the whole section's forces act on.
    """

    strains: dict[str, Array]
    stresses: dict[str, Array]
    concrete_part: Array
    steel_part: Array
    centroids: Array


@dataclass(frozen=True)
class Analysis(Solver):
    """Forces and planes refer to `origin`. In service the diagrams have the characteristic strengths.

    A `braced` beam is held sideways by its slab, so unequal overhangs do not tilt its neutral axis. That holds for
    N and My; a given Mz is carried by the section alone.
    """

    materials: Materials
    origin: tuple[float, float] = (0.0, 0.0)
    braced: bool = False

    @staticmethod
    def about_centroid(cut: Cut, materials: Materials, braced: bool = False) -> Analysis:
        """With the forces acting at the centroid of this transformed section (4.2.3)."""
        y, z = elastic(cut, materials, materials.basis.concrete.E_b).centroid.round(ROUND_OFF_DECIMALS).tolist()
        return Analysis(materials, (y, z), braced)

    def engine(self, cut: Cut, long_term: bool = False, service: bool = False, sideways: bool = False) -> Section:
        """Its `shares` are `shares_of(cut)`. `sideways` is for loads with an Mz."""
        return self._engine(cut.shapes, cut.bars, long_term, service, self.braced and not sideways)

    def _engine(
        self, shapes: Shapes, bars: Sequence[SectionBar], long_term: bool, service: bool, braced: bool
    ) -> Section:
        concrete, steel = self.materials.laws(long_term, service)
        parts = [Part(shapes.concrete.shape, concrete, CONCRETE), Part(shapes.steel.shape, steel, STEEL)]
        return Section(parts, bar_points(bars, long_term, service, BARS), self.origin, braced)

    def engines(
        self, stations: Sequence[Station], loads: Array, long_term: bool = False, service: bool = False
    ) -> Iterator[tuple[Index, Section, Array]]:
        _, _, Mz = loads.T
        for rows, _, bars, shares in batches(stations):
            shapes = as_cut(stations[rows[0]]).shapes
            held = (Mz[rows] == 0) & self.braced
            for braced in np.unique(held).tolist():
                own = held == braced
                yield rows[own], self._engine(shapes, bars, long_term, service, braced), shares[own]

    def ultimate(self, stations: Sequence[Station], loads: Array, long_term: bool = False) -> Ultimate:
        """In a braced beam the utilisations under N with My and under Mz may also be summed, where that is better."""
        found = super().ultimate(stations, loads, long_term)
        N, My, Mz = loads.T
        both = np.flatnonzero((Mz != 0) & ((N != 0) | (My != 0)) & self.braced)
        if not both.size:
            return found
        own = [stations[row] for row in both.tolist()]
        upright = super().ultimate(own, loads[both] * (1, 1, 0), long_term)
        sideways = super().ultimate(own, loads[both] * (0, 0, 1), long_term)
        summed = upright.factor * sideways.factor / (upright.factor + sideways.factor + NEVER_ZERO)
        better = upright.converged & sideways.converged & (summed > found.factor[both])
        rows = both[better]
        found.factor[rows], found.planes[rows], found.converged[rows] = summed[better], upright.planes[better], True
        found.forces[rows] = loads[rows] * summed[better, None]
        return found

    def cracking(self, stations: Sequence[Station], loads: Array, fixed: Array | None = None) -> Ultimate:
        """The factor on `loads` at which the concrete cracks, while `fixed` stays as it is."""
        held = np.zeros_like(loads) if fixed is None else fixed
        found = unsolved(len(stations))
        for rows, engine, shares in self.engines(stations, loads, service=True):
            fill(found, rows, engine.cracking(loads[rows], held[rows], shares))
        return found

    def strains(self, planes: Array, places: Array) -> Array:
        return strains(planes, places - self.origin)

    def state(self, cut: Cut, plane: Array, long_term: bool = False, service: bool = False) -> State:
        engine, shares = self.engine(cut, long_term, service), shares_of(cut)
        tags = (CONCRETE, STEEL, BARS) if cut.bars else (CONCRETE, STEEL)
        in_concrete = engine.resultants(plane, CONCRETE, shares)[0] + engine.resultants(plane, BARS, shares)[0]
        in_steel = engine.resultants(plane, STEEL, shares)[0]
        return State(
            strains={tag: engine.extreme_strains(plane, tag)[0] for tag in tags},
            stresses={tag: engine.extreme_stresses(plane, tag, shares)[0] for tag in tags},
            concrete_part=self._about(in_concrete, self._centroid_without_steel(cut)),
            steel_part=self._about(in_steel, cut.shapes.steel.centroid),
            centroids=np.array([self._centroid_without_steel(cut), cut.shapes.steel.centroid]) - self.origin,
        )

    def _centroid_without_steel(self, cut: Cut) -> Array:
        """Of the concrete and the bars, weighted by their moduli."""
        E_b, _, E_s = elastic(cut, self.materials, self.materials.basis.concrete.E_b).moduli
        concrete, _, bars = cut.moments
        area, first_y, first_z = E_b * concrete[0] + E_s * bars[0]
        return np.array([first_y, first_z]) / float(area)

    def _about(self, forces: Array, point: Array) -> Array:
        """The same forces, referred to `point`."""
        N, My, Mz = forces
        y, z = point - self.origin
        return np.array([N, My + N * z, Mz + N * y])
