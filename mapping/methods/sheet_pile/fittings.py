"""What joins the piles of a row: the locks between them and the cap over them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from calc.sheet_pile import Cap, Filling
from geometry.sheet_pile.rows import Row
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.sheet_pile.recognise import ModelPile, PileFinder

OFF_LINE = 0.15  # m from the row's line to the middle of a lock
WIDEST_LOCK = 0.9
OPEN_JOINT = 0.003
_TURNS = np.column_stack([np.cos(np.arange(16) * np.pi / 8 + 0.1), np.sin(np.arange(16) * np.pi / 8 + 0.1)])


def _near(finder: PileFinder, row: Row, bottom: float, top: float) -> list[Member]:
    box = np.array([[*row.centres.min(axis=0), bottom], [*row.centres.max(axis=0), top]])
    return finder.context.model.near(box, float(row.diameters.max()))


def find_locks(
    finder: PileFinder, row: Row, piles: Sequence[ModelPile]
) -> tuple[list[list[Member]], list[float | None]]:
    """For each pile: the lock elements nearest to it, and its length with no lock, where locks are modelled."""
    toes, top = np.array([pile.toe for pile in piles]), max(pile.top for pile in piles)
    members: list[list[Member]] = [[] for _ in piles]
    bottoms = np.full(len(piles) - 1, np.inf)
    own = {member for pile in piles for member in pile.members}
    for member in dict.fromkeys([*_near(finder, row, toes.min(), top), *finder.context.model.accessories]):
        if member not in own and finder.context.grades.of(member).family not in (Family.STEEL, Family.UNKNOWN):
            continue
        for part in finder.shapes(member)[1]:
            (x0, y0, z0), (x1, y1, z1) = part.bounds
            if max(x1 - x0, y1 - y0) > WIDEST_LOCK or min(z1, top) - max(z0, toes.min()) < 1:
                continue
            (station,), (distance,) = row.locate([((x0 + x1) / 2, (y0 + y1) / 2)], float(row.diameters.max()))
            nearest = int(np.abs(row.stations - station).argmin())
            if distance <= OFF_LINE and abs(station - row.stations[nearest]) > 0.45 * row.diameters[nearest]:
                members[nearest] += [] if member in own else [member]
                if 0 <= (link := int(np.searchsorted(row.stations, station)) - 1) < len(bottoms):
                    bottoms[link] = min(bottoms[link], z0)
    # Between two piles a lock need reach no lower than the shorter does.
    reach = np.maximum(toes[:-1], toes[1:])
    free: list[float | None] = []
    for index, pile in enumerate(piles):
        links = slice(max(index - 1, 0), index + 1)
        lugs = [piece.lugs - reach[links].min() for piece in pile.stack.pieces if piece.lugs is not None]
        lengths = [length for length in (bottoms - reach)[links] if np.isfinite(length)] or lugs[:1]
        free.append(float(max(lengths)) if lengths else None)
    return members, free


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
        members = {member for index in indices for member in self.over[index]}
        pieces = [np.ptp(self.extent[member]) for member in members]
        pours = [np.ptp([self.extent[other] for other in self.poured_with[member]]) for member in members]
        bare = tuple(names[index] for index in indices if not self.over[index])
        split = tuple(names[i] for i in indices if len({self.poured_with[member] for member in self.over[i]}) > 1)
        return Cap(float(max(pours, default=0)), float(max(pieces, default=0)), bare, split)


def _probes(pile: ModelPile) -> Array:
    """Rings of points that a cap holds: two just outside the pipe's top, then two just above it."""
    radius = pile.pipe.D / 2
    rings = ((radius + 0.02, -0.05), (radius + 0.02, 0.05), (0.95 * radius, 0.01), (0.95 * radius, 0.1))
    return np.array([np.column_stack([pile.stack.centre + r * _TURNS, np.full(16, pile.top + z)]) for r, z in rings])


def _touch(first: Member, second: Member) -> bool:
    pairs = ((first, second), (second, first))
    return any(a.solid.contains(b.solid.vertices, OPEN_JOINT).any() for a, b in pairs)


def find_cap(finder: PileFinder, row: Row, piles: Sequence[ModelPile]) -> Capping:
    probes, tops = np.array([_probes(pile) for pile in piles]), [pile.top for pile in piles]
    pipes, infill = ({member for pile in piles for member in getattr(pile, name)} for name in ("members", "inside"))
    held: dict[Member, Mask] = {}
    for member in _near(finder, row, min(tops), max(tops)):
        if member not in pipes and finder.context.grades.of(member).family in (Family.CONCRETE, Family.UNKNOWN):
            low, high = member.solid.bounds
            close = ((probes >= low) & (probes <= high)).all(axis=-1)
            inside = np.zeros_like(close)
            inside[close] = member.solid.contains(probes[close])
            if inside[:, :2].any() if member in infill else inside.any():
                held[member] = np.asarray(inside.any(axis=1))
    capping = Capping([[] for _ in piles], tops.copy())
    for index, pile in enumerate(piles):
        over = [member for member, directions in held.items() if directions[index].any()]
        if over and np.any([held[member][index] for member in over], axis=0).mean() >= 0.5:
            capping.over[index] = over
            capping.crowns[index] = max(_crown(member, pile) for member in over)
    members = list(dict.fromkeys(member for over in capping.over for member in over))
    for member in members:
        stations = row.locate(member.solid.vertices)[0]
        capping.extent[member], capping.poured_with[member] = (stations.min(), stations.max()), frozenset([member])
    for first, second in combinations(members, 2):
        (a, b), (c, d) = capping.extent[first], capping.extent[second]
        if max(a, c) - min(b, d) < 0.1 and _touch(first, second):
            pour = capping.poured_with[first] | capping.poured_with[second]
            capping.poured_with |= dict.fromkeys(pour, pour)
    return capping


def fill_up_to_cap(pile: ModelPile, over: Sequence[Member]) -> None:
    """Infill that is modelled up to the underside of the cap goes on to the top of the pipe, which the cap fills."""
    if pile.infill and pile.infill[0].top < pile.top and pile.infill[0].kind in (Filling.CONCRETE, Filling.SAND_CEMENT):
        axis = np.column_stack([np.tile(pile.stack.centre, (9, 1)), np.linspace(pile.infill[0].top, pile.top, 9)])
        if any(member.solid.contains(axis, OPEN_JOINT).all() for member in over):
            pile.infill = (replace(pile.infill[0], top=pile.top), *pile.infill[1:])


def _crown(member: Member, pile: ModelPile) -> float:
    """The top of a cap over one pile, to the centimetre."""
    levels = np.arange(member.solid.bounds[1, 2], pile.top, -0.01)
    inside = member.solid.contains(np.column_stack([np.tile(pile.stack.centre, (len(levels), 1)), levels]), 1e-4)
    return round(float(levels[inside].max(initial=pile.top)), 3)
