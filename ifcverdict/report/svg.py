"""Paints a figure as SVG."""

from __future__ import annotations

from functools import lru_cache
from itertools import chain

from calc.core import Lang
from calc.core.figure import Figure
from ifcverdict.report.figures import lay_out
from ifcverdict.report.figures.lettering import BASELINE, SIZE, SUBSCRIPT_DROP, SUBSCRIPT_SIZE
from ifcverdict.report.figures.scene import Dot, Mark, Path, Style, Words
from ifcverdict.report.shown import escape, runs


def figure_svg(figure: Figure, lang: Lang = "en") -> str:
    """An `<svg>` element for the report page, whose style sheet gives the lettering its font and halo."""
    (left, top, right, bottom), marks = lay_out(figure, lang)
    wide, high = right - left, bottom - top
    return (
        f'<svg viewBox="{left:.1f} {top:.1f} {wide:.1f} {high:.1f}" width="{wide:.0f}" height="{high:.0f}" role="img"'
        f' font-size="{SIZE:g}" text-anchor="middle" fill-rule="evenodd" stroke-linejoin="round">'
        f"{''.join(map(_element, marks))}</svg>"
    )


def _element(mark: Mark) -> str:
    if isinstance(mark, Path):
        end = "Z" if mark.closed else ""
        pattern = "".join(f"M{'%.1f %.1f ' * len(part)}{end}" for part in mark.parts)
        return f'<path d="{pattern % tuple(chain(*chain(*mark.parts)))}"{_paint(mark.style)}/>'
    if isinstance(mark, Dot):
        return f'<circle cx="{mark.x:.1f}" cy="{mark.y:.1f}" r="{mark.radius:.1f}"{_paint(mark.style)}/>'
    return _text(mark)


@lru_cache(maxsize=512)
def _paint(style: Style) -> str:
    paint = f' fill="{style.fill or "none"}"'
    if style.opacity < 1:
        paint += f' fill-opacity="{style.opacity:g}"'
    if style.stroke:
        paint += f' stroke="{style.stroke}" stroke-width="{style.width:g}"'
    if style.dash:
        paint += f' stroke-dasharray="{" ".join(map(str, style.dash))}"'
    return paint


def _text(words: Words) -> str:
    x, y, text, colour, angle = words
    turn = f' transform="rotate({-angle:g} {x:.1f} {y:.1f})"' if angle else ""
    return f'<text x="{x:.1f}" y="{y + BASELINE:.1f}" fill="{colour}"{turn}>{_spans(text)}</text>'


@lru_cache(maxsize=4096)
def _spans(text: str) -> str:
    first, *rest = runs(text)
    down, up = f'dy="{SUBSCRIPT_DROP:g}" font-size="{SUBSCRIPT_SIZE:g}"', f'dy="{-SUBSCRIPT_DROP:g}"'
    return escape(first[0]) + "".join(f"<tspan {down if low else up}>{escape(part)}</tspan>" for part, low in rest)
