"""Rows of piles in a model, split into runs that share one cross-section."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.core import Origin
from calc.core.units import m
from calc.sheet_pile import Details, Pile
from geometry.sheet_pile.rows import LOCKED, Row, chains, short_piles
from geometry.solids.boxes import Mask
from ifc_io.model import Member
from mapping.methods.sheet_pile.design import PileRun
from mapping.methods.sheet_pile.entry import WallEntry
from mapping.methods.sheet_pile.fittings import fill_up_to_cap, find_cap, find_locks
from mapping.methods.sheet_pile.recognise import ModelPile, PileFinder

SAME_LEVEL = 0.05 * m
SAME_PITCH = 0.03
STAGGERED = 0.85  # of its neighbours' embedment: a pile that reaches this far is no short one
AS_NEAR = 1 * m


def _row(piles: Sequence[ModelPile]) -> Row:
    return Row(np.array([pile.stack.centre for pile in piles]), np.array([pile.pipe.D for pile in piles]))


def ground_levels(entry: WallEntry, rows: Sequence[Sequence[ModelPile]]) -> Iterator[list[float | None]]:
    """The ground at each pile of each row. A row takes the points that are nearest to it, or all if none is."""
    if not entry.ground_points_m:
        yield from ([entry.ground_level_m] * len(piles) for piles in rows)
        return
    points, lines = np.array(entry.ground_points_m), [_row(piles) for piles in rows]
    distances = np.array([line.locate(points, 1e-3)[1] for line in lines])
    for line, near in zip(lines, distances <= distances.min(axis=0) + AS_NEAR, strict=True):
        own = points[near] if near.any() else points
        stations = line.locate(own)[0]
        order = np.argsort(stations)
        yield np.interp(line.stations, stations[order], own[order, 2]).round(3).tolist()


def find_rows(piles: Sequence[ModelPile]) -> tuple[list[list[ModelPile]], list[ModelPile]]:
    """The rows, and the piles in none. Pipes too far apart for locks make a row only if the model has no other."""
    if not piles:
        return [], []
    centres, diameters = np.array([pile.stack.centre for pile in piles]), np.array([pile.pipe.D for pile in piles])
    found = [chain for chain in chains(centres, diameters) if len(chain) > 1]
    rows = [chain for chain in found if Row(centres[chain], diameters[chain]).gaps.min() <= LOCKED] or found
    used = {index for chain in rows for index in chain}
    return [[piles[index] for index in chain] for chain in rows], [p for i, p in enumerate(piles) if i not in used]


@dataclass(frozen=True)
class Part:
    """Neighbours in a row, by their place in it; `deep` are those that are embedded."""

    indices: list[int]
    deep: list[int]


class ModelRow:
    """`short` holds the GlobalIds of the short piles, where the job names them."""

    def __init__(
        self,
        finder: PileFinder,
        entry: WallEntry,
        piles: list[ModelPile],
        grounds: list[float | None],
        short: frozenset[str] | None,
    ) -> None:
        self.piles, self.grounds = piles, grounds
        self.row = row = _row(piles)
        for pile in piles:
            finder.look_inside(pile)
        self.locks, self.lock_free = find_locks(finder, row, piles)
        self.capping = find_cap(finder, row, piles)
        for pile, over in zip(piles, self.capping.over, strict=True):
            fill_up_to_cap(pile, over)
        self.toes = [pile.toe for pile in piles]
        self.depths = [(pile.top if z is None else z) - pile.toe for pile, z in zip(piles, grounds, strict=True)]
        self.deep = ~self._short(short)
        if short is None and not (entry.loads or entry.combinations):
            self._level_staggered_toes()
        self.widths = row.widths(self.deep)
        seen = Counter(pile.name for pile in piles)
        self.names = [p.name if seen[p.name] == 1 else f"{p.name} ({i})" for i, p in enumerate(piles, 1)]

    def _short(self, named: frozenset[str] | None) -> Mask:
        if named is not None:
            short = np.array([any(member.guid in named for member in pile.members) for pile in self.piles])
            return short & ~short.all()
        return short_piles(self.toes, self.depths)

    def _level_staggered_toes(self) -> None:
        """Like piles whose toes alternate by a little all hold the soil, and are checked to the higher toe."""
        for index in np.flatnonzero(~self.deep).tolist():
            around = range(max(index - 1, 0), min(index + 2, len(self.piles)))
            alike = all(self._signature(other)[0] == self._signature(index)[0] for other in around)
            if alike and self.depths[index] >= STAGGERED * max(self.depths[other] for other in around):
                self.deep[index] = True
                for other in around:
                    self.toes[other] = max(self.toes[other], self.piles[index].toe)

    def _signature(self, index: int) -> tuple[object, list[float]]:
        """What has to be equal, and the levels that have to be close, for two piles to be checked as one."""
        pile = self.piles[index]
        infill, cages = [(x.kind, x.grade) for x in pile.infill], [replace(x, top=0, bottom=0) for x in pile.cages]
        same = pile.pipe, pile.steel.grade, pile.designation.lock, pile.refusal and pile.refusal.reason.code
        levels = [pile.top, pile.toe, *(level for x in pile.infill for level in (x.top, x.bottom))]
        levels += [level for x in pile.cages for level in (x.top, x.bottom)]
        return (same, infill, cages), [self.grounds[index] or 0.0, *(max(z, self.toes[index]) for z in levels)]

    def _alike(self, first: int, second: int) -> bool:
        (a, levels_a), (b, levels_b) = self._signature(first), self._signature(second)
        pitch = abs(self.widths[second] / self.widths[first] - 1) <= SAME_PITCH
        return a == b and pitch and np.allclose(levels_a, levels_b, rtol=0, atol=SAME_LEVEL)

    def parts(self) -> list[Part]:
        """A short pile goes with the embedded one before it."""
        parts = [Part([], [])]
        for index in range(len(self.piles)):
            if self.deep[index] and parts[-1].deep and not self._alike(parts[-1].deep[0], index):
                parts.append(Part([], []))
            parts[-1].indices.append(index)
            parts[-1].deep.extend([index] if self.deep[index] else [])
        return parts

    def members(self, part: Part) -> Iterator[Member]:
        """Pipes, then infill and locks. A cap that is cast with its plugs stays a member of its own."""
        yield from (member for index in part.indices for member in self.piles[index].members)
        for index in part.indices:
            yield from (member for member in self.piles[index].inside if member not in self.capping.extent)
            yield from self.locks[index]

    def _pile(self, index: int) -> Pile:
        pile = self.piles[index]
        splices = tuple(round(level, 3) for level in pile.stack.splices)
        known = pile.infill, splices, self.lock_free[index], pile.designation.pipe
        return Pile(self.names[index], pile.pipe, pile.top, pile.toe, bool(self.deep[index]), *known)

    def found(self, part: Part) -> PileRun:
        """The worst of the part's piles: the widest pitch, the highest top and toe, and the lowest ground."""
        piles, first, last = [self.piles[index] for index in part.deep], part.indices[0], part.indices[-1]
        for pile in (self.piles[index] for index in part.indices):
            if pile.refusal:
                raise pile.refusal
        tallest, pitch = max(piles, key=lambda pile: pile.top), round(float(self.widths[part.deep].max()), 4)
        links = slice(max(first - 1, 0), last + 1)
        details = Details(
            tuple(map(self._pile, part.indices)),
            float(self.row.gaps[links].max()),
            tuple(round(miss, 4) for index, miss in self.row.corners() if first <= index <= last),
            self.capping.cap(part.indices, self.names),
            beyond=tuple(map(self._pile, range(last + 1, min(last + 3, len(self.piles))))),
        )
        grounds = [level for index in part.deep if (level := self.grounds[index]) is not None]
        spacing = float(np.diff(self.row.stations)[links].mean())
        return PileRun(
            Origin.MODEL,
            tallest.pipe,
            pitch,
            tallest.top,
            max(pile.toe for pile in piles),
            max(self.capping.crowns[index] for index in part.indices),
            min(grounds, default=None),
            1 if self.deep.all() else max(1, round(pitch / spacing)),
            tallest.steel,
            tallest.designation.lock,
            tallest.infill,
            tallest.cages,
            details,
            tuple(dict.fromkeys(note for pile in piles for note in pile.notes)),
        )
