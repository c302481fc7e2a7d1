"""Finds the rectangular room that stands round a point, from the faces of solids alone.

Rays from the point give the direction of the walls and the planes that may be their inside faces. Every choice of a
rear wall and two side walls among those planes is then tried, and the one that most rays met and that closes is kept.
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

from geometry.chamber.bodies import GRID, JOINT, SQUARE, Bodies, common, joined, levels, shadow
from geometry.chamber.room import Face, Room
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of

REACH = 25.0
"""How far from the point a wall is looked for."""

SAME_SIZE = 0.1
"""Walls whose lengths or heights differ by no more than this end together."""

_UP = np.array([0.0, 0.0, 1.0])
_AZIMUTHS, _ELEVATIONS = 120, (-25, -8, 0, 10, 25, 45)
_PLANES_TRIED, _FEWEST_HITS = 3, 4
_SKIN = 0.025  # a wall is cut this far behind its faces, clear of chamfers
_MOSTLY, _NOT_BEAMS, _WHOLE, _LINTEL = 0.5, 0.7, 0.9, 0.12


class Flaw(Enum):
    """Why the solids make no room, from the least to the most telling."""

    NO_WALLS = auto()
    HEIGHTS = auto()
    LENGTHS = auto()
    CLOSED = auto()
    VENT_BLOCKED = auto()


class Misfit(Exception):
    """`sizes` are the lengths or shares that show the flaw."""

    def __init__(self, flaw: Flaw, *sizes: float) -> None:
        super().__init__(flaw.name, *sizes)
        self.flaw, self.sizes = flaw, sizes


@dataclass(frozen=True, eq=False)
class Enclosure:
    """A room, where it stands in the model, and the thickness of each face that is solid."""

    room: Room
    frame: Frame
    thickness: dict[Face, float]

    def panel_frame(self, face: Face) -> Frame:
        return self.room.outline(face).placed(self.frame)


def full_thickness(bodies: Bodies, frame: Frame, h: float, window: tuple[float, ...]) -> tuple[Region, Region]:
    """Where a plate of thickness `h` is solid right through, and where it has any concrete."""
    skin = min(_SKIN, h / 4)
    cuts = [joined(bodies.cut(frame, depth, window).values()) for depth in (skin, h / 2, h - skin)]
    return common(*cuts), areas_of(shapely.union_all(cuts, grid_size=GRID))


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

    def heights(self, start: float, end: float) -> tuple[float, float]:
        """The usual bottom and top over a stretch."""
        lines = [LineString([(s, -4 * REACH), (s, 4 * REACH)]) for s in np.linspace(start, end, 23)[1:-1]]
        cuts = shapely.intersection(self.region, lines)
        bounds = shapely.bounds(cuts[~shapely.is_empty(cuts)])
        if len(bounds) < _MOSTLY * len(lines):
            raise Misfit(Flaw.NO_WALLS)
        return float(np.quantile(bounds[:, 1], 0.25, method="lower")), float(np.median(bounds[:, 3]))

    def filled(self, start: float, end: float, bottom: float, top: float) -> float:
        window = box(min(start, end), bottom, max(start, end), top)
        return self.region.intersection(window).area / window.area

    def stands(self, start: float, end: float, bottom: float, top: float) -> bool:
        """Whether it is a wall there. With another face within its own thickness, it may be only that wall's beams."""
        return self.filled(start, end, bottom, top) >= (_NOT_BEAMS if self.behind < self.h else _MOSTLY)

    def length(self, start: float, way: int, bottom: float, top: float) -> float:
        """From `start` to the last place of full height before the wall breaks off. A lower wall adds nothing."""
        band = self.region.intersection(box(-2 * REACH, bottom, 2 * REACH, top))
        stops = np.unique(np.round(way * (shapely.get_coordinates(band)[:, 0] - start), 5))
        found, before = 0.0, 2 * JOINT
        for stop in stops[stops > 3 * JOINT].tolist():
            if stop - before > JOINT:
                share = self.filled(start + way * before, start + way * stop, bottom, top)
                if share < _LINTEL:
                    break
                found, before = stop if share >= _WHOLE else found, stop
        return found


