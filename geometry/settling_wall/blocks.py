"""Finds the blocks that line a bank, and the direction of the bank at each, from their faces alone."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from geometry.settling_wall.section import JOINT
from geometry.solids.boxes import grown, meeting_pairs
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import area_vectors, cross, dot, unit

T = TypeVar("T", bound=Hashable)

SKEW = math.radians(10)
"""Directions in plan that differ by less than this are the same."""

_STRAIGHT_SHARE = 0.7


class Piece:
    """One body of an element. `owner` is the caller's number for that element."""

    def __init__(self, solid: Solid, owner: int) -> None:
        self.solid = solid
        self.owner = owner
        self.corners: Array = solid.vertices[solid.faces]
        self._vectors = area_vectors(self.corners)
        self.normals: Array = unit(self._vectors)

    @cached_property
    def centroid(self) -> Array:
        apex = self.corners[0, 0]
        cones = dot(self.corners[:, 0] - apex, self._vectors)
        if not abs(cones.sum()) > 1e-12:
            return self.solid.vertices.mean(axis=0)
        return apex + cones @ (self.corners - apex).sum(axis=1) / (4 * cones.sum())

    @cached_property
    def slopes(self) -> Array:
        """The faces that are neither upright nor level, as their area vectors in plan."""
        tilt = np.abs(self.normals[:, 2])
        return self._vectors[(tilt > 0.01) & (tilt < 0.99), :2]

    def runs_along(self, frame: Frame) -> bool:
        """False for a piece of another reach of the bank, all of whose sloping faces look elsewhere."""
        return not len(self.slopes) or bool((np.abs(unit(self.slopes) @ frame.axes[1, :2]) > math.cos(SKEW)).any())

    def level_span(self, frame: Frame) -> tuple[float, float]:
        """From where to where it reaches along the bank, at the level of its centroid."""
        along, height = (self.corners - frame.origin) @ frame.axes[0], self.corners[..., 2] - self.centroid[2]
        next_along, next_height = along[:, [1, 2, 0]], height[:, [1, 2, 0]]
        cut = (height < 0) & (next_height >= 0)
        found = along[cut] + (next_along - along)[cut] * height[cut] / (height - next_height)[cut]
        return (float(found.min()), float(found.max())) if len(found) else (0.0, 0.0)


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """Pieces that are joined into one block. The frame's x runs along the bank from the block's middle, and y into it.

    `width` is measured through the centroid. A block with no `frame` has no sloping face; a `bent` one has no one
    direction.
    """

    pieces: tuple[Piece, ...]
    centroid: Array
    frame: Frame | None = None
    width: float = 0.0
    bent: bool = False


def pieces_of(solids: Iterable[Solid]) -> list[Piece]:
    return [Piece(part, owner) for owner, solid in enumerate(solids) for part in solid.parts]


def linked(items: Iterable[T], links: Iterable[tuple[T, T]]) -> dict[T, T]:
    """For each item, one item that stands for all those it is linked to."""
    parent = {item: item for item in items}

    def root(item: T) -> T:
        while parent[item] != item:
            parent[item] = item = parent[parent[item]]
        return item

    for first, second in links:
        parent[root(second)] = root(first)
    return {item: root(item) for item in parent}


def blocks_of(pieces: Sequence[Piece]) -> list[Block]:
    """Pieces that stand one on another are one block; pieces side by side are not."""
    if not pieces:
        return []
    alone = [_block((piece,)) for piece in pieces]
    boxes = np.array([piece.solid.bounds for piece in pieces])
    pairs = zip(*(found.tolist() for found in meeting_pairs(grown(boxes, JOINT), boxes)), strict=True)
    roots = linked(range(len(pieces)), ((i, j) for i, j in pairs if i != j and _stacked(alone[i], pieces[j])))
    stacks = defaultdict(list)
    for index, root in roots.items():
        stacks[root].append(index)
    return [alone[one[0]] if len(one) == 1 else _block(tuple(pieces[i] for i in one)) for one in stacks.values()]


def _stacked(block: Block, other: Piece) -> bool:
    if block.frame is None:
        return False
    x = float((other.centroid - block.frame.origin) @ block.frame.axes[0])
    if abs(x) > block.width / 4:
        return False
    own, its = block.pieces[0].solid.section(block.frame, x), other.solid.section(block.frame, x)
    return not (own.is_empty or its.is_empty) and own.distance(its) <= JOINT


def _block(pieces: tuple[Piece, ...]) -> Block:
    volumes = np.array([max(piece.solid.volume, 1e-12) for piece in pieces])
    centroid = volumes @ np.array([piece.centroid for piece in pieces]) / volumes.sum()
    slopes = np.concatenate([piece.slopes for piece in pieces])
    if not len(slopes):
        return Block(pieces, centroid)
    across, share = _main_direction(slopes)
    points = np.concatenate([piece.solid.vertices for piece in pieces]) - centroid
    depths, heights = points[:, :2] @ across, points[:, 2]
    if depths[heights > heights.max() - JOINT].max() < depths[heights < heights.min() + JOINT].max():
        across, depths = -across, -depths
    axes = np.array([(across[1], -across[0], 0.0), (*across, 0.0), (0.0, 0.0, 1.0)])
    start, end = _span(pieces, Frame(centroid, axes))
    origin = centroid + np.array([(start + end) / 2, depths.min(), heights.min()]) @ axes
    return Block(pieces, centroid, Frame(origin, axes), end - start, share < _STRAIGHT_SHARE)


def _main_direction(slopes: Array) -> tuple[Array, float]:
    """The direction, up to its sign, that most of the area looks in, and the share of the area that does."""
    sizes, directions = np.hypot(*slopes.T), unit(slopes)
    cosines = directions[np.argsort(-sizes)[:64]] @ directions.T
    agree = np.abs(cosines) > math.cos(SKEW)
    best = np.argmax(agree @ sizes)
    direction = unit((agree[best] * np.sign(cosines[best])) @ slopes)
    return direction, float(sizes[np.abs(directions @ direction) > math.cos(SKEW)].sum() / sizes.sum())


def _span(pieces: Sequence[Piece], frame: Frame) -> tuple[float, float]:
    """Where the line through the frame's origin enters and leaves the pieces; their ends, if it runs in a void."""
    corners = frame.to_local(np.concatenate([piece.corners for piece in pieces]))
    weights = cross(corners[..., 1], corners[..., 2])
    totals = weights.sum(axis=1)
    facing = np.abs(totals) > 1e-9
    weights = weights[facing] / totals[facing, None]
    hits = dot(weights, corners[facing, :, 0])[(weights > -1e-9).all(axis=1)]
    found = hits if len(hits) and hits.min() < 0 < hits.max() else corners[..., 0]
    return float(found.min()), float(found.max())
