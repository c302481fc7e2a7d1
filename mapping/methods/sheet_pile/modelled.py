"""Rows of piles in a model, split into runs that share one cross-section.

1. The piles are ordered into rows, and each gets its ground level, infill, locks and cap.
2. Piles that only close the wall between deeper ones are short. The others each hold a width of wall.
3. A row is split wherever the embedded piles change in section, level or pitch.
4. Each part is checked as the worst of its piles.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from calc.core import Origin
from calc.core.units import m
from calc.sheet_pile import Cage, Details, Filling, Pile, Pipe
from geometry.sheet_pile.rows import LOCKED, Row, chains, short_piles
from geometry.solids.boxes import Mask
from geometry.tolerances import (
    PLACE_DECIMALS,
    SAME_PILE_LEVEL,
    SAME_PLACE,
    SIZE_DECIMALS,
)
from ifc_io.model import Member
from mapping.methods.sheet_pile.design import PileRun
from mapping.methods.sheet_pile.entry import WallEntry
from mapping.methods.sheet_pile.fittings import fill_up_to_cap, find_cap, find_locks
from mapping.methods.sheet_pile.lengths import weakest_of
from mapping.methods.sheet_pile.recognise import ModelPile, PileFinder

SAME_PITCH = 0.03  # as a share of it
STAGGERED = 0.85  # of its neighbours' embedment: a pile that reaches this far is no short one
AS_NEAR = 1 * m  # a ground point also serves rows that are no more than this further from it than the nearest


def _row(piles: Sequence[ModelPile]) -> Row:
    return Row(np.array([pile.stack.centre for pile in piles]), np.array([pile.pipe.D for pile in piles]))


def levels_along(
    given: Sequence[tuple[float, float, float]], level: float | None, rows: Sequence[Sequence[ModelPile]]
) -> Iterator[list[float | None]]:
    """The ground or the water at each pile of each row: by the points given, or else at the one level.

    A row takes the points that are nearest to it, or all if none is.
    """
    if not given:
        yield from ([level] * len(piles) for piles in rows)
        return
    points, lines = np.array(given), [_row(piles) for piles in rows]
    distances = np.array([line.locate(points, SAME_PLACE)[1] for line in lines])
    for line, near in zip(lines, distances <= distances.min(axis=0) + AS_NEAR, strict=True):
        own = points[near] if near.any() else points
        stations = line.locate(own)[0]
        order = np.argsort(stations)
        yield np.interp(line.stations, stations[order], own[order, 2]).round(PLACE_DECIMALS).tolist()


def is_locked(piles: Sequence[ModelPile]) -> bool:
    """Whether any two neighbours stand close enough for a lock."""
    return bool(_row(piles).gaps.min() <= LOCKED)


def find_rows(piles: Sequence[ModelPile]) -> tuple[list[list[ModelPile]], list[ModelPile]]:
    """The rows, and the piles in none. Pipes too far apart for locks make a row only if the model has no other."""
    if not piles:
        return [], []
    centres = np.array([pile.stack.centre for pile in piles])
    diameters = np.array([pile.pipe.D for pile in piles])
    rows = []
    for indices in chains(centres, diameters):
        if len(indices) > 1:
            rows.append([piles[index] for index in indices])
    locked = [row for row in rows if is_locked(row)]
    rows = locked or rows
    in_rows = set(chain.from_iterable(rows))
    return rows, [pile for pile in piles if pile not in in_rows]


@dataclass(frozen=True)
class _Makeup:
    """What has to be equal, levels apart, for two piles to be checked as one."""

    pipes: tuple[tuple[Pipe, str | None], ...]
    lock: str
    refusal: str | None
    infill: tuple[tuple[Filling, str | None], ...]
    cages: tuple[Cage, ...]

    @staticmethod
    def of(pile: ModelPile) -> _Makeup:
        return _Makeup(
            pipes=tuple((length.pipe, length.steel.grade) for length in pile.lengths),
            lock=pile.designation.lock,
            refusal=pile.refusal.reason.code if pile.refusal else None,
            infill=tuple((part.kind, part.grade) for part in pile.infill),
            cages=tuple(replace(cage, top=0, bottom=0) for cage in pile.cages),
        )


@dataclass(frozen=True)
class Part:
    """Neighbours in a row, by their place in it; `deep` are those that are embedded."""

    indices: list[int]
    deep: list[int]

    @property
    def links(self) -> slice:
        """The row's links between these piles, and to the next pile on each side."""
        return slice(max(self.indices[0] - 1, 0), self.indices[-1] + 1)


