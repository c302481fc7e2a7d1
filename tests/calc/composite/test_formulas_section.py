"""Plastic strength, columns, cracks, shear and slab widths, from the guide's examples or by hand."""

from calc.composite import column, plastic, section, shear, widths
from calc.composite import cracks_by_hand as cracks
from tests.calc.formula_table import Case, table_test

EXAMPLE_6 = {"R_b": 15.3e6, "A_b": 0.440986, "R_sc": 435e6, "A_s_tot": 0.010049, "R_y": 310e6, "A_st": 0.038965}
MODULI = {"E_s": 200e9, "E_st": 206e9}
SLAB = {"b_f": 0.2, "t_sl": 0.1}
RIB = {"b": 0.3, "k": 6, "t_sl": 0.1}

CASES = [
    Case(section.E_b1_short, {"E_b": 32.5e9}, 27.625e9, "0.85*32 500"),
    Case(section.E_b1_long, {"E_b": 32.5e9, "phi_b_cr": 2.3}, 9.8485e9, "example 6: 32 500/3.3"),
    Case(plastic.xi_R, {"omega": 0.8, "eps_el": 0.002175, "eps_b2": 0.0035}, 0.493, "example 1", rel=1e-3),
    Case(plastic.eps_el, {"R_s": 435e6, "R_y": 430e6, **MODULI}, 0.002175, "the bars yield later"),
    Case(plastic.eps_el, {"R_s": 340e6, "R_y": 380e6, **MODULI}, 0.0018447, "the I yields later"),
    Case(plastic.xi, {"x": 0.1, "h_0": 0.4}, 0.25, "100/400"),
    Case(
        plastic.C, {"R_b": 17e6, "A_b": 0.02, "R_y": 235e6, "A_st_prime": 0.002, "N_sc": 68e3}, 878e3, "340 + 470 + 68"
    ),
    Case(plastic.T, {"R_y": 235e6, "A_st_t": 0.004, "N_s": 68e3}, 1008e3, "940 + 68"),
    Case(plastic.M_pl, {"C": 900e3, "h_0": 0.3, "a_c": 0.05}, 225e3, "900*0.25"),
    Case(plastic.k, {"xi": 0.39, "xi_R": 0.4, "k_min": -0.92}, 1, "below xi_R the far side yields"),
    Case(plastic.k, {"xi": 0.43, "xi_R": 0.4, "k_min": -0.92}, 0.9, "2*0.57/0.6 - 1"),
    Case(plastic.k, {"xi": 0.97, "xi_R": 0.4, "k_min": -0.92}, -0.9, "2*0.03/0.6 - 1"),
    Case(plastic.k, {"xi": 0.99, "xi_R": 0.4, "k_min": -0.92}, -0.92, "it yields in compression"),
    Case(plastic.M_u, {"C": 9e6, "h_prime": 0.64, "a_c": 0.14, "k": 0.4, "T": 5e6, "h_0": 0.54}, 4.3e6, "4500 - 200"),
    Case(column.N_pl, EXAMPLE_6, 23_197e3, "example 6"),
    Case(column.axial_limit, {"phi": 0.92, "N_pl": 23_197e3}, 21_341e3, "example 6, multiplied by phi"),
    Case(column.N_0, {"phi": 0.92, "N_pl": 23_197e3}, 25_215e3, "example 6"),
    Case(column.e_1, {"eta": 1, "e_0": 0.0637, "z_s": 0.29}, 0.3537, "example 6"),
    Case(column.e_1, {"eta": 1.5, "e_0": 0.06, "z_s": 0.29}, 0.38, "only e0 is magnified"),
    Case(column.N_u, {"M_u": 4580.4e3, "e_1": 0.3537}, 12_950e3, "example 6"),
    Case(column.biaxial, {"N_u_y": 12_950e3, "N_u_z": 10_849e3, "N_0": 25_215e3}, 7708e3, "example 6"),
    Case(
        cracks.M_crc,
        {"R_bt_ser": 1.75e6, "gamma": 1.3, "I_red": 2.028e-3, "y_t": 0.2025},
        22.78e3,
        "example 1",
        rel=5e-4,
    ),
    Case(
        cracks.a_crc,
        {"phi_1": 1.5, "sigma_s": 296e6, "E_s": 200e9, "mu": 0.02, "d_red": 0.018},
        0.218e-3,
        "example 1",
        rel=2e-3,
    ),
    Case(
        cracks.a_crc,
        {"phi_1": 1, "sigma_s": 200e6, "E_s": 200e9, "mu": 0.01, "d_red": 0.027},
        0.1875e-3,
        "0.001*25*2.5*3",
    ),
    Case(cracks.phi_1, {"k_l": 0.6}, 1.3, "1 + 0.5*0.6"),
    Case(
        cracks.sigma_s,
        {"alpha_s": 15.385, "M": 196.2e3, "y_c": 0.2081, "I_red": 2.122e-3},
        296e6,
        "example 1",
        rel=5e-4,
    ),
    Case(
        cracks.I_red, {"I_b": 4e-4, "alpha_st": 15, "I_st": 1e-4, "alpha_s": 14, "I_s": 1e-5}, 20.4e-4, "4 + 15 + 1.4"
    ),
    Case(cracks.alpha, {"E": 200e9, "E_b1": 13e9}, 15.385, "example 1"),
    Case(cracks.mu, {"A_t": 1990e-6, "b": 0.25, "H": 0.4}, 0.0199, "1990/100 000"),
    Case(cracks.mu, {"A_t": 2010e-6, "b": 0.25, "H": 0.4}, 0.02, "cut to 0.02"),
    Case(cracks.d_red, {"A_t": 314.16e-6, "P_s": 0.062832}, 0.02, "one bar is its own equivalent"),
    Case(shear.tau, {"Q": 240e3, "A_w": 2400e-6}, 100e6, "240 000/2400"),
    Case(shear.tau_ult, {"k": 0.9, "R_y": 250e6}, 130.5e6, "0.9*0.58*250"),
    Case(shear.beta, {"alpha_f": 0.55, "tau": 116e6, "R_y": 250e6}, 0.8976, "1 - 0.2/0.8*0.8^4"),
    Case(widths.to_neighbour, {"B": 3}, 1.5, "half the spacing"),
    Case(widths.short_span, {**SLAB, "l": 5.5, "B": 3}, 0.7, "bf/2 + 6t, just above l/8"),
    Case(widths.short_span, {**SLAB, "l": 5.7, "B": 3}, 0.7125, "l/8, just above bf/2 + 6t"),
    Case(widths.short_span, {**SLAB, "l": 5, "B": 1.38}, 0.69, "cut to B/2"),
    Case(widths.cantilever, {**SLAB, "l": 8.3, "C": 1}, 0.7, "bf/2 + 6t, just above l/12"),
    Case(widths.cantilever, {**SLAB, "l": 8.52, "C": 1}, 0.71, "l/12"),
    Case(widths.cantilever, {**SLAB, "l": 12.1, "C": 1}, 1, "the whole cantilever"),
    Case(widths.between_ribs, {"b": 0.3, "l": 6, "B": 2.32}, 1.15, "an overhang of l/6"),
    Case(widths.between_ribs, {"b": 0.3, "l": 6, "B": 2.28}, 1.14, "half the spacing"),
    Case(widths.overhang, {**RIB, "l": 3.66, "C": 0.76}, 0.75, "six thicknesses"),
    Case(widths.overhang, {**RIB, "l": 3.54, "C": 0.76}, 0.74, "l/6"),
    Case(widths.overhang, {**RIB, "l": 3.66, "C": 0.73}, 0.73, "the slab's edge"),
]

test_formula = table_test(CASES)
