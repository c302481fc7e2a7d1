"""The utilisation of a member once the openings for its services have cut its bars.

The bars are cut in a copy of the model, for all the services at once, and the member's own method checks it again
under the same forces. The pieces that are left have to anchor themselves. The concrete stays whole.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from calc.core import Status, Subject, Text, Value
from calc.core.units import one
from geometry.coordination.rods import left_between, piece_of
from ifc_io.model import Bar, Member
from ifc_io.read.hosting import with_bars
from mapping.coordination.finding import Finding
from mapping.coordination.services import ServiceFinding
from mapping.forces import Forces
from mapping.methods import methods
from mapping.methods.method import Context
from mapping.run import run_method
from mapping.structure import Structure
from mapping.structure.bars.owners import mark_foreign_bars

_WITH_FORCES = ("composite", "rc")
_STUB = 0.02  # a shorter piece of a bar is dropped

BEFORE = Text("Utilisation of the member as modelled", "Коэффициент использования по модели")
AFTER = Text("Utilisation with the bars cut", "Коэффициент использования с перерезанными стержнями")
WITH_CUTS = Text(
    "{finding} With the bars cut for all its services, the member's utilisation goes from {before} to {after}.",
    "{finding} Если перерезать стержни у всех коммуникаций в элементе, коэффициент использования изменится с "
    "{before} до {after}.",
)
NO_CAPACITY = Text(
    "{finding} With the bars cut for all its services, the member cannot be shown to carry its forces.",
    "{finding} Если перерезать стержни у всех коммуникаций в элементе, его несущая способность не подтверждается.",
)


def with_utilisations(
    findings: Sequence[Finding], structure: Structure, forces: Forces, subjects: Sequence[Subject]
) -> list[Finding]:
    """The same findings. Those that cut the bars of a member with forces say what that does to it."""
    cutting = [each for each in findings if isinstance(each, ServiceFinding) and each.cuts]
    loaded = {each.member for each in cutting} & forces.rows.keys()
    before = _by_member(subjects, loaded, structure)
    if not before:
        return list(findings)
    cuts: dict[Bar, list[tuple[float, float]]] = {}
    for finding in cutting:
        for bar, spans in finding.cuts.items():
            cuts.setdefault(bar, []).extend(spans)
    used = {subject.method for subject in before.values()}
    after = _by_member(_checked(_with_cuts(structure, cuts), forces, set(before), used), before, structure)

    changed: dict[Finding, Finding] = {}
    for finding in cutting:
        member = finding.member
        if member in before and (was := _utilisation(before[member])) is not None:
            now = _utilisation(after[member], before[member]) if member in after else None
            why = NO_CAPACITY(finding=finding.reason)
            if now is not None:
                why = WITH_CUTS(finding=finding.reason, before=round(was, 2), after=round(now, 2))
            values = [Value("utilisation_uncut", was, one, BEFORE), Value("utilisation_cut", now, one, AFTER)]
            why = replace(why, code=finding.reason.code)
            changed[finding] = replace(finding, reason=why, values=[*finding.values, *values])
    return [changed.get(finding, finding) for finding in findings]


def _by_member(subjects: Iterable[Subject], members: Iterable[Member], structure: Structure) -> dict[Member, Subject]:
    wanted, found = {}, {}
    for member in members:
        wanted.update(dict.fromkeys(structure.guids_of([member]), member))
    for subject in subjects:
        if subject.method in _WITH_FORCES:
            found.update({wanted[guid]: subject for guid in subject.guids if guid in wanted})
    return found


def _with_cuts(structure: Structure, cuts: dict[Bar, list[tuple[float, float]]]) -> Structure:
    pieces: dict[Bar, list[Bar]] = {}
    for bar, spans in cuts.items():
        pieces[bar] = []
        for start, end in left_between(spans, bar.rod.length):
            splices = bar.splices[0] if start == 0 else None, bar.splices[1] if end == bar.rod.length else None
            if end - start > _STUB:
                pieces[bar].append(replace(bar, rod=piece_of(bar.rod, start, end), splices=splices))
    model = mark_foreign_bars(with_bars(structure.model, pieces), structure.job, structure.grades)
    return replace(structure, model=model)


def _checked(structure: Structure, forces: Forces, members: set[Member], used: set[str]) -> list[Subject]:
    """Plain concrete is checked for these members alone. A composite member needs its neighbours to be recognised."""
    subjects = []
    if "composite" in used:
        subjects += run_method(methods()["composite"], Context(structure, forces))
    if "rc" in used:
        own = replace(forces, rows={member: forces.rows[member] for member in members})
        others = set(structure.model.members) - members
        subjects = [*run_method(methods()["rc"], Context(structure, own, claimed=others)), *subjects]
    return subjects


def _utilisation(subject: Subject, earlier: Subject | None = None) -> float | None:
    """The greatest, but for detailing. None if a capacity is nil, or a check that had a figure `earlier` has none."""
    checks = [check for check in subject.checks if not check.detailing]
    measured = {check.id for check in earlier.checks if check.utilisation is not None} if earlier else set()
    for check in checks:
        if check.utilisation is None and check.id in measured and check.status.rank < Status.PASS.rank:
            return None
    return max((check.utilisation for check in checks if check.utilisation is not None), default=None)
