"""Drawings, charts, tables and 3D overlays as plain data. The reports render them and know no method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from calc.core.text import Text
from calc.core.units import Quantity, Unit

Point = tuple[float, float]
Point3 = tuple[float, float, float]
Caption = Text | Quantity | str


class Pen(StrEnum):
    """What a shape stands for. The renderer picks its colours."""

    CONCRETE = "concrete"
    STEEL = "steel"
    BAR = "bar"
    SOIL = "soil"
    WATER = "water"
    COMPRESSION = "compression"
    TENSION = "tension"
    LOAD = "load"
    CAPACITY = "capacity"
    OUTLINE = "outline"
    AXIS = "axis"  # dash-dot
    GHOST = "ghost"  # dashed and unfilled: another position, a limit
    ALERT = "alert"


@dataclass(frozen=True, slots=True)
class Region:
    """A filled polygon: the outer ring, then its holes. `shade` from 0 to 1 colours it on a scale."""

    rings: Sequence[Sequence[Point]]
    pen: Pen
    shade: float | None = None


@dataclass(frozen=True, slots=True)
class Line:
    points: Sequence[Point]
    pen: Pen = Pen.OUTLINE


@dataclass(frozen=True, slots=True)
class Disc:
    centre: Point
    radius: float
    pen: Pen = Pen.BAR


@dataclass(frozen=True, slots=True)
class Label:
    at: Point
    text: Caption
    anchor: Literal["start", "middle", "end"] = "middle"
    pen: Pen = Pen.OUTLINE


@dataclass(frozen=True, slots=True)
class Arrow:
    """The text stands at the tail, or beyond the head for an axis."""

    tail: Point
    head: Point
    text: Caption = ""
    pen: Pen = Pen.LOAD


@dataclass(frozen=True, slots=True)
class Dimension:
    """A dimension line, `offset` to the left of the way from `start` to `end`."""

    start: Point
    end: Point
    offset: float
    text: Caption


Shape = Region | Line | Disc | Label | Arrow | Dimension


@dataclass(frozen=True, slots=True)
class Legend:
    """What the shades of a drawing mean: `low` is shade 0 and `high` is shade 1, both in SI."""

    title: Caption
    unit: Unit
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Drawing:
    """Shapes to one scale, the second coordinate up, painted in order."""

    title: Text
    shapes: Sequence[Shape]
    legend: Legend | None = None


@dataclass(frozen=True, slots=True)
class Series:
    """Points in SI. An area has its peak values written beside it, and so has any series with `peaks`."""

    name: Caption
    points: Sequence[Point]
    pen: Pen
    style: Literal["line", "dots", "area"] = "line"
    peaks: bool = False


@dataclass(frozen=True, slots=True)
class Chart:
    """`y_down` is for charts over depth; there an area is filled from x = 0, elsewhere from y = 0."""

    title: Text
    x: tuple[Caption, Unit]
    y: tuple[Caption, Unit]
    series: Sequence[Series]
    y_down: bool = False


@dataclass(frozen=True, slots=True)
class Table:
    """Each column has a heading and the unit of its numbers, which are SI."""

    title: Text
    columns: Sequence[tuple[Caption, Unit]]
    rows: Sequence[Sequence[float | Caption | None]]


Figure = Drawing | Chart | Table


@dataclass(frozen=True, slots=True)
class Overlay:
    """A flat convex polygon, or an open line, in the model's coordinates for the 3D view."""

    layer: Text
    points: Sequence[Point3]
    filled: bool = False
    label: Caption = ""
    shade: float | None = None
