"""Keeps a run from destroying what people have put into the files of its output folder.

A BCF file with their comments has to be carried on, so a run with no previous file is refused. Any other output that
holds their work is kept under another name: issues that the previous file lacks, or a Word or Excel file that was
saved again.
"""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from calc.core import InputError, Text, reason
from ifc_io.bcf.xml import Damaged

HOLDS_COMMENTS = reason(
    "would_overwrite_issues",
    "{file}: holds other people's comments or changes; give it as --previous to carry them on, or choose another --out",
    "{file}: в файле есть чужие комментарии или правки; укажите его в --previous, чтобы сохранить их, или выберите "
    "другую папку в --out",
)
KEPT = reason(
    "output_kept",
    "{file} had been changed by someone, so it is kept as {copy}.",
    "Файл {file} был изменён вручную, поэтому он сохранён под именем {copy}.",
)

_ISSUES, _OFFICE = (".bcf", ".bcfzip"), (".docx", ".xlsx")
_PROPERTIES, _MOST_BYTES = "docProps/core.xml", 1 << 16
_OUR_DATE = b">1980-01-01T00:00:00Z</dcterms:modified>"


def refuse_to_drop_issues(paths: Iterable[Path]) -> None:
    """For a run with no previous file. Raises `InputError`."""
    from mapping.issues.contributions import contributions

    for path in paths:
        with suppress(Damaged):
            if path.suffix in _ISSUES and contributions(path):
                raise InputError(HOLDS_COMMENTS(file=str(path)))


def to_keep(paths: Iterable[Path], previous: Path | None = None) -> dict[Path, Path]:
    """Those of the outputs that hold someone's work, each with the place for its copy."""
    copies = {}
    for path in paths:
        with suppress(OSError):  # a file that cannot be read is left to the writer, which names the cause
            if path.is_file() and _is_worked_on(path, previous):
                copies[path] = _place_for(path)
    return copies


def kept_files(copies: dict[Path, Path]) -> Iterator[tuple[str, bytes]]:
    return ((copy.name, path.read_bytes()) for path, copy in copies.items())


def kept_warnings(copies: dict[Path, Path]) -> tuple[Text, ...]:
    return tuple(KEPT(file=path.name, copy=copy.name) for path, copy in copies.items())


def _is_worked_on(path: Path, previous: Path | None) -> bool:
    if path.suffix in _OFFICE:
        return _is_saved_again(path)
    if path.suffix not in _ISSUES or (previous and path.samefile(previous)):
        return False
    from mapping.issues.contributions import contributions

    try:
        own = contributions(path)
        return bool(own and own - (contributions(previous) if previous else set()))
    except Damaged:  # perhaps a version that we do not read
        return zipfile.is_zipfile(path)


def _is_saved_again(path: Path) -> bool:
    """Office programs date what they save. Our Word file has no date, and our spreadsheet a fixed one."""
    try:
        with zipfile.ZipFile(path) as package, package.open(_PROPERTIES) as stream:
            properties = stream.read(_MOST_BYTES)
    except KeyError:
        return path.suffix == ".xlsx"
    except (zipfile.BadZipFile, zlib.error, RuntimeError):
        return zipfile.is_zipfile(path)
    return b"</dcterms:modified>" in properties and _OUR_DATE not in properties


def _place_for(path: Path) -> Path:
    """The first name that is free, or that holds this very copy already."""
    names = (f"{path.stem}.kept{f'-{number}' if number > 1 else ''}{path.suffix}" for number in count(1))
    places = map(path.with_name, names)
    return next(each for each in places if not each.exists() or each.read_bytes() == path.read_bytes())
