"""Forces as analysis programs give them, matched to members by position.

    read/         the files as arrays, in the program's own axes and signs
    placing.py    fits the mesh to the model
    load.py       gives each member its rows
    conventions   which signs and axes are known, and which have to be tried
    bars, plates  the rows of one member in its own axes, under each reading
    verdicts.py   what the import adds to the results: notes, doubts and findings

This module holds only the plain data that the rest of the product sees.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from calc.core import Check, Note, Subject, Text
from ifc_io.model import Member
from mapping.forces import ForceRow
from mapping.forces.analysis.match import Match

Readings = tuple[tuple[ForceRow, ...], ...]


@dataclass(frozen=True, slots=True)
class OpenKey:
    """A key of the `[[analysis]]` entry with this number, from 1, whose value had to be tried."""

    entry: int
    key: str


@dataclass
class Applied:
    """What the analysis results give one member.

    readings: its rows under each reading of the open signs and axes, the likeliest first.
    doubts: checks that keep it from passing.
    with_all_shear: where `readings` leave the shear beside `columns` to the punching check, the same with that shear.
    """

    readings: Readings = ()
    notes: list[Note] = field(default_factory=list)
    doubts: list[Check] = field(default_factory=list)
    open_keys: set[OpenKey] = field(default_factory=set)
    with_all_shear: Readings = ()
    columns: tuple[Member, ...] = ()


@dataclass(frozen=True, slots=True)
class Imported:
    """All entries together. `findings` are subjects of their own, such as a section that differs."""

    members: Mapping[Member, Applied]
    matches: tuple[Match, ...]
    findings: tuple[Subject, ...] = ()
    warnings: tuple[Text, ...] = ()
