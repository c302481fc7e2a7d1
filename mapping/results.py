"""The one result tree that feeds every output."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from calc.core import Lang, Status, Subject, Text
from geometry.solids.frame import Array
from ifc_io.model import Model

if TYPE_CHECKING:
    from mapping.schedule import Entry
from mapping.forces.analysis.match import Match
from mapping.job import Job, names
from mapping.reading.causes import ABOUT

Loading = Mapping[str, int]
"""How many rows of forces give each component."""


@dataclass(frozen=True, slots=True)
class InputFile:
    """`role` is "model", "job", "forces" or "previous"; or, for a file that the job names, such as "analysis"."""

    role: str
    name: str
    sha256: str


@dataclass(frozen=True, slots=True)
class Unread:
    guid: str
    ifc_class: str
    name: str
    reason: Text

    @property
    def remark(self) -> Text:
        return ABOUT(name=f"{self.ifc_class} {self.name.strip()}".strip(), guid=self.guid, cause=self.reason)


@dataclass(frozen=True, eq=False)
class Reviewed:
    """What a coordination review covered.

    rules: the ids of those that ran. `service_files`: the name and project GlobalId of each file with services.
    places: a (2, 3) world box for each finding, by subject id. `origins`: likewise, its service's file in those terms.
    """

    rules: tuple[str, ...]
    service_files: tuple[str, ...]
    places: Mapping[str, Array] = field(default_factory=dict)
    origins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def covers(self, rules: Sequence[str], origin: Sequence[str]) -> bool:
        """Whether it would have found an earlier finding of these rules again, if that were still there."""
        has_file = not origin or any(name in self.service_files for name in origin)
        return has_file and bool(rules) and all(rule in self.rules for rule in rules)


@dataclass(frozen=True, eq=False)
class Results:
    """All that a run found. It can be pickled, and then comes back without its model.

    Attributes:
        subjects: Each member or structure that got a verdict.
        inputs: The role, name and SHA-256 of each file that was read.
        unread: The elements that could not be read, each with its reason.
        unmatched: In words, the forces that fit no member.
        warnings: In words, the doubts about the input.
        model: What was read from IFC; its type is internal. None for a calculation from typed sizes.
        loadings: By GlobalId, how many rows of forces give each component.
        analysis: For each `[[analysis]]` entry, where its model lies and what was matched; its type is internal.
        reviewed: What the coordination review covered; its type is internal. None if there was none.
        schedule: The rows of the schedule of steel, if the outputs were written; their type is internal.
        russian_names: The job's Russian names, in a Russian run; their type is internal.
    """

    subjects: tuple[Subject, ...]
    inputs: tuple[InputFile, ...] = ()
    unread: tuple[Unread, ...] = ()
    unmatched: tuple[Text, ...] = ()
    warnings: tuple[Text, ...] = ()
    model: Model | None = field(default=None, repr=False)
    loadings: Mapping[str, Loading] = field(default_factory=dict, repr=False)
    analysis: tuple[Match, ...] = field(default=(), repr=False)
    reviewed: Reviewed | None = field(default=None, repr=False)
    schedule: tuple[Entry, ...] = field(default=(), repr=False)
    russian_names: tuple[names.RussianName, ...] = field(default=(), repr=False)

    def __getstate__(self) -> dict[str, object]:
        """A pickle leaves out the model, which holds the opened IFC files."""
        return {**vars(self), "model": None}

    @property
    def counts(self) -> dict[Status, int]:
        """How many subjects have each status, the worst first."""
        found = Counter(subject.status for subject in self.subjects)
        return {status: found[status] for status in Status}

    def loading(self, subject: Subject) -> Loading:
        """What was given for the members of `subject` together."""
        total: Counter[str] = Counter()
        for guid in subject.guids:
            total.update(self.loadings.get(guid, {}))
        return dict(total)

    def named_in(self, lang: Lang, job: Job | None = None) -> Results:
        """The same results, with each subject that has a title named by it in `lang`, and labelled by `job`."""
        named = [replace(each, name=each.title.render(lang)) if each.title else each for each in self.subjects]
        russian = job.entries(names.KEY, names.RussianName) if job and lang == "ru" else ()
        return replace(self, subjects=names.labelled(named, russian), russian_names=tuple(russian))

    def exit_code(self, strict: bool = False) -> int:
        """1 if a check failed; with `strict`, also for any doubt, unread or unmatched input, or no subject at all."""
        counts = self.counts
        doubts = (
            counts[Status.REVIEW] or counts[Status.NOT_CHECKED] or self.unread or self.unmatched or not self.subjects
        )
        return int(bool(counts[Status.FAIL] or (strict and doubts)))
