"""Strength of normal sections under N, My and Mz, by the nonlinear deformation model (8.1.20-8.1.30)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from calc.core import NOT_CONVERGED, Check, Clause, Origin, Rule, Sheet, Status, Text, formula, reason
from calc.core.units import Force, Moment, MPa, kN, kNm, mm, mm2, one
from calc.member.sections import load_factors, strains
from calc.member.slenderness import Magnified, Plane, design_moments
from calc.sp63.design import WEAKEST, Basis, Load, R_b_d, Station, describe
from calc.sp63.materials import REBAR_TABLES, SP63
from geometry.solids.frame import Array

MODEL = Clause(SP63, "8.1.20–8.1.30")
STRENGTH = Rule("rc.strength", MODEL, Text("Strength of normal sections", "Прочность нормальных сечений"))

AXIAL = Text("Axial force, tension positive", "Продольная сила, растяжение положительно")
MOMENT = Text("Bending moment", "Изгибающий момент")
FACTOR = Text("Load factor at failure", "Коэффициент запаса по нагрузке")
TENSILE = Text("Design strength of the bars in tension", "Расчётное сопротивление арматуры растяжению")
COMPRESSIVE = Text("Design strength of the bars in compression", "Расчётное сопротивление арматуры сжатию")
CONCRETE_STRAIN = Text("Extreme concrete strain at failure", "Краевая деформация бетона в предельном состоянии")
BAR_STRAIN = Text("Greatest bar strain at failure", "Наибольшая деформация арматуры в предельном состоянии")
DEPTH = Text("Depth of the section", "Высота сечения")
BARS_HERE = Text("Bars that count in this section", "Стержни, учтённые в этом сечении")
LAYERS = {
    -1: Text("Developed steel of the strip, -z face", "Учтённая арматура полосы у грани -z"),
    1: Text("Developed steel of the strip, +z face", "Учтённая арматура полосы у грани +z"),
}
TO_THE_FACE = Text("From its centre to that face", "Расстояние от её центра до этой грани")
_FORCES = (kN, kNm, kNm), (AXIAL, MOMENT, MOMENT)
BUCKLES = reason(
    "rc_buckles",
    "The compression of {force} reaches the critical force of {critical}",
    "Сжимающая сила {force} достигает условной критической силы {critical}",
)
NOTHING_CARRIES = reason(
    "rc_no_capacity",
    "No anchored bar takes the tension at this section, so it cannot carry {force}",
    "В сечении нет заанкеренной арматуры, воспринимающей растяжение, поэтому оно не несёт {force}",
)


@formula(MODEL, Text("Ultimate moment", "Предельный момент"))
def M_ult(gamma_ult: float, M: Moment) -> Moment:
    return gamma_ult * M


@formula(MODEL, Text("Ultimate axial force", "Предельная продольная сила"))
def N_ult(gamma_ult: float, N: Force) -> Force:
    return gamma_ult * N


@formula(MODEL, Text("Resultant moment", "Равнодействующий момент"), symbol="M")
def resultant(M_y: Moment, M_z: Moment) -> Moment:
    return (M_y**2 + M_z**2) ** 0.5


@dataclass(frozen=True, slots=True)
class Trial:
    """One set of design forces on one section, and once solved, what it gave."""

    load: Load
    station: Station
    long_term: bool
    moments: tuple[Magnified, Magnified]
    factor: float = math.nan
    plane: Array | None = None

    @property
    def forces(self) -> tuple[float, float, float]:
        return self.load.N, self.moments[0].moment, self.moments[1].moment

    @property
    def critical(self) -> float:
        return min(moment.N_cr for moment in self.moments)

    @property
    def buckles(self) -> bool:
        return self.critical <= -self.load.N

    @property
    def least_factor(self) -> float:
        return min(self.factor, self.critical / -self.load.N) if self.buckles else self.factor


@dataclass(frozen=True, slots=True)
class Strength:
    """The governing check, and the trials that converged, the worst first."""

    check: Check
    trials: tuple[Trial, ...]


def check_strength(rule: Rule, basis: Basis, loads: Sequence[Load], planes: Sequence[Plane]) -> Strength:
    """`planes` holds the plane of My and, unless the member is a strip of a plate, that of Mz."""
    trials = [trial for load in loads for trial in _trials(basis, load, planes)]
    solved: list[Trial] = []
    unsolved: list[Trial] = []
    for long_term in {trial.long_term for trial in trials}:
        batch = [trial for trial in trials if trial.long_term == long_term]
        found = load_factors(basis, [t.station for t in batch], np.array([t.forces for t in batch]), long_term)
        for trial, factor, converged, plane in zip(batch, found.factor, found.converged, found.planes, strict=True):
            if converged and not math.isnan(factor):
                solved.append(Trial(trial.load, trial.station, long_term, trial.moments, float(factor), plane))
            else:
                unsolved.append(trial)
    solved.sort(key=lambda trial: (not trial.buckles and trial.factor >= 1, trial.least_factor))
    check = _explain(rule, basis, solved[0]) if solved else None
    if check is None or (unsolved and check.status is not Status.FAIL):
        return Strength(rule.not_checked(NOT_CONVERGED, where=unsolved[0].load.where(unsolved[0].station.place)), ())
    return Strength(check, tuple(solved))


def _trials(basis: Basis, whole: Load, planes: Sequence[Plane]) -> Iterator[Trial]:
    for load, long_term in whole.by_duration():
        for moments, station in product(_moment_pairs(basis, load, planes), load.stations):
            yield Trial(load, station, long_term, moments)


def _moment_pairs(basis: Basis, load: Load, planes: Sequence[Plane]) -> list[tuple[Magnified, Magnified]]:
    """In compression, the accidental eccentricity acts in one plane at a time; deflection acts in both."""
    given = (load.My, load.Mz)
    options = [[Magnified(moment)] for moment in given]
    if load.N >= 0:
        return [(options[0][0], options[1][0])]
    pairs = {}
    for accidental in planes:
        for i, plane in enumerate(planes):
            options[i] = design_moments(plane, basis.concrete, -load.N, given[i], load.long_share, plane is accidental)
        for about_y, about_z in product(*options):
            pairs[about_y.moment, about_z.moment] = (about_y, about_z)
    return list(pairs.values())


def _explain(rule: Rule, basis: Basis, trial: Trial) -> Check:
    load, station = trial.load, trial.station
    where = load.where(station.place)
    sheet = Sheet(load.steps, () if load.located else (WEAKEST,))
    for symbol, value, unit, title in zip(load.symbols, (load.N, load.My, load.Mz), *_FORCES, strict=True):
        if value:
            derived = load.steps and unit is kNm
            sheet.put(symbol, value, unit, title, Origin.FORMULA if derived else Origin.FORCES)
    for moment in trial.moments:
        if moment.explain:
            moment.explain(sheet)
    if trial.buckles and trial.least_factor < trial.factor:
        why = BUCKLES(force=kN.of(-load.N), critical=kN.of(trial.critical))
        return replace(rule.at_most(-load.N, trial.critical, kN, sheet, where), status=Status.FAIL, reason=why)
    if math.isinf(trial.factor):
        return rule.at_most(0.0, 1.0, one, sheet, where)
    _section(sheet, trial)
    _materials(sheet, basis, trial)
    factor = sheet.put("gamma_ult", trial.factor, one, FACTOR, Origin.SOLVER, MODEL)
    N, My, Mz = trial.forces
    M = sheet.apply(resultant, My, Mz) if My and Mz else abs(My + Mz)
    bends = abs(N) * station.outline.size.min() < M
    demand = (kNm if bends else kN).of(M if bends else abs(N))
    if factor == 0:
        return rule.at_most(demand.si, 0.0, demand.unit, sheet, where).with_status(
            Status.FAIL, NOTHING_CARRIES(force=demand)
        )
    capacity = sheet.apply(M_ult, factor, demand.si) if bends else sheet.apply(N_ult, factor, demand.si)
    return rule.at_most(demand.si, capacity, demand.unit, sheet, where)


def _section(sheet: Sheet, trial: Trial) -> None:
    station, h = trial.station, float(trial.station.outline.size[1])
    sheet.put("h", h, mm, DEPTH, Origin.MODEL)
    if not trial.load.strip:
        sheet.state(BARS_HERE, describe([b.diameter for b in station.bars if b.tension or b.compression]), Origin.MODEL)
        return
    for bar in station.bars:
        side = 1 if bar.z > 0.001 else -1
        sheet.put("A_s", bar.area, mm2, LAYERS[side], Origin.MODEL)
        sheet.put("a", h / 2 - side * bar.z, mm, TO_THE_FACE, Origin.MODEL)


def _materials(sheet: Sheet, basis: Basis, trial: Trial) -> None:
    """The strengths that the solver used, how the most stretched bar is anchored, and the strains it ended at."""
    station = trial.station
    sheet.apply(R_b_d, basis.gamma_b1(trial.long_term), basis.gamma_b3, basis.concrete.R_b)
    for rebar in dict.fromkeys(bar.rebar for bar in station.bars):
        sheet.put("R_s", rebar.R_s, MPa, TENSILE, Origin.TABLE, REBAR_TABLES)
        R_sc = rebar.R_sc if trial.long_term else rebar.R_sc_short
        sheet.put("R_sc", R_sc, MPa, COMPRESSIVE, Origin.TABLE, REBAR_TABLES)
    at_failure = np.zeros(len(station.bars)) if trial.plane is None else strains(trial.plane, station.places)
    held = [(-round(at_failure[i], 5), bar.tension, i) for i, bar in enumerate(station.bars) if bar.embedment]
    if held and (embedment := station.bars[min(held)[2]].embedment):
        embedment.explain(sheet, basis.concrete)
    if trial.factor and trial.plane is not None:
        extreme = strains(trial.plane, station.outline.edges[:, 0]).min()
        sheet.put("eps_b", extreme, one, CONCRETE_STRAIN, Origin.SOLVER, MODEL)
        if station.areas.any():
            greatest = strains(trial.plane, station.places[station.areas > 0]).max()
            sheet.put("eps_s", greatest, one, BAR_STRAIN, Origin.SOLVER, MODEL)
