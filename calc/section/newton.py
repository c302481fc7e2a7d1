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
from calc.section.response import Areas, Points

Index = NDArray[np.intp] | Mask

TOLERANCE = 1e-8  # of the unbalanced force, over the acting force
_ROUNDING = 1e-14  # of a force, over the elastic force of the same plane
_TRUST = 2.0  # a step is at most this many times as long as the plane
_UNIT = np.eye(3)


def length(vectors: Array) -> Array:
    return np.sqrt(np.vecdot(vectors, vectors))


@dataclass(slots=True)
class Batch:
    """A section and its cases. In each, the force `fixed + f * way` is to be balanced, for whichever f.

    `way` is a unit vector, or zero where `fixed` alone acts.
    """

    areas: Areas
    points: Points
    limits: Limits
    rigidity: float
    caps: Array
    active: Array
    fixed: Array
    way: Array

    def __getitem__(self, cases: Index) -> Batch:
        per_case = self.caps[cases], self.active[cases], self.fixed[cases], self.way[cases]
        return Batch(self.areas, self.points, self.limits, self.rigidity, *per_case)

    def respond(self, planes: Array) -> tuple[Array, Array]:
        """Internal forces and tangent stiffness."""
        forces, stiffness = self.areas(planes)
        bar_forces, bar_stiffness = self.points(planes, self.caps)
        return forces + bar_forces, stiffness + bar_stiffness

    def usage(self, planes: Array) -> Array:
        return self.limits.usage(planes, self.active)[0]

    def unbalanced(self, forces: Array) -> tuple[Array, Array]:
        """The nearest f, and the force that it leaves over."""
        excess = forces - self.fixed
        f = np.vecdot(excess, self.way)
        return f, excess - f[:, None] * self.way

    def balanced(self, planes: Array, f: Array, residual: Array) -> Mask:
        """The proof of equilibrium: what is left over is negligible, or lost in rounding."""
        acting = np.abs(f) + length(self.fixed)
        rounding = _ROUNDING * self.rigidity * length(planes)
        rounding = np.where(self.way.any(axis=1), rounding, np.minimum(rounding, 1e-5 * acting))
        return length(residual) <= TOLERANCE * acting + rounding

    def solve(self, planes: Array, stiffness: Array, residual: Array, right: Array) -> Array:
        """Changes of the plane, square to `way`, that take off the forces `right` (n, 3, k).

        Damping in proportion to the residual keeps the step finite where the section has no stiffness left.
        """
        along = self.way[:, :, None] * self.way[:, None, :]
        across = _UNIT - along
        damping = length(residual) / (_TRUST * length(planes) + 1e-300) + _ROUNDING * self.rigidity
        scale = stiffness.trace(axis1=1, axis2=2)[:, None, None]
        matrix = across @ stiffness @ across + damping[:, None, None] * _UNIT + np.abs(scale) * along
        return -across @ np.linalg.solve(matrix, across @ right)


def equilibrate(batch: Batch, planes: Array, steps: int = 100, give_up: float = np.inf) -> tuple[Array, Array, Mask]:
    """Planes, forces and success. `way @ plane` is held. A case stops once its strains pass `give_up` limits."""
    planes = planes.copy()
    forces, stiffness = batch.respond(planes)
    done = np.zeros(len(planes), dtype=bool)
    cases = np.arange(len(planes))
    for step in range(steps + 1):
        e = planes[cases]
        f, residual = batch.unbalanced(forces[cases])
        done[cases] = batch.balanced(e, f, residual)
        going = ~done[cases]
        if give_up < np.inf:
            going &= batch.usage(e) < give_up
        if step == steps or not going.any():
            break
        if not going.all():
            cases, batch, e, residual, stiffness = (
                cases[going],
                batch[going],
                e[going],
                residual[going],
                stiffness[going],
            )
        change = batch.solve(e, stiffness, residual, residual[:, :, None])[:, :, 0]
        planes[cases], forces[cases], stiffness = _search(batch, e, change, np.vecdot(residual, change))
    return planes, forces, done


def _search(batch: Batch, start: Array, change: Array, slope_at_start: Array) -> tuple[Array, Array, Array]:
    """Takes the whole step, or stops near the least energy along it."""
    planes = start + change
    forces, stiffness = batch.respond(planes)
    slope = np.vecdot(batch.unbalanced(forces)[1], change)
    enough = 0.2 * np.abs(slope_at_start)
    cases = np.flatnonzero(slope > enough)
    low, high, at = np.zeros(len(start)), np.ones(len(start)), np.ones(len(start))
    for _ in range(40):
        if not cases.size:
            break
        some, step = batch[cases], change[cases]
        curvature = np.vecdot(step, (stiffness[cases] @ step[:, :, None])[:, :, 0])
        width = high[cases] - low[cases]
        newton = at[cases] - slope[cases] / np.maximum(curvature, np.abs(slope[cases]) * 1e-3)
        inside = (newton > low[cases] + 0.01 * width) & (newton < high[cases] - 0.01 * width)
        at[cases] = np.where(inside, newton, low[cases] + width / 2)
        planes[cases] = start[cases] + at[cases, None] * step
        forces[cases], stiffness[cases] = some.respond(planes[cases])
        slope[cases] = np.vecdot(some.unbalanced(forces[cases])[1], step)
        past = slope[cases] > 0
        high[cases[past]], low[cases[~past]] = at[cases[past]], at[cases[~past]]
        cases = cases[np.abs(slope[cases]) > enough[cases]]
    return planes, forces, stiffness
