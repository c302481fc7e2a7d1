"""A beam, column or pile along its axis: a station wherever the concrete or the bars change.

The bars are sorted into ties and runs along the member. A station is the concrete's outline at one x with the runs
that cross it, each with the share of its strength that it develops there. Equal stations are one object, so a member
that is the same all along is checked once.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc.core import CannotCheck, Text, reason
from calc.core.units import m
from calc.sp63.design import SectionBar, Station
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.cage import Cage, runs_of
from geometry.rebar.ties import ties_of
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import (
    BAR_AREA_DECIMALS,
    BESIDE_CHANGE,
    COORDINATE_DECIMALS,
    LENGTH_DECIMALS,
    ROUND_OFF_DECIMALS,
)
from mapping.concrete.body import Body
from mapping.concrete.development import Bond, Development

MAIN_ANGLE = math.radians(30)  # a bar that is turned further from the axis is no main bar
_SHORTEST_RUN = 1.5  # of the section's greater size
AT_THE_END = 0.15  # a bar that stops within this distance of the member's end belongs to that end

AT = Text("x = {x}", "x = {x}")
NO_SECTION = reason(
    "rc_no_section",
    "The body has no concrete at x = {x}",
    "При x = {x} в теле элемента нет бетона",
)


@dataclass(frozen=True, slots=True)
class Place:
    """A station at `x`; `runs` says which run of the cage each of its bars is."""

    x: float
    station: Station
    runs: Index


class Layout:
    """`zone` is the stretch outside the two end anchorage lengths; in a short member it shrinks to the middle."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.cuts = Cuts(body.solid, body.frame)
        outline = self.cuts.at(body.length / 2)
        if outline is None:
            raise CannotCheck(NO_SECTION(x=m.of(body.length / 2)))
        size = float(outline.size.max())
        self.ties = ties_of(body.traces, size)
        cage = self.cage = Cage(body.traces, runs_of(body.traces, MAIN_ANGLE, _SHORTEST_RUN * size, set(self.ties)))
        at_end = np.abs(cage.span - (0, body.length)) <= AT_THE_END
        upper = (cage.ends[:, :, 2].mean(axis=1) > outline.bounds[:, 1].mean()).astype(np.intp)
        faces = np.zeros_like(upper) if body.is_strut else upper
        anchored = (at_end & body.settings.anchored_ends) | bool(body.stated_covers)
        self.development = Development(Bond.of(body), cage, faces, anchored)
        if body.settings.anchored_ends:
            cage.reach_to(at_end, 0.0, body.length)
        self.zone = self._zone(at_end)
        self._stations: dict[tuple[object, ...], Station] = {}
        self._places: dict[float, Place | None] = {}

    def _zone(self, at_end: Mask) -> tuple[float, float]:
        length, basic = self.body.length, self.development.basic
        # By run and end: from the member's end to the bar's tip, which a hook puts beyond it.
        to_tip = np.where(at_end, (self.cage.tips - (0, length)) * (1, -1), 0.0)
        to_full_strength = (to_tip + basic[:, None]).max(axis=0, initial=0.0)
        first, last = np.maximum(to_full_strength, basic.max(initial=0.0)) + BESIDE_CHANGE
        return min(float(first), length / 2), max(length - float(last), length / 2)

    def at(self, x: float) -> Place:
        """Raises `CannotCheck` where there is no concrete."""
        place = self._places.get(x) or self._at([x])[0]
        if place is None:
            raise CannotCheck(NO_SECTION(x=m.of(x)))
        return place

    def without_least_length(self, x: float) -> Station:
        """The station at `x`, if a bar embedded less than the least anchorage length still carried in proportion."""
        place, development = self.at(x), self.development
        embedded = development.lengths(np.array([x]))[0].min(axis=1)
        shares = np.minimum(embedded / development.basic, 1)[place.runs].tolist()
        bars = []
        for bar, share in zip(place.station.bars, shares, strict=True):
            bars.append(bar if bar.tension else replace(bar, tension=share, compression=share, embedment=None))
        return Station(place_at(x), place.station.outline, tuple(bars))

    def within_zone(self, x: float) -> Place:
        """The place at `x`, or at the nearer edge of the zone."""
        return self.middle if len(self.inner) == 1 else self.at(min(max(x, self.zone[0]), self.zone[1]))

    @cached_property
    def middle(self) -> Place:
        return self.at(self.body.length / 2)

    @cached_property
    def places(self) -> list[Place]:
        """From end to end. Raises `CannotCheck` if the body is broken in two."""
        length = self.body.length
        found = {
            round(x, COORDINATE_DECIMALS) for x in (*self.cuts.places(), *self.development.changes()) if 0 < x < length
        }
        xs = sorted({*found, *self.zone, length / 2})
        places = self._at([length / 2, *xs])[1:]  # a section that is the same all along is named by mid-length
        for x, place in zip(xs, places, strict=True):
            if place is None and self.zone[0] <= x <= self.zone[1]:
                raise CannotCheck(NO_SECTION(x=m.of(x)))
        return [place for place in places if place]

    @cached_property
    def inner(self) -> list[Place]:
        """One place for each distinct station of the zone."""
        places = self.places
        found = {self.middle.station: self.middle}
        for place in places:
            if self.zone[0] <= place.x <= self.zone[1]:
                found.setdefault(place.station, place)
        return list(found.values())

    def between(self, start: float, end: float) -> list[Place]:
        """The places of a stretch of the member, or the nearest that lies within the zone."""
        edges = [self.within_zone(x) for x in (start + BESIDE_CHANGE, end - BESIDE_CHANGE)]
        low, high = max(start, self.zone[0]), min(end, self.zone[1])
        return [*edges, *(place for place in self.places if low <= place.x <= high)]

    def _at(self, xs: list[float]) -> list[Place | None]:
        new = [x for x in dict.fromkeys(xs) if x not in self._places]
        inside = np.clip(new, BESIDE_CHANGE, self.body.length - BESIDE_CHANGE)
        shares, lengths = self.development.by_end(inside), self.development.lengths(inside)
        outlines = self.cuts.at_each(inside.tolist())
        for index, (x, outline) in enumerate(zip(new, outlines, strict=True)):
            within = float(inside[index])
            self._places[x] = self._place(x, within, outline, shares[index], lengths[index]) if outline else None
        return [self._places[x] for x in xs]

    def _place(self, x: float, within: float, outline: Outline, by_end: Array, lengths: Array) -> Place:
        """The place named `x` and cut at `within`. The last two arguments are `Development`'s, at that cut."""
        present, places, cosines = self.cage.at(within)
        runs = np.flatnonzero(present)
        places = places.round(LENGTH_DECIMALS)
        areas = (self.cage.area * cosines).round(BAR_AREA_DECIMALS)
        shares = by_end.min(axis=1).round(ROUND_OFF_DECIMALS)
        likeness = np.column_stack([places, areas, shares])[runs].round(LENGTH_DECIMALS)
        key = outline, runs.tobytes(), likeness.tobytes()
        if key not in self._stations:
            bars = []
            for run in runs.tolist():
                y, z = places[run].tolist()
                tension, compression = shares[run].tolist()
                embedment = None
                if tension < 1:
                    weaker_end = int(by_end[run, :, 0].argmin())
                    embedment = self.development.embedment(run, weaker_end, float(lengths[run, weaker_end]))
                bars.append(
                    SectionBar(
                        y=y,
                        z=z,
                        diameter=float(self.cage.diameter[run]),
                        area=float(areas[run]),
                        rebar=self.development.rebars[run],
                        tension=tension,
                        compression=compression,
                        embedment=embedment,
                    )
                )
            self._stations[key] = Station(place_at(x), outline, tuple(bars))
        return Place(x, self._stations[key], runs)


def place_at(x: float) -> Text:
    return AT(x=m.of(round(x, 3) + 0.0))
