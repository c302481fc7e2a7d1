"""A section in the solver's coordinates, and the two questions that every answer is built from.

`state` finds the plane that balances a load. `carried` finds how far a load can grow. Where the first does not
quickly end within the limits, the second tells an overload from a hard case, and gives the hard case a good start.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from calc.section.coordinates import Coordinates
from calc.section.law import Array, Mask
from calc.section.limits import Limits
from calc.section.newton import Batch, equilibrate, length
from calc.section.parts import BarPoint, Part, edges
from calc.section.response import BarForces, PartForces
from calc.section.results import StrainState, Ultimate
from calc.section.ultimate import AT_LIMIT, ultimate
from geometry.tolerances import SECTION_GRID

_BRACE = 1e3  # the stiffness of a brace, over the section's own
_NO_FORCE = 1e-12  # a force below this strain times the rigidity counts as none
_GREATEST_FORCE = 1e3  # the same for a load that is cut down, so that its square does not overflow
_LEAST_COMPRESSION = 1e-100  # keeps the eccentricity of a load finite
_QUICK_STEPS, _PATIENT_STEPS = 30, 200
_HOPELESS_USAGE = 3.0


class Solver:
    """`parts` do not overlap. Every plane and force here is in `coordinates`."""

    def __init__(
        self, parts: Sequence[Part], bars: Sequence[BarPoint], origin: tuple[float, float], braced: bool
    ) -> None:
        outlines = [edges(part.shape) for part in parts]
        places = np.array([(bar.y, bar.z) for bar in bars], dtype=float).reshape(-1, 2)
        self.coordinates = coordinates = Coordinates(parts, outlines, bars, origin)
        self.hosts = _hosts(parts, bars, places)
        self.corners = [coordinates.points_in(_hull_corners(part)) for part in parts]
        self._outlines = [coordinates.points_in(outline) for outline in outlines]
        self._part_laws = [part.law for part in parts]
        self._bar_places = coordinates.points_in(places)
        self._bar_areas = np.array([bar.area for bar in bars], dtype=float) / coordinates.area_scale
        self._bar_laws = [bar.law for bar in bars]
        self._resists_opening = braced or any(law.stresses[-1] > 0 for law in self._part_laws)

        self._parts = self.part_forces(range(len(parts)))
        if braced:
            self._parts.linear += _BRACE * coordinates.rigidity * np.outer(coordinates.sideways, coordinates.sideways)
        displaced = [host.law if host else None for host in self.hosts]
        self.net_bars = BarForces(self._bar_places, self._bar_areas, self._bar_laws, displaced)
        self._limits = Limits(list(zip(self.corners, self._part_laws, strict=True)), self._bar_places, self._bar_laws)

    def part_forces(self, indices: Sequence[int]) -> PartForces:
        """The integrals over some of the parts."""
        return PartForces([(self._outlines[index], self._part_laws[index]) for index in indices])

    @cached_property
    def bare_bars(self) -> BarForces:
        """The bars with their own stresses, from which nothing displaced is taken off."""
        return BarForces(self._bar_places, self._bar_areas, self._bar_laws, [None for _ in self._bar_laws])

    def batch(self, fixed: Array, direction: Array, shares: Array) -> Batch:
        """Cases of `fixed + f * direction`, with `shares` (n, 2, bars)."""
        return Batch(
            parts=self._parts,
            bars=self.net_bars,
            limits=self._limits,
            rigidity=self.coordinates.rigidity,
            caps=self.net_bars.caps(shares),
            active=self._limits.active(shares),
            fixed=fixed,
            direction=direction,
        )

    def state(self, batch: Batch) -> StrainState:
        """The planes that balance `batch.fixed`; `batch.direction` is zero. An unbalanced case keeps its last plane."""
        direction, size = unit_and_length(batch.fixed)
        elastic = np.minimum(size / batch.rigidity, 1.0)[:, None] * direction
        cut_down = replace(batch, fixed=np.minimum(size, _GREATEST_FORCE * batch.rigidity)[:, None] * direction)
        planes, _, converged = equilibrate(cut_down, elastic, steps=_QUICK_STEPS, give_up=_HOPELESS_USAGE)
        within = converged & (batch.usage(planes) <= 1 + AT_LIMIT)
        overloaded = np.zeros_like(within)

        rest = np.flatnonzero(~within)
        if rest.size:
            zero = np.zeros((rest.size, 3))
            limit = self.carried(replace(batch[rest], fixed=zero, direction=direction[rest]), zero)
            overloaded[rest] = limit.converged & (limit.factor < size[rest])
            is_hard = limit.factor >= size[rest]
            hard = rest[is_hard]
            start = limit.planes[is_hard] * (size[hard] / limit.factor[is_hard])[:, None]
            planes[hard], _, converged[hard] = equilibrate(batch[hard], start, steps=_PATIENT_STEPS)
            within[hard] = converged[hard] & (batch[hard].usage(planes[hard]) <= 1 + AT_LIMIT)
        return StrainState(planes=planes, converged=converged, within_limits=within, overloaded=overloaded)

    def carried(self, batch: Batch, start: Array) -> Ultimate:
        """The greatest f of each case. `start` balances `batch.fixed` and is within the limits."""
        planes, forces, converged = start.copy(), batch.fixed.copy(), np.ones(len(start), dtype=bool)
        cases = np.flatnonzero(~self._opens_freely(batch))
        if cases.size:
            planes[cases], forces[cases], converged[cases] = ultimate(batch[cases], start[cases])
        f, _ = batch.unbalanced(forces)
        nothing = f <= _NO_FORCE * batch.rigidity
        f[nothing], planes[nothing], forces[nothing] = 0.0, start[nothing], batch.fixed[nothing]
        return Ultimate(factor=f, planes=planes, forces=forces, converged=converged)

    def _opens_freely(self, batch: Batch) -> Mask:
        """Cases with nothing to take tension whose load is not a compression within the outline."""
        plain = ~BarForces.take_tension(batch.caps) & ~batch.fixed.any(axis=1)
        if self._resists_opening or not plain.any():
            return np.zeros_like(plain)
        hull = shapely.multipoints(np.concatenate([*self.corners, self._bar_places])).convex_hull
        axial, moment_p, moment_q = batch.direction.T
        compression = np.minimum(axial, -_LEAST_COMPRESSION)
        presses_within = (axial < 0) & shapely.intersects_xy(hull, moment_p / compression, moment_q / compression)
        return plain & ~presses_within


def _hull_corners(part: Part) -> Array:
    closed_ring = shapely.get_coordinates(part.shape.convex_hull)
    return closed_ring[1:]


def _hosts(parts: Sequence[Part], bars: Sequence[BarPoint], places: Array) -> list[Part | None]:
    """For each bar, the part that it displaces: the first that its centre lies in."""
    hosts: list[Part | None] = [None for _ in bars]
    points = shapely.points(places)
    for part in parts:
        for index in np.flatnonzero(shapely.dwithin(part.shape, points, SECTION_GRID)).tolist():
            if bars[index].displaces and hosts[index] is None:
                hosts[index] = part
    return hosts


def unit_and_length(vectors: Array) -> tuple[Array, Array]:
    """Unit vectors and lengths, with no overflow; zero stays zero."""
    largest = np.abs(vectors).max(axis=1)
    scaled = vectors / np.where(largest > 0, largest, 1.0)[:, None]
    size = length(scaled)
    return scaled / np.maximum(size, 1.0)[:, None], size * largest
