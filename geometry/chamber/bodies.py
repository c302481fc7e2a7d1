"""The solids round a point, and the rays, cuts and shadows by which a room is found among them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from statistics import median_low

import numpy as np
import shapely

from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.mesh_queries import MeshQueries
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, area_vectors, areas_of, dot, unit
from geometry.tolerances import (
    JOINT_GAP,
    ON_AXIS_COSINE,
    PLAN_GRID,
    ROUND_OFF,
    SIZE_DECIMALS,
)

_EDGE_ON = 0.1  # the cosine below which a face is too steep to be entered or left along the depth


def joined(regions: Iterable[Region]) -> Region:
    """Regions as one, with the joints between them closed."""
    grown = shapely.buffer(list(regions), JOINT_GAP / 2, join_style="mitre")
    shrunk = shapely.union_all(grown).buffer(-JOINT_GAP / 2, join_style="mitre")
    return areas_of(shapely.set_precision(shapely.set_precision(shrunk, PLAN_GRID), 0))


def common(*regions: shapely.Geometry) -> Region:
    """What all the regions cover."""
    return reduce(lambda a, b: areas_of(shapely.intersection(a, b, grid_size=PLAN_GRID)), map(areas_of, regions))


def levels(values: Array) -> list[Index]:
    """The indices of values in groups that lie within a joint of each other, in rising order."""
    order = np.argsort(values)
    return np.split(order, np.flatnonzero(np.diff(values[order]) > JOINT_GAP) + 1) if len(values) else []


def turned(frame: Frame, axes: Sequence[int]) -> Frame:
    """The same frame with its axes in another order."""
    return Frame(frame.origin, frame.axes[list(axes)])


class Bodies:
    """Solids by their index. Every frame here has a plane's two axes first and its depth last, and may be mirrored.

    `linear` are those that are modelled as beams or columns: one on a free edge frames it even if it is flush.
    """

    def __init__(self, solids: Sequence[Solid], linear: Iterable[int] = ()) -> None:
        self.solids = tuple(solids)
        self.linear = frozenset(linear)
        surfaces = [solid.vertices[solid.faces] for solid in solids]  # faces that a body's own parts hide do no harm
        self.corners: Array = np.concatenate([*surfaces, np.empty((0, 3, 3))])
        self.owner: Index = np.repeat(np.arange(len(solids)), [len(surface) for surface in surfaces])
        self.normals: Array = unit(area_vectors(self.corners))
        self._boxes = np.array([solid.bounds for solid in solids]).reshape(-1, 2, 3)

    def among(self, indices: Iterable[int]) -> Mask:
        """Which triangles belong to these bodies."""
        return np.isin(self.owner, list(indices))

    def first_hits(self, origin: Array, directions: Array, among: Mask) -> tuple[Array, Array]:
        """Where rays from one point first meet a face that looks at it, and the normals there."""
        facing = among & (dot(self.corners[:, 0] - origin, self.normals) < -ROUND_OFF)
        if not facing.any():
            return np.empty((0, 3)), np.empty((0, 3))
        hits = MeshQueries(self.corners[facing]).hits(np.tile(origin, (len(directions), 1)), directions)
        order = np.lexsort((hits.distance, hits.ray))
        first = order[np.unique(hits.ray[order], return_index=True)[1]]
        return origin + directions[hits.ray[first]] * hits.distance[first, None], hits.normal[first]

    def first_met(self, origin: Array, directions: Array) -> list[int]:
        """The bodies that rays from one point meet first, those most met before the others."""
        distances = np.full((len(self.solids) + 1, len(directions)), np.inf)
        for index, solid in enumerate(self.solids, 1):
            hits = solid.queries.hits(np.tile(origin, (len(directions), 1)), directions)
            np.minimum.at(distances[index], hits.ray, hits.distance)
        met = Counter(distances.argmin(axis=0).tolist())  # row 0 takes the rays that meet nothing
        return [index - 1 for index, _ in met.most_common() if index]

    def _extents(self, frame: Frame) -> tuple[Array, Array]:
        """Boxes in the frame that hold each body."""
        centres = frame.to_local(self._boxes.mean(axis=1))
        halves = (self._boxes[:, 1] - self._boxes[:, 0]) / 2 @ np.abs(frame.axes).T
        return centres - halves, centres + halves

    def cut(self, frame: Frame, depth: float, window: Sequence[float] | None = None) -> dict[int, Region]:
        """Each body's section at a depth. Those clear of the window (least x, y, greatest x, y) may be left out."""
        low, high = self._extents(frame)
        near = (low[:, 2] <= depth) & (depth <= high[:, 2])
        if window is not None:
            near &= (low[:, :2] <= window[2:]).all(axis=1) & (high[:, :2] >= window[:2]).all(axis=1)
        across = turned(frame, (2, 0, 1))
        sections = ((index, self.solids[index].section(across, depth)) for index in np.flatnonzero(near).tolist())
        return {index: section for index, section in sections if not section.is_empty}

    def facing(self, frame: Frame, cosine: float = ON_AXIS_COSINE) -> tuple[Array, Index]:
        """The triangles that look back along the frame's depth, in the frame, and their bodies."""
        chosen = self.normals @ frame.axes[2] < -cosine
        return frame.to_local(self.corners[chosen]), self.owner[chosen]

    def thickness(self, frame: Frame, points: Array) -> float | None:
        """The usual depth of the bodies whose face lies in the frame's plane, probed at points of that plane.

        A body behind them is not counted, even where it touches: a neighbour's wall adds nothing to this one.
        """
        triangles, owners = self.facing(frame)
        flat = triangles[..., :2]
        near = ((flat.min(axis=1) <= points.max(axis=0)) & (flat.max(axis=1) >= points.min(axis=0))).all(axis=1)
        near &= np.abs(triangles[..., 2]).min(axis=1) < 2 * JOINT_GAP
        depths = [_depths(self.solids[body], frame, points) for body in np.unique(owners[near]).tolist()]
        if not depths:
            return None
        found = np.min(depths, axis=0)
        found = found[np.isfinite(found)]
        return round(median_low(found.tolist()), SIZE_DECIMALS) if len(found) else None


def _depths(solid: Solid, frame: Frame, points: Array) -> Array:
    """How deep a body is behind each point of the frame's plane; infinite where its face is not at that point."""
    before = 2 * JOINT_GAP
    starts = frame.to_world(np.column_stack([points, np.full(len(points), -before)]))
    hits = solid.queries.hits(starts, np.tile(frame.axes[2], (len(points), 1)))
    depth, lean = hits.distance - before, hits.normal @ frame.axes[2]
    entered = hits.ray[(lean < -_EDGE_ON) & (depth < before)]
    leaves = (lean > _EDGE_ON) & (depth > before) & np.isin(hits.ray, entered)
    depths = np.full(len(points), np.inf)
    np.minimum.at(depths, hits.ray[leaves], depth[leaves])
    return depths


def shadow(triangles: Array, window: Region) -> Region:
    """What triangles in a frame cover of a window in its plane."""
    x0, y0, x1, y1 = window.bounds
    flat = triangles[..., :2]
    flat = flat[((flat.max(axis=1) > (x0, y0)) & (flat.min(axis=1) < (x1, y1))).all(axis=1)]
    polygons = shapely.polygons(flat)
    covered = shapely.union_all(polygons[shapely.area(polygons) > PLAN_GRID], grid_size=PLAN_GRID)
    return areas_of(joined([areas_of(covered)]).intersection(window))
