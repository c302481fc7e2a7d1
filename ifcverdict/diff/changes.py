"""What changed between two revisions, from their results.json files.

Each old subject is first paired with a new one, by GlobalId or else by place and shape. Each pair then goes into the
first list of `Diff` that fits it. A subject counts as mended only if every check that it broke now passes, under no
less load data than before.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from calc.core import Lang, Status, Text
from ifcverdict.diff.results_file import Outcome, Run, Verdict, read_run
from mapping.coordination import KEY as COORDINATION
from mapping.issues.matching import Mark, SubjectFinder, match_members
from mapping.issues.outcome import forces_lost, is_gone, not_passed
from mapping.issues.topics import ratio

LEAST_MOVE = 0.005
"""A utilisation that changes by less has not moved."""

_BROKEN = (Status.FAIL, Status.REVIEW)
_MOST_GUIDS = 3
HEADINGS = {
    "newly_failing": Text("Newly failing", "Новые нарушения"),
    "mended": Text("Mended", "Исправлено"),
    "no_longer_checked": Text("No longer checked", "Больше не проверяется"),
    "changed": Text("Other changes of status", "Другие изменения статуса"),
    "moved": Text("Utilisations that moved", "Изменились коэффициенты использования"),
    "added": Text("Added", "Добавлено"),
    "removed": Text("Removed", "Удалено"),
}
UNCHANGED = Text(
    "Unchanged: {count}, of which still failing: {failing}", "Без изменений: {count}, из них с нарушениями: {failing}"
)
_NOTHING = Text("Nothing changed.", "Изменений нет.")
_WAS = Text("was {guids}", "ранее {guids}")


@dataclass(frozen=True, slots=True)
class Change:
    """A subject in both revisions.

    Attributes:
        id: The subject's id in the new revision, or in the old one if it was removed.
        name: Its name, likewise.
        method: The key of its method, such as "rc".
        guids: The GlobalIds of its members now.
        old_guids: The same before.
        old_status: None if it was absent before.
        status: None if it is absent now.
        old_utilisation: None if it was absent or had no finite one.
        utilisation: The same now.
        checks: The checks that put it in its list.
    """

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
        """A line for the subject and one for each check; `lang` is "en" or "ru"."""
        known = [_guids(self.guids or self.old_guids)]
        if self.guids and self.old_guids and set(self.guids) != set(self.old_guids):
            known.append(_WAS(guids=_guids(self.old_guids)).render(lang))
        name = " ".join(self.name.split()) + (f" ({'; '.join(known)})" if known[0] else "")
        lines = [f"  {name}: {_step(self, lang)}"]
        lines += [f"    {' '.join(check.title.split())}: {_step(check, lang)}" for check in self.checks]
        return "\n".join("".join(filter(str.isprintable, line)) for line in lines)


@dataclass(frozen=True, slots=True)
class CheckChange:
    """A check in both revisions.

    Attributes:
        id: Its stable name, such as "rc.strength".
        title: In the language of the file that it comes from.
        old_status: None if it was absent before.
        status: None if it is absent now.
        old_utilisation: None if it was absent or had no finite one.
        utilisation: The same now.
        reason: Why it does not pass now, in the language of the new file.
    """

    id: str
    title: str
    old_status: Status | None
    status: Status | None
    old_utilisation: float | None
    utilisation: float | None
    reason: str


@dataclass(frozen=True, slots=True)
class Diff:
    """What changed. Each subject is in one list at most: the first that fits it.

    Attributes:
        newly_failing: It fails a check that it did not fail before.
        mended: Every check that it broke now passes, or a coordination finding is gone.
        no_longer_checked: A check that gave a verdict gives none now, or has lost its forces.
        changed: Any other change of status.
        moved: A utilisation changed by 0.005 or more.
        added: It is only in the new revision.
        removed: It is only in the old one.
        unchanged: How many subjects are in no list.
        still_failing: How many of those fail.
    """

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
        """What the command prints; `lang` is "en" or "ru"."""
        blocks = []
        for key, heading in HEADINGS.items():
            if changes := getattr(self, key):
                lines = [change.render(lang) for change in changes]
                blocks.append("\n".join([f"{heading.render(lang)}: {len(changes)}", *lines]))
        rest = UNCHANGED(count=self.unchanged, failing=self.still_failing).render(lang)
        return "\n\n".join([*(blocks or [_NOTHING.render(lang)]), rest])

    def as_json(self) -> dict[str, Any]:
        """The document that `diff --json` prints."""
        return {"format": 1, **_plain(self)}


def diff(old: Path, new: Path) -> Diff:
    """Raises `InputError` if either file is not a results.json."""
    lists: dict[str, list[Change]] = {key: [] for key in HEADINGS}
    unchanged = []
    earlier, run = read_run(old).verdicts, read_run(new)
    members = match_members(_marks(earlier), _marks(run.verdicts))
    finder = SubjectFinder([each.identity for each in run.verdicts], members)
    for before, after in _pairs(earlier, run.verdicts, finder):
        if before and before.identity.method == COORDINATION:
            key, checks = _classify_finding(before, after, run, finder)
        else:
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


def _pairs(
    old: Sequence[Verdict], new: Sequence[Verdict], finder: SubjectFinder
) -> list[tuple[Verdict | None, Verdict | None]]:
    """Of several old subjects that lead to one new one, the one with its id is taken, or else the worst."""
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


def _marks(verdicts: Iterable[Verdict]) -> list[Mark]:
    return [mark for verdict in verdicts for mark in verdict.identity.marks]


def _classify_finding(old: Verdict, new: Verdict | None, run: Run, finder: SubjectFinder) -> tuple[str, Sequence[str]]:
    """A coordination finding has no pass: once it is mended, it is absent."""
    rules = [check.id for check in old.checks]
    if new is not None:
        return ("", ()) if new.status is old.status else ("changed", rules)
    if not finder.has_any_of(old.identity):
        return "removed", ()
    return "mended" if is_gone(old.identity, rules, run.reviewed, finder, run.unread) else "no_longer_checked", rules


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
        change = CheckChange(
            id=id_,
            title=(now or before[id_]).title,
            old_status=was.status if was else None,
            status=now.status if now else None,
            old_utilisation=was.utilisation if was else None,
            utilisation=now.utilisation if now else None,
            reason=now.reason if now else "",
        )
        checks.append(change)
    identity = next(each.identity for each in (new, old) if each)
    return Change(
        id=identity.id,
        name=identity.name.strip() or identity.id,
        method=identity.method,
        guids=_guids_of(new),
        old_guids=_guids_of(old),
        old_status=old.status if old else None,
        status=new.status if new else None,
        old_utilisation=old.utilisation if old else None,
        utilisation=new.utilisation if new else None,
        checks=tuple(checks),
    )


def _guids_of(verdict: Verdict | None) -> tuple[str, ...]:
    return tuple(mark.guid for mark in verdict.identity.marks) if verdict else ()


def _step(change: Change | CheckChange, lang: Lang) -> str:
    """Such as "pass 0.82 -> fail 1.14"."""

    def worded(status: Status | None, utilisation: float | None) -> str:
        if status is None:
            return "-"
        return status.render(lang) if utilisation is None else f"{status.render(lang)} {ratio(utilisation, lang)}"

    return f"{worded(change.old_status, change.old_utilisation)} -> {worded(change.status, change.utilisation)}"


def _guids(guids: Sequence[str]) -> str:
    return ", ".join(guids[:_MOST_GUIDS]) + (f", +{len(guids) - _MOST_GUIDS}" if len(guids) > _MOST_GUIDS else "")


def _plain(value: Any) -> Any:
    if isinstance(value, Diff | Change | CheckChange):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.value if isinstance(value, Status) else value
