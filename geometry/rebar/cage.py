"""The bars of a member in its own axes: the stretches that run along x, and where they lap."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array

OWN_SHARE = 0.6  # a bar with more of its length in a member is that member's own
_JOINED = 0.003  # a joint this narrow between two members does not interrupt a bar's embedment
_STRAIGHT = math.cos(math.radians(5))
_SHORTEST_RUN = 5  # diameters
_PARALLEL = 1e-5


@dataclass(frozen=True, eq=False)
class Trace:
    """One bar's centre line in a member's axes.

    `inside` holds the (from, to) lengths along it that lie in the member. `held` holds (from, to, grip) for all the
    concrete it lies in, the member's own included; grip is that concrete's bond against the member's, at most 1.
    `borrowed` marks a bar of a beam or column that passes through a wall or slab.
    """

    points: Array
    distances: Array
    diameter: float
    inside: tuple[tuple[float, float], ...]
    held: tuple[tuple[float, float, float], ...]
    borrowed: bool = False

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @property
    def share(self) -> float:
        """How much of the bar is in the member."""
        return sum(end - start for start, end in self.inside) / self.length

    @property
    def is_own(self) -> bool:
        return self.share > OWN_SHARE and not self.borrowed

    @cached_property
    def shape(self) -> bytes:
        """Equal for bars that differ only by a shift along x."""
        shifted = self.points - (self.points[0, 0], 0, 0) + 1.7e-7  # off the round numbers, where rounding is unsteady
        return (shifted * 1e5).round().astype(np.int64).tobytes()

    @cached_property
    def directions(self) -> Array:
        return (self.points[1:] - self.points[:-1]) / (self.distances[1:] - self.distances[:-1])[:, None]

    @property
    def turning(self) -> float:
        """The sum of its bends, in radians."""
        return float(np.arccos(np.clip((self.directions[1:] * self.directions[:-1]).sum(axis=1), -1, 1)).sum())

    def at(self, distances: Array | Sequence[float]) -> Array:
        return np.column_stack([np.interp(distances, self.distances, column) for column in self.points.T])

    def between(self, start: float, end: float) -> Array:
        """The lengths of its vertices from `start` to `end`, both included."""
        inner = self.distances[(self.distances > start + 1e-9) & (self.distances < end - 1e-9)]
        return np.concatenate([[start], inner, [end]])

    def pieces(self, ways: Array) -> list[tuple[int, int]]:
        """(first, beyond last) for each series of segments that go one way, `ways` being -1, 0 or 1 for each.

        A sliver between two arcs, which exporters leave pointing anywhere, does not break a series.
        """
        if len(ways) > 2:
            sliver = (self.distances[2:-1] - self.distances[1:-2] < self.diameter) & (ways[:-2] == ways[2:])
            ways = np.concatenate([ways[:1], np.where(sliver, ways[:-2], ways[1:-1]), ways[-1:]])
        edges = [0, *((ways[1:] != ways[:-1]).nonzero()[0] + 1).tolist(), len(ways)]
        return [(first, last) for first, last in pairwise(edges) if ways[first]]

    def embedded(self, start: float, forwards: bool) -> float:
        """The unbroken length in concrete from `start` to one end of the bar, weighted by grip."""
        spans = self.held if forwards else [(-b, -a, grip) for a, b, grip in self.held]
        reached, total = (start if forwards else -start), 0.0
        for a, b, grip in sorted(spans):
            if a > reached + _JOINED:
                break
            if b > reached:
                total += (b - max(a, reached)) * grip
                reached = b
        return total

    def loose(self) -> list[tuple[float, float]]:
        """The (from, to) lengths that lie in no concrete."""
        gaps, reached = [], 0.0
        for a, b, _ in [*sorted(self.held), (self.length, self.length, 0.0)]:
            if a > reached + _JOINED:
                gaps.append((reached, a))
            reached = max(reached, b)
        return gaps


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of one trace along x, its points in order of x. `before` and `after` are embedded beyond it.

    A run is `chief` when x is a main direction of its bar, which it is not for a hook that reaches in from a neighbour.
    `beyond` is the length of the bar before and after the run, in concrete or not.
    """

    trace: int
    points: Array
    before: float
    after: float
    chief: bool
    beyond: tuple[float, float] = (0.0, 0.0)


def runs_of(traces: Sequence[Trace], max_angle: float, loop_size: float = 0.0, skip: Container[int] = ()) -> list[Run]:
    """The stretches within `max_angle` of x. A closed loop with no side as long as `loop_size` is a tie, not a run."""
    runs = []
    for index, trace in enumerate(traces):
        own = [] if index in skip else list(_stretches(index, trace, math.cos(max_angle)))
        if own and len(trace.points) > 4 and max(np.ptp(run.points[:, 0]) for run in own) < loop_size:
            own = [] if trace.turning > math.radians(260) else own
        runs += own
    return runs


