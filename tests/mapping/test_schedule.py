"""The schedule of steel. Masses are from GOST 34028's kg/m: 2.466 for 20 mm, 0.888 for 12 mm and 0.395 for 8 mm."""

import ifcopenshell
import ifcopenshell.api.aggregate
import ifcopenshell.api.root
import ifcopenshell.api.spatial
import openpyxl
import pytest

import ifcverdict
from samples.builder import Builder, Rectangle


def sheet(folder, path, job=None):
    ifcverdict.check(path, job, out=folder)
    book = openpyxl.load_workbook(folder / "results.xlsx")
    if "Steel schedule" not in book.sheetnames:
        return None
    headings, *rows = book["Steel schedule"].values
    return {row[:2]: dict(zip(headings, row, strict=True)) for row in rows}


def test_mass_by_class_and_diameter_for_each_mark_and_storey(tmp_path):
    model, beams = Builder("beams"), []
    for y, z in ((0, 3), (2, 3), (0, 6)):
        ends, mark = ((0, y, z), (5, y, z)), {"Other": {"Марка": "Б-1"}}
        beams.append(model.prism("IfcBeam", Rectangle(0.2, 0.5), *ends, material="B25", properties=mark))
        model.bars([[(0.1, y + dy, z - 0.2), (5.1, y + dy, z - 0.2)] for dy in (-0.05, 0.05)], 0.02, material="A500")
        model.bar([(0.5, y, z + 0.2), (4.5, y, z + 0.2)], 0.008, material="A240")
    model.box("IfcColumn", (5, -0.2, 0), (5.4, 0.2, 3.25), name="К-1", material="B25")  # holds the ends of two bars
    model.bar([(20, 0, 0), (30, 0, 0)], 0.012)
    ifc = ifcopenshell.open(model.write(tmp_path / "beams.ifc"))
    (lower,) = ifc.by_type("IfcBuildingStorey")
    upper = ifcopenshell.api.root.create_entity(ifc, "IfcBuildingStorey", name="Upper")
    upper.Elevation = 3000.0
    ifcopenshell.api.aggregate.assign_object(ifc, [upper], ifc.by_type("IfcBuilding")[0])
    ifcopenshell.api.spatial.assign_container(ifc, [ifc.by_guid(beams[2])], upper)
    ifc.write(tmp_path / "beams.ifc")

    rows = sheet(tmp_path, tmp_path / "beams.ifc")
    mass = 10 * 2.466 + 4 * 0.395
    expected = {"Members": 2, "A500 Ø20, kg": 20 * 2.466, "A240 Ø8, kg": 8 * 0.395, "Concrete, m³": 1.0}
    expected["Steel, kg/m³"] = 2 * mass
    assert {key: rows[lower.Name, "Б-1"][key] for key in expected} == pytest.approx(expected, rel=2e-3)
    assert rows[lower.Name, "К-1"]["All bars, kg"] is None
    assert rows["Upper", "Total for the storey"]["All bars, kg"] == pytest.approx(mass, rel=1e-3)
    assert rows[None, "Bars in no member"]["no class Ø12, kg"] == pytest.approx(8.88, rel=1e-3)
    assert rows[None, "Total"]["All bars, kg"] == pytest.approx(3 * mass + 8.88, rel=1e-3)
    assert "All A400, kg" in sheet(tmp_path, tmp_path / "beams.ifc", {"member": [{"rebar": "A400"}]})[None, "Total"]


def test_a_model_with_no_bars_has_no_schedule(tmp_path):
    model = Builder("plain")
    model.box("IfcWall", (0, 0, 0), (4, 0.2, 3), material="B25")
    assert sheet(tmp_path, model.write(tmp_path / "plain.ifc")) is None
