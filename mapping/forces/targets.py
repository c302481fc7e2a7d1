"""Finds the members that a row of forces names."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from calc.core import InputError
from ifc_io.model import Member, Model
from mapping.tables.spelling import fold, nearest

IDENTIFIERS = ("GlobalId", "Name", "Tag", "Member")
_GUID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_MOST_HINTS = 50


@dataclass(frozen=True, slots=True)
class Target:
    """`parts` says that the members are those of a container. `rivals` are others that the row's name points to."""

    members: tuple[Member, ...] = ()
    parts: bool = False
    rivals: tuple[Member, ...] = ()
    hint: str | None = None


class _Index:
    def __init__(self, members: tuple[Member, ...], attribute: str) -> None:
        self.exact: defaultdict[str, list[Member]] = defaultdict(list)
        self._alike: defaultdict[str, list[Member]] = defaultdict(list)
        for member in members:
            text = getattr(member, attribute).strip()
            self.exact[text].append(member)
            self._alike[fold(text)].append(member)

    def get(self, text: str) -> list[Member]:
        return self.exact.get(text.strip()) or self._alike.get(fold(text) or "\0", [])


class Targets:
    """A GlobalId decides alone. Otherwise a member has to fit every name and tag that the row gives."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._guids, self._names, self._tags = (_Index(model.members, key) for key in ("guid", "name", "tag"))
        self._known: dict[tuple[str, ...], Target] = {}
        self._hints = 0

    def of(self, texts: Mapping[str, str]) -> Target:
        key = tuple(texts.get(column, "") for column in IDENTIFIERS)
        if key not in self._known:
            self._known[key] = self._find(*key)
        return self._known[key]

    def _find(self, guid: str, name: str, tag: str, either: str) -> Target:
        if not guid and _GUID.fullmatch(either) and not self._names.get(either):
            guid, either = either, ""
        fitting = [index.get(text) for index, text in ((self._names, name), (self._tags, tag)) if text]
        if either:
            fitting.append(self._names.get(either) or self._tags.get(either))
        named = tuple(fitting[0]) if fitting else ()
        for others in fitting[1:]:
            named = tuple(member for member in named if member in others)
        if not guid:
            return Target(named) if named else Target(hint=self._hint(name or either or tag))
        if members := tuple(self._guids.exact.get(guid, ())):
            return Target(members, rivals=() if set(members) & set(named) else named)
        if parts := self._parts(guid):
            return Target(parts, parts=True)
        return Target(hint=f"{named[0].name} {named[0].guid}" if len(named) == 1 else self._hint(guid))

    def _parts(self, guid: str) -> tuple[Member, ...]:
        try:
            guids = self._model.select(guid) if _GUID.fullmatch(guid) else frozenset()
        except InputError:
            return ()
        parts: list[Member] = []
        for each in sorted(guids):
            parts += self._guids.exact.get(each, ())
        return tuple(parts)

    def _hint(self, text: str) -> str | None:
        """The search is slow, and a table for another model would ask for it on every row."""
        self._hints += 1
        if self._hints > _MOST_HINTS:
            return None
        return nearest(text, [*self._guids.exact, *self._tags.exact, *self._names.exact], 0.6)
