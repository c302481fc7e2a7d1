"""What a method is to the rest of the product. Each method's folder defines one `METHOD`.

A method only recognises its subjects and says how each is worked out: it yields a `Task` for each. `mapping.run`
does the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from calc.core import Calculation, CannotCheck, Text
from calc.core.figure import Overlay
from geometry.solids.frame import Frame
from ifc_io.model import Member, Model
from mapping.forces import ForceRow, Forces
from mapping.job import Job

if TYPE_CHECKING:
    from mapping.grades import Grades
    from mapping.structure import Structure

Data = TypeVar("Data")

Progress = Callable[[Text, int, int], None]
"""Told what is being done, how much of it is done, and of how much."""


def no_progress(task: Text, done: int, total: int) -> None:
    """Shows nothing."""


@dataclass
class Context:
    """One run over a model. Methods run in turn, and plain reinforced concrete takes what none has claimed.

    A member that has forces is checked as reinforced concrete even when claimed, unless it is in `forces_used`.
    Only the runner adds to those two. They hold a joined member's elements too, and the member once all of those.
    """

    structure: Structure
    forces: Forces
    progress: Progress = no_progress
    claimed: set[Member] = field(default_factory=set)
    forces_used: set[Member] = field(default_factory=set)
    detailing_left: set[Member] = field(default_factory=set)
    finishes: set[Member] = field(default_factory=set)
    warnings: list[Text] = field(default_factory=list)

    @property
    def model(self) -> Model:
        return self.structure.model

    @property
    def job(self) -> Job:
        return self.structure.job

    @property
    def grades(self) -> Grades:
        return self.structure.grades

    def seen_by(self, method: Method) -> Context:
        """The same run, as this method sees it."""
        structure = self.structure
        if not (method.reads_elements and structure.joined):
            return self
        rows = {}
        for member, own in self.forces.rows.items():
            rows.update(dict.fromkeys(structure.elements_of(member), own))
        return replace(self, structure=structure.apart, forces=Forces(rows))

    def select(self, query: str | None) -> list[Member]:
        """The members that a job's `select` names, or names an element of; all of them if it is absent."""
        if not query:
            return list(self.model.members)
        guids = self.model.select(query)
        named = {self.structure.member_of(each) for each in self.structure.drawn.members if each.guid in guids}
        return [member for member in self.model.members if member in named]


class Design(Protocol):
    """All that is worked out for a member without its forces."""

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation: ...


class Neighbourhood(Protocol):
    """What lies round a member. It is no part of the design, and tells whether a calculation has looked at it."""

    asked: bool


@dataclass(frozen=True, eq=False)
class LoadedDesign(Generic[Data]):
    """A member as plain `data`, with its forces. Its result is `build(data).calculate(rows)`.

    `build` is a module-level function or class, and reads nothing but `data`. Members whose data is equal in their own
    axes, `frame`, share one design. Designs of one `kin` may first be given to `together`, a module-level function
    that solves in one batch what each would solve alone.
    """

    build: Callable[[Data], Design]
    data: Data
    rows: Sequence[ForceRow]
    frame: Frame
    surroundings: Neighbourhood
    kin: Hashable = None
    together: Callable[[Sequence[Any]], None] | None = None


Work = Callable[[], Calculation | LoadedDesign[Any]] | Calculation | CannotCheck


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """A subject that is recognised and not yet calculated.

    key: its id, which the runner begins with the method's key unless `bare_id` is set.
    members: what it is about. Each gets its verdict.
    work: gives its calculation or its design, or raises `CannotCheck`. Or the outcome itself, if that is known.
    apart: the same calculation as a function of plain data, which another core may take. `effort` is about its seconds.
    refuse: words a `CannotCheck`, or a fault, as the method's own check.
    claims: members that later methods leave alone, unless they have forces that are not in `takes_forces_of`.
    leaves_detailing_of: those of its claims that still get the detailing rules of plain reinforced concrete.
    finishes: floors, linings and door leaves in its structure, which need no check unless they have bars or forces.
    extend: adds the checks that depend on other members' forces, and so are not shared between equal designs.
    overlays: what the 3D view shows of a calculation.
    named_after: for a task about one member, the elements that each get a subject under their own GlobalId and name.
    title: a name in our own words, for the run's language.
    """

    key: str
    name: str
    work: Work
    refuse: Callable[[CannotCheck], Calculation]
    members: Sequence[Member] = ()
    claims: Sequence[Member] = ()
    takes_forces_of: Sequence[Member] = ()
    leaves_detailing_of: Sequence[Member] = ()
    finishes: Sequence[Member] = ()
    extend: Callable[[Calculation], Calculation] | None = None
    overlays: Callable[[Calculation], Iterable[Overlay]] | None = None
    named_after: Sequence[Member] = ()
    title: Text | None = None
    bare_id: bool = False
    apart: Callable[[], Calculation] | None = None
    effort: float = 0.0


@dataclass(frozen=True)
class Likeness:
    """Members that look like one of a method's structures.

    what: names it within a sentence, as "a row of 24 steel pipes" does.
    keys: what else the model tells of its job entry, each value written as TOML.
    """

    members: Sequence[Member]
    what: Text
    keys: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way of checking, to one document.

    left_out: what a pass does not cover, unless its calculation has a list of its own.
    tables: the type of each job key: `list[Entry]` for `[[key]]`, or a `JobTable` for `[key]`.
    entry_name: the name of a `[[key]]` entry that has none, with a place for its number.
    activity: what the progress bar says.
    from_sizes: for `calc`, the tasks of one entry, given its name.
    from_entry: for `check`, the same; for structures that the job points out in the model.
    from_model: for `check`, the tasks of members that are found with no entry.
    looks_like: the structures that the model seems to hold, for a hint and for `init` (`likeness.py`).
    reads_elements: it puts its structures together itself, so its context has the elements as drawn for members.
    template: the commented job lines that `init` writes for a model.
    """

    key: str
    property_set: str
    title: Text
    left_out: tuple[Text, ...]
    tables: Mapping[str, Any]
    entry_name: str
    activity: Text
    from_sizes: Callable[[Job, str, Any, Progress], Iterable[Task]]
    from_entry: Callable[[Context, str, Any], Iterable[Task]] | None = None
    from_model: Callable[[Context], Iterable[Task]] | None = None
    looks_like: Callable[[Context], Iterable[Likeness]] | None = None
    reads_elements: bool = False
    template: Text | None = None

    def named(self, entries: Iterable[Any]) -> list[tuple[str, Any]]:
        """Each entry with its name."""
        named = []
        for number, entry in enumerate(entries, 1):
            named.append((entry.name if entry.name.strip() else self.entry_name.format(number), entry))
        return named


def name_of(member: Member) -> str:
    return member.name.strip() or member.tag.strip() or member.ifc_class
