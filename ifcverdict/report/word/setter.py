"""Sets the blocks of the printed calculation as WordprocessingML."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from calc.core import Formula, Lang, Notation
from calc.core.figure import Chart, Drawing
from ifcverdict.report.figures import lay_out
from ifcverdict.report.paper.blocks import Block, Equation, Grid, Heading, Panel, Paragraph, Pictures, Spans, titled
from ifcverdict.report.png import scene_png
from ifcverdict.report.shown import escape
from ifcverdict.report.typeset import boxes
from ifcverdict.report.typeset.omml import omml
from ifcverdict.report.word import markup
from ifcverdict.report.word.markup import KEEP, TAB, paragraph, run
from ifcverdict.report.word.package import Package

_LINE = 42.0  # ems of an equation; LibreOffice never breaks one, so lines are broken here
_PAGE = (650.0, 860.0)  # pixels
_FIGURE_SCALE = 0.8
_LEAST_SCALE = 0.7  # to which figures shrink so that one more fits in a row
_FIGURE_GAP = 12.0
_NARROWEST_CAPTION = 150.0


class Setter:
    def __init__(self, package: Package, lang: Lang) -> None:
        self.package, self.lang = package, lang
        self._sides = cache(self._typeset)
        self._pngs: dict[str, bytes] = {}

    def markup(self, block: Block) -> str:
        match block:
            case Heading(level=0):
                return paragraph(run(block.text), "Title")
            case Heading():
                text = _runs(titled(block.text)) if block.level > 2 else run(block.text)
                return paragraph(text, f"Heading{block.level}")
            case Paragraph():
                return paragraph(_runs(block.spans), block.style, KEEP if block.keep else "")
            case Panel():
                return markup.panel(map(_runs, block.lines), block.status)
            case Grid():
                rows = (list(map(_runs, row)) for row in block.rows)
                return markup.table(block.shares, rows, [_runs(titled(text)) for text in block.head], block.right)
            case Equation():
                return self._equation(block)
            case Pictures():
                return self._pictures(block)

    def _equation(self, block: Equation) -> str:
        step, lang = block.step, self.lang
        assert step.formula is not None
        last = boxes.operator("="), boxes.upright(boxes.result(step, lang))
        sides = [*self._sides(step.formula, block.notation), [(omml(last), boxes.row_width(last))]]
        values = [escape(value) for value in boxes.arguments(step, lang)]
        *first, final = (
            f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr><m:oMath>{boxes.fill(line, values)}'
            "</m:oMath></m:oMathPara>"
            for line in _lines(boxes.symbol(block.notation.name(step.symbol, lang)), sides)
        )
        return (
            paragraph(_runs(block.title) + run("  ") + TAB + _runs(block.source), more=KEEP)
            + "".join(paragraph(line, "Equation", KEEP) for line in first)
            + paragraph(final, "Equation")
        )

    def _typeset(self, formula: Formula[Any], notation: Notation) -> list[list[tuple[str, float]]]:
        sides = []
        for side in filter(None, boxes.sides(formula, self.lang, notation)):
            sides.append([(omml(row), boxes.row_width(row)) for row in side])
        return sides

    def _pictures(self, block: Pictures) -> str:
        rows: list[list[_Picture]] = [[]]
        for figure, caption in block.figures:
            picture = self._painted(figure, caption)
            if rows[-1] and _scale([*rows[-1], picture]) < _LEAST_SCALE:
                rows.append([])
            rows[-1].append(picture)
        return "".join(map(self._row, rows))

    def _painted(self, figure: Drawing | Chart, caption: Spans) -> _Picture:
        scene = lay_out(figure, self.lang)
        if (key := repr(scene)) not in self._pngs:
            self._pngs[key] = scene_png(scene)
        left, top, right, bottom = scene.box
        return _Picture(self._pngs[key], right - left, bottom - top, figure.title.render(self.lang), _runs(caption))

    def _row(self, pictures: list[_Picture]) -> str:
        scale, cells = _scale(pictures), []
        for each in pictures:
            shown = self.package.picture(each.png, each.wide * scale, each.high * scale, each.title)
            cells.append((each.room * scale + _FIGURE_GAP, shown, each.caption))
        return markup.side_by_side(cells)


class _Picture(NamedTuple):
    png: bytes
    wide: float
    high: float
    title: str
    caption: str

    @property
    def room(self) -> float:
        return max(self.wide, _NARROWEST_CAPTION / _FIGURE_SCALE)


def _scale(row: list[_Picture]) -> float:
    """At which these pictures fit side by side."""
    free = _PAGE[0] - _FIGURE_GAP * (len(row) - 1)
    return min(_FIGURE_SCALE, free / sum(each.room for each in row), _PAGE[1] / max(each.high for each in row))


def _runs(spans: Spans) -> str:
    return "".join(run(span.text, span.bold, span.colour, span.low, span.style) for span in spans if span.text)


def _lines(symbol: boxes.Symbol, sides: list[list[tuple[str, float]]]) -> list[str]:
    """Breaks before an equals sign if the side would then fit, else at an operator."""
    lines, used = [omml((symbol,))], symbol.width
    for place, side in enumerate(sides):
        whole = sum(size for _, size in side)
        for i, (piece, size) in enumerate(side):
            if (place or i) and used + (size if i else whole) > _LINE:
                lines.append(omml((boxes.upright("\u00a0"),)))  # an operator needs something before it
                used = 0.0
            lines[-1] += piece
            used += size
    return lines
