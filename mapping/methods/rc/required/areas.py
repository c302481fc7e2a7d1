"""The main steel that each load needs, by the nonlinear model and then for the width of cracks.

A load is given a `Way` to add steel, and `ladder` finds how much:

- In a column or pile the steel is symmetrical: four corner bars, or a ring of eight in a round section.
- In a beam or a strip it goes to the stretched face. Once that would stop yielding, the compressed face gets as much
  as is added beyond, which is the usual design for double reinforcement.
- A tension between the two faces is shared between them by the lever rule.
- Under a compression, or a moment about z, symmetrical steel is tried too, and the lesser total is taken.

Effective lengths and characteristic forces that the job leaves out take their cautious values.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from calc.core import CannotCheck
from calc.core.units import mm
from calc.member.cracks import widths_used
from calc.member.reinforced import ReinforcedPlane, ReinforcedStrength
from calc.member.reinforced_cracks import ReinforcedCracks
from calc.member.strength import least_factors
from calc.sp63.design import Load, R_b_d, SectionBar, Station
from calc.sp63.materials import Rebar
from geometry.solids.frame import Array
from geometry.tolerances import RATIO_NOISE
from mapping.concrete.layout import place_at
from mapping.concrete.loads import crack_limits, is_compressed
from mapping.concrete.restraint import Restraint
from mapping.concrete.stated.keys import Bars
from mapping.concrete.stated.placing import DO_NOT_FIT, Formwork
from mapping.concrete.typed_tables import Row
from mapping.methods.rc.flanges import Flanges
from mapping.methods.rc.required.ladder import least_areas, steps_up_to

MOST_ON_A_FACE = 0.05  # of the section's area: more than the clear gaps leave room for
BOTTOM, TOP = 0, 1
_RING = 8
_EPS_B2 = 0.0035
_SHARES = 16  # the lever rule is rounded up to so many parts
_NEARLY_ALL = 0.9
_LEVER = 0.9  # of the effective depth, roughly
_ANY_SIZE = 20 * mm  # strength does not depend on it


class Way(NamedTuple):
    """The `face` that leads, and the share of its steel that the other one has."""

    face: int
    share: float
    long_term: bool = False


SYMMETRICAL = Way(BOTTOM, 1.0)


class MainSteel:
    """Of a bar, or of a plate's strips in one direction. `a` is from each face to the centres of its bars."""

    def __init__(self, formwork: Formwork, restraint: Restraint, rebar: Rebar, a: float) -> None:
        self._body, self._outline = formwork.body, formwork.outline
        self._restraint, self._rebar, self._a = restraint, rebar, a
        if 2 * a > self._outline.size[1]:
            raise CannotCheck(DO_NOT_FIT)
        self.is_symmetrical = not self._body.plate and (self._body.is_strut or self._outline.is_round)
        self._places = self._bar_places(formwork)
        self._steps = steps_up_to(MOST_ON_A_FACE * self._outline.area)
        self._flanges = Flanges(self._body)
        self._stations: dict[tuple[Way, int, float], Station] = {}

    def _bar_places(self, formwork: Formwork) -> list[list[tuple[float, float]]]:
        """Of each face. A ring is given half to each."""
        if self._body.plate:
            z = float(self._outline.size[1]) / 2 - self._a
            return [[(0.0, -z)], [(0.0, z)]]
        row = Row(count=2, diameter_mm=_ANY_SIZE / mm.scale, a_mm=self._a / mm.scale)
        bars = (
            Bars(ring=row.model_copy(update={"count": _RING})) if self._outline.is_round else Bars(bottom=row, top=row)
        )
        places = [(bar.y, bar.z) for bar in formwork.sizes(bars).places()]
        if not np.isfinite(places).all():
            raise CannotCheck(DO_NOT_FIT)
        return [places[: len(places) // 2], places[len(places) // 2 :]]

    def for_strength(self, loads: Sequence[Load]) -> tuple[list[Way], Array]:
        """The way of each load, and its area on the leading face; infinite where no steel will do."""
        by_way: dict[tuple[Way, bool], list[int]] = {}
        for number, load in enumerate(loads):
            for way in self._ways(load):
                by_way.setdefault((way, load.N >= 0), []).append(number)
        ways, areas = [SYMMETRICAL] * len(loads), np.full(len(loads), np.inf)
        for (way, in_proportion), numbers in by_way.items():
            factors = partial(self._strength, way, [loads[number] for number in numbers])
            likely = np.array([self._by_hand(loads[number]) for number in numbers])
            found = least_areas(self._steps, factors, np.zeros(len(numbers), dtype=np.intp), in_proportion, likely)
            for number, area in zip(numbers, found.tolist(), strict=True):
                if sum(self.on_faces(way, area)) < sum(self.on_faces(ways[number], areas[number])):
                    ways[number], areas[number] = way, area
        return ways, areas

    def with_cracks(self, loads: Sequence[Load], ways: Sequence[Way], areas: Array, sizes: Sequence[float]) -> Array:
        """No less than the `areas` for strength. `sizes` are the diameters of the bars of the two faces."""
        found = areas.copy()
        for way in dict.fromkeys(ways):
            numbers = [number for number, own in enumerate(ways) if own == way and 0 < areas[number] < math.inf]
            factors = partial(self._cracks, way, sizes[way.face], [loads[number] for number in numbers])
            below = np.maximum(np.searchsorted(self._steps, areas[numbers]) - 1, 0)
            found[numbers] = np.maximum(least_areas(self._steps, factors, below, True), areas[numbers])
        return found

    def on_faces(self, way: Way, area: float) -> tuple[float, float]:
        """The bottom steel and the top steel, with this `area` on the leading face."""
        if math.isinf(area):
            return area, area
        other = max(way.share * area, area - self._balanced(way), 0.0)
        return (area, other) if way.face == BOTTOM else (other, area)

    def _by_hand(self, load: Load) -> float:
        """A rough area of the stretched face, to start the search from."""
        h = float(self._outline.size[1])
        about_the_bars = abs(load.My) - load.N * (h / 2 - self._a)
        return (max(about_the_bars, 0.0) / (_LEVER * (h - self._a)) + load.N) / self._rebar.R_s

    def _ways(self, load: Load) -> list[Way]:
        if self.is_symmetrical:
            return [SYMMETRICAL]
        face = BOTTOM if load.My >= 0 else TOP
        way = Way(face, 0.0, load.long_share > _NEARLY_ALL)
        if load.N > 0:
            bottom, top = (places[0][1] for places in self._places)
            own, other = (-bottom, top) if face == BOTTOM else (top, -bottom)
            eccentricity = abs(load.My) / load.N
            share = max(own - eccentricity, 0.0) / max(other + eccentricity, mm.scale)
            way = way._replace(share=min(math.ceil(share * _SHARES - RATIO_NOISE) / _SHARES, 1.0))
        turns_over = load.lasting[1] * load.My < 0
        return [way, SYMMETRICAL] if load.N < 0 or load.Mz or turns_over else [way]

    def _balanced(self, way: Way) -> float:
        """The tension steel that just yields as the concrete crushes (8.1.6)."""
        return self._balanced_zones[way.face] * self._body.basis.gamma_b1(way.long_term)

    @cached_property
    def _balanced_zones(self) -> list[float]:
        basis, rebar = self._body.basis, self._rebar
        depth = 0.8 / (1 + rebar.R_s / rebar.E_s / _EPS_B2) * (float(self._outline.size[1]) - self._a)
        R_b = R_b_d(1.0, basis.gamma_b3, basis.concrete.R_b)
        return [self._outline.strip(np.array([0.0, up]), depth).area * R_b / rebar.R_s for up in (1.0, -1.0)]

    def _station(self, way: Way, step: int, size: float) -> Station:
        if (way, step, size) not in self._stations:
            bars = []
            for places, area in zip(self._places, self.on_faces(way, float(self._steps[step])), strict=True):
                bars += [SectionBar(y, z, size, area / len(places), self._rebar) for y, z in places if area]
            self._stations[way, step, size] = Station(place_at(self._body.length / 2), self._outline, tuple(bars))
        return self._stations[way, step, size]

    def _strength(self, way: Way, loads: Sequence[Load], steps: list[int], numbers: list[int]) -> Array:
        basis, groups, places = self._body.basis, [], []
        for step in dict.fromkeys(steps):
            station = self._station(way, step, _ANY_SIZE)
            here = [place for place, each in enumerate(steps) if each == step]
            own = [self._flanges.load(replace(loads[numbers[place]], stations=(station,))) for place in here]
            supports = self._restraint.supports(False, own[0].strip) if is_compressed(own) else []
            groups.append((own, [ReinforcedPlane(support, [station], basis.concrete) for support in supports]))
            places += here
        factors = np.empty(len(steps))
        factors[places] = least_factors(ReinforcedStrength(basis), groups)
        return factors

    def _cracks(self, way: Way, size: float, loads: Sequence[Load], steps: list[int], numbers: list[int]) -> Array:
        model, own = ReinforcedCracks(self._body.basis, crack_limits(self._body.settings)), []
        for step, number in zip(steps, numbers, strict=True):
            own.append(replace(loads[number], stations=(self._station(way, step, size),)))
        with np.errstate(divide="ignore"):
            return 1 / widths_used(model, own)
