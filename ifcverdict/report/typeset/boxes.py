"""A formula as rows of boxes, cut into pieces where a line may break. Widths are estimates, in ems."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from calc.core import Formula, Lang, Notation, Step, Text
from calc.core.expression import Node, plain_symbol, split_symbol
from calc.core.notation import LATIN
from calc.core.text import number, word
from calc.core.units import Unit, one
from ifcverdict.report.shown import figures

_LETTER = 0.52
_OPERATOR = 1.2
_USUAL_DIGITS = 5
_WIDEST_FENCE = 26.0  # a wider one gets plain brackets, so that it can break
_SLOT = re.compile(r"\{(\d+)(!?)\}")
_NEEDS_BRACKETS = re.compile("^−|·10")


@dataclass(frozen=True, slots=True)
class Token:
    """Upright text. A `number` may be a slot, `{2}` for the third argument or `{2!}` where a sign needs brackets."""

    kind: Literal["number", "operator", "bracket", "name"]
    text: str
    width: float


@dataclass(frozen=True, slots=True)
class Symbol:
    letter: str
    subscript: str
    primes: str
    barred: bool

    @property
    def width(self) -> float:
        return 0.75 * len(self.letter) + 0.36 * max(len(self.subscript), len(self.primes))


@dataclass(frozen=True, slots=True)
class Built:
    """A `fraction` and a `power` have two rows; a `root` has one, then its degree if any; a `fence` has one."""

    kind: Literal["fraction", "power", "root", "fence"]
    rows: tuple[Row, ...]
    fences: str = "()"

    @property
    def width(self) -> float:
        widths = [row_width(row) for row in self.rows]
        return widths[0] + 0.7 * widths[1] if self.kind == "power" else max(widths) + 0.9


Box = Token | Symbol | Built
Row = tuple[Box, ...]


class Sides(NamedTuple):
    """The pieces of a formula in symbols and in numbers. A side that would say nothing new is empty."""

    symbols: list[Row]
    numbers: list[Row]


def row_width(row: Row) -> float:
    return sum(box.width for box in row)


def upright(text: str) -> Token:
    return Token("number", text, _LETTER * len(text))


def operator(sign: str) -> Token:
    return Token("operator", sign, _OPERATOR if sign in "+−=" else 0.7)


def symbol(name: str) -> Symbol:
    base, subscript = split_symbol(name)
    return Symbol(re.sub("[′″\u0304]", "", base), subscript, "".join(re.findall("[′″]", base)), "\u0304" in base)


def sides(formula: Formula[Any], lang: Lang, notation: Notation = LATIN) -> Sides:
    """Each side starts with its equals sign."""
    tree = formula.tree
    symbols = () if tree.op == "num" else _Setter(formula, lang, notation, numbers=False).row(tree)
    numbers = _Setter(formula, lang, notation, numbers=True).row(tree) if formula.names and tree.op != "var" else ()
    return Sides(*(_pieces((operator("="), *row)) if row else [] for row in (symbols, numbers)))


def quantity(value: float, unit: Unit, lang: Lang, bare: bool = False) -> str:
    shown = figures(value / unit.scale, lang)
    if bare or not unit.en:
        return shown
    gap = "" if unit.en == "°" else "\u00a0"
    return shown + gap + unit.render(lang)


def arguments(step: Step, lang: Lang) -> list[str]:
    """What fills the slots of the step's formula."""
    if (formula := step.formula) is None:
        return []
    pairs = zip(formula.names, step.arguments, strict=True)
    return [quantity(value, formula.units[name], lang, formula.empirical) for name, value in pairs]


def result(step: Step, lang: Lang) -> str:
    return word(step.value, lang) if isinstance(step.value, str | Text) else quantity(step.value, step.unit, lang)


def fill(markup: str, values: Sequence[str]) -> str:
    def shown(slot: re.Match[str]) -> str:
        text = values[int(slot[1])]
        return f"({text})" if slot[2] and _NEEDS_BRACKETS.search(text) else text

    return _SLOT.sub(shown, markup)


def stated_units(formula: Formula[Any], lang: Lang, notation: Notation = LATIN) -> str:
    """The units that an empirical formula takes, since its numbers are printed without them."""
    units = ((notation.name(name, lang), formula.units[name]) for name in formula.names if formula.empirical)
    return "; ".join(f"{plain_symbol(name)}, {unit.render(lang)}" for name, unit in units if unit.en)


