"""What the second process does. It keeps the models that it has read for as long as their files do not change."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from calc.core import InputError, Lang, Text
from ifc_io.model import Model
from ifc_io.read.storeys import storeys_of
from ifcverdict import api
from ifcverdict.init.files import starter_files
from ifcverdict.report.others_work import to_keep
from ifcverdict.report.page_model import model_stream, view_origin
from ifcverdict.workbench import overview, picking
from ifcverdict.workbench.job_file import JobFile
from ifcverdict.workbench.materials import material_rows
from ifcverdict.workbench.outcome import changes_since, summary
from ifcverdict.workbench.project import JOB, OUT, PREVIOUS, Project, Settings
from mapping.forces import Forces
from mapping.forces.analysis.entry import KEY as ANALYSIS
from mapping.forces.analysis.match import Match
from mapping.forces.rows import read_forces
from mapping.grades import Grades
from mapping.issues.revisions import open_previous
from mapping.job.file import job_from, load_job
from mapping.methods.method import Progress
from mapping.reading import require_something_read
from mapping.structure import Structure, assemble

SURVEYING = Text("Looking for what is missing", "Поиск недостающих данных")
MATCHING = Text("Matching the forces", "Сопоставление усилий")
CHECKING = Text("Checking", "Проверка")


class Session:
    def __init__(self, folder: Path, progress: Progress) -> None:
        self._project, self._progress = Project(folder), progress
        self._read: tuple[object, Model] | None = None
        self._assembled: tuple[object, Structure] | None = None
        self._found: tuple[object, list[dict[str, Any]]] | None = None
        self._matches: tuple[Match, ...] = ()

    def read(self, models: list[str]) -> list[str]:
        """The SHA-256 of each. Raises `InputError` for a file that cannot be used."""
        return [file.sha256 for file in self._model(models).files]

    def try_forces(self, table: str) -> None:
        read_forces(self._project.inside(table))

    def try_previous(self, issues: str) -> None:
        open_previous(self._project.inside(issues), self._project.settings.bcf)

    def contents(self) -> dict[str, Any]:
        """What was read, whatever the job says."""
        model = self._model()
        origin = view_origin(model).tolist() if model.members else None
        return {**overview.contents(model, storeys_of(model)), "origin": origin}

    def shapes(self) -> bytes:
        model = self._model()
        return model_stream(model, view_origin(model), self._matches)

    def overview(self) -> dict[str, Any]:
        """What the job makes of the model, and what is still missing."""
        model, job = self._model(), JobFile(self._project)
        self._progress(SURVEYING, 0, 0)
        selections = {query: picking.selection(model, query) for _, query in job.texts("selector")}
        structure, problem = self._structure_of(job)
        materials = material_rows(model, structure.grades)
        self._progress(SURVEYING, 0, 0)
        recognised = [found for found in self._recognised(structure) if not picking.is_set_up(model, job.data, found)]
        apart = picking.in_structures(job, selections)
        return {
            "models": self.read(self._project.settings.models),
            "problem": problem,
            "selections": selections,
            "materials": materials,
            "recognised": recognised,
            "rooms": picking.rooms(structure, job.data),
            "concrete": overview.needing_forces(structure, apart),
            "missing": overview.missing(structure, materials, recognised, apart),
        }

    def match(self) -> dict[str, Any]:
        """Which members the forces reach, by the steps that `check` takes."""
        model, settings = self._model(), self._project.settings
        self._progress(MATCHING, 0, 0)
        self._matches = ()
        table = read_forces(self._project.inside(settings.forces)) if settings.forces else None
        tables = JobFile(self._project).usable
        structure, forces = self._structure(tables), Forces()
        if settings.forces or tables.get(ANALYSIS) or model.results:
            structure, forces = api.with_forces(model, structure.job, table, self._progress)
        self._matches = forces.imported.matches if forces.imported else ()
        return overview.matching(structure, forces)

    def selector(self, guids: list[str]) -> str:
        model = self._model()
        return picking.selector(model, storeys_of(model), guids)

    def new_entry(self, table: str, guids: list[str]) -> dict[str, Any]:
        """An entry of this table for the picked elements, with all that they tell of it."""
        structure = self._structure_of(JobFile(self._project))[0]
        return picking.new_entry(structure, table, guids, self.selector(guids), self._recognised(structure))

    def starter(self, name: str, lang: Lang) -> bytes:
        """One of the files that `init` writes."""
        return starter_files(self._structure_of(JobFile(self._project))[0], lang)[name]

    def check(self, settings: Settings) -> dict[str, Any]:
        inside = self._project.inside
        job = replace(load_job(inside(JOB)), locate=inside)
        model = self._model(settings.models)
        self._progress(CHECKING, 0, 0)
        flags: dict[str, Any] = dict.fromkeys(settings.flags, True)
        if not settings.previous:  # the user has chosen to start the issues afresh
            for path, copy in to_keep(inside(f"{OUT}/issues.{ending}") for ending in ("bcf", "bcfzip")).items():
                path.replace(copy)
        results = api.check(
            model,
            job,
            inside(settings.forces) if settings.forces else None,
            inside(OUT),
            lang=settings.lang or "en",
            bcf=settings.bcf,
            previous=inside(settings.previous) if settings.previous else None,
            progress=self._progress,
            **flags,
        )
        changes = changes_since(inside(f"{PREVIOUS}/results.json"), inside(f"{OUT}/results.json"))
        return {**summary(results), "changes": changes}

    def _model(self, names: list[str] | None = None) -> Model:
        names = self._project.settings.models if names is None else names
        stamps = [(name, self._project.stamp(name)) for name in names]
        if self._read is None or self._read[0] != stamps:
            model = api.read([self._project.inside(name) for name in names], progress=self._progress)
            require_something_read(model)
            self._read, self._assembled, self._found, self._matches = (stamps, model), None, None, ()
        return self._read[1]

    def _structure_of(self, job: JobFile) -> tuple[Structure, Text | None]:
        """If the model refuses the job, as it does a bad selector: the structure by the materials alone, and why."""
        try:
            return self._structure(job.usable), None
        except InputError as error:
            return self._structure({"materials": job.usable.get("materials", {})}), error.text

    def _recognised(self, structure: Structure) -> list[dict[str, Any]]:
        """The search is made again only when the materials change."""
        if self._found is None or self._found[0] != structure.job.materials:
            self._found = structure.job.materials, picking.recognise(structure)
        return self._found[1]

    def _structure(self, tables: dict[str, Any]) -> Structure:
        model = self._model()
        if self._assembled is None or self._assembled[0] != tables:
            job = replace(job_from(tables), path=self._project.inside(JOB), locate=self._project.inside)
            self._assembled = tables, assemble(model, job, Grades(job.materials))
        return self._assembled[1]
