"""The contours along which a column may punch a plate, from the plate's real edges and openings.

1. The closed contour runs round the loaded area at a given distance. What lies off the plate is dropped.
2. Towards each free edge nearby, and each corner, there is also a contour whose sides run on, square to the edge.
   It must cut off only a small part of the plate: a column amid a pad stands at no edge.
3. An opening within reach removes the part of each contour between the two tangents from the area's centre.

All shapes lie in one plane. A contour's moduli are about the x and y of that plane, so give the shapes in the loaded
area's own axes (`axes_of_area`).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely

from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.tolerances import JOINT_GAP, SAME_PLACE, SIZE_NOISE, SKEW_ANGLE, SPECK_AREA

_MOST_EDGES = 4  # the nearest that are tried, each facing another way
_RECTANGULAR = 0.8  # of its least rectangle, which a circle does not fill
_EDGE_SHARE, _FAR_EDGE_SHARE = 0.25, 0.1  # of the plate, within a contour shorter or longer than the closed one
_FAN_STEP = math.radians(30)


@dataclass(frozen=True, eq=False)
class Contour:
    """A line of unit width. `segments` is (n, 2, 2). `enclosed` is the part of the plate within it.

    It is `open` if it ends on a free edge, and `cut` if an opening has removed some of it.
    """

    segments: Array
    enclosed: Region
    open: bool = False
    cut: bool = False

    @cached_property
    def _lengths(self) -> Array:
        return np.hypot(*(self.segments[:, 1] - self.segments[:, 0]).T)

    @cached_property
    def length(self) -> float:
        return float(self._lengths.sum())

    @cached_property
    def centroid(self) -> Array:
        return self._lengths @ self.segments.mean(axis=1) / self.length

    @cached_property
    def moduli(self) -> Array:
        """W = I/x_max about the centroid, for an eccentricity along x and along y. The farthest fibre is taken."""
        start, end = self.segments[:, 0] - self.centroid, self.segments[:, 1] - self.centroid
        inertia = self._lengths @ (start**2 + start * end + end**2) / 3
        farthest = np.abs(self.segments - self.centroid).max(axis=(0, 1))
        moduli: Array = inertia / np.maximum(farthest, SIZE_NOISE)
        return moduli

    @cached_property
    def line(self) -> shapely.MultiLineString:
        return shapely.MultiLineString(self.segments.tolist())


class Plan:
    """A plate seen along its normal: its `outline` with the openings filled, and the `openings`."""

    def __init__(self, region: Region) -> None:
        parts = [part for part in shapely.get_parts(region) if isinstance(part, shapely.Polygon)]
        self.region = region
        self.outline = shapely.union_all([shapely.Polygon(part.exterior) for part in parts])
        holes = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
        self.openings = [hole for hole in holes if hole.area > SPECK_AREA]

    def openings_near(self, area: Region, reach: float) -> list[shapely.Polygon]:
        return [hole for hole in self.openings if shapely.dwithin(hole, area, reach + SIZE_NOISE)]


def axes_of_area(area: Region) -> Array:
    """Rows x and y: along the area's sides, and as near to the plane's own as may be. A round area keeps those."""
    rectangle = shapely.oriented_envelope(area)
    if area.convex_hull.area < _RECTANGULAR * rectangle.area:
        return np.eye(2)
    first, second = shapely.get_coordinates(rectangle)[:2]
    turn = math.atan2(second[1] - first[1], second[0] - first[0])
    turn = (turn + math.pi / 4) % (math.pi / 2) - math.pi / 4
    return np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])


def around(area: Region, distance: float) -> shapely.Polygon:
    """The area grown by a distance, with square corners. A contour does not follow a re-entrant corner."""
    return area.convex_hull.buffer(distance, join_style="mitre", mitre_limit=2.0)


def distances_from(area: Region, points: Array) -> Array:
    """How far each point lies beyond the area's faces, measured as `around` does. Negative inside."""
    edges = segments_of(shapely.geometry.polygon.orient(area.convex_hull).exterior)
    along = edges[:, 1] - edges[:, 0]
    outwards = np.column_stack([along[:, 1], -along[:, 0]]) / np.hypot(*along.T)[:, None]
    distances: Array = (points @ outwards.T - (edges[:, 0] * outwards).sum(axis=1)).max(axis=1)
    return distances


