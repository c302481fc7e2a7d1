"""Boxes as MathML, for the page."""

from __future__ import annotations

from ifcverdict.report.shown import escape
from ifcverdict.report.typeset.boxes import Box, Built, Row, Symbol, Token

_SPACES = {"·": (0.12, 0.12), "/": (0.0, 0.0), ";": (0.0, 0.3)}


def mathml(row: Row) -> str:
    """The content of a `<math>` element."""
    return "".join(map(_box, row))


def _group(row: Row) -> str:
    return f"<mrow>{mathml(row)}</mrow>"


def _box(box: Box) -> str:
    if isinstance(box, Token):
        return _token(box)
    if isinstance(box, Symbol):
        return _symbol(box)
    first = box.rows[0]
    if box.kind == "fence":
        stretch = "true" if _tall(first) else "false"
        left, right = (f'<mo stretchy="{stretch}" lspace="0" rspace="0">{sign}</mo>' for sign in box.fences)
        return f"<mrow>{left}{mathml(first)}{right}</mrow>"
    if box.kind == "power" and isinstance(first[0], Symbol) and not first[0].primes:
        return _symbol(first[0], _group(box.rows[1]))
    tag = {"fraction": "mfrac", "power": "msup", "root": "mroot" if len(box.rows) > 1 else "msqrt"}[box.kind]
    return f"<{tag}>{''.join(map(_group, box.rows))}</{tag}>"


def _tall(row: Row) -> bool:
    return any(isinstance(box, Built) and (box.kind in ("fraction", "root") or _tall(box.rows[0])) for box in row)


def _token(token: Token) -> str:
    text = escape(token.text)
    if token.kind == "operator":
        left, right = _SPACES.get(text, (0.25, 0.25))
        return f'<mo lspace="{left:g}em" rspace="{right:g}em" stretchy="false">{text}</mo>'
    return f"<mn>{text}</mn>" if token.kind == "number" else f"<mtext>{text}</mtext>"


def _symbol(symbol: Symbol, above: str = "") -> str:
    letter = f"<mi>{escape(symbol.letter)}</mi>"
    if symbol.barred:
        letter = f'<mrow class="barred">{letter}</mrow>'
    if symbol.primes:
        letter = f"<mrow>{letter}<mtext>{symbol.primes}</mtext></mrow>"
    below = f"<mtext>{escape(symbol.subscript)}</mtext>" if symbol.subscript else ""
    tag = "m" + ("sub" if below else "") + ("sup" if above else "")
    return f"<{tag}>{letter}{below}{above}</{tag}>" if below or above else letter
