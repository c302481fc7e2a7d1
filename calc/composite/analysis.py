"""Composite sections through the section engine (3.2, 4.2), many at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.composite.section import Cut, Materials, Shapes, elastic
from calc.member.sections import batches, shares_of
from calc.section import BarPoint, Part, Section, Ultimate
from calc.sp63.design import SectionBar
from calc.sp63.diagrams import rebar_law
from geometry.solids.boxes import Index
from geometry.solids.frame import Array

CONCRETE, STEEL, BARS = "concrete", "steel", "bars"


@dataclass(frozen=True, slots=True)
class State:
    """A section under a strain plane. `strains` and `stresses` hold the least and the greatest of each material.

    `concrete_part` includes the bars. It and `steel_part` are (N, My, Mz) about that part's own centroid.
    """

    strains: dict[str, Array]
    stresses: dict[str, Array]
    concrete_part: Array
    steel_part: Array


@dataclass(frozen=True, slots=True)
class Analysis:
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
        y, z = elastic(cut, materials, materials.basis.concrete.E_b).centroid.round(9).tolist()
        return Analysis(materials, (y, z), braced)

    def engine(self, cut: Cut, long_term: bool = False, service: bool = False, sideways: bool = False) -> Section:
        """Its `shares` are `shares_of(cut)`. `sideways` is for loads with an Mz."""
        return self._engine(cut.shapes, cut.bars, long_term, service, self.braced and not sideways)

    def _engine(
        self, shapes: Shapes, bars: Sequence[SectionBar], long_term: bool, service: bool, braced: bool
    ) -> Section:
        concrete, steel = self.materials.laws(long_term, service)
        parts = [Part(shapes.concrete.shape, concrete, CONCRETE), Part(shapes.steel.shape, steel, STEEL)]
        points = [
            BarPoint(b.y, b.z, b.area, rebar_law(b.rebar, long_term=long_term, service=service), BARS) for b in bars
        ]
        return Section(parts, points, self.origin, braced)

    def engines(
        self, cuts: Sequence[Cut], loads: Array, long_term: bool = False, service: bool = False
    ) -> Iterator[tuple[Index, Section, Array]]:
        """The rows of `loads` that one engine serves, that engine, and their shares."""
        for rows, _, bars, shares in batches(cuts):
            held = (loads[rows, 2] == 0) & self.braced
            for braced in np.unique(held).tolist():
                engine = self._engine(cuts[rows[0]].shapes, bars, long_term, service, braced)
                yield rows[held == braced], engine, shares[held == braced]

    def ultimate(self, cuts: Sequence[Cut], loads: Array, long_term: bool = False) -> Ultimate:
        """Row i of `loads` on `cuts[i]`. In a braced beam the utilisations under My and under Mz may also be summed."""
        engines = self.engines(cuts, loads, long_term)
        found = _gathered(
            len(cuts), [(rows, each.load_factor(loads[rows], None, shares)) for rows, each, shares in engines]
        )
        both = np.flatnonzero((loads[:, 2] != 0) & loads[:, :2].any(axis=1) & self.braced)
        if both.size:
            upright, sideways = (
                self.ultimate([cuts[i] for i in both.tolist()], loads[both] * part, long_term)
                for part in ((1, 1, 0), (0, 0, 1))
            )
            summed = upright.factor * sideways.factor / (upright.factor + sideways.factor + 1e-300)
            better = upright.converged & sideways.converged & (summed > found.factor[both])
            rows = both[better]
            found.factor[rows], found.planes[rows], found.converged[rows] = summed[better], upright.planes[better], True
            found.forces[rows] = loads[rows] * summed[better, None]
        return found

    def cracking(self, cuts: Sequence[Cut], loads: Array, fixed: Array | None = None) -> Ultimate:
        held = np.zeros_like(loads) if fixed is None else fixed
        found = self.engines(cuts, loads, service=True)
        return _gathered(
            len(cuts), [(rows, each.cracking(loads[rows], held[rows], shares)) for rows, each, shares in found]
        )

    def service_planes(self, cuts: Sequence[Cut], loads: Array) -> Array:
        """Of the cracked sections; NaN where there is no equilibrium within the strain limits."""
        planes = np.full((len(cuts), 3), np.nan)
        for rows, engine, shares in self.engines(cuts, loads, service=True):
            state = engine.strain_state(loads[rows], shares)
            planes[rows[state.within_limits]] = state.planes[state.within_limits]
        return planes

    def strains(self, plane: Array, places: Array) -> Array:
        """At places (y, z), for one plane or a row for each of several."""
        return plane[..., :1] - plane[..., 1:] @ (places - self.origin)[:, ::-1].T

    def state(self, cut: Cut, plane: Array, long_term: bool = False, service: bool = False) -> State:
        engine, shares = self.engine(cut, long_term, service), shares_of(cut)
        tags = (CONCRETE, STEEL, BARS) if cut.bars else (CONCRETE, STEEL)
        steel = engine.resultants(plane, STEEL, shares)[0]
        moduli = elastic(cut, self.materials, self.materials.basis.concrete.E_b).moduli * (1, 0, 1)
        first = moduli @ cut.moments[:, 0]
        return State(
            {tag: engine.extreme_strains(plane, tag)[0] for tag in tags},
            {tag: engine.extreme_stresses(plane, tag, shares)[0] for tag in tags},
            self._about(
                (engine.resultants(plane, CONCRETE, shares) + engine.resultants(plane, BARS, shares))[0],
                first[1:] / first[0],
            ),
            self._about(steel, cut.shapes.steel.centroid),
        )

    def _about(self, forces: Array, point: Array) -> Array:
        y, z = point - self.origin
        return forces + forces[0] * np.array([0.0, z, y])


def _gathered(count: int, found: list[tuple[Index, Ultimate]]) -> Ultimate:
    whole = Ultimate(np.zeros(count), np.zeros((count, 3)), np.zeros((count, 3)), np.zeros(count, dtype=bool))
    for rows, each in found:
        whole.factor[rows], whole.planes[rows] = each.factor, each.planes
        whole.forces[rows], whole.converged[rows] = each.forces, each.converged
    return whole
