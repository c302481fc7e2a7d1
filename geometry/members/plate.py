"""The mid-plane, sizes and thickness of a wall or slab.

The normal is that of the largest faces, and the thickness is the distance between the two levels that carry the most
area. A plate that turns in plan or folds is marked as curved, and its thickness is measured by rays through it.
"""

from __future__ import annotations

import numpy as np
import shapely

from geometry.members.shape import STEEP, Faces, Shape, X, Y, Z, forwards, frame_of, is_level_or_plumb, square
from geometry.members.sides import least_rectangle
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import area_vectors, cross, dot, unit
from geometry.tolerances import (
    AXIS_NOISE,
    FLAT_FACE,
    PARALLEL_COSINE,
    PLAN_GRID,
    RATIO_NOISE,
    RATIO_TIE,
    SAME_LENGTH,
    SAME_PLACE,
    SAME_SIZE,
)

_THICK = 0.6  # a plate any thicker may be two leaves with a space between
_BROAD = 0.3  # the cosine to the normal above which a face is no edge of the plate
_PROBES = 31  # rays by which a thickness is measured
_PLAN = np.array([Z, X, Y])


def plate_normal(faces: Faces, standing: bool | None = None) -> Array:
    """The normal of the largest faces, among those of a standing or a lying plate if that is asked."""
    normals, areas = faces.directions
    if standing is not None:
        fits = (np.abs(normals[:, 2]) < 0.5) if standing else (np.abs(normals[:, 2]) > 0.2)
        if not fits.any():
            return X if standing else Z
        normals, areas = normals[fits], areas[fits]
    # Ribs, studs and reveals may outweigh the faces, but the body is far longer their way.
    extents = np.ptp(faces.points @ normals[:3].T, axis=0)
    thinner = np.flatnonzero((extents < extents[0] / 5) & (areas[:3] > areas[0] / 5))
    if len(thinner):
        normals, areas = normals[thinner], areas[thinner]
    tied = normals[areas > areas[0] * (1 - RATIO_TIE)]
    best = tied[np.abs(tied @ (AXIS_NOISE, 1, 2)).argmax()]
    facing = faces.normals @ best
    front, back = faces.areas @ (facing > PARALLEL_COSINE), faces.areas @ (facing < -PARALLEL_COSINE)
    if min(front, back) > 0.2 * max(front, back):
        return best
    # The two faces are not parallel: the one that is plumb or level gives the plane, or else both do alike.
    opposite = np.abs(normals @ best) > 0.9
    near = normals[opposite & (areas > 0.4 * areas[0])]
    true = near[is_level_or_plumb(near, RATIO_NOISE)]
    return true[0] if len(true) else unit(np.sign(near[:2] @ best) @ near[:2])


def plate(faces: Faces, normal: Array, standing: bool) -> Shape:
    """A `standing` plate has x level and y up; a lying one has z up and x along its least rectangle."""
    back, front = _main_faces(faces, normal)
    thickness, curved, length = front - back, False, None
    if thickness > _THICK and faces.solid.planes is None and _depth_under_faces(faces, normal) < thickness / 3:
        curved = True  # the two faces belong to different leaves of a shaft, a channel or a box
    elif faces.extent(normal) > thickness + FLAT_FACE or _is_faceted(faces, normal):
        curved = _turns_in_plan(faces, normal, thickness) if standing else _is_folded(faces, normal)
    if curved:
        thickness = _depth_under_faces(faces, normal, standing)
        if standing:
            normal, length = _chord_normal(faces), _plan_area(faces) / thickness
        along = faces.points @ normal
        back, front = along.min(), along.max()
    middle = (back + front) / 2 * normal
    x, z = _wall_axes(normal) if standing else _slab_axes(faces, normal)
    axes = frame_of(faces.origin, x, z).axes
    local = faces.points @ axes[:2].T
    low = local.min(axis=0)
    size = (local.max(axis=0) - low).tolist()
    frame = Frame(faces.origin + middle + low @ axes[:2], axes)
    return Shape(frame, length=length or size[0], width=size[1], thickness=float(thickness), curved=curved)


def _wall_axes(normal: Array) -> tuple[Array, Array]:
    x = forwards(unit(cross(Z, normal)))
    return x, normal if cross(normal, x)[2] > 0 else -normal


def _slab_axes(faces: Faces, normal: Array) -> tuple[Array, Array]:
    z = normal if normal[2] > 0 else -normal
    plane = frame_of(faces.origin, square(X, z), z).axes[:2]
    return least_rectangle(faces.points @ plane.T, np.array([1.0, 0.0])) @ plane, z


