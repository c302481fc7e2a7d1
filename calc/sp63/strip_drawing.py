"""The section of a plate's strip, with its layers of steel."""

from __future__ import annotations

from calc.core import Text
from calc.core.figure import Dimension, Drawing, Label, Line, Pen
from calc.core.units import mm, mm2
from calc.sp63.design import Station
from calc.sp63.drawings import regions

STRIP = Text("Section: {place}; the +z face is above", "Сечение: {place}; грань +z сверху")
LAYER = Text("Ø{size} {grade}: {area}, a = {a}", "Ø{size} {grade}: {area}, a = {a}")


def strip_section(station: Station) -> Drawing:
    (y0, z0), (y1, z1) = station.outline.bounds.tolist()
    margin = 0.06 * (y1 - y0)
    shapes = regions(station.outline.shape, Pen.CONCRETE)
    for layer in station.bars:
        a = mm.of(round(min(layer.z - z0, z1 - layer.z), 4))
        size = round(layer.diameter / mm.scale, 1)
        text = LAYER(size=size, grade=layer.rebar.name, area=mm2.of(layer.area), a=a)
        shapes += [Line([(y0, layer.z), (y1, layer.z)], Pen.BAR), Label((y1 + margin / 3, layer.z), text, "start")]
    shapes.append(Dimension((y1, z0), (y0, z0), margin, mm.of(round(y1 - y0, 4))))
    shapes.append(Dimension((y0, z0), (y0, z1), margin, mm.of(round(z1 - z0, 4))))
    return Drawing(STRIP(place=station.place), shapes)
