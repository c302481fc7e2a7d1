"""A subject for every composite member of a model. Equal designs under equal forces are solved once."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from calc.core import Calculation, CannotCheck, Subject, reason
from calc.core.units import m, mm
from geometry.solids.boxes import box_of
from ifc_io.model import Member
from mapping.concrete.model_bodies import ModelBodies, design_key
from mapping.concrete.settings import MemberSettings, merge, settings_by_member
from mapping.forces import ForceRow
from mapping.methods.composite.assembly import Assembly
from mapping.methods.composite.described import job_rows
from mapping.methods.composite.design import Design, stopped
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.modelled import Assembler
from mapping.methods.composite.recognise import TOUCHES, Finder, Found, name_of
from mapping.methods.composite.slabs import gap_under, is_tied, without_toppings
from mapping.methods.composite.tables import Located, SpanLoad
from mapping.methods.composite.typed import CHECKING
from mapping.methods.method import Context
from mapping.methods.rc.subjects import FAULT, RESULTS_IN_OTHER_AXES

_BEYOND = 0.5  # a force on the steel this far beyond the concrete's end still belongs to that end
_LOW_CONNECTOR = 50  # mm, for a type whose height the job does not give

OTHER_SHAPE = reason(
    "composite_other_arrangement",
    "A steel shape lies within this concrete, but not as the core of a straight beam or column, nor under a slab",
    "В бетоне расположен стальной профиль, но не как сердечник прямой балки или колонны и не как балка под плитой",
)
FINDS_NOTHING = reason(
    "composite_not_found",
    "No selected member is a steel I in concrete or at a concrete slab: {select}",
    "Среди выбранных элементов нет двутавра в бетоне или с железобетонной плитой: {select}",
)
TWO_SETS = reason(
    "composite_forces_twice",
    "Case {case} gives different forces for {first} and {second}. Give the whole section's forces for one of them",
    "В загружении {case} для {first} и {second} заданы разные усилия. Задайте усилия всего сечения для одного из них",
)
OTHER_AXES = reason(
    "composite_forces_axes",
    "The forces are given for {steel}, whose axes are not those of {concrete}. Give them for the latter",
    "Усилия заданы для {steel}, оси которого не совпадают с осями {concrete}. Задайте их для последнего",
)
ON_BARE_STEEL = reason(
    "composite_forces_outside",
    "Case {case} has forces at x = {x} of {steel}, where it lies in no concrete",
    "В загружении {case} заданы усилия при x = {x} элемента {steel}, где он не обетонирован",
)


def _guids(*members: Member) -> tuple[str, ...]:
    return tuple(dict.fromkeys(member.guid for member in members))


class _Run:
    def __init__(self, context: Context, finder: Finder, entries: Sequence[Composite]) -> None:
        self._context, self._finder, self._entries = context, finder, entries
        self._selected = [set(context.select(entry.select)) for entry in entries]
        self._base = settings_by_member(context)
        self._merged: dict[tuple[int, ...], Composite] = {}
        self._designs: dict[Hashable, Design] = {}
        self._calculations: dict[Hashable, Calculation] = {}
        self.used: set[int] = set()
        hosted = list(finder.with_hosts())
        settings: dict[Member, MemberSettings] = self._base | {each.lead: self.settings(each) for each in hosted}
        self._model_bodies = ModelBodies(context, settings)
        self._assembler = Assembler(context, finder, self._model_bodies)
        self.found = [self._with_flange(each) for each in hosted]
        self.found += [each for bare in finder.bare if (each := self._under_slab(bare))]

    def _with_flange(self, found: Found) -> Found:
        """A slab is an encased beam's flange if it is tied to it, or if the job gives its width."""
        settings, grades = self.settings(found), self._context.grades
        apart = settings.slab_width_m == 0 or settings.precast or any(self._base[slab].precast for slab in found.slabs)
        if apart or any(grades.of(slab).layered for slab in found.slabs):
            return replace(found, slabs=())
        concrete = (slab for slab in found.slabs if self._model_bodies.concrete(slab))
        return replace(
            found, slabs=tuple(s for s in concrete if settings.slab_width_m or is_tied(s, found, self._context))
        )

    def _under_slab(self, found: Found) -> Found | None:
        """A slab that lies clear of the beam, or has no material, counts only if the job or the connectors say so."""
        settings, beam = self.settings(found), found.shape
        given = [(each.height_mm or _LOW_CONNECTOR) * mm for each in settings.connectors]
        rise = max(given) if given else self._assembler.fasteners.rise_from(beam)
        slabs = found.slabs
        if not (settings.deck or rise):
            clear = any(gap_under(slab, beam) > TOUCHES for slab in slabs)
            touching = self._finder.slabs_at(beam, beam, TOUCHES) if clear else slabs
            slabs = tuple(slab for slab in touching if settings.concrete or self._model_bodies.concrete(slab))
        known = [slab for slab in slabs if self._model_bodies.concrete(slab)]
        slabs = without_toppings(known or slabs, beam, rise)
        return replace(found, slabs=slabs) if slabs and settings.slab_width_m != 0 else None

    def chosen(self, *members: Member) -> tuple[int, ...]:
        return tuple(index for index, selected in enumerate(self._selected) if not selected.isdisjoint(members))

    def settings(self, found: Found) -> Composite:
        """The `[[member]]` keys of the leading member, then every `[[composite]]` entry that selects a part."""
        base, chosen = self._base[found.lead], self.chosen(found.lead, *found.steels, *found.slabs)
        if (key := (id(base), *chosen)) not in self._merged:
            entries = [self._entries[index] for index in chosen]
            cases = {name: _every_case([getattr(each, name) for each in entries]) for name in ("forces", "loads")}
            self._merged[key] = merge(Composite, [base, *entries]).model_copy(update=cases)
        return self._merged[key]

    def calculation(self, found: Found) -> Calculation:
        try:
            assembly = self._assembler.assembly(found, self.settings(found))
            rows = [*self._rows(found, assembly), *job_rows(assembly.settings, assembly.body.length)]
            return self._shared(assembly, rows)
        except CannotCheck as error:
            return stopped(error)
        except (ArithmeticError, LookupError, ValueError, RuntimeError) as error:
            if os.environ.get("IFCVERDICT_DEBUG"):
                raise
            return stopped(CannotCheck(FAULT(error=f"{type(error).__name__}: {error}")))

    def _shared(self, assembly: Assembly, rows: Sequence[ForceRow]) -> Calculation:
        body = assembly.body
        steel = ((body.frame.to_local(assembly.steel.vertices) + 1.7e-7).round(5) + 0.0).tobytes()
        widths = tuple(
            (step.symbol, round(float(step.value), 5)) for step in assembly.steps if isinstance(step.value, float)
        )
        key = (
            design_key(body),
            steel,
            assembly.grades,
            assembly.connection,
            assembly.slab,
            assembly.braced,
            widths,
            assembly.bare,
        )
        design = self._designs.get(key) or Design(assembly)
        if body.surroundings.asked:
            return design.calculate(rows)
        self._designs[key] = design
        loads = tuple(map(_values, rows))
        if (design, loads) not in self._calculations:
            self._calculations[design, loads] = design.calculate(rows)
        return self._calculations[design, loads]

    def _rows(self, found: Found, assembly: Assembly) -> list[ForceRow]:
        """Forces on the steel or on its encasement are those of the whole section. The same rows on both count once."""
        settings, model = assembly.settings, self._context.model
        turned = bool(settings.x_axis or settings.z_axis)
        cases: dict[str, tuple[Member, list[ForceRow]]] = {}
        for member in dict.fromkeys((found.lead, *found.steels)):
            rows = self._context.forces.rows.get(member, ())
            if rows and turned and any(result.guid == member.guid for result in model.results):
                raise CannotCheck(RESULTS_IN_OTHER_AXES)
            own: dict[str, list[ForceRow]] = {}
            if found.girder:
                start = float(box_of(found.girder.frame.to_local(member.solid.vertices))[0, 0])
                rows = tuple(row if row.x is None else replace(row, x=round(row.x + start, 6)) for row in rows)
            elif member is not found.lead:
                rows = tuple(self._moved(rows, member, found.lead, turned))
            for row in rows:
                own.setdefault(row.case, []).append(row)
            for case, given in own.items():
                first, known = cases.setdefault(case, (member, given))
                if first is found.lead and member is not first:
                    if {_values(replace(row, x=None)) for row in given} != {
                        _values(replace(row, x=None)) for row in known
                    }:
                        raise CannotCheck(TWO_SETS(case=case, first=name_of(first), second=name_of(member)))
                elif member is not first:  # pieces of one core, end to end
                    known += given
        return [row for _, rows in cases.values() for row in rows]

    def _moved(self, rows: Sequence[ForceRow], steel: Member, host: Member, turned: bool) -> Iterator[ForceRow]:
        """A core may run through several storeys, each of which takes the rows that lie in it or nearest to it."""
        if rows and (turned or np.einsum("ij,ij->i", steel.frame.axes, host.frame.axes).min() < 0.99):
            raise CannotCheck(OTHER_AXES(steel=name_of(steel), concrete=name_of(host)))
        hosts = self._finder.hosts[steel] if rows else []
        spans = {each: box_of(steel.frame.to_local(each.solid.vertices))[:, 0] for each in hosts}
        for row in rows:
            if row.x is None:
                yield row
                continue
            away = {each: max(low - row.x, row.x - high, 0.0) for each, (low, high) in spans.items()}
            if away[host] <= min(away.values()) + 1e-3:
                if away[host] > _BEYOND:
                    raise CannotCheck(ON_BARE_STEEL(case=row.case, x=m.of(row.x), steel=name_of(steel)))
                yield replace(row, x=min(max(row.x - float(spans[host][0]), 0.0), host.length or 0.0))


