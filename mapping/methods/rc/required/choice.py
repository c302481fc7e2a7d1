"""From areas of steel to bars that can be bought and fixed.

Each group of bars has a list of options that keep the rules of cover, clear gap and pitch, the cheapest first. The
cost is the area, with a little more for each bar, so that few bars are preferred. The choice is the first option with
enough area. Stirrups and ties are chosen after the main bars, whose size limits their pitch.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from calc.core.search import first_that_passes
from calc.core.units import mm
from calc.sp63 import detailing, placing
from geometry.tolerances import ROUND_OFF
from ifc_io.model import Kind
from mapping.concrete.body import Body
from mapping.concrete.linear_detailing import millimetres
from mapping.concrete.stated.keys import Bars
from mapping.concrete.stated.placing import Formwork
from mapping.concrete.typed_tables import Layer, Row, Stirrups

ALL_ROUND, STIRRUPS = "all", "stirrups"
"""Two of the groups. The others are the keys of the rows of a beam and of the layers of a plate."""

_SIZES = (12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40)
_MAT_SIZES = (8, 10, *_SIZES[:-2])
_MAT_PITCHES = (200, 150, 100)
_TIE_SIZES = (8, 10, 12, 14, 16)
_TIE_PITCHES = (400, 300, 250, 200, 150, 100, 75, 50)
_MOST_IN_A_ROW, _MOST_IN_A_RING, _LEAST_IN_A_RING = 24, 40, 6
_PER_BAR = 30e-6  # m²: what fixing one more bar is worth
_PER_LEG = 60e-6
_HARD_TO_BEND = 0.5  # the power of its diameter by which a thick stirrup costs more
_LEG_SPACING = 120 * mm
_TO_THE_CENTRE = {True: 10 * mm, False: 30 * mm}  # beyond the cover, in a plate and in a bar


def area_of(diameter_mm: float) -> float:
    return math.pi * (diameter_mm * mm) ** 2 / 4


def least_cover(body: Body, stirrup: bool = False) -> float:
    return placing.exposure_cover(body.exposure, body.precast, stirrup, millimetres(body.settings.min_cover_mm))


def bar_centre(body: Body) -> float:
    """From a face to the centres of the outer bars: the job's, or a usual one for the exposure."""
    return millimetres(body.settings.bar_centre_mm) or least_cover(body) + _TO_THE_CENTRE[body.plate]


class _Cage(NamedTuple):
    """The bars of a column: so many in the bottom row and the top one, and so many more at each side."""

    size: int
    in_a_row: int
    at_a_side: int

    @property
    def total(self) -> int:
        return 2 * (self.in_a_row + self.at_a_side)


