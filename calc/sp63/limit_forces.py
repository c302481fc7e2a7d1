"""Strength by limit forces (8.1.8-8.1.16), which 8.1.1 allows for rectangles, tees and I-sections.

The section has to be loaded in its plane of symmetry. The concrete carries R_b over the depth x, and the bars of the
two outer thirds of the depth carry their strengths; those between are left out. `LimitForces` finds the load factor at
which the moment about the tension bars reaches M_u, so eccentricity and deflection are as for the nonlinear model.
A rectangle with e_0 <= h/30 may instead be checked by the factor phi (8.1.16).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from calc.core import Check, Clause, Origin, Rule, Scratch, Sheet, Text, formula, worst
from calc.core.maths import minimum
from calc.core.units import Area, Force, Moment, Size, Stress, kN, mm, mm2, one
from calc.member.reinforced import ReinforcedStrength
from calc.member.sections import Reinforced, fill, unsolved
from calc.member.slenderness import E_S, Plane
from calc.member.strength import Trial, forces_sheet
from calc.section import Ultimate
from calc.sp63.design import Basis, Load, R_b_d, Station
from calc.sp63.diagrams import concrete_strains
from calc.sp63.materials import SP63
from geometry.solids.frame import Array
from geometry.tolerances import SAME_LENGTH

METHOD = Clause(SP63, "8.1.8–8.1.16")
_AXIAL = Clause(SP63, "8.1.16")
_ALIKE = 0.01  # sizes that differ by less than this share are equal, in telling a shape
_HALVINGS = 30

# Table 8.1: phi at these l0/h. Long-term, by the greatest class that a row serves; then short-term.
_SLENDERNESS = (6, 10, 15, 20)
_LONG_TERM_PHI = {55: (0.92, 0.90, 0.83, 0.70), 60: (0.91, 0.89, 0.80, 0.65), 80: (0.90, 0.88, 0.79, 0.64)}
_SHORT_TERM_PHI = (0.90, 0.90, 0.875, 0.85)
_LEAST_CLASS = 20

IN_TENSION = Text("Force in the tension bars at their strength", "Предельное усилие в растянутой арматуре")
IN_COMPRESSION = Text("Force that the compression bars take", "Усилие в сжатой арматуре")
EFFECTIVE_DEPTH = Text("Effective depth", "Рабочая высота")
OVERHANGS = Text("Area of the compressed overhangs", "Площадь сжатых свесов полки")
ZONE = Text("Depth of the compressed zone", "Высота сжатой зоны")
PHI = Text("Factor for slenderness", "Коэффициент продольного изгиба")
ALL_BARS = Text("Force in all the bars at their strength", "Предельное усилие во всей продольной арматуре")


@formula(Clause(SP63, "8.1.6"), Text("Limit of the compressed zone", "Граничная относительная высота сжатой зоны"))
def xi_R(k: float, R_s: Stress, E_s: Stress, eps_b2: float) -> float:
    return k / (1 + R_s / (E_s * eps_b2))


@formula(METHOD, ZONE, symbol="x")
def x_yielding(N: Force, N_s: Force, N_sc: Force, R_b_d: Stress, A_ov: Area, b: Size) -> Size:
    return (N + N_s - N_sc - R_b_d * A_ov) / (R_b_d * b)


@formula(METHOD, ZONE, symbol="x")
def x_limited(xi_R: float, h_0: Size) -> Size:
    return xi_R * h_0


@formula(METHOD, ZONE, symbol="x")
def x_deep(
    N: Force, N_s: Force, N_sc: Force, R_b_d: Stress, A_ov: Area, b: Size, xi_R: float, h_0: Size, h: Size
) -> Size:
    return minimum(
        (N + N_s * (1 + xi_R) / (1 - xi_R) - N_sc - R_b_d * A_ov) / (R_b_d * b + 2 * N_s / (h_0 * (1 - xi_R))), h
    )


@formula(METHOD, Text("Ultimate moment about the tension bars", "Предельный момент относительно растянутой арматуры"))
def M_u(R_b_d: Stress, b: Size, x: Size, h_0: Size, A_ov: Area, h_f: Size, N_sc: Force, a_c: Size) -> Moment:
    return R_b_d * (b * x * (h_0 - x / 2) + A_ov * (h_0 - h_f / 2)) + N_sc * (h_0 - a_c)


@formula(_AXIAL, Text("Ultimate axial force", "Предельная продольная сила"), symbol="N_ult")
def N_ult_axial(phi: float, R_b_d: Stress, A: Area, N_sc: Force) -> Force:
    return phi * (R_b_d * A + N_sc)


@dataclass(frozen=True, slots=True)
class _Profile:
    """A section bent one way. Depths run from the compressed face; `axis_depth` is that of the member's axis."""

    b: float
    h: float
    b_f: float
    h_f: float
    axis_depth: float
    N_s: float
    R_s: float
    h_0: float
    N_sc: float
    a_c: float


