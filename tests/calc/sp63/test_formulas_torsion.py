"""Torsion against Mai 5.7-5.9 (300 x 400, Rb 17, Rs 350, qsw1 = 109.9 kN/m), and in-plane shear worked by hand."""

import pytest

from calc.core import Sheet
from calc.sp63 import in_plane, torsion
from tests.calc.formula_table import Case, table_test

SIDES = {"Z_1": 0.3, "Z_2": 0.4}
STEEL = {"N_s_ef": 65.94e3, "q_sw_ef": 109.9e3, "delta": 3 / 11}

CASES = [
    Case(torsion.T_min, {"R_bt": 1.05e6, "W_t": 0.01}, 2625, "1.05*0.01/4"),
    Case(torsion.T_b, {"R_b_d": 17e6, "b": 0.3, "h": 0.4}, 61.2e3, "Mai"),
    Case(torsion.N_s_ef, {"N_s1": 329.7e3, "q_sw1": 109.9e3, "Z_1": 0.3}, 65.94e3, "Mai: the bars are in excess"),
    Case(torsion.N_s_ef, {"N_s1": 30e3, "q_sw1": 109.9e3, "Z_1": 0.3}, 30e3, "a ratio of 1.1"),
    Case(torsion.q_sw_ef, {"q_sw1": 109.9e3, "N_s1": 10e3, "Z_1": 0.3}, 50e3, "the stirrups are in excess"),
    Case(torsion.delta, SIDES, 3 / 11, "300/1100"),
    Case(torsion.C, SIDES | STEEL, 0.812, "Mai", rel=1e-3),
    Case(torsion.C, SIDES | STEEL | {"N_s_ef": 32.97e3}, 0.5745, "sqrt(0.09*11/3), under both caps"),
    Case(torsion.T_0, SIDES | STEEL | {"C": 0.8124}, 17.54e3, "Mai", rel=1e-3),
    Case(torsion.with_bending, {"T": 6, "T_0": 10, "k_M": 0.8}, 1, "3, 4, 5"),
    Case(torsion.with_shear, {"T": 49.11, "T_0": 61.2, "k_Q": 110 / 556.92}, 1, "Mai: the strut allows 49.11"),
    Case(in_plane.N_bxy_ult, {"R_b_d": 0.85 * 14.5e6, "t": 0.2}, 739.5e3, "0.3*12.325*200"),
    Case(in_plane.N_sxy_ult, {"N_sx": 492e3, "N_sy": 300e3}, 396e3, "their mean"),
    Case(in_plane.N_xy_ult, {"Delta_x": 392e3, "Delta_y": 1092e3}, 654.27e3, "sqrt(392*1092)"),
]

test_formula = table_test(CASES)


@pytest.mark.parametrize(("Z_1", "Z_2", "As", "printed"), [(0.3, 0.4, 942, 17.54), (0.4, 0.3, 948, 21.24)])
def test_both_faces_of_mais_beam(Z_1, Z_2, As, printed):
    face = torsion.Face("", Z_1, Z_2, 350.0 * As)
    assert torsion.spatial_capacity(Sheet(), face, 109.9e3) == pytest.approx(printed * 1e3, rel=1e-3)
