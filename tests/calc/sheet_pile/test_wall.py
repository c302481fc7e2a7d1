from dataclasses import replace

import numpy as np
import pytest

from calc.core import CannotCheck, Sheet, Status
from calc.core.units import MPa, deg, kN, kPa, mm
from calc.sheet_pile import (
    Bearing,
    CapForces,
    CapLoad,
    Filling,
    Infill,
    Pads,
    Pair,
    Pipe,
    Soil,
    Span,
    check_wall,
    combine,
)
from calc.sheet_pile.advice import structural_checks, with_embedment, with_pipe
from calc.sheet_pile.bearing import capacity, gamma_a
from calc.sheet_pile.movements import check_movements
from calc.sheet_pile.pipes import TABLE_A1, zones
from calc.sheet_pile.sp24 import shaft_resistance, toe_resistance
from calc.sheet_pile.springs import Diagram
from tests.calc.sheet_pile.examples import ABUTMENT, BRAKING, ROAD, cap, checks_of, with_layer, with_site, with_wall


def passes(design):
    return all(check.status is Status.PASS for check in structural_checks(design))


def test_headline_values_of_the_examples():
    road, abutment = check_wall(ROAD).values, check_wall(ABUTMENT).values
    assert road["top_displacement_mm"] == pytest.approx(33, abs=1.5)
    assert (road["fixity_depth_m"], road["M_max_kNm_per_m"]) == pytest.approx((8.15, 1273), rel=0.02)
    assert abutment["top_displacement_mm"] == pytest.approx(13, abs=1)
    assert abutment["bearing_capacity_kN"] == pytest.approx(2810, rel=0.005)
    assert abutment["stability_factor"] is None


def test_bearing_of_the_abutment():
    compared = checks_of(ABUTMENT)["bearing"].comparison
    assert (compared.value.shown, compared.limit.shown) == pytest.approx((1569, 1703), rel=0.005)
    assert (
        checks_of(replace(ABUTMENT, bearing=Bearing(gamma_c=0.8, gamma_Rf=0.7, gamma_cg=1.65, extra_weight=150 * kN)))[
            "bearing"
        ].status
        == "fail"
    )
    assert checks_of(replace(ABUTMENT, bearing=Bearing()))["bearing"].comparison.limit.shown == pytest.approx(
        2813 / 1.75, rel=1e-3
    )


SHAFT = 2 * 35 + 2 * 48 + 1.6 * 55.4 + 2 * 59.6 + 1.4 * 62.5 + 1.1 * 64.3 + 1.7 * 66.3
SAND_CEMENT = (Infill(Filling.SAND_CEMENT, 3.8, -11.8),)


@pytest.mark.parametrize(
    ("toe", "infill", "expected"),
    [
        (Bearing(), SAND_CEMENT, 0.8 * (1530 * 0.0417 + 0.7 * 3.833 * SHAFT)),
        (Bearing("closed"), SAND_CEMENT, 0.8 * (0.8 + 0.1 * 1580 / 1220) * (10932 * 1.169 + 0.7 * 3.833 * SHAFT)),
        (Bearing("rings", 0.012, 0.5), None, 0.8 * (1530 * 0.0863 + 0.7 * (3.833 * SHAFT + 3.682 * 0.5 * 66.3))),
        (Bearing(lock_perimeter=0.36), None, 0.8 * (1530 * 1.169 + 0.7 * 4.193 * SHAFT)),
    ],
)
def test_kinds_of_toe(toe, infill, expected):
    design = replace(with_wall(ABUTMENT, infill=infill or ABUTMENT.wall.infill), bearing=toe)
    assert capacity(design, zones(design.wall), Sheet()) == pytest.approx(expected * kN, rel=0.003)


def test_spacing_factor_reaches_one_at_three_diameters():
    assert (gamma_a(0.18, 1.22), gamma_a(2.44, 1.22), gamma_a(4, 1.22)) == pytest.approx((0.815, 1, 1), abs=5e-4)


def test_tables_of_sp24_interpolate_and_refuse():
    loam = replace(ROAD.site.layers[0], I_L=0.45)
    assert shaft_resistance(loam, 7) == pytest.approx((32 + 25.5) / 2 * kPa)
    assert toe_resistance(loam, 11, closed=False) == pytest.approx((875 + 750) / 2 * kPa)
    sand = replace(loam, soil=Soil.FINE_SAND)
    assert toe_resistance(sand, 10, closed=True) == 2600 * kPa
    for soil, depth in ((loam, 21), (replace(loam, I_L=0.65), 10), (sand, 10), (replace(loam, soil=None), 10)):
        with pytest.raises(CannotCheck) as refusal:
            toe_resistance(soil, depth, closed=False)
        assert "R_kPa" in refusal.value.fix
    with pytest.raises(CannotCheck, match="no row"):
        shaft_resistance(replace(sand, e=0.85), 5)


