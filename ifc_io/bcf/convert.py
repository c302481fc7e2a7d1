"""Turns a BCF 2.1 file into 3.0 or back. Elements are moved, not copied out, so unknown ones go along."""

from __future__ import annotations

import math
import posixpath
from contextlib import suppress

import numpy as np
from lxml import etree

from geometry.solids.camera import framing
from ifc_io.bcf import xml
from ifc_io.bcf.archive import DOCUMENTS, Archive
from ifc_io.bcf.topic import LISTS, Topic
from ifc_io.bcf.viewpoint import perspective
from ifc_io.bcf.xml import Element, Version

_DOCUMENTS = "documents.xml"
_SERVER_ID = "ServerAssignedId"
_UNKNOWN = "Unknown"
_REQUIRED_TEXT = ("Title", "CreationAuthor", "Author", "ReferenceSchema")
_OPTIONAL_TEXT = (
    *("ReferenceLink", "Priority", "Label", "ModifiedAuthor", "AssignedTo", "Stage", "Description", "Comment"),
    *("Filename", "Reference", "Viewpoint", "Snapshot", "OriginatingSystem", "AuthoringToolId", "Url"),
)
_VIEW_ORDER = ("Components", "OrthogonalCamera", "PerspectiveCamera", "Lines", "ClippingPlanes", "Bitmap", "Bitmaps")
_COMPONENTS_ORDER = ("ViewSetupHints", "Selection", "Visibility", "Coloring")


def convert(archive: Archive, version: Version) -> None:
    if archive.version == version:
        return
    documents = xml.new("DocumentInfo")
    if _DOCUMENTS in archive.files:
        documents = xml.parse(archive.files.pop(_DOCUMENTS), _DOCUMENTS, "DocumentInfo")
    for topic in archive.topics:
        _move_lists(topic, version)
        (_markup_to_3 if version == "3.0" else _markup_to_2)(topic, archive, documents)
        for name, data in topic.files.items():
            if name.lower().endswith(".bcfv"):
                root = xml.parse(data, f"{topic.folder}/{name}", "VisualizationInfo")
                (_view_to_3 if version == "3.0" else _view_to_2)(root)
                topic.files[name] = xml.to_bytes(root)
    if version == "3.0" and documents.find("Documents/Document") is not None:
        archive.files[_DOCUMENTS] = xml.to_bytes(documents)
    if version == "2.1":
        archive.allowed.pop("SnippetType", None)
    archive.version = version


def _move_lists(topic: Topic, version: Version) -> None:
    lists = {kind: topic.items(kind) for kind in LISTS}
    for items in lists.values():
        for item in items:
            xml.drop(item)
    emptied = [paths["3.0"].rpartition("/")[0] for paths in LISTS.values()] if topic.version == "3.0" else []
    for path in emptied:
        for holder in topic.markup.findall(path):
            lists.setdefault("unknown", []).extend(holder.findall("*"))
            xml.drop(holder)
    topic.element.extend(lists.pop("unknown", ()))
    topic.version, topic.edited = version, True
    for kind, items in lists.items():
        for item in items:
            topic.append(kind, item)
    _drop_if_empty(topic.markup, "Header")
    old, new = ("isExternal", "IsExternal") if version == "3.0" else ("IsExternal", "isExternal")
    for element in (*topic.items("files"), *topic.element.findall("BimSnippet")):
        if old in element.attrib:
            element.set(new, element.attrib.pop(old))


def _markup_to_3(topic: Topic, archive: Archive, documents: Element) -> None:
    """BCF 3.0 forbids blank text and upper-case GUIDs, and keeps attached documents in one list."""
    for name in ("TopicType", "TopicStatus"):
        topic[name] = topic[name].strip() or _UNKNOWN
    for comment in list(topic.element.iterchildren(etree.Comment)):
        if (comment.text or "").startswith(f"{_SERVER_ID} "):
            topic.element.set(_SERVER_ID, comment.text.removeprefix(_SERVER_ID).strip() or _UNKNOWN)
            xml.drop(comment)
    for number, reference in enumerate(topic.items("documents")):
        external = reference.attrib.pop("isExternal", "false") in ("true", "1")
        reference.set("Guid", reference.get("Guid") or xml.guid_of(topic.guid, str(number)))
        if (target := reference.find("ReferencedDocument")) is not None:
            guid = None if external else _list_document(topic, archive, documents, (target.text or "").strip())
            target.tag, target.text = ("DocumentGuid", guid) if guid else ("Url", target.text)
    if topic.folder.lower() == topic.guid:
        topic.folder = topic.guid
    _tidy_for_3(topic.markup)


def _list_document(topic: Topic, archive: Archive, documents: Element, path: str) -> str | None:
    name = posixpath.normpath(posixpath.join(topic.folder, path.replace("\\", "/")))
    data = topic.files.pop(name.removeprefix(f"{topic.folder}/"), None)
    guid = next(
        filter(xml.GUID.fullmatch, name.split("/")[1:2] if name.lower().startswith("documents/") else ()),
        xml.guid_of(name),
    )
    if data is None:
        data = archive.files.pop(name, archive.files.get(f"{DOCUMENTS}/{guid}"))
    if data is None:
        return None
    archive.files[f"{DOCUMENTS}/{guid}"] = data
    if documents.find(f"Documents/Document[@Guid='{guid}']") is None:
        listed = xml.add(xml.child_of(documents, "Documents", ("Documents",)), "Document", Guid=guid)
        xml.add(listed, "Filename", posixpath.basename(name))
    return guid


