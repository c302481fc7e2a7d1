"""What a topic remembers for the next run, kept in fields that every BCF program has.

The whole record is packed into the topic's reference links. For programs that drop those, the last line of the
description repeats the check ids and the forces given, and the viewpoint's selection gives the members.

Both carry a tag: the start of the GUID that the topic was given here. It still tells the topic after a server has
given it another GUID. Of several topics with one tag, all but one are people's copies.
"""

from __future__ import annotations

import base64
import json
import math
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from ifc_io.bcf.topic import Topic
from mapping.issues.matching import Identity, Mark, Shape, Vector
from mapping.issues.topics import Kind
from mapping.results import Loading

AUTHOR = "ifcverdict"

_PREFIX = "urn:ifcverdict:1:"
_LINK = re.compile(re.escape(_PREFIX) + r"([0-9a-f]{8}):(\d{1,6}):([\w-]+)", re.ASCII)
_FOOTER = re.compile(
    r"\[ifcverdict\s+([0-9a-f]{8})\s+(subject|cause|unread)"
    r"(?=[^\[\]]*\])"  # the closing bracket is found first, so that the rest matches at the first try
    r"\s*([^\s\[\]]*)([^\[\]]*)\]"
)
_LINK_LENGTH = 1900
_MOST_BYTES, _MOST_SHRINKAGE = 32 << 20, 20


@dataclass(frozen=True, slots=True)
class Trace:
    """A subject and its checks that have yet to pass. `ran` counts its checks that gave a verdict, if known.

    `loading` is the most that was given while they did not pass.
    """

    subject: Identity
    checks: tuple[str, ...] = ()
    ran: int | None = None
    loading: Loading = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Record:
    """`state` is how the last run left the topic. `title` and `text` are digests of the words it wrote there."""

    kind: Kind
    code: str
    traces: tuple[Trace, ...]
    state: str = ""
    title: int | None = None
    text: int | None = None
    tag: str = field(default="", compare=False)


def digest(text: str) -> int:
    """Blind to white space, which other programs change."""
    return zlib.crc32("".join(text.split()).encode("utf-8", "replace"))


def body_of(topic: Topic) -> str:
    """The description without our last line."""
    return _FOOTER.sub("", topic["Description"]).strip()


def store(topic: Topic, record: Record, body: str) -> None:
    ids = ", ".join(dict.fromkeys(check for trace in record.traces for check in trace.checks))
    if record.kind == "subject" and (loading := record.traces[0].loading):
        ids += "; " + " ".join(f"{name}:{rows}" for name, rows in loading.items())
    footer = " ".join(filter(None, ("ifcverdict", topic.tag, record.kind, record.code, ids)))
    footer = footer.replace("[", "(").replace("]", ")")
    if digest(topic["Description"]) != digest(description := f"{body}\n\n[{footer}]"):
        topic["Description"] = description
    rows = []
    for trace in record.traces:
        rows.append([*_identity_row(trace.subject), trace.checks, trace.ran, trace.loading, *trace.subject.origin])
    packed = _packed([record.kind, record.code, record.state, record.title, record.text, rows])
    starts = range(0, len(packed), _LINK_LENGTH)
    links = [f"{_PREFIX}{topic.tag}:{n}:{packed[at : at + _LINK_LENGTH]}" for n, at in enumerate(starts)]
    topic.replace_texts("links", [link for link in topic.texts("links") if link.startswith(_PREFIX)], links)


def records_of(topics: Iterable[Topic]) -> dict[Topic, Record]:
    """Those of our topics, whose `tag` is set to the record's. A copy that someone made of one is not ours."""
    recalled = {topic: record for topic in topics if (record := recall(topic))}

    def remoteness(topic: Topic) -> tuple[bool, bool, str]:
        return topic.tag != recalled[topic].tag, topic["CreationAuthor"] != AUTHOR, topic["CreationDate"]

    originals: dict[str, Topic] = {}
    for topic in sorted(recalled, key=remoteness):
        originals.setdefault(recalled[topic].tag, topic)
    for tag, topic in originals.items():
        topic.first_tag = tag
    return {topic: record for topic, record in recalled.items() if originals[record.tag] is topic}


