"""Centre lines, diameters and hosts."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from ifc_io.read.bar_sizes import named_diameter
from samples.builder import BAR_FORMS, BODY_FORMS, Builder
from tests.ifc_io.read.step import SCHEMAS, Step, codes, enum, floats, named, placing, read, typed

STIRRUP = [(1, 0.1, 0.04), (1, 0.26, 0.04), (1, 0.26, 0.56), (1, 0.04, 0.56), (1, 0.04, 0.1)]
ELBOW = 1 + math.pi / 2 * 0.1 + 0.5


def only_rod(folder, f, *items, **more):
    f.element("IfcReinforcingBar", list(items), **more)
    model = read(folder, f)
    assert not model.unread
    (bar,) = model.bars
    return bar.rod


@pytest.mark.parametrize("form", BAR_FORMS)
@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "m"), ("IFC4", "ft")])
def test_every_form_gives_the_same_bars(tmp_path, schema, unit, form):
    site = placing(60, (300_000, 10, 5))
    builder = Builder("m", schema, unit, bars=form, transform=site)
    builder.box("IfcBeam", (0, 0, 0), (4, 0.3, 0.6))
    builder.bars([[(0.03, y, 0.06), (3.97, y, 0.06)] for y in (0.06, 0.08)], 0.02, material="A500")
    builder.bar(STIRRUP, 0.008, 0.03)
    builder.bar([(3, 0.2, 0.5), (3.9, 0.2, 0.5), (3.9, 0.2, 0.2)], 0.016)
    model = read(tmp_path, builder)
    assert not model.unread + model.warnings
    bent = 1.36 - 3 * 0.03 * (2 - math.pi / 2)
    assert [bar.rod.diameter for bar in model.bars] == approx([0.02, 0.02, 0.008, 0.016])
    assert [bar.rod.length for bar in model.bars] == approx([3.94, 3.94, bent, 1.2], abs=5e-4)
    assert [part.share for part in model.embedded[model.members[0]]] == approx([1] * 4)
    local = (model.bars[2].rod.points - site[:3, 3]) @ site[:3, :3]
    assert [*local.min(0), *local.max(0)] == approx([1, 0.04, 0.04, 1, 0.26, 0.56], abs=1e-5)


def elbow(f, backwards=False):
    """1000 straight, a quarter turn of radius 100, 500 straight."""
    circle = f("IfcCircle", f.axes((1000, 100, 0)), 100.0)
    trims = [[typed("IfcParameterValue", angle)] for angle in (270.0, 0.0)]
    arc = f("IfcTrimmedCurve", circle, *trims[:: -1 if backwards else 1], not backwards, enum("PARAMETER"))
    line = f("IfcLine", f.point(1100, 100, 0), f("IfcVector", f.direction((0, 1, 0)), 500.0))
    tail = f(
        "IfcTrimmedCurve",
        line,
        [typed("IfcParameterValue", 0.0)],
        [typed("IfcParameterValue", 1.0)],
        True,
        enum("PARAMETER"),
    )
    parts = [(True, f.polyline((0, 0, 0), (1000, 0, 0))), (not backwards, arc), (True, tail)]
    return f("IfcCompositeCurve", [f("IfcCompositeCurveSegment", enum("CONTINUOUS"), *part) for part in parts], False)


def corner(f):
    return f.polyline((0, 0, 0), (1000, 0, 0), (1000, 400, 0))


def line(f):
    return f("IfcLine", f.point(0, 0, 0), f("IfcVector", f.direction((0, 0, 1)), 2.0))


SWEEPS = [
    (elbow, None, None, ELBOW),
    (lambda f: elbow(f, True), 0.0, 92.0, ELBOW),
    (elbow, 0.5, 46.0, 0.5 + math.pi / 4 * 0.1),
    (elbow, 0.0, 2 + math.pi / 2, ELBOW),
    (elbow, 0.0, 1000 * ELBOW, ELBOW),
    (corner, 0.0, 2.0, 1.4),
    (corner, 0.25, 1.5, 0.95),
    (corner, 1.0, None, 0.4),
    (corner, 0.0, 1.0, 1.4),
    (corner, 100.0, 1200.0, 1.1),
    (line, 100.0, 600.0, 1.0),
    (lambda f: f("IfcCircle", f.axes(), 250.0), None, None, math.pi / 2),
    (lambda f: f("IfcCircle", f.axes(), 250.0), 270.0, 90.0, math.pi / 4),
]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(("curve", "start", "end", "length"), SWEEPS)
def test_directrices_and_their_parameters(tmp_path, schema, curve, start, end, length):
    f = Step(schema)
    rod = only_rod(tmp_path, f, f.disk(curve(f), 6, start, end))
    assert (rod.length, rod.diameter) == approx((length, 0.012), abs=5e-4)


def test_zero_to_one_is_the_first_leg_in_a_file_that_follows_the_schema(tmp_path):
    f = Step()
    f.element("IfcReinforcingBar", [f.disk(corner(f), 6, 0.0, 1.0), f.disk(corner(f), 8, 0.0, 2.0)])
    assert [bar.rod.length for bar in read(tmp_path, f).bars] == approx([1.0, 1.4])
    f = Step()
    assert only_rod(tmp_path, f, f.disk(corner(f), 6, 0.0, 1.0), rest=(None, 12.0, None, 1000.0)).length == approx(1)


def test_chords_stay_within_a_fifth_of_a_millimetre(tmp_path):
    f = Step()
    points = f("IfcCartesianPointList3D", floats([(300, 0, 0), (0, -300, 0), (0, 300, 0)]))
    rod = only_rod(tmp_path, f, f.disk(f("IfcIndexedPolyCurve", points, [typed("IfcArcIndex", [1, 2, 3])], False)))
    assert rod.length == approx(0.3 * 1.5 * math.pi, rel=1e-3)
    assert np.linalg.norm(rod.points, axis=1) == approx(0.3)
    assert np.linalg.norm(rod.points[1:] + rod.points[:-1], axis=1).min() / 2 > 0.3 - 0.0002


def test_a_fillet_radius_and_a_spline(tmp_path):
    f = Step()
    rod = only_rod(tmp_path, f, f("IfcSweptDiskSolidPolygonal", corner(f), 6.0, None, None, None, 50.0))
    assert rod.length == approx(1.4 - 0.05 * (2 - math.pi / 2), abs=2e-4)
    f = Step()
    control = [f.point(*point) for point in ((500, 0, 0), (500, 500, 0), (0, 500, 0))]
    knots = [3, 3], [0.0, 1.0], enum("UNSPECIFIED"), [1.0, math.sqrt(0.5), 1.0]
    spline = f("IfcRationalBSplineCurveWithKnots", 2, control, enum("UNSPECIFIED"), False, False, *knots)
    assert np.linalg.norm(only_rod(tmp_path, f, f.disk(spline)).points, axis=1) == approx(0.5)


def revolved(f, degrees):
    axis = f("IfcAxis1Placement", f.point(100, 0, 0), f.direction((0, 1, 0)))
    return f("IfcRevolvedAreaSolid", f.profile("IfcCircleProfileDef", 8), f.origin, axis, float(degrees))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_extruded_and_revolved_circles(tmp_path, schema):
    f = Step(schema)
    straight = f.extrusion(f.profile("IfcCircleProfileDef", 8), 1000, None, (0, 0, -1))
    rod = only_rod(tmp_path, f, straight, revolved(f, 90))
    assert (rod.length, rod.diameter) == approx((1 + math.pi / 20, 0.016), abs=3e-4)
    f = Step(schema)
    assert only_rod(tmp_path, f, revolved(f, 360)).length == approx(math.pi / 5, rel=3e-3)


def test_an_advanced_brep_cylinder(tmp_path):
    f = Step()
    corners = [[f("IfcVertexPoint", f.point(x, 0, z)) for x in (10, -10)] for z in (0, 2000)]
    circles = [f("IfcCircle", f.axes((0, 0, z)), 10.0) for z in (0, 2000)]
    arcs = [[f("IfcEdgeCurve", v[k], v[1 - k], c, True) for k in (0, 1)] for v, c in zip(corners, circles, strict=True)]
    lines = [f.polyline((x, 0, 0), (x, 0, 2000)) for x in (10, -10)]
    seams = [f("IfcEdgeCurve", corners[0][k], corners[1][k], lines[k], True) for k in (0, 1)]

    def face(surface, sense, *edges):
        loop = f("IfcEdgeLoop", [f("IfcOrientedEdge", None, None, *edge) for edge in edges])
        return f("IfcAdvancedFace", [f("IfcFaceOuterBound", loop, True)], surface, sense)

    cylinder = f("IfcCylindricalSurface", f.axes(), 10.0)
    faces = [
        face(cylinder, True, (arcs[0][k], True), (seams[1 - k], True), (arcs[1][k], False), (seams[k], False))
        for k in (0, 1)
    ]
    faces.append(face(f("IfcPlane", f.axes()), False, (arcs[0][1], False), (arcs[0][0], False)))
    faces.append(face(f("IfcPlane", f.axes((0, 0, 2000))), True, (arcs[1][0], True), (arcs[1][1], True)))
    rod = only_rod(tmp_path, f, f("IfcAdvancedBrep", f("IfcClosedShell", faces)))
    assert (rod.length, rod.diameter) == approx((2, 0.02), abs=1e-4)


def test_a_mapped_scale_changes_the_diameter(tmp_path):
    f = Step()
    rod = only_rod(tmp_path, f, f.mapped(f.map([f.disk(corner(f))]), scale=2.0))
    assert (rod.length, rod.diameter) == approx((2.8, 0.024))


@pytest.mark.parametrize("form", BODY_FORMS)
def test_a_bar_counts_in_every_member_it_crosses(tmp_path, form):
    builder = Builder("m", body=form)
    wall = builder.box("IfcWall", (0, 0, 0), (4, 0.2, 3), name="wall")
    builder.opening(wall, (1, -1, 0.5), (2, 1, 2))
    builder.box("IfcColumn", (4, 0, 0), (4.4, 0.4, 3), name="column")
    builder.plan("IfcSlab", shapely.box(0, 0, 4, 4), 3, 3.2, name="slab")
    builder.bar([(0.5, 0.1, 1), (4.3, 0.1, 1)], 0.012)
    builder.bar([(3, 0, 0.1), (3, 0, 3)], 0.012)  # on a face, and ending at the slab
    builder.bar([(3, -0.002, 0.1), (3, -0.002, 2)], 0.016)
    model = read(tmp_path, builder)
    through, on_face, outside = model.bars
    spans = {member.name: np.array(part.spans) for member, part in model.hosts[through]}
    assert spans["wall"] == approx(np.array([(0, 0.501), (1.499, 3.501)]))
    assert spans["column"] == approx(np.array([(3.499, 3.8)]))
    assert [(member.name, part.share) for member, part in model.hosts[on_face]] == [("wall", approx(1))]
    assert model.hosts[outside] == model.embedded[named(model, "slab")] == ()


@pytest.mark.parametrize(
    ("name", "diameter"),
    [
        ("Ø12", 12),
        ("⌀ 8 A240", 8),
        ("Rebar d=16", 16),
        ("Арматура:12 А500С:5512", 12),
        ("bar:#4 : 21", 12.7),
        ("Ф10", 10),
        ("B500B", None),
        ("Grid 12", None),
        ("ID12", None),
        ("D600", None),
        ("Bar #123", None),
    ],
)
def test_diameters_in_names(name, diameter):
    assert named_diameter(name) == (diameter and approx(diameter / 1000))


@pytest.mark.parametrize(
    ("label", "stated", "where"), [("Ø12", 12.0, None), ("E", 16.0, "NominalDiameter"), ("Ø16", 12.0, "Name")]
)
def test_a_stated_diameter_that_differs_is_a_warning(tmp_path, label, stated, where):
    f = Step("IFC2X3")
    f.element("IfcReinforcingBar", [f.disk(corner(f))], label=label, rest=("A500", stated))
    model = read(tmp_path, f)
    assert [remark.problem.data["where"] for remark in model.warnings] == ([where] if where else [])
    assert (model.bars[0].rod.diameter, model.bars[0].stated) == (0.012, (("SteelGrade", "A500"),))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_welded_meshes(tmp_path, schema):
    f = Step(schema)
    rods = [f.disk(f.polyline((0, y, 900), (2000, y, 900)), 4) for y in (0, 200)]
    f.element("IfcReinforcingMesh", rods, label="rods")
    sizes = (None, 3000.0, 1000.0, 10.0, 6.0, None, None, 200.0, 500.0)
    f.element("IfcReinforcingMesh", [f.box((0, 0, 0), (1000, 3000, 16))], label="sheet", rest=sizes)
    model = read(tmp_path, f)
    found = [(bar.name, bar.rod.diameter, round(bar.rod.length, 4)) for bar in model.bars]
    assert found == [("rods", 0.008, 2)] * 2 + [("sheet", 0.01, 3)] * 5 + [("sheet", 0.006, 1)] * 6
    assert codes(model.warnings) == ["mesh_from_spacing"]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(
    ("kind", "item", "code"),
    [
        ("IfcTendon", lambda f: f.disk(corner(f)), "tendon"),
        ("IfcReinforcingMesh", lambda f: f.box((0, 0, 0), (900, 300, 16)), "mesh_no_bars"),
        ("IfcReinforcingBar", lambda f: f.box((0, 0, 0), (900, 20, 20)), "bar_not_round"),
        ("IfcReinforcingBar", lambda f: f.disk(corner(f), 0), "bar_diameter_range"),
        ("IfcReinforcingBar", lambda f: f.disk(f.polyline((5, 5, 5), (5, 5, 5))), "element_size"),
    ],
)
def test_unread_steel_affects_the_members_it_may_lie_in(tmp_path, schema, kind, item, code):
    f = Step(schema)
    for y in (0, 9000):
        f.element("IfcBeam", [f.box((0, y, 0), (4000, y + 500, 600))])
    f.element(kind, [item(f)], f.placement((100, 9050, 50)))
    model = read(tmp_path, f)
    assert [(*codes([remark]), remark.affects) for remark in model.unread] == [(code, {model.members[1].guid})]


def test_a_bar_with_no_body_affects_its_assembly_or_else_everything(tmp_path):
    f = Step()
    beams = [f.element("IfcBeam", [f.box((0, y, 0), (4000, y + 500, 600))]) for y in (0, 9000)]
    f.rooted("IfcRelAggregates", None, None, beams[1], [f.element("IfcReinforcingBar", [])])
    f.element("IfcReinforcingBar", [])
    model = read(tmp_path, f)
    guids = [member.guid for member in model.members]
    assert [remark.affects for remark in model.unread] == [{guids[1]}, set(guids)]
