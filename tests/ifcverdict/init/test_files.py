import csv
import io
import re

import ifcopenshell
import ifctester.ids
import pytest

from ifcverdict.init.files import starter_files
from mapping.forces import Forces
from mapping.forces.rows import load_forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.job.file import load_job
from mapping.reading import load_model
from mapping.structure import assemble
from samples.builder import Builder, Rectangle

NAMES = ["=1+1", '@Б;"1"', "-", "'quoted", "two\nlines", "N"]
AWKWARD = 'Бетон "Х"\\\n[rc]'


def started(builder, folder, lang):
    model = load_model([builder.write(folder / "model.ifc")])
    for name, content in starter_files(assemble(model, Job(), Grades()), lang).items():
        (folder / name).write_bytes(content)
    return model


@pytest.fixture(scope="module", params=["en", "ru"])
def project(request, tmp_path_factory):
    builder, folder = Builder("starter"), tmp_path_factory.mktemp("starter")
    for y, name in enumerate(NAMES):
        builder.prism("IfcBeam", Rectangle(0.3, 0.6), (0, y, 0), (6, y, 0), name=name, tag="x", material="Бетон В30")
    builder.box("IfcSlab", (0, 0, 3), (6, 5, 3.2), name="Slab", material=AWKWARD)
    builder.box("IfcColumn", (9, 0, 0), (9.3, 0.3, 3), name="Bare")
    builder.box("IfcColumn", (12, 0, 0), (12.3, 0.3, 3), name="Post", material="Wood")
    builder.bar([(0.1, 0, 0), (5.9, 0, 0)], 0.02, name="Plain", material="Undefined")
    builder.bar([(0.1, 1, 0), (5.9, 1, 0)], 0.02, name="Graded", material="А500С")
    return started(builder, folder, request.param), folder


def test_the_job_and_the_table_load_as_they_are(project):
    model, folder = project
    assert load_job(folder / "job.toml").materials == {}
    assert load_forces(folder / "forces.csv", assemble(model, Job(), Grades())) == Forces()


def test_the_materials_only_need_uncommenting(project):
    model, folder = project
    text = (folder / "job.toml").read_text(encoding="utf-8").split("# ----")[0]
    (folder / "filled.toml").write_text(re.sub(r'(?m)^# (?=")', "", text), encoding="utf-8")
    materials = load_job(folder / "filled.toml").materials
    assert materials == {
        AWKWARD: "B25",
        "IfcColumn": "B25",
        "IfcReinforcingBar": "A500",
        "Бетон В30": "B30",
        "А500С": "A500",
        "Wood": "other",
    }
    assert [each.name for each in (*model.members, *model.bars) if not Grades(materials).of(each).grade] == ["Post"]


@pytest.mark.parametrize("identifier", [0, 1])
def test_names_stay_text_and_match_when_read_back(project, identifier):
    model, folder = project
    header, *rows = csv.reader(io.StringIO((folder / "forces.csv").read_bytes().decode("utf-8-sig")), delimiter=";")
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)
    for row in rows:
        row[1 - identifier] = ""
        row[next(i for i, text in enumerate(header) if text.startswith("Nx " if row is rows[-1] else "N "))] = "1,5"
    with (folder / "filled.csv").open("w", encoding="cp1251", newline="") as file:
        csv.writer(file, delimiter=";").writerows([header, *rows])
    forces = load_forces(folder / "filled.csv", assemble(model, Job(), Grades()))
    designs = {member.name: [row.design for row in found] for member, found in forces.rows.items()}
    assert designs == {name: [{"N": 1500}] for name in NAMES} | {"Slab": [{"Nx": 1500}]}


def failures(folder):
    specifications = ifctester.ids.open(str(folder / "requirements.ids"), validate=True)
    ifc = ifcopenshell.open(str(folder / "model.ifc"))
    specifications.validate(ifc)
    return [sorted(element.Name for element in each.failed_entities) for each in specifications.specifications]


def test_ifctester_finds_what_the_model_lacks(project):
    assert failures(project[1]) == [["Bare"], ["Slab"], [], ["Plain"]]


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_the_class_is_asked_for_where_the_model_keeps_it(schema, tmp_path):
    builder = Builder("starter", schema)
    for x, strength in enumerate(["C30/37", "good"]):
        properties = {"Pset_ConcreteElementGeneral": {"StrengthClass": strength}}
        builder.box("IfcColumn", (x, 0, 0), (x + 0.3, 0.3, 3), name=strength, material="Beton", properties=properties)
    for x, steel in enumerate(["Сталь С255", "STEEL/S235JR"]):
        builder.box("IfcColumn", (x, 2, 0), (x + 0.1, 2.1, 3), name=steel, material=steel)
    started(builder, tmp_path, "en")
    assert failures(tmp_path) == [[], ["good"], ["STEEL/S235JR"], []]
    assert "would also override B35" in (tmp_path / "job.toml").read_text(encoding="utf-8")
