"""The wall as a beam on springs that are released step by step (В3, В4)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.core import NOT_CONVERGED, CannotCheck, Text, reason
from calc.core.units import m
from calc.sheet_pile.data import CapForces, Design, State
from calc.sheet_pile.ground import Ground, gamma_d, thickness_within
from calc.sheet_pile.pipes import E_S, WEIGHT_FACTOR, Zone, weight_above, zone_at
from geometry.solids.frame import Array

LONGEST_SEGMENT = 1 * m
_GAUSS = np.array([0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)])

NO_K = reason(
    "sheet_pile_no_subgrade",
    "Layer “{name}” has no proportionality factor K (table В3)",
    "Для слоя «{name}» не задан коэффициент пропорциональности K (таблица В3)",
)


@dataclass(frozen=True, eq=False)
class Diagram:
    """Forces per metre and the deflected axis, from the top down. `Q` is the greater of the two sides of a level."""

    name: str | Text
    levels: Array
    M: Array
    Q: Array
    N: Array
    y: Array
    rotation: float
    movement: bool = False


@dataclass(frozen=True, eq=False)
class Run:
    """`steps` holds P_z at the buried nodes after each step. `diagram` is None when the wall found no equilibrium."""

    name: str | Text
    steps: tuple[Array, ...]
    released: NDArray[np.bool_]
    boundary: float
    diagram: Diagram | None


def earth_on_cap(design: Design, state: State) -> CapForces:
    """The active pressure above the top of the pipes, brought to that top."""
    height = design.site.retained - design.wall.top
    if height <= 0:
        return CapForces()
    arms = (np.arange(20) + 0.5) * height / 20
    forces = Ground(design.site, state).active(design.wall.top + arms) * height / 20
    return CapForces(0.0, float(forces.sum()), float(forces @ arms))


class SpringModel:
    """One limit state. Springs and earth forces sit at the centres of the segments, as in the printed tables.

    `fineness` splits every segment, and `narrowed` also multiplies the ground's resistance by γ_d.
    """

    def __init__(
        self, design: Design, zones: tuple[Zone, ...], state: State, fineness: int = 1, narrowed: bool = False
    ) -> None:
        site, wall = design.site, design.wall
        self.design, self.ground = design, Ground(site, state)
        above, below = (
            fineness * max(least, math.ceil(length / LONGEST_SEGMENT - 1e-9))
            for least, length in zip(design.segments, (design.exposed, design.embedment), strict=True)
        )
        self.t = design.embedment / below
        self.z0 = (np.arange(below) + 0.5) * self.t
        self.exposed = wall.top - (np.arange(above) + 0.5) * design.exposed / above
        self.buried = site.ground - self.z0
        self.p_a = self.ground.active(self.exposed)
        self.earth = self.p_a * design.exposed / above
        self.gamma_d = gamma_d(wall.pipe.D, wall.gap)
        self.B = self.gamma_d * self._mean_K() * self.z0 * self.t
        self.P_lim, self.P_back = self.ground.limits(self.buried)
        if narrowed:
            self.P_lim = np.minimum(self.P_lim, self.gamma_d * self.P_lim)
        self.levels = np.concatenate([[wall.top], self.exposed, self.buried, [wall.toe]])
        self._springs = np.arange(below) + above + 1
        self._flexibility = self._cantilever(zones)
        self._weight = weight_above(zones, self.levels) / wall.pitch * (WEIGHT_FACTOR if state is State.ULS else 1)

    def _mean_K(self) -> Array:
        """Weighted by thickness where a segment crosses layers."""
        total = np.zeros(len(self.buried))
        for layer in self.design.site.layers:
            lower, upper = (thickness_within(layer.top, layer.bottom, self.buried + s * self.t) for s in (-0.5, 0.5))
            if (lower - upper).max() > 1e-6:
                if layer.K is None:
                    raise CannotCheck(NO_K(name=layer.name), "[[sheet_pile.layers]]\nK_kN_m4 = 4000")
                total += layer.K * (lower - upper) / self.t
        return total

    def _cantilever(self, zones: tuple[Zone, ...]) -> Array:
        """Mohr's integrals of the beam held at its toe, for a force at each node and, last, a moment at the top."""
        ends = np.unique(np.concatenate([self.levels, [zone.bottom for zone in zones]]))
        points = (ends[:-1, None] + np.diff(ends)[:, None] * _GAUSS).ravel()
        stiffness = E_S * np.array([zone.I for zone in zones])[zone_at(zones, points)]
        moments = np.vstack([np.maximum(self.levels[:, None] - points, 0), np.ones(len(points))])
        return moments * (np.repeat(np.diff(ends), 2) / 2 / stiffness) @ moments.T

    def _solve(self, loads: Array, springs: NDArray[np.intp], B: Array) -> tuple[Array, Array]:
        """All forces on the beam, and its displacements; the last entries are the top moment and rotation."""
        rigid = np.column_stack([np.append(np.ones(len(self.levels)), 0), np.append(self.levels - self.levels[-1], 1)])
        count = len(springs)
        matrix = np.zeros((count + 2, count + 2))
        matrix[:count, :count] = self._flexibility[np.ix_(springs, springs)] + np.diag(1 / B)
        matrix[:count, count:], matrix[count:, :count] = -rigid[springs], rigid[springs].T
        try:
            answer = np.linalg.solve(matrix, np.append(self._flexibility[springs] @ loads, loads @ rigid))
        except np.linalg.LinAlgError:
            raise CannotCheck(NOT_CONVERGED) from None
        forces = loads.copy()
        forces[springs] -= answer[:count]
        if not np.abs(forces @ rigid).max() <= 1e-6 * (1 + np.abs(loads).sum()):
            raise CannotCheck(NOT_CONVERGED)
        return forces, self._flexibility @ forces + rigid @ answer[count:]

    def run(self, name: str | Text, cap: CapForces, movement: bool = False) -> Run:
        """В4.5 and В4.6: each spring with P_z > P_lim gives way to the force P_lim·t, and never returns."""
        released, steps = np.zeros(len(self.B), dtype=bool), list[Array]()
        while np.count_nonzero(~released) >= 2:
            loads = np.concatenate([[cap.H], self.earth, -self.P_lim * self.t * released, [0.0, cap.M]])
            forces, y = self._solve(loads, self._springs[~released], self.B[~released])
            steps.append(-forces[self._springs] / self.t)
            beyond = ~released & (steps[-1] > self.P_lim)
            if not beyond.any():
                boundary = self.t * (np.flatnonzero(released).max(initial=-1) + 1)
                return Run(name, tuple(steps), released, float(boundary), self._diagram(name, cap, forces, y, movement))
            released = released | beyond
        return Run(name, tuple(steps), released, self.design.embedment, None)

    def _diagram(self, name: str | Text, cap: CapForces, forces: Array, y: Array, movement: bool) -> Diagram:
        below = np.cumsum(forces[:-1])
        above = np.append(below[0], below[:-1])
        M = cap.M + np.append(0, np.cumsum(below[:-1] * -np.diff(self.levels)))
        Q = np.where(np.abs(above) > np.abs(below), above, below)
        return Diagram(name, self.levels, M, Q, cap.P + self._weight, y[:-1], float(y[-1]), movement)
