"""From rows of forces on a plate to its check for in-plane shear.

1. Nxy meets the limits of the concrete and of the bars.
2. It meets what the strips have to spare beside Nx and Ny. A failure here is a matter of equilibrium.
3. The same with the strips' design moments too, since bending spends the same bars. The code checks the two apart, so
   a shortfall here alone is a doubt. The section is solved only for the rows that a quick lower bound does not clear.

Where a direction has no working bars, the concrete carries the principal stresses alone.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.core import Check, Status, Text, reason, worst
from calc.member.sections import Reinforced
from calc.member.strength import Strength, Trial
from calc.sp63 import in_plane, plain
from calc.sp63.design import LONG_PART, WHERE, Basis, Load, R_b_d, Station
from mapping.concrete.long_term import long_forces
from mapping.forces import ForceRow
from mapping.methods.rc.strip_loads import StripLoads

_SENSES = (1, -1)  # tension and compression

WITH_BENDING = reason(
    "rc_in_plane_with_bending",
    "{broken}, since bending takes the same bars and concrete. Checked apart, as the code has it, both hold",
    "{broken}, так как та же арматура и бетон заняты изгибом. При раздельной проверке, принятой в нормах, прочность "
    "обеспечена",
)
AT_AN_EDGE = reason(
    "rc_in_plane_at_edge",
    "{broken}, next to an edge at which the bars are not fully anchored",
    "{broken} у края, где арматура заанкерена не полностью",
)


@dataclass(frozen=True, slots=True)
class _Sheared:
    """The whole of a row or its long-term part, with the strips along x and y that it meets, and their trials."""

    N: tuple[float, float]
    Nxy: float
    long_term: bool
    stations: tuple[Sequence[Station], Sequence[Station]]
    trials: tuple[Sequence[Trial], Sequence[Trial]]
    where: Text
    at_an_edge: bool


def check_in_plane(
    loading: StripLoads,
    rows: Sequence[ForceRow],
    loads: Sequence[Sequence[tuple[ForceRow, Load]]],
    strengths: Sequence[Strength],
) -> list[Check]:
    """`loads` and `strengths` are those of the strips along x and along y."""
    if not any(row.design.get("Nxy") or row.long.get("Nxy") for row in rows):
        return []
    basis, checks, reinforced = loading.body.basis, [], []
    for each in _parts(loading, rows, loads, strengths):
        has_bars = all(station.bars for station in (*each.stations[0], *each.stations[1]))
        check = worst(_without_bending(basis, each)) if has_bars else _as_plain(basis, each)
        if check.status is Status.FAIL and each.at_an_edge:
            check = check.with_status(Status.REVIEW, AT_AN_EDGE(broken=check.reason))
        checks.append(check)
        if has_bars:
            reinforced.append(each)
    found = worst(checks)
    return [_with_bending(basis, reinforced, found) if found.status is Status.PASS else found]


def _parts(
    loading: StripLoads,
    rows: Sequence[ForceRow],
    loads: Sequence[Sequence[tuple[ForceRow, Load]]],
    strengths: Sequence[Strength],
) -> list[_Sheared]:
    """A trial that does not hold is left to the check of strength, unless that passes by limit forces."""
    trials: dict[tuple[int, bool], tuple[list[Trial], list[Trial]]] = {}
    for direction, (pairs, strength) in enumerate(zip(loads, strengths, strict=True)):
        for trial in strength.trials:
            if trial.station.bars and (trial.factor >= 1 or strength.check.status is Status.PASS):
                row, _ = pairs[trial.number]
                trials.setdefault((id(row), trial.long_term), ([], []))[direction].append(trial)
    parts = []
    for row in rows:
        along_x, along_y = (strips.under(row) for strips in loading.strips)
        for forces, long_term in ((row.design, False), (long_forces(row), True)):
            if forces.get("Nxy"):
                part = _Sheared(
                    N=(loading.force(forces, "Nx"), loading.force(forces, "Ny")),
                    Nxy=abs(loading.force(forces, "Nxy")),
                    long_term=long_term,
                    stations=(along_x, along_y),
                    trials=trials.get((id(row), long_term), ([], [])),
                    where=WHERE(case=LONG_PART(case=row.case) if long_term else row.case, place=along_x[0].place),
                    at_an_edge=any(strips.near_an_edge(row.x, row.y) for strips in loading.strips),
                )
                parts.append(part)
    return parts


def _thickness(each: _Sheared) -> float:
    return min(float(station.outline.size[1]) for station in (*each.stations[0], *each.stations[1]))


def _as_plain(basis: Basis, each: _Sheared) -> Check:
    forces = (*each.N, each.Nxy)
    return plain.check_in_plane(in_plane.IN_PLANE, basis, forces, _thickness(each), each.long_term, each.where)


def _without_bending(basis: Basis, each: _Sheared) -> list[Check]:
    R_b = R_b_d(basis.gamma_b1(each.long_term), basis.gamma_b3, basis.concrete.R_b)
    in_tension, in_compression = [], []
    for stations in each.stations:
        in_tension.append(min(in_bars(station) for station in stations))
        in_compression.append(min(squash_load(station, R_b, each.long_term) for station in stations))
    (Nx, Ny), where = each.N, each.where
    checks = [
        in_plane.check_concrete(basis, each.Nxy, _thickness(each), each.long_term, where),
        in_plane.check_bars(each.Nxy, in_tension[0], in_tension[1], where),
    ]
    if each.Nxy:
        checks.append(in_plane.check_spare(each.Nxy, in_tension[0] - Nx, in_tension[1] - Ny, 1, where))
        checks.append(in_plane.check_spare(each.Nxy, in_compression[0] + Nx, in_compression[1] + Ny, -1, where))
    return checks


def in_bars(station: Station) -> float:
    return sum(layer.area * layer.rebar.R_s for layer in station.bars)


def squash_load(station: Station, R_b: float, long_term: bool) -> float:
    in_bars = sum(each.area * (each.rebar.R_sc if long_term else each.rebar.R_sc_short) for each in station.bars)
    return R_b * station.outline.area + in_bars


def _with_bending(basis: Basis, parts: Sequence[_Sheared], apart: Check) -> Check:
    """`apart` has passed. It stands unless some row has less to spare beside its moments than its Nxy needs."""
    solver, checks = Reinforced(basis), []
    for each in parts:
        if not (each.Nxy and all(each.trials)):
            continue
        for sense in _SENSES:
            if in_plane.N_xy_ult(*(_least_spare(solver, own, sense) for own in each.trials)) >= each.Nxy:
                continue
            along_x, along_y = (_spare(solver, own, sense) for own in each.trials)
            check = in_plane.check_spare(each.Nxy, along_x, along_y, sense, each.where)
            if check.status is Status.FAIL:
                checks.append(check)
    if not checks:
        return apart
    check = worst(checks)
    return replace(check, status=Status.REVIEW, reason=WITH_BENDING(broken=check.reason))


def _least_spare(solver: Reinforced, trials: Sequence[Trial], sense: int) -> float:
    """A section that is used to the share u still carries 1 - u of its capacity under an axial force alone."""
    wanted = [(trial.station, ((float(sense), 0.0, 0.0),)) for trial in trials]
    least = math.inf
    for trial, (alone,) in zip(trials, solver.capacities(wanted, trials[0].long_term), strict=True):
        least = min(least, (1 - 1 / trial.factor) * float(np.nan_to_num(alone)))
    return least


def _spare(solver: Reinforced, trials: Sequence[Trial], sense: int) -> float:
    """The axial force of this sense that may be added to each of these trials."""
    if any(trial.factor < 1 for trial in trials):
        return 0.0
    held = np.array([trial.forces for trial in trials])
    unit = np.tile((float(sense), 0.0, 0.0), (len(trials), 1))
    found = solver.on_top_of([trial.station for trial in trials], unit, held, trials[0].long_term)
    return max(float(np.nan_to_num(found).min()), _least_spare(solver, trials, sense))
