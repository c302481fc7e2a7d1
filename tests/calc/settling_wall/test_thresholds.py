"""Both sides of each limit of sections 1, 3.23, 3.24 and 4, with the values that the document prints."""

from dataclasses import replace

import pytest
from pytest import approx

from calc.core import CannotCheck, Origin, Sheet, Text
from calc.core.units import deg
from calc.settling_wall import Details, Ice, Riprap, advice, check_settling_wall, river, rules
from calc.settling_wall.ice import check_weight
from calc.settling_wall.position import shape_of
from tests.calc.settling_wall.examples import EXAMPLE_2, EXAMPLE_3, LAYOUT, check, profile, site, step

SHAPE = shape_of(EXAMPLE_2)
BARE = replace(EXAMPLE_2, counterweight=None)
RIPRAP = Riprap(velocity=4.0, slope=35 * deg, unit_weight=26e3, stone=0.65, share=0.5)


def stated(**changes):
    checks, _ = rules.stated_rules(site(**changes), LAYOUT)
    return checks


def shaped(section=BARE, layout=LAYOUT, **changes):
    return rules.shape_rules(section, replace(SHAPE, **changes), site(), layout)


def laid(**changes):
    return shaped(layout=replace(LAYOUT, **changes))


def with_face(run):
    """A counterweight 1.732 m high: at a run of 1 m its face is parallel to the block's."""
    return shaped(replace(BARE, counterweight=profile([(5.5, 12), (6.9, 12), (6.9, 13.732), (5.5 + run, 13.732)])))


def riprap(radius=None, **changes):
    return river.check_riprap(replace(RIPRAP, **changes), site(river={"bend_radius": radius}))


def freeboard(top, angle):
    return [river.check_freeboard(site(river={"angle": angle}), 0.0, top, Origin.JOB)]


def length(settlement, section=EXAMPLE_2):
    return [rules.block_length(section, SHAPE, site(details=Details()), settlement)]


def ice(face=60 * deg, weight=160e3, **changes):
    return list(check_weight(Sheet(), replace(Ice(1.0), **changes), site(), face, weight, 25e3))


def scour(**changes):
    return river.settlement_of(Sheet(), site(river={"grain": 0.1} | changes, settlement=None), -1.0)


