"""A soil body of eight-node quadrilaterals. Two-by-two integration keeps them from locking in plastic flow."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from skfem import Basis, ElementQuadS2, MeshQuad

from calc.sheet_pile.continuum.soil import MohrCoulomb
from geometry.solids.frame import Array
from geometry.tolerances import (
    SAME_LENGTH,
)

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
POINTS = 4  # integration points of an element
SPARE_CELL = 0.2  # a smaller remainder is shared among the other cells
EDGE_SHARES = np.array([1, 4, 1]) / 6  # of an even pressure, at the three nodes of a side


def graded(breaks: list[float], size: float, fine: tuple[float, float], growth: float) -> Array:
    """Grid lines through every break, `size` apart in the `fine` range and `growth` wider per metre outside it."""
    fine_from, fine_to = fine
    lines = [breaks[0]]
    for end in breaks[1:]:
        at = np.linspace(lines[-1], end, 200)
        outside_fine = np.maximum(0, np.maximum(fine_from - at, at - fine_to))
        cells_per_metre = 1 / (size + growth * outside_fine)
        cells_so_far = np.append(0, np.cumsum(np.diff(at) * (cells_per_metre[1:] + cells_per_metre[:-1]) / 2))
        count = max(1, int(np.ceil(cells_so_far[-1] - SPARE_CELL)))
        between = np.linspace(0, cells_so_far[-1], count + 1)[1:-1]
        lines += [*np.interp(between, cells_so_far, at), end]
    return np.array(lines)


def grid(x: Array, z: Array, keep: Mask | None = None) -> Any:
    """The structured mesh whose corners are the (rows, columns) arrays; `keep` picks its cells."""
    index = np.arange(x.size).reshape(x.shape)
    cells = np.array([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]]).reshape(4, -1)
    used, cells = np.unique(cells if keep is None else cells[:, keep.ravel()], return_inverse=True)
    corners = np.array([x.ravel()[used], z.ravel()[used]])
    return MeshQuad(np.ascontiguousarray(corners), np.ascontiguousarray(cells.reshape(4, -1)))


class Body:
    """Node i moves along x by unknown 2i and along z by unknown 2i + 1. Points are listed element by element."""

    def __init__(self, mesh: Any) -> None:
        basis = Basis(mesh, ElementQuadS2(), intorder=3)
        self.nodes: Array = basis.doflocs.T
        self.elements: Indices = basis.element_dofs.T.astype(np.intp)
        self.points: Array = np.asarray(basis.global_coordinates()).reshape(2, -1).T
        self.volumes: Array = basis.dx.ravel()
        self.x_unknowns = 2 * self.elements
        self.z_unknowns = 2 * self.elements + 1
        self.size = 2 * len(self.nodes)
        self._shapes = np.stack([np.asarray(function[0]) for function in basis.basis], axis=-1)
        self._slopes = np.stack([function[0].grad for function in basis.basis], axis=-1)

    @property
    def centres(self) -> Array:
        return self.points.reshape(-1, POINTS, 2).mean(axis=1)

    def add_unknowns(self, count: int) -> Indices:
        self.size += count
        return np.arange(self.size - count, self.size)

    def _at_points(self, values: Array, unknowns: Indices) -> Any:
        columns = np.repeat(unknowns, POINTS, axis=0).ravel()
        rows = np.repeat(np.arange(len(self.points)), unknowns.shape[1])
        return sparse.csr_array((values.ravel(), (rows, columns)), shape=(len(self.points), self.size))

    def strain_operator(self) -> Any:
        """Takes the unknowns to εx, then εz, then γ at every point."""
        by_x, by_z = self._slopes
        shear = self._at_points(by_z, self.x_unknowns) + self._at_points(by_x, self.z_unknowns)
        rows = [self._at_points(by_x, self.x_unknowns), self._at_points(by_z, self.z_unknowns), shear]
        return sparse.vstack(rows, format="csr")

    def weight(self, unit_weight: Array) -> Array:
        """The nodal forces of a unit weight given at the points."""
        return -(self._at_points(self._shapes, self.z_unknowns).T @ (unit_weight * self.volumes))

    def pressure(self, level: float, start: float, end: float, among: Mask | None = None) -> Array:
        """The nodal forces of a unit pressure between two x on the element tops that lie at a level."""
        forces = np.zeros(self.size)
        on_top = np.abs(self.nodes[self.elements, 1] - level) < SAME_LENGTH
        chosen = (on_top.sum(axis=1) == 3) & (self.centres[:, 1] < level)
        for element in np.flatnonzero(chosen if among is None else chosen & among):
            x = self.nodes[self.elements[element, on_top[element]], 0]
            loaded = max(0.0, min(x.max(), end) - max(x.min(), start))
            forces[self.z_unknowns[element, on_top[element]][np.argsort(x)]] -= loaded * EDGE_SHARES
        return forces

    def supports(self, sides: tuple[float, ...]) -> Indices:
        """The unknowns held by rollers at the given x and by a fixed base."""
        x, z = self.nodes.T
        base = np.flatnonzero(z < z.min() + SAME_LENGTH)
        rollers = np.flatnonzero(np.isclose(x[:, None], sides, rtol=0, atol=SAME_LENGTH).any(axis=1))
        return np.unique(np.concatenate([2 * base, 2 * base + 1, 2 * rollers]))


def elastic_matrix(soil: MohrCoulomb, volumes: Array) -> Any:
    """Hooke's law for all points at once, each weighted by its volume."""
    normal, cross, shear = (
        sparse.diags_array(modulus * volumes) for modulus in (soil.bulk + soil.G, soil.bulk - soil.G, soil.G)
    )
    return sparse.block_array([[normal, cross, None], [cross, normal, None], [None, None, shear]], format="csr")