def _markup_to_2(topic: Topic, archive: Archive, documents: Element) -> None:
    """BCF 2.1 has no field for the server's number, which is kept as an XML comment."""
    if server_id := topic.element.attrib.pop(_SERVER_ID, ""):
        with suppress(ValueError):
            topic.element.append(etree.Comment(f"{_SERVER_ID} {server_id} "))
    for comment in topic.items("comments"):
        xml.child_of(comment, "Comment", ("Date", "Author", "Comment"))
    names = {each.get("Guid"): xml.text_of(each, "Filename") for each in documents.findall("Documents/Document")}
    for reference in topic.items("documents"):
        for target in reference.findall("Url"):
            target.tag = "ReferencedDocument"
            reference.set("isExternal", "true")
        for target in reference.findall("DocumentGuid"):
            guid = (target.text or "").strip()
            stored = f"{DOCUMENTS}/{guid}"
            name = posixpath.basename(names.get(guid, "").replace("\\", "/")).strip(".") or "document"
            if stored in archive.files:
                archive.files[f"{stored}/{name}"] = archive.files.pop(stored)
            target.tag, target.text = "ReferencedDocument", f"../{stored}/{name}"
            if f"{stored}/{name}" not in archive.files:
                reference.set("isExternal", "true")


def _view_to_3(root: Element) -> None:
    for components in root.findall("Components"):
        for hints in components.findall("ViewSetupHints"):
            _visibility(components).insert(0, hints)
    for colour in root.findall("Components/Coloring/Color"):
        listed = colour.findall("Component")
        xml.add(colour, "Components").extend(listed)
    for bitmap in root.findall("Bitmap"):
        xml.child_of(root, "Bitmaps", _VIEW_ORDER).append(bitmap)
        for kind in bitmap.findall("Bitmap"):
            kind.tag, kind.text = "Format", (kind.text or "").lower()
    # BCF 3.0 wants exactly one camera.
    cameras = [*root.findall("PerspectiveCamera"), *root.findall("OrthogonalCamera")]
    for spare in cameras[1:]:
        xml.drop(spare)
    if not cameras:
        xml.insert(
            root, perspective(framing(np.array([[-10.0, -10.0, -10.0], [10.0, 10.0, 10.0]])), "3.0"), _VIEW_ORDER
        )
    elif cameras[0].find("AspectRatio") is None:
        xml.add(cameras[0], "AspectRatio", "1.0")
    _tidy_for_3(root)


def _view_to_2(root: Element) -> None:
    for components in root.findall("Components"):
        visibility = _visibility(components)
        visibility.set("DefaultVisibility", visibility.get("DefaultVisibility", "false"))
        for hints in visibility.findall("ViewSetupHints"):
            components.insert(0, hints)
    for colour in root.findall("Components/Coloring/Color"):
        colour.set("Color", colour.get("Color", "808080").upper())
        for holder in colour.findall("Components"):
            colour.extend(list(holder))
            xml.drop(holder)
    for holder in root.findall("Bitmaps"):
        for bitmap in holder.findall("Bitmap"):
            holder.addprevious(bitmap)
            for kind in bitmap.findall("Format"):
                kind.tag, kind.text = "Bitmap", (kind.text or "").upper()
    for ratio in root.findall("*/AspectRatio"):
        xml.drop(ratio)
    for angle in root.findall("PerspectiveCamera/FieldOfView"):
        with suppress(TypeError, ValueError):
            if not math.isnan(degrees := float(angle.text)) and not 45 <= degrees <= 60:
                angle.text = "45" if degrees < 45 else "60"
    for path in ("Components/Selection", "Components/Visibility/Exceptions", "Components/Coloring", "Lines", "Bitmaps"):
        _drop_if_empty(root, path)


def _visibility(components: Element) -> Element:
    found = components.find("Visibility")
    if found is None:
        found = xml.insert(components, xml.new("Visibility", DefaultVisibility="true"), _COMPONENTS_ORDER)
    return found


def _tidy_for_3(root: Element) -> None:
    for element in list(root.iter(*_REQUIRED_TEXT, *_OPTIONAL_TEXT)):
        if not (len(element) or element.attrib or (element.text or "").strip()):
            if element.tag in _REQUIRED_TEXT or element.getparent().tag in ("BimSnippet", "Bitmap"):
                element.text = _UNKNOWN
            else:
                xml.drop(element)
    for element in root.iter(etree.Element):
        if "Guid" in element.attrib:
            element.set("Guid", element.get("Guid").strip().lower())


def _drop_if_empty(root: Element, path: str) -> None:
    for element in root.findall(path):
        if element.find("*") is None:
            xml.drop(element)