@pytest.mark.parametrize(
    ("name", "checks", "passing", "others", "status"),
    [
        ("velocity", lambda x: stated(river={"velocity": x}), (4, 8), (3.99, 8.01), "review"),
        ("bed", lambda x: stated(river={"grain": x, "bed": "gravel"}), (0.002,), (0.0019,), "review"),
        ("water_drop", lambda x: stated(river={"drop": x}), (0.25,), (0.24,), "review"),
        (
            "levelling_course",
            lambda x: stated(details=Details(levelling_course=x)),
            (0.1, 0.15),
            (0.098, 0.152),
            "review",
        ),
        ("backfill_lift", lambda x: stated(details=Details(backfill_lift=x)), (0.35, 0.4), (0.348, 0.402), "review"),
        ("riprap_berm", lambda x: stated(riprap=replace(RIPRAP, berm_width=x)), (2, 3), (1.99, 3.01), "review"),
        ("riprap_slope", lambda x: stated(riprap=replace(RIPRAP, repose=x * deg)), (35, 36), (34.9,), "review"),
        ("riprap_bed", lambda x: stated(details=Details(riprap_needed=x)), (False,), (True,), "review"),
        ("masonry", lambda x: stated(details=Details(masonry=x)), (False,), (True,), "review"),
        ("upstream_end", lambda x: stated(details=Details(upstream_end=x)), ("keyed",), ("none",), "review"),
        ("soil_values", lambda x: stated(preliminary=x), (True,), (False,), "review"),
        ("face_angle", lambda x: shaped(face_angle=x * deg), (49.96, 65.04), (49.9, 65.1), "review"),
        ("block_thickness", lambda x: shaped(thickness=x), (0.5995,), (0.598,), "review"),
        ("nose", lambda x: shaped(thickness=1.0, tip=x), (0.94,), (0.96,), "review"),
        (
            "solid_block",
            lambda x: shaped(replace(BARE, block=replace(BARE.block, solid=x))),
            (0.96,),
            (0.94,),
            "review",
        ),
        ("counterweight_face", with_face, (-1, 1.03), (1.043,), "review"),
        ("block_width", lambda x: laid(block_width=x), (1.5, 2), (1.49, 2.01), "review"),
        ("continuity", lambda x: laid(gap=x), (0.2,), (0.21,), "review"),
        ("section_length", lambda x: laid(section_lengths=(x,)), (5.96, 20.04), (5.94, 20.06), "fail"),
        ("drains", lambda x: laid(drains=x), (True,), (False,), "not_checked"),
        ("block_length", length, (3.5,), (3.51,), "review"),
        ("block_length", lambda x: length(x, BARE), (1.0,), (1.01,), "review"),
        ("settlement", lambda x: [rules.covers_scour(river.Settlement(x, None), Sheet())], (2,), (1.99,), "review"),
        ("settlement", lambda x: [rules.covers_scour(river.Settlement(x, 1), Sheet())], (1,), (0.99,), "review"),
        # The stone must be 0.6228 m on a sharp bend, and 0.5416 m elsewhere.
        ("riprap_stone", lambda x: riprap(299, stone=x), (0.623,), (0.622,), "fail"),
        ("riprap_stone", lambda x: riprap(300, stone=x), (0.542,), (0.541,), "fail"),
        ("riprap_stone", lambda x: riprap(stone=x), (0.623,), (0.622, 0.542), "review"),
        ("riprap_stone", lambda x: riprap(stone=x), (), (0.541,), "fail"),
        ("riprap_share", lambda x: riprap(share=x), (0.5,), (0.49,), "fail"),
        # High water is at 8 m, and the freeboard is 0.5 m + 25 / 9.8 * sin(a).
        ("freeboard", lambda x: freeboard(x, 30 * deg), (9.78,), (9.77,), "fail"),
        ("freeboard", lambda x: freeboard(x, None), (11.052,), (11.05, 8.5), "review"),
        ("freeboard", lambda x: freeboard(x, None), (), (8.49,), "fail"),
        # The ice of example 5 pushes with 66.67 kN, against tan 30° of the weight, or of 0.6 of it under water.
        ("ice.dry", lambda x: ice(weight=x), (115.5e3,), (115.4e3,), "fail"),
        ("ice.submerged", lambda x: ice(weight=x, block_weight=1e6), (192.5e3,), (192.4e3,), "fail"),
    ],
)
def test_threshold(name, checks, passing, others, status):
    for values, expected in ((passing, "pass"), (others, status)):
        for value in values:
            assert [each.status for each in checks(value) if each.id == f"settling_wall.{name}"] == [expected], value


@pytest.mark.parametrize(
    ("attempt", "inside", "outside"),
    [
        (lambda x: riprap(velocity=x), (0.1, 20), (0.09, 20.1)),
        (lambda x: riprap(unit_weight=x), (15e3, 40e3), (14.9e3, 40.1e3)),
        (lambda x: riprap(slope=x * deg), (0, 60), (-1, 60.1)),
        (lambda x: ice(thickness=x), (5,), (-1, 5.1)),
        (lambda x: ice(strength=x), (50e3, 5000e3), (49e3, 5001e3)),
        (lambda x: ice(break_ratio=x), (3, 6), (2.9, 6.1)),
        (lambda x: ice(face=x * deg), (89,), (89.1,)),
        (lambda x: freeboard(9, x * deg), (0, 90), (-1, 91)),
        (lambda x: scour(velocity=x), (20,), (20.1,)),
        (lambda x: scour(grain=x), (1e-5, 3), (9e-6, 3.1)),
        (lambda x: scour(high_water=x), (-0.9,), (-1.0,)),
    ],
)
def test_range_of_the_input(attempt, inside, outside):
    assert all(attempt(value) for value in inside)
    for value in outside:
        with pytest.raises(CannotCheck):
            attempt(value)


def test_the_flow_depth_is_measured_from_the_heel():
    """High water at 8 m over a heel at -1 m is the 9 m of example 4."""
    assert scour().depth == approx(2.281, abs=1e-3)


def test_a_missing_stone_is_asked_for_in_steps_of_50_mm():
    assert riprap(stone=None)[0].fix == "riprap.stone_m = 0.65"


@pytest.mark.parametrize(("thickness", "remark"), [(0.59, False), (0.6, True), (0.79, True), (0.8, False)])
def test_remark_on_a_thin_block(thickness, remark):
    assert any(rules.THIN in each.notes for each in shaped(thickness=thickness)) == remark


