"""Stirrups, hoops and spirals, told from other bars by their shape, and the legs they set across a member."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from geometry.rebar.cage import Trace
from geometry.rebar.smear import Smear
from geometry.solids.boxes import Index
from geometry.solids.frame import Array

_ACROSS = math.cos(math.radians(60))  # a leg leans no further towards the axis than this
_SQUARE = math.sin(math.radians(10))
_LEAST_SHARE = 0.4  # of a stirrup lies in its member; the rest may be in a slab
_MOSTLY = 0.8
_TURNS_BACK = math.radians(150)
_LEAST_SPAN = 0.7  # of the distance between the outer bars is tied by a leg
_ONE_SET = 0.03
_END_COVER = 0.06


@dataclass(frozen=True, eq=False)
class Legs:
    """The legs that cross mid-depth in one direction. `area` is already reduced for a leg that leans or curves."""

    trace: Index
    x: Array
    side: Array  # the other coordinate of the section
    area: Array


def is_tie(trace: Trace, size: float) -> bool:
    """Whether a bar lies mostly across the member and within its girth; `size` is the section's greater side."""
    return _belongs(trace) and _lies_across(trace, size)


def _belongs(trace: Trace) -> bool:
    """A stirrup that leaves the member comes back; a dowel or a starter bar does not."""
    share = trace.share
    return share >= _MOSTLY or (share >= _LEAST_SHARE and trace.turning > _TURNS_BACK)


def _lies_across(trace: Trace, size: float) -> bool:
    across = np.abs(trace.directions[:, 0]) <= _ACROSS
    lengths = trace.distances[1:] - trace.distances[:-1]
    return bool(lengths[across].sum() > 0.6 * trace.length and np.ptp(trace.points[:, 1:], axis=0).max() < 2 * size)


def ties_of(traces: Sequence[Trace], size: float) -> list[int]:
    """Which of the traces are ties. Each shape is judged once."""
    judged: dict[bytes, bool] = {}
    found = []
    for index, trace in enumerate(traces):
        if _belongs(trace):
            if trace.shape not in judged:
                judged[trace.shape] = _lies_across(trace, size)
            found += [index] * judged[trace.shape]
    return found


def legs_of(
    traces: Sequence[Trace], ties: Sequence[int], axis: int, band: Callable[[float], tuple[float, float]]
) -> Legs:
    """The legs along y (`axis` 1) or z (2) that tie the outer bars, whose levels at any x `band` gives."""
    shapes: dict[tuple[bytes, float, float], list[tuple[float, float, float, float]]] = {}
    rows = []
    for index in ties:
        trace = traces[index]
        start = trace.points[0, 0]
        low, high = band(start)
        key = trace.shape, low, high
        if key not in shapes:
            shapes[key] = _legs(trace, axis, low, high)
        area = math.pi * trace.diameter**2 / 4
        for distance, x, side, efficiency in shapes[key]:
            if any(a - 1e-3 <= distance <= b + 1e-3 for a, b in trace.inside):
                rows.append((index, start + x, side, area * efficiency))
    table = np.array(rows).reshape(-1, 4)
    return Legs(table[:, 0].astype(np.intp), table[:, 1], table[:, 2], table[:, 3])


def _legs(trace: Trace, axis: int, low: float, high: float) -> list[tuple[float, float, float, float]]:
    """For each leg: where it crosses mid-depth (length along the bar, x from the bar's start, side), its efficiency."""
    slopes = trace.directions[:, axis]
    ways = np.where((np.abs(slopes) > 0.1) & (np.abs(trace.directions[:, 0]) <= _ACROSS), np.sign(slopes), 0)
    pieces = [[i for i in range(a, b) if ways[i] == ways[a]] for a, b in trace.pieces(ways)]
    seam = np.linalg.norm(trace.points[-1] - trace.points[0])
    if len(pieces) > 1 and ways[0] == ways[-1] != 0 and seam < 10 * trace.diameter:
        pieces = [pieces[-1] + pieces[0], *pieces[1:-1]]  # a hoop that closes part-way along a leg
    middle = (low + high) / 2
    legs = []
    levels, steep, points = trace.points[:, axis].tolist(), np.abs(slopes).tolist(), trace.points
    quarters = 0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high
    for piece in pieces:
        spans = {i: sorted(levels[i : i + 2]) for i in piece}
        bottom, top = min(a for a, _ in spans.values()), max(b for _, b in spans.values())
        if min(top, high) - max(bottom, low) < _LEAST_SPAN * (high - low):
            continue
        core = [steep[i] for i, (a, b) in spans.items() if a < quarters[1] and b > quarters[0]]
        if core and max(core) - min(core) < 1e-3:  # a straight leg, whatever its corners
            efficiency = min(core)
        else:
            efficiency = sum(steep[i] * (b - a) for i, (a, b) in spans.items()) / sum(b - a for a, b in spans.values())
        k = min((max(a - middle, middle - b), i) for i, (a, b) in spans.items())[1]
        if (lean := abs(trace.directions[k, 0])) > _SQUARE:  # it may lean with the crack, and then fewer legs cross it
            efficiency *= max(1 - lean / steep[k], 0.0)
        along = (middle - levels[k]) / slopes[k]
        point = points[k] + along * trace.directions[k]
        legs.append((float(trace.distances[k] + along), point[0] - points[0, 0], point[3 - axis], efficiency))
    return legs


