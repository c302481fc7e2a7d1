"""Forming and width of normal cracks (8.2.6-8.2.18).

1. Each load in service meets each of its sections, and the model says which of them crack.
2. A cracked section is solved three times: under the whole load, just after cracking, and under the long-term part.
3. The stress that opens the cracks is E_s times the greatest strain of the bars, so that a bar which yields or slips
   gives a wide crack.
4. The spacing follows from the concrete in tension and from the steel in it, each bar weighted by its strain.
5. The widest crack is the check. An unsolved section leaves it not checked, unless another one fails.

The kind of section gives when cracks form, where they are measured, and the bounds of the tension zone: see
`CrackModel`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import (
    NOT_CONVERGED,
    Check,
    Clause,
    Note,
    NoteKind,
    Origin,
    Rule,
    Sheet,
    Status,
    Text,
    formula,
    reason,
    worst,
)
from calc.core.maths import maximum, minimum
from calc.core.units import Area, MPa, Size, Stress, mm, mm2
from calc.member.sections import Solver, gradient
from calc.member.service import lasting_forces, service_forces, service_loads, service_sheet
from calc.member.slenderness import E_S
from calc.sp63.design import Load, Station
from calc.sp63.materials import SP63
from geometry.members.section_outline import Outline
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF

PHI_1_SHORT, PHI_1_LONG = 1.0, 1.4
PHI_2_RIBBED = 0.5
PHI_3_BENDING, PHI_3_TENSION = 1.0, 1.2
WIDEST_SPACING = 400 * mm
_WIDTH = Clause(SP63, "8.2.15")

CRACKS = (
    Rule(
        "rc.crack_short", Clause(SP63, "8.2.6"), Text("Crack width, short-term", "Непродолжительное раскрытие трещин")
    ),
    Rule("rc.crack_long", Clause(SP63, "8.2.6"), Text("Crack width, long-term", "Продолжительное раскрытие трещин")),
)
BAR_STRESS = Text("Stress in the outer bar, cracked", "Напряжение в крайнем стержне в сечении с трещиной")
AT_CRACKING = Text("Bar stress just after cracking", "Напряжение сразу после образования трещин")
UNDER_LONG = Text("Bar stress under the long-term load", "Напряжение от длительной нагрузки")
YIELDED = Text("The bar yields: notional stress, E_s times its strain", "Арматура течёт: условное напряжение E_s·ε_s")
YIELDED_UNDER_LONG = Text(
    "The bar yields under the long-term load: notional stress",
    "Арматура течёт от длительной нагрузки: условное напряжение",
)
YIELDED_AT_CRACKING = Text(
    "The bar yields as the section cracks: notional stress",
    "Арматура течёт при образовании трещин: условное напряжение",
)
BEYOND_YIELD = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The bars yield under the service load. Their real stress does not exceed R_s,ser; the crack width is found "
        "from their strain and is an estimate.",
        "При нормативной нагрузке арматура течёт. Действительное напряжение в ней не выше R_s,ser; ширина трещин "
        "найдена по её деформации и является оценкой.",
    ),
)
TENSION_ZONE = Text("Concrete in tension before cracking", "Площадь растянутого бетона перед образованием трещин")
TENSION_STEEL = Text("Tension steel, weighted by strain", "Площадь растянутой арматуры с учётом её деформаций")
SPACING = Text("Greatest crack spacing", "Наибольшее расстояние между трещинами")
UNCRACKED = Text("No cracks form", "Трещины не образуются")
CLOSED = Text("No crack is open under this part of the load", "При этой части нагрузки трещины не раскрываются")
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

    def width(self, long_term: bool) -> float:
        return self.long_term if long_term else self.short_term

    def phi_2(self, plain: bool) -> float:
        return self.plain_bar_phi_2 if plain else PHI_2_RIBBED


@dataclass(frozen=True, slots=True)
class Forming:
    """When cracks form, a row for each load on each section.

    `nearness` is greatest for the row that is nearest to cracking. `forces` are those at cracking, and `planes` the
    strains just before it, to any scale. `record` writes down how one row was decided.
    """

    cracked: Mask
    converged: Mask
    nearness: Array
    forces: Array
    planes: Array
    record: Callable[[Sheet, int], None]


@dataclass(frozen=True, slots=True)
class Cracked:
    """One load on one cracked section, which is `row` of its `Forming`.

    The strain planes are those `before` cracking, just `after` it, under the `whole` load and under its `lasting` part.
    """

    row: int
    load: Load
    station: Station
    forces: Array
    before: Array
    after: Array
    whole: Array
    lasting: Array

    @property
    def phi_3(self) -> float:
        N, _, _ = self.forces
        return PHI_3_TENSION if N > 0 else PHI_3_BENDING


@dataclass(frozen=True, slots=True)
class Gauge:
    """The places whose strain opens the cracks: bars, or else the concrete's face, for which `no_bars` says why."""

    places: Array
    no_bars: Note | None = None


