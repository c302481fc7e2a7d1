"""The subjects of each `[[sheet_pile]]` entry, from a model or from typed sizes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from calc.core import Calculation, CannotCheck, Note, Status, Text, reason
from calc.core.units import mm
from calc.sheet_pile import AsBuilt, Reading
from calc.sheet_pile.wall import DATA, refused
from ifc_io.model import Member
from mapping.job import Job
from mapping.methods.method import Context, Progress, Task
from mapping.methods.sheet_pile.design import PileRun, calculate
from mapping.methods.sheet_pile.entry import SurveyEntry, WallEntry
from mapping.methods.sheet_pile.modelled import ModelRow, Part, find_rows, ground_levels
from mapping.methods.sheet_pile.overlays import overlays, retained_side
from mapping.methods.sheet_pile.recognise import SOLID, ModelPile, PileFinder
from mapping.methods.sheet_pile.soil_entry import LayerEntry, read_layers
from mapping.methods.sheet_pile.survey_table import read_survey, survey_of
from mapping.methods.sheet_pile.typed import typed_wall

NO_ROW = reason(
    "sheet_pile_no_row",
    "No row of upright steel pipes was found among the {count} selected member(s)",
    "Среди выбранных элементов ({count}) не найден ряд вертикальных стальных труб",
)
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
    notes: tuple[Note, ...]

    def calculate(self, found: PileRun, progress: Progress) -> Calculation:
        return calculate(self.entry, self.layers, replace(found, notes=found.notes + self.notes), progress)


def _request(job: Job, name: str, entry: WallEntry) -> Request:
    layers, layer_notes = read_layers(job.file(entry.layers_file)) if entry.layers_file else (entry.layers, ())
    readings, survey_notes = read_survey(job.file(entry.survey.file)) if entry.survey else ([], ())
    return Request(name, entry, layers, readings, layer_notes + survey_notes)


def from_sizes(job: Job, name: str, entry: WallEntry, progress: Progress) -> Iterator[Task]:
    request = _request(job, name, entry)

    def work() -> Calculation:
        return request.calculate(typed_wall(entry, request.readings), progress)

    yield Task(key=name, name=name, work=work, refuse=refused)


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
        yield Task(key=name, name=name, work=CannotCheck(NO_ROW(count=len(selected))), refuse=refused)
        return
    short = context.model.select(entry.short_piles) if entry.short_piles else None
    grounds = zip(rows, ground_levels(entry, rows), strict=True)
    yield from _walls(context, request, [ModelRow(finder, entry, row, levels, short) for row, levels in grounds])
    why = STRAY(name=name, count=len(stray), piles=tuple(pile.name for pile in stray[:10]))
    if stray and entry.select:
        members: list[Member] = []
        for pile in stray:
            members += pile.members
        yield Task(key=f"{name}:stray", name=name, members=members, work=CannotCheck(why), refuse=refused)
    elif stray:
        context.warnings.append(why)


def _walls(context: Context, request: Request, rows: Sequence[ModelRow]) -> Iterator[Task]:
    name, entry = request.name, request.entry
    if (entry.retained_side or entry.retained_at_m) and not all(retained_side(entry, row.row) for row in rows):
        context.warnings.append(SIDE_UNCLEAR(name=name))
    parts: list[tuple[ModelRow, Part]] = []
    for row in rows:
        parts += [(row, part) for part in row.parts()]

    def work(row: ModelRow, part: Part, loaded: Sequence[Member]) -> Calculation:
        found, here = row.found(part), [row.piles[index] for index in part.indices]
        survey = _survey(entry.survey, request.readings, rows, here) if entry.survey else None
        found = replace(found, details=replace(found.details, survey=survey))
        calculation = request.calculate(found, context.progress)
        return _with_unused_forces(calculation, loaded[0]) if loaded else calculation

    for number, (row, part) in enumerate(parts, 1):
        members = list(dict.fromkeys(row.members(part)))
        loaded = [member for member in members if context.forces.rows.get(member)]
        yield Task(
            key=name if len(parts) == 1 else f"{name}:{members[0].guid}",
            name=name if len(parts) == 1 else f"{name}/{number}",
            members=members,
            claims=members,
            takes_forces_of=loaded,
            work=partial(work, row, part, loaded),
            refuse=refused,
            overlays=partial(overlays, row.row, part.indices, retained_side(entry, row.row)),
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
