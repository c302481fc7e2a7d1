"""One function per command. Each raises `InputError` for input that cannot be used, and then writes nothing."""

from __future__ import annotations

import glob
import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from calc.core import InputError, Lang, Text, reason
from ifc_io.model import Model
from ifcverdict.report.folder import write_all
from ifcverdict.report.others_work import kept_files, kept_warnings, refuse_to_drop_issues, to_keep
from mapping.forces import Forces
from mapping.forces.analysis.entry import KEY as ANALYSIS
from mapping.forces.analysis.entry import Analysis
from mapping.forces.rows import load_forces, read_forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.job.file import job_from, load_job
from mapping.methods.method import Progress, no_progress
from mapping.reading import load_model, require_something_read
from mapping.results import InputFile, Results
from mapping.run import calculate_job, check_model
from mapping.schedule import with_schedule
from mapping.structure import Structure, assemble
from mapping.structure.kinds import follow_table

if TYPE_CHECKING:
    from ifcverdict.diff.changes import Diff
    from mapping.tables import Table

FilePath = str | os.PathLike[str]
Models = FilePath | Iterable[FilePath] | Model
JobSource = FilePath | Mapping[str, Any] | Job
BcfVersion = Literal["2.1", "3.0"]

READING = Text("Reading the model", "Чтение модели")
MATCHING = Text("Matching the analysis results", "Сопоставление результатов расчёта с моделью")
WRITING = Text("Writing the outputs", "Запись результатов")
BAD_CHOICE = reason(
    "bad_choice", "{name}={value} is not one of {choices}", "{name}={value}: допустимы только значения {choices}"
)
NO_MODEL = reason("no_model", "No model was given", "Не указана модель")
NO_SAMPLE = reason(
    "no_sample",
    "{name}: there is no such sample; choose from {names}",
    "{name}: такого примера нет; выберите из {names}",
)
CHANGED = reason(
    "sample_changed",
    "{file}: differs from the sample's own; use `check` on it, choose another --out, or add --force to replace it",
    "{file}: файл отличается от файла примера; запустите для него `check`, укажите другую папку в --out или добавьте "
    "--force, чтобы заменить его",
)
EXISTS = reason(
    "file_exists",
    "{file}: already exists; choose another --out, or add --force to replace it",
    "{file}: файл уже есть; укажите другую папку в --out или добавьте --force, чтобы заменить его",
)


