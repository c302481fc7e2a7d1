"""Cuts a block, the wall behind it and what stands on it, at every place across its width where they differ.

A section can change abruptly only at a vertex. So the block's width is divided at the vertices of all three bodies,
and more finely where one tapers, and each stretch is cut at its middle. profiles.py turns these cuts into sections.
Blocks whose cuts are equal share that work.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

import numpy as np
import shapely

from geometry.settling_wall.blocks import Block, Piece
from geometry.settling_wall.profiles import Cut, Sections, Station, cuts_from
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region
from geometry.tolerances import COORDINATE_NOISE, OFF_ROUND_NUMBERS, SAME_PLACE, SAME_SIZE, SKEW_ANGLE, SQUARE_COSINE

_REACH = 30.0  # m across the bank, within which a piece may belong to a block
_LONGEST_TAPER = 0.5  # m of a tapering body that one cut stands for
_MOST_STATIONS = 120


class Fault(Enum):
    """Why a block gives no section."""

    UPRIGHT = auto()
    BENT = auto()
    NO_WALL = auto()


@dataclass(frozen=True, slots=True, eq=False)
class CutBlock:
    """The sections of one block, and the pieces of wall and of counterweight that are in them."""

    block: Block
    cuts: tuple[Cut, ...] = ()
    walls: tuple[Piece, ...] = ()
    counterweights: tuple[Piece, ...] = ()
    drains: bool = False
    fault: Fault | None = None


class _PieceIndex:
    """Pieces that can be asked quickly which of them a block's cuts may meet."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        if pieces:
            self._vertices = np.concatenate([piece.solid.vertices for piece in pieces])
            self._starts = np.cumsum([0, *(len(piece.solid.vertices) for piece in pieces[:-1])])

    def beside(self, frame: Frame, start: float, end: float) -> list[Piece]:
        """The pieces of this reach of the bank that lie between `start` and `end` along it."""
        if not self.pieces:
            return []
        local = frame.to_local(self._vertices)
        first_x, first_y, _ = np.minimum.reduceat(local, self._starts).T
        last_x, last_y, _ = np.maximum.reduceat(local, self._starts).T
        alongside = (first_x < end - SAME_PLACE) & (last_x > start + SAME_PLACE)
        within_reach = (first_y < _REACH) & (last_y > -_REACH)
        near = [self.pieces[index] for index in np.flatnonzero(alongside & within_reach).tolist()]
        return [piece for piece in near if piece.runs_along(frame)]


def cut_bank(blocks: Sequence[Block], walls: Sequence[Piece], counterweights: Sequence[Piece]) -> list[CutBlock]:
    """For each block, its sections or the reason that it has none."""
    wall_index, counterweight_index = _PieceIndex(walls), _PieceIndex(counterweights)
    known: dict[bytes, Sections] = {}
    return [_cut_block(block, wall_index, counterweight_index, known) for block in blocks]


def _cut_block(
    block: Block, wall_index: _PieceIndex, counterweight_index: _PieceIndex, known: dict[bytes, Sections]
) -> CutBlock:
    frame = block.frame
    if block.bent:
        return CutBlock(block, fault=Fault.BENT)
    if frame is None:
        return CutBlock(block, fault=Fault.UPRIGHT)
    half = block.width / 2
    walls = wall_index.beside(frame, -half, half)
    counterweights = counterweight_index.beside(frame, -half, half)
    block_faces, wall_faces = _Faces(block.pieces, frame), _Faces(walls, frame)
    middles, widths = _stretches(half, (block_faces, wall_faces, _Faces(counterweights, frame)))
    whole_block = ~block_faces.ending_at(middles)
    whole_wall = ~wall_faces.ending_at(middles)
    if not whole_block.any():
        return CutBlock(block, fault=Fault.BENT)

    stations = []
    for index, x in enumerate(middles.tolist()):
        station = Station(
            x=x,
            width=float(widths[index]),
            whole_block=bool(whole_block[index]),
            whole_wall=bool(whole_wall[index]),
            block=_sections(block.pieces, frame, x),
            wall=_sections(walls, frame, x),
            counterweight=_sections(counterweights, frame, x),
        )
        stations.append(station)
    volume = sum(piece.solid.volume for piece in block.pieces)
    key = _fingerprint(stations, volume)
    if key not in known:
        known[key] = cuts_from(stations, volume / block.width)
    found = known[key]
    if not found.cuts:
        return CutBlock(block, fault=Fault.NO_WALL)
    return CutBlock(
        block,
        cuts=found.cuts,
        walls=tuple(walls[index] for index in found.walls),
        counterweights=tuple(counterweights[index] for index in found.counterweights),
        drains=found.drains,
    )


