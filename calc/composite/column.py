"""The hand method for an encased column (4.1), and its axial limit.

In each plane, the rigid-plastic moment about the far bars under the acting force, over that force's eccentricity from
them, gives an ultimate force. The lesser of the two planes counts. Where both have a moment, so does the biaxial rule.
All loads are first tried at once, and the worst is then worked again with a record.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.composite.analysis import Analysis
from calc.composite.deflection import BendingPlane
from calc.composite.documents import SP266, guide, misprint, unconfirmed
from calc.composite.plastic import Plastic
from calc.composite.section import Cut, Materials, as_cut
from calc.core import (
    CannotCheck,
    Check,
    Clause,
    Note,
    NoteKind,
    Origin,
    Rule,
    Scratch,
    Sheet,
    Status,
    Text,
    formula,
    reason,
    worst,
)
from calc.core.units import Area, Force, Moment, Size, Stress, kN, mm, one
from calc.member.strength import by_duration, forces_sheet
from calc.sp63.design import Load
from geometry.solids.frame import Array
from geometry.tolerances import LENGTH_DECIMALS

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
_CONFIRMED_PHI = 0.92  # example 6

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
    """N_pl. Each bar counts with the part of its strength that it develops."""
    A_b, A_st, A_s = cut.part_areas
    strengths = [bar.compression * (bar.rebar.R_sc if long_term else bar.rebar.R_sc_short) for bar in cut.bars]
    R_sc = float(cut.areas @ strengths / A_s) if A_s else 0.0
    return sheet.apply(N_pl, materials.R_b(long_term), A_b, R_sc, A_s, materials.R_y, A_st)


def buckling_factor(
    sheet: Sheet, planes: Sequence[BendingPlane], long_term: bool, given: float | None
) -> tuple[float, bool]:
    """phi, and whether it is confirmed. Raises `CannotCheck` beyond the table."""
    if given is not None:
        return sheet.put("phi", given, one, BUCKLING_FACTOR, Origin.JOB), True
    ratio = round(max(plane.support.l_0 / plane.h for plane in planes), LENGTH_DECIMALS)
    concrete = planes[0].materials.basis.concrete
    row = _row_of_phi(concrete.B, long_term)
    if row is None or ratio > _SLENDERNESS[-1]:
        raise CannotCheck(NO_PHI(ratio=ratio, grade=concrete.name), "[[composite]]\nphi = 0.6")
    phi = float(np.interp(ratio, _SLENDERNESS, row))
    confirmed = phi == _CONFIRMED_PHI
    notes = () if confirmed else (PHI_TABLE,)
    return sheet.put("phi", phi, one, BUCKLING_FACTOR, Origin.TABLE, Clause(SP266, "7.1.2"), notes), confirmed


def _row_of_phi(B: float, long_term: bool) -> tuple[float, ...] | None:
    if not long_term:
        return _PHI_SHORT
    for up_to_class, row in _PHI_LONG.items():
        if up_to_class >= B:
            return row
    return None


@dataclass(frozen=True, slots=True)
class _Compressions:
    """Loads of one duration. `long_term` chooses the strengths, and `creep` the stiffness."""

    loads: list[Load]
    long_term: bool
    creep: bool


def _compressions(loads: Sequence[Load]) -> list[_Compressions]:
    groups = []
    for (long_term, creep), group in by_duration(loads).items():
        compressive = [load for _, load in group if load.N < 0]
        if compressive:
            groups.append(_Compressions(compressive, long_term, creep))
    return groups


def _planes_at(planes: Sequence[BendingPlane], load: Load) -> tuple[BendingPlane, ...]:
    """Over the lengths between restraints that the load lies in."""
    return tuple(plane.at(load.x) for plane in planes)


def check_axial(
    materials: Materials, loads: Sequence[Load], planes: Sequence[BendingPlane], phi: float | None
) -> Check:
    """N <= phi*N_pl. At least one load is a compression."""
    heaviest: dict[tuple[object, ...], tuple[Load, Cut, bool]] = {}
    for group in _compressions(loads):
        for load in group.loads:
            for cut in map(as_cut, load.stations):
                key = cut.shapes, cut.bars, group.long_term, _planes_at(planes, load)
                if key not in heaviest or load.N < heaviest[key][0].N:
                    heaviest[key] = load, cut, group.long_term
    checks = []
    for load, cut, long_term in heaviest.values():
        sheet, where = forces_sheet(replace(load, My=0.0, Mz=0.0)), load.where(cut.place)
        whole = squash(sheet, cut, materials, long_term)
        try:
            factor, confirmed = buckling_factor(sheet, _planes_at(planes, load), long_term, phi)
        except CannotCheck as error:
            checks.append(AXIAL.not_checked(error.reason, sheet, where, error.fix))
            continue
        crushed = whole < -load.N  # whatever phi is
        rule = replace(AXIAL, unconfirmed=not (confirmed or crushed))
        checks.append(rule.at_most(-load.N, sheet.apply(axial_limit, factor, whole), kN, sheet, where))
    return worst(checks)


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
        candidates = []
        for group in _compressions(loads):
            by_length: dict[tuple[BendingPlane, ...], list[Load]] = {}
            for load in group.loads:
                by_length.setdefault(_planes_at(planes, load), []).append(load)
            for own_planes, own in by_length.items():
                column = _Column(analysis, cut, own_planes, phi, long_term=group.long_term, creep=group.creep)
                reserves = column.capacities(own) / [-load.N for load in own]
                candidates.append((float(reserves.min()), column, own[int(reserves.argmin())]))
        reserve, column, load = min(candidates, key=lambda candidate: candidate[0])
        sheet = forces_sheet(load)
        capacity = column.explain(sheet, load)
    except CannotCheck as error:
        return Hand(HAND.not_applicable(error.reason), None, None)
    usage = 1 / reserve if reserve > 0 else math.inf
    check = HAND.at_most(-load.N, capacity, kN, sheet, load.where(cut.place))
    why = FOR_INFORMATION(usage=usage)
    if holds and check.status is Status.PASS:
        check = replace(check, notes=(*check.notes, Note(NoteKind.INFO, why)))
    else:
        check = check.with_status(Status.NOT_APPLICABLE, why)
    return Hand(replace(check, utilisation=None), capacity, usage)


@dataclass(frozen=True, slots=True)
class _OneSide:
    """A plane with one of its faces compressed. `N_u` is by load, and infinite for one that bends the other way."""

    plastic: Plastic
    z_s: float
    N_u: Array


@dataclass(frozen=True, slots=True)
class _Column:
    """One section under loads of one duration. `planes` are those of My and of Mz."""

    analysis: Analysis
    cut: Cut
    planes: Sequence[BendingPlane]
    phi: float | None
    long_term: bool
    creep: bool

    def capacities(self, loads: Sequence[Load]) -> Array:
        """N_u of each load: the lesser of the two planes, or by the biaxial rule where both have a moment."""
        about_y, about_z = (self._in_plane(plane, loads) for plane in self.planes)
        least = np.minimum(about_y, about_z)
        two_moments = np.array([load.My != 0 and load.Mz != 0 for load in loads])
        both = two_moments & (least > 0)
        if both.any():
            together = biaxial.each(about_y[both], about_z[both], self._N_0(Scratch()))
            least[both] = np.minimum(together, least[both])
        return least

    def explain(self, sheet: Sheet, load: Load) -> float:
        """The same for one load, step by step."""
        about_y, about_z = (self._explain_plane(sheet, plane, load) for plane in self.planes)
        least = min(about_y, about_z)
        if load.My != 0 and load.Mz != 0 and least > 0:
            return min(least, sheet.apply(biaxial, about_y, about_z, self._N_0(sheet)))
        return least

    def _N_0(self, sheet: Sheet) -> float:
        squash_load = squash(sheet, self.cut, self.analysis.materials, self.long_term)
        phi, _ = buckling_factor(sheet, self.planes, self.long_term, self.phi)
        return sheet.apply(N_0, squash_load, phi)

    def _in_plane(self, plane: BendingPlane, loads: Sequence[Load]) -> Array:
        return np.min([side.N_u for side in self._sides(plane, loads)], axis=0)

    def _sides(self, plane: BendingPlane, loads: Sequence[Load]) -> list[_OneSide]:
        """The faces that the loads compress. With no moment, the accidental eccentricity may lie on either side."""
        axis = plane.support.axis
        N = np.array([-load.N for load in loads])
        M = np.array([_moment(load, plane) for load in loads])
        long_share = np.array([plane.long_share(load) for load in loads])
        eccentric = plane.eccentric(N, np.abs(M), long_share, self.creep, accidental=True)
        sides = []
        for side in (1, -1):
            compresses = side * M >= 0
            if not compresses.any():
                continue
            plastic = Plastic(self.cut, self.analysis.materials, axis, side, self.long_term)
            to_centroid = plastic.face - side * self.analysis.origin[axis]
            z_s = plastic.h_prime - to_centroid
            capacity = N_u.each(plastic.column(N), e_1.each(eccentric.eta, eccentric.e_0, z_s))
            capacity = np.where(eccentric.N_cr > N, np.maximum(capacity, 0.0), 0.0)
            sides.append(_OneSide(plastic, z_s, np.where(compresses, capacity, np.inf)))
        return sides

    def _explain_plane(self, sheet: Sheet, plane: BendingPlane, load: Load) -> float:
        weaker = min(self._sides(plane, [load]), key=lambda side: side.N_u[0])
        e_0, eta = plane.record(sheet, -load.N, abs(_moment(load, plane)), plane.long_share(load), accidental=True)
        z_s = sheet.put("z_s", weaker.z_s, mm, TO_FAR_BARS, Origin.MODEL)
        lever = sheet.apply(e_1, eta, e_0, z_s)
        symbol = f"N_u_{plane.support.name}"
        if weaker.N_u[0] > 0:
            return sheet.apply_as(symbol, N_u, weaker.plastic.explain_column(sheet, -load.N), lever)
        return sheet.put(symbol, 0.0, kN, NO_DEPTH, Origin.SOLVER)


def _moment(load: Load, plane: BendingPlane) -> float:
    return load.My if plane.support.axis == 1 else load.Mz
