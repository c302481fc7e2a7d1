"""One wall gets one verdict however its ground is typed, and what the job leaves out is tried."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from calc.core import Sheet
from calc.core.units import deg
from calc.settling_wall import Details, Ground, Ice, Profile, Readings, Section, Surcharge
from calc.settling_wall.design import design_values
from calc.settling_wall.earth import Load, worst_wedge
from calc.settling_wall.plane_ground import equivalent_plane
from geometry.settling_wall.section import block_outline, wall_outline
from tests.calc.settling_wall.examples import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, LAYOUT, SOIL, check, run, site, step

STOUT = Section(Profile(block_outline(7, 33 * deg, 1.4, 0.6, 2)), Profile(wall_outline(7, 33 * deg, 1.1)))


def verdict(found):
    ratios = {key: round(value, 4) for key, value in found.values.items() if key.endswith("_ratio")}
    return [(each.id, each.status) for each in found.checks], ratios


def trains(pressure, *strips):
    return tuple(Surcharge(pressure, "railway", strip) for strip in strips)


@pytest.mark.parametrize("seed", range(6))
def test_a_plane_ground_and_a_uniform_load_may_be_typed_any_way(seed):
    random = np.random.default_rng(seed)
    slope, pressure, intensity = random.uniform(-3, 18) * deg, random.uniform(5e3, 70e3), random.choice([6, 8])
    line = tuple((x, x * math.tan(slope)) for x in (2.0, 60.0))
    common = {"high_water": 4.5, "seismic_intensity": intensity}
    plain = run(STOUT, ground=Ground(slope=slope), surcharges=trains(pressure, None), **common)
    for ground, strips in (
        (Ground(slope=slope), [(0, 100)]),
        (Ground(line=line), [None]),
        (Ground(line=line), [(3, 50), (0, 3)]),
    ):
        assert verdict(run(STOUT, ground=ground, surcharges=trains(pressure, *strips), **common)) == verdict(plain)


def test_a_strip_beyond_the_wedge_changes_nothing():
    assert verdict(run(EXAMPLE_2, surcharges=trains(1e3, (50, 53)))) == verdict(run(EXAMPLE_2))


@pytest.mark.parametrize("strips", [[(0.02, 100)], [(0.05, 20)]])
def test_a_load_that_is_all_but_uniform_does_not_pass_where_the_uniform_one_fails(strips):
    uniform, near = (run(STOUT, high_water=4.5, surcharges=trains(30e3, *each)) for each in ([None], strips))
    assert uniform.status == "fail"
    assert check(near, "overturning_F.settled").reason.code == "settling_wall_wedge_doubt"
    assert near.values["overturning_diagram_ratio"] == approx(uniform.values["overturning_ratio"], rel=0.01)


def test_the_equivalent_plane_gives_the_same_thrust():
    design = design_values(Sheet(), EXAMPLE_2, site(ground=Ground(line=((3, 1.5),))), LAYOUT)
    loads = [Load(30e3, 4, 7)]
    plane = equivalent_plane(12, 11, design, loads)
    as_plane = replace(design, slope=plane.slope, line=())
    assert 0 < plane.slope < math.atan(0.5)
    assert worst_wedge(12, 11, as_plane, ())[1] == approx(worst_wedge(12, 11, design, ())[1], rel=1e-4)
    assert worst_wedge(12, 11, as_plane, plane.loads)[1] == approx(worst_wedge(12, 11, design, loads)[1], rel=1e-4)


@pytest.mark.parametrize(("reading", "status"), [(None, "review"), ("increment", "pass"), ("whole", "fail")])
def test_both_readings_of_the_seismic_thrust(reading, status):
    """Example 3 at 50° has 1.107 as the example adds the thrust, and 0.99 as the text does (derived by hand)."""
    found = run(EXAMPLE_3, seismic_intensity=9, readings=Readings(reliability_factor=1.05, seismic_thrust=reading))
    assert check(found, "overturning_F.settled.seismic").status == status
    assert found.values["overturning_ratio"] == approx(0.99 if reading == "whole" else 1.107, rel=0.005)
    assert found.values.get("overturning_whole_thrust_ratio") == (None if reading else approx(0.99, rel=0.005))


@pytest.mark.parametrize(("bed", "scour", "status"), [(None, 9.60, "review"), ("boulders", 1.31, "pass")])
def test_a_scour_that_is_not_forecast_is_tried_for_the_finest_grain(bed, scour, status):
    """(62) at 5 m/s and 4.5 m: 0.93 * (7.187 / d^0.25)^0.77 - 4.5, for 2 mm and 200 mm."""
    found = run(STOUT, high_water=4.5, settlement=None, river={"bed": bed})
    assert (found.values["settlement_m"], found.values["deepest_scour_m"]) == approx((2, scour), abs=0.06)
    assert found.status == check(found, "settlement").status == status


def test_a_failure_after_the_default_settlement_is_not_proven():
    bare = replace(EXAMPLE_2, counterweight=None)
    statuses = [check(run(bare, settlement=depth), "overturning_F.settled").status for depth in (2.0, None)]
    assert statuses == ["fail", "review"]


def with_parapet(offset):
    face = 7 * math.tan(33 * deg) + offset
    return replace(STOUT, wall=Profile(STOUT.wall.outline | shapely.box(face, 6.99, face + 0.4, 8.1)))


@pytest.mark.parametrize("offset", [0, 0.4, 0.9])
@pytest.mark.parametrize(("level", "status"), [(None, "review"), (7.0, "pass"), (8.1, "fail")])
def test_a_parapet_is_not_taken_to_retain_earth(offset, level, status):
    loads = {"high_water": 4.5, "settlement": 2.0, "surcharges": trains(30e3, None)}
    found = check(run(with_parapet(offset), ground=Ground(level), **loads), "overturning_F.settled")
    assert (found.status, found.fix) == (status, "" if level else "ground.above_base_m = 7")


def test_a_wall_that_fails_below_its_parapet_too_fails():
    assert run(with_parapet(0), high_water=4.5, surcharges=trains(150e3, None)).status == "fail"


@pytest.mark.parametrize("join", ["bevel", "round"])
@pytest.mark.parametrize("size", [0.02, 0.05])
def test_chamfers_and_rounded_corners_change_nothing(join, size):
    def blunt(body):
        return Profile(body.outline.buffer(-size, join_style="mitre").buffer(size, join_style=join))

    found, plain = run(Section(blunt(STOUT.block), blunt(STOUT.wall)), high_water=4.5), run(STOUT, high_water=4.5)
    assert found.values == approx(plain.values, rel=0.003)
    assert [each.status for each in found.checks] == [each.status for each in plain.checks]


def test_a_raised_block_leaves_the_wall_below_it_in_the_bed():
    """Example 1 on a wall that goes 0.4 m deeper is still example 1."""
    deeper = shapely.affinity.translate(wall_outline(10.4, 30 * deg, 1.3), -0.4 * math.tan(30 * deg), -0.4)
    values = run(replace(EXAMPLE_1, wall=Profile(deeper)), high_water=9.4).values
    assert (values["overturning_initial_ratio"], values["sliding_initial_ratio"]) == approx((1.378, 1.55), rel=0.003)


@pytest.mark.parametrize(("width", "status"), [(2.0, "fail"), (3.0, "review"), (12.0, "fail")])
def test_ice_meets_one_block(width, status):
    found = check(run(STOUT, replace(LAYOUT, block_width=width), high_water=4.5, ice=Ice(3.0)), "ice.submerged")
    assert (step(found, "G"), found.status) == (approx(STOUT.block.outline.area * 2 * 25e3), status)


@pytest.mark.parametrize(
    ("ice", "status"),
    [
        (Ice(1.0), "review"),
        (Ice(1.0, during_erection=False), "pass"),
        (Ice(1.0, block_weight=160e3), "fail"),  # example 5
        (Ice(3.0), "fail"),
    ],
)
def test_ice_meets_the_lowest_course_during_erection(ice, status):
    found = run(EXAMPLE_2, replace(LAYOUT, lowest_course=0.2), ice=replace(ice, strength=600e3 * ice.thickness))
    assert check(found, "ice.submerged").status == status


@pytest.mark.parametrize(("lengthened", "status"), [(True, "pass"), (None, "review"), (False, "fail")])
def test_the_length_of_the_block_is_an_obligation(lengthened, status):
    found = run(STOUT, high_water=4.5, details=Details(lengthened_in_service=lengthened))
    assert check(found, "block_length").status == status


@pytest.mark.parametrize("key", ["delta", "drop"])
def test_an_absent_wall_friction_or_water_drop_is_tried(key):
    """Over a range of required ratios, the verdict with the value left out is the one that all its values share."""

    def status(value, required):
        given = (
            {"soil": replace(SOIL, delta=value), "river": {"drop": 0.5}} if key == "delta" else {"river": {key: value}}
        )
        return check(
            run(EXAMPLE_2, readings=Readings(reliability_factor=required), **given), "overturning_F.settled"
        ).status

    values, seen = {"delta": (0, 15 * deg, 30 * deg), "drop": (0.25, 0.5)}[key], set()
    for required in (1.0, 1.17, 1.9):
        statuses = {status(value, required) for value in values}
        seen.add(absent := status(None, required))
        assert absent == (statuses.pop() if len(statuses) == 1 else "review")
    assert seen == {"pass", "review", "fail"}


def test_an_absent_surcharge_is_said():
    def is_said(**loads):
        return any("gives no surcharge" in note.text.render() for note in run(EXAMPLE_2, **loads).notes)

    assert is_said()
    assert not is_said(surcharges=trains(10e3, None))
