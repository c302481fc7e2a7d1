"""The engineering method of appendix В for both limit states and every combination, and the checks on its results."""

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

FINER = 5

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
    return design.combinations or (Combination(EARTH_ONLY, CapForces(), CapForces()),)


def verify(design: Design) -> None:
    """Raises `CannotCheck` unless the wall and its site can be analysed."""
    wall = design.wall
    if min(design.exposed, design.embedment) < 10 * mm:
        raise CannotCheck(NOT_A_WALL(ground=m.of(design.site.ground), toe=m.of(wall.toe), top=m.of(wall.top)))
    if wall.gap < -1e-6:
        raise CannotCheck(OVERLAPPING(diameter=mm.of(wall.pipe.D), pitch=mm.of(wall.pitch)))
    ground.verify(design.site, wall.toe)
    if design.role is Role.COMBINED and not any(each.design.P for each in design.combinations):
        raise CannotCheck(NO_CAP_LOADS, COMBINATION_LINES)


class Analysis:
    """`cautious` gives the cross-check: shorter segments, and less resistance in front of widely spaced pipes."""

    def __init__(self, design: Design, cautious: bool = False) -> None:
        verify(design)
        self.design, self.zones = design, zones(design.wall, lock_mass(design.wall.lock))
        self.models = {
            state: SpringModel(design, self.zones, state, FINER if cautious else 1, cautious) for state in State
        }
        self.runs = {state: self._runs(state) for state in State}

    def _runs(self, state: State) -> list[Run]:
        """The cap loads of a combined abutment already hold the earth pressure on its cap (load 7)."""
        earth = CapForces() if self.design.role is Role.COMBINED else earth_on_cap(self.design, state)
        return [
            self.models[state].run(each.name, CapForces(*np.add(each.at(state), earth)), each.movement)
            for each in combinations(self.design)
        ]

    def diagrams(self, state: State) -> list[Diagram]:
        """Of every combination, or of none if the wall collapses under any."""
        found = [run.diagram for run in self.runs[state] if run.diagram]
        return found if len(found) == len(self.runs[state]) else []

    def checks(self) -> Iterator[Check]:
        for state in State:
            yield self._fixity(state, max(self.runs[state], key=lambda run: (run.diagram is None, run.boundary)))
        ultimate, service = self.diagrams(State.ULS), self.diagrams(State.SLS)
        yield from check_diagrams(self.design, ultimate, service)
        if ultimate:
            yield worst(self._back(run) for run in self.runs[State.ULS])

    def _fixity(self, state: State, run: Run) -> Check:
        model, sheet, length = self.models[state], Sheet(), self.design.embedment
        model.ground.record(float(model.exposed[-1]), sheet)
        sheet.put("E_a", model.earth.sum(), kN_per_m, EARTH, Origin.FORMULA, odm("(В18)"))
        sheet.apply(ground.gamma_d, self.design.wall.pipe.D, self.design.wall.gap)
        model.ground.record(float(model.buried[min(round(run.boundary / model.t), len(model.buried) - 1)]), sheet)
        sheet.put("n", len(run.steps), count, STEPS, Origin.SOLVER, odm("В4.6"))
        if run.diagram is None:
            return FIXITY[state].fail(COLLAPSES(steps=len(run.steps)), sheet, CASE(name=run.name))
        fixed = sheet.apply(l_fix, length, sheet.put("z_b", run.boundary, m, BOUNDARY, Origin.SOLVER, odm("В4.6")))
        least = sheet.apply(least_fixity_uls if state is State.ULS else least_fixity_sls, length)
        # Both are whole numbers of segments, so they can be equal but for rounding.
        return FIXITY[state].at_least(round(fixed, 9), round(least, 9), m, sheet, CASE(name=run.name))

    def _back(self, run: Run) -> Check:
        model, sheet = self.models[State.ULS], Sheet()
        pushes = np.where(run.released, 0.0, np.maximum(-run.steps[-1], 0.0))
        i = int(np.argmax(pushes / np.maximum(model.P_back, 1e-9)))
        load = sheet.put("P_z", pushes[i], kN_per_m, REACTION, Origin.SOLVER)
        limit = sheet.put("P_back", model.P_back[i], kN_per_m, RESERVE, Origin.FORMULA)
        where = WHERE(name=run.name, level=m.of(round(model.buried[i], 3)))
        check = BACK.at_most(load, limit, kN_per_m, sheet, where)
        if check.status is Status.FAIL:
            return check.with_status(Status.REVIEW, BACK_YIELDS(load=kN_per_m.of(load), limit=kN_per_m.of(limit)))
        return check


def check_diagrams(design: Design, ultimate: Sequence[Diagram], service: Sequence[Diagram]) -> list[Check]:
    """Section В5 on the forces and displacements of either method. An empty list stands for a collapse."""
    first = FILLED if any(part.kind is Filling.CONCRETE for part in design.wall.infill) else BENDING
    try:
        checks = Strength(design.wall).checks(ultimate) if ultimate else [first.not_checked(NO_FORCES)]
    except CannotCheck as refusal:
        checks = [first.not_checked(refusal.reason, fix=refusal.fix)]
    if ultimate and (design.span or design.role is Role.COMBINED):
        checks += check_movements(design.span, ultimate)
    if not service:
        return [*checks, DISPLACEMENT.not_checked(NO_FORCES)]
    sheet, furthest = Sheet(), max(service, key=lambda diagram: abs(diagram.y[0]))
    moved = abs(sheet.put("y", furthest.y[0], mm, TOP, Origin.SOLVER))
    return [
        *checks,
        DISPLACEMENT.at_most(moved, sheet.apply(y_lim, design.exposed), mm, sheet, CASE(name=furthest.name)),
    ]


def cross_checked(design: Design, checks: Iterable[Check]) -> list[Check]:
    """A pass that the cautious model misses becomes `review`."""
    missed = {c.id: c for c in Analysis(design, cautious=True).checks() if c.status in (Status.FAIL, Status.REVIEW)}

    def judged(check: Check) -> Check:
        other = missed.get(check.id) if check.status is Status.PASS else None
        return check.with_status(Status.REVIEW, MARGINAL(cause=other.reason)) if other else check

    return [judged(check) for check in checks]
