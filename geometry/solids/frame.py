"""A right-handed local coordinate system."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geometry.tolerances import SAME_DIRECTION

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
