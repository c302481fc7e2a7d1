"""Shapes, placements and properties that few exporters write. Expected values are worked by hand."""

import math

import pytest

import ifcverdict
from tests.ifc_io.read.step import Raw, Step, enum, named, read, typed


def tapered(step, first, last, name="IfcRectangleProfileDef"):
    profiles = step.profile(name, *first), step.profile(name, *last)
    return step("IfcExtrudedAreaSolidTapered", profiles[0], step.origin, step.direction((0, 0, 1)), 3000.0, profiles[1])


def less(step, body, void):
    return step("IfcCsgSolid", step("IfcBooleanResult", enum("DIFFERENCE"), body, void))


def block(step):
    return step("IfcBlock", step.origin, 600.0, 600.0, 3000.0)


def centre_line(step, *points):
    return step.extrusion(step("IfcCenterLineProfileDef", enum("AREA"), None, step.polyline(*points), 100.0), 3000)


VOLUMES = {
    "taper": (lambda s: tapered(s, (300, 500), (300, 700)), 0.3 * 0.6 * 3),
    "taper both ways": (lambda s: tapered(s, (600, 300), (300, 600)), 3 / 6 * (0.18 + 4 * 0.45**2 + 0.18)),
    "round taper": (lambda s: tapered(s, (300,), (200,), "IfcCircleProfileDef"), math.pi * (0.09 + 0.06 + 0.04)),
    "hollow taper": (
        lambda s: tapered(s, (400, 400, 50, None, None), (400, 600, 50, None, None), "IfcRectangleHollowProfileDef"),
        (0.4 * 0.5 - 0.3 * 0.4) * 3,
    ),
    "cut taper": (lambda s: less(s, tapered(s, (300, 500), (300, 700)), s.box((-50, -50, -9), (50, 50, 3009))), 0.51),
    "block less cylinder": (
        lambda s: less(s, block(s), s("IfcRightCircularCylinder", s.axes((300, 300, -10)), 4000.0, 200.0)),
        (0.36 - math.pi * 0.04) * 3,
    ),
    "block less cone": (
        lambda s: less(s, block(s), s("IfcRightCircularCone", s.axes((300, 300, 0)), 900.0, 200.0)),
        1.08 - math.pi * 0.04 * 0.3,
    ),
    "pyramid": (lambda s: s("IfcCsgSolid", s("IfcRectangularPyramid", s.origin, 600.0, 500.0, 3000.0)), 0.3),
    "centre line": (lambda s: centre_line(s, (0, 0), (500, 0), (500, 500)), 0.3),
    "tee": (lambda s: s.extrusion(s.profile("IfcTShapeProfileDef", 500, 400, 100, 150, *[None] * 5), 3000), 0.285),
}


@pytest.mark.parametrize("name", VOLUMES)
def test_volume(tmp_path, capfd, name):
    step, (item, volume) = Step(), VOLUMES[name]
    step.element("IfcColumn", [item(step)])
    (member,) = read(tmp_path, step).members
    assert member.solid.volume == pytest.approx(volume, rel=1e-3)
    assert capfd.readouterr().out == ""


def test_a_taper_is_never_left_to_the_kernel(tmp_path):
    step = Step()
    common = step("IfcBooleanResult", enum("INTERSECTION"), tapered(step, (300, 500), (300, 700)), block(step))
    step.element("IfcColumn", [common])
    assert not read(tmp_path, step).members


@pytest.mark.parametrize("flat_type", ["Curve2D", "MappedRepresentation"])
def test_a_body_for_the_plan_is_passed_over(tmp_path, flat_type):
    step = Step()
    plan = step("IfcGeometricRepresentationContext", None, "Plan", 2, 1e-5, step.flat_axes(), None)
    flat = step("IfcShapeRepresentation", plan, "Body", flat_type, [step.polyline((0, 0), (300, 0))])
    shape = step("IfcProductDefinitionShape", None, None, [flat, step.shape([step.box((0, 0, 0), (300, 500, 3000))])])
    step.rooted("IfcColumn", "C", None, None, step.placement(), shape, None, None)
    assert read(tmp_path, step).members[0].solid.volume == pytest.approx(0.45)


