"""A panel cut square to its free edge, with the steel of its faces and of its framing beam."""

from __future__ import annotations

from collections.abc import Iterator

from calc.chamber import document as doc
from calc.chamber.capacity import framed_axes
from calc.chamber.inputs import Bars, Beam, Chamber, Panel
from calc.core import Text
from calc.core.figure import Dimension, Disc, Drawing, Label, Line, Pen, Region, Shape
from calc.core.units import cm2, mm
from geometry.chamber.room import Face

SECTION = Text(
    "Section of the panel, the outer face above; the bars are drawn as layers, with the total area of each",
    "Сечение плиты, наружная грань сверху; арматура показана условно, площади даны на весь слой",
)
LAYER = Text("{name} = {area}, a = {a}", "{name} = {area}, a = {a}")
BEAM = Text("{beam}\n{outer} + {inner}, a = {a}", "{beam}\n{outer} + {inner}, a = {a}")
_DOTS = 9


def section_drawing(chamber: Chamber, face: Face) -> Drawing:
    """The outer face is above. A length of the panel is drawn for each framing beam, or one if it has none."""
    panel = chamber.panels[face]
    framed = [(axis, panel.beams[axis]) for axis in framed_axes(chamber.room.outline(face)) if panel.beams[axis]]
    length = 4.5 * panel.h
    shapes: list[Shape] = []
    for place, (axis, beam) in enumerate(framed or [(0, None)]):
        left = place * 1.25 * (length + max((each.b for _, each in framed if each), default=0.0))
        shapes += _slab(panel, axis, left, length)
        if beam:
            shapes += _beam(beam, axis, left + length)
    shapes.append(Dimension((0.0, -panel.h / 2), (0.0, panel.h / 2), panel.h / 3, mm.of(panel.h)))
    for line, (name, bars) in enumerate(zip(("A_sx", "A_sy"), panel.bars, strict=True)):
        away = panel.h * (0.8 + 0.4 * line)
        for side, layer in ((1, bars.outer), (-1, bars.inner)):
            text = LAYER(name=name, area=cm2.of(layer.area), a=mm.of(layer.a))
            shapes.append(Label((0.0, side * away), text, "start"))
    return Drawing(SECTION, shapes)


def _box(left: float, length: float, depth: float) -> Region:
    right, half = left + length, depth / 2
    return Region([[(left, -half), (right, -half), (right, half), (left, half)]], Pen.CONCRETE)


def _levels(bars: Bars, depth: float) -> tuple[float, float]:
    return depth / 2 - bars.outer.a, bars.inner.a - depth / 2


def _dots(bars: Bars, left: float, length: float, depth: float, count: int) -> Iterator[Shape]:
    for z in _levels(bars, depth):
        yield from (Disc((left + length * (dot + 0.5) / count, z), 0.012) for dot in range(count))


def _slab(panel: Panel, cut_axis: int, left: float, length: float) -> Iterator[Shape]:
    """The bars along `cut_axis` are cut, and the others seen from the side."""
    yield _box(left, length, panel.h)
    yield from (Line([(left, z), (left + length, z)], Pen.BAR) for z in _levels(panel.bars[1 - cut_axis], panel.h))
    yield from _dots(panel.bars[cut_axis], left, length, panel.h, _DOTS)


def _beam(beam: Beam, axis: int, left: float) -> Iterator[Shape]:
    right, half, bars = left + beam.b, beam.h / 2, beam.bars
    yield _box(left, beam.b, beam.h)
    yield from _dots(bars, left, beam.b, beam.h, _DOTS // 2)
    yield Dimension((left, half), (right, half), beam.b / 6, mm.of(beam.b))
    yield Dimension((right, half), (right, -half), beam.b / 3, mm.of(beam.h))
    areas = {"outer": cm2.of(bars.outer.area), "inner": cm2.of(bars.inner.area)}
    yield Label(
        ((left + right) / 2, -half - 0.7 * beam.b), BEAM(beam=doc.BEAM_NAMES[axis], a=mm.of(bars.outer.a), **areas)
    )
