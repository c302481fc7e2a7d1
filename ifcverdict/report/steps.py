"""The steps of a calculation as every format lists them."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from calc.core import Calculation, Check, Note, Step


def step_form(step: Step) -> Hashable:
    """Equal for steps that differ only in their numbers. It holds while the steps live, and is quick to make."""
    title, clause = step.title, step.clause
    place = clause and (id(clause.document), clause.number)
    return step.symbol, title.en, title.data, step.origin, step.unit, step.formula, place, step.notes


class Working(NamedTuple):
    """What is printed under a check: results that stand in full above it, its own steps, and its other notes."""

    check: Check
    carried: list[Step]
    steps: list[Step]
    notes: list[Note]


def workings(calculation: Calculation) -> Iterator[Working]:
    """Checks often start from the same steps. Each is worked once; later checks only quote its result."""
    seen = {(step_form(step), step.value, step.arguments) for step in calculation.inputs}
    for check in calculation.checks:
        carried, steps = [], []
        for step in check.steps:
            key = step_form(step), step.value, step.arguments
            # Once the check has steps of its own, order matters: a symbol may be given a second value.
            if key in seen and step.symbol and not steps:
                carried.append(step)
            else:
                steps.append(step)
                seen.add(key)
        shown = [note for step in steps for note in step.notes]
        yield Working(check, carried, steps, [note for note in check.notes if note not in shown])
