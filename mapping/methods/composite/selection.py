"""The job's keys for each composite member of a model, from the entries that select any part of it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ifc_io.model import Member
from mapping.concrete.settings import merge, settings_by_member
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.recognise import Found
from mapping.methods.composite.tables import Located, SpanLoad
from mapping.methods.method import Context
from mapping.runner.fingerprint import fingerprint


class Selection:
    """`base` holds each member's `[[member]]` keys."""

    def __init__(self, context: Context, entries: Sequence[Composite]) -> None:
        self._entries = entries
        self._selected = [set(context.select(entry.select)) for entry in entries]
        self._merged: dict[Hashable, Composite] = {}
        self.base = settings_by_member(context)

    def entries_for(self, members: Sequence[Member]) -> tuple[int, ...]:
        """The places of the `[[composite]]` entries that select any of these."""
        return tuple(index for index, selected in enumerate(self._selected) if not selected.isdisjoint(members))

    def settings(self, found: Found) -> Composite:
        """The `[[member]]` keys of the leading member, then every `[[composite]]` entry that selects a part."""
        base, chosen = self.base[found.lead], self.entries_for(found.members)
        key = fingerprint(base), chosen
        if key not in self._merged:
            entries = [self._entries[index] for index in chosen]
            forces = _every_case([entry.forces for entry in entries])
            loads = _every_case([entry.loads for entry in entries])
            self._merged[key] = merge(Composite, [base, *entries]).model_copy(update={"forces": forces, "loads": loads})
        return self._merged[key]


def _every_case(tables: Sequence[Sequence[Located | SpanLoad]]) -> list[Located | SpanLoad]:
    """A later entry replaces only the cases that it names."""
    kept: list[Located | SpanLoad] = []
    for rows in tables:
        named = {row.case for row in rows}
        kept = [row for row in kept if row.case not in named]
        kept += rows
    return kept
