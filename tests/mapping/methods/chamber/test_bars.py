"""Steel, anchorage and materials as they are read from a model."""

import numpy as np
import pytest

from tests.mapping.methods.chamber.models import (
    AX,
    AY,
    BAR,
    NX,
    NY,
    ONE_BAR,
    ONE_BEAM_BAR,
    SITE,
    Box,
    checked,
    entry,
    inputs,
    open_checks,
    run,
)

UNDEVELOPED = ("review", "chamber_bars_undeveloped")


def check(subject, name):
    return next(each for each in subject.checks if each.id == f"chamber.{name}")


@pytest.mark.parametrize("bars", ["uneven", "hairpins", "lapped", "staggered"])
def test_laps_and_hairpins_are_anchored_and_count_once(tmp_path, bars):
    subjects = checked(tmp_path, Box(bars=bars))
    for face in ("left", "rear"):
        assert open_checks(subjects[face]) == {}
        values = subjects[face].values
        assert (values["Asx_cm2"], values["Asy_cm2"]) == pytest.approx((NX * ONE_BAR * 1e4, NY * ONE_BAR * 1e4))
    most = max(NX * ONE_BAR / (4.2 * (0.4 - AX)), NY * ONE_BAR / (3.6 * (0.4 - AY)))
    if bars != "hairpins":  # their legs and the legs of the next wall's lie side by side at the corners
        assert check(subjects["rear"], "steel_ratio").comparison.value.si < 1.1 * max(most, 4 * ONE_BEAM_BAR / 0.3)


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        ("plain", {"anchorage": ("not_checked", "chamber_not_clamped")}),
        ("straight", {"anchorage": ("not_checked", "chamber_not_clamped")}),
        ("short hairpins", {"anchorage": UNDEVELOPED, "laps": UNDEVELOPED}),
        ("short laps", {"laps": UNDEVELOPED}),
        ("half", {"even_mesh": ("review", "chamber_bare_band")}),
    ],
)
def test_a_panel_that_is_not_clamped_or_continuous_never_passes(tmp_path, bars, expected):
    subjects = checked(tmp_path, Box(bars=bars))
    for face in ("left", "right", "rear"):
        assert open_checks(subjects[face]) == expected
    assert subjects[""].status != "pass"
    assert all(each.repeats for each in subjects[""].checks if each.status != "pass")


def test_the_anchorage_length_is_that_of_sp_63_unless_the_job_sets_it(tmp_path):
    chamber = Box(bars="straight", embedded=0.3)
    steps = {step.symbol: step.value for step in check(checked(tmp_path, chamber)["rear"], "anchorage").steps}
    assert steps["l_an"] == pytest.approx(350 * BAR / (4 * 2.5 * 1.15))
    assert steps["A_s_an"] / steps["A_s"] == pytest.approx(0.3 / steps["l_an"], rel=0.01)
    assert check(checked(tmp_path, Box(), SITE + "anchorage_diameters = 60")["rear"], "anchorage").status == "review"


def test_one_loose_bar_is_left_out(tmp_path):
    rear = checked(tmp_path, Box(bars="one loose"))["rear"]
    assert rear.status == "pass"
    assert rear.values["Asy_cm2"] == pytest.approx((NY - 1) * ONE_BAR * 1e4)


def test_bars_that_stop_in_the_span_do_not_count_but_are_limited_by_4_1_9(tmp_path):
    chamber = Box()
    model = chamber.build()
    chamber.lay([[(-0.36, 1.0, 0.06 + 0.09 * n), (-0.36, 2.6, 0.06 + 0.09 * n)] for n in range(40)], 0.032)
    rear = checked(tmp_path, chamber, model=model)["rear"]
    assert inputs(rear)["A_sx"] == pytest.approx(NX * ONE_BAR)
    assert open_checks(rear) == {"steel_ratio": ("fail", "above_limit")}


def test_legs_that_turn_into_the_next_wall_are_not_its_main_steel(tmp_path):
    chamber = Box()
    model = chamber.build()
    levels = np.linspace(0.1, 3.7, 30)
    chamber.lay([[(-0.36, 1.1, z), (-0.36, -0.04, z), (3.96, -0.04, z)] for z in levels], 0.032)
    ratio = check(checked(tmp_path, chamber, model=model)["rear"], "steel_ratio").comparison.value.si
    assert ratio == pytest.approx(4 * ONE_BEAM_BAR / (0.4 * (0.8 - 0.05)))  # that of its top beam


def test_the_leg_of_a_short_bar_of_the_next_wall_is_not_main_steel_either(tmp_path):
    """As where a door cuts the next wall's bars: the leg is then over a third of its bar."""
    chamber = Box()
    model = chamber.build()
    levels = np.linspace(0.1, 3.7, 30)
    chamber.lay([[(-0.36, 0.9, z), (-0.36, -0.04, z), (1.2, -0.04, z)] for z in levels], 0.032)
    ratio = check(checked(tmp_path, chamber, model=model)["rear"], "steel_ratio").comparison.value.si
    assert ratio == pytest.approx(4 * ONE_BEAM_BAR / (0.4 * (0.8 - 0.05)))  # that of its top beam


