"""The bars of a member in its own axes: the stretches that run along x, and where they lap.

A *trace* is one bar's centre line. A *run* is a stretch of it that goes along x inside the member; a U-bar has two.
A *cage* holds the runs as arrays. What is bent away or lies beyond the member still anchors a run, so each run also
has *tips*: the x at which its bar would end if it were straightened.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from geometry.rebar.rod import NO_SPLICES, Splices
from geometry.solids.boxes import Index, Mask, box_of, meeting_pairs
from geometry.solids.frame import Array
from geometry.tolerances import (
    CONTACT_GAP,
    COORDINATE_DECIMALS,
    COORDINATE_NOISE,
    JOINT_GAP,
    OFF_ROUND_NUMBERS,
    ROUND_OFF,
)

START, END = 0, 1
"""The two ends of a run, in order of x."""

OWN_SHARE = 0.6  # a bar with more of its length in a member is that member's own
_STRAIGHT = math.cos(math.radians(5))
_SHORTEST_RUN, _LONGEST_CHORD = 5, 3  # diameters; a chord is a segment of a bend
_MAIN_EXTENT = 0.4  # a bar's extent along a main direction, over its greatest extent
_ALL_ALONG, _LONGER_THAN_LAPS = 0.9, 3.0  # a share of the shorter bar, and metres
_LONGEST_LEG, _END_BAR_TURN = 100, math.radians(80)  # diameters, and the least bend of an L-bar
_LOOP_TURN = math.radians(260)  # a bar whose bends add up to more is a closed loop


@dataclass(frozen=True, eq=False)
class Trace:
    """One bar's centre line in a member's axes.

    `inside` holds the (from, to) lengths along it that lie in the member. `held` holds (from, to, bond) for all the
    concrete it lies in, the member's own included; bond is that concrete's Rbt over the member's, at most 1.
    `borrowed` marks a bar of a beam or column that passes through a wall or slab. `drawn` is the size as drawn, where
    that is not the true one. `splices` are at its first and last point. A bar `in_mesh` has cross bars welded to it.
    """

    points: Array
    distances: Array
    diameter: float
    inside: tuple[tuple[float, float], ...]
    held: tuple[tuple[float, float, float], ...]
    borrowed: bool = False
    drawn: float | None = None
    splices: Splices = NO_SPLICES
    in_mesh: bool = False

    @property
    def outer(self) -> float:
        """The size to which cover is measured."""
        return self.drawn or self.diameter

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
        shifted = self.points - (self.points[0, 0], 0, 0) + OFF_ROUND_NUMBERS
        return (shifted * 10**COORDINATE_DECIMALS).round().astype(np.int64).tobytes()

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
        inner = self.distances[(self.distances > start + ROUND_OFF) & (self.distances < end - ROUND_OFF)]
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
        """The unbroken length in concrete from `start` to one end of the bar, weighted by bond."""
        spans = self.held if forwards else [(-b, -a, bond) for a, b, bond in self.held]
        reached, total = (start if forwards else -start), 0.0
        for a, b, bond in sorted(spans):
            if a > reached + JOINT_GAP:
                break
            if b > reached:
                total += (b - max(a, reached)) * bond
                reached = b
        return total

    def splices_of(self, start: float, end: float) -> Splices:
        """Those that a stretch of the bar reaches without leaving the concrete."""
        if self.splices == NO_SPLICES:
            return NO_SPLICES
        gaps, (first, last) = self.loose(), self.splices
        return None if any(a < start for a, _ in gaps) else first, None if any(b > end for _, b in gaps) else last

    def loose(self) -> list[tuple[float, float]]:
        """The (from, to) lengths that lie in no concrete."""
        gaps, reached = [], 0.0
        for a, b, _ in [*sorted(self.held), (self.length, self.length, 0.0)]:
            if a > reached + JOINT_GAP:
                gaps.append((reached, a))
            reached = max(reached, b)
        return gaps


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of one trace along x, its points in order of x. `before` and `after` are embedded beyond it.

    A run is `main` when x is a main direction of its bar, which it is not for a hook that reaches in from a neighbour.
    `beyond` is the length of the bar before and after the run, in concrete or not.
    """

    trace: int
    points: Array
    before: float
    after: float
    main: bool
    beyond: tuple[float, float] = (0.0, 0.0)
    splices: Splices = NO_SPLICES

    @property
    def is_bent(self) -> bool:
        """Whether its place in the section changes along x."""
        return bool(np.abs(self.points[:, 1:] - self.points[0, 1:]).max() > COORDINATE_NOISE)


def runs_of(traces: Sequence[Trace], max_angle: float, loop_size: float = 0.0, skip: Container[int] = ()) -> list[Run]:
    """The stretches within `max_angle` of x. A closed loop with no side as long as `loop_size` is a tie, not a run."""
    runs = []
    for index, trace in enumerate(traces):
        if index in skip:
            continue
        own = list(_stretches(index, trace, math.cos(max_angle)))
        if own and not _is_small_loop(trace, own, loop_size):
            runs += own
    return runs


