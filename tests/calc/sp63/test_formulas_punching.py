"""From the method note's examples: B30, h0 = 190, a column 400 x 400."""

from calc.sp63 import punching
from tests.calc.formula_table import Case, table_test

CASES = [
    Case(punching.F_net, {"N": 1000e3, "k_p": 0.18}, 820e3, "by hand"),
    Case(punching.F_b, {"R_bt_d": 1.15e6, "u": 2.36, "h_0": 0.19}, 515.7e3, "inner column"),
    Case(punching.F_sw, {"q_sw": 284.85e3, "u": 2.36, "F_b": 600e3}, 537.8e3, "links, uncut"),
    Case(punching.F_sw, {"q_sw": 284.85e3, "u": 2.36, "F_b": 515.7e3}, 515.7e3, "links, cut to Fb"),
    Case(punching.M_b, {"R_bt_d": 1.15e6, "W": 0.46413, "h_0": 0.19}, 101.41e3, "inner column"),
    Case(punching.M_sw, {"q_sw": 100e3, "W": 0.5, "M_b": 101.4e3}, 40e3, "by hand"),
    Case(punching.M_sw, {"q_sw": 284.85e3, "W": 0.46413, "M_b": 101.4e3}, 101.4e3, "links, cut to Mb"),
    Case(punching.M_net, {"M_loc": 90e3, "F": 250e3, "e": 0.1399}, 10.025e3, "edge column"),
    Case(punching.force_share, {"F": 700e3, "F_b": 515.7e3, "F_sw": 515.7e3}, 0.679, "links", rel=1e-3),
    Case(punching.moment_share, {"M": -10.025e3, "M_b": 27.55e3, "M_sw": 0}, 0.364, "edge column", rel=1e-3),
    Case(punching.together, {"f": 0.776, "m_x": 0.296, "m_y": 0.098}, 1.164, "inner column, capped"),
    Case(punching.together, {"f": 0.679, "m_x": 0.148, "m_y": 0.049}, 0.876, "links, not capped"),
    Case(punching.with_any_moment, {"f": 0.776}, 1.164, "inner column"),
]

test_formula = table_test(CASES)
