"""Strength of normal sections under N, My and Mz, by the nonlinear deformation model (8.1.20-8.1.30).

1. Each load is taken whole on short-term strengths, and its long-term part on long-term ones.
2. A compression gets its design moments from `slenderness`. The accidental eccentricity acts in one plane at a time,
   and either way where it outweighs the moment; deflection acts in both planes.
3. Each set of design forces on each section that it meets is a trial. The solver finds the factor at which it fails,
   and `growth` lets the deflection grow with that factor.
4. The trial with the least factor is the check. An unsolved trial leaves it not checked, unless another one fails.

The kind of section gives only its solver and what is written down about it: see `StrengthModel`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from calc.core import NOT_CONVERGED, Check, Clause, Origin, Rule, Sheet, Status, Text, formula, reason
from calc.core.units import Force, Moment, kN, kNm, one
from calc.member.growth import load_factors
from calc.member.sections import Solver
from calc.member.slenderness import Plane, eta
from calc.sp63.design import WEAKEST, Load, Station
from calc.sp63.materials import SP63
from geometry.solids.frame import Array

MODEL = Clause(SP63, "8.1.20–8.1.30")
STRENGTH = Rule("rc.strength", MODEL, Text("Strength of normal sections", "Прочность нормальных сечений"))

AXIAL = Text("Axial force, tension positive", "Продольная сила, растяжение положительно")
MOMENT = Text("Bending moment", "Изгибающий момент")
GROWS = Text(
    "Effect of deflection at failure; the inner moment is then M·γ_ult·η_ult/η",
    "Коэффициент влияния прогиба в предельном состоянии; внутренний момент при этом равен M·γ_ult·η_ult/η",
)
FACTOR = Text("Load factor at failure", "Коэффициент запаса по нагрузке")
TENSILE = Text("Design strength of the bars in tension", "Расчётное сопротивление арматуры растяжению")
COMPRESSIVE = Text("Design strength of the bars in compression", "Расчётное сопротивление арматуры сжатию")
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
class DesignMoment:
    """The moment about one axis, with the effect of deflection.

    `accidental` is 1 if the accidental eccentricity acts with the given moment, -1 if against it, and 0 if it does not
    act in this plane.
    """

    moment: float
    N_cr: float = math.inf
    accidental: int = 0
    eta: float = 1.0

    @property
    def undeflected(self) -> float:
        return self.moment / self.eta


@dataclass(frozen=True, slots=True)
class Trial:
    """One set of design forces on one section, and what the solver gave.

    `number` is the load's place among those given, and `plane` the strain plane at failure. `held` has the factor
    and the plane with eta held under the acting N, and `grows` is False once they have replaced the others.
    """

    number: int
    load: Load
    station: Station
    long_term: bool
    moments: tuple[DesignMoment, DesignMoment]
    factor: float
    plane: Array
    held: tuple[float, Array] | None = None
    grows: bool = True

    @property
    def shown(self) -> Trial:
        """The more cautious of the two: a failure is the code's own inequality, with eta under the acting N."""
        if self.held is None or self.buckles or self.held[0] >= self.factor:
            return self
        factor, plane = self.held
        return replace(self, factor=factor, plane=plane, held=None, grows=False)

    @property
    def forces(self) -> tuple[float, float, float]:
        about_y, about_z = self.moments
        return self.load.N, about_y.moment, about_z.moment

    @property
    def critical(self) -> float:
        about_y, about_z = self.moments
        return min(about_y.N_cr, about_z.N_cr)

    @property
    def buckles(self) -> bool:
        return self.critical <= -self.load.N

    @property
    def at_failure(self) -> tuple[float, float, float]:
        """N, My and Mz under the load factor, with the deflection that they then cause."""
        N = self.factor * self.load.N
        if not self.grows:
            return N, self.factor * self.moments[0].moment, self.factor * self.moments[1].moment
        My, Mz = (self.factor * each.undeflected * eta(-N, each.N_cr) for each in self.moments)
        return N, My, Mz


@dataclass(frozen=True, slots=True)
class Strength:
    """The governing check and the trials, the worst first. There are none unless all were solved or one fails."""

    check: Check
    trials: tuple[Trial, ...]


class StrengthModel(ABC):
    """What the strength check needs of one kind of section. `buckles` is the reason given at the critical force.

    With `planes_apart`, a plane that has only the accidental eccentricity is checked without the moment of the other.
    """

    solver: Solver
    planes_apart = False
    buckles: Text = BUCKLES

    @abstractmethod
    def record_failure(self, sheet: Sheet, trial: Trial) -> None:
        """Writes down the section, the strengths that the solver used, and the state that it ended at."""

    def least_size(self, station: Station) -> float:
        """A load whose eccentricity exceeds this is shown as a moment, and any other as a force."""
        return float(station.outline.size.min())


