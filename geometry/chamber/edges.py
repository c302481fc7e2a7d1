"""Where a room ends when its walls do not: at its framing beams, its tie beam and the edge of its roof.

A yard's walls may run on from a chamber, and a hall's wall may stand on it. So each of those parts marks a place along
the room, or a level, and the place that most of them agree on is the free edge. The walls' own end wins a tie.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon, box

from geometry.chamber.bodies import Bodies, common, joined, shadow, turned
from geometry.solids.frame import Frame
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import JOINT_GAP, PLAN_GRID, SIZE_DECIMALS

REACH = 25.0
"""How far from the point a wall is looked for."""

END_TOGETHER = 0.1
"""Walls whose lengths or heights differ by no more than this end together."""

EAVES = 2.0
"""A roof that runs further beyond the room is more than its wall and an overhang."""

_STANDS_OUT = 0.02  # from its wall, at least, for a beam
_ALL_ALONG = 0.7  # the share of an edge that a beam is seen on; walls and slabs that meet it hide the rest
_NARROWEST_BEAM, _WIDEST_BEAM = 0.1, 2.0
_TIE_FROM_CORNER = 1.0
_DEEPEST_DOWNSTAND = 1.0


@dataclass(frozen=True)
class Mark:
    """A part that ends `at` a place, and so speaks for a free edge from `least` to `most`.

    One that `spans` the room is enough to mark an edge. A single beam on one wall is not.
    """

    at: float
    least: float
    most: float
    spans: bool = False

    @staticmethod
    def of_beam(at: float) -> Mark:
        return Mark(at, least=at - END_TOGETHER, most=at + END_TOGETHER)

    @staticmethod
    def of_tie(at: float) -> Mark:
        return Mark(at, least=at - _TIE_FROM_CORNER, most=at + _TIE_FROM_CORNER, spans=True)

    @staticmethod
    def of_roof(at: float) -> Mark:
        return Mark(at, least=at - EAVES, most=at + END_TOGETHER, spans=True)


def marked_edge(marks: Sequence[Mark], own_end: float, others: Sequence[float]) -> float | None:
    """The place that most marks speak for, the earlier listed on a tie. None if they are too few to tell."""

    def agreeing(place: float) -> list[Mark]:
        return [mark for mark in marks if mark.least <= place <= mark.most]

    best = max((own_end, *others), key=lambda place: len(agreeing(place)))
    found = agreeing(best)
    return best if len(found) > 1 or any(mark.spans for mark in found) else None


def thickenings(bodies: Bodies, wall: Frame, h: float) -> Region:
    """Where a wall is thicker than `h` or holds a beam, leaving out the walls and slabs that run into it."""
    window = (-REACH, -REACH, REACH, REACH)
    beyond_beams = 2 * h + END_TOGETHER
    found = [cut for index, cut in bodies.cut(wall, h / 2, window).items() if index in bodies.linear]
    for face, way in ((0.0, -1), (h, 1)):
        near = joined(bodies.cut(wall, face + way * _STANDS_OUT, window).values())
        far = joined(bodies.cut(wall, face + way * beyond_beams, window).values())
        found.append(areas_of(shapely.difference(near, far, grid_size=PLAN_GRID)))
    return joined(found)


def bands(region: Region, axis: int, start: float, end: float) -> list[tuple[float, float]]:
    """From where to where along `axis` a region runs most of the way from `start` to `end` on the other axis."""

    def strip(low: float, high: float) -> Polygon:
        return box(start, low, end, high) if axis else box(low, start, high, end)

    within = common(region, strip(-2 * REACH, 2 * REACH))
    stops = np.unique(np.round(shapely.get_coordinates(within)[:, axis], SIZE_DECIMALS)).tolist()
    runs: list[tuple[float, float]] = []
    for low, high in pairwise(stops):
        if high - low > JOINT_GAP and common(within, strip(low, high)).area >= _ALL_ALONG * strip(low, high).area:
            goes_on = runs and low - runs[-1][1] <= 2 * JOINT_GAP
            runs.append((runs.pop()[0] if goes_on else low, high))
    return runs


def beams(thick: Region, axis: int, start: float, end: float) -> list[tuple[float, float]]:
    """The `bands` that are as wide as a beam."""
    return [(low, high) for low, high in bands(thick, axis, start, end) if _NARROWEST_BEAM < high - low < _WIDEST_BEAM]


def ties(bodies: Bodies, corner: Frame, B: float) -> list[tuple[float, float]]:
    """The front and the top of each beam that spans the room above the frame's origin."""
    across, window = turned(corner, (0, 2, 1)), (0.0, 0.0, REACH, REACH)
    at_walls = [joined(bodies.cut(across, y, window).values()) for y in (2 * JOINT_GAP, B - 2 * JOINT_GAP)]
    found = []
    for cut in bodies.cut(across, B / 2, window).values():
        for piece in shapely.get_parts(cut):
            x0, z0, x1, z1 = piece.bounds
            is_beam = min(x1 - x0, z1 - z0) > _NARROWEST_BEAM and max(x1 - x0, z1 - z0) < _WIDEST_BEAM
            if is_beam and z0 > 0 and x0 > 0 and common(piece, *at_walls).area > piece.area / 2:
                found.append((x1, z1))
    return found


def roof_end(bodies: Bodies, corner: Frame, B: float, level: float, start: float) -> float | None:
    """How far from the rear wall the roof at this level runs, with the beams under and on its edge.

    A wide opening breaks the roof into bands, which the concrete beside the opening still joins.
    """
    triangles, _ = bodies.facing(corner)
    soffits = triangles[..., 2].mean(axis=1)
    in_roof = (soffits > max(level - _DEEPEST_DOWNSTAND, 0.0)) & (soffits < level + END_TOGETHER)
    covered = shadow(triangles[in_roof], box(0, 0, 2 * REACH, B))
    roof = max(shapely.get_parts(covered), key=lambda part: common(part, box(0, 0, start, B)).area, default=Polygon())
    return max((high for _, high in bands(roof, 0, 0.0, B)), default=None)
