"""How load, capacity, cross-check and tie beam make a verdict. Impulses are appendix A's; no load is rated here."""

import math
from dataclasses import replace

import pytest
from shapely import box

from calc.chamber import Face, Stage, Tie, check_chamber
from calc.chamber.advice import advise
from calc.chamber.inputs import Anchorage, Layer
from calc.chamber.rating import Rater, Rating
from calc.chamber.strength import Strength
from calc.core import Origin, Text
from tests.calc.chamber.cases import B15, POST, TOP, WINDOW, appendix_a, charged, check, panel, sound, steps, uniform

SIDE = panel(0.0223, 0.0141, beam_x=TOP, beam_y=POST)  # 11 048 acts; stage II allows 13 341, or 13 235 by virtual work
LIGHTER = panel(0.0223, 0.0117, beam_x=TOP, beam_y=POST)  # stage II allows 16 045, but 11 251 by virtual work


def side_wall(each, share=0.0, **changes):
    openings = (box(1, 1, 4, 1 + share * 11),) if share else ()
    return Strength.of(appendix_a(replace(each, openings=openings), **changes), Face.LEFT)


def by_name(strength):
    return {each.id.removeprefix("chamber."): each for each in strength.checks()}


@pytest.mark.parametrize(("share", "factor", "by_work"), [(0.099, 1, "II"), (0.1, 1.2, "III")])
def test_openings_raise_the_impulse_in_the_cross_check_too(share, factor, by_work):
    strength = side_wall(SIDE, share)
    assert (strength.stage(strength.printed), strength.stage(strength.virtual)) == ("II", by_work)
    assert strength.keeps_both_ways == (by_work == "II")
    cross_check = by_name(strength)["cross_check"]
    assert cross_check.status == ("pass" if by_work == "II" else "review")
    assert cross_check.comparison.value.si == pytest.approx(factor * 11048, rel=1e-4)


def test_the_greatest_impulse_is_the_lesser_of_the_two_and_allows_for_openings():
    strength = side_wall(LIGHTER, 0.1)
    assert strength.greatest_impulse(Stage.II, cross_checked=False) == pytest.approx(16045 / 1.2, rel=1e-4)
    assert strength.greatest_impulse(Stage.II, cross_checked=True) == pytest.approx(11251 / 1.2, rel=1e-4)


def test_a_scheme_whose_lines_do_not_fit_is_for_review():
    """Figure 5 at 27° in a wall 9 m long and 2 m high: its inner point would lie above the wall."""
    each = panel(0.004, 0.009, beam_x=POST, beam_y=POST)
    strength = side_wall(each, L=9, H=2, charges=charged(4, (4.5, 2.25, 1)), stage=Stage.III)
    cross_check = by_name(strength)["cross_check"]
    assert (cross_check.status, cross_check.reason.code) == ("review", "chamber_no_mechanism")
    assert strength.rotation is strength.greatest_impulse(Stage.III, cross_checked=True) is None


def test_a_support_rotation_over_2_degrees_is_noted():
    """The rear wall's yield lines meet 2.25 * 0.6876 m above the floor, where the deflection is 78.75 mm."""
    strength = Strength.of(appendix_a(), Face.REAR)
    assert strength.rotation == pytest.approx(0.07875 / (2.25 * 0.6876), rel=1e-3)
    assert any("2.916°" in note.text.render() for note in strength.capacity_sheet.notes)
    assert not side_wall(SIDE).capacity_sheet.notes  # figure 6 turns by just 0.035


def test_the_advice_is_the_least_step_that_holds():
    strength = side_wall(replace(SIDE, h=0.3), stage=Stage.II)
    advice = advise(strength)
    assert advice.steel is None  # over 2 % of steel would be needed
    assert round(advice.thickness * 1000, 6) % 10 == 0
    assert strength.with_panel(replace(SIDE, h=advice.thickness)).keeps_both_ways
    assert not strength.with_panel(replace(SIDE, h=advice.thickness - 0.01)).keeps_both_ways


def test_the_advised_steel_comes_in_steps_of_2_percent():
    each = panel(0.012, 0.011)
    advice = advise(Strength.of(uniform(each, WINDOW), Face.LEFT))
    more = advice.steel.x.lighter / 0.012
    number = math.log(more, 1.02)
    assert number > 0 and number == pytest.approx(round(number))
    assert f"{math.ceil(100 * (more - 1))} % more steel" in advice.text.render()
    assert Layer(2, 0.04, 3).scaled(1.5) == Layer(3, 0.04, 4.5)


@pytest.fixture
def limits(monkeypatch):
    """The impulses for which loads would have been rated."""
    asked = []
    monkeypatch.setattr(Rater, "rate", lambda _, allowed: asked.append(allowed) or Rating())
    return asked


@pytest.mark.parametrize(
    ("origin", "developed", "corner"),
    [(Origin.MODEL, 1, "pass"), (Origin.MODEL, 0.5, "not_checked"), (Origin.JOB, 0.5, "pass")],
)
def test_a_modelled_tie_beam_holds_the_corner_only_if_it_is_anchored(limits, origin, developed, corner):
    section = Anchorage(Text("here", "здесь"), counted=0.001, developed=0.001 * developed, diameter=0.02, length=0.6)
    found = check_chamber(sound(tie=Tie(0.6, 0.6, B15, anchorage=(section,)), origin=origin))
    assert check(found.panels[Face.LEFT], "corner").status == corner


def test_the_tie_beam_and_the_whole_take_the_side_wall_that_is_loaded_more(limits):
    """By (52) and (49), stage I allows the tie beam an impulse of 0.001 S * 4 M ω / F."""
    found = check_chamber(sound(charges=charged(25, (2.75, 1.8, 3)), stage=Stage.III))
    right = found.panels[Face.RIGHT]
    per_impulse = 33 / (4 * 4050 * math.pi / 4.5 * math.sqrt(24e9 / 2500))
    assert steps(found.whole, "tie")["Delta_S"] == pytest.approx(right.values["impulse_Pa_s"] * per_impulse)
    of_whole = [each for each in limits if len(each) == 3]
    assert of_whole[0][Face.LEFT] == pytest.approx(0.0045 / per_impulse)
    assert check(found.whole, "stage").utilisation == check(right, "impulse").utilisation
    assert check(found.whole, "panels").utilisation == right.utilisation


def test_the_stage_of_the_whole_fails_with_its_worst_part(limits):
    whole = check_chamber(sound(tie=Tie(0.5, 0.5, B15, anchorage=True))).whole  # under the 0.278 m² of stage II
    assert (whole.values["stage"], check(whole, "stage").status) == ("III", "fail")
    assert "for the tie beam the result is: stage III" in check(whole, "stage").reason.render()
