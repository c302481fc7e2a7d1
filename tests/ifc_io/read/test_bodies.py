"""Representation items, against hand values and IfcOpenShell's mesher."""

import math

import ifcopenshell.geom
import numpy as np
import pytest
from pytest import approx

from geometry.solids.triangles import enclosed_volume
from tests.ifc_io.read.step import SCHEMAS, Step, codes, enum, floats, read, typed

CUBE = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def half_space(f, at, normal, agree):
    return f("IfcHalfSpaceSolid", f("IfcPlane", f.axes(at, normal, (0, 1, 0))), agree)


def minus(f, first, second, operator="DIFFERENCE"):
    return f("IfcBooleanResult", enum(operator), first, second)


def bounded(f):
    plane = f("IfcPlane", f.axes((0, 0, 400), (0.1, 0, 1), (0, 1, 0)))
    outline = f.polyline((0, -500), (900, -500), (900, 500), (0, 500), (0, -500))
    return f("IfcPolygonalBoundedHalfSpace", plane, False, f.axes((1000, 0, 0)), outline)


def parametric(name, old, new):
    return lambda f: f.extrusion(
        f.profile(name, *(old if f.schema == "IFC2X3" else new)), 3000, f.axes((5, 6, 7), (1, 1, 0), (0, 0, 1))
    )


def with_arc(f):
    circle = f("IfcCircle", f.flat_axes(), 200.0)
    arc = f("IfcTrimmedCurve", circle, [f.point(-200, 0)], [f.point(200, 0)], False, enum("CARTESIAN"))
    parts = [
        f("IfcCompositeCurveSegment", enum("CONTINUOUS"), True, c)
        for c in (arc, f.polyline((200, 0), (0, -300), (-200, 0)))
    ]
    hole = f("IfcCircle", f.flat_axes((0, 50)), 60.0)
    outline = f("IfcCompositeCurve", parts, False)
    return f.extrusion(f("IfcArbitraryProfileDefWithVoids", enum("AREA"), None, outline, [hole]), 3000)


def derived(f):
    operator = f("IfcCartesianTransformationOperator2D", f.direction((0, 1)), f.direction((-1, 0)), f.point(50, 0), 2.0)
    return f.extrusion(
        f("IfcDerivedProfileDef", enum("AREA"), None, f.profile("IfcRectangleProfileDef", 100, 200), operator, None),
        3000,
    )


def beam(f):
    return f.box((0, 0, 0), (4000, 300, 600))


