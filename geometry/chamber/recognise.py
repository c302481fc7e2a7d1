"""Finds the rectangular room that stands round a point, from the faces of solids alone.

Rays from the point give the direction of the walls and the planes that may be their inside faces. Every choice of a
rear wall and two side walls among those planes is then tried, and the one that most rays met and that closes is kept.
The room ends where its walls do, unless its roof and beams mark an earlier edge (edges.py).
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from shapely import LineString, Polygon, box
from shapely.affinity import scale

from geometry.chamber import edges
from geometry.chamber.bodies import Bodies, common, joined, levels, shadow
from geometry.chamber.edges import END_TOGETHER, REACH, Mark
from geometry.chamber.room import Face, Room
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import (
    COORDINATE_DECIMALS,
    JOINT_GAP,
    LENGTH_DECIMALS,
    ON_AXIS_COSINE,
    PLAN_GRID,
    SIZE_DECIMALS,
)

_UP = np.array([0.0, 0.0, 1.0])
_AZIMUTHS, _ELEVATIONS = 120, (-25, -8, 0, 10, 25, 45)
_PLANES_TRIED, _FEWEST_HITS = 3, 4
_SKIN = 0.025  # a wall is cut this far behind its faces, clear of chamfers
_OFF_AXES = 0.37  # of a step: rays are turned by it, so that none runs along a corner
# Shares of a face that concrete fills.
_MOSTLY = 0.5  # a wall or slab, with its openings
_NOT_BEAMS = 0.7  # more than framing beams alone can
_WHOLE = 0.9  # a stretch of wall of full height
_LINTEL = 0.12  # with less over a door, the wall breaks off there


class Flaw(Enum):
    """Why the solids make no room, from the least to the most telling."""

    NO_WALLS = auto()
    HEIGHTS = auto()
    LENGTHS = auto()
    CLOSED = auto()
    VENT_BLOCKED = auto()


class NotAChamber(Exception):
    """`sizes` are the lengths or shares that show the flaw."""

    def __init__(self, flaw: Flaw, *sizes: float) -> None:
        super().__init__(flaw.name, *sizes)
        self.flaw, self.sizes = flaw, sizes


@dataclass(frozen=True, eq=False)
class Enclosure:
    """A room, where it stands in the model, and the thickness of each face that is solid.

    It is `cut_short` if it ends at its roof or beams while its walls run on.
    """

    room: Room
    frame: Frame
    thickness: dict[Face, float]
    cut_short: bool = False

    def panel_frame(self, face: Face) -> Frame:
        return self.room.outline(face).placed(self.frame)


def full_thickness(bodies: Bodies, frame: Frame, h: float, window: tuple[float, ...]) -> tuple[Region, Region]:
    """Where a plate of thickness `h` is solid right through, and where it has any concrete."""
    skin = min(_SKIN, h / 4)
    cuts = [joined(bodies.cut(frame, depth, window).values()) for depth in (skin, h / 2, h - skin)]
    return common(*cuts), areas_of(shapely.union_all(cuts, grid_size=PLAN_GRID))


@dataclass(eq=False)
class _Plane:
    """A possible inside face. Its frame starts at the foot of the point, with x to the left, y up, depth outwards.

    `behind` is how much further the next such plane lies.
    """

    bodies: Bodies
    frame: Frame
    distance: float
    hits: Array
    behind: float

    @cached_property
    def h(self) -> float:
        return self.bodies.thickness(self.frame, self.hits[:: max(1, len(self.hits) // 25)]) or 0.0

    @cached_property
    def region(self) -> Region:
        """The connected concrete of the plane that most rays met."""
        if not self.h:
            return Polygon()
        solid, _ = full_thickness(self.bodies, self.frame, self.h, (-REACH, -REACH, REACH, REACH))
        parts = shapely.get_parts(solid)
        return max(parts, key=lambda part: shapely.intersects_xy(part, *self.hits.T).sum(), default=Polygon())

    @cached_property
    def thickenings(self) -> Region:
        return edges.thickenings(self.bodies, self.frame, self.h)

    def heights(self, start: float, end: float) -> tuple[float, float]:
        """The usual bottom and top over a stretch."""
        lines = [LineString([(s, -4 * REACH), (s, 4 * REACH)]) for s in np.linspace(start, end, 23)[1:-1]]
        cuts = shapely.intersection(self.region, lines)
        bounds = shapely.bounds(cuts[~shapely.is_empty(cuts)])
        if len(bounds) < _MOSTLY * len(lines):
            raise NotAChamber(Flaw.NO_WALLS)
        # A hall's roof may cross the plane further up, so the top is that of the first part to rise above the point.
        stretch = common(self.region, box(start + _SKIN, -4 * REACH, end - _SKIN, 4 * REACH))
        part_tops = shapely.bounds(shapely.get_parts(stretch))[:, 3]
        first_top = part_tops[part_tops > 0].min(initial=math.inf)
        return float(np.quantile(bounds[:, 1], 0.25, method="lower")), float(min(np.median(bounds[:, 3]), first_top))

    def filled(self, start: float, end: float, bottom: float, top: float) -> float:
        window = box(min(start, end), bottom, max(start, end), top)
        return self.region.intersection(window).area / window.area

    def stands(self, start: float, end: float, bottom: float, top: float) -> bool:
        """Whether it is a wall there. With another face within its own thickness, it may be only that wall's beams."""
        return self.filled(start, end, bottom, top) >= (_NOT_BEAMS if self.behind < self.h else _MOSTLY)

    def length(self, start: float, way: int, bottom: float, top: float) -> float:
        """From `start` to the last place of full height before the wall breaks off. A lower wall adds nothing."""
        band = self.region.intersection(box(-2 * REACH, bottom, 2 * REACH, top))
        stops = np.unique(np.round(way * (shapely.get_coordinates(band)[:, 0] - start), COORDINATE_DECIMALS))
        found, before = 0.0, 2 * JOINT_GAP
        for stop in stops[stops > 3 * JOINT_GAP].tolist():
            if stop - before > JOINT_GAP:
                share = self.filled(start + way * before, start + way * stop, bottom, top)
                if share < _LINTEL:
                    break
                if share >= _WHOLE:
                    found = stop
                before = stop
        return found


