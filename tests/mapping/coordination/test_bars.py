"""Bars in openings, parts and joints; and the counts that the manual gives for the public exports."""

from collections import Counter

import pytest

import ifcverdict
from samples.builder import Builder, Pipe, Rectangle
from tests.mapping.coordination.parts import codes, column, findings, review


def wall_with(lines):
    model = Builder("wall")
    wall = model.box("IfcWall", (0, -0.1, 0), (4, 0.1, 3), material="B25")
    model.bars(lines, 0.012, material="A500")
    return model, wall


@pytest.mark.parametrize(("end", "expected"), [(0.97, []), (1.2, []), (3.9, ["bars_in_opening"])])
def test_bars_stop_at_a_door_stick_out_or_run_across(tmp_path, end, expected):
    model, wall = wall_with([[(0.1, 0, z), (end, 0, z)] for z in (0.5, 1.0, 1.5)])
    model.opening(wall, (1, -1, -1), (2, 1, 2.1))
    assert codes(review(tmp_path, model)) == expected


def test_a_coupler_and_a_welded_plate_are_no_collision_but_a_plate_in_the_way_is(tmp_path):
    model, _ = wall_with([[(0.1, 0, 1), (2, 0, 1)], [(2, 0, 1), (3.9, 0, 1)], [(0.1, 0, 2), (3.9, 0, 2)]])
    model.prism("IfcDiscreteAccessory", Pipe(0.03, 0.01), (1.95, 0, 1), (2.05, 0, 1), material="C255")
    model.box("IfcDiscreteAccessory", (0.09, -0.05, 0.9), (0.105, 0.05, 1.1), material="C255")
    assert codes(review(tmp_path, model)) == []
    plate = model.box("IfcPlate", (3, -0.08, 0.9), (3.012, 0.08, 2.1), material="C255")
    (found,) = findings(review(tmp_path, model))
    assert (found.guids[1], found.values["bars"]) == (plate, 2)


@pytest.mark.parametrize(("y", "overlap"), [(0.15, 20), (0.14, 10), (0.13, None)])
def test_beam_bars_against_column_bars(tmp_path, y, overlap):
    model = Builder("joint")
    column(model, 0, head=4)
    model.bars([[(x, side, 0.02), (x, side, 3.98)] for x in (-0.15, 0.15) for side in (-0.15, 0.15)], 0.02)
    model.prism("IfcBeam", Rectangle(0.4, 0.5), (0.2, 0, 3), (3, 0, 3), material="B25")
    model.bars([[(-0.17, side, z), (2.98, side, z)] for side in (-y, y) for z in (2.8, 3.2)], 0.02)
    found = findings(review(tmp_path, model))
    assert [each.values["overlap_mm"] for each in found] == pytest.approx([overlap] if overlap else [])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("models/revit-ifc2x3-piles-as-slabs", {}),
        ("models/revit-ifc2x3-feet-house", {}),
        ("models/tekla-ifc2x3-steel-frame", {}),
        ("models/revit-ifc4-concrete-frame", {"duplicate": 1, "overlap": 4}),
    ],
)
def test_public_exports_give_the_findings_that_were_labelled_from_pictures(shared, name, expected):
    assert Counter(codes(ifcverdict.check(shared / f"{name}.ifc", coordination=True))) == expected
