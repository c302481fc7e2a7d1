"""The water forces, from the outline of the section.

The water behind the wall and that in the river each push horizontally with a triangular diagram. The vertical force
on an edge of the outline is the weight of the water column between that edge and the river's level; seepage is
ignored. These forces add up to the buoyancy, but are kept apart, as those on the front hold and the uplifts drive.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import shapely

from calc.core import Sheet, Text
from calc.settling_wall import formulas as f
from calc.settling_wall.document import WATER
from calc.settling_wall.force import SUBSCRIPTS, Force
from calc.settling_wall.position import BODIES, F, Position
from geometry.settling_wall.section import Edge, Point, centroid_of, common
from geometry.solids.triangles import Region
from geometry.tolerances import MINOR_AREA, SAME_PLACE, SLIVER_AREA

WATER_BEHIND = Text("Water behind the wall", "Давление воды с тыловой стороны")
WATER_IN_FRONT = Text("Water in the river", "Давление воды с лицевой стороны")
WATER_ON_FACE = Text("Water standing on the face", "Вес воды над лицевой гранью")
WATER_UNDER_FACE = Text("Water under overhangs of the face", "Давление воды снизу на выступы лицевой грани")
WATER_IN_GAPS = Text("Water in the gaps along the bank: {body}", "Вода в зазорах вдоль берега: {body}")
UPLIFT = Text("Uplift on {edge}", "Противодавление на участке {edge}")
UPLIFT_BEHIND = Text("Buoyancy of the wall behind N-M", "Взвешивание части стены за линией N-M")


@dataclass(frozen=True, slots=True)
class _Column:
    """An `area` of water whose weight acts through `point`: upwards if it `drives`, otherwise downwards."""

    symbol: str
    title: Text
    area: float
    point: Point
    drives: bool


def water_forces(sheet: Sheet, at: Position, h_b: float, h_f: float) -> Iterator[Force]:
    """The forces of water that stands `h_b` above F behind the wall, and `h_f` above F in the river."""
    W_b = sheet.apply_as("W_b", f.water_thrust, WATER, h_b)
    W_f = sheet.apply_as("W_f", f.water_thrust, WATER, h_f)
    yield Force("W_b", WATER_BEHIND, W_b, at.on_back(h_b / 3), vertical=False, drives=True)
    yield Force("W_f", WATER_IN_FRONT, W_f, at.on_front(h_f / 3), vertical=False, drives=False)
    for column in (*_on_front(at, h_f), *_uplifts(at, h_f), *_in_gaps(at, h_f)):
        if abs(column.area) > SLIVER_AREA:
            size = sheet.apply_as(column.symbol, f.water_load, WATER, column.area)
            yield Force(column.symbol, column.title, size, column.point, vertical=True, drives=column.drives)


def _on_front(at: Position, level: float) -> Iterator[_Column]:
    """The water on the edges that look up, and under those that look down, where its area is negative."""
    upper, overhanging = [], []
    for edge in at.front_edges:
        (start_x, _), (end_x, _) = edge
        if end_x > start_x:
            upper.append(edge)
        elif end_x < start_x:
            overhanging.append(edge)
    yield _Column("Q_1", WATER_ON_FACE, *_water_above(upper, level), drives=False)
    yield _Column("Q_2", WATER_UNDER_FACE, *_water_above(overhanging, level), drives=False)


def _uplifts(at: Position, level: float) -> Iterator[_Column]:
    edges = {"O-F": (at.O, F), "F-N": (F, at.N), "N-M": (at.N, at.M)}
    for number, (name, edge) in enumerate(edges.items(), 1):
        yield _Column(f"U_{number}", UPLIFT(edge=name), *_water_above([edge], level), drives=True)
    steps = _behind_back_face(at, level)
    if steps.area > MINOR_AREA:
        yield _Column("U_4", UPLIFT_BEHIND, steps.area, centroid_of(steps), drives=True)


def _in_gaps(at: Position, level: float) -> Iterator[_Column]:
    """A body with gaps along the bank displaces less water than its outline does."""
    for name, body in at.bodies.items():
        if body.presence < 1:
            wet = submerged(body.outline, level)
            if wet.area > 0:
                title, area = WATER_IN_GAPS(body=BODIES[name]), (1 - body.presence) * wet.area
                yield _Column(f"Q_{SUBSCRIPTS[name]}", title, area, centroid_of(wet), drives=False)


def _water_above(edges: Iterable[Edge], level: float) -> tuple[float, Point]:
    """The area between edges and the water level, signed as they run in x, and the point under its centroid."""
    total = moment_x = moment_z = 0.0
    for (x1, z1), (x2, z2) in edges:
        depth1, depth2 = level - z1, level - z2
        if max(depth1, depth2) <= 0:
            continue
        if min(depth1, depth2) < 0:  # only the wet part counts
            shore = x1 + (x2 - x1) * depth1 / (depth1 - depth2)
            if depth1 < 0:
                x1, depth1 = shore, 0.0
            else:
                x2, depth2 = shore, 0.0
        area = (depth1 + depth2) / 2 * (x2 - x1)
        to_centroid = (depth1 + 2 * depth2) / (3 * (depth1 + depth2))  # of the trapezoid, as a share of the edge
        total += area
        moment_x += area * (x1 + (x2 - x1) * to_centroid)
        moment_z += area * (level - depth1 - (depth2 - depth1) * to_centroid)
    if total == 0:
        return 0.0, F
    return total, (moment_x / total, moment_z / total)


def submerged(region: Region, level: float) -> Region:
    """The part under a level."""
    left, bottom, right, _ = region.bounds
    return common(region, shapely.box(left - 1, min(bottom, level) - 1, right + 1, level))


def _behind_back_face(at: Position, level: float) -> Region:
    """The wet parts of a stepped back that stand out of the outline, and so would keep their weight in air."""
    wall = at.bodies["wall"]
    (N_x, N_z), (M_x, M_z) = at.N, at.M
    x, z = shapely.get_coordinates(wall.outline).T
    behind_the_line = x - N_x - (z - N_z) * (M_x - N_x) / (M_z - N_z)
    if behind_the_line.max() < SAME_PLACE:
        return shapely.Polygon()
    beyond = wall.rear + 1
    backfill = shapely.Polygon([at.N, (beyond, N_z), (beyond, M_z), at.M])
    return common(submerged(backfill, level), wall.outline)
