"""Measures text in the one font that both painters use, and finds each label a free place."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path as FilePath

from calc.core.figure import Point
from ifcverdict.report.figures.scene import THIN, Box, Mark, Path, Words
from ifcverdict.report.shown import runs

FONT = FilePath(__file__).parents[1] / "vendor" / "lettering.ttf"
SIZE = 11.0
LINE = 13.0
BASELINE = 0.34 * SIZE  # below the centre of a line
SUBSCRIPT_SIZE = 0.76 * SIZE
SUBSCRIPT_DROP = 0.22 * SIZE

_WIDEST_LABEL = 230.0
_LEADER_FROM = 15.0
_WAYS = ((0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1))


@cache
def advances() -> dict[str, float]:
    """The width of each letter of the font, in ems."""
    return json.loads(FONT.with_suffix(".json").read_bytes())


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    advance = advances().get
    total = 0.0
    for part, is_subscript in runs(text):
        size = SUBSCRIPT_SIZE if is_subscript else SIZE
        total += size * sum(advance(letter, 1.0) for letter in part)
    return total


@lru_cache(maxsize=4096)
def wrap(text: str, room: float) -> tuple[str, ...]:
    """Lines no wider than `room`, unless one word is."""
    lines: list[str] = []
    for paragraph in text.splitlines():
        line = ""
        for part in paragraph.split(" "):
            if line and width(f"{line} {part}") > room:
                lines.append(line)
                line = part
            else:
                line = f"{line} {part}" if line else part
        lines.append(line)
    return tuple(lines) or ("",)


def block(lines: tuple[str, ...], x: float, y: float, colour: str, side: float = 0.0) -> list[Words]:
    """Lines centred on y. They start at x if `side` is 1, end there if it is -1, and are centred on it if 0."""
    top = y - LINE * (len(lines) - 1) / 2
    return [Words(x + side * width(line) / 2, top + i * LINE, line, colour) for i, line in enumerate(lines)]


def extent(text: str, angle: float) -> Point:
    """Half the width and half the height of the upright box round a line."""
    cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
    return (width(text) * cos + LINE * sin) / 2, (width(text) * sin + LINE * cos) / 2


class Lettering:
    """The labels of one drawing. Each takes the nearest place that nothing in `taken` covers."""

    def __init__(self) -> None:
        self.taken: list[Box] = []
        self.leaders: list[Mark] = []
        self.words: list[Mark] = []

    def label(self, text: str, at: Point, way: Point, colour: str) -> None:
        """Upright text that touches `at` and lies to the side of it that `way` points to."""
        if not text.strip():
            return
        lines = wrap(text, _WIDEST_LABEL)
        half = max(map(width, lines)) / 2, LINE * len(lines) / 2
        x, y = self._place([(at[0] + way[0] * half[0], at[1] + way[1] * half[1])], half, at)
        side = round(way[0])
        self.words += block(lines, x - side * half[0], y, colour, side)

    def along(self, text: str, places: list[Point], angle: float, colour: str, about: Point) -> None:
        """Turned text, centred on the first of `places` that is free."""
        if text.strip():
            text = " ".join(text.splitlines())
            self.words.append(Words(*self._place(places, extent(text, angle), about), text, colour, angle))

    def _place(self, wanted: list[Point], half: Point, about: Point) -> Point:
        for tried, (x, y) in enumerate(_candidates(wanted)):
            left, top, right, bottom = x - half[0] - 1.5, y - half[1] + 0.5, x + half[0] + 1.5, y + half[1] - 0.5
            for other in self.taken:
                if other[0] < right and left < other[2] and other[1] < bottom and top < other[3]:
                    break
            else:
                self.taken.append((left, top, right, bottom))
                nearest = min(max(about[0], left), right), min(max(about[1], top), bottom)
                if tried >= len(wanted) and math.dist(nearest, about) > _LEADER_FROM:
                    self.leaders.append(Path([[about, nearest]], THIN))
                return x, y
        raise AssertionError("the candidates never end")


def _candidates(wanted: list[Point]) -> Iterator[Point]:
    yield from wanted
    x, y = wanted[0]
    reach = 4.0
    while True:
        for dx, dy in _WAYS:
            yield x + dx * reach, y + dy * reach
        reach += max(4.0, reach / 4)