@dataclass(frozen=True, slots=True)
class TensionSteel:
    """The steel that sets the crack spacing, weighted by strain, and whether any of it is plain."""

    area: float
    perimeter: float
    plain: bool

    @property
    def diameter(self) -> float:
        return 4 * self.area / self.perimeter


class CrackModel(ABC):
    """What the crack check needs of one kind of section, with the clauses that it cites and the reasons it gives."""

    solver: Solver
    limits: CrackLimits
    forming_clause: Clause
    stress_clause: Clause
    spacing_clause: Clause
    no_equilibrium: Text = NO_EQUILIBRIUM
    nothing_in_crack: Text = NO_BAR_IN_CRACK

    @abstractmethod
    def forming(self, stations: Sequence[Station], forces: Array) -> Forming:
        """Row i of `forces` (N, My, Mz) on `stations[i]`."""

    @abstractmethod
    def gauge(self, case: Cracked) -> Gauge | None:
        """None if nothing holds the cracks."""

    @abstractmethod
    def zone_depth(self, case: Cracked, normal: Array, depth: float, bar_strains: Array) -> float:
        """The depth of the tension zone within the document's bounds. `normal` points to the tension face."""

    def may_govern(self, pairs: Sequence[tuple[Load, Station]], forces: Array, cracked: Index) -> Index:
        """Those of the cracked rows that have to be solved."""
        return cracked

    def concrete(self, station: Station) -> Outline:
        return station.outline

    def corners(self, station: Station) -> Array:
        """Of everything that may be in compression."""
        return station.outline.edges[:, 0]

    def greatest_spacing(self, station: Station) -> float:
        return WIDEST_SPACING

    def tension_steel(self, sheet: Sheet, case: Cracked, bars: TensionSteel, A_bt: float) -> TensionSteel:
        """The bars, with any other steel that spreads the cracks."""
        return bars

    def record_diameter(self, sheet: Sheet, steel: TensionSteel) -> float:
        return steel.diameter


def durations(rules: tuple[Rule, Rule], loads: Sequence[Load]) -> list[tuple[Rule, bool]]:
    """The short-term rule, and the long-term one if any load has such a part; each with whether it is long-term."""
    short_term, long_term = rules
    if any(load.long_share for load in loads):
        return [(short_term, False), (long_term, True)]
    return [(short_term, False)]


def no_width(rule: Rule, limit: float, sheet: Sheet, where: Text, clause: Clause, why: Text = UNCRACKED) -> Check:
    return rule.at_most(sheet.put("a_crc", 0.0, mm, why, Origin.FORMULA, clause), limit, mm, sheet, where)


def check_cracks(
    rules: tuple[Rule, Rule], model: CrackModel, loads: Sequence[Load], favourable: bool = False
) -> list[Check]:
    """The short-term width, and the long-term one if any load has such a part.

    `favourable` chooses the guess at the forces that have no characteristic value.
    """
    loads = service_loads(loads, favourable)
    pairs: list[tuple[Load, Station]] = []
    in_service = []
    for load in loads:
        pairs += [(load, station) for station in load.stations]
        in_service += [service_forces(load, favourable)] * len(load.stations)
    forces = np.array(in_service, dtype=float)
    forming = model.forming([station for _, station in pairs], forces)
    cases, doubts = _solve_cracked(model, pairs, forces, forming)

    at_most = _widths(model, cases, _at_their_worst)

    checks = []
    for rule, long_term in durations(rules, loads):
        check = _widest(rule, model, forming, cases, long_term, at_most[long_term])
        if doubts and (check is None or check.status is not Status.FAIL):
            row, why = doubts[0]
            load, station = pairs[row]
            check = rule.not_checked(why, where=load.where(station.place))
        if check is None:  # nothing cracks, so the row that comes nearest is shown
            row = int(forming.nearness.argmax())
            load, station = pairs[row]
            sheet = service_sheet(load, forces[row].tolist())
            forming.record(sheet, row)
            limit = model.limits.width(long_term)
            check = no_width(rule, limit, sheet, load.where(station.place), model.forming_clause)
        checks.append(check)
    return checks


