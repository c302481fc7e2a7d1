"""Finds the blocks that line a bank, and the direction of the bank at each, from their faces alone.

A block leans, so its largest sloping faces look across the bank, and its top lies further into the bank than its
foot. That gives each piece a frame. Pieces that touch in a cut through the middle of one of them are one block.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from geometry.solids.boxes import grown, meeting_pairs
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import area_vectors, cross, dot, unit
from geometry.tolerances import NEGLIGIBLE, NO_AREA, ROUND_OFF, SKEW_ANGLE, UNIT_JOINT

T = TypeVar("T", bound=Hashable)

_STRAIGHT_SHARE = 0.7  # of the sloping area, which must look one way
_UPRIGHT_NORMAL, _LEVEL_NORMAL = 0.01, 0.99  # the upward component of a sloping face's normal lies between these
_MOST_CANDIDATES = 64  # only the largest faces are tried as the main direction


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
        """The centroid of the volume, summed over the tetrahedra between one corner and every face."""
        apex = self.corners[0, 0]
        cones = dot(self.corners[:, 0] - apex, self._vectors)
        if not abs(cones.sum()) > NEGLIGIBLE:
            return self.solid.vertices.mean(axis=0)
        return apex + cones @ (self.corners - apex).sum(axis=1) / (4 * cones.sum())

    @cached_property
    def sloping_faces(self) -> Array:
        """The faces that are neither upright nor level, as their area vectors in plan."""
        upward = np.abs(self.normals[:, 2])
        return self._vectors[(upward > _UPRIGHT_NORMAL) & (upward < _LEVEL_NORMAL), :2]

    def runs_along(self, frame: Frame) -> bool:
        """False for a piece of another reach of the bank, all of whose sloping faces look elsewhere."""
        if len(self.sloping_faces) == 0:
            return True
        _, across, _ = frame.axes
        cosines = np.abs(unit(self.sloping_faces) @ across[:2])
        return bool((cosines > math.cos(SKEW_ANGLE)).any())

    def level_span(self, frame: Frame) -> tuple[float, float]:
        """From where to where it reaches along the bank, at the level of its centroid."""
        along = (self.corners - frame.origin) @ frame.axes[0]
        height = self.corners[..., 2] - self.centroid[2]
        next_along, next_height = np.roll(along, -1, axis=1), np.roll(height, -1, axis=1)
        rising = (height < 0) & (next_height >= 0)  # the edges that pass up through that level
        if not rising.any():
            return 0.0, 0.0
        crossings = along[rising] + (next_along - along)[rising] * height[rising] / (height - next_height)[rising]
        return float(crossings.min()), float(crossings.max())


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
    """The separate bodies of each solid, owned by its number in `solids`."""
    pieces = []
    for owner, solid in enumerate(solids):
        pieces += [Piece(part, owner) for part in solid.parts]
    return pieces


def linked(items: Iterable[T], links: Iterable[tuple[T, T]]) -> dict[T, T]:
    """For each item, one item that stands for all those it is linked to."""
    parent = {item: item for item in items}

    def root(item: T) -> T:
        while parent[item] != item:
            parent[item] = parent[parent[item]]  # shortens the way for the next search
            item = parent[item]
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
    firsts, seconds = meeting_pairs(grown(boxes, UNIT_JOINT), boxes)
    links = []
    for first, second in zip(firsts.tolist(), seconds.tolist(), strict=True):
        if first != second and _stacked(alone[first], pieces[second]):
            links.append((first, second))

    stacks = defaultdict(list)
    for index, root in linked(range(len(pieces)), links).items():
        stacks[root].append(index)
    blocks = []
    for stack in stacks.values():
        if len(stack) == 1:
            blocks.append(alone[stack[0]])
        else:
            blocks.append(_block(tuple(pieces[index] for index in stack)))
    return blocks


def _stacked(block: Block, other: Piece) -> bool:
    """Whether another piece is centred on the middle half of a block of one piece, and touches it there."""
    if block.frame is None:
        return False
    x = float((other.centroid - block.frame.origin) @ block.frame.axes[0])
    if abs(x) > block.width / 4:
        return False
    own_cut = block.pieces[0].solid.section(block.frame, x)
    other_cut = other.solid.section(block.frame, x)
    if own_cut.is_empty or other_cut.is_empty:
        return False
    return own_cut.distance(other_cut) <= UNIT_JOINT


def _block(pieces: tuple[Piece, ...]) -> Block:
    volumes = np.array([max(piece.solid.volume, NEGLIGIBLE) for piece in pieces])
    centroid = volumes @ np.array([piece.centroid for piece in pieces]) / volumes.sum()
    sloping_faces = np.concatenate([piece.sloping_faces for piece in pieces])
    if len(sloping_faces) == 0:
        return Block(pieces, centroid)

    across, share = _main_direction(sloping_faces)
    points = np.concatenate([piece.solid.vertices for piece in pieces]) - centroid
    depths, heights = points[:, :2] @ across, points[:, 2]
    rear_of_top = depths[heights > heights.max() - UNIT_JOINT].max()
    rear_of_foot = depths[heights < heights.min() + UNIT_JOINT].max()
    if rear_of_top < rear_of_foot:
        across, depths = -across, -depths

    across_x, across_y = across
    axes = np.array([(across_y, -across_x, 0.0), (across_x, across_y, 0.0), (0.0, 0.0, 1.0)])
    start, end = _span(pieces, Frame(centroid, axes))
    origin = centroid + np.array([(start + end) / 2, depths.min(), heights.min()]) @ axes
    return Block(pieces, centroid, frame=Frame(origin, axes), width=end - start, bent=share < _STRAIGHT_SHARE)


def _main_direction(faces: Array) -> tuple[Array, float]:
    """The direction, up to its sign, that most of the area looks in, and the share of the area that does."""
    areas, directions = np.hypot(*faces.T), unit(faces)
    candidates = directions[np.argsort(-areas)[:_MOST_CANDIDATES]]
    cosines = candidates @ directions.T
    agree = np.abs(cosines) > math.cos(SKEW_ANGLE)
    best = np.argmax(agree @ areas)
    signs = np.where(agree[best], np.sign(cosines[best]), 0.0)
    direction = unit(signs @ faces)
    agreeing = np.abs(directions @ direction) > math.cos(SKEW_ANGLE)
    return direction, float(areas[agreeing].sum() / areas.sum())


def _span(pieces: Sequence[Piece], frame: Frame) -> tuple[float, float]:
    """Where the frame's x axis enters and leaves the pieces; their ends, if the origin is in a void."""
    corners = frame.to_local(np.concatenate([piece.corners for piece in pieces]))
    x, y, z = np.moveaxis(corners, -1, 0)
    # The axis passes through a triangle where its three barycentric weights, seen along the axis, are not negative.
    weights = cross(y, z)
    totals = weights.sum(axis=1)
    facing = np.abs(totals) > NO_AREA
    weights = weights[facing] / totals[facing, None]
    pierced = (weights > -ROUND_OFF).all(axis=1)
    hits = dot(weights, x[facing])[pierced]
    if len(hits) and hits.min() < 0 < hits.max():
        return float(hits.min()), float(hits.max())
    return float(x.min()), float(x.max())