Group = tuple[Sequence[Load], Sequence[Plane]]
"""Loads with the planes that they bend in."""


def check_strength(rule: Rule, model: StrengthModel, loads: Sequence[Load], planes: Sequence[Plane] = ()) -> Strength:
    """`planes` holds the plane of My and, unless the member is a strip of a plate, that of Mz.

    Loads with no compression need none.
    """
    solved: list[Trial] = []
    unsolved: list[Trial] = []
    for trial, converged in _trials(model, [(loads, planes)]):
        if converged and not math.isnan(trial.factor):
            solved.append(trial)
        else:
            unsolved.append(trial)
    solved.sort(key=lambda trial: trial.factor)
    one_fails = bool(solved) and solved[0].factor < 1
    if unsolved and not one_fails:
        where = unsolved[0].load.where(unsolved[0].station.place)
        return Strength(rule.not_checked(NOT_CONVERGED, where=where), ())
    governing = min((trial.shown for trial in solved), key=lambda trial: trial.factor)
    return Strength(_explain(rule, model, governing, planes), tuple(solved))


def least_factors(model: StrengthModel, groups: Sequence[Group]) -> Array:
    """The load factor of each load of each group in turn, with no check written; zero where there is no equilibrium."""
    factors = np.full(sum(len(loads) for loads, _ in groups), np.inf)
    for trial, converged in _trials(model, groups, each_counts=True):
        is_solved = converged and not math.isnan(trial.factor)
        factors[trial.number] = min(factors[trial.number], trial.factor if is_solved else 0.0)
    return factors


def by_duration(loads: Sequence[Load]) -> dict[tuple[bool, bool], list[tuple[int, Load]]]:
    """Numbered loads, by whether they meet long-term strengths and whether any part of them creeps."""
    groups: dict[tuple[bool, bool], list[tuple[int, Load]]] = {}
    for number, whole in enumerate(loads):
        for load, long_term in whole.by_duration():
            groups.setdefault((long_term, load.long_share > 0), []).append((number, load))
    return groups


def forces_sheet(load: Load) -> Sheet:
    """A sheet that opens with the design forces."""
    sheet = Sheet(load.steps, () if load.located else (WEAKEST,))
    symbol_N, symbol_My, symbol_Mz = load.symbols
    if load.N:
        sheet.put(symbol_N, load.N, kN, AXIAL, Origin.FORCES)
    for symbol, moment in ((symbol_My, load.My), (symbol_Mz, load.Mz)):
        if moment:
            sheet.put(symbol, moment, kNm, MOMENT, Origin.FORMULA if load.steps else Origin.FORCES)
    return sheet


def _trials(model: StrengthModel, groups: Sequence[Group], each_counts: bool = False) -> Iterator[tuple[Trial, bool]]:
    """Every trial, and whether the solver reached equilibrium. Those on the same strengths are solved together."""
    asked: dict[bool, list[tuple[int, Load, Station, tuple[DesignMoment, DesignMoment]]]] = {False: [], True: []}
    first = 0
    for loads, planes in groups:
        for (long_term, creep), alike in by_duration(loads).items():
            pairs = _moment_pairs([load for _, load in alike], planes, creep, model.planes_apart)
            for (number, load), own in zip(alike, pairs, strict=True):
                for moments, station in product(own, load.stations):
                    asked[long_term].append((first + number, load, station, moments))
        first += len(loads)

    for long_term, rows in asked.items():
        if not rows:
            continue
        stations = [station for _, _, station, _ in rows]
        forces = np.array([(load.N, M_y.undeflected, M_z.undeflected) for _, load, _, (M_y, M_z) in rows])
        critical = np.array([(M_y.N_cr, M_z.N_cr) for _, _, _, (M_y, M_z) in rows])
        found, held = load_factors(model.solver, stations, forces, critical, long_term, each_counts)
        for row, (number, load, station, moments) in enumerate(rows):
            factor, as_held = float(found.factor[row]), (float(held.factor[row]), held.planes[row])
            trial = Trial(number, load, station, long_term, moments, factor, found.planes[row], as_held)
            yield trial, bool(found.converged[row])


