"""Every formula of ODM 218.2.090-2017. Values are printed in the document, or are plain arithmetic from its text."""

from math import pi, radians, sqrt

from calc.sheet_pile import (
    analysis,
    bearing,
    driving,
    ground,
    locks,
    movements,
    pipes,
    round_section,
    soil_rules,
    strength,
)
from tests.calc.formula_table import Case, table_test

PIPE_820 = {"d_o": 0.818, "d_i": 0.794}  # 820×13 after 1 mm of corrosion
ROAD_PITCH = {"D": 0.82, "a": 0.17}
PHI_30 = radians(30)  # tan²(45° − φ/2) = 1/3 and tan²(45° + φ/2) = 3
N_B25 = 206 / 30

SECTIONS = [
    Case(pipes.delta_calc, {"delta": 0.013, "delta_cor": 0.001}, 0.012, "(3)"),
    Case(pipes.d_o, {"D": 0.82, "delta_cor": 0.001}, 0.818, "8.3: the outer face corrodes"),
    Case(pipes.d_i, {"D": 0.82, "delta": 0.013}, 0.794, "8.3: the inner face does not"),
    Case(pipes.A_D, PIPE_820, 304e-4, "table А1, to its three digits", rel=2e-3),
    Case(pipes.A_D, {"d_o": 1.0, "d_i": 0.0}, 0.785398, "a full circle"),
    Case(pipes.I_D, PIPE_820, 246798e-8, "table А1"),
    Case(pipes.W_D, {"I_D": 246798e-8, "d_o": 0.818}, 6034e-6, "table А1"),
    Case(pipes.S_D, PIPE_820, (0.547343432 - 0.500566184) / 12, "half a ring: (d_o³ − d_i³)/12"),
    Case(pipes.area_per_metre, {"A_1": 304e-4, **ROAD_PITCH}, 307e-4, "the road wall, as printed", rel=1e-3),
    Case(pipes.inertia_per_metre, {"I_1": 246798e-8, **ROAD_PITCH}, 246798e-8 * 1000 / 990, "(4)"),
    Case(pipes.modulus_per_metre, {"W_D": 6034e-6, **ROAD_PITCH}, 6095e-6, "the road wall, as printed"),
    Case(pipes.n_sb, {"E_s": 206e9, "E_b": 30e9}, 6.86667, "9.3, concrete B25"),
    Case(
        pipes.A_red,
        {"d_o": 1.218, "n_sb": N_B25, "A_D": 417e-4, "A_tot": 91.2e-4},
        2144e-4,
        "the abutment, as printed",
        rel=5e-4,
    ),
    Case(
        pipes.I_red,
        {"d_o": 1.218, "n_sb": N_B25, "I_D": 759645e-8, "A_tot": 91.2e-4, "r": 0.54},
        (1573300 + 649017 + 132970) * 1e-8,
        "(6): concrete, pipe and bars by hand; the abutment prints 2.35·10⁶ cm⁴",
    ),
    Case(locks.P_tear, {"R_y": 295e6, "h": 0.012, "s": 0.008}, 1770e3, "(1): 0.001·295·1000·12²/(3·8) kN"),
]

