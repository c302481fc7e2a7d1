"""Rows of circles in plan: their order, their corners, and the width of wall that each deep pile holds.

Circles that a lock could join are linked, nearest first and never into a loop. Where rows meet, the straightest way
through is kept. Ends are then linked across wider gaps that lie in line, so that a missing pile does not split a row.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, product

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from geometry.solids.frame import Array
from geometry.tolerances import (
    PLACE_DECIMALS,
    SAME_LENGTH,
    SIZE_DECIMALS,
)

LOCKED = 0.6  # m: the widest clear gap that a lock may close
WIDEST_GAP = 3.5  # diameters: a gap in line with a row that is still part of it
LONGEST_SHORT_RUN = 3
MOST_BENDS_IN_CORNER = 3
STEP = 0.5  # m: the least difference of toe levels that makes a pile short
_IN_LINE = math.cos(math.radians(30))
_TURN = math.radians(3)
_CORNER = math.radians(10)


class _Links:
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
                pairs = [(a, b) for a, b in product(around, around) if a < b]
                kept = max(pairs, key=lambda pair: self.straightness(pair[0], middle, pair[1]))
                for other in set(around) - set(kept):
                    around.remove(other)
                    self.neighbours[other].remove(middle)

    def continues(self, end: int, other: int) -> bool:
        around = self.neighbours[end]
        return not around or (len(around) == 1 and self.straightness(around[0], end, other) > _IN_LINE)

    def chains(self) -> Iterator[list[int]]:
        seen: set[int] = set()
        for start in np.lexsort(self.centres.round(PLACE_DECIMALS).T[::-1]).tolist():
            if start not in seen and len(self.neighbours[start]) < 2:
                chain = [start]
                while ahead := [index for index in self.neighbours[chain[-1]] if index not in chain[-2:]]:
                    chain.append(ahead[0])
                seen.update(chain)
                yield chain


def chains(centres: Array, diameters: Array) -> list[list[int]]:
    """Every circle in one chain, each chain from its end with the least X. A lone circle is a chain of one."""
    from scipy.spatial import KDTree

    pairs = KDTree(centres).query_pairs((1 + WIDEST_GAP) * diameters.max() + SAME_LENGTH, output_type="ndarray")
    gaps = np.hypot(*(centres[pairs[:, 0]] - centres[pairs[:, 1]]).T) - diameters[pairs].mean(axis=1)
    order = np.argsort(gaps.round(SIZE_DECIMALS), kind="stable")
    nearest_first = list(zip(pairs[order].tolist(), gaps[order].tolist(), strict=True))
    links = _Links(centres)
    for (a, b), gap in nearest_first:
        if gap <= LOCKED:
            links.link(a, b)
    links.prune()
    locked = [bool(around) for around in links.neighbours]
    for (a, b), gap in nearest_first:
        both_ends = len(links.neighbours[a]) < 2 and len(links.neighbours[b]) < 2
        if not both_ends or not LOCKED < gap <= WIDEST_GAP * diameters[[a, b]].max():
            continue
        in_line = links.continues(a, b) and links.continues(b, a)
        if in_line or not (locked[a] or locked[b]):
            links.link(a, b)
    return list(links.chains())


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
        dx, dy = self.links.T
        headings = np.unwrap(np.arctan2(dy, dx))
        turning = np.abs(np.diff(headings)) > _TURN
        found = []
        for turns, group in groupby(range(len(turning)), key=lambda index: turning[index]):
            bends = list(group)
            if not turns or len(bends) > MOST_BENDS_IN_CORNER:
                continue
            before, after = bends[0], bends[-1] + 1  # the links of the two legs
            if _CORNER < abs(headings[after] - headings[before]) < math.pi - _CORNER:
                along, _ = np.linalg.solve(self.links[[before, after]].T, self.centres[after] - self.centres[before])
                meeting = self.centres[before] + along * self.links[before]
                distances = np.hypot(*(self.centres[before + 1 : after + 1] - meeting).T)
                found.append((before + 1 + int(distances.argmin()), float(distances.min())))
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
    short = np.zeros(len(toes), dtype=bool)
    runs = _raised_runs(toes)
    for run in runs:
        beside = min(embedments[run.start - 1], embedments[run.stop])
        shallow = max(embedments[index] for index in run) < 2 / 3 * beside
        recurs = any(0 < _piles_between(run, other) <= 2 for other in runs)
        if shallow or recurs:
            short[list(run)] = True
    from_first = list(range(len(toes)))
    _mark_short_end(short, toes, from_first)
    _mark_short_end(short, toes, from_first[::-1])
    return short


def _raised_runs(toes: Sequence[float]) -> list[range]:
    """The runs of up to three piles that stop above the piles on both sides."""
    runs = []
    for start in range(1, len(toes) - 1):
        for stop in range(start + 1, min(start + LONGEST_SHORT_RUN + 1, len(toes))):
            if min(toes[start:stop]) > max(toes[start - 1], toes[stop]) + STEP:
                runs.append(range(start, stop))
    return runs


def _piles_between(first: range, second: range) -> int:
    """Negative if the runs overlap."""
    return max(second.start - first.stop, first.start - second.stop)


def _mark_short_end(short: NDArray[np.bool_], toes: Sequence[float], from_end: list[int]) -> None:
    """Piles at an end are short if they stop above the next pile, and a short one follows that within two places."""
    for length in range(1, min(LONGEST_SHORT_RUN + 1, len(toes) - 1)):
        at_end, (deep, *further) = from_end[:length], from_end[length:]
        if short[further[:2]].any() and min(toes[index] for index in at_end) > toes[deep] + STEP:
            short[at_end] = True