def _main_faces(faces: Faces, normal: Array) -> tuple[float, float]:
    """How far along the normal the two main faces lie. Ribs, drops and recesses do not move them."""
    facing, levels = faces.normals @ normal, faces.spots @ normal
    found = []
    for sense in (-1, 1):
        parallel = sense * facing > PARALLEL_COSINE
        if faces.areas @ parallel > 0.3 * (faces.areas @ np.maximum(sense * facing, 0)):
            found.append(sense * _main_level(sense * levels[parallel], faces.areas[parallel]))
        else:
            found.append(np.nan)
    back, front = found
    if front > back:
        return back, front
    # Where a side has no main face (its level is NaN), the mean thickness places it.
    mean = 2 * faces.solid.volume / float(faces.areas @ np.abs(facing))
    along = faces.points @ normal
    if np.isnan(back) == np.isnan(front):
        back = (along.min() + along.max() - mean) / 2
    return (front - mean, front) if np.isnan(back) else (back, back + mean)


def _main_level(levels: Array, areas: Array) -> float:
    """The outermost of the levels that carry the most area."""
    if levels.max() - levels.min() < SAME_LENGTH:
        return float(levels[0])
    order = np.argsort(levels)
    levels, areas = levels[order], areas[order]
    starts = np.flatnonzero(np.diff(levels, prepend=-np.inf) > SAME_SIZE)
    totals = np.add.reduceat(areas, starts)
    main = np.flatnonzero(totals > 0.8 * totals.max())[-1]
    return float(np.add.reduceat(levels * areas, starts)[main] / totals[main])


def _is_faceted(faces: Faces, normal: Array) -> bool:
    facing = np.abs(faces.normals @ normal)
    return bool(((facing > 0.9) & (facing < PARALLEL_COSINE)).any())


def _bends(faces: Faces, normal: Array, normals: Array) -> bool:
    """Whether both broad faces turn: on each side, no one direction has most of the area."""
    facing = normals @ normal
    for sense in (-1, 1):
        broad = np.flatnonzero(sense * facing > _BROAD)
        largest = broad[np.argsort(-faces.areas[broad])[:50]]
        shares = (normals[largest] @ normals[broad].T > PARALLEL_COSINE) @ faces.areas[broad]
        if shares.max(initial=0) >= 0.75 * faces.areas[broad].sum():
            return False
    return True


def _is_folded(faces: Faces, normal: Array) -> bool:
    return _bends(faces, normal, faces.normals) and faces.extent(normal) > 1.2 * _depth_under_faces(faces, normal)


def _turns_in_plan(faces: Faces, normal: Array, thickness: float) -> bool:
    level = unit(normal * (1, 1, 0))
    steep = np.abs(faces.normals[:, 2:]) < STEEP
    if _bends(faces, level, unit(faces.normals * (1, 1, 0)) * steep):
        return True
    for cut in _plan_cuts(faces, (0.5, 0.9)):
        points = shapely.get_coordinates(cut)
        across, along = np.ptp(points @ level[:2]), np.ptp(points @ cross(Z, level)[:2])
        has_a_return = across > max(4 * thickness, 0.15 * along)
        is_folded_sheet = across > 2 * thickness and cut.area < 0.5 * thickness * along
        if has_a_return or is_folded_sheet:
            return True
    return False


def _plan_cuts(faces: Faces, shares: tuple[float, ...]) -> list[shapely.Geometry]:
    low, high = faces.points[:, 2].min(), faces.points[:, 2].max()
    cuts = [faces.solid.section(Frame(faces.origin, _PLAN), low + share * (high - low)) for share in shares]
    return [cut for cut in cuts if not cut.is_empty]


def _plan_area(faces: Faces) -> float:
    return shapely.union_all(_plan_cuts(faces, (0.02, 0.5, 0.98)), grid_size=PLAN_GRID).area


def _chord_normal(faces: Faces) -> Array:
    side = np.append(least_rectangle(faces.points[:, :2], np.array([1.0, 0.0])), 0.0)
    other = cross(Z, side)
    return side if faces.extent(side) < faces.extent(other) - SAME_PLACE else other


def _depth_under_faces(faces: Faces, normal: Array, standing: bool = False) -> float:
    """The median distance through the material from the broad faces, weighted by their area."""
    corners = faces.solid.surface
    vectors = area_vectors(corners)
    areas, normals = np.sqrt(dot(vectors, vectors)), unit(vectors)
    broad = np.flatnonzero(np.abs(normals[:, 2]) < STEEP if standing else np.abs(normals @ normal) > _BROAD)
    area_so_far = np.cumsum(areas[broad])
    tried = broad[np.searchsorted(area_so_far, (np.arange(_PROBES) + 0.5) / _PROBES * area_so_far[-1])]
    inwards = -normals[tried]
    hits = faces.solid.queries.hits(corners[tried].mean(axis=1), inwards)
    leaves = (dot(hits.normal, inwards[hits.ray]) > 0) & (hits.distance > SAME_LENGTH)
    depths = np.ptp(faces.points @ inwards.T, axis=0)
    np.minimum.at(depths, hits.ray[leaves], hits.distance[leaves])
    return float(np.median(depths))