@dataclass(frozen=True)
class _Choice:
    """Planes that may be the rear wall and the side walls, and those that may close the front."""

    rear: _Plane
    left: _Plane
    right: _Plane
    fronts: list[_Plane]

    @property
    def walls(self) -> set[_Plane]:
        return {self.rear, self.left, self.right}

    @property
    def hits(self) -> int:
        return sum(len(wall.hits) for wall in self.walls)

    @property
    def width(self) -> float:
        return self.left.distance + self.right.distance


def find_room(
    bodies: Bodies, point: Array, walls: Collection[int], ground: Collection[int] = (), *, window: bool = True
) -> Enclosure:
    """Raises `NotAChamber`. Only the bodies `walls` can give a wall's face; those of `ground` are never part of one.

    A fourth wall may be a yard's only if the room is meant to have a `window`.
    """
    planes = _planes(bodies, point, walls)
    choices = []
    for way in range(4):
        for rear, left, right in product(planes[way], planes[way - 1], planes[(way + 1) % 4]):
            choices.append(_Choice(rear, left, right, fronts=planes[(way + 2) % 4]))
    rooms: list[Enclosure] = []
    bounding: set[_Plane] = set()  # of the first room found: after it, only that room turned another way is tried
    refusal = NotAChamber(Flaw.NO_WALLS)
    for choice in sorted(choices, key=lambda each: -each.hits):
        if rooms and not choice.walls <= bounding:
            continue
        try:
            room, its_planes = _close(bodies, point, choice, ground, window)
        except NotAChamber as failure:
            refusal = max(refusal, failure, key=lambda each: each.flaw.value)
        else:
            rooms.append(room)
            bounding = bounding or its_planes
    if not rooms:
        raise refusal
    # Four walls close whichever is the rear: the longer ones are the sides, and x is the nearest to world X.
    rooms = [each for each in rooms if each.cut_short] or rooms
    return max(rooms, key=lambda each: (round(each.room.L, 2), *np.round(each.frame.axes[0], LENGTH_DECIMALS)))


def _planes(bodies: Bodies, point: Array, walls: Collection[int]) -> list[list[_Plane]]:
    """The planes that look at the point from each of four ways, anticlockwise; those most met come first."""
    turn, rise = np.meshgrid((np.arange(_AZIMUTHS) + _OFF_AXES) * 2 * np.pi / _AZIMUTHS, np.radians(_ELEVATIONS))
    rays = np.stack([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)], axis=-1).reshape(-1, 3)
    hits, normals = bodies.first_hits(point, rays, bodies.among(walls))
    upright = np.hypot(normals[:, 0], normals[:, 1]) > ON_AXIS_COSINE
    hits, normals = hits[upright], normals[upright]
    if not len(hits):
        raise NotAChamber(Flaw.NO_WALLS)
    angle = _usual_direction(normals)
    planes: list[list[_Plane]] = []
    for quarter in angle + np.arange(4) * np.pi / 2:
        out = np.array([np.cos(quarter), np.sin(quarter), 0.0])
        own = hits[normals @ out < -ON_AXIS_COSINE]
        distances = (own - point) @ out
        groups = sorted(levels(distances), key=len, reverse=True)[:_PLANES_TRIED]
        planes.append([])
        met = {float(np.median(distances[each])): each for each in groups if len(each) >= _FEWEST_HITS}
        for distance, group in met.items():
            behind = min((other - distance for other in met if other > distance), default=math.inf)
            frame = Frame(point + distance * out, np.array([np.cross(_UP, out), _UP, out]))
            in_plane = frame.to_local(own[group])[:, :2]
            planes[-1].append(_Plane(bodies, frame, distance=distance, hits=in_plane, behind=behind))
    return planes