@lru_cache(maxsize=1024)
def _profile(station: Station, axis: int, sense: int, long_term: bool) -> _Profile | None:
    """Under a moment of this `sense` that bends it along `axis`. None where the method does not apply."""
    outline = station.outline
    flange = _flange(station, axis, sense)
    if flange is None or not station.bars:
        return None
    h = float(outline.size[axis])
    axis_depth = float((sense * outline.bounds[:, axis]).max())
    depths = axis_depth - sense * station.places[:, axis]
    R_sc = [bar.rebar.R_sc if long_term else bar.rebar.R_sc_short for bar in station.bars]
    pull = np.array([bar.area * bar.tension * bar.rebar.R_s for bar in station.bars]) * (depths > 2 * h / 3)
    push = np.array([bar.area * bar.compression for bar in station.bars]) * R_sc * (depths < h / 3)
    off_plane = station.places[:, 1 - axis]
    if not pull.any() or any(
        abs(own @ off_plane) > _ALIKE * outline.size[1 - axis] * own.sum() for own in (pull, push)
    ):
        return None
    b_f, h_f = flange
    return _Profile(
        b=outline.webs[axis],
        h=h,
        b_f=b_f,
        h_f=h_f,
        axis_depth=axis_depth,
        N_s=float(pull.sum()),
        R_s=max(bar.rebar.R_s for bar in station.bars),
        h_0=float(np.average(depths, weights=pull)),
        N_sc=float(push.sum()),
        a_c=float(np.average(depths, weights=push)) if push.any() else 0.0,
    )


def _flange(station: Station, axis: int, sense: int) -> tuple[float, float] | None:
    """The width and the thickness of the compressed flange: the web and 0 for a rectangle. None for other shapes."""
    outline = station.outline
    b, h, moments = outline.webs[axis], float(outline.size[axis]), outline.second_moments
    skew = abs(moments[0, 1]) > _ALIKE * np.sqrt(moments[0, 0] * moments[1, 1])
    if skew or b <= 0 or outline.is_round or abs(outline.centroid[1 - axis]) > _ALIKE * outline.size[1 - axis]:
        return None
    overhangs = outline.strip(sense * np.eye(2)[axis], h / 2).area - b * h / 2
    if abs(overhangs) < _ALIKE * b * h / 2:
        return b, 0.0
    _, b_f = outline.width_range(axis, *((0.5, 1.0) if sense > 0 else (0.0, 0.5)))
    if overhangs < 0 or b_f <= b:
        return None
    h_f = overhangs / (b_f - b)
    is_even = outline.strip(sense * np.eye(2)[axis], h_f).area > (1 - _ALIKE) * b_f * h_f
    return (b_f, h_f) if is_even else None


def _resistance(sheet: Sheet, basis: Basis, section: _Profile, N: float, long_term: bool) -> float:
    """M_u under a compression N >= 0."""
    R_b = sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    N_s = sheet.put("N_s", section.N_s, kN, IN_TENSION, Origin.MODEL)
    N_sc = sheet.put("N_sc", min(section.N_sc, N + N_s), kN, IN_COMPRESSION, Origin.MODEL)
    h_0 = sheet.put("h_0", section.h_0, mm, EFFECTIVE_DEPTH, Origin.MODEL)
    k = 0.8 if basis.concrete.B < 70 else 0.7
    limit = sheet.apply(xi_R, k, section.R_s, E_S, concrete_strains(basis.concrete).eps_b2)

    def zone(sheet: Sheet, b: float, A_ov: float) -> float:
        x = sheet.apply(x_yielding, N, N_s, N_sc, R_b, A_ov, b)
        if x <= limit * h_0:
            return x
        if N == 0:
            return sheet.apply(x_limited, limit, h_0)
        return sheet.apply(x_deep, N, N_s, N_sc, R_b, A_ov, b, limit, h_0, section.h)

    b, A_ov = section.b_f, 0.0
    if section.h_f and zone(Scratch(), b, A_ov) > section.h_f:
        b = section.b
        A_ov = sheet.put("A_ov", (section.b_f - b) * section.h_f, mm2, OVERHANGS, Origin.MODEL)
    return sheet.apply(M_u, R_b, b, zone(sheet, b, A_ov), h_0, A_ov, section.h_f, N_sc, section.a_c)


