"""The bars of a plate or a beam by face and direction: how much steel every section has, and how much is anchored."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geometry.chamber.parts import Plate, Rib
from geometry.chamber.room import ENDS
from geometry.rebar.cage import Cage, Trace, runs_of
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array

_ALONG = math.radians(10)
_BESIDE = 0.001  # sections are taken this far either side of a bar's end
_COVER = 0.06  # a bar this near an opening's side is cut by it
_FACE_ZONE, _BEAM_FACE_ZONE = 0.4, 0.25  # shares of the depth that belong to each face
_LEG, _LEG_DIAMETERS = 0.3, 100  # a bent end under this share of its bar, and this long, only anchors the bar
_NEARLY_ALL = 0.9
_NOTHING = 0.02  # a share of a bar's strength that is only the rounding of its end
_LONGEST_LAP = 4.0  # anchorage lengths
_LAP_REACH = 0.15  # bars this far apart still lap
_ONE_PLACE = 0.65  # laps whose centres are within this part of their length are in one place

Lengths = Callable[[Index, Array | None], Array]
"""What some traces need: to be anchored for None, else to be lapped where these shares are lapped in one place."""


@dataclass(frozen=True)
class Section:
    """The weakest section of a kind. `support` is 0 or 1 for the start or the end of the span, and None inside it."""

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


@dataclass(frozen=True, eq=False)
class Span:
    """Where bars run: from `start` to `end`, spread between the two values of `width`.

    With a `free` length the far edge is free, and that much of the span is its beam. `holes` is (n, 2, 2): the least
    and the greatest (along, across) of each opening.
    """

    start: float
    end: float
    width: tuple[float, float]
    margin: float
    free: float | None
    holes: Array


class Runs:
    """The straight stretches along x of bars given in (along, across, depth). Loops under `tie_size` are ties.

    A `leg` is the short end of a bar that mostly runs elsewhere, as where one wall's bars turn into the next.
    """

    def __init__(self, traces: Sequence[Trace], tie_size: float, lengths: Lengths) -> None:
        cage = Cage(traces, runs_of(traces, _ALONG, tie_size))
        self._traces, self._runs, self.lengths = traces, cage.runs, lengths
        self.trace, self.area, self.diameter = cage.trace, cage.area, cage.diameter
        self.span, self.tips = cage.span, cage.tips
        whole = np.array([traces[index].length for index in cage.trace.tolist()])
        short = np.ptp(cage.span, axis=1) < np.minimum(_LEG * whole, _LEG_DIAMETERS * cage.diameter)
        self.leg: Mask = short & (np.abs(cage.tips - cage.span).min(axis=1) <= _BESIDE)
        middles = cage.ends.mean(axis=1)
        for index in cage.bent:
            x, *others = cage.runs[index].points.T
            middles[index, 1:] = [np.interp(middles[index, 0], x, other) for other in others]
        _, self.across, self.depth = middles.T

    def laps(self, kept: Mask) -> Index:
        """Among these runs, the pairs of one that ends and one that has begun beside it."""
        cage = Cage(self._traces, [self._runs[index] for index in np.flatnonzero(kept)])
        longest = _LONGEST_LAP * self.lengths(cage.trace, None)
        return np.array(cage.laps(np.maximum(5 * cage.diameter, _LAP_REACH), longest), dtype=np.intp).reshape(-1, 2)

    def within(self, across: tuple[float, float], depth: tuple[float, float]) -> Mask:
        inside = (across[0] - 1e-4 <= self.across) & (self.across <= across[1] + 1e-4)
        return inside & (depth[0] <= self.depth) & (self.depth <= depth[1])

    def crossing(self, stations: Array) -> Mask:
        """By station and run."""
        return (self.span[:, 0] <= stations[:, None]) & (stations[:, None] <= self.span[:, 1])


def plate_span(plate: Plate, axis: int) -> Span:
    outline, end_rib = plate.outline, plate.ribs.get(1 - axis)
    length = outline.size[axis]
    free = (length - end_rib.across[0] if end_rib else 0.0) if ENDS[axis][1] in outline.free else None
    holes = np.array([opening.bounds for opening in plate.openings]).reshape(-1, 2, 2)[..., [axis, 1 - axis]]
    rib = plate.ribs.get(axis)
    width = (0.0, rib.across[0] if rib else outline.size[1 - axis])
    return Span(0.0, length, width, max(0.15, plate.h / 2), free, holes)


def share_out(runs: Runs, plate: Plate, axis: int) -> tuple[list[Array], list[Array]]:
    """How much of each run belongs to the plate's inner and outer face, and to those of its beam along this axis."""
    h, width, rib = plate.h, (0.0, plate.outline.size[1 - axis]), plate.ribs.get(axis)
    faces = [runs.within(width, zone).astype(float) for zone in ((0, _FACE_ZONE * h), ((1 - _FACE_ZONE) * h, h))]
    if rib is None:
        return faces, []
    in_rib = runs.within(rib.across, rib.depth)
    field = (faces[0] + faces[1] > 0) & ~in_rib
    alike = np.abs(runs.diameter[:, None] - runs.diameter[field]) < 1e-4
    alike &= np.abs(runs.depth[:, None] - runs.depth[field]) < runs.diameter[:, None] / 2
    of_plate = alike.any(axis=1)
    faces = [face * of_plate for face in faces]
    return faces, _rib_faces(runs, rib, faces, of_plate, plate.outline.size[axis] / 2)


