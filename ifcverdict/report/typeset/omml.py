"""Boxes as Office Math, which Word edits as equations."""

from __future__ import annotations

from ifcverdict.report.shown import escape
from ifcverdict.report.typeset.boxes import Box, Row, Symbol, Token

_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_NORMAL_TEXT = "<m:rPr><m:nor/></m:rPr>"
_UPRIGHT = '<m:rPr><m:sty m:val="p"/></m:rPr>'


def omml(row: Row) -> str:
    """The content of an `<m:oMath>` element."""
    return "".join(map(_box, row))


def _run(text: str, style: str = "") -> str:
    return f'<m:r>{style}{_FONT}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _box(box: Box) -> str:
    if isinstance(box, Token):
        # Numbers are normal text, or Word would space out a decimal comma as if it parted a list.
        is_sign = box.kind == "operator" and box.text not in ";/"
        return (
            _run(box.text.replace("·", "⋅"), _UPRIGHT) if is_sign else _run(box.text.replace(";", "; "), _NORMAL_TEXT)
        )
    if isinstance(box, Symbol):
        return _symbol(box)
    first, *rest = map(omml, box.rows)
    if box.kind == "fraction":
        # Empty brackets, without which LibreOffice sets normal text to the left of the bar.
        above, below = (_fenced(part, "", "") for part in (first, *rest))
        return f"<m:f><m:num>{above}</m:num><m:den>{below}</m:den></m:f>"
    if box.kind == "power":
        return f"<m:sSup><m:e>{first}</m:e><m:sup>{rest[0]}</m:sup></m:sSup>"
    if box.kind == "root":
        degree = f"<m:deg>{rest[0]}</m:deg>" if rest else '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
        return f"<m:rad>{degree}<m:e>{first}</m:e></m:rad>"
    return _fenced(first, box.fences[0], box.fences[1])


def _fenced(content: str, left: str, right: str) -> str:
    return f'<m:d><m:dPr><m:begChr m:val="{left}"/><m:endChr m:val="{right}"/></m:dPr><m:e>{content}</m:e></m:d>'


def _symbol(symbol: Symbol) -> str:
    letter = _run(symbol.letter, "" if len(symbol.letter) == 1 else _NORMAL_TEXT)
    if symbol.barred:
        letter = f'<m:bar><m:barPr><m:pos m:val="top"/></m:barPr><m:e>{letter}</m:e></m:bar>'
    if symbol.primes:
        letter += _run(symbol.primes, _NORMAL_TEXT)
    if not symbol.subscript:
        return letter
    return f"<m:sSub><m:e>{letter}</m:e><m:sub>{_run(symbol.subscript, _NORMAL_TEXT)}</m:sub></m:sSub>"
