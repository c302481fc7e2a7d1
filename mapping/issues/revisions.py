"""Writes this run's findings into a BCF file, carrying on the topics of the previous one.

Each topic of ours holds a record of the subjects and checks that raised it. A finding updates the topic that follows
the same subject or cause, or else gets a new one. A topic that no finding raises is closed if its checks now pass, and
otherwise gets a comment on why it stays open. What people wrote is kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from calc.core import InputError, Lang, Status, Subject, Text
from geometry.solids.frame import Array
from ifc_io.bcf.archive import Archive, read_archive
from ifc_io.bcf.conformity import mend
from ifc_io.bcf.convert import convert
from ifc_io.bcf.scene import Request, views
from ifc_io.bcf.topic import Topic
from ifc_io.bcf.xml import Damaged, Element, Version, add, clean, guid_of
from mapping.issues import comments as words
from mapping.issues.matching import Identity
from mapping.issues.outcome import Revision
from mapping.issues.record import AUTHOR, Record, Trace, body_of, digest, records_of, store
from mapping.issues.topics import COLOURS, Finding, findings, project_key, subject_guid
from mapping.results import Results

TYPES = {Status.FAIL: ("Error", "High"), Status.REVIEW: ("Warning", "Normal"), Status.NOT_CHECKED: ("Request", "Low")}
_MOST_FLAWS = 5
_CLOSED = ("closed", "закрыт", "закрыта", "закрыто", "geschlossen")
_DONE = (
    *_CLOSED,
    *("resolved", "solved", "done", "fixed", "approved", "rejected", "erledigt"),
    *("решен", "решена", "решено", "исправлено", "устранено", "выполнено", "выполнена", "завершено"),
)


class Previous(NamedTuple):
    """The earlier topics, what is recorded in ours, and what breaks the schema in a way that cannot be mended."""

    archive: Archive
    records: dict[Topic, Record]
    warnings: tuple[Text, ...]


def open_previous(previous: Path | None, version: Version) -> Previous:
    """In this version. Raises `InputError` for an unusable file."""
    try:
        archive = Archive(version) if previous is None else read_archive(previous)
        convert(archive, version)
        flawed = mend(archive)
        records = records_of(archive.topics)
    except Damaged as damage:
        cause = words.DAMAGE[damage.problem.code]
        data = {key: " ".join(clean(str(value)).split())[:200] for key, value in damage.problem.data.items()}
        raise InputError(cause(file=str(previous), **data)) from None
    warnings = []
    for topic, flaws in flawed.items():
        title = " ".join(topic["Title"].split())[:80] or topic.guid
        warnings.append(words.BREAKS_SCHEMA(title=title, version=version, parts=tuple(flaws[:_MOST_FLAWS])))
    return Previous(archive, records, tuple(warnings))


def bcf_bytes(results: Results, lang: Lang, version: Version, previous: Path | None, date: str) -> bytes:
    """Raises `InputError` if the previous file cannot be used. `date` stamps whatever this run adds or changes."""
    archive, records, _ = open_previous(previous, version)
    _Update(archive, records, results, lang, date).run()
    archive.allow("TopicStatus", ("Open", "Closed"))
    name = results.model.files[0].path.stem if results.model and results.model.files else AUTHOR
    return archive.to_bytes(guid_of("project", project_key(results)), name)


def _status(topic: Topic) -> str:
    return topic["TopicStatus"].strip().casefold().replace("ё", "е")


class _Update:
    def __init__(self, archive: Archive, records: dict[Topic, Record], results: Results, lang: Lang, date: str) -> None:
        self._archive = archive
        self._records = records
        self._results = results
        self._lang = lang
        self._date = date
        self._earlier = {topic.guid: topic for topic in archive.topics}
        self._taken = {*self._earlier, *(topic.folder.lower() for topic in archive.topics)}
        self._tags = {topic.tag for topic in records}
        self._recognise_by_guid()
        self._revision = Revision(results, list(records.values()))
        self._shown: list[tuple[Topic, Request]] = []

    def run(self) -> None:
        converted = {topic for topic in self._records if topic.edited}
        for topic in converted:
            topic.edited = False
        waiting = self._by_what_they_follow()
        carried = set()
        for finding in findings(self._results, self._lang):
            follows = finding.raised[0][0] if finding.kind == "subject" else (finding.kind, finding.code)
            topic = waiting.get(follows) or self._stripped_topic(finding) or self._new_topic(finding)
            self._raise(topic, finding, self._records.get(topic))
            carried.add(topic)
        for topic, record in self._records.items():
            if topic not in carried:
                self._follow_up(topic, record)
        model = self._results.model
        for (topic, _), view in zip(self._shown, views(model, [request for _, request in self._shown]), strict=True):
            shown = topic.show(view, AUTHOR)
            if topic.guid not in self._earlier:  # some programs list only the viewpoints that a comment points to
                add(self._comment(topic, words.FIRST), "Viewpoint", Guid=shown)
            topic.name_models(model.files if model else ())
        for topic in {*carried, *self._records}:
            if topic.edited and topic.guid in self._earlier:
                topic["ModifiedDate"], topic["ModifiedAuthor"] = self._date, AUTHOR
            topic.edited |= topic in converted

    def _recognise_by_guid(self) -> None:
        """A topic that has lost all or part of its record is still ours if a subject would give it that GUID."""
        if not self._earlier:
            return
        project = project_key(self._results)
        for subject in self._results.subjects:
            topic = self._earlier.get(subject_guid(subject, project))
            record = self._records.get(topic) if topic else None
            if topic and (record is None or not any(trace.subject.id for trace in record.traces)):
                checks = tuple(check for trace in record.traces for check in trace.checks) if record else ()
                loading = record.traces[0].loading if record and record.traces else {}
                trace = Trace(Identity(subject.id, subject.method, subject.name, ()), checks, loading=loading)
                self._records[topic] = Record("subject", subject.method, (trace,))

    def _by_what_they_follow(self) -> dict[object, Topic]:
        """By subject, or by kind and code. Of two topics on one thing, an open one goes on."""
        found: dict[object, Topic] = {}
        for topic, record in sorted(self._records.items(), key=lambda item: _status(item[0]) in _DONE):
            if record.kind != "subject":
                found.setdefault((record.kind, record.code), topic)
            elif record.traces and (subject := self._revision.subject_of(record.traces[0])):
                found.setdefault(subject, topic)
        return found

    def _stripped_topic(self, finding: Finding) -> Topic | None:
        topic = self._earlier.get(finding.guid)
        return None if topic in self._records else topic

    def _new_topic(self, finding: Finding) -> Topic:
        guid = finding.guid
        while guid in self._taken or guid[:8] in self._tags:
            guid = guid_of(guid)
        self._taken.add(guid)
        self._tags.add(guid[:8])
        topic = Topic.new(self._archive.version, guid, AUTHOR, self._date)
        self._archive.topics.append(topic)
        return topic

    def _raise(self, topic: Topic, finding: Finding, old: Record | None) -> None:
        """Brings a topic up to date with a finding, keeping what people have added to it."""
        title, text = digest(clean(finding.title)), digest(clean(finding.description))
        was_done = _status(topic) in _DONE
        pending = self._revision.pending(old) if old and _status(topic) not in _CLOSED else []
        # An engineer who closes a topic for review has made the decision that it asked for.
        state = f"raised {digest(finding.gist)}"
        decided = finding.status is Status.REVIEW and old and old.state == state
        if not _status(topic) or (was_done and not decided):
            topic["TopicStatus"] = self._archive.spelt("TopicStatus", "Open")
        if was_done and not decided:
            self._comment(topic, words.REOPENED(finding=finding.title))
        elif old and old.state.startswith("stalled"):
            self._comment(topic, words.RAISED_AGAIN(finding=finding.title))

        if old and old.text is not None and digest(body := body_of(topic)) != old.text and body:
            self._comment(topic, words.EDITED_DESCRIPTION(text=body))
        if not (old and old.title is not None and topic["Title"] and digest(topic["Title"]) != old.title):
            topic["Title"] = finding.title
        self._classify(topic, finding)
        traces = self._revision.traces(finding, pending)
        store(topic, Record(finding.kind, finding.code, traces, state, title, text), finding.description)
        self._shown.append((topic, Request(finding.guids, COLOURS[finding.status], self._place(finding))))

    def _place(self, finding: Finding) -> Array | None:
        reviewed = self._results.reviewed
        return reviewed.places.get(finding.raised[0][0].id) if reviewed and finding.kind == "subject" else None

    def _classify(self, topic: Topic, finding: Finding) -> None:
        """A type or priority that someone has changed stays as it is."""
        labels = topic.texts("labels")
        before = next((pair for status, pair in TYPES.items() if status.value in labels), ("", ""))
        for name, ours, wanted in zip(("TopicType", "Priority"), before, TYPES[finding.status], strict=True):
            if topic[name].casefold() in ("", ours.casefold()):
                topic[name] = self._archive.spelt(name, wanted)
        methods = dict.fromkeys(subject.method for subject, _ in finding.raised)
        topic.replace_texts("labels", (status.value for status in TYPES), [AUTHOR, finding.status.value, *methods])

    def _follow_up(self, topic: Topic, record: Record) -> None:
        """A topic that this run does not raise is closed if its checks pass. Otherwise it says why it stays open."""
        if not record.traces:  # it follows nothing, so its status is for people to set
            return
        subjects = [subject for trace in record.traces if (subject := self._revision.subject_of(trace))]
        pending = self._revision.pending(record)
        if record.kind == "subject" and subjects and not record.traces[0].checks:  # its checks are unknown
            pending = [] if subjects[0].status is Status.PASS else pending
        traces, state = tuple(trace for trace, _ in pending), record.state
        if _status(topic) in _CLOSED:
            pass
        elif not pending:
            state = "closed"
            topic["TopicStatus"] = self._archive.spelt("TopicStatus", "Closed")
            self._comment(topic, words.closing(record, subjects, self._lang))
        else:
            why = words.stalled(record, pending, self._revision.forces_lost)
            state = f"stalled {digest(why.render())}"
            if state != record.state:
                self._comment(topic, why)
        if not pending:
            # A subject's topic goes on following its members, so that the fault is known if it returns.
            traces = record.traces if record.kind == "subject" else ()
            if traces and subjects:
                traces = (self._revision.trace_of(subjects[0], traces[0].checks),)
        if state != record.state or _guids(traces) != _guids(record.traces):
            if traces or state != record.state:
                store(topic, replace(record, traces=traces, state=state), body_of(topic))
            self._show_subjects(topic, [subject for _, subject in pending if subject] if pending else subjects)

    def _show_subjects(self, topic: Topic, subjects: Sequence[Subject]) -> None:
        if guids := tuple(dict.fromkeys(guid for subject in subjects for guid in subject.guids)):
            status = min((subject.status for subject in subjects), key=lambda each: each.rank)
            self._shown.append((topic, Request(guids, COLOURS[status])))

    def _comment(self, topic: Topic, text: Text) -> Element:
        return topic.add_comment(text.render(self._lang), AUTHOR, self._date)


def _guids(traces: Sequence[Trace]) -> list[str]:
    return [mark.guid for trace in traces for mark in trace.subject.marks]
