"""What imported forces add to a run's results: notes and doubts on members, and one finding for the open signs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Status, Subject
from calc.sp63.punching import covers_every_column
from ifc_io.model import Member
from mapping.forces.analysis import Applied, Imported, findings
from mapping.forces.analysis.conventions import BETWEEN_SECTIONS, QUESTIONS
from mapping.forces.analysis.peaks import LEFT_TO_PUNCHING
from mapping.forces.sign_readings import Run, only, under_every_reading
from mapping.methods.method import Context
from mapping.structure import Structure
from mapping.tables.spelling import toml_string


def run_on_imported(run: Run, context: Context, imported: Imported) -> list[Subject]:
    """One method's subjects. A slab whose punching turns out not to be checked is run again with all its shear."""
    before = replace(context, claimed=set(context.claimed), forces_used=set(context.forces_used))
    subjects = under_every_reading(run, context)
    by_guid = _by_guid(context.structure, imported)
    members = {subject: [by_guid[guid] for guid in subject.guids if guid in by_guid] for subject in subjects}

    unpunched = []
    for subject in subjects:
        if any(imported.members[member].columns for member in members[subject]) and not _checks_punching(subject):
            unpunched.append(subject)
    again: dict[str, Subject] = {}
    if unpunched:
        slabs = {member for subject in unpunched for member in members[subject] if imported.members[member].columns}
        whole = {slab: imported.members[slab].with_all_shear for slab in slabs}
        rows = {**context.forces.rows, **{slab: readings[0] for slab, readings in whole.items()}}
        readings = {**context.forces.readings, **{slab: each for slab, each in whole.items() if len(each) > 1}}
        forces = replace(context.forces, rows=rows, readings=readings)
        due = {subject.id for subject in unpunched}
        rerun = under_every_reading(run, replace(only(before, subjects, unpunched), forces=forces))
        again = {subject.id: subject for subject in rerun if subject.id in due}

    finished = []
    shared: dict[tuple[object, ...], Calculation] = {}  # the elements of one member keep one calculation
    for subject in subjects:
        own = list(dict.fromkeys(members[subject]))
        calculation = again.get(subject.id, subject).calculation
        key = (calculation, *own)
        if key not in shared:
            applied = [imported.members[member] for member in own]
            shared[key] = _with_remarks(calculation, applied, has_all_shear=subject.id in again)
        finished.append(replace(subject, calculation=shared[key]))
    return finished


def _by_guid(structure: Structure, imported: Imported) -> dict[str, Member]:
    return {element.guid: member for member in imported.members for element in structure.elements_of(member)}


def _checks_punching(subject: Subject) -> bool:
    return covers_every_column(subject.calculation)


def _with_remarks(calculation: Calculation, applied: Sequence[Applied], has_all_shear: bool) -> Calculation:
    if not applied or calculation.status is Status.NOT_APPLICABLE:
        return calculation
    doubts, notes, checks = [], list(calculation.notes), calculation.checks
    for each in applied:
        doubts += each.doubts
        notes += each.notes
        if each.columns and not has_all_shear:
            notes.append(LEFT_TO_PUNCHING)
    if any(doubt.id == findings.BALANCE.id for doubt in doubts):
        checks = tuple(map(_unproven, checks))
    return replace(calculation, checks=(*dict.fromkeys(doubts), *checks), notes=tuple(dict.fromkeys(notes)))


def _unproven(check: Check) -> Check:
    if check.status is not Status.FAIL or check.detailing:
        return check
    return check.with_status(Status.REVIEW, findings.UNSOUND_FORCES(cause=check.reason or check.title))


def import_findings(subjects: Sequence[Subject], structure: Structure, imported: Imported) -> list[Subject]:
    return [*imported.findings, *_open_signs(subjects, structure, imported)]


def _open_signs(subjects: Sequence[Subject], structure: Structure, imported: Imported) -> Iterator[Subject]:
    """For each entry whose open signs decide a verdict: the members, and the lines that would state the signs."""
    by_guid = _by_guid(structure, imported)
    keys: defaultdict[int, set[str]] = defaultdict(set)
    in_doubt: defaultdict[int, dict[Subject, None]] = defaultdict(dict)
    for subject in subjects:
        codes = {check.reason.code for check in subject.checks if check.reason}
        if subject.status is Status.REVIEW and findings.UNDER_ONE_READING.code in codes:
            for member in _with_columns([by_guid[guid] for guid in subject.guids if guid in by_guid], imported):
                for each in imported.members[member].open_keys:
                    keys[each.entry].add(each.key)
                    in_doubt[each.entry][subject] = None
    for number, doubtful in sorted(in_doubt.items()):
        file = imported.matches[number - 1].file
        asked = [key for key in QUESTIONS if key in keys[number]]
        names = findings.some_names(subject.name for subject in doubtful)
        why = findings.OPEN(
            count=len(doubtful), names=names, file=file, questions=tuple(QUESTIONS[key].about for key in asked)
        )
        lines = [_job_line(key) for key in asked if key != BETWEEN_SECTIONS]
        check = replace(findings.SIGNS.review(why), fix=findings.in_entry(number, lines) if lines else "")
        guids = [guid for subject in doubtful for guid in subject.guids]
        yield findings.finding(f"signs:{number}", findings.OPEN_TITLE(file=file), guids, check)


def _with_columns(members: list[Member], imported: Imported) -> list[Member]:
    columns = [column for member in members for column in imported.members[member].columns]
    return [*members, *(column for column in columns if column in imported.members)]


def _job_line(key: str) -> str:
    """The likeliest value, and the others in a comment."""
    first, *others = QUESTIONS[key].values
    if not isinstance(first, str):
        return f"{key} = {first}"
    return f"{key} = {toml_string(first)}  # {', '.join(map(toml_string, others))}"
