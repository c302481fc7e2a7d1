"""Punching of a plate along one contour, under a force and two moments (8.1.46-8.1.52).

1. The concrete carries `F_b` and, about the contour's own centroid, `M_b` in each direction.
2. Links add their share only if it is a quarter of the concrete's, and never more than the concrete's.
3. Half of the moment that passes between column and plate acts on the contour, with the force times its offset from
   the centroid. The moments count for at most half as much as the force.

`utilisations` takes these steps for many loads at once. `check_contour` takes them for one, and records them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from calc.core import Calculation, Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula
from calc.core.maths import minimum
from calc.core.units import Force, LineForce, Moment, MPa, Size, Stress, cm2, kN, kN_per_m, kNm, mm, one
from calc.sp63.materials import CONCRETE_TABLES, GAMMA_B1_LONG, SP63
from calc.sp63.shear import R_bt_d
from geometry.solids.frame import Array
from geometry.tolerances import SLIVER_AREA

ContourModulus = Annotated[float, cm2]
LEAST_LINK_SHARE = 0.25
MOST_WITH_MOMENTS = 1.5  # the utilisation, over that from the force alone
COLUMNS_LEFT = "punching_columns_left"  # the key in `values` of the number of columns and piles with no forces

_CONTOUR, _LINKS, _MOMENTS = Clause(SP63, "8.1.47"), Clause(SP63, "8.1.48"), Clause(SP63, "8.1.49–8.1.52")
PUNCHING = Rule("rc.punching", Clause(SP63, "8.1.46–8.1.52"), Text("Punching", "Прочность на продавливание"))
BEYOND_LINKS = Rule(
    "rc.punching_beyond_links",
    _LINKS,
    Text("Punching beyond the links", "Прочность на продавливание за границей поперечной арматуры"),
)

FORCE = Text("Punching force", "Продавливающая сила")
WHOLE_FORCE = Text("Force that passes between column and plate", "Сила, передаваемая между колонной и плитой")
RELIEF = Text("Share of it that the soil returns within the pyramid", "Доля отпора грунта в пределах пирамиды")
LENGTH = Text("Length of the contour", "Периметр расчётного контура")
DEPTH = Text("Effective depth, the mean of two directions", "Рабочая высота, средняя для двух направлений")
MODULUS = Text("Modulus of the contour along {axis}", "Момент сопротивления контура в направлении {axis}")
OFFSET = Text("Centroid of the contour along {axis}", "Смещение центра тяжести контура вдоль {axis}")
LOCAL = Text("Moment between column and plate, along {axis}", "Сосредоточенный момент в направлении {axis}")
LINK_FORCE = Text("Force in the links per unit length of the contour", "Усилие в поперечной арматуре на единицу длины")
STRENGTH = Text("Design strength in tension", "Расчётное сопротивление бетона растяжению")
MEAN_DEPTH = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "The effective depth for punching is taken as the mean of the two directions.",
        "Рабочая высота при продавливании принята средней для двух направлений.",
    ),
)
FEW_LINKS = Note(
    NoteKind.INFO,
    Text(
        "The links carry less than a quarter of what the concrete does, and are not counted.",
        "Поперечная арматура воспринимает менее четверти усилия в бетоне и не учтена.",
    ),
)
NOT_KNOWN = Note(
    NoteKind.ASSUMPTION,
    Text(
        "A moment at the joint is not known, so the moments are given the greatest share that the code counts.",
        "Момент в узле неизвестен, поэтому вклад моментов принят наибольшим из учитываемых нормами.",
    ),
)


@formula(Clause(SP63, "8.1.46"), FORCE, symbol="F")
def F_net(N: Force, k_p: float) -> Force:
    return N * (1 - k_p)


@formula(_CONTOUR, Text("Force that the concrete carries", "Предельное усилие, воспринимаемое бетоном"))
def F_b(R_bt_d: Stress, u: Size, h_0: Size) -> Force:
    return R_bt_d * u * h_0


@formula(_LINKS, Text("Force that the links carry", "Предельное усилие, воспринимаемое поперечной арматурой"))
def F_sw(q_sw: LineForce, u: Size, F_b: Force) -> Force:
    return minimum(0.8 * q_sw * u, F_b)


@formula(_MOMENTS, Text("Moment that the concrete carries", "Предельный момент, воспринимаемый бетоном"))
def M_b(R_bt_d: Stress, W: ContourModulus, h_0: Size) -> Moment:
    return R_bt_d * W * h_0


@formula(_MOMENTS, Text("Moment that the links carry", "Предельный момент, воспринимаемый поперечной арматурой"))
def M_sw(q_sw: LineForce, W: ContourModulus, M_b: Moment) -> Moment:
    return minimum(0.8 * q_sw * W, M_b)


@formula(Clause(SP63, "8.1.46"), Text("Moment about the contour's centroid", "Момент относительно центра контура"))
def M_net(M_loc: Moment, F: Force, e: Size) -> Moment:
    return M_loc / 2 - F * e


@formula(_MOMENTS, Text("Share of the force", "Вклад силы"), symbol="f")
def force_share(F: Force, F_b: Force, F_sw: Force) -> float:
    return F / (F_b + F_sw)


@formula(_MOMENTS, Text("Share of a moment", "Вклад момента"), symbol="m")
def moment_share(M: Moment, M_b: Moment, M_sw: Moment) -> float:
    return abs(M) / (M_b + M_sw)


@formula(_MOMENTS, Text("Force and moments together", "Совместное действие силы и моментов"), symbol="k")
def together(f: float, m_x: float, m_y: float) -> float:
    return f + minimum(m_x + m_y, f / 2)


@formula(
    _MOMENTS, Text("The force with the greatest share of moments", "Сила с наибольшим вкладом моментов"), symbol="k"
)
def with_any_moment(f: float) -> float:
    return f + f / 2


@dataclass(frozen=True, slots=True)
class Perimeter:
    """A contour as the formulas see it. `W` and the centroid `e` are along x and y, from the loaded area's centre."""

    u: float
    W: tuple[float, float]
    e: tuple[float, float]
    h_0: float
    R_bt: float
    q_sw: float = 0.0

    def counts_links(self, gamma_b1: float | Array) -> Array:
        return np.asarray(0.8 * self.q_sw >= LEAST_LINK_SHARE * gamma_b1 * self.R_bt * self.h_0)


