"""The checks of appendix Г: stability by strength reduction, and section В5 on the beam's forces.

1. The wall is built and loaded with design values, and again with normative ones. Its diagrams go to section В5.
   A check that the mesh's error could turn either way is `review`.
2. Under design loads, tan φ and c are divided by a rising factor until equilibrium is lost. The search takes the
   equivalent soil with associated flow, whose factor converges as the mesh is refined.
3. That factor fails only if a mechanism was seen at or below the required one, in the soil as given too. A solver that
   merely stops gives `not_checked`. A pass within the mesh's error, or one that leans on the edge of the domain, is
   `review`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from calc.core import NOT_CONVERGED, CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Status, Text, reason
from calc.core.units import count, m, one, percent
from calc.sheet_pile.analysis import DISPLACEMENT, NO_FORCES, check_diagrams, combinations
from calc.sheet_pile.bearing import face_resistance
from calc.sheet_pile.continuum.solver import HIGHEST_FACTOR, Condition, Limit, Outcome, find_limit
from calc.sheet_pile.continuum.stages import FILL, StagedWall
from calc.sheet_pile.data import Combination, Continuum, Design, Elasticity, Role, State
from calc.sheet_pile.document import CASE, odm
from calc.sheet_pile.ground import Ground
from calc.sheet_pile.pipes import Zone
from calc.sheet_pile.springs import Diagram

Progress = Callable[[Text, int, int], None]

REQUIRED = {Role.ROAD: 1.20, Role.SEPARATE: 1.25, Role.COMBINED: 1.25}
STEP = 0.2
STRONGER = 0.4  # a wall that falls while it is built is built again with this factor, to find how far short it is
MESH_ERROR = 0.05  # of the factor, at refinement 1
BEAM_ERROR = 0.2  # of the beam's bending and movement, at refinement 1
EDGE_SHARE = 0.15  # of the greatest movement: with more in the outermost elements, the mechanism reaches the edge
NEARLY_AS_STABLE = 0.98  # a combination that holds at this share of the least factor needs no search of its own
TRIALS = 12  # about as many as a search takes, for the progress bar

STABILITY = Rule("sheet_pile.stability", odm("Г.5"), Text("Stability by strength reduction", "Устойчивость по МКЭ"))

BY_ELEMENTS = Text("{title} (appendix Г)", "{title} (приложение Г)")
BUILDING = Text("Sheet-pile wall: construction stages", "Шпунтовая стенка: стадии возведения")
REDUCING = Text("Sheet-pile wall: strength reduction", "Шпунтовая стенка: снижение прочности")
ELEMENTS = Text("Eight-node soil elements", "Число восьмиузловых элементов грунта")
WIDTH = Text("Width of the domain", "Ширина расчётной области")
BASE = Text("Level of its base", "Отметка низа расчётной области")
HELD = Text("Highest factor with equilibrium", "Наибольший коэффициент, при котором есть равновесие")
LOST = Text("Factor at which a mechanism ran away", "Коэффициент, при котором перемещения растут неограниченно")
ASSUMED = Text(
    "The deformation moduli of {names} are assumed, not measured. They set the forces and displacements of "
    "appendix Г, and hardly affect its stability factor.",
    "Модули деформации ({names}) приняты по допущению, а не по изысканиям. От них зависят усилия и перемещения "
    "по приложению Г и почти не зависит коэффициент устойчивости.",
)
AT_LEAST = Note(
    NoteKind.INFO,
    Text("The search stopped at this factor with the wall still standing.", "Поиск остановлен: стенка ещё устойчива."),
)
FALLS = reason(
    "sheet_pile_falls_in_construction",
    "The wall and its soil collapse under the design loads before any strength is reduced",
    "Стенка с грунтом теряет устойчивость от расчётных нагрузок без снижения прочности",
)
BREAKDOWN = reason(
    "sheet_pile_continuum_breakdown",
    "The iteration neither converged nor ran away at a factor of {factor}, so stability is not established",
    "При коэффициенте {factor} итерации не сошлись, но и механизм разрушения не выявлен; устойчивость не установлена",
)
WITHIN_MESH_ERROR = reason(
    "sheet_pile_within_mesh_error",
    "The factor {factor} is within {error} of the required {required}, and it falls as the mesh is refined",
    "Коэффициент {factor} превышает требуемый {required} менее чем на {error} и снижается при сгущении сетки",
)
BEAM_WITHIN_ERROR = reason(
    "sheet_pile_beam_within_mesh_error",
    "The wall's forces and movements may be out by {error} on this mesh, which is enough to turn this check",
    "На этой сетке погрешность усилий и перемещений стенки может достигать {error}, и от неё зависит итог проверки",
)
ONLY_EQUIVALENT_FAILS = reason(
    "sheet_pile_stability_by_dilatancy",
    "The cautious factor {factor} is under the required {required}, but no collapse is found there with the "
    "dilatancy as given",
    "Осторожная оценка коэффициента {factor} ниже требуемого {required}, но при заданной дилатансии потеря "
    "устойчивости не выявлена",
)
EQUIVALENT_SOIL = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Strength is reduced in Davis's equivalent soil with associated flow. Its factor converges as the mesh is "
        "refined, and is on the safe side of that for a dilatancy under φ.",
        "Прочность снижается для эквивалентного грунта Дэвиса с ассоциированным законом течения. Такой коэффициент "
        "сходится при сгущении сетки и идёт в запас по сравнению с расчётом при угле дилатансии меньше φ.",
    ),
)
REACHES_EDGE = reason(
    "sheet_pile_mechanism_at_edge",
    "The slip surface reaches the edge of the domain, which props it up; enlarge it, and give deeper layers if need be",
    "Поверхность скольжения доходит до границы расчётной области; увеличьте её и при необходимости задайте слои глубже",
)


@dataclass(frozen=True, eq=False)
class ContinuumResult:
    """`service` is the first limit state's governing combination at full strength, and `limit` its search."""

    checks: tuple[Check, ...]
    factor: float | None = None
    model: StagedWall | None = None
    service: Condition | None = None
    limit: Limit | None = None
    diagrams: tuple[Diagram, ...] = ()
    top_displacement: float | None = None


