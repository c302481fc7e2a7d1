"""How much of a member its elements cover."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.tolerances import MINOR_AREA, RATIO_TIE, ROUNDED_GRID

END_GAP = 0.15  # m: a bar may stop this short of the end of its member, or of a joint
EDGE_GAP = 0.3  # m: a mesh drawn on the axes of columns and walls stops this short of the edge
_CRACK = 0.02  # m: a narrower gap between elements is none


def bare_stretches(covered: Array, length: float, joints: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The stretches of a linear member that are neither `covered`, given as (n, 2), nor within a joint."""
    gaps, reached = [], 0.0
    for start, end in [*sorted(covered.tolist()), [length, length]]:
        at_an_end = reached == 0 or start == length
        in_joint = any(low - END_GAP <= reached and start <= high + END_GAP for low, high in joints)
        if start - reached > (END_GAP if at_an_end else _CRACK) and not in_joint:
            gaps.append((reached, start))
        reached = max(reached, end)
    return gaps


def doubled_length(covered: Array) -> float:
    """How much is covered more than once."""
    starts, ends = covered[np.argsort(covered[:, 0])].T
    return float((np.minimum(np.maximum.accumulate(ends)[:-1], ends[1:]) - starts[1:]).clip(0).sum())


def merged(polygons: Array) -> Region:
    """The union of a mesh. The quick way holds only for elements that meet edge to edge."""
    try:
        whole = shapely.coverage_union_all(polygons)
        if whole.is_valid and abs(whole.area - shapely.area(polygons).sum()) <= RATIO_TIE * whole.area:
            return whole
    except shapely.errors.GEOSException:
        pass
    return shapely.set_precision(shapely.union_all(polygons, grid_size=ROUNDED_GRID), 0)


def bare_area(outline: Region, meshed: Region, supports: Sequence[Region]) -> Region:
    """What a mesh leaves of a plate, but for its supports and a band along its edges."""
    gaps = outline.difference(meshed.buffer(_CRACK, join_style="mitre"))
    if gaps.is_empty:
        return gaps
    band = outline.difference(outline.buffer(-EDGE_GAP - _CRACK, join_style="mitre"))
    beside_mesh = band.intersection(meshed.buffer(EDGE_GAP + _CRACK, join_style="mitre"))
    forgiven = shapely.union_all([beside_mesh, *(each.buffer(_CRACK) for each in supports)])
    pieces = shapely.get_parts(gaps.difference(forgiven))
    return shapely.union_all(pieces[shapely.area(pieces) > MINOR_AREA])
