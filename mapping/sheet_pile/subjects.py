"""The subjects of each `[[sheet_pile]]` entry, from a model or from typed sizes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.core import CannotCheck, Subject, Text, reason
from calc.core.units import mm
from calc.sheet_pile import Reading, Survey
from calc.sheet_pile.wall import refused
from mapping.job import Job
from mapping.method import Context, Progress
from mapping.sheet_pile.design import calculate
from mapping.sheet_pile.entry import SurveyEntry, WallEntry
from mapping.sheet_pile.overlays import overlays, retained_side
from mapping.sheet_pile.piles import Finder, ModelPile
from mapping.sheet_pile.soil_entry import LayerEntry, read_layers
from mapping.sheet_pile.survey_table import read_survey, survey_of
from mapping.sheet_pile.typed import typed_wall
from mapping.sheet_pile.walls import ModelRow, find_rows

KEY = "sheet_pile"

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
SIZES_IGNORED = Text(
    "{name}: the sizes in [sheet_pile.pipes] are for `calc`; the model's own were used.",
    "{name}: размеры из [sheet_pile.pipes] предназначены для `calc`; использованы размеры из модели.",
)
SIDE_UNCLEAR = Text(
    "{name}: the retained side lies along the wall, not across it, so the 3D view does not show it.",
    "{name}: сторона засыпки задана вдоль стенки, а не поперёк, и в 3D не показана.",
)
WALLS = Text("Sheet-pile walls", "Шпунтовые стенки")


def _entries(job: Job) -> Iterator[tuple[str, WallEntry, list[LayerEntry], list[Reading]]]:
    for number, entry in enumerate(job.entries(KEY, WallEntry), 1):
        layers = read_layers(job.file(entry.layers_file)) if entry.layers_file else entry.layers
        readings = read_survey(job.file(entry.survey.file)) if entry.survey else []
        yield entry.name or f"SP-{number}", entry, layers, readings


def from_job(job: Job, progress: Progress) -> Iterator[Subject]:
    for name, entry, layers, readings in _entries(job):
        try:
            calculation = calculate(entry, layers, typed_wall(entry, readings), progress)
        except CannotCheck as refusal:
            calculation = refused(refusal)
        yield Subject(f"{KEY}:{name}", KEY, name, (), calculation)


def from_model(context: Context) -> Iterator[Subject]:
    finder = Finder(context)
    for name, entry, layers, readings in _entries(context.job):
        selected, typed = context.select(entry.select), entry.pipes
        if typed and typed.model_fields_set - {"wall_mm"}:
            context.warnings.append(SIZES_IGNORED(name=name))
        rows, stray = find_rows(finder.piles(selected, typed.wall_mm * mm if typed and typed.wall_mm else None))
        if not rows:
            yield Subject(f"{KEY}:{name}", KEY, name, (), refused(CannotCheck(NO_ROW(count=len(selected)))))
            continue
        short = (
            None
            if entry.short_piles is None
            else frozenset(context.model.select(entry.short_piles) if entry.short_piles else ())
        )
        yield from _walls(context, name, entry, layers, readings, [ModelRow(finder, entry, row, short) for row in rows])
        if stray:
            why = STRAY(name=name, count=len(stray), piles=tuple(pile.name for pile in stray[:10]))
            guids = tuple(dict.fromkeys(member.guid for pile in stray for member in pile.members))
            if entry.select:
                yield Subject(f"{KEY}:{name}/stray", KEY, name, guids, refused(CannotCheck(why)))
            else:
                context.warnings.append(why)


def _walls(
    context: Context,
    name: str,
    entry: WallEntry,
    layers: Sequence[LayerEntry],
    readings: Sequence[Reading],
    rows: Sequence[ModelRow],
) -> Iterator[Subject]:
    parts = [(row, part) for row in rows for part in row.parts()]
    if (entry.retained_side or entry.retained_at_m) and not all(retained_side(entry, row.row) for row in rows):
        context.warnings.append(SIDE_UNCLEAR(name=name))
    for number, (row, part) in enumerate(parts, 1):
        context.progress(WALLS, number - 1, len(parts))
        try:
            found = row.found(part)
            if entry.survey:
                survey = _survey(entry.survey, readings, rows, [row.piles[index] for index in part.indices])
                found = replace(found, details=replace(found.details, survey=survey))
            calculation = calculate(entry, layers, found, context.progress)
        except CannotCheck as refusal:
            calculation = refused(refusal)
        members = list(dict.fromkeys(row.members(part)))
        context.claimed.update(members)
        guids = tuple(dict.fromkeys(member.guid for member in members))
        key, label = (name, name) if len(parts) == 1 else (f"{name}:{guids[0]}", f"{name}/{number}")
        shown = tuple(overlays(row.row, part.indices, retained_side(entry, row.row), calculation))
        yield Subject(f"{KEY}:{key}", KEY, label, guids, calculation, shown)
    context.progress(WALLS, len(parts), len(parts))


def _survey(entry: SurveyEntry, readings: Sequence[Reading], rows: Sequence[ModelRow], here: list[ModelPile]) -> Survey:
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
