"""Limit forces and plain concrete, worked by hand in N and mm."""

from calc.sp63 import limit_forces, plain
from tests.calc.formula_table import Case, table_test

FORCES = {"N_s": 400e3, "N_sc": 100e3, "R_b_d": 10e6, "A_ov": 0.01, "b": 0.2}
DEEP = {**FORCES, "xi_R": 0.5, "h_0": 0.4, "h": 0.45}

CASES = [
    Case(limit_forces.xi_R, {"k": 0.8, "R_s": 350e6, "E_s": 2e11, "eps_b2": 0.0035}, 0.53333, "8.1.6: 0.8/1.5"),
    Case(limit_forces.x_yielding, {"N": 50e3, **FORCES}, 0.125, "(50 + 400 - 100 - 100)/2"),
    Case(limit_forces.x_limited, {"xi_R": 0.5, "h_0": 0.4}, 0.2, "xi_R*h0"),
    Case(limit_forces.x_deep, {"N": 800e3, **DEEP}, 0.3, "(800 + 1200 - 100 - 100)/(2 + 4)"),
    Case(limit_forces.x_deep, {"N": 2000e3, **DEEP}, 0.45, "500 is cut to h"),
    Case(
        limit_forces.M_u,
        {"R_b_d": 10e6, "b": 0.2, "x": 0.2, "h_0": 0.4, "A_ov": 0.01, "h_f": 0.1, "N_sc": 100e3, "a_c": 0.04},
        120e3 + 35e3 + 36e3,
        "400*0.3 + 100*0.35 + 100*0.36",
    ),
    Case(
        limit_forces.N_ult_axial,
        {"phi": 0.83, "R_b_d": 13.05e6, "A": 0.16, "N_sc": 340 * 1018},
        1980e3 / 0.980,
        "example 26 of the guide to SP 63",
        rel=1e-3,
    ),
    Case(
        plain.R_b_plain, {"gamma_b1": 1, "gamma_b2": 0.9, "gamma_b3": 1, "R_b": 8.5e6}, 7.65e6, "example 1 of the guide"
    ),
    Case(plain.A_b, {"b": 1, "e_y": 0, "h": 0.15, "e_z": 0.01797}, 0.11406, "example 1: 1000*(150 - 2*10*1.797)"),
    Case(plain.A_b, {"b": 0.4, "e_y": 0.05, "h": 0.4, "e_z": 0.1}, 0.06, "a corner of 300 x 200"),
    Case(plain.N_b, {"R_b_plain": 7.65e6, "A_b": 0.11406}, 872.6e3, "example 1"),
    Case(plain.sigma_mt, {"sigma": -6e6, "tau": 4e6}, 2e6, "Mohr's circle: 5 - 3"),
    Case(plain.sigma_mc, {"sigma": -6e6, "tau": 4e6}, 8e6, "Mohr's circle: 5 + 3"),
    Case(plain.principal, {"sigma_mt": 0.5, "R_bt_d": 1, "sigma_mc": 3, "R_b_plain": 10}, 0.8, "7.1.4: 0.5 + 0.3"),
]

test_formula = table_test(CASES)
