"""What people have put into a BCF file, as against what our runs wrote."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ifc_io.bcf import xml
from ifc_io.bcf.archive import read_archive
from ifc_io.bcf.topic import Topic
from mapping.issues.record import AUTHOR, Record, body_of, digest, records_of
from mapping.issues.revisions import TYPES

_ONLY_PEOPLE_SET = ("AssignedTo", "DueDate", "Stage")


def contributions(path: Path) -> set[tuple[str, ...]]:
    """Each is known by its content, which outlasts a change of version or of GUIDs. Raises `Damaged`."""
    archive = read_archive(path)
    records = records_of(archive.topics)
    found: set[tuple[str, ...]] = set()
    for topic in archive.topics:
        record = records.get(topic)
        owner = record.tag if record else topic["Title"]
        found.update((owner, *each) for each in _in_topic(topic, record))
    return found


def _in_topic(topic: Topic, record: Record | None) -> Iterator[tuple[str, ...]]:
    for comment in topic.items("comments"):
        if xml.text_of(comment, "Author") != AUTHOR:
            yield "comment", " ".join(xml.text_of(comment, "Comment").split())
    yield from ((name, topic[name]) for name in _ONLY_PEOPLE_SET if topic[name])
    if documents := topic.items("documents"):
        yield "documents", str(len(documents))
    if others := len(topic.items("viewpoints")) - len(topic.own_views()):
        yield "viewpoints", str(others)
    if record is None:
        yield "topic", topic["Description"]
        return
    if topic["TopicStatus"].casefold() != ("closed" if record.state == "closed" else "open"):
        yield "status", topic["TopicStatus"].casefold()
    if (topic["TopicType"].capitalize(), topic["Priority"].capitalize()) not in TYPES.values():
        yield "kind", topic["TopicType"], topic["Priority"]
    for name, text, written in (("title", topic["Title"], record.title), ("text", body_of(topic), record.text)):
        if digest(text) != written:
            yield name, text
