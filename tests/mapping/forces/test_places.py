"""Rows on the elements and containers of joined members, against the same rows on the member drawn whole."""

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_pset

from tests.mapping.methods.composite.authored import Authored
from tests.mapping.structure import drawn
from tests.mapping.structure.drawn import FAR, PLATE, beam_cage, beam_piece, check, named, usage


def curtailed(*joints):
    """6 m long, with 2Ø20 below and two more over the first 4 m. The pieces are A and B."""
    model = Authored(world=FAR)
    ends = [0, *joints, 6000]
    pieces = [
        beam_piece(model, *ends[index : index + 2], name=name) for index, name in enumerate("AB"[: len(ends) - 1])
    ]
    beam_cage(model, 0, 6000, bottom=(-100, 100))
    for y in (-33, 33):
        model.bar([(25, y, -200), (4000, y, -200)], 20)
    return model, pieces


def test_a_place_is_measured_along_the_element_or_the_container_that_the_row_names(tmp_path):
    whole = usage(check(tmp_path, curtailed()[0], "A,1,4.5,0,100,0,0,0").subjects[0])
    model, pieces = curtailed(2500)
    container = drawn.contain(model, "IfcElementAssembly", pieces)
    assert usage(named(check(tmp_path, model, "B,1,2,0,100,0,0,0"), "B")) == pytest.approx(whole)
    assert usage(named(check(tmp_path, model, f"{container.GlobalId},1,4.5,0,100,0,0,0"), "A")) == pytest.approx(whole)
    assert usage(named(check(tmp_path, model, "A,1,2,0,100,0,0,0"), "A")) < 0.6 * whole
    beyond = named(check(tmp_path, model, "A,1,4.5,0,100,0,0,0"), "A")
    assert "forces_unusable" in {each.reason.code for each in beyond.checks if each.reason}


def test_a_row_with_no_place_meets_only_the_sections_of_its_element(tmp_path):
    strong = usage(check(tmp_path, curtailed()[0], "A,1,2,0,150,0,0,0").subjects[0])
    results = check(tmp_path, curtailed(2500)[0], "A,1,,0,150,0,0,0", "B,1,,0,50,0,0,0")
    assert usage(named(results, "A")) == pytest.approx(strong)
    assert usage(named(check(tmp_path, curtailed(2500)[0], "A,1,,0,50,0,0,0", "B,1,,0,150,0,0,0"), "B")) > 1


def test_an_element_with_no_rows_does_not_pass_on_those_of_its_neighbour(tmp_path):
    results = check(tmp_path, drawn.column([0, 1600, 3200])[0], "C0,1,,-300,5,0,0,0")
    assert named(results, "C0").status == "pass"
    assert named(results, "C1").calculation.governing.reason.code == "forces_for_other_elements"


def test_a_container_of_separate_beams_in_line_gives_a_row_to_the_one_at_its_place(tmp_path):
    model = Authored()
    pieces = [beam_piece(model, 0, 3000, name="A"), beam_piece(model, 3020, 6000, name="B")]
    beam_cage(model, 0, 3000)
    beam_cage(model, 3020, 6000)
    guid = drawn.contain(model, "IfcElementAssembly", pieces).GlobalId
    results = check(tmp_path, model, f"{guid},1,1.5,0,50,0,0,0", f"{guid},1,4.5,0,400,0,0,0", out=tmp_path / "out")
    assert [usage(named(results, name)) > 1 for name in "AB"] == [False, True]
    written = ifcopenshell.open(next((tmp_path / "out").glob("*.ifc")))
    summary = get_pset(written.by_guid(guid), "Verdict_Summary")
    assert (summary["Status"], summary["Subject"]) == ("fail", "B")


def test_different_forces_on_two_pours_are_refused(tmp_path):
    model = Authored()
    beam_piece(model, 0, 4000, -250, 50, name="A")
    beam_piece(model, 0, 4000, 50, 250, name="B")
    beam_cage(model, 0, 4000)
    for subject in check(tmp_path, model, "A,1,2,0,60,0,0,0", "B,1,2,0,40,0,0,0").subjects:
        assert any("make one section" in each.reason.render() for each in subject.checks if each.reason)


def test_forces_on_a_piece_of_slab_are_turned_from_its_own_axes(tmp_path):
    """The triangle's x lies along its long side, at 45°. There Mx = My = M/2 with Mxy = -M/2 is the slab's Mx = M."""

    def run(outlines, row):
        model = Authored()
        for name, corners in outlines.items():
            drawn.slab_piece(model, corners, name)
        drawn.mesh(model, 5000, 3000, 30)
        return check(tmp_path, model, row, header=PLATE)

    whole = run({"S": [(0, 0), (5000, 0), (5000, 3000), (0, 3000)]}, "S,1,,,0,0,30,0,0,0,0")
    sliver = [(1000, 0), (3000, 1000), (4000, 3000)]
    left, right = (
        [(0, 0), (1000, 0), (4000, 3000), (0, 3000)],
        [(1000, 0), (5000, 0), (5000, 3000), (4000, 3000), (3000, 1000)],
    )
    pieces = run({"S": sliver, "L": left, "R": right}, "S,1,,,0,0,15,15,-15,0,0")
    assert usage(named(pieces, "S"), "rc.strength_x") == pytest.approx(
        usage(named(whole, "S"), "rc.strength_x"), rel=0.02
    )


def test_elements_with_one_global_id_each_have_their_own_property_set(tmp_path):
    model = Authored()
    first, second = beam_piece(model, 0, 3000, name="A"), beam_piece(model, 5000, 8000, name="B")
    second.GlobalId = first.GlobalId
    beam_cage(model, 0, 3000)
    beam_cage(model, 5000, 8000)
    check(tmp_path, model, "A,1,1.5,0,50,0,0,0", "B,1,1.5,0,400,0,0,0", out=tmp_path / "out")
    written = ifcopenshell.open(next((tmp_path / "out").glob("*.ifc")))
    statuses = {each.Name: get_pset(each, "Verdict_Summary", "Status") for each in written.by_type("IfcBeam")}
    assert statuses == {"A": "pass", "B": "fail"}
