"""Sections across a river bank: x points into the bank and z up. A block leans on a wall that lies behind it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import COORDINATE_NOISE, OVERLAY_GRID, SAME_PLACE, SKEW_ANGLE, UNIT_JOINT

Point = tuple[float, float]
Edge = tuple[Point, Point]

_SHORTEST_FACE = 0.15  # of the back; a shorter edge is a step or a chamfer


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

    @property
    def bottom(self) -> float:
        """The level of the lowest point."""
        _, bottom, _, _ = self.outline.bounds
        return bottom

    @property
    def top(self) -> float:
        """The level of the highest point."""
        _, _, _, top = self.outline.bounds
        return top

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def rear(self) -> float:
        """How far the body reaches into the bank."""
        _, _, rear, _ = self.outline.bounds
        return rear

    def moved(self, dx: float, dz: float) -> Profile:
        return replace(self, outline=shapely.transform(self.outline, lambda points: points + np.array([dx, dz])))


@dataclass(frozen=True, slots=True)
class BlockShape:
    """The features of a block. `lean` is that of its back from the vertical, and `face_angle` is from the horizontal.

    `heel` is the lowest vertex and `toe` the next one towards the river. `thickness` is the least above the nose,
    and `tip` that at the toe, both square to the back. The nose ends at the level `shoulder`.
    `back` runs upwards, and `top` into the bank.
    """

    heel: Point
    toe: Point
    back: Edge
    lean: float
    face_angle: float
    thickness: float
    tip: float
    shoulder: float
    top: Edge


def common(first: Region, second: Region) -> Region:
    """The overlap. Off a grid, GEOS can give the whole of one shape for two that only share an edge."""
    return areas_of(shapely.intersection(first, second, grid_size=OVERLAY_GRID))


def centroid_of(region: Region) -> Point:
    return _point(shapely.get_coordinates(region.centroid)[0])


def united(regions: Sequence[Region]) -> Region:
    return areas_of(shapely.union_all(regions, grid_size=OVERLAY_GRID))


def closed(regions: Iterable[Region], gap: float = UNIT_JOINT) -> Region:
    """The union, with gaps up to `gap` wide filled and every corner kept sharp."""
    margin = gap / 2 + COORDINATE_NOISE
    grown = [region.buffer(margin, 1, join_style="mitre", mitre_limit=100) for region in regions]
    joined = grown[0] if len(grown) == 1 else united(grown)
    return areas_of(joined.buffer(-margin, 1, join_style="mitre", mitre_limit=100))


def filled(region: Region) -> Region:
    """Without its holes."""
    if isinstance(region, Polygon):
        return Polygon(region.exterior) if shapely.get_num_interior_rings(region) else region
    return united([filled(part) for part in region.geoms])


def corners(polygon: Polygon) -> Array:
    """The corners of the outer ring, clockwise from the lowest one; of several that are lowest, from the rear one."""
    ring = shapely.simplify(polygon.exterior, SAME_PLACE)
    points = shapely.get_coordinates(ring)[:-1]
    if ring.is_ccw:
        points = points[::-1]
    x, z = points.T
    lowest = np.flatnonzero(z <= z.min() + SAME_PLACE)
    first = lowest[x[lowest].argmax()]
    return np.roll(points, -first, axis=0)


def block_shape(outline: Polygon) -> BlockShape:
    """Reads the features from the edges, which run clockwise: from the heel up the front, and down the back.

    The back is the longest edge that falls. The face is the longest rising edge that is about parallel to the back,
    or with none such the longest rising edge. What lies under the face is the nose.
    """
    starts = corners(outline)
    ends = np.roll(starts, -1, axis=0)
    numbers = np.arange(len(starts))
    _, levels = starts.T
    run, rise = (ends - starts).T
    lengths = np.hypot(run, rise)

    def longest(edges: Mask) -> int:
        return int(np.argmax(np.where(edges, lengths, 0)))

    back = longest(rise < -SAME_PLACE)
    lean = math.atan2(-run[back], -rise[back])
    highest = np.flatnonzero(levels >= levels.max() - SAME_PLACE)
    front = (numbers < highest[-1]) & (rise > SAME_PLACE)
    along_back = np.abs(np.arctan2(run, rise) - lean) < SKEW_ANGLE
    faces = front & along_back & (lengths > _SHORTEST_FACE * lengths[back])
    face = longest(faces if faces.any() else front)

    outwards = (-math.cos(lean), math.sin(lean))
    start_depths, end_depths = (starts - ends[back]) @ outwards, (ends - ends[back]) @ outwards
    above_nose = (numbers == face) | (faces & (numbers > face))
    return BlockShape(
        heel=_point(starts[0]),
        toe=_point(starts[1]),
        back=(_point(ends[back]), _point(starts[back])),
        lean=lean,
        face_angle=math.atan2(rise[face], run[face]),
        thickness=float(min(start_depths[above_nose].min(), end_depths[above_nose].min())),
        tip=float(start_depths[1]),
        shoulder=float(levels[face]),
        top=(_point(starts[highest[0]]), _point(starts[highest[-1]])),
    )


def rear_point(region: Region, level: float) -> Point:
    """Where a level last leaves a region on its way into the bank."""
    left, bottom, right, top = region.bounds
    level = min(max(level, bottom), top)
    cut = shapely.intersection(region, shapely.linestrings([(left - 1, level), (right + 1, level)]))
    cut_x, _ = shapely.get_coordinates(cut).T
    corner_x, corner_z = shapely.get_coordinates(region).T
    on_the_level = np.abs(corner_z - level) <= SAME_PLACE
    return float(max([*corner_x[on_the_level], *cut_x])), level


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


def trapezoid_on(top: Edge, height: float, below: float, above: float) -> Polygon:
    """An even-sided trapezoid that stands on the middle of a level edge."""
    (front, z), (rear, _) = top
    x = (front + rear) / 2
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
        turned = (points - heel) @ rotation
        _, levels = points.T
        return heel + np.where((levels < turn_below)[:, None], turned, sheared)

    return shapely.transform(region, move)


def _point(values: Array) -> Point:
    return float(values[0]), float(values[1])
