"""The compression bars of a beam count only where stirrups hold them (10.3.14)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.core import Check, Clause, Rule, Status, Text, reason
from calc.member.strength import Strength
from calc.sp63 import detailing
from calc.sp63.design import Load, Station
from calc.sp63.materials import SP63
from geometry.rebar.ties import Spacing
from geometry.tolerances import SIZE_DECIMALS

COMPRESSION_BARS = Rule(
    "rc.compression_bars",
    Clause(SP63, "10.3.14"),
    Text("Stirrups hold the compression bars that are needed", "Закрепление хомутами расчётной сжатой арматуры"),
    detailing=True,
)
NOT_HELD = reason(
    "rc_compression_bars_not_held",
    "{broken} without the compression bars. They count only with stirrups at most 15 diameters and 500 mm apart",
    "{broken} без учёта сжатой арматуры. Она учитывается лишь при шаге хомутов не более 15 диаметров и 500 мм",
)


def compression_bars(
    strength: Callable[[Sequence[Load]], Strength],
    found: Strength,
    loads: Sequence[Load],
    places: Sequence[float | None],
    spacing: Spacing | None,
) -> list[Check]:
    """Strength once more, without the bars that could buckle between the stirrups. `places` has the x of each load."""
    if found.check.status in (Status.FAIL, Status.NOT_CHECKED):
        return []
    in_doubt = {trial.number for trial in found.trials if trial.factor < 1 and found.check.status is Status.REVIEW}
    weakened = []
    known: dict[tuple[Station, float], Station] = {}
    for number, (load, x) in enumerate(zip(loads, places, strict=True)):
        if number in in_doubt or not (load.N < 0 or load.My or load.Mz):
            continue
        pitch = _pitch(spacing, x, float(load.stations[0].outline.size[1]))
        stations = tuple(known.setdefault((each, pitch), _with_held_bars(each, pitch)) for each in load.stations)
        if stations != load.stations:
            weakened.append(replace(load, stations=stations))
    if not weakened:
        return [COMPRESSION_BARS.holds(True, NOT_HELD)]
    check = strength(weakened).check
    rule = COMPRESSION_BARS
    if check.status is not Status.FAIL and check.reason and found.check.status is Status.REVIEW:
        return []  # the doubt is that of strength itself
    check = replace(check, id=rule.id, title=rule.title, clause=rule.clause, detailing=True)
    return [check.with_status(Status.FAIL, NOT_HELD(broken=check.reason)) if check.status is Status.FAIL else check]


def _pitch(spacing: Spacing | None, x: float | None, depth: float) -> float:
    if spacing is None:
        return math.inf
    widest, _ = spacing.widest() if x is None else spacing.widest(x - depth / 2, x + depth / 2)
    return round(widest, SIZE_DECIMALS)


def _with_held_bars(station: Station, pitch: float) -> Station:
    bars = []
    for bar in station.bars:
        is_held = pitch <= round(detailing.s_tie(bar.diameter), SIZE_DECIMALS)
        bars.append(bar if is_held else replace(bar, compression=0.0))
    return station if tuple(bars) == station.bars else replace(station, bars=tuple(bars))
