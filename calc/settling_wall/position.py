"""The section in the position being checked, measured from F, the lowest point of the block.

The block and its counterweight slide down the wall's face by the settlement; the wall, the ground and the water stay.
The document's points are then found anew: O is the toe of the block, N the rear edge of the wall's base, and M the
place where the wall's back meets the ground. Where the block stands a little above the wall's base, the wall is cut off
level with F: what lies below is in the bed. A section that the method does not describe raises `CannotCheck`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from calc.core import CannotCheck, Text, reason
from calc.core.units import deg, m
from calc.settling_wall.data import Section
from geometry.settling_wall.section import (
    BlockShape,
    Edge,
    Point,
    Profile,
    block_shape,
    closed,
    common,
    corners,
    rear_point,
)
from geometry.solids.frame import Array
from geometry.tolerances import ANGLE_NOISE, SAME_PLACE, UNIT_JOINT, WIDEST_UNIT_JOINT

BAD_OUTLINE = reason(
    "settling_wall_bad_outline",
    "The section of the {body} is not one closed shape",
    "Сечение элемента «{body}» не является единой замкнутой фигурой",
)
NO_LEAN = reason(
    "settling_wall_no_lean",
    "The block does not lie on the wall: its back is at {angle} to the horizontal and does not lean on the bank",
    "Массив не лежит на стене: его тыловая грань наклонена к горизонту под углом {angle} и не опирается на берег",
)
OFF_THE_WALL = reason(
    "settling_wall_block_off_wall",
    "The block does not lie on the wall: its back is up to {gap} from the wall's face",
    "Массив не лежит на стене: его тыловая грань отстоит от стены на величину до {gap}",
)
IN_THE_WALL = reason(
    "settling_wall_block_in_wall",
    "The block does not lie on the wall: it cuts about {depth} into it",
    "Массив не лежит на стене: он врезается в неё примерно на {depth}",
)
LOOSE_COUNTERWEIGHT = reason(
    "settling_wall_loose_counterweight",
    "The counterweight does not stand on a block",
    "Противовес не стоит на оседающем массиве",
)
CANNOT_SLIDE = reason(
    "settling_wall_cannot_slide",
    "The block cannot settle by {settlement}: the wall is in its way or in that of its counterweight",
    "Массив не может осесть на {settlement}: стена мешает ему или противовесу",
)
SLID_OFF = reason(
    "settling_wall_slid_off",
    "After settling by {settlement} the block no longer reaches the wall",
    "После осадки на {settlement} массив не достаёт до стены",
)
BASE_BELOW_BLOCK = reason(
    "settling_wall_base_below_block",
    "The wall's base is {depth} below the lowest point of the block, which is outside the method",
    "Подошва стены на {depth} ниже нижней точки массива, что не предусмотрено методикой",
)
BODIES = {
    "block": Text("settling block", "оседающий массив"),
    "wall": Text("facing wall", "одевающая стена"),
    "counterweight": Text("counterweight", "противовес"),
}

F: Point = (0.0, 0.0)
"""The heel of the block, which is the origin of every position."""

_STEEPEST_SOLE = 45 * deg
_LEAST_LEAN = 1 * deg
_LEAST_CONTACT = 0.75  # the share of the block's back that must touch the wall
_CONTACT_POINTS = 21
_DEEPEST_BASE = 1.0 * m  # below F; a deeper wall stands on its own foundation, which is another scheme


@dataclass(frozen=True, slots=True, eq=False)
class Position:
    """F is the origin, and F-N-M is the conditional back face.

    `front` runs clockwise from O over the top to M. `beta` is the slope of the sliding plane, and `travel` leads
    back to where the block was built. `buried` is the height of wall that is cut off below F.
    """

    travel: Point
    bodies: dict[str, Profile]
    O: Point
    N: Point
    M: Point
    beta: float
    front: Array
    buried: float = 0.0

    @property
    def base(self) -> float:
        """The level of the wall's base: h_s of the document."""
        _, level = self.N
        return level

    @property
    def height(self) -> float:
        """The level of the ground at the crest: H of the document."""
        _, level = self.M
        return level

    @property
    def outline(self) -> Polygon:
        """What the water presses on."""
        return Polygon([F, *self.front, self.N])

    @property
    def front_edges(self) -> list[Edge]:
        return list(pairwise((x, z) for x, z in self.front.tolist()))

    def on_back(self, level: float) -> Point:
        """The point of the conditional back face at a level."""
        foot, head = (F, self.N) if level < self.base else (self.N, self.M)
        foot_x, foot_z = foot
        return foot_x + (level - foot_z) * math.tan(lean_of(foot, head)), level

    def on_front(self, level: float) -> Point:
        """The point of the front at a level; under the toe, that straight below O."""
        for (x1, z1), (x2, z2) in self.front_edges:
            if z1 <= level < z2:
                return x1 + (x2 - x1) * (level - z1) / (z2 - z1), level
        toe_x, _ = self.O
        return toe_x, level


