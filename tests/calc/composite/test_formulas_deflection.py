"""Slenderness and stiffness of a section with an I, worked by hand."""

from calc.composite import deflection
from tests.calc.formula_table import Case, table_test

MODULI = {"E_st": 206e9, "E_s": 200e9}
INERTIAS = {"I_b": 0.02, "I_st": 1e-3, "I_s": 5e-4}

CASES = [
    Case(deflection.A_red, {"A_b": 0.4, "A_st": 0.04, "A_s": 0.01, "E_b1": 10e9} | MODULI, 1.424, "0.4 + 0.824 + 0.2"),
    Case(deflection.I_red, {"E_b1": 10e9} | INERTIAS | MODULI, 0.0506, "0.02 + 0.0206 + 0.01"),
    Case(deflection.slenderness, {"l_0": 2.1, "I_red": 0.06, "A_red": 1.5}, 10.5, "i = 200 mm"),
    Case(deflection.D, {"k_b": 0.2, "E_b": 30e9, "k_s": 0.7} | INERTIAS | MODULI, 334.2e6, "120 + 0.7 (100 + 206)"),
    Case(deflection.e_measured, {"e_m": 0.021, "e_a": 0.02}, 0.021, "the measured one where it is greater"),
    Case(deflection.e_measured, {"e_m": 0.019, "e_a": 0.02}, 0.02, "not less than e_a"),
]

test_formula = table_test(CASES)
