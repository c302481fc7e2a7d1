"""The formulas that every yield-line scheme shares (sections 6, 7, 8.1.1 and 10)."""

from __future__ import annotations

from typing import Annotated

from calc.chamber import document as doc
from calc.chamber.document import AreaMass, Density, Impulse, Mass, SteelArea, clause
from calc.core import Text, formula
from calc.core.maths import arctan, cos, maximum, minimum, sin, sqrt
from calc.core.units import Angle, Force, Length, LineMoment, Moment, MPa, Size, Stress, kNm

Rigidity = Annotated[float, kNm]

_DEFLECTION = Text("Deflection of the stage", "Прогиб предельной стадии")
_GREATEST_DEFLECTION = Text("Greatest deflection", "Максимальный прогиб")
_COMPRESSED = Text("Depth of the compressed zone", "Высота сжатой зоны")
_ANGLE = Text("Angle of the yield line", "Угол линии излома")
_RESISTANCE = Text("Internal resistance", "Сила внутреннего сопротивления")


@formula(clause("(16)"), Text("Allowable impulse", "Допустимый импульс"))
def allowable(m: AreaMass, P: Force, f: Size, M: Mass) -> Impulse:
    return m * sqrt(2 * P * f / M)


@formula(clause("(17)"), Text("Mass per area", "Масса единицы площади"), symbol="m")
def area_mass(rho: Density, h: Size) -> AreaMass:
    return rho * h


@formula(clause("6.1"), _DEFLECTION)
def f_I(f_III: Size) -> Size:
    return f_III / 5


@formula(clause("6.1"), _DEFLECTION)
def f_II(f_III: Size) -> Size:
    return 3 * f_III / 5


@formula(clause("(33)"), _GREATEST_DEFLECTION, symbol="f_III")
def deflection(W: Length, T: Length) -> Size:
    return 0.035 * minimum(W, T) / 2


@formula(clause("7.1"), Text("Effective depth", "Рабочая высота сечения"))
def effective_depth(h: Size, a: Size) -> Size:
    return h - a


@formula(clause("8.1.1.2"), Text("Lever arm", "Плечо внутренней пары"))
def lever_arm(h: Size, a: Size, a_prime: Size) -> Size:
    return h - a - a_prime


@formula(clause("(20), (21)"), _COMPRESSED, notes=(doc.COMPRESSED_STEEL,))
def compressed_zone(R_s_d: Stress, A_s: SteelArea, A_s_prime: SteelArea, R_b_d: Stress, l: Length) -> Size:
    return maximum(R_s_d * (A_s - A_s_prime) / (R_b_d * l), 0)


@formula(clause("(20), (21)"), _COMPRESSED)
def compressed_zone_as_printed(R_s_d: Stress, A_s: SteelArea, A_s_prime: SteelArea, R_b_d: Stress, l: Length) -> Size:
    return maximum((R_s_d * A_s - R_b_d * A_s_prime) / (R_b_d * l), 0)


@formula(clause("(18), (19)"), Text("Stiffness", "Расчётная жёсткость"))
def stiffness(A_s: SteelArea, l: Length, h_0: Size, x: Size) -> Rigidity:
    """Es is that of 4.2.10; `l` is the width over which the bars are spread."""
    return 0.8 * (200_000 * MPa) * A_s / l * (h_0 - x) * (h_0 - x / 2)


@formula(clause("8.1, 8.2, 9.2, 9.3"), _ANGLE, symbol="psi")
def angle_to_x(D_x: Rigidity, D_y: Rigidity) -> Angle:
    return arctan(D_y / D_x)


@formula(clause("9.1"), _ANGLE, symbol="psi")
def angle_to_y(D_x: Rigidity, D_y: Rigidity) -> Angle:
    return arctan(D_x / D_y)


@formula(clause("(26), (27)"), Text("Limit moment per length", "Предельный погонный изгибающий момент"))
def limit_moment(R_s_d: Stress, A_s: SteelArea, z: Size, l: Length) -> LineMoment:
    return R_s_d * A_s * z / l


@formula(clause("(28)-(30)"), Text("Limit moment on an inclined line", "Предельный момент вдоль линии излома"))
def inclined_moment(m_x: LineMoment, m_y: LineMoment, theta: Angle) -> LineMoment:
    return m_x * sin(theta) ** 2 + m_y * cos(theta) ** 2


@formula(clause("(31), (32)"), Text("Limit moment per length of the beam", "Предельный погонный момент обвязки"))
def beam_moment_per_width(R_s_d: Stress, A_s_ob: SteelArea, z_ob: Size, b_ob: Size) -> LineMoment:
    return R_s_d * A_s_ob * z_ob / b_ob


@formula(clause("(25), (42)"), Text("Limit moment of the beam", "Предельный момент обвязки"))
def beam_moment(m_ob: LineMoment, b_ob: Size) -> Moment:
    return m_ob * b_ob


@formula(clause("(23)"), _RESISTANCE)
def with_beams(P_1: Force, P_ob: Force) -> Force:
    return P_1 + P_ob


@formula(clause("(39)"), _RESISTANCE)
def with_thrust_and_beam(P_1: Force, P_2: Force, P_ob: Force) -> Force:
    return P_1 + P_2 + P_ob


@formula(clause("(56)"), _RESISTANCE)
def with_thrust(P_1: Force, P_2: Force) -> Force:
    return P_1 + P_2


@formula(
    clause("(68)"), Text("Shear resistance", "Допустимая перерезывающая сила"), symbol="Q", notes=(doc.SHEAR_LENGTH,)
)
def shear_resistance(R_b_d: Stress, b_prime: Length, h_0: Size) -> Force:
    return 0.35 * R_b_d * b_prime * h_0


@formula(clause("(71)"), Text("Acting impulse with openings", "Действующий импульс с учётом проёмов"), symbol="i_op")
def with_openings(i: Impulse) -> Impulse:
    return 1.2 * i
