"""Strength of normal sections: the nonlinear model (3.2.3, 4.2.3), and for beams the rigid-plastic moment."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from calc.composite.analysis import BARS, CONCRETE, STEEL, Analysis, State
from calc.composite.deflection import BendingPlane
from calc.composite.documents import guide
from calc.composite.plastic import Plastic
from calc.composite.section import Cut, Materials, as_cut
from calc.core import NOT_CONVERGED, Check, Origin, Rule, Sheet, Status, Text, reason
from calc.core.units import MPa, kN, kNm, one
from calc.member import strength as rc
from calc.sp63.design import WEAKEST, Load, R_b_d
from geometry.solids.frame import Array

MODEL = guide("3.2.3, 4.2.3")
STRENGTH = Rule(
    "composite.strength", MODEL, Text("Strength, nonlinear model", "Прочность по нелинейной деформационной модели")
)
PLASTIC = Rule("composite.plastic", guide("3.1.1"), Text("Strength, rigid-plastic", "Прочность по предельным усилиям"))

MATERIALS = {CONCRETE: Text("concrete", "бетон"), STEEL: Text("the I", "двутавр"), BARS: Text("bars", "стержни")}
_SUBSCRIPTS = {CONCRETE: "b", STEEL: "st", BARS: "s"}
STRAIN = Text("Extreme strain at failure: {material}", "Краевая деформация в предельном состоянии: {material}")
STRESS = Text("Extreme stress at failure: {material}", "Краевое напряжение в предельном состоянии: {material}")
CONCRETE_PART = Text("At failure, in the reinforced concrete part", "Предельное усилие в железобетонной части")
STEEL_PART = Text("At failure, in the steel part", "Предельное усилие в стальной части")
BUCKLES = reason("composite_buckles", rc.BUCKLES.en, rc.BUCKLES.ru)
ONLY_NONLINEAR = reason(
    "composite_plastic_exceeded",
    "{broken}. The nonlinear model, which 3.1.1.2 ranks higher, does hold",
    "{broken}. По нелинейной модели, более точной согласно п. 3.1.1.2, прочность обеспечена",
)

Way = tuple[bool, int]
"""In one plane: whether the accidental eccentricity acts, and with (1) or against (-1) the moment."""


@dataclass(frozen=True, slots=True)
class Trial:
    """One set of design forces on one section. `number` is the load's place among those given."""

    number: int
    load: Load
    cut: Cut
    long_term: bool
    ways: tuple[Way, Way] | None
    forces: tuple[float, float, float]
    critical: float = math.inf
    factor: float = math.nan
    plane: Array | None = None

    @property
    def least_factor(self) -> float:
        """The load factor; below 1 also where the member buckles."""
        N = -self.forces[0]
        return min(self.factor, self.critical / N * (1 - 1e-12)) if self.critical <= N else self.factor


@dataclass(frozen=True, slots=True)
class Strength:
    """The governing check and the trials, the worst first. There are none unless all were solved or one fails."""

    check: Check
    trials: tuple[Trial, ...]


def check_strength(analysis: Analysis, loads: Sequence[Load], planes: Sequence[BendingPlane] = ()) -> Strength:
    """`planes` are those of My and Mz; loads with no compression need none."""
    solved, unsolved = [], []
    for long_term, trials in _trials(loads, planes):
        found = analysis.ultimate([trial.cut for trial in trials], np.array([t.forces for t in trials]), long_term)
        for trial, factor, converged, plane in zip(
            trials, found.factor.tolist(), found.converged, found.planes, strict=True
        ):
            if converged:
                solved.append(replace(trial, factor=factor, plane=plane))
            else:
                unsolved.append(trial)
    solved.sort(key=lambda trial: trial.least_factor)
    if unsolved and not (solved and solved[0].least_factor < 1):
        return Strength(STRENGTH.not_checked(NOT_CONVERGED, where=unsolved[0].load.where(unsolved[0].cut.place)), ())
    return Strength(_explain(analysis, solved[0], planes), tuple(solved))


