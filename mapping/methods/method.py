"""What a method is to the rest of the product. Each method's module defines one `METHOD`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from calc.core import Subject, Text
from ifc_io.model import Member, Model
from mapping.forces import Forces
from mapping.job import Job

if TYPE_CHECKING:
    from mapping.grades import Grades

Progress = Callable[[Text, int, int], None]
"""Told what is being done, how much of it is done, and of how much."""


def no_progress(task: Text, done: int, total: int) -> None:
    """Shows nothing."""


@dataclass
class Context:
    """One run over a model. Methods run in turn, and plain reinforced concrete takes what none has claimed.

    A member that has forces is checked as reinforced concrete even when claimed, unless it is in `forces_used`.
    """

    model: Model
    job: Job
    grades: Grades
    forces: Forces
    progress: Progress = no_progress
    claimed: set[Member] = field(default_factory=set)
    forces_used: set[Member] = field(default_factory=set)
    warnings: list[Text] = field(default_factory=list)

    def select(self, query: str | None) -> list[Member]:
        """The members that a job's `select` names; all of them if it is absent."""
        if not query:
            return list(self.model.members)
        guids = self.model.select(query)
        return [member for member in self.model.members if member.guid in guids]


@dataclass(frozen=True)
class Method:
    """`tables` maps each job key to its type: `list[Entry]` for `[[key]]`, or a `JobTable` for `[key]`.

    `from_model` serves `check`, and `from_job` serves `calc`. `left_out` is what a pass does not cover. `template`
    gives the commented job lines that `init` writes for a model.
    """

    key: str
    property_set: str
    title: Text
    left_out: tuple[Text, ...]
    tables: Mapping[str, Any]
    from_model: Callable[[Context], Iterable[Subject]]
    from_job: Callable[[Job, Progress], Iterable[Subject]]
    template: Text | None = None
