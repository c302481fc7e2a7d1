"""Runs the rules of the coordination review, and adds a subject for each finding to the results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from calc.core import Calculation, CannotCheck, Clause, Note, NoteKind, Rule, Subject, Text, reason
from calc.core.figure import Overlay
from geometry.solids.boxes import grown, meet
from geometry.solids.frame import Array
from geometry.structure.window import corners_of
from geometry.tolerances import BEARING_GAP
from ifc_io.model import Member
from ifc_io.read.services import Services, read_services
from mapping.coordination import KEY, TITLE, bars, load_path, offsets, openings, overlaps, seats, services
from mapping.coordination.cut_bars import with_utilisations
from mapping.coordination.finding import Finding, names_of
from mapping.coordination.settings import Settings
from mapping.coordination.site import Site
from mapping.forces import Forces
from mapping.methods.method import Progress
from mapping.reading import word_problem
from mapping.results import Results, Reviewed, Unread
from mapping.runner.faults import attempt
from mapping.structure import Structure

_ROUND_A_BOX = (0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4)  # a line along every edge, by `corners_of`

READING = Text("Reading ducts, pipes and trays", "Чтение воздуховодов, труб и лотков")
PLACES = Text("Coordination findings", "Замечания по координации")
AT = Text("at ({x}; {y}; {z}) m", "в точке ({x}; {y}; {z}) м")
ACCEPTED = reason(
    "coordination_accepted",
    "Accepted in the job: {why}. The finding: {finding}",
    "Принято в задании: {why}. Замечание: {finding}",
)
TO_ACCEPT = Text(
    'To accept this finding, add [[coordination.accept]] to the job, with id = "{id}" and a reason.',
    'Чтобы принять это замечание, добавьте в задание [[coordination.accept]] с id = "{id}" и причиной в reason.',
)
NOT_RUN = Text("Coordination, “{title}” was not run: {cause}", "Координация, проверка «{title}» не проведена: {cause}")
TURNED_OFF = Text("Coordination rules that are turned off: {names}", "Отключены правила координации: {names}")
NOT_ACCEPTED = Text(
    "[[coordination.accept]] names no finding of this run: {id}",
    "[[coordination.accept]] не соответствует ни одному замечанию: {id}",
)
FAR_SERVICES = Text(
    "{file}: none of its ducts, pipes or trays is near a member. Are both models in the same coordinates?",
    "{file}: ни одна коммуникация не проходит рядом с конструкциями. Проверьте, совпадают ли системы координат",
)


@dataclass(frozen=True, slots=True)
class _Search:
    """A rule. It is not run on a model that lacks what it `needs`, which is "services" or "bars"."""

    name: str
    title: Text
    findings: Callable[[Site], Iterable[Finding]]
    needs: str = ""

    @property
    def rule(self) -> Rule:
        return Rule(f"{KEY}.{self.name}", Clause(TITLE, ""), self.title)


SEARCHES = (
    _Search("load_path", Text("Path to the foundations", "Передача нагрузки на фундаменты"), load_path.findings),
    _Search("offset", Text("Column or wall over the one below", "Соосность колонн и стен"), offsets.findings),
    _Search("short_bearing", Text("Length of bearing", "Длина опирания"), seats.findings),
    _Search("duplicate", Text("Member drawn twice", "Дублирование элементов"), overlaps.duplicates),
    _Search("overlap", Text("Members that overlap", "Пересечение элементов"), overlaps.overlaps),
    _Search("column_opening", Text("Opening through a column", "Отверстие в колонне"), openings.in_columns),
    _Search("beam_opening", Text("Opening near a beam's support", "Отверстие у опоры балки"), openings.in_beams),
    _Search(
        "punching_opening",
        Text("Opening in a punching zone", "Отверстие в зоне продавливания"),
        openings.in_punching_zones,
    ),
    _Search("service", Text("Service through a member", "Пересечение с коммуникацией"), services.findings, "services"),
    _Search("bars_in_opening", Text("Bars through an opening", "Стержни в отверстии"), bars.in_openings, "bars"),
    _Search("bars_in_part", Text("Bars through an embedded part", "Стержни в закладной детали"), bars.in_parts, "bars"),
    _Search("cages", Text("Cages that collide in a joint", "Пересечение каркасов в узле"), bars.cages, "bars"),
)


def with_review(results: Results, structure: Structure, forces: Forces, progress: Progress) -> Results:
    """The results of the methods, which stay as they are, and the findings after them."""
    settings = structure.job.table(KEY, Settings)
    site = Site(structure, settings)
    read = _services(site, progress)
    site.services = read.near
    has = {"": True, "services": bool(read.files), "bars": bool(site.model.bars)}
    maker, ran, warnings = _Subjects(site), [], _warnings(site, read)
    for done, search in enumerate(SEARCHES):
        progress(TITLE, done, len(SEARCHES))
        if has[search.needs] and search.name not in settings.off:
            found = attempt(_run, search, site, forces, results.subjects)
            if isinstance(found, CannotCheck):
                warnings.append(NOT_RUN(title=search.title, cause=found.reason))
                continue
            ran.append(search.rule.id)
            for finding in found:
                maker.add(search, finding)
    warnings += [NOT_ACCEPTED(id=each.id) for each in settings.accept if each.id not in maker.places]

    unread = [Unread(each.guid, each.ifc_class, each.name, word_problem(each.problem)) for each in read.unread]
    service_files = [name for index, near in read.files.items() if near for name in maker.file_names(index)]
    return replace(
        results,
        subjects=(*results.subjects, *maker.subjects),
        unread=(*results.unread, *unread),
        warnings=(*results.warnings, *warnings),
        model=replace(structure.drawn, involved=tuple(maker.involved)),
        reviewed=Reviewed(tuple(ran), tuple(service_files), maker.places, maker.origins),
    )


def _services(site: Site, progress: Progress) -> Services:
    """Sleeves are among them, so they are read for the bars too."""
    if "service" in site.settings.off and ("bars_in_part" in site.settings.off or not site.model.bars):
        return Services()
    boxes = np.array([member.solid.bounds for member in site.structural]).reshape(-1, 2, 3)
    return read_services(site.model.files, grown(boxes, BEARING_GAP), partial(progress, READING))


def _warnings(site: Site, read: Services) -> list[Text]:
    warnings = [TURNED_OFF(names=tuple(site.settings.off))] if site.settings.off else []
    structural_files = {each.source for each in (*site.model.members, *site.model.bars)}
    for index, near in read.files.items():
        if not near and index not in structural_files:
            warnings.append(FAR_SERVICES(file=site.model.files[index].path.name))
    return warnings


def _run(search: _Search, site: Site, forces: Forces, subjects: Sequence[Subject]) -> list[Finding]:
    findings = list(search.findings(site))
    with_forces = attempt(with_utilisations, findings, site.structure, forces, subjects)
    return findings if isinstance(with_forces, CannotCheck) else with_forces


class _Subjects:
    """`involved` are the services and accessories that findings are about. `places` and `origins` go by subject id."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._accepted = {each.id: each.reason.strip().rstrip(".") for each in site.settings.accept}
        self._elements, self._services = set(site.structure.drawn.members), set(site.services)
        self._seen: Counter[str] = Counter()
        self.subjects: list[Subject] = []
        self.involved: dict[Member, None] = {}
        self.places: dict[str, Array] = {}
        self.origins: dict[str, tuple[str, ...]] = {}

    def file_names(self, index: int) -> tuple[str, ...]:
        file = self._site.model.files[index]
        return tuple(filter(None, (file.project_guid, file.path.name)))

    def add(self, search: _Search, finding: Finding) -> None:
        leading = [self._elements_at(member, finding.place)[0] for member in finding.about]
        id_ = ":".join(filter(None, (KEY, search.name, *(each.guid for each in leading), finding.spot)))
        self._seen[id_] += 1
        id_ += f"#{self._seen[id_]}" if self._seen[id_] > 1 else ""
        elements = dict.fromkeys(leading)
        for member in (*finding.about, *finding.others):
            elements.update(dict.fromkeys(self._elements_at(member, finding.place)))
        self.involved.update(dict.fromkeys(each for each in elements if each not in self._elements))
        self.places[id_] = finding.place
        if leading[0] in self._services:
            self.origins[id_] = self.file_names(leading[0].source)
        frame = corners_of(finding.place)[list(_ROUND_A_BOX)].tolist()
        subject = Subject(
            id=id_,
            method=KEY,
            name=" / ".join(names_of(leading)),
            guids=tuple(dict.fromkeys(each.guid for each in (*elements, *finding.bars))),
            calculation=self._calculation(search.rule, finding, id_),
            overlays=(Overlay(PLACES, [(x, y, z) for x, y, z in frame], label=search.title),),
        )
        self.subjects.append(subject)

    def _elements_at(self, member: Member, place: Array) -> Sequence[Member]:
        """Of a member that is drawn in parts, those at the place."""
        elements = self._site.structure.elements_of(member)
        return [each for each in elements if meet(each.solid.bounds, place)] or elements

    def _calculation(self, rule: Rule, finding: Finding, id_: str) -> Calculation:
        x, y, z = (finding.place.mean(axis=0).round(2) + 0.0).tolist()
        where = AT(x=f"{x:.2f}", y=f"{y:.2f}", z=f"{z:.2f}")
        if id_ in self._accepted:
            check = rule.not_applicable(ACCEPTED(why=self._accepted[id_], finding=finding.reason))
            return Calculation((replace(check, where=where),), tuple(finding.values))
        check = replace(rule.review(finding.reason, where=where), advice=finding.advice)
        return Calculation((check,), tuple(finding.values), notes=(Note(NoteKind.INFO, TO_ACCEPT(id=id_)),))
