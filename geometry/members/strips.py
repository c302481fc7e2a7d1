"""Bodies seen along an axis as a row of prisms, and the ribs of a slab that lies on a beam."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import BESIDE_CHANGE, CONTACT_GAP, COORDINATE_DECIMALS, OVERLAY_GRID, RATIO_TIE, SAME_LENGTH

_LONGEST_TAPER = 0.25  # the longest step in which a taper is taken
_SAME_SHAPE = RATIO_TIE / 10  # the share of their area in which equal sections may differ
_LEAST_RIB = 0.02  # a soffit that dips less has no ribs


@dataclass(frozen=True, slots=True)
class Strip:
    start: float
    end: float
    shape: Region


def joined_section(solids: Sequence[Solid], frame: Frame, x: float) -> Region:
    """Bodies that all but touch are one."""
    cuts = [cut for solid in solids if not (cut := solid.section(frame, x)).is_empty]
    if len(cuts) < 2:
        return cuts[0] if cuts else shapely.Polygon()
    return shapely.union_all(shapely.buffer(cuts, CONTACT_GAP, join_style="mitre")).buffer(
        -CONTACT_GAP, join_style="mitre"
    )


def stretches(solids: Sequence[Solid], frame: Frame, length: float) -> list[tuple[float, float]]:
    """From 0 to `length`, between the places where any of the bodies changes."""
    changes = np.concatenate([[0.0, length], *(solid.breaks(frame) for solid in solids)])
    breaks = np.unique(np.clip(changes, 0, length).round(COORDINATE_DECIMALS))
    return [(a, b) for a, b in pairwise(breaks.tolist()) if b - a > 4 * BESIDE_CHANGE]


def strips(
    solids: Sequence[Solid], frame: Frame, length: float, trim: Callable[[Region, float], Region]
) -> list[Strip]:
    """`trim` shapes the section at each x. A stretch that tapers is stepped, each step having its least section."""

    def at(x: float) -> Region:
        return areas_of(trim(joined_section(solids, frame, x), x)).simplify(SAME_LENGTH)

    found: list[Strip] = []
    for start, end in stretches(solids, frame, length):
        first, last = at(start + BESIDE_CHANGE), at(end - BESIDE_CHANGE)
        pieces = [Strip(start, end, first)]
        if not _alike(first, last):
            edges = np.linspace(start, end, math.ceil((end - start) / _LONGEST_TAPER) + 1).tolist()
            pieces = [
                Strip(a, b, areas_of(at(a + BESIDE_CHANGE).intersection(at(b - BESIDE_CHANGE), grid_size=OVERLAY_GRID)))
                for a, b in pairwise(edges)
            ]
        for piece in pieces:
            if found and _alike(found[-1].shape, piece.shape):
                found[-1] = replace(found[-1], end=piece.end)
            else:
                found.append(replace(piece, start=found[-1].end) if found else piece)
    return found


def _alike(first: Region, second: Region) -> bool:
    return bool(first.symmetric_difference(second, grid_size=OVERLAY_GRID).area <= _SAME_SHAPE * first.area)


def solid_of(found: Sequence[Strip], frame: Frame) -> Solid:
    moved = [replace(frame, origin=frame.origin + strip.start * frame.axes[0]) for strip in found]
    return Solid.union([Solid.extruded(s.shape, at, s.end - s.start) for s, at in zip(found, moved, strict=True)])


def levels(shape: Region, y: float) -> tuple[float, float]:
    """The lowest and the highest z of a section at `y`; NaN where it has none."""
    if shape.is_empty:
        return math.nan, math.nan
    _, low, _, high = shape.intersection(
        shapely.LineString([(y, shape.bounds[1] - 1), (y, shape.bounds[3] + 1)])
    ).bounds
    return low, high


@dataclass(frozen=True, slots=True)
class Ribs:
    """`crest` is the level of the soffit between the ribs, and `width` their mean width."""

    crest: float
    height: float
    width: float
    pitch: float


def ribs_of(edges: Array, soffits: Array) -> Ribs | None:
    """From the soffit's mean level between neighbouring `edges`. None unless it dips at least three times."""
    known = np.isfinite(soffits)
    if not known.any():
        return None
    crest, height = float(soffits[known].max()), float(np.ptp(soffits[known]))
    low = np.where(known, soffits, crest) < crest - height / 2 - SAME_LENGTH
    starts = np.flatnonzero(low[1:] & ~low[:-1]) + 1
    if height < _LEAST_RIB or len(starts) < 3:
        return None
    whole = slice(starts[0], starts[-1])
    area = np.nansum(((crest - soffits) * np.diff(edges))[whole])
    count = len(starts) - 1
    pitch = (edges[starts[-1]] - edges[starts[0]]) / count
    return Ribs(crest=crest, height=height, width=float(area / height / count), pitch=float(pitch))
