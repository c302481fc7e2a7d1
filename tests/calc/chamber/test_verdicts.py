from dataclasses import replace

import numpy as np
import pytest
from shapely import box

from calc.chamber import Bars, Charge, Face, Fibres, Layer, Materials, Stage, Tie, check_chamber
from calc.chamber.inputs import Anchorage
from calc.chamber.strength import Strength
from calc.core import Origin, Text
from calc.core.figure import Drawing
from geometry.solids.frame import Frame
from tests.calc.chamber.cases import (
    B15,
    POST,
    ROOF,
    SITE,
    TOP,
    WINDOW,
    appendix_a,
    charged,
    check,
    panel,
    sound,
    steps,
    uniform,
)

SIDE = panel(0.0223, 0.0141)


def left(chamber):
    return check_chamber(chamber).panels[Face.LEFT]


def open_checks(calculation):
    return {each.id.removeprefix("chamber."): each.status for each in calculation.checks if each.status != "pass"}


def test_the_example_with_beams_within_table_1_passes():
    found = check_chamber(sound())
    assert found.whole.status == "pass"
    assert found.panels[Face.LEFT].values["allowable_II_Pa_s"] == pytest.approx(12992, abs=1)


def test_less_steel_raises_the_print_and_the_cross_check_calls_for_review():
    lighter = panel(0.0223, 0.0117, beam_x=TOP, beam_y=POST)
    side = left(appendix_a(lighter, charges=charged(40)))
    assert side.values["allowable_II_Pa_s"] == pytest.approx(16045, abs=1)
    assert side.values["cross_check_II_Pa_s"] == pytest.approx(11251, abs=1)
    assert (side.values["stage"], side.values["cross_check_stage"]) == ("II", "III")
    cross = check(side, "cross_check")
    assert cross.status == "review"
    assert "16045" in cross.reason.render() and "11251" in cross.reason.render()
    assert cross.advice
    assert check(left(appendix_a(lighter, charges=charged(40), stage=Stage.III)), "cross_check").status == "pass"


def test_the_cross_check_never_improves_a_verdict():
    rear = check_chamber(appendix_a(stage=Stage.I, charges=charged(28.6))).panels[Face.REAR]
    assert rear.values["allowable_I_Pa_s"] < rear.values["impulse_Pa_s"] < rear.values["cross_check_I_Pa_s"]
    assert (rear.values["stage"], check(rear, "impulse").status) == ("II", "fail")


@pytest.mark.parametrize(
    ("R_b", "expected"), [(2.5e6, ("fails", "shear", "fail")), (3e6, ("II", "cross_check", "review"))]
)
def test_shear_fails_a_panel_whatever_the_impulse(R_b, expected):
    weak = panel(0.0223, 0.0115, materials=replace(B15, R_b=R_b))
    rear = check_chamber(uniform(weak)).panels[Face.REAR]
    assert check(rear, "impulse").status == "pass"
    assert (rear.values["stage"], expected[1], check(rear, expected[1]).status) == expected


@pytest.mark.parametrize(("share", "factor"), [(0.099, 1), (0.1, 1.2), (0.25, 1.2), (0.251, None)])
def test_the_openings_rule(share, factor):
    side = left(uniform(replace(SIDE, openings=(box(1, 1, 4, 1 + share * 11),))))
    impulse = check(side, "impulse")
    if factor:
        assert impulse.utilisation == pytest.approx(factor * 11048 / 12992, rel=1e-3)
    else:
        assert (impulse.status, impulse.reason.code) == ("not_checked", "chamber_openings_out_of_range")
        assert side.values["rated_III_kg"] is None


@pytest.mark.parametrize(
    ("area", "stage"), [(0.834, "I"), (0.832, "II"), (0.278, "II"), (0.277, "III"), (0.166, "fails")]
)
def test_the_tie_beam_needs_the_areas_that_8_3_gives(area, stage):
    whole = check_chamber(sound(tie=Tie(1.0, area, B15, anchorage=True))).whole
    assert whole.values["tie_stage"] == stage
    assert whole.values["stage"] == ("II" if stage == "I" else stage)
    assert check(whole, "tie").status == check(whole, "stage").status == ("pass" if stage in ("I", "II") else "fail")
    if stage == "III":
        assert "0.278 m²" in check(whole, "tie").advice.render()


