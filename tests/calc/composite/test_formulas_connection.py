"""Connectors, the seam and bond, from the guide's examples or by hand. With Rb = 14.4 MPa, sqrt(10*Rb) is 12."""

import math

from calc.composite import bond, connection, connectors, detailing, seam
from tests.calc.formula_table import Case, table_test

R_B = {"R_b": 14.4e6}
LEANING = {"A_an": 2e-4, "gamma_c": 0.9, "R_y": 350e6, "c_alpha": 0.8, "s_alpha": 0.6}
EXAMPLE_4 = {"h": 0.545, "b_sl": 3.0}

CASES = [
    Case(connectors.P_profile, {"t_fr": 0.015, "t_w": 0.006, "b_dr": 0.1, **R_B}, 118.8e3, "0.55*(1.5 + 0.3)*10*12"),
    Case(connectors.P_short_stud, {"l": 0.07, "d_an": 0.02, **R_B}, 40.32e3, "0.24*7*2*12"),
    Case(connectors.P_long_stud, {"d_an": 0.019, "R_b": 18.5e6}, 49.10e3, "example 4"),
    Case(connectors.P_stud_steel, {"d_an": 0.019, "gamma_c": 1, "R_y": 350e6}, 79.6e3, "example 4"),
    Case(connectors.P_stud_steel, {"d_an": 0.02, "gamma_c": 0.9, "R_y": 350e6}, 79.38e3, "0.063*4*0.9*350"),
    Case(connectors.P_inclined, {**LEANING, "a_an": 2.5e-4, **R_B}, 68.4e3, "0.1*2*315*0.8 + 2.5*12*0.6"),
    Case(connectors.P_inclined_steel, LEANING, 80.64e3, "0.1*2*315*(0.8 + 0.8*0.6)"),
    Case(connectors.c_alpha, {"alpha": math.pi / 4, "beta": math.pi / 3}, 0.35355, "cos 45 * cos 60"),
    Case(connectors.s_alpha, {"alpha": math.pi / 6}, 0.5, "sin 30"),
    Case(connectors.a_bar, {"d_an": 0.016}, 2.56e-4, "1.6^2"),
    Case(connectors.a_strip, {"t_an": 0.015, "A_an": 9e-4}, 4.5e-4, "1.5*sqrt(9)"),
    Case(connectors.P_block, {"k_rib": 0.9, **R_B, "A_b_dr": 0.005}, 129.6e3, "0.9*2*14.4*5000"),
    Case(connectors.P_0, {"P_b": 49.1e3, "P_st": 79.6e3}, 49.1e3, "example 4: the concrete governs"),
    Case(connectors.P_0, {"P_b": 49.1e3, "P_st": 40e3}, 40e3, "the steel governs"),
    Case(connectors.g, {"b_0": 0.07275, "h_n": 0.075, "h_an": 0.125}, 0.64667, "example 5: 0.97*(125/75 - 1)"),
    Case(connectors.g, {"b_0": 0.09, "h_n": 0.06, "h_an": 0.134}, 1.85, "just under hn + 75: 1.5*74/60"),
    Case(connectors.g, {"b_0": 0.09, "h_n": 0.06, "h_an": 0.136}, 1.875, "just over it: 1.5*75/60"),
    Case(connectors.k_angle_along_rib, {"g": 0.64667, "n_r": 1}, 20.37 / 30, "example 5, one in a rib", rel=5e-4),
    Case(connectors.k_angle_along_rib, {"g": 0.64667, "n_r": 2}, 28.81 / 60, "example 5, two in a rib", rel=5e-4),
    Case(connectors.k_angle_along_rib, {"g": 0.85, "n_r": 1}, 0.89, "1.003 is cut to 1"),
    Case(connectors.k_angle_across_rib, {"g": 2.1, "n_r": 2}, 0.98005, "0.66*2.1/sqrt(2)"),
    Case(connectors.k_angle_across_rib, {"g": 1.52, "n_r": 1}, 1, "1.003 is cut to 1"),
    Case(connectors.k_parallel_ribs, {"g": 1.65}, 0.99, "0.6*1.65"),
    Case(connectors.k_parallel_ribs, {"g": 1.68}, 1, "1.008 is cut to 1"),
    Case(connectors.k_stud, {"g": 2, "n_r": 2}, 0.98995, "0.7*2/sqrt(2)"),
    Case(connectors.k_stud, {"g": 1.44, "n_r": 1}, 1, "1.008 is cut to 1"),
    Case(connectors.P_rd, {"k": 0.5, "P_0": 30e3}, 15e3, "0.5*30"),
    Case(connection.S_i, {"N_b_1": 0, "N_b_2": 704.8e3}, 704.8e3, "example 4, S3"),
    Case(connection.S_i, {"N_b_1": 200e3, "N_b_2": -500e3}, 700e3, "from tension to compression"),
    Case(connection.S, {"S_Q": 700e3, "S_N": 50e3}, 750e3, "700 + 50"),
    Case(connection.S_h, {"S": 750e3, "n": 25}, 30e3, "750/25"),
    Case(connection.p_rd, {"P_sum": 86.9e3, "a": 0.2}, 434.5e3, "a pair of the studs of example 4 every 200 mm"),
    Case(connection.s_pQ, {"k_e": 1.15, "S": 400e3, "a_e": 1.25}, 368e3, "1.15*400/1.25"),
    Case(connection.S_ab, {"S_e": 400e3, "z": 0.115, **EXAMPLE_4}, 72.666e3, "5.6*400*115/3545"),
    Case(connection.a_ab, EXAMPLE_4, 0.08508, "0.024*3545"),
    Case(seam.a_e, EXAMPLE_4, 1.2762, "0.36*3545"),
    Case(seam.s_i, {"S_i": 900e3, "a_i": 4.5}, 400e3, "2*900/4.5"),
    Case(bond.s, {"Q": 100e3, "S_st": 3e-3, "I_red": 2e-3}, 150e3, "100*3000e3/2e9"),
    Case(bond.s_rd, {"tau_Rd": 0.3e6, "u": 1.2, "p_rd": 40e3}, 400e3, "0.3*1200 + 40"),
    Case(bond.l_v, {"b": 0.49, "L": 3}, 0.98, "5.1.4: 2b"),
    Case(bond.l_v, {"b": 0.51, "L": 3}, 1, "5.1.4: L/3"),
    Case(bond.k_st, {"N_st": 12_079e3, "N_pl": 23_197e3}, 0.52071, "the column of example 6"),
    Case(bond.V_to_concrete, {"F": 1000e3, "k_st": 0.3}, 700e3, "the concrete's share"),
    Case(bond.V_to_steel, {"F": 1000e3, "k_st": 0.3}, 300e3, "the I's share"),
    Case(bond.P_f, {"n_r": 3, "mu": 0.5, "P_rd": 48e3}, 72e3, "5.1.5: 12 kN for each of two flanges and three rows"),
    Case(bond.V_rd, {"tau_Rd": 0.3e6, "u": 1.2, "l_v": 0.8, "P_sum": 96e3, "P_f": 24e3}, 408e3, "288 + 96 + 24"),
    Case(detailing.s_min, {"k": 5, "d_an": 0.019}, 0.095, "5d"),
    Case(detailing.s_max, {"t_sl": 0.133}, 0.798, "six thicknesses"),
    Case(detailing.s_max, {"t_sl": 0.134}, 0.8, "800 mm"),
]

test_formula = table_test(CASES)
