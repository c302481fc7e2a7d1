"""The sections of the guide's worked examples, with the strengths that they use. Sizes are typed in mm."""

import math
from dataclasses import replace

import shapely
from shapely import affinity

from calc.composite import Cut, Materials, Shapes
from calc.sp16 import Steel
from calc.sp63.design import Basis, SectionBar
from calc.sp63.materials import concrete, rebar
from geometry.members.i_section import i_polygon

A500 = replace(rebar("A500"), R_sc_short=435e6)


def box(y0, z0, y1, z1):
    return shapely.box(y0 / 1e3, z0 / 1e3, y1 / 1e3, z1 / 1e3)


def i_beam(h, b, t_f, t_w, r=0, z=0):
    flange = (b / 1e3, t_f / 1e3)
    return affinity.translate(i_polygon(h / 1e3, flange, flange, t_w / 1e3, r / 1e3), 0, z / 1e3)


def row(area, z, ys=(-90, 90)):
    each = area / len(ys) / 1e6
    return [SectionBar(y / 1e3, z / 1e3, math.sqrt(4 * each / math.pi), each, A500) for y in ys]


def materials(grade, R_y, **more):
    return Materials(Basis(concrete(grade)), Steel("steel", R_y * 1e6), **more)


def example_1(r=0):
    shapes = Shapes(box(-125, -202.5, 125, 202.5), i_beam(305, 151, 11.5, 8, r))
    return Cut.of(shapes, row(157, -172.5) + row(157, 172.5)), materials("B30", 235)


def example_2(flange=300):
    tee = box(-125, -202.5, 125, 202.5) | box(-flange / 2, 152.5, flange / 2, 202.5)
    return Cut.of(Shapes(tee, i_beam(305, 151, 11.5, 8)), row(628, -172.5) + row(201, 177.5)), materials("B25", 235)


def example_3(**more):
    shapes = Shapes(box(-502, -356, 502, -206), i_beam(326, 208, 28, 16, z=-163))
    return Cut.of(shapes, row(452, -236, (-300, 300)) + row(452, -326, (-300, 300))), materials("B25", 310, **more)


def example_4():
    """The print is matched with no holes for the bars, so they stand just beside the slab."""
    shapes = Shapes(box(-1500, 465, 1500, 545), i_beam(390, 300, 16, 10, z=195))
    bars = [replace(bar, diameter=0.016) for bar in row(3016, 521, (-1501, 1501))]
    return Cut.of(shapes, bars), materials("B25", 315)


def example_6(r=0):
    bars = (
        row(3 * 1256.1, -290, (-290, 0, 290)) + row(3 * 1256.1, 290, (-290, 0, 290)) + row(2 * 1256.1, 0, (-290, 290))
    )
    return Cut.of(Shapes(box(-350, -350, 350, 350), i_beam(438, 370, 40, 25, r)), bars), materials("B30", 310)
