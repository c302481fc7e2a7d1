"""The schedule of steel: the mass of bars by class and diameter, for each mark on each storey.

A bar is counted once, whole, with the member that holds most of it. Its mass comes from its centre line and true size.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace
from math import inf

from calc.core import CannotCheck, Text
from calc.core.units import mm
from geometry.rebar.enclosure import is_stirrup
from ifc_io.model import Bar, Member
from ifc_io.read.listing import Listing, Storey
from mapping.concrete.settings import MemberSettings
from mapping.grades import Family
from mapping.results import Results
from mapping.runner.faults import attempt
from mapping.structure import Structure
from mapping.structure.bars.owners import owner_of

DENSITY = 7850.0  # kg/m³
NO_SCHEDULE = Text("The workbook has no schedule of steel: {cause}", "Ведомость расхода стали не составлена: {cause}")

Steel = tuple[str, float]
"""A class, which is empty if it is unknown, and a diameter in millimetres."""


@dataclass
class Entry:
    """The members of one mark on one storey. With no `mark`, the bars that lie in no member."""

    storey: str
    mark: str | None
    count: int = 0
    volume: float = 0.0
    masses: dict[Steel, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def mass(self) -> float:
        return sum(self.masses.values())


def with_schedule(results: Results, structure: Structure) -> Results:
    """A fault in making it costs the schedule alone, and a warning says so."""
    entries = attempt(steel_schedule, structure)
    if isinstance(entries, CannotCheck):
        return replace(results, warnings=(*results.warnings, NO_SCHEDULE(cause=entries.reason)))
    return replace(results, schedule=entries)


def steel_schedule(structure: Structure) -> tuple[Entry, ...]:
    """From the lowest storey up. It is empty for a model with no bars."""
    model = structure.model
    if not model.bars:
        return ()
    owned: dict[Member | None, list[Bar]] = defaultdict(list)
    for bar in model.bars:
        owned[owner_of(bar, model, structure.grades)].append(bar)
    settings, listings = structure.settings(), [Listing(file) for file in model.files]
    entries: dict[tuple[Storey, str], Entry] = {}
    for member in model.members:
        if member in owned or structure.grades.of(member).family is Family.CONCRETE:
            listing = listings[member.source]
            storey, mark = listing.storey(member) or Storey(inf, ""), listing.mark(member)
            entry = entries.setdefault((storey, mark), Entry(storey.name, mark))
            entry.count += 1
            entry.volume += member.solid.volume
            for bar in owned.get(member, ()):
                _add(entry, bar, _given_class(bar, member, settings[member]) or structure.grades.of(bar).grade)
    loose = Entry("", None)
    for bar in owned.get(None, ()):
        _add(loose, bar, structure.grades.of(bar).grade)
    ordered = [entries[key] for key in sorted(entries)]
    return (*ordered, loose) if loose.masses else tuple(ordered)


def _given_class(bar: Bar, member: Member, settings: MemberSettings) -> str | None:
    if settings.stirrup_rebar and member.area and is_stirrup(bar.rod, member.frame.axes[0]):
        return settings.stirrup_rebar
    return settings.rebar


def _add(entry: Entry, bar: Bar, grade: str | None) -> None:
    rod = bar.rod
    entry.masses[grade or "", round(rod.diameter / mm.scale, 1)] += DENSITY * rod.area * rod.length