def _bent(station: Station, forces: Sequence[float], long_term: bool) -> list[tuple[_Profile, float]]:
    """The ways in which the section may fail, each with the moment about its tension bars. None if not covered.

    A compression may also crush the face that the moment relieves.
    """
    N, My, Mz = forces
    if N > 0 or (My and Mz) or not (My or Mz):
        return []
    axis, M = (1, My) if My else (0, Mz)
    own = 1 if M > 0 else -1
    ways = []
    for sense in (own, -own) if N else (own,):
        section = _profile(station, axis, sense, long_term)
        if section is None:
            return []
        if (demand := sense * M - N * (section.h_0 - section.axis_depth)) > 0:
            ways.append((section, demand))
    return ways


def _factor(basis: Basis, section: _Profile, N: float, demand: float, long_term: bool) -> float:
    """On a compression N >= 0 and on its moment about the tension bars, by halving."""
    if N == 0:
        return _resistance(Scratch(), basis, section, 0.0, long_term) / demand
    low, high = 0.0, (basis.concrete.R_b * section.b_f * section.h + section.N_sc) * section.h / demand
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if middle * demand <= _resistance(Scratch(), basis, section, middle * N, long_term):
            low = middle
        else:
            high = middle
    return low


def covers(load: Load) -> bool:
    """Whether the method applies to this load on all its sections."""
    for part, long_term in load.by_duration():
        My = part.My if part.My or part.Mz else 1.0  # a compression alone has its accidental eccentricity
        if not all(_bent(station, (part.N, My, part.Mz), long_term) for station in load.stations):
            return False
    return True


class _Solver(Reinforced):
    """What limit forces do not cover, such as a tee bent sideways, is left to the nonlinear model."""

    def ultimate(self, stations: Sequence[Station], loads: Array, long_term: bool = False) -> Ultimate:
        found = unsolved(len(loads))
        for row, (station, forces) in enumerate(zip(stations, loads.tolist(), strict=True)):
            if ways := _bent(station, forces, long_term):
                factors = [_factor(self.basis, section, -forces[0], demand, long_term) for section, demand in ways]
                found.factor[row], found.converged[row] = min(factors), True
        others = np.flatnonzero(~found.converged)
        fill(found, others, super().ultimate([stations[row] for row in others.tolist()], loads[others], long_term))
        return found


class LimitForces(ReinforcedStrength):
    planes_apart = True

    def __init__(self, basis: Basis) -> None:
        self.basis, self.solver = basis, _Solver(basis)

    def record_failure(self, sheet: Sheet, trial: Trial) -> None:
        N, _, _ = forces = trial.at_failure
        ways = _bent(trial.station, forces, trial.long_term)
        if not ways:
            super().record_failure(sheet, trial)
            return
        section, _ = min(ways, key=lambda way: _factor(self.basis, way[0], -N, way[1], trial.long_term))
        _resistance(sheet, self.basis, section, abs(N), trial.long_term)


def check_axial(rule: Rule, basis: Basis, load: Load, planes: Sequence[Plane]) -> Check | None:
    """By 8.1.16. None unless the load compresses rectangles with e_0 <= h/30 and l_0 <= 20*h in every plane."""
    rows = [row for greatest, row in _LONG_TERM_PHI.items() if _LEAST_CLASS <= basis.concrete.B <= greatest]
    is_rectangle = all(each.outline.area > (1 - _ALIKE) * each.outline.size.prod() for each in load.stations)
    if not (rows and planes and is_rectangle):
        return None
    slenderness = max(plane.support.l_0 / plane.h for plane in planes)
    checks = []
    for part, long_term in load.by_duration():
        if part.N >= 0 or slenderness > _SLENDERNESS[-1] or not all(is_central(part, plane) for plane in planes):
            return None
        phi = float(np.interp(slenderness, _SLENDERNESS, rows[0] if long_term else _SHORT_TERM_PHI))
        for station in load.stations:
            sheet = forces_sheet(part)
            R_b = sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
            in_bars = 0.0
            for bar in station.bars:
                in_bars += bar.area * bar.compression * (bar.rebar.R_sc if long_term else bar.rebar.R_sc_short)
            sheet.put("N_sc", in_bars, kN, ALL_BARS, Origin.MODEL)
            sheet.put("phi", phi, one, PHI, Origin.TABLE, _AXIAL)
            capacity = sheet.apply(N_ult_axial, phi, R_b, station.outline.area, in_bars)
            checks.append(rule.at_most(-part.N, capacity, kN, sheet, part.where(station.place)))
    return worst(checks)


def is_central(load: Load, plane: Plane) -> bool:
    M = abs(load.My if plane.support.axis else load.Mz)
    found = plane.eccentric(np.array([-load.N]), np.array([M]), np.zeros(1), creep=False, accidental=True)
    return bool(found.e_0[0] <= plane.h / 30 + SAME_LENGTH)
