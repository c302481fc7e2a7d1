"""No run destroys what people have put into its folder, and every input is hashed."""

import hashlib
import json
import re
from pathlib import Path

import openpyxl
import pytest

import ifcverdict
from ifcverdict import InputError
from mapping.job.file import job_from
from samples import catalog
from tests.mapping.verdicts import assert_valid, entries, topics, zipped

COMMENT = (
    '<Comment Guid="aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee"><Date>2026-01-01T00:00:00Z</Date>'
    "<Author>a@example.org</Author><Comment>Will mend</Comment></Comment><Viewpoints"
)


@pytest.fixture(scope="module")
def cases(shared):
    return shared / "cases" / "outputs"


@pytest.fixture(scope="module")
def run(cases):
    model = ifcverdict.read(cases / "beam-control.ifc")

    def check(out, moment=200, **options):
        ifcverdict.check(model, forces=cases / f"beam-{moment}.csv", out=out, **options)
        return (out / "issues.bcf").read_bytes()

    return check


def edited(data, old, new):
    files = entries(data)
    name = next(name for name in files if name.endswith("markup.bcf"))
    assert old.encode() in files[name]
    return zipped(files | {name: files[name].replace(old.encode(), new.encode(), 1)})


def test_topics_go_on_under_a_servers_guids(run, cases, shared, tmp_path):
    previous = cases / "new-topic-guids.bcf"
    guids = {each.guid for each in topics(previous.read_bytes())}
    again = run(tmp_path / "a", previous=previous)
    assert_valid(again, "2.1", shared, tmp_path)
    assert {each.guid for each in topics(again)} == guids
    assert [len(each.markup.findall("Viewpoints")) for each in topics(again)] == [1, 1]
    for earlier in (previous, tmp_path / "a" / "issues.bcf"):
        mended = topics(run(tmp_path / "b", 100, previous=earlier))
        assert {each.guid: each.status for each in mended} == dict.fromkeys(guids, "Closed")


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_a_new_file_offers_closed_and_points_to_its_viewpoints(version, run, shared, tmp_path):
    data = run(tmp_path, bcf=version, bcfzip=True)
    assert (tmp_path / "issues.bcfzip").read_bytes() == data
    assert_valid(data, version, shared, tmp_path)
    assert b"Closed" in entries(data)["extensions.xsd" if version == "2.1" else "extensions.xml"]
    for topic in topics(data) + topics(run(tmp_path, 100, bcf=version, previous=tmp_path / "issues.bcf")):
        assert topic.markup.find(".//Comment[@Guid]").find("Viewpoint").get("Guid") == topic.view.get("Guid")
        assert len([name for name in topic.files if name.endswith(".bcfv")]) == 1


def test_an_attachment_keeps_its_link(run, cases, tmp_path):
    data = run(tmp_path, previous=cases / "documents-folder.bcf")
    link = topics(data)[0].markup.findtext(".//ReferencedDocument")
    assert link.startswith("../Documents/")
    assert entries(data)[link.removeprefix("../")]


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_a_source_that_breaks_the_schema_is_mended(version, run, cases, shared, tmp_path):
    from lxml import etree

    data = run(tmp_path, previous=cases / "invalid-source.bcf", bcf=version)
    theirs = topics(data)[0]
    for name, kind in (("markup.bcf", "markup"), ("viewpoint.bcfv", "visinfo")):
        schema = etree.XMLSchema(etree.parse(str(shared / "bcf-schemas" / version / f"{kind}.xsd")))
        schema.assertValid(etree.fromstring(theirs.files[name]))
    assert theirs.comments == ["Look"]


def test_what_cannot_be_mended_is_reported(run, cases, tmp_path):
    (tmp_path / "old.bcf").write_bytes(edited((cases / "invalid-source.bcf").read_bytes(), "<Title>", "<Mood/><Title>"))
    run(tmp_path, previous=tmp_path / "old.bcf")
    [warning] = json.loads((tmp_path / "results.json").read_bytes())["warnings"]
    assert "“Old tool” breaks the schema of BCF 2.1 at Topic/Mood" in warning


