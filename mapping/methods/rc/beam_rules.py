"""What a beam's strength may not count in full: a wide compressed flange, and compression bars that nothing holds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.core import Check, Clause, Rule, Status, Text, reason
from calc.sp63 import detailing, flanges
from calc.sp63.design import Load, Station
from calc.sp63.materials import SP63
from geometry.rebar.ties import Spacing
from geometry.tolerances import SIZE_DECIMALS
from mapping.concrete.body import Body
from mapping.concrete.linear_detailing import millimetres
from mapping.concrete.restraint import job_lines
from mapping.methods.rc.normal import NormalSections, Verdict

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
ONLY_WHOLE_FLANGE = reason(
    "rc_effective_flange",
    "{broken} with the effective width of the flange, whose limits are unconfirmed. The whole flange would hold",
    "{broken} при расчётной ширине полки, ограничения которой не сверены с нормами. С полной шириной полки прочность "
    "обеспечена",
)


class Flanges:
    """The sections of one member with the compressed flange cut to its effective width. A strut keeps all of it."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._known: dict[tuple[Station, bool, float], Station] = {}

    def station(self, station: Station, sagging: bool, x: float | None = None) -> Station:
        body = self._body
        if body.is_strut or station.outline.is_convex:
            return station
        span = self._span(x)
        outline = flanges.effective(station.outline, sagging, span, millimetres(body.settings.flange_overhang_mm))
        if outline is station.outline:
            return station
        return self._known.setdefault((station, sagging, span), Station(station.place, outline, station.bars))

    def _span(self, x: float | None) -> float:
        """That at `x`, or else the shortest. A cantilever counts twice, as it does in deflection."""
        spans = self._body.holds.spans if self._body.holds else ()
        here = [span for span in spans if x is not None and span.start <= x <= span.end]
        among = here or [span for span in spans if not span.cantilever] or spans
        return min((2 * span.length if span.cantilever else span.length for span in among), default=self._body.length)

    def load(self, load: Load) -> Load:
        stations = (
            tuple(self.station(each, load.My > 0, load.x) for each in load.stations) if load.My else load.stations
        )
        return load if stations == load.stations else replace(load, stations=stations)

    def unless_whole_holds(self, check: Check, loads: Sequence[Load], whole: Callable[[], Check]) -> Check:
        """`check` is on the effective flanges. Unless the job sets their width, a failure has to hold without them."""
        if self._body.settings.flange_overhang_mm is not None or all(self.load(load) is load for load in loads):
            return check
        check = replace(check, notes=(*check.notes, flanges.LIMITS))
        if check.status is Status.FAIL and whole().status is not Status.FAIL:
            fix = job_lines(self._body, "flange_overhang_mm = 300")
            return check.with_status(Status.REVIEW, ONLY_WHOLE_FLANGE(broken=check.reason), fix)
        return check


def compression_bars(
    sections: NormalSections,
    found: Verdict,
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
    check = sections.strength(weakened).check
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
    return station if tuple(bars) == station.bars else Station(station.place, station.outline, tuple(bars))
