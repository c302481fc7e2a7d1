"""The dimensioned section, with its neutral axis and the stresses over its depth."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
import shapely

from calc.composite.analysis import Analysis
from calc.composite.section import Cut
from calc.core import Text
from calc.core.figure import Arrow, Dimension, Disc, Drawing, Label, Line, Pen, Region, Shape
from calc.core.units import MPa, mm
from calc.section import Law
from calc.sp63.bar_marks import bar_marks
from calc.sp63.drawings import regions
from geometry.members.section_outline import Outline
from geometry.solids.frame import Array

SECTION = Text("Section at {place}, seen against x", "Сечение при {place}, вид навстречу оси x")
AT_FAILURE = Text(
    "Section at {place}, seen against x, with the neutral axis at failure and the stresses square to it",
    "Сечение при {place}, вид навстречу оси x, с нейтральной осью и эпюрами по нормали к ней в предельном состоянии",
)
CUT_SHORT = Text("{title}. The slab is drawn narrower than it is", "{title}. Плита показана не на всю ширину")
IN_CONCRETE, IN_STEEL = Text("concrete", "бетон"), Text("the I", "двутавр")
PLATES = Text("t_f = {flange}, t_w = {web}", "t_f = {flange}, t_w = {web}")
DEPTH = Text("x = {x}", "x = {x}")
_WIDEST = 2.4  # a slab is drawn no wider than this many depths


def section(
    cut: Cut,
    analysis: Analysis | None = None,
    plane: Array | None = None,
    long_term: bool = False,
    seam: Iterable[Shape] = (),
) -> Drawing:
    """A wide slab is drawn cut short, under its true dimension. Bars that develop nothing here are hollow.

    `seam` are the connectors and the decking.
    """
    shapes = cut.shapes
    depth, centre = float(shapes.size[1]), float(shapes.steel.centroid[0])
    half = max(_WIDEST * depth / 2, float(shapes.steel.size[0]))
    window = shapely.box(centre - half, -1e3, centre + half, 1e3)
    net = Outline(shapes.net.shape.intersection(window))
    both = np.vstack([net.bounds, shapes.steel.bounds])
    low, high = both.min(axis=0), both.max(axis=0)
    margin = 0.16 * depth
    drawn = regions(net.shape, Pen.CONCRETE)
    stresses: list[Shape] = []
    if analysis is not None and plane is not None and plane.any():
        zone, stresses = _state(cut, analysis, plane, long_term, net, low, high, margin)
        drawn += zone
    drawn += [*regions(shapes.steel.shape, Pen.STEEL), *seam]
    drawn += bar_marks(cut.bars, shapes.concrete.bounds, low[0] - 2.2 * margin, net.bounds[0, 0])
    drawn += [
        Disc((b.y, b.z), b.diameter / 2, Pen.BAR if b.tension else Pen.GHOST)
        for b in cut.bars
        if abs(b.y - centre) < half
    ]
    for side, y in enumerate((low[0], high[0])):
        if abs(shapes.concrete.bounds[side, 0] - centre) > half:
            drawn.append(Line([(y, net.bounds[0, 1] - margin / 3), (y, net.bounds[1, 1] + margin / 3)], Pen.GHOST))
    corner = (float(low[0] - 2.6 * margin), float(low[1] - 1.2 * margin))
    drawn += [
        Arrow(corner, (corner[0] + margin, corner[1]), "y", Pen.AXIS),
        Arrow(corner, (corner[0], corner[1] + margin), "z", Pen.AXIS),
    ]
    title = (AT_FAILURE if stresses else SECTION)(place=cut.place)
    return Drawing(
        CUT_SHORT(title=title) if net.size[0] < shapes.concrete.size[0] - 1e-3 else title,
        drawn + _dimensions(cut, net, low, high, margin) + stresses,
    )


def _dimensions(cut: Cut, net: Outline, low: Array, high: Array, margin: float) -> list[Shape]:
    concrete, steel = cut.shapes.concrete, cut.shapes.steel
    (y0, z0), (y1, z1) = net.bounds.tolist()
    (s0, t0), (s1, t1) = steel.bounds.tolist()
    width, height, steel_width, steel_height = (mm.of(round(size, 4)) for size in (*concrete.size, *steel.size))
    inside = t0 >= z0 and t1 <= z1
    shapes: list[Shape] = [
        Dimension((y0, z1), (y1, z1), high[1] - z1 + margin / 2, width),
        Dimension(
            (y0, z0),
            (y0, z1),
            y0 - low[0] + margin * (1.7 if inside or (t0 < z1 - 0.01 and t1 > z0 + 0.01) else 0.7),
            height,
        ),
        Dimension((s1, t0), (s0, t0), t0 - low[1] + margin * 0.8, steel_width),
        Dimension((s0, t0), (s0, t1), s0 - low[0] + margin * 0.7, steel_height),
    ]
    if i := cut.shapes.i:
        plates = PLATES(flange=mm.of(round(max(i.flanges), 4)), web=mm.of(round(i.web, 4)))
        shapes.append(Label(((s0 + s1) / 2, low[1] - 1.5 * margin), plates))
    return shapes


def _state(
    cut: Cut, analysis: Analysis, plane: Array, long_term: bool, net: Outline, low: Array, high: Array, margin: float
) -> tuple[list[Shape], list[Shape]]:
    """The compressed concrete; then the neutral axis, and each material's stresses along the normal to it."""
    gradient, origin = -plane[:0:-1], np.array(analysis.origin)
    size = math.hypot(*gradient)
    up = -gradient / size if size * cut.shapes.size.max() > 1e-6 * abs(plane[0]) else np.array([0.0, 1.0])
    crushed = -float(analysis.strains(plane, net.edges[:, 0]).min())
    reach = min(crushed / size, 2 * float(net.size.sum())) if size else 2 * float(net.size.sum())
    zone = regions(net.strip(up, reach), Pen.COMPRESSION) if crushed > 0 else []
    shapes: list[Shape] = []
    if size:
        on_axis, along = origin + up * plane[0] / size, 1e3 * np.array([-up[1], up[0]])
        axis = shapely.LineString([on_axis - along, on_axis + along]).intersection(
            shapely.box(*(low - margin / 3), *(high + margin / 3))
        )
        shapes += [Line(list(axis.coords), Pen.AXIS)] if axis.length else []
        depth = float(((cut.shapes.bounds[:, 1] - on_axis[1]) * up[1]).max())
        if abs(up[0]) < 0.01 and 0 < depth < cut.shapes.size[1]:
            z0, z1 = sorted((float(on_axis[1]), float(on_axis[1] + up[1] * depth)))
            shapes.append(Dimension((high[0], z1), (high[0], z0), 0.6 * margin, DEPTH(x=mm.of(round(depth, 4)))))
    corners = np.vstack([cut.outline.edges[:, 0], cut.shapes.steel.edges[:, 0]]) - origin
    levels = corners @ up
    ends = (levels.min(), levels.max())[:: 1 if up[1] > -1e-9 else -1]
    heights = np.polyfit(ends, (low[1], high[1]), 1)  # a skew or sideways state is drawn upright, to the same height
    laws = analysis.materials.laws(long_term, service=False)
    for number, (outline, law, name) in enumerate(
        zip((cut.outline, cut.shapes.steel), laws, (IN_CONCRETE, IN_STEEL), strict=True)
    ):
        own = (outline.edges[:, 0] - origin) @ up
        base = high[0] + margin * (3.0 + 3.6 * number)
        shapes += _diagram(law, plane[0], size, np.linspace(own.min(), own.max(), 121), heights, base, 1.3 * margin)
        shapes.append(Label((base, low[1] - 1.5 * margin), name))
    return zone, shapes


def _diagram(
    law: Law, strain: float, gradient: float, levels: Array, heights: Array, base: float, width: float
) -> list[Shape]:
    stress, z = law.stress(strain - gradient * levels), np.polyval(heights, levels)
    y = base + width * stress / max(law.plateaus)
    shapes: list[Shape] = []
    for side, pen in ((stress < 0, Pen.COMPRESSION), (stress > 0, Pen.TENSION)):
        if side.any():
            ring = [(base, z[side][0]), *zip(y[side].tolist(), z[side].tolist(), strict=True), (base, z[side][-1])]
            shapes.append(Region([ring], pen))
    shapes.append(Line([(base, z[0]), (base, z[-1])]))
    for end, other in ((0, -1), (-1, 0)):
        if stress[end]:
            at = ((base + y[end]) / 2, z[end] + math.copysign(width / 4, z[end] - z[other]))
            shapes.append(Label(at, MPa.of(round(stress[end], -5))))
    return shapes