def lean_of(foot: Point, head: Point) -> float:
    """From the vertical, positive towards the backfill."""
    (foot_x, foot_z), (head_x, head_z) = foot, head
    return math.atan2(head_x - foot_x, head_z - foot_z)


def shape_of(section: Section) -> BlockShape:
    """The features of the block. Raises `CannotCheck` unless it lies on the wall and bears its counterweight."""
    block = _one_polygon(section.block, "block")
    _one_polygon(section.wall, "wall")
    shape = block_shape(block)
    if shape.lean < _LEAST_LEAN:
        raise CannotCheck(NO_LEAN(angle=deg.of(math.pi / 2 - shape.lean)))
    _require_contact(section, shape)
    if section.counterweight:
        _require_seated(section.counterweight, block, shape)
    return shape


def _one_polygon(body: Profile, name: str) -> Polygon:
    outline = body.outline
    if not (isinstance(outline, Polygon) and outline.is_valid and outline.area > UNIT_JOINT**2):
        raise CannotCheck(BAD_OUTLINE(body=BODIES[name]))
    return outline


def _require_contact(section: Section, shape: BlockShape) -> None:
    """Over the levels that they share, the block's back must neither stand off the wall nor cut into it."""
    wall = section.wall
    (x0, z0), (x1, z1) = shape.back
    lowest, highest = max(z0, wall.bottom), min(z1, wall.top)
    levels = np.linspace(lowest, highest, _CONTACT_POINTS)
    on_back = shapely.points(np.interp(levels, (z0, z1), (x0, x1)), np.clip(levels, z0, z1))
    gaps = shapely.distance(wall.outline, on_back)
    share_in_contact = np.mean(gaps <= WIDEST_UNIT_JOINT)
    if share_in_contact < _LEAST_CONTACT or highest - lowest < UNIT_JOINT:
        raise CannotCheck(OFF_THE_WALL(gap=m.of(gaps.max())))
    contact_length = (highest - lowest) / math.cos(shape.lean)
    mean_depth = common(section.block.outline, wall.outline).area / contact_length
    if mean_depth > UNIT_JOINT / 2:
        raise CannotCheck(IN_THE_WALL(depth=m.of(mean_depth)))


def _require_seated(counterweight: Profile, block: Polygon, shape: BlockShape) -> None:
    """Every part of the counterweight must touch the block, and none be sunk into it."""
    outline = counterweight.outline
    if not (outline.is_valid and outline.area > 0):
        raise CannotCheck(BAD_OUTLINE(body=BODIES["counterweight"]))
    widest_gap = shapely.distance(shapely.get_parts(outline), block).max()
    if widest_gap > WIDEST_UNIT_JOINT or common(outline, block).area > UNIT_JOINT * shape.thickness:
        raise CannotCheck(LOOSE_COUNTERWEIGHT)


