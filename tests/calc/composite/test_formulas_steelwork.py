"""The web, its cutouts and a connector in tension, worked by hand."""

from calc.composite import cutouts, uplift, web
from tests.calc.formula_table import Case, table_test

STRESSES = {"sigma_1": 60e6, "sigma_cr": 100e6, "tau": 40e6, "tau_cr": 50e6}

CASES = [
    Case(web.lambda_w, {"h_ef": 1.2, "t_w": 0.01, "R_y": 250e6, "E": 225e9}, 4.0, "120/30"),
    Case(web.sigma_cr, {"c_cr": 30, "R_y": 240e6, "lambda_w": 6}, 200e6, "30*240/36"),
    Case(web.tau_cr_endless, {"R_y": 250e6, "lambda_w": 5}, 59.74e6, "10.3*145/25"),
    Case(web.tau_cr, {"a": 2.0, "h_ef": 1.0, "t_w": 0.01, "E": 200e9}, 142.18e6, "10.3*1.19*0.58*20"),
    Case(web.tau_cr, {"a": 0.5, "h_ef": 1.0, "t_w": 0.01, "E": 200e9}, 568.72e6, "the shorter side is a: four times"),
    Case(web.u_web, STRESSES | {"alpha": 2}, 1.0, "in pure bending, the root of 0.36 + 0.64"),
    Case(web.u_web, STRESSES | {"alpha": 0}, 1.4, "in even compression, 0.6 + 0.8"),
    Case(cutouts.sigma_cope, {"Q": 100e3, "e": 0.15, "W": 200e-6}, 75e6, "15 kN*m on 200 cm3"),
    Case(cutouts.R_left, {"R_y": 250e6, "tau": 87e6}, 200e6, "0.6 of Rs leaves 0.8"),
    Case(cutouts.R_left, {"R_y": 250e6, "tau": 200e6}, 25e6, "beyond Rs a tenth is kept, so that the usage is finite"),
    Case(cutouts.u_tees, {"u": 0.4, "Q": 50e3, "e": 0.2, "W_pl": 100e-6, "R_left": 200e6}, 0.9, "0.4 + 10/20"),
    Case(uplift.N_t, {"A_an": 200e-6, "gamma_c": 0.9, "R_y": 350e6, "s_alpha": 0.5}, 31.5e3, "63 kN at 30 degrees"),
]

test_formula = table_test(CASES)
