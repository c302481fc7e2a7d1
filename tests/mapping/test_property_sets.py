from dataclasses import replace

import ifcopenshell
from ifcopenshell.util.element import get_psets

from calc.core import Calculation, Subject, Value
from calc.core.units import one
from ifc_io.read.files import read_model
from ifcverdict.report.exports import annotated_models
from mapping.property_sets import property_sets
from mapping.results import Results, Unread
from samples.builder import Builder
from tests.mapping.verdicts import (
    BENDING,
    GOOD_COVER,
    MOMENT,
    NO_FORCES,
    THIN_COVER,
    UNLOADED,
    bending,
    frame,
    guid_of,
    judged,
    model_of,
)


def plain(results, guid, lang="en"):
    return {each.name: {p.name: p.value for p in each.properties} for each in property_sets(results, lang)[guid]}


def subject(method, *checks, name="K-1"):
    return Subject(f"{method}:{name}", method, name, ("a", "b"), Calculation(checks, (MOMENT,)))


def test_the_summary_is_the_worst_of_all_subjects():
    subjects = subject("rc", bending(0.9)), subject("chamber", bending(0.4)), subject("chamber", UNLOADED, name="K-2")
    sets = plain(Results(subjects), "b", "ru")
    assert sets["Verdict_Summary"] == {
        "Status": "not_checked",
        "StatusText": "не проверено",
        "Utilisation": 0.9,
        "GoverningCheck": "Прочность при изгибе",
        "GoverningCheckId": "rc.bending",
        "Clause": "СП 63.13330.2018, 8.1.8",
        "Reason": "Усилия не заданы",
        "Method": "chamber",
        "Subject": "K-2",
    }
    assert (sets["Verdict_RC"]["Status"], sets["Verdict_Chamber"]["Status"]) == ("pass", "not_checked")


def test_a_member_that_is_not_ours_gets_only_a_summary():
    sets = plain(Results((subject("rc", BENDING.not_applicable(NO_FORCES)),)), "a")
    assert list(sets) == ["Verdict_Summary"]
    assert sets["Verdict_Summary"]["Status"] == "not_applicable"
    assert "Utilisation" not in sets["Verdict_Summary"]


def test_an_unread_element_never_shows_a_pass():
    results = Results((subject("rc", bending(0.5)),), unread=(Unread("a", "IfcWall", "W", NO_FORCES),))
    assert [each["Status"] for each in plain(results, "a").values()] == ["not_checked"]


def test_a_result_cannot_take_the_name_of_the_status():
    calculation = Calculation((bending(1.5),), (Value("Status", "pass", one, MOMENT.title),))
    found = plain(Results((Subject("x", "rc", "x", ("a",), calculation),)), "a")["Verdict_RC"]
    assert (found["Status"], found["Status_"]) == ("fail", "pass")


def test_only_equal_results_share_a_set_and_runs_are_alike(tmp_path):
    model = model_of(frame(), tmp_path)
    results = judged(model, B1=[bending(0.51), GOOD_COVER], B2=[bending(0.5), THIN_COVER])
    files = annotated_models(results, "en")
    assert files == annotated_models(replace(results, subjects=results.subjects[::-1]), "en")
    ifc = ifcopenshell.file.from_string(files["frame.checked.ifc"].decode())
    found = {each.name: get_psets(ifc.by_guid(each.guid))["Verdict_Summary"] for each in model.members}
    assert found["C1"]["id"] == found["B3"]["id"]
    assert len({found[name]["id"] for name in ("B1", "B2", "B3")}) == 3
    assert (found["B1"]["Utilisation"], found["B2"]["GoverningCheck"]) == (0.51, "Cover")


def test_each_of_several_models_gets_its_own_copy(tmp_path):
    wall = Builder("wall", schema="IFC2X3", unit="m")
    wall.box("IfcWall", (0, 5, 0), (6, 5.2, 3), name="W1")
    for folder in "ab":
        (tmp_path / folder).mkdir()
    model = read_model([frame().write(tmp_path / "a" / "Model.ifc"), wall.write(tmp_path / "b" / "model.ifc")])
    files = annotated_models(judged(model, W1=[bending(2)]), "en")
    assert list(files) == ["Model.checked.ifc", "model-2.checked.ifc"]
    first, second = (ifcopenshell.file.from_string(data.decode()) for data in files.values())
    assert get_psets(second.by_guid(guid_of(model, "W1")))["Verdict_Summary"]["Status"] == "fail"
    assert get_psets(first.by_guid(guid_of(model, "B1")))["Verdict_Summary"]["Status"] == "pass"
    assert b"'fail'" not in files["Model.checked.ifc"]
    assert b"'pass'" not in files["model-2.checked.ifc"]


def test_typed_sizes_give_no_model():
    assert annotated_models(Results((subject("rc", bending(0.5)),)), "en") == {}
