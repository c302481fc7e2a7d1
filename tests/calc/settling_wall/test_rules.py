from dataclasses import replace

import pytest
from pytest import approx

from calc.core import Status
from calc.core.units import deg
from calc.settling_wall import Details, Ice, Profile, Readings, Riprap, Section, document, river, rules
from geometry.settling_wall.section import block_outline, wall_outline
from tests.calc.settling_wall.examples import EXAMPLE_2, EXAMPLE_3, LAYOUT, check, profile, run, step

RIPRAP = Riprap(4.0, 35 * deg, 26e3, stone=0.65, share=0.5)


def sized(face=60, thickness=1.3, tip=0.5):
    lean = (90 - face) * deg
    return {"section": Section(Profile(block_outline(9, lean, thickness, tip, 2.3)), Profile(wall_outline(9, lean, 1)))}


def laid(**changes):
    return {"layout": replace(LAYOUT, **changes)}


def stated(**changes):
    return {"details": Details(**changes)}


def stones(radius=None, **changes):
    return {"riprap": replace(RIPRAP, **changes), "river": {"bend_radius": radius}}


LEANING_BACK = replace(EXAMPLE_2, counterweight=profile([(5.43, 12), (6.92, 12), (7.2, 12.5), (6.5, 12.5)]))


@pytest.mark.parametrize(
    ("name", "changes", "status"),
    [
        ("velocity", {"river": {"velocity": 8.0}}, "pass"),
        ("velocity", {"river": {"velocity": 8.5}}, "review"),
        ("velocity", {"river": {"velocity": 3.0}}, "review"),
        ("bed", {"river": {"grain": 0.05}}, "pass"),
        ("bed", {"river": {"grain": 0.001, "bed": "gravel"}}, "review"),
        ("bed", {"river": {"bed": "clay"}}, "review"),
        ("face_angle", {"section": EXAMPLE_3}, "pass"),
        ("face_angle", sized(face=65), "pass"),
        ("face_angle", sized(face=66), "review"),
        ("face_angle", sized(face=49), "review"),
        ("face_angle", sized(face=66) | {"readings": Readings(steepest_face=85 * deg)}, "pass"),
        ("freeboard", {}, "pass"),
        ("freeboard", {"river": {"angle": 12 * deg}}, "fail"),
        ("freeboard", {"river": {"angle": 12 * deg}, "readings": Readings(run_up_divisor=2)}, "pass"),
        ("freeboard", {"river": {"angle": None}}, "review"),
        ("freeboard", {"river": {"angle": None}, "high_water": 5.9}, "pass"),
        ("freeboard", {"river": {"angle": None}, "high_water": 8.6}, "fail"),
        ("freeboard", {"river": {"velocity": None}}, "not_checked"),
        ("nose", {}, "pass"),
        ("nose", sized(tip=1.3), "review"),
        ("solid_block", laid(concrete=(("block", False),)), "review"),
        ("solid_block", {"section": replace(EXAMPLE_2, block=replace(EXAMPLE_2.block, solid=0.8))}, "review"),
        ("section_length", laid(section_lengths=(5.98, 20.0)), "pass"),
        ("section_length", laid(section_lengths=(12.0, 21.0)), "fail"),
        ("section_length", laid(section_lengths=()), "not_checked"),
        ("section_length", stated(section_length=5.98), "fail"),
        ("section_length", laid(section_lengths=(40.0,)) | stated(section_length=10), "pass"),
        ("drains", laid(drains=False), "not_checked"),
        ("drains", laid(drains=False) | stated(drains=True), "pass"),
        ("drains", stated(drains=False), "fail"),
        ("masonry", laid(concrete=(("wall", False),)), "review"),
        ("masonry", laid(concrete=(("wall", True),)), "pass"),
        ("masonry", stated(masonry=True), "review"),
        ("block_thickness", sized(thickness=0.6, tip=0.3), "pass"),
        ("block_thickness", sized(thickness=0.59, tip=0.3), "review"),
        ("block_width", laid(block_width=1.5), "pass"),
        ("block_width", laid(block_width=2.1), "review"),
        ("block_width", laid(block_width=None), "not_checked"),
        ("continuity", laid(gap=0.3), "review"),
        ("block_length", stated(), "pass"),
        ("block_length", sized() | stated(), "review"),
        ("block_length", sized(), "pass"),
        ("block_length", {"settlement": 9.0}, "fail"),
        ("settlement", {"river": {"grain": 0.1}}, "pass"),
        ("settlement", {"river": {"scour": 3.5}}, "review"),
        ("settlement", {"river": {"grain": 0.1, "velocity": None}}, "not_checked"),
        ("riprap_bed", stated(riprap_needed=True), "review"),
        ("riprap_bed", stated(riprap_needed=True) | stones(), "pass"),
        ("riprap_stone", stones(), "pass"),
        ("riprap_stone", stones(300, stone=0.55), "pass"),
        ("riprap_stone", stones(299, stone=0.55), "fail"),
        ("riprap_stone", stones(stone=0.55), "review"),
        ("riprap_stone", stones(stone=0.53), "fail"),
        ("riprap_stone", stones(stone=None), "not_checked"),
        ("riprap_stone", stones(unit_weight=9e3), "not_checked"),
        ("riprap_share", stones(share=0.49), "fail"),
        ("riprap_share", stones(share=None), "not_checked"),
        ("riprap_berm", stones(berm_width=1.5), "review"),
        ("riprap_slope", stones(repose=33 * deg), "review"),
        ("riprap_quality", stones(sound_stone=False), "review"),
        ("counterweight_face", {}, "pass"),
        ("counterweight_face", {"section": LEANING_BACK}, "review"),
        ("upstream_end", stated(upstream_end="spur"), "pass"),
        ("upstream_end", stated(upstream_end="none"), "review"),
        ("levelling_course", stated(levelling_course=0.2), "review"),
        ("backfill_lift", stated(backfill_lift=0.4), "pass"),
        ("backfill_lift", stated(backfill_lift=0.5), "review"),
        *[(name, stated(**{name: False}), "review") for name in ("precast", "steel_angle", "roofing_felt", "bitumen")],
        ("mortar_joints", stated(mortar_joints=True), "pass"),
        ("soil_values", {"preliminary": False}, "review"),
        ("scheme", {}, "pass"),
        ("ice.dry", {}, "pass"),
        ("ice.dry", {"ice": None}, "not_checked"),
        ("ice.dry", {"ice": Ice(1.0)} | laid(block_width=None), "not_checked"),
        ("ice.submerged", {"ice": Ice(1.0)}, "pass"),
        ("ice.submerged", {"ice": Ice(1.0, block_weight=160e3)}, "fail"),
    ],
)
def test_rule(name, changes, status):
    assert check(run(**{"section": EXAMPLE_2} | changes), name).status == status


