"""The scale of shades under a drawing."""

from __future__ import annotations

from calc.core import Lang
from calc.core.figure import Legend
from calc.core.text import number
from ifcverdict.report.figures.lettering import LINE, block, width, wrap
from ifcverdict.report.figures.scene import FAINT, INK, THIN, Path, Scene, Style, Words, around, shade_colour
from ifcverdict.report.shown import heading

_LENGTH, _DEPTH = 220.0, 9.0
_PATCHES = 20
_MARKED = (0.0, 0.25, 0.5, 0.75, 1.0)


def with_legend(scene: Scene, legend: Legend, lang: Lang) -> Scene:
    left, _, right, bottom = scene.box
    middle = (left + right) / 2
    start, top = middle - _LENGTH / 2, bottom + 2
    marks = list(scene.marks)
    for patch in range(_PATCHES):
        colour = shade_colour((patch + 0.5) / _PATCHES)
        marks.append(_box(start + _LENGTH * patch / _PATCHES, top, _LENGTH / _PATCHES, Style(colour, 0.3, colour)))
    marks.append(_box(start, top, _LENGTH, THIN))

    overhang = 0.0
    for shade in _MARKED:
        value = legend.low + shade * (legend.high - legend.low)
        name = number(value / legend.unit.scale, lang, 3).replace("-", "−")
        marks.append(Words(start + shade * _LENGTH, top + _DEPTH + LINE * 0.7, name, FAINT))
        overhang = max(overhang, width(name) / 2)
    lines = wrap(heading(legend.title, legend.unit, lang), _LENGTH + 2 * overhang)
    titled = top + _DEPTH + LINE * 1.3
    marks += block(lines, middle, titled + LINE * len(lines) / 2, INK)
    own = (start - overhang - 3, top, start + _LENGTH + overhang + 3, titled + LINE * len(lines) + 3)
    return Scene(around([scene.box, own], 0.0), marks)


def _box(left: float, top: float, length: float, style: Style) -> Path:
    right, bottom = left + length, top + _DEPTH
    return Path([[(left, top), (right, top), (right, bottom), (left, bottom)]], style, closed=True)
