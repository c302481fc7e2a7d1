"""Measures of a section's outline in (y, z)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.tolerances import SAME_DIAMETER, SAME_LENGTH, SAME_POINT

_CHORDS = 16  # the fewest with which a circle is drawn


@dataclass(frozen=True, eq=False)
class Outline:
    """Wherever a method takes `axis`, 0 is y and 1 is z."""

    shape: Region

    @cached_property
    def edges(self) -> Array:
        """(n, 2, 2), with the material on the left."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self.shape)))
        lines = [shapely.get_coordinates(ring) for ring in rings]
        return np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])

    @cached_property
    def area(self) -> float:
        return self.shape.area

    @cached_property
    def centroid(self) -> Array:
        return shapely.get_coordinates(self.shape.centroid)[0]

    @cached_property
    def bounds(self) -> Array:
        """[[least y, least z], [greatest y, greatest z]]."""
        return np.reshape(self.shape.bounds, (2, 2))

    @cached_property
    def size(self) -> Array:
        return self.bounds[1] - self.bounds[0]

    @cached_property
    def second_moments(self) -> Array:
        """The 2 x 2 integral of (y, z) times (y, z) about the centroid."""
        a, b = (self.edges - self.centroid).transpose(1, 0, 2)
        twice_area = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        return sum(np.einsum("n,ni,nj->ij", twice_area, p, p) for p in (a, b, a + b)) / 24 + np.zeros((2, 2))

    @cached_property
    def is_convex(self) -> bool:
        return self.shape.convex_hull.area < 1.02 * self.area

    @cached_property
    def is_round(self) -> bool:
        hull = self.shape.convex_hull
        return 4 * np.pi * hull.area / hull.length**2 > 0.94  # an octagon and beyond

    def _crossings(self, axis: int, levels: Array) -> tuple[Array, Array]:
        """(levels, edges): where each edge meets each level, and +1 or -1 by its direction, or 0 if it does not."""
        a, b = self.edges[:, 0], self.edges[:, 1]
        rise = b[:, axis] - a[:, axis]
        at = np.asarray(levels)[:, None]
        where = a[:, 1 - axis] + (at - a[:, axis]) / np.where(rise == 0, 1, rise) * (b - a)[:, 1 - axis]
        return where, ((a[:, axis] <= at) != (b[:, axis] <= at)) * np.sign(rise)

    def widths(self, axis: int, levels: Array) -> Array:
        """The total width of material at each level of the coordinate `axis`."""
        where, ways = self._crossings(axis, levels)
        return np.abs((where * ways).sum(axis=1))

    def extents(self, axis: int, levels: Array) -> tuple[Array, Array]:
        """At each level, where the material begins and ends. Levels are kept just inside the outline."""
        if self._is_a_box:
            low, high = self.bounds[:, 1 - axis].tolist()
            return np.full(len(levels), low), np.full(len(levels), high)
        where, ways = self._crossings(
            axis, np.clip(levels, self.bounds[0, axis] + SAME_POINT, self.bounds[1, axis] - SAME_POINT)
        )
        return np.where(ways, where, np.inf).min(axis=1), np.where(ways, where, -np.inf).max(axis=1)

    @cached_property
    def _is_a_box(self) -> bool:
        """Whether it is a rectangle along the axes, as most sections of a plate are."""
        (left, bottom), (right, top) = self.bounds.tolist()
        corners = set(map(tuple, shapely.get_coordinates(self.shape).tolist()))
        return corners == {(left, bottom), (right, bottom), (right, top), (left, top)}

    @cached_property
    def pieces(self) -> list[Outline]:
        if self.shape.geom_type == "Polygon":
            return [self]
        parts = shapely.get_parts(self.shape)
        return [self] if len(parts) == 1 else [Outline(part) for part in parts]

    def width_range(self, axis: int, start: float, end: float) -> tuple[float, float]:
        """The least and greatest width between two fractions of the depth."""
        low, high = self.bounds[0, axis] + self.size[axis] * np.array([start, end])
        corners = self.edges[:, 0, axis]
        levels = np.concatenate([[low + SAME_POINT, high - SAME_POINT], corners - SAME_LENGTH, corners + SAME_LENGTH])
        widths = self.widths(axis, levels[(levels > low) & (levels < high)])
        return float(widths.min()), float(widths.max())

    @cached_property
    def webs(self) -> tuple[float, float]:
        """For each axis, the least width over the middle three fifths of the depth."""
        return self.width_range(0, 0.2, 0.8)[0], self.width_range(1, 0.2, 0.8)[0]

    @cached_property
    def _circle(self) -> tuple[Array, float] | None:
        """The centre and radius, if the outer boundary is a circle drawn as short chords."""
        if self.shape.geom_type != "Polygon" or len(self.edges) < _CHORDS:
            return None
        outer = shapely.get_exterior_ring(self.shape)
        corners, centre = shapely.get_coordinates(outer), shapely.get_coordinates(shapely.polygons(outer).centroid)[0]
        radii, chords = np.hypot(*(corners - centre).T), np.hypot(*np.diff(corners, axis=0).T)
        fits = np.ptp(radii) < SAME_DIAMETER and chords.max() < 2 * np.pi * radii.min() / _CHORDS
        return (centre, float(radii.max())) if fits else None

    def depths(self, points: Array) -> Array:
        """The distance from each point to the boundary, positive inside. A circle is measured as a true one."""
        spots = shapely.points(points)
        if self._circle:
            centre, radius = self._circle
            distance = radius - np.hypot(*(points - centre).T)
            for hole in shapely.polygons(shapely.get_rings(self.shape)[1:]):
                inside = shapely.intersects(hole, spots)
                distance = np.minimum(distance, np.where(inside, -1, 1) * shapely.distance(hole.boundary, spots))
            return np.asarray(distance)
        distance = shapely.distance(self.shape.boundary, spots)
        return np.where(shapely.intersects_xy(self.shape, points[:, 0], points[:, 1]), distance, -distance)

    def strip(self, normal: Array, depth: float) -> Region:
        """The part within `depth` of the extreme point in the direction of the unit vector `normal`."""
        corners = self.edges[:, 0]
        top = corners[np.argmax(corners @ normal)]
        wide = 2 * float(self.size.sum()) * np.array([-normal[1], normal[0]])
        base = top - depth * normal
        return self.shape.intersection(
            shapely.Polygon([base - wide, base + wide, top + normal + wide, top + normal - wide])
        )