def widths_used(model: CrackModel, loads: Sequence[Load]) -> Array:
    """For loads that each meet one section: the greater width over its limit. Infinite where there is no width."""
    pairs, owners = [], []
    for number, whole in enumerate(loads):
        for load in service_loads([whole], False):
            pairs.append((load, load.stations[0]))
            owners.append(number)
    forces = np.array([service_forces(load, False) for load, _ in pairs], dtype=float)
    forming = model.forming([station for _, station in pairs], forces)
    cases, doubts = _solve_cracked(model, pairs, forces, forming, every=True)
    found = _widths(model, cases, _spacing_and_bond)
    long_term = np.where([case.load.long_share > 0 for case in cases], found[True], 0.0)
    shares = np.maximum(found[False] / model.limits.short_term, long_term / model.limits.long_term)
    used = np.zeros(len(loads))
    np.maximum.at(used, np.array([owners[case.row] for case in cases], dtype=np.intp), shares)
    used[[owners[row] for row, _ in doubts]] = math.inf
    return used


def _solve_cracked(
    model: CrackModel, pairs: Sequence[tuple[Load, Station]], forces: Array, forming: Forming, every: bool = False
) -> tuple[list[Cracked], list[tuple[int, Text]]]:
    """The cracked sections that are in equilibrium, and the rows that could not be solved, with the reason."""
    doubts = [(row, NOT_CONVERGED) for row in np.flatnonzero(~forming.converged).tolist()]
    cracked = np.flatnonzero(forming.cracked & forming.converged)
    rows = (cracked if every else model.may_govern(pairs, forces, cracked)).tolist()
    stations: list[Station] = []
    stages: list[Array] = []
    for row in rows:
        load, station = pairs[row]
        stations += [station] * 3
        stages += [forces[row], forming.forces[row], np.array(lasting_forces(load, forces[row].tolist()))]
    planes = model.solver.service_planes(stations, np.reshape(stages, (-1, 3))).reshape(-1, 3, 3)

    cases = []
    for row, own in zip(rows, planes, strict=True):
        if np.isnan(own).any():
            doubts.append((row, model.no_equilibrium))
            continue
        load, station = pairs[row]
        whole, after, lasting = own
        before = forming.planes[row]
        cases.append(Cracked(row, load, station, forces[row], before=before, after=after, whole=whole, lasting=lasting))
    return cases, doubts


def _widest(
    rule: Rule, model: CrackModel, forming: Forming, cases: Sequence[Cracked], long_term: bool, bounds: Array
) -> Check | None:
    """Works out the cases in falling order of an upper bound on their width, while one may still be wider."""
    bounded = zip(bounds.tolist(), cases, strict=True)
    widest: Check | None = None
    for bound, case in sorted(bounded, key=lambda pair: -pair[0]):
        if widest and widest.comparison and bound <= widest.comparison.value.si * (1 + ROUND_OFF):
            break
        check = _explain(rule, model, forming, case, long_term)
        widest = worst([widest, check]) if widest else check
    return widest


def _stresses(model: CrackModel, case: Cracked, gauge: Gauge) -> list[float]:
    """What opens the cracks: under the whole load, just after cracking, and under the long-term part."""
    strains = model.solver.strains(np.array([case.whole, case.after, case.lasting]), gauge.places)
    return [E_S * float(strain) for strain in strains.max(axis=1, initial=0.0)]


def _spacing_and_bond(model: CrackModel, case: Cracked, gauge: Gauge) -> tuple[float, float]:
    spacing, plain = _spacing(Sheet(), model, case, gauge)
    return spacing, model.limits.phi_2(plain)


def _at_their_worst(model: CrackModel, case: Cracked, gauge: Gauge) -> tuple[float, float]:
    """The greatest spacing and the worst bond, which take no geometry to find."""
    plain = gauge.no_bars is not None or any(bar.rebar.plain for bar in case.station.bars)
    return model.greatest_spacing(case.station), max(PHI_2_RIBBED, model.limits.phi_2(plain))


def _widths(
    model: CrackModel,
    cases: Sequence[Cracked],
    spacing_and_bond: Callable[[CrackModel, Cracked, Gauge], tuple[float, float]],
) -> dict[bool, Array]:
    """By whether it is long-term: the width of each case, with nothing written down."""
    terms, is_held = np.zeros((len(cases), 6)), np.zeros(len(cases), dtype=bool)
    for number, case in enumerate(cases):
        if gauge := model.gauge(case):
            terms[number] = *_stresses(model, case, gauge), *spacing_and_bond(model, case, gauge), case.phi_3
            is_held[number] = True
    whole, after, lasting, spacing, phi_2, phi_3 = terms.T

    def width(phi_1: float, stress: Array) -> Array:
        return a_crc.each(
            phi_1, phi_2, phi_3, psi_s.each(after, np.where(stress > 0, stress, 1.0)), stress, E_S, spacing
        )

    long_term = width(PHI_1_LONG, lasting)
    short_term = a_crc_short.each(long_term, width(PHI_1_SHORT, whole), width(PHI_1_SHORT, lasting))
    return {False: np.where(is_held, short_term, np.inf), True: np.where(is_held, long_term, np.inf)}


