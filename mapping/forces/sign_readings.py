"""Runs a method under every reading of the model's analysis results, and gives each subject one verdict."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Note, NoteKind, Status, Subject, Text, reason, worst
from mapping.forces import ForceRow
from mapping.methods.method import Context, Method, no_progress

SIGNS_OPEN = reason(
    "forces_signs_open",
    "The model's analysis results leave their signs or axes open. This holds under one reading, but under another: "
    "{cause}. Give the forces as a table",
    "Результаты расчёта в модели не определяют знаки или оси усилий. При одном прочтении требование выполнено, при "
    "другом: {cause}. Задайте усилия таблицей",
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


def subjects_of(method: Method, context: Context) -> list[Subject]:
    """A subject passes if it does under every reading, and fails if it does under every one."""
    if not context.model.results:
        return list(method.from_model(context))
    before = replace(context, claimed=set(context.claimed), forces_used=set(context.forces_used))
    subjects = list(method.from_model(context))
    tried: defaultdict[int, list[Calculation]] = defaultdict(list)
    for index, calculation in _readings(method, before, subjects):
        tried[index].append(calculation)
    forces = context.forces
    tabled = {member.guid for member in forces.tabled & forces.readings.keys()}
    untabled = {member.guid for member in forces.readings} - tabled
    joined = {result.guid for result in context.model.results} - tabled
    for index, subject in enumerate(subjects):
        calculation, readings = subject.calculation, tried[index]
        notes = [FROM_MODEL] if joined.intersection(subject.guids) else []
        # A table settles the signs, so against it the model's results can only fail a member outright.
        outright = all(each.status is Status.FAIL for each in readings) and subject.status is not Status.FAIL
        if readings and (outright or untabled.intersection(subject.guids)):
            calculation, notes = _merged(readings), [FROM_MODEL, *[EVERY_READING] * (len(readings) > 1)]
        if notes:
            subjects[index] = replace(subject, calculation=replace(calculation, notes=(*calculation.notes, *notes)))
    return subjects


def _readings(method: Method, before: Context, subjects: Sequence[Subject]) -> Iterator[tuple[int, Calculation]]:
    """Each distinct reading of each subject that has any, by the subject's index."""
    forces, members = before.forces, defaultdict(list)
    for member in before.model.members:
        members[member.guid].append(member)
    own = [[member for guid in subject.guids for member in members[guid]] for subject in subjects]
    doubtful = {index: [m for m in some if m in forces.readings] for index, some in enumerate(own)}
    doubtful = {index: some for index, some in doubtful.items() if some}
    seen: defaultdict[int, list[list[tuple[ForceRow, ...]]]] = defaultdict(list)
    for k in range(max((len(forces.readings[m]) for some in doubtful.values() for m in some), default=0)):
        rows = {**forces.rows, **{member: ways[k % len(ways)] for member, ways in forces.readings.items()}}
        due = set()
        for index, some in doubtful.items():
            if (reading := [rows[member] for member in some]) not in seen[index]:
                seen[index].append(reading)
                if reading == [forces.rows[member] for member in some]:
                    yield index, subjects[index].calculation
                else:
                    due.add(index)
        if not due:
            continue
        wanted = {member for index in due for member in own[index]}
        settled = {some[0] for some in own if len(some) == 1} - wanted
        again = replace(
            before,
            forces=replace(forces, rows={member: rows[member] for member in wanted if member in rows}),
            progress=no_progress,
            claimed=before.claimed | settled,
            forces_used=set(before.forces_used),
            warnings=[],
        )
        found = defaultdict(list)
        for subject in method.from_model(again):
            found[subject.id].append(subject.calculation)
        for index in sorted(due):
            yield index, found[subjects[index].id].pop(0)


def _merged(readings: Sequence[Calculation]) -> Calculation:
    """Check by check. One that fails under some readings only is a doubt, unless no reading is left without a fail."""
    versions: defaultdict[tuple[str, int], list[Check]] = defaultdict(list)
    for reading in readings:
        count: Counter[str] = Counter()
        for check in reading.checks:
            count[check.id] += 1
            versions[check.id, count[check.id]].append(check)
    always = {key for key, some in versions.items() if sum(c.status is Status.FAIL for c in some) == len(readings)}
    hopeless = all(reading.status is Status.FAIL for reading in readings)
    checks = []
    for key, some in versions.items():
        check = max(some, key=lambda each: each.severity) if key in always else worst(some)
        if check.status is Status.FAIL and key not in always and (always or not hopeless):
            check = check.with_status(Status.REVIEW, SIGNS_OPEN(cause=check.reason or check.title))
        checks.append(check)
    ranked = sorted(readings, key=lambda reading: sorted(c.severity for c in reading.checks if not c.detailing))
    outright = any(not versions[key][0].detailing for key in always)
    return replace(ranked[-1] if outright else ranked[0], checks=tuple(checks))
