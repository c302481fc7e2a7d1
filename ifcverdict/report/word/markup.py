"""WordprocessingML as strings. Text enters only through `run`, which escapes it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from calc.core import Status
from ifcverdict.report.shown import COLOURS, escape

TEXT_WIDTH = 10090  # twentieths of a point: A4 less the margins
TAB = "<w:r><w:tab/></w:r>"
KEEP = "<w:keepNext/>"
RIGHT = '<w:jc w:val="right"/>'
CENTRED = '<w:jc w:val="center"/>'
# It follows every table: Word joins two tables that touch, and wants a paragraph after the last.
_SPACER = '<w:p><w:pPr><w:spacing w:before="0" w:after="0" w:line="40" w:lineRule="exact"/></w:pPr></w:p>'


def run(text: str, bold: bool = False, colour: str = "", low: bool = False, style: str = "") -> str:
    marks = (
        (f'<w:rStyle w:val="{style}"/>' if style else "")
        + ("<w:b/>" if bold else "")
        + (f'<w:color w:val="{colour}"/>' if colour else "")
        + ('<w:vertAlign w:val="subscript"/>' if low else "")
    )
    lines = "<w:br/>".join(f'<w:t xml:space="preserve">{line}</w:t>' for line in escape(text).split("\n"))
    return f"<w:r><w:rPr>{marks}</w:rPr>{lines}</w:r>" if marks else f"<w:r>{lines}</w:r>"


def paragraph(content: str, style: str = "", more: str = "") -> str:
    """`more` holds paragraph properties, in the order of the schema."""
    named = f'<w:pStyle w:val="{style}"/>' if style else ""
    return f"<w:p><w:pPr>{named}{more}</w:pPr>{content}</w:p>"


def panel(lines: Iterable[str], status: Status) -> str:
    """Paragraphs on the tint of a status, kept on one page."""
    ink, tint = COLOURS[status]
    look = (
        f'<w:pBdr><w:left w:val="single" w:sz="18" w:space="5" w:color="{ink}"/></w:pBdr>'
        f'<w:shd w:val="clear" w:color="auto" w:fill="{tint}"/>'
    )
    *first, last = filter(None, lines)
    return "".join(paragraph(line, "Panel", KEEP + look) for line in first) + paragraph(last, "Panel", look)


def table(
    shares: Sequence[float], rows: Iterable[Sequence[str]], head: Sequence[str] = (), right: Iterable[int] = ()
) -> str:
    """`shares` are the columns' parts of the width. Cells and headings hold runs."""
    widths = _widths(shares)
    to_right = set(right)

    def row(cells: Iterable[str], style: str, marks: str = "") -> str:
        content = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>'
            f"{paragraph(cell, style, RIGHT if i in to_right else '')}</w:tc>"
            for i, (width, cell) in enumerate(zip(widths, cells, strict=True))
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{marks}</w:trPr>{content}</w:tr>"

    heads = row(head, "ColumnHeading", "<w:tblHeader/>") if head else ""
    return _grid(widths, heads + "".join(row(cells, "Cell") for cells in rows), '<w:tblStyle w:val="Ruled"/>')


def side_by_side(pictures: Sequence[tuple[float, str, str]]) -> str:
    """One row of (share of the width, picture, caption)."""
    widths = _widths([share for share, _, _ in pictures])
    cells = (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:vAlign w:val="bottom"/></w:tcPr>'
        f"{paragraph(picture, more=CENTRED)}{paragraph(caption, 'Caption', CENTRED)}</w:tc>"
        for width, (_, picture, caption) in zip(widths, pictures, strict=True)
    )
    return _grid(widths, f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>", "")


def _widths(shares: Sequence[float]) -> list[int]:
    return [round(TEXT_WIDTH * share / sum(shares)) for share in shares]


def _grid(widths: list[int], rows: str, style: str) -> str:
    if not rows or not widths:
        return ""
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>{_SPACER}"
    )