@pytest.mark.parametrize(
    ("old", "new"),
    [("<Viewpoints", COMMENT), ('"Open"', '"Closed"'), ("<Description>", "<AssignedTo>me</AssignedTo><Description>")],
)
def test_issues_that_people_worked_on_are_not_dropped(old, new, run, tmp_path):
    out, clean = tmp_path / "out", tmp_path / "clean.bcf"
    clean.write_bytes(run(out))
    theirs = edited(run(out), old, new)
    (out / "issues.bcf").write_bytes(theirs)
    with pytest.raises(InputError, match="--previous"):
        run(out)
    assert (out / "issues.bcf").read_bytes() == theirs
    run(out, previous=clean)
    assert (out / "issues.kept.bcf").read_bytes() == theirs


def test_issues_that_are_carried_on_need_no_copy(run, tmp_path):
    out, returned = tmp_path / "out", tmp_path / "returned.bcf"
    returned.write_bytes(edited(run(out), "<Viewpoints", COMMENT))
    for previous in (returned, returned, out / "issues.bcf"):
        assert "Will mend" in topics(run(out, previous=previous, docx=True))[0].comments
    assert not list(out.glob("*.kept*"))


def test_a_spreadsheet_that_was_saved_again_is_kept(run, tmp_path):
    run(tmp_path)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    book.active["Z1"] = "my note"
    book.save(tmp_path / "results.xlsx")
    run(tmp_path)
    assert openpyxl.load_workbook(tmp_path / "results.kept.xlsx").active["Z1"].value == "my note"


def test_demo_leaves_an_edited_job(tmp_path):
    for _ in range(2):
        ifcverdict.demo("composite-column", tmp_path)
    job = tmp_path / "composite-column" / "job.toml"
    job.write_text("# mine")
    with pytest.raises(InputError, match="--force"):
        ifcverdict.demo("composite-column", tmp_path)
    assert job.read_text() == "# mine"
    ifcverdict.demo("composite-column", tmp_path, force=True)
    assert job.read_text(encoding="utf-8") != "# mine"


def test_a_soil_table_is_hashed_and_never_overwritten(tmp_path):
    files = catalog.write("sheet-pile-road", tmp_path)
    text = files.job.read_text(encoding="utf-8")
    name = re.search(r'^layers_file = "(.+?)"', text, re.MULTILINE)[1]
    table = Path(tmp_path / name).rename(tmp_path / "results.json")
    files.job.write_text(text.replace(name, table.name), encoding="utf-8")
    content = table.read_bytes()
    model = ifcverdict.read(files.model)
    hashes = {file.role: file.sha256 for file in ifcverdict.check(model, files.job).inputs}
    assert hashes["layers"] == hashlib.sha256(content).hexdigest()
    with pytest.raises(InputError, match="would overwrite this input"):
        ifcverdict.check(model, files.job, out=tmp_path)
    assert table.read_bytes() == content


def test_elements_that_share_a_guid_have_their_own_verdicts(cases, tmp_path):
    import ifcopenshell.util.element

    results = ifcverdict.check(cases / "one-guid.ifc", forces=cases / "one-guid.csv", out=tmp_path)
    ifc = ifcopenshell.open(str(tmp_path / "one-guid.checked.ifc"))
    written = {
        beam.Name: ifcopenshell.util.element.get_pset(beam, "Verdict_Summary", "Status")
        for beam in ifc.by_type("IfcBeam")
    }
    assert written == {subject.name: subject.status.value for subject in results.subjects}
    assert list(written.values()).count("fail") == 1


def test_the_job_names_each_of_its_files():
    analysis = {"program": "table", "design": ["a.csv", "b.csv"]}
    job = job_from({"analysis": [analysis], "member": [{"schedule": "bars.csv"}, {"schedule": "bars.csv"}]})
    named = sorted((role, path.name) for role, path in job.files)
    assert named == [("analysis", "a.csv"), ("analysis", "b.csv"), ("schedule", "bars.csv")]
