"""Bars that meet end to end, in a coupler or with nothing between them.

A *sleeve* is a short, slim body that stands round the end of a bar. Two ends that face each other on one line are
coupled if they lie in one sleeve, or in two that touch. With no sleeve they butt, if they all but touch.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometry.rebar.rod import Rod
from geometry.solids.boxes import grown, meet, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.solids.triangles import dot, unit
from geometry.tolerances import SAME_BAR_END

LONGEST_SLEEVE = 1.0  # a grouted one is that long
_WIDEST_SLEEVE = 2.5  # bar diameters from the axis
_WIDEST_BUTT = 0.025
_IN_LINE = math.cos(math.radians(3))
_OFFSET = 0.25  # of the thinner bar's diameter, between the two axes


class BarEnd(NamedTuple):
    """`end` is 0 for a rod's first point and 1 for its last."""

    rod: int
    end: int


class Meeting(NamedTuple):
    """Two ends that face each other, and the point half-way between them."""

    first: BarEnd
    second: BarEnd
    point: Array
    coupled: bool


class Ends:
    """The tips of rods and the ways that they point. Rod i has rows 2i and 2i + 1."""

    def __init__(self, rods: Sequence[Rod], bodies: Sequence[Solid]) -> None:
        corners = np.array([rod.points[[0, 1, -1, -2]] for rod in rods]).reshape(-1, 2, 3)
        self._tips, self._ways = corners[:, 0], unit(corners[:, 0] - corners[:, 1])
        self._diameters = np.repeat([rod.diameter for rod in rods], 2)
        self._sleeves = self._sleeves_among(bodies) if bodies else {}

    def _sleeves_among(self, bodies: Sequence[Solid]) -> dict[int, Array]:
        """By row, the box of the sleeve that the end lies in."""
        boxes = grown(np.array([body.bounds for body in bodies]), SAME_BAR_END)
        sleeves = {}
        for body, row in zip(*meeting_pairs(boxes, point_boxes(self._tips)), strict=True):
            offsets = bodies[body].vertices - self._tips[row]
            across = offsets - np.outer(offsets @ self._ways[row], self._ways[row])
            centre = (across.min(axis=0) + across.max(axis=0)) / 2
            slim = np.linalg.norm(across, axis=1).max() < _WIDEST_SLEEVE * self._diameters[row]
            if slim and np.linalg.norm(centre) < self._diameters[row] / 2:
                sleeves[int(row)] = boxes[body]
        return sleeves

    @property
    def in_sleeves(self) -> list[BarEnd]:
        return [BarEnd(*divmod(row, 2)) for row in self._sleeves]

    def meetings(self) -> list[Meeting]:
        """Each end meets one other at most, the nearest."""
        reach = grown(point_boxes(self._tips), _WIDEST_BUTT / 2)
        for row, box in self._sleeves.items():
            reach[row] = box
        first, second = meeting_pairs(reach, reach)
        facing = (first // 2 < second // 2) & (dot(self._ways[first], self._ways[second]) < -_IN_LINE)
        first, second = first[facing], second[facing]
        between = self._tips[second] - self._tips[first]
        gaps = dot(between, self._ways[first])
        offsets = np.linalg.norm(between - gaps[:, None] * self._ways[first], axis=1)
        in_line = offsets <= _OFFSET * np.minimum(self._diameters[first], self._diameters[second])
        found = np.flatnonzero(in_line & (gaps > -SAME_BAR_END))
        meetings: list[Meeting] = []
        taken: set[int] = set()
        for pair in found[np.argsort(gaps[found], kind="stable")].tolist():
            a, b = int(first[pair]), int(second[pair])
            coupled = a in self._sleeves and b in self._sleeves and bool(meet(reach[a], reach[b]))
            if taken.isdisjoint((a, b)) and (coupled or gaps[pair] <= _WIDEST_BUTT):
                taken.update((a, b))
                middle = self._tips[a] + between[pair] / 2
                meetings.append(Meeting(BarEnd(*divmod(a, 2)), BarEnd(*divmod(b, 2)), middle, coupled))
        return meetings