def test_a_wall_or_beam_with_no_bars(tmp_path):
    whole, subjects = checked(tmp_path, Box()), checked(tmp_path, Box(bare=("left", "rear beam")))
    assert open_checks(subjects["left"])["impulse"] == ("not_checked", "chamber_no_bars")
    assert subjects["left"].values["impulse_Pa_s"] == whole["left"].values["impulse_Pa_s"]
    assert subjects["left"].values["stage"] is subjects[""].values["stage"] is None
    assert open_checks(subjects["rear"])["framing"] == ("not_checked", "chamber_beam_no_bars")
    assert subjects["rear"].values["allowable_II_Pa_s"] < 0.9 * whole["rear"].values["allowable_II_Pa_s"]


def test_bars_that_stop_short_of_the_framing_beam(tmp_path):
    assert open_checks(checked(tmp_path, Box(end=0.45))["rear"]) == {"framing": ("review", "chamber_beam_loose")}


def test_a_flush_beam_with_the_walls_own_bars_is_not_counted_twice(tmp_path):
    chamber = Box(beams="flush", bare=("rear beam",))
    model = chamber.build()
    for x in (-0.04, -0.76):
        ends = [(x + 0.4, -0.35), (x, -0.35), (x, 3.95), (x + 0.4, 3.95)]
        chamber.lay([[(*end, 3.85 + 0.06 * n) for end in ends] for n in range(6)], BAR)
    found = inputs(checked(tmp_path, chamber, model=model)["rear"])
    counts = [found[key] / ONE_BAR for key in ("A_sx", "A_sx_prime", "A_sx_ob", "A_sx_ob_prime")]
    assert counts == pytest.approx([NX, NX, 6, 6])


def test_a_door_takes_the_factor_of_11_2_and_shortens_the_support(tmp_path):
    plain, left = (checked(tmp_path, Box(door=door))["left"] for door in (None, (1.0, 2.0, 0, 2.1)))
    assert left.values["openings_percent"] == pytest.approx(100 * 2.1 / (4 * 4.2))
    assert check(left, "impulse").utilisation == pytest.approx(1.2 * check(plain, "impulse").utilisation)
    assert left.values["shear_resistance_kN"] / plain.values["shear_resistance_kN"] == pytest.approx(7.2 / 8.2, 1e-3)


def test_materials_come_from_the_model_unless_the_job_or_a_survey_gives_them(tmp_path):
    unknown = Box(material="Concrete", steel=None)
    subjects = checked(tmp_path, unknown)
    assert open_checks(subjects["rear"])["impulse"] == ("not_checked", "grade_missing")
    assert '"Concrete" = ' in check(subjects["rear"], "impulse").fix
    assert open_checks(checked(tmp_path, unknown, 'concrete = "B30"')["rear"])["impulse"][1] == "grade_no_material"
    stated = checked(tmp_path, unknown, SITE + 'concrete = "В30"\nrebar = "А400"')
    assert stated["rear"].status == "pass"
    assert open_checks(stated[""]) == {"frost_grade": ("not_checked", "chamber_no_frost_grade")}
    survey = "[chamber.survey]\nRb_MPa = 15\nRs_MPa = 315\nrear = { corrosion_percent = 20 }"
    surveyed = checked(tmp_path, Box(), SITE + survey)
    for face, share in (("left", 0.9), ("rear", 0.9 * 0.8)):
        assert surveyed[face].values["shear_demand_kN"] == pytest.approx(share * stated[face].values["shear_demand_kN"])
    ratio = surveyed["left"].values["shear_resistance_kN"] / stated["left"].values["shear_resistance_kN"]
    assert ratio == pytest.approx(15 / 17)


def test_bars_outside_table_4_and_low_frost_grades_fail(tmp_path):
    rear = checked(tmp_path, Box(steel="B500B", material="B30 F50"))["rear"]
    assert open_checks(rear)["rebar_class"] == ("fail", "chamber_rebar_not_allowed")
    assert open_checks(rear)["impulse"] == ("not_checked", "chamber_rebar_not_in_table")
    assert open_checks(rear)["frost_grade"] == ("fail", "below_limit")


def test_a_layered_wall_is_not_taken_for_solid_concrete(tmp_path):
    subjects = checked(tmp_path, Box(material=(("Concrete B30", 0.3), ("Mineral wool", 0.1))))
    assert open_checks(subjects["rear"])["impulse"] == ("not_checked", "chamber_layered")


def test_the_base_slab_needs_bars(tmp_path):
    whole = checked(tmp_path, Box(open_roof=False, bare=("floor",)))[""]
    assert open_checks(whole) == {"base_slab": ("not_checked", "chamber_no_base_slab")}


def test_typed_sizes_are_not_used_beside_a_model(tmp_path):
    job = entry(*Box().charge(), more=SITE + "length_m = 9\nanchored = true")
    subjects, context = run(tmp_path, Box(bars="plain").build(), job)
    assert subjects["K-1"].values["L_m"] == 4
    assert subjects["K-1:rear"].status == "not_checked"
    assert "length_m, anchored" in context.warnings[0].render()
