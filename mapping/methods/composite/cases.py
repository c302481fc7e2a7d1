"""The rows of a member's forces as diagrams, one for each case."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.composite.diagram import Diagram
from geometry.tolerances import SIZE_DECIMALS
from mapping.forces import ForceRow


def place_of(row: ForceRow) -> float:
    return round(row.x or 0.0, SIZE_DECIMALS)


def diagram_of(rows: Sequence[ForceRow]) -> Diagram:
    """The design forces of rows that each have an x."""
    rows = sorted(rows, key=place_of)
    x = np.array([place_of(row) for row in rows])
    N, M = (np.array([row.design.get(name, 0.0) for row in rows]) for name in ("N", "My"))
    Q = np.array([row.design.get("Qz", np.nan) for row in rows])
    return Diagram(rows[0].case, x, N, M, None if np.isnan(Q).any() else Q)


def combinations(rows: Sequence[ForceRow]) -> list[list[ForceRow]]:
    """The cases that are each one diagram and no envelope, with their rows in order of x."""
    cases: dict[str, list[ForceRow]] = {}
    for row in rows:
        if row.x is not None and (row.concurrent or not row.rebuilt):
            cases.setdefault(row.case, []).append(row)
    found = []
    for own in cases.values():
        diagram = diagram_of(own)
        if all(row.concurrent for row in own) and diagram.x[0] < diagram.x[-1] and diagram.moment_jump() is None:
            found.append(sorted(own, key=place_of))
    return found


def stretches_of(rows: Sequence[ForceRow], length: float) -> list[tuple[float, float]]:
    """What the rows reach: all that lies between those with an x, and the stretch of each other one."""
    found = {row.stretch or (0.0, length) for row in rows if row.x is None}
    if places := [row.x for row in rows if row.x is not None]:
        found.add((min(places), max(places)))
    return sorted(found)
