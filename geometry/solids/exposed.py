"""What is left to see of a body's surface where other bodies touch or overlap it.

Triangles that no other body reaches are kept whole. The rest are taken plane by plane: the other bodies are cut just
outside that plane, and what those cuts cover is hidden.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from geometry.solids.boxes import Mask, box_of, grown, meet, meeting_pairs
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import are_apart, area_vectors, areas_of, dot, square_to, triangulate, unit
from geometry.tolerances import COORDINATE_NOISE, PLANE_DECIMALS, SAME_OUTLINE, SAME_POINT, SECTION_GRID

if TYPE_CHECKING:
    from geometry.solids.solid import Solid

_FEW_TRIANGLES = 50  # so few are trimmed sooner than they are sorted into those that need it and those that do not


class Neighbour(NamedTuple):
    """Another body. Where a face of it is flush with one of ours, only one of the two is kept."""

    solid: Solid
    keeps_flush_faces: bool


def exposed(corners: Array, neighbours: Sequence[Neighbour]) -> Array:
    """The (n, 3, 3) triangles that the neighbours leave of a surface."""
    reached_by = np.column_stack([_reached(corners, neighbour.solid) for neighbour in neighbours])
    reached = reached_by.any(axis=1)
    shown = [corners[~reached]]

    normals = unit(area_vectors(corners))
    rest = np.flatnonzero(reached & normals.any(axis=1))
    planes = np.column_stack([normals[rest], dot(normals[rest], corners[rest, 0] - corners[0, 0])])
    plane_of = np.unique(np.round(planes, PLANE_DECIMALS) + 0.0, axis=0, return_inverse=True)[1].ravel()
    for plane in range(plane_of.max(initial=-1) + 1):
        chosen = rest[plane_of == plane]
        near = [neighbours[index] for index in np.flatnonzero(reached_by[chosen].any(axis=0)).tolist()]
        shown.append(_uncovered(corners[chosen], normals[chosen[0]], near))
    return np.concatenate(shown)


def _reached(corners: Array, other: Solid) -> Mask:
    """Which triangles another body may hide: all but those that lie outside it and clear of its surface."""
    boxes = grown(box_of(corners), SAME_OUTLINE)
    reached = meet(boxes, other.bounds)
    tried = np.flatnonzero(reached)
    if len(tried) > _FEW_TRIANGLES:
        own, its = meeting_pairs(boxes[tried], box_of(other.surface))
        touching = ~are_apart(corners[tried[own]], other.surface[its], SAME_OUTLINE)
        clear = np.setdiff1d(tried, tried[own[touching]])
        reached[clear] = other.contains(corners[clear].mean(axis=1))
    return reached


def _uncovered(corners: Array, normal: Array, neighbours: Sequence[Neighbour]) -> Array:
    """What the neighbours leave of triangles that lie in one plane."""
    frame = Frame(corners[0, 0], square_to(normal))
    covers = [each.solid.section(frame, COORDINATE_NOISE) for each in neighbours]
    covers += [each.solid.section(frame, -COORDINATE_NOISE) for each in neighbours if each.keeps_flush_faces]
    if all(cover.is_empty for cover in covers):
        return corners
    face = shapely.union_all(shapely.polygons(frame.to_local(corners)[..., 1:]), grid_size=SECTION_GRID)
    hidden = shapely.union_all(shapely.buffer(covers, SAME_POINT, join_style="mitre"))
    left = triangulate(areas_of(areas_of(face).difference(hidden)))
    return left @ frame.axes[1:] + frame.origin
