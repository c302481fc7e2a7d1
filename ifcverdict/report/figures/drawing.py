"""Lays out a drawing: shapes to one scale, then dimensions and labels round them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from calc.core import Lang
from calc.core.figure import Arrow, Dimension, Disc, Drawing, Label, Line, Pen, Point, Region, Shape
from calc.core.text import word
from geometry.tolerances import RATIO_NOISE
from ifcverdict.report.figures.legend import with_legend
from ifcverdict.report.figures.lettering import LINE, Lettering, width
from ifcverdict.report.figures.scene import (
    INK,
    LINES,
    REGIONS,
    THIN,
    Box,
    Dot,
    Mark,
    Path,
    Scene,
    Style,
    around,
    box_of,
    shade_colour,
    solid,
)

_WIDTH = 540.0
_LEAST_HEIGHT, _GREATEST_HEIGHT = 250.0, 520.0
_HEIGHT_PER_CAPTION = 16.0
_FREE_CAPTIONS = 5
_SMALLEST_DISC = 1.3
_TICK = Style(INK, 1.2)
_SIDES = {"start": 1.0, "middle": 0.0, "end": -1.0}


def drawing_scene(drawing: Drawing, lang: Lang) -> Scene:
    """A shape with a coordinate that is not finite is left out."""
    spans = [(shape, _span(shape)) for shape in drawing.shapes]
    kept = [(shape, box) for shape, box in spans if box]
    if not kept:
        return Scene((0, 0, 40, 20), [])
    shapes = [shape for shape, _ in kept]
    left, bottom, right, top = around([box for _, box in kept], 0.0)
    captions = sum(isinstance(shape, Label | Dimension | Arrow) and shape.text != "" for shape in shapes)
    height = min(_LEAST_HEIGHT + _HEIGHT_PER_CAPTION * max(captions - _FREE_CAPTIONS, 0), _GREATEST_HEIGHT)
    scale = 1 / (max((right - left) / _WIDTH, (top - bottom) / height) or 1.0)
    board = _Board(left, top, scale, lang)
    for shape in shapes:
        board.draw(shape)
    for kind in (Dimension, Arrow, Label):
        for shape in shapes:
            if type(shape) is kind:
                board.caption(shape)
    lettering = board.lettering
    box = around([(0.0, 0.0, (right - left) * scale, (top - bottom) * scale), *lettering.taken], 7.0)
    scene = Scene(box, board.marks + lettering.leaders + lettering.words)
    return with_legend(scene, drawing.legend, lang) if drawing.legend else scene


def _span(shape: Shape) -> Box | None:
    points: list[Point]
    if isinstance(shape, Disc):
        (x, y), r = shape.centre, abs(shape.radius)
        return (x - r, y - r, x + r, y + r) if math.isfinite(x + y + r) else None
    if isinstance(shape, Region):
        points = [point for ring in shape.rings for point in ring]
    elif isinstance(shape, Line):
        points = list(shape.points)
    elif isinstance(shape, Label):
        points = [shape.at]
    elif isinstance(shape, Arrow):
        points = [shape.tail, shape.head]
    else:
        points = [shape.start, shape.end, *_dimension_line(shape)]
    return box_of(points) if points and math.isfinite(sum(map(sum, points))) else None


def _way(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return ((end[0] - start[0]) / length, (end[1] - start[1]) / length) if length else (1.0, 0.0)


def _moved(point: Point, way: Point, distance: float) -> Point:
    return point[0] + way[0] * distance, point[1] + way[1] * distance


def _dimension_line(shape: Dimension) -> list[Point]:
    dx, dy = _way(shape.start, shape.end)
    return [_moved(point, (-dy, dx), shape.offset) for point in (shape.start, shape.end)]


class _Board:
    def __init__(self, left: float, top: float, scale: float, lang: Lang) -> None:
        self.left, self.top, self.scale = float(left), float(top), float(scale)
        self.lang = lang
        self.marks: list[Mark] = []
        self.lettering = Lettering()

    def pixels(self, points: Sequence[Point]) -> list[Point]:
        left, top, scale = self.left, self.top, self.scale
        return [((float(x) - left) * scale, (top - float(y)) * scale) for x, y in points]

    def draw(self, shape: Shape) -> None:
        if isinstance(shape, Disc):
            self._disc(shape)
        elif isinstance(shape, Region):
            style = REGIONS[shape.pen]
            if shape.shade is not None:
                style = Style(style.stroke, 0.5, shade_colour(shape.shade))
            self.marks.append(Path([self.pixels(ring) for ring in shape.rings if len(ring)], style, closed=True))
        elif isinstance(shape, Line):
            self.marks.append(Path([self.pixels(shape.points)], LINES[shape.pen]))
        elif isinstance(shape, Arrow):
            self._arrow(shape)
        elif isinstance(shape, Dimension):
            self._dimension(shape)

    def caption(self, shape: Shape) -> None:
        if isinstance(shape, Dimension):
            self._dimension_text(shape)
        elif isinstance(shape, Label):
            at, side = self.pixels([shape.at])[0], (_SIDES[shape.anchor], 0.0)
            self.lettering.label(word(shape.text, self.lang), _moved(at, side, 2), side, REGIONS[shape.pen].stroke)
        elif isinstance(shape, Arrow):
            far, near = self.pixels([shape.tail, shape.head] if shape.pen is Pen.AXIS else [shape.head, shape.tail])
            dx, dy = _way(far, near)
            side = dx / max(abs(dx), abs(dy)), dy / max(abs(dx), abs(dy))
            self.lettering.label(word(shape.text, self.lang), _moved(near, side, 4), side, REGIONS[shape.pen].stroke)

    def _disc(self, shape: Disc) -> None:
        [(x, y)] = self.pixels([shape.centre])
        r = max(abs(float(shape.radius)) * self.scale, _SMALLEST_DISC)
        small = r < LINE
        style = solid(shape.pen) if small and REGIONS[shape.pen].opacity < 1 else REGIONS[shape.pen]
        self.marks.append(Dot(x, y, r, style))
        if small:
            self.lettering.taken.append((x - r, y - r, x + r, y + r))

    def _arrow(self, shape: Arrow) -> None:
        tail, head = self.pixels([shape.tail, shape.head])
        if tail == head:
            return
        way = _way(tail, head)
        size = min(8.0, max(math.dist(tail, head), 3.0))
        neck, across = _moved(head, way, -size), (-way[1], way[0])
        style = LINES[shape.pen]
        self.marks.append(Path([[tail, neck]], style._replace(width=min(style.width, 1.2))))
        barbs = [head, _moved(neck, across, size / 3), _moved(neck, across, -size / 3)]
        self.marks.append(Path([barbs], solid(shape.pen), closed=True))
        self.lettering.taken.append(box_of(barbs))
        if shape.pen is not Pen.AXIS:
            self._keep_clear(tail, head)

    def _dimension(self, shape: Dimension) -> None:
        start, end, a, b = self.pixels([shape.start, shape.end, *_dimension_line(shape)])
        way = _way(a, b)
        lines = [[_moved(a, way, -3), _moved(b, way, 3)]]
        for foot, tip in ((start, a), (end, b)):
            if math.dist(foot, tip) > 2:
                lines.append([_moved(foot, _way(foot, tip), 2), _moved(tip, _way(foot, tip), 3)])
        slash = way[0] + way[1], way[1] - way[0]
        self.marks.append(Path(lines, THIN))
        self.marks.append(Path([[_moved(tip, slash, -2.4), _moved(tip, slash, 2.4)] for tip in (a, b)], _TICK))
        self._keep_clear(a, b)

    def _dimension_text(self, shape: Dimension) -> None:
        """Above the line as it is read, unless the body is in the way; beyond an end if the line is too short."""
        start, a, b = self.pixels([shape.start, *_dimension_line(shape)])
        text, way, gap = word(shape.text, self.lang), _way(a, b), math.dist(start, a)
        outwards = _way(start, a)
        if way[0] < -RATIO_NOISE or (way[0] < RATIO_NOISE and way[1] > 0):
            way = -way[0], -way[1]
        up = way[1], -way[0]
        cramped = 0 < gap < LINE + 3 and up[0] * outwards[0] + up[1] * outwards[1] < 0
        lifts = (-LINE / 2 - 2.5, LINE / 2 + 1.8) if cramped else (LINE / 2 + 1.8, -LINE / 2 - 2.5)
        middle, length = ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2), math.dist(a, b)
        beyond, spare = (length + width(text)) / 2 + 5, (length - width(text)) / 2 - 2
        shifts = (0.0, spare / 2, -spare / 2, beyond, -beyond) if spare > -2 else (beyond, -beyond, 0.0)
        places = [_moved(_moved(middle, up, lift), way, shift) for lift in lifts for shift in shifts]
        self.lettering.along(text, places, round(math.degrees(math.atan2(-way[1], way[0])), 1), INK, middle)

    def _keep_clear(self, a: Point, b: Point) -> None:
        """Keeps labels off a level or upright line."""
        if min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 1:
            self.lettering.taken.append(box_of([a, b]))
