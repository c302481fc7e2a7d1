"""Which of a plate's many rows of forces may govern each check.

An analysis gives a row for every element and case, and nearly all of them cannot govern. So all the rows are first
taken together, as arrays, through a bound or a quick form of each check. A row is set aside only if that shows it to be
no worse than one that is kept. The check itself then runs on the rows that are left, and its result is that of all.

A row with no place, or with a place off the plate, is always kept. So is any row that a quick form does not cover.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometry.solids.boxes import Mask
from mapping.concrete.plate_map import Spot
from mapping.forces import ForceRow
from mapping.methods.rc.governing import cracks, in_plane, min_steel, shear, strength, twist
from mapping.methods.rc.governing.table import RowTable, on_the_plate
from mapping.methods.rc.normal import NormalSections
from mapping.methods.rc.plate_shear import PlateShear
from mapping.methods.rc.strip_loads import StripLoads

MANY_ROWS = 60  # with fewer, solving them all is as quick

Rows = Sequence[ForceRow]


class ForStrength(NamedTuple):
    """The rows for the strips along x and y, and those for in-plane shear, which are among both.

    `unsolved` gives each place the most that its other rows are utilised.
    """

    in_bending: Sequence[Rows]
    in_plane: Rows
    unsolved: Sequence[Spot] = ()


class AllRows:
    """Each method gives the rows for one check, in their order. Here they are all of them."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def for_min_steel(self, direction: int) -> Rows:
        return self._rows

    def for_strength(self, sections: Sequence[NormalSections]) -> ForStrength:
        return ForStrength((self._rows, self._rows), self._rows)

    def for_cracks(self, direction: int, twisted: bool) -> Rows:
        return self._rows

    def for_shear(self, plate: PlateShear) -> Rows:
        return self._rows

    def for_twisting(self) -> Rows:
        return self._rows


class GoverningRows(AllRows):
    """`placed` marks the rows that have a place on the plate."""

    def __init__(self, loading: StripLoads, rows: Rows, placed: Mask) -> None:
        super().__init__(rows)
        self._placed = placed
        self._table = RowTable(loading, self._marked(placed))
        self._shares = twist.shares(self._table)

    def for_min_steel(self, direction: int) -> Rows:
        return self._kept(min_steel.may_govern(self._table.strips[direction], self._shares[direction]))

    def for_strength(self, sections: Sequence[NormalSections]) -> ForStrength:
        table = self._table
        if table.body.settings.strength_method == "limit_forces":
            return super().for_strength(sections)
        bounds = [strength.Bound(*each) for each in zip(table.strips, self._shares, sections, strict=True)]
        sheared = in_plane.may_govern(table, bounds)
        in_bending, at_most = [], np.zeros(len(table.points))
        for bound in bounds:
            kept, utilisations = strength.may_govern(table, bound)
            in_bending.append(self._kept(kept | sheared))
            np.maximum.at(at_most, table.point, utilisations * ~sheared)
        spots = [Spot(x, y, value) for (x, y), value in zip(table.points, at_most.tolist(), strict=True)]
        return ForStrength(in_bending, self._kept(sheared), spots)

    def for_cracks(self, direction: int, twisted: bool) -> Rows:
        shares = self._shares[direction] if twisted else None
        return self._kept(cracks.may_govern(self._table.strips[direction], shares))

    def for_shear(self, plate: PlateShear) -> Rows:
        return self._kept(shear.may_govern(self._table, plate))

    def for_twisting(self) -> Rows:
        return self._kept(twist.may_govern(self._table))

    def _kept(self, of_the_table: Mask) -> Rows:
        kept = ~self._placed
        kept[self._placed] = of_the_table
        return self._marked(kept)

    def _marked(self, marks: Mask) -> Rows:
        return [self._rows[number] for number in np.flatnonzero(marks).tolist()]


def governing(loading: StripLoads, rows: Rows) -> AllRows:
    if len(rows) >= MANY_ROWS:
        placed = on_the_plate(loading.strips, rows)
        if placed.sum() >= MANY_ROWS:
            return GoverningRows(loading, rows, placed)
    return AllRows(rows)