class _Faces:
    """Where the faces of some pieces start and end along the bank, and how far each looks along it."""

    def __init__(self, pieces: Sequence[Piece], frame: Frame) -> None:
        corners = np.concatenate([piece.corners for piece in pieces] or [np.empty((0, 3, 3))])
        normals = np.concatenate([piece.normals for piece in pieces] or [np.empty((0, 3))])
        self.along = (corners - frame.origin) @ frame.axes[0]
        self.start, self.end = self.along.min(axis=1), self.along.max(axis=1)
        self.skew = np.abs(normals @ frame.axes[0])

    def ending_at(self, places: Array) -> Mask:
        """Whether a cut passes through an oblique end or the side of a hole, and so misses a part of the body."""
        oblique = self.skew > math.sin(SKEW_ANGLE)
        return ((self.start[oblique] < places[:, None]) & (places[:, None] < self.end[oblique])).any(axis=1)

    def tapers(self, half: float) -> bool:
        """Whether a face that is not parallel to the bank runs for long within `half` of the block's middle."""
        long = np.minimum(self.end, half) - np.maximum(self.start, -half) > _LONGEST_TAPER
        return bool((long & (self.skew > SQUARE_COSINE)).any())


def _stretches(half: float, bodies: Sequence[_Faces]) -> tuple[Array, Array]:
    """The middles and widths of the stretches over which no section changes abruptly."""
    vertices = np.concatenate([faces.along.ravel() for faces in bodies])
    inner = vertices[np.abs(vertices) < half - 2 * SAME_PLACE]
    breaks = np.sort(np.concatenate([[-half], inner]))
    distinct = np.concatenate([[True], np.diff(breaks) > SAME_PLACE])
    breaks = np.append(breaks[distinct], half)
    if any(faces.tapers(half) for faces in bodies):
        finer = []
        for start, end in pairwise(breaks):
            count = math.ceil((end - start - SAME_SIZE) / _LONGEST_TAPER)
            finer.append(np.linspace(start, end, count, endpoint=False))
        breaks = np.concatenate([*finer, [half]])
    if len(breaks) > _MOST_STATIONS:
        breaks = np.linspace(-half, half, _MOST_STATIONS)
    return (breaks[1:] + breaks[:-1]) / 2, np.diff(breaks)


def _sections(pieces: Sequence[Piece], frame: Frame, x: float) -> tuple[Region, ...]:
    return tuple(piece.solid.section(frame, x) for piece in pieces)


def _fingerprint(stations: Sequence[Station], volume: float) -> bytes:
    """Equal for blocks that are copies of one another in like surroundings."""
    regions: list[Region] = []
    sizes = [volume]
    for station in stations:
        sizes += [station.width, station.whole_block, station.whole_wall]
        for pieces in (station.block, station.wall, station.counterweight):
            regions += pieces
            sizes.append(len(pieces))
    numbers = np.concatenate([shapely.get_coordinates(regions).ravel(), shapely.get_num_coordinates(regions), sizes])
    rounded = np.rint((numbers + OFF_ROUND_NUMBERS) / COORDINATE_NOISE)
    return bytes(rounded.astype(np.int64).tobytes())
