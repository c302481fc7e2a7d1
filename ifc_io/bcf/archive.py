"""A whole BCF file in memory. Nothing is unpacked to disk."""

from __future__ import annotations

import io
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from ifc_io.bcf import project, xml
from ifc_io.bcf.topic import MARKUP, Topic
from ifc_io.bcf.xml import Damaged, Element, Version

MOST_BYTES = 1 << 30
"""Of the file, and of its content unpacked."""
MOST_ENTRIES = 200_000
MOST_XML_BYTES = 32 << 20
"""Of one XML file. The markup files together may be four times that."""
MOST_XML_NODES = 6_000_000
"""Tags and attributes, in all the markup files together or in any other one XML file."""

DOCUMENTS = "Documents"
"""The folder of attachments in BCF 3.0, as the standard spells it."""

_XML_SUFFIXES = (".bcf", ".bcfv", ".bcfp", ".version")
_XML_NAMES = ("extensions.xml", "extensions.xsd", "documents.xml")
_PACKED_SUFFIXES = (".png", ".jpg", ".jpeg")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, OverflowError, ValueError)
_UNSAFE_NAME = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)")


@dataclass(eq=False)
class Archive:
    """`files` holds whatever is neither a topic nor made from `project` and `allowed`."""

    version: Version
    topics: list[Topic] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    project: Element | None = None
    allowed: dict[str, list[str]] = field(default_factory=dict)

    def spelt(self, field_name: str, value: str) -> str:
        """A status, type or priority in the letter case that this file's project uses."""
        return next((each for each in self.allowed.get(field_name, ()) if each.casefold() == value.casefold()), value)

    def allow(self, field_name: str, values: Iterable[str]) -> None:
        """Puts values on a list even if no topic has them yet, so that people can choose them."""
        self.allowed[field_name] = [*self.allowed.get(field_name, ()), *(self.spelt(field_name, v) for v in values)]

    def to_bytes(self, project_id: str, project_name: str) -> bytes:
        """The project given here is used if the file names none."""
        about = deepcopy(self.project)
        if about is None or not about.get("ProjectId", "").strip():
            about = xml.new("Project", ProjectId=project_id)
            xml.add(about, "Name", project_name)
        if (name := about.find("Name")) is not None and not (name.text or "").strip():
            xml.drop(name)
        own = project.project_files(self.version, about, self.allowed, self.topics)
        entries = own | {name: data for name, data in self.files.items() if name not in own}
        for topic in self.topics:
            files = topic.files | {MARKUP: xml.to_bytes(topic.markup)} if topic.edited else topic.files
            entries[f"{topic.folder}/"] = b""
            entries |= {f"{topic.folder}/{name}": files[name] for name in sorted(files)}
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, data in entries.items():
                entry = zipfile.ZipInfo(name)
                entry.create_system = 3
                entry.external_attr = (0o40755 << 16) | 0x10 if name.endswith("/") else 0o100644 << 16
                stored = not data or name.lower().endswith(_PACKED_SUFFIXES)
                archive.writestr(entry, data, zipfile.ZIP_STORED if stored else zipfile.ZIP_DEFLATED, 3)
        return stream.getvalue()


def read_archive(path: Path) -> Archive:
    """Raises `Damaged` with the cause."""
    try:
        if not path.is_file():
            raise Damaged("bcf_missing")
        with path.open("rb") as stream:
            return archive_from(stream)
    except OSError as error:
        raise Damaged("bcf_unreadable", cause=error.strerror or str(error)) from None


def archive_from(stream: BinaryIO) -> Archive:
    files = _unpacked(stream)
    version = _version(files)
    archive = Archive(version, project=project.project_of(files, version))
    archive.allowed = project.allowed_values(files, version)
    folders: dict[str, dict[str, bytes]] = {
        name.partition("/")[0]: {} for name in files if name.partition("/")[2].lower() == MARKUP
    }
    own = project.own_files(files, version)
    for name, data in files.items():
        folder, _, inner = name.partition("/")
        if inner and folder in folders:
            folders[folder][MARKUP if inner.lower() == MARKUP else inner] = data
        elif name.lower().endswith(".bcfv"):
            raise Damaged("bcf_lacks", entry=folder, part=MARKUP)
        elif inner and folder.lower() == DOCUMENTS.lower() and version == "3.0":
            archive.files[f"{DOCUMENTS}/{inner}"] = data
        elif name not in own:
            archive.files[name] = data
    archive.topics = [_topic(version, folder, content) for folder, content in folders.items()]
    seen = set()
    for topic in archive.topics:
        if topic.guid in seen:
            raise Damaged("bcf_topic_twice", guid=topic.guid)
        seen.add(topic.guid)
    return archive


