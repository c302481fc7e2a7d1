"""Bond between an I and the concrete round it, and the introduction of a load into a column (5.1).

Along the member, the shear flow between the two is set against the bond on the steel's perimeter and the connectors.
At a joint, the part of a force that belongs to the other material has to cross within a short length, by bond, by
connectors, and by the friction that studs on the web raise on the flanges.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely

from calc.composite.column import squash
from calc.composite.connectors import Seat, Stud, resistance
from calc.composite.cracks_by_hand import cracked
from calc.composite.documents import assumption, guide, unconfirmed
from calc.composite.fixings import Fixing, Rows
from calc.composite.section import Cut, Materials, Shapes, as_cut
from calc.composite.shear import SHEAR_FORCE, Shear
from calc.core import Check, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.maths import minimum
from calc.core.units import Force, Inertia, Length, LineForce, Modulus, MPa, Size, Stress, cm3, kN, kN_per_m, m, mm
from geometry.tolerances import COORDINATE_DECIMALS, ROUND_OFF, SIZE_DECIMALS, SIZE_NOISE

LEAST_COVER = 40 * mm
FRICTION = 0.5
_TABLE = guide("5.1.3")
TAU_ENCASED, TAU_FLANGES = 0.3 * MPa, 0.2 * MPa  # table 5.1: a wholly encased I, and the flanges of any other
_FLANGE_GAPS = {1: 0.3, 2: 0.4, 3: 0.6}  # the greatest clear distance between flanges, by the studs in a row

BOND = Rule("composite.bond", guide("5.1.2"), Text("Bond under transverse shear", "Сцепление при поперечном сдвиге"))
INTRODUCTION = Rule(
    "composite.load_introduction", guide("5.1.4"), Text("Introduction of the load", "Передача нагрузки в узле")
)

BOND_STRENGTH = Text("Bond strength of clean, unpainted steel", "Сопротивление сдвигу по чистой неокрашенной стали")
NO_BOND = Text("Painted steel has no bond", "Сцепление с окрашенной сталью не учитывается")
BONDED = Text("Bonded perimeter", "Периметр сцепления")
FIRST_MOMENT = Text("Transformed first moment of the I", "Приведённый статический момент двутавра")
BY_CONNECTORS = Text("Resistance of the connectors", "Несущая способность упоров")
INTRODUCED = Text("Force introduced at the joint", "Сила, передаваемая в узле")
MORE_CONNECTORS = Text("Connectors that resist a further {force} would hold.", "Нужны упоры ещё на {force}.")
NO_CAGE = reason(
    "composite_bond_without_cage",
    "The bond of table 5.1 needs ties and longitudinal bars round the I, and this member has none",
    "Сцепление по таблице 5.1 требует хомутов и продольных стержней вокруг двутавра, а в элементе их нет",
)
CLEAN_STEEL = assumption(
    "The steel is taken as unpainted and free of grease, scale and rust; the job can set painted = true.",
    "Сталь принята неокрашенной, обезжиренной, без окалины и ржавчины; в задании можно указать painted = true.",
)
FRICTION_GAPS = unconfirmed(
    "The 300, 400 and 600 mm of figure 5.1 are read as the greatest clear distance between flanges for 1, 2 and 3 "
    "studs in a row. The job can set friction.",
    "Размеры 300, 400 и 600 мм на рисунке 5.1 поняты как наибольшее расстояние в свету между полками при 1, 2 и 3 "
    "упорах в ряду. В задании можно указать friction.",
)


@formula(guide("5.1.2"), Text("Shear flow between the I and the concrete", "Погонный сдвиг между двутавром и бетоном"))
def s(Q: Force, S_st: Modulus, I_red: Inertia) -> LineForce:
    return Q * S_st / I_red


@formula(_TABLE, Text("Resistance per length", "Погонное сопротивление сдвигу"))
def s_rd(tau_Rd: Stress, u: Size, p_rd: LineForce) -> LineForce:
    return tau_Rd * u + p_rd


@formula(guide("5.1.4"), Text("Length of introduction", "Длина передачи нагрузки"))
def l_v(b: Size, L: Length) -> Length:
    return minimum(2 * b, L / 3)


@formula(guide("5.1.1"), Text("The I's share of the squash load", "Доля двутавра в несущей способности"))
def k_st(N_st: Force, N_pl: Force) -> float:
    return N_st / N_pl


@formula(guide("5.1.1"), Text("Force that passes to the concrete", "Сила, передаваемая на бетон"), symbol="V")
def V_to_concrete(F: Force, k_st: float) -> Force:
    return F * (1 - k_st)


@formula(guide("5.1.1"), Text("Force that passes to the I", "Сила, передаваемая на двутавр"), symbol="V")
def V_to_steel(F: Force, k_st: float) -> Force:
    return F * k_st


@formula(guide("5.1.5"), Text("Friction on both flanges", "Трение по двум полкам"), notes=(FRICTION_GAPS,))
def P_f(n_r: float, mu: float, P_rd: Force) -> Force:
    return 2 * n_r * mu * P_rd / 2


@formula(guide("5.1.3"), Text("Resistance over that length", "Сопротивление сдвигу на длине передачи"))
def V_rd(tau_Rd: Stress, u: Size, l_v: Length, P_sum: Force, P_f: Force) -> Force:
    return tau_Rd * u * l_v + P_sum + P_f


@dataclass(frozen=True, slots=True)
class Surface:
    """`caged` says that ties and longitudinal bars surround the I. `friction` replaces the coefficient of 5.1.5."""

    encased: bool
    caged: bool
    painted: bool = False
    friction: float | None = None


def bond(sheet: Sheet, cut: Cut, surface: Surface) -> tuple[float, float]:
    """tau_Rd and the perimeter that it acts on. With too little cover, the I bonds as a partly encased one does."""
    shapes = cut.shapes
    encased = surface.encased and round(shapes.cover, SIZE_DECIMALS) >= LEAST_COVER
    if surface.painted:
        strength = sheet.put("tau_Rd", 0.0, MPa, NO_BOND, Origin.JOB, _TABLE)
    else:
        strength = TAU_ENCASED if encased else TAU_FLANGES
        sheet.put("tau_Rd", strength, MPa, BOND_STRENGTH, Origin.TABLE, _TABLE, (CLEAN_STEEL,))
    perimeter = shapes.contact.length if encased else _contact_of_flanges(shapes)
    return strength, sheet.put("u", round(perimeter, COORDINATE_DECIMALS), mm, BONDED, Origin.MODEL)


def _contact_of_flanges(shapes: Shapes) -> float:
    """The length of contact outside the space between the flanges. Steel that is not an I has none."""
    i = shapes.i
    if i is None:
        return 0.0
    low, high = shapes.steel.bounds.copy()
    low[i.axis] += i.flanges[0] + SIZE_NOISE
    high[i.axis] -= i.flanges[1] + SIZE_NOISE
    return float(shapes.contact.difference(shapely.box(*low, *high)).length)


def _needs_cage(check: Check, surface: Surface, by_connectors: float, demand: float) -> Check:
    """A pass that leans on the bond of an encased I stands only if bars and ties surround it."""
    if check.status is Status.PASS and surface.encased and not surface.caged and by_connectors < demand:
        return check.with_status(Status.NOT_CHECKED, NO_CAGE)
    return check


def _in_whole_kN(force: float) -> float:
    return 1e3 * math.ceil(force / 1e3)


def check_bond(materials: Materials, shears: Sequence[Shear], surface: Surface, rows: Rows | None) -> list[Check]:
    """The greatest shear on each section, in each direction and with each face compressed; then the worst of those."""
    heaviest: dict[tuple[object, ...], tuple[Shear, Cut, int]] = {}
    for shear in shears:
        moment = shear.load.My if shear.axis else shear.load.Mz
        side = -1 if moment < 0 else 1
        for cut in map(as_cut, shear.load.stations):
            key = cut.shapes, cut.bars, shear.axis, side
            if key not in heaviest or shear.Q > heaviest[key][0].Q:
                heaviest[key] = shear, cut, side
    checks = [_check_flow(materials, shear, cut, side, surface, rows) for shear, cut, side in heaviest.values()]
    return [worst(checks)] if checks else []


def _check_flow(materials: Materials, shear: Shear, cut: Cut, side: int, surface: Surface, rows: Rows | None) -> Check:
    """On the cracked elastic section. Connectors count with their least resistance per length along the member."""
    sheet = Sheet()
    Q = sheet.put("Q", shear.Q, kN, SHEAR_FORCE, Origin.FORCES)
    E_b1 = materials.explain_E_b1(sheet, long_term=False)
    section = cracked(sheet, cut.anchored, materials, E_b1, side, shear.axis)
    S_st = sheet.put("S_st", section.S_st, cm3, FIRST_MOMENT, Origin.MODEL)
    flow = sheet.apply(s, Q, S_st, section.I_red)

    strength, perimeter = bond(sheet, cut, surface)
    by_connectors = 0.0
    if rows:
        per_length = rows.resistance / rows.pitches
        rows.explain(sheet, int(per_length.argmin()))
        by_connectors = sheet.put("p_rd", per_length.min(), kN_per_m, BY_CONNECTORS, Origin.FORMULA, guide("(3.23)"))
    capacity = sheet.apply(s_rd, strength, perimeter, by_connectors)
    check = BOND.at_most(flow, capacity, kN_per_m, sheet, shear.load.where(cut.place))
    if check.status is Status.FAIL:
        return replace(check, advice=MORE_CONNECTORS(force=kN_per_m.of(_in_whole_kN(flow - capacity))))
    return _needs_cage(check, surface, by_connectors, flow)


@dataclass(frozen=True, slots=True)
class Joint:
    """An axial force that enters a column through one of its materials, at `x`, and spreads downwards."""

    force: float
    into: Literal["steel", "concrete"]
    x: float


def introduction(
    sheet: Sheet, cut: Cut, surface: Surface, rows: Rows | None, seat: Seat, length: float, x: float
) -> tuple[float, float]:
    """What can pass between the I and the concrete just below `x`: in all, and by the connectors alone."""
    zone = sheet.apply(l_v, float(cut.outline.size.min()), length)
    strength, perimeter = bond(sheet, cut, surface)
    end = min(max(x, zone), length)
    by_connectors = by_friction = 0.0
    if rows:
        near = np.flatnonzero((rows.x >= end - zone - ROUND_OFF) & (rows.x <= end + ROUND_OFF)).tolist()
        if near:
            rows.explain(sheet, near[0])
            by_connectors = rows.resistance[near].sum()
            sheet.put("P_sum", by_connectors, kN, BY_CONNECTORS, Origin.FORMULA, guide("(3.23)"))
            by_friction = _friction(sheet, cut, surface, [rows.fixings[index] for index in near], seat)
    return sheet.apply(V_rd, strength, perimeter, zone, by_connectors, by_friction), by_connectors + by_friction


def _friction(sheet: Sheet, cut: Cut, surface: Surface, rows: Sequence[Sequence[Fixing]], seat: Seat) -> float:
    """Studs on the web press the concrete against the flanges, if those are near enough (5.1.5)."""
    if cut.shapes.i is None:
        return 0.0
    between_flanges = round(cut.shapes.i.clear, SIZE_DECIMALS)
    weakest_studs = []  # one of each row that raises friction
    for row in rows:
        studs = [fixing for fixing in row if fixing.on_web and isinstance(fixing.connector, Stud)]
        on_one_side = max(sum(stud.y >= 0 for stud in studs), sum(stud.y <= 0 for stud in studs))
        if studs and between_flanges <= _FLANGE_GAPS[min(on_one_side, 3)]:
            weakest_studs.append(min(resistance(stud.connector, seat) for stud in studs))
    if not weakest_studs:
        return 0.0
    mu = surface.friction
    if mu is None:
        mu = 0.0 if surface.painted else FRICTION
    return sheet.apply(P_f, len(weakest_studs), mu, min(weakest_studs))


def check_introduction(
    materials: Materials, cut: Cut, joint: Joint, surface: Surface, rows: Rows | None, seat: Seat, length: float
) -> Check:
    """The force divides as the squash load does, for whichever duration sends more of it across."""
    sheet = Sheet()
    force = sheet.put("F", joint.force, kN, INTRODUCED, Origin.JOB)
    whole = squash(sheet, cut.anchored, materials, long_term=joint.into == "concrete")
    share = sheet.apply(k_st, materials.R_y * cut.shapes.steel.area, whole)
    passing = sheet.apply(V_to_concrete if joint.into == "steel" else V_to_steel, force, share)
    capacity, by_connectors = introduction(sheet, cut, surface, rows, seat, length, joint.x)
    check = INTRODUCTION.at_most(passing, capacity, kN, sheet, Text("x = {x}", "x = {x}")(x=m.of(joint.x)))
    if check.status is Status.FAIL:
        return replace(check, advice=MORE_CONNECTORS(force=kN.of(_in_whole_kN(passing - capacity))))
    return _needs_cage(check, surface, by_connectors, passing)
