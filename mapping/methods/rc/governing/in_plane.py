"""The rows whose in-plane shear may govern: the worst, any that does not hold, and any that bending may leave short."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.member.sections import Reinforced
from calc.sp63.design import R_b_d
from calc.sp63.in_plane import N_bxy_ult, N_sxy_ult, N_xy_ult
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.tolerances import NEVER_ZERO
from mapping.methods.rc.governing.strength import MARGIN, Bound
from mapping.methods.rc.governing.table import RowTable, first, greatest
from mapping.methods.rc.in_plane import in_bars, squash_load


def may_govern(table: RowTable, bounds: Sequence[Bound]) -> Mask:
    along_x, along_y = table.strips
    kept = first(table.long.get("Nxy") != 0)
    for long_term, forces in ((False, table.design.get), (True, table.long_part)):
        sheared = forces("Nxy") != 0
        if not sheared.any():
            continue
        Nx, Ny, Nxy = (table.significant(forces(name), name) for name in ("Nx", "Ny", "Nxy"))
        Nxy, reinforced = np.abs(Nxy), along_x.has_bars & along_y.has_bars
        capacity = _without_bending(table, Nx, Ny, long_term)
        kept |= greatest(Nxy / np.maximum(capacity, NEVER_ZERO), sheared & reinforced)
        capacity = np.minimum(capacity, _with_bending(bounds, long_term))
        kept |= sheared & (~reinforced | (Nxy * MARGIN > capacity))
    return kept


def _without_bending(table: RowTable, Nx: Array, Ny: Array, long_term: bool) -> Array:
    basis, (along_x, along_y) = table.body.basis, table.strips
    R_b = R_b_d(basis.gamma_b1(long_term), basis.gamma_b3, basis.concrete.R_b)
    in_tension, in_compression = [], []
    for strip in table.strips:
        in_tension.append(strip.by_row([in_bars(station) for station in strip.stations]))
        in_compression.append(strip.by_row([squash_load(station, R_b, long_term) for station in strip.stations]))
    limits = [
        N_bxy_ult.each(R_b, np.minimum(along_x.h, along_y.h)),
        N_sxy_ult.each(*in_tension),
        N_xy_ult.each(in_tension[0] - Nx, in_tension[1] - Ny),
        N_xy_ult.each(in_compression[0] + Nx, in_compression[1] + Ny),
    ]
    return np.asarray(np.min(limits, axis=0))


def _with_bending(bounds: Sequence[Bound], long_term: bool) -> Array:
    """A section that is used to the share u still carries 1 - u of its capacity under an axial force alone."""
    spare = []
    for bound in bounds:
        strip = bound.strip
        factor = bound.least_factor(long_term, bound.rough_factor(long_term)) / MARGIN
        wanted = [(station, ((1.0, 0.0, 0.0), (-1.0, 0.0, 0.0))) for station in strip.stations]
        alone = np.nan_to_num(strip.by_row(Reinforced(strip.table.body.basis).capacities(wanted, long_term)))
        spare.append((1 - 1 / np.maximum(factor, 1))[:, None] * alone)
    return np.asarray(N_xy_ult.each(*spare).min(axis=1))