def test_rock_needs_full_concrete():
    design = with_layer(ABUTMENT, 3, soil=Soil.ROCK, R=20 * MPa)
    assert check_wall(design).values["bearing_capacity_kN"] == pytest.approx(0.8 * 20_000 * 1.169, rel=1e-3)
    assert checks_of(with_wall(design, infill=SAND_CEMENT))["bearing"].status == "fail"


def test_uplift_is_not_passed():
    lifted = replace(BRAKING, name="up", design=cap(-400, 0, 0))
    assert checks_of(replace(ABUTMENT, combinations=(BRAKING, lifted)))["uplift"].reason.code == "sheet_pile_uplift"


def test_bearings_and_joint_by_hand():
    span = Span(15, 30, 40, 132 * kN, (Pads(10, 1.1 * MPa, 0.12, 0.06),), 0.8, 2.0, 0.03, 0.05, 0.05, None, 0.7, 0.8)
    none = np.zeros(1)
    diagrams = [
        Diagram(name, none, none, none, none, none + y, 0.002, name == "a") for name, y in (("a", 0.02), ("b", 1))
    ]
    found = [check.comparison.value.shown for check in check_movements(span, diagrams)]
    assert found == pytest.approx([20 + 1.6 + 4.2 + 4.8 + 3, 4.2 + 4.8 + 1.5 + 2, 20 + 4 + 3.15 + 4.8 + 2])
    assert [check.status for check in check_movements(span, diagrams)] == ["fail", "pass", "pass"]
    assert {check.status for check in check_movements(None, diagrams)} == {"not_checked"}


LOADS = (
    CapLoad("span", 1, CapForces(100, 0, -40)),
    CapLoad("earth", 7, CapForces(0, 10, 8)),
    CapLoad("AK", 8, CapForces(50, 0, -20), 1.75),
    CapLoad("braking", 10, CapForces(0, 8, 6)),
)


def test_cap_loads_combine_by_table_b1():
    permanent, lighter, braking, _, traffic, _ = combine(LOADS, {"1": {"AK": 0.8, "braking": 0.7}}, lever=8)
    assert (permanent.design, permanent.movement) == (pytest.approx((110, 14, -44 + 11.2)), True)
    assert lighter.design == pytest.approx((90, 14, -36 + 11.2))
    assert (braking.normative, braking.movement) == (pytest.approx((140, 15.6, -43.8)), False)
    assert braking.design == pytest.approx((180, 14 + 6.44, -32.8 - 28 + 4.83))
    assert (traffic.design, traffic.movement) == (pytest.approx((180, 14, -32.8 - 28)), True)
    impact = CapLoad("impact", 12, CapForces(0, 10, 0))
    assert pytest.approx(5.75) == combine([impact], {"1": {"impact": 1}}, 8, 30 * deg)[1].design.H


@pytest.mark.parametrize(
    ("extra", "shares", "code"),
    [
        ([], {"AK": 1}, "uncombined_load"),
        ([], {"AK": 1, "braking": 1, "wind": 1}, "no_such_load"),
        ([CapLoad("x", 8, CapForces(1))], {"AK": 1, "braking": 1, "x": 1}, "no_load_factor"),
        ([CapLoad("x", 12, CapForces(1))], {"AK": 1, "braking": 1, "x": 1}, "impact_with_braking"),
    ],
)
def test_combinations_that_cannot_be_made(extra, shares, code):
    with pytest.raises(CannotCheck) as refusal:
        combine([*LOADS, *extra], {"1": shares}, 8)
    assert refusal.value.reason.code == f"sheet_pile_{code}"


