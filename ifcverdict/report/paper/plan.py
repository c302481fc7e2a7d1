"""Decides what the printed calculation works in full.

1. Calculations of one method and kind are a family. Structures with a conclusion of their own come first.
2. The worst of a family leads it, with all its inputs, results and drawings. The others give only what differs.
3. Checks whose ids start with the same two words are one topic: "rc.strength", or sliding in any position. Each topic
   is worked once in a family, where it is used the most. A detailing rule is worked only where it is not met.
4. A calculation whose inputs and outcomes equal an earlier one's only refers to it.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from calc.core import Check, Lang, Status
from ifcverdict.report.digest import Group

CALCULATION = 5  # the number of the section that holds the calculations


@dataclass(eq=False)
class Part:
    """One calculation on paper. `worked` holds places among its checks. With no `number`, it is only listed."""

    group: Group
    number: str = ""
    leader: Part | None = None
    same_as: Part | None = None
    worked: list[int] = field(default_factory=list)

    @property
    def is_written(self) -> bool:
        return bool(self.number)


def plan(groups: Sequence[Group], lang: Lang, full: bool) -> list[Part]:
    """`groups` come the worst first."""
    families: dict[tuple[str, str], list[Part]] = {}
    only_listed = []
    for group in groups:
        if _has_working(group):
            families.setdefault((group.method, group.calculation.kind), []).append(Part(group))
        else:
            only_listed.append(Part(group))
    concluded = {group.method for group in groups if group.calculation.conclusion}

    parts: list[Part] = []
    for method, kind in sorted(families, key=lambda key: (key[0] not in concluded, bool(key[1]))):
        family = families[method, kind]
        if full:
            for part in family:
                part.worked = list(range(len(part.group.calculation.checks)))
        else:
            _shorten(family, lang)
        parts += family
    for number, part in enumerate(parts, 1):
        part.number = f"{CALCULATION}.{number}"
    return parts + only_listed


def _has_working(group: Group) -> bool:
    """A refusal has one check and nothing else, and the conclusion gives its reason."""
    calculation = group.calculation
    first, *others = calculation.checks
    return bool(others or calculation.inputs or first.steps or first.comparison or first.notes or calculation.notes)


def _shorten(family: list[Part], lang: Lang) -> None:
    leader = next((part for part in family if part.group.calculation.inputs), family[0])
    family.remove(leader)
    family.insert(0, leader)
    alike: dict[Hashable, Part] = {}
    worst: dict[str, tuple[Part, int, Check]] = {}
    for part in family:
        part.leader = None if part is leader else leader
        first = alike.setdefault(_outcome(part.group, lang), part)
        if first is not part:
            part.same_as = first
            continue
        for place, check in enumerate(part.group.calculation.checks):
            topic = ".".join(check.id.split(".")[:2])
            if _is_worth_working(check) and (topic not in worst or _usage(check) > _usage(worst[topic][2])):
                worst[topic] = part, place, check
    for part, place, _ in sorted(worst.values(), key=lambda each: each[1]):
        part.worked.append(place)


def _is_worth_working(check: Check) -> bool:
    if check.detailing and check.status is Status.PASS:
        return False
    if check.status is Status.NOT_CHECKED and check.comparison is None:
        return False
    return any(step.formula for step in check.steps)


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
