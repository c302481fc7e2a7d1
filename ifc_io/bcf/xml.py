"""XML for BCF: a parser that loads nothing from outside, and small edits that keep the schema's order."""

from __future__ import annotations

import re
import uuid
from collections.abc import Sequence
from typing import Any, Literal

from lxml import etree

from ifc_io.model import Problem

Element = Any
Version = Literal["2.1", "3.0"]

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
IFC_GUID = re.compile(r"[0-9A-Za-z_$]{22}")
GUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


class Damaged(Exception):
    """A BCF file that cannot be used."""

    def __init__(self, code: str, **data: str | int) -> None:
        super().__init__(code)
        self.problem = Problem(code, data)


def parse(data: bytes, entry: str, root_tag: str) -> Element:
    """BCF has no use for a document type, so one is refused, and with it every entity."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, huge_tree=False)
    try:
        root = etree.fromstring(data.lstrip(), parser)
    except (etree.XMLSyntaxError, ValueError, LookupError) as error:
        raise Damaged("bcf_bad_xml", entry=entry, line=getattr(error, "lineno", None) or 1) from None
    if root.getroottree().docinfo.doctype:
        raise Damaged("bcf_doctype", entry=entry)
    if root.tag.rpartition("}")[2] != root_tag:
        raise Damaged("bcf_lacks", entry=entry, part=root_tag)
    return root


def to_bytes(root: Element) -> bytes:
    etree.indent(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True)


def guid_of(*seed: str) -> str:
    """The same for the same seed, on every run."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, ascii(("ifcverdict", *seed))))


def clean(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def new(tag: str, text: str | None = None, **attributes: str) -> Element:
    element = etree.Element(tag, {name: clean(value) for name, value in attributes.items()})
    if text is not None:
        element.text = clean(text)
    return element


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    element = etree.SubElement(parent, tag, {name: clean(value) for name, value in attributes.items()})
    if text is not None:
        element.text = clean(text)
    return element


def text_of(parent: Element, tag: str) -> str:
    return (parent.findtext(tag) or "").strip()


def insert(parent: Element, child: Element, order: Sequence[str]) -> Element:
    """Puts the child after every sibling that `order` places before it or beside it."""
    earlier = order[: order.index(child.tag) + 1]
    last = next((sibling for sibling in reversed(parent) if sibling.tag in earlier), None)
    if last is None:
        parent.insert(0, child)
    else:
        last.addnext(child)
    return child


def child_of(parent: Element, tag: str, order: Sequence[str]) -> Element:
    """The child with this tag, made if there is none."""
    found = parent.find(tag)
    return insert(parent, new(tag), order) if found is None else found


def drop(element: Element) -> None:
    element.getparent().remove(element)