ITEMS = {
    "I": parametric("IfcIShapeProfileDef", (200, 190, 6.5, 10, 18), (200, 190, 6.5, 10, 18, None, None)),
    "L": parametric("IfcLShapeProfileDef", (150, 90, 10, 12, 6, *[None] * 3), (150, 90, 10, 12, 6, None)),
    "U": parametric("IfcUShapeProfileDef", (200, 76, 5.2, 9, 9.5, *[None] * 3), (200, 76, 5.2, 9, 9.5, None, None)),
    "T": parametric("IfcTShapeProfileDef", (600, 900, 250, 150, *[None] * 6), (600, 900, 250, 150, *[None] * 5)),
    "box": parametric("IfcRectangleHollowProfileDef", *[(200, 100, 8, 8, 16)] * 2),
    "ellipse": parametric("IfcEllipseProfileDef", *[(300, 200)] * 2),
    "arc": with_arc,
    "oblique": lambda f: f.extrusion(f.profile("IfcRectangleProfileDef", 300, 400), 3000, None, (0.3, 0, -1)),
    "clipped above": lambda f: minus(f, beam(f), half_space(f, (3500, 0, 600), (1, 0, 1), False)),
    "clipped below": lambda f: minus(f, beam(f), half_space(f, (500, 0, 0), (1, 0, 1), True)),
    "bounded": lambda f: minus(f, beam(f), bounded(f)),
    "notched twice": lambda f: minus(
        f, minus(f, beam(f), f.box((0, 0, 0), (300, 300, 200))), f.box((900, 99, 300), (990, 199, 700))
    ),
    "common": lambda f: minus(f, beam(f), f.box((500, -50, 100), (5000, 200, 900)), "INTERSECTION"),
    "mirrored": lambda f: f.mapped(f.map([with_arc(f)], f.axes((100, 0, 0))), (0, 900, 0), (0, 1, 0), (1, 0, 0), 1.5),
    "nested": lambda f: f.mapped(f.map([f.mapped(f.map([beam(f)]), (0, 0, 700), (0, 1, 0), (-1, 0, 0))]), (50, 0, 0)),
}


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("name", ITEMS)
def test_items_agree_with_the_general_mesher(tmp_path, schema, name):
    f = Step(schema)
    f.element("IfcBeam", [ITEMS[name](f)], f.placement((1000, 0, 0), None, (3, 4, 0), f.placement((0, 0, 3000))))
    model = read(tmp_path, f)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-angular-deflection", 0.1)
    mesh = ifcopenshell.geom.create_shape(settings, model.files[0].source.ifc.by_type("IfcBeam")[0]).geometry
    points = np.reshape(mesh.verts, (-1, 3))
    solid = model.members[0].solid
    assert solid.bounds == approx(np.array([points.min(0), points.max(0)]), abs=5e-4)
    assert solid.volume == approx(abs(enclosed_volume(points[np.reshape(mesh.faces, (-1, 3))])), rel=1e-3)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_overlapping_items_are_one_body(tmp_path, schema):
    f = Step(schema)
    f.element("IfcBeam", [f.box((0, -150, 0), (6000, 150, 600)), f.box((0, -500, 450), (6000, 500, 600))])
    f.element("IfcWall", [f.box((0, 0, 0), (4000, 200, 3000)), f.box((0, 200, 0), (4000, 300, 3000))])
    f.element("IfcBeam", [f.box((250 * k, 0, 0), (250 * k + 250, 300, 600)) for k in range(12)])
    tee, wall, segments = read(tmp_path, f).members
    assert (tee.area, tee.solid.volume) == approx((0.285, 0.285 * 6), rel=1e-5)
    assert tee.solid.clearance([(3, 0, 0.45), (3, 0.15, 0.52)]) == approx([0.15, 0.07], abs=1e-5)
    assert wall.thickness == approx(0.3)
    assert wall.solid.clearance([(2, 0.2, 1)]) == approx([0.1])
    assert (segments.length, segments.area) == approx((3, 0.18))


def test_a_derived_profile_is_scaled_turned_and_then_moved(tmp_path):
    f = Step()
    f.element("IfcColumn", [derived(f)])
    assert read(tmp_path, f).members[0].solid.bounds == approx(np.array([(-0.15, -0.1, 0), (0.25, 0.1, 3)]))


def face_set(f, quads):
    points = f("IfcCartesianPointList3D", floats(np.array(CUBE) * (4000, 300, 600)))
    faces = [f("IfcIndexedPolygonalFace", [index + 1 for index in quad]) for quad in quads]
    return f("IfcPolygonalFaceSet", points, None, faces, None)


def test_a_badly_wound_mesh_is_read_and_an_open_one_is_not(tmp_path):
    f = Step()
    host = f.element("IfcBeam", [face_set(f, [quad[:: (-1) ** k] for k, quad in enumerate(QUADS)])])
    f.opening(host, [f.box((1000, 100, 400), (1200, 200, 600))])
    f.element("IfcBeam", [face_set(f, QUADS[1:])])
    model = read(tmp_path, f)
    assert [member.solid.volume for member in model.members] == approx([0.72 - 0.004], rel=1e-4)
    assert codes(model.unread) == ["element_open_mesh"]


def test_a_cut_that_falls_a_hair_short_leaves_no_skin(tmp_path):
    f = Step()
    host = f.element("IfcWall", [f.box((0, 0, 0), (4000, 200, 3000))])
    f.opening(host, [f.box((-10, 0.03, 2500), (4010, 199.97, 3500))])
    f.opening(host, [f.box((1000, 100, 1000), (1500, 300, 1500))])
    (wall,) = read(tmp_path, f).members
    assert (wall.width, wall.thickness) == approx((2.5, 0.2), abs=1e-4)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_broken_opening_costs_its_host_a_pass_and_the_others_are_cut(tmp_path, schema):
    f = Step(schema)
    host = f.element("IfcWall", [f.box((0, 0, 0), (4000, 200, 3000))])
    f.element("IfcWall", [f.box((0, 900, 0), (4000, 1100, 3000))])
    f.opening(host, [f.box((1000, 0, 0), (2000, 200, 2000))])
    f.opening(host, [f.box((3000, 0, 0), (3500, 200, 500))], placement=f.placement(z=(0, 0, 0)))
    f.opening(host, [f.box((2500, 0, 0), (2600, 200, 500))], shape="Reference")
    model = read(tmp_path, f)
    assert model.members[0].solid.volume == approx(2.0)
    assert [(r.ifc_class, r.affects) for r in model.unread] == [("IfcOpeningElement", {model.members[0].guid})]


