import math
from dataclasses import replace

import pytest
import shapely
from pytest import approx

from calc.core import Status
from calc.core.figure import Drawing
from calc.core.units import deg
from calc.settling_wall import Ground, Profile, Readings, Section, Surcharge, UnitWeights, advice, document
from calc.settling_wall.position import shape_of
from geometry.settling_wall.section import block_outline, wall_outline
from tests.calc.settling_wall.examples import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, SOIL, check, profile, run, step

BARE = replace(EXAMPLE_2, counterweight=None)
TRAIN, LORRIES = Surcharge(20e3, "railway"), Surcharge(10e3, "vehicle_column")


def stability(calculation):
    return [each for each in calculation.checks if "overturning" in each.id or "sliding" in each.id]


def test_slope_and_surcharge_by_hand():
    """λ = 0.373, q = 26 kPa: the diagram runs from 9.70 kPa at 12.5 m through 52.2 at 3 m to 65.6 at F."""
    found = check(run(EXAMPLE_2, ground=Ground(slope=15 * deg), surcharges=(TRAIN,)), "overturning_F.settled")
    assert step(found, "E_1") == approx((9.70 + 52.2) / 2 * 9.5e3, rel=2e-3)
    assert step(found, "z_1") == approx(3 + 9.5 / 3 * (2 * 9.70 + 52.2) / (9.70 + 52.2), rel=2e-3)
    assert step(found, "E_2") == approx((52.2 + 65.6) / 2 * 3e3, rel=2e-3)
    assert step(found, "E_h1") == approx(1.2 * 294.0e3 * (2 / 3) ** 2 * math.cos(15 * deg), rel=2e-3)


def test_combination_factors():
    both = run(EXAMPLE_2, surcharges=(TRAIN, LORRIES), seismic_intensity=7)
    static, seismic = check(both, "sliding.settled"), check(both, "sliding.settled.seismic")
    assert (step(static, "q_d_1"), step(static, "q_d_2")) == approx((20e3 * 1.3 * 0.9, 10e3 * 1.4 * 0.9))
    assert step(seismic, "q_d_1") == approx(20e3 * 1.3 * 0.8)
    assert document.COMBINATION_READING in static.notes


def test_a_slight_second_load_does_not_reduce_the_first():
    alone, two = (run(EXAMPLE_2, surcharges=loads) for loads in ((TRAIN,), (TRAIN, Surcharge(100, "single_vehicle"))))
    assert two.values["overturning_ratio"] == approx(alone.values["overturning_ratio"])


@pytest.mark.parametrize(
    ("name", "rock", "required"), [("I", False, 1.25), ("III", False, 1.15), ("IV", True, 1.1 / 0.95)]
)
def test_required_ratio(name, rock, required):
    found = check(run(EXAMPLE_2, structure_class=name, river={"slip_on_rock": rock}), "overturning_F.settled")
    assert found.comparison.limit.si == approx(required)
    assert found.status is (Status.PASS if required < 1.164 else Status.FAIL)
    assert document.RELIABILITY_READING in found.notes


def test_design_values_of_the_soil_take_no_load_factor():
    plain, design = (
        check(run(EXAMPLE_2, soil=replace(SOIL, design_values=flag)), "sliding.settled") for flag in (False, True)
    )
    assert step(plain, "E_h1") == approx(1.2 * step(design, "E_h1"))


def test_a_weight_on_the_river_side_of_the_pivot_takes_the_greater_factor():
    load = profile([(-9, 12), (6.9, 12), (6.9, 12.5), (-9, 12.5)])
    found = run(replace(EXAMPLE_2, counterweight=load))
    weight = 15.9 * 0.5 * 25e3
    assert step(check(found, "overturning_F.settled"), "G_c_d") == approx(1.05 * weight)
    assert step(check(found, "sliding.settled"), "G_c_d") == approx(0.95 * weight)


@pytest.mark.parametrize(
    ("nose", "beta", "same_pivot"),
    [
        ([(-0.6, 0)], 0, False),
        ([(-0.6, 0.6 * math.tan(10 * deg))], 10, False),
        ([(-0.5, 0.45)], 30, False),
        ([], 0, True),
    ],
)
def test_the_sliding_plane_follows_the_sole(nose, beta, same_pivot):
    block = profile([(0, 0), (5.774, 10), (3.811, 10), (-0.322, 2.842), *nose])
    found = run(replace(EXAMPLE_1, block=block))
    assert step(check(found, "sliding.initial"), "beta") == approx(beta * deg, abs=1e-3)
    about_F, about_O = (check(found, f"overturning_{pivot}.initial").utilisation for pivot in "FO")
    assert (about_F == about_O) == same_pivot


