"""Where a duct, a pipe or a tray passes through a member.

The part of the service within the member's box is found first. Its shadow along one of the member's axes is the outline
of the hole that it needs. A member that fills its box is then surely pierced. Any other is cut, with the service, at a
few levels along that axis, and is pierced if its material reaches further than the tolerance into the service. The
bore of a pipe and the trough of a tray count as part of them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from geometry.coordination.openings import holes_in
from geometry.solids.boxes import box_of, grown, meet
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Prism, Solid
from geometry.solids.triangles import Region
from geometry.structure.touching import Envelope
from geometry.tolerances import AXIS_NOISE, SAME_PLACE, SIZE_DECIMALS, SLIVER_AREA

_SHARES = np.array([0.5, 0.005, 0.995])  # of the depth crossed, at which the bodies are always cut
_MOST_STEPS = 12  # further cuts, one for each step in the member's shape
_ROUND = 0.95  # the share of its circle that a round outline fills


@dataclass(frozen=True, slots=True, eq=False)
class Crossing:
    """`outline` lies in the (y, z) of `frame`, whose x runs through the member, from `start` to `end`."""

    frame: Frame
    outline: Polygon
    start: float
    end: float

    @property
    def is_round(self) -> bool:
        return bool(self.outline.area > _ROUND * np.pi * shapely.minimum_bounding_radius(self.outline) ** 2)

    @property
    def corners(self) -> Array:
        """World points round the place."""
        ring = shapely.get_coordinates(self.outline)
        ends = [np.column_stack([np.full(len(ring), x), ring]) for x in (self.start, self.end)]
        return self.frame.to_world(np.concatenate(ends))

    def hole(self, clearance: float) -> Prism:
        """A round or rectangular hole that leaves this much room on every side."""
        if self.is_round:
            radius = shapely.minimum_bounding_radius(self.outline) + clearance
            shape = self.outline.centroid.buffer(radius)
        else:
            shape = self.outline.envelope.buffer(clearance, join_style="mitre")
        return Prism(shape, self.frame.moved(x=self.start - clearance), self.end - self.start + 2 * clearance)


class Pierced:
    """A member, ready to be tried against many services. A plate is crossed along its z."""

    def __init__(self, body: Envelope, is_plate: bool) -> None:
        self._body, self._is_plate = body, is_plate
        origin, axes = body.frame.origin, body.frame.axes
        self._frames = [Frame(origin, np.roll(axes, -axis, axis=0)) for axis in range(3)]
        self._sections: dict[tuple[int, float], Region] = {}
        self._steps: dict[int, Array] = {}

    def crossing(self, service: Envelope, tolerance: float) -> Crossing | None:
        """None if the two are clear of each other, or overlap by no more than the tolerance."""
        body = self._body
        seen = body.frame.to_local(service.solid.vertices)
        core = grown(body.box, -min(tolerance, float(np.ptp(body.box, axis=0).min()) / 4))
        if not meet(box_of(seen), core):
            return None
        axis = self._axis_for(service)
        points = self._within(service, seen, body.box)
        if len(points) < 4:
            return None
        points = np.roll(points, -axis, axis=1)
        outline = shapely.convex_hull(shapely.multipoints(points[:, 1:]))
        start, end = float(points[:, 0].min()), float(points[:, 0].max())
        if outline.area < SLIVER_AREA or end - start < SAME_PLACE:
            return None
        found = Crossing(self._frames[axis], outline, start, end)
        if body.is_box:
            return found if len(self._within(service, seen, core)) else None
        return found if self._reaches_into(service.solid, found, axis, tolerance) else None

    def holes(self, crossing: Crossing) -> list[Polygon]:
        """Those of the member's cut half way along a crossing."""
        section = self._section(self._frames.index(crossing.frame), (crossing.start + crossing.end) / 2)
        return holes_in(section)

    def _axis_for(self, service: Envelope) -> int:
        if self._is_plate:
            return 2
        along = np.abs(self._body.frame.axes @ service.frame.axes[0])
        return 2 if along[2] > along[1] + AXIS_NOISE else 1

    def _within(self, service: Envelope, seen: Array, window: Array) -> Array:
        """The corners of the part of a service within a box in the member's axes. `seen` are its vertices in those."""
        solid, frame = service.solid, self._body.frame
        if isinstance(solid, Prism):
            along = frame.axes @ solid.frame.axes[0]
            clipped = np.clip(seen, *window)
            moved_sideways = np.abs(clipped - seen)[:, np.abs(along) < AXIS_NOISE]
            if moved_sideways.shape[1] == 2 and not moved_sideways.any():  # it goes straight through
                return clipped
        pieces = service.mesh.pieces(frame, window)
        return np.concatenate(pieces) if pieces else np.zeros((0, 3))

    def _reaches_into(self, service: Solid, found: Crossing, axis: int, tolerance: float) -> bool:
        for level in self._levels(axis, found.start, found.end):
            material = self._section(axis, level)
            if not material.intersects(found.outline):
                continue
            for piece in shapely.get_parts(service.section(found.frame, level)):
                filled = piece.convex_hull
                if filled.area > SLIVER_AREA:
                    depth = min(tolerance, filled.area / filled.length)
                    if material.intersects(filled.buffer(-depth)):
                        return True
        return False

    def _levels(self, axis: int, start: float, end: float) -> list[float]:
        """A thin web or flange lies between two steps, so it is always cut."""
        if axis not in self._steps:
            frame = self._frames[axis]
            self._steps[axis] = np.unique(frame.to_local(self._body.solid.vertices)[:, 0].round(SIZE_DECIMALS))
        steps = self._steps[axis]
        edges = np.concatenate([[start], steps[(steps > start + SAME_PLACE) & (steps < end - SAME_PLACE)], [end]])
        widest = np.argsort(-np.diff(edges), kind="stable")[:_MOST_STEPS]
        middles = (edges[widest] + edges[widest + 1]) / 2
        return list(dict.fromkeys(np.append(start + _SHARES * (end - start), middles).round(SIZE_DECIMALS).tolist()))

    def _section(self, axis: int, level: float) -> Region:
        key = axis, round(level, SIZE_DECIMALS)
        if key not in self._sections:
            self._sections[key] = self._body.solid.section(self._frames[axis], key[1])
        return self._sections[key]
