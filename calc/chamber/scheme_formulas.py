"""The reduced mass and the resistances of each yield-line scheme, as printed (sections 8 and 9)."""

from __future__ import annotations

from calc.chamber import document as doc
from calc.chamber.document import AreaMass, Mass, SteelArea, clause
from calc.core import Text, formula
from calc.core.maths import arctan, cos, pi, sin, sqrt, tan
from calc.core.units import Angle, Force, Length, LineMoment, Moment, Size, Stress

MASS = Text("Reduced mass", "Приведённая масса")
LINES = Text("Resistance of the yield lines", "Сила сопротивления в местах излома")
THRUST = Text("Resistance of the thrust", "Сила сопротивления от распора")
BEAMS = Text("Resistance of the framing beams", "Сила сопротивления обвязки")
_ANGLE = Text("Angle of a yield line to X", "Угол наклона линии излома к оси X")

# 8.1. Two vents, side wall: figures 5, 6 and 7.


@formula(clause("(22)"), MASS, notes=(doc.CORNER_OVERRATED,))
def mass_5(m: AreaMass, L: Length, H: Length, psi: Angle) -> Mass:
    return m * L * (6 * H - L * tan(psi)) / 24


@formula(clause("8.1.1.2"), _ANGLE)
def alpha_5(L: Length, H: Length, psi: Angle) -> Angle:
    return arctan((H - L * tan(psi)) / L)


@formula(clause("8.1.1.2"), _ANGLE)
def beta(L: Length, H: Length) -> Angle:
    return arctan(H / L)


@formula(clause("(24)"), LINES)
def lines_5(
    m_x: LineMoment,
    m_y: LineMoment,
    m_d1: LineMoment,
    m_d2: LineMoment,
    m_d3: LineMoment,
    L: Length,
    H: Length,
    psi: Angle,
) -> Force:
    return (
        m_x * (4 * H / L - tan(psi))
        + 2 * m_y / tan(psi)
        + m_d1 / (sin(psi) * cos(psi))
        + m_d2 * (L**2 + (H - L * tan(psi)) ** 2) / (L**2 * tan(psi))
        + m_d3 * (H**2 + L**2) / (H * L)
    )


@formula(clause("(25)"), BEAMS)
def beams_5(M_x_ob: Moment, M_y_ob: Moment, L: Length, H: Length) -> Force:
    return 6 * (M_x_ob / L + M_y_ob / H)


@formula(clause("(34)"), MASS)
def mass_6(m: AreaMass, L: Length, H: Length) -> Mass:
    return 7 * m * H * L / 24


@formula(clause("(35)"), LINES, notes=(doc.COS_COS,))
def lines_6(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, L: Length, H: Length, psi: Angle) -> Force:
    return 4 * m_x * H / L + 4 * m_y * L / H + m_d1 * sqrt(H**2 + L**2) / 2 * (1 / (L * cos(psi)) + 1 / (H * cos(psi)))


@formula(clause("(36)"), MASS, notes=(doc.CORNER_OVERRATED,))
def mass_7(m: AreaMass, L: Length, H: Length, psi: Angle) -> Mass:
    return m * H * (6 * L - H / tan(psi)) / 24


@formula(clause("8.1.3.2"), _ANGLE)
def alpha_7(L: Length, H: Length, psi: Angle) -> Angle:
    """The printed arctg(H / (L - H ctg ψ)), in a form that holds where the divisor is zero."""
    return pi / 2 - arctan((L - H / tan(psi)) / H)


@formula(clause("(37)"), LINES)
def lines_7(
    m_x: LineMoment,
    m_y: LineMoment,
    m_d1: LineMoment,
    m_d2: LineMoment,
    m_d3: LineMoment,
    L: Length,
    H: Length,
    psi: Angle,
) -> Force:
    return (
        2 * m_x * tan(psi)
        + m_y * (4 * L / H - 1 / tan(psi))
        + m_d1 / (sin(psi) * cos(psi))
        + m_d2 * (H**2 + (L - H / tan(psi)) ** 2) * tan(psi) / H**2
        + m_d3 * (H**2 + L**2) / (H * L)
    )


# 8.2. Two vents, rear wall: figures 9 and 10. Without the beam they are figures 13 and 14 of 9.2.


@formula(clause("(38)"), MASS)
def mass_9(m: AreaMass, B: Length, H: Length, psi: Angle) -> Mass:
    return m * B / 3 * (H - B * tan(psi) / 4)


@formula(clause("(40)"), LINES, notes=(doc.HALF_WORK,))
def lines_9(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, B: Length, H: Length, psi: Angle) -> Force:
    return 2 * m_x / B * (4 * H - B * tan(psi)) + 2 * m_y / tan(psi) + m_d1 * (tan(psi) + 1 / tan(psi))


@formula(clause("(41)"), THRUST)
def thrust_9(R_s_d: Stress, A_sx: SteelArea, B: Length, H: Length, psi: Angle, f: Size) -> Force:
    return R_s_d * A_sx / H * (4 * H - B * tan(psi)) / B * f


@formula(clause("(42)"), BEAMS)
def beams_9(M_x_ob: Moment, B: Length) -> Force:
    return 8 * M_x_ob / B


