"""How far points would fall onto a body. Upright rays need no general ray caster, which is slow to import."""

from __future__ import annotations

import numpy as np

from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.solids.triangles import area_vectors, cross, dot
from geometry.tolerances import NEGLIGIBLE, NO_FACE


def least_drop(points: Array, solid: Solid) -> float:
    """From any of the points straight down to a face that looks up. It is infinite if all would miss."""
    corners = solid.vertices[solid.faces]
    normals = area_vectors(corners)
    looks_up = normals[:, 2] > NO_FACE
    spokes = corners[looks_up] - points[:, None, None]
    is_over = (cross(spokes, spokes[:, :, (1, 2, 0)])[..., 2] >= -NEGLIGIBLE).all(axis=2)
    drops = -dot(spokes[:, :, 0], normals[looks_up]) / normals[looks_up, 2]
    return float(drops[is_over & (drops >= 0)].min(initial=np.inf))
