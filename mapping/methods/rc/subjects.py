"""A subject for each `[[rc]]` entry, and for every member of a model that no other method has claimed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from calc.core import Calculation, CannotCheck, Text
from ifc_io.model import Member
from mapping.concrete.body import Body
from mapping.concrete.settings import Sp63
from mapping.job import Job
from mapping.methods.method import Context, LoadedDesign, Progress, Task, name_of
from mapping.methods.rc.design import stopped
from mapping.methods.rc.detailing_only import DetailingDesign, not_detailed
from mapping.methods.rc.entry import TypedMember
from mapping.methods.rc.modelled import Modelled
from mapping.methods.rc.punching.modelled import Punching
from mapping.methods.rc.punching.typed import punching_tasks
from mapping.methods.rc.recognise import as_finish, elements_left, members_left, not_concrete
from mapping.methods.rc.required.design import Described, loaded
from mapping.methods.rc.typed import typed_body

TYPED_ONLY = Text(
    "The job's [[rc]] entries were not calculated: they are for `ifcverdict calc`. Use [[member]] for a model",
    "Разделы [[rc]] не рассчитаны: они предназначены для `ifcverdict calc`. Для элементов модели служит [[member]]",
)


def from_sizes(job: Job, name: str, entry: TypedMember, progress: Progress) -> Iterator[Task]:
    def work() -> LoadedDesign[Described]:
        edition = job.table("sp63", Sp63).edition
        return loaded(Described(typed_body(entry, edition), edition), [case.row() for case in entry.forces])

    if entry.forces or not entry.punching:
        yield Task(key=name, name=name, work=work, refuse=_refused)
    yield from punching_tasks(name, entry, job.table("sp63", Sp63).edition)


def from_model(context: Context) -> Iterator[Task]:
    if context.job.tables.get("rc"):
        context.warnings.append(TYPED_ONLY)
    modelled = Modelled(context)
    punching = Punching(context, modelled.bodies)

    def work(member: Member) -> Calculation | LoadedDesign[Described]:
        if finish := as_finish(context, member):
            return finish
        if modelled.bodies.concrete(member) is None:
            return not_concrete(context, member)
        return modelled.work(member, context.forces.rows.get(member, ()))

    def refuse(member: Member, refusal: CannotCheck) -> Calculation:
        """A missing class of concrete is named too, so that one run names all that the member lacks."""
        grade = modelled.bodies.concrete(member)
        if grade and grade.missing:
            return stopped([(refusal.reason, refusal.fix), grade.missing])
        return _refused(refusal)

    for member in members_left(context):
        yield Task(
            key=member.guid,
            bare_id=True,
            name=name_of(member),
            members=(member,),
            named_after=elements_left(context, member),
            work=partial(work, member),
            refuse=partial(refuse, member),
            extend=partial(punching.added, member),
        )
    yield from _detailing_only(context, modelled)


def _detailing_only(context: Context, modelled: Modelled) -> Iterator[Task]:
    def work(member: Member) -> LoadedDesign[Body]:
        body = modelled.body(member)
        return LoadedDesign(DetailingDesign, data=body, rows=(), frame=body.frame, surroundings=body.surroundings)

    for member in context.model.members if context.detailing_left else ():
        elements = [each for each in context.structure.elements_of(member) if each in context.detailing_left]
        if elements and member not in context.forces.rows and modelled.bodies.concrete(member):
            yield Task(
                key=member.guid,
                bare_id=True,
                name=name_of(member),
                members=(member,),
                named_after=elements,
                work=partial(work, member),
                refuse=not_detailed,
            )


def _refused(refusal: CannotCheck) -> Calculation:
    return stopped([(refusal.reason, refusal.fix)])
