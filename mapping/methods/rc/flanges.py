"""A beam's compressed flange, of which only the effective width counts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.core import Check, Status, reason
from calc.sp63 import flanges
from calc.sp63.design import Load, Station
from mapping.concrete.body import Body
from mapping.concrete.linear_detailing import millimetres
from mapping.concrete.restraint import job_lines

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
