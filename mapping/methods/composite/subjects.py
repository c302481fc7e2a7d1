"""A subject for each typed `[[composite]]` entry, and for every composite member of a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from calc.core import CannotCheck, Text, reason
from calc.core.units import mm
from geometry.solids.boxes import box_of
from ifc_io.model import Member
from mapping.concrete.model_bodies import ModelBodies
from mapping.concrete.settings import Sp63
from mapping.forces import ForceRow
from mapping.grades import Family
from mapping.job import Job
from mapping.methods.composite import undeclared
from mapping.methods.composite.assembly import Assembly
from mapping.methods.composite.described import job_rows
from mapping.methods.composite.design import Design, stopped
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.member_forces import table_rows
from mapping.methods.composite.modelled import Assembler
from mapping.methods.composite.recognise import TOUCHES, Finder, Found
from mapping.methods.composite.selection import Selection
from mapping.methods.composite.slabs import gap_under, is_tied, without_toppings
from mapping.methods.composite.typed import typed_assembly
from mapping.methods.method import Context, LoadedDesign, Task, Work, name_of
from mapping.runner.faults import attempt
from mapping.structure.pieces import one_for_each_section

_MOST_NAMED = 3
_LOW_CONNECTOR = 50  # mm, for a type whose height the job does not give

OTHER_SHAPE = reason(
    "composite_other_arrangement",
    "The steel shape {steel} lies within {concrete}, but not as the core of a straight beam or column, nor under a "
    "slab. If it carries nothing together with that concrete, say so in the job",
    "Стальной профиль {steel} расположен в {concrete}, но не как сердечник прямой балки или колонны и не как балка под "
    "плитой. Если он не работает совместно с бетоном, укажите это в задании",
)
FINDS_NOTHING = reason(
    "composite_not_found",
    "No selected member is a steel I in concrete or at a concrete slab: {select}. It selects {found}; change "
    "its select",
    "Среди выбранных элементов нет двутавра в бетоне или с железобетонной плитой: {select}. Выбрано: {found}; "
    "измените select",
)
NOTHING = Text("nothing", "ничего")
APART = Text(
    "As the job says, {steel} does not act with {concrete}, which is checked as if the steel were not in it.",
    "По заданию {steel} не работает совместно с {concrete}; бетонный элемент проверен без учёта стали.",
)


def from_sizes(job: Job, name: str, entry: Composite) -> Iterator[Task]:
    """An entry with no sizes is for a model. It is passed over in a job that has typed ones too."""

    def work() -> LoadedDesign[Assembly]:
        return _loaded(typed_assembly(entry, job.table("sp63", Sp63).edition), ())

    if entry.i_section or not any(other.i_section for other in job.entries("composite", Composite)):
        yield Task(key=name, name=name, work=work, refuse=stopped)


def from_model(context: Context, finder: Finder, entries: Sequence[tuple[str, Composite]]) -> Iterator[Task]:
    """The steel and its encasement are claimed. A slab is not, so that it is also checked as a slab."""
    selection = Selection(context, [entry for _, entry in entries])
    members = _Members(context, finder, selection)
    used: set[int] = set()
    for task in members.tasks():
        used.update(selection.entries_for(task.members))
        yield task
    used.update(selection.entries_for(members.apart))
    if members.undeclared:
        context.warnings.append(undeclared.SEEN(count=members.undeclared))
    for index, (name, entry) in enumerate(entries):
        if index not in used:
            names = tuple(dict.fromkeys(map(name_of, context.select(entry.select))))
            found = (*names[:_MOST_NAMED], "…") if len(names) > _MOST_NAMED else names
            nothing = CannotCheck(FINDS_NOTHING(select=entry.select or "*", found=found or NOTHING))
            yield Task(key=name, name=name, work=nothing, refuse=stopped)


def _loaded(assembly: Assembly, rows: Sequence[ForceRow]) -> LoadedDesign[Assembly]:
    """Under these rows and the job's own."""
    body = assembly.body
    rows = [*rows, *job_rows(assembly.settings, body.length)]
    return LoadedDesign(Design, data=assembly, rows=rows, frame=body.frame, surroundings=body.surroundings)