class Spacing:
    """How legs are set out along a member that runs from 0 to `length`.

    `amounts` is what each leg gives. Within `joints`, which belong to another member, the usual pitch is taken to
    carry on. An end counts as a gap only when it is wider than the usual pitch and an end cover.
    """

    def __init__(self, legs: Legs, amounts: Array, length: float, joints: Sequence[tuple[float, float]] = ()) -> None:
        self.x, sums = _sets(legs.x, amounts)
        middle = (legs.side.min() + legs.side.max()) / 2
        rows = [_sets(legs.x[sign * (legs.side - middle) > -0.01], None)[0] for sign in (1, -1)]
        self.usual = max(median((row[1:] - row[:-1]).tolist()) if len(row) > 1 else length for row in rows)
        if joints and len(self.x) > 1:
            extra = _filling(self.x, joints, float(np.median(np.diff(self.x))))
            self.x, sums = _sets(np.append(self.x, extra), np.append(sums, np.full(len(extra), np.median(sums))))
            rows = [np.sort(np.append(row, _filling(row, joints, self.usual))) for row in rows]
        free = self.usual + _END_COVER
        self.low, self.high = min(float(self.x[0]), free), max(float(self.x[-1]), length - free)
        gaps = [np.column_stack([row[:-1], row[1:]]) for row in rows]
        gaps += [np.array([end]) for end in ((0, self.x[0]), (self.x[-1], length)) if end[1] - end[0] > free]
        self.gaps: Array = np.concatenate(gaps) if len(self.x) > 1 else np.array([[0.0, length]])
        self._widths = (self.gaps[:, 1] - self.gaps[:, 0]).round(6)
        half = self.usual / 2
        self._sums = sums
        self._smear = Smear(self.x, sums, self.x[0] - half, self.x[-1] + half)

    @property
    def is_regular(self) -> bool:
        """Whether no gap stands out."""
        return bool(self._widths.max() <= 1.5 * self.usual and self.x[0] == self.low) and (self.x[-1] == self.high)

    @cached_property
    def is_uniform(self) -> bool:
        """Whether equal sets stand at one pitch from end to end, so that any place stands for all."""
        even = np.ptp(self._widths) < 1e-5 and np.ptp(self._sums) < 1e-6 * self._sums.max()
        return bool(even and self.is_regular and len(self.x) > 2 and np.ptp(np.diff(self.x)) < 1e-5)

    def widest(self, start: float = -math.inf, end: float = math.inf) -> tuple[float, float]:
        """The widest gap that reaches between `start` and `end`, and the x of its middle."""
        start, end = min(start, self.high - 1e-6), max(end, self.low + 1e-6)
        near = self._widths * ((self.gaps[:, 1] > start) & (self.gaps[:, 0] < end))
        a, b = self.gaps[(near if near.any() else self._widths).argmax()].tolist()
        return b - a, (a + b) / 2

    def least_per_length(self, x: Array, windows: Sequence[float]) -> Array:
        """At each x, the least mean amount per length over windows of these sizes on either side of it."""
        if self.high <= self.low:
            return np.zeros(len(x))
        sizes = np.minimum([*windows, *windows], self.high - self.low)[:, None]
        behind = np.repeat((1, 0), len(windows))[:, None]
        first = np.minimum(np.maximum(x - behind * sizes, self.low), self.high - sizes)
        return (self._smear.total(first, first + sizes) / sizes).min(axis=0)


def _sets(x: Array, amounts: Array | None) -> tuple[Array, Array]:
    """Legs that stand in one plane, or side by side, as one."""
    order = np.argsort(x)
    number = np.concatenate([[0], np.cumsum(x[order[1:]] - x[order[:-1]] > _ONE_SET)])
    counts = np.bincount(number)
    sums = counts if amounts is None else np.bincount(number, amounts[order])
    return np.bincount(number, x[order]) / counts, sums.astype(float)


def _filling(x: Array, joints: Sequence[tuple[float, float]], pitch: float) -> Array:
    """The places in the joints where legs would stand if the gaps, and the ends, were filled at `pitch`."""
    low, high = np.array(joints).T
    inner = [np.linspace(a, b, math.ceil((b - a) / pitch - 0.01) + 1)[1:-1] for a, b in pairwise(x)]
    ends = np.arange(x[0] - pitch, low.min(), -pitch), np.arange(x[-1] + pitch, high.max(), pitch)
    places = np.concatenate([*inner, *ends])
    return places[((places[:, None] >= low - _ONE_SET) & (places[:, None] <= high + _ONE_SET)).any(axis=1)]