def contours_round(
    area: Region,
    plan: Plan,
    distance: float,
    openings: Sequence[shapely.Polygon] = (),
    longest: float = 1.0,
    centre: Array | None = None,
    without: Region | None = None,
) -> list[Contour]:
    """The contours at `distance` from a loaded area, less the shadows of `openings`. None if all lie off the plate.

    One that runs to an edge is kept if it is shorter than `longest` times the whole closed contour. The tangents
    start from `centre`, if that is not the area's own. No contour enters `without`.
    """
    closed = around(area, distance)
    if centre is None:
        centre = shapely.get_coordinates(area.centroid)[0]
    limit = longest * closed.length
    shadows = [_shadow(hole, centre, limit + closed.length) for hole in openings]
    found: list[Contour] = []
    for shape in (closed, *_run_to_edges(closed, area, plan.outline, limit)):
        enclosed, line = _on_plate(shape, area, plan.outline)
        greatest_share = _EDGE_SHARE if line.length < closed.length else _FAR_EDGE_SHARE
        if shape is not closed and (line.length >= limit or enclosed.area > greatest_share * plan.outline.area):
            continue
        if without is not None:
            enclosed, line = enclosed.difference(without), line.difference(without)
        whole = line.length
        for removed in (*shadows, *plan.openings_near(line, 0.0)):
            line = line.difference(removed)
        if line.length > SAME_PLACE:
            is_open = whole < enclosed.length - SAME_PLACE
            contour = Contour(segments_of(line), enclosed, is_open, cut=line.length < whole - SAME_PLACE)
            if not any(_is_same(contour, other) for other in found):
                found.append(contour)
    return found


def segments_of(lines: shapely.Geometry) -> Array:
    """The (n, 2, 2) straight pieces of any lines."""
    points, part = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[part[:-1] == part[1:]]


def _is_same(one: Contour, other: Contour) -> bool:
    return abs(one.length - other.length) < SAME_PLACE and math.dist(one.centroid, other.centroid) < SAME_PLACE


def _on_plate(shape: shapely.Polygon, area: Region, outline: Region) -> tuple[Region, shapely.Geometry]:
    """The part of a shape that holds the area, and that of its border which is no edge of the plate."""
    if outline.contains_properly(shape):
        return shape, shape.exterior
    parts = [part for part in shapely.get_parts(shape.intersection(outline)) if part.area and part.intersects(area)]
    enclosed = shapely.MultiPolygon(parts)
    pieces = segments_of(enclosed.boundary) if parts else np.empty((0, 2, 2))
    inner = ~shapely.dwithin(outline.boundary, shapely.points(pieces.mean(axis=1)), SIZE_NOISE)
    return enclosed, shapely.MultiLineString(pieces[inner].tolist())


def _run_to_edges(closed: shapely.Polygon, area: Region, outline: Region, limit: float) -> Iterator[shapely.Polygon]:
    """The closed shape drawn out past one, two or three of the edges nearby."""
    ways = _ways_to_edges(area, outline, limit / 2)
    for count in (1, 2, 3):
        for chosen in combinations(ways, count):
            corners = shapely.get_coordinates(closed)
            for way in chosen:
                corners = np.concatenate([corners, corners + limit * way])
            yield shapely.multipoints(corners).convex_hull


def _ways_to_edges(area: Region, outline: Region, reach: float) -> list[Array]:
    """The outward normals of the edges within reach that face the area, nearest first."""
    border = outline.boundary
    if not shapely.dwithin(border, area, reach):
        return []
    rings = [shapely.geometry.polygon.orient(part).exterior for part in shapely.get_parts(outline)]
    edges = segments_of(shapely.MultiLineString(rings))
    distances = shapely.distance(shapely.linestrings(edges), area)
    centre = shapely.get_coordinates(area.centroid)[0]
    ways: list[Array] = []
    for index in np.argsort(distances, kind="stable")[: int((distances <= reach).sum())]:
        start, end = edges[index]
        size = math.dist(start, end)
        if size > JOINT_GAP:
            way = np.array([end[1] - start[1], start[0] - end[0]]) / size
            is_new = all(way @ other < math.cos(SKEW_ANGLE) for other in ways)
            if is_new and (start - centre) @ way > -SAME_PLACE:
                ways.append(way)
    return ways[:_MOST_EDGES]


def _shadow(opening: shapely.Polygon, centre: Array, radius: float) -> Region:
    """The fan between the two tangents from the centre to an opening."""
    x, y = (shapely.get_coordinates(opening.exterior) - centre).T
    angles = np.unwrap(np.arctan2(y, x))
    if np.ptp(angles) >= 2 * math.pi - SIZE_NOISE:
        return shapely.Point(centre).buffer(radius)
    turns = np.linspace(angles.min(), angles.max(), 2 + int(np.ptp(angles) / _FAN_STEP))
    return shapely.Polygon([centre, *(centre + radius * np.column_stack([np.cos(turns), np.sin(turns)]))])
