import re
from dataclasses import replace

import ifcopenshell
import ifcopenshell.api.pset
import ifcopenshell.validate
import pytest
from ifcopenshell.util.element import get_psets
from ifcopenshell.util.unit import calculate_unit_scale

from calc.core import Text, Value, units
from ifc_io.annotate.property_sets import Property, PropertySet, annotate
from ifc_io.annotate.text import real
from ifcverdict.report.exports import annotated_models
from tests.mapping.verdicts import bending, frame, guid_of, judged, model_of, zipped

SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3"]
TITLE = Text("A result", "Результат")
EVERY_UNIT = [Value(name, 3.0, unit, TITLE) for name, unit in vars(units).items() if isinstance(unit, units.Unit)]


def annotated(model, lang="en", **checks):
    (data,) = annotated_models(judged(model, **checks), lang).values()
    return data


def opened(data):
    return ifcopenshell.file.from_string(data.decode("latin-1"))


def errors(data):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(opened(data), logger)
    return [(str(each.get("instance")), each["message"]) for each in logger.statements]


def properties(ifc, guid, name):
    found = ifc.by_id(get_psets(ifc.by_guid(guid))[name]["id"])
    return {each.Name: each for each in found.HasProperties}


def with_lines(data, lines):
    head, end, tail = data.rpartition(b"ENDSEC")
    return head + lines.encode() + end + tail


def no_torque_unit():
    return frame().to_bytes().replace(b".TORQUEUNIT.", b".ROTATIONALSTIFFNESSUNIT.")


def with_units(data, lines, numbers):
    data = re.sub(rb"IFCUNITASSIGNMENT\(\(", f"IFCUNITASSIGNMENT(({numbers},".encode(), data)
    return with_lines(data, lines)


def assert_only_added(before, after):
    at = next(i for i, (a, b) in enumerate(zip(before, after, strict=False)) if a != b)
    assert after.endswith(before[at:])
    assert len(after) > len(before)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_every_unit_is_valid_in_every_schema(schema, tmp_path):
    values = [*EVERY_UNIT, Value("odd", 2.0, units.Unit("furlongs", "f", "f", 0.5, "no such measure"), TITLE)]
    model = model_of(frame(schema=schema), tmp_path)
    data = annotated(model, "ru", values=values, B1=[bending(1.2)])
    assert errors(data) == errors(model.files[0].source.raw) == []
    found = properties(opened(data), guid_of(model, "B1"), "Verdict_RC")
    assert found["odd_furlongs"].NominalValue.wrappedValue == 4.0
    assert found["Pa_s_Pa_s"].NominalValue.is_a() == "IfcReal"
    assert found["count"].NominalValue.is_a() == "IfcCountMeasure"
    assert ("kg_m2" in found) == (schema != "IFC2X3")


@pytest.mark.parametrize(("unit", "expected"), [("mm", 304.8), ("m", 0.3048), ("ft", 1.0)])
def test_lengths_are_in_the_files_unit(unit, expected, tmp_path):
    model = model_of(frame(unit=unit), tmp_path)
    ifc = opened(annotated(model, values=[Value("depth", 0.3048, units.cm, TITLE)]))
    depth = properties(ifc, guid_of(model, "B1"), "Verdict_RC")["depth"]
    assert (depth.NominalValue.is_a(), depth.Unit) == ("IfcLengthMeasure", None)
    assert depth.NominalValue.wrappedValue == pytest.approx(expected)
    assert depth.NominalValue.wrappedValue * calculate_unit_scale(ifc) == pytest.approx(0.3048)


TORQUE = """#9001=IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.);#9002=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
#9003=IFCDERIVEDUNITELEMENT(#9001,1);#9004=IFCDERIVEDUNITELEMENT(#9002,{});
#9005=IFCDERIVEDUNIT((#9003,#9004),.TORQUEUNIT.,$);\n"""


def test_a_declared_derived_unit_is_used(tmp_path):
    model = model_of(with_units(no_torque_unit(), TORQUE.format(1), "#9005"), tmp_path)
    moment = properties(ifc := opened(annotated(model)), guid_of(model, "B1"), "Verdict_RC")["My_ult"]
    assert (moment.NominalValue.is_a(), moment.Unit) == ("IfcTorqueMeasure", None)
    assert moment.NominalValue.wrappedValue == pytest.approx(20_000)  # 200 kN·m in kN·cm
    assert [each.UnitType for each in ifc.by_type("IfcDerivedUnit")].count("TORQUEUNIT") == 1