def check(
    models: Models,
    job: JobSource | None = None,
    forces: FilePath | None = None,
    out: FilePath | None = None,
    *,
    lang: Lang = "en",
    bcf: BcfVersion = "2.1",
    previous: FilePath | None = None,
    docx: bool = False,
    full: bool = False,
    compact_json: bool = False,
    coordination: bool = False,
    bcfzip: bool = False,
    progress: Progress = no_progress,
) -> Results:
    """Checks one model, or several as one.

    Args:
        models: An .ifc or .ifczip file, or several that act as one model. A name may hold * and ?.
            Or what `read` gave.
        job: What the model lacks: a TOML file, or its tables as a dictionary. A key ends in its unit, as `b_mm` does.
        forces: A CSV or XLSX table of member forces, with the unit in each heading. N is positive in tension.
            Without it, capacities are found and the detailing is checked.
        out: The folder for the annotated models, issues.bcf, report.html, results.json and results.xlsx. With None,
            nothing is written.
        lang: "en" or "ru": the language of the files, and of names that we make.
        bcf: "2.1" or "3.0": the version of issues.bcf.
        previous: The BCF file of an earlier run, whose topics are carried on.
        docx: Whether to write report.docx too.
        full: Whether the printed calculation works every step, and not only the governing cases.
        compact_json: Whether results.json holds each calculation and step once, as format 2.
        coordination: Whether to add the coordination review: a subject for each finding, with the method
            "coordination". Ducts, pipes and trays are then read from all the models.
        bcfzip: Whether to write the issues as issues.bcfzip too, for programs that open only that ending.
        progress: Called with a `Text` that says what is being done, the work done and the total.

    Returns:
        A subject for each member or structure. Its `values` are in the unit that ends each key; steps are in SI.
        A failed check, or one that lacks data, is a status and not an error.

    Raises:
        InputError: An argument or a file cannot be used, or `out` cannot be written, or its issues.bcf holds people's
            comments and there is no `previous`. Nothing is written then.
    """
    _require("lang", lang, ("en", "ru"))
    _require("bcf", bcf, ("2.1", "3.0"))
    forces_path, previous_path = (None if path is None else Path(path) for path in (forces, previous))
    loaded_job = _job(job)
    job_path = loaded_job.path
    issue_names = ["issues.bcf", "issues.bcfzip"] if bcfzip else ["issues.bcf"]
    about_issues: tuple[Text, ...] = ()
    if previous_path:  # refused before the long work, not after it
        from mapping.issues.revisions import open_previous

        about_issues = open_previous(previous_path, bcf).warnings
    elif out is not None:
        refuse_to_drop_issues(Path(out) / name for name in issue_names)
    model = _read(models, progress)
    require_something_read(model)
    table = read_forces(forces_path) if forces_path else None
    structure, loaded_forces = with_forces(model, loaded_job, table, progress)
    inputs = [InputFile("model", file.path.name, file.sha256) for file in model.files]
    inputs += _hashed([("job", job_path), ("forces", forces_path), ("previous", previous_path), *loaded_job.files])
    results = check_model(structure, loaded_forces, inputs, progress).named_in(lang, loaded_job)
    if coordination:
        from mapping.coordination.review import with_review

        results = with_review(results, structure, loaded_forces, progress).named_in(lang, loaded_job)
    results = _warned(results, about_issues)
    if out is not None:
        copies = to_keep([Path(out) / name for name in (*issue_names, *_editable(docx))], previous_path)
        results = _warned(with_schedule(results, structure), kept_warnings(copies))

        def files() -> Iterator[tuple[str, bytes]]:
            from ifcverdict.report.exports import annotated_models, bcf_file

            progress(WRITING, 0, 3)
            yield from kept_files(copies)
            yield from dict.fromkeys(issue_names, bcf_file(results, lang, bcf, previous_path)).items()
            progress(WRITING, 1, 3)
            yield from annotated_models(results, lang).items()
            progress(WRITING, 2, 3)
            yield from _reports(results, lang, docx, full, compact_json)
            progress(WRITING, 3, 3)

        kept = [*(file.path for file in model.files), *filter(None, [forces_path]), *_job_files(loaded_job)]
        write_all(Path(out), files(), kept)
    return results


def read(models: FilePath | Iterable[FilePath], *, progress: Progress = no_progress) -> Model:
    """Reads models once, for any number of calls to `check`, `inspect` and `init`.

    Args:
        models: An .ifc or .ifczip file, or several that act as one model. A name may hold * and ?.
        progress: Called with a `Text` that says what is being done, the work done and the total.

    Returns:
        What those functions take in place of the files, as the files are now. Its type is internal.

    Raises:
        InputError: A file cannot be used.
    """
    return _read(models, progress)


def calc(
    job: JobSource,
    out: FilePath | None = None,
    *,
    lang: Lang = "en",
    docx: bool = False,
    full: bool = False,
    compact_json: bool = False,
    progress: Progress = no_progress,
) -> Results:
    """Runs any method on the sizes typed in a job, with no model.

    Args:
        job: A TOML file, or its tables as a dictionary. A key ends in its unit, as `b_mm` does.
        out: The folder for report.html, results.json and results.xlsx. With None, nothing is written.
        lang: "en" or "ru": the language of the files, and of names that we make.
        docx: Whether to write report.docx too.
        full: Whether the printed calculation works every step, and not only the governing cases.
        compact_json: Whether results.json holds each calculation and step once, as format 2.
        progress: Called with a `Text` that says what is being done, the work done and the total.

    Returns:
        The subjects of the job's entries. Their `values` are in the unit that ends each key; steps are in SI.

    Raises:
        InputError: The job cannot be used or has nothing to calculate, or `out` cannot be written.
    """
    _require("lang", lang, ("en", "ru"))
    loaded = _job(job)
    results = calculate_job(loaded, _hashed([("job", loaded.path), *loaded.files]), progress).named_in(lang, loaded)
    if out is not None:
        copies = to_keep(Path(out) / name for name in _editable(docx))
        results = _warned(results, kept_warnings(copies))
        write_all(
            Path(out), chain(kept_files(copies), _reports(results, lang, docx, full, compact_json)), _job_files(loaded)
        )
    return results