def test_unequal_faces_take_the_outer_for_stiffness_and_the_lighter_for_moments():
    bars = Bars(inner=Layer(0.015, 0.05), outer=Layer(0.0223, 0.04))
    found = steps(left(uniform(replace(SIDE, x=bars))))
    x = 455 * 0.0073 / (10.2 * 6)
    assert found["D_x"] == pytest.approx(0.8 * 2e11 * 0.0223 / 6 * (0.46 - x) * (0.46 - x / 2))
    assert found["m_x"] == pytest.approx(455e6 * 0.015 * 0.41 / 6)


@pytest.mark.parametrize(
    ("each", "changes", "code"),
    [
        (replace(SIDE, x=Bars(Layer(0.001, 0.04), Layer(0.07, 0.04))), {}, "chamber_compressed_zone"),
        (replace(SIDE, y=Bars(Layer(0, 0), Layer(0.01, 0.04))), {}, "chamber_no_bars"),
        (replace(SIDE, y=Bars.equal(0.01, 0.25)), {}, "chamber_no_lever_arm"),
        (replace(SIDE, materials=Materials(None, ("A400",))), {}, "chamber_no_concrete_class"),
        (replace(SIDE, materials=Materials("B25", ())), {}, "chamber_no_rebar_class"),
        (SIDE, {"vents": WINDOW, "facts": replace(SITE, roof_joint_cracked=True)}, "chamber_joint_cracked"),
    ],
)
def test_what_the_formulas_cannot_take_is_not_checked(each, changes, code):
    side = left(uniform(each, **changes))
    assert (check(side, "impulse").status, check(side, "impulse").reason.code) == ("not_checked", code)
    assert side.values["stage"] is side.values["rated_II_kg"] is None


def test_a_failure_outranks_a_panel_that_cannot_be_checked():
    chamber = sound(charges=charged(27, (2.75, 1.2, 3), 1), stage=Stage.I)
    weak = replace(chamber.panels[Face.REAR], beam_x=replace(POST, h=0.2), h=0.12)
    whole = check_chamber(replace(chamber, panels={**chamber.panels, Face.REAR: weak})).whole
    assert (whole.values["stage"], check(whole, "stage").status) == ("fails", "fail")


@pytest.mark.parametrize(
    ("changes", "name", "on_panels"),
    [
        ({"vents": {Face.FRONT: 11, Face.ROOF: 120}}, "window_mass", True),
        ({"vents": {Face.ROOF: 11}, "L": 6.5, "B": 6.0}, "roof_mass", True),
        ({"vents": WINDOW, "L": 7.0}, "vent_share", True),
        ({"L": 9.1}, "proportions", True),
        ({"density": 2100}, "density", True),
        ({"density": 2600}, "density", True),
        ({"tie": Tie(0.5, 1.1, B15, anchorage=True)}, "tie_size", False),
        ({"facts": replace(SITE, yard=False)}, "yard", False),
        ({"facts": replace(SITE, footing=False)}, "footing", False),
        ({"facts": replace(SITE, roof_separate=False)}, "roof_separate", False),
        ({"facts": replace(SITE, lining=0.002)}, "lining", False),
        ({"facts": replace(SITE, fibres=Fibres("synthetic", 0.06))}, "fibres", False),
        ({"facts": replace(SITE, fibres=Fibres("steel", 0.005, 0.1, 0.001))}, "fibres", False),
        ({"facts": replace(SITE, fibres=Fibres("steel", 0.02, 0.05, 0.001))}, "fibres", False),
        ({"facts": replace(SITE, embedded_carbon_steel=False)}, "embedded_parts", False),
    ],
)
def test_section_4_on_the_whole_does_not_stop_the_calculation(changes, name, on_panels):
    found = check_chamber(sound(**changes))
    assert check(found.whole, name).status == "fail"
    assert (name in open_checks(found.panels[Face.LEFT])) == on_panels
    assert found.whole.values["stage"]


@pytest.mark.parametrize(
    ("each", "name"),
    [
        (replace(SIDE, h=1.11), "thickness"),
        (replace(SIDE, beam_y=replace(POST, b=1.01)), "beam_size_y"),
        (replace(SIDE, openings=(box(0.24, 0, 1.2, 2),)), "opening_distance"),
        (panel(0.056, 0.04, materials=replace(B15, concrete="B30")), "steel_ratio"),
        (replace(SIDE, beam_x=replace(POST, bars=Bars.equal(0.0116, 0.04))), "steel_ratio"),
        (replace(SIDE, materials=replace(B15, concrete="B12.5")), "concrete_class"),
        (replace(SIDE, materials=replace(B15, frost=75)), "frost_grade"),
    ],
)
def test_section_4_on_a_panel(each, name):
    assert open_checks(left(uniform(each))) == {name: "fail"}