def _topic(version: Version, folder: str, files: dict[str, bytes]) -> Topic:
    entry = f"{folder}/{MARKUP}"
    topic = Topic(version, folder, xml.parse(files[MARKUP], entry, "Markup"), files)
    if topic.element is None:
        raise Damaged("bcf_lacks", entry=entry, part="Topic")
    if not xml.GUID.fullmatch(topic.guid):
        raise Damaged("bcf_lacks", entry=entry, part="Topic Guid")
    for name, data in files.items():
        if name.lower().endswith(".bcfv"):
            xml.parse(data, f"{folder}/{name}", "VisualizationInfo")
    return topic


def _version(files: dict[str, bytes]) -> Version:
    if project.VERSION not in files:
        raise Damaged("bcf_no_version")
    stated = xml.parse(files[project.VERSION], project.VERSION, "Version").get("VersionId", "").strip()
    if stated not in ("2.1", "3.0"):
        raise Damaged("bcf_version", version=" ".join(stated.split())[:20] or "?")
    return "2.1" if stated == "2.1" else "3.0"


def _unpacked(stream: BinaryIO) -> dict[str, bytes]:
    if stream.seek(0, os.SEEK_END) > MOST_BYTES:
        raise Damaged("bcf_too_large", limit=MOST_BYTES >> 20)
    _count_entries(stream)
    try:
        with zipfile.ZipFile(stream) as archive:
            entries = _entries(archive)
            files = {}
            for name, entry in entries.items():
                with archive.open(entry) as content:
                    files[name] = content.read(entry.file_size + 1)
    except (*_ZIP_ERRORS, OSError):
        raise Damaged("bcf_not_zip") from None
    nodes = {name: data.count(b"<") + data.count(b"=") for name, data in files.items() if _is_xml(name)}
    in_markup = sum(count for name, count in nodes.items() if name.lower().endswith(MARKUP))
    if max([in_markup, *nodes.values()]) > MOST_XML_NODES:
        raise Damaged("bcf_too_much_xml", limit=MOST_XML_NODES)
    return files


def _count_entries(stream: BinaryIO) -> None:
    """Before the directory is parsed, which takes many times its size in memory."""
    stream.seek(0)
    if sum(block.count(b"PK\1\2") for block in iter(lambda: stream.read(1 << 22), b"")) > MOST_ENTRIES:
        raise Damaged("bcf_too_many_files", limit=MOST_ENTRIES)


def _entries(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By name, less the outer folder of a file that someone unpacked and packed again."""
    named = {entry.filename.replace("\\", "/"): entry for entry in archive.infolist()}
    for name, entry in named.items():
        if _UNSAFE_NAME.search(name):
            raise Damaged("bcf_unsafe_name", entry=name)
        if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damaged("bcf_packing", entry=name)
        if _is_xml(name) and entry.file_size > MOST_XML_BYTES:
            raise Damaged("bcf_entry_too_large", entry=name, limit=MOST_XML_BYTES >> 20)
    if sum(entry.file_size for name, entry in named.items() if name.lower().endswith(MARKUP)) > 4 * MOST_XML_BYTES:
        raise Damaged("bcf_entry_too_large", entry=f"*/{MARKUP}", limit=4 * MOST_XML_BYTES >> 20)
    if sum(entry.file_size for entry in named.values()) > MOST_BYTES:
        raise Damaged("bcf_too_large", limit=MOST_BYTES >> 20)
    named = {name: entry for name, entry in named.items() if name and name[-1] != "/" and "__MACOSX/" not in name}
    versions = [name for name in named if name.rpartition("/")[2] == project.VERSION]
    outer = min(versions, key=len, default="").removesuffix(project.VERSION)
    return {name.removeprefix(outer): entry for name, entry in named.items()}


def _is_xml(name: str) -> bool:
    return name.lower().endswith(_XML_SUFFIXES + _XML_NAMES)
