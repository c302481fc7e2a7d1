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


def bearing_of(given: BearingEntry) -> Bearing:
    sizes = given.ring_thickness_mm * mm, given.ring_height_m, given.lock_perimeter_mm * mm, given.extra_weight_kN * kN
    return Bearing(given.toe, *sizes, given.gamma_c, given.gamma_R, given.gamma_Rf, given.gamma_cg, given.gamma_n)


def span_of(given: SpanEntry) -> Span:
    pads = tuple(Pads(each.count, each.G_MPa * MPa, each.area_m2, each.rubber_mm * mm) for each in given.pads)
    actions = given.length_m, given.warming_K, given.cooling_K, given.braking_kN * kN
    limits = given.pad_limit_mm * mm, given.opening_limit_mm * mm, given.closing_limit_mm * mm
    heights = given.beam_height_m, given.back_wall_height_m
    return Span(*actions, pads, *heights, *limits, given.shrinkage, given.psi_temperature, given.psi_braking)
