"""One topic of either version. It is edited where it stands, so that whatever else it holds is kept."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ifc_io.bcf import xml
from ifc_io.bcf.scene import View
from ifc_io.bcf.viewpoint import viewpoint
from ifc_io.bcf.xml import Element, Version
from ifc_io.model import SourceFile

MARKUP = "markup.bcf"
MARKUP_ORDER = ("Header", "Topic", "Comment", "Viewpoints")
TOPIC_ORDER = (
    *("ReferenceLink", "ReferenceLinks", "Title", "Priority", "Index", "Labels", "CreationDate", "CreationAuthor"),
    *("ModifiedDate", "ModifiedAuthor", "DueDate", "AssignedTo", "Stage", "Description", "BimSnippet"),
    *("DocumentReference", "DocumentReferences", "RelatedTopic", "RelatedTopics", "Comments", "Viewpoints"),
)
LISTS = {
    "files": {"2.1": "Header/File", "3.0": "Header/Files/File"},
    "links": {"2.1": "Topic/ReferenceLink", "3.0": "Topic/ReferenceLinks/ReferenceLink"},
    "labels": {"2.1": "Topic/Labels", "3.0": "Topic/Labels/Label"},
    "documents": {"2.1": "Topic/DocumentReference", "3.0": "Topic/DocumentReferences/DocumentReference"},
    "related": {"2.1": "Topic/RelatedTopic", "3.0": "Topic/RelatedTopics/RelatedTopic"},
    "comments": {"2.1": "Comment", "3.0": "Topic/Comments/Comment"},
    "viewpoints": {"2.1": "Viewpoints", "3.0": "Topic/Viewpoints/ViewPoint"},
}
"""Where each version keeps each list."""

_TAG = 8  # the GUID of a viewpoint of ours begins with its topic's tag, which is this many characters of a GUID
_SHARED = 13  # and follows its GUID up to here


@dataclass(eq=False)
class Topic:
    """`files` holds the topic's folder by name. Until it is `edited`, its markup is written as it was read.

    `first_tag` is the tag of a topic of ours that has since been given another GUID.
    """

    version: Version
    folder: str
    markup: Element
    files: dict[str, bytes] = field(default_factory=dict)
    edited: bool = False
    first_tag: str = ""

    @staticmethod
    def new(version: Version, guid: str, author: str, date: str) -> Topic:
        topic = Topic(version, guid, xml.new("Markup"))
        xml.add(topic.markup, "Topic", Guid=guid)
        topic["CreationDate"], topic["CreationAuthor"] = date, author
        return topic

    @property
    def element(self) -> Element:
        return self.markup.find("Topic")

    @property
    def guid(self) -> str:
        return self.element.get("Guid", "").strip().lower()

    @property
    def tag(self) -> str:
        return self.first_tag or self.guid[:_TAG]

    def __getitem__(self, name: str) -> str:
        """The text of a field, such as `Title` or `TopicStatus`."""
        return self.element.get(name, "") if name.startswith("Topic") else xml.text_of(self.element, name)

    def __setitem__(self, name: str, text: str) -> None:
        if self[name] == xml.clean(text).strip():
            return
        self.edited = True
        if name.startswith("Topic"):
            self.element.set(name, xml.clean(text))
        else:
            xml.child_of(self.element, name, TOPIC_ORDER).text = xml.clean(text)

    def items(self, kind: str) -> list[Element]:
        return self.markup.findall(LISTS[kind][self.version])

    def texts(self, kind: str) -> list[str]:
        return [(item.text or "").strip() for item in self.items(kind)]

    def append(self, kind: str, item: Element) -> Element:
        """Adds an item to one of `LISTS`, under the tag that this version gives it."""
        self.edited = True
        *path, item.tag = LISTS[kind][self.version].split("/")
        parent = self.markup
        for tag in path:
            parent = xml.child_of(parent, tag, _order_in(parent, tag))
        return xml.insert(parent, item, _order_in(parent, item.tag))

    def replace_texts(self, kind: str, old: Iterable[str], new: Sequence[str]) -> None:
        """Swaps some labels or links for others, and leaves the rest."""
        stale, present = set(old) - set(new), set()
        for item, text in zip(self.items(kind), self.texts(kind), strict=True):
            if text in stale:
                xml.drop(item)
                self.edited = True
            present.add(text)
        for text in new:
            if text not in present:
                self.append(kind, xml.new("Item", text))

    def add_comment(self, text: str, author: str, date: str) -> Element:
        taken = {comment.get("Guid", "").lower() for comment in self.items("comments")}
        guids = (xml.guid_of(self.guid, date, text, str(attempt)) for attempt in range(len(taken) + 1))
        comment = self.append("comments", xml.new("Comment", Guid=next(each for each in guids if each not in taken)))
        for tag, value in (("Date", date), ("Author", author), ("Comment", text)):
            xml.add(comment, tag, value)
        return comment

    def name_models(self, files: Sequence[SourceFile]) -> None:
        """Lists the model files in the header. An entry that only names a file is taken for an earlier revision."""
        plain = [item for item in self.items("files") if len(item) == 1 and item[0].tag == "Filename"]
        names = [xml.clean(file.path.name) for file in files]
        if not files or [item.findtext("Filename") for item in plain] == names:
            return
        for item in plain:
            xml.drop(item)
        for file, name in zip(files, names, strict=True):
            project = {"IfcProject": file.project_guid} if xml.IFC_GUID.fullmatch(file.project_guid) else {}
            xml.add(self.append("files", xml.new("File", **project)), "Filename", name)

    def selection(self) -> list[str]:
        """The GlobalIds selected in our own viewpoint, or failing that in the first."""
        for entry in [*self.own_views(), *self.items("viewpoints")]:
            if (name := xml.text_of(entry, "Viewpoint")) in self.files:
                root = xml.parse(self.files[name], f"{self.folder}/{name}", "VisualizationInfo")
                return [each.get("IfcGuid") for each in root.findall("Components/Selection/Component[@IfcGuid]")]
        return []

    def show(self, view: View, author: str) -> str:
        """Makes this the first viewpoint and returns its GUID. The comments of `author` that point to one follow it.

        It takes the place of our earlier one, unless someone else's comment points to that.

        Other programs take a viewpoint with a known GUID as unchanged, so the GUID follows from the content.
        """
        root = viewpoint(view, self.version)
        seed = (*view.selected, *view.visible, str(view.camera.position.round(3).tolist()), str(zlib.crc32(view.png)))
        guid = self.tag + self.guid[_TAG:_SHARED] + xml.guid_of(self.guid, *seed)[_SHARED:]
        root.set("Guid", guid)
        cited = set()
        for comment in self.items("comments"):
            for pointer in comment.findall("Viewpoint"):
                if xml.text_of(comment, "Author") == author and pointer.get("Guid") != guid:
                    pointer.set("Guid", guid)
                    self.edited = True
                cited.add(pointer.get("Guid", "").lower())
        for entry in self.own_views():
            own = entry.get("Guid").lower()
            names = [(entry.find(tag), xml.text_of(entry, tag)) for tag in ("Viewpoint", "Snapshot")]
            if own == guid and all(name in self.files for _, name in names):
                return guid
            for (element, name), suffix in zip(names, (".bcfv", ".png"), strict=True):
                if (data := self.files.pop(name, None)) is not None and own in cited and own != guid:
                    element.text = own + suffix
                    self.files[own + suffix] = data
            if own not in cited or own == guid:
                xml.drop(entry)

        others = self.items("viewpoints")
        entry = self.append("viewpoints", xml.new("ViewPoint", Guid=guid))
        if others:
            others[0].addprevious(entry)
        content = (("Viewpoint", "viewpoint.bcfv", xml.to_bytes(root)), ("Snapshot", "snapshot.png", view.png))
        for tag, name, data in content:
            free = name if name not in map(str.lower, self.files) else f"{guid}.{name.partition('.')[2]}"
            xml.add(entry, tag, free)
            self.files[free] = data
        return guid

    def own_views(self) -> list[Element]:
        return [entry for entry in self.items("viewpoints") if entry.get("Guid", "").lower().startswith(self.tag)]


def _order_in(parent: Element, tag: str) -> Sequence[str]:
    return {"Markup": MARKUP_ORDER, "Topic": TOPIC_ORDER}.get(parent.tag, (tag,))
