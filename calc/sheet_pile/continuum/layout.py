"""The mesh of figure Г1 with the wall in it. x is zero at the wall and grows into the retained soil; z is the level."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from calc.core import CannotCheck, reason
from calc.core.units import m
from calc.sheet_pile.continuum.body import Body, Indices, graded, grid
from calc.sheet_pile.data import Continuum, Design, Role
from calc.sheet_pile.pipes import E_S, Zone, zone_at
from geometry.solids.frame import Array
from geometry.tolerances import (
    ROUND_OFF,
    SAME_LENGTH,
)

THINNEST_ROW = 0.1 * m
ROWS_ALONG_WALL = 20
GROWTH = 0.22
TOE_TIE = 0.1 * m  # the tie at the toe is as stiff as this length of the wall

TOO_SHALLOW = reason(
    "sheet_pile_layers_too_shallow",
    "Appendix Г needs the soil down to level {needed}, one wall height under the toe; the layers end at {bottom}",
    "Для приложения Г нужны грунты до отметки {needed}, на высоту стенки ниже её низа; слои кончаются на {bottom}",
)


@dataclass(frozen=True, slots=True)
class Domain:
    """`shelf` is the level at which the meshed soil meets the top of the beam, and `crest` the top of the mesh.

    Behind a combined abutment, the soil above the pipes is a load on the shelf: its thrust is among the cap's loads.
    """

    front: float
    back: float
    base: float
    shelf: float
    crest: float


def domain_of(design: Design, settings: Continuum) -> Domain:
    """At least twice the retained height to each side and once under the toe, and more for a deep wall."""
    site, wall = design.site, design.wall
    explored = site.layers[-1].bottom
    if explored > wall.toe - site.height + SAME_LENGTH:
        raise CannotCheck(TOO_SHALLOW(needed=m.of(wall.toe - site.height), bottom=m.of(explored)))
    side = settings.extent * max(2 * site.height, 1.5 * (site.height + design.embedment))
    base = wall.toe - settings.extent * max(site.height, design.embedment / 2)
    reach = wall.toe - settings.extent * (site.height + design.embedment)
    for upper, lower in pairwise(site.layers):  # a slip surface may dive into a weaker layer
        if reach < lower.top < wall.toe and lower.phi.design < upper.phi.design:
            base = min(base, max(lower.bottom, reach))
    base = max(base, explored)
    shelf, crest = site.retained, site.retained + site.slope_height
    if design.role is Role.COMBINED and site.retained > wall.top:
        shelf, crest = wall.top, wall.top
    return Domain(front=-side, back=side + site.slope_run * site.slope_height, base=base, shelf=shelf, crest=crest)


def _breaks(required: list[float], wished: list[float]) -> list[float]:
    """All of the first list, and those of the second that leave no sliver."""
    kept = sorted(set(required))
    for value in wished:
        if kept[0] < value < kept[-1] and min(abs(value - other) for other in kept) > THINNEST_ROW:
            kept = sorted([*kept, value])
    return kept


def lift_levels(design: Design, domain: Domain, settings: Continuum, natural: float) -> tuple[list[float], list[float]]:
    """The levels between equal cuts in front, and those between equal lifts behind. They are the same on any mesh."""

    def between(bottom: float, top: float) -> list[float]:
        return np.linspace(bottom, top, settings.lifts + 1)[1:-1].tolist() if top > bottom else []

    return between(design.site.ground, min(natural, domain.shelf)), between(natural, domain.crest)


def mesh_of(design: Design, domain: Domain, settings: Continuum, natural: float) -> Body:
    """A grid that is fine along the wall. In front it reaches the natural level, to be dug away in stages."""
    site, wall = design.site, design.wall
    size = (domain.shelf - wall.toe) / ROWS_ALONG_WALL / settings.refinement
    growth = GROWTH / settings.refinement
    wished = [wall.top, natural, *(layer.bottom for layer in site.layers)]
    if site.water is not None:
        wished.append(site.water)
    for levels in lift_levels(design, domain, settings, natural):
        wished += levels
    required = [domain.base, wall.toe, site.ground, domain.shelf, domain.crest]
    z = graded(_breaks(required, wished), size, (wall.toe, domain.crest), growth)
    edges = [-wall.pipe.D / 2, wall.pipe.D / 2, site.slab / 2, site.slab]  # of the toe, and of the slab's load
    x = graded(_breaks([domain.front, 0.0, domain.back], edges), 0.7 * size, (0.0, 0.0), growth)
    xs, zs = np.meshgrid(x, z)
    # Above the shelf the grid leans back, so that its first line is the face of the slope.
    xs = xs + site.slope_run * np.maximum(zs - domain.shelf, 0) * (1 - xs / domain.back)
    behind, middle = (x[:-1] >= 0)[None, :], ((z[:-1] + z[1:]) / 2)[:, None]
    return Body(grid(xs, zs, behind | (middle < min(natural, domain.shelf))))


class Beam:
    """The wall, from its toe upwards, with a node at every soil node on its line (Г.2).

    It shares the soil's horizontal unknowns. The soil's two faces and the beam each move on their own vertically.
    `faces` holds the vertical unknowns of the soil behind and in front, which meet at the toe.

    The toe sinks with the mean of a strip of soil as wide as the pipes, and so presses evenly on it. Tied to a single
    node it would be a knife edge, which carries less with every refinement.
    """

    def __init__(self, body: Body, design: Design, domain: Domain, zones: tuple[Zone, ...]) -> None:
        x, z = body.nodes.T
        nodes = np.flatnonzero(
            (np.abs(x) < ROUND_OFF) & (z > design.wall.toe - SAME_LENGTH) & (z < domain.shelf + SAME_LENGTH)
        )
        nodes = nodes[np.argsort(z[nodes])]
        self.levels: Array = z[nodes]
        self.across: Indices = 2 * nodes
        self.along: Indices = body.add_unknowns(len(nodes))
        self.turn: Indices = body.add_unknowns(len(nodes))
        front = np.append(2 * nodes[0] + 1, body.add_unknowns(len(nodes) - 1))
        self.faces = (2 * nodes + 1, front)
        renumber = np.arange(body.size)
        renumber[2 * nodes + 1] = front
        in_front = body.centres[:, 0] < 0
        body.z_unknowns[in_front] = renumber[body.z_unknowns[in_front]]
        self.lengths = np.diff(self.levels)
        self.zone = zone_at(zones, self.levels[:-1] + self.lengths / 2)
        self.EA = E_S * np.array([zone.A for zone in zones])[self.zone]
        self.EI = E_S * np.array([zone.I for zone in zones])[self.zone]
        self.size = body.size
        width = design.wall.pipe.D
        self.toe_gap = body.pressure(design.wall.toe, -width / 2, width / 2) / width
        self.toe_gap[self.along[0]] = 1  # times the unknowns, it gives the toe's rise above the strip's mean

    def _bending(self) -> tuple[Array, Indices]:
        """The stiffness matrix of each element, and its unknowns: sway and turn at the lower end, then the upper."""
        shape = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        scale = self.lengths[:, None] ** np.array([0, 1, 0, 1])
        matrices = (self.EI / self.lengths**3)[:, None, None] * shape * scale[:, :, None] * scale[:, None, :]
        return matrices, np.column_stack([self.across[:-1], self.turn[:-1], self.across[1:], self.turn[1:]])

    def stiffness(self) -> Any:
        axial = (self.EA / self.lengths)[:, None, None] * np.array([[1, -1], [-1, 1]])
        total = sparse.csr_array((self.size, self.size))
        for matrices, unknowns in (self._bending(), (axial, np.array(list(pairwise(self.along))))):
            rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
            total = total + sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())), shape=total.shape)
        gap = sparse.csr_array(self.toe_gap[None, :])
        return total + self.EA[0] / TOE_TIE * (gap.T @ gap)

    def shares(self, per_length: Array) -> Array:
        """What each node takes of a quantity that is given per length of each beam element."""
        halves = per_length * self.lengths / 2
        return np.append(halves, 0) + np.append(0, halves)

    def forces(self, u: Array) -> tuple[Array, Array, Array]:
        """M, Q and N at the nodes, in the signs of the spring model. Q and N are the greater of a node's two sides."""
        matrices, unknowns = self._bending()
        shear, lower_moment, _, upper_moment = np.einsum("eij,ej->ei", matrices, u[unknowns]).T
        compression = -self.EA / self.lengths * np.diff(u[self.along])
        return np.append(lower_moment, -upper_moment[-1]), _greater_side(shear), _greater_side(compression)


def _greater_side(in_elements: Array) -> Array:
    """At each node, the value of the element below or of that above, whichever is the greater in size."""
    below = np.append(in_elements[0], in_elements)
    above = np.append(in_elements, in_elements[-1])
    return np.where(np.abs(below) > np.abs(above), below, above)
