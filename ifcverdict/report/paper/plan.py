"""Decides what the printed calculation works in full.

1. Calculations of one method and kind are a family. Structures with a conclusion of their own come first.
2. A calculation whose inputs and outcomes equal an earlier one's only refers to it.
3. The checks are taken the most used first. Those whose ids start with the same two words are one topic: "rc.strength",
   or sliding in any position. In a family, the first check of a topic that is not met is worked. Any other is worked
   only if a fair part of its formulas has not been shown yet and, among members of several kinds, it is not slightly
   used. A detailing rule is worked only where it is not met.
4. The worst of a family leads it, with all its inputs, results and drawings. The others give only what differs.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from calc.core import Check, Lang, Status
from ifcverdict.report.digest import Group, measured

CALCULATION = 5  # the number of the section that holds the calculations
_SLIGHT = 0.25
_FRESH_FORMULAS, _FRESH_SHARE = 3, 0.2  # so many new formulas, or this share of its own, get a check worked


@dataclass(eq=False)
class Part:
    """One calculation on paper. `worked` holds places among its checks. With no `number`, it is only listed.

    `leader` is that of its family, and `first` the method's first on paper; each is None for that one itself.
    """

    group: Group
    number: str = ""
    leader: Part | None = None
    first: Part | None = None
    same_as: Part | None = None
    worked: list[int] = field(default_factory=list)

    @property
    def is_written(self) -> bool:
        return bool(self.number)


class _Candidate(NamedTuple):
    part: Part
    place: int
    check: Check


def plan(groups: Sequence[Group], lang: Lang, full: bool) -> list[Part]:
    """`groups` come the worst first."""
    families: dict[tuple[str, str], list[Part]] = {}
    only_listed = []
    for group in groups:
        if _has_working(group) and (full or not _is_refused(group)):
            families.setdefault((group.method, group.calculation.kind), []).append(Part(group))
        else:
            only_listed.append(Part(group))
    if full:
        for part in chain.from_iterable(families.values()):
            part.worked = list(range(len(part.group.calculation.checks)))
    else:
        _shorten(list(families.values()), lang)
    concluded = {group.method for group in groups if group.calculation.conclusion}

    parts: list[Part] = []
    for method, kind in sorted(families, key=lambda key: (key[0] not in concluded, bool(key[1]))):
        parts += families[method, kind]
    firsts: dict[str, Part] = {}
    for number, part in enumerate(parts, 1):
        part.number = f"{CALCULATION}.{number}"
        first = firsts.setdefault(part.group.method, part)
        part.first = None if full or first is part else first
    return parts + only_listed


def _has_working(group: Group) -> bool:
    """A refusal or a finding has one check and nothing to work; sections 1 and 4 give its reason."""
    calculation = group.calculation
    first, *others = calculation.checks
    return bool(others or calculation.inputs or first.steps or first.comparison)


def _is_refused(group: Group) -> bool:
    """Nothing was calculated, and only rules of detailing are met; section 1 gives the reason once for all."""
    calculation = group.calculation
    if calculation.inputs or calculation.conclusion or group.status is not Status.NOT_CHECKED:
        return False
    rest = [check for check in calculation.checks if not (check.detailing and check.status is Status.PASS)]
    return len(rest) == 1 and not rest[0].steps


def _shorten(families: list[list[Part]], lang: Lang) -> None:
    candidates: list[_Candidate] = []
    for family in families:
        alike: dict[Hashable, Part] = {}
        for part in family:
            first = alike.setdefault(_outcome(part.group, lang), part)
            part.same_as = None if first is part else first
        for part in alike.values():
            checks = enumerate(part.group.calculation.checks)
            candidates += [_Candidate(part, place, check) for place, check in checks if _is_worth_working(check)]

    shown: set[object] = set()
    failed: set[tuple[str, ...]] = set()
    for part, place, check in sorted(candidates, key=lambda each: _usage(each.check), reverse=True):
        formulas = {step.formula for step in check.steps if step.formula}
        topic = (part.group.method, part.group.calculation.kind, *check.id.split(".")[:2])
        is_broken = check.status is Status.FAIL or (check.utilisation or 0.0) > 1
        first_failure = is_broken and topic not in failed
        is_fresh = len(formulas - shown) >= min(_FRESH_FORMULAS, _FRESH_SHARE * len(formulas))
        is_slight = len(families) > 1 and not part.group.calculation.conclusion and _is_slight(check)
        if first_failure or (is_fresh and not (is_slight and shown)):
            part.worked = sorted([*part.worked, place])
            shown |= formulas
        if first_failure:
            failed.add(topic)

    for family in families:
        leader = min((part for part in family if not part.same_as), key=_lead)
        family.remove(leader)
        for part in family:
            part.leader = leader
        family.insert(0, leader)


def _lead(part: Part) -> tuple[bool, bool, float, int]:
    """Sorts first the most used of those that have inputs and working; among equals, that with the most working."""
    calculation = part.group.calculation
    _, usage = _usage(measured(part.group))
    return not calculation.inputs, not part.worked, -usage, -len(part.worked)


def _is_worth_working(check: Check) -> bool:
    if check.detailing and check.status is Status.PASS:
        return False
    if check.status is not Status.FAIL and check.comparison is None:
        return False
    return any(step.formula for step in check.steps)


def _is_slight(check: Check) -> bool:
    return check.status is Status.PASS and check.utilisation is not None and check.utilisation < _SLIGHT


def _usage(check: Check) -> tuple[bool, float]:
    """A failure outranks any doubt, and one with no finite utilisation is the worst."""
    fails = check.status is Status.FAIL
    if check.utilisation is None:
        return fails, math.inf if fails else 0.0
    return fails, round(check.utilisation, 4)


def _outcome(group: Group, lang: Lang) -> Hashable:
    """What the pages would show of it, without the places, which mirror images do not share."""
    calculation = group.calculation
    inputs = tuple((step.symbol, step.result(lang)) for step in calculation.inputs)
    checks = []
    for check in calculation.checks:
        why = check.comparison or check.reason
        checks.append((check.id, check.status, why.render(lang) if why else ""))
    return inputs, tuple(checks)