def stays_on_wall(section: Section, shape: BlockShape, settlement: float) -> bool:
    """Whether the top of the settled block's back is still above the wall's base."""
    _, (_, top_of_back) = shape.back
    return top_of_back > section.wall.bottom + settlement + UNIT_JOINT


def position_of(section: Section, shape: BlockShape, settlement: float, ground: float) -> Position:
    """The section once its block has settled by `settlement`. `ground` is above the wall's base."""
    heel_x, heel_z = shape.heel
    run = settlement * math.tan(shape.lean)
    moving = {"block": section.block.moved(-heel_x, -heel_z)}
    if section.counterweight:
        moving["counterweight"] = section.counterweight.moved(-heel_x, -heel_z)
    wall = section.wall.moved(run - heel_x, settlement - heel_z)

    crest, buried = wall.bottom + ground, 0.0
    if wall.bottom < -_DEEPEST_BASE - SAME_PLACE or crest <= 0:
        raise CannotCheck(BASE_BELOW_BLOCK(depth=m.of(-wall.bottom)))
    if wall.bottom < -SAME_PLACE:
        buried = -wall.bottom
        left, _, right, top = wall.outline.bounds
        wall = replace(wall, outline=common(wall.outline, shapely.box(left - 1, 0.0, right + 1, top + 1)))
    if not stays_on_wall(section, shape, settlement):
        raise CannotCheck(SLID_OFF(settlement=m.of(settlement)))
    _require_free_way(moving, wall, settlement)
    outlines = [body.outline for body in (wall, *moving.values())]
    whole = closed(outlines, WIDEST_UNIT_JOINT + SAME_PLACE)
    if not isinstance(whole, Polygon):
        raise CannotCheck(SLID_OFF(settlement=m.of(settlement)))

    O, beta = _toe_and_sliding_plane(shape)
    rear_of_base, _ = rear_point(wall.outline, wall.bottom)
    N = rear_of_base, wall.bottom if wall.bottom > SAME_PLACE else 0.0
    M = rear_point(wall.outline, crest)
    front = _along_ring(corners(whole), O, M)
    bodies = moving | {"wall": wall}
    return Position(travel=(run, settlement), bodies=bodies, O=O, N=N, M=M, beta=beta, front=front, buried=buried)


def _toe_and_sliding_plane(shape: BlockShape) -> tuple[Point, float]:
    """O and beta. The plane follows the sole, but is no steeper than the document's, which is square to the back."""
    (toe_x, toe_z), (heel_x, heel_z) = shape.toe, shape.heel
    sole_slope = math.atan2(toe_z - heel_z, heel_x - toe_x)
    if sole_slope > _STEEPEST_SOLE + ANGLE_NOISE:  # a pointed block has no sole
        return F, 0.0
    return (toe_x - heel_x, toe_z - heel_z), max(0.0, min(shape.lean, sole_slope))


def _require_free_way(moving: dict[str, Profile], wall: Profile, settlement: float) -> None:
    """No settled body may overlap the wall by more than a joint."""
    for body in moving.values():
        for overlap in shapely.get_parts(common(body.outline, wall.outline)):
            # A thin strip is as thick as twice its area over its perimeter.
            if 2 * overlap.area > UNIT_JOINT * overlap.length:
                raise CannotCheck(CANNOT_SLIDE(settlement=m.of(settlement)))


def _along_ring(ring: Array, start: Point, end: Point) -> Array:
    """The way along a ring from the place nearest to one point to that nearest to another."""
    line = shapely.linestrings(np.concatenate([ring, ring[:1]]))
    at_start, at_end = shapely.line_locate_point(line, shapely.points([start, end]))
    edge_lengths = np.hypot(*np.diff(ring, axis=0).T)
    at_corners = np.concatenate([[0], np.cumsum(edge_lengths)])
    from_start = (at_corners - at_start) % line.length
    whole_way = (at_end - at_start) % line.length
    passed = [i for i in np.argsort(from_start) if SAME_PLACE < from_start[i] < whole_way - SAME_PLACE]
    return np.array([start, *ring[passed], end])
