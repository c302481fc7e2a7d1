"""A torque on a member that has no rule for torsion, and the note on a torque or an in-plane shear that is absent."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from calc.core import Check, Note, NoteKind, Rule, Text, reason
from calc.core.units import kNm
from calc.sp63 import torsion
from calc.sp63.design import WHERE, Basis, Station
from mapping.forces import ForceRow

TOO_GREAT = reason(
    "rc_torque_not_covered",
    "The torque of {torque} is over the {limit} that may be neglected, and torsion of such a member is not covered",
    "Крутящий момент {torque} больше значения {limit}, которым можно пренебречь, а кручение такого элемента расчётом "
    "не охвачено",
)
TAKEN_AS_ZERO = {
    "T": Text(
        "Where the forces give no torque T, it is taken as zero.",
        "Там, где крутящий момент T не задан, он принят равным нулю.",
    ),
    "Nxy": Text(
        "Where the forces give no in-plane shear Nxy, it is taken as zero.",
        "Там, где сдвигающее усилие Nxy не задано, оно принято равным нулю.",
    ),
}


def absent_as_zero(rows: Sequence[ForceRow], name: str) -> list[Note]:
    """The note for "T" or "Nxy", if a row lacks it."""
    return [Note(NoteKind.ASSUMPTION, TAKEN_AS_ZERO[name])] if any(name not in row.design for row in rows) else []


def torque_of(row: ForceRow) -> float:
    """The greater of the whole torque and its long-term part, with no sign."""
    return max(abs(row.design.get("T", 0.0)), abs(row.long.get("T", 0.0)))


def only_if_negligible(
    rule: Rule, basis: Basis, rows: Sequence[ForceRow], stations: Callable[[ForceRow], Iterable[Station]]
) -> list[Check]:
    """A pass if every torque is negligible in the concrete of the sections that it meets, or else `not_checked`."""
    met = []
    for row in rows:
        if T := torque_of(row):
            met += [(T, row.case, station) for station in stations(row)]
    if not met:
        return []
    T, case, station = max(met, key=lambda each: each[0] - torsion.negligible(basis, each[2].outline))
    limit, where = torsion.negligible(basis, station.outline), WHERE(case=case, place=station.place)
    if limit < T:
        return [rule.not_checked(TOO_GREAT(torque=kNm.of(T), limit=kNm.of(limit)), where=where)]
    return [torsion.check_neglected(rule, basis, T, station.outline, where)]
