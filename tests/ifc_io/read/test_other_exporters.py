"""Geometry as exporters write it that none of the public models shows."""

import math
import re

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from pytest import approx

import ifcverdict
from tests.ifc_io.read.step import Step, codes, floats, read, typed
from tests.ifc_io.read.test_bars import ELBOW, corner, elbow, only_rod

BEND = [(0, 0, 0), (1000, 0, 0), (1000 + 50 * 2**0.5, 100 - 50 * 2**0.5, 0), (1100, 100, 0), (1100, 600, 0)]


def indexed(f, arcs=True):
    segments = [typed("IfcLineIndex", [1, 2]), typed("IfcArcIndex", [2, 3, 4]), typed("IfcLineIndex", [4, 5])]
    return f("IfcIndexedPolyCurve", f("IfcCartesianPointList3D", floats(BEND)), segments if arcs else None, False)


def test_revit_counts_straights_and_degrees_on_an_indexed_curve(tmp_path):
    f = Step()
    assert only_rod(tmp_path, f, f.disk(indexed(f), 6, 0.0, 92.0)).length == approx(ELBOW, abs=5e-4)
    f = Step()
    rod = only_rod(tmp_path, f, f.disk(indexed(f, False), 6, 0.0, 92.0), rest=(None, 12.0, None, 1700.0))
    assert rod.length == approx(ELBOW, abs=5e-3)


def test_zero_to_one_beside_whole_sweeps_is_meant(tmp_path):
    f = Step()
    f.element("IfcReinforcingBar", [f.disk(corner(f), 6, 0.0, 1.0), f.disk(corner(f), 8)])
    assert [bar.rod.length for bar in read(tmp_path, f).bars] == approx([1.0, 1.4])


@pytest.mark.parametrize(
    ("old", "new"), [("(270.000000000000)", f"({1.5 * math.pi})"), ("(0.0174532925199433)", "(1.)")]
)
def test_arcs_in_the_other_unit_of_angle(tmp_path, old, new):
    f = Step("IFC2X3")
    f.element("IfcReinforcingBar", [f.disk(elbow(f))])
    assert old in f.text()
    (bar,) = read(tmp_path, f.text().replace(old, new).encode()).bars
    assert bar.rod.length == approx(ELBOW, abs=5e-4)


def tube(f, line, sides, radius, capped=True):
    """A mitred tube round a line in the XY plane, as a face set."""
    line, angles = np.array(line, dtype=float), np.arange(sides) * math.tau / sides
    ways = np.diff(line, axis=0) / np.linalg.norm(np.diff(line, axis=0), axis=1)[:, None]
    rings = [
        line[0]
        + radius * (np.outer(np.cos(angles), np.cross(ways[0], (0, 0, 1))) + np.outer(np.sin(angles), (0, 0, -1)))
    ]
    for point, way, onward in zip(line[1:], ways, [*ways[1:], ways[-1]], strict=True):
        rings.append(rings[-1] + np.outer((point - rings[-1]) @ (way + onward) / (way @ (way + onward)), way))
    last = sides * len(ways)
    pairs = [(k, k + 1 if (k + 1) % sides else k + 1 - sides) for k in range(last)]
    faces = [face for a, b in pairs for face in ((a, b, b + sides), (a, b + sides, a + sides))]
    faces += [face for k in range(1, sides - 1) for face in ((0, k + 1, k), (last, last + k, last + k + 1)) if capped]
    points = f("IfcCartesianPointList3D", floats(np.concatenate(rings)))
    return f("IfcTriangulatedFaceSet", points, None, None, (np.array(faces) + 1).tolist(), None)


STRAIGHT, CLOSED = [(0, 0, 0), (1480, 0, 0)], [(0, 0, 0), (240, 0, 0), (240, 500, 0), (0, 500, 0), (0, 0, 0)]


@pytest.mark.parametrize("capped", [True, False])
@pytest.mark.parametrize("line", [STRAIGHT, CLOSED])
@pytest.mark.parametrize(("sides", "radius"), [(4, 6), (6, 6), (8, 6), (4, 6 * 2**0.5), (6, 12 / 3**0.5)])
def test_few_sides_through_or_round_the_nominal_circle(tmp_path, sides, radius, line, capped):
    f = Step()
    rod = only_rod(tmp_path, f, tube(f, line, sides, radius, capped), rest=(None, 12.0))
    assert (rod.length, rod.diameter) == approx((1.48, 0.012))


@pytest.mark.parametrize("capped", [True, False])
def test_four_sides_with_no_nominal_diameter_may_be_a_square_bar(tmp_path, capped):
    f = Step()
    f.element("IfcReinforcingBar", [tube(f, CLOSED, 4, 14, capped)])
    assert codes(read(tmp_path, f).unread) == ["bar_not_round"]


def test_swept_circles_and_csg_cylinders(tmp_path):
    f = Step()
    circle, up = f.profile("IfcCircleProfileDef", 6), f.direction((0, 0, 1))
    f.element("IfcReinforcingBar", [f("IfcFixedReferenceSweptAreaSolid", circle, f.origin, corner(f), None, None, up)])
    for name, radius in (("IfcReinforcingBar", 8.0), ("IfcColumn", 200.0)):
        f.element(name, [f("IfcCsgSolid", f("IfcRightCircularCylinder", f.axes((0, 0, 500)), 3000.0, radius))])
    model = read(tmp_path, f)
    assert [(bar.rod.length, bar.rod.diameter) for bar in model.bars] == [approx((1.4, 0.012)), approx((3, 0.016))]
    (column,) = model.members
    assert (column.length, column.area, column.frame.origin[2]) == approx((3, math.pi * 0.04, 0.5), rel=1e-3)


