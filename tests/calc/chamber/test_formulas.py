"""Every formula of GOST R 56297-2014 outside the schemes, against appendix A as printed or against hand arithmetic."""

from math import pi, radians

from calc.chamber import cross_check, formulas, load, materials, part_requirements, requirements, strength, tie
from tests.calc.formula_table import Case, table_test


def hand(formula, expected, source, /, **arguments):
    return Case(formula, arguments, expected, source, rel=1e-9)


def printed(formula, expected, source, /, **arguments):
    """The example prints three or four figures, and rounds on the way."""
    return Case(formula, arguments, expected, f"appendix A: {source}", rel=2e-3)


ROOM = {"L": 5.5, "B": 4.5, "H": 6.0}  # its whole surface is 169.5 m²
ZONE = {"R_s_d": 455e6, "R_b_d": 10e6, "l": 5.0}

LOAD = [
    hand(load.volume, 148.5, "5.3.5", **ROOM),
    hand(load.equivalent, 40.014, "(3)", alpha=1.14, C=35.1),
    hand(load.radius, 0.186, "(4): 0.062 * 3", C_e=27),
    hand(load.distance, 7, "5.1.3: 4 + 9 + 36 = 49", x=2, y=3, z=6),
    hand(load.relative_distance, 15, "(5)", R=3, r_0=0.2),
    hand(load.clearance, 2.038, "5.1.3: from the surface", z=2.25, r_0=0.212),
    hand(load.least_clearance, 1.02, "(6): 0.34 * 3", C_e=27),
    printed(load.in_corner, 10660, "side wall, sector 7", C_e=40, eta=16.62),
    printed(load.at_edge, 8047, "side wall, sector 4", C_e=40, eta=13.69),
    printed(load.centre_near, 5495, "side wall, sector 5", C_e=40, eta=10.61),
    hand(load.centre_far, 22500 * 2 / 20**1.29, "(11)", C_e=8, eta=20),
    hand(load.volume_ratio, 3.7125, "5.4", V=148.5, C_e=40),
    hand(load.light_vent, 1.71, "(12): 2.074 - 0.364", V=160, C_e=40),
    hand(load.heavy_vent, 1.5696, "(13): 1.862 - 0.2924", V=160, C_e=40),
    printed(load.reduced, 6140, "side wall, sector 9", i_1=10660, k=1.736),
    printed(load.secondary_dense, 4378, "i2", C_e=40, V=148.5),
    hand(load.secondary_sparse, 2230 * 8**0.9 / 100**0.57, "(15)", C_e=8, V=100),
    hand(load.mean_impulse, 11000, "(7)", Sigma_i_1=63000, i_2=4000),
]

MATERIALS = [
    hand(materials.R_b_d, 10.2e6, "(1), B15", R_b=8.5e6),
    hand(materials.R_s_d, 455e6, "(2), A400", R_s=350e6),
    hand(materials.corroded, 0.017, "11.6: 15 % lost", A_s0=0.02, delta=0.15),
]

