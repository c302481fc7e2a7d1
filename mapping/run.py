"""The one runner: takes every method over a model or a job, and gathers the result tree.

For each method in turn:

1. Recognise. The method yields a `Task` for each subject, from each of its job entries and from the model. The
   members that a task claims are closed to what comes after.
2. Solve. Equal designs are solved once (`runner.solving`).
3. Name. Each task becomes a `Subject` with an id, or one for each element of a joined member (`runner.subjects`).

A fault at any step costs the subject that met it, or the job entry if it has no subjects yet (`runner.faults`).
Last, input that could not be used puts its subjects in doubt (`runner.doubts`).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from calc.core import Calculation, CannotCheck, InputError, Subject, Text, reason
from calc.core.figure import Overlay
from ifc_io.model import Member
from mapping.forces import ForceRow, Forces
from mapping.forces.sign_readings import under_every_reading
from mapping.job import Job
from mapping.methods import methods
from mapping.methods.likeness import hints
from mapping.methods.method import Context, Method, Progress, Task, no_progress
from mapping.reading import word_problem
from mapping.reading.causes import ABOUT
from mapping.results import InputFile, Loading, Results, Unread
from mapping.runner.doubts import with_input_doubts
from mapping.runner.faults import attempt, not_processed
from mapping.runner.mixed_classes import proven
from mapping.runner.solving import solve
from mapping.runner.subjects import Subjects
from mapping.structure import Structure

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
NO_OVERLAYS = Text(
    "{name}: the 3D view does not show its results: {cause}", "{name}: результаты не показаны в 3D: {cause}"
)
NOTHING_TO_CALCULATE = reason(
    "nothing_to_calculate",
    "{file}: the job has no entry to calculate; add one of {keys}",
    "{file}: в задании нет ни одного расчёта; добавьте один из разделов {keys}",
)


def check_model(
    structure: Structure, forces: Forces, inputs: Sequence[InputFile] = (), progress: Progress = no_progress
) -> Results:
    """Every method in turn. No subject passes while something unread or unapplied may bear on it."""
    context = Context(structure, forces, progress)
    model = structure.model
    subjects: list[Subject] = []
    for method in methods().values():
        context.warnings += hints(method, context.seen_by(method))
        subjects += _run_on_all_forces(method, context)
    if forces.imported:
        from mapping.forces.analysis.verdicts import import_findings

        subjects += import_findings(subjects, structure, forces.imported)
        context.warnings += forces.imported.warnings
    unread = tuple(Unread(r.guid, r.ifc_class, r.name, word_problem(r.problem)) for r in model.unread)
    return Results(
        subjects=_with_unique_ids(with_input_doubts(subjects, structure, forces)),
        inputs=tuple(inputs),
        unread=unread,
        unmatched=forces.unmatched,
        warnings=(*_model_warnings(context), *forces.warnings, *context.warnings),
        model=structure.drawn,
        loadings=_loadings(structure, forces),
        analysis=forces.imported.matches if forces.imported else (),
    )


def calculate_job(job: Job, inputs: Sequence[InputFile] = (), progress: Progress = no_progress) -> Results:
    """Every method on the sizes typed in the job."""
    subjects: list[Subject] = []
    warnings: list[Text] = []
    for method in methods().values():
        tasks: list[Task] = []
        for name, entry in _entries(method, job, progress):
            tasks += _recognised(name, partial(method.from_sizes, job, name, entry, progress))
        subjects += _subjects(method, tasks, None, progress, warnings)
    if not subjects:
        keys = tuple(f"[[{key}]]" for key in methods())
        raise InputError(NOTHING_TO_CALCULATE(file=str(job.path or "job"), keys=keys))
    return Results(_with_unique_ids(subjects), tuple(inputs), warnings=tuple(warnings))


def _run_on_all_forces(method: Method, context: Context) -> list[Subject]:
    run = partial(_run_proven, method)
    if context.forces.imported:
        from mapping.forces.analysis.verdicts import run_on_imported

        return run_on_imported(run, context, context.forces.imported)
    return under_every_reading(run, context)


def _run_proven(method: Method, context: Context) -> list[Subject]:
    run = partial(run_method, method)
    return run(context) if method.reads_elements else proven(run, context)


def run_method(method: Method, context: Context) -> list[Subject]:
    """The subjects of one method in a model. Its claims and warnings are added to the context."""
    tasks: list[Task] = []
    seen = context.seen_by(method)
    if method.from_entry:
        for name, entry in _entries(method, context.job, context.progress):
            tasks += _claim(context, _recognised(name, partial(method.from_entry, seen, name, entry)))
    if method.from_model:
        tasks += _claim(context, _recognised(method.key, partial(method.from_model, seen)))
    return _subjects(method, tasks, seen.structure, context.progress, context.warnings)


def _entries(method: Method, job: Job, progress: Progress) -> Iterator[tuple[str, object]]:
    entries = method.named(job.tables.get(method.key, ()))
    for done, named in enumerate(entries):
        progress(method.activity, done, len(entries))
        yield named


def _recognised(name: str, recognise: Callable[[], Iterable[Task]]) -> list[Task]:
    """The tasks that a search yields. If it stops, those found so far stand, and one more says why."""
    tasks: list[Task] = []

    def gather() -> None:
        for task in recognise():
            tasks.append(task)

    if refusal := attempt(gather):
        tasks.append(Task(key=name, name=name, work=refusal, refuse=not_processed))
    return tasks


def _claim(context: Context, tasks: list[Task]) -> list[Task]:
    for task in tasks:
        _add(context.claimed, task.claims, context.structure)
        _add(context.forces_used, task.takes_forces_of, context.structure)
        _add(context.detailing_left, task.leaves_detailing_of, context.structure)
        _add(context.finishes, task.finishes, context.structure)
    return tasks


def _add(taken: set[Member], more: Sequence[Member], structure: Structure) -> None:
    """A member is taken with its elements, and once all its elements are."""
    for each in more:
        taken.update(structure.elements_of(each))
        member = structure.member_of(each)
        if taken.issuperset(structure.elements_of(member)):
            taken.add(member)


def _subjects(
    method: Method, tasks: Sequence[Task], structure: Structure | None, progress: Progress, warnings: list[Text]
) -> list[Subject]:
    if not tasks:
        return []
    subjects, maker = [], Subjects(method.key, structure)
    for task, calculation in zip(tasks, solve(tasks, partial(progress, method.activity)), strict=True):
        if task.extend:
            calculation = task.extend(calculation)
        overlays = attempt(_overlays, task, calculation)
        if isinstance(overlays, CannotCheck):
            warnings.append(NO_OVERLAYS(name=task.name, cause=overlays.reason))
            overlays = ()
        subjects += maker.of(task, calculation, overlays)
    return subjects


def _overlays(task: Task, calculation: Calculation) -> tuple[Overlay, ...]:
    return tuple(task.overlays(calculation)) if task.overlays else ()


def _loadings(structure: Structure, forces: Forces) -> dict[str, Loading]:
    loadings: dict[str, Loading] = {}
    for member, rows in forces.rows.items():
        loadings.update(dict.fromkeys((element.guid for element in structure.elements_of(member)), _loading(rows)))
    return loadings


def _loading(rows: Sequence[ForceRow]) -> Loading:
    given: Counter[str] = Counter()
    for row in rows:
        given.update(row.design.keys())
    return given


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
