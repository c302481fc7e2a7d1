"""`[[russian_name]]`: what Russian reports call the members and structures that a model names otherwise."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Annotated, cast

from pydantic import Field

from calc.core import Calculation, Status, Subject, Text
from mapping.job import JobTable

KEY = "russian_name"


class RussianName(JobTable):
    """`name` is a name or whole words of one. Each # stands for a number, which `russian` repeats in order."""

    name: Annotated[str, Field(min_length=1)]
    russian: Annotated[str, Field(min_length=1)]


def labelled(subjects: Sequence[Subject], entries: Sequence[RussianName]) -> tuple[Subject, ...]:
    """The same subjects with their labels. Their ids and names stay, and so do the tables that name them."""
    if not entries:
        return tuple(subjects)
    in_russian = _translator(entries)
    return tuple(replace(subject, label=in_russian(subject.name.strip())) for subject in subjects)


def reworded(finding: Calculation, entries: Sequence[RussianName]) -> Calculation:
    """A finding whose open reasons quote members by their Russian names. All their plain strings must be names."""
    in_russian = _translator(entries)

    def renamed(value: object) -> object:
        if isinstance(value, Text):
            return replace(value, data=tuple((key, renamed(each)) for key, each in value.data))
        if type(value) is tuple:
            return tuple(map(renamed, value))
        if isinstance(value, str) and in_russian(value) != value:
            return f"«{in_russian(value)}»"
        return value

    checks = []
    for check in finding.checks:
        is_open = check.status is Status.REVIEW
        checks.append(replace(check, reason=cast(Text, renamed(check.reason))) if is_open else check)
    return replace(finding, checks=tuple(checks))


def _translator(entries: Sequence[RussianName]) -> Callable[[str], str]:
    longest_first = sorted(entries, key=lambda entry: -len(entry.name))
    patterns = [re.escape(entry.name).replace(r"\#", r"(\d+)") for entry in longest_first]
    any_name = re.compile(r"(?<!\w)(?:{})(?!\w)".format("|".join(patterns)))

    def russian(found: re.Match[str]) -> str:
        for entry, pattern in zip(longest_first, patterns, strict=True):
            if whole := re.fullmatch(pattern, found[0]):
                label = entry.russian
                for number in whole.groups():
                    label = label.replace("#", number, 1)
                return label
        return found[0]

    return lambda name: any_name.sub(russian, name)
