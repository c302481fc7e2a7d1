"""Overturning about both pivots and sliding, in one position (3.14 to 3.22)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from calc.core import Check, Formula, Note, NoteKind, Origin, Rule, Sheet, Status, Text, reason
from calc.core.units import deg, kN_per_m, kNm_per_m, one
from calc.settling_wall import document
from calc.settling_wall import formulas as f
from calc.settling_wall.design import Design
from calc.settling_wall.document import clause
from calc.settling_wall.forces import Combination, Force, Loading, loading_of
from calc.settling_wall.position import Position
from geometry.settling_wall.section import Point

STAGES = {
    "initial": Text("initial position", "первоначальное положение"),
    "settled": Text("settled position", "положение после осадки"),
}
MODES = {
    "overturning_F": Text("Overturning about F, {stage}", "Опрокидывание вокруг точки F, {stage}"),
    "overturning_O": Text("Overturning about O, {stage}", "Опрокидывание вокруг точки O, {stage}"),
    "sliding": Text("Sliding, {stage}", "Скольжение, {stage}"),
}
WITH_EARTHQUAKE = Text("{stage}, with an earthquake", "{stage}, с учётом сейсмики")
MAIN = Text("main combination", "основное сочетание")
ALONE = Text("main combination, surcharge {number} alone", "основное сочетание, только нагрузка {number}")
SPECIAL = Text("special combination with an earthquake", "особое сочетание с сейсмическим воздействием")
HOLDING_MOMENT = Text("Sum of the holding moments", "Сумма моментов удерживающих сил")
DRIVING_MOMENT = Text("Sum of the driving moments", "Сумма моментов опрокидывающих сил")
BETA = Text("Slope of the sliding plane O-F", "Наклон плоскости скольжения O-F")
SUMS = {
    (False, True): ("H_drive", Text("Driving forces, towards the river", "Сдвигающие силы, в сторону реки")),
    (True, True): ("V_drive", Text("Driving forces, upward", "Сдвигающие силы, вверх")),
    (False, False): ("H_hold", Text("Holding forces, towards the bank", "Удерживающие силы, в сторону берега")),
    (True, False): ("V_hold", Text("Holding forces, downward", "Удерживающие силы, вниз")),
}
NOT_HELD = reason(
    "settling_wall_not_held",
    "The holding forces act the wrong way, and outweigh the others",
    "Удерживающие силы действуют в обратную сторону и превышают остальные",
)
WEDGE_DOUBT = reason(
    "settling_wall_wedge_doubt",
    "The trial wedge of 3.20 passes, but the diagram of 3.19 gives only {ratio} for a plane ground that is no higher "
    "and carries no strip loads",
    "Расчёт по п. 3.20 проходит, но по эпюре п. 3.19 для плоской засыпки не большей высоты и без полосовых нагрузок "
    "получается только {ratio}",
)
LEVEL_PLANE = Text(
    "For information: on a level plane through F the ratio would be {ratio}. The document checks only the plane O-F.",
    "Для сведения: по горизонтальной плоскости через точку F коэффициент равен {ratio}. Рекомендации требуют "
    "проверки только по плоскости O-F.",
)

HOLDS, TIPS = 0.95, 1.05


class Scratch(Sheet):
    """A sheet that keeps no formula, for trials that no report shows."""

    def apply_as(self, symbol: str, formula: Formula[Any], /, *args: Any, **kwargs: Any) -> float:
        return float(formula.function(*args))

    def copy(self) -> Sheet:
        return self


@dataclass(frozen=True, slots=True, eq=False)
class Balance:
    """The two sums of one mode. With nothing to drive it, a wall that is held at all has an infinite `ratio`."""

    hold: float
    drive: float
    ratio: float
    loading: Loading
    sheet: Sheet


@dataclass(frozen=True, slots=True, eq=False)
class Stability:
    """One position, with or without an earthquake: by mode, the worst of its combinations."""

    balances: dict[str, Balance]
    level_sliding: float
    cross_check: dict[str, float]

    @property
    def least(self) -> float:
        return min([*(balance.ratio for balance in self.balances.values()), *self.cross_check.values()])


def rule_of(mode: str, stage: str, seismic: bool) -> Rule:
    when = WITH_EARTHQUAKE(stage=STAGES[stage]) if seismic else STAGES[stage]
    place = clause("3.7, (5)" if mode == "sliding" else "3.3, (4)")
    return Rule(f"settling_wall.{mode}.{stage}{'.seismic' * seismic}", place, MODES[mode](stage=when))


def weight_factor(force: Force, pivot: Point | None) -> float:
    if not force.own_weight:
        return 1.0
    return TIPS if pivot and force.arm(pivot) < 0 else HOLDS


def _design_size(sheet: Sheet, force: Force, pivot: Point | None) -> float:
    if not force.own_weight:
        return force.size
    return sheet.apply_as(f"{force.symbol}_d", f.design_weight, weight_factor(force, pivot), force.size)


def _balance(sheet: Sheet, ratio: Formula[Any], hold: float, drive: float, loading: Loading) -> Balance:
    if drive <= 0:
        return Balance(hold, drive, math.inf if hold >= drive else -math.inf, loading, sheet)
    return Balance(hold, drive, sheet.apply(ratio, hold, drive), loading, sheet)


def overturning(sheet: Sheet, loading: Loading, pivot: Point) -> Balance:
    """A force stays in its group when its moment is reversed, and then counts negative (3.6)."""
    sums = []
    for drives, symbol, title, number in (
        (False, "M_hold", HOLDING_MOMENT, "(28)"),
        (True, "M_drive", DRIVING_MOMENT, "(27)"),
    ):
        moments = [
            sheet.apply_as(f"M_{force.symbol}", f.moment, _design_size(sheet, force, pivot), force.arm(pivot))
            for force in loading.forces
            if force.drives == drives
        ]
        sums.append(sheet.put(symbol, sum(moments), kNm_per_m, title, Origin.FORMULA, clause(number)))
    return _balance(sheet, f.overturning_ratio, sums[0], sums[1], loading)


def sliding(sheet: Sheet, loading: Loading, beta: float, phi_b: float, origin: Origin) -> Balance:
    sheet.put("beta", beta, deg, BETA, origin)
    k_h, k_v = sheet.apply(f.k_h, beta, phi_b), sheet.apply(f.k_v, beta, phi_b)
    sums = {}
    for group, (symbol, title) in SUMS.items():
        sizes = [
            _design_size(sheet, force, None) for force in loading.forces if (force.vertical, force.drives) == group
        ]
        sums[symbol] = sheet.put(symbol, sum(sizes), kN_per_m, title, Origin.FORMULA)
    hold = sheet.apply(f.N_hold, k_h, sums["H_hold"], k_v, sums["V_hold"])
    drive = sheet.apply(f.N_drive, k_h, sums["H_drive"], k_v, sums["V_drive"])
    return _balance(sheet, f.sliding_ratio, hold, drive, loading)


def _combinations(design: Design, seismic: bool) -> Iterator[Combination]:
    """Several loads are reduced together, so one of them alone may be worse."""
    yield Combination(SPECIAL if seismic else MAIN, design.surcharges, seismic)
    if not seismic and len(design.surcharges) > 1:
        for number, load in enumerate(design.surcharges, 1):
            yield Combination(ALONE(number=number), (load,))


def _plain(design: Design, seismic: bool) -> Iterator[Combination]:
    """The steepest plane ground that is nowhere higher than the real one, under the uniform loads only."""
    slope = min(0.0, *(math.atan2(rise, run) for run, rise in design.line)) if design.line else design.slope
    uniform = tuple(load for load in design.surcharges if not load.strip)
    for combination in _combinations(replace(design, surcharges=uniform), seismic):
        yield replace(combination, slope=slope)


def _worst_balances(loadings: Iterable[Loading], design: Design, origin: Origin) -> dict[str, Balance]:
    found: dict[str, list[Balance]] = {mode: [] for mode in MODES}
    for loading in loadings:
        sheet, at = loading.sheet, loading.at
        found["overturning_F"].append(overturning(sheet.copy(), loading, (0.0, 0.0)))
        found["overturning_O"].append(overturning(sheet.copy(), loading, at.O))
        found["sliding"].append(sliding(sheet.copy(), loading, at.beta, design.phi_bed, origin))
    return {mode: min(balances, key=lambda balance: balance.ratio) for mode, balances in found.items()}


def stability_of(sheet: Sheet, at: Position, design: Design, seismic: bool, origin: Origin) -> Stability:
    loadings = [loading_of(sheet.copy(), at, design, each, origin) for each in _combinations(design, seismic)]
    level = min(sliding(Scratch(), loading, 0.0, design.phi_bed, origin).ratio for loading in loadings)
    cross_check = {}
    if design.by_wedge:
        plain = (loading_of(Scratch(), at, design, each, origin) for each in _plain(design, seismic))
        cross_check = {mode: balance.ratio for mode, balance in _worst_balances(plain, design, origin).items()}
    return Stability(_worst_balances(loadings, design, origin), level, cross_check)


def checks_of(stability: Stability, design: Design, stage: str, seismic: bool) -> Iterator[Check]:
    for mode, balance in stability.balances.items():
        rule, sheet, where = rule_of(mode, stage, seismic), balance.sheet, balance.loading.combination.title
        required = sheet.apply(f.required_ratio, design.K_n, design.m)
        if mode == "sliding":
            sheet.note(Note(NoteKind.INFO, LEVEL_PLANE(ratio=one.of(stability.level_sliding))))
        elif balance.ratio < required:
            sheet.note(*_slips(balance.loading))
        if math.isinf(balance.ratio):
            check = rule.holds(balance.ratio > 0, NOT_HELD, sheet, where)
        else:
            check = rule.at_least(balance.ratio, required, one, sheet, where)
        if check.status is Status.PASS and (plain := stability.cross_check.get(mode, math.inf)) < required:
            check = check.with_status(Status.REVIEW, WEDGE_DOUBT(ratio=one.of(plain)))
        yield check


def _slips(loading: Loading) -> Iterator[Note]:
    """Why a wall like one of the document's own examples fails here."""
    counterweight = loading.at.bodies.get("counterweight")
    if counterweight and counterweight.outline.bounds[1] < loading.h_f:
        yield document.EXAMPLE_2_SLIP
    if loading.combination.seismic:
        yield document.EXAMPLE_3_SLIP