def _pieces(row: Row) -> list[Row]:
    """Cuts the row before each operator that follows an operand."""
    pieces: list[list[Box]] = []
    after_operand = True
    for box in _opened(row):
        is_operator = isinstance(box, Token) and box.kind == "operator"
        if is_operator and after_operand and box != operator(";"):
            pieces.append([])
        pieces[-1].append(box)
        if box == operator(";"):
            pieces.append([])
        after_operand = not is_operator
    return [tuple(piece) for piece in pieces if piece]


def _opened(row: Row) -> list[Box]:
    boxes: list[Box] = []
    for box in row:
        if isinstance(box, Built) and box.kind == "fence" and box.width > _WIDEST_FENCE:
            left, right = (Token("bracket", sign, 0.4) for sign in box.fences)
            boxes += [left, *_opened(box.rows[0]), right]
        else:
            boxes.append(box)
    return boxes


def _starts_with_minus(node: Node, flat: bool) -> bool:
    if node.op in ("add", "sub", "mul") or (flat and node.op == "div"):
        return _starts_with_minus(node.args[0], flat)
    return node.op == "neg" or (node.op == "num" and node.value < 0)


class _Setter:
    def __init__(self, formula: Formula[Any], lang: Lang, notation: Notation, numbers: bool) -> None:
        self.formula, self.lang, self.notation, self.numbers = formula, lang, notation, numbers

    def row(self, node: Node, alone: bool = True, flat: bool = False) -> Row:
        """`alone` says that nothing stands beside the node. `flat` writes a division with a slash, as in a power."""
        args = node.args
        if node.op == "var" and self.numbers:
            return (self._slot(node.name, alone),)
        if node.op == "var":
            return (symbol(self.notation.name(node.name, self.lang)),)
        if node.op == "num":
            shown = node.unit.of(node.value * node.unit).render(self.lang, 6) if node.unit else None
            return (upright((shown or number(node.value, self.lang, 6)).replace(" ", "\u00a0").replace("-", "−")),)
        if node.op == "call":
            return self._call(node, flat)
        if node.op == "neg":
            return Token("bracket", "−", 0.6), *self._operand(node, 0, flat)
        if node.op == "pow" and args[0].op == "call" and args[0].name in ("sin", "cos", "tan") and args[1].value > 0:
            name, angle = self._call(args[0], flat)
            return Built("power", ((name,), self.row(args[1]))), angle
        if node.op == "pow":
            return (Built("power", (self._operand(node, 0, flat), self.row(args[1], flat=True))),)
        if node.op == "div" and not flat:
            return (Built("fraction", (self.row(args[0]), self.row(args[1]))),)
        sign = operator({"add": "+", "sub": "−", "mul": "·", "div": "/"}[node.op])
        return *self._operand(node, 0, flat), sign, *self._operand(node, 1, flat)

    def _operand(self, parent: Node, position: int, flat: bool) -> Row:
        child = parent.args[position]
        if self._bracketed(parent, position, flat):
            return (Built("fence", (self.row(child, flat=flat),)),)
        return self.row(child, alone=False, flat=flat)

    def _bracketed(self, parent: Node, position: int, flat: bool) -> bool:
        child = parent.args[position]
        signed = _starts_with_minus(child, flat)
        if parent.op == "pow" or (parent.op == "div" and position == 1):
            with_unit = child.unit is not None or (self.numbers and child.name in self.formula.with_units)
            scaled = child.op == "num" and "·" in number(child.value)
            return signed or with_unit or scaled or (bool(child.args) and child.name != "abs")
        if signed and (position == 1 or parent.op == "neg"):
            return True
        if child.op in ("add", "sub"):
            return parent.op not in ("add", "sub") or (parent.op == "sub" and position == 1)
        return flat and child.op == "div" and parent.op == "mul"

    def _call(self, node: Node, flat: bool) -> Row:
        if not node.args:
            return (Token("name", node.name, 0.6),)
        rows = [self.row(arg, flat=flat) for arg in node.args]
        inside = tuple(box for i, row in enumerate(rows) for box in ((operator(";"), *row) if i else row))
        if node.name in ("sqrt", "cbrt"):
            return (Built("root", (inside,) if node.name == "sqrt" else (inside, (upright("3"),))),)
        if node.name == "abs":
            return (Built("fence", (inside,), "||"),)
        name = {"tan": "tg", "arctan": "arctg"}.get(node.name, node.name) if self.lang == "ru" else node.name
        return Token("name", name, _LETTER * len(name)), Built("fence", (inside,))

    def _slot(self, name: str, alone: bool) -> Token:
        unit = self.formula.units[name] if name in self.formula.with_units else one
        text = f"{{{self.formula.names.index(name)}{'' if alone else '!'}}}"
        return Token("number", text, _LETTER * _USUAL_DIGITS + 0.62 * len(unit.render(self.lang)))
