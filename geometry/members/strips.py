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

_CONTACT = 0.002
_BESIDE = 2e-4
_LONGEST_TAPER = 0.25
_GRID = 1e-8  # without it, an overlay of shapes that share a sloping edge can go wrong
_LEAST_RIB = 0.02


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
    return shapely.union_all(shapely.buffer(cuts, _CONTACT, join_style="mitre")).buffer(-_CONTACT, join_style="mitre")


def stretches(solids: Sequence[Solid], frame: Frame, length: float) -> list[tuple[float, float]]:
    """From 0 to `length`, between the places where any of the bodies changes."""
    breaks = np.unique(
        np.clip([0.0, length, *(x for solid in solids for x in solid.breaks(frame))], 0, length).round(5)
    )
    return [(a, b) for a, b in pairwise(breaks.tolist()) if b - a > 4 * _BESIDE]


def strips(
    solids: Sequence[Solid], frame: Frame, length: float, trim: Callable[[Region, float], Region]
) -> list[Strip]:
    """`trim` shapes the section at each x. A stretch that tapers is stepped, each step having its least section."""

    def at(x: float) -> Region:
        return areas_of(trim(joined_section(solids, frame, x), x)).simplify(1e-6)

    found: list[Strip] = []
    for start, end in stretches(solids, frame, length):
        first, last = at(start + _BESIDE), at(end - _BESIDE)
        pieces = [Strip(start, end, first)]
        if not _alike(first, last):
            edges = np.linspace(start, end, math.ceil((end - start) / _LONGEST_TAPER) + 1).tolist()
            pieces = [
                Strip(a, b, areas_of(at(a + _BESIDE).intersection(at(b - _BESIDE), grid_size=_GRID)))
                for a, b in pairwise(edges)
            ]
        for piece in pieces:
            if found and _alike(found[-1].shape, piece.shape):
                found[-1] = replace(found[-1], end=piece.end)
            else:
                found.append(replace(piece, start=found[-1].end) if found else piece)
    return found


def _alike(first: Region, second: Region) -> bool:
    return bool(first.symmetric_difference(second, grid_size=_GRID).area <= 1e-5 * first.area)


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
    low = np.where(known, soffits, crest) < crest - height / 2 - 1e-6
    starts = np.flatnonzero(low[1:] & ~low[:-1]) + 1
    if height < _LEAST_RIB or len(starts) < 3:
        return None
    whole = slice(starts[0], starts[-1])
    area = np.nansum(((crest - soffits) * np.diff(edges))[whole])
    count = len(starts) - 1
    return Ribs(crest, height, float(area / height / count), float((edges[starts[-1]] - edges[starts[0]]) / count))