def test_a_parapet_above_the_ground_adds_only_its_weight():
    wall = Profile(EXAMPLE_2.wall.outline.union(shapely.box(7.2, 11.9, 7.6, 13)))
    plain, found = (
        check(run(s, ground=Ground(9.0)), "overturning_F.settled") for s in (EXAMPLE_2, replace(EXAMPLE_2, wall=wall))
    )
    assert step(found, "M_drive") == approx(step(plain, "M_drive"))
    assert step(found, "M_hold") - step(plain, "M_hold") == approx(0.95 * 25e3 * 0.4 * 7.4, rel=1e-3)


def test_a_dry_river_leaves_no_water_forces():
    found = check(run(EXAMPLE_2, high_water=-4.0), "overturning_F.settled")
    assert not [each for each in found.steps if each.symbol.startswith(("M_U", "M_W", "M_Q"))]
    assert step(found, "H_c") == approx(12 * 18 / 12)


def test_cavities_weigh_what_fills_them():
    hollow = replace(EXAMPLE_2, wall=replace(EXAMPLE_2.wall, solid=0.6, hollow=0.4))
    for fill, mean in ((None, 15e3), (18e3, 22.2e3)):
        found = check(run(hollow, unit_weights=UnitWeights(fill=fill)), "sliding.settled")
        assert step(found, "G_w") == approx(1.155 * 9 * mean)


@pytest.mark.parametrize(
    ("section", "changes", "code"),
    [
        (EXAMPLE_2, {"high_water": 9.1}, "water_above_ground"),
        (EXAMPLE_2, {"ground": Ground(line=((4, -1.5),))}, "water_above_ground"),
        (EXAMPLE_2, {"ground": Ground(slope=31 * deg)}, "slope_too_steep"),
        (EXAMPLE_2, {"ground": Ground(line=((2, 0), (3, 0.7)))}, "slope_too_steep"),
        (EXAMPLE_2, {"ground": Ground(9.5)}, "ground_above_wall"),
        (EXAMPLE_2, {"soil": None}, "no_soil"),
        (EXAMPLE_2, {"soil": replace(SOIL, porosity=None)}, "no_submerged_weight"),
        (EXAMPLE_2, {"soil": replace(SOIL, gamma=1.8e3)}, "out_of_range"),
        (EXAMPLE_2, {"soil": replace(SOIL, phi=math.nan)}, "out_of_range"),
        (EXAMPLE_2, {"soil": replace(SOIL, delta=35 * deg)}, "out_of_range"),
        (EXAMPLE_2, {"unit_weights": UnitWeights(wall=2500e3)}, "out_of_range"),
        (EXAMPLE_2, {"high_water": None}, "no_water"),
        (EXAMPLE_2, {"high_water": math.nan}, "out_of_range"),
        (EXAMPLE_2, {"river": {"bed_friction": None}}, "no_bed_friction"),
        (EXAMPLE_2, {"structure_class": None}, "no_class"),
        (EXAMPLE_2, {"seismic_intensity": 10}, "out_of_range"),
        (EXAMPLE_2, {"ground": Ground(line=((3, 1), (2, 1)))}, "slope_too_steep"),
        (replace(BARE, block=BARE.block.moved(-0.3, 0)), {}, "block_off_wall"),
        (replace(BARE, block=BARE.block.moved(0.3, 0)), {}, "block_in_wall"),
        (replace(EXAMPLE_1, block=Profile(block_outline(10, 28 * deg, 1.7, 0.7, 2.3))), {}, "block_off_wall"),
        (Section(Profile(shapely.box(-1, 0, 0, 9)), Profile(shapely.box(0, 0, 1, 9))), {}, "no_lean"),
        (replace(BARE, block=profile([(0, 0), (2, 2), (2, 0), (0, 2)])), {}, "bad_outline"),
        (replace(EXAMPLE_2, counterweight=EXAMPLE_2.counterweight.moved(0, 0.2)), {}, "loose_counterweight"),
        (None, {}, "no_section"),
    ],
)
def test_outside_the_method_nothing_stands_as_stable(section, changes, code):
    found = run(section, **changes)
    assert f"settling_wall_{code}" in {each.reason.code for each in found.checks if each.status is Status.NOT_CHECKED}
    assert {each.status for each in stability(found)} <= {Status.NOT_CHECKED}
    assert (found.status, found.values["overturning_ratio"]) == (Status.NOT_CHECKED, None)
    assert {figure.title.render() for figure in found.figures()} <= {"The section as built"}  # and no forces


