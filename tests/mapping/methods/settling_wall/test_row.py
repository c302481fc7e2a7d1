"""Gaps, joints and drains along the bank, and elements that are not where they should be."""

import itertools

import numpy as np
import pytest
import shapely
from pytest import approx

from calc.core import Status
from samples.builder import Builder, Circle, Rectangle
from tests.calc.settling_wall.examples import check, step
from tests.mapping.methods.settling_wall.walls import (
    BLOCK,
    JOB,
    LOAD,
    NO_LOADS,
    UNSTATED,
    WALL,
    add,
    add_blocks,
    checked,
    codes,
    course,
    is_example_2,
    loft,
    on_arc,
)


@pytest.mark.parametrize(
    ("gap", "share", "status"), [(0.04, 1, "pass"), (0.1, 1.8 / 1.9, "pass"), (0.6, 0.75, "review")]
)
def test_gaps_between_blocks_spread_their_weight(tmp_path, gap, share, status):
    model = Builder("wall")
    add(model, "Wall", 0, 4 * 1.8 + 3 * gap)
    add_blocks(model, 4, width=1.8, pitch=1.8 + gap)
    [subject] = checked(tmp_path, model)
    assert step(check(subject, "sliding.settled"), "G_b") == approx(share * 25e3 * BLOCK.area)
    assert check(subject, "continuity").status == status


def test_a_stretch_with_no_blocks_does_not_pass(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 16)
    alone = add(model, "Wall", 16.02, 24)
    add_blocks(model, 2)
    add_blocks(model, 3, 10)
    *sections, left = checked(tmp_path, model)
    assert all(map(is_example_2, sections))
    assert sorted(check(each, "continuity").status for each in sections) == [Status.PASS, Status.REVIEW]
    assert (left.guids, left.status, codes([left])) == ((alone,), Status.NOT_CHECKED, {"no_blocks"})


def test_separate_walls_have_no_gap_between_them(tmp_path):
    model = Builder("wall")
    for start in (0, 7, 40):
        add(model, "Wall", start, start + 6)
        add_blocks(model, 3, start)
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject) and check(subject, "continuity").status is Status.PASS


@pytest.mark.parametrize(
    ("ends", "joint", "statuses"),
    [
        ([0, 24], 0, {"fail"}),
        ([0, 4], 0, {"fail"}),
        ([0, 11, 24], 0, {"pass"}),
        ([0, 6, 26], 0.02, {"pass"}),
        ([0, 8, 30], 0.02, {"pass", "fail"}),
        (range(0, 13, 2), 0, {"pass"}),
        (range(0, 25, 2), 0, {"not_checked"}),
    ],
)
def test_the_length_between_joints(tmp_path, ends, joint, statuses):
    model, ends = Builder("wall"), list(ends)
    for start, end in itertools.pairwise(ends):
        add(model, "Wall", start, end - joint)
    add_blocks(model, ends[-1] // 2)
    assert {check(each, "section_length").status for each in checked(tmp_path, model)} == statuses


def test_units_in_bond_have_no_joint_through_them(tmp_path):
    model = Builder("wall")
    for start, end, bottom in ((0, 12, 0), (12, 24, 0), (0, 6, 4.5), (6, 18, 4.5), (18, 24, 4.5)):
        add(model, "Wall", start, end - 0.02, course(WALL, bottom, bottom + 4.5))
    add_blocks(model, 12)
    [subject] = checked(tmp_path, model, UNSTATED)
    assert check(subject, "section_length").comparison.value.si == approx(24, abs=0.03)
    assert check(subject, "drains").status is Status.NOT_CHECKED


@pytest.mark.parametrize("hole", [Rectangle(0.1, 0.1), Circle(0.1)])
@pytest.mark.parametrize("x", [1.0, 2.0, 2.6])
def test_drains_are_found_in_the_section_that_has_them(tmp_path, hole, x):
    model = Builder("wall")
    drained = add(model, "Wall", 0, 6)
    add(model, "Wall", 6, 12)
    model.prism_opening(drained, hole, (x, 0, 1), (x, 5, 1))
    add_blocks(model)
    subjects = checked(tmp_path, model, UNSTATED)
    assert all(map(is_example_2, subjects))
    assert {(drained in each.guids, check(each, "drains").status) for each in subjects} == {
        (True, "pass"),
        (False, "not_checked"),
    }


def shifted(outline, dy, dz=0.0):
    return shapely.transform(outline, lambda points: np.add(points, (dy, dz)))


@pytest.mark.parametrize(
    ("place", "outline", "code"),
    [
        (6, shifted(BLOCK, -0.3), "no_wall_behind"),
        (6, shifted(BLOCK, 0.4), "block_in_wall"),
        (6, shifted(BLOCK, 2.655), "block_off_wall"),
        (6, shapely.affinity.rotate(BLOCK, 3, (0, 0)), "block_off_wall"),
        (6, shapely.box(-1, 0, 0, 9), "no_lean"),
        (30, BLOCK, "no_wall_behind"),
    ],
)
def test_a_block_that_does_not_lie_on_the_wall(tmp_path, place, outline, code):
    model = Builder("wall")
    add(model, "Wall", 0, 8)
    add_blocks(model, 3)
    stray = add(model, "Block", place, place + 2, outline)
    subjects = checked(tmp_path, model)
    [own] = [each for each in subjects if stray in each.guids]
    assert own.status is Status.NOT_CHECKED and code in codes([own])
    assert all(is_example_2(each) for each in subjects if each is not own)


def test_a_counterweight_in_the_air_is_not_counted(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 6)
    add_blocks(model, 3, names=["Block"])
    loose = add(model, "Counterweight", 0, 6, shifted(LOAD, 0, 0.3))
    section, left = checked(tmp_path, model)
    assert section.values["overturning_ratio"] == approx(1.047, rel=0.005)
    assert (left.guids, codes([left])) == ((loose,), {"loose_counterweight"})


def test_a_block_bent_round_a_corner(tmp_path):
    model = Builder("wall")
    for name in ("Wall", "Block"):
        loft(model, name, [on_arc(along, 15) for along in range(0, 21, 2)])
    subjects = checked(tmp_path, model, NO_LOADS)
    assert {each.status for each in subjects} == {Status.NOT_CHECKED} and "bent_block" in codes(subjects)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("/Block.*/", "/Nothing/", "nothing_selected"),
        ("/Counterweight.*/", "/Nothing/", "nothing_selected"),
        ("wall = ", "# ", "not_selected"),
        ("/Wall.*/", "/.*/", "two_roles"),
        ("unit_weights = ", "# ", "no_unit_weight"),
    ],
)
def test_a_job_that_does_not_find_its_wall(tmp_path, old, new, code):
    model = Builder("wall")
    add(model, "Wall", 0, 6, material=None)
    add_blocks(model, 3)
    [subject] = checked(tmp_path, model, JOB.replace(old, new))
    assert subject.status is Status.NOT_CHECKED and code in codes([subject])


def test_water_given_as_an_elevation_stays_level_over_a_stepped_base(tmp_path):
    model = Builder("wall")
    for name, start, end in [
        ("Wall", 0, 6),
        *((name, x, x + 2) for name in ("Block", "Counterweight") for x in (0, 2, 4)),
    ]:
        add(model, name, (start, 0, 100), (end, 0, 100))
        add(model, name, (start + 6, 0, 101), (end + 6, 0, 101))
    subjects = checked(tmp_path, model, JOB.replace("high_water_above_base_m = 8", "high_water_elevation_m = 108"))
    assert sorted(step(check(each, "sliding.initial"), "h_b") for each in subjects) == approx([7, 8])
