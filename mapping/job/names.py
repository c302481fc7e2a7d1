"""`[[russian_name]]`: what Russian reports call the members and structures that a model names otherwise."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from calc.core import Subject
from mapping.job import JobTable

KEY = "russian_name"


class RussianName(JobTable):
    """`name` is a name or whole words of one. In both, # stands for the same number."""

    name: Annotated[str, Field(min_length=1)]
    russian: Annotated[str, Field(min_length=1)]


def labelled(subjects: Sequence[Subject], entries: Sequence[RussianName]) -> tuple[Subject, ...]:
    """The same subjects with their labels. Their ids and names stay, and so do the tables that name them."""
    if not entries:
        return tuple(subjects)
    longest_first = sorted(entries, key=lambda entry: -len(entry.name))
    patterns = [re.escape(entry.name).replace(r"\#", r"\d+") for entry in longest_first]
    any_name = re.compile(r"(?<!\w)(?:{})(?!\w)".format("|".join(f"({pattern})" for pattern in patterns)))

    def russian(found: re.Match[str]) -> str:
        entry = longest_first[(found.lastindex or 1) - 1]
        number = re.match(r"\d*", found[0][max(entry.name.find("#"), 0) :])
        return entry.russian.replace("#", number[0]) if number and "#" in entry.name else entry.russian

    return tuple(replace(subject, label=any_name.sub(russian, subject.name.strip())) for subject in subjects)
