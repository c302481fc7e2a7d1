"""The printed form of a formula, taken from the source of the function that computes it."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from calc.core.text import Lang, number
from calc.core.units import Unit

Op = Literal["var", "num", "add", "sub", "mul", "div", "pow", "neg", "call"]

_OPERATORS: dict[type[ast.operator], Op] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "div",
    ast.Pow: "pow",
}
_FUNCTION_NAMES = {"minimum": "min", "maximum": "max", "log": "ln", "log10": "lg"}
_SIGNS = {"add": " + ", "sub": " − ", "mul": "·", "div": "/", "pow": "^"}
_BINDING = {"add": 1, "sub": 1, "neg": 1, "mul": 2, "div": 2, "pow": 3, "var": 4, "num": 4, "call": 4}
_GREEK_NAMES = (
    "alpha beta gamma delta eps zeta eta theta kappa lambda lam mu nu xi pi rho sigma tau phi chi psi omega "
    "Gamma Delta Theta Sigma Phi Psi Omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθκλλμνξπρστφχψωΓΔΘΣΦΨΩ", strict=True))
_MARKS = {"prime": "′", "dprime": "″", "bar": "\u0304"}


@dataclass(frozen=True, slots=True)
class Node:
    """One operation. A `var` or `call` has a `name`; a `num` has a `value`, and a `unit` if written `200 * mm`."""

    op: Op
    args: tuple[Node, ...] = ()
    name: str = ""
    value: float = 0.0
    unit: Unit | None = None


@cache
def split_symbol(name: str) -> tuple[str, str]:
    """A Python name as (letter, subscript): `phi_b_cr` is φ with "b,cr", `A_s_prime` is A′ with "s"."""
    base, *parts = [part for part in name.split("_") if part] or [""]
    marks = "".join(_MARKS[part] for part in parts if part in _MARKS)
    return _GREEK.get(base, base) + marks, ",".join(_GREEK.get(part, part) for part in parts if part not in _MARKS)


def plain_symbol(name: str) -> str:
    base, subscript = split_symbol(name)
    return f"{base}_{subscript}" if subscript else base


def parse(function: Callable[..., Any]) -> Node:
    """The tree of a function whose body is a docstring at most and one `return` of arithmetic."""
    definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    assert isinstance(definition, ast.FunctionDef)
    body = definition.body[1:] if ast.get_docstring(definition) else definition.body
    if len(body) != 1 or not isinstance(body[0], ast.Return) or body[0].value is None:
        raise TypeError(f"formula {function.__name__} must be a single return statement")
    arguments = set(inspect.signature(function).parameters)
    return _node(body[0].value, arguments, function.__globals__)


def _node(tree: ast.expr, arguments: set[str], scope: Mapping[str, Any]) -> Node:
    match tree:
        case ast.Constant(value=int() | float() as value):
            return Node("num", value=float(value))
        case ast.Name(id=name) if name in arguments:
            return Node("var", name=name)
        case ast.Name(id="pi"):
            return Node("call", name="π")
        case ast.Name(id=name) if isinstance(scope.get(name), int | float):
            return Node("num", value=float(scope[name]))
        case ast.BinOp(left=ast.Constant(value=int() | float() as value), op=ast.Mult(), right=ast.Name(id=name)) if (
            name not in arguments and isinstance(scope.get(name), Unit)
        ):
            return Node("num", value=float(value), unit=scope[name])
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return Node(_OPERATORS[type(op)], (_node(left, arguments, scope), _node(right, arguments, scope)))
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return Node("neg", (_node(operand, arguments, scope),))
        case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
            return Node("call", tuple(_node(arg, arguments, scope) for arg in args), _FUNCTION_NAMES.get(name, name))
    raise TypeError(f"a formula cannot print `{ast.unparse(tree)}`; give each branch a formula of its own")


def needs_brackets(parent: Node, position: int, with_units: frozenset[str] = frozenset()) -> bool:
    """Whether an operand is bracketed on one line. `with_units` names the variables shown with a unit."""
    child = parent.args[position]
    if child.unit is not None or (child.op == "var" and child.name in with_units):
        return parent.op == "pow" or (parent.op == "div" and position == 1)
    inner, outer = _BINDING[child.op], _BINDING[parent.op]
    if parent.op == "pow" or parent.op == "neg":
        return inner <= outer
    if child.op == "neg":
        return position == 1 or outer > 1
    return inner < outer or (inner == outer and position == 1 and parent.op in ("sub", "div"))


def one_line(node: Node, variable: Callable[[str], str], lang: Lang, with_units: frozenset[str] = frozenset()) -> str:
    """The expression as plain text, each variable shown by `variable(name)`."""
    if node.op == "var":
        return variable(node.name)
    if node.op == "num":
        return node.unit.of(node.value * node.unit).render(lang, 6) if node.unit else number(node.value, lang, 6)
    parts = [one_line(arg, variable, lang, with_units) for arg in node.args]
    if node.op == "call":
        if node.name == "abs":
            return f"|{parts[0]}|"
        name = "√" if node.name == "sqrt" else node.name
        return f"{name}({'; '.join(parts)})" if parts else name
    parts = [f"({part})" if needs_brackets(node, i, with_units) else part for i, part in enumerate(parts)]
    return f"−{parts[0]}" if node.op == "neg" else _SIGNS[node.op].join(parts)
