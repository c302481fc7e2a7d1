"""The wall as a beam on springs that are released step by step (В3, В4).

1. A metre of wall is split into segments, with a node at the centre of each, one at the top and one at the toe.
2. Exposed nodes take the active pressure. Each buried node has a spring B (В17) and a limiting load P_lim (В16).
3. The beam is solved by the force method. The unknowns are the springs' reactions and the shift and turn of the toe.
4. Every spring loaded beyond its limit gives way to the force P_lim·t, and the beam is solved again.
5. When no more springs give way, the fixity boundary is the lower edge of the deepest released segment, and M and Q
   follow by statics. With fewer than two springs left, the wall has no equilibrium.

A vector of loads has a force for each node from the top down, and last the moment at the top. A vector of
displacements is in the same order, with the rotation of the top last.
"""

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
from geometry.tolerances import (
    ROUND_OFF,
    SAME_LENGTH,
)

LONGEST_SEGMENT = 1 * m
CAP_STRIPS = 20  # into which the soil above the pipes is divided
EQUILIBRIUM = 1e-6  # of the loads: the most that a solution may leave unbalanced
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

    @property
    def top_displacement(self) -> float:
        return float(self.y[0])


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
    arms = _centres(height, CAP_STRIPS)
    forces = Ground(design.site, state).active(design.wall.top + arms) * height / CAP_STRIPS
    return CapForces(H=float(forces.sum()), M=float(forces @ arms))


def _centres(length: float, segments: int) -> Array:
    return (np.arange(segments) + 0.5) * length / segments


def _segment_count(length: float, least: int) -> int:
    """В4.1."""
    return max(least, math.ceil(length / LONGEST_SEGMENT - ROUND_OFF))