def inspect(
    models: Models,
    job: JobSource | None = None,
    *,
    lang: Lang = "en",
    progress: Progress = no_progress,
) -> dict[str, Any]:
    """Says what was read from a model, and what was not.

    Args:
        models: An .ifc or .ifczip file, or several that act as one model. A name may hold * and ?.
            Or what `read` gave.
        job: A TOML file, or its tables as a dictionary. Its `[materials]` give the grades that the model lacks,
            and its `[[analysis]]` entries are matched to the members.
        lang: "en" or "ru": the language of the reasons.
        progress: Called with a `Text` that says what is being done, the work done and the total.

    Returns:
        The document that `inspect --json` prints. A key ends in its unit, as `length_m` does.

    Raises:
        InputError: An argument or a file cannot be used.
    """
    from mapping.reading.inventory import inventory

    _require("lang", lang, ("en", "ru"))
    loaded_job = _job(job)
    structure, forces = with_forces(_read(models, progress), loaded_job, None, progress)
    document = inventory(structure, lang)
    if forces.imported:
        document["analysis"] = [match.document(lang) for match in forces.imported.matches]
    return document


def init(
    models: Models,
    out: FilePath = ".",
    *,
    lang: Lang = "en",
    force: bool = False,
    progress: Progress = no_progress,
) -> list[Path]:
    """Writes job.toml, forces.csv and requirements.ids for this model, to be filled in.

    Args:
        models: An .ifc or .ifczip file, or several that act as one model. A name may hold * and ?.
            Or what `read` gave.
        out: The folder to write them in.
        lang: "en" or "ru": the language of their comments and headings.
        force: Whether to replace files that exist.
        progress: Called with a `Text` that says what is being done, the work done and the total.

    Returns:
        The paths written.

    Raises:
        InputError: A model cannot be used, or a file exists and `force` is false, or `out` cannot be written.
    """
    from ifcverdict.init.files import starter_files

    _require("lang", lang, ("en", "ru"))
    model = _read(models, progress)
    files = starter_files(assemble(model, Job(), Grades({})), lang)
    for name in files:
        if not force and (Path(out) / name).exists():
            raise InputError(EXISTS(file=str(Path(out) / name)))
    return write_all(Path(out), files.items(), [file.path for file in model.files])


def diff(old: FilePath, new: FilePath) -> Diff:
    """Says what changed between two revisions.

    Args:
        old: The results.json of the earlier run.
        new: That of the later run.

    Returns:
        The subjects that newly fail, were mended, moved and so on. They are matched by GlobalId, then by place.

    Raises:
        InputError: A file cannot be read, or is no results.json.
    """
    from ifcverdict.diff import changes

    return changes.diff(Path(old), Path(new))


def demo(
    name: str | None = None,
    out: FilePath = "ifcverdict-demo",
    *,
    lang: Lang = "en",
    docx: bool = False,
    full: bool = False,
    force: bool = False,
    progress: Progress = no_progress,
) -> dict[str, Results]:
    """Builds one sample, or all, and checks it.

    Args:
        name: A sample, such as "rc-frame". None stands for all.
        out: Each sample's model, job and outputs go into a folder of its name here.
        lang: "en" or "ru": the language of the outputs.
        docx: Whether to write report.docx too.
        full: Whether the printed calculation works every step, and not only the governing cases.
        force: Whether to replace a sample's model, job or tables that have been changed.
        progress: Called with a `Text` that says what is being done, the work done and the total.

    Returns:
        The results by the name of the sample.

    Raises:
        InputError: There is no such sample, or its files were changed and `force` is false, or `out` cannot be written.
    """
    import tempfile

    from samples import catalog

    names = list(catalog.names())
    if name is not None and name not in names:
        nearest = get_close_matches(name, names, len(names), 0)
        raise InputError(NO_SAMPLE(name=name, names=tuple(nearest)))
    results = {}
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        built = {sample: catalog.write(sample, scratch / sample) for sample in (names if name is None else [name])}
        for path in sorted(scratch.glob("*/*")):
            there = Path(out) / path.relative_to(scratch)
            if not force and there.is_file() and there.read_bytes() != path.read_bytes():
                raise InputError(CHANGED(file=str(there)))
        for sample, files in built.items():
            found = check(
                files.models,
                files.job,
                files.forces,
                scratch / sample,
                lang=lang,
                docx=docx,
                full=full,
                coordination=files.services is not None,
                progress=progress,
            )
            made, folder = sorted((scratch / sample).iterdir()), Path(out) / sample
            copies = to_keep(folder / path.name for path in made)
            write_all(folder, chain(kept_files(copies), ((path.name, path.read_bytes()) for path in made)))
            results[sample] = _warned(found, kept_warnings(copies))
    return results


