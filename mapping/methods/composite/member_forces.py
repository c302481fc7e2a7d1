"""The rows of the forces table for a composite member, which may name its steel or its encasement.

Either way they are the forces of the whole section. They are moved to the axis of the whole member, and the same rows
on both count once.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from calc.core import CannotCheck, reason
from calc.core.units import m
from geometry.solids.boxes import box_of
from geometry.structure.joints import shared_length
from geometry.tolerances import SAME_PLACE
from ifc_io.model import Member
from mapping.concrete.model_bodies import RESULTS_IN_OTHER_AXES
from mapping.forces import ForceRow
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.recognise import Finder, Found
from mapping.methods.method import Context, name_of
from mapping.runner.fingerprint import fingerprint

_BEYOND = 0.5  # a force on the steel this far beyond the concrete's end still belongs to that end
_SAME_AXES = 0.99  # the least cosine between an axis of the steel and that of its encasement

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


def table_rows(context: Context, finder: Finder, found: Found, settings: Composite) -> list[ForceRow]:
    """Raises `CannotCheck` for rows that contradict each other, or that cannot be placed on the member."""
    turned = bool(settings.x_axis or settings.z_axis)
    given_for: dict[str, Member] = {}
    cases: dict[str, list[ForceRow]] = {}
    for member in dict.fromkeys((found.lead, *found.steels)):
        rows: Sequence[ForceRow] = context.forces.rows.get(member, ())
        if not rows:
            continue
        if turned and any(result.guid == member.guid for result in context.model.results):
            raise CannotCheck(RESULTS_IN_OTHER_AXES)
        if member is not found.lead:
            if turned or np.einsum("ij,ij->i", member.frame.axes, found.lead.frame.axes).min() < _SAME_AXES:
                raise CannotCheck(OTHER_AXES(steel=name_of(member), concrete=name_of(found.lead)))
            rows = _along_host(rows, member, found.lead, finder.hosts[member])
        for case, own in _by_case(rows).items():
            if case not in cases:
                given_for[case], cases[case] = member, own
            elif given_for[case] is not found.lead:  # pieces of one core, end to end
                cases[case] += own
            elif _values(own) != _values(cases[case]):
                raise CannotCheck(TWO_SETS(case=case, first=name_of(found.lead), second=name_of(member)))
    return list(chain.from_iterable(cases.values()))


def _by_case(rows: Sequence[ForceRow]) -> dict[str, list[ForceRow]]:
    cases: dict[str, list[ForceRow]] = {}
    for row in rows:
        cases.setdefault(row.case, []).append(row)
    return cases


def _values(rows: Sequence[ForceRow]) -> set[Hashable]:
    """The forces, wherever they act."""
    return {fingerprint(replace(row, x=None, y=None, within=None)) for row in rows}


def _along_host(rows: Sequence[ForceRow], steel: Member, host: Member, hosts: Sequence[Member]) -> list[ForceRow]:
    """A core may run through several storeys, each of which takes the rows that lie in it or nearest to it."""
    spans = {each: box_of(steel.frame.to_local(each.solid.vertices))[:, 0] for each in hosts}
    host_start = float(spans[host][0])
    moved = []
    for row in rows:
        if row.x is None and row.within:  # given for one length of the core
            start, end = (place - host_start for place in row.within[0])
            if shared_length((start, end), (0.0, host.length or 0.0)) > SAME_PLACE:
                moved.append(replace(row, within=((start, end), row.within[1])))
            continue
        if row.x is None:
            moved.append(row)
            continue
        away = {each: max(start - row.x, row.x - end, 0.0) for each, (start, end) in spans.items()}
        if away[host] > min(away.values()) + SAME_PLACE:
            continue
        if away[host] > _BEYOND:
            raise CannotCheck(ON_BARE_STEEL(case=row.case, x=m.of(row.x), steel=name_of(steel)))
        moved.append(replace(row, x=min(max(row.x - host_start, 0.0), host.length or 0.0)))
    return moved
