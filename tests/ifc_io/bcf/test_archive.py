"""Previous files that are damaged, too large or made to do harm."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from calc.core import InputError
from ifc_io.bcf import archive
from ifcverdict.report.exports import bcf_file
from tests.mapping.verdicts import UNLOADED, bending, entries, frame, judged, model_of, topics, zipped

VERSIONS = ["2.1", "3.0"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("previous")


@pytest.fixture(scope="module")
def results(folder):
    return judged(model_of(frame(), folder), B1=[bending(1.2), UNLOADED])


@pytest.fixture(scope="module")
def written(results):
    return {version: bcf_file(results, "en", version, None) for version in VERSIONS}


@pytest.fixture
def files(written):
    return entries(written["2.1"])


def rerun(data, results, folder, version="2.1"):
    (folder / "old.bcf").write_bytes(data)
    return bcf_file(results, "en", version, folder / "old.bcf")


def refusal(data, results, folder):
    with pytest.raises(InputError) as caught:
        rerun(data, results, folder)
    for lang in ("en", "ru"):
        (line,) = caught.value.text.render(lang).splitlines()
        assert "old.bcf" in line
    return caught.value.text.code


def named(files, ending):
    return next(name for name in files if name.endswith(ending))


def without(files, ending):
    return zipped({name: data for name, data in files.items() if name != named(files, ending)})


def changed(files, ending, old, new):
    name = named(files, ending)
    assert old in files[name]
    return zipped(files | {name: files[name].replace(old, new)})


DAMAGE = {
    "empty": ("bcf_not_zip", lambda files: b""),
    "text": ("bcf_not_zip", lambda files: b"ISO-10303-21;"),
    "cut short": ("bcf_not_zip", lambda files: zipped(files)[:-300]),
    "checksum": ("bcf_not_zip", lambda files: zipped(files, zipfile.ZIP_STORED).replace(b"<Title>", b"<title>")),
    "another zip": ("bcf_no_version", lambda files: zipped({"a.txt": b"a"})),
    "version": ("bcf_version", lambda files: changed(files, "bcf.version", b'"2.1"', b'"2.0"')),
    "markup": ("bcf_bad_xml", lambda files: changed(files, "markup.bcf", b"</Markup>", b"")),
    "viewpoint": ("bcf_bad_xml", lambda files: changed(files, ".bcfv", b"</Components>", b"")),
    "encoding": ("bcf_bad_xml", lambda files: changed(files, "markup.bcf", b"UTF-8", b"no-such")),
    "no markup": ("bcf_lacks", lambda files: without(files, "markup.bcf")),
    "no guid": ("bcf_lacks", lambda files: changed(files, "markup.bcf", b"<Topic Guid", b"<Topic Id")),
    "twice": ("bcf_topic_twice", lambda files: zipped(files | {"a/markup.bcf": files[named(files, "markup.bcf")]})),
    "parent": ("bcf_unsafe_name", lambda files: zipped(files | {"a/../../x\n": b""})),
    "drive": ("bcf_unsafe_name", lambda files: zipped(files | {"C:\\x": b""})),
    "bzip2": ("bcf_packing", lambda files: zipped(files, zipfile.ZIP_BZIP2)),
    "deep": (
        "bcf_bad_xml",
        lambda files: changed(files, "markup.bcf", b"<Title>", b"<a>" * 999 + b"</a>" * 999 + b"<Title>"),
    ),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_file_is_refused_with_the_cause(kind, files, results, folder):
    code, damage = DAMAGE[kind]
    assert refusal(damage(files), results, folder) == code


def test_a_missing_file_is_refused(results, tmp_path):
    for path in (tmp_path / "none.bcf", tmp_path):
        with pytest.raises(InputError, match="no such file"):
            bcf_file(results, "en", "2.1", path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("ending", ["markup.bcf", ".bcfv", "bcf.version", "project.bcfp", "extensions.xsd"])
def test_entities_are_never_expanded(ending, encoding, files, results, tmp_path):
    (tmp_path / "private.txt").write_text("<unclosed")  # loading this would be a syntax error, not a DOCTYPE
    root = etree.fromstring(files[named(files, ending)])
    root.text = "ENTITY"
    doctype = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{(tmp_path / "private.txt").as_uri()}">]>'
    text = doctype + etree.tostring(root, encoding="unicode").replace("ENTITY", "&e;")
    assert refusal(zipped(files | {named(files, ending): text.encode(encoding)}), results, tmp_path) == "bcf_doctype"


def test_nested_entities_are_refused(files, results, folder):
    nested = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(10))
    text = f'<!DOCTYPE Version [<!ENTITY e0 "x">{nested}]><Version VersionId="&e10;"/>'
    assert refusal(zipped(files | {"bcf.version": text}), results, folder) in ("bcf_doctype", "bcf_bad_xml")


@pytest.mark.parametrize(
    ("limit", "extra", "code"),
    [
        ("MOST_BYTES", {"big.bin": bytes(200_000)}, "bcf_too_large"),
        ("MOST_XML_BYTES", {"a/markup.bcf": b" " * 200_000}, "bcf_entry_too_large"),
        ("MOST_XML_BYTES", {f"{name}/markup.bcf": b" " * 90_000 for name in "abcde"}, "bcf_entry_too_large"),
        ("MOST_XML_NODES", {"a/markup.bcf": b"<a/>" * 100_001}, "bcf_too_much_xml"),
    ],
    ids=["bytes", "one file", "all markup", "tags"],
)
def test_limits(limit, extra, code, files, results, folder, monkeypatch):
    monkeypatch.setattr(archive, limit, 100_000)
    assert topics(rerun(zipped(files), results, folder))
    assert refusal(zipped(files | extra), results, folder) == code


def test_the_limit_on_entries(files, results, folder):
    assert refusal(zipped(files) + b"PK\1\2" * archive.MOST_ENTRIES, results, folder) == "bcf_too_many_files"


@pytest.mark.parametrize(("stated", "code"), [(10, "bcf_not_zip"), (archive.MOST_BYTES + 1, "bcf_too_large")])
def test_a_false_size_unpacks_nothing_more(stated, code, files, results, folder):
    stream = io.BytesIO(zipped(files))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as opened:
        opened.writestr("big.bin", bytes(1 << 22))
        opened.getinfo("big.bin").file_size = stated
    assert refusal(stream.getvalue(), results, folder) == code


def test_a_file_packed_again_inside_a_folder_is_read(files, results, folder):
    again = rerun(zipped({f"Замечания\\{name}": data for name, data in files.items()}), results, folder)
    assert entries(again) == files


def survives(data, results, folder, version):
    """Either a one-line refusal, or a file that the next run accepts and in which the fault is still raised."""
    try:
        output = rerun(data, results, folder, version)
    except InputError as error:
        assert len(error.text.render("ru").splitlines()) == 1
        return
    again = archive.archive_from(io.BytesIO(output))
    assert any("by 20 %" in topic["Description"] and topic["TopicStatus"] != "Closed" for topic in again.topics)


@settings(max_examples=150)
@given(st.sampled_from(VERSIONS), st.lists(st.tuples(st.integers(-1500, 1500), st.binary(max_size=4)), max_size=4))
def test_any_damage_to_the_zip_is_survived(written, results, folder, version, edits):
    data = bytearray(written[version])
    for at, new in edits:
        data[at : at + len(new) or None] = new
    survives(bytes(data), results, folder, version)


WORDS = st.sampled_from(["", " ", "Closed", "NaN", "../..", "--", "viewpoint.bcfv", "markup.bcf", "[ifcverdict", "'"])
TAGS = st.sampled_from(
    ["Topic", "Comment", "Viewpoints", "Title", "Bitmap", "DocumentReference", "Header", "File", "X"]
)
EDITS = st.tuples(
    st.integers(0, 99),
    st.integers(0, 99),
    st.sampled_from(["drop", "double", "text", "attribute", "bare", "rename", "nest", "remark"]),
    WORDS,
    TAGS,
)


@settings(max_examples=150)
@given(st.sampled_from(VERSIONS), st.sampled_from(VERSIONS), st.lists(EDITS, min_size=1, max_size=6))
def test_any_change_to_the_xml_is_survived(written, results, folder, old, new, edits):
    files = entries(written[old])
    names = [name for name in files if not name.endswith(".png")]
    names += [name for name in names if name.endswith("markup.bcf")]
    for which, where, action, word, tag in edits:
        name = names[which % len(names)]
        root = etree.fromstring(files[name])
        elements = list(root.iter(etree.Element))
        element = elements[where % len(elements)]
        if action == "drop" and element is not root:
            element.getparent().remove(element)
        elif action == "double" and element is not root:
            element.addnext(etree.fromstring(etree.tostring(element, with_tail=False)))
        elif action == "text":
            element.text = word
        elif action == "attribute":
            element.attrib.update(dict.fromkeys(element.attrib, word))
        elif action == "bare":
            element.clear()
        elif action == "rename":
            element.tag = tag
        else:
            element.insert(0, etree.Element(tag) if action == "nest" else etree.Comment("x"))
        files[name] = etree.tostring(root)
    survives(zipped(files), results, folder, new)
