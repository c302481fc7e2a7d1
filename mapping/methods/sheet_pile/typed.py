"""A wall from the sizes typed in `[sheet_pile.pipes]`."""

from __future__ import annotations

from calc.core import CannotCheck, Origin, reason
from calc.core.units import m, mm
from calc.sheet_pile import AsBuilt, Details, Pile, Pipe, Reading
from geometry.tolerances import (
    SAME_LENGTH,
)
from mapping.methods.sheet_pile.design import PileRun
from mapping.methods.sheet_pile.entry import PipesEntry, SurveyEntry, WallEntry
from mapping.methods.sheet_pile.soil_entry import in_si
from mapping.methods.sheet_pile.survey_table import survey_of
from mapping.methods.sheet_pile.words import read_designation

NO_SIZES = reason(
    "sheet_pile_no_sizes",
    "With no model, the job has to give the pipes' diameter, wall, pitch, top and toe",
    "Без модели в задании нужны диаметр, толщина стенки и шаг труб, отметки их верха и низа",
)
NO_COUNT = reason(
    "sheet_pile_no_pile_count",
    "With no model, a survey needs the number of piles in the wall",
    "Без модели для исполнительной съёмки нужно число свай в стенке",
)
TOO_MANY = reason(
    "sheet_pile_survey_too_long",
    "The survey names {found} piles, but the wall has {piles}; remove any row that is not a pile",
    "В съёмке названо свай: {found}, а в стенке их {piles}; удалите строки, не относящиеся к сваям",
)
NO_ROOM = reason(
    "sheet_pile_no_room_for_short_piles",
    "A pitch of {pitch} leaves no room for the short piles; pitch_m is that of the embedded pipes alone",
    "При шаге {pitch} незаглублённые трубы не помещаются; pitch_m — шаг только заглублённых труб",
)
SIZE_LINES = '[sheet_pile.pipes]\ndesignation = "ШТС-820x13-ЗСГ1"\npitch_m = 0.99\ntop_m = 6.7\ntoe_m = -16.3'


def typed_wall(entry: WallEntry, readings: list[Reading]) -> PileRun:
    """Raises `CannotCheck` if a size is missing, or the pipes do not fit their pitch."""
    given = entry.pipes or PipesEntry()
    designation = read_designation([given.designation or ""])
    pipe = _pipe(given, designation.pipe)
    pitch, top, toe = given.pitch_m, given.top_m, given.toe_m
    if pipe is None or pitch is None or top is None or toe is None:
        raise CannotCheck(NO_SIZES, SIZE_LINES)
    survey = _survey(entry.survey, readings) if entry.survey else None
    pipes_per_pitch = 1 + (given.short_between or 0)
    if pipes_per_pitch > 1 and pitch < pipes_per_pitch * pipe.D - SAME_LENGTH:
        raise CannotCheck(NO_ROOM(pitch=m.of(pitch)), f"[sheet_pile.pipes]\npitch_m = {pipes_per_pitch * pitch:g}")

    piles = []
    for index in range(pipes_per_pitch * len(entry.splice_levels_m) + 3):  # enough to show every pair of neighbours
        bearing = index % pipes_per_pitch == 0
        own_toe = toe if bearing or given.short_toe_m is None else given.short_toe_m
        name = str(index + 1)
        piles.append(Pile(name, pipe, top, own_toe, bearing, lock_free=given.lock_free_m, designated=designation.pipe))
    return PileRun(
        origin=Origin.JOB,
        pipe=pipe,
        pitch=pitch,
        top=top,
        toe=toe,
        crown=top,
        ground=min((level for _, _, level in entry.ground_points_m), default=entry.ground_level_m),
        water=max((level for _, _, level in entry.water_points_m), default=None),
        pipes_per_pitch=pipes_per_pitch,
        lock=designation.lock,
        details=Details(piles=tuple(piles), widest_gap=pitch / pipes_per_pitch - pipe.D, survey=survey),
    )


def _pipe(given: PipesEntry, designated: Pipe | None) -> Pipe | None:
    """A typed size comes before that of the designation."""
    D, delta = in_si(given.diameter_mm, mm), in_si(given.wall_mm, mm)
    if designated:
        return Pipe(D or designated.D, delta or designated.delta)
    return Pipe(D, delta) if D and delta else None


def _survey(entry: SurveyEntry, readings: list[Reading]) -> AsBuilt:
    if entry.piles is None:
        raise CannotCheck(NO_COUNT, "[sheet_pile.survey]\npiles = 20")
    named = len({reading.pile for reading in readings})
    if named > entry.piles:
        raise CannotCheck(TOO_MANY(found=named, piles=entry.piles))
    return survey_of(entry, readings, entry.piles)