SLOPE = {"z": 2.0, "gamma": 20e3, "d": 3.3, "q": 27.9e3, "m": 1.5}
PRESSURES = [
    Case(ground.gamma_sw, {"e": 0.72}, 10e3, "(В4): 17.2/1.72"),
    Case(ground.p_slope, SLOPE, 4 * 93.9e3 / 8.95, "(В8), under a slope"),
    Case(ground.p_slope, SLOPE | {"d": 0.0}, 27.9e3, "(В8): level ground passes on the whole traffic load"),
    Case(ground.p_v, {"p_h": 100e3, "p_slope": 20e3, "p_slab": 3e3, "p_zg": 40e3}, 163e3, "(В6) to (В9)"),
    Case(ground.p_a, {"p_v": 90e3, "phi": PHI_30, "c": 0.0}, 30e3, "(В10), sand"),
    Case(ground.p_a, {"p_v": 90e3, "phi": PHI_30, "c": 10e3}, 30e3 - 20e3 / sqrt(3), "(В10), cohesive soil"),
    Case(ground.p_a, {"p_v": 20.1e3, "phi": 0.0, "c": 10e3}, 100, "(В10), just over 2c"),
    Case(ground.p_a, {"p_v": 19.9e3, "phi": 0.0, "c": 10e3}, 0, "(В10): soil does not pull on the wall"),
    Case(ground.p_p, {"p_zg": 50e3, "phi": PHI_30, "c": 0.0}, 150e3, "(В11), sand"),
    Case(ground.p_p, {"p_zg": 50e3, "phi": PHI_30, "c": 10e3}, 150e3 + 20e3 * sqrt(3), "(В11), cohesive soil"),
    Case(ground.P_lim, {"p_p": 150e3, "p_a": 30e3}, 120e3, "(В16)"),
    Case(ground.P_lim, {"p_p": 18e3, "p_a": 30e3}, -12e3, "(В16): negative near the surface, as in the examples"),
    Case(ground.gamma_d, {"D": 1.22, "a": 1.58}, 2220 / 2800, "(В14), the abutment"),
    Case(ground.gamma_d, {"D": 1.22, "a": 1.01}, 2220 / 2230, "(В14), just over 1 m"),
    Case(ground.gamma_d, {"D": 1.22, "a": 0.99}, 1, "(В14), just under 1 m"),
    Case(soil_rules.h_c, {"c": 30e3, "gamma": 20e3, "phi": PHI_30}, 3 * sqrt(3), "(2)"),
]

STRESS = {"N": 300e3, "A": 0.03, "M": 1200e3, "kappa": 1.0, "W": 0.006}
RING = {"sigma_N": 40e6, "sigma_M": 120e6, "tau": 50e6}
WALL = [
    Case(analysis.l_fix, {"l": 11.8, "z_b": 2.95}, 8.85, "В3.5, the abutment"),
    Case(analysis.least_fixity_uls, {"l": 14.7}, 5, "В3.5: 5 m governs under 15 m"),
    Case(analysis.least_fixity_uls, {"l": 15.3}, 5.1, "В3.5: a third governs over 15 m"),
    Case(analysis.least_fixity_sls, {"l": 16.3}, 8.15, "В3.5: a half"),
    Case(analysis.y_lim, {"h": 6.7}, 0.089333, "9.9; the road wall prints 89 mm"),
    Case(strength.sigma, STRESS, 210e6, "(В24): 10 + 200 MPa"),
    Case(strength.sigma, STRESS | {"N": -300e3, "M": -1200e3}, 210e6, "(В24): signs do not help"),
    Case(strength.sigma, STRESS | {"kappa": 1.15}, 10e6 + 200e6 / 1.15, "(В24), with plastic strain"),
    Case(
        strength.Q_lim,
        {"R_y": 295e6, "I_D": 246798e-8, "delta_calc": 0.012, "S_D": 3898.1e-6, **ROAD_PITCH},
        2626.1e3,
        "(В25) by hand for the road wall",
    ),
    Case(strength.tau, {"Q": -500e3, "Q_lim": 2000e3, "R_y": 300e6}, 43.5e6, "a quarter of 0.58·300 MPa"),
    Case(strength.sigma_red, RING | {"alpha": 0.0}, 160e6, "(В26) at the extreme fibre"),
    Case(strength.sigma_red, RING | {"alpha": pi / 2}, sqrt(1600 + 7500) * 1e6, "(В26) at the neutral axis"),
    Case(strength.sigma_red, RING | {"alpha": pi / 3}, 125e6, "(В26) between them: √(100² + 3·1875)"),
]

