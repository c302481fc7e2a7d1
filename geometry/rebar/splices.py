"""Bars that meet end to end, in a coupler or with nothing between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometry.rebar.rod import Rod
from geometry.solids.boxes import grown, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.tolerances import SAME_BAR_END

_IN_LINE = math.cos(math.radians(3))
_OFFSET = 0.25  # of the thinner bar's diameter, between the two axes


class BarEnd(NamedTuple):
    """`end` is 0 for a rod's first point and 1 for its last."""

    rod: int
    end: int


class Meeting(NamedTuple):
    """Two ends that face each other across `gap`, and the point half-way between them."""

    first: BarEnd
    second: BarEnd
    gap: float
    point: Array


class Ends:
    """The tips of rods and the ways that they point. Rod i has rows 2i and 2i + 1."""

    def __init__(self, rods: Sequence[Rod]) -> None:
        self._rods = rods
        self.tips: Array = np.array([(rod.points[0], rod.points[-1]) for rod in rods]).reshape(-1, 3)
        self._diameters = np.repeat([rod.diameter for rod in rods], 2)

    def _direction(self, row: int) -> Array:
        points = self._rods[row // 2].points
        step: Array = points[-1] - points[-2] if row % 2 else points[0] - points[1]
        return step / math.sqrt(step @ step)

    def in_boxes(self, boxes: Array) -> list[tuple[int, Meeting]]:
        """The meetings whose two ends lie in one of these boxes, each with the index of that box."""
        box_of, row_of = meeting_pairs(grown(boxes, SAME_BAR_END), point_boxes(self.tips))
        rows: dict[int, list[int]] = {}
        for box, row in zip(box_of.tolist(), row_of.tolist(), strict=True):
            rows.setdefault(box, []).append(row)
        found = []
        for box, within in rows.items():
            for place, first in enumerate(within):
                meetings = (self._meeting(first, second) for second in within[place + 1 :])
                found += [(box, meeting) for meeting in meetings if meeting]
        return found

    def touching(self) -> list[Meeting]:
        """The meetings with no gap to speak of."""
        from scipy.spatial import KDTree

        pairs = KDTree(self.tips).query_pairs(SAME_BAR_END, output_type="ndarray")
        pairs = pairs[pairs[:, 0] // 2 != pairs[:, 1] // 2]
        return [meeting for first, second in sorted(pairs.tolist()) if (meeting := self._meeting(first, second))]

    def _meeting(self, first: int, second: int) -> Meeting | None:
        way = self._direction(first)
        if first // 2 == second // 2 or way @ self._direction(second) > -_IN_LINE:
            return None
        between = self.tips[second] - self.tips[first]
        gap = float(between @ way)
        if (
            gap < -SAME_BAR_END
            or np.linalg.norm(between - gap * way) > _OFFSET * self._diameters[[first, second]].min()
        ):
            return None
        return Meeting(BarEnd(*divmod(first, 2)), BarEnd(*divmod(second, 2)), gap, self.tips[first] + between / 2)
