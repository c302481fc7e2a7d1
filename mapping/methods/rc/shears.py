"""From rows of forces to the shears that `calc.sp63.shear` checks.

A load on the top face goes straight into the concrete above an inclined crack, so the crack carries only the shear at
its far end (8.1.33). That shear is read from the other rows of the same case, towards the span, for as long as it
keeps its sign and falls. Between two rows it is taken to fall evenly, unless their moments show that it falls later.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from calc.sp63.design import LONG_PART
from calc.sp63.shear import Shear
from geometry.tolerances import SAME_LENGTH, STATION_ROUNDING
from mapping.concrete.long_term import long_forces
from mapping.forces import ForceRow

_EVEN = 1.02  # the rise of the moment over that of an evenly falling shear, up to which the fall counts as even
_REACH = 3.0  # depths: no crack is longer

Beyond = tuple[tuple[float, float], ...]


class _Point(NamedTuple):
    x: float
    Q: float
    M: float
    row: int


def shears_of(whole: Shear, row: ForceRow, Q_name: str, N_name: str) -> list[Shear]:
    """The `whole` shear of a row on short-term strengths, and its long-term part on long-term ones."""
    part = replace(whole, case=LONG_PART(case=row.case), long_term=True)
    if row.long:
        long = long_forces(row)
        Q, N = long.get(Q_name, 0.0), long.get(N_name, 0.0)
        return [whole, replace(part, Q=Q, N=N, beyond=())] if Q else [whole]
    share = row.long_share or 0.0
    if share == 1:
        return [replace(whole, long_term=True)]
    return [whole, replace(part, Q=share * whole.Q, N=share * whole.N)] if share else [whole]


def shears_beyond(rows: Sequence[ForceRow], length: float, depth: float) -> dict[int, Beyond]:
    """By the number of the row: Qz further into the span, as `Shear.beyond` takes it, where it is known to fall."""
    cases: dict[str, list[_Point]] = {}
    for number, row in enumerate(rows):
        if row.x is not None and row.concurrent and "Qz" in row.design:
            cases.setdefault(row.case, []).append(_Point(row.x, row.design["Qz"], row.design.get("My", 0.0), number))
    found: dict[int, Beyond] = {}
    both_ways = set()
    for points in cases.values():
        mirrored = [point._replace(x=length - point.x) for point in points]
        for one_way in (points, mirrored):
            for sign in (1, -1):
                for number, beyond in _falling(one_way, sign, depth).items():
                    if number in found:
                        both_ways.add(number)
                    found[number] = beyond
    return {number: beyond for number, beyond in found.items() if number not in both_ways}


def _falling(points: Sequence[_Point], sign: int, depth: float) -> dict[int, Beyond]:
    """For the rows whose shear has this sign and falls as x grows, from a support behind them."""
    signed = [point._replace(Q=sign * point.Q) for point in points]
    # At one place, a shear of the other sign belongs to the span behind, and the greater of two comes before a load.
    line = sorted(signed, key=lambda point: (point.x, point.Q >= 0, -point.Q))
    found = {}
    for index, start in enumerate(line):
        if start.Q <= 0 or not _follows_a_support(start, line[index - 1] if index else None, depth):
            continue
        beyond, last = [(0.0, 1.0)], start
        for ahead in range(index + 1, len(line)):
            point = line[ahead]
            if not _falls_evenly(last, point) or last.x - start.x > _REACH * depth:
                break
            beyond.append((max(point.x - start.x, beyond[-1][0] + SAME_LENGTH), point.Q / start.Q))
            last = point
        if last.Q < start.Q:
            found[start.row] = tuple(beyond)
    return found


def _follows_a_support(point: _Point, before: _Point | None, depth: float) -> bool:
    """Whether the cracks that end at this point are none, or are those of an earlier row."""
    if before is None:
        return point.x <= depth
    return before.Q >= point.Q or (before.Q < 0 and point.x - before.x <= 2 * depth)


def _falls_evenly(first: _Point, second: _Point) -> bool:
    if not 0 <= second.Q <= first.Q:
        return False
    distance = second.x - first.x + STATION_ROUNDING
    return abs(second.M - first.M) <= _EVEN * distance * (first.Q + second.Q) / 2