def moduli(design: Design) -> list[tuple[str | Text, Elasticity]]:
    site = design.site
    soils: list[tuple[str | Text, Elasticity | None]] = [(FILL, site.fill.elasticity)] if site.fill else []
    soils += [(layer.name, layer.elasticity) for layer in site.layers]
    return [(name, elasticity) for name, elasticity in soils if elasticity]


def assumed_moduli(design: Design) -> tuple[Note, ...]:
    names = tuple(name for name, elasticity in moduli(design) if elasticity.assumed)
    return (Note(NoteKind.ASSUMPTION, ASSUMED(names=names)),) if names else ()


def _in_service(model: StagedWall, progress: Progress, factor: float = 1.0) -> tuple[Outcome, list[Condition]]:
    """Builds the wall and loads it with each combination. The first outcome that is not settled ends it."""
    cases = combinations(model.design)
    total = len(model.stages()) + 1 + len(cases)
    for done, (outcome, built) in enumerate(model.build(factor), 1):
        progress(BUILDING, done, total)
        if outcome is not Outcome.SETTLED:
            return outcome, [built]
    loaded = []
    for done, case in enumerate(cases, total - len(cases) + 1):
        outcome, condition = model.system.load(built, *model.loads(case.at(model.ground.state)), factor, steps=2)
        progress(BUILDING, done, total)
        if outcome is not Outcome.SETTLED:
            return outcome, [condition]
        loaded.append(condition)
    return Outcome.SETTLED, loaded


def _undecided(limit: Limit, required: float) -> bool:
    """Whether the required factor is neither shown to hold nor shown to be out of reach."""
    return limit.factor < required and (limit.collapse is None or limit.collapse > required)


def _search(model: StagedWall, case: Combination, start: Condition, factor: float, progress: Progress) -> Limit:
    """The limit under one combination. If it is undecided at the required factor, that factor gets a longer try."""
    loads = model.loads(case.design)
    trials: list[float] = []

    def attempt(condition: Condition, trial: float) -> tuple[Outcome, Condition]:
        progress(REDUCING, min(len(trials), TRIALS - 1), TRIALS)
        trials.append(trial)
        return model.system.settle(condition, *loads, trial, associated=True)

    limit = find_limit(attempt, start, factor, STEP)
    required = REQUIRED[model.design.role]
    if _undecided(limit, required):
        outcome, condition = model.system.settle(limit.last, *loads, required, patience=6, associated=True)
        if outcome is Outcome.SETTLED:
            limit = find_limit(attempt, condition, required, STEP / 8)
        elif outcome is Outcome.COLLAPSED:
            limit = replace(limit, collapse=required, mechanism=condition)
    progress(REDUCING, TRIALS, TRIALS)
    return limit


