"""What the guide gives `calc.member.cracks` (3.2.4, 4.2.4), and for encased beams its own formulas (3.1.4).

Cracks form when the nonlinear model, with the concrete working in tension, reaches its limit strain. They are measured
at the bars, or at the concrete's face where the I alone holds them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.composite import cracks_by_hand as hand
from calc.composite.analysis import Analysis
from calc.composite.documents import assumption, guide
from calc.composite.section import Cut, Materials, as_cut
from calc.core import Check, Origin, Rule, Sheet, Text, reason, worst
from calc.core.units import kNm, mm, one
from calc.member import cracks as member
from calc.member.cracks import Cracked, CrackLimits, CrackModel, Forming, Gauge, TensionSteel, durations, l_s, no_width
from calc.member.sections import gradient
from calc.member.service import lasting_forces, service_forces, service_loads, service_sheet
from calc.sp63.design import Load, Station
from geometry.members.section_outline import Outline
from geometry.solids.frame import Array

_MODEL, _BY_HAND = guide("3.2.4, 4.2.4"), guide("(3.7)")
CRACKS = (
    Rule("composite.crack_short", _MODEL, member.CRACKS[0].title),
    Rule("composite.crack_long", _MODEL, member.CRACKS[1].title),
)
CRACKS_BY_HAND = (
    Rule(
        "composite.crack_short_hand",
        _BY_HAND,
        Text("Crack width by (3.8), short-term", "Непродолжительное раскрытие трещин по (3.8)"),
    ),
    Rule(
        "composite.crack_long_hand",
        _BY_HAND,
        Text("Crack width by (3.8), long-term", "Продолжительное раскрытие трещин по (3.8)"),
    ),
)
_HELD_BY_STEEL = 0.1  # the I holds a crack if it lies no further than this inside the tension face

FACTOR = Text("Factor on the load at which cracks form", "Множитель к нагрузке, при котором образуются трещины")
CRACKING_MOMENT = hand.M_crc.title
NO_EQUILIBRIUM = reason("composite_service_overload", member.NO_EQUILIBRIUM.en, member.NO_EQUILIBRIUM.ru)
NO_STEEL_IN_CRACK = reason("composite_crack_without_bars", member.NO_BAR_IN_CRACK.en, member.NO_BAR_IN_CRACK.ru)
CORE_COUNTS = assumption(
    "As in 3.1.4, the part of the I in tension counts as reinforcement in the crack spacing, with the "
    "bond of plain bars.",
    "Как в п. 3.1.4, растянутая часть двутавра учтена в расстоянии между трещинами как гладкая арматура.",
)
HELD_BY_STEEL = assumption(
    "No bar lies outside the I in the tension zone, so the width follows from the strain of the "
    "concrete's tension face "
    "and the greatest crack spacing.",
    "В растянутой зоне за пределами двутавра нет стержней, поэтому ширина трещин найдена по деформации "
    "растянутой грани "
    "бетона при наибольшем расстоянии между трещинами.",
)


class CompositeCracks(CrackModel):
    """With `fixed_N` only the moments grow up to cracking. In an `encased_beam` the I also spreads the cracks."""

    forming_clause = stress_clause = spacing_clause = _MODEL
    no_equilibrium = NO_EQUILIBRIUM
    nothing_in_crack = NO_STEEL_IN_CRACK

    def __init__(
        self, analysis: Analysis, limits: CrackLimits, *, fixed_N: bool = False, encased_beam: bool = False
    ) -> None:
        self.solver = self.analysis = analysis
        self.limits, self._fixed_N, self._encased_beam = limits, fixed_N, encased_beam

    def forming(self, stations: Sequence[Station], forces: Array) -> Forming:
        held = forces * (1.0, 0.0, 0.0) if self._fixed_N else np.zeros_like(forces)
        found = self.analysis.cracking(stations, forces - held, held)

        def record(sheet: Sheet, row: int) -> None:
            if np.isfinite(found.factor[row]):
                _, My, Mz = found.forces[row]
                sheet.put("k_crc", found.factor[row], one, FACTOR, Origin.SOLVER, _MODEL)
                sheet.put("M_crc", np.hypot(My, Mz), kNm, CRACKING_MOMENT, Origin.SOLVER, _MODEL)

        return Forming(
            cracked=found.factor < 1,
            converged=found.converged,
            nearness=-found.factor,
            forces=found.forces,
            planes=found.planes,
            record=record,
        )

    def gauge(self, case: Cracked) -> Gauge | None:
        """The bars, if they are stretched at least half as much as the I or the concrete. Otherwise the face."""
        cut = as_cut(case.station)
        bars, corners = cut.working_places, cut.outline.edges[:, 0]
        in_bars = self._greatest_strain(case, bars)
        in_concrete = self._greatest_strain(case, corners)
        in_steel = self._greatest_strain(case, cut.shapes.steel.edges[:, 0])
        if in_bars > 0 and in_bars >= min(in_steel, in_concrete) / 2:
            return Gauge(bars)
        near_the_face = in_steel >= in_concrete - _HELD_BY_STEEL * np.hypot(*gradient(case.whole))
        if near_the_face or in_concrete <= 0 or cut.shapes.cover > 0:
            return Gauge(corners, no_bars=HELD_BY_STEEL)
        return None

    def concrete(self, station: Station) -> Outline:
        return as_cut(station).shapes.net

    def corners(self, station: Station) -> Array:
        shapes = as_cut(station).shapes
        return np.vstack([shapes.net.edges[:, 0], shapes.steel.edges[:, 0]])

    def zone_depth(self, case: Cracked, normal: Array, depth: float, bar_strains: Array) -> float:
        """At most h/2, but never less than 2a, where a runs from the face to the outer bar. Deck ribs count in h."""
        cut = as_cut(case.station)
        levels = cut.shapes.net.edges[:, 0] @ normal
        a = levels.max() - cut.places[bar_strains.argmax()] @ normal
        down_to_the_steel = levels.max() - (cut.shapes.steel.edges[:, 0] @ normal).max()
        h = max(np.ptp(levels), down_to_the_steel)
        return float(max(min(depth, h / 2), 2 * a))

    def tension_steel(self, sheet: Sheet, case: Cracked, bars: TensionSteel, A_bt: float) -> TensionSteel:
        """In an encased beam the I counts as plain bars, where that gives the narrower cracks."""
        if not self._encased_beam:
            return bars
        area, perimeter = self._core_in_tension(case)
        both = TensionSteel(area=bars.area + area, perimeter=bars.perimeter + perimeter, plain=True)

        def relative_width(steel: TensionSteel) -> float:
            return l_s(A_bt, steel.area, steel.diameter) * self.limits.phi_2(steel.plain)

        if relative_width(both) < relative_width(bars):
            sheet.note(CORE_COUNTS)
            return both
        return bars

    def record_diameter(self, sheet: Sheet, steel: TensionSteel) -> float:
        return sheet.apply_as("d_s", hand.d_red, steel.area, steel.perimeter)

    def _greatest_strain(self, case: Cracked, places: Array) -> float:
        return float(self.solver.strains(case.whole, places).max(initial=-np.inf))

    def _core_in_tension(self, case: Cracked) -> tuple[float, float]:
        """The area and the perimeter of the I's part in tension, weighted by strain as the bars are."""
        steel = as_cut(case.station).shapes.steel
        at_its_edge = self._greatest_strain(case, steel.edges[:, 0])
        if at_its_edge <= 0:
            return 0.0, 0.0
        slope = gradient(case.whole)
        steepness = float(np.hypot(*slope))
        part = steel.shape
        if steepness:
            part = steel.strip(slope / steepness, min(at_its_edge / steepness, float(steel.size.sum())))
        if not part.area:
            return 0.0, 0.0
        at_its_centroid = self._greatest_strain(case, np.array(part.centroid.coords))
        weight = min(at_its_centroid / self._greatest_strain(case, case.station.working_places), 1.0)
        return weight * part.area, weight * part.length


