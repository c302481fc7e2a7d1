"""The structure: what stands between the reader and the methods.

An IFC *element* is how a modeller drew something. A *member* is what an engineer checks. `assemble` takes each element
through `ELEMENT_STEPS`, joins the elements that are one member, and takes the members through `MEMBER_STEPS`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ifc_io.model import Member, Model
from ifc_io.read.hosting import with_members
from mapping.concrete.settings import MemberSettings, settings_by_member
from mapping.forces import Forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.methods.method import Context
from mapping.structure.bars.owners import mark_foreign_bars
from mapping.structure.bars.sizes import true_sizes
from mapping.structure.bars.splices import join_bars
from mapping.structure.framing import Framing
from mapping.structure.joining import join, strength_rank
from mapping.structure.kinds import obey_job
from mapping.structure.layers import concrete_of_layers
from mapping.structure.stubs import short_pieces

Step = Callable[[Model, Job, Grades], Model]

ELEMENT_STEPS: list[Step] = [
    concrete_of_layers,
    short_pieces,
    obey_job,
    true_sizes,
]
"""Before joining. A step may replace elements or bars, and keeps `embedded`, `hosts` and `near` true to them."""

MEMBER_STEPS: list[Step] = [
    join_bars,
    mark_foreign_bars,
]
"""After joining. A step may change which bars a member has, and leaves `members` as they are."""


@dataclass(frozen=True, eq=False)
class Structure:
    """`drawn` has the elements and `model` the members. A lone element is its own member.

    `joined` gives the elements of each member that is not simply its element as drawn.
    """

    drawn: Model
    model: Model
    job: Job
    grades: Grades
    joined: Mapping[Member, tuple[Member, ...]] = field(default_factory=dict)

    def elements_of(self, member: Member) -> tuple[Member, ...]:
        return self.joined.get(member, (member,))

    def guids_of(self, members: Iterable[Member]) -> set[str]:
        """The GlobalIds of all their elements."""
        return {element.guid for member in members for element in self.elements_of(member)}

    def member_of(self, element: Member) -> Member:
        return self._members.get(element, element)

    @cached_property
    def framing(self) -> Framing:
        """What touches, carries and restrains each member."""
        return Framing(self.model, self.grades, self.settings())

    @cached_property
    def apart(self) -> Structure:
        """The same with nothing joined, for a method that puts its own structures together from elements."""
        return _with_member_steps(self.drawn, self.drawn, self.job, self.grades, {}) if self.joined else self

    def settings(self) -> dict[Member, MemberSettings]:
        """The job's `[[member]]` keys for each member."""
        return settings_by_member(Context(self, Forces()))

    @cached_property
    def strongest(self) -> dict[Member, Member]:
        """For each member whose elements differ in their class of concrete, the element of the highest."""
        given = Structure(self.drawn, self.drawn, self.job, self.grades).settings() if self.joined else {}
        found = {}
        for member, elements in self.joined.items():
            ranks = [strength_rank(given[each].concrete or self.grades.of(each).grade) for each in elements]
            if max(ranks) > min(ranks) >= 0:
                found[member] = elements[ranks.index(max(ranks))]
        return found

    def with_strongest(self) -> tuple[Structure, dict[Member, Member]]:
        """The structure in which those members are of that class throughout, and what each has become."""
        changed = {}
        for member, element in self.strongest.items():
            names = ("guid", "ifc_class", "name", "type_name", "materials", "stated")
            changed[member] = replace(member, **{name: getattr(element, name) for name in names})
        joined = {changed.get(member, member): elements for member, elements in self.joined.items()}
        return replace(self, model=with_members(self.model, changed), joined=joined), changed

    @cached_property
    def _members(self) -> dict[Member, Member]:
        members: dict[Member, Member] = {}
        for member, elements in self.joined.items():
            members.update(dict.fromkeys(elements, member))
        return members


def assemble(model: Model, job: Job, grades: Grades) -> Structure:
    """The structure of a model as it was read."""
    for step in ELEMENT_STEPS:
        model = step(model, job, grades)
    members, joined = join(model, grades, Structure(model, model, job, grades).settings())
    return _with_member_steps(model, members, job, grades, joined)


def _with_member_steps(
    drawn: Model, model: Model, job: Job, grades: Grades, joined: Mapping[Member, tuple[Member, ...]]
) -> Structure:
    for step in MEMBER_STEPS:
        model = step(model, job, grades)
    return Structure(drawn, model, job, grades, joined)
