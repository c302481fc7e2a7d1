"""Connectors in their places along a member, gathered into rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.composite.connectors import Connector, Deck, Inclined, Rated, Seat, explain_resistance, resistance
from calc.core import Note, Sheet, Text
from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF

_ROW_LENGTH = 0.03  # in a solid slab, connectors within this length of the beam stand in one row
_ONE_RIB = 0.9  # of a deck's pitch: rows that are closer together may share a rib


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
    tension: float | None = None  # the job's resistance of one connector to uplift


class Rows:
    """Connectors that stand side by side, or in one deck rib; at least one. Raises `CannotCheck` out of range.

    For each row, `x` is its place, `fixings` its connectors and `resistance` their sum. Of that sum, `leaning[1]` and
    `leaning[-1]` are the parts from inclined connectors whose tops lie towards greater and smaller x. `mixed` says that
    the connectors are not all of one kind, and `comb` that all are the teeth of a comb.
    """

    def __init__(self, connection: Connection, seat: Seat, length: float) -> None:
        self._seat, self.length = seat, length
        ribs = connection.deck if connection.deck and connection.deck.across else None
        self.fixings = _in_rows(connection.fixings, ribs.rib_width if ribs else _ROW_LENGTH)
        self.x: Array = np.array([_mean_place(row) for row in self.fixings])
        self._per_rib = [len(row) for row in self.fixings]
        if ribs and ribs.pitch:
            for index in np.flatnonzero(np.diff(self.x) < _ONE_RIB * ribs.pitch).tolist():
                self._per_rib[index] = self._per_rib[index + 1] = 2

        by_lean = {lean: np.zeros(len(self.x)) for lean in (0, 1, -1)}
        known: dict[tuple[Connector, int], float] = {}
        for index, row in enumerate(self.fixings):
            for fixing in row:
                connector, per_rib = fixing.connector, self._per_rib[index]
                if (connector, per_rib) not in known:
                    known[connector, per_rib] = resistance(connector, seat, per_rib)
                lean = connector.lean if isinstance(connector, Inclined) else 0
                by_lean[lean][index] += known[connector, per_rib]
        self.resistance: Array = by_lean[0] + by_lean[1] + by_lean[-1]
        self.leaning: dict[int, Array] = {1: by_lean[1], -1: by_lean[-1]}
        self.mixed = len({fixing.connector for fixing in connection.fixings}) > 1
        self.comb = all(isinstance(each.connector, Rated) and each.connector.comb for each in connection.fixings)

    @cached_property
    def edges(self) -> Array:
        """Each row serves the seam up to half-way to its neighbours. An end within a pitch of a row is not counted."""
        x = self.x
        edges = np.concatenate([[0.0], (x[1:] + x[:-1]) / 2, [self.length]])
        if len(x) > 1:
            first_pitch, last_pitch = x[1] - x[0], x[-1] - x[-2]
            if x[0] <= first_pitch + ROUND_OFF:
                edges[0] = max(x[0] - first_pitch / 2, 0.0)
            if self.length - x[-1] <= last_pitch + ROUND_OFF:
                edges[-1] = min(x[-1] + last_pitch / 2, self.length)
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
        for connector in dict.fromkeys(fixing.connector for fixing in self.fixings[row]):
            explain_resistance(sheet, connector, self._seat, self._per_rib[row])


def _in_rows(fixings: Sequence[Fixing], row_length: float) -> list[list[Fixing]]:
    rows: list[list[Fixing]] = []
    for fixing in sorted(fixings, key=lambda each: each.x):
        if rows and fixing.x - rows[-1][0].x <= row_length:
            rows[-1].append(fixing)
        else:
            rows.append([fixing])
    return rows


def _mean_place(row: Sequence[Fixing]) -> float:
    return float(np.mean([fixing.x for fixing in row]))
