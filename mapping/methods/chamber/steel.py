"""How much steel a layer of bars has in every section, and how much of it is anchored.

1. Sections are taken beside every end of a bar and every side of an opening. The layer's area is the least of them.
   Bars that an opening interrupts still count, as clause 11.2 allows for openings by itself.
2. What each bar develops in a section is the concrete members' rule of anchorage and laps, `Development`. A bar that
   ends at an opening or at the free edge needs no length to develop there.
3. The developed area is found at each support, and in the weakest section of the span.
4. A few bars that are not anchored in a support are left out of the area, rather than held against the rest.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.chamber.layers import Hole, Runs, Span
from geometry.rebar.cage import END, START
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.tolerances import NEGLIGIBLE, ROUND_OFF, SAME_PLACE, SIZE_DECIMALS
from mapping.concrete.development import Bond, Development

_COVER = 0.06  # a bar this near an opening's side is cut by it
_NEARLY_ALL = 0.9  # where this share of the steel is anchored, the rest are a few
_INTO_BEAM = 0.1  # how far a bar reaches into a framing beam to be joined to it; a quarter of a narrow one

Stretch = tuple[float, float]


@dataclass(frozen=True)
class Section:
    """The weakest section of a kind. `support` is 0 or 1 for the start or the end of the span, and None inside it.

    `diameter` is the greatest there, and `length` the longest anchorage or lap that a bar there needs.
    """

    at: float
    support: int | None
    developed: float
    diameter: float
    length: float


@dataclass(frozen=True)
class Steel:
    """One layer. `area` is the least of any section, `depth` the place of its centre, `most` the greatest area.

    `entering` is the share of the bars that reach into the beam on the free edge, and `band` the widest gap.
    """

    area: float = 0.0
    depth: float = 0.0
    most: float = 0.0
    band: float = 0.0
    entering: float = 1.0
    sections: tuple[Section, ...] = ()


def measure(runs: Runs, weights: Array, span: Span, bond: Bond) -> Steel:
    """The layer made of these shares of the runs."""
    first, last = span.start + span.margin, span.end - span.margin - (span.free or 0.0)
    if not weights.any() or first >= last:
        return Steel()
    layer = _Layer(runs, weights, span, bond)
    stations = layer.stations(first, last)
    areas, cut = layer.crossing(stations) @ layer.area, layer.cut_share(stations)

    # The sections clear of openings tell how much steel the whole width has; if there are none, the others do.
    telling = cut == 0 if (cut == 0).any() else cut < 1
    uncut = float((areas[telling] / (1 - cut[telling])).min()) if telling.any() else 0.0
    least = min(uncut, float((areas + layer.interrupted(stations, uncut)).min()))
    if least <= 0:
        return Steel()
    lightest = telling & (areas <= areas[telling].min() * (1 + ROUND_OFF))

    supports = [span.start + SAME_PLACE]
    if span.free is None:
        supports.append(span.end - SAME_PLACE)
        last = span.end - SAME_PLACE
    sections = [layer.weakest(np.array([at]), uncut, support) for support, at in enumerate(supports)]
    in_span = layer.weakest(layer.bond_stations(supports[START], last), uncut, support=None)
    anchoring = min(abs(in_span.at - at) for at in supports) <= layer.development.anchorage_needed.max()
    for section in [*sections, in_span] if anchoring else sections:
        anchored = layer.fully_anchored(section.at, uncut)
        if section.developed < least and anchored >= _NEARLY_ALL * least:
            least = anchored
    if not any(layer.repeats(in_span, section) for section in sections if section.developed < least):
        sections.append(in_span)

    return Steel(
        area=least,
        depth=layer.centre(stations[lightest]),
        most=layer.most(stations[telling]),
        band=layer.widest_band(stations),
        entering=layer.entering_beam(uncut) / least if span.free else 1.0,
        sections=tuple(sections),
    )


class _Layer:
    """The runs of one layer. Wherever a method takes `uncut`, it is the layer's area where no opening cuts it."""

    def __init__(self, runs: Runs, weights: Array, span: Span, bond: Bond) -> None:
        kept = weights > 0
        self.span, self._runs, self._kept = span, runs, kept
        self.area, self.depth, self.across = (runs.area * weights)[kept], runs.depth[kept], runs.across[kept]
        self.cage = runs.cage(kept)
        self.holes = [
            Hole(start - span.margin, end + span.margin, low - _COVER, high + _COVER)
            for start, end, low, high in span.holes
        ]
        one_face = np.zeros(len(self.cage), dtype=np.intp)
        self.development = Development(bond, self.cage, one_face, anchored=self._unstressed_ends())

    def _unstressed_ends(self) -> Mask:
        """For both ends of each run, whether it stops at the free edge or at an opening that lies ahead of it."""
        span, ends = self.span, self.cage.span
        found = np.zeros(ends.shape, dtype=bool)
        for hole in self.holes:
            in_line = (hole.low <= self.across) & (self.across <= hole.high)
            middle = (hole.start + hole.end) / 2
            found[:, START] |= in_line & (middle < ends[:, START]) & (ends[:, START] <= hole.end)
            found[:, END] |= in_line & (hole.start <= ends[:, END]) & (ends[:, END] < middle)
        if span.free is not None:
            found[:, END] |= ends[:, END] >= span.end - span.free - span.margin
        return found

    def stations(self, first: float, last: float) -> Array:
        """From `first` to `last`, a section in every stretch over which the bars and the openings stay the same."""
        sides = [side for hole in self.holes for side in (hole.start, hole.end)]
        breaks = np.unique(np.round(np.append(self.cage.span, sides), SIZE_DECIMALS))
        stations = np.concatenate([breaks - SAME_PLACE, breaks + SAME_PLACE, [first, last, (first + last) / 2]])
        return np.unique(stations[(first <= stations) & (stations <= last)])

    def bond_stations(self, first: float, last: float) -> Array:
        """The same, and the sections in which the developed steel may be least."""
        changes = np.round(self.development.changes(), SIZE_DECIMALS)
        return np.union1d(self.stations(first, last), changes[(first <= changes) & (changes <= last)])

    def crossing(self, stations: Array) -> Mask:
        return self._runs.crossing(stations)[:, self._kept]

    def centre(self, stations: Array) -> float:
        """The depth of the steel's centroid, as a mean over these sections."""
        areas = self.crossing(stations) * self.area
        return float((areas @ self.depth / areas.sum(axis=1)).mean())

    def most(self, stations: Array) -> float:
        """The greatest area in these sections. Two lapped bars count once, and the legs of other bars not at all."""
        crossing = self.crossing(stations) & ~self._runs.leg[self._kept]
        areas = crossing @ self.area
        for lap in self.development.laps:
            both = crossing[:, lap.ends] & crossing[:, lap.begins]
            areas[both] -= min(self.area[lap.ends], self.area[lap.begins])
        return float(areas.max())

    def _holes_at(self, station: float) -> list[Stretch]:
        """The stretches of the width that openings take in a section."""
        met = [(hole.low, hole.high) for hole in self.holes if hole.start <= station <= hole.end]
        return [(low, high) for low, high in np.clip(met, *self.span.width).tolist()]

    def _gaps(self, taken: list[Stretch]) -> list[float]:
        """The lengths of the stretches of the width that lie between these."""
        reached, far_side = self.span.width
        gaps = []
        for low, high in [*sorted(taken), (far_side, far_side)]:
            gaps.append(max(min(low, far_side) - reached, 0.0))
            reached = max(reached, high)
        return gaps

    def cut_share(self, stations: Array) -> Array:
        """How much of each section's width the openings take."""
        low, high = self.span.width
        shares = np.zeros(len(stations))
        for index, station in enumerate(stations.tolist() if self.holes else ()):
            if holes := self._holes_at(station):
                shares[index] = 1 - sum(self._gaps(holes)) / (high - low)
        return shares

    def interrupted(self, stations: Array, uncut: float) -> Array:
        """The steel that openings take from each section: their share of it, and one bar more."""
        cut = self.cut_share(stations)
        return np.where(cut > 0, cut * uncut + self.area.max(), 0.0)

    def widest_band(self, stations: Array) -> float:
        """The widest strip with no bar and no opening."""
        widest, seen = 0.0, set()
        for station, crossing in zip(stations.tolist(), self.crossing(stations), strict=True):
            holes = self._holes_at(station)
            section = (crossing.tobytes(), *holes)
            if section not in seen:
                seen.add(section)
                bars = [(at, at) for at in self.across[crossing].tolist()]
                widest = max(widest, *self._gaps(holes + bars))
        return widest

    def entering_beam(self, uncut: float) -> float:
        """The area that reaches into the beam on the free edge."""
        beam = self.span.free or 0.0
        station = np.array([self.span.end - beam + min(beam / 4, _INTO_BEAM)])
        return float((self.crossing(station) @ self.area + self.interrupted(station, uncut))[0])

    def _developed_shares(self, stations: Array) -> Array:
        """By station and run."""
        return self.development.in_tension(stations) * self.crossing(stations)

    def fully_anchored(self, at: float, uncut: float) -> float:
        """The area of the bars that develop all their strength in a section."""
        station = np.array([at])
        return float(((self._developed_shares(station) >= 1) @ self.area + self.interrupted(station, uncut))[0])

    def weakest(self, stations: Array, uncut: float, support: int | None) -> Section:
        """The first of the sections in which the least area is developed."""
        shares = self._developed_shares(stations)
        developed = shares @ self.area + self.interrupted(stations, uncut)
        worst = int(np.argmax(developed <= developed.min() + NEGLIGIBLE))
        carrying = shares[worst] > 0
        described = carrying if carrying.any() else np.ones_like(carrying)
        needed = self.development.anchorage_needed
        if support is None:
            needed = np.maximum(needed, self.development.lap_needed)
        return Section(
            at=float(stations[worst]),
            support=support,
            developed=float(developed[worst]) if carrying.any() else 0.0,
            diameter=float(self.cage.diameter[described].max()),
            length=float(needed[described].max()),
        )

    def repeats(self, in_span: Section, support: Section) -> bool:
        """Whether a section of the span shows no more than the poor anchorage of a support beside it."""
        beside = abs(in_span.at - support.at) <= self.span.margin + self.development.least.max()
        return bool(beside and in_span.developed >= support.developed - NEGLIGIBLE)
