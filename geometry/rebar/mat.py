"""The bars of a wall or slab as steel per metre, in windows across one section."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from geometry.members.section_outline import Outline
from geometry.rebar.smear import Smear
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.solids.triangles import Region

STRIP = 1.0
_REACH = 0.25  # a bar serves no concrete further away than this
_NARROWEST = 0.3
_PAIRED = 0.04
_CENTRAL = 0.001
_LAYERS = 0.075  # the depth that the mat of one face may take up
_SAMPLES = np.linspace(0.1, 0.9, 5)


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
    middle = np.where(np.minimum(high, -low) >= np.maximum(_LAYERS, 0.15 * (high - low)), 0.0, (low + high) / 2)
    upper = places[:, 1] > middle + _CENTRAL
    return upper.astype(np.intp), np.where(upper, high - places[:, 1], places[:, 1] - low)


def windows(
    piece: Outline, places: Array, areas: Array, shares: Array, diameters: Array, ranges: Sequence[tuple[float, float]]
) -> Windows:
    """Every window that can be the weakest within the ranges of y. A range with no width asks for the one there."""
    low, high = piece.bounds[:, 0].tolist()
    face, cover = faces(piece, places)
    local = np.subtract(*piece.extents(0, places[:, 0])[::-1])
    reached = [_served(places[face == side, 0], low, high) for side in (0, 1)]
    inner_low, inner_high = max(a for a, _ in reached), min(b for _, b in reached)
    if inner_high - inner_low < STRIP:
        inner_low, inner_high, reached = low, high, [(low, high)] * 2
    live = [(face == side) & (shares > 0) for side in (0, 1)]
    smears = [
        Smear(places[each, 0], areas[each], *ends, _REACH, _pitch(places[each, 0]) / 2, _PAIRED)
        for each, ends in zip(live, reached, strict=True)
    ]
    nodes = np.concatenate([piece.edges[:, 0, 0], *(smear.nodes for smear in smears)])
    start, width = np.concatenate([_starts(a, b, inner_low, inner_high, nodes) for a, b in ranges]).T
    end = start + width
    levels = (start[:, None] + width[:, None] * _SAMPLES).ravel()
    bottom, top = piece.extents(0, levels)
    thickness = np.median((top - bottom).reshape(-1, len(_SAMPLES)), axis=1)
    hollow = np.full(len(start), bool(shapely.get_num_interior_rings(piece.shape)))
    steel, whole, depth, diameter = np.zeros((4, len(start), 2))
    for side, (chosen, smear) in enumerate(zip(live, smears, strict=True)):
        developed = smear.total(start, end, shares[chosen])
        steel[:, side], whole[:, side] = developed / width, smear.total(start, end) / width
        some = developed > 1e-9
        # Where the thickness steps within a window, each bar keeps the effective depth of its own place.
        h_0 = smear.total(start, end, (shares * (local - cover))[chosen]) / np.where(some, developed, 1)
        depth[:, side] = np.where(some, np.maximum(thickness - h_0, cover[chosen].min(initial=np.inf)), thickness)
        for size in np.unique(diameters[chosen]):
            diameter[smear.total(start, end, 1.0 * (diameters[chosen] == size)) > 1e-9, side] = size
    return Windows(start + width / 2, thickness, hollow, steel, whole, depth, diameter)


def _pitch(y: Array) -> float:
    """The usual pitch of a row, taking bars side by side as one."""
    gaps = np.diff(np.sort(y))
    gaps = gaps[gaps > _PAIRED]
    return min(float(np.median(gaps)), 2 * _REACH) if len(gaps) else 2 * _REACH


def _served(y: Array, low: float, high: float) -> tuple[float, float]:
    """An edge no further from the last bar than the usual pitch is not a gap in the steel."""
    if len(y) < 2:
        return low, high
    pitch = _pitch(y)
    first, last = float(y.min()), float(y.max())
    slack = 1.25 * pitch + 1e-6
    return (
        max(low, first - pitch / 2) if first - low <= slack else low,
        min(high, last + pitch / 2) if high - last <= slack else high,
    )


def _starts(a: float, b: float, low: float, high: float, nodes: Array) -> Array:
    """(start, width) rows. A running total is straight between nodes, so a window is weakest with an end on one."""
    width = min(STRIP, high - low)
    if a < b:
        a, b = max(a, low), min(b, high)
        if b - a < min(_NARROWEST, width - 1e-6):
            return np.zeros((0, 2))
        width = min(width, b - a)
    if b - a <= width:
        return np.array([[min(max((a + b - width) / 2, low), high - width), width]])
    starts = np.unique(np.clip(np.concatenate([nodes, nodes - width, [a, b]]), a, b - width).round(6))
    return np.column_stack([starts, np.full(len(starts), width)])


def away_from_edges(plan: Region, distance: float) -> Region:
    """The part of a plan that is at least `distance` along x from every edge and opening."""
    edges = Outline(plan).edges
    edges = edges[np.abs(edges[:, 1, 1] - edges[:, 0, 1]) > 1e-6]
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
    rows, first = np.unique(table, axis=0, return_index=True)
    kept: list[int] = []
    for index, row in enumerate(rows):  # in lexical order, a row can only be beaten by an earlier one
        if not kept or not (rows[kept] <= row).all(axis=1).any():
            kept.append(index)
    groups = np.array_split(np.array(kept), min(most, len(kept)))
    return first[[group[0] for group in groups]], np.array([rows[group].min(axis=0) for group in groups])
