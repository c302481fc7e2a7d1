"""The job's tables for a concrete member of typed sizes: its section, its bars and its forces."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, NamedTuple, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from calc.core import InputError, reason
from calc.core.units import kN, mm
from mapping.concrete.settings import Positive
from mapping.forces import ForceRow
from mapping.job import JobTable

QUARTER_SIDES = 32  # a circle is drawn with four times as many

BAD_OUTLINE = reason(
    "rc_typed_outline",
    "outline_mm crosses itself or has no area",
    "контур outline_mm пересекает себя или не имеет площади",
)
BAR_OUTSIDE = reason("rc_typed_bar_outside", "a bar lies outside the section", "стержень лежит вне сечения")
NO_DESIGN_VALUE = reason(
    "rc_typed_no_design_value",
    "{keys} is given as long-term or characteristic, but not as a design force",
    "{keys} задано как длительное или нормативное усилие, но не задано как расчётное",
)

BarSize = Annotated[float, Field(ge=3, le=80)]
Pitch = Annotated[float, Field(ge=20)]
Span = Annotated[float, Field(gt=0, le=200)]


class Row(JobTable):
    """Bars evenly spaced along a face, or round a circle. `a_mm` is from the face to their centres."""

    count: Annotated[int, Field(ge=1, le=500)]
    diameter_mm: BarSize
    a_mm: Positive


class SingleBar(JobTable):
    diameter_mm: BarSize
    y_mm: float
    z_mm: float


class Stirrups(JobTable):
    """A closed stirrup round the main bars; `legs` counts those along z."""

    diameter_mm: BarSize
    pitch_mm: Pitch
    legs: Annotated[int, Field(ge=2, le=20)] = 2


class Layer(JobTable):
    """Parallel bars at one face of a wall or slab. `a_mm` is from that face to their centres."""

    diameter_mm: BarSize
    pitch_mm: Pitch
    a_mm: Positive


class PlateBars(JobTable):
    bottom_x: Layer | None = None
    bottom_y: Layer | None = None
    top_x: Layer | None = None
    top_y: Layer | None = None

    def layers(self) -> dict[str, Layer]:
        """Those that are given, by key."""
        return {key: layer for key in PlateBars.model_fields if (layer := getattr(self, key))}


class SectionBars(JobTable):
    """`sides` counts the bars of each side face that stand between the bottom row and the top one."""

    bottom: Row | None = None
    top: Row | None = None
    sides: Row | None = None
    ring: Row | None = None
    bars: list[SingleBar] = Field(default_factory=list)
    stirrups: Stirrups | None = None

    @property
    def has_main_bars(self) -> bool:
        return bool(self.bottom or self.top or self.sides or self.ring or self.bars)


def characteristic_of(design: dict[str, float], load_safety_factor: float | None) -> dict[str, float]:
    """None are known without the factor."""
    if not load_safety_factor:
        return {}
    return {name: value / load_safety_factor for name, value in design.items()}


class Components(JobTable):
    """Keys that end in `_per_m` are for walls and slabs."""

    N_kN: float | None = None
    My_kNm: float | None = None
    Mz_kNm: float | None = None
    Qy_kN: float | None = None
    Qz_kN: float | None = None
    T_kNm: float | None = None
    Nx_kN_per_m: float | None = None
    Ny_kN_per_m: float | None = None
    Nxy_kN_per_m: float | None = None
    Mx_kNm_per_m: float | None = None
    My_kNm_per_m: float | None = None
    Mxy_kNm_per_m: float | None = None
    Qx_kN_per_m: float | None = None
    Qy_kN_per_m: float | None = None

    @property
    def forces(self) -> dict[str, float]:
        return {key: value for key, value in self if "_kN" in key and value is not None}

    def in_si(self) -> dict[str, float]:
        """By the name of the force."""
        return {key.split("_")[0]: value * kN for key, value in self.forces.items()}


class Case(Components):
    """Design forces. Their long-term and characteristic values outrank `long_share` and `load_safety_factor`."""

    case: str = "1"
    long_share: Annotated[float, Field(ge=0, le=1)] | None = None
    load_safety_factor: Annotated[float, Field(ge=1)] | None = None
    x_m: Annotated[float, Field(ge=0)] | None = None
    long: Components = Components()
    characteristic: Components = Components()
    characteristic_long: Components = Components()

    @model_validator(mode="after")
    def _has_each_design_force(self) -> Self:
        for others in (self.long, self.characteristic, self.characteristic_long):
            if keys := tuple(key for key in others.forces if key not in self.forces):
                raise InputError(NO_DESIGN_VALUE(keys=keys))
        return self

    def row(self) -> ForceRow:
        design = self.in_si()
        return ForceRow(
            case=self.case,
            design=design,
            x=self.x_m,
            long_share=self.long_share,
            characteristic=characteristic_of(design, self.load_safety_factor) | self.characteristic.in_si(),
            long=self.long.in_si(),
            characteristic_long=self.characteristic_long.in_si(),
        )


class BarPlace(NamedTuple):
    """A main bar in a section, in metres."""

    y: float
    z: float
    diameter: float


class _Outline(JobTable):
    b_mm: Positive | None = None
    h_mm: Positive | None = None
    diameter_mm: Positive | None = None
    outline_mm: Annotated[list[tuple[float, float]], Field(min_length=3)] | None = None


class SectionSizes(SectionBars, _Outline):
    """The section of a beam, column or pile: a rectangle, a circle or an outline, with its bars."""

    @property
    def outlines_given(self) -> int:
        """In how many of the three ways the outline is given."""
        return sum(form is not None for form in (self.b_mm or self.h_mm, self.diameter_mm, self.outline_mm))

    def shape(self) -> shapely.Polygon:
        """A rectangle or a circle is centred on (0, 0); an outline is as typed."""
        if self.diameter_mm:
            return shapely.Point(0, 0).buffer(self.diameter_mm * mm / 2, QUARTER_SIDES)
        if self.b_mm and self.h_mm:
            return shapely.box(*np.array([-self.b_mm, -self.h_mm, self.b_mm, self.h_mm]) * mm.scale / 2)
        return shapely.Polygon(np.array(self.outline_mm) * mm.scale)

    def single_bars(self) -> list[BarPlace]:
        return [BarPlace(bar.y_mm * mm, bar.z_mm * mm, bar.diameter_mm * mm) for bar in self.bars]

    def places(self) -> list[BarPlace]:
        """Every main bar: the single ones, the rows at the bottom, the top and the sides, and the ring."""
        shape = self.shape()
        _, bottom, _, top = shape.bounds
        found = self.single_bars()
        if self.bottom:
            found += _row_across(shape, self.bottom, bottom + self.bottom.a_mm * mm)
        if self.top:
            found += _row_across(shape, self.top, top - self.top.a_mm * mm)
        if self.sides:
            low, high = ((row or self.sides).a_mm * mm for row in (self.bottom, self.top))
            pair = self.sides.model_copy(update={"count": 2})
            for z in np.linspace(bottom + low, top - high, self.sides.count + 2)[1:-1].tolist():
                found += _row_across(shape, pair, z)
        if self.ring:
            found += _ring_in(shape, self.ring)
        return found


def _row_across(shape: shapely.Polygon, row: Row, z: float) -> list[BarPlace]:
    """The outer bars are as far from the sides as the row is from its face."""
    y_min, _, y_max, _ = shape.bounds
    left, _, right, _ = shape.intersection(shapely.LineString([(y_min, z), (y_max, z)])).bounds
    a = row.a_mm * mm
    ys = np.linspace(left + a, right - a, row.count).tolist() if row.count > 1 else [(left + right) / 2]
    return [BarPlace(y, z, row.diameter_mm * mm) for y in ys]


def _ring_in(shape: shapely.Polygon, ring: Row) -> list[BarPlace]:
    """The first bar is at the bottom."""
    left, bottom, right, top = shape.bounds
    radius = min(right - left, top - bottom) / 2 - ring.a_mm * mm
    turns = 2 * np.pi * np.arange(ring.count) / ring.count
    ys = (left + right) / 2 + radius * np.sin(turns)
    zs = (bottom + top) / 2 - radius * np.cos(turns)
    return [BarPlace(y, z, ring.diameter_mm * mm) for y, z in zip(ys.tolist(), zs.tolist(), strict=True)]


def all_inside(shape: shapely.Polygon, bars: Sequence[BarPlace]) -> bool:
    return all(shapely.intersects_xy(shape, bar.y, bar.z) for bar in bars)
