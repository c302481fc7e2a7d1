"""The rows that may stretch the lightest face of a strip."""

from __future__ import annotations

import numpy as np

from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from mapping.methods.rc.governing.table import StripTable, first, greatest
from mapping.methods.rc.governing.twist import SIGNS, Shares
from mapping.methods.rc.plate_steel import face_ratios, whole_ratios


def may_govern(strip: StripTable, shares: Shares) -> Mask:
    """Also one row that loads this direction, or else any one, since the check asks whether there is such a row."""
    table, inner = strip.table, ~strip.near_an_edge
    kept = first((strip.N != 0) | (strip.M != 0) | table.twisted)
    kept[0] = True
    ratios = face_ratios(strip.strips, strip.windows)[table.point]
    closing = np.maximum(-strip.N, 0) * strip.h / 6
    may_be_straight = np.zeros(len(table), dtype=bool)
    for face, (sign, k) in enumerate(zip(SIGNS, shares, strict=True)):
        counts = inner | (strip.windows.whole[table.point, face] > 0)
        least, most = sign * strip.M + k.low * table.twist, sign * strip.M + k.high * table.twist
        kept |= _lightest(ratios[:, face], surely=counts & (least > closing), possibly=counts & (most > closing))
        may_be_straight |= (least <= 0) & (most >= 0)
    pulled = inner & (strip.N > 0) & may_be_straight
    return kept | _lightest(whole_ratios(strip.windows)[table.point], surely=pulled & ~table.twisted, possibly=pulled)


def _lightest(ratios: Array, surely: Mask, possibly: Mask) -> Mask:
    """The first of the lightest rows that surely count, and the rows that would come before it if they did."""
    found = greatest(-ratios, surely)
    least, earlier = ratios.min(where=found, initial=np.inf), found.cumsum() == 0
    return np.asarray(found | (possibly & ((ratios < least) | ((ratios == least) & earlier))))