def _usual_direction(normals: Array) -> float:
    """The angle in plan that most of these level normals share, give or take right angles."""
    angles = np.arctan2(normals[:, 1], normals[:, 0])
    apart = (angles[:, None] - angles + np.pi / 4) % (np.pi / 2) - np.pi / 4
    alike = np.abs(apart) < math.acos(ON_AXIS_COSINE)
    usual = int(alike.sum(axis=1).argmax())
    return float(angles[usual] - np.median(apart[usual, alike[usual]]))


def _close(
    bodies: Bodies, point: Array, choice: _Choice, ground: Collection[int], window: bool
) -> tuple[Enclosure, set[_Plane]]:
    """The room of three walls, and the planes that bound it. Levels are measured from the point."""
    rear, left, right = choice.rear, choice.left, choice.right
    back, B = rear.distance, choice.width
    ahead, to_right = -rear.frame.axes[2], right.frame.axes[2]
    corner = Frame(point - back * ahead + right.distance * to_right, np.array([ahead, -to_right, _UP]))

    # The floor and the roof. Until the length is known, the part of the plan that is sure to be inside stands for all.
    bottom, top = rear.heights(-left.distance, right.distance)
    sure = max(back, B / 2)
    plan = box(0, 0, sure, B)
    tops = [top, left.heights(back - sure, back)[1], right.heights(-back, sure - back)[1]]
    roof = _slab(bodies, corner, plan, way=1, furthest=min(tops) + END_TOGETHER)
    ties = edges.ties(bodies, corner, B)
    framed_top = _framed_top(choice, sure, min(tops), ties) if roof is None else None
    floor = _slab(bodies, corner, plan, way=-1, furthest=END_TOGETHER - bottom)
    low = -floor if floor is not None else _wall_foot(bodies, corner, rear, B, bottom, ground)
    high = (framed_top or min(tops)) if roof is None else roof
    if not (low <= 0 <= high and high - low > 2 * rear.h and rear.stands(-left.distance, right.distance, low, high)):
        raise NotAChamber(Flaw.NO_WALLS)

    # The length: to a fourth wall, to where the side walls end, or to an earlier edge that the roof and beams mark.
    shorter, longer = sorted((left.length(back, -1, low, high), right.length(-back, 1, low, high)))
    front = _front_wall(choice, shorter, low, high)
    L = walls_end = back + front.distance if front else shorter
    framed_end = None
    if window or not front:
        roof_end = None if roof is None else edges.roof_end(bodies, corner, B, roof, sure)
        framed_end = _framed_end(choice, walls_end, (low, high), ties, roof_end)
    if framed_end is not None and framed_end < walls_end:
        L, front = framed_end, None

    # The walls must be equally high and long unless an edge is marked, and leave a vent.
    reach = max(L, back, B / 2)
    _, left_top = left.heights(back - reach, back)
    _, right_top = right.heights(-back, reach - back)
    tops = [top, left_top, right_top]
    if front:
        _, front_top = front.heights(-right.distance, left.distance)
        tops.append(front_top)
    if min(tops) < high - END_TOGETHER or (max(tops) > high + END_TOGETHER and roof is None and not framed_top):
        raise NotAChamber(Flaw.HEIGHTS, min(tops) - low, max(tops) - low)
    if not (2 * rear.h < L and left.stands(back - L, back, low, high) and right.stands(-back, L - back, low, high)):
        raise NotAChamber(Flaw.NO_WALLS)
    if not front and framed_end is None and longer > L + END_TOGETHER:
        raise NotAChamber(Flaw.LENGTHS, shorter, longer)
    if front and roof is not None:
        raise NotAChamber(Flaw.CLOSED)

    walls = {Face.LEFT: left, Face.RIGHT: right, Face.REAR: rear}
    if front:
        walls[Face.FRONT] = front
    slabs = [face for face, level in ((Face.ROOF, roof), (Face.FLOOR, floor)) if level is not None]
    room = Room(
        L=round(L, SIZE_DECIMALS),
        B=round(B, SIZE_DECIMALS),
        H=round(min(high, *tops) - low, SIZE_DECIMALS),
        vents=frozenset({Face.FRONT, Face.ROOF}.difference(walls, slabs)),
    )
    thickness = {face: wall.h for face, wall in walls.items()}
    found = Enclosure(room, Frame(corner.origin + low * _UP, corner.axes), thickness, cut_short=walls_end > L)
    probes = (np.mgrid[:5, :5].reshape(2, -1).T + 0.53) / 5 * (B, L)  # a grid that misses the round places of joints
    for face in slabs:
        if h := bodies.thickness(found.panel_frame(face), probes):
            thickness[face] = h
        elif face is Face.ROOF:
            raise NotAChamber(Flaw.NO_WALLS)
    return found, set(walls.values())


