"""Elements that are one member. A result is held against that of the same structure drawn whole."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from geometry.solids.solid import Prism
from ifcverdict.cli.terminal import summary
from mapping.grades import Grades
from mapping.issues.topics import findings, project_key, subject_guid
from mapping.job import Job
from mapping.reading import load_model
from mapping.structure import assemble
from samples.builder import IShape
from tests.mapping.methods.composite.authored import Authored
from tests.mapping.structure import drawn
from tests.mapping.structure.drawn import FAR, PLATE, beam_cage, beam_piece, check, column, members, named, usage

BY_FACTOR = {"member": [{"select": "IfcColumn, IfcWall", "effective_length_factor": 1.5, "determinate": False}]}
I_300 = shapely.union_all(
    [shapely.box(-100, -150, 100, -138), shapely.box(-4, -138, 4, 138), shapely.box(-100, 138, 100, 150)]
)


def on_each(names, forces):
    return [f"{name},1,,{forces}" for name in names]


@pytest.mark.parametrize(("world", "form"), [(None, "swept"), (FAR, "brep")])
def test_a_column_split_with_no_floor_is_as_slender_as_the_whole(tmp_path, world, form):
    forces = "-1800,30,0,0,5"
    (whole,) = check(tmp_path, column([0, 9000])[0], f"C0,1,,{forces}", job=BY_FACTOR).subjects
    model, pieces = column([0, 3000, 6000, 9000], world=world, form=form)
    results = check(tmp_path, model, *on_each(["C0", "C1", "C2"], forces), job=BY_FACTOR)
    assert [(each.id, each.guids) for each in results.subjects] == [(p.GlobalId, (p.GlobalId,)) for p in pieces]
    assert {each.status for each in results.subjects} == {whole.status} == {"fail"}
    assert [usage(each) for each in results.subjects] == pytest.approx([usage(whole)] * 3, rel=1e-4)

    assert [line.split()[0] for line in summary(results, "en") if line.startswith("  C")] == ["C0"]
    (topic,) = findings(results, "en")
    assert topic.guid == subject_guid(results.subjects[0], project_key(results))
    assert topic.guids == tuple(piece.GlobalId for piece in pieces)
    (member,) = assemble(load_model([tmp_path / "model.ifc"]), Job(), Grades()).model.members
    assert isinstance(member.solid, Prism)


def with_floors(model, levels):
    for z in levels:
        model.box("IfcSlab", (-3000, -3000, z - 200), (3000, 3000, z), name="floor", material="B25")
    return model


def test_storeys_between_floors_have_their_own_verdicts_and_the_worst_is_that_of_the_whole(tmp_path):
    levels, forces = [0, 3000, 9000], "-1800,30,0,0,5"
    whole = check(tmp_path, with_floors(column([0, 9000])[0], levels), f"C0,1,,{forces}", job=BY_FACTOR)
    split = check(tmp_path, with_floors(column(levels)[0], levels), *on_each(["C0", "C1"], forces), job=BY_FACTOR)
    assert usage(named(split, "C1")) == pytest.approx(usage(named(whole, "C0")), rel=0.01)
    assert usage(named(split, "C0")) < 0.95 * usage(named(split, "C1"))


def test_a_column_that_a_slab_cuts_through_or_notches_is_whole(tmp_path):
    def built(items):
        model = Authored()
        solids = [model.item(shapely.box(-200, -200, right, 200), top - z, at=(0, 0, z)) for z, top, right in items]
        model.element("IfcColumn", solids, name="C", material="B25")
        drawn.column_cage(model, 0, 6000)
        return with_floors(model, [3100])

    found = []
    for middle in ([(2900, 3100, 200)], [], [(2900, 3100, -50)]):
        model = built([(0, 2900, 200), *middle, (3100, 6000, 200)])
        found.append(usage(named(check(tmp_path, model, "C,1,3,-1200,20,10,5,5", job=BY_FACTOR), "C")))
    assert found == pytest.approx([found[0]] * 3)


def test_a_gap_that_nothing_fills_stays_open(tmp_path):
    model = Authored()
    model.box("IfcColumn", (-200, -200, 0), (200, 200, 2900), name="A", material="B25")
    model.box("IfcColumn", (-200, -200, 3100), (200, 200, 6000), name="B", material="B25")
    assert members(tmp_path, model) == {}
    model.box("IfcBeam", (-3000, -200, 2900), (3000, 200, 3100), name="beam", material="B25")
    assert members(tmp_path, model)["A B"]["length_m"] == 6


def test_a_better_class_in_one_piece_never_helps_and_a_weaker_one_proves_no_failure(tmp_path):
    def run(classes, N, job=None):
        rows = on_each(["C0", "C1"], f"{N},10,0,0,0")
        keys = {"member": [{"effective_length_m": 3.0, "determinate": False}, *(job or [])]}
        return check(tmp_path, column([0, 1600, 3200], classes)[0], *rows, job=keys).subjects[0]

    weak = run(["B15", "B15"], -1500)
    assert usage(run(["B40", "B15"], -1500)) == pytest.approx(usage(weak))
    assert usage(run(["B15", "B15"], -1500, [{"select": "Name=C0", "concrete": "B40"}])) == pytest.approx(usage(weak))
    # Squash loads, 0.85·R_b·0.16 m² + 400 MPa·1963 mm²: 1941 kN in B15 and 3777 kN in B40.
    doubted = next(each for each in run(["B40", "B15"], -2500).checks if each.id == "rc.strength")
    assert (doubted.status, doubted.reason.code) == ("review", "joined_weakest_class")
    assert run(["B40", "B15"], -4000).status == "fail"


def test_of_the_keys_for_the_pieces_the_most_cautious_holds(tmp_path):
    rows = on_each(["C0", "C1"], "-1200,30,0,0,0")
    lengths = [{"select": "Name=C0", "effective_length_m": 8.0}, {"select": "Name=C1", "effective_length_m": 2.0}]
    mixed = check(tmp_path, column([0, 3000, 6000])[0], *rows, job={"member": lengths})
    long = check(tmp_path, column([0, 3000, 6000])[0], *rows, job={"member": [{"effective_length_m": 8.0}]})
    assert usage(mixed.subjects[1]) == pytest.approx(usage(long.subjects[1]))
    assert any("different keys" in warning.render() for warning in mixed.warnings)


def test_a_beam_in_pours_is_one_section(tmp_path):
    def run(levels):
        model = Authored(world=FAR)
        parts = [beam_piece(model, 0, 4000, *each, ifc_class="IfcBuildingElementPart") for each in levels]
        whole = drawn.contain(model, "IfcBeam", parts)
        beam_cage(model, 0, 4000)
        return check(tmp_path, model, f"{whole.GlobalId},1,2,0,100,0,0,20").subjects

    (whole,) = run([(-250, 250)])
    assert [each.values for each in run([(-250, 50), (51, 250)])] == [pytest.approx(whole.values, rel=1e-4)] * 2


def test_a_slab_in_triangles_is_one_slab(tmp_path):
    def run(outlines):
        model = Authored(world=FAR)
        whole = drawn.contain(model, "IfcSlab", [drawn.slab_piece(model, each) for each in outlines])
        drawn.mesh(model, 4000, 3000, 30)
        return check(tmp_path, model, f"{whole.GlobalId},1,3.2,1.5,0,0,20,15,0,20,20", header=PLATE).subjects

    corners = [(0, 0), (4000, 0), (4000, 3000), (0, 3000)]
    (whole,) = run([corners])
    triangles = run([[corners[index - 1], corner, (2000, 1500)] for index, corner in enumerate(corners)])
    assert [each.values for each in triangles] == [pytest.approx(whole.values, rel=1e-4)] * 4


def test_walls_on_each_other_are_joined_unless_a_floor_holds_them(tmp_path):
    model = Authored(world=FAR)
    for name, z in (("A", 0), ("B", 3000), ("C", 6000)):
        model.box("IfcWall", (0, -100, z), (5000, 100, z + 3000), name=name, material="B25")
    model.box("IfcSlab", (0, 100, 5800), (5000, 4000, 6000), name="floor", material="B25")
    model.box("IfcWall", (5000, -100, 0), (9000, 100, 3000), name="next, with no bars across", material="B25")
    found = members(tmp_path, model)
    assert list(found) == ["A B"]
    assert [found["A B"][key] for key in ("length_m", "width_m", "thickness_m")] == pytest.approx([5, 6, 0.2])


@pytest.mark.parametrize(
    ("cages", "material", "post", "joined"),
    [
        ([(0, 6000)], "B25", False, True),
        ([(0, 6000)], "B25", True, False),
        ([(0, 3000), (3000, 6000)], "B25", False, False),
        ([(0, 6000)], "Precast B25", False, False),
    ],
    ids=["bars cross", "over a column", "they only touch", "precast"],
)
def test_beams_end_to_end(tmp_path, cages, material, post, joined):
    model = Authored()
    beam_piece(model, 0, 3000, name="A", material=material)
    beam_piece(model, 3000, 6000, name="B", material=material)
    for start, end in cages:
        beam_cage(model, start, end)
    if post:
        model.box("IfcColumn", (2800, -200, -3000), (3200, 200, -250), material="B25")
    assert ("A B" in members(tmp_path, model)) == joined


def test_piles_are_joined_in_lengths_but_not_with_their_neighbours_or_their_cap(tmp_path):
    model = Authored()
    circle = shapely.Point(0, 0).buffer(300)
    secant = circle.difference(shapely.Point(-500, 0).buffer(300))
    model.prism("IfcPile", circle, (0, 0, -12000), (0, 0, -6000), up=(0, 1, 0), name="A", material="B25")
    model.prism("IfcPile", circle, (0, 0, -6000), (0, 0, 0), up=(0, 1, 0), name="B", material="B25")
    model.prism("IfcPile", secant, (500, 0, -6000), (500, 0, 0), up=(0, 1, 0), name="secant", material="B25")
    model.box("IfcPile", (-600, -600, 0), (1000, 600, 2000), name="cap", material="B25")
    for z in range(-5900, 0, 500):
        model.bar([(200, -50, z), (400, -50, z)], 10)
    assert list(members(tmp_path, model)) == ["A B"]


def test_a_girder_of_plates_with_weld_gaps_and_staggered_joints(tmp_path):
    def run(webs, flanges, gap):
        model = Authored(world=FAR)
        for start, end in webs:
            model.box("IfcPlate", (start, -5, -584 + gap), (end, 5, -16 - gap), name=f"web {start}", material="C255")
        for start, end in flanges:
            for z in (-600, -16):
                model.box("IfcPlate", (start, -100, z), (end, 100, z + 16), name="flange", material="C255")
        model.box("IfcSlab", (0, -1000, 0), (9000, 1000, 150), name="slab", material="B30")
        start, _ = webs[-1]
        results = check(tmp_path, model, f"web {start},1,{6 - start / 1000},0,500,0,0,50", job={"composite": [{}]})
        return [each for each in results.subjects if each.method == "composite"]

    (whole,) = run([(0, 9000)], [(0, 9000)], 0)
    lengths = run([(0, 3999), (4000, 9000)], [(0, 5998), (6000, 9000)], 2)
    assert [each.name for each in lengths] == ["web 0", "web 4000"]
    assert usage(lengths[1], "composite.strength") == pytest.approx(usage(whole, "composite.strength"), rel=1e-4)


def test_steel_beams_that_only_meet_stay_two(tmp_path):
    model = Authored()
    for start in (0, 6000):
        model.prism("IfcBeam", I_300, (start, 0, -150), (start + 6000, 0, -150), material="C255")
    model.box("IfcSlab", (0, -1000, 0), (12000, 1000, 150), material="B30")
    assert members(tmp_path, model) == {}


def test_a_core_spliced_by_end_plates_in_a_column_split_elsewhere(tmp_path):
    def run(concrete, cores):
        model = Authored()
        for bottom, top in concrete:
            model.box("IfcColumn", (-250, -250, bottom), (250, 250, top), name="C", material="B30")
        for bottom, top in cores:
            model.prism("IfcColumn", I_300, (0, 0, bottom), (0, 0, top), name="core", material="C255")
        for (_, z), _ in pairwise(cores):
            for bottom in (z, z + 30):
                model.box("IfcPlate", (-160, -110, bottom), (160, 110, bottom + 30), material="C255")
        for x, y in 200 * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
            model.bar([(x, y, 25), (x, y, 7975)], 20)
        results = check(tmp_path, model, "C,1,,-3000,100,0,0,0", job=BY_FACTOR)
        return [usage(each, "composite.strength") for each in results.subjects if each.method == "composite"]

    (whole,) = run([(0, 8000)], [(0, 8000)])
    assert run([(0, 3000), (3000, 8000)], [(0, 3970), (4030, 8000)]) == pytest.approx([whole] * 2, rel=1e-4)


@pytest.mark.parametrize(("posts", "joined"), [((0, 8000), True), ((0, 4000, 8000), False), ((), False)])
def test_lengths_of_steel_that_butt_in_a_span_are_one_beam(tmp_path, posts, joined):
    model, section = Authored(), IShape(300, 390, 10, 16).polygon
    for name, start in (("A", 0), ("B", 4000)):
        model.prism("IfcBeam", section, (start, 0, -195), (start + 4000, 0, -195), name=name, material="С345")
    model.box("IfcSlab", (0, -1000, 0), (8000, 1000, 150), name="S", material="B25")
    for x in posts:
        model.box("IfcColumn", (x - 150, -150, -3000), (x + 150, 150, -390), name="C", material="B25")
    assert list(members(tmp_path, model)) == (["A B"] if joined else [])


def test_a_stubby_piece_of_no_telling_class_joins_its_beam(tmp_path):
    model = Authored()
    drawn.beam_piece(model, 0, 4400, name="A", ifc_class="IfcMember")
    drawn.beam_piece(model, 4400, 5000, name="B", ifc_class="IfcMember")
    drawn.beam_cage(model, 0, 5000)
    assert members(tmp_path, model)["A B"]["length_m"] == pytest.approx(5)
