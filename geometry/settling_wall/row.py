"""What lies along the bank: the wall that the blocks leave bare, and the lengths of wall between its joints.

1. Each block finds its neighbour on either side.
2. Pieces of wall that lap over one another make a bay, which has no full-height joint. A bay is measured block by
   block, each up to the middle of the gap to the next, so that a curved bank is followed.
3. A bay that is long enough is a section of the wall. Shorter bays are chained through mortar joints, and then
   through wider ones, if that gives a section of a proper length. Otherwise the length is unknown, unless the chain
   is too short and stands alone.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from geometry.settling_wall.blocks import Piece, linked
from geometry.settling_wall.cuts import CutBlock
from geometry.solids.triangles import dot, unit
from geometry.tolerances import SAME_PLACE, UNIT_JOINT, WIDEST_UNIT_JOINT

Span = tuple[float, float]
Bay = Piece
"""A bay is named by one of its pieces."""

_LEAST_LAP = 0.1  # m, by which bonded pieces overlap along the bank
_FULL_LAP = 0.9  # of the shorter piece: the two are layers of one bay
_MORTAR_JOINT = 0.005  # m
_ROW_DEPTH = 3.0  # m across the bank that a row of blocks and its wall take up
_SHARPEST_TURN_COSINE = -0.5  # a block that is turned further is on the opposite bank
_APART = 0.5  # m between bays that are separate walls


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
class _Neighbour:
    """The next block by its `index` in the row, the `gap` to it, and the `turn` of the bank in plan."""

    index: int
    gap: float
    turn: float


@dataclass(frozen=True, slots=True)
class _Side:
    """One side of a block: the last `bay` of wall behind it, and how far that runs on past the block."""

    bay: Bay
    overrun: float
    neighbour: _Neighbour | None


@dataclass(frozen=True, slots=True)
class _RowBlock:
    """A block with the spans of the `bays` behind it, measured from its middle."""

    width: float
    bays: dict[Bay, Span]
    left: _Side
    right: _Side


@dataclass(frozen=True, slots=True)
class _Joint:
    first: Bay
    second: Bay
    gap: float


@dataclass(frozen=True, slots=True)
class _WallSection:
    """The wall between two full-height joints, named by one of its bays. `length` is None if it cannot be told."""

    name: Bay
    length: float | None


def places_of(row: Sequence[CutBlock], shortest: float, longest: float) -> list[Place]:
    """Short pieces of wall are taken as one section when together they are between `shortest` and `longest`."""
    if not row:
        return []
    blocks = _row_blocks(row)
    sections = _wall_sections(_bay_lengths(blocks), list(_joints(blocks)), shortest, longest)
    drained: set[Bay] = set()
    for found, block in zip(row, blocks, strict=True):
        if found.drains:
            drained.update(sections[bay].name for bay in block.bays)

    places = []
    for block in blocks:
        behind = [sections[bay] for bay in block.bays]
        lengths = sorted({section.length for section in behind if section.length is not None})
        if any(section.length is None for section in behind):  # then only a section that is too long proves anything
            lengths = [length for length in lengths if length > longest + UNIT_JOINT]
        bare, presence = _lining(block, blocks)
        drains = all(section.name in drained for section in behind)
        places.append(Place(bare=bare, presence=presence, lengths=tuple(lengths), drains=drains))
    return places


def _row_blocks(row: Sequence[CutBlock]) -> list[_RowBlock]:
    piece_spans, pieces = [], []
    bonds: list[tuple[Piece, Piece]] = []
    for found in row:
        assert found.block.frame is not None
        spans = {piece: piece.level_span(found.block.frame) for piece in found.walls}
        piece_spans.append(spans)
        pieces += list(spans)
        bonds += _bonded(spans)
    bay_of = linked(pieces, bonds)

    blocks = []
    for found, spans, (left, right) in zip(row, piece_spans, _neighbours(row), strict=True):
        bays, half = _bay_spans(spans, bay_of), found.block.width / 2
        starts = {bay: start for bay, (start, _) in bays.items()}
        ends = {bay: end for bay, (_, end) in bays.items()}
        first, last = min(starts, key=starts.__getitem__), max(ends, key=ends.__getitem__)
        left_side = _Side(first, overrun=-starts[first] - half, neighbour=left)
        right_side = _Side(last, overrun=ends[last] - half, neighbour=right)
        blocks.append(_RowBlock(found.block.width, bays, left_side, right_side))
    return blocks


def _neighbours(row: Sequence[CutBlock]) -> Iterator[list[_Neighbour | None]]:
    """The left and the right one of each block. Gaps are measured along the mean direction of the two blocks."""
    centres = np.array([found.block.centroid[:2] for found in row])
    directions = np.array([found.block.frame.axes[0, :2] for found in row if found.block.frame])
    for found, centre, direction in zip(row, centres, directions, strict=True):
        offsets, mean_directions = centres - centre, unit(directions + direction)
        (offset_x, offset_y), (mean_x, mean_y) = offsets.T, mean_directions.T
        ahead = dot(offsets, mean_directions)
        aside = np.abs(offset_x * mean_y - offset_y * mean_x)
        in_row = (directions @ direction > _SHARPEST_TURN_COSINE) & (aside < _ROW_DEPTH + np.abs(ahead) / 2)
        remoteness = np.abs(ahead) + np.hypot(offset_x, offset_y) / 10  # of two abreast, the nearer one is next
        pair: list[_Neighbour | None] = []
        for on_this_side in (ahead < -UNIT_JOINT, ahead > UNIT_JOINT):
            others = np.flatnonzero(in_row & on_this_side)
            if len(others) == 0:
                pair.append(None)
                continue
            other = int(others[np.argmin(remoteness[others])])
            gap = float(abs(ahead[other]) - (found.block.width + row[other].block.width) / 2)
            turn = float(np.hypot(*(directions[other] - direction)))
            pair.append(_Neighbour(other, gap, turn))
        yield pair


def _overlap(first: Span, second: Span) -> float:
    """Negative for a gap."""
    (first_start, first_end), (second_start, second_end) = first, second
    return min(first_end, second_end) - max(first_start, second_start)


def _shorter(*spans: Span) -> float:
    return min(end - start for start, end in spans)


def _levels(piece: Piece) -> Span:
    (_, _, bottom), (_, _, top) = piece.solid.bounds.tolist()
    return bottom, top


def _bonded(spans: dict[Piece, Span]) -> Iterator[tuple[Piece, Piece]]:
    """Pieces that lap over one another have no full-height joint between them."""
    for first, second in combinations(spans, 2):
        lap = _overlap(spans[first], spans[second])
        if lap > _LEAST_LAP:
            levels = _levels(first), _levels(second)
            stacked = _overlap(*levels) < _shorter(*levels) / 2
            if stacked or lap > _FULL_LAP * _shorter(spans[first], spans[second]):
                yield first, second


def _bay_spans(spans: dict[Piece, Span], bay_of: dict[Piece, Bay]) -> dict[Bay, Span]:
    bays: dict[Bay, Span] = {}
    for piece, (start, end) in spans.items():
        bay_start, bay_end = bays.get(bay_of[piece], (start, end))
        bays[bay_of[piece]] = min(bay_start, start), max(bay_end, end)
    return bays


def _bay_lengths(blocks: Sequence[_RowBlock]) -> dict[Bay, float]:
    lengths: dict[Bay, float] = {}
    for block in blocks:
        start, end = -math.inf, math.inf
        if block.left.neighbour:
            start = -(block.width + block.left.neighbour.gap) / 2
        if block.right.neighbour:
            end = (block.width + block.right.neighbour.gap) / 2
        for bay, span in block.bays.items():
            lengths[bay] = lengths.get(bay, 0.0) + max(0.0, _overlap(span, (start, end)))
    return lengths


def _lining(block: _RowBlock, blocks: Sequence[_RowBlock]) -> tuple[float, float]:
    """`bare` and `presence` of a `Place`. A gap wider than the block is a missing block, and spreads no weight."""
    bare, spacing = [], []
    for side in (block.left, block.right):
        neighbour, length = side.neighbour, side.overrun
        if neighbour:
            other = blocks[neighbour.index]
            facing = other.right if side is block.left else other.left
            length = min(neighbour.gap, max(0.0, side.overrun) + max(0.0, facing.overrun))
        if length <= WIDEST_UNIT_JOINT:
            length = 0.0
        bare.append(length)
        if neighbour and neighbour.gap <= block.width + SAME_PLACE:
            spacing.append(length)
    mean_gap = sum(spacing) / len(spacing) if spacing else 0.0
    return max(bare), block.width / (block.width + mean_gap)


def _joints(blocks: Sequence[_RowBlock]) -> Iterator[_Joint]:
    """Bays that follow one another, and the joint between them where it is narrowest: at a bend it is a wedge."""
    for block in blocks:
        for first, second in combinations(block.bays, 2):
            yield _Joint(first, second, gap=-_overlap(block.bays[first], block.bays[second]))
        side, neighbour = block.right, block.right.neighbour
        if neighbour:
            facing = blocks[neighbour.index].left
            gap = neighbour.gap - side.overrun - facing.overrun - _ROW_DEPTH * neighbour.turn
            yield _Joint(side.bay, facing.bay, gap)


def _wall_sections(
    lengths: dict[Bay, float], joints: Sequence[_Joint], shortest: float, longest: float
) -> dict[Bay, _WallSection]:
    """The section that each bay belongs to."""
    sections = {bay: _WallSection(bay, length) for bay, length in lengths.items() if length >= shortest - UNIT_JOINT}
    for widest_joint in (_MORTAR_JOINT, WIDEST_UNIT_JOINT):
        short_bays = {bay: length for bay, length in lengths.items() if bay not in sections}
        chain_of, chain_lengths = _chains(short_bays, joints, widest_joint)
        for bay, chain in chain_of.items():
            if shortest - UNIT_JOINT <= chain_lengths[chain] <= longest + UNIT_JOINT:
                sections[bay] = _WallSection(chain, chain_lengths[chain])

    abutting: set[Bay | None] = set()
    for joint in joints:
        chains = chain_of.get(joint.first), chain_of.get(joint.second)
        if joint.gap < _APART and chains[0] is not chains[1]:
            abutting.update(chains)
    for bay, chain in chain_of.items():
        if bay not in sections:
            surely_too_short = chain_lengths[chain] < shortest and chain not in abutting
            sections[bay] = _WallSection(chain, chain_lengths[chain] if surely_too_short else None)
    return sections


def _chains(
    lengths: dict[Bay, float], joints: Sequence[_Joint], widest_joint: float
) -> tuple[dict[Bay, Bay], dict[Bay, float]]:
    """Links bays through narrow joints: the chain of each bay, and the length of each chain with its joints."""
    links = []
    for joint in joints:
        between_two = joint.first is not joint.second and joint.first in lengths and joint.second in lengths
        if between_two and joint.gap <= widest_joint:
            links.append(joint)
    chain_of = linked(lengths, [(joint.first, joint.second) for joint in links])
    chain_lengths: dict[Bay, float] = defaultdict(float)
    for bay, chain in chain_of.items():
        chain_lengths[chain] += lengths[bay]
    for joint in links:
        chain_lengths[chain_of[joint.first]] += max(joint.gap, 0.0)
    return chain_of, chain_lengths
