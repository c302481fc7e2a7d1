"""Finds what breaks the BCF schemas in other programs' topics, and mends it where nothing is lost by that.

Mended: elements out of order, empty lists that the schema forbids, missing GUIDs, and the fields of BCF 2.0, which
become XML comments. Anything else is kept as it is and reported. The form of dates and numbers is not examined.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from lxml import etree

from ifc_io.bcf import xml
from ifc_io.bcf.archive import Archive
from ifc_io.bcf.topic import Topic
from ifc_io.bcf.xml import Element, Version

# The children of an element in their order, by its tag or by "parent/tag". "!" marks one that is required.
_COMMENT = "Date! Author! Comment Viewpoint ModifiedDate ModifiedAuthor"
_VIEW = "Viewpoint Snapshot Index"
_PEOPLE = "CreationDate! CreationAuthor! ModifiedDate ModifiedAuthor DueDate AssignedTo Stage Description BimSnippet"
_CAMERA = "CameraViewPoint! CameraDirection! CameraUpVector!"
_CHILDREN: dict[Version, dict[str, str]] = {
    "2.1": {
        "Markup": "Header Topic! Comment Viewpoints",
        "Header": "File!",
        "File": "Filename Date Reference",
        "Topic": f"ReferenceLink Title! Priority Index Labels {_PEOPLE} DocumentReference RelatedTopic",
        "Markup/Comment": _COMMENT,
        "Markup/Viewpoints": _VIEW,
        "VisualizationInfo": "Components OrthogonalCamera PerspectiveCamera Lines ClippingPlanes Bitmap",
        "VisualizationInfo/Components": "ViewSetupHints Selection Visibility! Coloring",
        "Selection": "Component!",
        "Exceptions": "Component!",
        "Coloring": "Color!",
        "Lines": "Line!",
        "OrthogonalCamera": f"{_CAMERA} ViewToWorldScale!",
        "PerspectiveCamera": f"{_CAMERA} FieldOfView!",
    },
    "3.0": {
        "Markup": "Header Topic!",
        "Header": "Files",
        "File": "Filename Date Reference",
        "Topic": f"ReferenceLinks Title! Priority Index Labels {_PEOPLE} DocumentReferences RelatedTopics Comments "
        "Viewpoints",
        "Comments/Comment": _COMMENT,
        "Viewpoints/ViewPoint": _VIEW,
        "VisualizationInfo": "Components OrthogonalCamera PerspectiveCamera Lines ClippingPlanes Bitmaps",
        "VisualizationInfo/Components": "Selection Visibility Coloring",
        "OrthogonalCamera": f"{_CAMERA} ViewToWorldScale! AspectRatio!",
        "PerspectiveCamera": f"{_CAMERA} FieldOfView! AspectRatio!",
    },
}
_WITH_GUID = ("Markup/Comment", "Comments/Comment", "Markup/Viewpoints", "Viewpoints/ViewPoint", "VisualizationInfo")
_OF_BCF_2_0 = ("VerbalStatus", "Status", "Topic", "ReplyToComment")  # in a comment


def mend(archive: Archive) -> dict[Topic, list[str]]:
    """What is still wrong in each topic, as paths of elements. A sound topic is left byte for byte."""
    left: dict[Topic, list[str]] = {}
    for topic in archive.topics:
        markup = _Document(topic.markup, topic.version, topic.guid)
        topic.edited |= markup.mended
        flaws = markup.flaws
        listed = {xml.text_of(entry, "Viewpoint"): entry.get("Guid") for entry in topic.items("viewpoints")}
        for name, data in topic.files.items():
            if name.lower().endswith(".bcfv"):
                root = xml.parse(data, f"{topic.folder}/{name}", "VisualizationInfo")
                view = _Document(root, topic.version, f"{topic.guid}/{name}", listed.get(name))
                flaws += view.flaws
                if view.mended:
                    topic.files[name] = xml.to_bytes(root)
        if flaws:
            left[topic] = list(dict.fromkeys(flaws))
    return left


class _Document:
    """One XML file, mended in place. GUIDs that are made follow from `seed`; the root takes `guid` if it has none."""

    def __init__(self, root: Element, version: Version, seed: str, guid: str | None = None) -> None:
        self.mended = False
        self._models, self._seed, self._guid = _CHILDREN[version], seed, guid
        self.flaws = list(self._examine(root, ""))
        if version == "3.0" and root.tag == "VisualizationInfo" and not root.xpath("*[contains(name(), 'Camera')]"):
            self.flaws.append("VisualizationInfo/PerspectiveCamera")

    def _examine(self, element: Element, parent: str) -> Iterator[str]:
        tag = element.tag
        key = next((each for each in (f"{parent}/{tag}", tag) if each in self._models), "")
        if key in _WITH_GUID and not element.get("Guid"):
            made = xml.guid_of(self._seed, element.getroottree().getpath(element))
            element.set("Guid", made if parent else self._guid or made)
            self.mended = True
        if key:
            yield from self._children(element, self._models[key].split())
        for child in element.findall("*"):
            yield from self._examine(child, tag)

    def _children(self, element: Element, model: list[str]) -> Iterator[str]:
        order = [name.rstrip("!") for name in model]
        if len(model) == 1 and model[0].endswith("!") and element.find("*") is None:
            xml.drop(element)
            self.mended = True
            return
        if element.tag == "Comment":
            self._comment_out_old_fields(element)
        known = [child for child in element if child.tag in order]
        in_order = sorted(known, key=lambda child: order.index(child.tag))
        if known != in_order:
            element[:] = [*in_order, *(child for child in element if child.tag not in order)]
            self.mended = True
        present = {child.tag for child in element.findall("*")}
        wrong = present.difference(order) | {name[:-1] for name in model if name.endswith("!")}.difference(present)
        yield from (f"{element.tag}/{name.rpartition('}')[2]}" for name in sorted(wrong))

    def _comment_out_old_fields(self, comment: Element) -> None:
        for field in list(comment.iterchildren(*_OF_BCF_2_0)):
            with suppress(ValueError):  # a text with "--" cannot be a comment
                value = (field.text or "").strip() or field.get("Guid", "")
                comment.replace(field, etree.Comment(f"{field.tag} {value} "))
                self.mended = True
