"""Reads the files of one `[[analysis]]` entry, and refuses those that are not what the entry says."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from calc.core import InputError, Text, reason
from geometry.solids.boxes import Index, Mask
from geometry.structure.mesh.shapes import groups_of
from mapping.forces.analysis.entry import KINDS, Analysis
from mapping.forces.analysis.read import results
from mapping.forces.analysis.read.blocks import Block, read_blocks
from mapping.forces.analysis.read.combinations import Combined, combine
from mapping.forces.analysis.read.mesh import Lists, Mesh
from mapping.forces.analysis.read.model_tables import add_tables
from mapping.forces.analysis.read.model_text import add_text, is_model_text
from mapping.forces.analysis.read.own_table import is_own_table, read_own_tables
from mapping.forces.analysis.read.results import Case, Catalogue, Rows
from mapping.job import Job
from mapping.tables.cells import MAX_MB
from mapping.tables.spelling import shown
from mapping.tables.text_file import read_bytes

_FEW = 8
_OPENING = 20  # bytes, within which SCAD names its version

NO_TABLE = reason(
    "analysis_model_incomplete",
    "{file}: `model` lacks the table of {table}",
    "{file}: в `model` не хватает таблицы {table}",
)
NODES, ELEMENTS = Text("nodes", "узлов"), Text("elements", "элементов")
NO_FORCES = reason(
    "analysis_no_forces",
    "{file}: named in `{kind}`, but it holds no table of forces in bars or plates",
    "{file}: файл указан в `{kind}`, но в нём нет таблицы усилий в стержнях или пластинах",
)
NOT_OWN_TABLE = reason(
    "analysis_not_own_table",
    '{file}: program = "table" needs the columns Case, X1, Y1, Z1, X2 and so on',
    '{file}: при program = "table" нужны столбцы Case, X1, Y1, Z1, X2 и так далее',
)
LOAD_CASES = reason(
    "analysis_load_cases",
    "{file}: holds the forces of single load cases, which are not combinations; export РСУ or РСН",
    "{file}: в файле усилия от отдельных загружений, а не от сочетаний; выгрузите РСУ или РСН",
)
FROM_SCAD = reason(
    "analysis_other_program",
    '{file}: it was written by SCAD, whose signs and axes differ; state program = "scad"',
    '{file}: файл записан программой SCAD, у которой свои знаки и оси; укажите program = "scad"',
)
SECOND_GROUP = reason(
    "analysis_not_design",
    "{file}: given as `{kind}`, but it has only the groups A2, B2 and so on, as characteristic РСУ have",
    "{file}: файл указан как `{kind}`, но в нём только группы A2, B2 и т. д., как в нормативных РСУ",
)
NAMED_TWICE = reason(
    "analysis_named_twice",
    "{file}: named as both `{first}` and `{second}`, but its rows do not say which they are",
    "{file}: файл указан и в `{first}`, и в `{second}`, но вид сочетаний в его строках не обозначен",
)
OTHER_RUN = reason(
    "analysis_other_run",
    "{file}: elements {elements} are not among the bars and plates of {model}; the tables are not of one run",
    "{file}: элементов {elements} нет среди стержней и пластин в {model}; таблицы взяты из разных расчётов",
)
STRANGERS = Text(
    "{file}: {count} element(s) with forces are no bars or plates of the analysis model: {elements}",
    "{file}: элементов с усилиями, которых нет среди стержней и пластин расчётной схемы: {count} ({elements})",
)
NOT_USED = Text(
    "{file}: these sheets hold no combinations for bars or plates, and were not used: {sheets}",
    "{file}: на этих листах нет сочетаний для стержней или пластин, они не использованы: {sheets}",
)


@dataclass(frozen=True, eq=False)
class Run:
    """One run of an analysis program. `unmatched` and `warnings` word what was read and cannot be used."""

    entry: Analysis
    model_file: str
    mesh: Mesh
    combined: Combined
    catalogue: Catalogue
    unmatched: tuple[Text, ...]
    warnings: tuple[Text, ...]

    @property
    def name(self) -> str:
        return Path(self.entry.design[0]).name

    @cached_property
    def cases(self) -> list[Case]:
        return list(self.catalogue.cases)

    @cached_property
    def concurrent(self) -> Mask:
        """By row."""
        return np.array([case.concurrent for case in self.cases])[self.combined.rows.case]

    @cached_property
    def _rows(self) -> dict[int, Index]:
        return groups_of(self.combined.rows.element)

    def rows_of(self, element: int) -> Index:
        return self._rows.get(element, np.zeros(0, dtype=np.intp))


def some(numbers: Index | list[int]) -> str:
    """The first few, for a message."""
    return ", ".join(map(str, numbers[:_FEW])) + (", …" if len(numbers) > _FEW else "")


def read_run(entry: Analysis, job: Job) -> Run:
    """Raises `InputError`."""
    catalogue = Catalogue()
    warnings: list[Text] = []
    if entry.program == "table":
        mesh, rows = read_own_tables(_force_blocks(entry, job, warnings), catalogue)
    else:
        mesh = _model(entry, job)
        blocks = _force_blocks(entry, job, warnings)
        rows = Rows.joined([results.read_forces(block, kind, mesh, catalogue) for kind, block in blocks])
    unmatched = []
    for file, strangers in catalogue.strangers.items():
        own = [number for number, (name, _) in enumerate(catalogue.sources) if name == file]
        known = len(np.unique(rows.element[np.isin(rows.source, own)]))
        if not known or len(strangers.difference(mesh.others.tolist())) > known:
            raise InputError(OTHER_RUN(file=file, elements=some(sorted(strangers)), model=tuple(entry.model)))
        if strangers:
            unmatched.append(STRANGERS(file=Path(file).name, count=len(strangers), elements=some(sorted(strangers))))
    combined = combine(rows, catalogue, str(job.file(entry.design[0])))
    model_file = ", ".join(str(job.file(name)) for name in entry.model or entry.design)
    return Run(entry, model_file, mesh, combined, catalogue, tuple(unmatched), tuple(warnings))


def _model(entry: Analysis, job: Job) -> Mesh:
    lists = Lists()
    for path in map(job.file, entry.model):
        raw = read_bytes(path, MAX_MB)
        if is_model_text(raw):
            if entry.program == "lira" and b"Version=" in raw[:_OPENING]:
                raise InputError(FROM_SCAD(file=str(path)))
            add_text(lists, path, raw, has_angles=entry.program == "lira")
        else:
            add_tables(lists, path)
    for table, listed in ((NODES, lists.nodes), (ELEMENTS, lists.elements)):
        if not listed:
            raise InputError(NO_TABLE(file=tuple(str(job.file(name)) for name in entry.model), table=table))
    return lists.mesh()


def _force_blocks(entry: Analysis, job: Job, warnings: list[Text]) -> list[tuple[str, Block]]:
    found: list[tuple[str, Block]] = []
    read_as: dict[Path, tuple[str, list[Block]]] = {}
    for kind in KINDS:
        for path in map(job.file, getattr(entry, kind)):
            if path not in read_as:
                read_as[path] = kind, _combinations_in(path, kind, entry, job, warnings)
                found += [(kind, block) for block in read_as[path][1]]
            first, blocks = read_as[path]
            if first != kind and any(block.find("Тип") is None for block in blocks):
                raise InputError(NAMED_TWICE(file=str(path), first=first, second=kind))
    return found


def _combinations_in(path: Path, kind: str, entry: Analysis, job: Job, warnings: list[Text]) -> list[Block]:
    blocks, other_sheets = read_blocks(path)
    if entry.program == "table":
        usable = [block for block in blocks if is_own_table(block)]
        if not usable:
            raise InputError(NOT_OWN_TABLE(file=str(path)))
    else:
        with_forces = [block for block in blocks if results.holds_forces(block)]
        if not with_forces:
            raise InputError(NO_FORCES(file=str(path), kind=kind))
        usable = [block for block in with_forces if not results.is_load_cases(block)]
        if not usable:
            raise InputError(LOAD_CASES(file=str(path)))
        if entry.program == "lira" and any(block.stated("Силы") and block.find("№ элем") is None for block in usable):
            raise InputError(FROM_SCAD(file=str(path)))
        if kind.startswith("design") and all(map(results.is_second_group, usable)):
            raise InputError(SECOND_GROUP(file=str(path), kind=kind))
    used = set(map(id, usable))
    other_sheets += [block.sheet for block in blocks if id(block) not in used]
    if other_sheets and path not in map(job.file, entry.model):
        sheets = tuple(dict.fromkeys(shown(name) or "—" for name in other_sheets))
        warnings.append(NOT_USED(file=path.name, sheets=sheets))
    return usable
