"""The limits of 10.3, each met exactly and missed by 0.1 mm."""

import pytest

from calc.core import Sheet, Status, Text
from calc.sp63 import anchorage, detailing, placing
from calc.sp63.anchorage import Embedment
from calc.sp63.detailing import Exposure
from calc.sp63.materials import concrete, rebar

HERE = Text("here", "здесь")
FAIL, REVIEW = Status.FAIL, Status.REVIEW
LEAST, GREATEST = -1, 1


@pytest.mark.parametrize(
    ("check", "others", "kind", "limit_mm", "broken"),
    [
        (placing.check_cover, (0.025,), LEAST, 25, FAIL),
        (placing.check_exposure_cover, (0.03, None), LEAST, 30, FAIL),
        (placing.check_exposure_cover, (0.035, 0.035), LEAST, 35, FAIL),
        (placing.check_gap, (0.02, placing.GAP_BOTTOM), LEAST, 25, FAIL),
        (placing.check_gap, (0.02, placing.GAP_TOP), LEAST, 30, FAIL),
        (placing.check_gap, (0.02, placing.GAP_VERTICAL), LEAST, 50, FAIL),
        (detailing.check_pitch, (0.15004, None, None), GREATEST, 200, FAIL),
        (detailing.check_pitch, (0.151, None, None), GREATEST, 226.5, FAIL),
        (detailing.check_pitch, (0.2, detailing.COLUMN_PITCH_ACROSS, None), GREATEST, 400, FAIL),
        (detailing.check_pitch, (0.1, detailing.COLUMN_PITCH_ALONG, None), GREATEST, 500, FAIL),
        (detailing.check_pitch, (0.2, 0.4, 0.25), GREATEST, 250, FAIL),
        (detailing.check_stirrup_pitch, (0.4, True), GREATEST, 200, FAIL),
        (detailing.check_stirrup_pitch, (0.4, False), GREATEST, 300, FAIL),
        (detailing.check_tie_pitch, (0.02, 0.015, None), GREATEST, 300, FAIL),
        (detailing.check_tie_pitch, (0.02, 0.0151, None), GREATEST, 200, FAIL),
        (detailing.check_tie_pitch, (0.02, 0.02, 0.35), GREATEST, 350, FAIL),
        (detailing.check_tie_size, (0.032, None), LEAST, 8, FAIL),
        (detailing.check_tie_size, (0.032, 0.01), LEAST, 10, FAIL),
        (placing.check_lap, (1.2, 1.0, 0.02), LEAST, 480, FAIL),
    ],
)
def test_a_size_is_held_to_its_limit(check, others, kind, limit_mm, broken):
    at_the_limit = check((limit_mm + 0.04 * kind) / 1000, *others, HERE)
    assert (at_the_limit.status, at_the_limit.utilisation, at_the_limit.detailing) == (Status.PASS, 1, True)
    assert check((limit_mm + 0.1 * kind) / 1000, *others, HERE).status is broken


@pytest.mark.parametrize(("exposure", "cover"), [("dry", 0.02), ("humid", 0.025), ("outdoors", 0.03), ("soil", 0.04)])
def test_table_10_1(exposure, cover):
    def least(precast, stirrup, given=None):
        return placing.exposure_cover(Exposure(exposure), precast, stirrup, given)

    assert least(False, False) == pytest.approx(cover)
    assert [least(True, False), least(False, True), least(True, True)] == pytest.approx([cover - 0.005] * 3)
    assert least(True, True, given=0.07) == 0.07


def test_a_beam_over_150_wide_needs_two_bars():
    assert detailing.SLIM_BEAM == 0.15
    assert [detailing.check_count(bars, HERE).status for bars in (1, 2)] == [FAIL, Status.PASS]


@pytest.mark.parametrize(("slender", "least"), [(None, 0.001), ((6, 0.4), 0.00175)])
def test_minimum_steel(slender, least):
    check = detailing.check_min_steel(Sheet(), 0.0009, slender, HERE)
    assert (check.status, check.utilisation) == (FAIL, pytest.approx(least / 0.0009))


def test_a_member_with_no_laps_meets_the_rule_beyond_doubt():
    check = placing.no_laps()
    assert (check.status, check.notes, check.steps[0].value) == (Status.PASS, (), 0)


@pytest.mark.parametrize(("diameter", "length"), [(0.03204, 1.32737), (0.0321, 1.47762)])
def test_bars_over_32_bond_less(diameter, length):
    """435*d/(4*2.5*1.05), and the same over 0.9."""
    assert anchorage.basic_length(rebar("A500"), diameter, concrete("B25")) == pytest.approx(length, rel=1e-5)


@pytest.mark.parametrize(
    ("length", "more", "share"),
    [
        (0.299, {}, 0),
        (0.3, {}, 300 / 828.57),
        (0.4, {"given_basic_length": 0.8}, 0.5),
        (0.24, {"given_basic_length": 0.8, "lap": 0.6, "lap_factor": 1.2}, 0.25),
        (0.8, {"given_basic_length": 0.8, "lap": 0.6, "lap_factor": 1.2}, 600 / 960 + 200 / 800),
    ],
)
def test_what_an_embedded_bar_develops(length, more, share):
    bar = Embedment(rebar("A500"), 0.02, length, **more)
    assert bar.explain(Sheet(), concrete("B25")) == pytest.approx(share, rel=1e-5)


def test_a_compressed_bar_needs_three_quarters_of_the_length():
    assert (anchorage.ALPHA_TENSION, anchorage.ALPHA_COMPRESSION) == (1, 0.75)
