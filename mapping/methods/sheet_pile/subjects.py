"""The subjects of each `[[sheet_pile]]` entry, from a model or from typed sizes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from calc.core import Calculation, CannotCheck, Note, Status, Subject, Text, reason
from calc.core.units import mm
from calc.sheet_pile import AsBuilt, Reading
from calc.sheet_pile.wall import DATA, refused
from mapping.job import Job
from mapping.methods.method import Context, Progress
from mapping.methods.sheet_pile import KEY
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
WALLS = Text("Sheet-pile walls", "Шпунтовые стенки")


@dataclass(frozen=True)
class Request:
    """An entry of the job with the tables that it names."""

    name: str
    entry: WallEntry
    layers: list[LayerEntry]
    readings: list[Reading]
    notes: tuple[Note, ...]

    def calculate(self, find: Callable[[], PileRun], progress: Progress) -> Calculation:
        try:
            found = find()
        except CannotCheck as refusal:
            return refused(refusal)
        return calculate(self.entry, self.layers, replace(found, notes=found.notes + self.notes), progress)


def _requests(job: Job) -> Iterator[Request]:
    for number, entry in enumerate(job.entries(KEY, WallEntry), 1):
        layers, notes = read_layers(job.file(entry.layers_file)) if entry.layers_file else (entry.layers, ())
        readings, more = read_survey(job.file(entry.survey.file)) if entry.survey else ([], ())
        yield Request(entry.name or f"SP-{number}", entry, layers, readings, notes + more)


def from_job(job: Job, progress: Progress) -> Iterator[Subject]:
    for request in _requests(job):
        calculation = request.calculate(partial(typed_wall, request.entry, request.readings), progress)
        yield Subject(f"{KEY}:{request.name}", KEY, request.name, (), calculation)


def from_model(context: Context) -> Iterator[Subject]:
    for request in _requests(context.job):
        yield from _entry_in_model(PileFinder(context), request)


def _entry_in_model(finder: PileFinder, request: Request) -> Iterator[Subject]:
    context, name, entry = finder.context, request.name, request.entry
    selected, typed = context.select(entry.select), entry.pipes
    piles = finder.piles(selected, typed.wall_mm * mm if typed and typed.wall_mm else None)
    if typed and typed.model_fields_set - ({"wall_mm"} if any(SOLID in pile.notes for pile in piles) else set()):
        context.warnings.append(SIZES_IGNORED(name=name))
    rows, stray = find_rows(piles)
    if not rows:
        yield Subject(f"{KEY}:{name}", KEY, name, (), refused(CannotCheck(NO_ROW(count=len(selected)))))
        return
    short = context.model.select(entry.short_piles) if entry.short_piles else None
    grounds = zip(rows, ground_levels(entry, rows), strict=True)
    yield from _walls(context, request, [ModelRow(finder, entry, row, levels, short) for row, levels in grounds])
    why = STRAY(name=name, count=len(stray), piles=tuple(pile.name for pile in stray[:10]))
    if stray and entry.select:
        guids = tuple(dict.fromkeys(member.guid for pile in stray for member in pile.members))
        yield Subject(f"{KEY}:{name}:stray", KEY, name, guids, refused(CannotCheck(why)))
    elif stray:
        context.warnings.append(why)


def _walls(context: Context, request: Request, rows: Sequence[ModelRow]) -> Iterator[Subject]:
    name, entry, parts = request.name, request.entry, [(row, part) for row in rows for part in row.parts()]
    if (entry.retained_side or entry.retained_at_m) and not all(retained_side(entry, row.row) for row in rows):
        context.warnings.append(SIDE_UNCLEAR(name=name))

    def find(row: ModelRow, part: Part) -> PileRun:
        found, here = row.found(part), [row.piles[index] for index in part.indices]
        survey = _survey(entry.survey, request.readings, rows, here) if entry.survey else None
        return replace(found, details=replace(found.details, survey=survey))

    for number, (row, part) in enumerate(parts, 1):
        context.progress(WALLS, number - 1, len(parts))
        calculation = request.calculate(partial(find, row, part), context.progress)
        members = list(dict.fromkeys(row.members(part)))
        context.claimed.update(members)
        if loaded := [member for member in members if context.forces.rows.get(member)]:
            context.forces_used.update(loaded)
            doubt = DATA.not_checked(FORCES_GIVEN(name=loaded[0].name or loaded[0].guid))
            checks = (doubt if c.id == DATA.id and c.status is Status.PASS else c for c in calculation.checks)
            calculation = replace(calculation, checks=tuple(checks))
        guids = tuple(dict.fromkeys(member.guid for member in members))
        key, label = (name, name) if len(parts) == 1 else (f"{name}:{guids[0]}", f"{name}/{number}")
        shown = tuple(overlays(row.row, part.indices, retained_side(entry, row.row), calculation))
        yield Subject(f"{KEY}:{key}", KEY, label, guids, calculation, shown)
    context.progress(WALLS, len(parts), len(parts))


def _survey(
    entry: SurveyEntry, readings: Sequence[Reading], rows: Sequence[ModelRow], here: list[ModelPile]
) -> AsBuilt:
    """A row of the table names a pile by GlobalId, tag or name, or by its number if the wall is one row."""
    piles = [pile for row in rows for pile in row.piles]
    by_label: defaultdict[str, set[int]] = defaultdict(set)
    for index, pile in enumerate(piles):
        for label in (label for member in pile.members for label in (member.guid, member.tag, member.name)):
            by_label[label.strip()].add(index)
    numbers = {str(index + 1): {index} for index in range(len(piles))} if len(rows) == 1 else {}
    names = [f"{name} [{n}]" if len(rows) > 1 else name for n, row in enumerate(rows, 1) for name in row.names]
    matched, unmatched = [], []
    for reading in readings:
        fits = by_label.get(reading.pile) or numbers.get(reading.pile, set())
        if len(fits) == 1:
            matched.append(replace(reading, pile=names[min(fits)], here=piles[min(fits)] in here))
        else:
            unmatched.append(reading.pile)
    return survey_of(entry, matched, len(piles), tuple(unmatched))
