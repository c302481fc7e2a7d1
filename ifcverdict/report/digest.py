"""What the reports say before any calculation: the groups, the worst of them, and the causes of missing checks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.core import Calculation, Check, Lang, NoteKind, Status, Subject, Text, worst
from calc.core.figure import Figure
from ifc_io.model import Member
from ifcverdict.report.labels import INCOMPLETE, ROLES, VERDICTS
from ifcverdict.report.steps import figures_of
from mapping import coordination
from mapping.forces.analysis import findings
from mapping.issues.topics import job_lines
from mapping.job.names import reworded
from mapping.methods import left_out, methods
from mapping.reading.causes import each_once
from mapping.results import InputFile, Results

_WORST = 8
_NAMES = 3


def method_title(key: str, lang: Lang) -> str:
    if key == findings.METHOD:
        return findings.TITLE.render(lang)
    if key == coordination.KEY:
        return coordination.TITLE.render(lang)
    method = methods().get(key)
    return method.title.render(lang) if method else key


def members_by_guid(results: Results) -> dict[str, list[Member]]:
    found: dict[str, list[Member]] = {}
    for member in results.model.bodies if results.model else ():
        found.setdefault(member.guid, []).append(member)
    return found


def subject_name(subject: Subject) -> str:
    return subject.label or subject.name.strip() or subject.id


@dataclass(eq=False)
class Group:
    """Subjects that share one calculation. `number` is its place in the report, from 1."""

    method: str
    calculation: Calculation
    governing: Check
    utilisation: float | None
    subjects: list[Subject] = field(default_factory=list)
    number: int = 0
    _kept: Sequence[Figure] | None = None

    def figures(self) -> Sequence[Figure]:
        return figures_of(self.calculation) if self._kept is None else self._kept

    def keep_figures(self) -> Sequence[Figure]:
        """The figures, which are then not drawn again. Those of every group would take too much memory."""
        self._kept = self.figures()
        return self._kept

    @property
    def status(self) -> Status:
        return self.governing.status

    @property
    def name(self) -> str:
        names = list(dict.fromkeys(map(subject_name, self.subjects)))
        return ", ".join(names[:_NAMES]) + (", …" if len(names) > _NAMES else "")

    @property
    def caption(self) -> Text:
        """What a list says beside the status: the governing check or its cause, or why there is nothing to check."""
        check = self.governing
        if check.reason and self.status is Status.NOT_APPLICABLE:
            return check.reason
        return check.cause or check.title

    def left_out(self, lang: Lang) -> str:
        return "; ".join(text.render(lang) for text in left_out(self.method, self.calculation))

    @property
    def caveats(self) -> list[NoteKind]:
        """Whether the calculation rests on a corrected misprint or an unconfirmed value."""
        calculation = self.calculation
        notes = [
            calculation.notes,
            *(c.notes for c in calculation.checks),
            *(step.notes for step in calculation.inputs),
        ]
        kinds = {note.kind for some in notes for note in some}
        return [kind for kind in (NoteKind.MISPRINT, NoteKind.UNCONFIRMED) if kind in kinds]


def groups(results: Results) -> list[Group]:
    """The worst first; equals keep the order of the results."""
    found: dict[tuple[str, Calculation], Group] = {}
    for subject in results.subjects:
        key = subject.method, subject.calculation
        if key not in found:
            shown = subject.calculation
            if subject.method == coordination.KEY and results.russian_names:
                shown = reworded(shown, results.russian_names)
            found[key] = Group(subject.method, shown, shown.governing, subject.utilisation)
        found[key].subjects.append(subject)
    ordered = sorted(found.values(), key=lambda group: group.governing.severity)
    for number, group in enumerate(ordered, 1):
        group.number = number
    return ordered


def worst_checks(ordered: list[Group]) -> list[tuple[Group, Check]]:
    """What fails or is in doubt, in the report's order; then the highest utilisations of the rest.

    A doubt that only awaits an input is left to the list of causes.
    """
    open_ones = [group for group in ordered if group.status in (Status.FAIL, Status.REVIEW)]
    broken = [(group, check) for group in open_ones if (check := own_finding(group.calculation))]
    rest = [group for group in ordered[len(open_ones) :] if group.utilisation is not None]
    rest.sort(key=lambda group: -(group.utilisation or 0.0))
    listed = broken + [(group, measured(group)) for group in rest[:_WORST]]
    return listed[:_WORST]


def own_finding(calculation: Calculation) -> Check | None:
    """The worst check that fails or is in doubt, other than for want of an input."""
    broken = [check for check in calculation.checks if check.status in (Status.FAIL, Status.REVIEW)]
    own = [check for check in broken if not check.awaits_input]
    return worst(own) if own else None


def measured(group: Group) -> Check:
    """The check that gives the group's utilisation, which need not be the one that gives its status."""
    checks = (group.governing, *group.calculation.checks) if group.utilisation is not None else ()
    return next((check for check in checks if check.utilisation == group.utilisation), group.governing)