def _weakest(model: StagedWall, loaded: list[Condition], factor: float, progress: Progress) -> tuple[int, Limit]:
    """Searches under the combination that moves the wall most, and under each other that falls 2 % short of that."""
    cases = combinations(model.design)
    movements = [abs(model.diagram("", condition).top_displacement) for condition in loaded]
    weakest, *others = np.argsort(-np.array(movements)).tolist()
    limit = _search(model, cases[weakest], loaded[weakest], factor, progress)
    clear_pass = REQUIRED[model.design.role] * (1 + MESH_ERROR)
    for index in others:
        proof = max(NEARLY_AS_STABLE * limit.factor, min(clear_pass, limit.factor))
        outcome, _ = model.system.settle(limit.last, *model.loads(cases[index].design), proof, associated=True)
        if outcome is Outcome.SETTLED:
            continue
        other = _search(model, cases[index], loaded[index], factor, progress)
        if other.factor < limit.factor:
            weakest, limit = index, other
    return weakest, limit


def _finer(settings: Continuum) -> str:
    return f"[sheet_pile.continuum]\nrefinement = {min(2 * settings.refinement, 4):g}"


def _stability(model: StagedWall, limit: Limit, case: Combination) -> Check:
    sheet, required, where = Sheet(notes=(EQUIVALENT_SOIL,)), REQUIRED[model.design.role], CASE(name=case.name)
    sheet.put("n", len(model.body.elements), count, ELEMENTS, Origin.SOLVER)
    sheet.put("B", model.domain.back - model.domain.front, m, WIDTH, Origin.DEFAULT, odm("Г.2"))
    sheet.put("z", model.domain.base, m, BASE, Origin.DEFAULT, odm("Г.2"))
    still_standing = limit.factor >= HIGHEST_FACTOR
    sheet.put("gamma_st", limit.factor, one, HELD, Origin.SOLVER, notes=(AT_LEAST,) if still_standing else ())
    if limit.collapse is not None:
        sheet.put("gamma_u", limit.collapse, one, LOST, Origin.SOLVER)
    if _undecided(limit, required):
        return STABILITY.not_checked(BREAKDOWN(factor=one.of(required)), sheet, where)
    check = STABILITY.at_least(limit.factor, required, one, sheet, where)
    if check.status is not Status.PASS:
        return check
    error = MESH_ERROR / model.settings.refinement**0.5
    if limit.factor < required * (1 + error):
        why = WITHIN_MESH_ERROR(factor=one.of(limit.factor), error=percent.of(error), required=one.of(required))
        return check.with_status(Status.REVIEW, why, _finer(model.settings))
    if not still_standing and model.share_at_edges(limit.mechanism) > EDGE_SHARE:
        return check.with_status(
            Status.REVIEW, REACHES_EDGE, f"[sheet_pile.continuum]\nextent = {min(1.5 * model.settings.extent, 5):g}"
        )
    return check


def _confirmed(check: Check, model: StagedWall, limit: Limit, case: Combination, start: Condition) -> Check:
    """The equivalent soil is a cautious one, so its failure stands only if the soil as given collapses too."""
    if check.status is not Status.FAIL:
        return check
    required = REQUIRED[model.design.role]
    outcome, _ = model.system.settle(start, *model.loads(case.design), required, patience=6)
    if outcome is Outcome.COLLAPSED:
        return check
    why = ONLY_EQUIVALENT_FAILS(factor=one.of(limit.factor), required=one.of(required))
    return check.with_status(Status.REVIEW, why, _finer(model.settings))


