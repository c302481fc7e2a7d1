"""The rows that govern shear. Its formulas are explicit, so they are worked for all the rows at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from calc.core import CannotCheck
from calc.sp63 import shear
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from mapping.methods.rc.governing.table import RowTable, StripTable, first, greatest
from mapping.methods.rc.plate_shear import PlateShear


class _Part(NamedTuple):
    """The whole of each row, or its long-term part, and the rows that have it."""

    acts: Mask
    Q: Array
    N: Array
    long_term: Mask


def may_govern(table: RowTable, plate: PlateShear) -> Mask:
    """All of them where a row's capacity depends on its neighbours, or a strip has no effective depth."""
    everything = np.ones(len(table), dtype=bool)
    if plate.deducts_load_on_top:
        return everything
    try:
        (kept_x, usage_x), (kept_y, usage_y) = (_along(strip, plate) for strip in table.strips)
    except CannotCheck:
        return everything
    both_hold = (usage_x > 0) & (usage_x <= 1) & (usage_y > 0) & (usage_y <= 1)
    return kept_x | kept_y | greatest(shear.both_in_a_plate.each(usage_x, usage_y), both_hold)


def _along(strip: StripTable, plate: PlateShear) -> tuple[Mask, Array]:
    """The rows that govern one direction under any reading of 8.1.34, and the utilisation of every row."""
    table = strip.table
    basis, phi_n_max = table.body.basis, table.body.settings.max_phi_n
    which: Index = table.point if plate.has_links else strip.section
    _, first_rows = np.unique(which, return_index=True)
    webs = [plate.webs(strip.strips, table.rows[number])[0] for number in first_rows.tolist()]

    kept, by_row = np.zeros(len(table), dtype=bool), np.zeros(len(table))
    for acts, Q, N, long_term in _parts(strip):
        capacity, of_concrete = shear.capacities_on(basis, webs, which, N, long_term, phi_n_max)
        crushed = acts & (capacity == 0) & (N < 0)
        usage = shear.over(Q * acts, capacity)
        kept |= first(crushed) | greatest(usage, acts & ~crushed)
        for reading in (shear.LENIENT, shear.STRICT) if N.any() else ():
            other, _ = shear.capacities_on(basis, webs, which, N, long_term, phi_n_max, reading)
            kept |= greatest(shear.over(Q, other), acts & ~crushed)
        if plate.has_links:  # their pitch is checked wherever they are needed, and a failure tries the closest links
            needed = np.flatnonzero(acts & (of_concrete < Q) & (capacity >= Q))
            kept[needed[np.unique(which[needed], return_index=True)[1]]] = True
            kept |= usage > 1
        by_row = np.maximum(by_row, usage)
    return kept, by_row


def _parts(strip: StripTable) -> tuple[_Part, _Part]:
    """As `shears_of` gives them."""
    table = strip.table
    Q, share, has_long = np.abs(table.force(strip.Q_name)), table.long_share, table.has_long
    acts = (Q > 0) | (table.long.get(strip.Q_name) != 0)
    all_long = ~has_long & (share == 1)
    lasting_Q = np.where(has_long, np.abs(table.long_part(strip.Q_name)), share * Q)
    lasting_N = np.where(has_long, table.long_part(strip.N_name), share * strip.N)
    lasting = _Part(acts & (lasting_Q > 0) & ~all_long, lasting_Q, lasting_N, np.ones(len(Q), dtype=bool))
    return _Part(acts, Q, strip.N, all_long), lasting
