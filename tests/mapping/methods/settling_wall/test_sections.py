"""The same wall gives the same section however it is modelled, and a different wall a different one."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from calc.core import Status
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from samples.builder import Builder, Circle, Rectangle
from samples.settling_wall import EXAMPLE_2
from samples.settling_wall.row import Sizes, add_row
from tests.calc.settling_wall.examples import check, step
from tests.mapping.methods.settling_wall.walls import (
    BLOCK,
    JOB,
    LOAD,
    NO_LOADS,
    WALL,
    add,
    add_blocks,
    checked,
    course,
    is_example_2,
    loft,
    on_arc,
    on_reaches,
)


def placement(turn, mirror, offset):
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    matrix = np.array([[cos, -sin, 0, offset[0]], [sin, cos, 0, offset[1]], [0, 0, 1, offset[2]], [0, 0, 0, 1]])
    return matrix @ np.diag([*mirror, 1, 1])


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    model = Builder("wall")
    add_row(model, EXAMPLE_2, 6, 6)
    [subject] = checked(tmp_path_factory.mktemp("plain"), model)
    return subject


@pytest.mark.parametrize("seed", range(12))
def test_turning_mirroring_and_the_form_of_the_file_change_nothing(tmp_path, plain, seed):
    random = np.random.default_rng(seed)
    transform = placement(
        random.uniform(0, 360),
        [(1, 1), (-1, 1), (1, -1), (-1, -1)][seed % 4],
        random.uniform(-1, 1, 3) * (3e5, 6e6, 900),
    )
    schema, unit = [("IFC4", "mm"), ("IFC2X3", "m")][seed % 2]
    model = Builder("wall", schema, unit, ["extrusion", "brep", "mesh"][seed % 3], transform=transform)
    add_row(model, EXAMPLE_2, 6, 6)
    [subject] = checked(tmp_path, model)
    assert subject.values == approx(plain.values, rel=1e-5)
    assert [(each.id, each.status) for each in subject.checks] == [(each.id, each.status) for each in plain.checks]
    assert (subject.id, set(subject.guids)) == (plain.id, set(plain.guids))


@pytest.mark.parametrize("ifc_class", ["IfcWall", "IfcSlab", "IfcBeam", "IfcColumn", "IfcFooting", "IfcMember"])
def test_the_class_is_not_the_role(tmp_path, ifc_class):
    model = Builder("wall")
    add(model, "Wall", 0, 6, ifc_class=ifc_class)
    for name in ("Block", "Counterweight"):
        for x in (0, 2, 4):
            add(model, name, x, x + 2, ifc_class=ifc_class)
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject)


def test_other_sizes_and_leans(tmp_path):
    model = Builder("wall", body="brep")
    add_row(model, Sizes(10, 60, 1.3, 1.7, 0.7, 2.3), 3, 3)
    [first] = checked(tmp_path, model, NO_LOADS.replace("base_m = 8", "base_m = 9"))
    assert (first.values["overturning_initial_ratio"], first.values["sliding_initial_ratio"]) == approx(
        (1.378, 1.55), rel=0.005
    )
    model = Builder("wall", body="mesh")
    add_row(model, replace(EXAMPLE_2, face_angle=50), 3, 3)
    [third] = checked(tmp_path, model, JOB.replace("intensity = 0", "intensity = 9"))
    assert (third.values["overturning_ratio"], third.values["sliding_ratio"]) == approx((1.107, 1.312), rel=0.005)


@pytest.mark.parametrize(("joint", "stagger"), [(0, 0), (0, 1.5), (0.02, 1.5)])
def test_a_wall_of_courses_and_units(tmp_path, joint, stagger):
    model = Builder("wall")
    for level in range(6):
        cuts = sorted({0, 12, *np.arange(stagger * (level % 2), 12, 3)})
        for start, end in itertools.pairwise(cuts):
            add(model, "Wall", start, end - joint, course(WALL, 1.5 * level + joint * (level > 0), 1.5 * level + 1.5))
    add_blocks(model)
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject)
    assert check(subject, "section_length").status is Status.PASS


def test_a_block_of_erection_units_is_one_block(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 6)
    add_blocks(model, 3, names=["Counterweight"])
    for x in (0, 2, 4):
        for bottom, top in ((0, 2.9), (2.9, 4), (4, 8.5), (8.5, 9)):
            add(model, "Block", x, x + 2, course(BLOCK, bottom, top))
    [subject] = checked(tmp_path, model, JOB.replace("thickness_m = 0", "thickness_m = 1"))
    assert is_example_2(subject)
    assert step(check(subject, "ice.dry"), "G") == approx(BLOCK.area * 2 * 25e3, rel=1e-3)


def test_blocks_that_differ_get_their_own_verdicts(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 12)
    loaded, bare = add_blocks(model, 3), add_blocks(model, 2, 6, names=["Block"])
    thick = add(model, "Block", 10, 12, replace(EXAMPLE_2, block=2.6).outlines()[1])
    first, second, third = checked(tmp_path, model)
    assert is_example_2(first) and set(loaded) < set(first.guids) and not set(bare) & set(first.guids)
    assert second.values["overturning_ratio"] == approx(1.047, rel=0.005) and set(bare) < set(second.guids)
    assert third.values["block_thickness_m"] == approx(2.6) and thick in third.guids
    assert len({first.id, second.id, third.id}) == 3


def test_a_wall_that_changes_behind_one_block_is_checked_on_both_sides(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 7)
    add(model, "Wall", 7, 14, replace(EXAMPLE_2, wall=2.0).outlines()[0])
    straddling = add_blocks(model, 7)[6]
    subjects = checked(tmp_path, model)
    assert sorted(each.status for each in subjects) == [Status.FAIL, Status.PASS]
    assert all(straddling in each.guids for each in subjects)
    assert any(map(is_example_2, subjects))


def test_a_wall_that_thins_along_the_bank(tmp_path):
    model = Builder("wall")
    rings = [lambda y, z, x=x, k=k: (x, y + k * (y - z * math.tan(math.pi / 6)), z) for x, k in ((0, 0), (6, 1))]
    loft(model, "Wall", rings)
    add_blocks(model, 3)
    weights = [step(check(each, "sliding.settled"), "A_w") / WALL.area for each in checked(tmp_path, model)]
    assert (min(weights), max(weights)) == approx((1, 2), abs=0.05)


@pytest.mark.parametrize("turn", [-30, -8, 8, 20])
@pytest.mark.parametrize("pieces", [[(-10, 0), (0, 10)], [(-10, 0, 10)]])
def test_a_mitred_bend(tmp_path, turn, pieces):
    model, turn = Builder("wall"), math.radians(turn)
    for piece in pieces:
        loft(model, "Wall", [on_reaches(along, turn) for along in piece])
    edges = [-10, -8, -6, -4, -2, 0, 2, 4, 6, 8, 10]
    for start, end in itertools.pairwise(edges):
        for name in ("Block", "Counterweight"):
            loft(model, name, [on_reaches(start, turn), on_reaches(end, turn)])
    subjects = checked(tmp_path, model)
    assert [is_example_2(each) for each in subjects] == [True] * len(subjects)
    assert is_example_2(subjects[0]) and len(subjects[0].guids) >= 16


@pytest.mark.parametrize("turn", [-90, -25, 25])
def test_two_reaches_whose_walls_cross_or_part(tmp_path, turn):
    model, way = Builder("wall"), np.array([math.cos(math.radians(turn)), math.sin(math.radians(turn)), 0])
    for name, step_length in (("Wall", 12), ("Block", 2), ("Counterweight", 2)):
        for start in range(0, 12, step_length):
            add(model, name, -start - step_length, -start)
            add(model, name, start * way, (start + step_length) * way)
    subjects = checked(tmp_path, model)
    assert [is_example_2(each) for each in subjects] == [True] * len(subjects)


@pytest.mark.parametrize("radius", [60, -60, 300])
@pytest.mark.parametrize("facets", [6, 29])
def test_an_arc(tmp_path, radius, facets):
    model = Builder("wall")
    loft(model, "Wall", [on_arc(along, radius) for along in np.linspace(0, 11.4, facets + 1)])
    for start in np.arange(6) * 1.9:
        for name in ("Block", "Counterweight"):
            loft(model, name, [on_arc(start, radius), on_arc(start + 1.9, radius)])
    subjects = checked(tmp_path, model)
    assert [is_example_2(each, 0.01) for each in subjects] == [True] * len(subjects)
    assert {check(each, name).status for each in subjects for name in ("section_length", "continuity")} == {Status.PASS}


@pytest.mark.parametrize("radius", [40, -40])
def test_an_arc_of_straight_pieces(tmp_path, radius):
    model = Builder("wall", body="brep")
    for start in range(0, 18, 2):
        for name in ("Wall", "Block", "Counterweight"):
            add(model, name, on_arc(start, radius)(0, 0), on_arc(start + 2, radius)(0, 0))
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject) and check(subject, "section_length").status is Status.PASS


@pytest.mark.parametrize("joint", [0, 0.02])
def test_one_element_may_hold_many_blocks(tmp_path, joint):
    model = Builder("wall")
    add(model, "Wall", 0, 6)
    for name, outline in (("Block", BLOCK), ("Counterweight", LOAD)):
        row = Solid.union(
            [Solid.extruded(outline, Frame(np.array([x, 0.0, 0.0]), np.eye(3)), 2 - joint) for x in (0, 2, 4)]
        )
        model.mesh("IfcSlab", row.vertices, row.faces, name=name)
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject) and check(subject, "block_width").status is Status.PASS


def test_both_banks_in_one_selection(tmp_path):
    model = Builder("wall")
    for name in ("Wall", "Block", "Counterweight"):
        for start, end in [(0, 6)] if name == "Wall" else [(0, 2), (2, 4), (4, 6)]:
            add(model, name, start, end)
            add(model, name, (end, -9, 0), (start, -9, 0))
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject) and len(subject.guids) == 14


def test_cavities_lighten_the_wall_and_their_fill_restores_it(tmp_path):
    model = Builder("wall")
    host, cavity = add(model, "Wall", 0, 6), WALL.buffer(-0.25, join_style="mitre")
    for x in (0.25, 2.25, 4.25):
        model.prism_opening(host, cavity, (x, 0, 0), (x + 1.5, 0, 0))
    add_blocks(model, 3)
    [empty] = checked(tmp_path, model)
    assert step(check(empty, "sliding.settled"), "G_w") == approx(25e3 * (WALL.area - 0.75 * cavity.area), rel=1e-3)
    [full] = checked(tmp_path, model, JOB.replace("wall_kN_m3 = 25", "wall_kN_m3 = 25, fill_kN_m3 = 25"))
    assert is_example_2(full)


def test_holes_through_the_block_lighten_it(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 2)
    block, _ = add_blocks(model, 1)
    model.prism_opening(block, Circle(0.8), (1, -2, 5), (1, 9, 5))
    [subject] = checked(tmp_path, model)
    hole = math.pi * 0.4**2 * 1.3 / math.cos(math.pi / 6)
    assert step(check(subject, "sliding.settled"), "G_b") == approx(25e3 * (BLOCK.area - hole / 2), rel=2e-3)


def test_a_narrow_counterweight_counts_for_its_share(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 6)
    add_blocks(model, 3, names=["Block"])
    add_blocks(model, 3, 0.5, 1.0, names=["Counterweight"])
    [subject] = checked(tmp_path, model)
    assert subject.values["overturning_ratio"] == approx((1.047 + 1.164) / 2, rel=0.002)


def test_a_counterweight_that_is_an_open_box(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 2)
    _, load = add_blocks(model, 1)
    x = LOAD.centroid.x
    model.prism_opening(load, Rectangle(1.0, 1.6), (1, x, 9.5), (1, x, 12))
    [subject] = checked(tmp_path, model, JOB.replace("wall_kN_m3 = 25", "wall_kN_m3 = 25, fill_kN_m3 = 18"))
    assert step(check(subject, "sliding.settled"), "G_c") == approx(25e3 * LOAD.area - 7e3 * 3.2 / 2, rel=1e-3)


def test_chamfered_corners(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 2, shapely.buffer(WALL.buffer(-0.02, join_style="mitre"), 0.02, join_style="bevel"))
    add(model, "Block", 0, 2, shapely.buffer(BLOCK.buffer(-0.02, join_style="mitre"), 0.02, join_style="bevel"))
    add(model, "Counterweight", 0, 2)
    [subject] = checked(tmp_path, model)
    assert is_example_2(subject, 0.01)
    assert subject.values["block_thickness_m"] == approx(1.3, abs=1e-3)