def _fallen(model: StagedWall, outcome: Outcome, last: Condition, progress: Progress) -> ContinuumResult:
    """Equilibrium was lost at full strength. A stronger soil shows whether that is a collapse, and by how much."""
    again, loaded = _in_service(model, progress, STRONGER)
    if again is Outcome.SETTLED:
        index, limit = _weakest(model, loaded, STRONGER, progress)
        case = combinations(model.design)[index]
        check = _stability(model, limit, case)
        if check.status is Status.FAIL:
            if outcome is not Outcome.COLLAPSED:
                check = _confirmed(check, model, limit, case, loaded[index])
            return ContinuumResult((check,), limit.factor, model, limit=limit)
    if outcome is Outcome.COLLAPSED:
        fallen = Limit(factor=0.0, collapse=1.0, last=last, mechanism=last, path=())
        return ContinuumResult((STABILITY.fail(FALLS),), model=model, limit=fallen)
    return ContinuumResult((STABILITY.not_checked(BREAKDOWN(factor=one.of(1))),))


def _diagrams(model: StagedWall, loaded: list[Condition]) -> list[Diagram]:
    cases = combinations(model.design)
    return [model.diagram(case.name, state, case.movement) for case, state in zip(cases, loaded, strict=True)]


def _scaled(diagrams: list[Diagram], scale: float) -> list[Diagram]:
    return [
        replace(each, M=scale * each.M, Q=scale * each.Q, y=scale * each.y, rotation=scale * each.rotation)
        for each in diagrams
    ]


def _on_beam(design: Design, settings: Continuum, ultimate: list[Diagram], service: list[Diagram]) -> list[Check]:
    """Section В5. A pass or a failure stands only if it does with the diagrams at both ends of the mesh's error."""
    error = BEAM_ERROR / settings.refinement**0.5
    checks = check_diagrams(design, ultimate, service)
    for scale in (1 + error, 1 / (1 + error)):
        others = check_diagrams(design, _scaled(ultimate, scale), _scaled(service, scale))
        for index, (check, other) in enumerate(zip(checks, others, strict=True)):
            if check.status in (Status.PASS, Status.FAIL) and other.status is not check.status:
                why = BEAM_WITHIN_ERROR(error=percent.of(error))
                checks[index] = check.with_status(Status.REVIEW, why, _finer(settings))
    return checks


def _by_elements(check: Check) -> Check:
    """Г.6 asks for the top's displacement but sets no limit on it, so that of 9.9 is a cross-check here."""
    if check.id == DISPLACEMENT.id and check.status is Status.FAIL and check.reason:
        check = check.with_status(Status.REVIEW, check.reason)
    if check.reason is NO_FORCES:
        check = check.with_status(Status.NOT_CHECKED, NOT_CONVERGED)
    return replace(check, id=check.id.replace(".", ".continuum.", 1), title=BY_ELEMENTS(title=check.title))


def _run(design: Design, zones: tuple[Zone, ...], settings: Continuum, progress: Progress) -> ContinuumResult:
    def staged(state: State) -> StagedWall:
        return StagedWall(design, zones, settings, state, partial(face_resistance, design, Ground(design.site, state)))

    model = staged(State.ULS)
    outcome, loaded = _in_service(model, progress)
    if outcome is not Outcome.SETTLED:
        return _fallen(model, outcome, loaded[0], progress)
    normative = staged(State.SLS)
    outcome, in_use = _in_service(normative, progress)
    ultimate = _diagrams(model, loaded)
    service = _diagrams(normative, in_use) if outcome is Outcome.SETTLED else []
    index, limit = _weakest(model, loaded, 1.0, progress)
    case = combinations(design)[index]
    stability = _confirmed(_stability(model, limit, case), model, limit, case, loaded[index])
    on_beam = map(_by_elements, _on_beam(design, settings, ultimate, service))
    factor = None if stability.status is Status.NOT_CHECKED else limit.factor
    top = max((abs(diagram.top_displacement) for diagram in service), default=None)
    return ContinuumResult(
        checks=(stability, *on_beam),
        factor=factor,
        model=model,
        service=loaded[index],
        limit=limit,
        diagrams=tuple(ultimate),
        top_displacement=top,
    )


def check_continuum(
    design: Design, zones: tuple[Zone, ...], settings: Continuum, progress: Progress
) -> ContinuumResult:
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            findings = _run(design, zones, settings, progress)
    except CannotCheck as refusal:
        return ContinuumResult((STABILITY.not_checked(refusal.reason, fix=refusal.fix),))
    notes = assumed_moduli(design)
    return replace(findings, checks=tuple(replace(check, notes=(*check.notes, *notes)) for check in findings.checks))
