"""Seeded properties of the text repair, with IfcOpenShell's parser as the judge of what a string says."""

import ifcopenshell
from hypothesis import given, settings
from hypothesis import strategies as st

from ifc_io.step import records
from ifc_io.step.text_repair import escape, repair, unescape

HEAD = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));"
TRICKY = st.sampled_from(["'", "\\", "/*", "*/", ";", "(", ")", ",", "$", "\\X2\\", "\\X0\\", "\\S\\", "\\X\\", "0411"])
ANY = st.characters(exclude_categories=["Cs"], exclude_characters="\0\r\n")
TEXTS = st.lists(TRICKY | ANY, max_size=12).map("".join)
RUSSIAN = st.lists(TRICKY | st.sampled_from(["Бетон", "В25", "А500С", " ", "ё", "№1", "F200"]), max_size=8).map("".join)
NOISE = st.lists(TRICKY.map(str.encode) | st.binary(max_size=4), max_size=30).map(b"".join)


def parsed(record):
    text = f"{HEAD}ENDSEC;DATA;{repair(record).decode('ascii')}ENDSEC;END-ISO-10303-21;"
    ifc = ifcopenshell.file.from_string(text)
    return list(ifc.by_id(1))


def material(text, encoding):
    inside = text.replace("\\", "\\\\").replace("'", "''")
    return f"#1=IFCMATERIAL('{inside}',/* ' */'next',$);".encode(encoding)


@given(TEXTS)
def test_escaping_loses_nothing(text):
    assert unescape(escape(text)) == text
    assert parsed(f"#1=IFCMATERIAL('{escape(text)}',$,$);".encode("ascii"))[0] == text


@given(TEXTS)
def test_raw_utf8_is_read_whole(text):
    assert parsed(material(text, "utf-8")) == [text, "next", None]


@given(RUSSIAN)
def test_raw_cp1251_is_read_whole(text):
    assert parsed(material(text, "cp1251")) == [text, "next", None]


@settings(max_examples=400)
@given(NOISE)
def test_any_bytes_are_repaired_with_their_quotes_closed_and_only_sound_records_reach_the_parser(noise):
    data = repair(b"#1=IFCMATERIAL(" + noise + b");\n#2=IFCMATERIAL('ok',$,$);")
    assert data.count(b"'") % 2 == 0
    assert all(inside.isascii() for inside in data.split(b"'")[1::2])
    sound, _ = records.sift(data, {"IFCMATERIAL": True})
    assert sound.isascii()
    assert records.look_well_formed(sound) or b"$))" in sound
