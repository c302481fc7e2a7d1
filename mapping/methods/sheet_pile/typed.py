"""A wall from the sizes typed in `[sheet_pile.pipes]`."""

from __future__ import annotations

from calc.core import CannotCheck, Origin, reason
from calc.core.units import m, mm
from calc.sheet_pile import Details, Pile, Pipe, Reading
from mapping.methods.sheet_pile.design import PileRun
from mapping.methods.sheet_pile.entry import PipesEntry, WallEntry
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
    given = entry.pipes or PipesEntry()
    named = read_designation([given.designation or ""])
    D = given.diameter_mm * mm if given.diameter_mm else named.pipe.D if named.pipe else None
    delta = given.wall_mm * mm if given.wall_mm else named.pipe.delta if named.pipe else None
    top, toe = given.top_m, given.toe_m
    if D is None or delta is None or given.pitch_m is None or top is None or toe is None:
        raise CannotCheck(NO_SIZES, SIZE_LINES)
    survey = None
    if entry.survey:
        if entry.survey.piles is None:
            raise CannotCheck(NO_COUNT, "[sheet_pile.survey]\npiles = 20")
        if (found := len({reading.pile for reading in readings})) > entry.survey.piles:
            raise CannotCheck(TOO_MANY(found=found, piles=entry.survey.piles))
        survey = survey_of(entry.survey, readings, entry.survey.piles)
    pipe, period = Pipe(D, delta), 1 + (given.short_between or 0)
    if period > 1 and given.pitch_m < period * D - 1e-6:
        raise CannotCheck(
            NO_ROOM(pitch=m.of(given.pitch_m)), f"[sheet_pile.pipes]\npitch_m = {period * given.pitch_m:g}"
        )
    piles = []
    for index in range(period * len(entry.splice_levels_m) + 3):  # enough to show every pair of neighbours
        bearing = index % period == 0
        bottom = toe if bearing or given.short_toe_m is None else given.short_toe_m
        piles.append(
            Pile(str(index + 1), pipe, top, bottom, bearing, lock_free=given.lock_free_m, designated=named.pipe)
        )
    details = Details(tuple(piles), given.pitch_m / period - D, survey=survey)
    ground = min((point[2] for point in entry.ground_points_m), default=entry.ground_level_m)
    return PileRun(Origin.JOB, pipe, given.pitch_m, top, toe, top, ground, period, lock=named.lock, details=details)
