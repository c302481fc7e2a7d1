"""Finds the members that a row of forces names.

A name is looked for as it is typed, then in any letter case and with look-alike letters, then without its spaces and
dashes. A row that fits nothing, or fits two different names, is given to no member: those that it may have been meant
for are its `suspects`, and must not pass without it.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.core import InputError
from ifc_io.model import Container, Member, Model
from mapping.tables.spelling import fold, nearest

IDENTIFIERS = ("GlobalId", "Name", "Tag", "Member")
_GUID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_MOST_HINTS = 50
_MISTAKEN = str.maketrans("зoбli", "30b11")  # after `fold`: letters and digits that are typed for each other

Named = Member | Container


@dataclass(frozen=True, slots=True)
class Target:
    """`members` are named themselves, and `assemblies` holds the parts of each container that is.

    `rivals` are others that the name points to in a row with a GlobalId.
    """

    members: tuple[Member, ...] = ()
    assemblies: tuple[tuple[Member, ...], ...] = ()
    rivals: tuple[Member, ...] = ()
    suspects: tuple[Member, ...] = ()
    hint: str | None = None

    @property
    def found(self) -> tuple[Member, ...]:
        return (*self.members, *(part for parts in self.assemblies for part in parts))

    @property
    def concerned(self) -> tuple[Member, ...]:
        return (*self.found, *self.rivals, *self.suspects)


def _unspaced(text: str) -> str:
    """Whatever parts two numbers stays, as one dash: B1-1 is not B11."""
    folded = re.sub(r"(?<=\d)[\s_-]+(?=\d)", "\0", fold(text))
    return re.sub(r"[\s_-]", "", folded).replace("\0", "-")


def _bare(text: str) -> str:
    letters = re.sub(r"[\W_]", "", fold(text)).translate(_MISTAKEN)
    return re.sub(r"(?<!\d)0+(?=\d)", "", letters)


class _Index:
    """Members and assemblies by one of their texts. The looser spellings are indexed only once a row needs them."""

    def __init__(self, texts: Iterable[tuple[str, Named]]) -> None:
        self.exact: defaultdict[str, list[Named]] = defaultdict(list)
        for text, element in texts:
            if text.strip():
                self.exact[text.strip()].append(element)
        self._spelled: dict[Callable[[str], str], dict[str, list[str]]] = {}

    def get(self, text: str) -> list[Named]:
        if found := self.exact.get(text.strip()):
            return found
        alike = self._texts_like(text, fold) or self._texts_like(text, _unspaced)
        return self._having(alike) if len(set(map(fold, alike))) == 1 else []

    def resembling(self, text: str) -> list[Named]:
        return self.get(text) or self._having(self._texts_like(text, _bare))

    def _texts_like(self, text: str, spelling: Callable[[str], str]) -> list[str]:
        if spelling not in self._spelled:
            index = self._spelled[spelling] = {}
            for each in self.exact:
                index.setdefault(spelling(each), []).append(each)
        return self._spelled[spelling].get(spelling(text) or "\0", [])

    def _having(self, texts: Iterable[str]) -> list[Named]:
        return [element for text in texts for element in self.exact[text]]


class Targets:
    """A GlobalId decides alone. Otherwise a member has to fit every name and tag that the row gives."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._by_guid: defaultdict[str, list[Member]] = defaultdict(list)
        for member in model.members:
            self._by_guid[member.guid].append(member)
        self._names = _Index((each.name, each) for each in self._everything)
        self._tags = _Index((each.tag, each) for each in self._everything)
        self._known: dict[tuple[tuple[str | None, ...], bool], Target] = {}
        self._hints = 0

    @property
    def _everything(self) -> tuple[Named, ...]:
        return (*self._model.members, *self._model.containers)

    @cached_property
    def _guids(self) -> _Index:
        return _Index((each.guid, each) for each in self._everything)

    def of(self, texts: Mapping[str, str], hint: bool = True) -> Target:
        """With `hint`, a row that fits nothing gets the nearest name."""
        given = tuple(map(texts.get, IDENTIFIERS))
        key = given, hint
        if key in self._known:
            return self._known[key]
        guid, name, tag, either = (text or "" for text in given)
        if not guid and _GUID.fullmatch(either) and not self._names.get(either):
            guid, either = either, ""
        target = self._find(guid, name, tag, either) or self._missed(guid, name, tag, either, hint)
        self._known[key] = target
        return target

    def _fitting(self, name: str, tag: str, either: str) -> list[Named]:
        fitting = [index.get(text) for index, text in ((self._names, name), (self._tags, tag)) if text]
        if either:
            by_name, by_tag = self._names.exact.get(either), self._tags.exact.get(either)
            fitting.append(by_name or by_tag or self._names.get(either) or self._tags.get(either))
        named = min(fitting, key=len, default=[])
        for others in fitting:
            if others is not named:
                named = [each for each in named if each in others]
        return named

    def _find(self, guid: str, name: str, tag: str, either: str) -> Target | None:
        named = self._fitting(name, tag, either)
        if not guid:
            target = self._target(named)
            return target if target.found else None
        if members := tuple(self._by_guid.get(guid, ())):
            if any(member in named for member in members):
                return Target(members)
            others = self._target(named).found
            return Target(members, rivals=() if set(members) & set(others) else others)
        if parts := self._parts(guid):
            return Target(assemblies=(parts,))
        return None

    def _missed(self, guid: str, name: str, tag: str, either: str, hint: bool) -> Target:
        alike = self._fitting(name, tag, either)
        if guid and len(alike) == 1:
            suspects = self._target([*alike, *self._guids.get(guid)]).found
            return Target(suspects=suspects, hint=f"{alike[0].name} {alike[0].guid}")
        if not alike:
            for index, text in ((self._names, name), (self._tags, tag), (self._names, either), (self._tags, either)):
                alike = [*alike, *index.resembling(text)]
        suspects = self._target([*alike, *(self._guids.get(guid) if guid else ())]).found
        return Target(suspects=suspects, hint=self._hint(guid or name or either or tag) if hint else None)

    def _target(self, named: Sequence[Named]) -> Target:
        """An assembly that is named after one of its parts, or after an assembly within it, leaves the row to that."""
        members = tuple(each for each in named if isinstance(each, Member))
        taken = {member.guid for member in members}
        assemblies = []
        for container in sorted((each for each in named if isinstance(each, Container)), key=lambda it: len(it.parts)):
            if taken.isdisjoint(container.parts) and (parts := self._members_of(container.parts)):
                assemblies.append(parts)
                taken |= container.parts
        return Target(members, tuple(assemblies))

    def _parts(self, guid: str) -> tuple[Member, ...]:
        try:
            return self._members_of(self._model.select(guid)) if _GUID.fullmatch(guid) else ()
        except InputError:
            return ()

    def _members_of(self, guids: Iterable[str]) -> tuple[Member, ...]:
        return tuple(member for guid in sorted(guids) for member in self._by_guid.get(guid, ()))

    def _hint(self, text: str) -> str | None:
        """The search is slow, and a table for another model would ask for it on every row."""
        self._hints += 1
        if self._hints > _MOST_HINTS:
            return None
        return nearest(text, [*self._by_guid, *self._tags.exact, *self._names.exact], 0.6)
