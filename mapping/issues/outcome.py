"""Decides what has become of the checks that raised an earlier topic."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from calc.core import Status, Subject
from ifc_io.annotate.property_sets import entity_number
from mapping.coordination import KEY as COORDINATION
from mapping.forces.analysis.findings import METHOD as ANALYSIS
from mapping.forces.analysis.match import State
from mapping.issues.matching import Identity, Mark, SubjectFinder, match_members
from mapping.issues.record import Record, Trace
from mapping.issues.topics import Finding
from mapping.results import Loading, Results, Reviewed

_VERDICTS = frozenset((Status.PASS, Status.FAIL, Status.REVIEW))
_WHATEVER_THE_FORCES = frozenset(("rc.cover", "rc.cover_exposure", "rc.clear_gap", "rc.bars_inside"))
"""Other detailing rules may depend on them, as the pitch of stirrups does on the shear."""

Outcomes = Sequence[tuple[str, Status]]
"""The id and status of each check of a subject."""


def forces_lost(before: Loading, now: Loading, unmatched: bool) -> tuple[str, ...]:
    """The components that more rows lack than before. A whole row may go, unless it may be among the `unmatched`."""
    rows_before, rows = (max(each.values(), default=0) for each in (before, now))
    if rows < rows_before and (unmatched or not rows):
        return tuple(before)
    lost = []
    for name, given_before in before.items():
        blank_before, blank_now = rows_before - given_before, rows - now.get(name, 0)
        if name not in now or blank_now > blank_before:
            lost.append(name)
    return tuple(lost)


def not_passed(ids: Iterable[str], outcomes: Outcomes, lost: Sequence[str]) -> tuple[str, ...]:
    """Those of the checks that have not been seen to pass.

    A pass counts for nothing while some of the subject's input is unread or `lost`, as the fault may lie in that part.
    """
    if any(id_.startswith("input.") and status is Status.NOT_CHECKED for id_, status in outcomes):
        return tuple(ids)
    passed = {id_ for id_, status in outcomes if status is Status.PASS and (not lost or id_ in _WHATEVER_THE_FORCES)}
    passed -= {id_ for id_, status in outcomes if status.rank < Status.PASS.rank}
    return tuple(id_ for id_ in ids if id_ not in passed)


def is_gone(
    old: Identity, rules: Sequence[str], reviewed: Reviewed | None, finder: SubjectFinder, unread: Container[str]
) -> bool:
    """Whether a coordination finding that a run does not have is mended, and was not just left unexamined."""
    was_looked_for = reviewed is not None and reviewed.covers(rules, old.origin)
    is_read = not any(mark.guid in unread for mark in old.marks)
    return was_looked_for and is_read and bool(old.id) and finder.has_any_of(old)


def _not_run(trace: Trace, outcomes: Outcomes) -> tuple[str, ...]:
    """Those of the checks that still give no verdict.

    A check that only stood for missing data is gone once the data is there. That counts when nothing is left
    unchecked or the subject is checked no less than before, or when a member of unknown material is not ours.
    """
    skipped = {id_ for id_, status in outcomes if status is Status.NOT_CHECKED}
    verdicts = [id_ for id_, status in outcomes if status in _VERDICTS]
    if verdicts:
        moved_on = not skipped or (trace.ran is not None and len(verdicts) >= trace.ran)
    else:
        moved_on = not skipped and trace.ran == 0
    return tuple(id_ for id_ in trace.checks if id_ in skipped or not (moved_on or id_ in verdicts))


def _joined(trace: Trace, owed: Trace | None) -> Trace:
    if owed is None:
        return trace
    checks = tuple(dict.fromkeys([*trace.checks, *owed.checks]))
    return replace(trace, checks=checks, loading=dict(Counter(trace.loading) | Counter(owed.loading)))


class Revision:
    """This run, as the records of earlier topics see it."""

    def __init__(self, results: Results, records: Sequence[Record]) -> None:
        self._results = results
        self._members = {member.guid: member for member in results.model.bodies} if results.model else {}
        self._marks: dict[str, Mark] = {}
        self._unread = {each.guid for each in results.unread}
        self._read_names: set[tuple[str, str]] | None = None
        self._finder = SubjectFinder((), {})
        if records:
            traces = [trace for record in records for trace in record.traces]
            old = [mark for trace in traces for mark in trace.subject.marks]
            identities = [self._identity(subject) for subject in results.subjects]
            new = [*map(self._mark, self._members), *(mark for each in identities for mark in each.marks)]
            self._finder = SubjectFinder(identities, match_members(old, new))

    def subject_of(self, trace: Trace) -> Subject | None:
        index = self._finder.find(trace.subject)
        return None if index is None else self._results.subjects[index]

    def trace_of(self, subject: Subject, checks: Iterable[str]) -> Trace:
        # A doubt about the input is gone once that is mended, so it is no check that must be seen again.
        ran = sum(check.status in _VERDICTS and not check.id.startswith("input.") for check in subject.checks)
        return Trace(self._identity(subject), tuple(checks), ran, self._results.loading(subject))

    def forces_lost(self, trace: Trace, subject: Subject) -> tuple[str, ...]:
        return forces_lost(trace.loading, self._results.loading(subject), bool(self._results.unmatched))

    def pending(self, record: Record) -> list[tuple[Trace, Subject | None]]:
        """What still keeps the topic open, each with its subject in this run if that was found."""
        if record.kind == "unread":
            return [(trace, None) for trace in record.traces if not self._is_read(trace.subject)]
        found: list[tuple[Trace, Subject | None]] = []
        for trace in record.traces:
            subject = self.subject_of(trace)
            if subject is None and self._is_mended_analysis(trace.subject):
                continue
            if trace.subject.method == COORDINATION:
                if not self._is_settled(trace, subject):
                    found.append((trace, subject))
                continue
            if subject is None or not trace.checks:
                found.append((trace, subject))
                continue
            outcomes = [(check.id, check.status) for check in subject.checks]
            lost = self.forces_lost(trace, subject)
            checks = not_passed(trace.checks, outcomes, lost)
            if record.kind == "cause" and not lost:
                unchanged = [check.id for check in subject.checks if check.reason and check.reason.code == record.code]
                checks = tuple(dict.fromkeys([*_not_run(trace, outcomes), *unchanged]))
            if checks:
                found.append((replace(trace, subject=self._identity(subject), checks=checks), subject))
        return found

    def traces(self, finding: Finding, pending: Sequence[tuple[Trace, Subject | None]]) -> tuple[Trace, ...]:
        """What raises the topic now, and what raised it before and has not passed since."""
        if finding.kind == "unread":
            marks = [Mark(each.guid, each.name, each.ifc_class) for each in self._results.unread]
            alike = {(mark.name, mark.kind) for mark in marks}
            earlier = []
            for trace, _ in pending:
                old_marks = trace.subject.marks
                if not any(mark.guid in self._unread or (mark.name, mark.kind) in alike for mark in old_marks):
                    earlier.append(trace)
            return (*(Trace(Identity("", "", mark.name, (mark,))) for mark in marks), *earlier)
        owed = {subject: trace for trace, subject in pending if subject}
        raised = dict(finding.raised)
        current = [_joined(self.trace_of(each, ids), owed.get(each)) for each, ids in raised.items()]
        if finding.kind == "subject":
            unplaced = [check for trace, subject in pending if subject not in raised for check in trace.checks]
            return (replace(current[0], checks=tuple(dict.fromkeys([*current[0].checks, *unplaced]))),)
        return (*current, *(trace for trace, subject in pending if subject not in raised))

    def _is_mended_analysis(self, finding: Identity) -> bool:
        """A finding about imported forces is raised only while it holds, and ends once its members are matched."""
        if finding.method != ANALYSIS or not finding.marks:
            return False
        runs = self._results.analysis
        return all(any(run.members.get(mark.guid) is State.MATCHED for run in runs) for mark in finding.marks)

    def _is_settled(self, trace: Trace, subject: Subject | None) -> bool:
        """Whether a coordination finding is accepted, or was looked for and is gone."""
        if subject is not None:
            return subject.status is Status.NOT_APPLICABLE
        return is_gone(trace.subject, trace.checks, self._results.reviewed, self._finder, self._unread)

    def _identity(self, subject: Subject) -> Identity:
        reviewed = self._results.reviewed
        origin = reviewed.origins.get(subject.id, ()) if reviewed else ()
        return Identity(subject.id, subject.method, subject.name, tuple(map(self._mark, subject.guids)), origin)

    def _mark(self, guid: str) -> Mark:
        if guid not in self._marks:
            self._marks[guid] = Mark.of(self._members[guid]) if guid in self._members else Mark(guid)
        return self._marks[guid]

    def _is_read(self, element: Identity) -> bool:
        """An unread element has no shape to know it by, so under a new GlobalId it is known by class and name."""
        model = self._results.model
        if model is None or not element.marks:
            return False
        mark = element.marks[0]
        if mark.guid in self._unread:
            return False
        if not mark.guid or any(entity_number(file, mark.guid) for file in model.files):
            return True
        if self._read_names is None:
            self._read_names = {
                (each.ifc_class, each.name) for each in (*model.members, *model.bars, *model.accessories)
            }
            self._read_names -= {(each.ifc_class, each.name) for each in self._results.unread}
        return (mark.kind, mark.name) in self._read_names
