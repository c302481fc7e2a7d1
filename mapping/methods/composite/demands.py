"""The checks that need forces, under the rules for what the job leaves out, with what would pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from calc.composite.advice import what_would_pass
from calc.composite.analysis import Analysis
from calc.composite.column import Hand, check_axial, hand_method
from calc.composite.cracks import CRACKS, CompositeCracks, check_cracks_by_hand
from calc.composite.deflection import BendingPlane
from calc.composite.section import Materials, as_cut
from calc.composite.strength import STRENGTH, CompositeStrength
from calc.core import Check, Status
from calc.core.units import mm
from calc.member import requirements
from calc.member.cracks import check_cracks
from calc.member.strength import Strength, check_strength
from calc.sp63.design import Load
from mapping.concrete.compression_bars import compression_bars
from mapping.concrete.linear import restraint_of
from mapping.concrete.loads import Decided, crack_limits, decide_cracks, decide_strength, is_compressed
from mapping.concrete.webs import Webs
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.stations import Stations

_SEARCHED = 6  # the worst loads, on which the search for what would pass runs


class Demands:
    """One member under one set of loads."""

    def __init__(self, stations: Stations, analysis: Analysis, settings: Composite, loads: Sequence[Load]) -> None:
        self._stations, self._analysis, self._settings, self._loads = stations, analysis, settings, loads
        self._restraint = restraint_of(stations.body)
        self.compressed = is_compressed(loads)

    def _planes(self, materials: Materials, favourable: bool) -> list[BendingPlane]:
        if not self.compressed:
            return []
        measured, k_s = self._settings.measured_eccentricity_mm * mm, self._settings.steel_stiffness_factor
        return [
            BendingPlane(
                support, self._stations.inner, materials, measured=measured, k_s=k_s, braced=self._analysis.braced
            )
            for support in self._restraint.supports(favourable)
        ]

    def _strength(self, materials: Materials, loads: Sequence[Load], favourable: bool) -> Strength:
        model = CompositeStrength(replace(self._analysis, materials=materials))
        return check_strength(STRENGTH, model, loads, self._planes(materials, favourable))

    def strength(self) -> Decided:
        """By the nonlinear model."""
        materials, loads = self._analysis.materials, self._loads
        found = decide_strength(self._restraint, loads, partial(self._strength, materials, loads))
        if found.check.status is not Status.FAIL:
            return found

        def holds(better: Materials, some: Sequence[Load]) -> bool:
            return self._strength(better, some, favourable=False).check.status is Status.PASS

        worst_first = list(dict.fromkeys(trial.number for trial in found.trials))
        advice = what_would_pass(materials, loads, holds, [loads[number] for number in worst_first[:_SEARCHED]])
        return replace(found, check=replace(found.check, advice=advice))

    def as_a_beam(self, found: Decided) -> list[Check]:
        """The rules of SP 63 that follow from an encased beam's strength: its reserve, and its compression bars."""
        materials = self._analysis.materials
        if found.check.status is not Status.PASS:
            return []

        def strength(loads: Sequence[Load]) -> Decided:
            return decide_strength(self._restraint, loads, partial(self._strength, materials, loads))

        places, spacing = [load.x for load in self._loads], Webs(self._stations.layout, 1).spacing
        reserve = requirements.check_reserve(requirements.RESERVE, materials.basis, found.trials, steel_part=True)
        return [reserve, *compression_bars(strength, found, self._loads, places, spacing)]

    def slenderness(self) -> Check:
        """The limit of SP 63 for columns, which is not confirmed for those with an I."""

        def run(favourable: bool) -> Check:
            planes = self._planes(self._analysis.materials, favourable)
            return requirements.check_slenderness(planes, requirements.COLUMN_SLENDERNESS, confirmed=False)

        return self._restraint.decide(run, determinacy=False)

    def axial(self) -> Check:
        def run(materials: Materials, loads: Sequence[Load], favourable: bool) -> Check:
            return check_axial(materials, loads, self._planes(materials, favourable), self._settings.phi)

        decide = partial(run, self._analysis.materials, self._loads)
        check = decide(False) if self._settings.phi else self._restraint.decide(decide, determinacy=False)
        if check.status is Status.NOT_CHECKED and self._restraint.length_unknown:
            check = replace(check, fix="[[composite]]\neffective_length_factor = 1.0")
        return self.advised(check, lambda better, some: [run(better, some, False)])

    def by_hand(self, strength: Decided) -> Hand:
        """On the governing section, and under the same assumptions as the verdict."""
        cut = as_cut(strength.trials[0].station) if strength.trials else self._stations.middle
        planes = self._planes(self._analysis.materials, strength.favourable)
        holds = strength.check.status is Status.PASS
        return hand_method(self._analysis, cut, self._loads, planes, self._settings.phi, holds)

    def cracks(self, encased_beam: bool) -> list[Check]:
        """By the nonlinear model, and for an encased beam first by the guide's formulas."""
        limits, fixed_N = crack_limits(self._settings), self._settings.cracking_N == "fixed"

        def by_model(materials: Materials, loads: Sequence[Load], favourable: bool = False) -> list[Check]:
            analysis = replace(self._analysis, materials=materials)
            model = CompositeCracks(analysis, limits, fixed_N=fixed_N, encased_beam=encased_beam)
            return check_cracks(CRACKS, model, loads, favourable)

        def by_formula(materials: Materials, loads: Sequence[Load], favourable: bool = False) -> list[Check]:
            return check_cracks_by_hand(materials, loads, limits, favourable)

        checks = []
        for run in (by_formula, by_model) if encased_beam else (by_model,):
            found = decide_cracks(self._stations.body, self._loads, partial(run, self._analysis.materials, self._loads))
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
