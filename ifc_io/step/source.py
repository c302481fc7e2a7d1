"""Opens an IFC or ifcZIP file, or refuses it with the cause."""

from __future__ import annotations

import hashlib
import io
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import ifcopenshell

from ifc_io.model import Problem, UnusableFile
from ifc_io.step import limits, records
from ifc_io.step.text_repair import eight_bit, repair

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']{0,80})'", re.IGNORECASE)
_DATA = re.compile(rb"ENDSEC\s*;\s*DATA\s*(?:\([^;]{0,400}\)\s*)?;", re.IGNORECASE)
_END = re.compile(rb"ENDSEC\s*;\s*END-ISO-10303-21", re.IGNORECASE)
_DANGLING = re.compile(r"Instance reference #(\d+) used by instance #(\d+) at attribute index (\d+)")
_HARMLESS = re.compile(r"enumeration literal|Requested type|guid", re.IGNORECASE)
_SCHEMAS = {"IFC2X3": "IFC2X3", "IFC4X3": "IFC4X3_ADD2", "IFC4X1": "IFC4X3_ADD2", "IFC4X2": "IFC4X3_ADD2"}
_HEADER = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"


@dataclass(frozen=True, eq=False)
class Source:
    """An opened file. `raw` is the model's bytes, unpacked and unchanged; `sha256` is of the file as it lies.

    `dropped` are the malformed records, which `ifc` lacks. `dangling` holds (record, attribute index, missing record)
    for each reference that leads nowhere: the parser leaves those out of their lists without a trace.
    """

    path: Path
    raw: bytes
    ifc: Any
    sha256: str
    dropped: tuple[records.Dropped, ...] = ()
    dangling: tuple[tuple[int, int, int], ...] = ()

    @property
    def last_id(self) -> int:
        """The greatest record number that the file defines or refers to."""
        lost = [record.step_id for record in self.dropped] + [missing for _, _, missing in self.dangling]
        return max([self.ifc.get_max_id(), *lost])


class _Refused(Exception):
    def __init__(self, code: str, **data: str | int) -> None:
        self.problem = Problem(code, data)


def open_source(path: Path | str) -> Source:
    """Raises `UnusableFile` if there is no model to read."""
    path = Path(path)
    try:
        stored = _bytes_of(path)
        raw = _unpacked(stored) if stored.startswith(b"PK") else stored
        schema, data = _sections(raw)
        ifc, dropped, dangling = _parsed(schema, data)
    except _Refused as refusal:
        raise UnusableFile(path, refusal.problem) from None
    except MemoryError:
        raise UnusableFile(path, Problem("file_no_memory")) from None
    return Source(path, raw, ifc, hashlib.sha256(stored).hexdigest(), tuple(dropped), tuple(dangling))


def _bytes_of(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise _Refused("file_is_folder" if path.is_dir() else "file_missing")
        if path.stat().st_size > limits.FILE_BYTES:
            raise _Refused("file_too_large", limit=limits.FILE_BYTES >> 20)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise _Refused("file_unreadable", cause=getattr(error, "strerror", None) or str(error)) from None


def _unpacked(stored: bytes) -> bytes:
    if stored.count(b"PK\1\2") > limits.ARCHIVE_ENTRIES + len(stored) // 2**24:
        raise _Refused("archive_too_many", limit=limits.ARCHIVE_ENTRIES)
    try:
        with zipfile.ZipFile(io.BytesIO(stored)) as archive:
            entry = _model_entry(archive)
            if entry.file_size > limits.FILE_BYTES:
                raise _Refused("archive_too_large", limit=limits.FILE_BYTES >> 20)
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
                raise _Refused("archive_method")
            with archive.open(entry) as stream:
                return stream.read(entry.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError):
        raise _Refused("archive_damaged") from None


def _model_entry(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    named = [(PurePosixPath(_entry_name(entry)), entry) for entry in archive.infolist() if not entry.is_dir()]
    named = [(name, entry) for name, entry in named if "__MACOSX" not in name.parts and name.name[:2] != "._"]
    models = [(name, entry) for name, entry in named if name.suffix.lower() == ".ifc"]
    if len(models) > 1:
        raise _Refused("archive_several_models", names=", ".join(str(name) for name, _ in models[:10]))
    if not models:
        xml = any(name.suffix.lower() == ".ifcxml" for name, _ in named)
        raise _Refused("file_is_xml" if xml else "archive_no_model")
    return models[0][1]


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """Russian Windows writes names in code page 866 and does not say so."""
    name = entry.filename.replace("\\", "/")
    return name if entry.flag_bits & 0x800 else name.encode("cp437", "replace").decode("cp866")


def _sections(raw: bytes) -> tuple[str, bytes]:
    """The name of the schema to read with, and the repaired data section."""
    data = eight_bit(raw)
    start = data[:65536].lstrip()
    if not start:
        raise _Refused("file_empty")
    if b"ISO-10303-21" not in start.upper():
        raise _Refused("file_is_xml" if start.startswith(b"<") and b"ifc" in start.lower() else "file_not_ifc")
    data = repair(data)
    opening = _DATA.search(data)
    closing = _END.search(data, max(len(data) - 65536, opening.end())) if opening else None
    if not opening or not closing:
        raise _Refused("file_cut_short")
    named = _SCHEMA.search(data, 0, opening.start())
    schema = named[1].decode("latin-1").strip().upper() if named else "?"
    known = "IFC4" if re.fullmatch(r"IFC4(_(ADD|TC)\d)*", schema) else _SCHEMAS.get(schema[:6])
    if known is None:
        raise _Refused("file_schema", schema=schema)
    if data.count(b"END-ISO-10303-21;\n") + data.count(b"END-ISO-10303-21;\r") > 1:
        raise _Refused("file_joined")
    return known, data[opening.end() : closing.start()]


def _parsed(schema: str, data: bytes) -> tuple[Any, list[records.Dropped], list[tuple[int, int, int]]]:
    dropped: list[records.Dropped] = []
    ifc, dangling = _parse(schema, data) if records.look_well_formed(data) else (None, [])
    if ifc is None:
        declared = ifcopenshell.schema_by_name(schema).declarations()
        data, dropped = records.sift(data, {item.name().upper(): item.as_entity() is not None for item in declared})
        ifc, dangling = _parse(schema, data)
    if ifc is None:
        raise _Refused("file_syntax")
    if not ifc.get_max_id():
        raise _Refused("file_no_data")
    return ifc, dropped, dangling


def _parse(schema: str, data: bytes) -> tuple[Any, list[tuple[int, int, int]]]:
    """The parsed file and its dangling references, or None if the parser met anything else that it could not read."""
    text = f"{_HEADER}FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{data.decode('latin-1')}\nENDSEC;END-ISO-10303-21;"
    ifcopenshell.get_log()
    try:
        ifc = ifcopenshell.file.from_string(text)
    except RuntimeError:
        return None, []
    dangling = []
    for line in ifcopenshell.get_log().splitlines():
        if found := _DANGLING.search(line):
            dangling.append((int(found[2]), int(found[3]), int(found[1])))
        elif "Overwriting instance with name" in line or ("[error]" in line and not _HARMLESS.search(line)):
            return None, []
    return ifc, dangling
