"""The sections of a composite member along its axis: those of its concrete and bars, each with the steel there."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from calc.composite.plastic import Plastic
from calc.composite.section import Cut, Materials, Shapes
from calc.core import CannotCheck, Text, reason
from calc.core.units import m
from calc.sp63.design import Station
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.tolerances import BESIDE_CHANGE
from mapping.concrete.layout import AT_THE_END, Layout, place_at
from mapping.concrete.weak_places import WeakPlaces
from mapping.methods.composite.assembly import FIX_APART, Assembly, with_overrides
from mapping.methods.composite.steelwork import Steelwork

_JOINT = 0.02  # a gap this narrow between two pieces of steel is a splice
_STEP_RATIO, _TAPER_RATIO = 1.2, 1.5
_SAMPLES = 25
_TAPER_STEP = 0.25
_WEAKER = 0.99  # of the area at mid-length

PART_LENGTH = reason(
    "composite_core_part_length",
    "The steel is absent from x = {start} to {end}; a member that is composite over only part of its "
    "length is not covered",
    "Стального сердечника нет на участке x = {start} … {end}; элементы с сердечником на части длины не рассчитываются",
)


class Stations:
    """`absent` says where the steel is lacking. Raises `CannotCheck` if that is at mid-length, or for the concrete."""

    def __init__(self, assembly: Assembly) -> None:
        self.body = with_overrides(assembly.body, assembly.settings)
        self.layout = Layout(self.body)
        self._steel = Cuts(assembly.steel, self.body.frame)
        self.steelwork = Steelwork(self._steel)
        self._shapes: dict[tuple[Outline, Outline], Shapes] = {}
        self._cuts: dict[tuple[Station, Outline], Cut] = {}
        self._located: dict[float, Cut] = {}
        self._filled = [(a, b) for a, b, _ in self._steel.stretches if self._steel.at((a + b) / 2)]
        length, reached = self.body.length, 0.0
        self.absent: Text | None = None
        for start, end in [*((a, b) for a, b in self._filled if b > 0 and a < length), (length, length)]:
            if start - reached > (_JOINT if reached > 0 and start < length else AT_THE_END):
                self.absent = PART_LENGTH(start=m.of(round(reached, 3)), end=m.of(round(start, 3)))
                if reached <= length / 2 <= start:
                    raise CannotCheck(self.absent, FIX_APART)
            reached = end
        self.middle = self.at(length / 2)

    def at(self, x: float) -> Cut:
        """Equal sections are one object, named by the first place that asked for it."""
        station = self.layout.at(x).station
        inside = min(max(x, BESIDE_CHANGE), self.body.length - BESIDE_CHANGE)
        inside = min(max(inside, self.steelwork.start + BESIDE_CHANGE), self.steelwork.end - BESIDE_CHANGE)
        in_pieces = [min(max(inside, start + BESIDE_CHANGE), end - BESIDE_CHANGE) for start, end in self._filled]
        nearest = min(in_pieces, key=lambda at: abs(at - inside))
        steel = self._steel.at(nearest)
        if steel is None:
            raise CannotCheck(PART_LENGTH(start=m.of(x), end=m.of(x)))
        if (station, steel) not in self._cuts:
            if (station.outline, steel) not in self._shapes:
                self._shapes[station.outline, steel] = Shapes(station.outline.shape, steel.shape)
            self._cuts[station, steel] = Cut.of(self._shapes[station.outline, steel], station.bars, place_at(x))
        return self._cuts[station, steel]

    def located(self, x: float) -> Cut:
        """The section at `x`, named by it."""
        if x not in self._located:
            cut = self.at(x)
            self._located[x] = Cut.of(cut.shapes, cut.bars, place_at(x))
        return self._located[x]

    @property
    def _zone(self) -> tuple[float, float]:
        low, high = self.layout.zone
        return max(low, min(AT_THE_END, high)), min(high, max(self.body.length - AT_THE_END, low))

    @property
    def _changes(self) -> list[float]:
        return [place.x for place in self.layout.places] + self._steel.places()

    @cached_property
    def weak_places(self) -> WeakPlaces:
        """A step in the steel or the concrete counts within an end anchorage length too."""
        low, high = self._zone
        near_the_ends = [x for x in self.steps if not low <= x <= high]
        at_openings = [each.sections[end][0] for each in self.steelwork.openings for end in (0, -1)]
        always = [*near_the_ends, *at_openings]
        return WeakPlaces(self.at, self._changes, self._zone, always=always, steel_at=lambda x: self.at(x).shapes)

    @cached_property
    def inner(self) -> tuple[Cut, ...]:
        """Each distinct section outside the two end anchorage lengths and the copes."""
        low, high = self._zone
        places = [x for x in sorted({low, high, *self._changes}) if low <= x <= high and not self.steelwork.is_coped(x)]
        return tuple(dict.fromkeys([self.middle, *map(self.at, places)]))

    def between(self, stretch: tuple[float, float] | None) -> tuple[Cut, ...]:
        """The same for a stretch of the member."""
        if stretch is None:
            return self.inner
        start, end = stretch
        places = [place.x for place in self.layout.between(start, end)] + self._steel.places()
        inside = [x for x in places if max(start, AT_THE_END) <= x <= min(end, self.body.length - AT_THE_END)]
        low, high = self.layout.zone
        inside = [x for x in inside if low <= x <= high and not self.steelwork.is_coped(x)]
        return tuple(dict.fromkeys(map(self.at, inside))) or self.inner

    def cut_out(self, stretch: tuple[float, float] | None) -> tuple[Cut, ...]:
        """The least section of each cope and web opening, within a stretch if one is given."""
        start, end = stretch or (0.0, self.body.length)
        found = []
        for cutout in (*self.steelwork.copes, *self.steelwork.openings):
            x, _ = min(cutout.sections, key=lambda each: each[1].area)
            if start <= x <= end:
                found.append(self.located(x))
        return tuple(found)

    @cached_property
    def steps(self) -> list[float]:
        """Where the steel or the concrete changes: either side of a step, at the least of a hole, and along a taper."""
        if self._steel.only and self.layout.cuts.only:
            return []
        length, found = self.body.length, set()
        for cuts in (self._steel, self.layout.cuts):
            found.update(_telling_places(cuts))
        return [x for x in sorted(found) if _JOINT < x < length - _JOINT and self.layout.cuts.at(x)]

    def is_weaker(self, x: float) -> bool:
        """Whether there is less steel or less concrete at `x` than at mid-length."""
        here, middle = self.at(x).shapes, self.middle.shapes
        return here.steel.area < _WEAKER * middle.steel.area or here.concrete.area < _WEAKER * middle.concrete.area

    def changes(self, materials: Materials) -> list[float]:
        """Design sections of 6.2.4: steps in the I's modulus above 1.2, and each change of capacity by 1.5.

        A cope or a web opening is too short to make one.
        """
        if len({cut.shapes for cut in self.inner}) == 1:
            return []
        length, found = self.body.length, []
        places = sorted(
            {*np.linspace(0, length, _SAMPLES)[1:-1].tolist(), *(x for x in self._steel.places() if 0 < x < length)}
        )
        places = [x for x in places if self.at(x).shapes.i and not self.steelwork.is_coped(x)]
        if not places:
            return []
        cuts = [self.at(x) for x in places]
        known = {cut.shapes: cut for cut in cuts}
        capacity = {shapes: Plastic(cut.anchored, materials).beam()[0] for shapes, cut in known.items()}
        reference = capacity[cuts[0].shapes]
        for x, before, cut in zip(places, cuts, cuts[1:], strict=False):
            moduli = [each.shapes.steel.second_moments[1, 1] / each.shapes.steel.size[1] for each in (before, cut)]
            capacities = reference, capacity[cut.shapes]
            if max(moduli) > _STEP_RATIO * min(moduli) or max(capacities) > _TAPER_RATIO * min(capacities):
                found.append(x)
                reference = capacity[cut.shapes]
        return found


def _telling_places(cuts: Cuts) -> list[float]:
    """The ends of each constant stretch; and of those that vary, the least sections and one every so often."""
    if cuts.only:
        return []
    found: list[float] = []
    varying: list[float] = []
    for start, end, constant in cuts.stretches:
        ends = start + BESIDE_CHANGE, end - BESIDE_CHANGE
        if constant:
            found += ends
        elif end - start > _TAPER_STEP:
            found += np.linspace(*ends, int((end - start) / _TAPER_STEP) + 2).tolist()
        else:
            varying += ends
    places = sorted([*found, *varying])
    areas = [section.area if section else np.inf for section in cuts.at_each(places)]
    for x, before, area, after in zip(places[1:], areas, areas[1:], areas[2:], strict=False):
        if before > area <= after:
            found.append(x)
    return found
