"""The formulas of strength, slenderness and cracks, worked by hand from SP 63."""

from calc.member import cracks, equilibrium, slenderness, strength
from calc.member.reinforced_cracks import k_crc
from calc.sp63.design import R_b_d
from tests.calc.formula_table import Case, table_test

FORMING = {"A_red": 0.2, "gamma": 1.3, "R_bt_ser": 1.55e6}
WIDTH = {"phi_1": 1.4, "phi_2": 0.5, "phi_3": 1.2, "psi_s": 0.75, "sigma_s": 300e6, "E_s": 200e9, "l_s": 0.4}

CASES = [
    Case(equilibrium.N_int, {"N_b": -900e3, "N_s": 250e3}, -650e3, "the concrete pushes and the bars pull"),
    Case(equilibrium.M_int, {"M_b": 120e3, "M_s": 55e3}, 175e3, "both turn the same way"),
    Case(R_b_d, {"gamma_b1": 0.9, "gamma_b3": 0.85, "R_b": 14.5e6}, 11.0925e6, "6.1.12: both factors multiply"),
    Case(strength.M_ult, {"gamma_ult": 1.5, "M": 80e3}, 120e3, "the load at its factor"),
    Case(strength.N_ult, {"gamma_ult": 0.8, "N": 500e3}, 400e3, "the load at its factor"),
    Case(strength.resultant, {"M_y": -30e3, "M_z": 40e3}, 50e3, "a 3-4-5 triangle"),
    Case(slenderness.e_a, {"L": 9.0, "h": 0.4}, 0.015, "8.1.7: L/600 governs"),
    Case(slenderness.e_a, {"L": 3.0, "h": 0.6}, 0.02, "8.1.7: h/30 governs"),
    Case(slenderness.e_a, {"L": 5.9, "h": 0.29}, 0.01, "8.1.7: both are just under 10 mm"),
    Case(slenderness.e_0_indeterminate, {"M": 21e3, "N": 1e6, "e_a": 0.02}, 0.021, "8.1.7: the analysis governs"),
    Case(slenderness.e_0_indeterminate, {"M": 19e3, "N": 1e6, "e_a": 0.02}, 0.02, "8.1.7: not less than e_a"),
    Case(slenderness.e_0_determinate, {"M": 50e3, "N": 1e6, "e_a": 0.02}, 0.07, "8.1.7: the sum"),
    Case(slenderness.e_0_determinate, {"M": -5e3, "N": 1e6, "e_a": 0.02}, 0.015, "8.1.7: e_a against the moment"),
    Case(slenderness.e_0_static, {"M": 50e3, "N": 2e6}, 0.025, "M/N"),
    Case(slenderness.slenderness, {"l_0": 6.0, "I": 0.0054, "A": 0.18}, 34.641, "300 x 600: i = 173.2 mm"),
    Case(slenderness.phi_l, {"k_l": 0.0}, 1.0, "8.1.15: no long-term part"),
    Case(slenderness.phi_l, {"k_l": 0.95}, 1.95, "8.1.15: 1 + M_l/M"),
    Case(slenderness.phi_l, {"k_l": 1.05}, 2.0, "8.1.15: not more than 2"),
    Case(slenderness.delta_e, {"e_0": 0.07, "h": 0.5}, 0.15, "8.1.15: not less than 0.15"),
    Case(slenderness.delta_e, {"e_0": 0.08, "h": 0.5}, 0.16, "8.1.15: e_0/h"),
    Case(slenderness.delta_e, {"e_0": 0.74, "h": 0.5}, 1.48, "8.1.15: e_0/h"),
    Case(slenderness.delta_e, {"e_0": 0.76, "h": 0.5}, 1.5, "8.1.15: not more than 1.5"),
    Case(slenderness.k_b, {"phi_l": 1.5, "delta_e": 0.2}, 0.2, "8.1.15: 0.15/(1.5 * 0.5)"),
    Case(slenderness.D, {"k_b": 0.2, "E_b": 30e9, "I": 0.005, "E_s": 200e9, "I_s": 1e-4}, 44e6, "8.1.15: 30 + 14"),
    Case(slenderness.N_cr, {"D": 45e6, "l_0": 3.0}, 49.348e6, "8.1.15: 5 pi^2"),
    Case(slenderness.eta, {"N": 1e6, "N_cr": 5e6}, 1.25, "8.1.15: 1/(1 - 0.2)"),
    Case(slenderness.magnified, {"N": 2e6, "e_0": 0.04, "eta": 1.25}, 100e3, "8.1.15: N e_0 eta"),
    Case(k_crc, {"sigma_M": 2.015e6, "N": 0.0} | FORMING, 1.0, "8.2.11: M_crc = 1.3 R_bt,ser W"),
    Case(k_crc, {"sigma_M": 5.03e6, "N": -200e3} | FORMING, 2.0, "8.2.11: (5.03 - 1)/1.3/1.55"),
    Case(k_crc, {"sigma_M": 0.0, "N": 310e3} | FORMING, 1.0, "N_crc = A_red R_bt,ser, with no plastic factor"),
    Case(k_crc, {"sigma_M": 2.015e6, "N": 155e3} | FORMING, 1.5, "bending and tension add"),
    Case(cracks.l_s, {"A_bt": 0.03, "A_s": 0.001, "d_s": 0.02}, 0.3, "8.2.17: 0.5 * 30 * 20 mm"),
    Case(cracks.l_s, {"A_bt": 0.019, "A_s": 0.001, "d_s": 0.02}, 0.2, "8.2.17: not less than 10 d"),
    Case(cracks.l_s, {"A_bt": 0.024, "A_s": 0.001, "d_s": 0.008}, 0.1, "8.2.17: not less than 100 mm"),
    Case(cracks.l_s, {"A_bt": 0.082, "A_s": 0.001, "d_s": 0.008}, 0.32, "8.2.17: not more than 40 d"),
    Case(cracks.l_s, {"A_bt": 0.041, "A_s": 0.001, "d_s": 0.02}, 0.4, "8.2.17: not more than 400 mm"),
    Case(cracks.psi_s, {"sigma_s_crc": 100e6, "sigma_s": 400e6}, 0.8, "8.2.18: 1 - 0.8/4"),
    Case(cracks.psi_s, {"sigma_s_crc": 100e6, "sigma_s": 95e6}, 0.2, "below the cracking stress, as at it"),
    Case(cracks.a_crc, WIDTH, 0.378e-3, "8.2.15: 0.63 * 0.0015 * 400 mm"),
    Case(cracks.a_crc_short, {"a_crc_1": 2.8e-4, "a_crc_2": 3e-4, "a_crc_3": 2e-4}, 3.8e-4, "8.2.7"),
]

test_formula = table_test(CASES)
