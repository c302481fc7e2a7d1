"""Connectors in their places along a member, gathered into rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.composite.connectors import Connector, Deck, Inclined, Seat, resistance
from calc.core import Note, Sheet, Text
from geometry.solids.frame import Array

_ONE_ROW = 0.03


@dataclass(frozen=True, slots=True)
class Fixing:
    """One connector. `y` is across the member, from the middle of the flange that it stands on."""

    x: float
    y: float
    connector: Connector
    on_web: bool = False


@dataclass(frozen=True, slots=True)
class Connection:
    """What joins the concrete to the I.

    `S_N` is the end force from temperature, shrinkage or anchorages. `continues` says whether the slab runs on past
    the start and the end. `sections` are more design sections, such as point loads. `doubt` is a reason, with its
    job lines, why the connection cannot be checked; `unknown` counts parts on the steel that were not recognised.
    """

    fixings: tuple[Fixing, ...] = ()
    deck: Deck | None = None
    rib_factor: float | None = None
    S_N: float = 0.0
    continues: tuple[bool, bool] = (False, False)
    sections: tuple[float, ...] = ()
    doubt: tuple[Text, str] | None = None
    unknown: int = 0
    notes: tuple[Note, ...] = ()
    uplift_factor: float | None = None  # S_ab over S_e, in place of (3.19)


class Rows:
    """Connectors that stand side by side, or in one deck rib; at least one. Raises `CannotCheck` out of range."""

    def __init__(self, connection: Connection, seat: Seat, length: float) -> None:
        deck, self._seat, self.length = connection.deck, seat, length
        reach = deck.rib_width if deck and deck.across else _ONE_ROW
        self.fixings: list[list[Fixing]] = []
        for fixing in sorted(connection.fixings, key=lambda each: each.x):
            if not self.fixings or fixing.x - self.fixings[-1][0].x > reach:
                self.fixings.append([])
            self.fixings[-1].append(fixing)
        self.x: Array = np.array([np.mean([fixing.x for fixing in row]) for row in self.fixings])
        gaps = np.diff(self.x, prepend=-np.inf, append=np.inf)
        crowded = np.minimum(gaps[1:], gaps[:-1]) < 0.9 * (deck.pitch or 0.0 if deck and deck.across else 0.0)
        self._per_rib = [2 if close else len(row) for row, close in zip(self.fixings, crowded, strict=True)]
        known: dict[tuple[Connector, int], float] = {}
        self.by_lean = np.zeros((len(self.x), 3))  # resistance of the upright ones, then of those leaning to +x and -x
        for index, (row, count) in enumerate(zip(self.fixings, self._per_rib, strict=True)):
            for each in (fixing.connector for fixing in row):
                if (each, count) not in known:
                    known[each, count] = resistance(each, seat, count)
                self.by_lean[index, each.lean if isinstance(each, Inclined) else 0] += known[each, count]
        self.resistance: Array = self.by_lean.sum(axis=1)
        self.mixed = len({each for each, _ in known}) > 1

    @cached_property
    def edges(self) -> Array:
        """Each row serves the seam up to half-way to its neighbours. An end within a pitch of a row is not counted."""
        edges = np.concatenate([[0.0], (self.x[1:] + self.x[:-1]) / 2, [self.length]])
        if len(self.x) > 1:
            first, last = self.x[1] - self.x[0], self.x[-1] - self.x[-2]
            edges[0] = max(self.x[0] - first / 2, 0.0) if self.x[0] <= first + 1e-9 else 0.0
            edges[-1] = (
                min(self.x[-1] + last / 2, self.length) if self.length - self.x[-1] <= last + 1e-9 else self.length
            )
        return edges

    @cached_property
    def pitches(self) -> Array:
        return np.diff(self.edges)

    def at(self, x: float) -> int:
        """The row that serves this place."""
        return int(np.searchsorted(self.edges[1:-1], x))

    def between(self, start: float, end: float) -> Array:
        """The part of each row that serves this stretch."""
        edges = np.concatenate([[min(self.edges[0], 0.0)], self.edges[1:-1], [max(self.edges[-1], self.length)]])
        return np.diff(np.clip(edges, start, end)) / np.diff(edges)

    def explain(self, sheet: Sheet, row: int) -> None:
        """Records the resistance of each kind of connector in a row."""
        for each in dict.fromkeys(fixing.connector for fixing in self.fixings[row]):
            resistance(each, self._seat, self._per_rib[row], sheet)