CAPACITY = [
    printed(formulas.allowable, 17220, "side wall, i_III", m=1250, P=11.87e6, f=0.09625, M=12030),
    hand(formulas.area_mass, 1250, "(17)", rho=2500, h=0.5),
    hand(formulas.f_I, 0.02, "6.1: a fifth", f_III=0.1),
    hand(formulas.f_II, 0.06, "6.1: three fifths", f_III=0.1),
    hand(formulas.deflection, 0.09625, "(33), the width is shorter", W=5.5, T=6),
    hand(formulas.deflection, 0.07, "(33), the height is shorter", W=5.5, T=4),
    hand(formulas.effective_depth, 0.46, "7.1", h=0.5, a=0.04),
    hand(formulas.lever_arm, 0.40, "8.1.1.2", h=0.5, a=0.04, a_prime=0.06),
    hand(formulas.compressed_zone, 0.0455, "(20): 455 * 0.005 / 50", A_s=0.02, A_s_prime=0.015, **ZONE),
    hand(formulas.compressed_zone, 0, "(20), equal faces", A_s=0.02, A_s_prime=0.02, **ZONE),
    hand(formulas.compressed_zone, 0, "(20), never negative", A_s=0.015, A_s_prime=0.02, **ZONE),
    hand(formulas.compressed_zone_as_printed, 0.179, "(20): (9.1 - 0.15) / 50", A_s=0.02, A_s_prime=0.015, **ZONE),
    hand(formulas.compressed_zone_as_printed, 0, "(20), never negative", A_s=0.0004, A_s_prime=0.02, **ZONE),
    hand(formulas.stiffness, 640e6 * 0.4 * 0.43, "(18): 0.8 Es As / l = 640 MN/m", A_s=0.02, l=5, h_0=0.46, x=0.06),
    printed(formulas.angle_to_x, radians(34.6), "tg ψ = 0.69", D_x=100, D_y=69),
    hand(formulas.angle_to_y, pi / 3, "9.1: tg ψ = Dx / Dy", D_x=2 * 3**0.5, D_y=2),
    printed(formulas.limit_moment, 710.3e3, "side wall, mx", R_s_d=455e6, A_s=0.0223, z=0.42, l=6),
    hand(formulas.inclined_moment, 550, "(28): a quarter of mx, three of my", m_x=700, m_y=500, theta=pi / 6),
    printed(formulas.beam_moment_per_width, 5232e3, "top beam", R_s_d=455e6, A_s_ob=0.00616, z_ob=1.12, b_ob=0.6),
    hand(formulas.beam_moment, 3e6, "(25)", m_ob=5e6, b_ob=0.6),
    printed(formulas.with_beams, 11.87e6, "side wall, P", P_1=5.862e6, P_ob=6.003e6),
    printed(formulas.with_thrust_and_beam, 15.42e6, "rear wall, P", P_1=9.218e6, P_2=0.6187e6, P_ob=5.581e6),
    hand(formulas.with_thrust, 9.6e6, "(56)", P_1=9e6, P_2=0.6e6),
    printed(formulas.shear_resistance, 18.89e6, "side wall, Q", R_b_d=10.2e6, b_prime=11.5, h_0=0.46),
    hand(formulas.with_openings, 12000, "(71)", i=10000),
    hand(strength.opening_share, 0.15, "11.2", F_op=3, W=4, T=5),
]

TIE = [
    hand(tie.S_I, 0.0045, "(49)", S=4.5),
    hand(tie.S_II, 0.0135, "(50)", S=4.5),
    hand(tie.S_III, 0.0225, "(51)", S=4.5),
    hand(tie.wall_area, 33, "8.3", L=5.5, H=6),
    hand(tie.displacement, 0.01, "(52): 320 000 / 32 000 000", i=10000, F=32, M=4000, omega=2000),
    hand(tie.tie_mass, 4050, "(53)", rho=2500, F_p=0.36, S=4.5),
    hand(tie.frequency, 750 * pi, "(54): the wave runs at 3000 m/s", S=4, E_b=22.5e9, rho=2500),
]

SECTION_4 = [
    hand(requirements.share_of_both, 51.75 / 169.5, "table 1", **ROOM),
    hand(requirements.share_of_window, 27 / 169.5, "table 1", **ROOM),
    hand(requirements.open_share, 24.3 / 169.5, "a sill of 4.5 x 0.6 m", p=27 / 169.5, A_c=2.7, **ROOM),
    hand(requirements.share_of_roof, 24.75 / 169.5, "table 1", **ROOM),
    hand(requirements.proportion, 1.5, "table 1: H over B", L=5, B=4, H=6),
    hand(requirements.proportion, 2.0, "table 1: L over H", L=6, B=4, H=3),
    hand(requirements.proportion, 1.25, "table 1: B over L", L=4, B=5, H=4.5),
    hand(part_requirements.slenderness, 0.125, "table 1", h=0.5, l=4),
    hand(part_requirements.greatest_beam, 0.8, "table 1: 2h", h=0.4),
    hand(part_requirements.least_distance, 0.2, "table 1: 0.5h", h=0.4),
    hand(part_requirements.steel_ratio, 0.01, "4.1.9: of b h0", A_s=0.023, b=5, h=0.5, a=0.04),
]

VIRTUAL_WORK = [
    hand(cross_check.mass, 13750, "m times the integral of w²", m=1250, I_w=11),
    hand(cross_check.line_work, 880, "550 * 4 * 0.4", m_x=700, m_y=500, theta=pi / 6, l=4, phi=0.4),
    hand(cross_check.beam_work, 4.8e6, "moment times rotation", M_ob=3e6, Sigma_phi=1.6),
    hand(cross_check.thrust_work, 546e3, "1820 kN/m * 3 * 0.1 m", R_s_d=455e6, A_s=0.02, l=5, I_phi=3, f=0.1),
    hand(cross_check.capped_deflection, 0.07, "6.1: the rotation governs", f_33=0.08, phi=0.5),
    hand(cross_check.capped_deflection, 0.06, "(33) governs", f_33=0.06, phi=0.5),
]

CASES = LOAD + MATERIALS + CAPACITY + TIE + SECTION_4 + VIRTUAL_WORK

test_formula = table_test(CASES)
