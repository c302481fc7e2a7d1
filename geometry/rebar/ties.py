"""Stirrups, hoops and spirals, told from other bars by their shape, and the legs they set across a member.

A tie is a bar that lies mostly across its member. It is split where it turns from rising to falling, and a piece that
spans most of the distance between the outer main bars is a leg. `Spacing` then tells how the legs are set out along
the member: the widest gap near a place, and the least steel per length there.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from geometry.rebar.cage import Trace
from geometry.rebar.smear import Smear
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import (
    ANGLE_NOISE,
    COORDINATE_NOISE,
    LENGTH_DECIMALS,
    RATIO_NOISE,
    SAME_LENGTH,
    SAME_PLACE,
    SKEW_ANGLE,
)

_ACROSS = math.cos(math.radians(60))  # a leg leans no further towards the axis than this
_SQUARE = math.sin(SKEW_ANGLE)
_LEAST_SLOPE = 0.1  # a chord that rises less belongs to no leg
_LEAST_SHARE = 0.4  # of a stirrup lies in its member; the rest may be in a slab
_MOSTLY = 0.8  # a bar with this share in a member is that member's, whatever its shape
_MOSTLY_ACROSS = 0.6  # of a tie's length runs across the member
_TURNS_BACK = math.radians(150)
_LEAST_SPAN = 0.7  # of the distance between the outer bars is tied by a leg
_HOOP_SEAM = 10  # diameters: a hoop whose ends are nearer is closed
_ONE_SET = 0.03  # legs no further apart along the member stand side by side
_CENTRAL_LEG = 0.01  # a leg this near to the middle belongs to the rows of both sides
_END_COVER = 0.06
_STANDS_OUT = 1.5  # times the usual pitch


class _Leg(NamedTuple):
    """Where a leg crosses mid-depth, and the share of its area that works in that direction."""

    along_bar: float
    x: float  # from the bar's start
    side: float
    efficiency: float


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
    girth = np.ptp(trace.points[:, 1:], axis=0).max()
    return bool(lengths[across].sum() > _MOSTLY_ACROSS * trace.length and girth < 2 * size)


def ties_of(traces: Sequence[Trace], size: float) -> list[int]:
    """Which of the traces are ties. Each shape is judged once."""
    judged: dict[bytes, bool] = {}
    found = []
    for index, trace in enumerate(traces):
        if _belongs(trace):
            if trace.shape not in judged:
                judged[trace.shape] = _lies_across(trace, size)
            if judged[trace.shape]:
                found.append(index)
    return found


def legs_of(
    traces: Sequence[Trace], ties: Sequence[int], axis: int, band: Callable[[float], tuple[float, float]]
) -> Legs:
    """The legs along y (`axis` 1) or z (2) that tie the outer bars, whose levels at any x `band` gives."""
    by_shape: dict[tuple[bytes, float, float], list[_Leg]] = {}
    owners, xs, sides, areas = [], [], [], []
    for index in ties:
        trace = traces[index]
        start = trace.points[0, 0]
        low, high = band(start)
        key = trace.shape, low, high
        if key not in by_shape:
            by_shape[key] = _legs(trace, axis, low, high)
        area = math.pi * trace.diameter**2 / 4
        for leg in by_shape[key]:
            if any(enters - SAME_PLACE <= leg.along_bar <= leaves + SAME_PLACE for enters, leaves in trace.inside):
                owners.append(index)
                xs.append(start + leg.x)
                sides.append(leg.side)
                areas.append(area * leg.efficiency)
    return Legs(trace=np.array(owners, dtype=np.intp), x=np.array(xs), side=np.array(sides), area=np.array(areas))


def _legs(trace: Trace, axis: int, low: float, high: float) -> list[_Leg]:
    """The pieces of one tie that span most of the way between the levels `low` and `high` of the outer bars."""
    levels, slopes = trace.points[:, axis], trace.directions[:, axis]
    bottoms, tops = np.minimum(levels[:-1], levels[1:]), np.maximum(levels[:-1], levels[1:])
    middle = (low + high) / 2
    legs = []
    for chords in _rising_and_falling(trace, axis):
        bottom, top = bottoms[chords], tops[chords]
        if min(top.max(), high) - max(bottom.min(), low) < _LEAST_SPAN * (high - low):
            continue
        efficiency = _efficiency(np.abs(slopes[chords]), bottom, top, low, high)

        off_middle = np.maximum(bottom - middle, middle - top)
        chord = chords[off_middle == off_middle.min()].min()  # the one that crosses mid-depth
        lean = abs(trace.directions[chord, 0])
        if lean > _SQUARE:  # it may lean with the crack, and then fewer legs cross it
            efficiency *= max(1 - lean / abs(slopes[chord]), 0.0)
        along = (middle - levels[chord]) / slopes[chord]
        point = trace.points[chord] + along * trace.directions[chord]
        legs.append(
            _Leg(
                along_bar=float(trace.distances[chord] + along),
                x=point[0] - trace.points[0, 0],
                side=point[3 - axis],
                efficiency=efficiency,
            )
        )
    return legs


def _rising_and_falling(trace: Trace, axis: int) -> list[Index]:
    """The chords of each piece of a tie that goes one way along `axis`."""
    slopes = trace.directions[:, axis]
    can_be_leg = (np.abs(slopes) > _LEAST_SLOPE) & (np.abs(trace.directions[:, 0]) <= _ACROSS)
    ways = np.where(can_be_leg, np.sign(slopes), 0)
    pieces = [first + np.flatnonzero(ways[first:beyond] == ways[first]) for first, beyond in trace.pieces(ways)]
    is_closed = np.linalg.norm(trace.points[-1] - trace.points[0]) < _HOOP_SEAM * trace.diameter
    if len(pieces) > 1 and ways[0] == ways[-1] != 0 and is_closed:  # a hoop that closes part-way along a leg
        return [np.concatenate([pieces[-1], pieces[0]]), *pieces[1:-1]]
    return pieces


def _efficiency(slopes: Array, bottoms: Array, tops: Array, low: float, high: float) -> float:
    """The slope of a leg that is straight over the middle half of the depth; else its mean slope over its height."""
    quarter = (high - low) / 4
    middle_half = slopes[(bottoms < high - quarter) & (tops > low + quarter)]
    if len(middle_half) and np.ptp(middle_half) < ANGLE_NOISE:
        return float(middle_half.min())
    return float(np.average(slopes, weights=tops - bottoms))


class Spacing:
    """How legs are set out along a member that runs from 0 to `length`.

    `amounts` is what each leg gives. Within `joints`, which belong to another member, the usual pitch is taken to
    carry on. An end counts as a gap only when it is wider than the usual pitch and an end cover.
    """

    def __init__(self, legs: Legs, amounts: Array, length: float, joints: Sequence[tuple[float, float]] = ()) -> None:
        self.x, sums = _sets(legs.x, amounts)
        rows = _side_rows(legs)
        self.usual = max(_usual_pitch(row, length) for row in rows)
        if joints and len(self.x) > 1:
            extra = _filling(self.x, joints, float(np.median(np.diff(self.x))))
            self.x, sums = _sets(np.append(self.x, extra), np.append(sums, np.full(len(extra), np.median(sums))))
            rows = [np.sort(np.append(row, _filling(row, joints, self.usual))) for row in rows]
        first, last = float(self.x[0]), float(self.x[-1])

        # From `low` to `high` the member should have legs.
        free_end = self.usual + _END_COVER
        self.low, self.high = min(first, free_end), max(last, length - free_end)
        gaps = [np.column_stack([row[:-1], row[1:]]) for row in rows]
        if first > free_end:
            gaps.append(np.array([[0.0, first]]))
        if length - last > free_end:
            gaps.append(np.array([[last, length]]))
        self.gaps: Array = np.concatenate(gaps) if len(self.x) > 1 else np.array([[0.0, length]])
        self._widths = (self.gaps[:, 1] - self.gaps[:, 0]).round(LENGTH_DECIMALS)
        self._sums = sums
        self._smear = Smear(self.x, sums, low=first - self.usual / 2, high=last + self.usual / 2)

    @property
    def is_regular(self) -> bool:
        """Whether no gap stands out."""
        return bool(self._widths.max() <= _STANDS_OUT * self.usual and self.x[0] == self.low) and (
            self.x[-1] == self.high
        )

    @cached_property
    def is_uniform(self) -> bool:
        """Whether equal sets stand at one pitch from end to end, so that any place stands for all."""
        even = np.ptp(self._widths) < COORDINATE_NOISE and np.ptp(self._sums) < RATIO_NOISE * self._sums.max()
        return bool(even and self.is_regular and len(self.x) > 2 and np.ptp(np.diff(self.x)) < COORDINATE_NOISE)

    def within(self, start: float, end: float) -> Spacing:
        """The same, with the gaps at the two ends measured only from `start` and to `end`."""
        if len(self.x) < 2:
            return self
        cut = copy(self)
        cut.gaps = self.gaps.clip(min(start, self.x[0]), max(end, self.x[-1]))
        cut._widths = (cut.gaps[:, 1] - cut.gaps[:, 0]).round(LENGTH_DECIMALS)
        return cut

    def widest(self, start: float = -math.inf, end: float = math.inf) -> tuple[float, float]:
        """The widest gap that reaches between `start` and `end`, and the x of its middle."""
        start, end = min(start, self.high - SAME_LENGTH), max(end, self.low + SAME_LENGTH)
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


def _side_rows(legs: Legs) -> list[Array]:
    """The x of the legs on each side of the member. Staggered legs have twice the pitch that they seem to."""
    offsets = legs.side - (legs.side.min() + legs.side.max()) / 2
    one_side, _ = _sets(legs.x[offsets > -_CENTRAL_LEG], None)
    other_side, _ = _sets(legs.x[offsets < _CENTRAL_LEG], None)
    return [one_side, other_side]


def _usual_pitch(row: Array, length: float) -> float:
    return median(np.diff(row).tolist()) if len(row) > 1 else length


def _sets(x: Array, amounts: Array | None) -> tuple[Array, Array]:
    """Legs that stand in one plane, or side by side, as one: the x of each set, and its amount or count."""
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