@dataclass(frozen=True, slots=True)
class Push:
    """One load. `M` is the whole moment between column and plate, positive where it presses the +x or +y side harder,
    and infinite if it is not known. `relief` is the share of `N` that the soil returns."""

    N: float
    M: tuple[float, float]
    long_term: bool = False
    relief: float = 0.0


def utilisations(perimeter: Perimeter, F: Array, M: Array, long_term: Array) -> Array:
    """For net forces `F`, with the (n, 2) whole moments `M`."""
    gamma_b1 = np.where(long_term, GAMMA_B1_LONG, 1.0)
    R = R_bt_d.each(gamma_b1, perimeter.R_bt)
    q_sw = np.where(perimeter.counts_links(gamma_b1), perimeter.q_sw, 0.0)
    concrete = F_b.each(R, perimeter.u, perimeter.h_0)
    f = force_share.each(F, concrete, F_sw.each(q_sw, perimeter.u, concrete))
    shares = []
    for axis in range(2):
        W = max(perimeter.W[axis], SLIVER_AREA)
        concrete = M_b.each(R, W, perimeter.h_0)
        shares.append(
            moment_share.each(M_net.each(M[:, axis], F, perimeter.e[axis]), concrete, M_sw.each(q_sw, W, concrete))
        )
    return together.each(f, *shares)


def check_contour(rule: Rule, perimeter: Perimeter, push: Push, sheet: Sheet, where: Text, origin: Origin) -> Check:
    """`origin` is that of the sizes."""
    gamma_b1 = GAMMA_B1_LONG if push.long_term else 1.0
    if push.relief:
        N = sheet.put("N", push.N, kN, WHOLE_FORCE, Origin.FORCES)
        F = sheet.apply(F_net, N, sheet.put("k_p", push.relief, one, RELIEF, origin))
    else:
        F = sheet.put("F", push.N, kN, FORCE, Origin.FORCES)
    h_0 = sheet.put("h_0", perimeter.h_0, mm, DEPTH, origin, notes=(MEAN_DEPTH,))
    u = sheet.put("u", perimeter.u, mm, LENGTH, origin, _CONTOUR)
    R = sheet.apply(R_bt_d, gamma_b1, sheet.put("R_bt", perimeter.R_bt, MPa, STRENGTH, Origin.TABLE, CONCRETE_TABLES))
    concrete, links, q_sw = sheet.apply(F_b, R, u, h_0), 0.0, 0.0
    if perimeter.counts_links(gamma_b1):
        q_sw = sheet.put("q_sw", perimeter.q_sw, kN_per_m, LINK_FORCE, origin, _LINKS)
        links = sheet.apply(F_sw, q_sw, u, concrete)
    elif perimeter.q_sw:
        sheet.note(FEW_LINKS)
    f = sheet.apply(force_share, F, concrete, links)
    if not np.isfinite(push.M).all():
        sheet.note(NOT_KNOWN)
        return rule.at_most(sheet.apply(with_any_moment, f), 1.0, one, sheet, where)

    shares = []
    for axis, M_loc, W, e in zip("xy", push.M, perimeter.W, perimeter.e, strict=True):
        if abs(M_net(M_loc, F, e)) < 1.0:  # N·m
            shares.append(0.0)
            continue
        sheet.put(f"M_loc_{axis}", M_loc, kNm, LOCAL(axis=axis), Origin.FORCES)
        if e:
            sheet.put(f"e_{axis}", e, mm, OFFSET(axis=axis), origin)
        M = sheet.apply_as(f"M_{axis}", M_net, M_loc, F, e)
        W = sheet.put(f"W_{axis}", max(W, SLIVER_AREA), cm2, MODULUS(axis=axis), origin, _MOMENTS)
        concrete = sheet.apply_as(f"M_b_{axis}", M_b, R, W, h_0)
        links = sheet.apply_as(f"M_sw_{axis}", M_sw, q_sw, W, concrete) if q_sw else 0.0
        shares.append(sheet.apply_as(f"m_{axis}", moment_share, M, concrete, links))
    return rule.at_most(sheet.apply(together, f, *shares), 1.0, one, sheet, where)


def covers_every_column(calculation: Calculation) -> bool:
    """Whether a plate's punching was judged at all its columns and piles."""
    statuses = {check.status for check in calculation.checks if check.id.startswith(PUNCHING.id)}
    is_judged = bool(statuses - {Status.NOT_APPLICABLE}) and Status.NOT_CHECKED not in statuses
    return is_judged and not calculation.values.get(COLUMNS_LEFT)
