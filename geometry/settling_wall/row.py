"""What lies along the bank: the wall that the blocks leave bare, and the lengths of wall between its joints."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geometry.settling_wall.blocks import Piece, linked
from geometry.settling_wall.cuts import Found
from geometry.settling_wall.section import GRAIN, JOINT
from geometry.solids.triangles import dot, unit

Span = tuple[float, float]

_BOND = 0.1
_MORTAR = 0.005
_OFFSET = 3.0
_APART = 0.5


@dataclass(frozen=True, slots=True)
class Place:
    """A block's place in the row.

    `bare` is the longer stretch of wall beside it with no block, and `presence` its share of the length of wall that
    it holds. `lengths` are those of the wall's sections behind it, if the joints tell them, and `drains` says whether
    each of those sections is pierced.
    """

    bare: float
    presence: float
    lengths: tuple[float, ...]
    drains: bool


@dataclass(frozen=True, slots=True)
class _Side:
    """The next block on one side, the `gap` to it, which of its sides faces this one, and the `turn` in plan."""

    neighbour: int
    gap: float
    facing: int
    turn: float


def places_of(row: Sequence[Found], shortest: float, longest: float) -> list[Place]:
    """Short pieces of wall are taken as one section when together they are between `shortest` and `longest`."""
    if not row:
        return []
    sides = _sides(row)
    spans = [{piece: piece.level_span(each.block.frame) for piece in each.walls if each.block.frame} for each in row]
    bay_of = linked((piece for each in row for piece in each.walls), (pair for each in spans for pair in _bonded(each)))
    bays = [_merged(each, bay_of) for each in spans]
    lengths: defaultdict[Piece, float] = defaultdict(float)
    for found, own, (left, right) in zip(row, bays, sides, strict=True):
        start, end = (np.inf if side is None else (found.block.width + side.gap) / 2 for side in (left, right))
        for bay, (low, high) in own.items():
            lengths[bay] += max(0.0, min(high, end) - max(low, -start))
    ends = [_ends(found, own) for found, own in zip(row, bays, strict=True)]
    sections = _sections(dict(lengths), list(_abutments(bays, sides, ends)), shortest, longest)
    drained = {sections[bay][0] for found, own in zip(row, bays, strict=True) if found.drains for bay in own}
    places = []
    for index, found in enumerate(row):
        behind = [sections[bay] for bay in bays[index]]
        known = tuple(sorted({length for _, length in behind if length is not None}))
        if any(length is None for _, length in behind):
            known = tuple(length for length in known if length > longest + JOINT)
        bare, presence = _lining(found.block.width, sides[index], ends[index], ends)
        places.append(Place(bare, presence, known, all(section in drained for section, _ in behind)))
    return places


def _sides(row: Sequence[Found]) -> list[tuple[_Side | None, _Side | None]]:
    """Gaps are measured between centroids, along the mean direction of the two blocks."""
    centres = np.array([each.block.centroid[:2] for each in row])
    along = np.array([each.block.frame.axes[0, :2] for each in row if each.block.frame])
    widths = np.array([each.block.width for each in row])
    sides = []
    for index in range(len(row)):
        offsets, mean = centres - centres[index], unit(along + along[index])
        ahead, aside = dot(offsets, mean), np.abs(dot(offsets, mean[:, ::-1] * (1, -1)))
        in_row = (along @ along[index] > -0.5) & (aside < _OFFSET + np.abs(ahead) / 2)
        distances, found = np.hypot(*offsets.T), []
        for sign in (-1, 1):
            others = np.flatnonzero(in_row & (sign * ahead > JOINT))
            other = int(others[np.argmin((np.abs(ahead) + distances / 10)[others])]) if len(others) else index
            gap = float(abs(ahead[other]) - (widths[index] + widths[other]) / 2)
            turn = float(np.hypot(*(along[other] - along[index])))
            found.append(None if other == index else _Side(other, gap, int(sign < 0), turn))
        sides.append((found[0], found[1]))
    return sides


def _bonded(spans: dict[Piece, Span]) -> Iterator[tuple[Piece, Piece]]:
    """Pieces that lap over one another have no full-height joint between them."""
    for (first, (a0, a1)), (second, (b0, b1)) in combinations(spans.items(), 2):
        lap = min(a1, b1) - max(a0, b0)
        if lap > _BOND:
            (c0, c1), (d0, d1) = first.solid.bounds[:, 2].tolist(), second.solid.bounds[:, 2].tolist()
            stacked = min(c1, d1) - max(c0, d0) < min(c1 - c0, d1 - d0) / 2
            if stacked or lap > 0.9 * min(a1 - a0, b1 - b0):
                yield first, second


def _merged(spans: dict[Piece, Span], bay_of: dict[Piece, Piece]) -> dict[Piece, Span]:
    bays: dict[Piece, Span] = {}
    for piece, (low, high) in spans.items():
        start, end = bays.get(bay_of[piece], (low, high))
        bays[bay_of[piece]] = min(start, low), max(end, high)
    return bays


Ends = tuple[tuple[Piece, float], tuple[Piece, float]]


def _ends(found: Found, bays: dict[Piece, Span]) -> Ends:
    """On each side of a block, the last bay of wall behind it and how far that runs on past the block."""
    first, last = min(bays, key=lambda bay: bays[bay][0]), max(bays, key=lambda bay: bays[bay][1])
    return (first, -bays[first][0] - found.block.width / 2), (last, bays[last][1] - found.block.width / 2)


def _lining(
    width: float, sides: tuple[_Side | None, _Side | None], own: Ends, ends: Sequence[Ends]
) -> tuple[float, float]:
    bare, between = [], []
    for side, (_, overrun) in zip(sides, own, strict=True):
        length = (
            overrun
            if side is None
            else min(side.gap, max(0.0, overrun) + max(0.0, ends[side.neighbour][side.facing][1]))
        )
        bare.append(length if length > JOINT + GRAIN else 0.0)
        if side is not None and side.gap <= width + GRAIN:
            between.append(bare[-1])
    return max(bare), width / (width + sum(between) / max(len(between), 1))


def _abutments(
    bays: Sequence[dict[Piece, Span]], sides: Sequence[tuple[_Side | None, _Side | None]], ends: Sequence[Ends]
) -> Iterator[tuple[Piece, Piece, float]]:
    """Bays that follow one another, and the joint between them where it is narrowest: at a bend it is a wedge."""
    for own, (_, right), (_, (last, overrun)) in zip(bays, sides, ends, strict=True):
        for (first, (a0, a1)), (second, (b0, b1)) in combinations(own.items(), 2):
            yield first, second, max(a0, b0) - min(a1, b1)
        if right is not None:
            following, its_overrun = ends[right.neighbour][right.facing]
            yield last, following, right.gap - overrun - its_overrun - _OFFSET * right.turn


def _sections(
    lengths: dict[Piece, float], joints: list[tuple[Piece, Piece, float]], shortest: float, longest: float
) -> dict[Piece, tuple[Piece, float | None]]:
    """For each bay, a bay that names its section, and the section's length if that can be told."""
    sections: dict[Piece, tuple[Piece, float | None]] = {
        bay: (bay, length) for bay, length in lengths.items() if length >= shortest - JOINT
    }
    for widest in (_MORTAR, JOINT + GRAIN):
        short = lengths.keys() - sections.keys()
        closed = [(first, second, gap) for first, second, gap in joints if gap <= widest and first is not second]
        chain_of = linked([bay for bay in lengths if bay in short], ((a, b) for a, b, _ in closed if {a, b} <= short))
        totals: defaultdict[Piece, float] = defaultdict(float)
        for bay, chain in chain_of.items():
            totals[chain] += lengths[bay]
        for a, b, gap in closed:
            if {a, b} <= short:
                totals[chain_of[a]] += max(gap, 0.0)
        in_company = {
            chain_of[bay]
            for a, b, gap in joints
            if gap < _APART and chain_of.get(a) is not chain_of.get(b)
            for bay in {a, b} & short
        }
        for bay, chain in chain_of.items():
            if shortest - JOINT <= totals[chain] <= longest + JOINT:
                sections[bay] = chain, totals[chain]
            elif widest > _MORTAR:
                too_short = totals[chain] < shortest and chain not in in_company
                sections[bay] = chain, totals[chain] if too_short else None
    return sections