def check_cracks_by_hand(
    materials: Materials, loads: Sequence[Load], limits: CrackLimits, favourable: bool = False
) -> list[Check]:
    """For the loads that are My alone: the greatest of each sign and long-term share on each distinct section."""
    greatest: dict[tuple[object, ...], tuple[float, Load, Cut]] = {}
    for load in service_loads(loads, favourable):
        N, M, Mz = service_forces(load, favourable)
        if N or Mz or not load.My:
            continue
        if M and (load.long is not None or load.characteristic_long):
            _, M_long, _ = lasting_forces(load, (N, M, Mz))
            load = replace(load, long_share=min(max(M_long / M, 0.0), 1.0))
        for cut in map(as_cut, load.stations):
            key = cut.shapes, cut.bars, M > 0, load.long_share
            if key not in greatest or abs(M) > abs(greatest[key][0]):
                greatest[key] = M, load, cut
    if not greatest:
        return []
    checks = []
    for rule, long_term in durations(CRACKS_BY_HAND, [load for _, load, _ in greatest.values()]):
        limit = limits.width(long_term)
        checks.append(
            worst(_by_hand(rule, materials, M, load, cut, long_term, limit) for M, load, cut in greatest.values())
        )
    return checks


def _by_hand(rule: Rule, materials: Materials, M: float, load: Load, cut: Cut, long_term: bool, limit: float) -> Check:
    sheet, where, share = service_sheet(load, (0.0, M, 0.0)), load.where(cut.place), load.long_share
    if abs(M) <= hand.cracking_moment(sheet, cut, materials, 1 if M > 0 else -1) or (long_term and not share):
        return no_width(rule, limit, sheet, where, rule.clause)
    duration = hand.PHI_1_LONG if long_term else sheet.apply(hand.phi_1, share)
    E_b1 = materials.explain_E_b1(sheet, long_term or share == 1)
    width = hand.crack_width(sheet, cut, materials, M * share if long_term else M, E_b1, duration)
    return rule.at_most(width, limit, mm, sheet, where)
