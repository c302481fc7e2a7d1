"""Anchorage, laps and detailing, worked by hand from 10.3 of SP 63."""

from calc.sp63 import anchorage, detailing, placing
from tests.calc.formula_table import Case, table_test

LAP = {"l_l": 0.6, "alpha_l": 1.2, "alpha": 0.75, "l_0_an": 0.8}

CASES = [
    Case(
        anchorage.l_0_an,
        {"R_s": 435e6, "d_s": 0.02, "eta_1": 2.5, "eta_2": 1, "R_bt": 1.05e6},
        0.82857,
        "10.3.24: 435*314.16/(2.625*62.83)",
    ),
    Case(
        anchorage.l_0_an,
        {"R_s": 435e6, "d_s": 0.036, "eta_1": 2.5, "eta_2": 0.9, "R_bt": 1.05e6},
        1.65714,
        "10.3.24: 435*1017.9/(2.3625*113.1)",
    ),
    Case(anchorage.l_an_min, {"l_0_an": 1.01, "d_s": 0.02}, 0.303, "0.3*l0 just above 15d"),
    Case(anchorage.l_an_min, {"l_0_an": 0.99, "d_s": 0.02}, 0.3, "15d just above 0.3*l0"),
    Case(anchorage.l_an_min, {"l_0_an": 0.5, "d_s": 0.014}, 0.21, "15d just above 200"),
    Case(anchorage.l_an_min, {"l_0_an": 0.5, "d_s": 0.013}, 0.2, "200 just above 15d"),
    Case(anchorage.l_l_min, {"alpha_l": 1.2, "l_0_an": 0.85, "d_s": 0.02}, 0.408, "0.4*alpha*l0 just above 20d"),
    Case(anchorage.l_l_min, {"alpha_l": 1.2, "l_0_an": 0.82, "d_s": 0.02}, 0.4, "20d just above 0.4*alpha*l0"),
    Case(anchorage.l_l_min, {"alpha_l": 1.2, "l_0_an": 0.5, "d_s": 0.012}, 0.25, "250 just above both"),
    Case(anchorage.alpha_l, {"p_l": 0.49}, 1.2, "10.3.30: up to half lapped"),
    Case(anchorage.alpha_l, {"p_l": 0.51}, 1.216, "a fiftieth of the way from 1.2 to 2.0"),
    Case(anchorage.alpha_l, {"p_l": 1}, 2.0, "all lapped"),
    Case(anchorage.alpha_l_c, {"p_l": 0.49}, 0.9, "10.3.30: up to half lapped"),
    Case(anchorage.alpha_l_c, {"p_l": 0.51}, 0.906, "a fiftieth of the way from 0.9 to 1.2"),
    Case(anchorage.alpha_l_c, {"p_l": 1}, 1.2, "all lapped"),
    Case(anchorage.gamma_s, {"l_s": 0.594, "alpha": 0.75, "l_0_an": 0.8}, 0.99, "10.3.25: 594 of the 600 needed"),
    Case(anchorage.gamma_s, {"l_s": 0.606, "alpha": 0.75, "l_0_an": 0.8}, 1, "more than is needed"),
    Case(anchorage.gamma_s_lapped, {"l_s": 0.48, **LAP}, 0.5, "within the lap: 480/960"),
    Case(anchorage.gamma_s_lapped, {"l_s": 0.75, **LAP}, 0.875, "beyond it: 600/960 + 150/600"),
    Case(anchorage.gamma_s_lapped, {"l_s": 0.83, **LAP}, 1, "whole from 825"),
    Case(placing.c_min, {"d_s": 0.012}, 0.012, "10.3.2: the diameter"),
    Case(placing.c_min, {"d_s": 0.008}, 0.01, "10.3.2: 10 mm"),
    Case(placing.d_m_min, {"k": 8, "d_s": 0.02}, 0.16, "10.3.33: 8d for a ribbed bar of 20"),
    Case(placing.a_min, {"d_s": 0.028, "a_0": 0.025}, 0.028, "10.3.5: the diameter"),
    Case(placing.a_min, {"d_s": 0.022, "a_0": 0.025}, 0.025, "10.3.5: 25 mm"),
    Case(detailing.mu_s, {"A_s": 675e-6, "b": 0.3, "h_0": 0.45}, 0.005, "675/(300*450)"),
    Case(detailing.mu_s_perimeter, {"A_s_tot": 800e-6, "A": 0.16}, 0.0025, "half of 800/160 000"),
    Case(detailing.mu_min, {"l_0": 1.9, "h": 0.4}, 0.001, "10.3.6: l0/h = 4.75"),
    Case(detailing.mu_min, {"l_0": 2.4, "h": 0.4}, 0.001075, "l0/h = 6, a twentieth of the way to 0.25 %"),
    Case(detailing.mu_min, {"l_0": 9.6, "h": 0.4}, 0.002425, "l0/h = 24"),
    Case(detailing.mu_min, {"l_0": 10.4, "h": 0.4}, 0.0025, "l0/h = 26"),
    Case(detailing.mu_min_any_shape, {"l_0": 1.6, "i": 0.1}, 0.001, "10.3.6: l0/i = 16"),
    Case(detailing.mu_min_any_shape, {"l_0": 5.2, "i": 0.1}, 0.00175, "halfway from 17 to 87"),
    Case(detailing.mu_min_any_shape, {"l_0": 8.8, "i": 0.1}, 0.0025, "l0/i = 88"),
    Case(detailing.s_max_wall, {"t": 0.19}, 0.38, "10.3.8: 2t"),
    Case(detailing.s_max_wall, {"t": 0.21}, 0.4, "10.3.8: 400"),
    Case(detailing.s_max, {"h": 0.26}, 0.39, "10.3.8: 1.5h"),
    Case(detailing.s_max, {"h": 0.27}, 0.4, "10.3.8: 400"),
    Case(detailing.s_w_needed, {"h_0": 0.59}, 0.295, "10.3.13: 0.5*h0"),
    Case(detailing.s_w_needed, {"h_0": 0.61}, 0.3, "10.3.13: 300"),
    Case(detailing.s_w_nominal, {"h_0": 0.66}, 0.495, "10.3.13: 0.75*h0"),
    Case(detailing.s_w_nominal, {"h_0": 0.67}, 0.5, "10.3.13: 500"),
    Case(detailing.s_tie, {"d_s": 0.032}, 0.48, "10.3.14: 15d"),
    Case(detailing.s_tie, {"d_s": 0.036}, 0.5, "10.3.14: 500"),
    Case(detailing.s_tie_heavy, {"d_s": 0.028}, 0.28, "10.3.14: 10d"),
    Case(detailing.s_tie_heavy, {"d_s": 0.032}, 0.3, "10.3.14: 300"),
    Case(detailing.d_w_min, {"d_s": 0.025}, 0.00625, "10.3.12: d/4"),
    Case(detailing.d_w_min, {"d_s": 0.022}, 0.006, "10.3.12: 6 mm"),
]

test_formula = table_test(CASES)
