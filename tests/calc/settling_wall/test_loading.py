"""Positions, forces and sums, each on its own. Expected values are worked by hand from the corners of the sections."""

import math
from dataclasses import replace

import pytest
import shapely
from pytest import approx

from calc.core import CannotCheck, Origin, Sheet, Status
from calc.core.units import deg
from calc.settling_wall import Profile, Section, Surcharge, UnitWeights, document, loading, stability
from calc.settling_wall.design import design_values
from calc.settling_wall.force import Force
from calc.settling_wall.loading import Combination, Loading, loading_of
from calc.settling_wall.position import position_of, shape_of, stays_on_wall
from calc.settling_wall.water import water_forces
from tests.calc.settling_wall.examples import EXAMPLE_1, EXAMPLE_2, LAYOUT, TF, profile, site, step

SHAPE = shape_of(EXAMPLE_2)
SETTLED = position_of(EXAMPLE_2, SHAPE, 3.0, 9.0)
TRAIN, LORRIES, TANK = (Surcharge(20e3, kind) for kind in ("railway", "vehicle_column", "single_vehicle"))
WALL_AT_45 = profile([(0, 0), (2, 0), (12, 10), (10, 10)])


def design_of(section=EXAMPLE_2, **changes):
    return design_values(Sheet(), section, site(**changes), LAYOUT)


def loaded(at=SETTLED, section=EXAMPLE_2, **changes):
    design = design_of(section, **changes)
    return loading_of(Sheet(), at, design, Combination(None, design.surcharges, design.K_c > 0), Origin.JOB)


def by_symbol(forces):
    return {force.symbol: (force.size, *force.point) for force in forces}


def block_at_45(toe=(-0.5, 0.5), height=10):
    return profile([(0, 0), (height, height), (height - 2, height), (0, 2), toe])


def test_points_of_example_2():
    assert (*SETTLED.O, *SETTLED.N, *SETTLED.M) == approx((-0.52, 0.3, 2.887, 3, 8.083, 12), abs=2e-3)
    assert (*SETTLED.travel, SETTLED.beta) == approx((1.732, 3, 30 * deg), abs=2e-3)
    assert (*SETTLED.on_back(1.5), *SETTLED.on_back(7.5)) == approx((2.887 / 2, 1.5, 5.485, 7.5), abs=2e-3)
    assert (*SETTLED.on_front(0.1), *SETTLED.on_front(5.821)) == approx((-0.52, 0.1, 1.8595, 5.821), abs=2e-3)


@pytest.mark.parametrize(("slope", "toe_x", "beta"), [(20, -0.5, 20), (45, -0.5, 45), (46, 0, 0)])
def test_a_sole_is_no_steeper_than_45_degrees(slope, toe_x, beta):
    section = Section(block_at_45((-0.5, 0.5 * math.tan(slope * deg))), WALL_AT_45)
    at = position_of(section, shape_of(section), 0.0, 10.0)
    assert (at.O[0], at.beta) == approx((toe_x, beta * deg))


@pytest.mark.parametrize(("gap", "code"), [(0.05, None), (0.053, "off_wall"), (-0.024, None), (-0.027, "in_wall")])
def test_the_block_may_miss_the_wall_by_a_joint(gap, code):
    section = Section(block_at_45().moved(-gap * math.sqrt(2), 0), WALL_AT_45)
    if code is None:
        assert shape_of(section).lean == approx(45 * deg)
    else:
        with pytest.raises(CannotCheck) as raised:
            shape_of(section)
        assert raised.value.reason.code == f"settling_wall_block_{code}"


@pytest.mark.parametrize(("lift", "seated"), [(0.05, True), (0.053, False), (-0.06, True), (-0.08, False)])
def test_the_counterweight_may_miss_the_block_by_a_joint(lift, seated):
    """The block is 1.414 m thick, so 0.0707 m² of overlap is allowed."""
    section = Section(block_at_45(), WALL_AT_45, Profile(shapely.box(8.2, 10 + lift, 9.2, 11)))
    if seated:
        assert shape_of(section).thickness == approx(math.sqrt(2))
    else:
        with pytest.raises(CannotCheck, match="does not stand"):
            shape_of(section)