@formula(clause("(43)"), MASS)
def mass_10(m: AreaMass, B: Length, H: Length, psi: Angle) -> Mass:
    return m * (2 * H**4 / (3 * B**2 * tan(psi) ** 3) + H * B / 3 - H**2 / (2 * tan(psi)))


@formula(clause("(44)"), LINES, notes=(doc.SPLIT_OVERRATED,))
def lines_10(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, B: Length, H: Length, psi: Angle) -> Force:
    return 2 * m_x * tan(psi) + m_y * B / H + m_d1 / (cos(psi) ** 2 * sin(psi) ** 2)


@formula(clause("(45)"), THRUST)
def thrust_10(R_s_d: Stress, A_sx: SteelArea, H: Length, psi: Angle, f: Size) -> Force:
    return R_s_d * A_sx * f * tan(psi) / H


@formula(clause("(46)"), BEAMS)
def beams_10(M_x_ob: Moment, B: Length, psi: Angle) -> Force:
    return 4 * M_x_ob / B * (1 + 1 / cos(psi))


@formula(clause("(47)"), Text("Greatest deflection", "Максимальный прогиб"))
def deflection_10(H: Length, psi: Angle) -> Size:
    return 0.035 * H / tan(psi)


# 9.1. One vent, side wall: figures 11 and 12.


@formula(clause("(55)"), MASS)
def mass_11(m: AreaMass, L: Length, H: Length, psi: Angle) -> Mass:
    return m * H / 3 * (L - H * tan(psi) / 4)


@formula(clause("(57)"), LINES, notes=(doc.HALF_WORK,))
def lines_11(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, L: Length, H: Length, psi: Angle) -> Force:
    return 2 * m_y / H * (4 * L - H * tan(psi)) + 2 * m_x / tan(psi) + m_d1 * (tan(psi) + 1 / tan(psi))


@formula(clause("(58)"), THRUST)
def thrust_11(R_s_d: Stress, A_sy: SteelArea, L: Length, H: Length, psi: Angle, f: Size) -> Force:
    return R_s_d * A_sy / L * (4 * L - H * tan(psi)) / H * f


@formula(clause("(59)"), MASS)
def mass_12(m: AreaMass, L: Length, H: Length, psi: Angle) -> Mass:
    return m * (2 * L**4 / (3 * H**2 * tan(psi) ** 3) + H * L / 3 - L**2 / (2 * tan(psi)))


@formula(clause("(60)"), LINES, notes=(doc.SPLIT_OVERRATED,))
def lines_12(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, L: Length, H: Length, psi: Angle) -> Force:
    return 2 * m_y * tan(psi) + m_x * H / L + m_d1 / (sin(psi) ** 2 * cos(psi) ** 2)


@formula(clause("(61)"), THRUST)
def thrust_12(R_s_d: Stress, A_sy: SteelArea, L: Length, psi: Angle, f: Size) -> Force:
    return R_s_d * A_sy * tan(psi) / L * f


# 9.3. One vent, rear wall: figures 15 and 16.


@formula(clause("(62)"), MASS, notes=(doc.LOW_MASS,))
def mass_15(m: AreaMass, B: Length, H: Length, psi: Angle) -> Mass:
    return m * (B * (H - B * tan(psi)) / 3 + B**4 * tan(psi) ** 3 / (6 * H**2))


@formula(clause("(63)"), LINES, notes=(doc.HALF_WORK,))
def lines_15(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, B: Length, H: Length, psi: Angle) -> Force:
    return 4 * m_x / B * (2 * H - B * tan(psi)) + 4 * m_y / tan(psi) + 2 * m_d1 * (tan(psi) + 1 / tan(psi))


@formula(clause("(64)"), THRUST, notes=(doc.THRUST_STEEL,))
def thrust_15(R_s_d: Stress, A_sx: SteelArea, B: Length, H: Length, psi: Angle, f: Size) -> Force:
    return 2 * R_s_d * A_sx * (2 * H - B * tan(psi)) / (H * B) * f


@formula(clause("(64)"), THRUST)
def thrust_15_as_printed(R_s_d: Stress, A_sy: SteelArea, B: Length, H: Length, psi: Angle, f: Size) -> Force:
    return 2 * R_s_d * A_sy * (2 * H - B * tan(psi)) / (H * B) * f


@formula(clause("(65)"), MASS, notes=(doc.LOW_MASS,))
def mass_16(m: AreaMass, B: Length, H: Length, psi: Angle) -> Mass:
    return m * (H * (B - H / tan(psi)) / 3 + H**4 / (6 * B**2 * tan(psi) ** 3))


@formula(clause("(66)"), LINES, notes=(doc.HALF_WORK,))
def lines_16(m_x: LineMoment, m_y: LineMoment, m_d1: LineMoment, B: Length, H: Length, psi: Angle) -> Force:
    return 4 * m_y / H * (2 * B - H / tan(psi)) + 4 * m_x * tan(psi) + 2 * m_d1 * (tan(psi) + 1 / tan(psi))


@formula(clause("(67)"), THRUST)
def thrust_16(R_s_d: Stress, A_sy: SteelArea, B: Length, H: Length, psi: Angle, f: Size) -> Force:
    return 2 * R_s_d * A_sy * (2 * B - H / tan(psi)) / (H * B) * f
