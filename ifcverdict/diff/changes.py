"""What changed between two revisions, from their results.json files."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from calc.core import Lang, Status, Text
from ifcverdict.diff.results_file import Outcome, Verdict, read_verdicts
from mapping.issues.matching import SubjectFinder, match_members
from mapping.issues.outcome import forces_lost, not_passed
from mapping.issues.topics import ratio

LEAST_MOVE = 0.005
"""A utilisation that changes by less has not moved."""

_BROKEN = (Status.FAIL, Status.REVIEW)
_MOST_GUIDS = 3
_HEADINGS = {
    "newly_failing": Text("Newly failing", "Новые нарушения"),
    "mended": Text("Mended", "Исправлено"),
    "no_longer_checked": Text("No longer checked", "Больше не проверяется"),
    "changed": Text("Other changes of status", "Другие изменения статуса"),
    "moved": Text("Utilisations that moved", "Изменились коэффициенты использования"),
    "added": Text("Added", "Добавлено"),
    "removed": Text("Removed", "Удалено"),
}
_UNCHANGED = Text(
    "Unchanged: {count}, of which still failing: {failing}", "Без изменений: {count}, из них с нарушениями: {failing}"
)
_NOTHING = Text("Nothing changed.", "Изменений нет.")
_WAS = Text("was {guids}", "ранее {guids}")


@dataclass(frozen=True, slots=True)
class Change:
    """A subject in both revisions, and the checks that put it in its list. Where it is absent its status is None."""

    id: str
    name: str
    method: str
    guids: tuple[str, ...]
    old_guids: tuple[str, ...]
    old_status: Status | None
    status: Status | None
    old_utilisation: float | None
    utilisation: float | None
    checks: tuple[CheckChange, ...] = ()

    def render(self, lang: Lang = "en") -> str:
        known = [_guids(self.guids or self.old_guids)]
        if self.guids and self.old_guids and set(self.guids) != set(self.old_guids):
            known.append(_WAS(guids=_guids(self.old_guids)).render(lang))
        name = " ".join(self.name.split()) + (f" ({'; '.join(known)})" if known[0] else "")
        lines = [f"  {name}: {_step(self, lang)}"]
        lines += [f"    {' '.join(check.title.split())}: {_step(check, lang)}" for check in self.checks]
        return "\n".join("".join(filter(str.isprintable, line)) for line in lines)


@dataclass(frozen=True, slots=True)
class CheckChange:
    """`title` and `reason` are in the language of the file that they come from."""

    id: str
    title: str
    old_status: Status | None
    status: Status | None
    old_utilisation: float | None
    utilisation: float | None
    reason: str


@dataclass(frozen=True, slots=True)
class Diff:
    """Each subject is in one list at most: the first that fits it."""

    newly_failing: tuple[Change, ...] = ()
    mended: tuple[Change, ...] = ()
    no_longer_checked: tuple[Change, ...] = ()
    changed: tuple[Change, ...] = ()
    moved: tuple[Change, ...] = ()
    added: tuple[Change, ...] = ()
    removed: tuple[Change, ...] = ()
    unchanged: int = 0
    still_failing: int = 0

    def render(self, lang: Lang = "en") -> str:
        blocks = [
            "\n".join([f"{heading.render(lang)}: {len(changes)}", *(change.render(lang) for change in changes)])
            for key, heading in _HEADINGS.items()
            if (changes := getattr(self, key))
        ]
        rest = _UNCHANGED(count=self.unchanged, failing=self.still_failing).render(lang)
        return "\n\n".join([*(blocks or [_NOTHING.render(lang)]), rest])

    def as_json(self) -> dict[str, Any]:
        return {"format": 1, **_plain(self)}


def diff(old: Path, new: Path) -> Diff:
    """Raises `InputError` if either file is not a results.json."""
    lists: dict[str, list[Change]] = {key: [] for key in _HEADINGS}
    unchanged = []
    for before, after in _pairs(read_verdicts(old), read_verdicts(new)):
        key, checks = _classify(before, after)
        if key:
            lists[key].append(_change(before, after, checks))
        elif after:
            unchanged.append(after.status)
    lists["newly_failing"].sort(key=lambda change: -(change.utilisation or float("inf")))
    lists["moved"].sort(key=lambda change: -abs((change.utilisation or 0) - (change.old_utilisation or 0)))
    lists["removed"].sort(key=lambda change: change.old_status.rank if change.old_status else 0)
    found = {key: tuple(changes) for key, changes in lists.items()}
    return Diff(**found, unchanged=len(unchanged), still_failing=unchanged.count(Status.FAIL))


def _pairs(old: Sequence[Verdict], new: Sequence[Verdict]) -> list[tuple[Verdict | None, Verdict | None]]:
    """Of several old subjects that lead to one new one, the one with its id is taken, or else the worst."""
    members = match_members(*([mark for each in side for mark in each.identity.marks] for side in (old, new)))
    finder = SubjectFinder([each.identity for each in new], members)
    leads = [(each, index) for each in old if (index := finder.find(each.identity)) is not None]
    leads.sort(key=lambda lead: (lead[0].identity.id != new[lead[1]].identity.id, lead[0].status.rank))
    earlier: dict[int, Verdict] = {}
    for before, index in leads:
        earlier.setdefault(index, before)
    found = set(earlier.values())
    return [
        *((earlier.get(index), after) for index, after in enumerate(new)),
        *((before, None) for before in old if before not in found),
    ]


def _classify(old: Verdict | None, new: Verdict | None) -> tuple[str, Sequence[str]]:
    """The list that a subject belongs in, and the ids of the checks that put it there."""
    if new is None:
        return "removed", ()
    failed = _ids(old, (Status.FAIL,))
    fresh = [id_ for id_ in _ids(new, (Status.FAIL,)) if id_ not in failed]
    if new.status is Status.FAIL and (fresh or old is None or old.status is not Status.FAIL):
        return "newly_failing", fresh
    if old is None:
        return "added", ()
    raised, broken = _ids(old, _BROKEN), _ids(new, _BROKEN)
    outcomes = [(check.id, check.status) for check in new.checks]
    owed = not_passed(raised, outcomes, forces_lost(old.loading, new.loading, new.unmatched))
    if old.status in _BROKEN and new.status not in _BROKEN and not owed and (raised or new.status is Status.PASS):
        return "mended", raised
    skipped = set(_ids(new, (Status.NOT_CHECKED,))) - set(_ids(old, (Status.NOT_CHECKED,)))
    lost = [id_ for id_ in owed if id_ not in broken] + [id_ for id_ in _ids(old, (Status.PASS,)) if id_ in skipped]
    unchecked = (Status.NOT_CHECKED, Status.NOT_APPLICABLE)
    if lost or (new.status in unchecked and old.status not in unchecked):
        return "no_longer_checked", lost or sorted(skipped)
    before, after = _worst_by_id(old), _worst_by_id(new)
    if turned := [
        id_ for id_ in (*raised, *broken) if id_ not in before or before[id_].status is not after[id_].status
    ]:
        return "changed", turned
    if old.status is not new.status:
        return "changed", ()
    moved = [id_ for id_, check in after.items() if id_ in before and _has_moved(before[id_], check)]
    return ("moved", moved) if moved or _has_moved(old, new) else ("", ())


def _has_moved(old: Outcome | Verdict, new: Outcome | Verdict) -> bool:
    if old.utilisation is None or new.utilisation is None:
        return old.utilisation != new.utilisation
    return abs(old.utilisation - new.utilisation) >= LEAST_MOVE


def _ids(verdict: Verdict | None, statuses: Sequence[Status]) -> list[str]:
    return list(dict.fromkeys(check.id for check in verdict.checks if check.status in statuses)) if verdict else []


def _worst_by_id(verdict: Verdict | None) -> dict[str, Outcome]:
    found: dict[str, Outcome] = {}
    for check in sorted(verdict.checks if verdict else (), key=lambda c: (c.status.rank, -(c.utilisation or 0))):
        found.setdefault(check.id, check)
    return found


def _change(old: Verdict | None, new: Verdict | None, ids: Iterable[str]) -> Change:
    before, after = _worst_by_id(old), _worst_by_id(new)
    checks = []
    for id_ in dict.fromkeys(ids):
        was, now = before.get(id_), after.get(id_)
        checks.append(CheckChange(id_, (now or before[id_]).title, *_both(was, now), now.reason if now else ""))
    identity = next(each.identity for each in (new, old) if each)
    name = identity.name.strip() or identity.id
    guids, old_guids = (tuple(mark.guid for mark in each.identity.marks) if each else () for each in (new, old))
    return Change(identity.id, name, identity.method, guids, old_guids, *_both(old, new), tuple(checks))


def _both(
    old: Outcome | Verdict | None, new: Outcome | Verdict | None
) -> tuple[Status | None, Status | None, float | None, float | None]:
    return (
        old.status if old else None,
        new.status if new else None,
        old.utilisation if old else None,
        new.utilisation if new else None,
    )


def _step(change: Change | CheckChange, lang: Lang) -> str:
    """Such as "pass 0.82 -> fail 1.14"."""
    ends = [
        "-" if status is None else status.render(lang) + ("" if value is None else f" {ratio(value, lang)}")
        for status, value in ((change.old_status, change.old_utilisation), (change.status, change.utilisation))
    ]
    return " -> ".join(ends)


def _guids(guids: Sequence[str]) -> str:
    return ", ".join(guids[:_MOST_GUIDS]) + (f", +{len(guids) - _MOST_GUIDS}" if len(guids) > _MOST_GUIDS else "")


def _plain(value: Any) -> Any:
    if isinstance(value, Diff | Change | CheckChange):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.value if isinstance(value, Status) else value
