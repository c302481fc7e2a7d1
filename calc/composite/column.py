"""The hand method for an encased column (4.1), and its axial limit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.composite.analysis import Analysis
from calc.composite.deflection import BendingPlane
from calc.composite.documents import SP266, guide, misprint, unconfirmed
from calc.composite.plastic import Plastic
from calc.composite.section import Cut, Materials, as_cut
from calc.core import CannotCheck, Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason
from calc.core.units import Area, Force, Moment, Size, Stress, kN, mm, one
from calc.member.strength import by_duration, forces_sheet
from calc.sp63.design import Load
from geometry.solids.frame import Array

_AXIAL = Clause(SP266, "(7.4)")
AXIAL = Rule("composite.axial", _AXIAL, Text("Axial limit", "Предельная сила при центральном сжатии"))
HAND = Rule(
    "composite.hand_method",
    guide("4.1"),
    Text("Hand method, for comparison", "Расчёт по предельным усилиям, для сравнения"),
)

# Table 8.1 of SP 63, long-term, up to each class.
_SLENDERNESS = (6, 10, 15, 20)
_PHI_LONG = {55: (0.92, 0.90, 0.83, 0.70), 60: (0.91, 0.89, 0.80, 0.65), 80: (0.90, 0.88, 0.79, 0.64)}
_PHI_SHORT = (0.90, 0.90, 0.875, 0.85)

BUCKLING_FACTOR = Text("Buckling factor", "Коэффициент продольного изгиба")
TO_FAR_BARS = Text(
    "From the centroid to the far bars, (h′ − a′)/2", "От центра тяжести до удалённых стержней, (h′ − a′)/2"
)
NO_DEPTH = Text("No compressed depth balances N", "Ни одна высота сжатой зоны не уравновешивает N")
NO_PHI = reason(
    "composite_no_buckling_factor",
    "The buckling factor is tabulated up to l0/h = 20 and class B80; here l0/h = {ratio} and the class is {grade}",
    "Коэффициент продольного изгиба дан до l0/h = 20 и класса B80; здесь l0/h = {ratio}, класс {grade}",
)
FOR_INFORMATION = reason(
    "composite_hand_method",
    "For information: the hand method gives a utilisation of {usage}. The nonlinear model, which 4.1.3 ranks higher, "
    "gives the verdict",
    "Справочно: по предельным усилиям коэффициент использования равен {usage}. Вывод сделан по нелинейной модели, "
    "более точной согласно п. 4.1.3",
)
PHI_TABLE = unconfirmed(
    "φ is taken from table 8.1 of SP 63; only 0.92 for a short column under long-term load is confirmed for SP 266. "
    "The job can set phi.",
    "φ принят по таблице 8.1 СП 63; для СП 266 подтверждено только 0,92 для короткой колонны при длительной нагрузке. "
    "В задании можно указать phi.",
)
TIMES_PHI = misprint(
    "Example 6 divides the squash load by φ, which raises it. The axial limit multiplies by φ; the biaxial rule keeps "
    "the division, which is the cautious reading there.",
    "В примере 6 предельная сила делится на φ и потому растёт. В проверке на центральное сжатие принято умножение на "
    "φ; в формуле косого сжатия деление сохранено, так как идёт в запас.",
)


@formula(_AXIAL, Text("Squash load", "Предельная сила для сечения"))
def N_pl(R_b: Stress, A_b: Area, R_sc: Stress, A_s_tot: Area, R_y: Stress, A_st: Area) -> Force:
    return R_b * A_b + R_sc * A_s_tot + R_y * A_st


@formula(_AXIAL, Text("Axial limit", "Предельная сила при центральном сжатии"), symbol="N_ult", notes=(TIMES_PHI,))
def axial_limit(phi: float, N_pl: Force) -> Force:
    return phi * N_pl


@formula(
    _AXIAL,
    Text("Axial term of the biaxial rule", "Сила центрального сжатия в формуле косого сжатия"),
    notes=(TIMES_PHI,),
)
def N_0(N_pl: Force, phi: float) -> Force:
    return N_pl / phi


@formula(
    Clause(SP266, "(7.5)"), Text("Eccentricity from the far bars", "Эксцентриситет относительно удалённых стержней")
)
def e_1(eta: float, e_0: Size, z_s: Size) -> Size:
    return eta * e_0 + z_s


@formula(Clause(SP266, "(7.1)"), Text("Ultimate force in this plane", "Предельная сила в данной плоскости"))
def N_u(M_u: Moment, e_1: Size) -> Force:
    return M_u / e_1


@formula(Clause(SP266, "(7.3)"), Text("Ultimate force, biaxial", "Предельная сила при косом сжатии"), symbol="N_u")
def biaxial(N_u_y: Force, N_u_z: Force, N_0: Force) -> Force:
    return 1 / (1 / N_u_y + 1 / N_u_z - 1 / N_0)


def squash(sheet: Sheet, cut: Cut, materials: Materials, long_term: bool) -> float:
    A_b, A_st, A_s = cut.moments[:, 0, 0]
    strengths = [bar.compression * (bar.rebar.R_sc if long_term else bar.rebar.R_sc_short) for bar in cut.bars]
    R_sc = float(cut.areas @ strengths / A_s) if A_s else 0.0
    return sheet.apply(N_pl, materials.R_b(long_term), A_b, R_sc, A_s, materials.R_y, A_st)


def buckling_factor(
    sheet: Sheet, planes: Sequence[BendingPlane], long_term: bool, given: float | None
) -> tuple[float, bool]:
    """phi, and whether it is confirmed. Raises `CannotCheck` beyond the table."""
    if given is not None:
        return sheet.put("phi", given, one, BUCKLING_FACTOR, Origin.JOB), True
    ratio = round(max(plane.support.l_0 / plane.h for plane in planes), 6)
    concrete = planes[0].materials.basis.concrete
    rows = [row for upto, row in _PHI_LONG.items() if upto >= concrete.B] if long_term else [_PHI_SHORT]
    if ratio > _SLENDERNESS[-1] or not rows:
        raise CannotCheck(NO_PHI(ratio=ratio, grade=concrete.name), "[[composite]]\nphi = 0.6")
    phi = float(np.interp(ratio, _SLENDERNESS, rows[0]))
    notes = () if phi == 0.92 else (PHI_TABLE,)
    return sheet.put("phi", phi, one, BUCKLING_FACTOR, Origin.TABLE, Clause(SP266, "7.1.2"), notes), not notes


def check_axial(
    materials: Materials, loads: Sequence[Load], planes: Sequence[BendingPlane], phi: float | None
) -> Check:
    """N <= phi*N_pl. At least one load is a compression."""
    heaviest: dict[tuple[object, ...], tuple[Load, Cut, bool]] = {}
    for (long_term, _), group in by_duration(loads).items():
        for load, cut in ((each, as_cut(station)) for _, each in group if each.N < 0 for station in each.stations):
            key = cut.shapes, id(cut.bars), long_term
            if key not in heaviest or load.N < heaviest[key][0].N:
                heaviest[key] = load, cut, long_term
    checks = []
    for load, cut, long_term in heaviest.values():
        sheet, where = forces_sheet(replace(load, My=0.0, Mz=0.0)), load.where(cut.place)
        whole = squash(sheet, cut, materials, long_term)
        try:
            factor, confirmed = buckling_factor(sheet, planes, long_term, phi)
        except CannotCheck as error:
            checks.append(AXIAL.not_checked(error.reason, sheet, where, error.fix))
            continue
        rule = AXIAL if confirmed or whole < -load.N else replace(AXIAL, unconfirmed=True)
        checks.append(rule.at_most(-load.N, sheet.apply(axial_limit, factor, whole), kN, sheet, where))
    return min(checks, key=lambda check: check.severity)


@dataclass(frozen=True, slots=True)
class Hand:
    """The worst case by the hand method. `check` never sets the member's status or its utilisation."""

    check: Check
    N_ult: float | None
    utilisation: float | None


