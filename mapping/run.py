"""Runs the methods over a model or a job and gathers the result tree."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from calc.core import Calculation, Clause, InputError, Rule, Status, Subject, Text, reason
from ifc_io.model import Model
from mapping.forces import ForceRow, Forces
from mapping.forces.sign_readings import subjects_of
from mapping.grades import Grades
from mapping.job import Job
from mapping.methods import methods
from mapping.methods.method import Context, Progress, no_progress
from mapping.reading import word_problem
from mapping.results import InputFile, Loading, Results, Unread

INPUT_DATA = Clause(Text("Input data", "Исходные данные"), "")
READ_WHOLE = Rule("input.unread", INPUT_DATA, Text("The model was read whole", "Модель прочитана полностью"))
FORCES_APPLY = Rule("input.forces", INPUT_DATA, Text("Every force was applied", "Все усилия учтены"))

AFFECTED = reason(
    "affected_by_unread",
    "{count} element(s) that may belong to this member could not be read, first {guid}: {cause}",
    "Не прочитано элементов, которые могут относиться к этой конструкции: {count}; первый — {guid}: {cause}",
)
ROW_UNUSABLE = reason(
    "forces_unusable",
    "{count} row(s) of forces could not be applied, first: {cause}",
    "Не удалось учесть строк усилий: {count}; первая: {cause}",
)
NO_MEMBERS = Text(
    "The model has no wall, slab, beam, column, pile or footing with a body, so nothing was checked.",
    "В модели нет стен, плит, балок, колонн, свай или фундаментов с геометрией; проверять нечего.",
)
UNHOSTED = Text(
    "{count} bar(s) lie in no member and were not checked: {guids}",
    "Стержней вне конструкций (не проверены): {count}: {guids}",
)
UNUSED_MATERIALS = Text(
    "No material of the model has these names from [materials]: {names}",
    "В модели нет материалов с именами из [materials]: {names}",
)
ABOUT = Text("{name} ({guid}): {cause}", "{name} ({guid}): {cause}")
NOTHING_TO_CALCULATE = reason(
    "nothing_to_calculate",
    "{file}: the job has no entry to calculate; add one of {keys}",
    "{file}: в задании нет ни одного расчёта; добавьте один из разделов {keys}",
)


def check_model(
    model: Model, job: Job, forces: Forces, inputs: Sequence[InputFile] = (), progress: Progress = no_progress
) -> Results:
    """Every method in turn. No subject passes while something unread or unapplied may bear on it."""
    context = Context(model, job, Grades(job.materials), forces, progress)
    subjects = [subject for method in methods().values() for subject in subjects_of(method, context)]
    unread = tuple(Unread(r.guid, r.ifc_class, r.name, word_problem(r.problem)) for r in model.unread)
    return Results(
        subjects=_with_unique_ids(_with_input_doubts(subjects, model, forces)),
        inputs=tuple(inputs),
        unread=unread,
        unmatched=forces.unmatched,
        warnings=(*_model_warnings(context), *context.warnings),
        model=model,
        loadings={member.guid: _loading(rows) for member, rows in forces.rows.items()},
    )


def calculate_job(job: Job, inputs: Sequence[InputFile] = (), progress: Progress = no_progress) -> Results:
    """Every method on the sizes typed in the job."""
    subjects = [subject for method in methods().values() for subject in method.from_job(job, progress)]
    if not subjects:
        raise InputError(
            NOTHING_TO_CALCULATE(file=str(job.path or "job"), keys=tuple(f"[[{key}]]" for key in methods()))
        )
    return Results(_with_unique_ids(subjects), tuple(inputs))


def _loading(rows: Sequence[ForceRow]) -> Loading:
    return Counter(name for row in rows for name in row.design)


def _with_input_doubts(subjects: Iterable[Subject], model: Model, forces: Forces) -> Iterable[Subject]:
    unread = defaultdict(list)
    tabled = {member.guid for member in forces.tabled}  # a table makes up for a doubtful result in the model
    for index, remark in enumerate(model.unread):
        for guid in remark.affects - tabled if remark.problem.code.startswith("result_") else remark.affects:
            unread[guid].append(index)
    unusable = {member.guid: texts for member, texts in forces.unusable.items()}
    extended: dict[tuple[Calculation, tuple[int, ...], tuple[Text, ...]], Calculation] = {}
    for subject in subjects:
        remarks = tuple(sorted({index for guid in subject.guids for index in unread.get(guid, ())}))
        rows = tuple(text for guid in subject.guids for text in unusable.get(guid, ()))
        if subject.status is Status.NOT_APPLICABLE:
            remarks = ()
        if not remarks and not rows:
            yield subject
            continue
        key = (subject.calculation, remarks, rows)
        if key not in extended:
            checks = list(subject.checks)
            if remarks:
                first = model.unread[remarks[0]]
                why = AFFECTED(count=len(remarks), guid=first.guid, cause=word_problem(first.problem))
                checks.insert(0, READ_WHOLE.not_checked(why))
            if rows:
                checks.insert(0, FORCES_APPLY.not_checked(ROW_UNUSABLE(count=len(rows), cause=rows[0])))
            extended[key] = replace(subject.calculation, checks=tuple(checks))
        yield replace(subject, calculation=extended[key])


def _with_unique_ids(subjects: Iterable[Subject]) -> tuple[Subject, ...]:
    seen: Counter[str] = Counter()
    unique = []
    for subject in subjects:
        seen[subject.id] += 1
        unique.append(subject if seen[subject.id] == 1 else replace(subject, id=f"{subject.id}#{seen[subject.id]}"))
    return tuple(unique)


def _model_warnings(context: Context) -> Iterable[Text]:
    model = context.model
    if not model.members:
        yield NO_MEMBERS
    loose = [bar.guid for bar in model.bars if not model.hosts.get(bar)]
    if loose:
        guids = tuple(dict.fromkeys(loose))
        yield UNHOSTED(count=len(loose), guids=guids if len(guids) <= 10 else (*guids[:10], "…"))
    if unused := tuple(context.grades.unused(model)):
        yield UNUSED_MATERIALS(names=unused)
    for remark in model.warnings:
        yield ABOUT(name=remark.name.strip() or remark.ifc_class, guid=remark.guid, cause=word_problem(remark.problem))