class ModelRow:
    """`short` holds the GlobalIds of the short piles, where the job names them."""

    def __init__(
        self,
        finder: PileFinder,
        entry: WallEntry,
        piles: list[ModelPile],
        grounds: list[float | None],
        waters: list[float | None],
        short: frozenset[str] | None,
    ) -> None:
        self.piles, self.grounds, self.waters = piles, grounds, waters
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
            alike = all(_Makeup.of(self.piles[other]) == _Makeup.of(self.piles[index]) for other in around)
            if alike and self.depths[index] >= STAGGERED * max(self.depths[other] for other in around):
                self.deep[index] = True
                for other in around:
                    self.toes[other] = max(self.toes[other], self.piles[index].toe)

    def _levels(self, index: int) -> list[float]:
        """Those that have to be close for two piles to be checked as one. None counts below the checked toe."""
        pile = self.piles[index]
        levels = [pile.top, pile.toe]
        for part in pile.infill:
            levels += [part.top, part.bottom]
        for cage in pile.cages:
            levels += [cage.top, cage.bottom]
        return [max(level, self.toes[index]) for level in levels]

    def _alike(self, first: int, second: int) -> bool:
        """The same pile in the same ground and water."""
        for levels in (self.grounds, self.waters):
            if abs((levels[first] or 0.0) - (levels[second] or 0.0)) > SAME_PILE_LEVEL:
                return False
        return self._same_pile(first, second)

    def _same_pile(self, first: int, second: int) -> bool:
        if _Makeup.of(self.piles[first]) != _Makeup.of(self.piles[second]):
            return False
        same_pitch = abs(self.widths[second] / self.widths[first] - 1) <= SAME_PITCH
        return same_pitch and np.allclose(self._levels(first), self._levels(second), rtol=0, atol=SAME_PILE_LEVEL)

    def parts(self) -> list[Part]:
        """A short pile goes with the embedded one before it."""
        parts = [Part([], [])]
        for index in range(len(self.piles)):
            if self.deep[index] and parts[-1].deep and not self._alike(parts[-1].deep[0], index):
                parts.append(Part([], []))
            parts[-1].indices.append(index)
            if self.deep[index]:
                parts[-1].deep.append(index)
        return parts

    def families(self, parts: Sequence[Part]) -> list[list[Part]]:
        """The runs of parts that differ only in ground or water. A part with a refused pile stands alone."""
        families: list[list[Part]] = []
        open_to_more = False
        for part in parts:
            usable = not any(self.piles[index].refusal for index in part.indices)
            if usable and open_to_more and self._same_pile(families[-1][0].deep[0], part.deep[0]):
                families[-1].append(part)
            else:
                families.append([part])
            open_to_more = usable
        return families

    def members(self, part: Part) -> Iterator[Member]:
        """Pipes, then infill and locks. A cap that is cast with its plugs stays a member of its own."""
        for index in part.indices:
            yield from self.piles[index].members
        for index in part.indices:
            yield from (member for member in self.piles[index].inside if member not in self.capping.extent)
            yield from self.locks[index]

    def _pile(self, index: int) -> Pile:
        pile = self.piles[index]
        return Pile(
            name=self.names[index],
            pipe=pile.pipe,
            top=pile.top,
            toe=pile.toe,
            bearing=bool(self.deep[index]),
            infill=pile.infill,
            splices=tuple(round(level, PLACE_DECIMALS) for level in pile.stack.splices),
            lock_free=self.lock_free[index],
            designated=pile.designation.pipe,
        )

    def ground(self, part: Part) -> float | None:
        """The lowest at the part's embedded piles."""
        return min((level for index in part.deep if (level := self.grounds[index]) is not None), default=None)

    def found(self, part: Part) -> PileRun:
        """The worst of the part's piles: the widest pitch, the highest top, toe and water, and the lowest ground."""
        for index in part.indices:
            if refusal := self.piles[index].refusal:
                raise refusal
        embedded = [self.piles[index] for index in part.deep]
        tallest = max(embedded, key=lambda pile: pile.top)
        pitch = round(float(self.widths[part.deep].max()), SIZE_DECIMALS)
        spacing = float(np.diff(self.row.stations)[part.links].mean())
        waters = [level for index in part.deep if (level := self.waters[index]) is not None]
        toe = max(pile.toe for pile in embedded)
        return PileRun(
            origin=Origin.MODEL,
            pipe=tallest.pipe,
            pitch=pitch,
            top=tallest.top,
            toe=toe,
            crown=max(self.capping.crowns[index] for index in part.indices),
            ground=self.ground(part),
            pipes_per_pitch=1 if self.deep.all() else max(1, round(pitch / spacing)),
            water=max(waters, default=None),
            bearing_piles=int(self.deep.sum()),
            lengths=weakest_of([pile.lengths for pile in embedded], tallest.top, toe),
            lock=tallest.designation.lock,
            infill=tallest.infill,
            cages=tallest.cages,
            details=self._details(part),
            notes=tuple(dict.fromkeys(chain.from_iterable(pile.notes for pile in embedded))),
        )

    def _details(self, part: Part) -> Details:
        after = part.indices[-1] + 1
        next_two = range(after, min(after + 2, len(self.piles)))
        corners = [offset for index, offset in self.row.corners() if index in part.indices]
        return Details(
            piles=tuple(map(self._pile, part.indices)),
            widest_gap=float(self.row.gaps[part.links].max()),
            corners=tuple(round(offset, SIZE_DECIMALS) for offset in corners),
            cap=self.capping.cap(part.indices, self.names),
            beyond=tuple(map(self._pile, next_two)),
        )
