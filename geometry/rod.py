"""A round bar as its centre line."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.frame import Array


@dataclass(frozen=True, eq=False)
class Rod:
    """`points` is an (n, 3) polyline in world metres with no repeated neighbours; arcs are short chords."""

    points: Array
    diameter: float

    @cached_property
    def distances(self) -> Array:
        """The length along the centre line from the first point to each point."""
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))])

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @property
    def area(self) -> float:
        return np.pi * self.diameter**2 / 4
