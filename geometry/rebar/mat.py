"""The bars of a wall or slab as steel per metre, in windows across one section.

Each bar belongs to the nearer face, and its area is smeared half-way to its neighbours. A window is a metre of the
section's width. The steel in it changes linearly as it slides, so only windows with an end at a kink are tried.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
import shapely

from geometry.members.section_outline import Outline
from geometry.rebar.smear import Smear
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.tolerances import LENGTH_DECIMALS, NO_AREA, SAME_LENGTH, SAME_PLACE

STRIP = 1.0
_REACH = 0.25  # a bar serves no concrete further away than this
_NARROWEST = 0.3  # a narrower range gets no window
_PAIRED = 0.04  # bars no further apart lie side by side, as in a lap
_LAYERS = 0.075  # the depth that the mat of one face may take up
_SAMPLES = np.linspace(0.1, 0.9, 5)  # where across a window its thickness is measured


@dataclass(frozen=True, slots=True)
class Windows:
    """Per window: its middle, thickness and whether it has voids. Per window and face (-z, +z): the developed and
    the whole steel per metre, its distance from that face, and its greatest diameter."""

    y: Array
    thickness: Array
    hollow: Array
    steel: Array
    whole: Array
    cover: Array
    diameter: Array


def faces(piece: Outline, places: Array) -> tuple[Index, Array]:
    """For bars at (y, z): 0 for the -z face or 1 for the +z face, and the distance from it."""
    low, high = piece.extents(0, places[:, 0])
    # In a drop panel the slab's own mats keep their faces, so the plate's mid-plane divides them if it is well inside.
    well_inside = np.minimum(high, -low) >= np.maximum(_LAYERS, 0.15 * (high - low))
    middle = np.where(well_inside, 0.0, (low + high) / 2)
    upper = places[:, 1] > middle + SAME_PLACE
    return upper.astype(np.intp), np.where(upper, high - places[:, 1], places[:, 1] - low)


def windows(
    piece: Outline, places: Array, areas: Array, shares: Array, diameters: Array, ranges: Sequence[tuple[float, float]]
) -> Windows:
    """Every window that can be the weakest within the ranges of y. A range with no width asks for the one there.

    For each bar, `places` gives its (y, z) and `shares` how much of its strength is developed at this section.
    """
    y = places[:, 0]
    face, cover = faces(piece, places)
    bottom, top = piece.extents(0, y)
    effective_depth = top - bottom - cover

    # Windows keep to the width that the mats of both faces serve, unless that is less than one window.
    edges = piece.bounds[0, 0], piece.bounds[1, 0]
    served = [_served(y[face == side], *edges) for side in (0, 1)]
    low, high = max(first for first, _ in served), min(last for _, last in served)
    if high - low < STRIP:
        low, high = edges
        served = [edges, edges]
    working = [(face == side) & (shares > 0) for side in (0, 1)]
    smears = [
        Smear(y[bars], areas[bars], low=first, high=last, reach=_REACH, beside_gap=_pitch(y[bars]) / 2, paired=_PAIRED)
        for bars, (first, last) in zip(working, served, strict=True)
    ]
    kinks = np.concatenate([piece.edges[:, 0, 0], *(smear.nodes for smear in smears)])
    start, width = np.concatenate([_starts(first, last, low, high, kinks) for first, last in ranges]).T
    end = start + width
    thickness = _thickness(piece, start, width)

    steel, whole, from_face, diameter = np.zeros((4, len(start), 2))
    for side, (bars, smear) in enumerate(zip(working, smears, strict=True)):
        developed = smear.total(start, end, shares[bars])
        steel[:, side] = developed / width
        in_all = smear.total(start, end)
        whole[:, side] = in_all / width
        has_steel = developed > NO_AREA
        # Where the thickness steps within a window, each bar keeps the effective depth of its own place.
        h_0 = smear.total(start, end, (shares * effective_depth)[bars]) / np.where(has_steel, developed, 1)
        least_cover = cover[bars].min(initial=np.inf)
        from_face[:, side] = np.where(has_steel, np.maximum(thickness - h_0, least_cover), thickness)
        sizes = sorted(set(diameters[bars].tolist()))
        for size in sizes:  # rising, so the greatest is written last
            area_of_size = smear.total(start, end, (diameters[bars] == size) * 1.0) if len(sizes) > 1 else in_all
            diameter[area_of_size > NO_AREA, side] = size
    return Windows(
        y=start + width / 2,
        thickness=thickness,
        hollow=np.full(len(start), bool(shapely.get_num_interior_rings(piece.shape))),
        steel=steel,
        whole=whole,
        cover=from_face,
        diameter=diameter,
    )


def _thickness(piece: Outline, start: Array, width: Array) -> Array:
    """The median thickness within each window."""
    bottom, top = piece.extents(0, (start[:, None] + width[:, None] * _SAMPLES).ravel())
    return np.sort((top - bottom).reshape(-1, len(_SAMPLES)), axis=1)[:, len(_SAMPLES) // 2]


def _pitch(y: Array) -> float:
    """The usual pitch of a row, taking bars side by side as one."""
    gaps = np.diff(np.sort(y))
    apart: list[float] = gaps[gaps > _PAIRED].tolist()
    return min(median(apart), 2 * _REACH) if apart else 2 * _REACH


def _served(y: Array, low: float, high: float) -> tuple[float, float]:
    """An edge no further from the last bar than the usual pitch is not a gap in the steel."""
    if len(y) < 2:
        return low, high
    pitch = _pitch(y)
    first, last = float(y.min()), float(y.max())
    slack = 1.25 * pitch + SAME_LENGTH
    return (
        max(low, first - pitch / 2) if first - low <= slack else low,
        min(high, last + pitch / 2) if high - last <= slack else high,
    )


def _starts(first: float, last: float, low: float, high: float, kinks: Array) -> Array:
    """The (start, width) of the windows between `first` and `last`, kept within the served width `low` to `high`."""
    width = min(STRIP, high - low)
    if first < last:
        first, last = max(first, low), min(last, high)
        if last - first < min(_NARROWEST, width - SAME_LENGTH):
            return np.zeros((0, 2))
        width = min(width, last - first)
    if last - first <= width:
        centred = (first + last - width) / 2
        return np.array([[min(max(centred, low), high - width), width]])
    starts = np.concatenate([kinks, kinks - width, [first, last]])
    starts = np.unique(np.clip(starts, first, last - width).round(LENGTH_DECIMALS))
    return np.column_stack([starts, np.full(len(starts), width)])


def away_from_edges(plan: Region, distance: float) -> Region:
    """The part of a plan that is at least `distance` along x from every edge and opening."""
    edges = Outline(plan).edges
    edges = edges[np.abs(edges[:, 1, 1] - edges[:, 0, 1]) > SAME_LENGTH]
    shift = np.array([distance, 0.0])
    corners = np.stack([edges[:, 0] - shift, edges[:, 0] + shift, edges[:, 1] + shift, edges[:, 1] - shift], axis=1)
    return plan.difference(shapely.union_all(shapely.polygons(corners)))


def ranges_at(plan: Region, x: float) -> list[tuple[float, float]]:
    """The stretches of y in which the line at `x` crosses a plan."""
    if plan.is_empty:
        return []
    _, low, _, high = plan.bounds
    lines = shapely.get_parts(plan.intersection(shapely.LineString([(x, low - 1), (x, high + 1)])))
    return [(line.bounds[1], line.bounds[3]) for line in lines if line.length > 0]


def weakest(table: Array, most: int) -> tuple[Index, Array]:
    """The rows that no other row is below in every column. Beyond `most`, neighbours merge into their least values."""
    if len(table) == 1:
        return np.zeros(1, dtype=np.intp), table
    left = np.lexsort(table.T[::-1])  # in lexical order, a row can only be beaten by an earlier one
    kept: list[int] = []
    while len(left):
        kept.append(left[0])
        left = left[(table[left] < table[left[0]]).any(axis=1)]
    groups = np.array_split(np.array(kept), min(most, len(kept)))
    return np.array([group[0] for group in groups]), np.array([table[group].min(axis=0) for group in groups])
