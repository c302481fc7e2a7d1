"""The checks of a beam or a one-way slab that need its spans: deflection, inclined sections, and bars at supports."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

from calc.core import CannotCheck, Check, Origin, Value
from calc.sp63.design import Station
from calc.sp63.shear import Web
from ifc_io.model import Kind
from mapping.concrete.layout import Layout
from mapping.concrete.webs import Webs
from mapping.forces import ForceRow
from mapping.methods.rc.deflection import Deflection
from mapping.methods.rc.flanges import Flanges
from mapping.methods.rc.spanning import Spanning
from mapping.methods.rc.strips import Strips
from mapping.methods.rc.supports import Supports


class OverSpans:
    """With no `member`, there are no such checks."""

    def __init__(self, member: Spanning | None) -> None:
        self._parts = (member, Deflection(member), Supports(member)) if member else None

    def checks(self, rows: Sequence[ForceRow]) -> tuple[list[Check], list[Value]]:
        """What cannot be checked for want of a section stays among what a pass leaves out."""
        if self._parts is None:
            return [], []
        member, deflection, supports = self._parts
        lanes = member.lanes(rows)
        checks, values = deflection.checks(lanes)
        with suppress(CannotCheck):
            checks += supports.checks(lanes)
        return checks, values


def of_beam(layout: Layout, webs: Webs, flanges: Flanges) -> OverSpans:
    body = layout.body
    if body.kind is not Kind.BEAM:
        return OverSpans(None)

    @cache
    def station(x: float, _: float | None, sagging: bool) -> Station:
        """Where the bars have not begun, that at the edge of the zone."""
        own = layout.at(x).station
        is_begun = any(bar.tension and (bar.z < 0) == sagging for bar in own.bars)
        return flanges.station(own if is_begun else layout.within_zone(x).station, sagging, x)

    def web(x: float, _: float | None, side: int) -> Web:
        if webs.missing:
            raise CannotCheck(*webs.missing)
        return webs.at(min(max(x, 0.0), body.length), side)[0]

    depth = float(layout.middle.station.outline.size[1])
    return OverSpans(Spanning(body, "x", body.length, depth, layout.development, station, web, lambda x: 1.0))


def of_slab(both: Sequence[Strips], depth: float, webs: Callable[[Strips, ForceRow], list[Web]]) -> OverSpans:
    """A typed slab spans along x."""
    body = both[0].body
    spans = body.holds.spans if body.holds else ()
    if body.kind is not Kind.SLAB or not (spans or body.origin is Origin.JOB):
        return OverSpans(None)
    strips = both[1] if spans and spans[0].axis == "y" else both[0]
    length = body.length if strips.axis == "x" else body.width

    def point(along: float, across: float | None) -> tuple[float | None, float | None]:
        inside = min(max(along, 0.0), length)
        return (inside, across) if strips.axis == "x" else (across, inside)

    @cache
    def station(along: float, across: float | None, sagging: bool) -> Station:
        """The least stiff strip there; where the bars have not begun, the least stiff of all."""

        def stiffness(strip: Station) -> float:
            face = strip.face(1, -1 if sagging else 1)
            return face.area * face.h_0**2 if face else 0.0

        own = min(strips.at(*point(along, across)), key=stiffness)
        return own if stiffness(own) else min(strips.at(), key=stiffness)

    @cache
    def web(along: float, across: float | None, _: int) -> Web:
        return min(webs(strips, ForceRow("", {}, *point(along, across))), key=lambda each: each.h_0)

    def width(along: float) -> float:
        cut = strips.cuts.at(along)
        return sum(float(piece.size[0]) for piece in cut.pieces) if cut else float("inf")

    return OverSpans(Spanning(body, strips.axis, length, depth, strips.development, station, web, width))
