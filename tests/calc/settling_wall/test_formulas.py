"""Each formula against the document's worked examples (1 tf = 10 kN) or against arithmetic written out here."""

from calc.core.units import deg
from calc.settling_wall import formulas as f
from calc.settling_wall import ice, river
from tests.calc.formula_table import Case, table_test

TF = 1e4
ROUNDED = 2e-3  # for a value that is known to three or four digits
SOIL = {"phi": 30 * deg, "delta": 15 * deg}
DIAGRAM = {"lam": 0.3, "gamma_prime": 12e3, "H_c": 12.5}
UPPER_BAND = {"gamma_prime": 12e3, "H_c": 12.5, "h_s": 3.0}
LOWER_BAND = {"p_s": 34.2e3, "p_0": 45e3, "h_s": 3.0}
ON_FACE = {"n": 1.2, "E_eps": 8.86 * TF, "delta": 15 * deg}
STRIP = {"H": 10.0, "h_0": 1.0, "theta": 45 * deg}
WEDGE = {"A": 50.0, "theta": 60 * deg, "gamma": 18e3, "gamma_prime": 12e3}
STONE = {"V": 4.0, "g": 9.8, "gamma_k": 26e3, "gamma_w": 10e3, "s": 35 * deg}
FLOW = {"V_p": 5.0, "h": 9.0, "g": 9.8, "d": 0.1}
SHARES = {"k_h": 0.6, "k_v": 1.1}