def by_duration(loads: Sequence[Load]) -> dict[tuple[bool, bool], list[tuple[int, Load]]]:
    """Numbered loads, by whether they meet long-term strengths and whether any part of them creeps."""
    groups: dict[tuple[bool, bool], list[tuple[int, Load]]] = {}
    for number, whole in enumerate(loads):
        for load, long_term in whole.by_duration():
            groups.setdefault((long_term, load.long_share > 0), []).append((number, load))
    return groups


def _trials(loads: Sequence[Load], planes: Sequence[BendingPlane]) -> Iterator[tuple[bool, list[Trial]]]:
    for (long_term, creep), group in by_duration(loads).items():
        struts = [(number, load) for number, load in group if load.N < 0]
        options = _eccentric([load for _, load in struts], planes, creep) if struts else []
        trials = [
            Trial(number, load, as_cut(station), long_term, ways, (load.N, My, Mz), critical)
            for (number, load), own in zip(struts, options, strict=True)
            for (My, Mz, critical), ways in own.items()
            for station in load.stations
        ]
        trials += [
            Trial(number, load, as_cut(station), long_term, None, (load.N, load.My, load.Mz))
            for number, load in group
            if load.N >= 0
            for station in load.stations
        ]
        yield long_term, trials


def _eccentric(
    loads: Sequence[Load], planes: Sequence[BendingPlane], creep: bool
) -> list[dict[tuple[float, float, float], tuple[Way, Way]]]:
    """For each load, its distinct (My, Mz, N_cr). The accidental eccentricity acts in one plane at a time."""
    if len(planes) != 2:
        raise ValueError("a compressed member needs its two bending planes")
    N, My, Mz, share = np.array([(-load.N, load.My, load.Mz, load.long_share) for load in loads]).T
    found: list[dict[Way, tuple[Array, Array]]] = []
    for plane, M in zip(planes, (My, Mz), strict=True):
        least = plane.eccentric(N, 0 * M, share, creep, True).e_0
        found.append({})
        for accidental, way in ((False, 1), (True, 1), (True, -1)):
            each = plane.eccentric(N, way * np.abs(M), share, creep, accidental)
            moment = np.where((way > 0) | (np.abs(M) < N * least), np.where(M < 0, -way, way) * each.moment, np.nan)
            found[-1][accidental, way] = moment, np.where(moment == 0, np.inf, each.N_cr)
    options: list[dict[tuple[float, float, float], tuple[Way, Way]]] = [{} for _ in loads]
    for about_y, about_z in product(*found):
        if about_y[0] != about_z[0]:
            (M_y, critical_y), (M_z, critical_z) = found[0][about_y], found[1][about_z]
            for own, row in zip(
                options, np.column_stack([M_y, M_z, np.minimum(critical_y, critical_z)]).tolist(), strict=True
            ):
                if not math.isnan(row[0] + row[1]):
                    own.setdefault((row[0], row[1], row[2]), (about_y, about_z))
    return options


def forces_sheet(load: Load) -> Sheet:
    sheet = Sheet(notes=() if load.located else (WEAKEST,))
    for symbol, value in (("N", load.N), ("M_y", load.My), ("M_z", load.Mz)):
        if value:
            sheet.put(symbol, value, *((kN, rc.AXIAL) if symbol == "N" else (kNm, rc.MOMENT)), Origin.FORCES)
    return sheet


