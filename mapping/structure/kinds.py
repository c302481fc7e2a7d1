"""The kind of a member where the table of forces or the job has a say. The job has the last word."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ifc_io.model import Kind, Member, Model, Problem, Remark
from ifc_io.read.hosting import with_members
from ifc_io.read.kinds import is_borderline, other_reading, recast
from mapping.concrete.settings import MemberSettings
from mapping.forces.columns import COMPONENTS, is_plate
from mapping.forces.targets import Targets
from mapping.grades import Grades
from mapping.job import Job
from mapping.tables import Row

_PLATES = (Kind.WALL, Kind.SLAB)


def follow_table(model: Model, rows: Sequence[Row]) -> Model:
    """A borderline member whose rows all hold the other kind of forces is read as that kind."""
    targets, may_be_either = Targets(model), cache(is_borderline)
    filled: defaultdict[Member, set[bool]] = defaultdict(set)  # True stands for forces per metre
    loaded: defaultdict[Member, set[bool]] = defaultdict(set)  # the same without the zeros that pad a mixed table
    for row in rows:
        target = targets.of(row.texts, hint=False)
        # A container's forces go to those of its parts that they suit, so only a lone part follows them.
        for member in filter(
            may_be_either, (*target.members, *(each[0] for each in target.assemblies if len(each) == 1))
        ):
            forces = [(COMPONENTS[key].for_plates, value) for key, value in row.numbers.items() if key in COMPONENTS]
            filled[member].update(per_metre for per_metre, _ in forces)
            loaded[member].update(per_metre for per_metre, value in forces if value)

    with_results = {result.guid for result in model.results}
    changed = {}
    for member, kinds in filled.items():
        is_other_kind = (loaded[member] or kinds) == {not is_plate(member)}
        may_change = is_other_kind and member.guid not in with_results
        if may_change and (other := other_reading(member)):
            changed[member] = other
    return with_members(model, changed)


def obey_job(model: Model, job: Job, grades: Grades) -> Model:
    """Each member takes the `kind` of the last `[[member]]` entry that gives it one, or gets a warning."""
    wanted: dict[str, Kind] = {}
    for entry in job.entries("member", MemberSettings):
        if entry.kind:
            guids = model.select(entry.select) if entry.select else (member.guid for member in model.members)
            wanted.update(dict.fromkeys(guids, Kind(entry.kind)))

    with_results = {result.guid for result in model.results}
    changed, refusals = {}, []
    for member in model.members:
        kind = wanted.get(member.guid, member.kind)
        if kind is member.kind:
            continue
        obeyed = _as_kind(member, kind)
        if obeyed is None:
            refusals.append(_refusal(member, "kind_refused", kind))
        elif obeyed.frame is not member.frame and member.guid in with_results:
            refusals.append(_refusal(member, "kind_has_results", kind))
        else:
            changed[member] = obeyed
    return replace(with_members(model, changed), warnings=(*model.warnings, *refusals))


def _as_kind(member: Member, kind: Kind) -> Member | None:
    """A member keeps its axes if it stays linear, or stays a plate: then only the rules for it change."""
    is_block = member.area is None and member.thickness is None
    plate = kind in _PLATES or (kind is Kind.FOOTING and member.area is None)
    if not is_block and plate == is_plate(member):
        return replace(member, kind=kind)
    return recast(member, kind, plate)


def _refusal(member: Member, code: str, kind: Kind) -> Remark:
    return Remark(member.guid, member.ifc_class, member.name, Problem(code, {"kind": kind.value}))
