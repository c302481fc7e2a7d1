"""Tables of cases for formulas.

A file named `test_formulas*.py` lists its cases in `CASES` and ends with `test_formula = table_test(CASES)`.
"""

from dataclasses import dataclass

import pytest

from calc.core import Formula


@dataclass(frozen=True)
class Case:
    """`arguments` and `expected` are in SI. `source` says where the value comes from, and which branch it takes."""

    formula: Formula
    arguments: dict
    expected: float
    source: str
    rel: float = 1e-4


def table_test(cases):
    """A test for each case, named by its clause: `pytest -k 8.1.15` finds those of one clause."""

    @pytest.mark.parametrize("case", cases, ids=lambda case: f"{case.formula.clause.number} {case.formula.symbol}")
    def test(case):
        assert case.formula(**case.arguments) == pytest.approx(case.expected, rel=case.rel, abs=0), case.source

    return test
