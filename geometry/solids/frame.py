"""A right-handed local coordinate system."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geometry.tolerances import ROUND_OFF, SAME_DIRECTION

Array = NDArray[np.float64]


@dataclass(frozen=True, slots=True, eq=False)
class Frame:
    """`axes` holds the unit vectors x, y and z as rows."""

    origin: Array
    axes: Array

    @staticmethod
    def along(origin: ArrayLike, x: ArrayLike, towards_z: ArrayLike) -> Frame:
        """The frame with this x whose z is nearest to `towards_z`."""
        ex = np.asarray(x, dtype=float)
        ex = ex / np.linalg.norm(ex)
        ez = np.asarray(towards_z, dtype=float)
        ez = ez - ex * (ez @ ex)
        size = np.linalg.norm(ez)
        if not size > SAME_DIRECTION:
            raise ValueError(f"towards_z={towards_z!r} is parallel to x={x!r}")
        ez = ez / size
        return Frame(np.asarray(origin, dtype=float), np.array([ex, np.cross(ez, ex), ez]))

    def to_local(self, points: ArrayLike) -> Array:
        return (np.asarray(points, dtype=float) - self.origin) @ self.axes.T

    def to_world(self, points: ArrayLike) -> Array:
        return np.asarray(points, dtype=float) @ self.axes + self.origin

    def moved(self, x: float = 0.0, y: float = 0.0, z: float = 0.0) -> Frame:
        """The same axes, starting from this local point."""
        return Frame(self.to_world((x, y, z)), self.axes)


def is_rigid(matrix: Array) -> bool:
    """Whether a 4 x 4 transformation neither scales nor mirrors."""
    (a, b, c), (d, e, f), (g, h, i) = matrix[:3, :3].tolist()
    determinant = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    squares = a * a + b * b + c * c + d * d + e * e + f * f + g * g + h * h + i * i
    skew = abs(a * d + b * e + c * f) + abs(a * g + b * h + c * i) + abs(d * g + e * h + f * i)
    stretch = abs(a * a + b * b + c * c - 1)
    return abs(determinant - 1) + abs(squares - 3) + skew + stretch < ROUND_OFF


def moved_frame(frame: Frame, matrix: Array) -> Frame:
    """A frame under a rigid 4 x 4 transformation."""
    return Frame(matrix[:3, :3] @ frame.origin + matrix[:3, 3], frame.axes @ matrix[:3, :3].T)
