"""Other people's topics, in their own version and in the other."""

import pytest
from lxml import etree

from ifcverdict.report.exports import bcf_file
from mapping.results import Results
from tests.mapping.verdicts import assert_valid, entries, topics, zipped

EXAMPLES = ["v21-one-part-visible", "v21-single-visible-wall", "v30-labels", "v30-orthogonal-camera"]
GUID = "ABCDEF00-0000-4000-8000-00000000000{}"
POINT = "<X>1</X><Y>0</Y><Z>0</Z>"
MARKUP = f"""<Markup><Header><File isExternal="true"><Filename>a.ifc</Filename><Reference/></File></Header>
<Topic Guid="{GUID.format(1)}"><ReferenceLink>urn:a</ReferenceLink><ReferenceLink>urn:b</ReferenceLink>
<Title>Дверь</Title>
<Labels>one</Labels><Labels>two</Labels><CreationDate>2026-01-01T00:00:00Z</CreationDate>
<CreationAuthor>a</CreationAuthor><DueDate>2026-02-01T00:00:00Z</DueDate><AssignedTo>b</AssignedTo><Stage>П</Stage>
<BimSnippet SnippetType="json" isExternal="true"><Reference>urn:c</Reference>
<ReferenceSchema>urn:d</ReferenceSchema></BimSnippet>
<DocumentReference><ReferencedDocument>note.pdf</ReferencedDocument><Description>Note</Description></DocumentReference>
<DocumentReference isExternal="true"><ReferencedDocument>urn:e</ReferencedDocument></DocumentReference>
<RelatedTopic Guid="{GUID.format(2)}"/></Topic>
<Comment Guid="{GUID.format(3)}"><Date>2026-01-02T00:00:00Z</Date><Author>c</Author><Comment>Look</Comment>
<Viewpoint Guid="{GUID.format(4)}"/></Comment>
<Viewpoints Guid="{GUID.format(4)}"><Viewpoint>v.bcfv</Viewpoint><Snapshot>s.png</Snapshot></Viewpoints></Markup>"""
VIEW = f"""<VisualizationInfo Guid="{GUID.format(4)}"><Components><ViewSetupHints SpacesVisible="true"/>
<Visibility DefaultVisibility="true"/>
<Coloring><Color Color="FF0000"><Component IfcGuid="{"1" * 22}"/></Color></Coloring>
</Components><Lines><Line><StartPoint>{POINT}</StartPoint><EndPoint>{POINT}</EndPoint></Line></Lines>
<Bitmap><Bitmap>PNG</Bitmap><Reference>s.png</Reference><Location>{POINT}</Location><Normal>{POINT}</Normal>
<Up>{POINT}</Up><Height>2</Height></Bitmap></VisualizationInfo>"""


def carried(data, version, tmp_path):
    (tmp_path / "old.bcf").write_bytes(data)
    return bcf_file(Results(()), "en", version, tmp_path / "old.bcf")


def content(topic):
    """Every text and attribute value of its XML files, and the bytes of the others."""
    found = set()
    for name, data in topic.files.items():
        if not name.endswith((".bcf", ".bcfv")):
            found.add(data)
            continue
        for element in etree.fromstring(data).iter(etree.Element):
            if element.tag != "AspectRatio":
                found.update(text.strip().lower() for text in (element.text or "", *element.attrib.values()))
    return found - {""}


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_foreign_topic_passes_through_whole(name, shared, tmp_path):
    original = (shared / "bcf-schemas" / "examples" / f"{name}.bcf").read_bytes()
    own, other = ("2.1", "3.0") if name.startswith("v21") else ("3.0", "2.1")
    (before,) = topics(original)
    same = carried(original, own, tmp_path)
    assert [each.files for each in topics(same)] == [before.files]
    turned = carried(original, other, tmp_path)
    back = carried(turned, own, tmp_path)
    for data, version in ((same, own), (turned, other), (back, own)):
        assert_valid(data, version, shared, tmp_path)
    assert content(before) - content(topics(turned)[0]) <= {before.topic.get("ServerAssignedId")}
    assert content(before) <= content(topics(back)[0])


def full_topic(markup=MARKUP):
    files = {"markup.bcf": markup, "v.bcfv": VIEW, "s.png": b"picture", "note.pdf": b"note"}
    return zipped(
        {"bcf.version": '<Version VersionId="2.1"/>'} | {f"{GUID.format(1)}/{n}": d for n, d in files.items()}
    )


def test_every_field_has_its_place_in_both_versions(shared, tmp_path):
    assert_valid(carried(full_topic(), "2.1", tmp_path), "2.1", shared, tmp_path)
    data = full_topic()
    for version in ("3.0", "2.1", "3.0"):
        data = carried(data, version, tmp_path)
        assert_valid(data, version, shared, tmp_path)
        (topic,) = topics(data)
        assert content(topics(full_topic())[0]) - content(topic) <= {b"note", "note.pdf"}
        assert list(entries(data).values()).count(b"note") == 1
    assert entries(data)[f"Documents/{topic.markup.findtext('.//DocumentGuid')}"] == b"note"
    assert etree.fromstring(entries(data)["documents.xml"]).findtext(".//Filename") == "note.pdf"


def test_unknown_elements_and_attributes_go_along(tmp_path):
    data = full_topic(MARKUP.replace("<Topic ", '<Topic Own="1" ').replace("</Topic>", "<Extra>2</Extra></Topic>"))
    for version in ("3.0", "2.1"):
        (topic,) = topics(data := carried(data, version, tmp_path))
        assert (topic.topic.get("Own"), topic.topic.findtext("Extra")) == ("1", "2")
