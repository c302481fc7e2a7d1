"""What SP 63 asks of a member as a whole: its class of concrete, its slenderness, and a reserve once it cracks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.core import Check, Clause, Origin, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import one
from calc.member.cracks import CrackLimits
from calc.member.reinforced_cracks import ReinforcedCracks
from calc.member.sections import strains
from calc.member.slenderness import Plane
from calc.member.strength import FACTOR, Trial, forces_sheet
from calc.sp63.design import Basis
from calc.sp63.materials import SP63, Concrete

LEAST_CLASS = 15
COLUMN_SLENDERNESS, OTHER_SLENDERNESS, PLAIN_SLENDERNESS = 120.0, 200.0, 90.0  # only the first is confirmed
RESERVE_FACTOR = 1.15

CLASS = Rule("rc.concrete_class", Clause(SP63, "6.1.6"), Text("Class of the concrete", "Класс бетона"), detailing=True)
SLENDERNESS = Rule(
    "rc.slenderness", Clause(SP63, "10.2.2"), Text("Greatest slenderness", "Предельная гибкость"), detailing=True
)
RESERVE = Rule(
    "rc.reserve",
    Clause(SP63, "8.1.3"),
    Text("Reserve of a section that fails as it cracks", "Запас прочности сечения, разрушающегося с появлением трещин"),
    detailing=True,
)
TOO_WEAK = reason(
    "rc_class_too_low",
    "Reinforced concrete has to be B15 or stronger, and this is {grade}",
    "Для железобетона требуется класс не ниже B15, а задан {grade}",
)
BRITTLE = reason(
    "rc_brittle",
    "The section carries less than it takes to crack it, so it needs 15 % more tension steel than strength "
    "does: {broken}",
    "Несущая способность сечения меньше усилия образования трещин, поэтому растянутой арматуры нужно на 15 % больше, "
    "чем по прочности: {broken}",
)
AT_CRACKING = Text("Load factor at which cracks form", "Коэффициент к нагрузке, при котором образуются трещины")


def check_class(concrete: Concrete) -> Check:
    return CLASS.holds(concrete.B >= LEAST_CLASS, TOO_WEAK(grade=concrete.name))


def check_slenderness(planes: Sequence[Plane], limit: float, confirmed: bool) -> Check:
    """l_0/i in the more slender plane."""
    rule, checks = replace(SLENDERNESS, unconfirmed=not confirmed), []
    for plane in planes:
        sheet = Sheet()
        checks.append(rule.at_most(plane.record_slenderness(sheet, creep=False), limit, one, sheet))
    return worst(checks)


def check_reserve(rule: Rule, basis: Basis, trials: Sequence[Trial], steel_part: bool = False) -> Check:
    """Where the tension bars yield under less than the cracking load, the load factor has to be 1.15 (8.1.3).

    `trials` are those of strength, the worst first. A `steel_part` is taken to yield unless the section is compressed.
    """
    close = [trial for trial in trials if trial.factor < RESERVE_FACTOR]
    close = [trial for trial in close if (trial.load.N >= 0 if steel_part else _bars_yield(trial))]
    if close:
        forces = np.array([trial.forces for trial in close])
        forming = ReinforcedCracks(basis, CrackLimits()).forming([trial.station for trial in close], forces)
        for row, trial in enumerate(close):
            if 0 < trial.factor * forming.nearness[row] < 1:
                sheet = forces_sheet(trial.load)
                forming.record(sheet, row)
                sheet.put("gamma_crc", 1 / forming.nearness[row], one, AT_CRACKING, Origin.SOLVER, rule.clause)
                sheet.put("gamma_ult", trial.factor, one, FACTOR, Origin.SOLVER, rule.clause)
                check = rule.at_least(trial.factor, RESERVE_FACTOR, one, sheet, trial.load.where(trial.station.place))
                return check.with_status(Status.FAIL, BRITTLE(broken=check.reason))
    return rule.holds(True, BRITTLE)


def _bars_yield(trial: Trial) -> bool:
    station = trial.station
    stretch = strains(trial.plane, station.places)
    return any(
        bar.tension and own > bar.rebar.R_s / bar.rebar.E_s for bar, own in zip(station.bars, stretch, strict=True)
    )
