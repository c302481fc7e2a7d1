"""Overturning about both pivots and sliding, in one position (3.14 to 3.22).

Every force belongs to the holding or the driving group (3.6). For each combination of loads, the two groups are summed
as moments about the heel F, as moments about the toe O, and as forces along the sliding plane O-F. In each of these
three modes the combination with the least ratio of holding to driving governs.

Two things can be computed in two ways, and both ways are. The trial wedge of 3.20 is milder than the diagram of 3.19,
so a pass by the wedge goes to review if the diagram of an equivalent plane ground contradicts it. And the text of 3.21
is stricter than its example, so a pass that the text contradicts goes to review unless the job chooses a reading.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from calc.core import Check, Note, NoteKind, Origin, Rule, Scratch, Sheet, Status, Text, reason
from calc.core.units import deg, kN_per_m, kNm_per_m, one
from calc.settling_wall import document
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Surcharge
from calc.settling_wall.design import Design
from calc.settling_wall.document import clause
from calc.settling_wall.force import Force
from calc.settling_wall.loading import Combination, Loading, loading_of
from calc.settling_wall.position import F, Position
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
H_DRIVE = Text("Driving forces, towards the river", "Сдвигающие силы, в сторону реки")
V_DRIVE = Text("Driving forces, upward", "Сдвигающие силы, вверх")
H_HOLD = Text("Holding forces, towards the bank", "Удерживающие силы, в сторону берега")
V_HOLD = Text("Holding forces, downward", "Удерживающие силы, вниз")
NOT_HELD = reason(
    "settling_wall_not_held",
    "The holding forces act the wrong way, and outweigh the others",
    "Удерживающие силы действуют в обратную сторону и превышают остальные",
)
WEDGE_DOUBT = reason(
    "settling_wall_wedge_doubt",
    "The trial wedge of 3.20 passes, but the diagram of 3.19 gives only {ratio} for a plane ground and a uniform load "
    "that press as hard",
    "Расчёт по п. 3.20 проходит, но по эпюре п. 3.19 для плоской засыпки с равномерной нагрузкой, дающих такое же "
    "давление, получается только {ratio}",
)
TWO_READINGS = reason(
    "settling_wall_seismic_reading",
    "Clause 3.21 reads two ways. With only the seismic increment horizontal, as in its example, the ratio is "
    "{increment}. With the whole thrust horizontal and not reduced for the lean, as in its text, it is {whole}",
    "Пункт 3.21 допускает два прочтения. Если горизонтально только сейсмическое приращение давления, как в примере, "
    "коэффициент равен {increment}. Если всё давление горизонтально и не снижено за наклон, как в тексте, — {whole}",
)
BY_TEXT = Text(
    "With the whole thrust horizontal and not reduced for the lean, as in the text of 3.21, the ratio is {ratio}.",
    "Если всё давление грунта горизонтально и не снижено за наклон, как в тексте п. 3.21, коэффициент равен {ratio}.",
)
LEVEL_PLANE = Text(
    "For information: on a level plane through F the ratio would be {ratio}. The document checks only the plane O-F.",
    "Для сведения: по горизонтальной плоскости через точку F коэффициент равен {ratio}. Рекомендации требуют "
    "проверки только по плоскости O-F.",
)

HOLDING_WEIGHT_FACTOR = 0.95
TIPPING_WEIGHT_FACTOR = 1.05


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
    """One position, with or without an earthquake.

    `balances` holds the worst combination of each mode. `by_diagram` holds the same for the diagram that cross-checks
    a trial wedge, and `whole_thrust` for the text of 3.21 if the job chooses no reading; otherwise they are empty.
    `level_sliding` is the ratio on a level plane through F.
    """

    balances: dict[str, Balance]
    by_diagram: dict[str, Balance]
    level_sliding: float
    whole_thrust: dict[str, Balance] = field(default_factory=dict)

    @property
    def least(self) -> float:
        """The least ratio of any mode, by any way of computing it."""
        balances = (*self.balances.values(), *self.by_diagram.values(), *self.whole_thrust.values())
        return min(balance.ratio for balance in balances)


def rule_of(mode: str, stage: str, seismic: bool) -> Rule:
    """The rule of a key of `MODES` in a key of `STAGES`."""
    rule_id, when = f"settling_wall.{mode}.{stage}", STAGES[stage]
    if seismic:
        rule_id, when = f"{rule_id}.seismic", WITH_EARTHQUAKE(stage=when)
    place = clause("3.7, (5)" if mode == "sliding" else "3.3, (4)")
    return Rule(rule_id, place, MODES[mode](stage=when))


def weight_factor(force: Force, pivot: Point | None) -> float:
    """The load factor of an own weight (3.3); other forces already include theirs. In sliding there is no pivot."""
    if not force.own_weight:
        return 1.0
    if pivot is not None and force.arm(pivot) < 0:
        return TIPPING_WEIGHT_FACTOR
    return HOLDING_WEIGHT_FACTOR


def _design_size(sheet: Sheet, force: Force, pivot: Point | None) -> float:
    if not force.own_weight:
        return force.size
    return sheet.apply_as(f"{force.symbol}_d", f.design_weight, weight_factor(force, pivot), force.size)


def _undriven_ratio(hold: float, drive: float) -> float:
    """The ratio when the driving sum is zero or reversed: the wall stands unless its holding sum is reversed more."""
    return math.inf if hold >= drive else -math.inf


def _sum_moments(sheet: Sheet, forces: Iterable[Force], pivot: Point) -> float:
    moments = []
    for force in forces:
        size = _design_size(sheet, force, pivot)
        moments.append(sheet.apply_as(f"M_{force.symbol}", f.moment, size, force.arm(pivot)))
    return sum(moments)


def overturning(loading: Loading, pivot: Point) -> Balance:
    """Moments about a pivot. A force stays in its group when its moment is reversed, and then counts negative (3.6)."""
    sheet = loading.sheet.copy()
    M_hold = _sum_moments(sheet, loading.holding, pivot)
    sheet.put("M_hold", M_hold, kNm_per_m, HOLDING_MOMENT, Origin.FORMULA, clause("(28)"))
    M_drive = _sum_moments(sheet, loading.driving, pivot)
    sheet.put("M_drive", M_drive, kNm_per_m, DRIVING_MOMENT, Origin.FORMULA, clause("(27)"))
    ratio = _undriven_ratio(M_hold, M_drive) if M_drive <= 0 else sheet.apply(f.overturning_ratio, M_hold, M_drive)
    return Balance(hold=M_hold, drive=M_drive, ratio=ratio, loading=loading, sheet=sheet)


def _sum_forces(sheet: Sheet, symbol: str, title: Text, forces: Iterable[Force], *, vertical: bool) -> float:
    sizes = [_design_size(sheet, force, None) for force in forces if force.vertical == vertical]
    return sheet.put(symbol, sum(sizes), kN_per_m, title, Origin.FORMULA)


def sliding(loading: Loading, beta: float, phi_b: float, origin: Origin) -> Balance:
    """Forces along a plane that rises towards the river at `beta`, with the friction angle `phi_b`."""
    sheet = loading.sheet.copy()
    sheet.put("beta", beta, deg, BETA, origin)
    k_h = sheet.apply(f.k_h, beta, phi_b)
    k_v = sheet.apply(f.k_v, beta, phi_b)
    H_drive = _sum_forces(sheet, "H_drive", H_DRIVE, loading.driving, vertical=False)
    V_drive = _sum_forces(sheet, "V_drive", V_DRIVE, loading.driving, vertical=True)
    H_hold = _sum_forces(sheet, "H_hold", H_HOLD, loading.holding, vertical=False)
    V_hold = _sum_forces(sheet, "V_hold", V_HOLD, loading.holding, vertical=True)
    N_hold = sheet.apply(f.N_hold, k_h, H_hold, k_v, V_hold)
    N_drive = sheet.apply(f.N_drive, k_h, H_drive, k_v, V_drive)
    ratio = _undriven_ratio(N_hold, N_drive) if N_drive <= 0 else sheet.apply(f.sliding_ratio, N_hold, N_drive)
    return Balance(hold=N_hold, drive=N_drive, ratio=ratio, loading=loading, sheet=sheet)


def _combinations(surcharges: tuple[Surcharge, ...], seismic: bool) -> Iterator[Combination]:
    """All loads together, and each alone: together they are reduced, so one alone may be worse."""
    yield Combination(SPECIAL if seismic else MAIN, surcharges, seismic)
    if not seismic and len(surcharges) > 1:
        for number, load in enumerate(surcharges, 1):
            yield Combination(ALONE(number=number), (load,))


def _worst(balances: Iterable[Balance]) -> Balance:
    return min(balances, key=lambda balance: balance.ratio)


def _worst_by_mode(loadings: Sequence[Loading], at: Position, phi_b: float, origin: Origin) -> dict[str, Balance]:
    return {
        "overturning_F": _worst(overturning(loading, F) for loading in loadings),
        "overturning_O": _worst(overturning(loading, at.O) for loading in loadings),
        "sliding": _worst(sliding(loading, at.beta, phi_b, origin) for loading in loadings),
    }


def stability_of(sheet: Sheet, at: Position, design: Design, seismic: bool, origin: Origin) -> Stability:
    """The main combinations in one position, or the special one if `seismic`. `origin` is that of the section."""
    reading = design.site.readings.seismic_thrust
    combinations = [
        replace(each, whole_thrust=seismic and reading == "whole") for each in _combinations(design.surcharges, seismic)
    ]
    loadings = [loading_of(sheet.copy(), at, design, each, origin) for each in combinations]
    trials = [replace(loading, sheet=Scratch()) for loading in loadings]
    on_level_plane = _worst(sliding(trial, 0.0, design.phi_bed, origin) for trial in trials)

    def tried(others: Sequence[Combination]) -> dict[str, Balance]:
        other_loadings = [loading_of(Scratch(), at, design, each, origin) for each in others]
        return _worst_by_mode(other_loadings, at, design.phi_bed, origin) if others else {}

    diagrams = [replace(each.combination, by_diagram=True) for each in loadings if each.earth.theta is not None]
    by_text = []
    if seismic and reading is None:
        by_text = [replace(each, whole_thrust=True) for each in (*combinations, *diagrams)]
    return Stability(
        balances=_worst_by_mode(loadings, at, design.phi_bed, origin),
        by_diagram=tried(diagrams),
        level_sliding=on_level_plane.ratio,
        whole_thrust=tried(by_text),
    )


def checks_of(stability: Stability, design: Design, stage: str, seismic: bool) -> Iterator[Check]:
    """A check for each mode."""
    for mode, balance in stability.balances.items():
        rule = rule_of(mode, stage, seismic)
        where = balance.loading.combination.title
        sheet = balance.sheet.copy()
        required = sheet.apply(f.required_ratio, design.K_n, design.m)
        if mode == "sliding":
            sheet.note(Note(NoteKind.INFO, LEVEL_PLANE(ratio=one.of(stability.level_sliding))))
        elif balance.ratio < required:
            sheet.note(*_errors_of_the_examples(balance.loading))
        by_text = stability.whole_thrust.get(mode)
        if by_text and math.isfinite(by_text.ratio):
            sheet.note(Note(NoteKind.INFO, BY_TEXT(ratio=one.of(by_text.ratio))))

        if math.isinf(balance.ratio):
            check = rule.holds(balance.ratio > 0, NOT_HELD, sheet, where)
        else:
            check = rule.at_least(balance.ratio, required, one, sheet, where)
        diagram = stability.by_diagram.get(mode)
        if check.status is Status.PASS and diagram and diagram.ratio < required:
            check = check.with_status(Status.REVIEW, WEDGE_DOUBT(ratio=one.of(diagram.ratio)))
        elif check.status is Status.PASS and by_text and by_text.ratio < required:
            why = TWO_READINGS(increment=one.of(balance.ratio), whole=one.of(by_text.ratio))
            check = check.with_status(Status.REVIEW, why, 'readings.seismic_thrust = "whole"')
        yield check


def _errors_of_the_examples(loading: Loading) -> Iterator[Note]:
    """Why a wall like one of the document's own examples fails here."""
    counterweight = loading.at.bodies.get("counterweight")
    if counterweight and counterweight.bottom < loading.h_f:
        yield document.EXAMPLE_2_SLIP
    if loading.combination.seismic:
        yield document.EXAMPLE_3_SLIP
