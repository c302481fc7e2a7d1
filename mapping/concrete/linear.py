"""What beams, columns and piles share, with or without a steel part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import Note, Text
from calc.sp63.design import WEAKEST, Load, Station
from geometry.solids.frame import Array
from ifc_io.model import Kind
from mapping.concrete.body import Body
from mapping.concrete.loads import significant
from mapping.concrete.long_term import long_forces
from mapping.concrete.restraint import FAVOURABLE_FACTOR, Restraint
from mapping.forces import ForceRow

_AT_RESTRAINT = 0.5  # a joint no further from the axis of a beam is at that beam

COMPONENTS = ("N", "My", "Mz", "Qy", "Qz")
LENGTH = Text("Length", "Длина")
MAIN_BARS = Text("Main bars at mid-length", "Продольная арматура в середине длины")
LOAD_FACTOR = Text("Least load factor over the cases", "Наименьший коэффициент запаса по загружениям")


def restraint_of(body: Body) -> Restraint:
    """The soil may hold a pile all along, so its most favourable effective length is none."""
    shortest = 0.0 if body.kind is Kind.PILE else FAVOURABLE_FACTOR
    return Restraint(body=body, length=body.length, planes=("y", "z"), shortest=shortest, framed=True)


def load_of(row: ForceRow, stations: tuple[Station, ...], area: float, size: Array) -> Load:
    """A row of forces on the sections that it meets.

    The `area` and the `size` (b, h) of the member's section tell a force from an analysis program's rounding.
    """
    b, h = size.tolist()
    per_stress = {"N": area, "My": area * h / 6, "Mz": area * b / 6}
    N, My, Mz = (significant(row.design.get(name, 0.0), each) for name, each in per_stress.items())
    load = Load(
        case=row.case,
        stations=stations,
        N=N,
        My=My,
        Mz=Mz,
        long_share=row.long_share or 0.0,
        characteristic={name: value for name, value in row.characteristic.items() if name in per_stress},
        characteristic_long={name: value for name, value in row.characteristic_long.items() if name in per_stress},
        located=row.x is not None,
        x=row.x,
    )
    if not row.long:
        return load
    long = long_forces(row)
    N, My, Mz = (significant(long.get(name, 0.0), each) for name, each in per_stress.items())
    return load.with_long_part((N, My, Mz))


def in_its_storey(load: Load, row: ForceRow, body: Body) -> Load:
    """A row for one element of a joined member takes that element's free length, if it lies in just one."""
    if row.stretch is None or body.holds is None:
        return load
    start, end = row.stretch
    for lengths in (body.holds.about_y, body.holds.about_z):
        if any(start + _AT_RESTRAINT < each.end < end - _AT_RESTRAINT for each in lengths.possible):
            return load
    return replace(load, x=(start + end) / 2)


def notes_on(rows: Sequence[ForceRow]) -> list[Note]:
    """What is assumed for the rows that give no position."""
    return [WEAKEST] if any(row.x is None for row in rows) else []