@pytest.mark.parametrize(
    ("section", "settlement", "stage", "code"),
    [
        (replace(EXAMPLE_2, counterweight=EXAMPLE_2.counterweight.moved(0.7, 0)), 3.0, "settled", "cannot_slide"),
        (EXAMPLE_2, 9.5, "settled", "slid_off"),
        (replace(BARE, block=BARE.block.moved(0.866, 1.5)), 3.0, "initial", "base_below_block"),
    ],
)
def test_one_position_may_be_outside_the_method(section, settlement, stage, code):
    for each in stability(run(section, settlement=settlement)):
        assert (each.status is Status.NOT_CHECKED) == (stage in each.id)
        assert stage not in each.id or each.reason.code == f"settling_wall_{code}"


def test_edges_that_miss_by_the_last_bit_only_touch():
    heel = (0.519615242, 0.0)
    block = profile([heel, (5.715767665000001, 9.0), (4.214656965, 9.0), (0.543782217, 2.641858429), (0.0, 0.3)])
    wall = profile([heel, (5.715767665, 9.0), (6.870468203, 9.0), (1.67431578, 0.0)])
    assert run(Section(block, wall)).values["overturning_ratio"] == approx(1.047, rel=0.005)


def test_flattening_example_2_gives_example_3():
    found = advice.with_face_angle(EXAMPLE_2, shape_of(EXAMPLE_2), 50 * deg)
    for name in ("block", "wall", "counterweight"):
        printed = getattr(EXAMPLE_3, name).moved(1.732 - 2.517, 0).outline
        assert getattr(found, name).outline.hausdorff_distance(printed) < 0.003


def stable(section, **changes):
    return all(each.status is Status.PASS for each in stability(run(section, **changes)))


@pytest.mark.parametrize("section", [BARE, EXAMPLE_2])
def test_the_advice_is_the_least_that_passes(section):
    found, shape = run(section), shape_of(section)
    height, angle = found.values["passing_counterweight_height_m"], found.values["passing_face_angle_deg"]
    assert [stable(advice.with_counterweight(section, shape, h)) for h in (height - 0.1, height)] == [False, True]
    assert [stable(advice.with_face_angle(section, shape, a * deg)) for a in (angle + 1, angle)] == [False, True]
    assert f"{angle:.0f}°" in check(found, "overturning_F.settled").advice.render("ru")


def test_advice_when_one_measure_is_not_enough():
    assert "together with a face at 50°" in str(
        check(
            run(EXAMPLE_2, seismic_intensity=9, readings=Readings(seismic_thrust="increment")), "overturning_F.settled"
        ).advice
    )
    thin = Section(Profile(block_outline(9, 30 * deg, 0.6, 0.3, 2)), Profile(wall_outline(9, 30 * deg, 0.3)))
    found = run(thin, seismic_intensity=9, surcharges=(Surcharge(90e3, "railway"),))
    assert "thicken" in str(check(found, "overturning_F.settled").advice)


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_every_step_and_drawing_can_be_shown(lang):
    from ifcverdict.report.png import figure_png

    loads = (TRAIN, Surcharge(40e3, "single_vehicle", (1, 3)))
    found = run(EXAMPLE_2, seismic_intensity=8, surcharges=loads, ground=Ground(line=((3, 1),)))
    lines = [
        each.render(lang) for one in found.checks for each in (*one.steps, one.title, *(n.text for n in one.notes))
    ]
    assert lines and not [line for line in lines if "{" in line]
    drawings = [figure for figure in found.figures() if isinstance(figure, Drawing)]
    assert len(drawings) == 1 + 6  # the section as built, then the positions
    assert figure_png(drawings[3], lang).startswith(b"\x89PNG")