def test_a_bolt_group_is_an_accessory_for_each_bolt(tmp_path):
    f = Step()
    shank = f.extrusion(f.profile("IfcCircleProfileDef", 10), 90)
    head = f.extrusion(f.profile("IfcCircleProfileDef", 16), 10, f.axes((0, 0, 90)))
    bolt = f.map([head, shank])
    f.element("IfcMechanicalFastener", [f.mapped(bolt, (100 * k, 0, 0)) for k in range(3)], rest=(20.0, 100.0))
    bolts = read(tmp_path, f).accessories
    assert np.array([bolt.frame.origin for bolt in bolts]) == approx(np.outer([0, 0.1, 0.2], (1, 0, 0)))
    assert [(bolt.length, bolt.area) for bolt in bolts] == [approx((0.1, math.pi * 1e-4), rel=1e-3)] * 3


def test_grades_are_gathered_from_the_element_its_type_and_its_material(tmp_path):
    f = Step()

    def single(name, text):
        return f("IfcPropertySingleValue", name, None, typed("IfcLabel", text), None)

    element = f.element("IfcBeam", [beam(f)])
    shared = f.rooted("IfcPropertySet", "Type", None, [single("StrengthClass", "B20"), single("Grade", "W6")])
    kind = f.rooted("IfcBeamType", "B-1", None, None, [shared], None, None, None, enum("BEAM"))
    f.rooted("IfcRelDefinesByType", None, None, [element], kind)
    for title, grade in (("Own", "B30"), ("Verdict_RC", "B60")):
        own = f.rooted("IfcPropertySet", title, None, [single("StrengthClass", grade)])
        f.rooted("IfcRelDefinesByProperties", None, None, [element], own)
    material = f("IfcMaterial", "Beton", None, "concrete")
    f("IfcMaterialProperties", "Data", None, [single("Класс бетона", "В30")], material)
    profile = f("IfcMaterialProfile", None, None, material, f.profile("IfcRectangleProfileDef", 300, 600), None, None)
    f.rooted("IfcRelAssociatesMaterial", None, None, [kind], f("IfcMaterialProfileSet", None, None, [profile], None))
    (member,) = read(tmp_path, f).members
    assert (member.type_name, member.stated) == ("B-1", (("StrengthClass", "B30"), ("Grade", "W6")))
    assert [(m.name, m.category, m.stated) for m in member.materials] == [
        ("Beton", "concrete", (("Класс бетона", "В30"),))
    ]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_column_placed_on_a_grid(tmp_path, schema):
    f = Step(schema)
    lines = {"A": ((0, 5000), (9000, 5000)), "1": ((3000, 0), (3000, 9000))}
    axes = [f("IfcGridAxis", name, f.polyline(*points), True) for name, points in lines.items()]
    f.rooted("IfcGrid", None, None, None, f.placement((1000, 0, 0)), None, axes[:1], axes[1:], None)
    placement = f("IfcGridPlacement", f("IfcVirtualGridIntersection", axes, [100.0, 200.0, 300.0]), None)
    f.element("IfcColumn", [f.box((0, 0, 0), (400, 500, 3000))], placement)
    assert read(tmp_path, f).members[0].solid.bounds == approx(np.array([(3.8, 5.1, 0.3), (4.2, 5.6, 3.3)]))


def test_the_faces_of_a_recess_lie_exactly_where_it_was_drawn(tmp_path):
    f = Step()
    host = f.element("IfcBeam", [beam(f)], f.placement(x=(3, 4, 0)))
    f.opening(host, [f.box((1000, 0, 400), (1500, 100, 600))], placement=f.placement(x=(3, 4, 0)))
    (member,) = read(tmp_path, f).members
    assert member.solid.breaks(member.frame) == approx([0, 1, 1.5, 4], abs=1e-9)
    assert member.solid.section(member.frame, 1.2).area == approx(0.16, abs=1e-9)
    assert member.solid.volume == approx(0.71, abs=1e-9)
