"""Sets the blocks of the printed calculation as HTML, which the page shows only on paper."""

from __future__ import annotations

from collections.abc import Iterable

from calc.core import Lang
from ifcverdict.report.paper.blocks import Block, Equation, Grid, Heading, Panel, Paragraph, Pictures, Span, Spans
from ifcverdict.report.shown import escape, with_subscripts
from ifcverdict.report.svg import figure_svg
from ifcverdict.report.typeset import boxes
from ifcverdict.report.typeset.mathml import mathml

_LONG_PIECE = 30  # ems; a longer piece of a formula is scaled to fit the page
_TAGS = {"Aside": "small", "Code": "code", "Letter": "i", "Verdict": "big"}


def printout(blocks: Iterable[Block], lang: Lang) -> str:
    return f'<article class="signed">{"".join(_block(block, lang) for block in blocks)}</article>'


def _block(block: Block, lang: Lang) -> str:
    match block:
        case Heading():
            text = with_subscripts(block.text) if block.level > 2 else escape(block.text)
            return f"<h{block.level + 1}>{text}</h{block.level + 1}>"
        case Paragraph():
            return f'<p class="{block.style.lower()}{" keep" if block.keep else ""}">{_spans(block.spans)}</p>'
        case Panel():
            lines = "".join(f"<p>{_spans(line)}</p>" for line in block.lines)
            return f'<div class="panel {block.status.value}">{lines}</div>'
        case Grid():
            return _table(block)
        case Equation():
            return _equation(block, lang)
        case Pictures():
            pictures = "".join(
                f'<figure class="figure">{figure_svg(figure, lang)}<figcaption>{_spans(caption)}</figcaption></figure>'
                for figure, caption in block.figures
            )
            return f'<div class="figures">{pictures}</div>'


def _spans(spans: Spans) -> str:
    return "".join(_span(span) for span in spans if span.text)


def _span(span: Span) -> str:
    html = escape(span.text).replace("\n", "<br>")
    for tag, applies in ((_TAGS.get(span.style), span.style), ("b", span.bold), ("sub", span.low)):
        if applies:
            html = f"<{tag}>{html}</{tag}>"
    return f'<span style="color:#{span.colour};--faint:#{span.colour}">{html}</span>' if span.colour else html


def _table(grid: Grid) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        html = ""
        for column, cell in enumerate(cells):
            side = ' class="right"' if column in grid.right else ""
            html += f"<{tag}{side}>{cell}</{tag}>"
        return f"<tr>{html}</tr>"

    columns = "".join(f'<col style="width:{100 * share / sum(grid.shares):.1f}%">' for share in grid.shares)
    head = f"<thead>{row('th', map(with_subscripts, grid.head))}</thead>" if grid.head else ""
    body = "".join(row("td", map(_spans, cells)) for cells in grid.rows)
    return f'<table class="data"><colgroup>{columns}</colgroup>{head}<tbody>{body}</tbody></table>'


def _equation(block: Equation, lang: Lang) -> str:
    """A line breaks at an equals sign if it can, else at an operator."""
    step = block.step
    assert step.formula is not None
    values = [escape(value) for value in boxes.arguments(step, lang)]
    result = boxes.operator("="), boxes.upright(boxes.result(step, lang))
    sides = []
    for side in filter(None, boxes.sides(step.formula, lang, block.notation)):
        sides.append(boxes.fill("<wbr>".join(map(_math, side)), values))
    sides.append(_math(result))
    sides[0] = _math((boxes.symbol(block.notation.name(step.symbol, lang)),)) + sides[0]
    line = "".join(f'<span class="side">{side}</span>' for side in sides)
    title = f'<p class="titled"><span>{_spans(block.title)}</span>{_spans(block.source)}</p>'
    return f'<div class="formula">{title}<p>{line}</p></div>'


def _math(row: boxes.Row) -> str:
    ems = round(boxes.row_width(row))
    scaled = f' class="long" style="--ems: {ems}"' if ems > _LONG_PIECE else ""
    return f"<math{scaled}>{mathml(row)}</math>"
