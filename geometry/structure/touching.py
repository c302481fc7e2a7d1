"""Where two bodies meet, whether they overlap, abut, are cut by each other or stand a little apart.

The first body's box, in its own axes and grown by the reach, is a window, and each separate piece of the second body
in it is one touch. Two boxes with parallel axes need only their extents. Where the first body does not fill its box,
as a wall with a door, the piece is in turn a window on the first body.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.solids.boxes import box_of, grown
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Prism, Solid
from geometry.structure.window import Mesh, corners_of
from geometry.tolerances import JOINT_GAP, NEGLIGIBLE, RATIO_TIE, SAME_PLACE, SIZE_NOISE

_HALVINGS = 6  # by which the clearance in an opening is measured


class Envelope:
    """A solid with its `box` in its own axes."""

    def __init__(self, solid: Solid, frame: Frame) -> None:
        self.solid, self.frame = solid, frame
        self.box = box_of(frame.to_local(solid.vertices))

    @cached_property
    def mesh(self) -> Mesh:
        return Mesh(self.solid)

    @cached_property
    def corners(self) -> Array:
        """Of the box, in the world."""
        return self.frame.to_world(corners_of(self.box))

    @cached_property
    def is_box(self) -> bool:
        if len(self.solid.parts) > 1 or len(self.solid.vertices) > 3 * 12:
            return False
        return bool(self.solid.volume > (1 - RATIO_TIE) * np.prod(self.box[1] - self.box[0]))

    @cached_property
    def is_bar(self) -> bool:
        """Whether it has one section all along x."""
        solid = self.solid
        return isinstance(solid, Prism) and abs(solid.frame.axes[0] @ self.frame.axes[0]) > 1 - RATIO_TIE

    def holds(self, points: Array) -> bool:
        """Whether these world points lie within the box."""
        local = self.frame.to_local(points)
        return bool(((local >= self.box[0]) & (local <= self.box[1])).all())

    def levels_at(self, point: Array) -> tuple[float, float]:
        """The world levels of the box's underside and top, at the place in it that is nearest to a point."""
        up = self.frame.axes[:, 2]
        if np.abs(up).max() > 1 - NEGLIGIBLE:
            bottom, top = self.solid.bounds[:, 2].tolist()
            return bottom, top
        inside = np.clip(self.frame.to_local(point), *self.box)
        leaning = np.abs(up) > RATIO_TIE
        to_faces = (self.box - inside)[:, leaning] / up[leaning]
        level = self.frame.to_world(inside)[2]
        return float(level + to_faces.min(axis=0).max()), float(level + to_faces.max(axis=0).min())


@dataclass(frozen=True, slots=True, eq=False)
class Touch:
    """What two bodies share, as a `box` in `frame`. It is flat where they only abut or have a `gap`."""

    frame: Frame
    box: Array
    gap: float

    @property
    def corners(self) -> Array:
        return self.frame.to_world(corners_of(self.box))

    @property
    def is_sideways(self) -> bool:
        """Whether they meet at upright faces, or only along an edge, so that neither can rest on the other."""
        thin = self.box[1] - self.box[0] <= JOINT_GAP
        return bool((thin & (np.abs(self.frame.axes[:, 2]) < 0.7)).any())


def touches(first: Envelope, second: Envelope, reach: float) -> list[Touch]:
    """Each place at which the two come within `reach`. The first should be the one that its box fits better."""
    frame, window = first.frame, grown(first.box, reach)
    seen = frame.to_local(second.corners)
    outer = box_of(seen)
    if (outer[0] > window[1]).any() or (outer[1] < window[0]).any():
        return []
    is_plain = second.is_box and bool((np.abs(seen[:, None] - outer).min(axis=1) < SIZE_NOISE).all())
    pieces = [np.clip(outer, *window)] if is_plain else second.mesh.pieces(frame, window)
    found = []
    for piece in pieces:
        box = box_of(piece)
        for own in _parts_beside(first, box, reach):
            shared, gap = _shared(own, box)
            if not is_plain:
                gap = _clearance(second, frame, shared, gap, reach)
            if not first.is_box:
                gap = max(gap, _between_sections(first, second, shared, piece))
            if gap <= reach:
                found.append(Touch(frame, shared, gap))
    return found


def _parts_beside(body: Envelope, box: Array, reach: float) -> list[Array]:
    """The boxes of the parts of a body that come within reach of a box in its axes."""
    if body.is_box or body.is_bar:
        return [body.box]
    return [box_of(piece) for piece in body.mesh.pieces(body.frame, grown(box, reach))]


def _shared(own: Array, other: Array) -> tuple[Array, float]:
    """The common part of two boxes, which is on the face of `own` if they are apart; and the gap between them."""
    apart = np.maximum(other[0] - own[1], own[0] - other[1])
    return np.clip(other, *own), max(float(apart.max()), 0.0)


def _clearance(body: Envelope, frame: Frame, box: Array, least: float, most: float) -> float:
    """How far a body is from a box. It is more than the `least` that their extents show if the box is in an opening."""
    if body.mesh.reaches(frame, grown(box, least + SAME_PLACE)):
        return least
    if not body.mesh.reaches(frame, grown(box, most + SIZE_NOISE)):
        return np.inf
    for _ in range(_HALVINGS):
        middle = (least + most) / 2
        least, most = (least, middle) if body.mesh.reaches(frame, grown(box, middle)) else (middle, most)
    return least


def _between_sections(bar: Envelope, other: Envelope, shared: Array, piece: Array) -> float:
    """The corners of a round bar's box stand out, so the gap to what surrounds it is measured on a section."""
    start, end = shared[:, 0].tolist()
    if end - start <= JOINT_GAP or bar.solid.planes is None:
        return 0.0
    frame, x = bar.frame, (start + end) / 2
    axis = frame.to_world([[x, *bar.box.mean(axis=0)[1:]]])
    if bar.solid.contains(frame.to_world(piece), SAME_PLACE).any() or other.solid.contains(axis)[0]:
        return 0.0
    around = other.solid.section(frame, x)
    return 0.0 if around.is_empty else float(bar.solid.section(frame, x).distance(around))
