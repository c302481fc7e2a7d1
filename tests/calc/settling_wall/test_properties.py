import math
from dataclasses import replace

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from shapely import Polygon

from calc.core import Sheet
from calc.core.units import deg
from calc.settling_wall import Ground, Profile, Section, Soil, earth, formulas
from calc.settling_wall.design import design_values
from calc.settling_wall.position import position_of, shape_of
from calc.settling_wall.water import water_forces
from geometry.settling_wall.section import block_outline, block_shape, trapezoid_on, wall_outline
from tests.calc.settling_wall.examples import EXAMPLE_2, LAYOUT, run, site


@st.composite
def sections(draw):
    height, lean, thickness = draw(st.floats(5, 14)), draw(st.floats(22, 44)) * deg, draw(st.floats(0.7, 2))
    block = block_outline(height, lean, thickness, 0.4, 2.0)
    below = thickness * draw(st.floats(0.6, 1))
    load = trapezoid_on(block_shape(block).top, 2.5, below, below + draw(st.floats(-0.3, 1.2)))
    wall = wall_outline(height, lean, draw(st.floats(0.5, 1.5)))
    return Section(Profile(block), Profile(wall), Profile(load) if draw(st.booleans()) else None)


def net_uplift(at, level):
    forces = [force for force in water_forces(Sheet(), at, level, level) if force.vertical]
    sizes = np.array([force.size if force.drives else -force.size for force in forces])
    return sizes.sum(), sizes @ [force.point[0] for force in forces]


def below(region, level):
    return region.intersection(shapely.box(-99, -99, 99, level))


@settings(max_examples=60)
@given(sections(), st.floats(0, 3), st.floats(0.05, 1))
def test_vertical_water_is_the_buoyancy_of_the_outline(section, settlement, wet_share):
    at = position_of(section, shape_of(section), settlement, section.wall.outline.bounds[3])
    level = wet_share * at.M[1]
    wedge = Polygon([(0, 0), at.N, (at.base * math.tan(shape_of(section).lean), at.base)]).buffer(0)
    wet = below(shapely.union_all([wedge, *(body.outline for body in at.bodies.values())]), level)
    force, moment = net_uplift(at, level)
    assert force == approx(10e3 * wet.area, rel=2e-3)
    assert moment == approx(10e3 * wet.area * wet.centroid.x, abs=2e-3 * force * at.M[0])


def test_a_step_that_stands_out_of_the_back_face_is_buoyed_too():
    wall = EXAMPLE_2.wall.outline.union(shapely.box(4, 5, 7, 6))
    section = replace(EXAMPLE_2, wall=Profile(wall), counterweight=None)
    at = position_of(section, shape_of(section), 0.0, 9.0)
    wet = below(shapely.union_all([body.outline for body in at.bodies.values()]), 7.0)
    assert net_uplift(at, 7.0) == approx((10e3 * wet.area, 10e3 * wet.area * wet.centroid.x), rel=1e-3)


def test_gaps_along_the_bank_are_not_buoyed():
    half = replace(EXAMPLE_2, counterweight=replace(EXAMPLE_2.counterweight, presence=0.5))
    whole, halved, bare = (
        net_uplift(position_of(each, shape_of(each), 3.0, 9.0), 10.5)[0]
        for each in (EXAMPLE_2, half, replace(EXAMPLE_2, counterweight=None))
    )
    assert halved == approx((whole + bare) / 2, rel=1e-4)


def wedge(soil, ground, h_b=0.0, loads=()):
    design = design_values(Sheet(), EXAMPLE_2, site(high_water=0.0, soil=soil, ground=ground), LAYOUT)
    return earth.by_wedge(Sheet(), position_of(EXAMPLE_2, shape_of(EXAMPLE_2), 3.0, 9.0), design, h_b, loads)


@settings(max_examples=60)
@given(st.floats(15, 45), st.floats(0, 1), st.floats(-0.9, 0.98), st.floats(0, 50e3))
def test_a_dry_trial_wedge_agrees_with_the_closed_formula(phi, delta_share, slope_share, q):
    phi, delta, slope = phi * deg, delta_share * phi * deg, slope_share * phi * deg
    soil, load = wedge(Soil(18e3, phi, 11e3, delta=delta), Ground(slope=slope), loads=[earth.Load(q)]).thrusts
    coefficient = formulas.active_coefficient(phi, delta, slope)
    assert soil.force == approx(coefficient * 18e3 * 12**2 / 2, rel=1e-4)
    assert (load.force, load.level) == approx((coefficient * q * 12, 6), rel=1e-4, abs=1e-6)


def test_a_wedge_under_broken_ground_agrees_with_polygons_tried_one_by_one():
    line, (start, end, q), phi, delta = ((2, 1), (5, 1), (8, 2.5), (12, 2)), (6, 9, 80e3), 30 * deg, 15 * deg
    soil = Polygon([(0, 0), (0, 12), *((x, 12 + z) for x, z in line), (99, 14), (99, 0)])
    totals = []
    for theta in np.radians(np.arange(30, 80, 0.05)):
        body = soil.intersection(Polygon([(0, 0), (0, 99), (99 / math.tan(theta), 99)]))
        weight = 18e3 * body.area - 7e3 * below(body, 8).area
        loaded = min(max(body.bounds[2], start), end) - start
        totals.append((1.2 * weight + q * loaded) * math.sin(theta - phi) / math.cos(phi + delta - theta))
    found = wedge(Soil(18e3, phi, 11e3, delta=delta), Ground(line=line), 8.0, [earth.Load(q, start, end)])
    assert sum(thrust.factor * thrust.force for thrust in found.thrusts) == approx(max(totals), rel=1e-3)
    middle = (start + min(end, found.reach)) / 2
    rise = np.interp(middle, *zip(*line, strict=True))
    assert found.thrusts[1].level == approx(12 + rise - middle * math.tan(found.theta))


def test_the_origin_and_the_order_of_the_vertices_change_nothing():
    def again(body):
        return Profile(shapely.segmentize(body.moved(-731.5, 208.25).outline.reverse(), 0.7))

    moved = Section(again(EXAMPLE_2.block), again(EXAMPLE_2.wall), again(EXAMPLE_2.counterweight))
    assert run(moved).values == approx(run(EXAMPLE_2).values, rel=1e-6)