def _every_case(tables: Sequence[Sequence[Located | SpanLoad]]) -> list[Located | SpanLoad]:
    """A later entry replaces only the cases that it names."""
    last = {row.case: index for index, rows in enumerate(tables) for row in rows}
    return [row for index, rows in enumerate(tables) for row in rows if last[row.case] == index]


def _values(row: ForceRow) -> Hashable:
    return row.case, row.x, row.long_share, *row.design.items(), None, *row.characteristic.items()


def subjects(context: Context, finder: Finder, entries: Sequence[Composite]) -> Iterator[Subject]:
    """The steel and its encasement are claimed. A slab is not, so that it is also checked as a slab."""
    run = _Run(context, finder, entries)
    for done, found in enumerate(run.found):
        context.progress(CHECKING, done, len(run.found))
        own = {found.lead, *found.steels}
        context.claimed |= own
        context.forces_used |= own
        run.used.update(run.chosen(*own, *found.slabs))
        guids = _guids(found.lead, *found.steels, *found.slabs)
        yield Subject(f"composite:{found.lead.guid}", "composite", name_of(found.lead), guids, run.calculation(found))
    elsewhere = stopped(CannotCheck(OTHER_SHAPE))
    for steel, hosts in finder.others:
        context.claimed.add(steel)
        context.forces_used.add(steel)
        run.used.update(run.chosen(steel, *hosts))
        yield Subject(f"composite:{steel.guid}", "composite", name_of(steel), _guids(steel, *hosts), elsewhere)
    for index, entry in enumerate(entries):
        if index not in run.used:
            name = entry.name or f"composite {index + 1}"
            nothing = stopped(CannotCheck(FINDS_NOTHING(select=entry.select or "*")))
            yield Subject(f"composite:{name}", "composite", name, (), nothing)
