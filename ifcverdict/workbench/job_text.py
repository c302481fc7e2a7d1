"""Changes one value in the text of a job, and leaves its comments and order as they are.

tomlkit makes the change. It counts the comments above a table as the end of the table before, so it would delete them
with that table, and add keys below them; `_tidied` puts both right. The same change is also made to the plain data, and
a text that does not read back as that data is never returned.
"""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from calc.core import InputError, reason
from mapping.job.errors import KeyPath

Edit = tuple[KeyPath, Any]
"""A place and its new value. None removes it, and the place just past the end of a list adds to the list."""

MOST_KEYS_ON_A_LINE = 5

CANNOT_EDIT = reason(
    "workbench_cannot_edit",
    "job.toml: this change cannot be made to the file as it is written; make it in a text editor",
    "job.toml: это изменение нельзя внести в файл в его нынешней записи; внесите его в текстовом редакторе",
)


def edited(text: str, edits: Sequence[Edit]) -> str:
    """Raises `InputError` if the edits do not fit the job."""
    if text and not text.endswith("\n"):
        text += "\n"
    with suppress(TOMLKitError, LookupError, TypeError, ValueError, AttributeError):
        document, wanted = tomlkit.parse(text), tomllib.loads(text)
        for path, value in edits:
            _change(wanted, path, value, as_toml=False)
            _change(document, path, value, as_toml=True)
        changed = tomlkit.dumps(document)
        changed.encode()
        for candidate in (_tidied(text, changed), changed):
            with suppress(tomllib.TOMLDecodeError):
                if _comparable(tomllib.loads(candidate)) == _comparable(wanted):
                    return candidate
    raise InputError(CANNOT_EDIT)


def _change(node: Any, path: KeyPath, value: Any, as_toml: bool) -> None:
    step, rest = path[0], path[1:]
    present = 0 <= step < len(node) if isinstance(step, int) else step in node
    if present and rest:
        is_last_table = value is None and len(rest) == 1 and _is_one_table(node[step])
        if is_last_table and rest[0] == 0:  # TOML has no way to write an empty list of [[tables]]
            del node[step]
        else:
            _change(node[step], rest, value, as_toml)
    elif value is None:
        if present:
            del node[step]
    else:
        for inner in reversed(rest):
            value = [value] if isinstance(inner, int) else {inner: value}
        if as_toml:
            value = _item(value, node)
        if isinstance(step, int) and not present:
            node.append(value)
        else:
            node[step] = value


def _is_one_table(node: object) -> bool:
    return isinstance(node, list) and len(node) == 1 and isinstance(node[0], dict)


def _item(value: Any, parent: Any) -> Any:
    """Tables at the top and long ones get a heading, as in the manual. The rest are written in braces."""
    at_top = isinstance(parent, tomlkit.TOMLDocument)
    may_have_heading = not isinstance(parent, InlineTable | Array)
    if isinstance(value, dict) and (at_top or isinstance(parent, AoT)):
        table = tomlkit.table()
        for key, inner in value.items():
            table[key] = _item(inner, table)
        return table
    is_tables = isinstance(value, list) and value and isinstance(value[0], dict)
    if is_tables and may_have_heading and (at_top or not 0 < len(value[0]) <= MOST_KEYS_ON_A_LINE):
        entries = tomlkit.aot()
        for entry in value:
            entries.append(_item(entry, entries))
        return entries
    return _inline(value)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        for key, inner in value.items():
            table[key] = _inline(inner)
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _comparable(data: Any) -> Any:
    """In this form NaN equals itself, and true does not equal 1. An empty table may be written or only implied."""
    if isinstance(data, dict):
        parts = {key: _comparable(value) for key, value in data.items()}
        return {key: part for key, part in parts.items() if part != {}}
    return list(map(_comparable, data)) if isinstance(data, list) else repr(data)


def _tidied(old: str, new: str) -> str:
    """The new text with every comment line of the old, and with added lines above the next table's comments."""
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    lines: list[str] = []
    for change, old_from, old_to, new_from, new_to in SequenceMatcher(None, before, after).get_opcodes():
        added = after[new_from:new_to]
        if change == "insert" and old_from < len(before) and before[old_from].lstrip().startswith("["):
            place = _start_of_comments(lines)
            if place < len(lines):
                added = "".join(added).strip("\n").splitlines()
                gap = ["\n"] if added and added[0].startswith("[") else []
                lines[place:place] = [*gap, *(f"{line}\n" for line in added)]
                continue
        if change == "insert" and added[0].startswith("[") and lines and lines[-1].strip():
            lines.append("\n")
        removed = before[old_from:old_to] if change in ("delete", "replace") else []
        # Entries start alike, so the match may have kept the start of the removed one in place of the next one's.
        shared: list[str] = []
        while change == "delete" and lines[-1:] == removed[-1:] and not removed[0].startswith("["):
            shared.insert(0, lines.pop())
            removed = [shared[0], *removed[:-1]]
        lines += [*added, *(line for line in removed if _is_comment(line) and line not in added), *shared]
    return "".join(lines)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def _start_of_comments(lines: list[str]) -> int:
    """Where the comments that end these lines begin, with the blank lines above them."""
    place = len(lines)
    while place and _is_comment(lines[place - 1]):
        place -= 1
    while place and not lines[place - 1].strip():
        place -= 1
    return place
