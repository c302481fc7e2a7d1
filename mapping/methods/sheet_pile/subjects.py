"""The subjects of each `[[sheet_pile]]` entry, from a model or from typed sizes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, count

from calc.core import Calculation, CannotCheck, Status, Text, reason
from calc.core.units import mm
from calc.sheet_pile import AsBuilt, Reading
from calc.sheet_pile.wall import DATA, refused
from ifc_io.model import Member
from mapping.job import Job
from mapping.methods.likeness import query_for
from mapping.methods.method import Context, Progress, Task, no_progress
from mapping.methods.sheet_pile import KEY
from mapping.methods.sheet_pile.design import PileRun, calculate
from mapping.methods.sheet_pile.entry import SurveyEntry, WallEntry
from mapping.methods.sheet_pile.governing import Section, governing
from mapping.methods.sheet_pile.modelled import ModelRow, Part, find_rows, levels_along
from mapping.methods.sheet_pile.overlays import overlays, retained_side
from mapping.methods.sheet_pile.recognise import SOLID, ModelPile, PileFinder
from mapping.methods.sheet_pile.refusals import no_row, select_line
from mapping.methods.sheet_pile.soil_entry import LayerEntry, read_layers
from mapping.methods.sheet_pile.survey_table import read_survey, survey_of
from mapping.methods.sheet_pile.typed import typed_wall
from mapping.methods.sheet_pile.unused import lost_rows, notes_on
from mapping.tables import Table

_EFFORT = 1.0  # seconds for one wall

STRAY = reason(
    "sheet_pile_stray_pipes",
    "{name}: {count} pipe(s) stand in no row and were not checked: {piles}",
    "{name}: труб вне шпунтового ряда (не проверены): {count}: {piles}",
)
FORCES_GIVEN = reason(
    "sheet_pile_forces_given",
    "The forces table has rows for “{name}”, which this method cannot use; give them as loads on the cap in the job",
    "В таблице усилий есть строки для «{name}», которые здесь не учитываются; задайте их как нагрузки на оголовок",
)
SIZES_IGNORED = Text(
    "{name}: the sizes in [sheet_pile.pipes] are for `calc`; the model's own were used.",
    "{name}: размеры из [sheet_pile.pipes] предназначены для `calc`; использованы размеры из модели.",
)
SIDE_UNCLEAR = Text(
    "{name}: the retained side lies along the wall, not across it, so the 3D view does not show it.",
    "{name}: сторона засыпки задана вдоль стенки, а не поперёк, и в 3D не показана.",
)


@dataclass(frozen=True)
class Request:
    """An entry of the job with the tables that it names."""

    name: str
    entry: WallEntry
    layers: list[LayerEntry]
    readings: list[Reading]
    tables: tuple[Table, ...]

    def calculate(self, found: PileRun, progress: Progress, brief: bool = False) -> Calculation:
        run = replace(found, notes=(*found.notes, *notes_on(self.tables)))
        calculation = calculate(self.entry, self.layers, run, progress, brief)
        return replace(calculation, checks=(*calculation.checks, *lost_rows(self.tables)))


@dataclass(frozen=True)
class _Label:
    """What the subject of a part is called."""

    part: Part
    key: str
    name: str

    @property
    def subject(self) -> str:
        return f"{KEY}:{self.key}"


def _request(job: Job, name: str, entry: WallEntry) -> Request:
    layers, soils = read_layers(job.file(entry.layers_file)) if entry.layers_file else (entry.layers, None)
    readings, survey = read_survey(job.file(entry.survey.file)) if entry.survey else ([], None)
    return Request(name, entry, layers, readings, tuple(table for table in (soils, survey) if table))


def from_sizes(job: Job, name: str, entry: WallEntry, progress: Progress) -> Iterator[Task]:
    request = _request(job, name, entry)
    work = partial(_calculate_typed, request)
    yield Task(key=name, name=name, work=partial(work, progress), refuse=refused, apart=work, effort=_EFFORT)


def _calculate_typed(request: Request, progress: Progress = no_progress) -> Calculation:
    return request.calculate(typed_wall(request.entry, request.readings), progress)


def from_entry(context: Context, name: str, entry: WallEntry) -> Iterator[Task]:
    """A task for each run of like piles in each row, and one for selected pipes that stand in no row."""
    request, finder = _request(context.job, name, entry), PileFinder(context)
    selected, typed = context.select(entry.select), entry.pipes
    piles = finder.piles(selected, typed.wall_mm * mm if typed and typed.wall_mm else None)
    used_keys = {"wall_mm"} if any(SOLID in pile.notes for pile in piles) else set()
    if typed and typed.model_fields_set - used_keys:
        context.warnings.append(SIZES_IGNORED(name=name))
    rows, stray = find_rows(piles)
    if not rows:
        yield Task(key=name, name=name, work=no_row(finder, selected, piles), refuse=refused)
        return
    short = context.model.select(entry.short_piles) if entry.short_piles else None
    grounds = levels_along(entry.ground_points_m, entry.ground_level_m, rows)
    waters = levels_along(entry.water_points_m, None, rows)
    along_rows = zip(rows, grounds, waters, strict=True)
    modelled = [ModelRow(finder, entry, row, ground, water, short) for row, ground, water in along_rows]
    yield from _walls(context, request, modelled)
    why = STRAY(name=name, count=len(stray), piles=tuple(pile.name for pile in stray[:10]))
    if stray and entry.select:
        only_rows = select_line(query_for(context, _members_of(context, chain.from_iterable(rows))))
        members = _members_of(context, stray)
        yield Task(key=f"{name}:stray", name=name, members=members, work=CannotCheck(why, only_rows), refuse=refused)
    elif stray:
        context.warnings.append(why)


def _members_of(context: Context, piles: Iterable[ModelPile]) -> list[Member]:
    elements = chain.from_iterable(pile.members for pile in piles)
    return list(dict.fromkeys(map(context.structure.member_of, elements)))


def _members_in(context: Context, row: ModelRow, part: Part) -> list[Member]:
    """The pipes, and the infill and locks that are not joined to anything outside the wall, as a plug is to its cap."""
    structure, elements = context.structure, dict.fromkeys(row.members(part))
    members = _members_of(context, (row.piles[index] for index in part.indices))
    for member in map(structure.member_of, elements):
        if all(element in elements for element in structure.elements_of(member)):
            members.append(member)
    return list(dict.fromkeys(members))


def _walls(context: Context, request: Request, rows: Sequence[ModelRow]) -> Iterator[Task]:
    name, entry = request.name, request.entry
    if (entry.retained_side or entry.retained_at_m) and not all(retained_side(entry, row.row) for row in rows):
        context.warnings.append(SIDE_UNCLEAR(name=name))
    families: list[tuple[ModelRow, list[Part]]] = []
    for row in rows:
        families += [(row, family) for family in row.families(row.parts())]
    is_one_part = len(families) == 1 and len(families[0][1]) == 1
    numbers = count(1)
    for row, parts in families:
        if is_one_part:
            labels = [_Label(parts[0], key=name, name=name)]
        else:
            labels = [
                _Label(part, f"{name}:{next(row.members(part)).guid}", f"{name}/{next(numbers)}") for part in parts
            ]
        yield from _family(context, request, rows, row, labels)


def _family(
    context: Context, request: Request, rows: Sequence[ModelRow], row: ModelRow, labels: Sequence[_Label]
) -> Iterator[Task]:
    """A task for each part of one run of like piles. They share the calculations of its governing sections."""
    entry = request.entry

    def section(label: _Label) -> Section:
        found, here = row.found(label.part), [row.piles[index] for index in label.part.indices]
        survey = _survey(entry.survey, request.readings, rows, here) if entry.survey else None
        return Section(label.subject, label.name, replace(found, details=replace(found.details, survey=survey)))

    @cache
    def calculations() -> list[Calculation]:
        return governing(list(map(section, labels)), lambda run, brief: request.calculate(run, context.progress, brief))

    def work(number: int, loaded: Sequence[Member]) -> Calculation:
        calculation = calculations()[number]
        return _with_unused_forces(calculation, loaded[0]) if loaded else calculation

    for number, label in enumerate(labels):
        members = _members_in(context, row, label.part)
        loaded = [member for member in members if context.forces.rows.get(member)]
        yield Task(
            key=label.key,
            name=label.name,
            members=members,
            claims=members,
            takes_forces_of=loaded,
            work=partial(work, number, loaded),
            refuse=refused,
            overlays=partial(
                overlays, row.row, label.part.indices, retained_side(entry, row.row), row.ground(label.part)
            ),
        )


def _with_unused_forces(calculation: Calculation, loaded: Member) -> Calculation:
    """The check of the wall's data cannot pass while the forces table has rows that the method does not use."""
    doubt = DATA.not_checked(FORCES_GIVEN(name=loaded.name or loaded.guid))
    checks = [doubt if check.id == DATA.id and check.status is Status.PASS else check for check in calculation.checks]
    return replace(calculation, checks=tuple(checks))


def _survey(
    entry: SurveyEntry, readings: Sequence[Reading], rows: Sequence[ModelRow], here: list[ModelPile]
) -> AsBuilt:
    """A row of the table names a pile by GlobalId, tag or name, or by its number if the wall is one row."""
    piles: list[ModelPile] = []
    names: list[str] = []
    for number, row in enumerate(rows, 1):
        piles += row.piles
        names += [f"{name} [{number}]" if len(rows) > 1 else name for name in row.names]
    by_label: defaultdict[str, set[int]] = defaultdict(set)
    for index, pile in enumerate(piles):
        for member in pile.members:
            for label in (member.guid, member.tag, member.name):
                by_label[label.strip()].add(index)
    numbers = {str(index + 1): {index} for index in range(len(piles))} if len(rows) == 1 else {}
    matched, unmatched = [], []
    for reading in readings:
        fits = by_label.get(reading.pile) or numbers.get(reading.pile, set())
        if len(fits) == 1:
            matched.append(replace(reading, pile=names[min(fits)], here=piles[min(fits)] in here))
        else:
            unmatched.append(reading.pile)
    return survey_of(entry, matched, len(piles), tuple(unmatched))
