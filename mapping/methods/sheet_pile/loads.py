"""The job's cap loads, pile toe and span as the calculation takes them."""

from __future__ import annotations

from calc.core.units import MPa, deg, kN, kN_per_m, kNm_per_m, mm
from calc.sheet_pile import Bearing, CapForces, CapLoad, Combination, Pads, Span, combine
from mapping.methods.sheet_pile.entry import BearingEntry, ForcesEntry, SpanEntry, WallEntry


def _forces(entry: ForcesEntry) -> CapForces:
    return CapForces(entry.P_kN_per_m * kN_per_m, entry.H_kN_per_m * kN_per_m, entry.M_kNm_per_m * kNm_per_m)


def combinations_of(entry: WallEntry, lever: float) -> tuple[Combination, ...]:
    if entry.loads:
        loads = [CapLoad(load.name, load.number, _forces(load), load.gamma_f) for load in entry.loads]
        skew = None if entry.skew_deg is None else entry.skew_deg * deg
        return combine(loads, {each.name: each.loads or {} for each in entry.combinations}, lever, skew)
    return tuple(
        Combination(each.name, _forces(each.normative), _forces(each.design), each.movement)
        for each in entry.combinations
        if each.normative and each.design
    )


def bearing_of(given: BearingEntry, lock_bottom: float | None, piles: int | None) -> Bearing:
    return Bearing(
        toe=given.toe,
        ring_thickness=given.ring_thickness_mm * mm,
        ring_height=given.ring_height_m,
        lock_perimeter=given.lock_perimeter_mm * mm,
        lock_bottom=lock_bottom,
        extra_weight=given.extra_weight_kN * kN,
        gamma_c=given.gamma_c,
        gamma_R=given.gamma_R,
        gamma_Rf=given.gamma_Rf,
        gamma_cg=given.gamma_cg,
        gamma_n=given.gamma_n,
        piles=given.piles or piles,
    )


def span_of(given: SpanEntry) -> Span:
    pads = tuple(Pads(each.count, each.G_MPa * MPa, each.area_m2, each.rubber_mm * mm) for each in given.pads)
    return Span(
        length=given.length_m,
        warming=given.warming_K,
        cooling=given.cooling_K,
        braking=given.braking_kN * kN,
        pads=pads,
        beam_height=given.beam_height_m,
        back_wall_height=given.back_wall_height_m,
        pad_limit=given.pad_limit_mm * mm,
        opening_limit=given.opening_limit_mm * mm,
        closing_limit=given.closing_limit_mm * mm,
        shrinkage=given.shrinkage,
        psi_temperature=given.psi_temperature,
        psi_braking=given.psi_braking,
    )