@dataclass(eq=False)
class Cause:
    """One reason code among the checks that did not run, or that await an input.

    `reasons` counts the subjects under each wording.
    """

    code: str
    status: Status
    groups: list[Group] = field(default_factory=list)
    reasons: Counter[str] = field(default_factory=Counter)
    titles: dict[str, None] = field(default_factory=dict)
    fixes: dict[str, None] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return sum(len(group.subjects) for group in self.groups)

    @property
    def wordings(self) -> list[str]:
        if self.status is Status.REVIEW:  # they differ only in each member's figures, and the first is the worst
            return [next(iter(self.reasons))]
        return list(self.reasons) if len(self.reasons) == 1 else _counted(self.reasons)

    @property
    def checks(self) -> str:
        return "; ".join(self.titles)

    @property
    def fix(self) -> str:
        return "\n\n".join(job_lines(self.fixes))


def causes(ordered: list[Group], lang: Lang) -> list[Cause]:
    """Every check that did not run or awaits an input, also in subjects that fail. The widest of each comes first."""
    found: dict[tuple[str, Status], Cause] = {}
    for group in ordered:
        worded: dict[tuple[Cause, str], None] = {}
        for check in group.calculation.checks:
            waits = check.awaits_input and not check.repeats
            if (check.status is Status.NOT_CHECKED or waits) and check.reason:
                key = check.reason.code, check.status
                cause = found.setdefault(key, Cause(*key))
                if group not in cause.groups[-1:]:
                    cause.groups.append(group)
                worded[cause, check.reason.render(lang)] = None
                cause.titles[check.title.render(lang)] = None
                if check.fix.strip():
                    cause.fixes[check.fix.strip()] = None
        for cause, text in worded:
            cause.reasons[text] += len(group.subjects)
    return sorted(found.values(), key=lambda cause: (cause.status.rank, -cause.count))


def _counted(reasons: Counter[str]) -> list[str]:
    return [f"{text} (×{count})" if count > 1 else text for text, count in reasons.most_common()]


def _set_aside(ordered: list[Group], lang: Lang) -> list[str]:
    """Why subjects are not applicable, so that a concrete member taken for something else is noticed."""
    reasons: Counter[str] = Counter()
    for group in ordered:
        if group.status is Status.NOT_APPLICABLE:
            reasons[group.caption.render(lang)] += len(group.subjects)
    return _counted(reasons)


def file_role(file: InputFile, lang: Lang) -> str:
    return ROLES[file.role].render(lang) if file.role in ROLES else file.role


def _left_out_by_method(ordered: list[Group], lang: Lang) -> dict[str, str]:
    """What is left out for any of a method's subjects."""
    found: dict[str, dict[Text, None]] = {}
    for group in ordered:
        if group.status is not Status.NOT_APPLICABLE:
            found.setdefault(group.method, {}).update(dict.fromkeys(left_out(group.method, group.calculation)))
    return {method: "; ".join(text.render(lang) for text in texts) for method, texts in found.items() if texts}


class Overview:
    """The verdict part of the page and of the Word file."""

    def __init__(self, results: Results, lang: Lang) -> None:
        self.groups = groups(results)
        self.counts = results.counts
        self.status = next((status for status, count in self.counts.items() if count), Status.NOT_APPLICABLE)
        self.headline = VERDICTS[self.status](count=self.counts[self.status], total=len(results.subjects)).render(lang)
        lost = INCOMPLETE(unread=len(results.unread), unmatched=len(results.unmatched))
        self.incomplete = lost.render(lang) if results.unread or results.unmatched else ""
        if self.incomplete and self.status is Status.PASS:
            self.status = Status.NOT_CHECKED  # the headline is not green while input is unused
        self.about = ", ".join(file.name for file in results.inputs if file.role == "model") or ", ".join(
            file.name for file in results.inputs
        )
        self.worst = worst_checks(self.groups)
        self.causes = causes(self.groups, lang)
        self.left_out = _left_out_by_method(self.groups, lang)
        self.files = [(file_role(file, lang), file.name, file.sha256) for file in results.inputs]
        self.remarks = {
            "unread": [line.render(lang) for line in each_once(item.remark for item in results.unread)],
            "analysis": [line.render(lang) for match in results.analysis for line in match.lines],
            "unmatched": [text.render(lang) for text in results.unmatched],
            "warnings": [text.render(lang) for text in each_once(results.warnings)],
            "not_applicable": _set_aside(self.groups, lang),
        }
