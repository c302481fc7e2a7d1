"""Forces on members, in SI, whatever table or model they came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING

from calc.core import Text
from ifc_io.model import Member

if TYPE_CHECKING:
    from mapping.forces.analysis import Imported


@dataclass(frozen=True, slots=True)
class ForceRow:
    """One load case at one place. A component that was not given is absent from the mappings, never zero.

    Linear members take N, My, Mz, Qy, Qz and the torque T. Plates take Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy per metre.
    N is positive in tension, My with tension on the -z side, Mz with tension on the -y side. In a plate Mx and My
    stress the bars along x and y, and are positive with tension on the -z side.

    `long_share` is the long-term part of the load, from 0 to 1. `long` and `characteristic_long` are that part as
    forces of their own; they are empty where not given, and outrank the share. Rows that are not `concurrent` are the
    extremes of an envelope: those of one case at different places are not one combination. `source` names the row for
    messages. A row that lacks a place acts all along the member, or only `within` a (from, to) in x and one in y.
    A `rebuilt` row was not given: it is read off the diagram between two that were.
    """

    case: str
    design: Mapping[str, float]
    x: float | None = None
    y: float | None = None
    long_share: float | None = None
    characteristic: Mapping[str, float] = field(default_factory=dict)
    source: str = field(default="", compare=False)
    long: Mapping[str, float] = field(default_factory=dict)
    characteristic_long: Mapping[str, float] = field(default_factory=dict)
    concurrent: bool = True
    within: tuple[tuple[float, float], ...] | None = None
    rebuilt: bool = False

    def __reduce__(self) -> tuple[object, ...]:
        """Twice as quick as a dataclass's own, and a slab's thousands of rows may go to another core."""
        return ForceRow, _fields_of(self)

    @property
    def stretch(self) -> tuple[float, float] | None:
        """The part of a linear member that a row with no place is for, unless that is all of it."""
        return self.within[0] if self.within and self.x is None else None


_fields_of = attrgetter(*(each.name for each in fields(ForceRow)))


@dataclass(frozen=True, slots=True)
class Forces:
    """`unmatched` words each row that fits no member. `unusable` words, by member, each row that cannot be applied.

    The model's own results may leave their signs open. `readings` then has all of a member's rows under each reading,
    and `rows` has the first. `tabled` members are those that the table names; where their results in the model are
    open or incomplete, `rows` has only the table's. `unloaded` are the elements that no row names, of members that
    have rows for their other elements.
    """

    rows: Mapping[Member, tuple[ForceRow, ...]] = field(default_factory=dict)
    unmatched: tuple[Text, ...] = ()
    unusable: Mapping[Member, tuple[Text, ...]] = field(default_factory=dict)
    readings: Mapping[Member, tuple[tuple[ForceRow, ...], ...]] = field(default_factory=dict)
    tabled: frozenset[Member] = frozenset()
    unloaded: frozenset[Member] = frozenset()
    imported: Imported | None = None  # what the job's `[[analysis]]` entries add, beside their rows
    warnings: tuple[Text, ...] = ()  # the numbers of the table that no row takes
