"""Lays out a chart: axes with round ticks, the series, and a legend beneath."""

from __future__ import annotations

import math
from itertools import chain, groupby
from typing import NamedTuple

from calc.core import Lang
from calc.core.figure import Chart, Point, Series
from calc.core.text import number, word
from geometry.tolerances import RATIO_NOISE, ROUND_OFF
from ifcverdict.report.figures.lettering import LINE, Lettering, block, width, wrap
from ifcverdict.report.figures.scene import (
    FAINT,
    INK,
    LINES,
    REGIONS,
    RULED,
    THIN,
    Dot,
    Mark,
    Path,
    Scene,
    Style,
    Words,
    solid,
)
from ifcverdict.report.shown import heading

_PLOT = (282.0, 205.0)
_DEPTH_PLOT = (250.0, 290.0)
_KEY = 22.0
_MOST_PEAKS = 10
_SLIGHT = 0.02
_FAR = 1e4
_DASHES = ((), (6, 3), (2, 2.5), (9, 3, 2, 3))  # tell apart lines that share a pen


class _Axis(NamedTuple):
    """`start` and `end` are the pixels of the first and last tick."""

    ticks: list[float]
    names: list[str]
    start: float
    end: float

    def pixels(self, values: list[float]) -> list[float]:
        low, start = self.ticks[0], self.start
        scale = (self.end - start) / (self.ticks[-1] - low)
        return [start + (value - low) * scale for value in values]

    @property
    def zero(self) -> float:
        """The pixel of 0, or of the end nearest to it."""
        return self.pixels([min(max(0.0, self.ticks[0]), self.ticks[-1])])[0]


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """About `most` steps of 1, 2 or 5 times a power of ten that cover the range."""
    if high - low <= ROUND_OFF * max(abs(low), abs(high), 1e-3):
        low, high = (min(low, 0.0), max(high, 0.0)) if abs(high) > ROUND_OFF else (0.0, 1.0)
    power = 10 ** math.floor(math.log10((high - low) / most))
    step = next(size * power for size in (1, 2, 5, 10) if size * power * most >= (high - low) * 0.999)
    return [i * step for i in range(math.floor(low / step + RATIO_NOISE), math.ceil(high / step - RATIO_NOISE) + 1)]


def _axis(values: list[float], from_zero: bool, start: float, end: float, level: bool, lang: Lang) -> _Axis:
    low, high = min(values, default=0.0), max(values, default=1.0)
    if from_zero or 0 < low < high / 3:
        low, high = min(low, 0.0), max(high, 0.0)
    for most in (7, 5, 3, 2):
        ticks = round_ticks(low, high, most)
        names = [number(float(tick), lang, 8).replace("-", "−") for tick in ticks]
        if not level or (max(map(width, names)) + 6) * (len(ticks) - 1) <= abs(end - start):
            break
    return _Axis(ticks, names, start, end)


def _stretches(series: Series, x_scale: float, y_scale: float) -> list[list[Point]]:
    """The points in the units of the axes, broken wherever one is not finite."""
    points = [(float(x) / x_scale, float(y) / y_scale) for x, y in series.points]
    if math.isfinite(sum(map(sum, points))):
        return [points] if points else []
    return [list(run) for finite, run in groupby(points, lambda point: math.isfinite(sum(point))) if finite]


def chart_scene(chart: Chart, lang: Lang) -> Scene:
    wide, high = _DEPTH_PLOT if chart.y_down else _PLOT
    data = [_stretches(series, chart.x[1].scale, chart.y[1].scale) for series in chart.series]
    points = [point for stretch in chain.from_iterable(data) for point in stretch]
    filled = any(series.style == "area" for series in chart.series)
    x = _axis([point[0] for point in points], filled and chart.y_down, 0.0, wide, True, lang)
    ends = (0.0, high) if chart.y_down else (high, 0.0)
    y = _axis([point[1] for point in points], filled and not chart.y_down, *ends, False, lang)
    marks = _grid(x, y, wide, high)
    styles = _line_styles(chart)
    for series, stretches, style in zip(chart.series, data, styles, strict=True):
        for stretch in stretches:
            xs, ys = x.pixels([point[0] for point in stretch]), y.pixels([point[1] for point in stretch])
            base = [(x.zero, ys[-1]), (x.zero, ys[0])] if chart.y_down else [(xs[-1], y.zero), (xs[0], y.zero)]
            marks += _series(series, list(zip(xs, ys, strict=True)), base, style)
    marks += _peak_values(chart, data, x, y, lang)

    left = -max(map(width, y.names)) - 9
    for line in reversed(wrap(heading(*chart.y, lang), high)):
        marks.append(Words(left - LINE / 2, high / 2, line, INK, 90.0))
        left -= LINE
    lines = wrap(heading(*chart.x, lang), wide)
    marks += block(lines, wide / 2, high + 19 + LINE * len(lines) / 2, INK)
    right = wide + width(x.names[-1]) / 2
    bottom = _legend(chart, styles, marks, (left + 2, high + 24 + LINE * len(lines)), right, lang)
    return Scene((min(left, -width(x.names[0]) / 2) - 3, -9.0, right + 4, bottom + 3), marks)