def test_the_block_must_keep_a_joint_on_the_wall():
    assert [stays_on_wall(EXAMPLE_2, SHAPE, settlement) for settlement in (8.94, 8.96)] == [True, False]


def test_earth_forces_act_on_the_conditional_back_face():
    """Example 2: E' = 16.32 tf at 6.17 m on N-M, which leans 30°; E" = 11.94 tf at 1.43 m on F-N."""
    found = loaded()
    forces = by_symbol(found.forces)
    assert (found.h_b, found.h_f) == approx((11, 10.5))
    E_h = 1.2 * 16.32 * TF * (2 / 3) ** 2 * math.cos(15 * deg)
    assert forces["E_h1"] == approx((E_h, 2.887 + 3.167 * math.tan(30 * deg), 6.167), rel=1e-3)
    assert forces["E_v2"][1:] == approx((1.432 * 2.887 / 3, 1.432), rel=1e-3)


def test_water_and_earthquake_of_example_3():
    forces = by_symbol(loaded(seismic_intensity=9).forces)
    for symbol, size, level in [
        ("W_b", 60.5, 11 / 3),
        ("W_f", 55.125, 3.5),
        ("W_s", 6.05, 11 / 3),
        ("ΔE_1", 2.827, 6.167),
    ]:
        assert forces[symbol][::2] == approx((size * TF, level), rel=1e-3)


@pytest.mark.parametrize(
    ("surcharges", "intensity", "q_d"),
    [((TRAIN,), None, 26e3), ((TANK,), None, 22e3), ((LORRIES, TANK), None, 28e3 * 0.9), ((TRAIN,), 7, 26e3 * 0.8)],
)
def test_factors_on_a_surcharge(surcharges, intensity, q_d):
    assert step(loaded(surcharges=surcharges, seismic_intensity=intensity).sheet, "q_d_1") == approx(q_d)


def test_the_double_factor_is_named_only_where_it_applies():
    design_soil = replace(site().soil, design_values=True)
    cases = [{"surcharges": (TRAIN,)}, {}, {"surcharges": (TRAIN,), "soil": design_soil}]
    assert [loading.TWICE_FACTORED in loaded(**case).sheet.notes for case in cases] == [True, False, False]


def test_a_strip_on_the_wedge():
    found = loaded(surcharges=(replace(TRAIN, strip=(1.0, 3.0)),))
    theta = found.earth.theta
    soil, strip = found.earth.thrusts
    k = math.sin(theta - 30 * deg) / math.cos(45 * deg - theta)
    assert (strip.force, strip.level, strip.factor) == approx((k * 26e3 * 2, 12 - 2 * math.tan(theta), 1.0))
    assert found.earth.diagram[0][1] * 12 / 2 == approx(soil.force)
    assert (*soil.face[0], soil.factor) == (0, 0, 1.2)


def test_a_hollow_body_with_gaps():
    """Material 0.6 * 25 acts at the shift; fill 0.4 * 15 acts at -1.5 shifts. So the weight acts at 6/21 of it."""
    wall = replace(SETTLED.bodies["wall"], solid=0.6, hollow=0.4, presence=0.8, shift=(0.21, -0.42))
    at = replace(SETTLED, bodies=SETTLED.bodies | {"wall": wall})
    found = loaded(at, replace(EXAMPLE_2, wall=wall), unit_weights=UnitWeights(fill=15e3))
    forces = by_symbol(found.forces)
    assert step(found.sheet, "gamma_w_m") == approx(21e3 * 0.8)
    assert forces["G_w"] == approx((1.155 * 9 * 21e3 * 0.8, 4.9075 + 0.06, 7.5 - 0.12), rel=1e-3)
    assert forces["Q_w"][0] == approx(0.2 * 1.155 * 7.5 * 10e3, rel=1e-3)


