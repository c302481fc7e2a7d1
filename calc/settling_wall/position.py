"""The section in the position being checked, measured from F, the lowest point of the block."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from calc.core import CannotCheck, Text, reason
from calc.core.units import deg, m, mm
from calc.settling_wall.data import Section
from geometry.settling_wall.section import (
    GRAIN,
    JOINT,
    BlockShape,
    Point,
    Profile,
    block_shape,
    closed,
    common,
    corners,
    rear_point,
)
from geometry.solids.frame import Array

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

_SAME_LEVEL = 10 * mm
_STEEPEST_SOLE = 45 * deg
_LEAST_LEAN = 1 * deg
_LEAST_CONTACT = 0.75


@dataclass(frozen=True, slots=True, eq=False)
class Position:
    """F is the origin. F-N-M is the conditional back face, M is at the ground, and `base` is the level of N.

    `front` runs clockwise from O over the top to M. `beta` is the slope of the sliding plane, and `travel` leads
    back to where the block was built.
    """

    travel: Point
    bodies: dict[str, Profile]
    O: Point
    N: Point
    M: Point
    beta: float
    front: Array

    @property
    def base(self) -> float:
        return self.N[1]

    @property
    def outline(self) -> Polygon:
        """What the water presses on."""
        return Polygon([(0, 0), *self.front, self.N])


def lean_of(foot: Point, head: Point) -> float:
    """From the vertical, positive towards the backfill."""
    return math.atan2(head[0] - foot[0], head[1] - foot[1])


def shape_of(section: Section) -> BlockShape:
    """The features of the block, once it is known to lie on the wall."""
    for name, body in (("block", section.block), ("wall", section.wall)):
        if not (isinstance(body.outline, Polygon) and body.outline.is_valid and body.outline.area > JOINT**2):
            raise CannotCheck(BAD_OUTLINE(body=BODIES[name]))
    assert isinstance(section.block.outline, Polygon)
    shape = block_shape(section.block.outline)
    if shape.lean < _LEAST_LEAN:
        raise CannotCheck(NO_LEAN(angle=deg.of(math.pi / 2 - shape.lean)))
    _require_contact(section, shape)
    if section.counterweight:
        load = section.counterweight.outline
        if not (load.is_valid and load.area > 0):
            raise CannotCheck(BAD_OUTLINE(body=BODIES["counterweight"]))
        apart = shapely.distance(shapely.get_parts(load), section.block.outline).max() > JOINT + GRAIN
        if apart or common(load, section.block.outline).area > JOINT * shape.thickness:
            raise CannotCheck(LOOSE_COUNTERWEIGHT)
    return shape


def _require_contact(section: Section, shape: BlockShape) -> None:
    wall = section.wall.outline
    (x0, z0), (x1, z1) = shape.back
    levels = np.linspace(max(z0, wall.bounds[1]), min(z1, wall.bounds[3]), 21)
    points = shapely.points(np.interp(levels, (z0, z1), (x0, x1)), np.clip(levels, z0, z1))
    gaps = shapely.distance(wall, points)
    touching = gaps <= JOINT + GRAIN
    if touching.mean() < _LEAST_CONTACT or levels[-1] - levels[0] < JOINT:
        raise CannotCheck(OFF_THE_WALL(gap=m.of(gaps.max())))
    depth = common(section.block.outline, wall).area * math.cos(shape.lean) / (levels[-1] - levels[0])
    if depth > JOINT / 2:
        raise CannotCheck(IN_THE_WALL(depth=m.of(depth)))


def position_of(section: Section, shape: BlockShape, settlement: float, ground: float) -> Position:
    """Block and counterweight slide down the wall's face. `ground` is above the wall's base."""
    (x, z), run = shape.heel, settlement * math.tan(shape.lean)
    moving = {"block": section.block.moved(-x, -z)}
    if section.counterweight:
        moving["counterweight"] = section.counterweight.moved(-x, -z)
    wall = section.wall.moved(run - x, settlement - z)
    base = wall.outline.bounds[1]
    if base < -_SAME_LEVEL:
        raise CannotCheck(BASE_BELOW_BLOCK(depth=m.of(-base)))
    if shape.back[1][1] - z <= base + JOINT:
        raise CannotCheck(SLID_OFF(settlement=m.of(settlement)))
    _require_free_way(moving, wall, settlement)
    whole = closed([wall.outline, *(body.outline for body in moving.values())], JOINT + 2 * GRAIN)
    if not isinstance(whole, Polygon):
        raise CannotCheck(SLID_OFF(settlement=m.of(settlement)))
    toe = shape.toe[0] - x, shape.toe[1] - z
    sole = math.atan2(toe[1], -toe[0])
    O, beta = (toe, max(0.0, min(shape.lean, sole))) if sole <= _STEEPEST_SOLE + 1e-3 else ((0.0, 0.0), 0.0)
    N = rear_point(wall.outline, base)[0], base if base > GRAIN else 0.0
    M = rear_point(wall.outline, base + ground)
    return Position((run, settlement), moving | {"wall": wall}, O, N, M, beta, _between(corners(whole), O, M))


def _require_free_way(moving: dict[str, Profile], wall: Profile, settlement: float) -> None:
    for body in moving.values():
        overlap = shapely.get_parts(common(body.outline, wall.outline))
        if (2 * shapely.area(overlap) > JOINT * shapely.length(overlap)).any():
            raise CannotCheck(CANNOT_SLIDE(settlement=m.of(settlement)))


def _between(ring: Array, start: Point, end: Point) -> Array:
    """The way along a ring from the place nearest to one point to that nearest to another."""
    line = shapely.linestrings(np.concatenate([ring, ring[:1]]))
    first, last = shapely.line_locate_point(line, shapely.points([start, end]))
    steps = np.hypot(*np.diff(ring, axis=0).T)
    along = (np.concatenate([[0], np.cumsum(steps)]) - first) % line.length
    order = np.argsort(along)
    kept = (along[order] > GRAIN) & (along[order] < (last - first) % line.length - GRAIN)
    return np.array([start, *ring[order[kept]], end])
