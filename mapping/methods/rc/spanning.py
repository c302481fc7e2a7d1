"""A beam, or a one-way slab, as something that bends between supports.

A slab's rows become those of beams 1 m wide: one *lane* for each place across the span. A typed member, or a beam with
no supports in the model, is one span, or a cantilever if its moments say so.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from calc.core import Check, Note, NoteKind, Origin, Text
from calc.sp63.design import Station
from calc.sp63.shear import Web
from geometry.tolerances import PLACE_DECIMALS
from mapping.concrete.body import Body
from mapping.concrete.development import Development
from mapping.forces import ForceRow
from mapping.forces.diagram import Basis, Diagram, Line, diagrams_of
from mapping.structure.holds import Span

_SLIGHT = 0.03  # of the greatest moment

PARTLY = Note(
    NoteKind.INFO,
    Text(
        "The forces do not give this for every span, support and case, so it stays among what a pass leaves out.",
        "Заданных усилий достаточно не для всех пролётов, опор и загружений, поэтому проверка остаётся в перечне не "
        "охваченных.",
    ),
)


def partly(checks: Sequence[Check]) -> list[Check]:
    return [replace(check, notes=(*check.notes, PARTLY)) for check in checks]


@dataclass(frozen=True, slots=True)
class Lane:
    """The rows at one place `across` a slab; a beam has one lane. `diagrams` are those of single cases, by name."""

    across: float | None
    rows: Sequence[ForceRow]
    diagrams: Mapping[str, Diagram]


@dataclass(frozen=True)
class Spanning:
    """`axis` is the member's axis that it spans along. Each function takes a place along it, and the lane's across.

    station: the section under a sagging or a hogging moment.
    web: for shear, with the face in tension as -1 or 1.
    width: what the bars of the whole cut are shared over; 1 in a beam.
    """

    body: Body
    axis: str
    length: float
    depth: float
    development: Development
    station: Callable[[float, float | None, bool], Station]
    web: Callable[[float, float | None, int], Web]
    width: Callable[[float], float]

    @property
    def found(self) -> tuple[Span, ...]:
        return self.body.holds.spans if self.body.holds else ()

    def lanes(self, rows: Sequence[ForceRow]) -> list[Lane]:
        given = [row for row in rows if not row.rebuilt]
        by_place = in_lanes(given, self.axis) if self.body.plate else {None: dict(enumerate(given))}
        line = self._line() if self.body.plate else self.body.line
        lanes = []
        for across, numbered in by_place.items():
            own = list(numbered.values())
            diagrams = {each.case: each for each in diagrams_of(own, line) if each.pieces and not each.envelope}
            lanes.append(Lane(across, own, diagrams))
        return lanes

    def _line(self) -> Line:
        inner = [first.end for first, _ in pairwise(self.found)]
        return Line(supports=tuple((x - self.depth, x + self.depth) for x in inner), gravity=True)

    def spans(self, diagram: Diagram | None) -> tuple[Span, ...]:
        """Those found, or else the one that this diagram shows; none if it shows a support between the ends."""
        if self.found or diagram is None:
            return self.found
        places = np.linspace(diagram.start, diagram.end, 25).tolist()
        moments = np.array([moment_at(diagram, x) or 0.0 for x in places])
        slight = _SLIGHT * np.abs(moments).max()
        if np.diff(moments, 2).max() > slight:
            return ()
        free = np.abs(moments[[0, -1]]) <= slight
        doubtful = self.body.origin is Origin.MODEL and not free.all()
        return (Span(0.0, self.length, bool(moments.max() <= slight and free.any()), self.axis, doubtful),)


def moment_at(diagram: Diagram, x: float) -> float | None:
    row = diagram.at(min(max(x, diagram.start), diagram.end))
    return row.design.get("My") if row else None


def is_known(diagram: Diagram, start: float, end: float) -> bool:
    """Whether the rows are in equilibrium all over this stretch, as far as the diagram reaches."""
    if any(start < x < end for x in diagram.breaks):
        return False
    pieces = [piece for piece in diagram.pieces if piece.start < end and start < piece.end]
    return bool(pieces) and all("My" in each.curves and each.curves["My"].basis < Basis.ESTIMATE for each in pieces)


def is_fixed(diagram: Diagram, start: float, end: float) -> bool:
    """Whether they allow no other diagram there."""
    return all(piece.fixed for piece in diagram.pieces if piece.start < end and start < piece.end)


def in_lanes(rows: Sequence[ForceRow], axis: str) -> dict[float | None, dict[int, ForceRow]]:
    """A plate's rows as those of beams along `axis`: by their place across, and by their own numbers."""
    names = {f"N{axis}": "N", f"M{axis}": "My", f"Q{axis}": "Qz"}

    def renamed(forces: Mapping[str, float]) -> dict[str, float]:
        return {new: forces[old] for old, new in names.items() if old in forces}

    lanes: dict[float | None, dict[int, ForceRow]] = {}
    for number, row in enumerate(rows):
        along, across = (row.x, row.y) if axis == "x" else (row.y, row.x)
        lane = lanes.setdefault(None if across is None else round(across, PLACE_DECIMALS), {})
        lane[number] = replace(
            row,
            x=along,
            y=None,
            design=renamed(row.design),
            long=renamed(row.long),
            characteristic=renamed(row.characteristic),
            characteristic_long=renamed(row.characteristic_long),
            within=None,
        )
    return lanes
