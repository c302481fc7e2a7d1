"""Sections across a river bank: x points into the bank and z up. A block leans on a wall that lies behind it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.frame import Array
from geometry.solids.triangles import Region, areas_of

Point = tuple[float, float]

JOINT = 0.05
"""A gap no wider than this is a joint, and counts as closed."""

GRAIN = 0.001
"""Sizes and levels that differ by less than this are equal."""

_PARALLEL = math.radians(10)
_GRID = 1e-8


@dataclass(frozen=True, slots=True)
class Profile:
    """A body as its mean over a length of bank.

    Of the `outline`, the share `solid` is material and `hollow` is cavities; the centroid of the material lies
    `shift` from that of the outline. The body takes up the share `presence` of the length.
    """

    outline: Region
    solid: float = 1.0
    hollow: float = 0.0
    presence: float = 1.0
    shift: Point = (0.0, 0.0)

    def moved(self, dx: float, dz: float) -> Profile:
        return replace(self, outline=shapely.transform(self.outline, lambda points: points + np.array([dx, dz])))


@dataclass(frozen=True, slots=True)
class BlockShape:
    """The features of a block. `lean` is that of its back from the vertical, and `face_angle` is from the horizontal.

    `heel` is the lowest vertex and `toe` the next one towards the river. `thickness` is the least above the nose,
    and `tip` that at the toe, both square to the back. The nose ends at the level `shoulder`.
    """

    heel: Point
    toe: Point
    back: tuple[Point, Point]
    lean: float
    face_angle: float
    thickness: float
    tip: float
    shoulder: float
    top: tuple[Point, Point]


def common(first: Region, second: Region) -> Region:
    """The overlap. Off a grid, GEOS can give the whole of one shape for two that only share an edge."""
    return areas_of(shapely.intersection(first, second, grid_size=_GRID))


def united(regions: Sequence[Region]) -> Region:
    return areas_of(shapely.union_all(regions, grid_size=_GRID))


def closed(regions: Iterable[Region], gap: float = JOINT) -> Region:
    """The union, with gaps up to `gap` wide filled and every corner kept sharp."""
    grown = [region.buffer(gap / 2 + 1e-5, 1, join_style="mitre", mitre_limit=100) for region in regions]
    joined = grown[0] if len(grown) == 1 else united(grown)
    return areas_of(joined.buffer(-gap / 2 - 1e-5, 1, join_style="mitre", mitre_limit=100))


def filled(region: Region) -> Region:
    """Without its holes."""
    if isinstance(region, Polygon):
        return Polygon(region.exterior) if shapely.get_num_interior_rings(region) else region
    return united([filled(part) for part in region.geoms])


def corners(polygon: Polygon) -> Array:
    """The corners of the outer ring, clockwise from the lowest one; of several that are lowest, from the rear one."""
    ring = shapely.simplify(polygon.exterior, GRAIN)
    points = shapely.get_coordinates(ring)[:-1]
    points = points[::-1] if ring.is_ccw else points
    lowest = np.flatnonzero(points[:, 1] <= points[:, 1].min() + GRAIN)
    first = lowest[points[lowest, 0].argmax()]
    return np.concatenate([points[first:], points[:first]])


def block_shape(outline: Polygon) -> BlockShape:
    starts = corners(outline)
    ends = np.concatenate([starts[1:], starts[:1]])
    run, rise = (ends - starts).T
    lengths = np.hypot(run, rise)
    back = int(np.argmax(np.where(rise < -GRAIN, lengths, 0)))
    lean = math.atan2(-run[back], -rise[back])
    depths = (starts - ends[back]) @ (-math.cos(lean), math.sin(lean))
    highest = np.flatnonzero(starts[:, 1] >= starts[:, 1].max() - GRAIN)
    front = (np.arange(len(starts)) < highest[-1]) & (rise > GRAIN)
    parallel = front & (np.abs(np.arctan2(run, rise) - lean) < _PARALLEL) & (lengths > 0.15 * lengths[back])
    face = int(np.argmax(np.where(parallel if parallel.any() else front, lengths, 0)))
    above_nose = np.array([face, *np.flatnonzero(parallel & (np.arange(len(starts)) > face))])
    return BlockShape(
        heel=_point(starts[0]),
        toe=_point(starts[1]),
        back=(_point(ends[back]), _point(starts[back])),
        lean=lean,
        face_angle=math.atan2(rise[face], run[face]),
        thickness=float(min(depths[above_nose].min(), depths[(above_nose + 1) % len(starts)].min())),
        tip=float(depths[1]),
        shoulder=float(starts[face, 1]),
        top=(_point(starts[highest[0]]), _point(starts[highest[-1]])),
    )


def rear_point(region: Region, level: float) -> Point:
    """Where a level last leaves a region on its way into the bank."""
    left, bottom, right, top = region.bounds
    level = min(max(level, bottom), top)
    points = shapely.get_coordinates(region)
    cut = shapely.intersection(region, shapely.linestrings([(left - 1, level), (right + 1, level)]))
    near = points[np.abs(points[:, 1] - level) <= GRAIN]
    return float(max([*near[:, 0], *shapely.get_coordinates(cut)[:, 0]])), level


def block_outline(height: float, lean: float, thickness: float, tip: float, nose: float) -> Polygon:
    """A block with its heel at the origin, a level top, and a sole `tip` wide that is square to its back."""
    along, out = np.array([math.sin(lean), math.cos(lean)]), np.array([-math.cos(lean), math.sin(lean)])
    rear = height * math.tan(lean)
    top = [(rear, height), (rear - thickness / math.cos(lean), height)]
    return Polygon([(0, 0), *top, nose * along + thickness * out, tip * out])


def wall_outline(height: float, lean: float, thickness: float) -> Polygon:
    """A wall of even thickness whose face starts at the origin."""
    run, width = height * math.tan(lean), thickness / math.cos(lean)
    return Polygon([(0, 0), (width, 0), (run + width, height), (run, height)])


def trapezoid_on(top: tuple[Point, Point], height: float, below: float, above: float) -> Polygon:
    """An even-sided trapezoid that stands on the middle of a level edge."""
    x, z = (top[0][0] + top[1][0]) / 2, top[0][1]
    return Polygon([(x - below / 2, z), (x + below / 2, z), (x + above / 2, z + height), (x - above / 2, z + height)])


def leaned(region: Region, shape: BlockShape, lean: float, turn_below: float = -math.inf) -> Region:
    """A region at another lean of the block, with the same levels and the same thicknesses square to its back.

    Vertices under the level `turn_below` turn about the heel instead, so that a nose keeps its form.
    """
    heel, turn = np.array(shape.heel), lean - shape.lean
    rotation = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])

    def move(points: Array) -> Array:
        x, z = (points - heel).T
        offset = (x - z * math.tan(shape.lean)) * math.cos(shape.lean) / math.cos(lean)
        sheared = np.column_stack([offset + z * math.tan(lean), z])
        return heel + np.where(points[:, 1:] < turn_below, (points - heel) @ rotation, sheared)

    return shapely.transform(region, move)


def _point(values: Array) -> Point:
    return float(values[0]), float(values[1])
