"""What a drawing needs of many solids at once: their triangles, and the edges between flat faces."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.tolerances import COORDINATE_DECIMALS, FLAT_FOLD, NEGLIGIBLE

Index = NDArray[np.intp]

_CREASE = math.cos(math.radians(25))
_FLAT = math.cos(FLAT_FOLD)


@dataclass(frozen=True, slots=True, eq=False)
class Facets:
    """Triangles and edges, each with the number of its solid. `sides` holds the normals on both sides of an edge."""

    corners: Array
    normals: Array
    solid: Index
    edges: Array
    sides: Array
    edge_solid: Index

    @staticmethod
    def of(solids: Sequence[Solid]) -> Facets:
        starts = np.cumsum([0, *(len(solid.vertices) for solid in solids)])
        vertices = np.concatenate([solid.vertices for solid in solids])
        counts = [len(solid.faces) for solid in solids]
        owner = np.repeat(np.arange(len(solids)), counts)
        faces = np.concatenate([solid.faces for solid in solids]) + starts[owner, None]
        corners = vertices[faces]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        sizes = np.linalg.norm(normals, axis=1)
        kept = sizes > NEGLIGIBLE
        faces, corners, owner, normals = faces[kept], corners[kept], owner[kept], normals[kept] / sizes[kept, None]

        joined = _joined(vertices, np.repeat(np.arange(len(solids)), np.diff(starts)))
        ends = np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2)
        keys = joined[ends].min(axis=1) * len(vertices) + joined[ends].max(axis=1)
        order = np.argsort(keys, kind="stable")
        pairs = np.flatnonzero(keys[order[:-1]] == keys[order[1:]])
        first, second = order[pairs], order[pairs + 1]
        sides = np.stack([normals[first // 3], normals[second // 3]], axis=1)
        bent = np.einsum("ij,ij->i", sides[:, 0], sides[:, 1]) < _FLAT
        first = first[bent]
        return Facets(corners, normals, owner, vertices[ends[first]], sides[bent], owner[first // 3])

    def only(self, solids: Index) -> Facets:
        """The part that belongs to these solids, in their order."""
        faces, edges = _rows(self.solid, solids), _rows(self.edge_solid, solids)
        return Facets(
            self.corners[faces],
            self.normals[faces],
            self.solid[faces],
            self.edges[edges],
            self.sides[edges],
            self.edge_solid[edges],
        )

    def facing(self, eye: Array) -> NDArray[np.bool_]:
        return np.einsum("ij,ij->i", eye - self.corners[:, 0], self.normals) > 0

    def outline(self, eye: Array) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which edges are creases or the contour of a round face: those turned to the eye, and those turned away."""
        facing = np.einsum("ij,ikj->ik", eye - self.edges[:, 0], self.sides) > 0
        sharp = np.einsum("ij,ij->i", self.sides[:, 0], self.sides[:, 1]) < _CREASE
        one, other = facing[:, 0], facing[:, 1]
        return (one != other) | (sharp & one), sharp & ~one & ~other


def _joined(vertices: Array, owner: Index) -> Index:
    """One number for the corners of a solid that coincide."""
    keys = np.vstack([np.round(vertices, COORDINATE_DECIMALS).T, owner])
    order = np.lexsort(keys)
    numbers = np.empty(len(vertices), dtype=np.intp)
    numbers[order] = np.cumsum(np.diff(keys[:, order], prepend=np.nan).any(axis=0))
    return numbers - 1


def _rows(sorted_owner: Index, wanted: Index) -> Index:
    start, end = np.searchsorted(sorted_owner, wanted), np.searchsorted(sorted_owner, wanted, side="right")
    counts = end - start
    return np.arange(counts.sum()) + np.repeat(start - np.cumsum(counts) + counts, counts)