def _explain(rule: Rule, model: CrackModel, forming: Forming, case: Cracked, long_term: bool) -> Check:
    """The check of one cracked section, with its calculation."""
    sheet, where = service_sheet(case.load, case.forces.tolist()), case.load.where(case.station.place)
    limit = model.limits.width(long_term)
    forming.record(sheet, case.row)
    gauge = model.gauge(case)
    if gauge is None:
        return rule.not_checked(model.nothing_in_crack, sheet, where)
    whole, after, lasting = _stresses(model, case, gauge)
    if not whole or (long_term and not lasting):
        return no_width(rule, limit, sheet, where, model.stress_clause, CLOSED)

    def put_stress(symbol: str, stress: float, elastic: Text, yielded: Text) -> None:
        if gauge.no_bars is None and stress > max(bar.rebar.R_s_n for bar in case.station.bars):
            sheet.put(symbol, stress, MPa, yielded, Origin.SOLVER, model.stress_clause, (BEYOND_YIELD,))
        else:
            sheet.put(symbol, stress, MPa, elastic, Origin.SOLVER, model.stress_clause)

    put_stress("sigma_s", whole, BAR_STRESS, YIELDED)
    put_stress("sigma_s_crc", after, AT_CRACKING, YIELDED_AT_CRACKING)
    spacing, plain = _spacing(sheet, model, case, gauge)
    if plain:
        sheet.note(PLAIN_BARS)

    def width(symbol: str, phi_1: float, stress: float) -> float:
        psi = sheet.apply(psi_s, after, stress)
        return sheet.apply_as(symbol, a_crc, phi_1, model.limits.phi_2(plain), case.phi_3, psi, stress, E_S, spacing)

    if not lasting:
        return rule.at_most(width("a_crc", PHI_1_SHORT, whole), limit, mm, sheet, where)
    put_stress("sigma_s_l", lasting, UNDER_LONG, YIELDED_UNDER_LONG)
    found = width("a_crc_1", PHI_1_LONG, lasting)
    if not long_term:
        under_whole, under_lasting = width("a_crc_2", PHI_1_SHORT, whole), width("a_crc_3", PHI_1_SHORT, lasting)
        found = sheet.apply(a_crc_short, found, under_whole, under_lasting)
    return rule.at_most(found, limit, mm, sheet, where)


def _spacing(sheet: Sheet, model: CrackModel, case: Cracked, gauge: Gauge) -> tuple[float, bool]:
    """The crack spacing, and whether any of the steel that sets it is plain."""
    if gauge.no_bars:
        return sheet.put("l_s", WIDEST_SPACING, mm, SPACING, Origin.TABLE, l_s.clause, (gauge.no_bars,)), True
    station = case.station
    bar_strains = np.maximum(model.solver.strains(case.whole, station.places), 0.0) * (station.areas > 0)
    weights = station.areas * bar_strains / bar_strains.max()
    bars = TensionSteel(
        area=float(weights.sum()),
        perimeter=float(weights @ [4 / bar.diameter for bar in station.bars]),
        plain=any(bar.rebar.plain for bar, weight in zip(station.bars, weights, strict=True) if weight),
    )
    A_bt = _tension_zone(model, case, bar_strains)
    sheet.put("A_bt", A_bt, mm2, TENSION_ZONE, Origin.SOLVER, model.spacing_clause)
    steel = model.tension_steel(sheet, case, bars, A_bt)
    sheet.put("A_s", steel.area, mm2, TENSION_STEEL, Origin.SOLVER, model.spacing_clause)
    return sheet.apply(l_s, A_bt, steel.area, model.record_diameter(sheet, steel)), steel.plain


def _tension_zone(model: CrackModel, case: Cracked, bar_strains: Array) -> float:
    """The area of the concrete in tension just before cracking; all of it, if the cracks run right through."""
    concrete, slope = model.concrete(case.station), gradient(case.before)
    compressed = model.solver.strains(case.whole, model.corners(case.station)).min() < 0
    if not (compressed and slope.any()):
        return concrete.area
    steepness = float(np.hypot(*slope))
    normal = slope / steepness
    depth = float(model.solver.strains(case.before, concrete.edges[:, 0]).max()) / steepness
    return float(concrete.strip(normal, model.zone_depth(case, normal, depth, bar_strains)).area)
