"""Why a section fails, where the reason lies in its bars and not in its load.

A bar counts only as far as its lap or its anchorage lets it. If the governing section of a failed check has such
bars, it is solved again with them at full strength. Where it then holds, or gains by half, they are the cause, and the
finding leads with them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from calc.core import Check, Status, Text
from calc.core.units import m, mm
from calc.member.cracks import CRACKS
from calc.member.strength import STRENGTH, Strength, Trial
from calc.sp63.design import Load, SectionBar, Station
from mapping.concrete.development import Development, Lap
from mapping.concrete.layout import Layout, Place

_GAIN = 1.5
_LEAST_FACTOR = 0.5  # if the bars at full strength carry less of the load, they are not what is wrong

SHORT_LAP = Text(
    "The {length} lap of Ø{diameter} bars at {axis} = {x} is too short",
    "Нахлёстка {length} стержней Ø{diameter} при {axis} = {x} слишком коротка",
)
SHORT_ANCHORAGE = Text(
    "Ø{diameter} bars are anchored only {length} beyond x = {x}",
    "Стержни Ø{diameter} заведены за сечение x = {x} только на {length}",
)
LAP_LONGER = Text("lap them by {length} or more", "увеличить нахлёстку до {length} или более")
ANCHOR_LONGER = Text(
    "carry them {length} or more beyond this section", "завести стержни за это сечение на {length} или более"
)


def with_cause(found: Strength, layout: Layout, strength: Callable[[Sequence[Load]], Strength]) -> Check:
    """The check of a beam or a column. `strength` is how it was worked out."""
    check, trial, development = found.check, failing_trial(found), layout.development
    place = _place_of(trial, layout) if trial else None
    if trial is None or place is None:
        return check
    weak = [number for number, bar in enumerate(place.station.bars) if bar.tension < 1]
    if not weak:
        return check
    whole = _at_full_strength(place, development, trial.station)
    factor = factor_if_it_matters(trial, strength([replace(trial.load, stations=(whole,))]))
    if factor is None:
        return check

    worst = max(weak, key=lambda number: _loss(place.station.bars[number], trial))
    bar, run = place.station.bars[worst], int(place.runs[worst])
    if lap := _lap_at(development, run, place.x):
        return blamed_on_lap(check, development, lap, "x", factor >= 1)
    if bar.embedment is None:
        return check
    diameter, x = round(bar.diameter / mm.scale, 1), m.of(round(place.x, 2) + 0.0)
    advice = ANCHOR_LONGER(length=_size(development.anchorage_needed[run], up=True))
    embedded = development.lengths(np.array([place.x]))[0, run].min()  # a station also stands for places like it
    cause = SHORT_ANCHORAGE(diameter=diameter, length=_size(float(embedded)), x=x)
    return check.caused_by(cause, advice if factor >= 1 else None)


def failing_trial(found: Strength) -> Trial | None:
    """The one that a failed check shows, unless the member buckles."""
    if found.check.status is not Status.FAIL:
        return None
    trial = next((each for each in found.trials if each.load.where(each.station.place) == found.check.where), None)
    return None if trial is None or trial.buckles else trial


def factor_if_it_matters(trial: Trial, eased: Strength) -> float | None:
    """The load factor with the bars at full strength, if that is gain enough to blame them."""
    factor = eased.trials[0].shown.factor if eased.trials else 0.0
    enough = min(1.0, max(_GAIN * trial.factor, _LEAST_FACTOR))
    return factor if factor > trial.factor and factor >= enough else None


def blamed_on_lap(check: Check, development: Development, lap: Lap, axis: str, is_enough: bool) -> Check:
    """A longer lap is advised if it `is_enough` for the section to hold."""
    both = [lap.ends, lap.begins]
    diameter = round(float(development.cage.diameter[both].min()) / mm.scale, 1)
    cause = SHORT_LAP(length=_size(lap.length), diameter=diameter, axis=axis, x=m.of(round(float(lap.x), 2)))
    advice = LAP_LONGER(length=_size(development.lap_needed[both].max(), up=True))
    return check.caused_by(cause, advice if is_enough else None)


def after_strength(checks: Sequence[Check]) -> tuple[Check, ...]:
    """A doubt about the cracks of a member that fails in strength goes with that failure, and is no finding itself."""
    if not any(check.status is Status.FAIL and check.id.startswith(STRENGTH.id) for check in checks):
        return tuple(checks)
    of_cracks = tuple(rule.id for rule in CRACKS)
    return tuple(
        replace(check, repeats=True) if check.awaits_input and check.id.startswith(of_cracks) else check
        for check in checks
    )


def _place_of(trial: Trial, layout: Layout) -> Place | None:
    if trial.load.located and trial.load.x is not None:
        return layout.at(trial.load.x)
    return next((place for place in layout.places if place.station.place == trial.station.place), None)


def _at_full_strength(place: Place, development: Development, checked: Station) -> Station:
    """Two bars that lap count as one."""
    runs = set(place.runs.tolist())
    doubled = {lap.begins for lap in development.laps if lap.splice and {lap.ends, lap.begins} <= runs}
    bars = []
    for run, bar in zip(place.runs.tolist(), place.station.bars, strict=True):
        if run not in doubled:
            bars.append(replace(bar, tension=1.0, compression=1.0, embedment=None))
    return Station(checked.place, checked.outline, tuple(bars))


def _loss(bar: SectionBar, trial: Trial) -> tuple[bool, float]:
    """Sorts last the bar on the stretched side that loses the most."""
    _, My, Mz = trial.forces
    y, z = trial.station.outline.centroid.tolist()
    return My * (bar.z - z) + Mz * (bar.y - y) < 0, bar.area * (1 - bar.tension)


def _lap_at(development: Development, run: int, x: float) -> Lap | None:
    """The run's lap that is too short to develop it at `x`."""
    for lap in development.laps:
        is_near = abs(x - lap.x) <= lap.length / 2 + development.anchorage_needed[run]
        if lap.splice and run in (lap.ends, lap.begins) and is_near and lap.length < development.lap_needed[run]:
            return lap
    return None


def _size(length: float, up: bool = False) -> object:
    """To the millimetre; a length to be provided is rounded `up` to ten."""
    millimetres = 10 * math.ceil(length / mm.scale / 10) if up else round(length / mm.scale)
    return mm.of(float(millimetres) * mm.scale)
