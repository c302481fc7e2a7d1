"""The engineering method of appendix В for both limit states and every combination, and the checks on its results.

1. The wall is divided into zones of one section, and a spring model is built for each limit state.
2. Each model is solved under every combination.
3. The fixed length is checked in both limit states, strength in the first, and the top's displacement in the second.
4. All of it is repeated with a cautious model. A pass that this model does not confirm becomes `review`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from calc.core import CannotCheck, Check, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.maths import maximum
from calc.core.units import Length, Size, count, kN_per_m, m, mm
from calc.sheet_pile import ground
from calc.sheet_pile.data import CapForces, Combination, Design, Filling, Role, State
from calc.sheet_pile.document import CASE, odm
from calc.sheet_pile.locks import lock_mass
from calc.sheet_pile.movements import check_movements
from calc.sheet_pile.pipes import zones
from calc.sheet_pile.springs import Diagram, Run, SpringModel, earth_on_cap
from calc.sheet_pile.strength import BENDING, FILLED, WHERE, Strength
from geometry.tolerances import (
    PLACE_DECIMALS,
    ROUND_OFF,
    ROUND_OFF_DECIMALS,
    SAME_LENGTH,
)

FINER = 5  # the cautious model splits every segment into this many
SHORTEST_PART = 10 * mm  # of a wall, above the ground or in it

FIXITY = {
    State.ULS: Rule(
        "sheet_pile.fixity_uls", odm("В3.5"), Text("Fixed length, ULS", "Защемлённая часть, первая группа ПС")
    ),
    State.SLS: Rule(
        "sheet_pile.fixity_sls", odm("В3.5"), Text("Fixed length, SLS", "Защемлённая часть, вторая группа ПС")
    ),
}
DISPLACEMENT = Rule("sheet_pile.displacement", odm("9.9"), Text("Displacement of the top", "Перемещение верха стенки"))
BACK = Rule("sheet_pile.back_pressure", odm("В3.5"), Text("Pressure towards the back", "Давление на грунт за стенкой"))

EARTH_ONLY = Text("earth pressure", "давление грунта")
EARTH = Text("Earth force on the exposed part", "Равнодействующая давления на надземную часть")
STEPS = Text("Steps of the calculation", "Число шагов расчёта")
BOUNDARY = Text("Depth of the fixity boundary", "Глубина границы защемления")
TOP = Text("Displacement of the top", "Перемещение верха")
REACTION = Text("Load on the ground behind the wall", "Нагрузка на грунт за стенкой")
RESERVE = Text("Passive pressure behind less active in front", "Пассивное давление сзади за вычетом активного спереди")
COLLAPSES = reason(
    "sheet_pile_collapses",
    "The wall finds no equilibrium: after {steps} step(s) the ground has yielded over the whole embedment",
    "Стенка неустойчива: на шаге {steps} грунт перешёл в предельное состояние на всей глубине погружения",
)
NO_FORCES = reason(
    "sheet_pile_no_equilibrium",
    "A wall that finds no equilibrium has no forces or displacements to check",
    "У неустойчивой стенки нет усилий и перемещений, которые можно проверить",
)
BACK_YIELDS = reason(
    "sheet_pile_back_yields",
    "The springs push {load} into the soil behind, which can take {limit}. The document sets no limit there",
    "На грунт за стенкой передаётся {load} при предельных {limit}. Документ это давление не ограничивает",
)
MARGINAL = reason(
    "sheet_pile_marginal",
    "It passes as the document calculates it, but not with segments five times shorter and, where pipes stand over "
    "1 m apart, the ground's resistance reduced by γd: {cause}",
    "Условие выполнено при расчёте по документу, но не выполнено при впятеро более мелкой разбивке и, для труб "
    "с зазором более 1 м, сопротивлении грунта, умноженном на γd: {cause}",
)
NO_CAP_LOADS = reason(
    "sheet_pile_no_cap_loads",
    "A combined abutment needs the loads on its cap",
    "Для устоя с совмещёнными функциями нужны нагрузки на оголовок",
)
COMBINATION_LINES = """[[sheet_pile.combinations]]
name = "1"
normative = { P_kN_per_m = 270, H_kN_per_m = 18, M_kNm_per_m = -120 }
design = { P_kN_per_m = 357, H_kN_per_m = 24, M_kNm_per_m = -155 }"""
NOT_A_WALL = reason(
    "sheet_pile_ground_off_wall",
    "The ground in front, at level {ground}, is not between the toe at {toe} and the top at {top}",
    "Планировочная отметка {ground} не лежит между низом ({toe}) и верхом ({top}) шпунта",
)
OVERLAPPING = reason(
    "sheet_pile_pipes_overlap",
    "Pipes of {diameter} cannot stand at a pitch of {pitch}",
    "Трубы диаметром {diameter} не могут стоять с шагом {pitch}",
)


@formula(odm("В3.5"), Text("Fixed length", "Высота защемлённой части"))
def l_fix(l: Length, z_b: Length) -> Length:
    return l - z_b


@formula(odm("В3.5"), Text("Least fixed length", "Наименьшая высота защемлённой части"), symbol="l_min")
def least_fixity_uls(l: Length) -> Length:
    return maximum(l / 3, 5 * m)


@formula(odm("В3.5"), Text("Least fixed length", "Наименьшая высота защемлённой части"), symbol="l_min")
def least_fixity_sls(l: Length) -> Length:
    return l / 2


@formula(odm("9.9"), Text("Allowed displacement", "Предельное перемещение"))
def y_lim(h: Length) -> Size:
    return h / 75


def combinations(design: Design) -> tuple[Combination, ...]:
    """Those of the design, or one with nothing on the cap."""
    return design.combinations or (Combination(EARTH_ONLY, CapForces(), CapForces()),)


def verify(design: Design) -> None:
    """Raises `CannotCheck` unless the wall and its site can be analysed."""
    wall = design.wall
    if min(design.exposed, design.embedment) < SHORTEST_PART:
        raise CannotCheck(NOT_A_WALL(ground=m.of(design.site.ground), toe=m.of(wall.toe), top=m.of(wall.top)))
    if wall.gap < -SAME_LENGTH:
        raise CannotCheck(OVERLAPPING(diameter=mm.of(wall.pipe.D), pitch=mm.of(wall.pitch)))
    ground.verify(design.site, wall.toe)
    if design.role is Role.COMBINED and not any(each.design.P for each in design.combinations):
        raise CannotCheck(NO_CAP_LOADS, COMBINATION_LINES)


class Analysis:
    """`cautious` gives the cross-check: shorter segments, and less resistance in front of widely spaced pipes."""

    def __init__(self, design: Design, cautious: bool = False) -> None:
        verify(design)
        self.design = design
        self.zones = zones(design.wall, lock_mass(design.wall.lock))
        fineness = FINER if cautious else 1
        self.models = {state: SpringModel(design, self.zones, state, fineness, narrowed=cautious) for state in State}
        self.runs = {state: self._runs(state) for state in State}

    def _runs(self, state: State) -> list[Run]:
        """The cap loads of a combined abutment already hold the earth pressure on its cap (load 7)."""
        earth = CapForces() if self.design.role is Role.COMBINED else earth_on_cap(self.design, state)
        runs = []
        for combination in combinations(self.design):
            on_cap = combination.at(state).plus(earth)
            runs.append(self.models[state].run(combination.name, on_cap, combination.movement))
        return runs

    def diagrams(self, state: State) -> list[Diagram]:
        """Of every combination, or of none if the wall collapses under any."""
        found = [run.diagram for run in self.runs[state] if run.diagram]
        return found if len(found) == len(self.runs[state]) else []

    def least_fixed(self, state: State) -> Run:
        """The combination that the check of fixity quotes, and whose steps are tabled."""
        return max(self.runs[state], key=lambda run: (run.diagram is None, run.boundary))

    def checks(self) -> Iterator[Check]:
        for state in State:
            yield self._fixity(state, self.least_fixed(state))
        ultimate, service = self.diagrams(State.ULS), self.diagrams(State.SLS)
        yield from check_diagrams(self.design, ultimate, service)
        if ultimate:
            yield worst(self._back_pressure(run) for run in self.runs[State.ULS])

    def _spring_sheet(self, state: State, run: Run) -> Sheet:
        """The pressures at the lowest exposed node and at the node under the fixity boundary."""
        model, wall, sheet = self.models[state], self.design.wall, Sheet()
        model.ground.record(float(model.exposed[-1]), sheet)
        sheet.put("E_a", model.earth.sum(), kN_per_m, EARTH, Origin.FORMULA, odm("(В18)"))
        sheet.apply(ground.gamma_d, wall.pipe.D, wall.gap)
        under_boundary = min(round(run.boundary / model.t), len(model.buried) - 1)
        model.ground.record(float(model.buried[under_boundary]), sheet)
        sheet.put("n", len(run.steps), count, STEPS, Origin.SOLVER, odm("В4.6"))
        return sheet

    def _fixity(self, state: State, run: Run) -> Check:
        rule, where, embedment = FIXITY[state], CASE(name=run.name), self.design.embedment
        sheet = self._spring_sheet(state, run)
        if run.diagram is None:
            return rule.fail(COLLAPSES(steps=len(run.steps)), sheet, where)
        boundary = sheet.put("z_b", run.boundary, m, BOUNDARY, Origin.SOLVER, odm("В4.6"))
        fixed = sheet.apply(l_fix, embedment, boundary)
        least = sheet.apply(least_fixity_uls if state is State.ULS else least_fixity_sls, embedment)
        # Both are whole numbers of segments, so they can be equal but for rounding.
        return rule.at_least(round(fixed, ROUND_OFF_DECIMALS), round(least, ROUND_OFF_DECIMALS), m, sheet, where)

    def _back_pressure(self, run: Run) -> Check:
        """Near the toe the springs push into the soil behind, which the document does not limit."""
        model, sheet = self.models[State.ULS], Sheet()
        pushes = np.where(run.released, 0.0, np.maximum(-run.steps[-1], 0.0))
        node = int(np.argmax(pushes / np.maximum(model.P_back, ROUND_OFF)))
        load = sheet.put("P_z", pushes[node], kN_per_m, REACTION, Origin.SOLVER)
        limit = sheet.put("P_back", model.P_back[node], kN_per_m, RESERVE, Origin.FORMULA)
        where = WHERE(name=run.name, level=m.of(round(model.buried[node], PLACE_DECIMALS)))
        check = BACK.at_most(load, limit, kN_per_m, sheet, where)
        if check.status is Status.FAIL:
            return check.with_status(Status.REVIEW, BACK_YIELDS(load=kN_per_m.of(load), limit=kN_per_m.of(limit)))
        return check


def check_diagrams(design: Design, ultimate: Sequence[Diagram], service: Sequence[Diagram]) -> list[Check]:
    """Section В5 on the forces and displacements of either method. An empty list stands for a collapse."""
    checks = _strength(design, ultimate)
    if ultimate and (design.span or design.role is Role.COMBINED):
        checks += check_movements(design.span, ultimate)
    checks.append(_displacement(design, service))
    return checks


def _strength(design: Design, ultimate: Sequence[Diagram]) -> list[Check]:
    """Where strength cannot be checked, one rule says why for all."""
    has_concrete = any(part.kind is Filling.CONCRETE for part in design.wall.infill)
    main_rule = FILLED if has_concrete else BENDING
    if not ultimate:
        return [main_rule.not_checked(NO_FORCES)]
    try:
        return Strength(design.wall).checks(ultimate)
    except CannotCheck as refusal:
        return [main_rule.not_checked(refusal.reason, fix=refusal.fix)]


def _displacement(design: Design, service: Sequence[Diagram]) -> Check:
    if not service:
        return DISPLACEMENT.not_checked(NO_FORCES)
    sheet = Sheet()
    furthest = max(service, key=lambda diagram: abs(diagram.top_displacement))
    moved = sheet.put("y", furthest.top_displacement, mm, TOP, Origin.SOLVER)
    allowed = sheet.apply(y_lim, design.exposed)
    return DISPLACEMENT.at_most(abs(moved), allowed, mm, sheet, CASE(name=furthest.name))


def cross_checked(design: Design, checks: Iterable[Check]) -> list[Check]:
    """A pass that the cautious model misses becomes `review`."""
    cautious = Analysis(design, cautious=True).checks()
    missed = {check.id: check.reason for check in cautious if check.status in (Status.FAIL, Status.REVIEW)}
    judged = []
    for check in checks:
        if check.status is Status.PASS and check.id in missed:
            check = check.with_status(Status.REVIEW, MARGINAL(cause=missed[check.id]))
        judged.append(check)
    return judged