def find_room(bodies: Bodies, point: Array, walls: Collection[int], ground: Collection[int] = ()) -> Enclosure:
    """Only the bodies `walls` can give a wall's face; those of `ground` are never part of one. Raises `Misfit`."""
    planes = _planes(bodies, point, walls)
    choices = [
        (rear, left, right, planes[(way + 2) % 4])
        for way in range(4)
        for rear, left, right in product(planes[way], planes[way - 1], planes[(way + 1) % 4])
    ]
    found: list[tuple[Enclosure, set[_Plane]]] = []
    misfit = Misfit(Flaw.NO_WALLS)
    for rear, left, right, fronts in sorted(choices, key=lambda choice: -sum(len(each.hits) for each in choice[:3])):
        if found and not {rear, left, right} <= found[0][1]:
            continue
        try:
            found.append(_close(bodies, point, rear, left, right, fronts, ground))
        except Misfit as failure:
            misfit = max(misfit, failure, key=lambda each: each.flaw.value)
    if not found:
        raise misfit
    # Four walls close whichever is the rear: the longer ones are the sides, and x is the nearest to world X.
    return max(found, key=lambda each: (round(each[0].room.L, 2), *np.round(each[0].frame.axes[0], 6)))[0]


def _planes(bodies: Bodies, point: Array, walls: Collection[int]) -> list[list[_Plane]]:
    """The planes that look at the point from each of four ways, anticlockwise; those most met come first."""
    turn, rise = np.meshgrid((np.arange(_AZIMUTHS) + 0.37) * 2 * np.pi / _AZIMUTHS, np.radians(_ELEVATIONS))
    rays = np.stack([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)], axis=-1).reshape(-1, 3)
    hits, normals = bodies.first_hits(point, rays, bodies.among(walls))
    upright = np.hypot(normals[:, 0], normals[:, 1]) > SQUARE
    hits, normals = hits[upright], normals[upright]
    if not len(hits):
        raise Misfit(Flaw.NO_WALLS)
    angles = np.arctan2(normals[:, 1], normals[:, 0])
    apart = (angles[:, None] - angles + np.pi / 4) % (np.pi / 2) - np.pi / 4
    alike = np.abs(apart) < math.acos(SQUARE)
    usual = int(alike.sum(axis=1).argmax())
    angle = angles[usual] - float(np.median(apart[usual, alike[usual]]))
    planes: list[list[_Plane]] = []
    for quarter in angle + np.arange(4) * np.pi / 2:
        out = np.array([np.cos(quarter), np.sin(quarter), 0.0])
        own = hits[normals @ out < -SQUARE]
        distances = (own - point) @ out
        groups = sorted(levels(distances), key=len, reverse=True)[:_PLANES_TRIED]
        planes.append([])
        met = {float(np.median(distances[each])): each for each in groups if len(each) >= _FEWEST_HITS}
        for distance, group in met.items():
            behind = min((other - distance for other in met if other > distance), default=math.inf)
            frame = Frame(point + distance * out, np.array([np.cross(_UP, out), _UP, out]))
            planes[-1].append(_Plane(bodies, frame, distance, frame.to_local(own[group])[:, :2], behind))
    return planes