def _moment_pairs(
    loads: Sequence[Load], planes: Sequence[Plane], creep: bool, apart: bool
) -> list[list[tuple[DesignMoment, DesignMoment]]]:
    """For each load, its distinct pairs of design moments about y and about z."""
    pairs = [[(DesignMoment(load.My), DesignMoment(load.Mz))] for load in loads]
    rows = [row for row, load in enumerate(loads) if load.N < 0]
    if not rows:
        return pairs
    struts = [loads[row] for row in rows]
    if len(planes) < (1 if struts[0].strip else 2):
        raise ValueError("a compressed member needs its bending planes")

    about_y = _by_length(planes[0], struts, [load.My for load in struts], creep)
    about_z = [[DesignMoment(load.Mz)] for load in struts]
    if len(planes) > 1:
        about_z = _by_length(planes[1], struts, [load.Mz for load in struts], creep)
    for row, own_y, own_z in zip(rows, about_y, about_z, strict=True):
        distinct: dict[tuple[float, float, float], tuple[DesignMoment, DesignMoment]] = {}
        for M_y, M_z in product(own_y, own_z):
            if bool(M_y.accidental) == bool(M_z.accidental):
                continue
            if apart and M_y.accidental and not loads[row].My:
                M_z = DesignMoment(0.0)
            if apart and M_z.accidental and not loads[row].Mz:
                M_y = DesignMoment(0.0)
            distinct.setdefault((M_y.moment, M_z.moment, min(M_y.N_cr, M_z.N_cr)), (M_y, M_z))
        pairs[row] = list(distinct.values())
    return pairs


def _by_length(plane: Plane, struts: Sequence[Load], given: list[float], creep: bool) -> list[list[DesignMoment]]:
    """The design moments of each load, with the length between restraints that it lies in."""
    groups: dict[Plane, list[int]] = {}
    for row, load in enumerate(struts):
        groups.setdefault(plane.at(load.x), []).append(row)
    found: dict[int, list[DesignMoment]] = {}
    for part, rows in groups.items():
        moments = _design_moments(part, [struts[row] for row in rows], [given[row] for row in rows], creep)
        found.update(zip(rows, moments, strict=True))
    return [found[row] for row in range(len(struts))]


def _design_moments(plane: Plane, struts: Sequence[Load], given: list[float], creep: bool) -> list[list[DesignMoment]]:
    """For each load, its moment in this plane with the accidental eccentricity, against it, and without it."""
    N = np.array([-load.N for load in struts])
    long_share = np.array([plane.long_share(load) for load in struts])
    size, sign = np.abs(given), np.where(np.array(given) < 0, -1.0, 1.0)
    outweighed = size < N * plane.accidental

    options: list[list[DesignMoment]] = [[] for _ in struts]
    for accidental in (1, -1, 0):
        rows = np.flatnonzero(outweighed).tolist() if accidental < 0 else list(range(len(struts)))
        if not rows:
            continue
        sense = accidental or 1
        found = plane.eccentric(N, sense * size, long_share, creep, accidental=bool(accidental))
        moments = (sense * sign * found.moment).tolist()
        critical = np.where(found.moment == 0, np.inf, found.N_cr).tolist()  # with no eccentricity it stays straight
        for row in rows:
            options[row].append(DesignMoment(moments[row], critical[row], accidental, float(found.eta[row])))
    return options


def _explain(rule: Rule, model: StrengthModel, trial: Trial, planes: Sequence[Plane]) -> Check:
    """The check of one trial, with its calculation."""
    load = trial.load
    sheet, where = forces_sheet(load), load.where(trial.station.place)
    if load.N < 0:
        for plane, given, design in zip(planes, (load.My, load.Mz), trial.moments, strict=False):
            if design.moment or design.accidental:
                sense, share = design.accidental or 1, plane.long_share(load)
                plane.at(load.x).record(sheet, -load.N, sense * abs(given), share, accidental=bool(design.accidental))
    if math.isinf(trial.factor):  # no force acts
        return rule.at_most(0.0, 1.0, one, sheet, where)

    model.record_failure(sheet, trial)
    factor = sheet.put("gamma_ult", trial.factor, one, FACTOR, Origin.SOLVER, rule.clause)
    N, My, Mz = trial.forces
    if math.isfinite(trial.critical) and trial.grows:
        sheet.put("eta_ult", eta(-N * factor, trial.critical), one, GROWS, Origin.SOLVER, eta.clause)
    if trial.buckles:
        why = model.buckles(force=kN.of(-N), critical=kN.of(trial.critical))
        return rule.at_most(-N, sheet.apply(N_ult, factor, -N), kN, sheet, where).with_status(Status.FAIL, why)
    M = sheet.apply(resultant, My, Mz) if My and Mz else abs(My + Mz)
    bends = abs(N) * model.least_size(trial.station) < M
    demand = kNm.of(M) if bends else kN.of(abs(N))
    if factor == 0:
        check = rule.at_most(demand.si, 0.0, demand.unit, sheet, where)
        return check.with_status(Status.FAIL, NOTHING_CARRIES(force=demand))
    capacity = sheet.apply(M_ult, factor, demand.si) if bends else sheet.apply(N_ult, factor, demand.si)
    return rule.at_most(demand.si, capacity, demand.unit, sheet, where)
