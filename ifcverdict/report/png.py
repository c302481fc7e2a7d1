"""Paints a figure as PNG, for Word."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from functools import cache
from itertools import cycle, pairwise

from PIL import Image, ImageDraw, ImageFont

from calc.core import Lang
from calc.core.figure import Figure, Point
from ifcverdict.report.figures import lay_out
from ifcverdict.report.figures.lettering import BASELINE, FONT, LINE, SIZE, SUBSCRIPT_DROP, SUBSCRIPT_SIZE, width
from ifcverdict.report.figures.scene import Dot, Path, Scene, Style, Words, box_of
from ifcverdict.report.shown import runs

_DENSITY = 2  # picture pixels to a scene pixel
_SMOOTHING = 2  # Pillow draws hard edges, so the picture is drawn larger and reduced
_SCALE = _DENSITY * _SMOOTHING


def figure_png(figure: Figure, lang: Lang = "en") -> bytes:
    """The figure without its title, at 192 dots to the inch."""
    return scene_png(lay_out(figure, lang))


def scene_png(scene: Scene) -> bytes:
    left, top, right, bottom = scene.box
    image = Image.new("RGB", (math.ceil(right - left) * _SCALE, math.ceil(bottom - top) * _SCALE), "white")
    for mark in scene.marks:
        if isinstance(mark, Words):
            _write(image, mark, ((mark.x - left) * _SCALE, (mark.y - top) * _SCALE))
            continue
        path = _circle(mark) if isinstance(mark, Dot) else mark
        parts = []
        for part in path.parts:
            parts.append([((x - left) * _SCALE, (y - top) * _SCALE) for x, y in part])
        if path.closed and path.style.fill:
            _fill(image, [ring for ring in parts if len(ring) > 2], path.style)
        if path.style.stroke:
            _stroke(image, [part + part[:2] for part in parts] if path.closed else parts, path.style)
    file = io.BytesIO()
    image.reduce(_SMOOTHING).save(file, "PNG", dpi=(96 * _DENSITY, 96 * _DENSITY), compress_level=4)
    return file.getvalue()


def _circle(dot: Dot) -> Path:
    sides = 20 if dot.radius < 8 else 96
    angles = [math.tau * i / sides for i in range(sides)]
    return Path(
        [[(dot.x + dot.radius * math.cos(a), dot.y + dot.radius * math.sin(a)) for a in angles]], dot.style, True
    )


def _fill(image: Image.Image, rings: list[list[Point]], style: Style) -> None:
    if not rings:
        return
    left, top, right, bottom = map(math.floor, box_of([point for ring in rings for point in ring]))
    mask = Image.new("L", (right - left + 2, bottom - top + 2))
    pen = ImageDraw.Draw(mask)
    for i, ring in enumerate(rings):
        pen.polygon([(x - left, y - top) for x, y in ring], fill=0 if i else round(255 * style.opacity))
    image.paste(style.fill, (left, top), mask)


def _stroke(image: Image.Image, lines: list[list[Point]], style: Style) -> None:
    pen, thickness = ImageDraw.Draw(image), max(1, round(style.width * _SCALE))
    for line in lines:
        for piece in _dashes(line, style.dash) if style.dash else [line]:
            if len(piece) > 1:
                pen.line(piece, style.stroke, thickness, joint="curve")


def _dashes(line: list[Point], pattern: tuple[float, ...]) -> Iterator[list[Point]]:
    lengths = cycle(length * _SCALE for length in pattern)
    left, drawn = next(lengths), True
    for start, end in pairwise(line):
        while (distance := math.dist(start, end)) > left:
            share = left / distance
            stop = start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
            if drawn:
                yield [start, stop]
            start, left, drawn = stop, next(lengths), not drawn
        left -= distance
        if drawn:
            yield [start, end]


@cache
def _font(size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(FONT.read_bytes()), size * _SCALE, layout_engine=ImageFont.Layout.BASIC)


def _write(image: Image.Image, words: Words, centre: Point) -> None:
    """The text over a pale halo, which keeps it legible across lines."""
    size = math.ceil((width(words.text) + 8) * _SCALE), math.ceil((LINE + 6) * _SCALE)
    pieces = [(part, _font(SUBSCRIPT_SIZE if low else SIZE), low) for part, low in runs(words.text)]
    for colour, halo, strength in (("white", _SCALE, 150), (words.colour, 0, 255)):
        mask = Image.new("L", size)
        pen = ImageDraw.Draw(mask)
        x = (size[0] - sum(font.getlength(part) for part, font, _ in pieces)) / 2
        for part, font, low in pieces:
            y = size[1] / 2 + (BASELINE + low * SUBSCRIPT_DROP) * _SCALE
            pen.text((x, y), part, strength, font, anchor="ls", stroke_width=halo)
            x += font.getlength(part)
        if words.angle:
            mask = mask.rotate(words.angle, Image.Resampling.BICUBIC, expand=True)
        image.paste(colour, (round(centre[0] - mask.width / 2), round(centre[1] - mask.height / 2)), mask)
