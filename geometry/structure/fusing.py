"""Several bodies as one, with no trace of the joints between them.

Where every face lies along x or square to it, the whole is cut into slices across x. The pieces of each slice are
fused, and like slices are merged. A member in lengths, pours or triangles so becomes the one prism that it would have
been if drawn whole, which is the quickest body to work with. Anything else stays a union of its pieces.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from geometry.solids.frame import Frame
from geometry.solids.solid import Prism, Solid
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import AXIS_NOISE, COORDINATE_NOISE, JOINT_GAP, NO_FACE, OVERLAY_GRID, SAME_OUTLINE, SKIN

_MOST_SLICES = 200
_SHARPEST_CORNER = 100  # GEOS blunts a mitre that is longer than this many offsets


def fused(solids: Sequence[Solid], frame: Frame) -> Solid:
    """Seams along x that are no wider than `JOINT_GAP` are closed. Gaps across x need a body that fills them."""
    pieces: list[Solid] = []
    for solid in solids:
        pieces += solid.parts
    levels = _levels(pieces, frame)
    if len(levels) > _MOST_SLICES or not all(_is_stepped(piece, frame) for piece in pieces):
        return Solid.union(pieces)
    middles = [(start + end) / 2 for start, end in pairwise(levels)]
    cuts = [piece.sections(frame, middles) for piece in pieces]
    slices: list[tuple[float, float, Region]] = []
    for (start, end), parts in zip(pairwise(levels), zip(*cuts, strict=True), strict=True):
        section = _without_seams(parts)
        if slices and _are_alike(slices[-1][2], section):
            start, _, section = slices.pop()
        slices.append((start, end, section))
    prisms = [Prism(section, frame.moved(start), end - start) for start, end, section in slices if section.area > 0]
    return Solid.union(prisms)


def _levels(pieces: Sequence[Solid], frame: Frame) -> list[float]:
    corners = np.concatenate([piece.vertices for piece in pieces])
    along = np.sort((corners - frame.origin) @ frame.axes[0])
    levels: list[float] = along[np.diff(along, prepend=-np.inf) > SKIN].tolist()
    return levels


def _is_stepped(piece: Solid, frame: Frame) -> bool:
    """Whether each face lies along x or square to it."""
    vectors = piece.facets[0] @ frame.axes.T
    along, across = np.abs(vectors[:, 0]), np.hypot(vectors[:, 1], vectors[:, 2])
    return bool((np.minimum(along, across) <= AXIS_NOISE * np.maximum(along, across) + NO_FACE).all())


def _without_seams(parts: Sequence[Region]) -> Region:
    present = [part for part in parts if not part.is_empty]
    if len(present) < 2:
        return present[0] if present else shapely.Polygon()
    whole = shapely.union_all(present, grid_size=OVERLAY_GRID)
    reach = JOINT_GAP / 2 + COORDINATE_NOISE
    for offset in (reach, -reach):
        whole = whole.buffer(offset, join_style="mitre", mitre_limit=_SHARPEST_CORNER)
    return areas_of(shapely.simplify(whole, COORDINATE_NOISE))


def _are_alike(first: Region, second: Region) -> bool:
    return bool(shapely.symmetric_difference(first, second, grid_size=OVERLAY_GRID).area < SAME_OUTLINE * first.length)
