"""Where two straight bodies meet as parts of one, and what is missing from a body that a neighbour has cut.

Bars and columns meet end to end or side by side. Plates meet edge to edge or face to face. Each test here takes the
two bodies in the axes of the first, and knows nothing of their materials.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from geometry.solids.boxes import box_of
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Prism, Solid
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import BESIDE_CHANGE, CONTACT_GAP, JOINT_GAP, OVERLAY_GRID, SAME_LENGTH, SAME_PLACE, SPECK_AREA

WIDEST_CUT = 1.5
"""No neighbour that cuts through a member is thicker, in metres."""

_LEAST_BEARING = 0.5  # of the smaller end face lies on the other
_MOST_OVERLAP = 0.02  # of the smaller section: bodies that share more lie within each other, not side by side
_SEAM_POINTS = 9
_MOST_STEPS = 40  # a body with more changes of section is not searched for notches


@dataclass(frozen=True, slots=True)
class Butt:
    """Two ends that face each other across x. One stops at `start` and the other at `end`; they may overlap.

    `face` is what the two end sections have in common, in the frame's (y, z).
    """

    frame: Frame
    start: float
    end: float
    face: Region

    @property
    def gap(self) -> float:
        return self.end - self.start

    @property
    def centre(self) -> Array:
        return self.frame.to_world([(self.start + self.end) / 2, self.face.centroid.x, self.face.centroid.y])

    @property
    def fillers(self) -> list[Prism]:
        """What would close the gap, if there is one."""
        return [Prism(self.face, self.frame.moved(self.start), self.gap)] if self.gap > SAME_LENGTH else []


def turned(frame: Frame, axis: int) -> Frame:
    """The same axes, renamed so that this one is x."""
    return Frame(frame.origin, np.roll(frame.axes, -axis, axis=0))


def stretch(solid: Solid, frame: Frame) -> tuple[float, float]:
    """From where to where a body lies along x."""
    along = (solid.vertices - frame.origin) @ frame.axes[0]
    return float(along.min()), float(along.max())


def shared_length(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Negative for stretches that lie apart."""
    return min(first[1], second[1]) - max(first[0], second[0])


def shared_part(first: Solid, second: Solid, frame: Frame) -> float:
    """How much of the shorter body lies beside the other along x."""
    one, other = stretch(first, frame), stretch(second, frame)
    return shared_length(one, other) / min(one[1] - one[0], other[1] - other[0])


def common(first: Region, second: Region) -> Region:
    return areas_of(shapely.intersection(first, second, grid_size=OVERLAY_GRID))


def butt(first: Solid, second: Solid, frame: Frame) -> Butt | None:
    """Where one body goes on from the other along x. The ends may be skew or stepped, if they fit each other."""
    if stretch(first, frame) > stretch(second, frame):
        first, second = second, first
    (first_start, start), (end, second_end) = stretch(first, frame), stretch(second, frame)
    before, after = min(start, end) - BESIDE_CHANGE, max(start, end) + BESIDE_CHANGE
    if before <= first_start or after >= second_end or end - start > WIDEST_CUT:
        return None
    one, other = first.section(frame, before), second.section(frame, after)
    face = common(one, other)
    if face.is_empty or face.area < _LEAST_BEARING * min(one.area, other.area):
        return None
    if start - end > CONTACT_GAP:
        middle = (start + end) / 2
        if not shapely.dwithin(first.section(frame, middle), second.section(frame, middle), CONTACT_GAP):
            return None
    return Butt(frame, start, end, face)


def seam(first: Solid, second: Solid, frame: Frame) -> tuple[Array, float] | None:
    """Where bodies that lie side by side touch, in a cut across x: world points along that line, and its length."""
    ones, others = stretch(first, frame), stretch(second, frame)
    x = (max(ones[0], others[0]) + min(ones[1], others[1])) / 2
    one, other = first.section(frame, x), second.section(frame, x)
    if one.is_empty or other.is_empty or common(one, other).area > _MOST_OVERLAP * min(one.area, other.area):
        return None
    line = one.boundary.intersection(other.buffer(CONTACT_GAP + SAME_LENGTH, join_style="mitre"))
    lines = [part for part in shapely.get_parts(line) if part.length > 0]
    if not lines:
        return None
    line = shapely.multilinestrings(lines)
    places = shapely.line_interpolate_point(line, (np.arange(_SEAM_POINTS) + 0.5) / _SEAM_POINTS, normalized=True)
    points = np.column_stack([np.full(_SEAM_POINTS, x), shapely.get_coordinates(places)])
    return frame.to_world(points), float(line.length)


def gaps_in(solid: Solid, frame: Frame) -> list[Prism]:
    """What would close each place where the body is broken right across x."""
    along = ((solid.vertices - frame.origin) @ frame.axes[0])[solid.faces]
    order = np.argsort(along.min(axis=1))
    starts, reached = along.min(axis=1)[order], np.maximum.accumulate(along.max(axis=1)[order])
    fillers = []
    for index in np.flatnonzero(starts[1:] - reached[:-1] > SAME_LENGTH).tolist():
        start, end = float(reached[index]), float(starts[index + 1])
        face = common(*solid.sections(frame, [start - BESIDE_CHANGE, end + BESIDE_CHANGE]))
        if end - start <= WIDEST_CUT and face.area > SPECK_AREA:
            fillers += Butt(frame, start, end, face).fillers
    return fillers


def notches_in(solid: Solid, frame: Frame) -> list[Prism]:
    """What a body lacks, over a short length, of the section that it has at both its ends."""
    levels = solid.breaks(frame).tolist()
    steps = [(start, end) for start, end in pairwise(levels) if end - start > SAME_PLACE]
    if not 3 <= len(steps) <= _MOST_STEPS:
        return []
    sections = solid.sections(frame, [(start + end) / 2 for start, end in steps])
    full = common(sections[0], sections[-1])
    notches = []
    for (start, end), section in zip(steps, sections, strict=True):
        if section.is_empty or not JOINT_GAP < end - start <= WIDEST_CUT:
            continue
        for lacking in shapely.get_parts(areas_of(shapely.difference(full, section, grid_size=OVERLAY_GRID))):
            if lacking.area > SPECK_AREA:
                notches.append(Prism(lacking, frame.moved(start), end - start))
    return notches


def points_in(prism: Prism) -> Array:
    """World points spread through a prism."""
    low, high = box_of(prism.outline)
    shares = (np.arange(7) + 0.5) / 7
    y, z = np.meshgrid(low[0] + shares * (high[0] - low[0]), low[1] + shares * (high[1] - low[1]))
    inside = shapely.contains_xy(prism.polygon, y, z)
    surely_inside = shapely.get_coordinates(shapely.point_on_surface(prism.polygon))
    across = np.concatenate([np.column_stack([y[inside], z[inside]]), surely_inside])
    layers = [np.column_stack([np.full(len(across), share * prism.length), across]) for share in (0.1, 0.5, 0.9)]
    return prism.frame.to_world(np.concatenate(layers))