@pytest.mark.parametrize(
    ("curve", "x"),
    [
        (lambda s: s.polyline((2000, 0), (2000, 1000), (2000, 2000)), 2.0),  # it stops short of the other axis
        (lambda s: s.polyline((0, 0), (0, 2000), (4000, 6000)), 1.0),
        (lambda s: s("IfcLine", s.point(2000, 0), s("IfcVector", s.direction((0, 1)), 1.0)), 2.0),
        (lambda s: s("IfcCircle", s.flat_axes(), 5000.0), 4.0),
    ],
)
def test_grid_axes_of_any_shape(tmp_path, curve, x):
    step = Step()
    axes = [step("IfcGridAxis", "1", each, True) for each in (curve(step), step.polyline((0, 3000), (9000, 3000)))]
    step.rooted("IfcGrid", "G", None, None, step.placement(), None, axes[:1], axes[1:], None, None)
    place = step("IfcGridPlacement", step("IfcVirtualGridIntersection", axes, [0.0, 0.0]), None)
    step.element("IfcColumn", [step.box((-150, -150, 0), (150, 150, 3000))], place)
    assert read(tmp_path, step).members[0].frame.origin == pytest.approx([x, 3, 0], abs=2e-4)


def test_properties_in_a_complex_one_and_with_their_own_unit(tmp_path):
    step = Step()
    column = step.element("IfcColumn", [block(step)])
    metre = step("IfcSIUnit", Raw("*"), enum("LENGTHUNIT"), None, enum("METRE"))
    size = step("IfcPropertySingleValue", "NominalDiameter", None, typed("IfcLengthMeasure", 0.6), metre)
    grade = step("IfcPropertySingleValue", "StrengthClass", None, typed("IfcLabel", "B25"), None)
    bears = step("IfcPropertySingleValue", "LoadBearing", None, typed("IfcBoolean", False), None)
    properties = step.rooted(
        "IfcPropertySet",
        "Pset_ColumnCommon",
        None,
        [size, bears, step("IfcComplexProperty", "Core", None, "", [grade])],
    )
    step.rooted("IfcRelDefinesByProperties", None, None, [column], properties)
    (member,) = read(tmp_path, step).members
    assert member.load_bearing is False
    assert dict(member.stated) == {"NominalDiameter": "0.6", "StrengthClass": "B25"}


def open_box(step, low, high):
    points = step("IfcCartesianPointList3D", [[float(value) for value in p] for p in (low, high, (*low[:2], high[2]))])
    return step("IfcTriangulatedFaceSet", points, None, False, [[1, 2, 3]], None)


def test_an_unread_core_affects_its_casings_and_no_neighbour(tmp_path):
    step = Step()
    for name, z in (("lower", 0), ("upper", 3000)):
        step.element("IfcColumn", [step.box((-250, -250, z), (250, 250, z + 3000))], label=name)
    step.element("IfcBeam", [step.box((-250, -150, 2500), (6000, 150, 3000))], label="beam")
    core = step.element("IfcColumn", [open_box(step, (-100, -100, 0), (100, 100, 6000))], guid="1" * 22)
    step.rooted("IfcRelAssociatesMaterial", None, None, [core], step("IfcMaterial", "C255", None, None))
    model = read(tmp_path, step)
    assert model.unread[0].affects == {"1" * 22, named(model, "lower").guid, named(model, "upper").guid}


def test_a_model_of_which_nothing_can_be_read_is_refused_but_can_be_inspected(tmp_path):
    step, path = Step(), tmp_path / "model.ifc"
    step.element("IfcColumn", [open_box(step, (0, 0, 0), (300, 300, 3000))])
    path.write_bytes(step.to_bytes())
    with pytest.raises(ifcverdict.InputError, match="none of its structural elements can be read"):
        ifcverdict.check(path)
    assert len(ifcverdict.inspect(path)["unread"]) == 1
