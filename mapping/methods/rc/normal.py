"""The strength of normal sections of a member with no steel part, by whichever method applies to each load.

1. A load that meets a section with less than the minimum steel is checked there as plain concrete.
2. Any other is checked by the nonlinear model.
3. Where that fails and limit forces hold, the verdict is `review` with both figures. The job may choose limit forces,
   which then give the verdict wherever they apply.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from calc.core import Check, Rule, Status, Text, Value, reason, worst
from calc.core.units import one
from calc.member import requirements
from calc.member.reinforced import ReinforcedPlane, ReinforcedStrength
from calc.member.strength import Strength, check_strength
from calc.sp63 import limit_forces, plain
from calc.sp63.design import Load, Station
from ifc_io.model import Kind
from mapping.concrete.linear import LOAD_FACTOR
from mapping.concrete.loads import Decided, decide_strength, is_compressed, load_factor
from mapping.concrete.restraint import Restraint, job_lines

_HOPELESS = 0.5  # under this load factor by the nonlinear model, limit forces do not hold either

BY_LIMIT_FORCES = Text("{title}, by limit forces", "{title}, по предельным усилиям")
ONLY_BY_LIMIT_FORCES = reason(
    "rc_only_limit_forces",
    "{broken} by the nonlinear model. By limit forces, which 8.1.1 allows for this section, it holds: {value} against "
    "{limit}",
    "{broken} по нелинейной деформационной модели. По предельным усилиям, что п. 8.1.1 допускает для такого сечения, "
    "прочность обеспечена: {value} при предельном значении {limit}",
)
LENGTH_UNKNOWN = reason(
    "rc_reserve_default_length",
    "{broken}, with the default effective length. Give the real one",
    "{broken} — при расчётной длине по умолчанию. Укажите фактическую",
)


@dataclass(frozen=True, slots=True)
class Verdict(Decided):
    """`by_limit_forces` is the load factor by that method, where it was used."""

    by_limit_forces: float | None = None


@dataclass(frozen=True, slots=True)
class NormalSections:
    """`stations` give the member's stiffness. `is_plain` tells whether a load finds too little steel at a section."""

    rule: Rule
    restraint: Restraint
    stations: Sequence[Station]
    is_plain: Callable[[Load, Station], bool] = lambda load, station: False

    def strength(self, loads: Sequence[Load]) -> Verdict:
        """The trials are numbered by the place of their load in `loads`."""
        reinforced, bare = {}, {}
        for number, load in enumerate(loads):
            light = [station for station in load.stations if self.is_plain(load, station)]
            if light:
                bare[number] = replace(load, stations=tuple(map(without_bars, light)))
            if len(light) < len(load.stations):
                others = tuple(station for station in load.stations if station not in light)
                reinforced[number] = replace(load, stations=others) if light else load
        if not bare:
            return self._reinforced(loads)
        parts = [(self._plain(list(bare.values())), list(bare))]
        if reinforced:
            parts.append((self._reinforced(list(reinforced.values())), list(reinforced)))
        trials = []
        for part, numbers in parts:
            trials += [replace(trial, number=numbers[trial.number]) for trial in part.trials]
        governing = min((part for part, _ in parts), key=lambda part: part.check.severity)
        return replace(governing, trials=tuple(sorted(trials, key=lambda trial: trial.factor)))

    def reserve(self, rule: Rule, found: Verdict) -> list[Check]:
        """The 15 % of 8.1.3, unless strength itself is wanting."""
        if found.check.status in (Status.FAIL, Status.NOT_CHECKED):
            return []
        chosen = self.restraint.body.settings.strength_method == "limit_forces"
        holding = [trial for trial in found.trials if chosen or trial.factor >= 1]
        check = requirements.check_reserve(rule, self.restraint.body.basis, holding)
        deflects = any(trial.load.N < 0 and trial.factor < requirements.RESERVE_FACTOR for trial in holding)
        if check.status is Status.FAIL and deflects and self.restraint.length_unknown:
            return [check.with_status(Status.REVIEW, LENGTH_UNKNOWN(broken=check.reason))]
        return [check]

    def as_a_whole(self, loads: Sequence[Load], too_light: bool) -> list[Check]:
        """The class of the concrete, and the slenderness of a column, a wall or a compressed pile.

        A member that is `too_light` in steel is plain concrete, which may be weaker but has to be stockier.
        """
        body = self.restraint.body
        if not body.concrete.material:
            return []
        checks = [] if too_light else [requirements.check_class(body.basis.concrete)]
        if body.is_strut and (body.kind is not Kind.PILE or is_compressed(loads)):
            limit = requirements.COLUMN_SLENDERNESS if body.kind is Kind.COLUMN else requirements.OTHER_SLENDERNESS
            check = self.slenderness(limit)
            checks.append(worst([check, self.slenderness(requirements.PLAIN_SLENDERNESS)]) if too_light else check)
        return checks

    def slenderness(self, limit: float) -> Check:
        def run(favourable: bool) -> Check:
            confirmed = limit == requirements.COLUMN_SLENDERNESS
            return requirements.check_slenderness(self._planes(self.stations, favourable), limit, confirmed)

        return self.restraint.decide(run, determinacy=False)

    def _planes(self, stations: Sequence[Station], favourable: bool, strip: str = "") -> list[ReinforcedPlane]:
        concrete = self.restraint.body.basis.concrete
        return [ReinforcedPlane(support, stations, concrete) for support in self.restraint.supports(favourable, strip)]

    def _planes_for(
        self, loads: Sequence[Load], stations: Sequence[Station], favourable: bool
    ) -> list[ReinforcedPlane]:
        return self._planes(stations, favourable, loads[0].strip) if is_compressed(loads) else []

    def _plain(self, loads: Sequence[Load]) -> Verdict:
        stations = [without_bars(station) for station in self.stations]

        def run(favourable: bool) -> Strength:
            planes = self._planes_for(loads, stations, favourable)
            return plain.check_plain(self.rule, self.restraint.body.basis, loads, planes)

        found = decide_strength(self.restraint, loads, run)
        return Verdict(found.check, found.trials, found.favourable)

    def _nonlinear(self, loads: Sequence[Load]) -> Decided:
        def run(favourable: bool) -> Strength:
            model = ReinforcedStrength(self.restraint.body.basis)
            return check_strength(self.rule, model, loads, self._planes_for(loads, self.stations, favourable))

        return decide_strength(self.restraint, loads, run)

    def _reinforced(self, loads: Sequence[Load]) -> Verdict:
        body, nonlinear = self.restraint.body, self._nonlinear(loads)
        found = Verdict(nonlinear.check, nonlinear.trials, nonlinear.favourable)
        chosen = body.settings.strength_method == "limit_forces"
        if not chosen and (found.check.status is not Status.FAIL or found.trials[0].factor < _HOPELESS):
            return found
        covered: list[Load] = []
        others: list[Load] = []
        for load in loads:
            (covered if limit_forces.covers(load) else others).append(load)
        if not covered:
            return found
        limit = self._limit_forces(covered)
        found = replace(found, by_limit_forces=1 / limit.utilisation if limit.utilisation else None)
        rest = [self._nonlinear(others).check] if others else []
        if chosen:
            return replace(found, check=worst([limit, *rest]))
        if limit.comparison is None or any(check.status is Status.FAIL for check in (limit, *rest)):
            return found
        if limit.status is Status.REVIEW:  # it holds only on the favourable defaults, which the failure shows too
            limit = self._by_limit_forces(covered, favourable=True)
        assert limit.comparison
        why = ONLY_BY_LIMIT_FORCES(
            broken=found.check.reason, value=limit.comparison.value, limit=limit.comparison.limit
        )
        fix = job_lines(body, 'strength_method = "limit_forces"')
        return replace(found, check=found.check.with_status(Status.REVIEW, why, fix))

    def _limit_forces(self, loads: Sequence[Load]) -> Check:
        if not is_compressed(loads):
            return self._by_limit_forces(loads, favourable=False)
        return self.restraint.decide(lambda favourable: self._by_limit_forces(loads, favourable))

    def _by_limit_forces(self, loads: Sequence[Load], favourable: bool) -> Check:
        """A load that holds by the short rule of 8.1.16 needs no other."""
        basis, planes = self.restraint.body.basis, self._planes_for(loads, self.stations, favourable)
        rule = replace(self.rule, clause=limit_forces.METHOD, title=BY_LIMIT_FORCES(title=self.rule.title))
        checks, eccentric = [], []
        for load in loads:
            axial = limit_forces.check_axial(rule, basis, load, planes)
            if axial and axial.status is Status.PASS:
                checks.append(axial)
            else:
                eccentric.append(load)
        if eccentric:
            checks.append(check_strength(rule, limit_forces.LimitForces(basis), eccentric, planes).check)
        return worst(checks)


def without_bars(station: Station) -> Station:
    return Station(station.place, station.outline, ())


def load_factors(found: Sequence[Verdict]) -> list[Value]:
    """The least over the cases, and the same by limit forces where those were used."""
    values = [Value("load_factor", load_factor(found), one, LOAD_FACTOR)] if found else []
    if factors := [each.by_limit_forces for each in found if each.by_limit_forces]:
        values.append(Value("load_factor_limit_forces", min(factors), one, BY_LIMIT_FORCES(title=LOAD_FACTOR)))
    return values
