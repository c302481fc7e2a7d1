"""The space that a member's stirrups enclose, and the bars that run within it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from geometry.rebar.rod import Rod
from geometry.solids.boxes import Mask, box_of
from geometry.solids.frame import Array, Frame

_ACROSS = 0.3  # a stirrup or a spiral goes along its member for less than this share of its length
_ALONG = 0.9  # the cosine to the axis of a bar that runs with the cage
_BEYOND_LAST = 0.3  # the cage reaches this far beyond its last stirrup
_LEAST_AREA = 0.002  # m²: stirrups that enclose less are no cage
_TURNS_BACK = 1.5  # a stirrup is at least this many times as long as the distance between its ends


def is_stirrup(rod: Rod, axis: Array) -> bool:
    """Whether a bar goes round a member with this axis."""
    travel = np.abs(np.diff(rod.points @ axis)).sum()
    bent_round = rod.length > _TURNS_BACK * np.linalg.norm(rod.points[-1] - rod.points[0])
    return bool(travel < _ACROSS * rod.length and bent_round)


@dataclass(frozen=True, slots=True)
class Enclosure:
    """A prism along the frame's x, from `start` to `end`. `box` is in world coordinates."""

    frame: Frame
    outline: shapely.Polygon
    start: float
    end: float
    box: Array

    @staticmethod
    def of(stirrups: Sequence[Rod], frame: Frame) -> Enclosure | None:
        world = np.concatenate([rod.points for rod in stirrups])
        points = frame.to_local(world)
        hull = shapely.linestrings(points[:, 1:]).convex_hull
        if hull.area < _LEAST_AREA:
            return None
        start, end = float(points[:, 0].min()) - _BEYOND_LAST, float(points[:, 0].max()) + _BEYOND_LAST
        return Enclosure(frame, hull, start, end, box_of(world))

    def holds(self, samples: Array) -> Mask:
        """For (bars, points, 3) along each of some bars: whether the bar runs with the cage and mostly in it."""
        local = self.frame.to_local(samples.reshape(-1, 3)).reshape(samples.shape)
        x, y, z = local.transpose(2, 0, 1)
        within = shapely.intersects_xy(self.outline, y, z) & (self.start <= x) & (x <= self.end)
        chords = local[:, -1] - local[:, 0]
        along = np.abs(chords[:, 0]) > _ALONG * np.linalg.norm(chords, axis=1)
        held: Mask = along & (within.mean(axis=1) > 0.5)
        return held
