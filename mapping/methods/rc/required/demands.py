"""The forces on a member with no bars, place by place, as loads and shears on a bar or on the strips of a plate.

1. Each row is completed from the job. An unknown long-term part is taken as the whole, which is cautious.
2. A beam or column also gets the rows at the peaks of its diagrams.
3. A plate's row gives loads to the strips along x and along y. |Mxy| is added to the moment of either face, and |Nxy|
   to the axial force of either sense.
4. The rows of a plate, and of a bar with many sections, are gathered into cells. Of the loads in one cell only those on
   the convex hull of (N, M) can govern, and the rest are dropped.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from calc.sp63.design import Load
from geometry.members.section_outline import Outline
from geometry.rebar.mat import STRIP
from geometry.tolerances import PLACE_DECIMALS
from mapping.concrete.between_rows import peak_rows
from mapping.concrete.body import Body
from mapping.concrete.linear import in_its_storey, load_of
from mapping.concrete.long_term import NEARLY_ALL, completed, is_open, long_forces
from mapping.forces import ForceRow

_MOST_CELLS = 20  # along the member, or along the longer side of a plate
_LEAST_CELL = 0.5
_FEW = 3  # so many loads in one place are all kept

Place = tuple[float | None, float | None]
"""An x and a y, or the middle of a cell. A coordinate is None for forces that act anywhere along it."""


@dataclass(frozen=True, slots=True)
class Demand:
    """A `load` that meets no section yet, from the `row` that acts at `place`."""

    place: Place
    load: Load
    row: ForceRow


@lru_cache(maxsize=256)
def strip_outline(thickness: float) -> Outline:
    return Outline(shapely.box(-STRIP / 2, -thickness / 2, STRIP / 2, thickness / 2))


class Demands:
    """`rows` are the completed ones. `cell` is the size of a cell, or 0 where each place stands for itself."""

    def __init__(self, body: Body, outline: Outline, rows: Sequence[ForceRow]) -> None:
        self._body, self._outline = body, outline
        filled = [completed(row, body.settings) for row in (*rows, *peak_rows(body, rows))]
        self.tries_share = any(map(is_open, filled))
        self.rows = [replace(row, long_share=NEARLY_ALL) if is_open(row) else row for row in filled]
        has_cells = body.plate or len({row.x for row in filled}) > _MOST_CELLS
        self.cell = max(max(body.length, body.width) / _MOST_CELLS, _LEAST_CELL) if has_cells else 0.0

    def place_of(self, row: ForceRow) -> Place:
        body = self._body
        return self._middle(row.x, body.length), self._middle(row.y, body.width) if body.plate else None

    def _middle(self, place: float | None, size: float) -> float | None:
        if place is None or not self.cell:
            return None if place is None else round(place, PLACE_DECIMALS)
        number = min(max(math.floor(place / self.cell), 0), math.ceil(size / self.cell) - 1)
        return round((number + 0.5) * self.cell, PLACE_DECIMALS)

    def in_bending(self, strip: str) -> list[Demand]:
        """`strip` is "x" or "y" for a plate, and empty for a bar."""
        by_place: dict[Place, list[Demand]] = {}
        area, size = self._outline.area, self._outline.size
        for row in self.rows:
            place = self.place_of(row)
            for own in _as_a_beam(row, strip) if strip else [row]:
                load = load_of(own, (), area, size)
                load = replace(load, strip=strip) if strip else in_its_storey(load, row, self._body)
                by_place.setdefault(place, []).append(Demand(place, load, row))
        return [demand for demands in by_place.values() for demand in _may_govern(demands)]


def _as_a_beam(row: ForceRow, strip: str) -> Iterator[ForceRow]:
    """The row's forces on one strip, under the names of a beam's."""
    long = long_forces(row)
    for twist in (1, -1) if row.design.get("Mxy") else (0,):
        for pull in (1, -1) if row.design.get("Nxy") else (0,):
            terms = (("N", f"N{strip}", "Nxy", pull), ("My", f"M{strip}", "Mxy", twist))
            yield replace(
                row,
                x=row.x if strip == "x" else row.y,
                design=_added(row.design, row.design, terms),
                long=_added(long, long, terms) if row.long else {},
                characteristic=_added(row.characteristic, row.design, terms),
                characteristic_long=_added(row.characteristic_long, long, terms),
            )


def _added(
    forces: Mapping[str, float], otherwise: Mapping[str, float], terms: Sequence[tuple[str, str, str, int]]
) -> dict[str, float]:
    """Each term names the sum, its own force, and the skew force with its sense. `otherwise` fills in for a part."""
    found = {}
    for name, own, skew, sense in terms:
        if own in forces or (sense and skew in forces):
            known = {**otherwise, **forces}
            found[name] = known.get(own, 0.0) + sense * abs(known.get(skew, 0.0))
    return found


def _may_govern(demands: list[Demand]) -> list[Demand]:
    """Those at a corner of the hull of the design forces, of their long-term part, or of either in service."""
    loads = [each.load for each in demands]
    if len(loads) <= _FEW or any(load.Mz for load in loads):
        return demands
    design = [(load.N, load.My) for load in loads]
    long = [load.lasting[:2] for load in loads]
    in_service = [_in_service(load.characteristic, own) for load, own in zip(loads, design, strict=True)]
    long_in_service = []
    for load, (N, M), own in zip(loads, in_service, long, strict=True):
        by_share = own if load.long else (load.long_share * N, load.long_share * M)
        long_in_service.append(_in_service(load.characteristic_long, by_share))
    kept: set[int] = set()
    for points in (design, long, in_service, long_in_service):
        number_of = {point: number for number, point in enumerate(points)}
        corners = shapely.get_coordinates(shapely.multipoints(np.array(points)).convex_hull).tolist()
        kept.update(number_of[N, M] for N, M in corners)
    return [demands[number] for number in sorted(kept)]


def _in_service(known: Mapping[str, float], otherwise: tuple[float, float]) -> tuple[float, float]:
    return known.get("N", otherwise[0]), known.get("My", otherwise[1])