def record_strengths(sheet: Sheet, materials: Materials, cut: Cut, long_term: bool) -> None:
    basis = materials.basis
    sheet.apply(R_b_d, basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    sheet.note(*materials.steel.notes)
    held = [bar for bar in cut.bars if bar.embedment and bar.tension < 1]
    if held and (embedment := min(held, key=lambda bar: (not bar.tension, bar.tension)).embedment):
        embedment.explain(sheet, basis.concrete)


def _explain(analysis: Analysis, trial: Trial, planes: Sequence[BendingPlane]) -> Check:
    load, cut = trial.load, trial.cut
    sheet, where = forces_sheet(load), load.where(cut.place)
    for plane, M, (accidental, way) in zip(planes, (load.My, load.Mz), trial.ways or (), strict=False):
        if accidental or M:
            plane.eccentric(-load.N, way * abs(M), load.long_share, load.long_share > 0, accidental, sheet)
    if trial.least_factor < trial.factor:
        why = BUCKLES(force=kN.of(-load.N), critical=kN.of(trial.critical))
        return STRENGTH.at_most(-load.N, trial.critical, kN, sheet, where).with_status(Status.FAIL, why)
    if math.isinf(trial.factor) or trial.plane is None:
        return STRENGTH.at_most(0.0, 1.0, one, sheet, where)
    record_strengths(sheet, analysis.materials, cut, trial.long_term)
    factor = sheet.put("gamma_ult", trial.factor, one, rc.FACTOR, Origin.SOLVER, MODEL)
    _record_state(sheet, analysis.state(cut, trial.plane, trial.long_term))
    N, My, Mz = trial.forces
    M = sheet.apply(rc.resultant, My, Mz) if My and Mz else abs(My + Mz)
    bends = abs(N) * cut.shapes.size.min() < M
    demand = M if bends else abs(N)
    capacity = sheet.apply(rc.M_ult, factor, demand) if bends else sheet.apply(rc.N_ult, factor, demand)
    return STRENGTH.at_most(demand, capacity, kNm if bends else kN, sheet, where)


def _record_state(sheet: Sheet, state: State) -> None:
    for tag, strains in state.strains.items():
        end = 0 if tag == CONCRETE else int(np.abs(strains).round(12)[::-1].argmax() == 0)
        name, material = _SUBSCRIPTS[tag], MATERIALS[tag]
        sheet.put(f"eps_{name}", strains[end], one, STRAIN(material=material), Origin.SOLVER, MODEL)
        sheet.put(f"sigma_{name}", state.stresses[tag][end], MPa, STRESS(material=material), Origin.SOLVER, MODEL)
    for name, title, forces in (("b", CONCRETE_PART, state.concrete_part), ("st", STEEL_PART, state.steel_part)):
        for symbol, value in zip((f"N_{name}", f"M_y_{name}", f"M_z_{name}"), forces.round(0).tolist(), strict=True):
            if value:
                sheet.put(symbol, value, kN if symbol[0] == "N" else kNm, title, Origin.SOLVER, MODEL)


def check_plastic(materials: Materials, loads: Sequence[Load], nonlinear: Check) -> list[Check]:
    """For the loads that are My alone. Where only the nonlinear model holds, an engineer has to decide."""
    worst: dict[tuple[object, ...], tuple[Load, Cut, bool]] = {}
    for (long_term, _), group in by_duration(loads).items():
        for _, load in group:
            for cut in map(as_cut, load.stations if load.My and not load.N and not load.Mz else ()):
                key = cut.shapes, cut.bars, long_term, load.My > 0
                if key not in worst or abs(load.My) > abs(worst[key][0].My):
                    worst[key] = load, cut, long_term
    checks = []
    for load, cut, long_term in worst.values():
        sheet = forces_sheet(load)
        record_strengths(sheet, materials, cut, long_term)
        capacity, _ = Plastic(cut, materials, 1, 1 if load.My > 0 else -1, long_term).beam(sheet)
        checks.append(PLASTIC.at_most(abs(load.My), capacity, kNm, sheet, load.where(cut.place)))
    if not checks:
        return []
    check = min(checks, key=lambda check: check.severity)
    if check.status is Status.FAIL and nonlinear.status is Status.PASS:
        return [check.with_status(Status.REVIEW, ONLY_NONLINEAR(broken=check.reason))]
    return [check]
