"""Files as people save them, and several files as one model."""

import codecs
import io
import zipfile

import pytest
from pytest import approx

from calc.core import InputError
from ifc_io.step import limits
from ifc_io.step.source import open_source
from mapping.reading import load_model
from samples.builder import Builder
from tests.ifc_io.read.step import Step, codes, read

NAME = "Бетон В30 d'Arc"
ESCAPED = r"\X2\041104350442043E043D\X0\ \X2\0412\X0\30 d''Arc"


def clean(name=ESCAPED):
    f = Step()
    f.element("IfcBeam", [f.box((0, 0, 0), (4000, 300, 600))], label=name)
    return f.text()


def zipped(*entries, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in entries:
            archive.writestr(name, content)
    return stream.getvalue()


RAW = clean(NAME.replace("'", "''"))
SAVED = {
    "clean": clean().encode(),
    "bom": codecs.BOM_UTF8 + RAW.encode(),
    "cp1251": RAW.encode("cp1251"),
    "utf-16": RAW.encode("utf-16"),
    "crlf": clean().replace("\n", "\r\n").encode(),
    "cr": clean().replace("\n", "\r").encode(),
    "one line": clean().replace("\n", "").encode(),
    "wrapped": clean().replace(",", ",\r\n  ").replace("0435", "04\r\n35").encode(),
    "comments": ("/* it's DATA; */" + clean().replace(",", ",/* Ж'(; */").replace("DATA;", "DATA;/*#1=X;*/")).encode(),
    "lower-case escapes": clean(r"\x2\041104350442043e043d\x0\ \x2\0412\x0\30 d''Arc").encode(),
    "code page": clean(r"\PE\\S\1\S\U\S\b\S\^\S\] \S\230 d''Arc").encode(),
    "padded": clean().encode() + b"\x1a\0\0",
    "bare IFC4X3": clean().replace("'IFC4'", "'IFC4X3'").encode(),
    "zip": zipped(("readme.txt", "x"), ("Папка/М.IFC", RAW.encode("cp1251")), ("__MACOSX/._М.ifc", "x")),
}


@pytest.mark.parametrize("how", SAVED)
def test_an_ordinary_file_gives_the_clean_result(tmp_path, how):
    path = tmp_path / "Мой проект" / ("КЖ 1.IfcZIP" if how == "zip" else "КЖ 1.ifc")
    path.parent.mkdir()
    path.write_bytes(SAVED[how])
    model = load_model([path])
    assert [(member.name, member.area) for member in model.members] == [(NAME, approx(0.18))]
    assert not model.unread + model.warnings
    assert model.files[0].source.raw == (RAW.encode("cp1251") if how == "zip" else SAVED[how])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Stütze groß", "cp1252"), ("В25", "cp1251"), (r"C:\dir\x /* y */", "ascii")]
)
def test_other_raw_text(tmp_path, name, encoding):
    assert read(tmp_path, clean(name).encode(encoding)).members[0].name == name


REFUSED = {
    "file_empty": b" \n",
    "file_not_ifc": b"%PDF-1.7 \xff\xfe",
    "file_is_xml": b"<?xml version='1.0'?><ifcXML/>",
    "file_cut_short": clean().encode()[:-60],
    "file_schema": clean().replace("'IFC4'", "'AUTOMOTIVE_DESIGN'").encode(),
    "file_joined": clean().encode() * 2,
    "file_no_data": (clean().split("#1=")[0] + "ENDSEC;\nEND-ISO-10303-21;").encode(),
    "file_no_unit": clean().replace(".LENGTHUNIT.", ".TIMEUNIT.").encode(),
    "archive_damaged": zipped(("a.ifc", clean()))[:-30],
    "archive_no_model": zipped(("a.txt", "x")),
    "archive_method": zipped(("a.ifc", clean()), method=zipfile.ZIP_BZIP2),
    "archive_several_models": zipped(("a.ifc", clean()), ("sub/b.ifc", clean())),
}


def refusal(path):
    with pytest.raises(InputError) as caught:
        load_model([path])
    text = caught.value.text
    assert all(str(path) in text.render(lang) and "\n" not in text.render(lang) for lang in ("en", "ru"))
    return text