EARTH = [
    Case(f.H_c, {"H": 10, "h_b": 9, "gamma": 18e3, "gamma_prime": 12e3}, 10.5, "example 1"),
    Case(f.H_c, {"H": 12, "h_b": 0, "gamma": 18e3, "gamma_prime": 12e3}, 18.0, "dry: 12 * 1.8 / 1.2"),
    Case(f.submerged_weight, {"gamma_s": 25e3, "gamma_w": 10e3, "n_p": 0.2}, 12e3, "example 1"),
    Case(f.active_coefficient, {"phi": 30 * deg, "delta": 0, "alpha": 0}, 1 / 3, "Rankine: tan²(45° - φ/2)"),
    Case(f.active_coefficient, SOIL | {"alpha": 0}, 0.3014, "Coulomb; the examples print 0.30", ROUNDED),
    Case(f.active_coefficient, SOIL | {"alpha": 15 * deg}, 0.373, "Coulomb, sloping ground", ROUNDED),
    Case(f.active_coefficient, SOIL | {"alpha": 30 * deg}, 0.75 / 0.965926, "α = φ: cos²φ / cos δ"),
    Case(f.design_surcharge, {"q": 20e3, "n": 1.3, "n_c": 0.9}, 23.4e3, "20 * 1.3 * 0.9"),
    Case(f.pressure, DIAGRAM | {"z": 3, "q_d": 0}, 34.2e3, "example 2: 0.3 * 12 * 9.5"),
    Case(f.pressure, DIAGRAM | {"z": 0, "q_d": 26e3}, 52.8e3, "0.3 * (150 + 26)"),
    Case(f.upper_thrust, DIAGRAM | {"h_s": 3, "q_d": 0}, 162.45e3, "example 2: 34.2 * 9.5 / 2"),
    Case(f.upper_thrust, DIAGRAM | {"h_s": 3, "q_d": 26e3}, 236.55e3, "trapezoid: (7.8 + 42) / 2 * 9.5"),
    Case(f.upper_level, UPPER_BAND | {"q_d": 0}, 6.17, "example 2", ROUNDED),
    Case(f.upper_level, UPPER_BAND | {"q_d": 26e3}, 3 + 9.5 / 3 * (2 * 7.8 + 42) / (7.8 + 42), "trapezoid's centroid"),
    Case(f.lower_thrust, LOWER_BAND, 11.9 * TF, "example 2", ROUNDED),
    Case(f.lower_level, LOWER_BAND, 1.43, "example 2, which prints 1.4", ROUNDED),
    Case(f.on_leaning_face, {"E": 19.8 * TF, "eps": 30 * deg, "phi": 30 * deg}, 8.8 * TF, "example 1"),
    Case(f.on_leaning_face, {"E": 1e5, "eps": 0, "phi": 30 * deg}, 1e5, "an upright face takes it all"),
    Case(
        f.on_leaning_face,
        {"E": 1e5, "eps": 59 * deg, "phi": 30 * deg},
        1e5 * (1 - 1.6642795 * 0.5773503) ** 2,
        "just steeper than φ",
    ),
    Case(f.on_leaning_face, {"E": 1e5, "eps": 61 * deg, "phi": 30 * deg}, 0.0, "a face flatter than φ takes none"),
    Case(f.E_h, ON_FACE | {"eps": 30 * deg}, 10.27 * TF, "example 1, which prints 10.2", ROUNDED),
    Case(f.E_v, ON_FACE | {"eps": 30 * deg}, 2.75 * TF, "example 1, which prints 2.7", ROUNDED),
    Case(f.E_h, ON_FACE | {"eps": 45 * deg}, 1.2 * 8.86 * TF * 0.866025, "cos 30°"),
    Case(f.E_v, ON_FACE | {"eps": 0}, -1.2 * 8.86 * TF * 0.258819, "downward on an upright face: sin 15°"),
]
TRIAL_WEDGE = [
    Case(f.wedge_factor, SOIL | {"theta": 60 * deg}, 0.5 / 0.965926, "sin 30° / cos 15°"),
    Case(f.wedge_factor, SOIL | {"theta": 50 * deg}, 0.342020 / 0.996195, "sin 20° / cos 5°"),
    Case(f.wedge_weight, WEDGE | {"h_b": 0}, 900e3, "dry: 50 * 18"),
    Case(f.wedge_weight, WEDGE | {"h_b": 6}, 10.3923 * 12e3 + 39.6077 * 18e3, "a wet triangle 6 by 3.464 m"),
    Case(f.wedge_thrust, {"k": 0.4, "G_wedge": 900e3}, 360e3, "0.4 * 900"),
    Case(f.wedge_level, {"H": 12}, 4.0, "a third of the height"),
    Case(f.strip_thrust, {"k": 0.4, "q_d": 26e3, "a": 3}, 31.2e3, "0.4 * 26 * 3"),
    Case(f.strip_level, STRIP | {"x": 4, "theta": 60 * deg}, 11 - 4 * 1.732051, "parallel to the slip plane"),
    Case(f.strip_level, STRIP | {"x": 0.9}, 10.0, "not above the ground"),
    Case(f.strip_level, STRIP | {"x": 1.1}, 9.9, "just under the ground"),
    Case(f.strip_level, STRIP | {"x": 10.9}, 0.1, "just above F"),
    Case(f.strip_level, STRIP | {"x": 11.1}, 0.0, "not below F"),
]
WATER_WEIGHTS_AND_EARTHQUAKE = [
    Case(f.water_thrust, {"gamma_w": 10e3, "h": 9}, 40.5 * TF, "example 1"),
    Case(f.water_load, {"gamma_w": 10e3, "A": 12.76}, 12.76 * TF, "example 1, which prints 12.8"),
    Case(f.weight, {"A": 15.01, "gamma": 25e3}, 37.52 * TF, "the wall of example 1", ROUNDED),
    Case(f.design_weight, {"n": 0.95, "G": 400e3}, 380e3, "0.95 * 400"),
    Case(f.seismic_thrust, {"E": 1e5, "c": 1, "K_c": 0.1, "phi": 30 * deg}, 17.32e3, "example 3 has 1.173 E"),
    Case(f.seismic_thrust, {"E": 1e5, "c": 2, "K_c": 0.05, "phi": 40 * deg}, 21.445e3, "2 * 0.05 * tan 65°"),
    Case(f.inertia, {"K_c": 0.1, "G": 13.3 * TF}, 1.995 * TF, "the counterweight of example 3, printed 2.0"),
    Case(f.water_inertia, {"K_c": 0.1, "gamma_w": 10e3, "h_b": 11}, 6.05 * TF, "example 3, which prints 6.0"),
]
SUMS = [
    Case(f.required_ratio, {"K_n": 1.2, "m": 1.0}, 1.2, "the examples"),
    Case(f.required_ratio, {"K_n": 1.14, "m": 0.95}, 1.2, "1.14 / 0.95"),
    Case(f.moment, {"P": 40.5 * TF, "a": 3}, 121.5 * TF, "the water behind in example 1"),
    Case(f.moment, {"P": 5 * TF, "a": -0.3}, -1.5 * TF, "the uplift on the sole in example 1"),
    Case(f.overturning_ratio, {"M_hold": 357.3 * TF, "M_drive": 261.1 * TF}, 1.37, "example 1", ROUNDED),
    Case(f.sliding_ratio, {"N_hold": 122.2 * TF, "N_drive": 75 * TF}, 1.63, "example 1", ROUNDED),
    Case(f.k_v, {"beta": 0, "phi_b": 30 * deg}, 0.577350, "a level plane: tan φ"),
    Case(f.k_h, {"beta": 0, "phi_b": 30 * deg}, 1.0, "a level plane"),
    Case(f.k_v, {"beta": 40 * deg, "phi_b": 30 * deg}, 0.939693 / 0.866025, "sin(β + φ) / cos φ"),
    Case(f.k_h, {"beta": 40 * deg, "phi_b": 30 * deg}, 0.342020 / 0.866025, "cos(β + φ) / cos φ"),
    Case(f.N_drive, SHARES | {"H_drive": 500e3, "V_drive": 400e3}, 740e3, "300 + 440"),
    Case(f.N_hold, SHARES | {"H_hold": 300e3, "V_hold": 900e3}, 1170e3, "180 + 990"),
]
RIVER = [
    Case(river.h_run, {"V_p": 5, "a": 30 * deg, "c": 1, "g": 9.8}, 12.5 / 9.8, "25 * 0.5 / g"),
    Case(river.h_run, {"V_p": 5, "a": 90 * deg, "c": 2, "g": 9.8}, 25 / 19.6, "the velocity head"),
    Case(river.freeboard, {"h_run": 1.276}, 1.776, "0.5 m above the run-up"),
    Case(river.stone_size, STONE | {"A": 1.15, "c": 1}, 16 / (1.15 * 19.6 * 1.6 * 0.819152), "straight reach"),
    Case(river.stone_size, STONE | {"A": 1.15, "c": 2}, 16 / (1.3225 * 19.6 * 1.6 * 0.819152), "A squared"),
    Case(river.scour_depth, FLOW | {"c": 0.25}, 2.281, "example 4, which prints 2.2", 5e-4),
    Case(river.scour_depth, FLOW | {"c": 0.2}, 1.32, "0.93 * 22.78^0.77 - 9", 5e-3),
    Case(river.scour_depth, FLOW | {"V_p": 3.8, "c": 0.25}, 0.132, "0.93 * 19.427^0.77 - 9: scour begins", 0.02),
    Case(river.scour_depth, FLOW | {"V_p": 3.7, "c": 0.25}, 0.0, "0.93 * 18.916^0.77 = 8.95 < 9: no scour"),
    Case(ice.break_distance, {"c": 3, "t": 0.8}, 2.4, "three thicknesses"),
    Case(ice.ice_vertical, {"sigma": 60 * TF, "b": 1, "t": 1, "l": 3}, 3.333 * TF, "example 5", ROUNDED),
    Case(ice.ice_vertical, {"sigma": 600e3, "b": 2, "t": 0.6, "l": 3}, 24e3, "600 * 2 * 0.36 / 18"),
    Case(ice.ice_horizontal, {"P_v": 3.3 * TF, "alpha_m": 60 * deg}, 3.3 / 0.577 * TF, "example 5", ROUNDED),
    Case(ice.ice_force, {"P_v": 3.3 * TF, "P_h": 5.7 * TF}, 6.586 * TF, "example 5, which prints 6.6"),
    Case(ice.block_weight, {"A": 3.2, "b_m": 2, "gamma": 25e3}, 16 * TF, "3.2 * 2 * 25"),
    Case(ice.flooded_weight, {"G": 16 * TF, "gamma": 25e3, "gamma_w": 10e3}, 9.6 * TF, "example 5"),
    Case(ice.ice_resistance, {"G": 16 * TF, "phi_b": 30 * deg}, 9.238 * TF, "example 5, which prints 9.3"),
]
CASES = [*EARTH, *TRIAL_WEDGE, *WATER_WEIGHTS_AND_EARTHQUAKE, *SUMS, *RIVER]

test_formula = table_test(CASES)