def _stretches(index: int, trace: Trace, least_cosine: float) -> Iterator[Run]:
    cosines = trace.directions[:, 0]
    if np.abs(cosines).max() < least_cosine:
        return
    along, distances = cosines.tolist(), trace.distances.tolist()

    def starts_a_bend(i: int) -> bool:
        return abs(along[i]) < _STRAIGHT and distances[i + 1] - distances[i] < 3 * trace.diameter

    extents = trace.points.max(axis=0) - trace.points.min(axis=0)
    chief = bool(extents[0] > 0.4 * extents.max())
    for first, last in trace.pieces(np.sign(cosines) * (np.abs(cosines) >= least_cosine)):
        way = along[first]
        while first < last and starts_a_bend(first):
            first += 1
        while first < last and starts_a_bend(last - 1):
            last -= 1
        for a, b in trace.inside:
            start, end = max(a, distances[first]), min(b, distances[last])
            if end - start >= _SHORTEST_RUN * trace.diameter:
                whole = end - start > distances[last] - distances[first] - 1e-9
                points = trace.points[first : last + 1] if whole else trace.at(trace.between(start, end))
                points = points[_advancing(points[:, 0] * way)] if len(points) > 2 else points
                ends = trace.embedded(start, forwards=False), trace.embedded(end, forwards=True)
                if way > 0:
                    yield Run(index, points, *ends, chief, (start, trace.length - end))
                else:
                    yield Run(index, points[::-1], *ends[::-1], chief, (trace.length - end, start))


def _advancing(x: Array) -> Mask:
    return np.concatenate([[True], x[1:] > np.maximum.accumulate(x)[:-1]])


class Cage:
    """Runs as arrays. `span` is where each is in the member; `tips` is where it would end if it were straightened."""

    def __init__(self, traces: Sequence[Trace], runs: Sequence[Run]) -> None:
        self.runs = tuple(runs)
        self.trace: Index = np.array([run.trace for run in runs], dtype=np.intp)
        self.diameter: Array = np.array([traces[run.trace].diameter for run in runs])
        self.area: Array = np.pi * self.diameter**2 / 4
        self.ends: Array = np.array([run.points[[0, -1]] for run in runs]).reshape(-1, 2, 3)
        self.span: Array = self.ends[:, :, 0]
        self.tips: Array = self.span + np.array([(-run.before, run.after) for run in runs]).reshape(-1, 2)
        self.chief: Mask = np.array([run.chief for run in runs], dtype=bool)
        self.bent = [i for i, run in enumerate(runs) if np.abs(run.points[:, 1:] - run.points[0, 1:]).max() > _PARALLEL]

    def __len__(self) -> int:
        return len(self.runs)

    def reach_to(self, chosen: Mask, start: float | Array, end: float | Array) -> None:
        """Lets the chosen (start, end) of runs count in every section up to these x."""
        self.span = np.where(chosen, np.stack(np.broadcast_arrays(start, end), axis=-1), self.span)

    def at(self, x: float) -> tuple[Mask, Array, Array]:
        """For each run: whether it crosses the section at `x`, its (y, z) there, and its cosine to the axis."""
        present = (self.span[:, 0] <= x) & (x <= self.span[:, 1])
        places, cosines = self.ends[:, 0, 1:].copy(), np.ones(len(self))
        for i in self.bent:
            if present[i]:
                points = self.runs[i].points
                k = min(max(int(np.searchsorted(points[:, 0], x, side="right")), 1), len(points) - 1)
                step = points[k] - points[k - 1]
                places[i] = points[k - 1, 1:] + step[1:] * (x - points[k - 1, 0]) / step[0]
                cosines[i] = step[0] / math.sqrt(step @ step)
        return present, places, cosines

    def bends(self) -> list[float]:
        """The x at which a run changes direction."""
        return [x for i in self.bent for x in self.runs[i].points[1:-1, 0].tolist()]

    def laps(self, reach: Array, longest: Array, groups: Index | None = None) -> list[tuple[int, int]]:
        """Pairs (a, b) where a ends beside b, which has begun and carries on, within `reach[a]` of its centre.

        An overlap beyond `longest[a]` is two bars side by side. Each end laps once, with its nearest partner, and
        only within its group.
        """
        if len(self) < 2:
            return []
        order = np.argsort(self.ends[:, 0, 1])
        starts = self.ends[order, 0, 1]
        found: list[tuple[float, int, int]] = []
        # Which bar carries on is told by the whole bars: a starter's own member may be missing from the model.
        first, last = (self.ends[:, :, 0] + np.array([run.beyond for run in self.runs]) * (-1, 1)).T
        for a in np.flatnonzero(self.chief & (last < last.max() - _JOINED) & (first < first.max() - _JOINED)).tolist():
            y = self.ends[a, 1, 1]
            b = order[np.searchsorted(starts, y - reach[a]) : np.searchsorted(starts, y + reach[a], side="right")]
            overlap = self.tips[a, 1] - self.tips[b, 0]
            gap = np.hypot(*(self.ends[b, 0, 1:] - self.ends[a, 1, 1:]).T)
            fits = (first[b] > first[a] + _JOINED) & (last[b] > last[a] + _JOINED) & (self.trace[b] != self.trace[a])
            fits &= (self.span[b, 0] < self.span[a, 1] - _JOINED) & (overlap < longest[a]) & (gap <= reach[a])
            fits &= self.chief[b] if groups is None else self.chief[b] & (groups[b] == groups[a])
            found += [(round(g, 5), a, other) for g, other in zip(gap[fits].tolist(), b[fits].tolist(), strict=True)]
        pairs, ended, begun = [], set(), set()
        for _, a, other in sorted(found):
            if a not in ended and other not in begun:
                pairs.append((a, other))
                ended.add(a)
                begun.add(other)
        return pairs
