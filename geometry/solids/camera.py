"""A perspective camera, and the one that frames a set of points."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geometry.solids.frame import Array

FIELD_OF_VIEW = 45.0
"""Vertical, in degrees: the narrowest that BCF 2.1 allows."""

_FILL = 0.92  # of the view, at most
_SWING = math.radians(35)  # away from square-on, so that two sides show
_RISE, _RISE_OVER_FLAT = math.radians(22), math.radians(38)
_LEAST_DISTANCE = 1.5


@dataclass(frozen=True, slots=True, eq=False)
class Camera:
    """`axes` holds the unit vectors right, up and forward as rows. `distance` is to what it looks at."""

    position: Array
    axes: Array
    distance: float

    @property
    def up(self) -> Array:
        return self.axes[1]

    @property
    def direction(self) -> Array:
        return self.axes[2]

    def to_view(self, points: Array) -> Array:
        """As right, up and depth."""
        return (points - self.position) @ self.axes.T


def framing(points: Array, away_from: Array | None = None) -> Camera:
    """Looks at the points' broad side from above, standing on the side that is further from `away_from`.

    The points fit a square view, so they fit any view that is wider than it is high.
    """
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    offsets = points - centre
    axes = _axes(offsets, np.zeros(3) if away_from is None else centre - away_from)
    seen = offsets @ axes.T
    middle = np.append((seen[:, :2].min(axis=0) + seen[:, :2].max(axis=0)) / 2, 0.0)
    reach = np.abs(seen[:, :2] - middle[:2]).max(axis=1) / (_FILL * math.tan(math.radians(FIELD_OF_VIEW) / 2))
    distance = float((np.maximum(reach, _LEAST_DISTANCE) - seen[:, 2]).max())
    return Camera(centre + middle @ axes - distance * axes[2], axes, distance)


def _axes(offsets: Array, outward: Array) -> Array:
    plan = offsets[:, :2] - offsets[:, :2].mean(axis=0)
    (xx, xy), (_, yy) = plan.T @ plan
    is_round = math.hypot(2 * xy, xx - yy) <= 0.01 * (xx + yy)
    along = 0.0 if is_round else math.atan2(2 * xy, xx - yy) / 2
    bearings = [along - math.pi / 2 + turn + swing for turn in (0, math.pi) for swing in (_SWING, -_SWING)]
    bearing = max(bearings, key=lambda a: round(outward[0] * math.cos(a) + outward[1] * math.sin(a), 3))
    breadth = np.ptp(plan @ (-math.sin(along), math.cos(along)))
    rise = _RISE_OVER_FLAT if breadth > 4 * np.ptp(offsets[:, 2]) else _RISE
    c, s = math.cos(bearing), math.sin(bearing)
    level, lift = math.cos(rise), math.sin(rise)
    return np.array([[-s, c, 0.0], [-c * lift, -s * lift, level], [-c * level, -s * level, -lift]])