def _require(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(BAD_CHOICE(name=name, value=repr(value), choices=choices))


def _job(job: JobSource | None) -> Job:
    if isinstance(job, Job):
        return job
    if isinstance(job, Mapping):
        return job_from(job)
    return load_job(None if job is None else Path(job))


def _read(models: Models, progress: Progress) -> Model:
    if isinstance(models, Model):
        return models
    named = [models] if isinstance(models, str | os.PathLike) else models
    paths = []
    for name in named:
        paths += matching_files(Path(name))
    if not paths:
        raise InputError(NO_MODEL)
    progress(READING, 0, 1)
    return load_model(paths, progress)


def with_forces(model: Model, job: Job, table: Table | None, progress: Progress) -> tuple[Structure, Forces]:
    """The structure, with the forces of the table and of the job's `[[analysis]]` entries."""
    grades, entries = Grades(job.materials), job.entries(ANALYSIS, Analysis)
    model = follow_table(model, table.rows if table else ())
    if not entries:
        structure = assemble(model, job, grades)
        return structure, load_forces(table, structure)
    from mapping.forces.analysis.load import with_analysis
    from mapping.forces.analysis.placing import follow_analysis
    from mapping.forces.analysis.read.files import read_run

    progress(MATCHING, 0, 1)
    runs = [read_run(entry, job) for entry in entries]
    structure = assemble(follow_analysis(model, runs, grades), job, grades)
    return structure, with_analysis(load_forces(table, structure), structure, runs)


def matching_files(path: Path) -> list[Path]:
    """Expands * and ?, which Windows shells do not. A name that matches nothing is left for the reader to refuse."""
    if os.path.exists(path) or not re.search(r"[*?]", str(path)):
        return [path]
    pattern = str(path).replace("[", "[[]")  # square brackets are usual in file names, and stand for themselves
    return [Path(name) for name in sorted(glob.glob(pattern)) if os.path.isfile(name)] or [path]


def _job_files(job: Job) -> list[Path]:
    return [*filter(None, [job.path]), *(path for _, path in job.files)]


def _editable(docx: bool) -> list[str]:
    """The reports that people go on working in."""
    return ["results.xlsx", "report.docx"] if docx else ["results.xlsx"]


def _warned(results: Results, warnings: Iterable[Text]) -> Results:
    return replace(results, warnings=(*results.warnings, *warnings))


def _hashed(paths: Iterable[tuple[str, Path | None]]) -> list[InputFile]:
    """A file that cannot be read is left to its own reader, which names the cause."""
    files = []
    for role, path in paths:
        if path is not None and path.is_file() and os.access(path, os.R_OK):
            with path.open("rb") as stream:
                files.append(InputFile(role, path.name, hashlib.file_digest(stream, "sha256").hexdigest()))
    return files


def _reports(results: Results, lang: Lang, docx: bool, full: bool, compact_json: bool) -> Iterator[tuple[str, bytes]]:
    from ifcverdict.report.html import html_report
    from ifcverdict.report.json_file import results_json
    from ifcverdict.report.sheet import xlsx_report

    yield "results.json", results_json(results, lang, compact_json)
    yield "report.html", html_report(results, lang, full)
    yield "results.xlsx", xlsx_report(results, lang)
    if docx:
        from ifcverdict.report.word import docx_report

        yield "report.docx", docx_report(results, lang, full)
