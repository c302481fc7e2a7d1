"""From rows of forces to the strength and crack checks of every concrete member, with or without a steel part.

What the job leaves out is tried: the effective length, whether the structure is determinate, and the characteristic
forces. A check runs on the cautious values first and, only if it does not hold, on the favourable ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from calc.core import Check, Clause, Origin, Rule, Status, Text, reason
from calc.core.units import mm
from calc.member.cracks import CrackLimits, check_cracks
from calc.member.reinforced_cracks import PLASTIC_FACTOR, ReinforcedCracks
from calc.member.service import needs_characteristic
from calc.member.strength import Strength
from calc.sp63.defaults import cautiously
from calc.sp63.design import Load
from calc.sp63.materials import SP63
from mapping.concrete.body import Body
from mapping.concrete.restraint import Restraint, job_lines
from mapping.concrete.settings import MemberSettings
from mapping.forces import ForceRow

NO_STRESS = 1e3  # Pa: a force that stresses the gross section less than this is an analysis program's rounding

ALL_FORCES = Rule("rc.forces", Clause(SP63, "8.1"), Text("Every force is given", "Заданы все усилия"))
MATERIALS = Rule("rc.materials", Clause(SP63, "6"), Text("Every class is known", "Известны классы всех материалов"))
UNCOVERED = Rule("rc.other_forces", Clause(SP63, "8.1"), Text("Every force is covered", "Все усилия охвачены расчётом"))
NO_FORCES = reason(
    "rc_no_forces",
    "No forces are given. Fill in the table that `ifcverdict init` writes and pass it with --forces",
    "Усилия не заданы. Заполните таблицу, которую создаёт `ifcverdict init`, и укажите её в --forces",
)
ABSENT = reason(
    "rc_forces_absent",
    "The forces give no {names}, and an absent value is not a zero. Add the columns, with 0 where none acts",
    "В усилиях нет {names}, а отсутствующее значение не равно нулю. Добавьте столбцы, указав 0, если усилия нет",
)
NOT_COVERED = reason(
    "rc_force_not_covered",
    "The forces include {names} (case {case}), which this method does not check",
    "Задано усилие {names} (загружение {case}), которое этот расчёт не проверяет",
)
AT_AN_END = reason(
    "rc_small_force_at_end",
    "A small force acts next to an end, where the bars are embedded less than the least anchorage length (unconfirmed) "
    "and count for nothing. At a free end or a simple support that may be sound; at a fixed one, anchor the bars",
    "Небольшое усилие действует у самого края, где заделка стержней меньше минимальной (не сверено) и они не учтены. "
    "На свободном конце или шарнирной опоре это может быть допустимо; в защемлении стержни нужно заанкерить",
)
NOT_PLASTIC = reason(
    "rc_plastic_factor",
    "{broken}, with a cautious cracking moment for this shape. It would hold with the plastic factor of a rectangle",
    "{broken} при моменте образования трещин, принятом для такого сечения в запас. С коэффициентом 1,3, как для "
    "прямоугольника, условие выполняется",
)
FIX_LOAD_FACTOR = "load_safety_factor = 1.15"
ASSUMED_DESIGN_FORCES = Text("the design forces in place of characteristic ones", "расчётные усилия вместо нормативных")


def cannot_start(rule: Rule, missing: Sequence[tuple[Text, str]], has_forces: bool) -> list[Check]:
    """Everything that strength still needs, so that one run names it all. The first cause stands for `rule`.

    `missing` holds the reason and the job lines for each material that is not known.
    """
    checks = []
    for number, (why, fix) in enumerate(missing, 1):
        own_rule = rule if number == 1 else replace(MATERIALS, id=f"{MATERIALS.id}_{number}")
        checks.append(own_rule.not_checked(why, fix=fix))
    if not has_forces:
        checks.append((ALL_FORCES if missing else rule).not_checked(NO_FORCES))
    return checks


def check_columns(rows: Sequence[ForceRow], known: Sequence[str], optional: Sequence[str] = ()) -> list[Check]:
    """A component that a row lacks, or one that is given and that no check takes. An `optional` one may be absent."""
    checks = []
    in_every_row = set(known).intersection(*(row.design for row in rows))
    if absent := tuple(name for name in known if name not in in_every_row):
        checks.append(ALL_FORCES.not_checked(ABSENT(names=absent)))
    for row in rows:
        if other := tuple(name for name, value in row.design.items() if value and name not in (*known, *optional)):
            return [*checks, UNCOVERED.not_checked(NOT_COVERED(names=other, case=row.case))]
    return checks


def significant(value: float, per_stress: float) -> float:
    """`per_stress` is the area or section modulus that the force acts on."""
    return 0.0 if abs(value) < NO_STRESS * per_stress else value


@dataclass(frozen=True, slots=True)
class Decided(Strength):
    """The trials are those of the defaults that the check shows, and `favourable` says which those are."""

    favourable: bool = False


def decide_strength(restraint: Restraint, loads: Sequence[Load], run: Callable[[bool], Strength]) -> Decided:
    """`run` takes whether the restraint's defaults are the favourable ones. They bear only on a compression."""
    found: dict[bool, Strength] = {}

    def check_with(favourable: bool) -> Check:
        found[favourable] = run(favourable)
        return found[favourable].check

    check = restraint.decide(check_with) if is_compressed(loads) else check_with(False)
    favourable = check.status is Status.FAIL and True in found
    trials = () if check.status is Status.NOT_CHECKED else found[favourable].trials
    return Decided(check, trials, favourable)