class SpringModel:
    """One limit state. Springs and earth forces sit at the centres of the segments, as in the printed tables.

    `fineness` splits every segment, and `narrowed` also multiplies the ground's resistance by γ_d.
    `exposed` and `buried` are the levels of the nodes, `t` the length of a buried segment and `z0` its depth.
    """

    def __init__(
        self, design: Design, zones: tuple[Zone, ...], state: State, fineness: int = 1, narrowed: bool = False
    ) -> None:
        site, wall = design.site, design.wall
        self.design = design
        self.ground = Ground(site, state)

        least_above, least_below = design.segments
        above = fineness * _segment_count(design.exposed, least_above)
        below = fineness * _segment_count(design.embedment, least_below)
        self.t = design.embedment / below
        self.z0 = (np.arange(below) + 0.5) * self.t
        self.exposed = wall.top - _centres(design.exposed, above)
        self.buried = site.ground - self.z0
        self.levels = np.concatenate([[wall.top], self.exposed, self.buried, [wall.toe]])
        self._spring_nodes = np.arange(below) + above + 1

        self.p_a = self.ground.active(self.exposed)
        self.earth = self.p_a * design.exposed / above
        self.gamma_d = gamma_d(wall.pipe.D, wall.gap)
        self.B = self.gamma_d * self._mean_K() * self.z0 * self.t
        self.P_lim, self.P_back = self.ground.limits(self.buried)
        if narrowed:
            self.P_lim = np.minimum(self.P_lim, self.gamma_d * self.P_lim)

        self._flexibility = self._cantilever(zones)
        weight_factor = WEIGHT_FACTOR if state is State.ULS else 1
        self._weight = weight_above(zones, self.levels) / wall.pitch * weight_factor

    def _mean_K(self) -> Array:
        """Weighted by thickness where a segment crosses layers."""
        total = np.zeros(len(self.buried))
        for layer in self.design.site.layers:
            above_lower_edge = thickness_within(layer.top, layer.bottom, self.buried - self.t / 2)
            above_upper_edge = thickness_within(layer.top, layer.bottom, self.buried + self.t / 2)
            in_segment = above_lower_edge - above_upper_edge
            if in_segment.max() <= SAME_LENGTH:
                continue
            if layer.K is None:
                raise CannotCheck(NO_K(name=layer.name), "[[sheet_pile.layers]]\nK_kN_m4 = 4000")
            total += layer.K * in_segment / self.t
        return total

    def _cantilever(self, zones: tuple[Zone, ...]) -> Array:
        """The flexibility of the beam held at its toe: Mohr's integrals ∫ m_i·m_j/EI for each pair of unit loads.

        Between nodes and changes of section the integrand is a parabola, so two Gauss points give it exactly.
        """
        ends = np.unique(np.concatenate([self.levels, [zone.bottom for zone in zones]]))
        lengths = np.diff(ends)
        points = (ends[:-1, None] + lengths[:, None] * _GAUSS).ravel()
        weights = np.repeat(lengths, 2) / 2
        EI = E_S * np.array([zone.I for zone in zones])[zone_at(zones, points)]
        from_forces = np.maximum(self.levels[:, None] - points, 0)
        from_top_moment = np.ones(len(points))
        moments = np.vstack([from_forces, from_top_moment])
        return moments * (weights / EI) @ moments.T

    def _solve(self, loads: Array, springs: NDArray[np.intp], B: Array) -> tuple[Array, Array]:
        """All forces on the beam, and its displacements, with springs of stiffness `B` at the nodes `springs`."""
        shift = np.append(np.ones(len(self.levels)), 0)
        turn = np.append(self.levels - self.levels[-1], 1)
        rigid = np.column_stack([shift, turn])

        # An equation for each spring, which moves as the beam does there, and two for the beam's equilibrium.
        compliance = self._flexibility[np.ix_(springs, springs)] + np.diag(1 / B)
        matrix = np.block([[compliance, -rigid[springs]], [rigid[springs].T, np.zeros((2, 2))]])
        right_side = np.append(self._flexibility[springs] @ loads, loads @ rigid)
        try:
            reactions, toe_movement = np.split(np.linalg.solve(matrix, right_side), [len(springs)])
        except np.linalg.LinAlgError:
            raise CannotCheck(NOT_CONVERGED) from None

        forces = loads.copy()
        forces[springs] -= reactions
        balanced = np.abs(forces @ rigid).max() <= EQUILIBRIUM * (1 + np.abs(loads).sum())
        if not balanced:
            raise CannotCheck(NOT_CONVERGED)
        return forces, self._flexibility @ forces + rigid @ toe_movement

    def run(self, name: str | Text, cap: CapForces, movement: bool = False) -> Run:
        """В4.5 and В4.6: each spring with P_z > P_lim gives way to the force P_lim·t, and never returns."""
        released = np.zeros(len(self.B), dtype=bool)
        steps: list[Array] = []
        while np.count_nonzero(~released) >= 2:
            resistance = np.where(released, -self.P_lim * self.t, 0.0)
            on_toe = 0.0
            loads = np.concatenate([[cap.H], self.earth, resistance, [on_toe, cap.M]])
            forces, y = self._solve(loads, self._spring_nodes[~released], self.B[~released])
            P_z = -forces[self._spring_nodes] / self.t
            steps.append(P_z)
            overloaded = ~released & (P_z > self.P_lim)
            if not overloaded.any():
                deepest = np.flatnonzero(released).max(initial=-1)
                diagram = self._diagram(name, cap, forces, y, movement)
                return Run(name, tuple(steps), released, boundary=float(self.t * (deepest + 1)), diagram=diagram)
            released = released | overloaded
        return Run(name, tuple(steps), released, boundary=self.design.embedment, diagram=None)

    def _diagram(self, name: str | Text, cap: CapForces, forces: Array, y: Array, movement: bool) -> Diagram:
        """By statics, from the top down."""
        Q_below = np.cumsum(forces[:-1])
        Q_above = np.append(Q_below[0], Q_below[:-1])
        between_nodes = -np.diff(self.levels)
        return Diagram(
            name=name,
            levels=self.levels,
            M=cap.M + np.append(0, np.cumsum(Q_below[:-1] * between_nodes)),
            Q=np.where(np.abs(Q_above) > np.abs(Q_below), Q_above, Q_below),
            N=cap.P + self._weight,
            y=y[:-1],
            rotation=float(y[-1]),
            movement=movement,
        )
