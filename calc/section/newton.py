"""Equilibrium of a batch of cases.

No diagram falls, so the strain energy is convex in the plane and equilibrium is its minimum. Newton's method with a
line search therefore converges from any start. The solver's coordinates make the elastic stiffness a multiple of the
unit matrix, so plain vector lengths are meaningful.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.section.law import Array, Mask
from calc.section.limits import Limits
from calc.section.response import BarForces, PartForces
from geometry.tolerances import NEVER_ZERO

Index = NDArray[np.intp] | Mask

TOLERANCE = 1e-8  # of the unbalanced force, over the acting force
_ROUNDING = 1e-14  # of a force, over the elastic force of the same plane
_TRUST = 2.0  # a step is at most this many times as long as the plane
_MOST_ROUNDING = 1e-5  # of the acting force: a given load is not balanced if more than this is left over
_FLAT_ENOUGH = 0.2  # the line search ends once the energy's slope is this part of that at the start
_SEARCH_STEPS = 40
_UNIT = np.eye(3)


def length(vectors: Array) -> Array:
    return np.sqrt(np.vecdot(vectors, vectors))


def times(matrices: Array, vectors: Array) -> Array:
    """Each matrix (n, 3, 3) times its own vector (n, 3)."""
    return (matrices @ vectors[..., None]).squeeze(axis=-1)


@dataclass(slots=True)
class Batch:
    """A section and its cases. In each, the force `fixed + f * direction` is to be balanced, for whichever f.

    `direction` is a unit vector, or zero where `fixed` alone acts. `rigidity` is the elastic stiffness. `caps` and
    `active` are what the anchorage of each case makes of the bars and of their limits.
    """

    parts: PartForces
    bars: BarForces
    limits: Limits
    rigidity: float
    caps: Array
    active: Array
    fixed: Array
    direction: Array

    def __getitem__(self, cases: Index) -> Batch:
        return Batch(
            parts=self.parts,
            bars=self.bars,
            limits=self.limits,
            rigidity=self.rigidity,
            caps=self.caps[cases],
            active=self.active[cases],
            fixed=self.fixed[cases],
            direction=self.direction[cases],
        )

    def respond(self, planes: Array) -> tuple[Array, Array]:
        """Internal forces and tangent stiffness."""
        forces, stiffness = self.parts(planes)
        bar_forces, bar_stiffness = self.bars(planes, self.caps)
        return forces + bar_forces, stiffness + bar_stiffness

    def usage(self, planes: Array) -> Array:
        """The greatest ratio of a strain to its limit."""
        usage, _ = self.limits.usage(planes, self.active)
        return usage

    def unbalanced(self, forces: Array) -> tuple[Array, Array]:
        """The nearest f, and the force that it leaves over."""
        excess = forces - self.fixed
        f = np.vecdot(excess, self.direction)
        return f, excess - f[:, None] * self.direction

    def balanced(self, planes: Array, f: Array, residual: Array) -> Mask:
        """The proof of equilibrium: what is left over is negligible, or lost in rounding."""
        acting = np.abs(f) + length(self.fixed)
        rounding = _ROUNDING * self.rigidity * length(planes)
        rounding = np.where(self.direction.any(axis=1), rounding, np.minimum(rounding, _MOST_ROUNDING * acting))
        return length(residual) <= TOLERANCE * acting + rounding

    def solve(self, planes: Array, stiffness: Array, residual: Array, *forces: Array) -> Array:
        """For each of `forces` (n, 3), the change of the plane, square to `direction`, that takes it off.

        Damping in proportion to the residual keeps the step finite where the section has no stiffness left.
        """
        along = self.direction[:, :, None] * self.direction[:, None, :]
        across = _UNIT - along
        damping = length(residual) / (_TRUST * length(planes) + NEVER_ZERO) + _ROUNDING * self.rigidity
        scale = stiffness.trace(axis1=1, axis2=2)[:, None, None]
        matrix = across @ stiffness @ across + damping[:, None, None] * _UNIT + np.abs(scale) * along
        columns = np.concatenate([force[..., None] for force in forces], axis=-1)
        changes = -across @ np.linalg.solve(matrix, across @ columns)
        return changes.transpose(2, 0, 1)


def equilibrate(batch: Batch, planes: Array, steps: int = 100, give_up: float = np.inf) -> tuple[Array, Array, Mask]:
    """Planes, forces and success. `direction @ plane` is held. A case stops once its strains pass `give_up` limits."""
    planes = planes.copy()
    forces, stiffness = batch.respond(planes)
    done = np.zeros(len(planes), dtype=bool)
    cases = np.arange(len(planes))  # those still being solved; `batch` and `stiffness` hold only these
    for step in range(steps + 1):
        current = planes[cases]
        f, residual = batch.unbalanced(forces[cases])
        done[cases] = batch.balanced(current, f, residual)
        going = ~done[cases]
        if give_up < np.inf:
            going &= batch.usage(current) < give_up
        if step == steps or not going.any():
            break
        if not going.all():
            cases, batch = cases[going], batch[going]
            current, residual, stiffness = current[going], residual[going], stiffness[going]
        (change,) = batch.solve(current, stiffness, residual, residual)
        planes[cases], forces[cases], stiffness = _line_search(batch, current, change, np.vecdot(residual, change))
    return planes, forces, done


def _energy_slope(batch: Batch, forces: Array, change: Array) -> Array:
    """The rate of the energy along a change of the plane: the work of the unbalanced force."""
    _, residual = batch.unbalanced(forces)
    return np.vecdot(residual, change)


def _line_search(batch: Batch, start: Array, change: Array, slope_at_start: Array) -> tuple[Array, Array, Array]:
    """Takes the whole step, or stops near the least energy along it. Gives planes, forces and stiffness.

    The share of the step is kept between one that falls short of the least energy and one that is past it. It moves
    by Newton's method while that stays well inside them, and otherwise by halving.
    """
    planes = start + change
    forces, stiffness = batch.respond(planes)
    slope = _energy_slope(batch, forces, change)
    flat = _FLAT_ENOUGH * np.abs(slope_at_start)
    cases = np.flatnonzero(slope > flat)
    short, past, share = np.zeros(len(start)), np.ones(len(start)), np.ones(len(start))
    for _ in range(_SEARCH_STEPS):
        if not cases.size:
            break
        searched, step = batch[cases], change[cases]
        curvature = np.vecdot(step, times(stiffness[cases], step))
        newton = share[cases] - slope[cases] / np.maximum(curvature, np.abs(slope[cases]) * 1e-3)
        width = past[cases] - short[cases]
        well_inside = (newton > short[cases] + 0.01 * width) & (newton < past[cases] - 0.01 * width)
        share[cases] = np.where(well_inside, newton, short[cases] + width / 2)

        planes[cases] = start[cases] + share[cases, None] * step
        forces[cases], stiffness[cases] = searched.respond(planes[cases])
        slope[cases] = _energy_slope(searched, forces[cases], step)
        rising = slope[cases] > 0
        past[cases[rising]] = share[cases[rising]]
        short[cases[~rising]] = share[cases[~rising]]
        cases = cases[np.abs(slope[cases]) > flat[cases]]
    return planes, forces, stiffness
