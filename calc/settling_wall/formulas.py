"""The formulas of stability: earth pressure, water, weights, earthquake and the sums. Forces are per metre of wall."""

from __future__ import annotations

from typing import Annotated

from calc.core import Text, formula
from calc.core.maths import cos, maximum, minimum, sin, sqrt, tan
from calc.core.units import Angle, Length, LineForce, LineMoment, Pressure, UnitWeight, deg, m2
from calc.settling_wall.document import SEISMIC_READING, SLIDING_READING, clause

SectionArea = Annotated[float, m2]


@formula(clause("(4), (5)"), Text("Required ratio", "Требуемый коэффициент устойчивости"), symbol="K_req")
def required_ratio(K_n: float, m: float) -> float:
    return K_n / m


@formula(
    clause("(4), (29)"), Text("Ratio against overturning", "Коэффициент устойчивости на опрокидывание"), symbol="K"
)
def overturning_ratio(M_hold: LineMoment, M_drive: LineMoment) -> float:
    return M_hold / M_drive


@formula(clause("(5), (32)"), Text("Ratio against sliding", "Коэффициент устойчивости на скольжение"), symbol="K")
def sliding_ratio(N_hold: LineForce, N_drive: LineForce) -> float:
    return N_hold / N_drive


@formula(clause("(6)"), Text("Equivalent height of submerged soil", "Условная высота засыпки"))
def H_c(H: Length, h_b: Length, gamma: UnitWeight, gamma_prime: UnitWeight) -> Length:
    return h_b + (H - h_b) * gamma / gamma_prime


@formula(clause("(7)"), Text("Submerged unit weight", "Удельный вес взвешенного грунта"), symbol="gamma_prime")
def submerged_weight(gamma_s: UnitWeight, gamma_w: UnitWeight, n_p: float) -> UnitWeight:
    return (gamma_s - gamma_w) * (1 - n_p)


@formula(clause("(9), (49)"), Text("Active pressure coefficient", "Коэффициент активного давления"), symbol="lam")
def active_coefficient(phi: Angle, delta: Angle, alpha: Angle) -> float:
    return cos(phi) ** 2 / (
        cos(delta) * (1 + sqrt(sin(phi - alpha) * sin(phi + delta) / (cos(alpha) * cos(delta)))) ** 2
    )


@formula(clause("(46)"), Text("Design surcharge", "Расчётная нагрузка на засыпке"), symbol="q_d")
def design_surcharge(q: Pressure, n: float, n_c: float) -> Pressure:
    return q * n * n_c


@formula(clause("(33), (47), (48)"), Text("Pressure on the fictitious face", "Давление на фиктивную грань"), symbol="p")
def pressure(lam: float, gamma_prime: UnitWeight, H_c: Length, z: Length, q_d: Pressure) -> Pressure:
    return lam * (gamma_prime * (H_c - z) + q_d)


@formula(clause("(8), (34), (50)"), Text("Thrust above the wall's base", "Давление на верхний участок"), symbol="E_1")
def upper_thrust(lam: float, gamma_prime: UnitWeight, H_c: Length, h_s: Length, q_d: Pressure) -> LineForce:
    return lam * (gamma_prime * (H_c - h_s) ** 2 / 2 + q_d * (H_c - h_s))


@formula(clause("(10), (35), (51)"), Text("Its level", "Высота его приложения"), symbol="z_1")
def upper_level(gamma_prime: UnitWeight, H_c: Length, h_s: Length, q_d: Pressure) -> Length:
    return h_s + (H_c - h_s) / 3 * (3 * q_d + gamma_prime * (H_c - h_s)) / (2 * q_d + gamma_prime * (H_c - h_s))


@formula(clause("3.17"), Text("Thrust below the wall's base", "Давление на нижний участок"), symbol="E_2")
def lower_thrust(p_s: Pressure, p_0: Pressure, h_s: Length) -> LineForce:
    return h_s * (p_s + p_0) / 2


@formula(clause("3.17"), Text("Its level", "Высота его приложения"), symbol="z_2")
def lower_level(p_s: Pressure, p_0: Pressure, h_s: Length) -> Length:
    return h_s / 3 * (2 * p_s + p_0) / (p_s + p_0)


@formula(
    clause("(11), (36), (37), (57), (58)"),
    Text("Thrust on the leaning face", "Давление на условную тыловую грань"),
    symbol="E_eps",
)
def on_leaning_face(E: LineForce, eps: Angle, phi: Angle) -> LineForce:
    return E * maximum(0, 1 - tan(eps) * tan(phi)) ** 2


@formula(clause("(25), (40)–(43)"), Text("Earth pressure, horizontal", "Давление грунта, горизонтальная составляющая"))
def E_h(n: float, E_eps: LineForce, eps: Angle, delta: Angle) -> LineForce:
    return n * E_eps * cos(eps - delta)


