"""What is typeset must mean what is computed: the boxes are read back as arithmetic and evaluated."""

import math
import operator

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from calc.core import Clause, Formula, Text, formula
from calc.core.expression import Node
from calc.core.units import Length, Size
from ifcverdict.report.typeset import boxes
from tests.ifcverdict.report import made

VALUES = {"a": 1.7, "b": -0.6}
OPERATIONS = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv}


def two(a: float, b: float) -> float:
    return a + b


def trees():
    leaves = st.sampled_from(
        [Node("var", name="a"), Node("var", name="b"), Node("num", value=2), Node("num", value=-3)]
    )

    def grown(smaller):
        return st.one_of(
            st.builds(Node, st.sampled_from([*OPERATIONS, "pow"]), st.tuples(smaller, smaller)),
            st.builds(Node, st.just("neg"), st.tuples(smaller)),
            st.builds(Node, st.just("call"), st.tuples(smaller), st.just("abs")),
            st.builds(Node, st.just("call"), st.tuples(smaller, smaller), st.just("max")),
        )

    return st.recursive(leaves, grown, max_leaves=10)


def computed(node):
    if not node.args:
        return VALUES.get(node.name, float(node.value))
    more = {"pow": math.pow, "neg": operator.neg, "abs": abs, "max": max}
    return (OPERATIONS | more)[node.name or node.op](*map(computed, node.args))


def read(row):
    """A row as Python, with no bracket that a reader would not see."""
    text = ""
    for box in row:
        if isinstance(box, boxes.Token):
            shown = boxes.fill(box.text, ["1.7", "−0.6", "2"])
            text += shown.translate(str.maketrans("−·;", "-*,"))
        elif box.kind == "fraction":
            text += f"(({read(box.rows[0])})/({read(box.rows[1])}))"
        elif box.kind == "root":
            text += f"sqrt({read(box.rows[0])})"
        elif box.kind == "power":
            text += f"{read(box.rows[0])}**({read(box.rows[1])})"
        else:
            text += f"{'abs' if box.fences == '||' else ''}({read(box.rows[0])})"
    return text


@given(trees())
def test_the_printed_numbers_give_the_result(tree):
    assume(tree.op != "var")
    try:
        expected = computed(tree)
    except (ArithmeticError, ValueError):
        assume(False)
    any_formula = Formula(two, Clause(made.CODE, "1"), made.CODE, "", (), False)
    any_formula.tree = tree
    line = "".join(map(read, boxes.sides(any_formula, "en").numbers))
    assume("|" not in line)
    assert eval(line.removeprefix("=")) == pytest.approx(expected, abs=1e-9)
    assert not any(pair in line for pair in ("--", "+-", "*-"))


@formula(Clause(made.CODE, "(1)"), Text("Empirical", "Эмпирическая"), empirical=True)
def e(a: Size, r: Length) -> Size:
    return a**2 / r


def test_an_empirical_formula_names_the_units_of_its_bare_numbers():
    assert boxes.stated_units(e, "ru") == "a, мм; r, м"


def test_a_power_brackets_a_number_with_its_unit():
    line = "".join(map(read, boxes.sides(made.l_test, "en").numbers))
    assert "(1.7)**(2)" in line
    assert "(1.7)" not in "".join(map(read, boxes.sides(e, "en").numbers))