@pytest.mark.parametrize(
    ("design", "code"),
    [
        (with_layer(ROAD, 1, top=-4.0), "layer_gap"),
        (with_layer(ROAD, 1, top=-3.0), "layer_gap"),
        (with_layer(ROAD, 3, bottom=-16.0), "toe_below_layers"),
        (with_layer(ROAD, 3, bottom=30.0), "layer_inverted"),
        (with_layer(ROAD, 0, top=-1.0), "layers_start_low"),
        (with_layer(ROAD, 0, top=3.0), "no_retained_soil"),
        (with_layer(ROAD, 1, gamma_sw=None), "no_buoyant_weight"),
        (with_layer(ROAD, 2, K=None), "no_subgrade"),
        (with_site(ROAD, layers=()), "no_layers"),
        (with_site(ROAD, water=1.0), "water_pressure"),
        (with_site(ROAD, water_behind=-1.0), "water_pressure"),
        (with_site(ROAD, ground=7.0), "ground_off_wall"),
        (with_site(ROAD, retained=-1.0), "not_retaining"),
        (with_wall(ROAD, pitch=0.5), "pipes_overlap"),
        (with_layer(ABUTMENT, 0, top=6.0), "no_room_for_fill"),
        (with_site(ABUTMENT, slab=9.0), "slab_outside_table"),
        (replace(ABUTMENT, combinations=()), "no_cap_loads"),
        (with_wall(ABUTMENT, infill=(Infill(Filling.CONCRETE, 3.8, -11.8),)), "no_concrete_class"),
    ],
)
def test_bad_data_is_not_checked(design, code):
    calculation = check_wall(design)
    check = calculation.checks[0]
    assert (check.status, check.reason.code) == ("not_checked", f"sheet_pile_{code}")
    assert "{" not in check.reason.render("en") + check.reason.render("ru")
    assert calculation.values["top_displacement_mm"] is None


def test_no_steel_strength_gives_forces_but_no_pass():
    checks = checks_of(with_wall(ROAD, R_y=None))
    assert (checks["bending"].status, checks["displacement"].status) == ("not_checked", "pass")


def test_a_collapse_fails_and_gets_the_shortest_embedment():
    calculation = check_wall(with_embedment(ROAD, 8))
    check, depth = calculation.governing, calculation.values["advised_embedment_m"]
    assert (check.status, check.reason.code) == ("fail", "sheet_pile_collapses")
    assert calculation.values["M_max_kNm_per_m"] is None
    assert f"{depth:g} m" in check.advice.render()
    assert passes(with_embedment(ROAD, depth))
    assert not any(passes(with_embedment(ROAD, tenths / 10)) for tenths in range(110, round(depth * 10)))


def test_a_weak_pipe_gets_the_lightest_that_passes():
    values = check_wall(with_pipe(ROAD, Pipe(630 * mm, 10 * mm))).values
    passing = [pipe for pipe in TABLE_A1 if passes(with_pipe(ROAD, pipe))]
    lightest = min(passing, key=lambda pipe: (pipe.D - pipe.delta) * pipe.delta / (pipe.D + 0.17))
    assert (values["advised_pipe"], values["advised_embedment_m"]) == (str(lightest), None)


def test_a_short_weak_wall_needs_both_changes():
    values = check_wall(with_embedment(with_pipe(ROAD, Pipe(630 * mm, 10 * mm)), 10)).values
    pipe = next(pipe for pipe in TABLE_A1 if str(pipe) == values["advised_pipe"])
    assert passes(with_embedment(with_pipe(ROAD, pipe), values["advised_embedment_m"]))


def test_a_pass_that_finer_segments_miss_is_for_review():
    check = checks_of(with_wall(ROAD, R_y=216 * MPa))["bending"]
    assert (check.status, check.reason.code) == ("review", "sheet_pile_marginal")
    assert check.utilisation < 1


def test_too_much_pressure_towards_the_back_is_for_review():
    pushed_back = replace(BRAKING, design=cap(300, -150, 0))
    design = with_site(replace(ABUTMENT, combinations=(pushed_back,)), retained=0.1)
    assert checks_of(design)["back_pressure"].status == "review"


@pytest.mark.parametrize("design", [ROAD, ABUTMENT, with_site(ABUTMENT, slab=6.0), with_embedment(ROAD, 8)])
def test_every_line_and_figure_can_be_shown(design):
    from ifcverdict.report.png import figure_png

    calculation = check_wall(design)
    steps = [*calculation.inputs, *(step for check in calculation.checks for step in check.steps)]
    assert all("{" not in step.render(lang) + step.title.render(lang) for step in steps for lang in ("en", "ru"))
    assert figure_png(calculation.figures()[0], "ru").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("design", "name"),
    [
        (with_wall(ROAD, pipe=Pipe(820, 13)), "D=820"),
        (with_layer(ROAD, 0, phi=Pair(23, 20)), "phi=23"),
        (with_site(ROAD, ground=float("nan")), "level=nan"),
    ],
)
def test_values_that_are_not_si_are_refused(design, name):
    with pytest.raises(ValueError, match=name):
        check_wall(design)


def test_advice_does_not_wait_for_data_that_no_depth_supplies():
    values = check_wall(with_wall(with_embedment(ROAD, 8), R_y=None)).values
    assert values["advised_pipe"] is None
    assert passes(with_embedment(ROAD, values["advised_embedment_m"]))