def test_vertical_water_on_a_stepped_wall():
    """Water 6 m deep. The step is a triangle of 2 m² behind N-M."""
    wall = profile([(0, 0), (2, 0), (4, 2), (6, 2), (6, 4), (12, 10), (10, 10)])
    section = Section(block_at_45(), wall)
    at = position_of(section, shape_of(section), 0.0, 10.0)
    forces = by_symbol(water_forces(Sheet(), at, 6.0, 6.0))
    assert forces["U_1"][0] == approx(0.5 * 5.75 * 10e3)
    assert forces["U_2"] == approx((2 * 6 * 10e3, 1, 0))
    assert forces["U_3"] == approx((18 * 10e3, 4, 2))
    assert forces["U_4"] == approx((2 * 10e3, 16 / 3, 8 / 3))
    assert forces["Q_1"][0] == approx((0.5 * 4.75 + 8) * 10e3, rel=1e-4)


def weight(size, x):
    return Force("G", None, size, (x, 1.0), vertical=True, drives=False, own_weight=True)


def push(size, z=2.0):
    return Force("W", None, size, (0.0, z), vertical=False, drives=True)


def of_forces(*forces):
    return Loading(SETTLED, Combination(None, ()), 0, 0, None, forces, Sheet())


def test_moments_about_a_pivot():
    found = stability.overturning(of_forces(weight(100, 3), weight(10, 0.5), push(40)), (1.0, 0.5))
    assert (found.hold, found.drive) == approx((0.95 * 100 * 2 - 1.05 * 10 * 0.5, 40 * 1.5))


def test_with_nothing_to_drive_it_only_a_reversed_weight_tips_the_wall():
    ratios = [stability.overturning(of_forces(weight(100, x)), (0, 0)).ratio for x in (1, 0, -1)]
    assert ratios == [math.inf, math.inf, -math.inf]
    assert stability.sliding(of_forces(weight(100, 1)), 0, 30 * deg, Origin.JOB).ratio == math.inf


@pytest.mark.parametrize(
    ("ratio", "lighter", "status"),
    [(1.2, 1.2, "pass"), (1.2, 1.19, "review"), (1.19, 1.1, "fail"), (math.inf, 2, "pass"), (-math.inf, 2, "fail")],
)
def test_verdict_of_a_ratio(ratio, lighter, status):
    balance = stability.Balance(1, 1, ratio, replace(of_forces(), h_f=9.1), Sheet())
    found = stability.Stability({"overturning_F": balance}, {"overturning_F": replace(balance, ratio=lighter)}, 1.0)
    [check] = stability.checks_of(found, design_of(), "settled", False)
    assert check.status == status
    assert (document.EXAMPLE_2_SLIP in check.notes) == (check.status is Status.FAIL)
    assert found.least == min(ratio, lighter)


def test_the_worst_combination_governs():
    """0.9 * (26 + 0.11) kPa is less than the train's 26 kPa alone."""
    design = design_of(surcharges=(replace(TANK, pressure=100), TRAIN))
    found = stability.stability_of(Sheet(), SETTLED, design, False, Origin.JOB)
    assert found.balances["sliding"].loading.combination.surcharges == (TRAIN,)


def test_a_block_a_little_above_the_base_is_level_with_it():
    shape = shape_of(EXAMPLE_1)
    at = position_of(EXAMPLE_1, shape, -0.3, 10.0)
    assert (at.base, at.buried, at.height) == approx((0, 0.3, 9.7))
    with pytest.raises(CannotCheck, match="below the lowest point"):
        position_of(EXAMPLE_1, shape, -1.01, 10.0)


