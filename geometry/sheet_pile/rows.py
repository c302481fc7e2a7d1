"""Rows of circles in plan: their order, their corners, and the width of wall that each deep pile holds."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from geometry.solids.frame import Array

LOCKED = 0.6  # m: the widest clear gap that a lock may close
WIDEST_GAP = 3.5  # diameters: a gap in line with a row that is still part of it
LONGEST_SHORT_RUN = 3
STEP = 0.5  # m: the least difference of toe levels that makes a pile short
_IN_LINE = math.cos(math.radians(30))
_TURN = math.radians(3)
_CORNER = math.radians(10)


class _Forest:
    """Links that never close a loop."""

    def __init__(self, centres: Array) -> None:
        self.centres = centres
        self.neighbours: list[list[int]] = [[] for _ in centres]
        self._group = list(range(len(centres)))

    def _root(self, index: int) -> int:
        while self._group[index] != index:
            self._group[index] = index = self._group[self._group[index]]
        return index

    def link(self, a: int, b: int) -> None:
        if self._root(a) != self._root(b):
            self._group[self._root(a)] = self._root(b)
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)

    def straightness(self, before: int, middle: int, after: int) -> float:
        first, second = np.diff(self.centres[[before, middle, after]], axis=0)
        return float(first @ second / np.hypot(*first) / np.hypot(*second))

    def prune(self) -> None:
        """Where rows meet, the straightest way through stays one row."""
        for middle, around in enumerate(self.neighbours):
            if len(around) > 2:
                pairs = [(a, b) for a in around for b in around if a < b]
                kept = max(pairs, key=lambda pair: self.straightness(pair[0], middle, pair[1]))
                for other in set(around) - set(kept):
                    around.remove(other)
                    self.neighbours[other].remove(middle)

    def continues(self, end: int, other: int) -> bool:
        around = self.neighbours[end]
        return not around or (len(around) == 1 and self.straightness(around[0], end, other) > _IN_LINE)

    def chains(self) -> Iterator[list[int]]:
        seen: set[int] = set()
        for start in np.lexsort(self.centres.round(3).T[::-1]).tolist():
            if start not in seen and len(self.neighbours[start]) < 2:
                chain = [start]
                while ahead := [index for index in self.neighbours[chain[-1]] if index not in chain[-2:]]:
                    chain.append(ahead[0])
                seen.update(chain)
                yield chain


def chains(centres: Array, diameters: Array) -> list[list[int]]:
    """Every circle in one chain, each chain from its end with the least X. A lone circle is a chain of one."""
    from scipy.spatial import KDTree

    pairs = KDTree(centres).query_pairs((1 + WIDEST_GAP) * diameters.max() + 1e-6, output_type="ndarray")
    gaps = np.hypot(*(centres[pairs[:, 0]] - centres[pairs[:, 1]]).T) - diameters[pairs].mean(axis=1)
    order = np.argsort(gaps.round(4), kind="stable")
    links, forest = list(zip(pairs[order].tolist(), gaps[order].tolist(), strict=True)), _Forest(centres)
    for (a, b), gap in links:
        if gap <= LOCKED:
            forest.link(a, b)
    forest.prune()
    locked = [bool(around) for around in forest.neighbours]
    for (a, b), gap in links:
        free = max(len(forest.neighbours[a]), len(forest.neighbours[b])) < 2 and gap > LOCKED
        in_line = forest.continues(a, b) and forest.continues(b, a)
        if free and gap <= WIDEST_GAP * diameters[[a, b]].max() and (in_line or not (locked[a] or locked[b])):
            forest.link(a, b)
    return list(forest.chains())


@dataclass(frozen=True, eq=False)
class Row:
    """Two or more circles in order."""

    centres: Array
    diameters: Array

    @cached_property
    def links(self) -> Array:
        return np.diff(self.centres, axis=0)

    @cached_property
    def stations(self) -> Array:
        return np.append(0.0, np.cumsum(np.hypot(*self.links.T)))

    @property
    def gaps(self) -> Array:
        """The clear gap after each circle but the last."""
        return np.diff(self.stations) - (self.diameters[1:] + self.diameters[:-1]) / 2

    @cached_property
    def normals(self) -> Array:
        """At each circle, the unit vector to the left of the row."""
        ways = self.links / np.diff(self.stations)[:, None]
        mean = np.vstack([ways[:1], ways]) + np.vstack([ways, ways[-1:]])
        return mean[:, ::-1] * (-1, 1) / np.hypot(*mean.T)[:, None]

    def locate(self, points: ArrayLike, beyond: float = 100.0) -> tuple[Array, Array]:
        """The station of each point and its distance from the row's line, carried on `beyond` each end."""
        first, last = (link / np.hypot(*link) for link in self.links[[0, -1]])
        line = shapely.LineString([self.centres[0] - beyond * first, *self.centres, self.centres[-1] + beyond * last])
        places = shapely.points(np.asarray(points, dtype=float)[:, :2])
        return shapely.line_locate_point(line, places) - beyond, shapely.distance(line, places)

    def corners(self) -> list[tuple[int, float]]:
        """Each corner's nearest circle, and its distance from where the two legs meet. A curve is no corner."""
        headings = np.unwrap(np.arctan2(self.links[:, 1], self.links[:, 0]))
        turning, found = np.abs(np.diff(headings)) > _TURN, []
        for turns, group in groupby(range(len(turning)), turning.__getitem__):
            run = list(group)
            before, after = run[0], run[-1] + 1
            if turns and len(run) <= 3 and _CORNER < abs(headings[after] - headings[before]) < math.pi - _CORNER:
                along = np.linalg.solve(self.links[[before, after]].T, self.centres[after] - self.centres[before])[0]
                meeting = self.centres[before] + along * self.links[before]
                misses = np.hypot(*(self.centres[before + 1 : after + 1] - meeting).T)
                found.append((before + 1 + int(misses.argmin()), float(misses.min())))
        return found

    def widths(self, deep: NDArray[np.bool_]) -> Array:
        """The length of wall that each deep circle holds, at least its pitch at an end; zero for the others."""
        widths, at = np.zeros(len(deep)), self.stations[deep]
        overhang = np.diff(self.stations)[[0, -1]] / 2
        edges = np.concatenate([[-overhang[0]], (at[1:] + at[:-1]) / 2, [self.stations[-1] + overhang[1]]])
        held = np.diff(edges)
        if len(at) > 1:
            held[[0, -1]] = np.maximum(held[[0, -1]], np.diff(at)[[0, -1]])
        widths[deep] = held
        return widths


def short_piles(toes: Sequence[float], embedments: Sequence[float]) -> NDArray[np.bool_]:
    """Which piles of a row only close the wall between deeper ones.

    Up to three in a run are short if they stop above the piles on both sides, and either reach under two thirds of
    their depth or recur along the row. The same goes for such a run at an end. Any other change of level is a step.
    """
    count = len(toes)
    runs = []
    for start in range(1, count - 1):
        for end in range(start + 1, min(start + LONGEST_SHORT_RUN + 1, count)):
            if min(toes[start:end]) > max(toes[start - 1], toes[end]) + STEP:
                runs.append((start, end))
    short = np.zeros(count, dtype=bool)
    for start, end in runs:
        shallow = max(embedments[start:end]) < 2 / 3 * min(embedments[start - 1], embedments[end])
        recurs = any(0 < max(other - end, start - stop) <= 2 for other, stop in runs)
        short[start:end] |= shallow or recurs
    for order in (list(range(count)), list(range(count))[::-1]):
        for length in range(1, min(LONGEST_SHORT_RUN + 1, count - 1)):
            pattern = short[order[length + 1 : length + 3]].any()
            if pattern and min(toes[index] for index in order[:length]) > toes[order[length]] + STEP:
                short[order[:length]] = True
    return short
