"""Finds the malformed records of a repaired STEP file.

At a bad token the parser stops, or runs records together, and still reports success. So bad records are taken out
before it sees them, and whatever used them is then known to be damaged.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ifc_io.step import limits
from ifc_io.step.text_repair import unescape

_ALL_BUT_MARKS = bytes(set(range(256)) - set(b"()';"))
_START = re.compile(rb"'[^']*'|(?=#\d+\s*=)")
_HEAD = re.compile(rb"#(\d{1,9})=(\w*)")
_SPACE = re.compile(rb"('[^']*')|\s+")
_IDENTITY = re.compile(rb"\('([0-9A-Za-z_$]{22})',(?:[^,]*,'([^']*)')?")
_STRINGS = re.compile(rb"'[^']*'")
_UNSET_COORDINATE = re.compile(rb"\$(?:,[-+\d.Ee$]+){0,2}\)\)")
_UNSET_IN_LIST = re.compile(rb"\((?<=[(,]\()(?:#\d+,)*\$")

# A record is reduced to marks: ' a string, # a reference, ! an enumeration, % a number, @ a typed value, [ a list.
_TOKENS = [
    (re.compile(rb"""'[^']*'|"[0-9A-F]*\""""), b"'"),
    (re.compile(rb"#\d{1,9}(?=[,)])"), b"#"),
    (re.compile(rb"(?<=[(,])\.[A-Za-z_]\w*\.(?=[,)])"), b"!"),
    (re.compile(rb"(?<=[(,])[-+]?(?:\d{1,18}(?:\.\d*)?|\.\d+)(?:[Ee](?:-[0-2]?|\+?0?)\d\d?)?(?=[,)])"), b"%"),
]
_LIST = re.compile(rb"(?<=[(,])\((?:(['!%\[])(?:,\1)*|[#@](?:,[#@])*|\$(?:,\$)*)?\)")
_TYPED = re.compile(rb"(?<=[(,])(\w+)\(['!%\[$]?\)")
_WHOLE = re.compile(rb"\w+\((?:['#!%@\[$*](?:,['#!%@\[$*])*)?\);")


@dataclass(frozen=True, slots=True)
class Dropped:
    """A record that was taken out. `guid` is empty unless it had one; `uses` are the records it points to."""

    step_id: int
    ifc_class: str
    guid: str
    name: str
    uses: tuple[int, ...]


def look_well_formed(data: bytes) -> bool:
    """A quick test for the faults that the parser would not report: open quotes and brackets, and gaps in lists."""
    if not data.isascii() or _UNSET_COORDINATE.search(data) or _UNSET_IN_LIST.search(data):
        return False
    pieces = data.translate(None, _ALL_BUT_MARKS).replace(b"''", b"").split(b"'")
    marks = b"".join(pieces[::2])
    for _ in range(limits.LIST_NESTING):
        marks = marks.replace(b"()", b"")
    return len(pieces) % 2 == 1 and not marks.strip(b";")


def sift(data: bytes, names: Mapping[str, bool]) -> tuple[bytes, list[Dropped]]:
    """The sound records of a data section, and the others. `names` tells the schema's classes from its types."""
    starts = [found.start() for found in _START.finditer(data) if not found[0]]
    spans = zip(starts, [*starts[1:], len(data)], strict=False)
    records = dict.fromkeys(_SPACE.sub(rb"\1", data[start:end]) for start, end in spans)
    heads = [(record, _HEAD.match(record)) for record in records]
    uses_of_id = Counter(int(head[1]) for _, head in heads if head)
    sound, dropped = [], []
    for record, head in heads:
        if head and uses_of_id[int(head[1])] == 1 and _well_formed(record, head, names):
            sound.append(record)
        else:
            dropped.append(_dropped(record, head))
    return b"\n".join(sound), dropped


def _well_formed(record: bytes, head: re.Match[bytes], names: Mapping[str, bool]) -> bool:
    rest = record[head.start(2) :]
    if not names.get(head[2].decode().upper()) or re.search(rb"['!%@\[]|#\D", _STRINGS.sub(b"", rest)):
        return False
    for pattern, mark in _TOKENS:
        rest = pattern.sub(mark, rest)
    for _ in range(limits.LIST_NESTING):
        if _WHOLE.fullmatch(rest):
            return True
        rest = _TYPED.sub(lambda typed: b"@" if names.get(typed[1].decode().upper()) is False else b"?", rest)
        rest = _LIST.sub(b"[", rest)
    return False


def _dropped(record: bytes, head: re.Match[bytes] | None) -> Dropped:
    identity = _IDENTITY.search(record[:400])
    return Dropped(
        step_id=int(head[1]) if head else 0,
        ifc_class=head[2].decode().upper() if head else "",
        guid=identity[1].decode() if identity else "",
        name=unescape(identity[2].decode("latin-1")) if identity and identity[2] else "",
        uses=tuple(map(int, re.findall(rb"#(\d{1,9})", _STRINGS.sub(b"", record.partition(b"=")[2])))),
    )