def test_both_faces_over_2_percent_is_only_noted():
    ratio = check(left(appendix_a()), "steel_ratio")
    assert ratio.comparison.value.si == pytest.approx(0.0107, abs=5e-5)
    assert any("2.139 %" in note.text.render() for note in ratio.notes)


def test_a_rule_with_no_data_is_not_checked():
    bare = appendix_a(panel(0.0223, 0.0141, materials=replace(B15, frost=None), anchorage=None))
    found = check_chamber(bare)
    asked = {"stage", "tie", "frost_grade", "footing", "yard", "roof_separate"}
    assert {name for name, status in open_checks(found.whole).items() if status == "not_checked"} == asked
    assert all(check(found.whole, name).fix for name in asked)
    assert open_checks(found.panels[Face.LEFT]) == dict.fromkeys(
        ("impulse", "shear", "anchorage", "framing", "corner"), "not_checked"
    )


def test_a_small_charge_needs_no_separate_roof_and_the_base_slab_is_compared_with_the_roof():
    small = sound(charges=charged(3, tnt_factor=1), facts=replace(SITE, roof_separate=None))
    assert check(check_chamber(small).whole, "roof_separate").status == "pass"
    chamber = sound(vents=WINDOW)
    assert check(check_chamber(chamber).whole, "base_slab").status == "pass"
    thin = replace(chamber, panels={**chamber.panels, Face.FLOOR: replace(SIDE, h=0.3)})
    assert check(check_chamber(thin).whole, "base_slab").status == "review"


def keeps(chamber, mass, stage, face):
    """True or False, or None out of range."""
    scale = mass / sum(each.mass for each in chamber.charges)
    charges = tuple(replace(each, mass=each.mass * scale) for each in chamber.charges)
    strength = Strength.of(replace(chamber, charges=charges, stage=stage), face)
    return strength.keeps(strength.printed) if strength.load else None


@pytest.mark.parametrize(
    "chamber",
    [
        sound(),
        sound(vents=ROOF, charges=(Charge(9, 1.2, (2, 1.7, 2)), Charge(4, 1.0, (3, 2.5, 3.5)))),
        uniform(panel(0.005, 0.005, h=0.4), WINDOW, charges=charged(200)),
    ],
)
def test_the_rated_load_and_every_smaller_charge_keep_the_stage(chamber):
    found = check_chamber(chamber)
    for stage in Stage:
        rated = found.panels[Face.RIGHT].values[f"panel_alone_{stage}_kg"]
        assert keeps(chamber, rated, stage, Face.RIGHT)
        assert not keeps(chamber, rated * 1.002, stage, Face.RIGHT)
        assert False not in {keeps(chamber, mass, stage, Face.RIGHT) for mass in np.geomspace(2, rated, 25)}
        assert all(
            each.values[f"rated_{stage}_kg"] <= found.whole.values[f"rated_{stage}_kg"] <= rated
            for each in found.panels.values()
        )


def test_the_rated_load_stops_before_a_gap_that_a_greater_charge_would_clear():
    """At V/Ce = 8, or 18.56 kg, the vents start to count and the impulse drops."""
    chamber = uniform(panel(0.0223, 0.0141, h=0.34), charges=charged(18.6, tnt_factor=1), stage=Stage.I)
    side = left(chamber)
    assert side.values["stage"] == "I"
    assert side.values["rated_I_kg"] < 18.5
    assert keeps(chamber, 18.5, Stage.I, Face.LEFT) is False


def test_no_load_is_rated_where_the_least_charge_in_range_is_too_much():
    flimsy = left(uniform(panel(0.0006, 0.0006, h=0.12, a=0.03), WINDOW))
    assert flimsy.values["rated_I_kg"] is None


def test_the_advised_thickness_and_steel_pass_and_a_step_less_does_not():
    each = panel(0.008, 0.007)
    values = left(uniform(each, WINDOW)).values
    assert values["stage"] != "II"

    def passes(changed):
        return not {"impulse", "shear", "cross_check"} & set(open_checks(left(uniform(changed, WINDOW))))

    h, more = values["needed_thickness_mm"] / 1000, values["needed_Asx_cm2"] / 80
    assert passes(replace(each, h=h)) and not passes(replace(each, h=h - 0.01))
    assert passes(each.with_more_steel(more)) and not passes(each.with_more_steel(more / 1.021))


