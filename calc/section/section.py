"""A cross-section of any polygons and bars under N, My and Mz. SI units; tension is positive.

This is the public face of the engine. It checks the arguments and converts them for solver.py, and back.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from calc.section.law import Array, Mask
from calc.section.newton import Batch, equilibrate, times
from calc.section.parts import BarPoint, Part, net_parts, with_ones
from calc.section.response import BarForces
from calc.section.results import Interaction, MomentCurvature, StrainState, Ultimate
from calc.section.solver import Solver, unit_and_length

_TENSION = np.array([1.0, 0.0, 0.0])
_FIRST_CURVATURE = 1e-6  # of the ultimate one; at none, the stiffness of cracking concrete has two values


class Section:
    """Plane sections and full bond. Steel and bars displace the concrete they lie in.

    Loads are rows of (N, My, Mz) about `origin`, in N and N·m. My is positive with tension on -z, and Mz with tension
    on -y. A plane is (eps0, kappa_y, kappa_z), with eps = eps0 - kappa_y*z - kappa_z*y and y, z from `origin`.
    Every method takes one row or many, and answers with a row for each case.

    `shares` is (cases, bars), or (cases, bars, 2) for tension and compression: the part of each bar's strength that
    its anchorage develops. Zero means that the bar is absent. One row serves all cases; by default all are 1.

    Args:
        parts: The areas of concrete and steel. Where they overlap the stiffer one stays; `self.parts` is what is left.
        bars: The bars.
        origin: The point (y, z), in metres, to which moments and planes refer.
        braced: Whether it is held against bending about z, as a beam is by its floor. The restraint takes any Mz.

    Raises:
        ValueError: There is neither a part with an area nor a bar.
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
        self._solver = Solver(self.parts, self.bars, self.origin, braced)
        self._coordinates = self._solver.coordinates

    # Solving

    def strain_state(self, loads: ArrayLike, shares: ArrayLike | None = None) -> StrainState:
        """The plane that balances each load. It is NaN for a load that nothing balances, or that is not finite.

        Args:
            loads: Rows of (N, My, Mz), in N and N·m.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        given, finite = _finite(_rows(loads))
        fixed = self._coordinates.forces_in(given)
        state = self._solver.state(self._batch(fixed, np.zeros_like(fixed), shares))
        converged = state.converged & finite
        planes = np.where(converged[:, None], self._coordinates.planes_out(state.planes), np.nan)
        return StrainState(planes, converged, within_limits=state.within_limits & finite, overloaded=state.overloaded)

    def load_factor(
        self, loads: ArrayLike, fixed: ArrayLike | None = None, shares: ArrayLike | None = None
    ) -> Ultimate:
        """The greatest f for which `fixed + f * loads` is carried.

        It is 0 if `fixed` alone is too much or nothing can be carried in that direction, and infinite for no load.
        A row that is not finite gives 0, and is not `converged`.

        Args:
            loads: Rows of (N, My, Mz), in N and N·m.
            fixed: One row, or one for each load, that acts with it and does not grow; by default none.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        growing, held = np.broadcast_arrays(_rows(loads), _rows((0.0, 0.0, 0.0) if fixed is None else fixed))
        growing, growing_is_finite = _finite(growing)
        held, held_is_finite = _finite(held)
        direction, size = unit_and_length(self._coordinates.forces_in(growing))
        batch = self._batch(self._coordinates.forces_in(held), direction, shares)
        planes, forces, factor = np.zeros_like(direction), np.zeros_like(direction), np.zeros(len(direction))
        converged = growing_is_finite & held_is_finite

        can_grow = converged.copy()
        if held.any():
            start = self._solver.state(replace(batch, direction=np.zeros_like(direction)))
            converged &= start.within_limits | start.overloaded
            can_grow &= start.within_limits
            planes[can_grow], forces[can_grow] = start.planes[can_grow], batch.fixed[can_grow]

        factor[can_grow & (size == 0)] = np.inf
        cases = np.flatnonzero(can_grow & (size > 0))
        limit = self._solver.carried(batch[cases], planes[cases])
        planes[cases], forces[cases], converged[cases] = limit.planes, limit.forces, limit.converged
        with np.errstate(over="ignore"):
            factor[cases] = limit.factor / size[cases]
        return Ultimate(factor, self._coordinates.planes_out(planes), self._coordinates.forces_out(forces), converged)

    def capacity(self, N: ArrayLike = 0.0, angle: ArrayLike = 0.0, shares: ArrayLike | None = None) -> Ultimate:
        """The ultimate moment M under each axial force, in N·m, as `factor`.

        Args:
            N: One axial force or several, in N.
            angle: The direction of the moment, in radians: My = M*cos(angle) and Mz = M*sin(angle).
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        share_rows = np.zeros(1 if shares is None else len(np.atleast_2d(np.asarray(shares))))
        force, turn, zero = np.broadcast_arrays(np.asarray(N, dtype=float), np.asarray(angle, dtype=float), share_rows)
        moments = np.column_stack([zero, np.cos(turn), np.sin(turn)])
        return self.load_factor(moments, np.column_stack([force, zero, zero]), shares)

    def interaction(self, angle: float = 0.0, points: int = 40, shares: ArrayLike | None = None) -> Interaction:
        """The half of the N-M curve on the side of `angle`, from pure tension to pure compression.

        Args:
            angle: The direction of the moment, in radians: My = M*cos(angle) and Mz = M*sin(angle).
            points: How many points the curve has.
            shares: One row of the bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        bending = _unit_moment(angle)
        axial = self.load_factor([_TENSION, -_TENSION], shares=shares)
        tension, compression = axial.factor
        # Rays from the middle of the N axis, spread as on an ellipse of the curve's size, meet it evenly.
        middle, half_length = (tension - compression) / 2, (tension + compression) / 2
        (height,) = self.capacity(middle, angle, shares).factor
        turns = np.linspace(0.0, math.pi, points)[1:-1]
        rays = np.outer(half_length * np.cos(turns), _TENSION) + np.outer(height * np.sin(turns), bending)
        between = self.load_factor(rays, middle * _TENSION, shares)
        forces = np.vstack([axial.forces[0], between.forces, axial.forces[1]])
        converged = np.hstack([axial.converged[0], between.converged, axial.converged[1]])
        N, _, _ = forces.T
        return Interaction(N=N, M=forces @ bending, converged=converged)

    def moment_curvature(
        self, N: float = 0.0, angle: float = 0.0, points: int = 30, shares: ArrayLike | None = None
    ) -> MomentCurvature:
        """The curve under a constant axial force, up to failure; empty if no moment can be carried.

        Args:
            N: The axial force, in N.
            angle: The direction of the moment, in radians: My = M*cos(angle) and Mz = M*sin(angle).
            points: How many points the curve has. They are closest at small curvatures, where it bends most.
            shares: One row of the bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        coordinates, bending = self._coordinates, _unit_moment(angle)
        first, last = self.strain_state((N, 0.0, 0.0), shares), self.capacity(N, angle, shares)
        count = points if last.factor[0] > 0 else 0
        progress = np.maximum(np.linspace(0.0, 1.0, count) ** 2, _FIRST_CURVATURE)
        guess = coordinates.planes_in(first.planes + progress[:, None] * (last.planes - first.planes))

        direction, size = unit_and_length(coordinates.forces_in(np.tile(bending, (count, 1))))
        batch = self._batch(coordinates.forces_in(np.tile((N, 0.0, 0.0), (count, 1))), direction, shares)
        planes, forces, converged = equilibrate(batch, guess)

        # The plane that adds curvature and leaves N and the other moment as they are gives dM/dkappa.
        _, stiffness = batch.respond(planes)
        (correction,) = batch.solve(planes, stiffness, np.zeros_like(direction), times(stiffness, direction))
        tangent = direction + correction
        slope = np.vecdot(tangent, times(stiffness, tangent)) / (size**2 * coordinates.area_scale)
        planes = coordinates.planes_out(planes)
        return MomentCurvature(
            curvature=planes @ bending,
            moment=coordinates.forces_out(forces) @ bending,
            stiffness=np.maximum(slope, 0.0),
            planes=planes,
            converged=converged & last.converged,
        )

    @cached_property
    def uncracked(self) -> Section:
        """The same section with the tensile branch of each diagram that has one."""
        parts = [replace(part, law=part.law.uncracked or part.law) for part in self.parts]
        return Section(parts, self.bars, self.origin, self.braced)

    def cracking(self, loads: ArrayLike, fixed: ArrayLike | None = None, shares: ArrayLike | None = None) -> Ultimate:
        """The factor at which the concrete cracks, or another limit is reached first. Planes belong to `uncracked`.

        Args:
            loads: Rows of (N, My, Mz), in N and N·m.
            fixed: One row, or one for each load, that acts with it and does not grow; by default none.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        return self.uncracked.load_factor(loads, fixed, shares)

    @property
    def squash_limit(self) -> float:
        """The axial force in N, negative, at the greatest uniform compression. It need not act through `origin`."""
        return self._uniform_limit(-_TENSION)

    @property
    def tension_limit(self) -> float:
        """The axial force in N at the greatest uniform tension. It need not act through `origin`."""
        return self._uniform_limit(_TENSION)

    def _uniform_limit(self, plane: Array) -> float:
        ((N, _, _),) = self.forces(plane / self.strain_usage(plane))
        return float(N)

    # Reading a plane

    def forces(self, planes: ArrayLike, shares: ArrayLike | None = None) -> Array:
        """(cases, 3): N, My and Mz of the whole section, in N and N·m.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        local = self._planes_in(planes)
        forces, _ = self._unloaded(local, shares).respond(local)
        return self._coordinates.forces_out(forces)

    def strain_usage(self, planes: ArrayLike, shares: ArrayLike | None = None) -> Array:
        """(cases,): the greatest ratio of a strain to its limit; 1 in an ultimate state.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        local = self._planes_in(planes)
        return self._unloaded(local, shares).usage(local)

    def strains_at(self, planes: ArrayLike, points: ArrayLike) -> Array:
        """(cases, points): the strain at each place, whether or not it is in the section.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            points: Places (y, z), in metres, in the coordinates of the parts.

        Raises:
            ValueError: `planes` is not rows of three, or `points` is not pairs.
        """
        y, z = (np.asarray(points, dtype=float).reshape(-1, 2) - self.origin).T
        return _rows(planes) @ with_ones(np.column_stack([-z, -y])).T

    def bar_strains(self, planes: ArrayLike) -> Array:
        """(cases, bars): the strain of each bar.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.

        Raises:
            ValueError: `planes` is not rows of three.
        """
        return self._planes_in(planes) @ self._solver.net_bars.basis.T

    def bar_stresses(self, planes: ArrayLike, shares: ArrayLike | None = None) -> Array:
        """(cases, bars): the stress of each bar, in Pa.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        return self._stresses(self._solver.bare_bars, planes, shares)

    def extreme_strains(self, planes: ArrayLike, tag: str) -> Array:
        """(cases, 2): the least and the greatest strain among the parts and bars with a tag.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            tag: The tag of the parts and bars to read.

        Raises:
            ValueError: Nothing has this tag, or `planes` is not rows of three.
        """
        in_parts = [self._corner_strains(planes, index) for index in self._tagged_parts(tag)]
        return _extremes([*in_parts, self.bar_strains(planes)[:, self._tagged_bars(tag)]], tag)

    def extreme_stresses(self, planes: ArrayLike, tag: str, shares: ArrayLike | None = None) -> Array:
        """(cases, 2): the least and the greatest stress among the parts and bars with a tag, in Pa.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            tag: The tag of the parts and bars to read.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: Nothing has this tag, an array has the wrong shape, or a share is outside 0..1.
        """
        in_parts = [self.parts[i].law.stress(self._corner_strains(planes, i)) for i in self._tagged_parts(tag)]
        return _extremes([*in_parts, self.bar_stresses(planes, shares)[:, self._tagged_bars(tag)]], tag)

    def resultants(self, planes: ArrayLike, tag: str, shares: ArrayLike | None = None) -> Array:
        """(cases, 3): N, My and Mz of the parts and bars with a tag, in N and N·m; zeros if nothing has it.

        A part is net of the bars in it. Unless the section is braced, all tags add up to `forces`.

        Args:
            planes: Rows of (eps0, kappa_y, kappa_z), with curvatures in 1/m.
            tag: The tag of the parts and bars to read.
            shares: The bars' anchorage, as `Section` describes it.

        Raises:
            ValueError: An array has the wrong shape, or a share is outside 0..1.
        """
        solver = self._solver
        own = self._stresses(solver.bare_bars, planes, shares)
        displaced = own - self._stresses(solver.net_bars, planes, shares)
        in_tagged_part = np.array([host is not None and host.tag == tag for host in solver.hosts], dtype=bool)
        at_bars = np.where(self._tagged_bars(tag), own, 0.0) - np.where(in_tagged_part, displaced, 0.0)
        of_parts, _ = solver.part_forces(self._tagged_parts(tag))(self._planes_in(planes))
        return self._coordinates.forces_out(of_parts + at_bars @ solver.net_bars.first_moments)

    # Arguments, as the solver takes them

    def _planes_in(self, planes: ArrayLike) -> Array:
        return self._coordinates.planes_in(_rows(planes))

    def _shares(self, shares: ArrayLike | None, cases: int) -> Array:
        """(cases, 2, bars): compression, then tension."""
        bars = len(self.bars)
        given = np.ones((1, bars)) if shares is None else np.atleast_2d(np.asarray(shares, dtype=float))
        if given.shape[1] != bars or not ((given >= 0) & (given <= 1)).all():
            raise ValueError(f"shares of shape {given.shape} must hold a value in 0..1 for each of {bars} bars")
        if given.ndim == 2:
            return np.broadcast_to(given[:, None, :], (cases, 2, bars))
        tension_first = given.transpose(0, 2, 1)
        return np.broadcast_to(np.flip(tension_first, axis=1), (cases, 2, bars))

    def _batch(self, fixed: Array, direction: Array, shares: ArrayLike | None) -> Batch:
        return self._solver.batch(fixed, direction, self._shares(shares, len(fixed)))

    def _unloaded(self, planes: Array, shares: ArrayLike | None) -> Batch:
        no_load = np.zeros_like(planes)
        return self._batch(no_load, no_load, shares)

    def _stresses(self, bars: BarForces, planes: ArrayLike, shares: ArrayLike | None) -> Array:
        local = self._planes_in(planes)
        stresses, _ = bars.stresses(local, bars.caps(self._shares(shares, len(local))))
        return stresses

    def _corner_strains(self, planes: ArrayLike, part: int) -> Array:
        return self._planes_in(planes) @ with_ones(self._solver.corners[part]).T

    def _tagged_parts(self, tag: str) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.tag == tag]

    def _tagged_bars(self, tag: str) -> Mask:
        return np.array([bar.tag == tag for bar in self.bars], dtype=bool)


def _unit_moment(angle: float) -> Array:
    return np.array([0.0, math.cos(angle), math.sin(angle)])


def _rows(values: ArrayLike) -> Array:
    rows = np.asarray(values, dtype=float)
    if rows.size and (rows.ndim not in (1, 2) or rows.shape[-1] != 3):
        raise ValueError(f"an array of shape {rows.shape} is not rows of three")
    return rows.reshape(-1, 3)


def _finite(rows: Array) -> tuple[Array, Mask]:
    """The rows with zeros in place of those that are not finite, and which were finite."""
    finite = np.asarray(np.isfinite(rows).all(axis=1))
    return np.where(finite[:, None], rows, 0.0), finite


def _extremes(columns: list[Array], tag: str) -> Array:
    values = np.concatenate(columns, axis=1)
    if not values.shape[1]:
        raise ValueError(f"no part or bar has tag={tag!r}")
    return np.column_stack([values.min(axis=1), values.max(axis=1)])
