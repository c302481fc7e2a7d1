"""Forming and width of normal cracks (8.2.8-8.2.18)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason
from calc.core.maths import maximum, minimum
from calc.core.units import Area, Force, MPa, Size, Stress, kN, kNm, mm, mm2
from calc.member.sections import service_planes, strains
from calc.member.slenderness import E_S
from calc.sp63.design import WEAKEST, Basis, Load, Station
from calc.sp63.materials import SP63
from geometry.solids.boxes import Index
from geometry.solids.frame import Array

GREATEST_LOAD_FACTOR = 1.4  # the most favourable ratio of a design force to its characteristic value
PHI_1_LONG = 1.4
_NO_WIDTH = 1e-12
_FORMING = Clause(SP63, "8.2.11")
_WIDTH = Clause(SP63, "8.2.15")
_STRESS = Clause(SP63, "8.2.16")

CRACKS = (
    Rule(
        "rc.crack_short", Clause(SP63, "8.2.6"), Text("Crack width, short-term", "Непродолжительное раскрытие трещин")
    ),
    Rule("rc.crack_long", Clause(SP63, "8.2.6"), Text("Crack width, long-term", "Продолжительное раскрытие трещин")),
)
CHARACTERISTIC = Text("Characteristic force", "Нормативное усилие")
TRANSFORMED = Text("Transformed area", "Площадь приведённого сечения")
BENDING_STRESS = Text("Edge tension from bending, uncracked", "Краевое растяжение от изгиба без трещин")
BAR_STRESS = Text("Stress in the outer bar, cracked", "Напряжение в крайнем стержне в сечении с трещиной")
AT_CRACKING = Text("The same just after cracking", "То же сразу после образования трещин")
UNDER_LONG = Text("The same under the long-term load", "То же от длительной нагрузки")
TENSION_ZONE = Text("Concrete in tension before cracking", "Площадь растянутого бетона перед образованием трещин")
TENSION_STEEL = Text("Tension steel, weighted by strain", "Площадь растянутой арматуры с учётом её деформаций")
UNCRACKED = Text("No cracks form", "Трещины не образуются")
NO_EQUILIBRIUM = reason(
    "rc_service_overload",
    "The cracked section has no equilibrium within its strain limits under this load, so there is no crack width",
    "При этой нагрузке сечение с трещиной не имеет равновесия в пределах деформаций; ширина трещин не определена",
)
NO_BAR_IN_CRACK = reason(
    "rc_crack_without_bars",
    "The section cracks where no anchored bar is in tension, so the width formula does not apply",
    "Трещина образуется там, где нет растянутой заанкеренной арматуры; формула ширины раскрытия неприменима",
)
PLAIN_BARS = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "The factor φ2 for plain bars is unconfirmed; the job can set plain_bar_phi_2.",
        "Коэффициент φ2 для гладкой арматуры не сверен; задаётся ключом plain_bar_phi_2.",
    ),
)


@formula(_FORMING, Text("Edge tension against R_bt,ser", "Отношение краевого растяжения к R_bt,ser"))
def k_crc(sigma_M: Stress, N: Force, A_red: Area, gamma: float, R_bt_ser: Stress) -> float:
    """Cracks form above 1. The plastic factor `gamma` is not applied to an axial tension."""
    return ((sigma_M + minimum(N, 0) / A_red) / gamma + maximum(N, 0) / A_red) / R_bt_ser


@formula(Clause(SP63, "8.2.17"), Text("Basic crack spacing", "Базовое расстояние между трещинами"))
def l_s(A_bt: Area, A_s: Area, d_s: Size) -> Size:
    return minimum(maximum(0.5 * A_bt / A_s * d_s, 10 * d_s, 100 * mm), 40 * d_s, 400 * mm)


@formula(Clause(SP63, "8.2.18"), Text("Work of the concrete between cracks", "Учёт работы бетона между трещинами"))
def psi_s(sigma_s_crc: Stress, sigma_s: Stress) -> float:
    return 1 - 0.8 * minimum(sigma_s_crc / sigma_s, 1)


@formula(_WIDTH, Text("Crack width", "Ширина раскрытия трещин"))
def a_crc(phi_1: float, phi_2: float, phi_3: float, psi_s: float, sigma_s: Stress, E_s: Stress, l_s: Size) -> Size:
    return phi_1 * phi_2 * phi_3 * psi_s * sigma_s / E_s * l_s


@formula(Clause(SP63, "8.2.7"), Text("Short-term crack width", "Непродолжительное раскрытие"), symbol="a_crc")
def a_crc_short(a_crc_1: Size, a_crc_2: Size, a_crc_3: Size) -> Size:
    return a_crc_1 + a_crc_2 - a_crc_3


@dataclass(frozen=True, slots=True)
class CrackLimits:
    short_term: float = 0.4 * mm
    long_term: float = 0.3 * mm
    plain_bar_phi_2: float = 0.8


@dataclass(frozen=True, slots=True)
class _State:
    """One load on one section. `planes` are under the whole load, at cracking, and under the long-term part."""

    load: Load
    station: Station
    forces: Array
    elastic: Array
    cracking: tuple[float, float, float, float]  # the arguments of k_crc that belong to the section and the load
    planes: Array


def needs_characteristic(loads: Sequence[Load]) -> bool:
    return any(getattr(load, key) and key not in load.characteristic for load in loads for key in ("N", "My", "Mz"))


def check_cracks(
    rules: tuple[Rule, Rule], basis: Basis, loads: Sequence[Load], limits: CrackLimits, load_factor: float = 1.0
) -> list[Check]:
    """The short-term width, and the long-term one if any load has such a part.

    A force with no characteristic value is taken as its design value over `load_factor`.
    """
    pairs = [(load, station) for load in loads for station in load.stations]
    forces = np.array([each for load in loads for each in [_in_service(load, load_factor)] * len(load.stations)])
    elastic, cracking = _uncracked(basis, [station for _, station in pairs], forces)
    ratios = k_crc.each(*cracking.T, basis.concrete.R_bt_n)
    cracked = _may_govern(pairs, forces, np.flatnonzero(ratios > 1))
    scales = np.array([(1, 1 / ratios[i], pairs[i][0].long_share) for i in cracked]).reshape(-1, 3, 1)
    stations = [pairs[i][1] for i in cracked for _ in range(3)]
    planes, sound = service_planes(basis, stations, (scales * forces[cracked, None]).reshape(-1, 3))
    solved = dict(zip(cracked.tolist(), planes.reshape(-1, 3, 3), strict=True))
    unsound = cracked[~sound.reshape(-1, 3).all(axis=1)].tolist()

    def state(i: int) -> _State:
        return _State(*pairs[i], forces[i], elastic[i], tuple(cracking[i]), solved.get(i, np.zeros((3, 3))))

    states = [state(i) for i in solved if i not in unsound] or [state(int(np.argmin(np.where(ratios > 1, 1, -ratios))))]
    checks = []
    for rule, long_term in zip(rules, (False, True), strict=True):
        if long_term and not any(load.long_share for load in loads):
            continue
        check = _widest(rule, basis, states, limits, long_term)
        if unsound and check.status is not Status.FAIL:
            load, station = pairs[unsound[0]]
            check = rule.not_checked(NO_EQUILIBRIUM, where=load.where(station.place))
        checks.append(check)
    return checks


def _may_govern(pairs: Sequence[tuple[Load, Station]], forces: Array, rows: Index) -> Index:
    """Of loads that differ only in size and meet the same section, the greatest opens the widest crack."""
    sizes = np.abs(forces[rows]).sum(axis=1)
    ways = (forces[rows] / sizes[:, None]).round(12) + 0.0
    greatest = {
        (station.outline, station.bars, load.long_share, ways[i].tobytes()): rows[i]
        for i in np.argsort(-sizes, kind="stable")[::-1].tolist()
        for load, station in [pairs[rows[i]]]
    }
    return np.sort(np.array(list(greatest.values()), dtype=np.intp))


def _in_service(load: Load, load_factor: float) -> list[float]:
    """Compression closes cracks, so beside a known moment the cautious guess at it is the smaller one."""
    known = load.characteristic
    relieves = load.N < 0 and ("My" in known or "Mz" in known)
    N = load.N / (GREATEST_LOAD_FACTOR / load_factor if relieves else load_factor)
    return [known.get("N", N), known.get("My", load.My / load_factor), known.get("Mz", load.Mz / load_factor)]


def _uncracked(basis: Basis, stations: Sequence[Station], forces: Array) -> tuple[Array, Array]:
    """Elastic stress planes of the transformed sections, and (sigma_M, N, A_red, gamma) for each row."""
    planes, cracking = np.zeros((len(forces), 3)), np.zeros((len(forces), 4))
    rows_of: dict[Station, list[int]] = {}
    for row, station in enumerate(stations):
        rows_of.setdefault(station, []).append(row)
    for station, rows in rows_of.items():
        outline = station.outline
        lever = np.column_stack(
            [np.ones(len(station.bars) + 1), -np.vstack([outline.centroid, station.places])[:, ::-1]]
        )
        areas = np.concatenate([[outline.area], station.areas * (E_S / basis.concrete.E_b - 1)])
        stiffness = (lever.T * areas) @ lever
        stiffness[1:, 1:] += outline.second_moments[::-1, ::-1]
        planes[rows] = np.linalg.solve(stiffness, forces[rows].T).T
        corners = outline.edges[:, 0]
        edge = (planes[rows, :1] - planes[rows, 1:] @ corners[:, ::-1].T).max(axis=1)
        N, A_red = forces[rows, 0], stiffness[0, 0]
        gamma = [1.3 if outline.is_convex or _narrow_in_tension(station, plane) else 1.0 for plane in planes[rows]]
        cracking[rows] = np.column_stack([edge - N / A_red, N, np.full(len(rows), A_red), gamma])
    return planes, cracking


def _narrow_in_tension(station: Station, plane: Array) -> bool:
    """Whether the section is a tee with its flange in compression."""
    axis = int(abs(plane[1]) >= abs(plane[2]))
    lower = plane[2 - axis] > 0
    widest = station.outline.width_range(axis, *((0, 0.5) if lower else (0.5, 1)))[1]
    return widest < 1.05 * station.outline.webs[axis]


def _widest(rule: Rule, basis: Basis, states: Sequence[_State], limits: CrackLimits, long_term: bool) -> Check:
    """Works out the states in falling order of an upper bound on their width, skipping those that cannot be wider."""

    def bound(state: _State) -> float:
        whole, first, lasting = (_outer_stress(state.station, plane) for plane in state.planes)
        if long_term and whole and not lasting:
            return _NO_WIDTH
        opening = [max(stress - 0.8 * first, 0.2 * stress) for stress in (whole, lasting)]
        stress = PHI_1_LONG * opening[1] if long_term else opening[0] + (PHI_1_LONG - 1) * opening[1]
        bars = state.station.bars
        phi_2 = max(0.5, limits.plain_bar_phi_2) if any(bar.rebar.plain for bar in bars) else 0.5
        spacing = min(40 * max((bar.diameter for bar in bars), default=1.0), 400 * mm)
        return phi_2 * (1.2 if state.forces[0] > 0 else 1.0) * stress / E_S * spacing

    widest: Check | None = None
    for most, state in sorted(((bound(state), state) for state in states), key=lambda pair: -pair[0]):
        if widest and widest.comparison and 0 < most <= widest.comparison.value.si:
            continue
        if widest and long_term and 0 < most <= _NO_WIDTH:
            continue
        check = _explain(rule, basis, state, limits, long_term)
        widest = check if widest is None or check.severity < widest.severity else widest
    assert widest is not None
    return widest


def _outer_stress(station: Station, plane: Array) -> float:
    """From the strain, so that a bar which yields or slips gives a wide crack."""
    return float(E_S * strains(plane, station.places[station.areas > 0]).max(initial=0.0))


def _explain(rule: Rule, basis: Basis, state: _State, limits: CrackLimits, long_term: bool) -> Check:
    load, station = state.load, state.station
    where, limit = load.where(station.place), limits.long_term if long_term else limits.short_term
    sheet = Sheet(notes=() if load.located else (WEAKEST,))
    for key, symbol, value in zip(("N", "My", "Mz"), load.symbols, state.forces, strict=True):
        if value:
            origin = Origin.FORCES if key in load.characteristic else Origin.DEFAULT
            sheet.put(symbol, value, kN if key == "N" else kNm, CHARACTERISTIC, origin)
    sheet.put("A_red", state.cracking[2], mm2, TRANSFORMED, Origin.MODEL)
    sheet.put("sigma_M", state.cracking[0], MPa, BENDING_STRESS, Origin.SOLVER, _FORMING)
    if sheet.apply(k_crc, *state.cracking, basis.concrete.R_bt_n) <= 1:
        return rule.at_most(sheet.put("a_crc", 0.0, mm, UNCRACKED, Origin.FORMULA, _FORMING), limit, mm, sheet, where)
    whole, first, lasting = (_outer_stress(station, plane) for plane in state.planes)
    if whole == 0:
        return rule.not_checked(NO_BAR_IN_CRACK, sheet, where)
    sheet.put("sigma_s", whole, MPa, BAR_STRESS, Origin.SOLVER, _STRESS)
    sheet.put("sigma_s_crc", first, MPa, AT_CRACKING, Origin.SOLVER, _STRESS)
    spacing, plain = _spacing(sheet, state)
    if plain:
        sheet.note(PLAIN_BARS)
    phi_2, phi_3 = limits.plain_bar_phi_2 if plain else 0.5, 1.2 if state.forces[0] > 0 else 1.0

    def width(symbol: str, phi_1: float, stress: float) -> float:
        return sheet.apply_as(
            symbol, a_crc, phi_1, phi_2, phi_3, sheet.apply(psi_s, first, stress), stress, E_S, spacing
        )

    if lasting == 0:
        return rule.at_most(0.0 if long_term else width("a_crc", 1.0, whole), limit, mm, sheet, where)
    sheet.put("sigma_s_l", lasting, MPa, UNDER_LONG, Origin.SOLVER, _STRESS)
    found = width("a_crc_1", PHI_1_LONG, lasting)
    if not long_term:
        found = sheet.apply(a_crc_short, found, width("a_crc_2", 1.0, whole), width("a_crc_3", 1.0, lasting))
    return rule.at_most(found, limit, mm, sheet, where)


def _spacing(sheet: Sheet, state: _State) -> tuple[float, bool]:
    """The crack spacing, and whether any bar in tension is plain."""
    station, outline = state.station, state.station.outline
    strain = np.where(station.areas > 0, np.maximum(strains(state.planes[0], station.places), 0), 0)
    weights = station.areas * strain / strain.max()
    corners = outline.edges[:, 0]
    A_bt = outline.area
    slope = -state.elastic[:0:-1]
    if strains(state.planes[0], corners).min() < 0 and slope.any():
        normal = slope / np.linalg.norm(slope)
        levels = corners @ normal
        zone = strains(state.elastic, corners).max() / np.linalg.norm(slope)
        a = levels.max() - np.average(station.places @ normal, weights=weights)
        A_bt = outline.strip(normal, min(max(zone, 2 * a), np.ptp(levels) / 2)).area
    sheet.put("A_bt", A_bt, mm2, TENSION_ZONE, Origin.SOLVER, l_s.clause)
    A_s = sheet.put("A_s", weights.sum(), mm2, TENSION_STEEL, Origin.SOLVER, l_s.clause)
    d_s = A_s / float((weights / [bar.diameter for bar in station.bars]).sum())
    plain = any(bar.rebar.plain for bar, weight in zip(station.bars, weights, strict=True) if weight)
    return sheet.apply(l_s, A_bt, A_s, d_s), plain