@formula(clause("(26), (44), (45)"), Text("Earth pressure, upward", "Давление грунта, вертикальная составляющая"))
def E_v(n: float, E_eps: LineForce, eps: Angle, delta: Angle) -> LineForce:
    return n * E_eps * sin(eps - delta)


@formula(clause("(52)"), Text("Thrust per unit weight of the wedge", "Доля веса призмы в давлении"), symbol="k")
def wedge_factor(theta: Angle, phi: Angle, delta: Angle) -> float:
    return sin(theta - phi) / cos(phi + delta - theta)


@formula(clause("3.20"), Text("Weight of the wedge", "Вес призмы обрушения"), symbol="G_wedge")
def wedge_weight(A: SectionArea, h_b: Length, theta: Angle, gamma: UnitWeight, gamma_prime: UnitWeight) -> LineForce:
    return gamma * A - (gamma - gamma_prime) * h_b**2 / (2 * tan(theta))


@formula(clause("(53)"), Text("Thrust of the wedge", "Давление от веса призмы обрушения"), symbol="E_1")
def wedge_thrust(k: float, G_wedge: LineForce) -> LineForce:
    return k * G_wedge


@formula(clause("(54)"), Text("Its level", "Высота его приложения"), symbol="z_1")
def wedge_level(H: Length) -> Length:
    return H / 3


@formula(clause("(55)"), Text("Thrust of a load on the wedge", "Давление от нагрузки на призме"), symbol="E_q")
def strip_thrust(k: float, q_d: Pressure, a: Length) -> LineForce:
    return k * q_d * a


@formula(clause("(56)"), Text("Its level", "Высота его приложения"), symbol="z_q")
def strip_level(H: Length, h_0: Length, x: Length, theta: Angle) -> Length:
    return minimum(H, maximum(0, H + h_0 - x * tan(theta)))


@formula(clause("(12), (13)"), Text("Water pressure", "Гидростатическое давление"), symbol="W")
def water_thrust(gamma_w: UnitWeight, h: Length) -> LineForce:
    return gamma_w * h**2 / 2


@formula(clause("(14)–(18), (38), (39)"), Text("Vertical water force", "Вертикальное давление воды"), symbol="U")
def water_load(gamma_w: UnitWeight, A: SectionArea) -> LineForce:
    return gamma_w * A


@formula(clause("(19)–(24)"), Text("Own weight", "Собственный вес"), symbol="G")
def weight(A: SectionArea, gamma: UnitWeight) -> LineForce:
    return A * gamma


@formula(clause("3.3"), Text("Design weight", "Расчётный вес"), symbol="G_d")
def design_weight(n: float, G: LineForce) -> LineForce:
    return n * G


@formula(
    clause("(59)"),
    Text("Seismic increment of the thrust", "Сейсмическое приращение давления грунта"),
    symbol="ΔE",
    notes=(SEISMIC_READING,),
)
def seismic_thrust(E: LineForce, c: float, K_c: float, phi: Angle) -> LineForce:
    return E * c * K_c * tan(45 * deg + phi / 2)


@formula(clause("(60)"), Text("Inertia force", "Сейсмическая сила инерции"), symbol="S")
def inertia(K_c: float, G: LineForce) -> LineForce:
    return 1.5 * K_c * G


@formula(clause("(61)"), Text("Inertia pressure of the water", "Инерционное давление воды"), symbol="W_s")
def water_inertia(K_c: float, gamma_w: UnitWeight, h_b: Length) -> LineForce:
    return K_c * gamma_w * h_b**2 / 2


@formula(clause("(27), (28)"), Text("Moment about the pivot", "Момент относительно точки опрокидывания"), symbol="M")
def moment(P: LineForce, a: Length) -> LineMoment:
    return P * a


@formula(clause("(30), (31)"), Text("Share of a vertical force", "Коэффициент при вертикальных силах"))
def k_v(beta: Angle, phi_b: Angle) -> float:
    return sin(beta) + cos(beta) * tan(phi_b)


@formula(clause("(30), (31)"), Text("Share of a horizontal force", "Коэффициент при горизонтальных силах"))
def k_h(beta: Angle, phi_b: Angle) -> float:
    return cos(beta) - sin(beta) * tan(phi_b)


@formula(clause("(30)"), Text("Driving forces on the plane", "Сдвигающие силы"), notes=(SLIDING_READING,))
def N_drive(k_h: float, H_drive: LineForce, k_v: float, V_drive: LineForce) -> LineForce:
    return k_h * H_drive + k_v * V_drive


@formula(clause("(31)"), Text("Holding forces on the plane", "Удерживающие силы"))
def N_hold(k_h: float, H_hold: LineForce, k_v: float, V_hold: LineForce) -> LineForce:
    return k_v * V_hold + k_h * H_hold
