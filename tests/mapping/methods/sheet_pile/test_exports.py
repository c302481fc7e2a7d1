"""Bodies that the sample builder does not write, and public models that hold no sheet piles."""

from dataclasses import replace

import ifcopenshell
import pytest

import ifcverdict
from calc.core.figure import Chart
from calc.sheet_pile import check_wall
from tests.calc.sheet_pile import examples
from tests.calc.sheet_pile.examples import by_name
from tests.mapping.methods.sheet_pile.test_recognition import is_the_road_wall
from tests.mapping.methods.sheet_pile.walls import ROAD, job_file, row


def at(ifc, *point):
    place = ifc.createIfcCartesianPoint([float(value) for value in point])
    return ifc.createIfcAxis2Placement3D(place) if len(point) == 3 else ifc.createIfcAxis2Placement2D(place)


def swept(ifc, profile, start=0.0, length=23000.0):
    return ifc.createIfcExtrudedAreaSolid(
        profile, at(ifc, 0, 0, start), ifc.createIfcDirection([0.0, 0.0, 1.0]), length
    )


def two_circles(ifc, pipe):
    outer, inner = (ifc.createIfcCircle(at(ifc, 0, 0), radius) for radius in (410.0, 397.0))
    return [swept(ifc, ifc.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, [inner]))]


def swept_disk(ifc, pipe):
    axis = ifc.createIfcPolyline([at(ifc, 0, 0, z).Location for z in (0, 23000)])
    return [ifc.createIfcSweptDiskSolid(axis, 410.0, 397.0)]


def bored_out(ifc, pipe):
    outer, inner = (ifc.createIfcCircleProfileDef("AREA", None, at(ifc, 0, 0), radius) for radius in (410.0, 397.0))
    return [ifc.createIfcBooleanResult("DIFFERENCE", swept(ifc, outer), swept(ifc, inner, -10.0, 23020.0))]


def cut_to_level(ifc, pipe):
    above = ifc.createIfcHalfSpaceSolid(ifc.createIfcPlane(at(ifc, 0, 0, 23000)), False)
    return [ifc.createIfcBooleanClippingResult("DIFFERENCE", swept(ifc, pipe.SweptArea, length=24000.0), above)]


def with_locks_and_a_toe_plate(ifc, pipe):
    plates = [ifc.createIfcRectangleProfileDef("AREA", None, at(ifc, 0, y), 12.0, 90.0) for y in (-453, 453)]
    disc = ifc.createIfcCircleProfileDef("AREA", None, at(ifc, 0, 0), 397.0)
    return [pipe, swept(ifc, disc, length=30.0), *(swept(ifc, plate, 2000.0, 21000.0) for plate in plates)]


@pytest.mark.parametrize("items", [two_circles, swept_disk, bored_out, cut_to_level, with_locks_and_a_toe_plate])
def test_other_kinds_of_body(tmp_path, items):
    ifc = ifcopenshell.file.from_string(row(3).to_bytes().decode())
    for pile in ifc.by_type("IfcPile"):
        (body,) = pile.Representation.Representations
        body.Items = items(ifc, body.Items[0])
    ifc.write(str(tmp_path / "wall.ifc"))
    (subject,) = ifcverdict.check(tmp_path / "wall.ifc", job_file(tmp_path, ROAD)).subjects
    assert is_the_road_wall(subject)
    if items is with_locks_and_a_toe_plate:
        assert by_name(subject)["lock_free_length"].comparison.value.si == pytest.approx(2.0)


@pytest.mark.parametrize("name", ["revit-ifc2x3-piles-as-slabs.ifc", "tekla-ifc4x3-pile-cage.ifc"])
def test_concrete_piles_in_public_models_are_no_wall(tmp_path, shared, name):
    results = ifcverdict.check(shared / "models" / name, job_file(tmp_path, ROAD))
    (subject,) = (each for each in results.subjects if each.method == "sheet_pile")
    assert subject.checks[0].reason.code == "sheet_pile_no_row"


def test_diagrams_run_over_depth_wherever_the_wall_stands():
    ground = 103.0
    layers = tuple(replace(x, top=x.top + ground, bottom=x.bottom + ground) for x in examples.ROAD.site.layers)
    design = examples.with_site(examples.ROAD, ground=ground, retained=109.7, water=99.2, layers=layers)
    figures = check_wall(examples.with_wall(design, top=109.7, toe=86.7, infill=())).figures()
    charts = [figure for figure in figures if isinstance(figure, Chart)]
    depths = [depth for chart in charts for series in chart.series for _, depth in series.points]
    assert all(chart.y_down for chart in charts) and (min(depths), max(depths)) == pytest.approx((-6.7, 16.3))