@pytest.mark.parametrize("declared", [False, True], ids=["undeclared", "wrong dimensions"])
def test_without_a_usable_unit_the_value_is_si_and_names_it(declared, tmp_path):
    data = no_torque_unit()
    model = model_of(with_units(data, TORQUE.format(-1), "#9005") if declared else data, tmp_path)
    ifc = opened(annotated(model))
    moment = properties(ifc, guid_of(model, "B1"), "Verdict_RC")["My_ult"]
    assert moment.NominalValue.wrappedValue == 200_000
    parts = {(each.Unit.Prefix, each.Unit.Name, each.Exponent) for each in moment.Unit.Elements}
    assert parts == {(None, "NEWTON", 1), (None, "METRE", 1)}


def test_numbers_that_are_not_finite_are_left_out(tmp_path):
    odd = {"a": float("nan"), "b": float("inf"), "c": None, "d": 1e306}
    model = model_of(frame(), tmp_path)
    ifc = opened(annotated(model, values=[Value(name, si, units.m, TITLE) for name, si in odd.items()]))
    assert not set(odd) & set(properties(ifc, guid_of(model, "B1"), "Verdict_RC"))


@pytest.mark.parametrize(("value", "text"), [(1.0, "1."), (-0.0, "0."), (1e-7, "1.E-07"), (2.5e20, "2.5E+20")])
def test_reals_have_a_point(value, text):
    assert real(value) == text


def test_any_text_comes_back(tmp_path):
    model = model_of(frame(), tmp_path)
    member, text = model.members[0], "О'Нил \\X2\\ /* ; #1=\n«Б-1» 🙂"
    sets = {member.step_id: [PropertySet("Verdict_X", (Property("a", text), Property("long", "я" * 9000)))]}
    data = annotate(model.files[0], sets, ())
    assert data.isascii()
    ifc = opened(data)
    found = properties(ifc, member.guid, "Verdict_X")
    assert found["a"].NominalValue.wrappedValue == text
    assert found["long"].NominalValue.is_a() == "IfcText"
    assert max(map(len, data.splitlines())) < 32767