@pytest.mark.parametrize(("recess", "lies_on_wall"), [((2.9, 5.1), True), ((2.9, 5.6), False)])
def test_three_quarters_of_the_back_must_touch_the_wall(recess, lies_on_wall):
    """Of 21 points half a metre apart, the recess leaves 16 or 15 in contact."""
    low, high = recess
    notch = shapely.Polygon([(low - 1, low), (low + 1, low), (high + 1, high), (high - 1, high)])
    section = Section(block_at_45(), Profile(WALL_AT_45.outline - notch))
    if lies_on_wall:
        assert shape_of(section).lean == approx(45 * deg)
    else:
        with pytest.raises(CannotCheck, match="from the wall's face"):
            shape_of(section)


def test_contact_is_judged_over_the_levels_that_block_and_wall_share():
    wall = profile([(3, 3), (5, 3), (9, 7), (7, 7)])
    assert shape_of(Section(block_at_45(), wall)).lean == approx(45 * deg)
    with pytest.raises(CannotCheck, match=r"cuts about 0\.03 m"):
        shape_of(Section(block_at_45().moved(0.03 * math.sqrt(2), 0), wall))


def test_every_part_of_a_counterweight_must_be_sound_and_seated():
    floating = shapely.box(8.2, 10, 9, 11) | shapely.box(8.2, 12, 9, 13)
    crossed = shapely.Polygon([(8, 10), (9.5, 11), (9, 10), (8, 11)])
    for outline, words in ((floating, "does not stand"), (crossed, "not one closed shape")):
        with pytest.raises(CannotCheck, match=words):
            shape_of(Section(block_at_45(), WALL_AT_45, Profile(outline)))


def test_a_position_does_not_depend_on_the_origin_of_the_section():
    section = Section(block_at_45((-0.5, 0.2)).moved(7, 5), WALL_AT_45.moved(7, 5))
    at = position_of(section, shape_of(section), 0.0, 10.0)
    assert at.beta == approx(math.atan(0.4))
    assert at.front.ravel() == approx([-0.5, 0.2, 0, 2, 8, 10, 12, 10], abs=1e-6)


def test_a_small_step_behind_a_settled_wall_is_buoyant():
    """The step is a triangle of 0.02 m², and the wall's base is 3 m above F."""
    wall = profile([(0, 0), (2, 0), (4, 2), (4.2, 2), (4.2, 2.2), (7, 5), (5, 5)])
    section = Section(block_at_45(), wall)
    at = position_of(section, shape_of(section), 3.0, 5.0)
    assert by_symbol(water_forces(Sheet(), at, 7.0, 7.0))["U_4"][0] == approx(0.02 * 10e3)


def test_with_an_earthquake_no_surcharge_is_tried_alone():
    design = design_of(surcharges=(replace(TANK, pressure=100), TRAIN), seismic_intensity=7)
    found = stability.stability_of(Sheet(), SETTLED, design, True, Origin.JOB)
    assert all(balance.loading.combination.seismic for balance in found.balances.values())


def test_only_an_own_weight_takes_a_factor_in_the_sums():
    assert stability.weight_factor(push(40), (0, 0)) == 1


def test_each_mode_cites_its_own_clause():
    numbers = [stability.rule_of(mode, "initial", False).clause.number for mode in ("overturning_O", "sliding")]
    assert numbers == ["3.3, (4)", "3.7, (5)"]


@pytest.mark.parametrize(("overhang", "slides"), [(0.07, True), (0.08, False)])
def test_a_settling_counterweight_may_graze_the_wall_by_a_joint(overhang, slides):
    """Its rear runs along the wall's face: a strip 2.83 m long and 0.0495 or 0.0566 m thick ends up inside the wall."""
    counterweight = profile([(8, 10), (10 + overhang, 10), (12 + overhang, 12), (10, 12)])
    section = Section(block_at_45(), WALL_AT_45, counterweight)
    if slides:
        assert position_of(section, shape_of(section), 3.0, 10.0).base == approx(3)
    else:
        with pytest.raises(CannotCheck, match="cannot settle"):
            position_of(section, shape_of(section), 3.0, 10.0)
