"""Names the bars on the drawing of a section, and gives their distances from its faces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from calc.core import Text
from calc.core.figure import Dimension, Label, Line, Pen, Shape
from calc.core.units import mm
from calc.sp63.design import SectionBar, describe
from geometry.solids.frame import Array

_ONE_ROW = 0.012  # bars whose levels differ by less lie in one row
_MOST_ROWS = 4  # more are named together

BARS = Text("{bars} {grade}", "{bars} {grade}")
ROW = Text("{bars}, a = {a}", "{bars}, a = {a}")


def bar_marks(bars: Sequence[SectionBar], bounds: Array, at: float, edge: float) -> Iterator[Shape]:
    """`bounds` are the concrete's. The names stand at y = `at`, beyond the `edge` that is drawn.

    Each row has its distance a from the nearer of the top and the bottom face.
    """
    if not bars:
        return
    (_, z0), (_, z1) = bounds.tolist()
    side = 1 if at > edge else -1
    rows = _rows(bars)
    if len(rows) > _MOST_ROWS:
        rows = [list(bars)]
    for row in rows:
        outer = max(row, key=lambda bar: (bar.z if len(rows) == 1 else 0.0, side * bar.y))
        a = round(min(outer.z - z0, z1 - outer.z), 4)
        start, end = (side * min(side * outer.y, side * edge), outer.z), (at, outer.z)
        yield Line([start, end], Pen.GHOST)
        yield Label(end, ROW(bars=_named(row), a=mm.of(a)), "start" if side > 0 else "end")


def side_distance(bars: Sequence[SectionBar], bounds: Array, margin: float) -> Iterator[Shape]:
    """From the left face to the nearest bar, above the section."""
    (y0, _), (_, z1) = bounds.tolist()
    if bars:
        y = min(bar.y for bar in bars)
        yield Dimension((y0, z1), (y, z1), margin, mm.of(round(y - y0, 4)))


def _rows(bars: Sequence[SectionBar]) -> list[list[SectionBar]]:
    rows: list[list[SectionBar]] = []
    for bar in sorted(bars, key=lambda bar: bar.z):
        if not rows or bar.z - rows[-1][0].z > _ONE_ROW:
            rows.append([])
        rows[-1].append(bar)
    return rows


def _named(bars: Sequence[SectionBar]) -> Text:
    grades = tuple(dict.fromkeys(bar.rebar.name for bar in bars))
    return BARS(bars=describe(bar.diameter for bar in bars), grade=grades)
