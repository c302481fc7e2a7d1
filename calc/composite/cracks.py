"""Forming and width of cracks: by the nonlinear model (3.2.4, 4.2.4), and for encased beams also by 3.1.4."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.composite import cracks_by_hand as hand
from calc.composite.analysis import Analysis
from calc.composite.documents import assumption, guide
from calc.composite.section import Cut, Materials, as_cut
from calc.core import NOT_CONVERGED, Check, Origin, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import MPa, kN, kNm, mm, mm2, one
from calc.member import cracks as sp63
from calc.member.slenderness import E_S
from calc.sp63.design import WEAKEST, Load
from geometry.solids.frame import Array

_MODEL, _BY_HAND = guide("3.2.4, 4.2.4"), guide("(3.7)")
CRACKS = (
    Rule("composite.crack_short", _MODEL, sp63.CRACKS[0].title),
    Rule("composite.crack_long", _MODEL, sp63.CRACKS[1].title),
)
CRACKS_BY_HAND = (
    Rule(
        "composite.crack_short_hand",
        _BY_HAND,
        Text("Crack width by (3.8), short-term", "Непродолжительное раскрытие трещин по (3.8)"),
    ),
    Rule(
        "composite.crack_long_hand",
        _BY_HAND,
        Text("Crack width by (3.8), long-term", "Продолжительное раскрытие трещин по (3.8)"),
    ),
)
_WIDEST_SPACING = 400 * mm
_HELD_BY_STEEL = 0.1  # the I holds a crack if it lies no further than this inside the tension face

FACTOR = Text("Factor on the load at which cracks form", "Множитель к нагрузке, при котором образуются трещины")
CRACKING_MOMENT = hand.M_crc.title
SPACING = Text("Greatest crack spacing", "Наибольшее расстояние между трещинами")
NO_EQUILIBRIUM = reason("composite_service_overload", sp63.NO_EQUILIBRIUM.en, sp63.NO_EQUILIBRIUM.ru)
NO_STEEL_IN_CRACK = reason("composite_crack_without_bars", sp63.NO_BAR_IN_CRACK.en, sp63.NO_BAR_IN_CRACK.ru)
CORE_COUNTS = assumption(
    "As in 3.1.4, the part of the I in tension counts as reinforcement in the crack spacing, with the "
    "bond of plain bars.",
    "Как в п. 3.1.4, растянутая часть двутавра учтена в расстоянии между трещинами как гладкая арматура.",
)
HELD_BY_STEEL = assumption(
    "No bar lies outside the I in the tension zone, so the width follows from the strain of the "
    "concrete's tension face "
    "and the greatest crack spacing.",
    "В растянутой зоне за пределами двутавра нет стержней, поэтому ширина трещин найдена по деформации "
    "растянутой грани "
    "бетона при наибольшем расстоянии между трещинами.",
)


@dataclass(frozen=True, slots=True)
class Limits(sp63.CrackLimits):
    """With `fixed_N` only the moments grow up to cracking. In an `encased_beam` the I also spreads the cracks."""

    fixed_N: bool = False
    encased_beam: bool = False


def service_forces(load: Load, load_factor: float = 1.0) -> list[float]:
    """A force with no characteristic value is its design value over `load_factor`."""
    return [load.characteristic.get(key, getattr(load, key) / load_factor) for key in ("N", "My", "Mz")]


def _sheet(load: Load, forces: Sequence[float]) -> Sheet:
    sheet = Sheet(notes=() if load.located else (WEAKEST,))
    for key, symbol, value in zip(("N", "My", "Mz"), ("N", "M_y", "M_z"), forces, strict=True):
        if value:
            origin = Origin.FORCES if key in load.characteristic else Origin.DEFAULT
            sheet.put(symbol, value, kN if key == "N" else kNm, sp63.CHARACTERISTIC, origin)
    return sheet


def _uncracked(rule: Rule, limit: float, sheet: Sheet, where: Text) -> Check:
    return rule.at_most(
        sheet.put("a_crc", 0.0, mm, sp63.UNCRACKED, Origin.FORMULA, rule.clause), limit, mm, sheet, where
    )


def _durations(
    rules: tuple[Rule, Rule], loads: Sequence[Load], limits: sp63.CrackLimits
) -> list[tuple[Rule, bool, float]]:
    both = [(rules[0], False, limits.short_term), (rules[1], True, limits.long_term)]
    return both[: 1 + any(load.long_share for load in loads)]


def check_cracks_by_hand(
    materials: Materials, loads: Sequence[Load], limits: sp63.CrackLimits, load_factor: float = 1.0
) -> list[Check]:
    """For the loads that are My alone."""
    heaviest: dict[tuple[object, ...], tuple[float, Load, Cut]] = {}
    for load in loads:
        N, M, Mz = service_forces(load, load_factor)
        for cut in map(as_cut, load.stations if load.My and not (N or Mz) else ()):
            key = cut.shapes, cut.bars, M > 0, load.long_share
            if key not in heaviest or abs(M) > abs(heaviest[key][0]):
                heaviest[key] = M, load, cut
    durations = _durations(CRACKS_BY_HAND, [load for _, load, _ in heaviest.values()], limits) if heaviest else []
    return [worst(_by_hand(materials, *case, *duration) for case in heaviest.values()) for duration in durations]


def _by_hand(materials: Materials, M: float, load: Load, cut: Cut, rule: Rule, long_term: bool, limit: float) -> Check:
    sheet, where, share = _sheet(load, (0.0, M, 0.0)), load.where(cut.place), load.long_share
    if abs(M) <= hand.cracking_moment(sheet, cut, materials, 1 if M > 0 else -1) or (long_term and not share):
        return _uncracked(rule, limit, sheet, where)
    duration = hand.PHI_1_LONG if long_term else sheet.apply(hand.phi_1, share)
    E_b1 = materials.E_b1(long_term or share == 1, sheet)
    width = hand.crack_width(sheet, cut, materials, M * share if long_term else M, E_b1, duration)
    return rule.at_most(width, limit, mm, sheet, where)


@dataclass(frozen=True, slots=True)
class _Case:
    """`before` is the plane just before cracking. `planes` are cracked: whole load, at cracking, long-term part."""

    load: Load
    cut: Cut
    forces: Array
    factor: float
    at_cracking: Array
    before: Array
    planes: Array


def check_cracks(analysis: Analysis, loads: Sequence[Load], limits: Limits, load_factor: float = 1.0) -> list[Check]:
    pairs = [(load, as_cut(station)) for load in loads for station in load.stations]
    forces = np.array([service_forces(load, load_factor) for load, _ in pairs])
    held = forces * (limits.fixed_N, 0, 0)
    forming = analysis.cracking([cut for _, cut in pairs], forces - held, held)
    rows = np.flatnonzero(forming.factor < 1).tolist()
    three = [(forces[i], forming.forces[i], forces[i] * pairs[i][0].long_share) for i in rows]
    planes = analysis.service_planes([pairs[i][1] for i in rows for _ in range(3)], np.reshape(three, (-1, 3)))
    solved = dict(zip(rows, planes.reshape(-1, 3, 3), strict=True))
    doubts = [(i, NOT_CONVERGED) for i in np.flatnonzero(~forming.converged).tolist()]
    doubts += [(i, NO_EQUILIBRIUM) for i, each in solved.items() if np.isnan(each).any()]
    sound = sorted(set(rows) - {i for i, _ in doubts}) or [int(forming.factor.argmin())] * (not doubts)
    cases = [
        _Case(
            *pairs[i],
            forces[i],
            forming.factor[i],
            forming.forces[i],
            forming.planes[i],
            solved.get(i, np.zeros((3, 3))),
        )
        for i in sound
    ]
    checks = []
    for duration in _durations(CRACKS, loads, limits):
        check = _widest(analysis, cases, limits, *duration) if cases else None
        if check is None or (doubts and check.status is not Status.FAIL):
            load, cut = pairs[doubts[0][0]]
            check = duration[0].not_checked(doubts[0][1], where=load.where(cut.place))
        checks.append(check)
    return checks


def _widest(
    analysis: Analysis, cases: Sequence[_Case], limits: Limits, rule: Rule, long_term: bool, limit: float
) -> Check:
    """Works out the cases in falling order of an upper bound on their width, while one may still be wider."""
    bounds = []
    for case in cases:
        probes, by_bars = _probes(analysis, case)
        whole, first, lasting = E_S * analysis.strains(case.planes, probes).max(axis=1, initial=0.0)
        whole, lasting = (max(stress - 0.8 * first, 0.2 * stress) for stress in (whole, lasting))
        stress = sp63.PHI_1_LONG * lasting if long_term else whole + (sp63.PHI_1_LONG - 1) * lasting
        plain = not by_bars or any(bar.rebar.plain for bar in case.cut.bars)
        factors = max(0.5, limits.plain_bar_phi_2 * plain) * (1.2 if case.forces[0] > 0 else 1.0)
        bounds.append(factors * stress / E_S * _WIDEST_SPACING if len(probes) else np.inf)
    widest = None
    for index in np.argsort(bounds)[::-1]:
        if widest and widest.comparison and bounds[index] <= widest.comparison.value.si * (1 + 1e-9):
            break
        check = _explain(analysis, cases[index], limits, rule, long_term, limit)
        widest = worst([widest, check]) if widest else check
    assert widest is not None
    return widest


def _probes(analysis: Analysis, case: _Case) -> tuple[Array, bool]:
    """The points whose strain opens the cracks, and whether they are bars. None if nothing holds the cracks."""
    cut, plane = case.cut, case.planes[0]
    bars, corners = cut.places[cut.areas > 0], cut.outline.edges[:, 0]
    in_bars, in_concrete, in_steel = (
        analysis.strains(plane, points).max(initial=-np.inf) for points in (bars, corners, cut.shapes.steel.edges[:, 0])
    )
    if in_bars > 0 and in_bars >= min(in_steel, in_concrete) / 2:
        return bars, True
    held = in_steel >= in_concrete - _HELD_BY_STEEL * np.hypot(*plane[1:]) or in_concrete <= 0
    return (corners, False) if held or cut.shapes.cover > 0 else (corners[:0], False)


def _explain(analysis: Analysis, case: _Case, limits: Limits, rule: Rule, long_term: bool, limit: float) -> Check:
    sheet, where = _sheet(case.load, case.forces.tolist()), case.load.where(case.cut.place)
    if np.isfinite(case.factor):
        sheet.put("k_crc", case.factor, one, FACTOR, Origin.SOLVER, _MODEL)
        sheet.put("M_crc", np.hypot(*case.at_cracking[1:]), kNm, CRACKING_MOMENT, Origin.SOLVER, _MODEL)
    if case.factor >= 1:
        return _uncracked(rule, limit, sheet, where)
    probes, by_bars = _probes(analysis, case)
    if not len(probes):
        return rule.not_checked(NO_STEEL_IN_CRACK, sheet, where)
    whole, first, lasting = (E_S * analysis.strains(case.planes, probes).max(axis=1, initial=0.0)).tolist()
    if not (lasting if long_term else whole):
        return _uncracked(rule, limit, sheet, where)
    sheet.put("sigma_s", whole, MPa, sp63.BAR_STRESS, Origin.SOLVER, _MODEL)
    sheet.put("sigma_s_crc", first, MPa, sp63.AT_CRACKING, Origin.SOLVER, _MODEL)
    if by_bars:
        spacing, plain = _spacing(sheet, analysis, case, limits)
    else:
        spacing, plain = (
            sheet.put("l_s", _WIDEST_SPACING, mm, SPACING, Origin.TABLE, sp63.l_s.clause, (HELD_BY_STEEL,)),
            True,
        )
    sheet.note(*[sp63.PLAIN_BARS] * plain)
    factors = limits.plain_bar_phi_2 if plain else 0.5, 1.2 if case.forces[0] > 0 else 1.0

    def width(symbol: str, phi_1: float, stress: float) -> float:
        return sheet.apply_as(
            symbol, sp63.a_crc, phi_1, *factors, sheet.apply(sp63.psi_s, first, stress), stress, E_S, spacing
        )

    if not lasting:
        return rule.at_most(width("a_crc", 1.0, whole), limit, mm, sheet, where)
    found = width(
        "a_crc_1", sp63.PHI_1_LONG, sheet.put("sigma_s_l", lasting, MPa, sp63.UNDER_LONG, Origin.SOLVER, _MODEL)
    )
    if not long_term:
        found = sheet.apply(sp63.a_crc_short, found, width("a_crc_2", 1.0, whole), width("a_crc_3", 1.0, lasting))
    return rule.at_most(found, limit, mm, sheet, where)


def _spacing(sheet: Sheet, analysis: Analysis, case: _Case, limits: Limits) -> tuple[float, bool]:
    """The crack spacing, and whether any of the steel that sets it is plain."""
    cut, net = case.cut, case.cut.shapes.net
    strain = np.maximum(analysis.strains(case.planes[0], cut.places), 0.0) * (cut.areas > 0)
    weights = cut.areas * strain / strain.max()
    A_bt, corners, slope = net.area, net.edges[:, 0], -case.before[:0:-1]
    if slope.any() and analysis.strains(case.planes[0], np.vstack([corners, cut.shapes.steel.edges[:, 0]])).min() < 0:
        normal = slope / np.hypot(*slope)
        levels, zone = corners @ normal, analysis.strains(case.before, corners).max() / np.hypot(*slope)
        a = levels.max() - cut.places[strain.argmax()] @ normal
        depth = max(np.ptp(levels), levels.max() - (cut.shapes.steel.edges[:, 0] @ normal).max())  # deck ribs too
        A_bt = net.strip(normal, max(min(zone, depth / 2), 2 * a)).area
    sheet.put("A_bt", A_bt, mm2, sp63.TENSION_ZONE, Origin.SOLVER, _MODEL)
    A_s, perimeter = float(weights.sum()), float(weights @ [4 / bar.diameter for bar in cut.bars])
    plain = any(bar.rebar.plain for bar, weight in zip(cut.bars, weights, strict=True) if weight)
    if limits.encased_beam:
        area, length = _core_in_tension(analysis, case, float(strain.max()))
        both = A_s + area, perimeter + length
        alone = sp63.l_s(A_bt, A_s, 4 * A_s / perimeter) * (limits.plain_bar_phi_2 if plain else 0.5)
        if sp63.l_s(A_bt, both[0], 4 * both[0] / both[1]) * limits.plain_bar_phi_2 < alone:
            (A_s, perimeter), plain = both, True
            sheet.note(CORE_COUNTS)
    sheet.put("A_s", A_s, mm2, sp63.TENSION_STEEL, Origin.SOLVER, _MODEL)
    return sheet.apply(sp63.l_s, A_bt, A_s, sheet.apply_as("d_s", hand.d_red, A_s, perimeter)), plain


def _core_in_tension(analysis: Analysis, case: _Case, greatest: float) -> tuple[float, float]:
    """The area and the perimeter of the I's part in tension, weighted by strain as the bars are."""
    steel, plane = case.cut.shapes.steel, case.planes[0]
    reach, slope = float(analysis.strains(plane, steel.edges[:, 0]).max()), -plane[:0:-1]
    if reach <= 0:
        return 0.0, 0.0
    size = float(np.hypot(*slope))
    part = steel.strip(slope / size, min(reach / size, float(steel.size.sum()))) if size else steel.shape
    if not part.area:
        return 0.0, 0.0
    weight = min(float(analysis.strains(plane, np.array(part.centroid.coords))[0]) / greatest, 1.0)
    return weight * part.area, weight * part.length
