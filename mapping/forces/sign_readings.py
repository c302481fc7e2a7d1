"""Runs a method under every reading of the model's analysis results, and gives each subject one verdict.

Analysis results, in an IFC file or from a program, often leave signs or axes open, so a member may have several
readings of its forces. The method runs once on the first. For each further reading it runs again on the subjects whose
forces that reading changes. A subject passes if it does under every reading, and fails if it does under every one.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from calc.core import Calculation, CannotCheck, Check, Note, NoteKind, Status, Subject, Text, reason, worst
from ifc_io.model import Member
from mapping.forces import ForceRow
from mapping.forces.analysis.findings import EVERY_PROGRAM_READING, UNDER_ONE_READING
from mapping.methods.method import Context, no_progress
from mapping.runner.faults import FAULT, not_processed
from mapping.structure.parts import STANDING

Run = Callable[[Context], list[Subject]]
Rows = Mapping[Member, tuple[ForceRow, ...]]

PUNCHING = "rc.punching"  # its checks take the forces of the columns too

SIGNS_OPEN = reason(
    "forces_signs_open",
    "The model's analysis results leave their signs or axes open. This holds under one reading, but under another: "
    "{cause}. Give the forces as a table",
    "Результаты расчёта в модели не определяют знаки или оси усилий. При одном прочтении требование выполнено, при "
    "другом: {cause}. Задайте усилия таблицей",
)
NOT_FOUND_AGAIN = Text(
    "it was not recognised under another reading of the forces", "конструкция не распознана при другом прочтении усилий"
)
FROM_MODEL = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Forces come from the model's analysis results. In a diagram, N is taken as positive in tension; where its "
        "moments and shears agree, their signs are those of a downward load. Give a table if the load acts upwards.",
        "Усилия взяты из результатов расчёта в модели. На эпюре положительная N принята растягивающей; если моменты "
        "согласуются с поперечными силами, знаки взяты для нагрузки вниз. При нагрузке вверх задайте усилия таблицей.",
    ),
)
EVERY_READING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The model leaves the signs or axes of its results open, so every reading was checked. The worst is shown, or "
        "the mildest if all of them fail.",
        "Модель не определяет знаки или оси усилий, поэтому проверены все прочтения. Показано худшее, а если "
        "требования нарушены при всех — самое благоприятное.",
    ),
)


def under_every_reading(run: Run, context: Context) -> list[Subject]:
    """The subjects that `run` gives, each with the verdict of all its readings."""
    if not (context.model.results or context.forces.readings):
        return run(context)
    before = replace(context, claimed=set(context.claimed), forces_used=set(context.forces_used))
    subjects = run(context)
    tried = _calculations_by_subject(run, before, subjects)
    forces = context.forces
    tabled = context.structure.guids_of(forces.tabled & forces.readings.keys())
    untabled = context.structure.guids_of(forces.readings) - tabled
    from_model = {result.guid for result in context.model.results} - tabled
    imported = context.structure.guids_of(forces.imported.members if forces.imported else ())
    said: dict[tuple[object, ...], Calculation] = {}
    for index, subject in enumerate(subjects):
        calculation, readings = subject.calculation, tried[subject]
        notes = [FROM_MODEL] if from_model.intersection(subject.guids) else []
        # A table settles the signs, so against it the model's results can only fail a member outright.
        outright = all(each.status is Status.FAIL for each in readings) and subject.status is not Status.FAIL
        if readings and imported.intersection(subject.guids):
            calculation, notes = _merged(readings, imported=True), [*notes, EVERY_PROGRAM_READING]
        elif readings and (outright or untabled.intersection(subject.guids)):
            calculation = _merged(readings)
            notes = [FROM_MODEL, EVERY_READING] if len(readings) > 1 else [FROM_MODEL]
        if notes:
            calculation = replace(calculation, notes=(*calculation.notes, *notes))
            key = subject.same_as or subject.id, subject.calculation, *readings  # one member's elements share it
            subjects[index] = replace(subject, calculation=said.setdefault(key, calculation))
    return subjects


def _calculations_by_subject(
    run: Run, before: Context, subjects: Sequence[Subject]
) -> defaultdict[Subject, list[Calculation]]:
    """A calculation for each distinct reading of each subject that has any."""
    forces, members = before.forces, _members_by_subject(before, subjects)
    in_doubt: dict[Subject, list[Member]] = {}
    count = 0
    for subject in subjects:
        bearing_on_it = [*members[subject], *_punching_columns(before, subject, members[subject])]
        if open_members := [member for member in bearing_on_it if member in forces.readings]:
            in_doubt[subject] = open_members
            count = max(count, *(len(forces.readings[member]) for member in open_members))
    found: defaultdict[Subject, list[Calculation]] = defaultdict(list)
    seen: defaultdict[Subject, list[list[tuple[ForceRow, ...]]]] = defaultdict(list)
    for number in range(count):
        rows = dict(forces.rows)
        for member, readings in forces.readings.items():
            rows[member] = readings[number % len(readings)]
        due = []
        for subject, open_members in in_doubt.items():
            reading = [rows[member] for member in open_members]
            if reading in seen[subject]:
                continue
            seen[subject].append(reading)
            if reading == [forces.rows[member] for member in open_members]:
                found[subject].append(subject.calculation)
            else:
                due.append(subject)
        if due:
            for subject, calculation in zip(due, _run_again(run, before, subjects, due, rows), strict=True):
                found[subject].append(calculation)
    return found


def _punching_columns(context: Context, subject: Subject, members: Sequence[Member]) -> list[Member]:
    if not any(check.id.startswith(PUNCHING) for check in subject.checks):
        return []
    contacts = [each for member in members for each in context.structure.framing.contacts(member)]
    return list(dict.fromkeys(each.other for each in contacts if each.other.kind in STANDING))


def _members_by_subject(context: Context, subjects: Sequence[Subject]) -> dict[Subject, list[Member]]:
    by_guid = defaultdict(list)
    for element in context.structure.drawn.members:
        by_guid[element.guid].append(context.structure.member_of(element))
    members: dict[Subject, list[Member]] = {subject: [] for subject in subjects}
    for subject in subjects:
        for guid in subject.guids:
            members[subject] += by_guid[guid]
    return members


def only(before: Context, subjects: Sequence[Subject], due: Sequence[Subject]) -> Context:
    """For a run on the `due` subjects. Other subjects of one member are marked as done, and so are skipped."""
    members = _members_by_subject(before, subjects)
    wanted = {member for subject in due for member in members[subject]}
    settled = {own[0] for own in members.values() if len(own) == 1} - wanted
    return replace(
        before,
        progress=no_progress,
        claimed=before.claimed | settled,
        forces_used=before.forces_used | (before.forces.rows.keys() - wanted),
        warnings=[],
    )


def _run_again(
    run: Run, before: Context, subjects: Sequence[Subject], due: Sequence[Subject], rows: Rows
) -> list[Calculation]:
    """The `due` subjects under these rows."""
    again = replace(only(before, subjects, due), forces=replace(before.forces, rows=rows))
    by_id = defaultdict(list)
    for subject in run(again):
        by_id[subject.id].append(subject.calculation)
    lost = not_processed(CannotCheck(FAULT(error=NOT_FOUND_AGAIN)))
    return [by_id[subject.id].pop(0) if by_id[subject.id] else lost for subject in due]


def _merged(readings: Sequence[Calculation], imported: bool = False) -> Calculation:
    """Check by check. One that fails under some readings only is a doubt, unless no reading is left without a fail."""
    versions: defaultdict[tuple[str, int], list[Check]] = defaultdict(list)
    for reading in readings:
        count: Counter[str] = Counter()
        for check in reading.checks:
            count[check.id] += 1
            versions[check.id, count[check.id]].append(check)
    always_failing = set()
    for key, same in versions.items():
        if sum(check.status is Status.FAIL for check in same) == len(readings):
            always_failing.add(key)
    # Each reading fails, but each for another cause: then those failures have to stand.
    failures_stand = not always_failing and all(reading.status is Status.FAIL for reading in readings)
    checks = []
    for key, same in versions.items():
        if key in always_failing:
            check = max(same, key=lambda each: each.severity)  # the mildest
        else:
            check = worst(same)
            varies = sum(each.status is check.status for each in same) < len(readings)
            if imported and varies and check.status.rank < Status.PASS.rank and not failures_stand:
                why = UNDER_ONE_READING(cause=check.reason or check.title)  # the import raises one finding for all
                check = replace(check.with_status(Status.REVIEW, why), repeats=True, fix="")
            elif check.status is Status.FAIL and not failures_stand:
                check = check.with_status(Status.REVIEW, SIGNS_OPEN(cause=check.reason or check.title))
        checks.append(check)
    worst_first = sorted(readings, key=_severities)
    fails_outright = any(not versions[key][0].detailing for key in always_failing)
    return replace(worst_first[-1] if fails_outright else worst_first[0], checks=tuple(checks))


def _severities(calculation: Calculation) -> list[tuple[int, float]]:
    return sorted(check.severity for check in calculation.checks if not check.detailing)