def test_drawings_and_overlays():
    found = check_chamber(sound())
    titles = [figure.title.render() for figure in found.panels[Face.LEFT].figures() if isinstance(figure, Drawing)]
    assert "Section of the panel" in titles[0]
    assert "by sector" in titles[1] and "figure 6 (reconstructed)" in titles[2]
    room = Frame.along((100, 200, 10), (0, 1, 0), (0, 0, 1))
    overlays = found.overlays(Face.LEFT, room)
    sectors = [overlay for overlay in overlays if overlay.filled]
    assert (len(sectors), len(overlays)) == (9, 13)
    assert np.mean(sectors[2].points, axis=0) == pytest.approx((100 - 4.5, 200 + 5.5 * 5 / 6, 15), abs=0.011)
    assert sectors[2].label.si == pytest.approx(6138, abs=1)


@pytest.mark.parametrize("bad", [{"L": 0}, {"H": float("nan")}, {"vents": {}}, {"charges": ()}, {"panels": {}}])
def test_unusable_arguments_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        sound(**bad)


def tie_with(developed):
    section = Anchorage(Text("here", "здесь"), counted=0.001, developed=developed, diameter=0.02, length=0.6)
    return Tie(0.6, 0.6, B15, anchorage=(section,))


@pytest.mark.parametrize(
    ("changes", "corner", "tie"),
    [
        ({"tie": tie_with(0.001), "origin": Origin.MODEL}, "pass", "pass"),
        ({"tie": tie_with(0.0005), "origin": Origin.MODEL}, "not_checked", "pass"),
        ({"tie": Tie(0.6, 0.6, B15)}, "pass", "pass"),  # typed: the panels themselves ask for the anchorage
        ({"tie": Tie(0.3, 0.3, B15, anchorage=True)}, "not_checked", "fail"),
        ({"tie": Tie(0.6, 0.6, B15, length=7, anchorage=True)}, "not_checked", "not_checked"),
        ({"charges": charged(27, (2.75, 1.2, 3), 1)}, "pass", "not_checked"),  # too close to the right wall
    ],
)
def test_the_tie_beam_holds_the_corner_of_the_side_walls_alone(changes, corner, tie):
    found = check_chamber(sound(**changes))
    assert (check(found.panels[Face.LEFT], "corner").status, check(found.whole, "tie").status) == (corner, tie)
    assert "corner" not in open_checks(found.panels[Face.REAR])


def test_a_model_with_no_tie_beam_fails():
    found = check_chamber(sound(tie=None, origin=Origin.MODEL))
    assert open_checks(found.whole) == {"tie_present": "fail", "panels": "not_checked"}


def test_the_tie_beam_takes_the_greater_impulse_and_limits_the_rated_load():
    found = check_chamber(sound(charges=charged(30, (2.75, 1.8, 3)), tie=Tie(0.4, 0.4, B15, anchorage=True)))
    i = found.panels[Face.RIGHT].values["impulse_Pa_s"]
    assert i > found.panels[Face.LEFT].values["impulse_Pa_s"]
    omega = np.pi / 4.5 * (24e9 / 2500) ** 0.5
    assert steps(found.whole, "tie")["Delta_S"] == pytest.approx(i * 33 / (4 * 2500 * 0.16 * 4.5 * omega))
    assert found.whole.values["rated_II_kg"] < 0.7 * min(
        each.values["panel_alone_II_kg"] for each in found.panels.values()
    )
    assert {each.values["rated_II_kg"] for each in found.panels.values()} == {found.whole.values["rated_II_kg"]}


def test_the_whole_shows_its_worst_panel_and_repeats_none_of_its_topics():
    found = check_chamber(uniform(replace(SIDE, materials=replace(B15, frost=50))))
    whole = found.whole
    assert check(whole, "stage").utilisation == pytest.approx(11048 / 12992, rel=1e-3)
    assert check(whole, "panels").utilisation == 2  # F100 over F50
    assert open_checks(whole) == {"panels": "fail", "frost_grade": "fail"}
    assert all(check(whole, name).repeats for name in ("stage", "panels", "frost_grade", "density"))


def test_the_rated_load_allows_for_openings_and_for_the_cross_check():
    each = panel(0.0223, 0.0117, openings=(box(1, 1, 3, 3),))
    chamber = uniform(each, stage=Stage.I)
    values = left(chamber).values
    for rated, allowable in (
        ("panel_alone_I_kg", "allowable_I_Pa_s"),
        ("cross_check_panel_alone_I_kg", "cross_check_I_Pa_s"),
    ):
        load = Strength.of(replace(chamber, charges=charged(values[rated])), Face.LEFT).load
        assert 1.2 * load.i == pytest.approx(values[allowable], rel=1e-3)
