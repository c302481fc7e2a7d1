"""Cuts a block, the wall behind it and what stands on it, at every place across its width where they differ."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import shapely

from geometry.settling_wall.blocks import SKEW, Block, Piece
from geometry.settling_wall.profiles import Cut, Reading, Station, cuts_from
from geometry.settling_wall.section import GRAIN
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region

_REACH = 30.0
_LONGEST_TAPER = 0.5
_MOST_STATIONS = 120


class Fault(Enum):
    """Why a block gives no section."""

    UPRIGHT = auto()
    BENT = auto()
    NO_WALL = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Found:
    """The sections of one block, and the pieces of wall and of counterweight that are in them."""

    block: Block
    cuts: tuple[Cut, ...] = ()
    walls: tuple[Piece, ...] = ()
    loads: tuple[Piece, ...] = ()
    drains: bool = False
    fault: Fault | None = None


class _Stock:
    """Pieces that can be asked quickly which of them a block's cuts may meet."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        if pieces:
            self._vertices = np.concatenate([piece.solid.vertices for piece in pieces])
            self._starts = np.cumsum([0, *(len(piece.solid.vertices) for piece in pieces[:-1])])

    def beside(self, frame: Frame, start: float, end: float) -> list[Piece]:
        if not self.pieces:
            return []
        local = frame.to_local(self._vertices)
        low, high = np.minimum.reduceat(local, self._starts), np.maximum.reduceat(local, self._starts)
        near = (low[:, 0] < end - GRAIN) & (high[:, 0] > start + GRAIN) & (low[:, 1] < _REACH) & (high[:, 1] > -_REACH)
        return [self.pieces[index] for index in np.flatnonzero(near).tolist() if self.pieces[index].runs_along(frame)]


def cut_bank(blocks: Sequence[Block], walls: Sequence[Piece], loads: Sequence[Piece]) -> list[Found]:
    wall_stock, load_stock = _Stock(walls), _Stock(loads)
    known: dict[bytes, Reading] = {}
    return [_cut_block(block, wall_stock, load_stock, known) for block in blocks]


def _cut_block(block: Block, wall_stock: _Stock, load_stock: _Stock, known: dict[bytes, Reading]) -> Found:
    frame = block.frame
    if frame is None or block.bent:
        return Found(block, fault=Fault.BENT if block.bent else Fault.UPRIGHT)
    half = block.width / 2
    walls, loads = wall_stock.beside(frame, -half, half), load_stock.beside(frame, -half, half)
    own, behind, above = (_Faces(pieces, frame) for pieces in (block.pieces, walls, loads))
    middles, widths = _stations(half, (own, behind, above))
    whole, square = ~own.ending_at(middles), ~behind.ending_at(middles)
    if not whole.any():
        return Found(block, fault=Fault.BENT)
    stations = [
        Station(
            x,
            width,
            bool(whole[i]),
            bool(square[i]),
            *(_sections(each, frame, x) for each in (block.pieces, walls, loads)),
        )
        for i, (x, width) in enumerate(zip(middles.tolist(), widths.tolist(), strict=True))
    ]
    volume = sum(piece.solid.volume for piece in block.pieces)
    key = _fingerprint(stations, volume)
    if key not in known:
        known[key] = cuts_from(stations, volume / block.width)
    reading = known[key]
    if not reading.cuts:
        return Found(block, fault=Fault.NO_WALL)
    used_walls, used_loads = tuple(walls[i] for i in reading.walls), tuple(loads[i] for i in reading.loads)
    return Found(block, reading.cuts, used_walls, used_loads, reading.drains)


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
        oblique = self.skew > math.sin(SKEW)
        return ((self.start[oblique] < places[:, None]) & (places[:, None] < self.end[oblique])).any(axis=1)

    def tapers(self, half: float) -> bool:
        long = np.minimum(self.end, half) - np.maximum(self.start, -half) > _LONGEST_TAPER
        return bool((long & (self.skew > GRAIN)).any())


def _stations(half: float, faces: Sequence[_Faces]) -> tuple[Array, Array]:
    """The middles and widths of the stretches over which no section changes abruptly."""
    inner = np.concatenate([each.along.ravel() for each in faces])
    breaks = np.sort(np.concatenate([[-half], inner[np.abs(inner) < half - 2 * GRAIN]]))
    breaks = np.append(breaks[np.concatenate([[True], np.diff(breaks) > GRAIN])], half)
    if any(each.tapers(half) for each in faces):
        counts = np.ceil(np.diff(breaks) / _LONGEST_TAPER - GRAIN).astype(int)
        parts = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(breaks, breaks[1:], counts, strict=False)]
        breaks = np.concatenate([*parts, [half]])
    if len(breaks) > _MOST_STATIONS:
        breaks = np.linspace(-half, half, _MOST_STATIONS)
    return (breaks[1:] + breaks[:-1]) / 2, np.diff(breaks)


def _sections(pieces: Sequence[Piece], frame: Frame, x: float) -> tuple[Region, ...]:
    return tuple(piece.solid.section(frame, x) for piece in pieces)


def _fingerprint(stations: Sequence[Station], volume: float) -> bytes:
    """Equal for blocks that are copies of one another in like surroundings."""
    regions = [region for each in stations for region in (*each.block, *each.wall, *each.load)]
    sizes = [
        (each.width, each.whole, each.square, len(each.block), len(each.wall), len(each.load)) for each in stations
    ]
    numbers = [
        shapely.get_coordinates(regions).ravel(),
        shapely.get_num_coordinates(regions),
        np.ravel(sizes),
        [volume],
    ]
    return bytes(np.rint(np.concatenate(numbers) * 1e5 + 0.123).astype(np.int64).tobytes())