def test_remark_on_the_height_of_the_counterweight():
    remarks = [list(rules.counterweight_remark(EXAMPLE_2, river.Settlement(3, x))) for x in (2.41, 2.59, 2.605)]
    assert [len(each) for each in remarks] == [0, 0, 1]


def test_levels_are_measured_from_the_base_of_the_wall():
    """Example 2 is drawn with its base at 3 m. Without soil, stability is left out and the rest is checked."""
    found = check_settling_wall(EXAMPLE_2, site(soil=None, river={"grain": 0.1}, ice=Ice(1.0)), LAYOUT)
    assert step(check(found, "freeboard"), "z_t") == approx(9)
    assert step(check(found, "settlement"), "h") == approx(8)
    assert step(check(found, "ice.dry"), "G") == approx(EXAMPLE_2.block.outline.area * 2 * 25e3)
    assert check(found, "sliding.settled").status == "not_checked"


def test_water_over_the_ground_fails_no_rule():
    found = check_settling_wall(EXAMPLE_2, site(high_water=12.0), replace(LAYOUT, section_lengths=(30.0,)))
    statuses = [check(found, name).status for name in ("freeboard", "block_length", "section_length")]
    assert statuses == ["not_checked", "pass", "fail"]


def test_a_trial_counterweight_stands_on_the_block():
    for section, area in ((BARE, 1.501 * 4), (EXAMPLE_2, 2.25 * 4)):
        body = advice.with_counterweight(section, SHAPE, 4.0).counterweight
        assert (body.bottom, body.top, body.outline.area) == approx((12, 16, area))


def test_a_block_that_slides_off_the_wall_fails():
    assert length(9.0)[0].status == "fail"


def test_a_settlement_over_two_metres_needs_no_forecast():
    assert rules.covers_scour(river.Settlement(2.5, None), Sheet()).status == "pass"


def test_only_a_rule_that_is_not_met_offers_a_fix():
    assert [length(settlement)[0].fix for settlement in (3.0, 4.0)] == ["", "details.lengthened_in_service = true"]


def test_the_ice_meets_only_the_solid_part_of_a_block():
    section = replace(BARE, block=replace(BARE.block, solid=0.8))
    found = check_settling_wall(section, site(soil=None, ice=Ice(1.0)), LAYOUT)
    assert step(check(found, "ice.dry"), "G") == approx(0.8 * BARE.block.outline.area * 2 * 25e3)


def test_riprap_is_checked_beside_a_block_that_cannot_be():
    found = check_settling_wall(replace(BARE, block=BARE.block.moved(-1, 0)), site(riprap=RIPRAP), LAYOUT)
    assert [check(found, name).status for name in ("scheme", "riprap_stone")] == ["not_checked", "pass"]


def test_each_stage_reports_its_least_ratios(monkeypatch):
    """Example 3 at 50° has 1.107 and 1.312 with its earthquake; without it, both are higher."""
    remedy = advice.Remedy(None, None, False, Text("Thicken it", "Утолщить"))
    monkeypatch.setattr(advice, "remedy", lambda *_: remedy)
    found = check_settling_wall(EXAMPLE_3, site(seismic_intensity=9), LAYOUT)
    values = found.values
    assert (values["overturning_ratio"], values["sliding_ratio"]) == approx((1.107, 1.312), rel=0.005)
    seismic = check(found, "sliding.settled.seismic")
    H_hold, V_hold, H_drive, V_drive = (step(seismic, name) for name in ("H_hold", "V_hold", "H_drive", "V_drive"))
    assert values["level_sliding_ratio"] == approx((H_hold + 0.57735 * V_hold) / (H_drive + 0.57735 * V_drive))
    assert step(seismic, "s") == 3
    assert check(found, "overturning_F.settled.seismic").advice is remedy.text
    assert seismic.advice is None


def test_a_stable_wall_gets_no_remedy():
    assert "passing_face_angle_deg" not in check_settling_wall(EXAMPLE_3, site(), LAYOUT).values


def test_other_missing_input_does_not_excuse_a_low_block():
    assert check(check_settling_wall(EXAMPLE_2, site(high_water=8.9, soil=None), LAYOUT), "freeboard").status == "fail"
