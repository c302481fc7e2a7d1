"""A round bar as its centre line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.solids.frame import Array


@dataclass(frozen=True, slots=True)
class Splice:
    """What carries a bar on beyond one end: `length` in concrete of a bar of this `diameter`.

    With no `coupler` the two only butt, and may or may not be welded.
    """

    length: float
    diameter: float
    coupler: bool


Splices = tuple[Splice | None, Splice | None]
NO_SPLICES: Splices = (None, None)


@dataclass(frozen=True, eq=False)
class Rod:
    """`points` is an (n, 3) polyline in world metres with no repeated neighbours; arcs are short chords.

    `diameter` is the true size, which gives the steel area. Where that is not the size drawn, `drawn` is, and
    `sized_by` names what gave the true one.
    """

    points: Array
    diameter: float
    drawn: float | None = None
    sized_by: str = ""

    @cached_property
    def distances(self) -> Array:
        """The length along the centre line from the first point to each point."""
        return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))])

    @cached_property
    def length(self) -> float:
        return float(self.distances[-1])

    @property
    def area(self) -> float:
        return np.pi * self.diameter**2 / 4


def measure(rods: Sequence[Rod]) -> Array:
    """The (n, 2, 3) boxes of the centre lines. Also works out every `length`, far quicker than one by one."""
    boxes = np.empty((len(rods), 2, 3))
    for start in range(0, len(rods), 2000):
        some = rods[start : start + 2000]
        points = np.concatenate([rod.points for rod in some])
        firsts = np.cumsum([0, *(len(rod.points) for rod in some[:-1])])
        steps = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1)
        steps[firsts] = 0
        boxes[start : start + 2000, 0] = np.minimum.reduceat(points, firsts)
        boxes[start : start + 2000, 1] = np.maximum.reduceat(points, firsts)
        for rod, length in zip(some, np.add.reduceat(steps, firsts).tolist(), strict=True):
            vars(rod)["length"] = length
    return boxes
