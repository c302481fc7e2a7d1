"""Directions that belong to a plane figure."""

from __future__ import annotations

import numpy as np
import shapely

from geometry.solids.frame import Array
from geometry.solids.triangles import Region, dot, unit
from geometry.tolerances import AXIS_NOISE, RATIO_TIE, SAME_SIZE, SQUARE_COSINE

# Shares by which two candidates may differ and still tie.
_SAME_RECTANGLE = RATIO_TIE / 10
_SAME_FOLLOWING = RATIO_TIE * 10


def quarter_turn(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]])


def least_rectangle(points: Array, preferred: Array) -> Array:
    """The side of the least bounding rectangle of (n, 2) points nearest to `preferred`, which also settles ties."""
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points - points[0])))
    if is_round(hull[:-1]):
        return preferred
    sides = unit(hull[1:] - hull[:-1])
    along, across = hull @ sides.T, hull @ (sides[:, ::-1] * (-1, 1)).T
    areas = np.ptp(along, axis=0) * np.ptp(across, axis=0)
    return nearest_side(sides[areas <= areas.min() * (1 + _SAME_RECTANGLE)], preferred)


def nearest_side(sides: Array, preferred: Array) -> Array:
    """Of these unit vectors and their quarter turns, the nearest to `preferred`; in a tie, the anticlockwise."""
    turned = sides[:, ::-1] * (-1, 1)
    choices = np.concatenate([sides, turned, -sides, -turned])
    return choices[(choices @ (preferred + AXIS_NOISE * quarter_turn(preferred))).argmax()]


def is_round(ring: Array) -> bool:
    """Whether the corners of a convex ring are those of a circle drawn with ten or more like chords."""
    if len(ring) < 10:
        return False
    chords = np.roll(ring, -1, axis=0) - ring
    lengths = np.sqrt(dot(chords, chords))
    centre = lengths @ (ring + chords / 2) / lengths.sum()
    radii = np.linalg.norm(ring - centre, axis=1)
    return bool(radii.min() > 0.94 * radii.max() and lengths.max() < 0.65 * radii.max())


def section_axis(section: Region, preferred: Array) -> tuple[Array, bool]:
    """The direction of a section's web, else of its longer side, else nearest to `preferred`; and if it is a web."""
    points = shapely.get_coordinates(section)
    hull = section.convex_hull
    ring = shapely.get_coordinates(hull)[:-1]
    if is_round(ring):
        return preferred, False
    side = _edge_direction(section, preferred)
    axes = np.array([side, quarter_turn(side)])
    sizes = np.ptp(points @ axes.T, axis=0)
    if section.area < 0.8 * hull.area:
        centre = shapely.get_coordinates(section.centroid)[0]
        lines = shapely.linestrings(centre + 2 * sizes.max() * np.stack([-axes, axes], axis=1))
        filled = shapely.length(shapely.intersection(section, lines)) / sizes
        if filled.max() > 0.98 and filled.min() < 0.5:  # solid right through one way, and thin the other
            return axes[filled.argmax()], True
    longer = 1 if sizes[1] - sizes[0] > SAME_SIZE else 0
    return axes[longer], False


def _edge_direction(section: Region, preferred: Array) -> Array:
    """The direction that most of the outline follows or is square to."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(section))]
    edges = np.concatenate([ring[1:] - ring[:-1] for ring in rings])
    lengths = np.sqrt(dot(edges, edges))
    sides = unit(edges[np.argsort(-lengths)[:64]])
    cosines = sides @ unit(edges).T
    followed = ((cosines**2 * (1 - cosines**2)) < SQUARE_COSINE**2) @ lengths
    if followed.max() < 0.25 * lengths.sum():
        return least_rectangle(np.concatenate(rings), preferred)
    return nearest_side(sides[followed > followed.max() * (1 - _SAME_FOLLOWING)], preferred)
