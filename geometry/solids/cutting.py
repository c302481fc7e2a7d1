"""Openings that run right through a prism, cut in two dimensions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from geometry.solids.frame import Array, Frame
from geometry.solids.mesh_queries import MeshQueries
from geometry.solids.solid import Prism, Solid
from geometry.solids.triangles import area_vectors, areas_of, dot, longest_sides, square_to, unit
from geometry.tolerances import FACE_TILT, SAME_LENGTH, SAME_PLACE, SKIN

_HOLD = 1e-5  # holds a point in place along the directions in which no face pulls it


def cut_through(body: Solid, voids: Sequence[Solid]) -> list[Solid] | None:
    """What is left of a body, if it and the voids are prisms along one direction and each void passes through it."""
    for direction in _directions(body):
        frame = Frame(body.vertices[0], square_to(direction))
        span = _span(body, frame)
        if span is None:
            continue
        spans = [_span(void, frame) for void in voids]
        if all(s is not None and s[0] < span[0] + SKIN and s[1] > span[1] - SKIN for s in spans):
            middle = (span[0] + span[1]) / 2
            holes = shapely.union_all([void.section(frame, middle) for void in voids])
            left = body.section(frame, middle).difference(holes)
            for offset in (-SKIN / 2, SKIN / 2):
                left = left.buffer(offset, join_style="mitre", mitre_limit=1000)
            start = Frame(frame.origin + span[0] * direction, frame.axes)
            return [] if left.is_empty else [Prism(areas_of(left), start, span[1] - span[0])]
    return None


def snapped(points: Array, solids: Sequence[Solid]) -> Array:
    """Each point moved the least way onto all the faces that it nearly lies on.

    A boolean kernel swells its cutters a little so that flush faces leave no skin. This takes that back.
    """
    corners = np.concatenate([solid.surface for solid in solids])
    point, face = MeshQueries(corners).near_faces(points, SKIN)
    normals = unit(area_vectors(corners))[face]
    stiffness = np.tile(_HOLD * np.eye(3), (len(points), 1, 1))
    np.add.at(stiffness, point, normals[:, :, None] * normals[:, None, :])
    moved = points
    for _ in range(3):
        pull = np.zeros_like(points)
        np.add.at(pull, point, normals * dot(corners[face, 0] - moved[point], normals)[:, None])
        moved = moved + np.linalg.solve(stiffness, pull[..., None])[..., 0]
    return np.where(np.abs(moved - points).max(axis=1, keepdims=True) < 2 * SKIN, moved, points)


def has_skin(solid: Solid) -> bool:
    """Whether any face has next to nothing behind it."""
    corners = solid.vertices[solid.faces]
    vectors = area_vectors(corners)
    broad = np.linalg.norm(vectors, axis=1) > 5 * SKIN * longest_sides(corners)
    return not solid.contains(corners[broad].mean(axis=1) - SKIN * unit(vectors[broad])).all()


def inner_points(solid: Solid) -> Array:
    """A few points well inside a solid."""
    corners = solid.surface
    vectors = area_vectors(corners)
    largest = np.argsort(-np.linalg.norm(vectors, axis=1))[:12]
    on_faces = corners[largest].mean(axis=1)
    towards = solid.vertices.mean(axis=0) - on_faces
    points = np.concatenate([on_faces + share * towards for share in (0.1, 0.5, 1.0)])
    points = np.concatenate([points, on_faces - 0.003 * unit(vectors[largest])])
    return points[solid.contains(points, -SAME_PLACE)]


def _directions(body: Solid) -> list[Array]:
    """The normal of the largest face, and a prism's own axis."""
    vectors = body.facets[0]
    largest = unit(vectors[np.linalg.norm(vectors, axis=1).argmax()])
    return [largest, body.frame.axes[0]] if isinstance(body, Prism) else [largest]


def _span(solid: Solid, frame: Frame) -> tuple[float, float] | None:
    """Where a solid starts and ends along the frame's x, if it is a right prism along it."""
    x = (solid.vertices - frame.origin) @ frame.axes[0]
    first, last = float(x.min()), float(x.max())
    if (np.minimum(x - first, last - x) > SAME_LENGTH).any():
        return None
    tilt = np.abs(unit(solid.facets[0]) @ frame.axes[0])
    return (first, last) if (np.minimum(tilt, 1 - tilt) < FACE_TILT).all() else None