@pytest.mark.parametrize("axes", [{"x": (-1, 0, 0)}, {"x": (-1, 1, 0)}, {"x": (0, -1, 0)}, {"y": (0, -1, 0)}])
def test_a_mapping_with_one_axis_mirrors_as_in_the_kernel(tmp_path, axes):
    f = Step()
    f.element("IfcBeam", [f.mapped(f.map([f.box((0, 0, 0), (3000, 300, 600))]), **axes)])
    ifc, settings = ifcopenshell.file.from_string(f.text()), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, ifc.by_type("IfcBeam")[0])
    centre = np.reshape(shape.geometry.verts, (-1, 3)).mean(axis=0)
    assert read(tmp_path, f).members[0].solid.vertices.mean(axis=0) == approx(centre)


def test_an_opening_in_steel_keeps_its_host_from_passing(tmp_path):
    f = Step()
    f.element("IfcBeam", [f.box((0, -100, -100), (3000, 200, 500))])
    bar = f.element("IfcReinforcingBar", [f.disk(f.polyline((0, 0, 0), (3000, 0, 0)))])
    f.opening(bar, [f.box((1000, -50, -50), (2000, 50, 50))])
    model = read(tmp_path, f)
    assert [(*codes([remark]), remark.affects) for remark in model.unread] == [("bar_opening", {model.members[0].guid})]


def test_a_linear_placement_prints_nothing(tmp_path, capfd):
    f = Step("IFC4X3_ADD2")
    route = f.polyline((0, 0, 0), (10000, 0, 0), (10000, 10000, 0))
    place = f("IfcPointByDistanceExpression", typed("IfcLengthMeasure", 12000.0), 500.0, 100.0, None, route)
    placement = f("IfcLinearPlacement", None, f("IfcAxis2PlacementLinear", place, None, None), None)
    rod = only_rod(tmp_path, f, f.disk(corner(f)), placement=placement)
    assert rod.points[[0, -1]] == approx(np.array([(9.5, 2, 0.1), (9.1, 3, 0.1)]))
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("kind", ["IfcColumn", "IfcSlab"])
@pytest.mark.parametrize("pitch", [900, 9000])
def test_piles_in_one_element_do_not_act_as_one_section(tmp_path, kind, pitch):
    """Each has four d20 and carries about 90 kN m. Joined by a lever arm they would carry several times 200."""
    f = Step()
    piles = [f.box((k * pitch, 0, 0), (k * pitch + 400, 400, 8000)) for k in range(3)]
    group = f.element(kind, piles, label="Piles")
    lines = [((k * pitch + x, y, 30), (k * pitch + x, y, 7970)) for k in range(3) for x in (60, 340) for y in (60, 340)]
    f.element("IfcReinforcingBar", [f.disk(f.polyline(*line), 10) for line in lines], rest=("A500",))
    f.rooted("IfcRelAssociatesMaterial", None, None, [group], f("IfcMaterial", "B25", None, None))
    model = read(tmp_path, f)
    assert [(m.kind, m.area, len(model.embedded[m])) for m in model.members] == [("pile", approx(0.16), 4)] * 3
    assert codes(model.warnings) == ["element_several"]
    (tmp_path / "f.csv").write_text("Name;N [kN];My [kN*m];Mz [kN*m];Qy [kN];Qz [kN]\nPiles;0;200;0;0;0")
    results = ifcverdict.check(tmp_path / "0.ifc", forces=tmp_path / "f.csv", out=tmp_path / "out")
    assert [check.status for each in results.subjects for check in each.checks if check.id == "rc.strength"] == [
        "fail"
    ] * 3


def test_unlike_bodies_side_by_side_have_no_section(tmp_path):
    f = Step()
    f.element("IfcColumn", [f.box((0, 0, 0), (400, 400, 8000)), f.box((1500, 0, 0), (2300, 800, 8000))])
    assert [member.curved for member in read(tmp_path, f).members] == [True]


def test_the_volume_of_overlapping_round_items(tmp_path):
    f = Step()
    circle = f.profile("IfcCircleProfileDef", 300)
    f.element("IfcColumn", [f.extrusion(circle, 3000, f.axes((0, 0, z))) for z in (0, 2000, 5000)])
    assert read(tmp_path, f).members[0].solid.volume == approx(8 * math.pi * 0.09, rel=5e-3)


def holed_beam():
    f = Step()
    beam = f.element("IfcBeam", [f.box((-100, -100, -100), (3000, 700, 500))], label="the beam")
    f.opening(beam, [f.box((2000, -200, 0), (2200, 800, 100))], label="the hole")
    f.element("IfcReinforcingBar", [f.disk(elbow(f))])
    return f.text()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"'the beam'.*", "'the be"),
        (r"'the hole'.*", "'the ho"),
        (r"IFCBEAM.*", "IFCBEAM('000"),
        (r"IFCRELVOIDSELEMENT.*", "IFCRELVOIDSELEMENT('000"),
        ("IFCRELVOIDS", "IFCRLVOIDS"),
        (r"IFCPOLYLINE\(\(#\d+", "IFCPOLYLINE(($"),
        (r"IFCLOCALPLACEMENT\(\$,#\d+", "IFCLOCALPLACEMENT($,$"),
    ],
)
def test_damage_that_the_parser_does_not_report(tmp_path, old, new):
    model = read(tmp_path, re.sub(old, new, holed_beam(), count=1).encode())
    assert model.unread
    assert all(any(member.guid in remark.affects for remark in model.unread) for member in model.members)


def test_lower_case_keywords(tmp_path):
    model = read(tmp_path, holed_beam().lower().encode())
    assert (model.unread, model.members[0].name) == ((), "the beam")
    assert model.bars[0].rod.length == approx(ELBOW, abs=5e-4)
