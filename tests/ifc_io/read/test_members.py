"""Kinds, axes and sizes. Expected values are those that each model is built from."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from samples.builder import BODY_FORMS, Builder, Circle, IShape, Pipe, Rectangle
from tests.ifc_io.read.step import SCHEMAS, codes, named, placing, read

X, Y, Z = np.eye(3)
R = math.sqrt(0.5)

# class, section, start, end, up -> kind, origin, x, z
LINEAR = {
    "beam": ("IfcBeam", Rectangle(0.3, 0.6), (6, 0, 3), (0, 0, 3), None, "beam", (0, 0, 3), X, Z),
    "along y": ("IfcBeam", Rectangle(0.3, 0.6), (0, 5, 0), (0, 1, 0), None, "beam", (0, 1, 0), Y, Z),
    "falling": (
        "IfcBeam",
        Rectangle(0.3, 0.6),
        (4, 0, 0),
        (0, 0, 3),
        None,
        "beam",
        (0, 0, 3),
        (0.8, 0, -0.6),
        (0.6, 0, 0.8),
    ),
    "short": ("IfcBeam", Rectangle(0.3, 0.9), (0, 0, 0), (0.5, 0, 0), None, "beam", (0, 0, 0), X, Z),
    "wide": ("IfcBeam", Rectangle(1.2, 0.3), (0, 0, 0), (6, 0, 0), None, "beam", (0, 0, 0), X, Z),
    "upright": ("IfcBeam", Rectangle(0.3, 0.3), (0, 0, 3), (0, 0, 0), None, "column", (0, 0, 0), Z, X),
    "long side": ("IfcColumn", Rectangle(0.6, 0.3), (1, 1, 3), (1, 1, 0), None, "column", (1, 1, 0), Z, Y),
    "square": (
        "IfcColumn",
        Rectangle(0.4, 0.4),
        (0, 0, 0),
        (0, 0, 3),
        (-0.6, 0.8, 0),
        "column",
        (0, 0, 0),
        Z,
        (0.8, 0.6, 0),
    ),
    "tie": ("IfcColumn", Rectangle(0.4, 0.4), (0, 0, 0), (0, 0, 3), (1, -1, 0), "column", (0, 0, 0), Z, (R, R, 0)),
    "pedestal": ("IfcColumn", Rectangle(0.6, 0.9), (0, 0, 0), (0, 0, 0.4), None, "column", (0, 0, 0), Z, X),
    "round": ("IfcColumn", Circle(0.6), (0, 0, 0), (0, 0, 4), (1, 0.3, 0), "column", (0, 0, 0), Z, X),
    "stump": ("IfcPile", Circle(1.2), (0, 0, 0), (0, 0, 0.5), None, "pile", (0, 0, 0), Z, X),
    "raked": ("IfcPile", Circle(0.6), (0, 0, 0), (0, 3, -4), None, "pile", (0, 3, -4), (0, -0.6, 0.8), X),
    "pipe": ("IfcPile", Pipe(0.82, 0.012), (0, 0, -9), (0, 0, 0), None, "pile", (0, 0, -9), Z, X),
    "web": ("IfcColumn", IShape(0.3, 0.31, 0.01, 0.015), (0, 0, 0), (0, 0, 4), (0, -1, 0), "column", (0, 0, 0), Z, Y),
    "slab pile": ("IfcSlab", Circle(0.3), (0, 0, 0), (0, 0, -6), None, "pile", (0, 0, -6), Z, X),
    "strip": ("IfcFooting", Rectangle(1.2, 0.4), (0, 0, 0), (9, 0, 0), None, "footing", (0, 0, 0), X, Z),
    "proxy": (
        "IfcBuildingElementProxy",
        Rectangle(0.3, 0.5),
        (0, 0, 0),
        (3, 4, 0),
        None,
        "beam",
        (0, 0, 0),
        (0.6, 0.8, 0),
        Z,
    ),
    "post": ("IfcMember", Pipe(0.1, 0.005), (0, 0, 0), (0, 0, 3), None, "column", (0, 0, 0), Z, X),
}


@pytest.mark.parametrize("form", BODY_FORMS)
@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "ft"), ("IFC4", "mm")])
def test_linear_members(tmp_path, schema, unit, form):
    builder = Builder("m", schema, unit, form)
    shifts = {name: 20 * index * Y for index, name in enumerate(LINEAR)}
    for name, (ifc_class, section, start, end, up, *_) in LINEAR.items():
        more = {"predefined_type": "BASESLAB"} if ifc_class == "IfcSlab" else {}
        builder.prism(ifc_class, section, start + shifts[name], end + shifts[name], up, name=name, **more)
    model = read(tmp_path, builder)
    assert not model.unread
    for name, (_, section, start, end, _, kind, origin, x, z) in LINEAR.items():
        member = named(model, name)
        assert (name, member.kind, member.curved, member.thickness) == (name, kind, False, None)
        assert member.frame.origin == approx(origin + shifts[name], abs=1e-5), name
        assert member.frame.axes == approx(np.array([x, np.cross(z, x), z]), abs=1e-5), name
        assert member.length == approx(math.dist(start, end), rel=1e-5), name
        assert member.area == approx(section.polygon.area, rel=2e-3), name


def test_a_round_profile_has_its_area_within_a_thousandth(tmp_path):
    builder = Builder("m")
    builder.prism("IfcPile", Circle(0.6), (0, 0, 0), (0, 0, 5))
    assert read(tmp_path, builder).members[0].area == approx(math.pi * 0.3**2, rel=1e-3)


@pytest.mark.parametrize("form", BODY_FORMS)
@pytest.mark.parametrize("schema", SCHEMAS)
def test_plates_with_openings_on_a_turned_far_off_site(tmp_path, schema, form):
    site = placing(30, (1_586_000, 300_000, 120))
    builder = Builder("m", schema, body=form, transform=site)
    wall = builder.box("IfcWall", (0, 0, 0), (6, 0.2, 3), name="wall")
    builder.opening(wall, (1, 0, 0), (2, 0.2, 2.1))
    builder.opening(wall, (3, 0.1, 1), (4, 0.3, 2))
    slab = builder.plan("IfcSlab", shapely.box(0, 0, 4, 9).difference(shapely.box(3, 8, 5, 10)), 3, 3.25, name="slab")
    builder.prism_opening(slab, Circle(0.5), (2, 2, 2), (2, 2, 4))
    builder.box("IfcFooting", (0, 0, -1), (1.5, 1.2, -0.2), name="pad")
    model = read(tmp_path, builder)
    x, y = site[:3, 0], site[:3, 1]
    wall, slab, pad = (named(model, name) for name in ("wall", "slab", "pad"))
    assert not model.unread
    assert (wall.kind, slab.kind, pad.kind) == ("wall", "slab", "footing")
    assert wall.frame.axes == approx(np.array([x, Z, -y]), abs=1e-6)
    assert wall.frame.origin == approx(site[:3] @ (0, 0.1, 0, 1), abs=1e-4)
    assert (wall.length, wall.width, wall.thickness) == approx((6, 3, 0.2), abs=1e-4)
    assert wall.solid.volume == approx(3.6 - 0.42 - 0.1, rel=1e-4)
    assert wall.solid.section(wall.frame, 1.5).area == approx(0.9 * 0.2, rel=1e-3)
    assert wall.solid.contains(
        np.array([(1.5, 0.1, 1, 1), (3.5, 0.15, 1.5, 1), (3.5, 0.05, 1.5, 1)]) @ site[:3].T
    ).tolist() == [False, False, True]
    assert slab.frame.axes == approx(np.array([x, y, Z]), abs=1e-6)
    assert (slab.length, slab.width, slab.thickness) == approx((4, 9, 0.25), abs=1e-5)
    assert slab.solid.volume == approx((35 - math.pi / 16) * 0.25, rel=1e-4)
    assert (pad.thickness, pad.area) == (approx(0.8), None)


@pytest.mark.parametrize("form", BODY_FORMS)
def test_shapes_that_are_not_plain_prisms(tmp_path, form):
    builder = Builder("m", body=form)
    polygon = shapely.Polygon
    builder.plan("IfcBeam", polygon([(0, 0), (6, 0), (6.3, 0.3), (0.3, 0.3)]), 0, 0.6, name="skew")
    haunch = polygon([(0, 0), (0, -0.9), (1.5, -0.5), (6.5, -0.5), (8, -0.9), (8, 0)])
    builder.prism("IfcBeam", haunch, (0, 0, 0), (0.3, 0, 0), name="haunched")
    builder.prism("IfcBeam", polygon([(0, 0), (0, -0.8), (4, -0.3), (4, 0)]), (0, 0, 0), (0.3, 0, 0), name="tapered")
    corbel = polygon([(0, 0), (0.4, 0), (0.4, 4), (0.8, 4.3), (0.8, 4.6), (0.4, 4.6), (0.4, 6), (0, 6)])
    builder.prism("IfcColumn", corbel, (0, 0, 0), (0.4, 0, 0), name="corbel")
    builder.prism("IfcWall", polygon([(0, 0), (0.6, 0), (0.3, 4), (0, 4)]), (0, 0, 0), (10, 0, 0), name="battered")
    stem = polygon([(0, 0), (3, 0), (3, 0.5), (1, 0.5), (1, 4), (0.6, 4), (0.6, 0.5), (0, 0.5)])
    builder.prism("IfcWall", stem, (0, 0, 0), (10, 0, 0), name="cantilever")
    builder.plan("IfcWall", shapely.box(0, 0, 6, 0.2).union(shapely.box(2, 0, 2.4, 0.6)), 0, 3, name="pilaster")
    builder.box("IfcWall", (0, 0, 0), (5, 0.4, 0.3), name="kerb")
    model = read(tmp_path, builder)
    assert not [member.name for member in model.members if member.curved]
    skew = named(model, "skew")
    assert (*skew.frame.origin, skew.length, skew.area) == approx((0.15, 0.15, 0.3, 6, 0.18))
    for name, x, length, area in [("haunched", Y, 8, 0.15), ("tapered", Y, 4, 0.165), ("corbel", Z, 6, 0.16)]:
        member = named(model, name)
        assert (*member.frame.axes[0], member.length, member.area) == approx((*x, length, area), abs=1e-6), name
    for name, thickness in [("battered", 0.45), ("cantilever", 0.4), ("pilaster", 0.2), ("kerb", 0.4)]:
        member = named(model, name)
        assert (member.kind, *member.frame.axes[1], member.thickness) == approx(("wall", 0, 0, 1, thickness)), name


def sector(inner, outer, degrees):
    turns = np.radians(np.linspace(0, degrees, 25))
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    return shapely.Polygon([*(outer * circle), *(inner * circle[::-1])])


@pytest.mark.parametrize("form", BODY_FORMS)
def test_curved_members_are_flagged_and_measured_along_the_curve(tmp_path, form):
    builder = Builder("m", body=form)
    ring = shapely.Point(0, 0).buffer(3.1).difference(shapely.Point(0, 0).buffer(2.9))
    corner = shapely.box(0, 0, 5, 0.2).union(shapely.box(0, 0, 0.2, 3))
    shaft = shapely.box(0, 0, 3, 2).difference(shapely.box(0.2, 0.2, 2.8, 1.8))
    outlines = [sector(4.9, 5.1, 90), sector(49.9, 50.1, 6), ring, corner, shaft]
    for outline in outlines:
        builder.plan("IfcWall", outline, 0, 3)
        builder.plan("IfcBeam", outline, 0, 0.5)
    members = read(tmp_path, builder).members
    assert [member.curved for member in members] == [True] * 10
    for outline, wall, beam in zip(outlines, members[::2], members[1::2], strict=True):
        assert (wall.thickness, wall.length, wall.width) == approx((0.2, outline.area / 0.2, 3), rel=0.01)
        assert (beam.area, beam.length) == approx((0.1, outline.area / 0.2), rel=0.01)


def test_a_column_takes_its_z_from_the_web_of_its_core(tmp_path):
    builder = Builder("m")
    builder.prism("IfcColumn", Rectangle(0.6, 0.8), (0, 0, 0), (0, 0, 4), name="casing")
    builder.prism("IfcColumn", IShape(0.3, 0.3, 0.01, 0.015), (0, 0, -0.5), (0, 0, 4.5), (0, 1, 0))
    assert named(read(tmp_path, builder), "casing").frame.axes[2] == approx(Y)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_parts_inherit_from_a_container_with_no_body(tmp_path, schema):
    builder = Builder("m", schema)
    part = builder.box("IfcBuildingElementPart", (0, 0, 0), (0.6, 0.6, 5), name="part")
    steel = builder.box("IfcBeam", (2, 0, 0), (6, 0.2, 0.2), name="own", material="C255")
    properties = {"Pset_ConcreteElementGeneral": {"StrengthClass": "B30", "Colour": "grey"}}
    builder.assembly([part, steel], "IfcPile", name="whole", material="Beton", properties=properties)
    empty = builder.assembly([builder.bar([(9, 0, 0), (9, 0, 1)], 0.012)], "IfcColumn")
    builder.box("IfcStairFlight", (0, 5, 0), (3, 6, 0.2), name="stair")
    builder.box("IfcCovering", (0, 7, 0), (3, 9, 0.02))
    model = read(tmp_path, builder)
    assert [(m.name, m.kind, m.materials[:1] and m.materials[0].name, m.stated) for m in model.members] == [
        ("part", "pile", "Beton", (("StrengthClass", "B30"),)),
        ("own", "beam", "C255", ()),
        ("stair", "other", (), ()),
    ]
    assert [(remark.guid, *codes([remark])) for remark in model.unread] == [(empty, "element_no_body")]
    assert model.select("IfcPile") >= {part, steel}
    assert model.near(np.array([(6.1, 0, 0), (7, 1, 1)]), 0.2) == [named(model, "own")]


def test_layers_keep_their_order_and_thickness(tmp_path):
    builder = Builder("m", "IFC2X3")
    builder.box("IfcWall", (0, 0, 0), (4, 0.3, 3), material=[("Бетон В30", 0.2), ("Вата", 0.1)])
    materials = read(tmp_path, builder).members[0].materials
    assert [(material.name, material.thickness) for material in materials] == [("Бетон В30", 0.2), ("Вата", 0.1)]


@pytest.mark.parametrize("form", BODY_FORMS)
def test_fasteners_are_accessories_with_their_nominal_sizes(tmp_path, form):
    builder = Builder("m", body=form)
    builder.fastener((1, 0, 0), (1, 0, 0.1), 0.019)
    model = read(tmp_path, builder)
    (stud,) = model.accessories
    assert not model.members
    assert dict(stud.stated) == {"NominalDiameter": "0.019", "NominalLength": "0.1"}
    assert (stud.length, abs(stud.frame.axes[0, 2]), stud.area) == approx((0.1, 1, math.pi * 0.0095**2), rel=0.01)
