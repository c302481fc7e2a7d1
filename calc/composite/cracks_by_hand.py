"""Cracks in an encased beam under My, by the guide's own formulas (3.1.4)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import shapely
from shapely import affinity

from calc.composite.depths import Depths
from calc.composite.documents import guide, misprint
from calc.composite.section import Cut, Materials, elastic
from calc.core import Origin, Sheet, Text, formula
from calc.core.maths import cbrt, minimum
from calc.core.units import Area, Inertia, Moment, Size, Stress, cm4, mm, mm2, one
from geometry.members.i_section import i_polygon

PHI_1_LONG = 1.5
_ONE_ROW = 0.02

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
    narrow = outline.width_range(1, *((0, 0.5) if side > 0 else (0.5, 1)))[1] < 1.05 * outline.webs[1]
    gamma = sheet.put("gamma", 1.3 if narrow else 1.0, one, PLASTIC_FACTOR, Origin.TABLE, M_crc.clause)
    return sheet.apply(M_crc, concrete.R_bt_n, gamma, inertia, y_t)


@dataclass(frozen=True, slots=True)
class Cracked:
    """The elastic section with no concrete in tension. `S_st` is the I's transformed first moment about its axis."""

    x: float
    level: float
    alpha_s: float
    I_red: float
    S_st: float


def cracked(sheet: Sheet, cut: Cut, materials: Materials, E_b1: float, side: int, axis: int = 1) -> Cracked:
    """The condition behind (3.16), solved for any outline. As there, the steel does not displace the concrete."""
    shapes = cut.shapes
    face = float((side * shapes.bounds[:, axis]).max())
    concrete, steel = Depths(shapes.concrete, axis, side, face), Depths(shapes.steel, axis, side, face).whole
    depths = face - side * cut.places[:, axis]
    bars = np.array([cut.areas @ depths**k for k in range(3)])
    alpha_st = sheet.apply_as("alpha_st", alpha, materials.steel.E, E_b1)
    alpha_s = sheet.apply_as("alpha_s", alpha, cut.bars[0].rebar.E_s if cut.bars else materials.steel.E, E_b1)
    x = float(shapes.size[axis])
    for _ in range(60):  # the centroid of what lies above the last axis: Newton's method on a convex function
        whole = concrete.above(x) + alpha_st * steel + alpha_s * bars
        x, before = float(whole[1] / whole[0]), x
        if abs(x - before) < 1e-12:
            break
    sheet.put("x", x, mm, CRACKED_DEPTH, Origin.SOLVER, guide("(3.16)"))
    I_b, I_st, I_s = (
        sheet.put(symbol, float(moments @ (x**2, -2 * x, 1)), cm4, ABOUT_AXIS, Origin.MODEL)
        for symbol, moments in (("I_b", concrete.above(x)), ("I_st", steel), ("I_s", bars))
    )
    inertia = sheet.apply(I_red, I_b, alpha_st, I_st, alpha_s, I_s)
    return Cracked(x, side * (face - x), alpha_s, inertia, alpha_st * abs(steel[1] - x * steel[0]))


def _plates(cut: Cut) -> shapely.Geometry:
    """The I with no fillets, from which example 1 takes the area and the perimeter in (3.15)."""
    i, steel = cut.shapes.i, cut.shapes.steel
    if i is None or not i.axis:
        return steel.shape
    bottom, top = zip(i.widths, i.flanges, strict=True)
    return affinity.translate(i_polygon(i.depth, top, bottom, i.web), i.middle, steel.bounds[:, 1].mean())


def crack_width(sheet: Sheet, cut: Cut, materials: Materials, M: float, E_b1: float, duration: float) -> float:
    """(3.8) for a cracked section under My = M. `duration` is phi_1."""
    side, outline, steel = 1 if M > 0 else -1, cut.outline, cut.shapes.steel
    section = cracked(sheet, cut, materials, E_b1, side)
    below = np.where(cut.areas > 0, side * (section.level - cut.places[:, 1]), -1.0)
    outer = below[(below > 0) & (below > below.max(initial=0.0) - _ONE_ROW)]
    y_c = max(float(outer.mean()) if len(outer) else 0.0, float((side * (section.level - steel.bounds[:, 1])).max()))
    stress = sheet.apply(
        sigma_s, section.alpha_s, abs(M), sheet.put("y_c", y_c, mm, TO_OUTER_ROW, Origin.MODEL), section.I_red
    )
    far = 1 + float(np.abs(steel.bounds).max())
    zone = shapely.box(-far, section.level, far, section.level - side * 2 * far)
    plates = _plates(cut)
    A_t = plates.intersection(zone).area + float(cut.areas @ (below > 0))
    P_s = plates.boundary.intersection(zone).length + np.pi * float(np.dot([b.diameter for b in cut.bars], below > 0))
    sheet.put("A_t", A_t, mm2, IN_TENSION, Origin.MODEL)
    sheet.put("P_s", P_s, mm, PERIMETER, Origin.MODEL)
    ratio = sheet.apply(
        mu, A_t, outline.area / outline.size[1] if outline.is_convex else outline.webs[1], outline.size[1]
    )
    return sheet.apply(a_crc, duration, stress, section.alpha_s * E_b1, ratio, sheet.apply(d_red, A_t, P_s))
