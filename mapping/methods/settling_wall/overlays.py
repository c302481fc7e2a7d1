"""The settled block and the water level, placed in the model for the 3D view."""

from __future__ import annotations

import math

import shapely
from numpy.typing import ArrayLike

from calc.core import Calculation, Text
from calc.core.figure import Overlay, Point3
from calc.settling_wall import Site
from geometry.settling_wall.blocks import Block
from geometry.settling_wall.profiles import Cut
from geometry.settling_wall.section import block_shape

SETTLED = Text("Settled position", "Положение после осадки")
WATER = Text("Design high water", "Расчётный уровень высоких вод")


def overlays_of(block: Block, cut: Cut, site: Site, calculation: Calculation) -> tuple[Overlay, ...]:
    frame, settlement = block.frame, calculation.values["settlement_m"]
    if frame is None or not isinstance(settlement, float) or calculation.values["face_angle_deg"] is None:
        return ()

    def placed(points: ArrayLike) -> list[Point3]:
        return [(x, y, z) for x, y, z in frame.to_world(points).tolist()]

    run = settlement * math.tan(block_shape(cut.block.outline).lean)
    overlays = []
    for body in (cut.block, cut.counterweight):
        if body:
            for part in shapely.get_parts(body.moved(-run, -settlement).outline):
                ring = [(cut.x, y, z) for y, z in part.exterior.coords]
                overlays.append(Overlay(SETTLED, placed(ring)))
    if site.river.high_water is not None:
        level = cut.wall.bottom + site.river.high_water
        half, front, rear = block.width / 2, -run - 1, cut.wall.rear
        corners = [(-half, front, level), (half, front, level), (half, rear, level), (-half, rear, level)]
        overlays.append(Overlay(WATER, placed(corners), filled=True))
    return tuple(overlays)
