"""The outputs that go back to BIM programs: annotated models and BCF issues."""

from __future__ import annotations

from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from calc.core import Lang
from ifc_io.bcf.xml import Version
from mapping.issues.revisions import bcf_bytes
from mapping.property_sets import annotated_files
from mapping.results import Results


def annotated_models(results: Results, lang: Lang = "en") -> dict[str, bytes]:
    """`<stem>.checked.ifc` for each model. Models of one name, in any letter case, are numbered from the second."""
    named: dict[str, bytes] = {}
    for file, data in zip(results.model.files if results.model else (), annotated_files(results, lang), strict=True):
        stem = file.path.stem
        stem = stem[:-4] if stem.lower().endswith(".ifc") else stem
        names = (f"{stem}{f'-{number}' if number > 1 else ''}.checked.ifc" for number in count(1))
        named[next(name for name in names if name.casefold() not in map(str.casefold, named))] = data
    return named


def bcf_file(results: Results, lang: Lang = "en", version: Version = "2.1", previous: Path | None = None) -> bytes:
    """The issues, carrying on those of `previous`. Raises `InputError` if that file cannot be used."""
    return bcf_bytes(results, lang, version, previous, datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"))
