"""ifctester, given our IDS, fails just the elements that we cannot grade."""

import ifcopenshell
import ifctester.ids
import pytest

from ifcverdict.init.ids import requirements
from mapping.grades import Family, Grades
from mapping.reading import load_model
from samples.builder import Builder


def disagreements(path, folder):
    model, grades = load_model([path]), Grades()
    (folder / "r.ids").write_bytes(requirements(model, grades, "en"))
    ids = ifctester.ids.open(str(folder / "r.ids"), validate=True)
    ifc = ifcopenshell.open(str(path))
    ids.validate(ifc)
    failed = {element.GlobalId for each in ids.specifications for element in each.failed_entities}
    wrong = []
    for element in (*model.members, *model.bars):
        grading = grades.of(element)
        if (element.guid in failed) != (not grading.grade and grading.family is not Family.OTHER):
            wrong.append((element.ifc_class, element.name, grading.written, grading.grade))
    return sorted(set(wrong), key=str), len(failed)


def test_the_shared_case(shared, tmp_path):
    """Five members have no class, and the stainless bar has none."""
    assert disagreements(shared / "cases" / "outputs" / "ids-mismatch.ifc", tmp_path) == ([], 6)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_awkward_names(schema, tmp_path):
    ungraded = ["Бетон B25 / B30", "Керамзитобетон B15", "a|b (c) [d]+ $1^ \\x{2}-", "Beton", "Steel"]
    sound = ["бетон в22,5", "Concrete masonry unit", "Timber", "сталь с255", "C25_30"]
    built = Builder("ids", schema)
    for x, name in enumerate(ungraded + sound):
        built.box("IfcColumn", (x, 0, 0), (x + 0.3, 0.3, 3), name=f"K{x}", material=name)
    built.box("IfcColumn", (0, 2, 0), (0.3, 2.3, 3), material="Beton", properties={"Own": {"Класс бетона": "B25"}})
    built.box("IfcColumn", (1, 2, 0), (1.3, 2.3, 3), name="Колонна, бетон B30")
    assert disagreements(built.write(tmp_path / "m.ifc"), tmp_path) == ([], len(ungraded))
