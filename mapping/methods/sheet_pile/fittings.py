"""What joins the piles of a row: the locks between them and the cap over them.

A lock is a narrow upright piece of steel on the row's line, clear of the bores. The cap is found with rings of points
round the top of each pipe: concrete that holds them in half of all directions caps that pile. Elements of the cap that
touch are one pour, with no open joint between them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, combinations, pairwise

import numpy as np

from calc.sheet_pile import Cap, Filling
from geometry.sheet_pile.rows import Row
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.tolerances import (
    JOINT_GAP,
    PLACE_DECIMALS,
    SIZE_NOISE,
)
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.sheet_pile.recognise import ModelPile, PileFinder

OFF_LINE = 0.15  # m from the row's line to the middle of a lock
WIDEST_LOCK = 0.9
SHORTEST_LOCK = 1.0
PROBES = 16  # in each ring
OUTER_RINGS = 2  # the first rings, which lie outside the pipe
_ANGLES = np.arange(PROBES) * 2 * np.pi / PROBES + 0.1  # turned off the axes, along which joints run
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def _near(finder: PileFinder, row: Row, bottom: float, top: float) -> list[Member]:
    box = np.array([[*row.centres.min(axis=0), bottom], [*row.centres.max(axis=0), top]])
    return finder.near(box, float(row.diameters.max()))


def find_locks(
    finder: PileFinder, row: Row, piles: Sequence[ModelPile]
) -> tuple[list[list[Member]], list[float | None]]:
    """For each pile: the lock elements nearest to it, and its length with no lock, where locks are modelled."""
    toe, top = min(pile.toe for pile in piles), max(pile.top for pile in piles)
    pipes = set(chain.from_iterable(pile.members for pile in piles))
    locks: list[list[Member]] = [[] for _ in piles]
    bottoms = np.full(len(piles) - 1, np.inf)  # of the lock between each pile and the next
    for member in dict.fromkeys([*_near(finder, row, toe, top), *finder.context.structure.drawn.accessories]):
        if member not in pipes and finder.context.grades.of(member).family not in (Family.STEEL, Family.UNKNOWN):
            continue
        _, not_round = finder.shapes(member)
        for part in not_round:
            station = _lock_station(part, row, toe, top)
            if station is None:
                continue
            if member not in pipes:
                locks[_nearest_pile(row, station)].append(member)
            link = int(np.searchsorted(row.stations, station)) - 1
            if 0 <= link < len(bottoms):
                bottoms[link] = min(bottoms[link], part.bounds[0, 2])
    return locks, _lock_free_lengths(piles, bottoms)


def _nearest_pile(row: Row, station: float) -> int:
    return int(np.abs(row.stations - station).argmin())


def _lock_station(part: Solid, row: Row, toe: float, top: float) -> float | None:
    """Where along the row the part stands, if it has the size and the place of a lock."""
    (x0, y0, z0), (x1, y1, z1) = part.bounds
    if max(x1 - x0, y1 - y0) > WIDEST_LOCK or min(z1, top) - max(z0, toe) < SHORTEST_LOCK:
        return None
    (station,), (off_line,) = row.locate([((x0 + x1) / 2, (y0 + y1) / 2)], float(row.diameters.max()))
    nearest = _nearest_pile(row, station)
    outside_bore = abs(station - row.stations[nearest]) > 0.45 * row.diameters[nearest]
    return float(station) if off_line <= OFF_LINE and outside_bore else None


def _lock_free_lengths(piles: Sequence[ModelPile], bottoms: Array) -> list[float | None]:
    """From the lock elements beside each pile, or else from the locks that are part of its own body."""
    # Between two piles a lock need reach no lower than the shorter does.
    needed = np.array([max(pile.toe, next_pile.toe) for pile, next_pile in pairwise(piles)])
    free: list[float | None] = []
    for index, pile in enumerate(piles):
        links = slice(max(index - 1, 0), index + 1)
        beside = [length for length in (bottoms - needed)[links] if np.isfinite(length)]
        own = [piece.lugs for piece in pile.stack.pieces if piece.lugs is not None]
        if beside:
            free.append(float(max(beside)))
        elif own:
            free.append(float(own[0] - needed[links].min()))
        else:
            free.append(None)
    return free


@dataclass
class Capping:
    """`over` has the cap's elements above each pile, and `crowns` the level of the cap's top, or of the bare pipe's."""

    over: list[list[Member]]
    crowns: list[float]
    extent: dict[Member, tuple[float, float]] = field(default_factory=dict)
    poured_with: dict[Member, frozenset[Member]] = field(default_factory=dict)

    def cap(self, indices: Sequence[int], names: Sequence[str]) -> Cap | None:
        """As the rules see it over these piles; None if the row has no cap at all."""
        if not self.extent:
            return None
        members = set(chain.from_iterable(self.over[index] for index in indices))
        return Cap(
            longest=max((self._length(self.poured_with[member]) for member in members), default=0.0),
            longest_piece=max((self._length([member]) for member in members), default=0.0),
            bare=tuple(names[index] for index in indices if not self.over[index]),
            split=tuple(names[index] for index in indices if self._has_joint_over(index)),
        )

    def _length(self, members: Iterable[Member]) -> float:
        """Along the row."""
        return float(np.ptp([self.extent[member] for member in members]))

    def _has_joint_over(self, index: int) -> bool:
        return len({self.poured_with[member] for member in self.over[index]}) > 1


