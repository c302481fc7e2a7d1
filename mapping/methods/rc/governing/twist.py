"""The twisting moment: the range of each strip's share of it, and the places where it may govern by itself.

The share k follows from the ratio of the two directions' moment capacities under the row's Nx and Ny. Those are solved
for each section only under the least, the middle and the greatest of its axial forces. A capacity is concave in N. So
between two of these it lies above their chord, and below the next chord carried on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from calc.member.sections import Reinforced
from calc.sp63 import twisting
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from mapping.methods.rc.governing.table import RowTable, StripTable, greatest

SIGNS = (1.0, -1.0)  # of a moment that stretches the -z face, and the +z face
_MARGIN = 1.002  # on a capacity, which is only nearly concave


class Range(NamedTuple):
    low: Array
    high: Array


Shares = tuple[Range, Range]
"""For the -z and the +z face, the size of k in a strip's moment M ± k·|Mxy|."""


def shares(table: RowTable) -> list[Shares]:
    """Along x and along y."""
    along_x, along_y = table.strips
    rows, by_face = table.twisted, []
    for sign in SIGNS:
        low, high = np.full(len(table), twisting.LEAST_K), np.full(len(table), twisting.GREATEST_K)
        if rows.any():
            Mx_ult, My_ult = _capacities(along_x, sign), _capacities(along_y, sign)
            known = rows & (Mx_ult.low > 0) & (My_ult.low > 0)
            acting = sign * along_x.M[known], sign * along_y.M[known], table.twist[known]
            one_end = twisting.sharings(*acting, Mx_ult.low[known], My_ult.high[known])
            other_end = twisting.sharings(*acting, Mx_ult.high[known], My_ult.low[known])
            low[known], high[known] = np.minimum(one_end, other_end), np.maximum(one_end, other_end)
        by_face.append(Range(low, high))
    bottom, top = by_face
    return [(bottom, top), (Range(1 / bottom.high, 1 / bottom.low), Range(1 / top.high, 1 / top.low))]


def _capacities(strip: StripTable, sign: float) -> Range:
    """Under each row's N; NaN where that is not known."""
    count = len(strip.stations)
    least, most = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(least, strip.section, strip.N)
    np.maximum.at(most, strip.section, strip.N)
    middle, half = (least + most) / 2, (most - least) / 2
    solver = Reinforced(strip.table.body.basis)
    solved = solver.under_axial_force(strip.stations * 3, np.concatenate([least, middle, most]), sign)
    at_least, at_middle, at_most = np.where(solved > 0, solved, np.nan).reshape(3, count)[:, strip.section]

    onward = (strip.N - middle[strip.section]) / np.where(half > 0, half, 1.0)[strip.section]
    near, far = np.where(onward > 0, at_most, at_least), np.where(onward > 0, at_least, at_most)
    chord = at_middle + np.abs(onward) * (near - at_middle)
    carried_on = at_middle + np.abs(onward) * (at_middle - far)
    return Range(np.minimum(chord, carried_on) / _MARGIN, np.maximum(chord, carried_on) * _MARGIN)


def may_govern(table: RowTable) -> Mask:
    """The rows of the places that are worst for the concrete, short-term and long-term, and for the bars."""
    along_x, along_y = table.strips
    lasting = np.abs(table.significant(table.long_part("Mxy"), "Mxy"))
    either = np.maximum(table.twist, lasting)
    if not either.any():
        return either > 0
    in_bars = along_x.has_bars & along_y.has_bars & ~along_x.near_an_edge & ~along_y.near_an_edge
    (force_x, level_x), (force_y, level_y) = _stronger_layer(along_x), _stronger_layer(along_y)
    by_bars = twisting.M_sxy_ult.each(force_x, force_y, (along_x.h + level_x + level_y) / 2)

    places = np.zeros(len(table.points), dtype=bool)
    against_bars = either * in_bars / np.where(in_bars, by_bars, 1.0)
    for usage in (table.twist / along_x.h**2, lasting / along_x.h**2, against_bars):
        by_place = np.zeros(len(table.points))
        np.maximum.at(by_place, table.point, usage)
        places |= greatest(by_place, by_place > 0)
    return np.asarray(places[table.point])


def _stronger_layer(strip: StripTable) -> tuple[Array, Array]:
    """Its R_s·A_s, and its distance from the mid-plane."""
    layers = [max(station.bars, key=lambda layer: layer.area, default=None) for station in strip.stations]
    forces = [layer.area * layer.rebar.R_s if layer else 0.0 for layer in layers]
    return strip.by_row(forces), strip.by_row([abs(layer.z) if layer else 0.0 for layer in layers])