def test_the_ice_meets_the_weight_of_one_block():
    found = check(run(EXAMPLE_2, ice=Ice(1.0)), "ice.submerged")
    assert step(found, "G_prime") == approx(EXAMPLE_2.block.outline.area * 2 * 15e3)


def test_a_block_that_is_never_flooded_is_checked_dry():
    found = run(EXAMPLE_2, ice=Ice(1.0, flooded=False, block_weight=160e3))
    assert [each.status for each in found.checks if ".ice." in each.id] == [Status.PASS, Status.PASS]
    assert check(found, "ice.submerged").comparison is None


def test_with_no_forecast_the_settlement_is_two_metres_and_says_so():
    found = run(EXAMPLE_2, settlement=None)
    assert found.values["settlement_m"] == 2
    assert river.NO_FORECAST in check(found, "overturning_F.settled").notes


def test_uncertain_readings_are_named_and_can_be_overridden():
    changes = {"riprap": RIPRAP, "river": {"grain": 0.1, "depth": 9.0, "bend_radius": 500}, "settlement": None}
    found = run(EXAMPLE_2, **changes, readings=Readings(grain_exponent=0.2, stone_exponent=2))
    assert document.RUN_UP_READING in check(found, "freeboard").notes
    assert document.STONE_READING in check(found, "riprap_stone").notes
    assert found.values["scour_m"] == approx(1.32, abs=0.005)
    assert step(check(found, "riprap_stone"), "d_k") == approx(0.542 / 1.15, rel=0.005)


def test_remarks():
    assert rules.THIN in check(run(**sized(thickness=0.7)), "block_thickness").notes
    notes = " ".join(str(note.text) for note in run(EXAMPLE_2).notes)
    assert "counterweight is 2.5 m high" in notes
    assert "Roofing felt" in notes


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("freeboard", {"river": {"high_water": -100.0}}, "settling_wall_dry_bed"),
        ("water_drop", {"river": {"drop": 0.0}}, "below_limit"),
        ("settlement", {"settlement": 0.5}, "settling_wall_settlement_not_forecast"),
    ],
)
def test_input_that_would_flatter_the_wall_does_not_pass(name, changes, code):
    assert check(run(EXAMPLE_2, **changes), name).reason.code == code
    assert check(run(EXAMPLE_2), name).status is Status.PASS


def test_both_ice_checks_stay_on_a_river_with_no_ice():
    found = run(EXAMPLE_2, ice=Ice(0.0))
    assert [check(found, name).status for name in ("ice.dry", "ice.submerged")] == [Status.PASS] * 2
