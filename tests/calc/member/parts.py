"""Rectangles of B25 with A500 bars. SP 63 tables 6.7, 6.8, 6.11 and 6.14 give the numbers."""

import math

import shapely

from calc.core import Text
from calc.sp63.design import Basis, SectionBar, Station
from calc.sp63.materials import concrete, rebar
from geometry.members.section_outline import Outline

B25 = Basis(concrete("B25"))
R_B, R_B_N, R_BT_N, E_B, R_S, E_S = 14.5e6, 18.5e6, 1.55e6, 30e9, 435e6, 200e9


def area(diameter):
    return math.pi * diameter**2 / 4


def row(z, ys, diameter=0.02, grade="A500", **shares):
    return [SectionBar(y, z, diameter, area(diameter), rebar(grade), **shares) for y in ys]


def box(b, h, z=0.0):
    return shapely.box(-b / 2, z - h / 2, b / 2, z + h / 2)


def station(shape, bars=(), name="here"):
    return Station(Text(name, name), Outline(shape), tuple(bars))


def beam(diameter=0.02, grade="A500", name="here"):
    """300 x 500 with three bars at 50 mm from the bottom."""
    return station(box(0.3, 0.5), row(-0.2, (-0.1, 0, 0.1), diameter, grade), name)


def column():
    """300 x 600 with a bar of 20 mm at 50 mm from the faces in each corner."""
    return station(box(0.3, 0.6), row(-0.25, (-0.1, 0.1)) + row(0.25, (-0.1, 0.1)))


def steps(source, symbol):
    """In SI."""
    return [step.value for step in source.steps if step.symbol == symbol]