def _is_small_loop(trace: Trace, runs: Sequence[Run], size: float) -> bool:
    if len(trace.points) <= 4:  # three sides close no loop
        return False
    longest_side = max(np.ptp(run.points[:, 0]) for run in runs)
    return bool(longest_side < size and trace.turning > _LOOP_TURN)


def _stretches(index: int, trace: Trace, least_cosine: float) -> Iterator[Run]:
    """Takes each series of segments that go one way along x, trims its bends off, and keeps what is in the member."""
    cosines = trace.directions[:, 0]
    if np.abs(cosines).max() < least_cosine:
        return
    along, distances = cosines.tolist(), trace.distances.tolist()

    def starts_a_bend(i: int) -> bool:
        return abs(along[i]) < _STRAIGHT and distances[i + 1] - distances[i] < _LONGEST_CHORD * trace.diameter

    extents = trace.points.max(axis=0) - trace.points.min(axis=0)
    main = bool(extents[0] > _MAIN_EXTENT * extents.max())
    for first, last in trace.pieces(np.sign(cosines) * (np.abs(cosines) >= least_cosine)):
        way = along[first]
        while first < last and starts_a_bend(first):
            first += 1
        while first < last and starts_a_bend(last - 1):
            last -= 1
        for a, b in trace.inside:
            start, end = max(a, distances[first]), min(b, distances[last])
            if end - start < _SHORTEST_RUN * trace.diameter:
                continue
            whole = end - start > distances[last] - distances[first] - ROUND_OFF
            points = trace.points[first : last + 1] if whole else trace.at(trace.between(start, end))
            if len(points) > 2:
                points = points[_advancing(points[:, 0] * way)]
            behind, ahead = trace.embedded(start, forwards=False), trace.embedded(end, forwards=True)
            beyond, splices = (start, trace.length - end), trace.splices_of(start, end)
            if way > 0:
                yield Run(index, points, before=behind, after=ahead, main=main, beyond=beyond, splices=splices)
            else:
                beyond, splices = beyond[::-1], splices[::-1]
                yield Run(index, points[::-1], before=ahead, after=behind, main=main, beyond=beyond, splices=splices)


def _advancing(x: Array) -> Mask:
    return np.concatenate([[True], x[1:] > np.maximum.accumulate(x)[:-1]])


