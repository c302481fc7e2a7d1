"""A cross-section of any polygons and bars under N, My and Mz. SI units; tension is positive."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.section.law import Array, Mask
from calc.section.limits import Limits
from calc.section.newton import Batch, equilibrate, length
from calc.section.parts import BarPoint, Part, area_moments, edges, net_parts, with_ones
from calc.section.response import Areas, Points
from calc.section.results import Interaction, MomentCurvature, StrainState, Ultimate
from calc.section.ultimate import AT_LIMIT, ultimate

_BRACE = 1e3  # the stiffness of a brace, over the section's own
_NOTHING = 1e-12  # a force below this strain times the axial rigidity counts as none


class Section:
    """Plane sections and full bond. Steel and bars displace the concrete they lie in.

    Loads are rows of (N, My, Mz) about `origin`. My is positive with tension on -z, and Mz with tension on -y. A plane
    is (eps0, kappa_y, kappa_z), with eps = eps0 - kappa_y*z - kappa_z*y and y, z measured from `origin`.

    `shares` is (cases, bars), or (cases, bars, 2) for tension and compression: the part of each bar's strength that
    its anchorage develops. Zero means that the bar is absent. One row serves all cases.

    A `braced` section is held against bending about z, as a beam is by its floor: the restraint takes any Mz.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        bars: Sequence[BarPoint] = (),
        origin: tuple[float, float] = (0.0, 0.0),
        braced: bool = False,
    ) -> None:
        self.parts = net_parts(parts)
        self.bars, self.braced = tuple(bars), braced
        self.origin = (float(origin[0]), float(origin[1]))
        if not self.parts and not self.bars:
            raise ValueError("a section needs a part with an area, or a bar")
        outlines = [edges(part.shape) for part in self.parts]
        places = np.array([(bar.y, bar.z) for bar in self.bars], dtype=float).reshape(-1, 2)
        self._bar_areas = np.array([bar.area for bar in self.bars], dtype=float)
        self._choose_coordinates(outlines, places)
        self._outlines = [self._local(outline) for outline in outlines]
        self._places = self._local(places)
        self._corners = [self._local(shapely.get_coordinates(part.shape.convex_hull)[1:]) for part in self.parts]
        self._hosts = self._find_hosts(places)
        laws = [bar.law for bar in self.bars]
        self._areas = self._integrator(range(len(self.parts)))
        if braced:
            sideways = self._from_user[:, 2] / np.linalg.norm(self._from_user[:, 2])
            self._areas.linear += _BRACE * self._rigidity * np.outer(sideways, sideways)
        displaced = [host.law if host else None for host in self._hosts]
        self._points = Points(self._places, self._bar_areas / self._jacobian, laws, displaced)
        self._limits = Limits([(c, p.law) for c, p in zip(self._corners, self.parts, strict=True)], self._places, laws)

    def _choose_coordinates(self, outlines: list[Array], places: Array) -> None:
        """Centres and scales the section so that its elastic stiffness is the same in every direction."""
        near = outlines[0][0, 0] if outlines else places[0]
        basis, stiff = with_ones(places - near), self._bar_areas * [bar.law.modulus for bar in self.bars]
        total = (basis.T * stiff) @ basis + np.diag([0.0, 1.0, 1.0]) * (stiff @ self._bar_areas) / (4 * math.pi)
        for outline, part in zip(outlines, self.parts, strict=True):
            total += part.law.modulus * area_moments(outline - near)
        centre = total[0, 1:] / total[0, 0]
        spread, axes = np.linalg.eigh(total[1:, 1:] / total[0, 0] - np.outer(centre, centre))
        spread = np.maximum(spread, 1e-12 * spread[1])
        self._centre, self._scale = near + centre, (axes / np.sqrt(spread)) @ axes.T
        self._jacobian = math.sqrt(spread[0] * spread[1])
        self._rigidity = float(total[0, 0]) / self._jacobian
        # (1, -z, -y) = _to_user @ (1, p, q)
        self._to_user = np.eye(3)
        self._to_user[1:] = -np.column_stack([self._centre - self.origin, (axes * np.sqrt(spread)) @ axes.T])[::-1]
        self._from_user = np.linalg.inv(self._to_user)

    def _local(self, points: Array) -> Array:
        return (points - self._centre) @ self._scale

    def _find_hosts(self, places: Array) -> list[Part | None]:
        hosts: list[Part | None] = [None] * len(places)
        points = shapely.points(places)
        for part in self.parts:
            for index in np.flatnonzero(shapely.dwithin(part.shape, points, 1e-9)):
                if self.bars[index].displaces and hosts[index] is None:
                    hosts[index] = part
        return hosts

    def _integrator(self, indices: Sequence[int]) -> Areas:
        return Areas([(self._outlines[i], self.parts[i].law) for i in indices])

    def _shares(self, shares: ArrayLike | None, n: int) -> Array:
        """(n, 2, bars): compression, then tension."""
        given = np.ones((1, len(self.bars))) if shares is None else np.atleast_2d(np.asarray(shares, dtype=float))
        if given.shape[1] != len(self.bars) or not ((given >= 0) & (given <= 1)).all():
            raise ValueError(
                f"shares of shape {given.shape} must hold a value in 0..1 for each of {len(self.bars)} bars"
            )
        sides = given[:, None, :] if given.ndim == 2 else given.transpose(0, 2, 1)[:, ::-1]
        return np.broadcast_to(sides, (n, 2, len(self.bars)))

    def _batch(self, fixed: Array, way: Array, shares: ArrayLike | None) -> Batch:
        sides = self._shares(shares, len(fixed))
        caps, active = self._points.caps(sides), self._limits.active(sides)
        return Batch(self._areas, self._points, self._limits, self._rigidity, caps, active, fixed, way)

    def _loads_in(self, loads: ArrayLike) -> Array:
        return _rows(loads) @ self._from_user.T / self._jacobian

    def _forces_out(self, forces: Array) -> Array:
        return forces @ self._to_user.T * self._jacobian

    # Solving

    def strain_state(self, loads: ArrayLike, shares: ArrayLike | None = None) -> StrainState:
        """The plane that balances each load."""
        fixed, finite = _finite(_rows(loads))
        fixed = self._loads_in(fixed)
        planes, converged, within, overloaded = self._state(self._batch(fixed, np.zeros_like(fixed), shares))
        converged &= finite
        planes = np.where(converged[:, None], planes @ self._from_user, np.nan)
        return StrainState(planes, converged, within & finite, overloaded)

    def _state(self, batch: Batch) -> tuple[Array, Mask, Mask, Mask]:
        way, size = _direction(batch.fixed)
        elastic = np.minimum(size / self._rigidity, 1.0)[:, None] * way
        capped = replace(batch, fixed=np.minimum(size, 1e3 * self._rigidity)[:, None] * way)
        planes, _, converged = equilibrate(capped, elastic, steps=30, give_up=3.0)
        within = converged & (batch.usage(planes) <= 1 + AT_LIMIT)
        overloaded = np.zeros_like(within)
        rest = np.flatnonzero(~within)
        if rest.size:  # the ultimate state on the same ray tells an overload from a hard case, and is a good start
            zero = np.zeros((rest.size, 3))
            carried, limit, _, proved = self._ultimate(replace(batch[rest], fixed=zero, way=way[rest]), zero)
            overloaded[rest] = proved & (carried < size[rest])
            hard = carried >= size[rest]
            cases = rest[hard]
            start = limit[hard] * (size[cases] / carried[hard])[:, None]
            planes[cases], _, converged[cases] = equilibrate(batch[cases], start, steps=200)
            within[cases] = converged[cases] & (batch[cases].usage(planes[cases]) <= 1 + AT_LIMIT)
        return planes, converged, within, overloaded

    def load_factor(
        self, loads: ArrayLike, fixed: ArrayLike | None = None, shares: ArrayLike | None = None
    ) -> Ultimate:
        """The greatest f for which `fixed + f * loads` is carried.

        It is 0 if `fixed` alone is too much or nothing can be carried in that direction, and infinite for no load.
        """
        both = np.broadcast_arrays(_rows(loads), _rows((0.0, 0.0, 0.0) if fixed is None else fixed))
        (growing, finite), (held, held_finite) = _finite(both[0]), _finite(both[1])
        way, size = _direction(self._loads_in(growing))
        batch = self._batch(self._loads_in(held), way, shares)
        planes, forces, factor = np.zeros_like(way), np.zeros_like(way), np.zeros(len(way))
        converged = finite & held_finite
        carried = converged.copy()
        if held.any():
            planes, _, within, overloaded = self._state(replace(batch, way=np.zeros_like(way)))
            converged &= within | overloaded
            carried &= within
            planes[~carried], forces[carried] = 0.0, batch.fixed[carried]
        factor[carried & (size == 0)] = np.inf
        cases = np.flatnonzero(carried & (size > 0))
        f, planes[cases], forces[cases], converged[cases] = self._ultimate(batch[cases], planes[cases])
        with np.errstate(over="ignore"):
            factor[cases] = f / size[cases]
        return Ultimate(factor, planes @ self._from_user, self._forces_out(forces), converged)

    def _ultimate(self, batch: Batch, start: Array) -> tuple[Array, Array, Array, Mask]:
        planes, forces, converged = start.copy(), batch.fixed.copy(), np.ones(len(start), dtype=bool)
        cases = np.flatnonzero(~self._opens(batch))
        if cases.size:
            planes[cases], forces[cases], converged[cases] = ultimate(batch[cases], start[cases])
        f = batch.unbalanced(forces)[0]
        none = f <= _NOTHING * self._rigidity
        f[none], planes[none], forces[none] = 0.0, start[none], batch.fixed[none]
        return f, planes, forces, converged

    def _opens(self, batch: Batch) -> Mask:
        """Cases with nothing to take tension whose load is not a compression within the outline."""
        opens = ~batch.caps[:, 1].any(axis=1) & ~batch.fixed.any(axis=1)
        if self.braced or not opens.any() or any(part.law.plateaus[1] for part in self.parts):
            return np.zeros_like(opens)
        hull = shapely.multipoints(np.concatenate([*self._corners, self._places])).convex_hull
        p, q = batch.way[:, 1:].T / np.minimum(batch.way[:, 0], -1e-100)
        return opens & ~((batch.way[:, 0] < 0) & shapely.intersects_xy(hull, p, q))

    def capacity(self, N: ArrayLike = 0.0, angle: ArrayLike = 0.0, shares: ArrayLike | None = None) -> Ultimate:
        """`factor` is the ultimate moment M under each N, with My = M*cos(angle) and Mz = M*sin(angle)."""
        cases = np.zeros(1 if shares is None else len(np.atleast_2d(np.asarray(shares))))
        force, turn, zero = np.broadcast_arrays(np.asarray(N, dtype=float), np.asarray(angle, dtype=float), cases)
        moments = np.column_stack([zero, np.cos(turn), np.sin(turn)])
        return self.load_factor(moments, np.column_stack([force, zero, zero]), shares)

    def interaction(self, angle: float = 0.0, points: int = 40, shares: ArrayLike | None = None) -> Interaction:
        """The half of the N-M curve on the side of `angle`. `shares` is one row."""
        unit = np.array([0.0, math.cos(angle), math.sin(angle)])
        axial = self.load_factor([(1.0, 0.0, 0.0), (-1.0, 0.0, 0.0)], shares=shares)
        middle, half = (axial.factor[0] - axial.factor[1]) / 2, axial.factor.sum() / 2
        height = self.capacity(middle, angle, shares).factor[0]
        turn = np.linspace(0.0, math.pi, points)
        rays = np.outer(half * np.cos(turn), (1.0, 0.0, 0.0)) + np.outer(height * np.sin(turn), unit)
        found = self.load_factor(rays[1:-1], (middle, 0.0, 0.0), shares)
        forces = np.vstack([axial.forces[0], found.forces, axial.forces[1]])
        converged = np.concatenate([axial.converged[:1], found.converged, axial.converged[1:]])
        return Interaction(forces[:, 0], forces @ unit, converged)

    def moment_curvature(
        self, N: float = 0.0, angle: float = 0.0, points: int = 30, shares: ArrayLike | None = None
    ) -> MomentCurvature:
        """The curve under a constant N; empty if no moment can be carried. `shares` is one row."""
        unit = np.array([0.0, math.cos(angle), math.sin(angle)])
        first, last = self.strain_state((N, 0.0, 0.0), shares), self.capacity(N, angle, shares)
        steps = np.linspace(0.0, 1.0, points if last.factor[0] > 0 else 0)[:, None] ** 2  # close where it bends most
        guess = (first.planes + np.maximum(steps, 1e-6) * (last.planes - first.planes)) @ self._to_user
        way, size = _direction(self._loads_in(np.tile(unit, (len(steps), 1))))
        batch = self._batch(self._loads_in(np.tile((N, 0.0, 0.0), (len(steps), 1))), way, shares)
        planes, forces, converged = equilibrate(batch, guess)
        stiffness = batch.respond(planes)[1]
        tangent = way + batch.solve(planes, stiffness, np.zeros_like(way), stiffness @ way[:, :, None])[:, :, 0]
        slope = np.vecdot(tangent, (stiffness @ tangent[:, :, None])[:, :, 0]) / (size**2 * self._jacobian)
        planes = planes @ self._from_user
        moment = self._forces_out(forces) @ unit
        return MomentCurvature(planes @ unit, moment, np.maximum(slope, 0.0), planes, converged & last.converged)

    @cached_property
    def uncracked(self) -> Section:
        """The same section with the tensile branch of each diagram that has one."""
        parts = [replace(part, law=part.law.uncracked or part.law) for part in self.parts]
        return Section(parts, self.bars, self.origin, self.braced)

    def cracking(self, loads: ArrayLike, fixed: ArrayLike | None = None, shares: ArrayLike | None = None) -> Ultimate:
        """The factor at which the concrete cracks, or another limit is reached first. Planes belong to `uncracked`."""
        return self.uncracked.load_factor(loads, fixed, shares)

    @property
    def squash_limit(self) -> float:
        """N, negative, at the greatest uniform compression. It need not act through `origin`."""
        return self._uniform(-1.0)

    @property
    def tension_limit(self) -> float:
        """N at the greatest uniform tension. It need not act through `origin`."""
        return self._uniform(1.0)

    def _uniform(self, strain: float) -> float:
        plane = np.array([[strain, 0.0, 0.0]])
        return float(self.forces(plane / self.strain_usage(plane))[0, 0])

    # Reading a plane

    def forces(self, planes: ArrayLike, shares: ArrayLike | None = None) -> Array:
        """(n, 3): the resultants of the whole section."""
        e = _rows(planes) @ self._to_user
        return self._forces_out(self._batch(e, e, shares).respond(e)[0])

    def strain_usage(self, planes: ArrayLike, shares: ArrayLike | None = None) -> Array:
        """The greatest ratio of a strain to its limit."""
        e = _rows(planes) @ self._to_user
        return self._batch(e, e, shares).usage(e)

    def strains_at(self, planes: ArrayLike, points: ArrayLike) -> Array:
        """(n, points) at places (y, z)."""
        offsets = np.asarray(points, dtype=float).reshape(-1, 2) - self.origin
        return _rows(planes) @ with_ones(-offsets[:, ::-1]).T

    def bar_strains(self, planes: ArrayLike) -> Array:
        """(n, bars)."""
        return _rows(planes) @ self._to_user @ self._points.basis.T

    def bar_stresses(self, planes: ArrayLike, shares: ArrayLike | None = None) -> Array:
        """(n, bars)."""
        e = _rows(planes) @ self._to_user
        return self._bare_points.stresses(e, self._bare_points.caps(self._shares(shares, len(e))))[0]

    @cached_property
    def _bare_points(self) -> Points:
        laws = [bar.law for bar in self.bars]
        return Points(self._places, self._bar_areas / self._jacobian, laws, [None] * len(laws))

    def extreme_strains(self, planes: ArrayLike, tag: str) -> Array:
        """(n, 2): the least and the greatest strain among the parts and bars with this tag."""
        e = _rows(planes) @ self._to_user
        found = [e @ with_ones(self._corners[i]).T for i in self._tagged_parts(tag)]
        return _extremes([*found, self.bar_strains(planes)[:, self._tagged_bars(tag)]], tag)

    def extreme_stresses(self, planes: ArrayLike, tag: str, shares: ArrayLike | None = None) -> Array:
        """(n, 2): the least and the greatest stress among the parts and bars with this tag."""
        e = _rows(planes) @ self._to_user
        found = [self.parts[i].law.stress(e @ with_ones(self._corners[i]).T) for i in self._tagged_parts(tag)]
        return _extremes([*found, self.bar_stresses(planes, shares)[:, self._tagged_bars(tag)]], tag)

    def resultants(self, planes: ArrayLike, tag: str, shares: ArrayLike | None = None) -> Array:
        """(n, 3): N, My and Mz about `origin` of the parts and bars with this tag. Unbraced, all add up to `forces`."""
        e = _rows(planes) @ self._to_user
        own = self.bar_stresses(planes, shares)
        net = self._points.stresses(e, self._points.caps(self._shares(shares, len(e))))[0]
        hosted = np.array([host is not None and host.tag == tag for host in self._hosts], dtype=bool)
        stress = own * self._tagged_bars(tag) + (net - own) * hosted
        return self._forces_out(self._integrator(self._tagged_parts(tag))(e)[0] + stress @ self._points.first)

    def _tagged_parts(self, tag: str) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.tag == tag]

    def _tagged_bars(self, tag: str) -> Mask:
        return np.array([bar.tag == tag for bar in self.bars], dtype=bool)


def _rows(values: ArrayLike) -> Array:
    rows = np.asarray(values, dtype=float)
    if rows.size and (rows.ndim not in (1, 2) or rows.shape[-1] != 3):
        raise ValueError(f"an array of shape {rows.shape} is not rows of three")
    return rows.reshape(-1, 3)


def _finite(rows: Array) -> tuple[Array, Mask]:
    """The rows with zeros in place of those that hold no numbers, and which were sound."""
    finite = np.asarray(np.isfinite(rows).all(axis=1))
    return np.where(finite[:, None], rows, 0.0), finite


def _direction(vectors: Array) -> tuple[Array, Array]:
    """Unit vectors and lengths, with no overflow; zero stays zero."""
    largest = np.abs(vectors).max(axis=1)
    scaled = vectors / np.where(largest > 0, largest, 1.0)[:, None]
    size = length(scaled)
    return scaled / np.maximum(size, 1.0)[:, None], size * largest


def _extremes(columns: list[Array], tag: str) -> Array:
    values = np.concatenate(columns, axis=1)
    if not values.shape[1]:
        raise ValueError(f"no part or bar has tag={tag!r}")
    return np.column_stack([values.min(axis=1), values.max(axis=1)])
