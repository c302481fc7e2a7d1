"""A straight row of settling blocks on their facing wall. The bank runs along X and lies towards +Y."""

from __future__ import annotations

import math
from dataclasses import dataclass

from shapely import Polygon

from geometry.settling_wall.section import block_outline, block_shape, trapezoid_on, wall_outline
from samples.builder import Builder, Rectangle

WIDTH = 2.0
JOINT = 0.02


@dataclass(frozen=True)
class Sizes:
    """Metres and degrees. `counterweight` is its height and its widths below and above."""

    height: float
    face_angle: float
    wall: float
    block: float
    tip: float
    nose: float
    counterweight: tuple[float, float, float] | None = None

    def outlines(self) -> tuple[Polygon, Polygon, Polygon | None]:
        """The wall, the block and the counterweight."""
        lean = math.radians(90 - self.face_angle)
        block = block_outline(self.height, lean, self.block, self.tip, self.nose)
        load = trapezoid_on(block_shape(block).top, *self.counterweight) if self.counterweight else None
        return wall_outline(self.height, lean, self.wall), block, load


def add_row(model: Builder, sizes: Sizes, blocks: int, section: int, first: int = 0, drains: bool = False) -> None:
    """Blocks from number `first` on, with a joint in the wall after every `section` of them."""
    wall, block, load = sizes.outlines()

    def add(ifc_class: str, outline: Polygon, start: int, end: int, name: str, material: str) -> str:
        ends = (start * WIDTH + JOINT / 2, 0, 0), (end * WIDTH - JOINT / 2, 0, 0)
        return model.prism(ifc_class, outline, *ends, name=f"{name} {start + 1}", material=material)

    for start in range(first, first + blocks, section):
        host = add("IfcWall", wall, start, min(start + section, first + blocks), "Wall", "B20")
        if drains:
            x = (start + 0.5) * WIDTH
            model.prism_opening(host, Rectangle(0.1, 0.1), (x, 0, 1.5), (x, wall.bounds[2], 1.5), name="Drain")
    for number in range(first, first + blocks):
        add("IfcBuildingElementProxy", block, number, number + 1, "Block", "B25")
        if load:
            add("IfcBuildingElementProxy", load, number, number + 1, "Counterweight", "B20")