def recall(topic: Topic) -> Record | None:
    """None for a topic that holds no record. Of the records of topics that were merged, its own is taken."""
    links = [found for link in topic.texts("links") if (found := _LINK.fullmatch(link))]
    if links:
        tag = topic.tag if any(found[1] == topic.tag for found in links) else links[0][1]
        parts = sorted((int(found[2]), found[3]) for found in links if found[1] == tag)
        try:
            return replace(_unpacked("".join(part for _, part in parts)), tag=tag)
        except (ArithmeticError, RecursionError, TypeError, ValueError, zlib.error):
            pass
    description = topic["Description"]
    footer = _FOOTER.match(description, max(0, description.rfind("[ifcverdict")))
    if footer is None:
        return None
    ids, _, given = footer[4].partition(";")
    kind, code, checks = _kind(footer[2]), footer[3], tuple(filter(None, map(str.strip, ids.split(","))))
    marks = tuple(Mark(guid) for guid in topic.selection())
    if kind == "subject":
        loading = loading_from(dict(re.findall(r"\b(\w{1,9}):(\d{1,9})", given)))
        return Record(kind, code, (Trace(Identity("", code, "", marks), checks, loading=loading),), tag=footer[1])
    return Record(kind, code, tuple(Trace(Identity("", "", "", (mark,)), checks) for mark in marks), tag=footer[1])


def _identity_row(subject: Identity) -> list[Any]:
    marks = []
    for mark in subject.marks:
        own_name = None if mark.name == subject.name else mark.name
        shape = mark.shape and [mark.shape.centre, mark.shape.size, mark.shape.volume, mark.shape.axis]
        marks.append([mark.guid, own_name, mark.kind, shape])
    return [subject.id, subject.method, subject.name, marks]


def _packed(values: list[Any]) -> str:
    text = json.dumps(values, ensure_ascii=False, separators=(",", ":")).encode("utf-8", "backslashreplace")
    small = zlib.compress(text, 3)
    if len(text) > _MOST_SHRINKAGE * len(small):  # reading would refuse it
        small = zlib.compress(text, 0)
    return base64.urlsafe_b64encode(small).decode().rstrip("=")


def _unpacked(packed: str) -> Record:
    inflater = zlib.decompressobj()
    most = min(_MOST_BYTES, _MOST_SHRINKAGE * len(packed))
    text = inflater.decompress(base64.urlsafe_b64decode(packed + "=" * (-len(packed) % 4)), most)
    if not inflater.eof:
        raise ValueError("the record is cut short or too long")
    kind, code, state, title, body, rows = json.loads(text)
    traces = tuple(map(_trace, rows))
    return Record(_kind(kind), str(code), traces, str(state), _whole(title), _whole(body))


def _trace(row: Any) -> Trace:
    id_, method, name, marks, checks, ran, loading, *origin = row
    own_marks = tuple(_mark(mark, name) for mark in marks)
    subject = Identity(str(id_), str(method), str(name), own_marks, tuple(map(str, origin)))
    return Trace(subject, checks=tuple(map(str, checks)), ran=_whole(ran), loading=loading_from(loading))


def _mark(row: Any, subject_name: str) -> Mark:
    guid, name, kind, shape = row
    return Mark(
        str(guid), str(subject_name if name is None else name), str(kind), shape_from(*shape) if shape else None
    )


def shape_from(centre: Any, size: Any, volume: Any, axis: Any = None) -> Shape:
    """From JSON values. Raises TypeError or ValueError for any that cannot be a shape."""
    shape = Shape(_vector(centre), _vector(size), float(volume), None if axis is None else _vector(axis))
    if not (min(shape.size) >= 0 and 0 <= shape.volume < math.inf):
        raise ValueError(f"size={size!r} or volume={volume!r} is negative or not finite")
    return shape


def loading_from(value: Any) -> Loading:
    """From a JSON object. Raises TypeError, ValueError or OverflowError for any other value."""
    return {str(name): int(rows) for name, rows in dict(value).items()}


def _vector(values: Any) -> Vector:
    x, y, z = map(float, values)
    if not abs(x) + abs(y) + abs(z) < 1e12:
        raise ValueError(f"{values!r} is not finite")
    return x, y, z


def _whole(value: Any) -> int | None:
    return None if value is None else int(value)


def _kind(value: Any) -> Kind:
    if value not in get_args(Kind):
        raise ValueError(f"kind={value!r} is unknown")
    return value
