"""The steps of a calculation as every format lists them."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from calc.core import Calculation, Check, Clause, Lang, Note, Origin, Step, Value
from calc.core.figure import Figure, Table
from calc.core.units import one
from ifcverdict.report.labels import ERROR, NO_FIGURES, ORIGINS
from ifcverdict.report.typeset.boxes import quantity


def step_form(step: Step) -> Hashable:
    """Equal for steps that differ only in their numbers. It holds while the steps live, and is quick to make."""
    title, clause = step.title, step.clause
    place = clause and (clause.document.en, clause.number)
    return step.symbol, title.en, title.ru, title.data, step.origin, step.unit, step.formula, place, step.notes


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
        carried: list[Step] = []
        steps: list[Step] = []
        for step in check.steps:
            key = step_form(step), step.value, step.arguments
            # Once the check has steps of its own, order matters: a symbol may be given a second value.
            if key in seen and step.symbol and not steps:
                carried.append(step)
            else:
                steps.append(step)
                seen.add(key)
        shown = [note for step in steps for note in step.notes]
        yield Working(check, carried, notes_once(steps), [note for note in check.notes if note not in shown])


def notes_once(steps: Iterable[Step]) -> list[Step]:
    """A note that several steps share stays under the first of them."""
    said: list[Note] = []
    found = []
    for step in steps:
        fresh = tuple(note for note in step.notes if note not in said) if step.notes else ()
        said += fresh
        found.append(step if len(fresh) == len(step.notes) else replace(step, notes=fresh))
    return found


def usual_document(steps: Iterable[Step]) -> Clause | None:
    """The document that most of the steps cite, to be named once above them."""
    cited = Counter(step.clause.document for step in steps if step.clause)
    return Clause(cited.most_common(1)[0][0], "") if cited else None


def source(step: Step, under: Clause | None, lang: Lang) -> str:
    """Where a step comes from. The document is left out while it is that of the heading it stands `under`."""
    clause = step.clause
    is_cited = step.origin in (Origin.FORMULA, Origin.TABLE)
    if clause is None or (clause == under and not (is_cited and clause.number)):
        return ORIGINS[step.origin].render(lang)
    place = clause.number if under and under.document == clause.document and clause.number else clause.render(lang)
    return place if is_cited else f"{ORIGINS[step.origin].render(lang)}; {place}"


def value_text(value: Value, lang: Lang) -> str:
    """A headline result with its unit."""
    if value.shown is None or value.si is None:
        return "—"
    if value.words:
        return value.words.render(lang)
    return value.si if isinstance(value.si, str) else quantity(value.si, value.unit, lang)


def figures_of(calculation: Calculation) -> Sequence[Figure]:
    """A fault in one drawing is reported in its place, and does not cost the user every verdict of the run."""
    try:
        return calculation.figures()
    except Exception as error:
        warnings.warn(f"{NO_FIGURES}: {error!r}", RuntimeWarning, stacklevel=2)
        return [Table(NO_FIGURES, [(ERROR, one)], [[repr(error)]])]


def says_more(calculation: Calculation) -> bool:
    """Whether the checks hold anything beyond the verdict line, which quotes the governing one."""
    check, *others = calculation.checks
    return bool(others or check.steps or check.notes or check.comparison or check.fix or check.advice or check.where)


def starts_page(calculation: Calculation) -> bool:
    """On paper, a calculation long enough to fill a page begins one."""
    return sum(len(check.steps) + 2 for check in calculation.checks) >= 30