def _peak_values(chart: Chart, data: list[list[list[Point]]], x: _Axis, y: _Axis, lang: Lang) -> list[Mark]:
    """The greatest value of each sign, beside its point and inside the frame."""
    lettering = Lettering()
    wide, high = x.end, max(y.start, y.end)
    lettering.taken += [(-_FAR, -_FAR, -2.0, _FAR), (wide + 2, -_FAR, _FAR, _FAR), (-_FAR, high + 2, _FAR, _FAR)]
    lettering.taken.append((-_FAR, -_FAR, _FAR, -8.0))
    valued = 0 if chart.y_down else 1
    written: set[tuple[str, float]] = set()
    for series, stretches in zip(chart.series, data, strict=True):
        if not (series.peaks or series.style == "area") or len(written) >= _MOST_PEAKS:
            continue
        for point in _peaks(list(chain.from_iterable(stretches)), valued):
            name = number(point[valued], lang).replace("-", "−")
            at = x.pixels([point[0]])[0], y.pixels([point[1]])[0]
            if (name, at[1]) not in written:
                written.add((name, at[1]))
                outwards = math.copysign(1.0, point[valued])
                way = (outwards, 0.0) if chart.y_down else (0.0, -outwards)
                lettering.label(name, (at[0] + 3 * way[0], at[1] + 3 * way[1]), way, LINES[series.pen].stroke)
    return lettering.leaders + lettering.words


def _peaks(points: list[Point], valued: int) -> list[Point]:
    """Of several points at the peak, the middle one. A peak that is slight beside the other is left out."""
    values = [point[valued] for point in points]
    greatest = max(map(abs, values), default=0.0)
    peaks = []
    for sign in (1.0, -1.0):
        peak = max((sign * value for value in values), default=0.0)
        if peak > _SLIGHT * greatest:
            level = [point for point in points if sign * point[valued] >= peak * (1 - RATIO_NOISE)]
            peaks.append(level[len(level) // 2])
    return peaks


def _grid(x: _Axis, y: _Axis, wide: float, high: float) -> list[Mark]:
    xs, ys = x.pixels(x.ticks), y.pixels(y.ticks)
    return [
        Path([[(at, 0.0), (at, high)] for at in xs] + [[(0.0, at), (wide, at)] for at in ys], RULED),
        Path([[(0.0, 0.0), (wide, 0.0), (wide, high), (0.0, high)]], THIN, closed=True),
        Path([[(x.zero, 0.0), (x.zero, high)], [(0.0, y.zero), (wide, y.zero)]], Style(FAINT, 0.9)),
        *(Words(at, high + 10, name, FAINT) for at, name in zip(xs, x.names, strict=True)),
        *(Words(-5 - width(name) / 2, at, name, FAINT) for at, name in zip(ys, y.names, strict=True)),
    ]


def _line_styles(chart: Chart) -> list[Style]:
    """A series without a name continues the last named one of its pen."""
    styles = []
    names: dict[object, list[object]] = {}
    for series in chart.series:
        seen = names.setdefault((series.pen, series.style), [])
        if series.name not in seen and (series.name != "" or not seen):
            seen.append(series.name)
        turn = seen.index(series.name) if series.name in seen else len(seen) - 1
        style = LINES[series.pen]
        styles.append(style._replace(dash=_DASHES[turn % len(_DASHES)]) if turn else style)
    return styles


def _series(series: Series, points: list[Point], base: list[Point], style: Style) -> list[Mark]:
    if series.style == "dots" or len(points) == 1:
        marker = Style(style.stroke, 1.2, "#ffffff") if style != LINES[series.pen] else solid(series.pen)
        places = dict.fromkeys((round(x, 1), round(y, 1)) for x, y in points)
        return [Dot(x, y, 3.0, marker) for x, y in places]
    line = Path([points], style)
    if series.style == "line":
        return [line]
    region = REGIONS[series.pen]
    return [Path([points + base], Style("", 0, region.fill or FAINT, (), min(region.opacity, 0.35)), True), line]


def _legend(chart: Chart, styles: list[Style], marks: list[Mark], corner: Point, right: float, lang: Lang) -> float:
    """Adds the keys in rows, and returns where they end."""
    left, top = corner
    x, bottom = left, top
    keys = {
        (word(series.name, lang), series.pen): (series, style)
        for series, style in zip(chart.series, styles, strict=True)
    }
    for (name, _), (series, style) in keys.items():
        if not name or not len(series.points):
            continue
        lines = wrap(name, right - left - _KEY)
        size = _KEY + max(map(width, lines))
        if x > left and x + size > right:
            x, top = left, bottom + 1
        y = top + LINE / 2
        lift = 3.0 if series.style == "area" else 0.0
        sample = [(x + 9, y)] if series.style == "dots" else [(x, y - lift), (x + 18, y - lift)]
        marks += _series(series, sample, [(x + 18, y + 4), (x, y + 4)], style)
        marks += block(lines, x + _KEY, top + LINE * len(lines) / 2, INK, 1)
        x, bottom = x + size + 14, max(bottom, top + LINE * len(lines))
    return bottom