def _probes(pile: ModelPile) -> Array:
    """Rings of points that a cap holds: two just outside the pipe's top, then two just above it."""
    radius = pile.pipe.D / 2
    rings = ((radius + 0.02, -0.05), (radius + 0.02, 0.05), (0.95 * radius, 0.01), (0.95 * radius, 0.1))
    return np.array(
        [np.column_stack([pile.stack.centre + r * _DIRECTIONS, np.full(PROBES, pile.top + z)]) for r, z in rings]
    )


def _touch(first: Member, second: Member) -> bool:
    pairs = ((first, second), (second, first))
    return any(a.solid.contains(b.solid.vertices, JOINT_GAP).any() for a, b in pairs)


def _held_directions(finder: PileFinder, row: Row, piles: Sequence[ModelPile]) -> dict[Member, Mask]:
    """For each concrete element at the tops: by pile and by direction, whether it holds a probe there."""
    probes = np.array([_probes(pile) for pile in piles])  # by pile, ring and direction
    tops = [pile.top for pile in piles]
    pipes = set(chain.from_iterable(pile.members for pile in piles))
    infill = set(chain.from_iterable(pile.inside for pile in piles))
    held = {}
    for member in _near(finder, row, min(tops), max(tops)):
        if member in pipes or finder.context.grades.of(member).family not in (Family.CONCRETE, Family.UNKNOWN):
            continue
        low, high = member.solid.bounds
        in_box = ((probes >= low) & (probes <= high)).all(axis=-1)
        inside = np.zeros_like(in_box)
        inside[in_box] = member.solid.contains(probes[in_box])
        # Infill is also a cap only if it spreads beyond the pipe.
        telling = inside[:, :OUTER_RINGS] if member in infill else inside
        if telling.any():
            held[member] = np.asarray(inside.any(axis=1))
    return held


def find_cap(finder: PileFinder, row: Row, piles: Sequence[ModelPile]) -> Capping:
    held = _held_directions(finder, row, piles)
    capping = Capping(over=[[] for _ in piles], crowns=[pile.top for pile in piles])
    for index, pile in enumerate(piles):
        over = [member for member, directions in held.items() if directions[index].any()]
        covered = np.any([held[member][index] for member in over], axis=0)
        if covered.mean() >= 0.5:
            capping.over[index] = over
            capping.crowns[index] = max(_crown(member, pile) for member in over)
    for member in dict.fromkeys(chain.from_iterable(capping.over)):
        stations, _ = row.locate(member.solid.vertices)
        capping.extent[member] = stations.min(), stations.max()
        capping.poured_with[member] = frozenset([member])
    _join_pours(capping)
    return capping


def _join_pours(capping: Capping) -> None:
    for first, second in combinations(capping.extent, 2):
        (start, end), (other_start, other_end) = capping.extent[first], capping.extent[second]
        gap_along_row = max(start, other_start) - min(end, other_end)
        if gap_along_row < 0.1 and _touch(first, second):
            pour = capping.poured_with[first] | capping.poured_with[second]
            capping.poured_with |= dict.fromkeys(pour, pour)


def fill_up_to_cap(pile: ModelPile, over: Sequence[Member]) -> None:
    """Infill that is modelled up to the underside of the cap goes on to the top of the pipe, which the cap fills."""
    if pile.infill and pile.infill[0].top < pile.top and pile.infill[0].kind in (Filling.CONCRETE, Filling.SAND_CEMENT):
        axis = np.column_stack([np.tile(pile.stack.centre, (9, 1)), np.linspace(pile.infill[0].top, pile.top, 9)])
        if any(member.solid.contains(axis, JOINT_GAP).all() for member in over):
            pile.infill = (replace(pile.infill[0], top=pile.top), *pile.infill[1:])


def _crown(member: Member, pile: ModelPile) -> float:
    """The top of a cap over one pile, to the centimetre."""
    levels = np.arange(member.solid.bounds[1, 2], pile.top, -0.01)
    inside = member.solid.contains(np.column_stack([np.tile(pile.stack.centre, (len(levels), 1)), levels]), SIZE_NOISE)
    return round(float(levels[inside].max(initial=pile.top)), PLACE_DECIMALS)