def hand_method(
    analysis: Analysis,
    cut: Cut,
    loads: Sequence[Load],
    planes: Sequence[BendingPlane],
    phi: float | None,
    holds: bool = True,
) -> Hand:
    """Every compression on one section. It passes only beside a nonlinear model that `holds`, and never fails."""
    try:
        worst = []
        for (long_term, creep), group in by_duration(loads).items():
            if struts := [load for _, load in group if load.N < 0]:
                ratios = _capacities(analysis, cut, struts, planes, long_term, creep, phi) / [
                    -load.N for load in struts
                ]
                worst.append((float(ratios.min()), struts[int(ratios.argmin())], long_term, creep))
        ratio, load, long_term, creep = min(worst, key=lambda each: each[0])
        sheet = forces_sheet(load)
        capacity = float(_capacities(analysis, cut, [load], planes, long_term, creep, phi, sheet)[0])
    except CannotCheck as error:
        return Hand(HAND.not_applicable(error.reason), None, None)
    usage = 1 / ratio if ratio > 0 else float("inf")
    check = HAND.at_most(-load.N, capacity, kN, sheet, load.where(cut.place))
    why = FOR_INFORMATION(usage=usage)
    if holds and check.status is Status.PASS:
        check = replace(check, notes=(*check.notes, Note(NoteKind.INFO, why)))
    else:
        check = check.with_status(Status.NOT_APPLICABLE, why)
    return Hand(replace(check, utilisation=None), capacity, usage)


