"""The lap that makes a strip of a plate fail, found as `mapping.concrete.causes` does for a beam."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.core import Check
from calc.member.strength import Strength
from calc.sp63.design import Load, SectionBar, Station
from geometry.rebar import mat
from geometry.rebar.cage import END
from mapping.concrete.causes import blamed_on_lap, factor_if_it_matters, failing_trial
from mapping.methods.rc.strips import Strips


def with_cause(found: Strength, strips: Strips, strength: Callable[[Sequence[Load]], Strength]) -> Check:
    """The check of the strips along one axis. `strength` is how it was worked out."""
    trial = failing_trial(found)
    if trial is None or trial.station not in strips.centres:
        return found.check
    along, across = strips.centres[trial.station]
    cage, development = strips.cage, strips.development
    laps = []
    for lap in development.short_laps:
        _, y, z = cage.ends[lap.ends, END]
        in_strip = abs(y - across) <= mat.STRIP / 2 and abs(along - lap.x) <= development.least[lap.ends] + lap.length
        if in_strip and z * trial.load.My <= 0:
            laps.append(lap)
    if not laps:
        return found.check

    lost = []
    for run in dict.fromkeys(lap.ends for lap in laps):
        z, diameter, area = float(cage.ends[run, END, 2]), float(cage.diameter[run]), float(cage.area[run])
        lost.append(SectionBar(y=0.0, z=z, diameter=diameter, area=area, rebar=development.rebars[run]))
    whole = Station(trial.station.place, trial.station.outline, (*trial.station.bars, *lost))
    factor = factor_if_it_matters(trial, strength([replace(trial.load, stations=(whole,))]))
    if factor is None:
        return found.check
    return blamed_on_lap(found.check, development, min(laps, key=lambda lap: lap.length), strips.axis, factor >= 1)
