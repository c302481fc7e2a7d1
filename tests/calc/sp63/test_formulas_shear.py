"""Shear and twist, worked by hand for B25 (Rb 14.5, Rbt 1.05 MPa) and a web of 300 x 500 with h0 = 450 mm."""

from calc.sp63 import shear, twisting
from tests.calc.formula_table import Case, table_test

WEB = {"b": 0.3, "h_0": 0.45}
CRUSHING, CRACKING = 2175e3, 157.5e3  # A*Rb and A*Rbt


def compressed(share, expected, source, cap=1.25, k=5):
    arguments = {"N": share * CRUSHING, "A_red": 0.15, "R_b_d": 14.5e6, "phi_n_max": cap, "k": k}
    return Case(shear.phi_n_compression, arguments, expected, f"8.1.34: {source}")


def stretched(share, expected, source, k=1):
    return Case(
        shear.phi_n_tension,
        {"N": share * CRACKING, "A_red": 0.15, "R_bt_d": 1.05e6, "k": k},
        expected,
        f"8.1.34: {source}",
    )


def ultimate(strut, alone, Q_1, Q_2, Q_3, expected, source):
    arguments = {"Q_strut": strut, "Q_b_min": alone, "Q_1": Q_1, "Q_2": Q_2, "Q_3": Q_3}
    return Case(shear.Q_ult, arguments, expected, source)