TRAPS = "/* ENDSEC; #99999=IFCWALL(); it's */\n#7001=IFCMATERIAL('Бетон #88888 ENDSEC; ''/*',$,$);\n"
SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "one line": lambda text: text.replace("\n", "").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "cp1251": lambda text: text.encode("cp1251"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "a lost quote": lambda text: text.replace("#7001=", "#7000=IFCMATERIAL('open,$,$);\n#7001=").encode(),
    "comments at the end": lambda text: (text.replace("END-ISO", "/* ENDSEC; */ END-ISO") + "/* ENDSEC; */").encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_the_original_bytes_stay_and_a_second_run_changes_nothing(form, tmp_path):
    before = SAVED_AS[form](with_lines(frame().to_bytes(), TRAPS).decode().replace("\r\n", "\n"))
    model = model_of(before, tmp_path)
    after = annotated(model, "ru")
    assert_only_added(before, after)
    assert (tmp_path / "frame.ifc").read_bytes() == before
    if form == "crlf":
        assert after.count(b"\n") == after.count(b"\r\n")
    again = model_of(after, tmp_path, "again.ifc")
    ifc = again.files[0].source.ifc
    assert get_psets(ifc.by_guid(guid_of(model, "B1")))["Verdict_Summary"]["StatusText"] == "выполнено"
    assert ifc.get_max_id() < 8000
    assert annotated(again, "ru") == after


def test_an_ifczip_gives_a_plain_file(tmp_path):
    plain = frame().to_bytes()
    files = annotated_models(judged(model_of(zipped({"inner/x.ifc": plain}), tmp_path, "Каркас 1.ifcZIP")), "en")
    assert list(files) == ["Каркас 1.checked.ifc"]
    assert_only_added(plain, files["Каркас 1.checked.ifc"])


def test_a_reference_to_a_missing_entity_still_leads_nowhere(tmp_path):
    data = frame().to_bytes()
    missing = opened(data).get_max_id() + 3
    data = with_lines(data, f"#{missing - 2}=IFCMATERIALLIST((#{missing}));\n")
    assert f"#{missing}=".encode() not in annotated(model_of(data, tmp_path))


def test_ifc2x3_without_an_owner_history_gets_one(tmp_path):
    data = re.sub(rb"(IFCPROJECT\('[^']*',)#\d+", rb"\1$", frame(schema="IFC2X3").to_bytes())
    after = annotated(model_of(data, tmp_path))
    assert errors(after) == errors(data)
    assert annotated(model_of(after, tmp_path)) == after


def renumbered(data):
    """As another program might save it: new numbers in the reverse order, spaces, and entities over several lines."""
    text = re.sub(r"#(\d+)", lambda number: f"#{50_000 - int(number[1])}", opened(data).to_string())
    return text.replace("=IFC", " = IFC").replace(",#", ",\n  #").encode()


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_second_run_replaces_the_sets_in_a_renumbered_file(schema, tmp_path):
    first = model_of(frame(schema=schema), tmp_path)
    model = model_of(renumbered(annotated(first, B1=[bending(1.2)])), tmp_path, "saved.ifc")
    results = judged(model, B1=[bending(0.9)])
    results = replace(results, subjects=tuple(each for each in results.subjects if each.name != "B2"))
    (data,) = annotated_models(results, "en").values()
    ifc = opened(data)
    assert get_psets(ifc.by_guid(guid_of(model, "B1")))["Verdict_Summary"]["Status"] == "pass"
    assert get_psets(ifc.by_guid(guid_of(model, "B2"))) == {}
    assert len(ifc.by_guid(guid_of(model, "B1")).IsDefinedBy) == 2
    assert b"'fail'" not in data
    assert errors(data) == []
    (bare,) = annotated_models(replace(results, subjects=()), "en").values()
    assert len(list(opened(bare))) == len(list(first.files[0].source.ifc))


def test_what_others_share_with_our_sets_is_kept(tmp_path):
    model = model_of(frame(), tmp_path)
    ifc = opened(annotated(model, B1=[bending(1.2)]))
    beam = ifc.by_guid(guid_of(model, "B1"))
    ours = ifc.by_id(get_psets(beam)["Verdict_Summary"]["id"])
    theirs = ifcopenshell.api.pset.add_pset(ifc, beam, "Verdict_OfTheClient")
    theirs.HasProperties = [ours.HasProperties[0]]
    for sets in ([ours, theirs], [ours]):
        ifc.createIfcBeamType(ifcopenshell.guid.new(), Name="T", HasPropertySets=sets, PredefinedType="BEAM")
    renamed = ifc.by_id(get_psets(beam)["Verdict_RC"]["id"])
    renamed.Name = "Kept for the record"
    data = annotated(model_of(ifc.to_string().encode(), tmp_path, "edited.ifc"), B1=[bending(0.7)])
    assert errors(data) == []
    after = opened(data)
    sets = get_psets(after.by_guid(beam.GlobalId))
    assert {name: each["Status"] for name, each in sets.items()} == {
        "Verdict_OfTheClient": "fail",
        "Kept for the record": "fail",
        "Verdict_Summary": "pass",
        "Verdict_RC": "pass",
    }
    assert sorted(len(each.HasPropertySets or ()) for each in after.by_type("IfcBeamType")) == [0, 1]


def test_a_relation_to_several_sets_loses_only_ours(tmp_path):
    model = model_of(frame(), tmp_path)
    lines = f"""#9001=IFCPROPERTYSINGLEVALUE('Status',$,IFCLABEL('fail'),$);
#9002=IFCPROPERTYSET('{"1" * 22}',$,'Verdict_Summary',$,(#9001));#9003=IFCPROPERTYSET('{"2" * 22}',$,'Own',$,(#9001));
#9004=IFCRELDEFINESBYPROPERTIES('{"3" * 22}',$,$,$,(#{model.members[0].step_id}),
IFCPROPERTYSETDEFINITIONSET((#9002,#9003)));
"""
    data = annotated(model_of(with_lines(frame().to_bytes(), lines), tmp_path))
    assert b"IFCPROPERTYSETDEFINITIONSET((#9003))" in data
    assert b"#9002=" not in data
    assert b"#9001=" in data
