"""The marks of a laid-out figure, in CSS pixels with y down, and the colours of the pens."""

from __future__ import annotations

from typing import NamedTuple

from calc.core.figure import Pen, Point

Box = tuple[float, float, float, float]
INK = "#20262d"
FAINT = "#5b6570"
SHADES = ((253, 246, 221), (251, 222, 158), (246, 181, 122), (235, 138, 112))


class Style(NamedTuple):
    stroke: str = ""
    width: float = 1.0
    fill: str = ""
    dash: tuple[float, ...] = ()
    opacity: float = 1.0  # of the fill


class Path(NamedTuple):
    """Open lines, or closed rings filled by the even-odd rule."""

    parts: list[list[Point]]
    style: Style
    closed: bool = False


class Dot(NamedTuple):
    x: float
    y: float
    radius: float
    style: Style


class Words(NamedTuple):
    """One line of text about its centre, turned `angle` degrees anticlockwise."""

    x: float
    y: float
    text: str
    colour: str = INK
    angle: float = 0.0


Mark = Path | Dot | Words


class Scene(NamedTuple):
    """`box` is (left, top, right, bottom) and holds every mark."""

    box: Box
    marks: list[Mark]


THIN = Style(FAINT, 0.6)
RULED = Style("#e1e5e9", 0.7)
REGIONS = {
    Pen.CONCRETE: Style("#3a424b", 1.3, "#e8e9e6"),
    Pen.STEEL: Style("#263c55", 0.8, "#6784a5"),
    Pen.BAR: Style("#20262d", 0.5, "#20262d"),
    Pen.SOIL: Style("#8f7648", 0.7, "#eadfc4"),
    Pen.WATER: Style("#3f86b8", 0.7, "#a9d2ee", opacity=0.55),
    Pen.COMPRESSION: Style("#2f66a8", 0.8, "#6f9fd8", opacity=0.4),
    Pen.TENSION: Style("#bb4a2c", 0.8, "#e8896b", opacity=0.4),
    Pen.LOAD: Style("#a8550a", 0.9, "#eeb062", opacity=0.4),
    Pen.CAPACITY: Style("#22703f", 0.9, "#7dbd92", opacity=0.3),
    Pen.OUTLINE: Style(INK, 1.1),
    Pen.AXIS: Style(FAINT, 0.7, dash=(10, 3, 1.5, 3)),
    Pen.GHOST: Style("#6f7882", 0.9, dash=(5, 3)),
    Pen.ALERT: Style("#c5221f", 1.3, "#ef6b62", opacity=0.45),
}
_LINE_WIDTHS = {Pen.SOIL: 1.1, Pen.WATER: 1.1}
LINES = {
    pen: Style(style.stroke, _LINE_WIDTHS.get(pen, 1.6)) if style.fill else style for pen, style in REGIONS.items()
}


def solid(pen: Pen) -> Style:
    """Filled with the pen's own ink, as arrowheads and markers are."""
    return Style("", 0, REGIONS[pen].stroke)


def shade_colour(shade: float) -> str:
    """From pale at 0 to red at 1, light enough to carry lettering."""
    place = min(max(shade, 0.0), 1.0) * (len(SHADES) - 1) if shade == shade else 0.0
    low = min(int(place), len(SHADES) - 2)
    mixed = (a + (b - a) * (place - low) for a, b in zip(SHADES[low], SHADES[low + 1], strict=True))
    return "#" + "".join(f"{round(part):02x}" for part in mixed)


def box_of(points: list[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def around(boxes: list[Box], margin: float) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left) - margin, min(top) - margin, max(right) + margin, max(bottom) + margin
