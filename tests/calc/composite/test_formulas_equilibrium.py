"""The sums of the two parts' forces, worked by hand."""

from calc.composite import strength
from tests.calc.formula_table import Case, table_test

COUPLE = {"M_b": 10e3, "M_st": 40e3, "N_b": -1e6, "e_b": 0.1, "N_st": 1e6, "e_st": -0.2}

CASES = [
    Case(strength.N_both, {"N_b": -1200e3, "N_st": 1000e3}, -200e3, "the slab pushes and the I pulls"),
    Case(strength.M_both, COUPLE, 350e3, "50 kN·m in the parts, and 1000 kN on an arm of 0.3 m"),
]

test_formula = table_test(CASES)