class _Members:
    """What the finder has found by geometry, with the slabs that the job and the connectors make part of it.

    Once the tasks are made, `apart` holds the members that the job parts from each other, and `undeclared` counts the
    beams that nothing makes composite.
    """

    def __init__(self, context: Context, finder: Finder, selection: Selection) -> None:
        self.apart: list[Member] = []
        self.undeclared = 0
        self._context, self._finder, self._selection = context, finder, selection
        self._encased = {host: attempt(finder.in_host, host) for host in finder.encased}
        settings = dict(selection.base)
        for host, found in self._encased.items():
            if isinstance(found, Found):
                settings[host] = selection.settings(found)
        self._bodies = ModelBodies(context, settings)
        self._assembler = Assembler(context, finder, self._bodies)

    def tasks(self) -> Iterator[Task]:
        finder = self._finder
        for host, hosted in self._encased.items():
            if self._is_parted(Found(tuple(finder.encased[host]), host)):
                self._context.warnings.append(APART(steel=name_of(finder.encased[host][0]), concrete=name_of(host)))
                continue
            encased = attempt(self._with_flange, hosted) if isinstance(hosted, Found) else hosted
            if isinstance(encased, CannotCheck):
                yield self._task((host, *finder.encased[host]), (), encased)
            else:
                yield self._task((host, *encased.steels), encased.slabs, partial(self._work, encased))
        for bare in finder.bare:
            beam = None if self._is_parted(bare) else attempt(self._under_slab, bare)
            if isinstance(beam, CannotCheck):
                yield self._task(bare.steels, (), beam)
            elif beam and self._is_declared_or_unclear(beam):
                yield self._task(beam.steels, beam.slabs, partial(self._work, beam))
            elif beam:
                self.undeclared += 1
                task = self._task(beam.steels, (), partial(self._work, beam, declared=False))
                yield replace(task, refuse=undeclared.refused)
        for steel, hosts in finder.others:
            if not self._is_parted(Found((steel,), None, hosts)):
                why = OTHER_SHAPE(steel=name_of(steel), concrete=tuple(dict.fromkeys(map(name_of, hosts))))
                guids = ", ".join(each.guid for each in self._context.structure.elements_of(steel))
                fix = f'[[composite]]\nselect = "{guids}"\nacts_together = false'
                yield self._task((steel,), hosts, CannotCheck(why, fix))
        for member, fault in finder.faults.items():
            yield self._task((member,), finder.concrete_round(member), fault)

    def _is_parted(self, found: Found) -> bool:
        """Whether the job says that the steel works alone."""
        settings = self._selection.settings(found)
        parted = not settings.acts_together or (found.host is None and settings.slab_width_m == 0)
        if parted:
            self.apart += found.members
        return parted

    def _is_declared_or_unclear(self, found: Found) -> bool:
        """After a fault it is checked as composite, which reports the fault."""
        outcome = attempt(self._is_declared, found)
        return isinstance(outcome, CannotCheck) or outcome

    def _is_declared(self, found: Found) -> bool:
        """Whether a job entry, connectors or concrete all round it make a beam at a slab composite."""
        beam = found.lead
        if self._selection.entries_for(found.members):
            return True
        if self._assembler.fasteners.any_in(beam, [slab.solid for slab in found.slabs]):
            return True
        (_, _, bottom), (_, _, top) = box_of(beam.frame.to_local(beam.solid.vertices))
        x = (beam.length or 0.0) / 2
        under, over = beam.frame.to_world([(x, 0.0, bottom - TOUCHES / 2), (x, 0.0, top + TOUCHES / 2)])
        return any(slab.solid.contains([under, over]).all() for slab in found.slabs)

    def _task(self, own: Sequence[Member], others: Sequence[Member], work: Work) -> Task:
        """It is named after each length of the first of its `own` members, which it claims with their forces."""
        lead, lengths = own[0], list(self._context.structure.elements_of(own[0]))
        if self._context.grades.of(lead).family is not Family.CONCRETE:
            lengths = one_for_each_section(lengths, lead)  # a girder is named after its web
        return Task(
            key=lead.guid,
            name=name_of(lead),
            named_after=lengths,
            members=(*own, *others),
            claims=own,
            takes_forces_of=own,
            work=work,
            refuse=stopped,
        )

    def _work(self, found: Found, declared: bool = True) -> LoadedDesign[Assembly]:
        settings = self._selection.settings(found)
        assembly = self._assembler.assembly(found, settings, declared)
        return _loaded(assembly, table_rows(self._context, self._finder, found, settings))

    def _with_flange(self, found: Found) -> Found:
        """A slab is an encased beam's flange if it is tied to it, or if the job gives its width."""
        settings = self._selection.settings(found)
        precast = settings.precast or any(self._selection.base[slab].precast for slab in found.slabs)
        layered = any(self._context.grades.of(slab).layered for slab in found.slabs)
        if settings.slab_width_m == 0 or precast or layered:
            return replace(found, slabs=())
        slabs = [slab for slab in found.slabs if self._bodies.concrete(slab)]
        if not settings.slab_width_m:
            slabs = [slab for slab in slabs if is_tied(slab, found, self._context)]
        return replace(found, slabs=tuple(slabs))

    def _under_slab(self, found: Found) -> Found | None:
        """A slab that lies clear of the beam, or has no material, counts only if the job or the connectors say so."""
        settings, beam = self._selection.settings(found), found.lead
        given = [(each.height_mm or _LOW_CONNECTOR) * mm for each in settings.connectors]
        rise = max(given) if given else self._assembler.fasteners.rise_from(beam)
        slabs = found.slabs
        if not (settings.deck or rise):
            clear = any(gap_under(slab, beam) > TOUCHES for slab in slabs)
            touching = self._finder.slabs_at(beam, beam, TOUCHES) if clear else slabs
            slabs = tuple(slab for slab in touching if settings.concrete or self._bodies.concrete(slab))
        known = [slab for slab in slabs if self._bodies.concrete(slab)]
        slabs = without_toppings(known or slabs, beam, rise)
        return replace(found, slabs=slabs) if slabs else None
