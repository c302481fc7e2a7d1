"""Finds the blocks that line a bank, and the direction of the bank at each, from their faces alone.

A block leans, so its largest sloping faces look across the bank, and its top lies further into the bank than its
foot. That gives each piece a frame, which follows the river's grade if all the block's long faces do. Pieces that
touch in a cut through the middle of one of them are one block.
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
from geometry.tolerances import AXIS_NOISE, NEGLIGIBLE, NO_AREA, ROUND_OFF, SKEW_ANGLE, UNIT_JOINT

T = TypeVar("T", bound=Hashable)

_STRAIGHT_SHARE = 0.7  # of the sloping area, which must look one way
_UPRIGHT_NORMAL, _LEVEL_NORMAL = 0.01, 0.99  # the upward component of a sloping face's normal lies between these
_STEEPEST_GRADE = 0.15  # a face that leans less may be the end of a block that follows the river's fall
_ALONG_GRADE = 0.002  # the cosine below which a face runs along the grade
_GRADED_SHARE = 0.98  # of the area of the long faces, which must all run along it
_LEAST_COURSE = 0.02  # of a block's volume; a smaller piece is a fitting, such as the steel angle of the nose
_MOST_CANDIDATES = 64  # only the largest faces are tried as the main direction


class Piece:
    """One body of an element. `owner` is the caller's number for that element."""

    def __init__(self, solid: Solid, owner: int) -> None:
        self.solid = solid
        self.owner = owner
        self.corners: Array = solid.vertices[solid.faces]
        self.vectors: Array = area_vectors(self.corners)
        self.normals: Array = unit(self.vectors)

    @cached_property
    def centroid(self) -> Array:
        """The centroid of the volume, summed over the tetrahedra between one corner and every face."""
        apex = self.corners[0, 0]
        cones = dot(self.corners[:, 0] - apex, self.vectors)
        if not abs(cones.sum()) > NEGLIGIBLE:
            return self.solid.vertices.mean(axis=0)
        return apex + cones @ (self.corners - apex).sum(axis=1) / (4 * cones.sum())

    @cached_property
    def sloping_faces(self) -> Array:
        """The faces that are neither upright nor level, as their area vectors in plan."""
        upward = np.abs(self.normals[:, 2])
        return self.vectors[(upward > _STEEPEST_GRADE) & (upward < _LEVEL_NORMAL), :2]

    @property
    def steep_faces(self) -> Array:
        """The same for the faces that lean only a little."""
        upward = np.abs(self.normals[:, 2])
        return self.vectors[(upward > _UPRIGHT_NORMAL) & (upward <= _STEEPEST_GRADE), :2]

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
        height = (self.corners - self.centroid) @ frame.axes[2]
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

    @property
    def lowest_course(self) -> float | None:
        """The share of its volume that is in its lowest piece; None if it is in one piece."""
        volume = sum(piece.solid.volume for piece in self.pieces)
        courses = [piece for piece in self.pieces if piece.solid.volume > _LEAST_COURSE * volume]
        if len(courses) < 2:
            return None
        return min(courses, key=lambda piece: piece.centroid[2]).solid.volume / volume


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
        sloping_faces = np.concatenate([piece.steep_faces for piece in pieces])
    if len(sloping_faces) == 0:
        return Block(pieces, centroid)

    (across_x, across_y), share = _main_direction(sloping_faces)
    along = _graded(pieces, level=np.array([across_y, -across_x, 0.0]))
    axes = Frame.along(centroid, along, towards_z=(0, 0, 1)).axes
    points = np.concatenate([piece.solid.vertices for piece in pieces]) - centroid
    _, depths, heights = axes @ points.T
    rear_of_top = depths[heights > heights.max() - UNIT_JOINT].max()
    rear_of_foot = depths[heights < heights.min() + UNIT_JOINT].max()
    if rear_of_top < rear_of_foot:
        axes, depths = axes * np.array([[-1], [-1], [1]]), -depths

    start, end = _span(pieces, Frame(centroid, axes))
    origin = centroid + np.array([(start + end) / 2, depths.min(), heights.min()]) @ axes
    return Block(pieces, centroid, frame=Frame(origin, axes), width=end - start, bent=share < _STRAIGHT_SHARE)


def _graded(pieces: Sequence[Piece], level: Array) -> Array:
    """The sloping direction that lies in all the long faces, if there is one; else the `level` one along the bank."""
    vectors = np.concatenate([piece.vectors for piece in pieces])
    vectors = vectors[np.abs(unit(vectors) @ level) < 2 * _STEEPEST_GRADE]
    normals, areas = unit(vectors), np.linalg.norm(vectors, axis=1)
    spreads, directions = np.linalg.eigh(vectors.T @ normals)  # the normals spread least along the first direction
    along = directions[:, 0] * np.sign(directions[:, 0] @ level)
    in_faces = areas[np.abs(normals @ along) < _ALONG_GRADE].sum() >= _GRADED_SHARE * areas.sum()
    is_definite = spreads[1] > _ALONG_GRADE * spreads[2]
    return along if in_faces and is_definite and AXIS_NOISE < abs(along[2]) < _STEEPEST_GRADE else level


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