class Cage:
    """Runs as arrays. `span` is where each is in the member; `tips` is where it would end if it were straightened."""

    def __init__(self, traces: Sequence[Trace], runs: Sequence[Run]) -> None:
        self.traces, self.runs = traces, tuple(runs)
        self.trace: Index = np.array([run.trace for run in runs], dtype=np.intp)
        self.diameter: Array = np.array([traces[run.trace].diameter for run in runs])
        self.area: Array = np.pi * self.diameter**2 / 4
        self.ends: Array = np.array([run.points[[0, -1]] for run in runs]).reshape(-1, 2, 3)
        self.span: Array = self.ends[:, :, 0]
        self.y: Array = self.ends[:, :, 1]
        self.tips: Array = self.span + np.array([(-run.before, run.after) for run in runs]).reshape(-1, 2)
        self.main: Mask = np.array([run.main for run in runs], dtype=bool)
        self.outer: Array = np.array([traces[run.trace].outer for run in runs])
        self.spliced = [index for index, run in enumerate(runs) if run.splices != NO_SPLICES]
        self._coupled: Mask = np.zeros((len(runs), 2), dtype=bool)
        self._hands_over: Mask = np.zeros(len(runs), dtype=bool)  # at its very end the next bar is counted instead
        for index in self.spliced:
            run = runs[index]
            self._coupled[index] = [bool(splice and splice.coupler and splice.length) for splice in run.splices]
            self._hands_over[index] = run.splices[END] is not None
        self.bent = [index for index, run in enumerate(runs) if run.is_bent]

    def __len__(self) -> int:
        return len(self.runs)

    def reach_to(self, chosen: Mask, start: float | Array, end: float | Array) -> None:
        """Lets the chosen (start, end) of runs count in every section up to these x."""
        self.span = np.where(chosen, np.stack(np.broadcast_arrays(start, end), axis=-1), self.span)

    def at(self, x: float) -> tuple[Mask, Array, Array]:
        """For each run: whether it crosses the section at `x`, its (y, z) there, and its cosine to the axis."""
        present = (self.span[:, START] <= x) & (x <= self.span[:, END])
        if self.spliced:
            present &= ~(self._hands_over & (x >= self.span[:, END]))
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

    def touching(self) -> list[tuple[int, int]]:
        """Pairs of main runs that lie in contact for nearly all of the shorter one, or for longer than any lap."""
        if len(self) < 2:
            return []
        boxes = box_of(self.ends)
        reach = self.outer[:, None] / 2 + CONTACT_GAP
        boxes = np.stack([boxes[:, 0] - reach, boxes[:, 1] + reach], axis=1)
        a, b = meeting_pairs(boxes, boxes)
        other_bar = (self.trace[a] < self.trace[b]) & self.main[a] & self.main[b]
        a, b = a[other_bar], b[other_bar]
        first = np.maximum(self.span[a, START], self.span[b, START])
        last = np.minimum(self.span[a, END], self.span[b, END])
        lengths = self.span[:, END] - self.span[:, START]
        in_contact = last - first >= np.minimum(_ALL_ALONG * np.minimum(lengths[a], lengths[b]), _LONGER_THAN_LAPS)
        whole = self.span + np.array([run.beyond for run in self.runs]) * (-1, 1)
        shifts = (whole[a] - whole[b]) / (_SHORTEST_RUN * self.diameter[a, None])
        is_lap = (shifts > 1).all(axis=1) | (shifts < -1).all(axis=1)
        in_contact &= ~is_lap | (last - first >= _LONGER_THAN_LAPS)
        for x in (first, last):
            apart = np.linalg.norm(self._on_chord(a, x) - self._on_chord(b, x), axis=1)
            in_contact &= apart <= (self.outer[a] + self.outer[b]) / 2 + CONTACT_GAP
            in_contact &= apart >= (self.diameter[a] + self.diameter[b]) / 2 - CONTACT_GAP
        return list(zip(a[in_contact].tolist(), b[in_contact].tolist(), strict=True))

    def _on_chord(self, runs: Index, x: Array) -> Array:
        """The (y, z) at each x of the line between a run's ends."""
        start, step = self.ends[runs, START], self.ends[runs, END] - self.ends[runs, START]
        return start[:, 1:] + step[:, 1:] * ((x - start[:, 0]) / step[:, 0])[:, None]

    def is_end_bar(self, run: int, partner: int) -> bool:
        """Whether a run is the leg of a U-bar or an L-bar, that laps a `partner`.

        The partner carries on past its tip, or all but touches it there.
        """
        bar, beyond = self.traces[self.trace[run]], self.runs[run].beyond
        if self.span[run, END] - self.span[run, START] > _LONGEST_LEG * bar.diameter or bar.turning < _END_BAR_TURN:
            return False
        past_the_tip = (self.span[partner] - self.span[run]) * (-1, 1)
        contact = (self.outer[run] + self.outer[partner]) / 2 + bar.diameter / 2
        for end in (START, END):
            touches = math.dist(self.ends[run, end, 1:], self.ends[partner, end, 1:]) <= contact
            if beyond[end] < JOINT_GAP and (touches or past_the_tip[end] > _SHORTEST_RUN * bar.diameter):
                return True
        return False

    def laps(self, reach: Array, longest: Array, groups: Index | None = None) -> list[tuple[int, int]]:
        """Pairs (a, b) where a ends beside b, which has begun and carries on, within `reach[a]` of its centre.

        An overlap beyond `longest[a]` is two bars side by side. Each end laps once, with its nearest partner, and
        only within its group.
        """
        if len(self) < 2:
            return []
        pairs, ended, begun = [], set(), set()
        for _, a, b in sorted(self._possible_laps(reach, longest, groups)):
            if a not in ended and b not in begun:
                pairs.append((a, b))
                ended.add(a)
                begun.add(b)
        return pairs

    def _possible_laps(self, reach: Array, longest: Array, groups: Index | None) -> Iterator[tuple[float, int, int]]:
        """(distance between the centres, a, b) for every b with which the end of a could lap."""
        by_y = np.argsort(self.y[:, START])
        sorted_y = self.y[by_y, START]
        # Which bar carries on is told by the whole bars: a starter's own member may be missing from the model.
        first, last = (self.ends[:, :, 0] + np.array([run.beyond for run in self.runs]) * (-1, 1)).T
        stops_early = (
            self.main & ~self._coupled[:, END] & (last < last.max() - JOINT_GAP) & (first < first.max() - JOINT_GAP)
        )
        for a in np.flatnonzero(stops_early).tolist():
            low = np.searchsorted(sorted_y, self.y[a, END] - reach[a])
            high = np.searchsorted(sorted_y, self.y[a, END] + reach[a], side="right")
            b = by_y[low:high]
            gap = np.hypot(*(self.ends[b, START, 1:] - self.ends[a, END, 1:]).T)
            another_bar = self.main[b] & ~self._coupled[b, START] & (self.trace[b] != self.trace[a])
            carries_on = (first[b] > first[a] + JOINT_GAP) & (last[b] > last[a] + JOINT_GAP)
            has_begun = self.span[b, START] < self.span[a, END] - JOINT_GAP
            overlap = self.tips[a, END] - self.tips[b, START]
            fits = another_bar & carries_on & has_begun & (overlap < longest[a]) & (gap <= reach[a])
            if groups is not None:
                fits &= groups[b] == groups[a]
            for distance, other in zip(gap[fits].tolist(), b[fits].tolist(), strict=True):
                yield round(distance, COORDINATE_DECIMALS), a, other