def _rib_faces(runs: Runs, rib: Rib, faces: list[Array], of_plate: Mask, middle: float) -> list[Array]:
    """A beam flush with the wall may have the wall's own bar size and cover. It then takes as many of those bars as
    its other face has, or as exceed the wall's spacing, and `faces` loses them."""
    (inner, outer), reach = rib.depth, _BEAM_FACE_ZONE * rib.h
    zones = [runs.within(rib.across, zone) for zone in ((inner, inner + reach), (outer - reach, outer))]
    at_middle = runs.area * runs.crossing(np.array([middle]))[0]
    own = [(zone & ~of_plate).astype(float) for zone in zones]
    areas = [float(at_middle @ each) for each in own]
    for side, (zone, face) in enumerate(zip(zones, faces, strict=True)):
        shared = face * zone
        if available := float(at_middle @ shared):
            usual = float(at_middle @ (face * (runs.across < rib.across[0]))) / rib.across[0] * rib.b
            wanted = max(areas[1 - side], areas[side] + available - usual)
            if areas[side] < wanted / 2:
                taken = shared * min(1.0, (wanted - areas[side]) / available)
                own[side] += taken
                face -= taken
    return own


def measure(runs: Runs, weights: Array, span: Span) -> Steel:
    """The layer made of these shares of the runs."""
    first, last = span.start + span.margin, span.end - span.margin - (span.free or 0.0)
    if not weights.any() or first >= last:
        return Steel()
    layer = _Layer(runs, weights, span)
    inner = layer.stations(first, last)
    crossing = layer.crossing(inner)
    areas, cut = crossing @ layer.area, layer.cut_share(inner)
    whole = cut == 0 if (cut == 0).any() else cut < 1
    even = float((areas[whole] / (1 - cut[whole])).min()) if whole.any() else 0.0
    least = min(even, float((areas + layer.credit(cut, even)).min()))
    if least <= 0:
        return Steel()
    weakest = crossing[whole & (areas <= areas[whole].min() * (1 + 1e-9))] * layer.area
    depth = float((weakest @ layer.depth / weakest.sum(axis=1)).mean())
    supports = [span.start + _BESIDE, *([span.end - _BESIDE] if span.free is None else [])]
    sections = [layer.weakest(np.array([at]), even, end) for end, at in enumerate(supports)]
    # A few bars that are not anchored are left out, rather than held against the rest.
    for at, section in zip(supports, sections, strict=True):
        anchored = layer.anchored(at, even)
        if section.developed < least and anchored >= _NEARLY_ALL * least:
            least = anchored
    in_span = layer.weakest(layer.stations(supports[0], supports[-1] if span.free is None else last), even, None)
    # At a support that falls short, or beside one that no bar enters, it would say the same again.
    short = (each for each in sections if each.developed < least)
    if not any(abs(each.at - in_span.at) <= (0 if each.developed else span.margin) for each in short):
        sections.append(in_span)
    entering = 1.0
    if span.free:
        beam = np.array([span.end - span.free + min(span.free / 4, 0.1)])
        entering = float((layer.crossing(beam) @ layer.area + layer.credit(layer.cut_share(beam), even))[0]) / least
    return Steel(least, depth, layer.most(inner[whole]), layer.band(inner), entering, tuple(sections))