def is_compressed(loads: Sequence[Load]) -> bool:
    return any(load.N < 0 or load.lasting[0] < 0 for load in loads)


def stays_uncracked(body: Body, load: Load) -> bool:
    """Whether the load stresses the concrete alone by no more than its design strength in tension."""
    for outline in {station.outline for station in load.stations}:
        slope = np.linalg.solve(outline.second_moments, (-load.Mz, -load.My))
        bending = ((outline.edges[:, 0] - outline.centroid) @ slope).max()
        if abs(load.N) / outline.area + bending > body.basis.concrete.R_bt:
            return False
    return True


def unless_at_an_end(
    found: Strength, body: Body, eased: Callable[[], list[Load]], strength: Callable[[list[Load]], Strength]
) -> Check:
    """A failure that only the unconfirmed least anchorage length at an end or an edge causes is a doubt."""
    if found.check.status is not Status.FAIL or not found.trials[0].load.located:
        return found.check
    loads = eased()
    rest = strength(loads).check if loads else None
    if rest and rest.status is Status.FAIL:
        return found.check if rest.where == found.check.where else rest
    return found.check.with_status(Status.REVIEW, AT_AN_END, job_lines(body, "anchored_ends = true"))


def load_factor(found: Sequence[Strength]) -> float | None:
    """The least over the cases; None unless all of them were solved."""
    factors = [each.trials[0].factor for each in found if each.trials]
    return min(factors) if factors and len(factors) == len(found) else None


def crack_limits(settings: MemberSettings) -> CrackLimits:
    return CrackLimits(
        short_term=settings.crack_limit_short_mm * mm,
        long_term=settings.crack_limit_long_mm * mm,
        plain_bar_phi_2=settings.plain_bar_phi_2,
    )


def decide_cracks(body: Body, loads: Sequence[Load], run: Callable[[bool], list[Check]]) -> list[Check]:
    """`run` takes whether the forces with no characteristic value get the favourable guess."""
    cautious = run(False)
    if not needs_characteristic(loads) or all(check.status is Status.PASS for check in cautious):
        return cautious
    favourable = run(True)
    fix = FIX_LOAD_FACTOR if body.origin is Origin.JOB else f"[[member]]\n{FIX_LOAD_FACTOR}"
    checks = []
    for number, check in enumerate(cautious):
        overloaded = check.reason is not None and check.reason.code.endswith("service_overload")
        if overloaded and favourable[number].status is Status.PASS:  # it does not hold, though it has no width
            check = replace(check, status=Status.FAIL)
        decided = cautiously(check, partial(favourable.__getitem__, number), ASSUMED_DESIGN_FORCES)
        checks.append(replace(decided, fix=fix) if decided.status is Status.REVIEW else decided)
    return checks


def cracks(rules: tuple[Rule, Rule], body: Body, loads: Sequence[Load]) -> list[Check]:
    """Of a member with no steel part. A width proves nothing if it fails only for want of the plastic factor."""
    limits = crack_limits(body.settings)
    checks = decide_cracks(body, loads, partial(check_cracks, rules, ReinforcedCracks(body.basis, limits), loads))
    all_convex = all(station.outline.is_convex for load in loads for station in load.stations)
    if all_convex or all(check.status is not Status.FAIL for check in checks):
        return checks
    plastic = ReinforcedCracks(body.basis, limits, other_shapes=PLASTIC_FACTOR)
    for number, eased in enumerate(decide_cracks(body, loads, partial(check_cracks, rules, plastic, loads))):
        if checks[number].status is Status.FAIL and eased.status is not Status.FAIL:
            checks[number] = checks[number].with_status(Status.REVIEW, NOT_PLASTIC(broken=checks[number].reason))
    return checks