@pytest.mark.parametrize("code", REFUSED)
def test_an_unusable_file_is_refused_in_one_line(tmp_path, code):
    (tmp_path / "m.ifc").write_bytes(REFUSED[code])
    text = refusal(tmp_path / "m.ifc")
    assert text.code == f"read_{code}"
    assert code != "archive_several_models" or "a.ifc, sub/b.ifc" in text.render()


def test_a_missing_file_and_a_folder(tmp_path):
    assert [refusal(path).code for path in (tmp_path / "no.ifc", tmp_path)] == [
        "read_file_missing",
        "read_file_is_folder",
    ]


def test_a_file_cut_anywhere_is_refused(tmp_path):
    whole = clean().encode()
    for length in range(13, len(whole) - 3, 17):
        (tmp_path / "m.ifc").write_bytes(whole[:length])
        assert refusal(tmp_path / "m.ifc").code == "read_file_cut_short"


def test_an_archive_of_too_many_files(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_ENTRIES", 3)
    (tmp_path / "m.ifczip").write_bytes(zipped(*((f"{k}.txt", "") for k in range(4))))
    assert refusal(tmp_path / "m.ifczip").code == "read_archive_too_many"


def test_new_records_start_past_a_dangling_reference(tmp_path):
    (tmp_path / "m.ifc").write_text(clean().replace("ENDSEC;\nEND", "#900=IFCPOLYLINE((#950));\nENDSEC;\nEND"))
    assert open_source(tmp_path / "m.ifc").last_id == 950


def test_a_bad_selector_is_an_input_error(tmp_path):
    (tmp_path / "m.ifc").write_text(clean())
    model = load_model([tmp_path / "m.ifc"])
    assert model.select("IfcBeam, Name=/Бетон.*/") == {model.members[0].guid}
    assert model.select("IfcWall") == set()
    with pytest.raises(InputError, match="selector"):
        model.select("IfcBeam, Name=")


def reinforced(name="m", concrete=True, y=0.05, seed="one", **options):
    builder = Builder(name, guid_seed=seed, **options)
    if concrete:
        builder.box("IfcBeam", (0, 0, 0), (4, 0.3, 0.6), material="B25")
    if y:
        builder.bar([(0.03, y, 0.05), (3.97, y, 0.05)], 0.02, material="A500")
    return builder


def test_concrete_in_one_file_and_bars_in_another(tmp_path):
    model = read(tmp_path, reinforced(y=None), reinforced("bars", False, schema="IFC2X3", unit="ft"))
    assert [(part.bar.source, part.share) for part in model.embedded[model.members[0]]] == [(1, approx(1))]
    assert [file.length_unit for file in model.files] == approx([0.001, 0.3048])


@pytest.mark.parametrize(
    ("second", "members", "warnings"),
    [
        (reinforced(), 1, ["file_repeated"]),
        (reinforced("copy", unit="m", body="brep"), 1, ["duplicate_copy"] * 2),
        (reinforced("new ids", False, seed="two"), 1, ["duplicate_bar"]),
    ],
)
def test_copies_do_not_double_the_steel(tmp_path, second, members, warnings):
    model = read(tmp_path, reinforced(), second)
    assert (len(model.members), len(model.bars), codes(model.warnings)) == (members, 1, warnings)
    assert not model.unread


def test_two_versions_of_a_bar_leave_its_host_unchecked(tmp_path):
    model = read(tmp_path, reinforced(), reinforced("moved", False, y=0.1))
    assert len(model.bars) == 1
    assert [(*codes([r]), r.affects) for r in model.unread] == [("duplicate_differs", {model.members[0].guid})]


def test_different_elements_with_one_global_id_are_all_kept(tmp_path):
    f = Step()
    for y in (0, 5000):
        f.element("IfcBeam", [f.box((0, y, 0), (4000, y + 300, 600))], guid="1" * 22)
    model = read(tmp_path, f)
    assert (len(model.members), codes(model.warnings)) == (2, ["duplicate_guid"])


def test_progress_ends_at_the_total(tmp_path):
    told = []
    load_model([reinforced().write(tmp_path / "m.ifc")], lambda task, done, total: told.append((done, total)))
    assert told[-1] == (2, 2)