CASES = [
    Case(shear.R_bt_d, {"gamma_b1": 0.9, "R_bt": 1.05e6}, 0.945e6, "6.1.12: 0.9*1.05"),
    compressed(0.24, 1.24, "1 + s, just below the cap"),
    compressed(0.26, 1.25, "the cap, just reached"),
    compressed(0.74, 1.25, "the cap, just before the fall"),
    compressed(0.76, 1.2, "5*(1 - s), just after it"),
    compressed(0.9, 0.5, "5*(1 - s): high compression takes shear away"),
    compressed(1.1, 0, "crushed concrete carries nothing"),
    compressed(0.4, 1.4, "1 + s under the job's own cap", cap=1.5),
    compressed(0.49, 1.25, "the adopted curve, just before its fall", k=2.5),
    compressed(0.6, 1.0, "2.5*(1 - s)", k=2.5),
    stretched(0.4, 0.8, "1 - t/2", k=0.5),
    Case(shear.A_red, {"A": 0.15, "E_s": 2e11, "eps_0": 0.002, "R": 16e6, "A_s": 1e-3}, 0.175, "150 000 + 25*1000"),
    Case(shear.Q_b, {"q_bt": 315e3, "h_0": 0.45, "C": 0.9}, 106_312.5, "1.5*315*450^2/900"),
    Case(shear.Q_b, {"q_bt": 315e3, "h_0": 0.45, "C": 0.2}, 354_375, "at most 2.5*315*450"),
    Case(shear.Q_b, {"q_bt": 315e3, "h_0": 0.45, "C": 1.5}, 70_875, "at least 0.5*315*450"),
    Case(shear.Q_sw, {"q_sw": 100e3, "h_0": 0.45, "C": 0.4}, 30e3, "0.75*100*400"),
    Case(shear.Q_sw, {"q_sw": 100e3, "h_0": 0.45, "C": 1.2}, 67_500, "over no more than 2*h0"),
    Case(shear.Q_ult_loaded, {"Q_strut": 500, "Q_b": 100, "Q_sw": 60, "k_Q": 0.8}, 200, "160/0.8"),
    Case(shear.Q_ult_loaded, {"Q_strut": 150, "Q_b": 100, "Q_sw": 60, "k_Q": 0.8}, 150, "the strut has it all"),
    stretched(0.4, 0.6, "1 - t"),
    stretched(0.99, 0.01, "1 - t, just before cracking"),
    stretched(1.01, 0, "cracked through"),
    Case(shear.Q_strut, {"phi": 0.5, "R_b_d": 14.5e6, **WEB}, 293_625, "8.1.32: 0.5*0.3*14.5*300*450"),
    Case(shear.Q_b_min, {"phi_n": 1.2, "R_bt_d": 1.05e6, **WEB}, 85_050, "8.1.33: 1.2*0.5*1.05*300*450"),
    Case(shear.q_sw, {"R_sw": 300e6, "A_sw": 100e-6, "s_w": 0.15}, 200e3, "8.1.33: 300*100/150"),
    Case(shear.q_bt, {"phi_n": 1.2, "R_bt_d": 1.05e6, "b": 0.3, "q_sw": 80e3}, 378e3, "qsw above 0.25*Rbt*b = 78.75"),
    Case(shear.q_bt, {"phi_n": 1.2, "R_bt_d": 1.05e6, "b": 0.3, "q_sw": 78e3}, 374.4e3, "below it: 6*qsw = 1.5*4*qsw"),
    Case(shear.C, {"q_bt": 315e3, "q_sw": 280e3, "h_0": 0.45}, 0.675, "h0*sqrt(1.5*315/(0.75*280))"),
    Case(shear.C, {"q_bt": 315e3, "q_sw": 640e3, "h_0": 0.45}, 0.45, "0.992*h0 is raised to h0"),
    Case(shear.C, {"q_bt": 315e3, "q_sw": 620e3, "h_0": 0.45}, 0.45361, "1.008*h0 stands"),
    Case(shear.C, {"q_bt": 315e3, "q_sw": 160e3, "h_0": 0.45}, 0.89294, "1.984*h0 stands"),
    Case(shear.C, {"q_bt": 315e3, "q_sw": 155e3, "h_0": 0.45}, 0.9, "2.016*h0 is cut to 2*h0"),
    Case(
        shear.Q_1,
        {"q_bt": 315e3, "h_0": 0.45, "C": 0.9, "q_sw": 100e3},
        106_312.5 + 67_500,
        "1.5*315*450^2/900 + 0.75*100*900",
    ),
    Case(shear.Q_2, {"q_bt": 315e3, "h_0": 0.45, "q_sw": 100e3}, 70_875 + 67_500, "0.5*315*450 + 0.75*100*900"),
    Case(shear.Q_3, {"R_bt_d": 1.05e6, **WEB, "s_w": 0.15}, 425_250, "8.1.33: sw <= Rbt*b*h0^2/Q, solved for Q"),
    ultimate(100, 50, 200, 210, 220, 100, "the strut governs"),
    ultimate(500, 50, 200, 210, 220, 200, "the worst crack governs"),
    ultimate(500, 50, 230, 210, 220, 210, "the long crack governs"),
    ultimate(500, 50, 230, 240, 220, 220, "the pitch governs"),
    ultimate(500, 50, 230, 240, 40, 50, "stirrups that do not count leave the concrete alone"),
    Case(shear.Q_ult_plain, {"Q_strut": 500, "Q_b_min": 70}, 70, "the inclined section governs"),
    Case(shear.Q_ult_plain, {"Q_strut": 60, "Q_b_min": 70}, 60, "the strut governs"),
    Case(shear.both_in_a_bar, {"k_1": 0.3, "k_2": 0.4}, 0.5, "root sum of squares"),
    Case(shear.both_in_a_plate, {"k_1": 0.3, "k_2": 0.4}, 0.7, "Qx/Qx,ult + Qy/Qy,ult"),
    Case(twisting.with_twist, {"M_0": 30e3, "k": 1.5, "M_xy": 10e3}, 45e3, "30 + 1.5*10"),
    Case(twisting.with_twist, {"M_0": 30e3, "k": -1.5, "M_xy": 10e3}, 15e3, "the other face: 30 - 1.5*10"),
    Case(twisting.M_sxy_ult, {"N_sx": 200e3, "N_sy": 100e3, "h_0": 0.16}, 24e3, "(8.105): 0.5*300*0.16"),
    Case(twisting.M_xy_ult, {"R_b_d": 14.5e6, "h": 0.2}, 58e3, "(8.104): 0.1*14.5*200^2"),
]

test_formula = table_test(CASES)
