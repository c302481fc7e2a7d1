"""Cracks in an encased beam under My, by the guide's own formulas (3.1.4).

The uncracked transformed section gives the cracking moment. Above it, the section with no concrete in tension gives the
stress in the outermost steel. The I and the bars beyond the neutral axis together count as the tension reinforcement,
with one equivalent diameter, and the width follows from the empirical (3.8).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import shapely
from shapely import affinity

from calc.composite.depths import Depths
from calc.composite.documents import guide, misprint
from calc.composite.section import Cut, Materials, bar_modulus, elastic
from calc.core import Origin, Sheet, Text, formula
from calc.core.maths import cbrt, minimum
from calc.core.units import Area, Inertia, Moment, Size, Stress, cm4, mm, mm2, one
from geometry.members.i_section import i_polygon
from geometry.solids.frame import Array
from geometry.tolerances import NEGLIGIBLE, SAME_BAR_ROW

PHI_1_LONG = 1.5
_NO_FLANGE = 1.05  # a tension side that is less than this many webs wide has no flange

TRANSFORMED = Text(
    "Second moment of the uncracked transformed section", "Момент инерции приведённого сечения без трещин"
)
TO_TENSION_FACE = Text("From its centroid to the tension face", "Расстояние от центра тяжести до растянутой грани")
PLASTIC_FACTOR = Text("Factor for inelastic tension", "Коэффициент учёта неупругих деформаций растянутого бетона")
CRACKED_DEPTH = Text("Depth of the compressed zone, cracked", "Высота сжатой зоны в сечении с трещиной")
ABOUT_AXIS = Text("Second moment about the neutral axis", "Момент инерции относительно нейтральной оси")
TO_OUTER_ROW = Text(
    "From the neutral axis to the outer tension steel", "От нейтральной оси до крайней растянутой арматуры"
)
IN_TENSION = Text("The I and the bars in tension", "Площадь растянутой жёсткой и гибкой арматуры")
PERIMETER = Text("Their perimeter", "Периметр растянутой арматуры")
AS_THE_FORMULAS = misprint(
    "Example 1 uses Eb1 = 0.4·Eb, φ1 = 1.5 for a short-term load, and the concrete that the steel displaces; (3.9), "
    "(3.13), (3.14) and the net concrete are used.",
    "В примере 1 приняты Eb1 = 0,4·Eb, φ1 = 1,5 при кратковременной нагрузке и учтён вытесненный сталью бетон; здесь "
    "использованы (3.9), (3.13), (3.14) и бетон нетто.",
)


@formula(guide("(3.6)"), Text("Cracking moment", "Момент образования трещин"), notes=(AS_THE_FORMULAS,))
def M_crc(R_bt_ser: Stress, gamma: float, I_red: Inertia, y_t: Size) -> Moment:
    return R_bt_ser * gamma * I_red / y_t


@formula(guide("(3.8)"), Text("Crack width", "Ширина раскрытия трещин"), empirical=True)
def a_crc(phi_1: float, sigma_s: Stress, E_s: Stress, mu: float, d_red: Size) -> Annotated[float, mm]:
    return phi_1 * sigma_s / E_s * 25 * (3.5 - 100 * mu) * cbrt(d_red)


@formula(guide("(3.9)"), Text("Effect of the load's duration", "Коэффициент длительности нагрузки"))
def phi_1(k_l: float) -> float:
    """`k_l` is the long-term moment over the whole."""
    return 1 + 0.5 * k_l


@formula(guide("(3.10)"), Text("Stress in the outer tension steel", "Напряжение в крайнем ряду растянутой арматуры"))
def sigma_s(alpha_s: float, M: Moment, y_c: Size, I_red: Inertia) -> Stress:
    return alpha_s * M * y_c / I_red


@formula(
    guide("(3.11)"), Text("Second moment of the cracked section", "Момент инерции приведённого сечения с трещиной")
)
def I_red(I_b: Inertia, alpha_st: float, I_st: Inertia, alpha_s: float, I_s: Inertia) -> Inertia:
    return I_b + alpha_st * I_st + alpha_s * I_s


@formula(guide("(3.12)"), Text("Modular ratio", "Коэффициент приведения к бетону"))
def alpha(E: Stress, E_b1: Stress) -> float:
    return E / E_b1


@formula(guide("3.1.4.3"), Text("Steel ratio", "Коэффициент армирования"))
def mu(A_t: Area, b: Size, H: Size) -> float:
    return minimum(A_t / (b * H), 0.02)


@formula(guide("(3.15)"), Text("Equivalent diameter", "Приведённый диаметр арматуры"))
def d_red(A_t: Area, P_s: Size) -> Size:
    return 4 * A_t / P_s


def cracking_moment(sheet: Sheet, cut: Cut, materials: Materials, side: int) -> float:
    """With the compression on the +z (`side` 1) or the -z side."""
    concrete, outline = materials.basis.concrete, cut.outline
    section = elastic(cut, materials, concrete.E_b)
    inertia = sheet.put("I_red", section.EI(1) / concrete.E_b, cm4, TRANSFORMED, Origin.MODEL)
    y_t = float((side * (section.centroid[1] - outline.bounds[:, 1])).max())
    sheet.put("y_t", y_t, mm, TO_TENSION_FACE, Origin.MODEL)
    tension_half = (0, 0.5) if side > 0 else (0.5, 1)
    _, widest = outline.width_range(1, *tension_half)
    gamma = 1.3 if widest < _NO_FLANGE * outline.webs[1] else 1.0
    sheet.put("gamma", gamma, one, PLASTIC_FACTOR, Origin.TABLE, M_crc.clause)
    return sheet.apply(M_crc, concrete.R_bt_n, gamma, inertia, y_t)


@dataclass(frozen=True, slots=True)
class Cracked:
    """The elastic section with no concrete in tension.

    The neutral axis lies at the depth `x`, and at the coordinate `level`. `S_st` is the I's transformed first moment
    about it.
    """

    x: float
    level: float
    alpha_s: float
    I_red: float
    S_st: float


def cracked(sheet: Sheet, cut: Cut, materials: Materials, E_b1: float, side: int, axis: int = 1) -> Cracked:
    """The condition behind (3.16), solved for any outline. As there, the steel does not displace the concrete."""
    shapes = cut.shapes
    face = float((side * shapes.bounds[:, axis]).max())
    # Each of the three is an area with its first and second moments about the compressed face.
    concrete = Depths(shapes.concrete, axis, side, face)
    steel = Depths(shapes.steel, axis, side, face).whole
    depths = face - side * cut.places[:, axis]
    bars = np.array([cut.areas.sum(), cut.areas @ depths, cut.areas @ depths**2])
    alpha_st = sheet.apply_as("alpha_st", alpha, materials.steel.E, E_b1)
    alpha_s = sheet.apply_as("alpha_s", alpha, bar_modulus(cut, materials), E_b1)

    x = float(shapes.size[axis])
    for _ in range(60):  # the centroid of what lies above the last axis: Newton's method on a convex function
        area, first_moment, _second = concrete.above(x) + alpha_st * steel + alpha_s * bars
        previous, x = x, float(first_moment / area)
        if abs(x - previous) < NEGLIGIBLE:
            break
    sheet.put("x", x, mm, CRACKED_DEPTH, Origin.SOLVER, guide("(3.16)"))

    I_b = sheet.put("I_b", _inertia_about(x, concrete.above(x)), cm4, ABOUT_AXIS, Origin.MODEL)
    I_st = sheet.put("I_st", _inertia_about(x, steel), cm4, ABOUT_AXIS, Origin.MODEL)
    I_s = sheet.put("I_s", _inertia_about(x, bars), cm4, ABOUT_AXIS, Origin.MODEL)
    inertia = sheet.apply(I_red, I_b, alpha_st, I_st, alpha_s, I_s)
    steel_area, steel_first_moment, _ = steel
    S_st = alpha_st * abs(steel_first_moment - x * steel_area)
    return Cracked(x=x, level=side * (face - x), alpha_s=alpha_s, I_red=inertia, S_st=S_st)


def _inertia_about(depth: float, about_face: Array) -> float:
    area, first, second = about_face
    return float(area * depth**2 - 2 * depth * first + second)


def _plates(cut: Cut) -> shapely.Geometry:
    """The I with no fillets, from which example 1 takes the area and the perimeter in (3.15)."""
    i, steel = cut.shapes.i, cut.shapes.steel
    if i is None or not i.axis:
        return steel.shape
    bottom, top = zip(i.widths, i.flanges, strict=True)
    return affinity.translate(i_polygon(i.depth, top, bottom, i.web), i.middle, steel.bounds[:, 1].mean())


def crack_width(sheet: Sheet, cut: Cut, materials: Materials, M: float, E_b1: float, duration: float) -> float:
    """(3.8) for a cracked section under My = M. `duration` is phi_1."""
    side = 1 if M > 0 else -1
    section = cracked(sheet, cut, materials, E_b1, side)
    past_axis = side * (section.level - cut.places[:, 1])
    in_tension = (cut.areas > 0) & (past_axis > 0)

    y_c = float((side * (section.level - cut.shapes.steel.bounds[:, 1])).max())
    if in_tension.any():
        outer_row = in_tension & (past_axis > past_axis[in_tension].max() - SAME_BAR_ROW)
        y_c = max(y_c, float(past_axis[outer_row].mean()))
    sheet.put("y_c", y_c, mm, TO_OUTER_ROW, Origin.MODEL)
    stress = sheet.apply(sigma_s, section.alpha_s, abs(M), y_c, section.I_red)

    far = 1 + float(np.abs(cut.shapes.steel.bounds).max())
    tension_zone = shapely.box(-far, section.level, far, section.level - side * 2 * far)
    plates = _plates(cut)
    diameters = np.array([bar.diameter for bar in cut.bars])
    A_t = plates.intersection(tension_zone).area + cut.areas[in_tension].sum()
    P_s = plates.boundary.intersection(tension_zone).length + np.pi * diameters[in_tension].sum()
    sheet.put("A_t", A_t, mm2, IN_TENSION, Origin.MODEL)
    sheet.put("P_s", P_s, mm, PERIMETER, Origin.MODEL)

    outline = cut.outline
    H = outline.size[1]
    b = outline.area / H if outline.is_convex else outline.webs[1]
    ratio = sheet.apply(mu, A_t, b, H)
    diameter = sheet.apply(d_red, A_t, P_s)
    return sheet.apply(a_crc, duration, stress, section.alpha_s * E_b1, ratio, diameter)
