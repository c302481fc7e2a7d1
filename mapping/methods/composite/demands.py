"""The checks that need forces, under the rules for what the job leaves out, with what would pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from calc.composite.advice import what_would_pass
from calc.composite.analysis import Analysis
from calc.composite.column import Hand, check_axial, hand_method
from calc.composite.cracks import Limits, check_cracks, check_cracks_by_hand
from calc.composite.deflection import BendingPlane, Support
from calc.composite.section import Materials
from calc.composite.strength import Strength, check_strength
from calc.core import Check, Origin, Status
from calc.core.units import mm
from calc.member.cracks import GREATEST_LOAD_FACTOR, needs_characteristic
from calc.sp63.defaults import cautiously
from calc.sp63.design import Load
from ifc_io.model import Kind
from mapping.concrete.loads import ASSUMED_DESIGN_FORCES, FAVOURABLE_FACTOR, Restraint
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.stations import Stations

_SEARCHED = 6  # the worst loads, on which the search for what would pass runs


class Demands:
    """One member under one set of loads."""

    def __init__(self, stations: Stations, analysis: Analysis, settings: Composite, loads: Sequence[Load]) -> None:
        self._stations, self._analysis, self._settings, self._loads = stations, analysis, settings, loads
        body = stations.body
        self._restraint = Restraint(body, body.length, ("y", "z"), 0.0 if body.kind is Kind.PILE else FAVOURABLE_FACTOR)
        self.compressed = any(load.N < 0 for load in loads)
        self._favourable = False

    def _planes(self, materials: Materials, favourable: bool) -> list[BendingPlane]:
        settings, restraint = self._settings, self._restraint
        determinate = not favourable if settings.determinate is None else settings.determinate
        more = settings.measured_eccentricity_mm * mm, settings.steel_stiffness_factor
        supports = [
            Support(axis, restraint.length, max(restraint.l_0(name, favourable), 1e-3), determinate, origin, *more)
            for axis, name in ((1, "y"), (0, "z"))
            for origin in [Origin.JOB if restraint.given(name) else Origin.DEFAULT]
        ]
        return [BendingPlane(each, self._stations.inner, materials) for each in supports] if self.compressed else []

    def _strength(self, favourable: bool, materials: Materials, loads: Sequence[Load]) -> Strength:
        return check_strength(replace(self._analysis, materials=materials), loads, self._planes(materials, favourable))

    def strength(self) -> Strength:
        """The trials are those of the assumption that the check shows."""
        materials, loads = self._analysis.materials, self._loads
        run = cache(lambda favourable: self._strength(favourable, materials, loads))
        check = (
            self._restraint.decide(lambda favourable: run(favourable).check) if self.compressed else run(False).check
        )
        self._favourable = check.status is Status.FAIL and run.cache_info().currsize > 1
        trials = () if check.status is Status.NOT_CHECKED else run(self._favourable).trials
        if check.status is Status.FAIL:

            def holds(better: Materials, some: Sequence[Load]) -> bool:
                return self._strength(False, better, some).check.status is Status.PASS

            numbers = list(dict.fromkeys(trial.number for trial in trials))[:_SEARCHED]
            check = replace(check, advice=what_would_pass(materials, loads, holds, [loads[i] for i in numbers]))
        return Strength(check, trials)

    def axial(self) -> Check:
        def run(materials: Materials, loads: Sequence[Load], favourable: bool) -> Check:
            return check_axial(materials, loads, self._planes(materials, favourable), self._settings.phi)

        decide = partial(run, self._analysis.materials, self._loads)
        check = decide(False) if self._settings.phi else self._restraint.decide(decide, determinacy=False)
        if check.status is Status.NOT_CHECKED and self._restraint.length_unknown:
            check = replace(check, fix="[[composite]]\neffective_length_factor = 1.0")
        return self.advised(check, lambda better, some: [run(better, some, False)])

    def by_hand(self, strength: Strength) -> Hand:
        """On the governing section, and under the same assumptions as the verdict."""
        cut = strength.trials[0].cut if strength.trials else self._stations.middle
        planes = self._planes(self._analysis.materials, self._favourable)
        return hand_method(
            self._analysis, cut, self._loads, planes, self._settings.phi, strength.check.status is Status.PASS
        )

    def cracks(self, encased_beam: bool) -> list[Check]:
        settings = self._settings
        widths = settings.crack_limit_short_mm * mm, settings.crack_limit_long_mm * mm
        limits = Limits(*widths, settings.plain_bar_phi_2, settings.cracking_N == "fixed", encased_beam)

        def by_model(materials: Materials, loads: Sequence[Load], factor: float = 1.0) -> list[Check]:
            return check_cracks(replace(self._analysis, materials=materials), loads, limits, factor)

        def by_formula(materials: Materials, loads: Sequence[Load], factor: float = 1.0) -> list[Check]:
            return check_cracks_by_hand(materials, loads, limits, factor)

        checks = []
        for run in [by_formula] * encased_beam + [by_model]:
            found = run(self._analysis.materials, self._loads)
            if needs_characteristic(self._loads) and any(check.status is not Status.PASS for check in found):
                best = run(self._analysis.materials, self._loads, GREATEST_LOAD_FACTOR)
                found = [
                    cautiously(check, partial(best.__getitem__, i), ASSUMED_DESIGN_FORCES)
                    for i, check in enumerate(found)
                ]
            checks += [self.advised(check, run) for check in found]
        return checks

    def advised(self, check: Check, run: Callable[[Materials, Sequence[Load]], Sequence[Check]]) -> Check:
        """`run` repeats the check, among others, with better materials."""
        if check.status is not Status.FAIL:
            return check

        def holds(better: Materials, some: Sequence[Load]) -> bool:
            return all(each.status is Status.PASS for each in run(better, some) if each.id == check.id)

        case = dict(check.where.data).get("case") if check.where else None
        worst = [load for load in self._loads if load.case == case]
        return replace(check, advice=what_would_pass(self._analysis.materials, self._loads, holds, worst))