def _framed_top(choice: _Choice, sure: float, walls_top: float, ties: list[tuple[float, float]]) -> float | None:
    """The level that the beams on the walls mark, if all the walls reach it. `sure` is a length inside the room."""
    rear, left, right = choice.rear, choice.left, choice.right
    back = rear.distance
    stretches = ((rear, -left.distance, right.distance), (left, back - sure, back), (right, -back, sure - back))
    marks = []
    for wall, start, end in stretches:
        marks += [Mark.of_beam(top) for bottom, top in edges.beams(wall.thickenings, 1, start, end) if bottom > 0]
    others = [mark.at for mark in marks if abs(mark.at - walls_top) > END_TOGETHER]
    marks += [Mark.of_tie(top) for _, top in ties]
    level = edges.marked_edge(marks, walls_top, sorted(others, reverse=True))
    return level if level is not None and level <= walls_top else None


def _framed_end(
    choice: _Choice,
    walls_end: float,
    levels: tuple[float, float],
    ties: list[tuple[float, float]],
    roof_end: float | None,
) -> float | None:
    """The place beyond the point that the columns, the tie beam and the roof mark, from the rear wall."""
    back, (low, high) = choice.rear.distance, levels
    marks = [Mark.of_beam(back - near) for near, _ in edges.beams(choice.left.thickenings, 0, low, high)]
    marks += [Mark.of_beam(back + far) for _, far in edges.beams(choice.right.thickenings, 0, low, high)]
    if roof_end is not None:
        marks.append(Mark.of_roof(roof_end))
    marks += [Mark.of_tie(front) for front, top in ties if abs(top - high) < (high - low) / 2]
    others = [mark.at for mark in marks if back < mark.at < walls_end - END_TOGETHER]
    if roof_end is not None:  # under a roof that runs on with the walls, a frame is no window
        opens = roof_end < walls_end - END_TOGETHER
        others = [place for place in others if opens and place >= roof_end - edges.EAVES]
    return edges.marked_edge(marks, walls_end, others)


def _front_wall(choice: _Choice, side_length: float, low: float, high: float) -> _Plane | None:
    """The first plane that the side walls reach and that is a wall between them."""
    for plane in choice.fronts:
        reached = plane.distance + choice.rear.distance <= side_length + END_TOGETHER
        if reached and plane.h and plane.stands(-choice.right.distance, choice.left.distance, low, high):
            return plane
    return None


def _slab(bodies: Bodies, corner: Frame, plan: Polygon, way: int, furthest: float) -> float | None:
    """How far up (`way` 1) or down (-1) the nearest level face is that covers most of a plan.

    The soffits of wide beams can do that too, but leave its middle open.
    """
    middle = scale(plan, 0.5, 0.5)
    triangles, _ = bodies.facing(Frame(corner.origin, corner.axes * np.array([[1], [1], [way]])))
    distances = triangles[..., 2].mean(axis=1)
    kept = (distances >= -JOINT_GAP) & (distances <= furthest)
    for group in levels(distances[kept]):
        covered = shadow(triangles[kept][group], plan)
        least = _MOSTLY if common(covered, middle).area >= _MOSTLY * middle.area else _NOT_BEAMS
        if covered.area >= least * plan.area:
            return max(float(np.median(distances[kept][group])), 0.0)
    return None


def _wall_foot(bodies: Bodies, corner: Frame, rear: _Plane, B: float, bottom: float, ground: Collection[int]) -> float:
    """With no floor slab: the ledge of the footing, or else where the wall's own face ends."""
    ledge = _slab(bodies, corner, box(JOINT_GAP, 0, _SKIN, B), -1, END_TOGETHER - bottom)
    if ledge is not None:
        return -ledge
    triangles, owners = bodies.facing(rear.frame)
    own = triangles[(np.abs(triangles[..., 2]).max(axis=1) < 2 * JOINT_GAP) & ~np.isin(owners, list(ground))]
    face = shadow(own, rear.region.envelope)
    if face.is_empty:
        return bottom
    _, lowest, _, _ = face.bounds
    return max(lowest, bottom)
