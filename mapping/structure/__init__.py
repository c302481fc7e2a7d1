"""The structure: what stands between the reader and the methods.

An IFC *element* is how a modeller drew something. A *member* is what an engineer checks. `assemble` takes each element
through `ELEMENT_STEPS`, joins the elements that are one member, and takes the members through `MEMBER_STEPS`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ifc_io.model import Member, Model
from mapping.grades import Grades
from mapping.job import Job
from mapping.structure.framing import Framing
from mapping.structure.kinds import obey_job

Step = Callable[[Model, Job, Grades], Model]

ELEMENT_STEPS: list[Step] = [
    obey_job,
]
"""Before joining. A step may replace elements or bars, and keeps `embedded`, `hosts` and `near` true to them."""

MEMBER_STEPS: list[Step] = []
"""After joining. A step may change which bars a member has, and leaves `members` as they are."""


@dataclass(frozen=True, eq=False)
class Structure:
    """`drawn` has the elements and `model` the members. A lone element is its own member.

    `joined` gives the elements of each member that has several.
    """

    drawn: Model
    model: Model
    job: Job
    grades: Grades
    joined: Mapping[Member, tuple[Member, ...]] = field(default_factory=dict)

    def elements_of(self, member: Member) -> tuple[Member, ...]:
        return self.joined.get(member, (member,))

    def member_of(self, element: Member) -> Member:
        return self._members.get(element, element)

    @cached_property
    def framing(self) -> Framing:
        """What touches, carries and restrains each member."""
        return Framing(self.model, self.grades)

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
    drawn = model
    for step in MEMBER_STEPS:
        model = step(model, job, grades)
    return Structure(drawn, model, job, grades)