class Chooser:
    """Sizes named `_mm`, and those of the options, are in millimetres as in the job."""

    def __init__(self, formwork: Formwork) -> None:
        self._body, self._outline = formwork.body, formwork.outline
        self._width, self._depth = self._outline.size.tolist()
        self._given_pitch = millimetres(self._body.settings.max_bar_pitch_mm)

    def choose(self, wanted: Mapping[str, float], stirrups_work: bool) -> Bars | None:
        """Bars with at least the `wanted` area in each group, or None if some group has no such option."""
        if self._body.plate:
            return self._mats(wanted)
        tie_mm = _TIE_SIZES[0]
        while True:  # thicker stirrups move the main bars inwards
            main = self._main_bars(wanted, tie_mm)
            stirrups = self._stirrups(main, wanted[STIRRUPS], stirrups_work) if main else None
            if main is None or stirrups is None:
                return None
            if stirrups.diameter_mm <= tie_mm:
                return main.model_copy(update={STIRRUPS: stirrups})
            tie_mm = round(stirrups.diameter_mm)

    def _a_mm(self, size: int, tie_mm: int) -> float:
        """The job's distance, unless the cover needs more."""
        body = self._body
        cover = max(least_cover(body), placing.c_min(size * mm))
        if tie_mm:
            cover = max(cover, max(least_cover(body, stirrup=True), placing.c_min(tie_mm * mm)) + tie_mm * mm)
        needed = 5 * math.ceil((cover / mm.scale + size / 2) / 5 - ROUND_OFF)
        return max(float(needed), round(bar_centre(body) / mm.scale, 1))

    def _fits(self, size: int, pitch: float, least_gap: float, widest: float) -> bool:
        return (
            size * mm + placing.a_min(size * mm, least_gap)
            <= pitch + ROUND_OFF
            <= (self._given_pitch or widest) + 2 * ROUND_OFF
        )

    @property
    def _widest_pitch(self) -> float:
        """Of a beam or a slab (10.3.8)."""
        return detailing.THIN_SLAB_PITCH if self._depth <= detailing.THIN_SLAB else detailing.s_max(self._depth)

    def _mats(self, wanted: Mapping[str, float]) -> Bars | None:
        """A layer that wants nothing is left out. Those along y lie on those along x."""
        widest = detailing.s_max_wall(self._depth) if self._body.kind is Kind.WALL else self._widest_pitch
        gap = placing.GAP_VERTICAL if self._body.is_strut else placing.GAP_TOP
        options = [each for each in product(_MAT_SIZES, _MAT_PITCHES) if self._fits(each[0], each[1] * mm, gap, widest)]
        options.sort(key=lambda each: (area_of(each[0]) + _PER_BAR) / each[1])
        layers: dict[str, Layer] = {}
        for key, area in sorted(wanted.items()):
            if not area:
                continue
            enough = [each for each in options if area_of(each[0]) / (each[1] * mm) >= area]
            if not enough:
                return None
            size, pitch = enough[0]
            a_mm = self._a_mm(size, 0)
            if key.endswith("y") and (outer := layers.get(key.removesuffix("y") + "x")):
                a_mm = max(a_mm, outer.a_mm + (outer.diameter_mm + size) / 2)
            layers[key] = Layer(diameter_mm=size, pitch_mm=pitch, a_mm=a_mm)
        return Bars.model_validate(layers)

    def _main_bars(self, wanted: Mapping[str, float], tie_mm: int) -> Bars | None:
        if ALL_ROUND not in wanted:
            bottom, top = (_cheapest(self._rows(face, tie_mm), wanted[face]) for face in ("bottom", "top"))
            return Bars(bottom=bottom, top=top) if bottom and top else None
        if self._outline.is_round:
            ring = _cheapest(self._rings(tie_mm), wanted[ALL_ROUND])
            return Bars(ring=ring) if ring else None
        cages = sorted(self._cages(tie_mm), key=lambda cage: cage.total * (area_of(cage.size) + 2 * _PER_BAR))
        cage = first_that_passes(cages, lambda each: each.total * area_of(each.size) >= wanted[ALL_ROUND])
        if cage is None:
            return None
        row = Row(count=cage.in_a_row, diameter_mm=cage.size, a_mm=self._a_mm(cage.size, tie_mm))
        sides = row.model_copy(update={"count": cage.at_a_side}) if cage.at_a_side else None
        return Bars(bottom=row, top=row, sides=sides)

    def _rows(self, face: str, tie_mm: int) -> Iterator[tuple[int, int, float]]:
        """The count, the size and the distance `a` of each row that fits this face of a beam."""
        low, high = self._outline.bounds[:, 1].tolist()
        gap = placing.GAP_BOTTOM if face == "bottom" else placing.GAP_TOP
        for size in _SIZES:
            a_mm = self._a_mm(size, tie_mm)
            level = low + a_mm * mm if face == "bottom" else high - a_mm * mm
            left, right = self._outline.extents(1, np.array([level]))
            between = float(right[0] - left[0]) - 2 * a_mm * mm
            for count in range(2, _MOST_IN_A_ROW + 1):
                if self._fits(size, between / (count - 1), gap, self._widest_pitch):
                    yield count, size, a_mm

    @property
    def _column_gap(self) -> float:
        return placing.GAP_VERTICAL if self._body.cast_upright else placing.GAP_TOP

    def _rings(self, tie_mm: int) -> Iterator[tuple[int, int, float]]:
        widest = detailing.COLUMN_PITCH_ACROSS
        for size in _SIZES:
            a_mm = self._a_mm(size, tie_mm)
            diameter = min(self._width, self._depth) - 2 * a_mm * mm
            for count in range(_LEAST_IN_A_RING, _MOST_IN_A_RING + 1, 2):
                if self._fits(size, diameter * math.sin(math.pi / count), self._column_gap, widest):
                    yield count, size, a_mm

    def _cages(self, tie_mm: int) -> Iterator[_Cage]:
        """A long side face with bars needs cross ties, which come with three or more bars in a row."""
        counts = range(2, _MOST_IN_A_ROW + 1)
        for size in _SIZES:
            across, along = (each - 2 * self._a_mm(size, tie_mm) * mm for each in (self._width, self._depth))
            gap = self._column_gap
            rows = [n for n in counts if self._fits(size, across / (n - 1), gap, detailing.COLUMN_PITCH_ACROSS)]
            sides = [n - 2 for n in counts if self._fits(size, along / (n - 1), gap, detailing.COLUMN_PITCH_ALONG)]
            for in_a_row, at_a_side in product(rows, sides):
                if in_a_row > 2 or not _needs_cross_ties(self._depth, at_a_side + 2):
                    yield _Cage(size, in_a_row, at_a_side)

    def _stirrups(self, main: Bars, wanted: float, they_work: bool) -> Stirrups | None:
        rows = [row for row in (main.bottom, main.top, main.ring) if row]
        least_mm = self._body.settings.min_tie_diameter_mm or 0.0
        if self._body.is_strut:
            least_mm = least_mm or detailing.d_w_min(rows[0].diameter_mm * mm) / mm.scale
        widest = self._widest_tie_pitch(main, rows, they_work)
        options = []
        for size, pitch, legs in product(_TIE_SIZES, _TIE_PITCHES, self._legs(main)):
            if size >= least_mm and pitch * mm <= widest + ROUND_OFF and legs * area_of(size) / (pitch * mm) >= wanted:
                options.append((legs * (area_of(size) + _PER_LEG) / pitch * size**_HARD_TO_BEND, size, pitch, legs))
        if not options:
            return None
        _, size, pitch, legs = min(options)
        return Stirrups(diameter_mm=size, pitch_mm=pitch, legs=legs)

    def _legs(self, main: Bars) -> list[int]:
        """A beam has no more legs than bars in its bottom row. A column's cross ties hold every bar of a row."""
        if main.bottom is None:
            return [2]
        count = main.bottom.count
        if not self._body.is_strut:
            return [
                legs for legs in range(2, min(count, 20) + 1) if legs == 2 or legs * _LEG_SPACING < self._width * 1.2
            ]
        at_a_side = 2 + (main.sides.count if main.sides else 0)
        is_tied = _needs_cross_ties(self._width, count) or _needs_cross_ties(self._depth, at_a_side)
        return [min(count, 20)] if is_tied else sorted({2, min(count, 20)})

    def _widest_tie_pitch(self, main: Bars, rows: list[Row], they_work: bool) -> float:
        h_0 = self._depth - max(row.a_mm for row in rows) * mm
        if self._outline.is_round:
            h_0 = 0.7 * self._depth
        if self._body.is_strut:
            row, width = rows[0], self._outline.webs[1] or self._width
            in_a_face = row.count / 2 if main.ring else max(row.count, 2 + (main.sides.count if main.sides else 0))
            is_heavy = in_a_face * area_of(row.diameter_mm) > detailing.HEAVY_FACE * 0.9 * width * h_0
            limit = (detailing.s_tie_heavy if is_heavy else detailing.s_tie)(row.diameter_mm * mm)
            limit = millimetres(self._body.settings.max_tie_pitch_mm) or limit
        else:
            limit = detailing.s_w_nominal(h_0)
        return min(limit, detailing.s_w_needed(h_0)) if they_work else limit


def _needs_cross_ties(width: float, bars: int) -> bool:
    return bars > detailing.BARS_IN_ONE_HOOP or (bars > 2 and width > detailing.BENDS_APART + ROUND_OFF)


def _cheapest(options: Iterator[tuple[int, int, float]], wanted: float) -> Row | None:
    enough = [
        (count * (area_of(size) + _PER_BAR), count, size, a)
        for count, size, a in options
        if count * area_of(size) >= wanted
    ]
    if not enough:
        return None
    _, count, size, a_mm = min(enough)
    return Row(count=count, diameter_mm=size, a_mm=a_mm)


def provided(bars: Bars, group: str) -> float:
    """The area of one group: per metre for a layer and for stirrups."""
    if group == ALL_ROUND:
        return sum(provided(bars, key) for key in ("bottom", "top", "sides", "sides", "ring"))
    own = bars.groups().get(group)
    if own is None:
        return 0.0
    if isinstance(own, Row):
        return own.count * area_of(own.diameter_mm)
    return (own.legs if isinstance(own, Stirrups) else 1) * area_of(own.diameter_mm) / (own.pitch_mm * mm)
