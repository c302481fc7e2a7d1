"""Forces at the places where a member's section changes, which the rows of a table seldom name.

Each case that is one diagram gives its forces there (`calc.composite.diagram`). Rows that are an envelope give three
lines instead: through the greatest moments, the least moments and the greatest shears.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from calc.composite.diagram import Diagram
from calc.composite.documents import assumption
from geometry.tolerances import SAME_PLACE, SIZE_DECIMALS
from mapping.forces import ForceRow

_VECTORS = ("design", "characteristic", "long", "characteristic_long")
_ENVELOPES: tuple[Callable[[ForceRow], float], ...] = (
    lambda row: row.design.get("My", 0.0),
    lambda row: -row.design.get("My", 0.0),
    lambda row: abs(row.design.get("Qz", 0.0)),
)

INTERPOLATED = assumption(
    "Where the section changes between two rows of forces, it is checked under forces interpolated between them.",
    "Сечения, изменяющиеся между двумя строками усилий, проверены на усилия, найденные интерполяцией.",
)


def place_of(row: ForceRow) -> float:
    return round(row.x or 0.0, SIZE_DECIMALS)


def diagram_of(rows: Sequence[ForceRow]) -> Diagram:
    """The design forces of rows that each have an x."""
    rows = sorted(rows, key=place_of)
    x = np.array([place_of(row) for row in rows])
    N, M = (np.array([row.design.get(name, 0.0) for row in rows]) for name in ("N", "My"))
    Q = np.array([row.design.get("Qz", np.nan) for row in rows])
    return Diagram(rows[0].case, x, N, M, None if np.isnan(Q).any() else Q)


def sort_out(rows: Sequence[ForceRow]) -> tuple[list[list[ForceRow]], list[ForceRow]]:
    """Of the rows that have an x: the cases that are each one diagram, in order of x; and those of envelopes."""
    cases: dict[str, list[ForceRow]] = {}
    for row in rows:
        if row.x is not None:
            cases.setdefault(row.case, []).append(row)
    diagrams, envelope = [], []
    for own in cases.values():
        if all(row.concurrent for row in own) and diagram_of(own).moment_jump() is None:
            diagrams.append(sorted(own, key=place_of))
        else:
            envelope += own
    return [own for own in diagrams if place_of(own[0]) < place_of(own[-1])], envelope


def rows_at(places: Sequence[float], rows: Sequence[ForceRow]) -> list[ForceRow]:
    """A further row for each place that lies between two rows of a line."""
    if not places:
        return []
    lines, envelope = sort_out(rows)
    at_each: dict[float, list[ForceRow]] = {}
    for row in sorted(envelope, key=place_of):
        at_each.setdefault(place_of(row), []).append(row)
    if len(at_each) > 1:
        lines += [[max(own, key=measure) for own in at_each.values()] for measure in _ENVELOPES]
    found: list[ForceRow] = []
    for line in lines:
        found += _along(line, places)
    return found


def _along(line: Sequence[ForceRow], places: Sequence[float]) -> Iterator[ForceRow]:
    diagram = diagram_of(line)
    at = np.array([x for x in places if diagram.x[0] < x < diagram.x[-1]])
    moments, shears = diagram.moments(at).tolist(), diagram.shears(at).tolist()
    for x, My, Qz in zip(at.tolist(), moments, shears, strict=True):
        beyond = int(np.searchsorted(diagram.x, x))
        before, after = line[beyond - 1], line[beyond]
        part = (x - place_of(before)) / (place_of(after) - place_of(before))
        vectors = {name: _blend(getattr(before, name), getattr(after, name), part) for name in _VECTORS}
        design = vectors["design"]
        if straight := design.get("My"):  # the other moments bulge as the design one does
            for name in _VECTORS[1:]:
                if "My" in vectors[name]:
                    vectors[name]["My"] += (My - straight) * np.clip(vectors[name]["My"] / straight, 0.0, 1.0)
        design |= {name: force for name, force in (("My", My), ("Qz", Qz)) if name in design}
        nearer = before if part < 0.5 else after
        yield replace(nearer, x=x, **vectors)  # type: ignore[arg-type]


def _blend(first: Mapping[str, float], second: Mapping[str, float], part: float) -> dict[str, float]:
    return {name: force + part * (second[name] - force) for name, force in first.items() if name in second}


def reaches(rows: Sequence[ForceRow], x: float, slack: float = SAME_PLACE) -> bool:
    """Whether one of the rows acts at a place."""
    for row in rows:
        start, end = (row.x, row.x) if row.x is not None else row.stretch or (x, x)
        if start - slack <= x <= end + slack:
            return True
    return False
