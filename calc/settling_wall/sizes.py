"""The sizes of the wall, the block and the counterweight as built: among the inputs, and on a drawing."""

from __future__ import annotations

import math
from collections.abc import Iterator

import shapely

from calc.core import Sheet, Text
from calc.core.figure import Dimension, Drawing, Label, Line, Pen, Point, Region, Shape
from calc.core.units import deg, m
from calc.settling_wall.data import Section
from calc.settling_wall.position import BODIES
from geometry.settling_wall.section import BlockShape, Profile
from geometry.tolerances import SAME_PLACE

AS_BUILT = Text("The section as built", "Сечение в первоначальном положении")
WALL_HEIGHT = Text("Height of the facing wall", "Высота одевающей стены")
WALL_THICKNESS = Text(
    "Its thickness at mid-height, square to the face", "Её толщина посередине высоты, по нормали к грани"
)
BLOCK_HEIGHT = Text("Height of the block", "Высота массива")
TIP = Text("Thickness of the block at its tip", "Толщина массива на конце")
NOSE = Text("Height of the block's tapered nose", "Высота заострённой части массива")
LOAD_HEIGHT = Text("Height of the counterweight", "Высота противовеса")
LOAD_BELOW = Text("Its width below", "Его ширина понизу")
LOAD_ABOVE = Text("Its width above", "Его ширина поверху")
THICK = Text("{body}, t = {thickness}", "{body}, t = {thickness}")
WIDE = Text("{body}, {width} wide below", "{body}, понизу {width}")
ANGLE = Text("face at {angle}", "наклон грани {angle}")


def _across(body: Profile, level: float) -> tuple[Point, Point]:
    """Its front and its rear at a level, which is kept just inside it."""
    level = min(max(level, body.bottom + SAME_PLACE / 10), body.top - SAME_PLACE / 10)
    front, _, rear, _ = body.outline.bounds
    front, _, rear, _ = body.outline.intersection(shapely.LineString([(front - 1, level), (rear + 1, level)])).bounds
    return (front, level), (rear, level)


def _width(body: Profile, level: float) -> float:
    return round(math.dist(*_across(body, level)), 3)


def _wall_thickness(section: Section, shape: BlockShape) -> float:
    wall = section.wall
    return round(math.dist(*_across(wall, wall.bottom + wall.height / 2)) * math.cos(shape.lean), 3)


def record_sizes(sheet: Sheet, section: Section, shape: BlockShape) -> None:
    sizes = [
        ("t_0", shape.tip, TIP),
        ("H_b", section.block.height, BLOCK_HEIGHT),
        ("h_n", shape.shoulder - section.block.bottom, NOSE),
        ("h_wall", section.wall.height, WALL_HEIGHT),
        ("t_wall", _wall_thickness(section, shape), WALL_THICKNESS),
    ]
    if load := section.counterweight:
        sizes.append(("h_counterweight", load.height, LOAD_HEIGHT))
        sizes += [("b_1", _width(load, load.bottom), LOAD_BELOW), ("b_2", _width(load, load.top), LOAD_ABOVE)]
    for symbol, size, title in sizes:
        if math.isfinite(size):
            sheet.put(symbol, size, m, title, section.origin)


def dimensioned(section: Section, shape: BlockShape) -> Drawing:
    wall, block, gap = section.wall, section.block, 0.07 * section.wall.height
    shapes: list[Shape] = []
    for body in section.bodies.values():
        for part in shapely.get_parts(body.outline):
            shapes.append(Region([list(ring.coords) for ring in shapely.get_rings(part)], Pen.CONCRETE))
    front, _, _, _ = block.outline.bounds
    rear = max(body.rear for body in section.bodies.values())
    shapes.append(_height(rear, wall.bottom, wall.top, -gap))
    shapes += [_height(front, block.bottom, shape.shoulder, gap), _height(front, block.bottom, block.top, 2 * gap)]

    _, behind = _across(wall, wall.bottom + 0.7 * wall.height)
    thickness = m.of(_wall_thickness(section, shape))
    shapes += _named(behind, rear + 1.5 * gap, THICK(body=BODIES["wall"], thickness=thickness))
    _, lower = _across(wall, wall.bottom + 0.3 * wall.height)
    shapes += _named(lower, rear + 1.5 * gap, ANGLE(angle=deg.of(shape.face_angle)))
    before, _ = _across(block, block.bottom + 0.8 * block.height)
    thickness = m.of(round(shape.thickness, 3))
    shapes += _named(before, front - 3 * gap, THICK(body=BODIES["block"], thickness=thickness))
    shapes.append(Dimension(shape.heel, shape.toe, gap / 2, m.of(round(math.dist(shape.heel, shape.toe), 3))))
    if section.counterweight:
        shapes += _counterweight(section.counterweight, gap)
    return Drawing(AS_BUILT, shapes)


def _named(point: Point, x: float, text: Text) -> list[Shape]:
    """A level leader from a point to its words at `x`."""
    start, level = point
    return [Line([point, (x, level)], Pen.GHOST), Label((x, level), text, "start" if x > start else "end")]


def _height(x: float, bottom: float, top: float, offset: float) -> Dimension:
    return Dimension((x, bottom), (x, top), offset, m.of(round(top - bottom, 3)))


def _counterweight(load: Profile, gap: float) -> Iterator[Shape]:
    front, _, _, _ = load.outline.bounds
    yield _height(front, load.bottom, load.top, gap)
    yield Dimension(*_across(load, load.top), gap / 2, m.of(_width(load, load.top)))
    _, beside = _across(load, load.bottom + 0.6 * load.height)
    yield Label(
        (beside[0] + gap / 2, beside[1]),
        WIDE(body=BODIES["counterweight"], width=m.of(_width(load, load.bottom))),
        "start",
    )
