"""The walls of the document's examples, as built, and the site they share."""

import math
from dataclasses import replace

from shapely import Polygon

from calc.core.units import deg, kN_m3
from calc.settling_wall import Details, Ice, Layout, Profile, River, Section, Site, Soil, check_settling_wall

TF = 1e4
SOIL = Soil(18 * kN_m3, 30 * deg, gamma_particles=25 * kN_m3, porosity=0.2, delta=15 * deg)
LAYOUT = Layout(block_width=2.0, section_lengths=(12.0,), drains=True)


def profile(points, dx=0.0, dz=0.0):
    return Profile(Polygon(points)).moved(dx, dz)


EXAMPLE_1 = Section(
    profile([(0, 0), (5.774, 10), (3.811, 10), (-0.322, 2.842), (-0.606, 0.35)]),
    profile([(0, 0), (1.501, 0), (7.275, 10), (5.774, 10)]),
)
EXAMPLE_2 = Section(
    profile([(0, 0), (5.196, 9), (3.695, 9), (0.024, 2.642), (-0.52, 0.3)], 1.732, 3),
    profile([(1.732, 3), (2.887, 3), (8.083, 12), (6.928, 12)]),
    profile([(3.696, 9), (5.196, 9), (5.946, 11.5), (2.946, 11.5)], 1.732, 3),
)
EXAMPLE_3 = Section(
    profile([(0, 0), (7.552, 9), (5.855, 9), (0.483, 2.598), (-0.459, 0.386)], 2.517, 3),
    profile([(2.517, 3), (3.823, 3), (11.375, 12), (10.069, 12)]),
    profile([(5.954, 9), (7.454, 9), (8.204, 11.5), (5.204, 11.5)], 2.517, 3),
)


def site(high_water=8.0, river=None, **changes):
    water = River(high_water, velocity=5.0, angle=math.radians(10), bed_friction=30 * deg)
    common = Site("II", SOIL, replace(water, **(river or {})), settlement=3.0, ice=Ice(0.0), preliminary=True)
    return replace(common, **{"details": Details(lengthened_in_service=True)} | changes)


def run(section, layout=LAYOUT, **changes):
    return check_settling_wall(section, site(**changes), layout)


def check(calculation, name):
    return next(each for each in calculation.checks if each.id == f"settling_wall.{name}")


def step(found, symbol):
    return next(each.value for each in found.steps if each.symbol == symbol)
