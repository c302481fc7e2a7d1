"""The project's job.toml as the page sees it.

The file is the only copy: each change is written at once, even one that leaves an entry unfinished. Its errors are then
shown at their keys, and `check` refuses it just as it would on the command line.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from calc.core import InputError, reason
from ifcverdict.workbench.job_text import Edit, edited
from ifcverdict.workbench.project import JOB, Project
from mapping.job.errors import BadKey, KeyPath, bad_keys
from mapping.job.file import MAX_MB, job_from, parsed, table_types
from mapping.job.reference import Key, reference
from mapping.tables.text_file import TOO_LARGE, decode, read_bytes

CHANGED_ELSEWHERE = reason(
    "workbench_job_changed",
    "job.toml was changed elsewhere and has been read again; repeat your last change",
    "job.toml изменён в другом окне или редакторе и прочитан заново; повторите последнее изменение",
)


class JobFile:
    """The file as it is now. Raises `InputError` if it is not TOML."""

    def __init__(self, project: Project) -> None:
        self._project = project
        path = project.inside(JOB)
        self._raw = read_bytes(path, MAX_MB) if path.exists() else b""
        self._text = decode(self._raw, path)
        self.revision = hashlib.sha256(self._raw).hexdigest()
        self.data = parsed(self._text, path)

    def edit(self, revision: str, edits: Sequence[Edit]) -> None:
        """`revision` is that of the text which the user saw."""
        if revision != self.revision:
            raise InputError(CHANGED_ELSEWHERE)
        text = edited(self._text, edits)
        content = (text.replace("\n", "\r\n") if b"\r" in self._raw else text).encode()
        if len(content) > MAX_MB << 20:
            raise InputError(TOO_LARGE(file=JOB, limit=MAX_MB))
        self._project.write(JOB, content)

    def texts(self, holds: str) -> Iterator[tuple[KeyPath, str]]:
        """Every text that stands for a "file", or for a "selector", with its place."""
        for table in reference():
            yield from _texts(table, self.data.get(table.name), (table.name,), holds)

    @cached_property
    def errors(self) -> list[BadKey]:
        found = []
        for name, table in self.data.items():
            if name in table_types():
                found += bad_keys(name, table_types()[name], table)
            elif name == "materials" and isinstance(table, dict):
                found += _bad_materials(table)
            else:
                found += _refusal((name,), {name: table})
        for path, file in self.texts("file"):
            try:
                self._project.inside(file)
            except InputError as error:
                found.append(BadKey(path, error.text))
        return found

    @property
    def usable(self) -> dict[str, Any]:
        """The tables without the entries that have an error."""
        faulty = {bad.path[:2] for bad in self.errors}
        tables: dict[str, Any] = {}
        for name, table in self.data.items():
            if (name,) in faulty:
                continue
            if isinstance(table, list):
                tables[name] = [entry for place, entry in enumerate(table) if (name, place) not in faulty]
            elif name == "materials":
                tables[name] = {key: grade for key, grade in table.items() if (name, key) not in faulty}
            elif all(path[0] != name for path in faulty):
                tables[name] = table
        return tables


def _texts(key: Key, value: object, path: KeyPath, holds: str) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(value, str) and key.holds == holds:
        yield path, value
    elif isinstance(value, dict):
        for inner in key.keys:
            yield from _texts(inner, value.get(inner.name), (*path, inner.name), holds)
    elif isinstance(value, list) and key.items:
        for place, item in enumerate(value):
            yield from _texts(key.items[0], item, (*path, place), holds)


def _bad_materials(table: dict[str, Any]) -> Iterator[BadKey]:
    for name, grade in table.items():
        yield from _refusal(("materials", name), {"materials": {name: grade}})


def _refusal(path: KeyPath, tables: dict[str, Any]) -> list[BadKey]:
    try:
        job_from(tables)
    except InputError as error:
        return [BadKey(path, error.text)]
    return []
