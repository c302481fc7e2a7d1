"""The joints of one plate as part of its calculation: the worst in full, and all of them in a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from calc.core import Calculation, Check, Note, NoteKind, Status, Text, Value, reason, worst
from calc.core.figure import Figure
from calc.core.units import count, kN, mm
from calc.sp63.punching import BEYOND_LINKS, COLUMNS_LEFT, DEPTH, FORCE, LENGTH, PUNCHING
from geometry.solids.triangles import Region
from mapping.methods.rc import left_out
from mapping.methods.rc.punching import drawings
from mapping.methods.rc.punching.joint import Joint
from mapping.methods.rc.punching.verdict import Judge, Verdict

_NAMED, _DRAWN = 8, 3

BY_BEAMS = reason(
    "rc_punching_by_beams",
    "Beams, walls or footings take the load at its columns",
    "Нагрузку у колонн воспринимают балки, стены или фундаменты",
)
NO_PYRAMID = reason(
    "rc_punching_no_pyramid",
    "No force passes through the plate outside the contour",
    "За пределами расчётного контура сила через плиту не передаётся",
)
NO_CONTOUR = reason(
    "rc_punching_no_contour",
    "The openings leave no contour round the column",
    "Отверстия не оставляют расчётного контура вокруг колонны",
)
MORE = Text("{cause}. Other places that do not hold ({count}): {names}", "{cause}. Другие места ({count}): {names}")
WITHOUT_FORCES = Text(
    "Punching is not checked where the forces at the plate are not given ({count}): {names}.",
    "Продавливание не проверено там, где не заданы усилия у плиты ({count}): {names}.",
)
JOINTS = Text("Places checked for punching", "Мест, проверенных на продавливание")
LEFT = Text("Columns and piles not checked for punching", "Колонн и свай, не проверенных на продавливание")


@dataclass
class Findings:
    """What was found at a plate's sites. `places` has the loaded area of each joint, in the `plan`."""

    plan: Region | None = None
    verdicts: list[Verdict] = field(default_factory=list)
    layouts: list[Check] = field(default_factory=list)
    refusals: list[Check] = field(default_factory=list)
    places: dict[Joint, Region] = field(default_factory=dict)
    without_forces: list[Text] = field(default_factory=list)
    columns_left: int = 0
    carried: int = 0
    unloaded: int = 0

    def judge(self, joint: Joint, area: Region) -> None:
        judge = Judge(joint)
        if not judge.verdicts:
            if judge.is_cut_off:
                self.refusals.append(PUNCHING.not_checked(NO_CONTOUR, where=joint.name))
            else:
                self.unloaded += 1
            return
        self.verdicts += judge.verdicts
        self.places[joint] = area
        if layout := judge.layout():
            self.layouts.append(layout)


def added_to(calculation: Calculation, findings: Findings) -> Calculation:
    """Punching stays in what a pass leaves out while any site lacks its forces."""
    own = calculation_of(findings)
    notes = calculation.notes
    if findings.without_forces:
        names = _some(findings.without_forces)
        notes += (Note(NoteKind.INFO, WITHOUT_FORCES(count=len(findings.without_forces), names=names)),)
    if own is None:
        return replace(calculation, notes=notes)
    is_partial = bool(findings.without_forces or findings.refusals)
    items = left_out.EVERYTHING if calculation.left_out is None else calculation.left_out
    return replace(
        calculation,
        checks=(*calculation.checks, *own.checks),
        results=(*calculation.results, *own.results),
        notes=notes,
        figures=partial(_both, calculation, own),
        left_out=tuple(item for item in items if item != left_out.PUNCHING or is_partial),
    )


def calculation_of(findings: Findings) -> Calculation | None:
    """None if nothing can be said."""
    verdicts = sorted(findings.verdicts, key=lambda verdict: verdict.severity)
    if not verdicts:
        if findings.refusals:
            return Calculation((findings.refusals[0],))
        if findings.without_forces or not (findings.carried or findings.unloaded):
            return None
        return Calculation((PUNCHING.not_applicable(BY_BEAMS if findings.carried else NO_PYRAMID),))
    checks = []
    for rule in (PUNCHING, BEYOND_LINKS):
        if own := [verdict for verdict in verdicts if verdict.rule is rule]:
            checks.append(_with_the_others(own))
    checks[0] = worst([checks[0], *findings.refusals])
    if findings.layouts:
        checks.append(worst(findings.layouts))
    trial = verdicts[0].trial
    results = (
        Value("punching_F", trial.push.N * (1 - trial.push.relief), kN, FORCE),
        Value("punching_u", trial.perimeter.u, mm, LENGTH),
        Value("punching_h0", trial.perimeter.h_0, mm, DEPTH),
        Value("punching_places", len(findings.places), count, JOINTS),
        Value(COLUMNS_LEFT, findings.columns_left, count, LEFT),
    )
    return Calculation(tuple(checks), results, figures=partial(_figures, findings, verdicts))


def _with_the_others(verdicts: Sequence[Verdict]) -> Check:
    """The worst, naming the other joints that do no better."""
    check = verdicts[0].check()
    others = [verdict.joint.name for verdict in verdicts[1:] if verdict.status is check.status]
    if check.reason is None or check.awaits_input or not others:
        return check
    why = MORE(cause=check.reason, count=len(others), names=_some(others))
    return replace(check, reason=replace(why, code=check.reason.code))


def _some(names: Sequence[Text]) -> tuple[Text | str, ...]:
    return tuple(names) if len(names) <= _NAMED else (*names[:_NAMED], "…")


def _both(calculation: Calculation, own: Calculation) -> list[Figure]:
    """Where punching governs, its figures come first."""
    first, second = calculation, own
    if own.governing.severity < calculation.governing.severity:
        first, second = own, calculation
    return [*first.figures(), *second.figures()]


def _figures(findings: Findings, verdicts: Sequence[Verdict]) -> list[Figure]:
    """The worst joint is drawn, and the next few that do not pass."""
    by_joint: dict[Joint, list[Verdict]] = {}
    for verdict in verdicts:
        by_joint.setdefault(verdict.joint, []).append(verdict)
    first, *others = by_joint.values()
    shown = [first, *(own for own in others if own[0].status is not Status.PASS)][:_DRAWN]
    figures: list[Figure] = [drawings.contour(own) for own in shown]
    if others and findings.plan is not None:
        figures.append(
            drawings.plan(findings.plan, [(own[0], findings.places[own[0].joint]) for own in by_joint.values()])
        )
    if len(verdicts) > 1:
        figures.append(drawings.table(verdicts))
    return figures