class _Layer:
    """The runs of one layer. A bar that ends at an opening or at the free edge needs no length to develop there."""

    def __init__(self, runs: Runs, weights: Array, span: Span) -> None:
        kept = weights > 0
        self.runs, self.kept, self.span = runs, kept, span
        self.area, self.depth, self.across = (runs.area * weights)[kept], runs.depth[kept], runs.across[kept]
        self.ends, self.tips, self.anchorage = runs.span[kept], runs.tips[kept], runs.lengths(runs.trace[kept], None)
        self.holes = span.holes + np.array([(-span.margin, -_COVER), (span.margin, _COVER)])
        self.natural = self._cut_by_holes()
        if span.free is not None:
            self.natural[:, 1] |= self.ends[:, 1] >= span.end - span.free - span.margin
        self.in_span = (self.tips > span.start + _BESIDE) & (self.tips < span.end - _BESIDE)
        self.laps = runs.laps(kept)
        self.lap = np.column_stack([runs.lengths(runs.trace[kept], share) for share in self._lapped_together().T])
        self.needed = np.where(self.in_span, self.lap, self.anchorage[:, None])

    def _lapped_together(self) -> Array:
        """For both ends of each run, the share of the steel that is lapped at that place: all, where it laps none."""
        shares = np.ones((len(self.area), 2))
        ending, begun = self.laps.T
        centres = (self.ends[ending, 1] + self.ends[begun, 0]) / 2
        reach = _ONE_PLACE * np.maximum(self.tips[ending, 1] - self.tips[begun, 0], self.anchorage[ending])
        together = (np.abs(centres[:, None] - centres) <= reach[:, None]) @ self._pair_areas()
        shares[ending, 1] = shares[begun, 0] = np.minimum(together / np.maximum(self._single(centres), 1e-12), 1)
        return shares

    def _pair_areas(self) -> Array:
        return self.area[self.laps].min(axis=1)

    def _single(self, stations: Array) -> Array:
        """The area at each station, with two lapped bars counted once, and without the legs of other bars."""
        crossing = self.crossing(stations) & ~self.runs.leg[self.kept]
        return crossing @ self.area - crossing[:, self.laps].all(axis=2) @ self._pair_areas()

    def _cut_by_holes(self) -> Mask:
        """For both ends of each run, whether it stops at an opening that lies ahead of it."""
        places = np.stack([self.ends, np.repeat(self.across[:, None], 2, axis=1)], axis=-1)[:, :, None]
        near = ((self.holes[:, 0] <= places) & (places <= self.holes[:, 1])).all(axis=-1)
        ahead = (self.holes[:, :, 0].mean(axis=1) - places[..., 0]) * np.array([-1, 1])[:, None] > 0
        return (near & ahead).any(axis=-1)

    def stations(self, first: float, last: float) -> Array:
        breaks = np.unique(np.round(np.concatenate([self.ends.ravel(), self.holes[..., 0].ravel()]), 4))
        stations = np.concatenate([breaks - _BESIDE, breaks + _BESIDE, [first, last, (first + last) / 2]])
        return np.unique(stations[(first <= stations) & (stations <= last)])

    def crossing(self, stations: Array) -> Mask:
        return self.runs.crossing(stations)[:, self.kept]

    def _holes_at(self, station: float) -> list[tuple[float, float]]:
        met = self.holes[(self.holes[:, 0, 0] <= station) & (station <= self.holes[:, 1, 0])]
        return [(low, high) for low, high in np.clip(met[:, :, 1], *self.span.width).tolist()]

    def _gaps(self, taken: list[tuple[float, float]]) -> list[float]:
        """The stretches of the width that lie between these."""
        gaps, reached = [], self.span.width[0]
        for low, high in [*sorted(taken), (self.span.width[1],) * 2]:
            gaps.append(max(min(low, self.span.width[1]) - reached, 0.0))
            reached = max(reached, high)
        return gaps

    def cut_share(self, stations: Array) -> Array:
        """How much of each section's width the openings take."""
        width = self.span.width[1] - self.span.width[0]
        holes = (self._holes_at(station) for station in stations.tolist())
        return np.array([1 - sum(self._gaps(each)) / width if each else 0.0 for each in holes])

    def credit(self, cut: Array, even: float) -> Array:
        """The bars that an opening interrupts still count, as clause 11.2 allows for openings by itself."""
        return np.where(cut > 0, cut * even + self.area.max(), 0.0)

    def _shares(self, stations: Array) -> Array:
        """What each run develops at each station."""
        lengths = np.stack([stations[:, None] - self.tips[:, 0], self.tips[:, 1] - stations[:, None]], axis=-1)
        shares = np.where(self.natural, 1.0, (lengths + 2 * _BESIDE) / self.needed).min(axis=-1)
        return np.clip(shares, 0, 1) * self.crossing(stations)

    def anchored(self, at: float, even: float) -> float:
        station = np.array([at])
        return float(((self._shares(station) >= 1) @ self.area + self.credit(self.cut_share(station), even))[0])

    def weakest(self, stations: Array, even: float, support: int | None) -> Section:
        shares = self._shares(stations)
        developed = shares @ self.area + self.credit(self.cut_share(stations), even)
        worst = int(developed.argmin())
        there = shares[worst] > 0 if shares[worst].any() else np.ones(len(self.area), dtype=bool)
        lengths = self.anchorage[there]
        if support is None and self.in_span[there].any():
            lengths = self.lap[there][self.in_span[there]]
        diameter = float(self.runs.diameter[self.kept][there].max())
        found = float(developed[worst]) if shares[worst].max() > _NOTHING else 0.0
        return Section(float(stations[worst]), support, found, diameter, float(lengths.max()))

    def most(self, stations: Array) -> float:
        return float(self._single(stations).max())

    def band(self, stations: Array) -> float:
        """The widest strip with no bar and no opening."""
        widest, seen = 0.0, set()
        for station, crossing in zip(stations.tolist(), self.crossing(stations), strict=True):
            holes = self._holes_at(station)
            if (key := (crossing.tobytes(), *holes)) not in seen:
                seen.add(key)
                widest = max(widest, *self._gaps([*holes, *((at, at) for at in self.across[crossing].tolist())]))
        return widest