def _close(
    bodies: Bodies,
    point: Array,
    rear: _Plane,
    left: _Plane,
    right: _Plane,
    fronts: list[_Plane],
    ground: Collection[int],
) -> tuple[Enclosure, set[_Plane]]:
    """The room of these three walls, and the planes that bound it. Levels are measured from the point."""
    ahead, back, B = -rear.frame.axes[2], rear.distance, left.distance + right.distance
    bottom, top = rear.heights(-left.distance, right.distance)
    corner = Frame(
        point - back * ahead + right.distance * right.frame.axes[2], np.array([ahead, -right.frame.axes[2], _UP])
    )
    # Until the length is known, the part of the plan that is sure to be inside stands for all of it.
    plan = box(0, 0, max(back, B / 2), B)
    roof = _slab(bodies, corner, plan, 1, top + SAME_SIZE)
    floor = _slab(bodies, corner, plan, -1, SAME_SIZE - bottom)
    low = -floor if floor is not None else _wall_foot(bodies, corner, rear, B, bottom, ground)
    high = top if roof is None else roof
    if not (low <= 0 <= high and high - low > 2 * rear.h and rear.stands(-left.distance, right.distance, low, high)):
        raise Misfit(Flaw.NO_WALLS)
    lengths = [left.length(back, -1, low, high), right.length(-back, 1, low, high)]
    closing = (each for each in fronts if each.distance + back <= min(lengths) + SAME_SIZE and each.h)
    front = next((each for each in closing if each.stands(-right.distance, left.distance, low, high)), None)
    L = back + front.distance if front else min(lengths)
    reach = max(L, back, B / 2)
    tops = [top, left.heights(back - reach, back)[1], right.heights(-back, reach - back)[1]]
    tops += [front.heights(-right.distance, left.distance)[1]] if front else []
    if min(tops) < high - SAME_SIZE or (roof is None and max(tops) > high + SAME_SIZE):
        raise Misfit(Flaw.HEIGHTS, min(tops) - low, max(tops) - low)
    if not (2 * rear.h < L and left.stands(back - L, back, low, high) and right.stands(-back, L - back, low, high)):
        raise Misfit(Flaw.NO_WALLS)
    if not front and max(lengths) > L + SAME_SIZE:
        raise Misfit(Flaw.LENGTHS, *sorted(lengths))
    if front and roof is not None:
        raise Misfit(Flaw.CLOSED)
    vents = frozenset([Face.FRONT] * (not front) + [Face.ROOF] * (roof is None))
    room = Room(round(L, 4), round(B, 4), round(min(high, *tops) - low, 4), vents)
    walls = {Face.LEFT: left, Face.RIGHT: right, Face.REAR: rear} | ({Face.FRONT: front} if front else {})
    found = Enclosure(room, Frame(corner.origin + low * _UP, corner.axes), {f: wall.h for f, wall in walls.items()})
    for face, level in ((Face.ROOF, roof), (Face.FLOOR, floor)):
        grid = (np.mgrid[:5, :5].reshape(2, -1).T + 0.53) / 5 * (B, L)
        if level is not None and (h := bodies.thickness(found.panel_frame(face), grid)):
            found.thickness[face] = h
    if roof is not None and Face.ROOF not in found.thickness:
        raise Misfit(Flaw.NO_WALLS)
    return found, set(walls.values())


def _slab(bodies: Bodies, corner: Frame, plan: Polygon, way: int, furthest: float) -> float | None:
    """How far up (`way` 1) or down (-1) the nearest level face is that covers most of a plan.

    The soffits of wide beams can do that too, but leave its middle open.
    """
    middle = scale(plan, 0.5, 0.5)
    triangles, _ = bodies.facing(Frame(corner.origin, corner.axes * np.array([[1], [1], [way]])))
    distances = triangles[..., 2].mean(axis=1)
    kept = (distances >= -JOINT) & (distances <= furthest)
    for group in levels(distances[kept]):
        covered = shadow(triangles[kept][group], plan)
        least = _MOSTLY if common(covered, middle).area >= _MOSTLY * middle.area else _NOT_BEAMS
        if covered.area >= least * plan.area:
            return max(float(np.median(distances[kept][group])), 0.0)
    return None


def _wall_foot(bodies: Bodies, corner: Frame, rear: _Plane, B: float, bottom: float, ground: Collection[int]) -> float:
    """With no floor slab: the ledge of the footing, or else where the wall's own face ends."""
    ledge = _slab(bodies, corner, box(JOINT, 0, _SKIN, B), -1, SAME_SIZE - bottom)
    if ledge is not None:
        return -ledge
    triangles, owners = bodies.facing(rear.frame)
    own = triangles[(np.abs(triangles[..., 2]).max(axis=1) < 2 * JOINT) & ~np.isin(owners, list(ground))]
    face = shadow(own, rear.region.envelope)
    return bottom if face.is_empty else max(face.bounds[1], bottom)