def _capacities(
    analysis: Analysis,
    cut: Cut,
    loads: Sequence[Load],
    planes: Sequence[BendingPlane],
    long_term: bool,
    creep: bool,
    phi: float | None,
    sheet: Sheet | None = None,
) -> Array:
    """N_u of each load: the lesser of the two planes, or by the biaxial rule where both have a moment."""
    N, My, Mz, share = np.array([(-load.N, load.My, load.Mz, load.long_share) for load in loads]).T
    about_y, about_z = (
        _in_plane(analysis, cut, plane, N, M, share, long_term, creep, sheet)
        for plane, M in zip(planes, (My, Mz), strict=True)
    )
    both = (My != 0) & (Mz != 0) & (about_y > 0) & (about_z > 0)
    least = np.minimum(about_y, about_z)
    if both.any():
        notes = sheet or Sheet()
        whole = squash(notes, cut, analysis.materials, long_term)
        axial = notes.apply(N_0, whole, buckling_factor(notes, planes, long_term, phi)[0])
        notes.apply(biaxial, about_y[both][0], about_z[both][0], axial)
        least[both] = np.minimum(biaxial.each(about_y[both], about_z[both], axial), least[both])
    return least


def _in_plane(
    analysis: Analysis,
    cut: Cut,
    plane: BendingPlane,
    N: Array,
    M: Array,
    share: Array,
    long_term: bool,
    creep: bool,
    sheet: Sheet | None,
) -> Array:
    axis = plane.support.axis
    found = plane.eccentric(N, np.abs(M), share, creep, True)
    sides = {}
    for side in (1, -1):  # with no moment, the accidental eccentricity may lie on either side
        if (acts := side * M >= 0).any():
            plastic = Plastic(cut, analysis.materials, axis, side, long_term)
            z_s = plastic.h_prime - (plastic.face - side * analysis.origin[axis])
            capacity = N_u.each(plastic.column(N), e_1.each(found.eta, found.e_0, z_s))
            sides[side] = np.where(acts, np.where(found.N_cr > N, np.maximum(capacity, 0.0), 0.0), np.inf), plastic, z_s
    if sheet is not None:
        capacity, plastic, z_s = min(sides.values(), key=lambda each: each[0][0])
        e_0, eta = plane.record(sheet, N[0], abs(M[0]), share[0], accidental=True)
        sheet.put("z_s", z_s, mm, TO_FAR_BARS, Origin.MODEL)
        lever, symbol = sheet.apply(e_1, eta, e_0, z_s), f"N_u_{plane.support.name}"
        if capacity[0] > 0:
            sheet.apply_as(symbol, N_u, float(plastic.column(N, sheet)[0]), lever)
        else:
            sheet.put(symbol, 0.0, kN, NO_DEPTH, Origin.SOLVER)
    return np.min([capacity for capacity, _, _ in sides.values()], axis=0)