TOP = {"Delta": 0.02, "theta": 0.002, "delta_t": 0.004, "delta_T": 0.005}
BACKWARDS = TOP | {"Delta": -0.02}
OPENING = {"delta_t": 0.004, "delta_T": 0.005, "eps_sh": 1e-4, "L": 15.0, "Delta_back": 0.0}
MOVEMENTS = [
    Case(movements.delta_T, {"psi_T": 0.8, "T": -132e3, "C": 22e6}, 0.0048, "(В27), either direction"),
    Case(movements.delta_t, {"psi_t": 0.7, "L": 15.0, "Delta_t": 40.0}, 0.0042, "(В28)"),
    Case(movements.Delta_pad, TOP | {"h_b": 0.8}, 0.0336, "(В29): 20 + 1.6 + 4 + 5 + 3 mm"),
    Case(movements.Delta_pad, BACKWARDS | {"h_b": 0.8}, 0.0304, "(В29), towards the fill: 18.4 + 4 + 5 + 3 mm"),
    Case(movements.Delta_open, OPENING, 0.0125, "(В30): 4 + 5 + 1.5 + 2 mm"),
    Case(movements.Delta_open, OPENING | {"Delta_back": 0.003}, 0.0155, "(В30), with the back wall moving away"),
    Case(movements.Delta_close, TOP | {"h_w": 2.0}, 0.035, "(В31): 20 + 4 + 4 + 5 + 2 mm"),
    Case(movements.Delta_close, BACKWARDS | {"h_w": 2.0}, 0.027, "(В31), every term adverse: 16 + 4 + 5 + 2 mm"),
]

PILE = {"gamma_c": 0.8, "gamma_R": 1.0, "R": 1525e3, "A": 1.17, "gamma_Rf": 0.7, "u": 3.83, "fh": 644.78e3, "F_in": 0.0}
LOAD = {"P": 384.4e3, "D": 1.22, "a": 1.58, "G_1": 300e3, "G_2": 15.6 * 1.17 * 24.53e3, "G_add": 0.0}
BEARING = [
    Case(bearing.gamma_a, {"a": 0.18, "D": 1.22}, 0.7 + 0.3 * 1.4 / 3.66, "the left side of (12)"),
    Case(bearing.gamma_a, {"a": 1.9, "D": 1.0}, 0.99, "(12), just under a pitch of 3D"),
    Case(bearing.gamma_a, {"a": 2.1, "D": 1.0}, 1, "(12), just over it"),
    Case(bearing.F_d, PILE, 2810e3, "the abutment, as printed", rel=5e-4),
    Case(
        bearing.F_d,
        PILE | {"gamma_R": 0.9, "F_in": 100e3},
        0.8 * (0.9 * 1784.25e3 + 0.7 * 2569.51e3),
        "9.8.1, with friction on the rings",
    ),
    Case(bearing.pile_load, LOAD, 1569e3, "the abutment, as printed", rel=5e-4),
    Case(bearing.pile_load, LOAD | {"G_1": 500e3, "G_add": 50e3}, (1076.32 + 550 + 50) * 1e3, "(13), weight by В1.4"),
    Case(bearing.N_lim, {"F_d": 2810e3, "gamma_n": 1.0, "gamma_cg": 1.65}, 1703e3, "the abutment, as printed"),
    Case(bearing.N_lim, {"F_d": 2310e3, "gamma_n": 1.1, "gamma_cg": 1.4}, 1500e3, "(В32)"),
]

ROUND = {"R_b": 14.5e6, "A": 1.1652, "r": 0.609, "F_s": 15494e3, "r_s": 0.5904, "s": 2.8}
FILLED_AND_DRIVEN = [
    Case(round_section.phi_cir, {"xi": 0.318}, 1.6 * 0.5071 * 0.318, "SP 63, Д.2"),
    Case(round_section.phi_cir, {"xi": 0.7}, 0.0, "SP 63, Д.2: no steel is in tension"),
    Case(round_section.M_cir, ROUND | {"xi": 0.318, "phi_cir": 0.258}, 2196e3, "the abutment, as printed", rel=7e-3),
    Case(
        round_section.M_cir,
        {"R_b": 3 * pi, "A": 2.0, "r": 0.5, "xi": 0.5, "F_s": pi, "phi_cir": 1 / pi, "r_s": 3.0, "s": 2.0},
        (2 + 6) / 2,
        "SP 63, Д.2, with half the circle compressed",
    ),
    Case(
        driving.F_dr,
        {"R": 1500e3, "A": 0.03, "F_out": 900e3, "F_in": 800e3, "t_lock": 25e3, "l_lock": 12.0},
        (45 + 900 + 800 + 300) * 1e3,
        "10.6",
    ),
]

CASES = [*FILLED_AND_DRIVEN, *SECTIONS, *PRESSURES, *WALL, *MOVEMENTS, *BEARING]
test_formula = table_test(CASES)
