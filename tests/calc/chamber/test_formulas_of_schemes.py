"""The formulas of figures 5-16, worked by hand from sections 8 and 9 with each term written out.

The panel is 4 m along X and 6 m along Y, unless a case says otherwise. Angles have a round tangent t.
"""

from math import atan, pi, sqrt

from calc.chamber import scheme_formulas as f
from tests.calc.formula_table import Case, table_test

KNOWN = {
    "L": 4,
    "B": 4,
    "H": 6,
    "m": 1200,
    "f": 0.08,
    "m_x": 700,
    "m_y": 500,
    "m_d1": 550,
    "m_d2": 600,
    "m_d3": 650,
    "M_x_ob": 3000,
    "M_y_ob": 2400,
    "R_s_d": 450e6,
    "A_sx": 0.024,
    "A_sy": 0.012,  # yield forces of 1800 and 1350 kN/m
}


def case(formula, expected, t=1.0, rel=1e-9, **changes):
    known = KNOWN | {"psi": atan(t)} | changes
    source = "as printed in appendix A" if rel > 1e-9 else f"by hand from {formula.clause.number}, t = {t}"
    return Case(formula, {name: known[name] for name in formula.names}, expected, source, rel)


SIDE = {"L": 5.5, "m": 1250, "m_x": 710.3e3, "m_y": 489.9e3, "m_d1": 560.9e3, "t": 0.69, "rel": 2e-3}
REAR = {"B": 4.5, "m": 1250, "m_x": 710.3e3, "m_y": 488.4e3, "m_d1": 559.6e3, "t": 0.688, "rel": 2e-3}

CASES = [
    case(f.mass_5, 1200 * 4 * 34 / 24, t=0.5),
    case(f.alpha_5, pi / 4, t=0.5),
    case(f.beta, atan(1.5)),
    case(f.lines_5, 700 * 5.5 + 500 * 4 + 550 * 2.5 + 600 * 32 / 8 + 650 * 52 / 24, t=0.5),
    case(f.beams_5, 4500 + 2400),
    case(f.mass_6, 8400),
    case(f.mass_6, 12030, **SIDE),
    case(f.lines_6, 700 * 6 + 500 * 8 / 3 + 550 * sqrt(13) * (1 / 3.2 + 1 / 4.8), t=0.75),
    case(f.lines_6, 5.862e6, **SIDE),
    case(f.mass_7, 1200 * 6 * 22 / 24, t=3),
    case(f.alpha_7, atan(6 / 2), t=3),
    case(f.alpha_7, pi / 2, t=2, L=3),  # the printed divisor is zero
    case(f.alpha_7, pi - atan(6 / 0.5), t=2, L=2.5),  # and negative
    case(f.lines_7, 700 * 6 + 500 * 7 / 3 + 550 * 10 / 3 + 600 * 40 / 12 + 650 * 52 / 24, t=3),
    case(f.mass_9, 1600 * 5.5, t=0.5),
    case(f.mass_9, 9800, **REAR),
    case(f.lines_9, 700 * 11 + 500 * 4 + 550 * 2.5, t=0.5),
    case(f.lines_9, 9.218e6, **REAR),
    case(f.thrust_9, 1800e3 * 5.5 * 0.08, t=0.5),
    case(f.thrust_9, 0.6187e6, R_s_d=455e6, A_sx=0.0223, f=0.07875, **REAR),
    case(f.beams_9, 6000),
    case(f.mass_10, 1200 * (54 / 64 + 8 - 4.5), t=4),
    case(f.lines_10, 700 * 8 + 500 * 2 / 3 + 550 * 4.25**2, t=4),
    case(f.thrust_10, 1800e3 * 4 * 0.08, t=4),
    case(f.beams_10, 3000 * (1 + sqrt(17)), t=4),
    case(f.deflection_10, 0.0525, t=4),
    case(f.mass_11, 2400 * 3.25, t=0.5),
    case(f.lines_11, 500 * 13 / 3 + 700 * 4 + 550 * 2.5, t=0.5),
    case(f.thrust_11, 1350e3 * 13 / 6 * 0.08, t=0.5),
    case(f.mass_12, 1200 * (512 / 108 / 27 + 8 - 8 / 3), t=3),
    case(f.lines_12, 500 * 6 + 700 * 1.5 + 550 * 100 / 9, t=3),
    case(f.thrust_12, 1350e3 * 3 * 0.08, t=3),
    case(f.mass_15, 1200 * (16 / 3 + 32 / 216), t=0.5),
    case(f.lines_15, 700 * 10 + 500 * 8 + 550 * 5, t=0.5),
    case(f.thrust_15, 1800e3 * 5 * 0.08, t=0.5),
    case(f.thrust_15_as_printed, 900e3 * 5 * 0.08, t=0.5),
    case(f.mass_16, 1200 * (4 + 0.5), t=3),
    case(f.lines_16, 500 * 4 + 700 * 12 + 550 * 20 / 3, t=3),
    case(f.thrust_16, 1350e3 * 2 * 0.08, t=3),
]

test_formula = table_test(CASES)
