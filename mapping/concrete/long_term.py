"""The long-term part of the forces, and their characteristic values, where the rows leave them out.

1. The job's `long_share` and `load_safety_factor` fill in what a row does not give.
2. If the long-term part of some force is still unknown, the member is calculated twice: with none of it long-term,
   which is favourable, and with all of it, which is cautious.
3. Each check passes if it holds both times, is `review` if it holds only the first time, and otherwise is the first.

So a check has only to read the rows that it is given: their long-term part is always known.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Note, NoteKind, Origin, Status, Text, Value, reason, worst
from geometry.tolerances import NEGLIGIBLE
from mapping.concrete.body import Body
from mapping.concrete.settings import Conditions
from mapping.forces import ForceRow

# Short of 1, so that the whole load still meets the short-term strengths too: those of compressed bars are the lower.
NEARLY_ALL = 1 - NEGLIGIBLE
FIX_SHARE = "long_share = 0.7"

SHARE_UNKNOWN = reason(
    "absent_long_share",
    "Give the long-term share, in the forces or the job. It holds if no load is long-term, but if all is, {broken}",
    "Укажите долю длительной нагрузки в усилиях или в задании. При кратковременной нагрузке условие выполняется, а при "
    "длительной {broken}",
)
SHARE_TRIED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Forces with no long-term share are tried both as wholly long-term and as wholly short-term.",
        "Усилия, для которых не задана длительная доля, проверены и как длительные, и как кратковременные.",
    ),
)
FROM_THE_JOB = Text(
    "Where the forces do not say otherwise, {what} is {value}, as the job gives it.",
    "Там, где в усилиях не указано иное, {what} по заданию составляет {value}.",
)
JOB_KEYS = {
    "long_share": Text("the long-term share of the load", "длительная доля нагрузки"),
    "load_safety_factor": Text("the load safety factor", "коэффициент надёжности по нагрузке"),
}
IF_LONG_TERM = Text("{title}, if all the load is long-term", "{title}, если вся нагрузка длительная")


def long_forces(row: ForceRow) -> Mapping[str, float]:
    """The long-term part of each design force."""
    share = row.long_share or 0.0
    return {name: row.long.get(name, share * force) for name, force in row.design.items()}


def with_long_part(
    body: Body, rows: Sequence[ForceRow], calculate: Callable[[list[ForceRow]], Calculation]
) -> Calculation:
    """`calculate` on the rows as the job completes them, with an unknown long-term part tried."""
    filled = [completed(row, body.settings) for row in rows]
    notes = _job_notes(body.settings) if rows else []
    if not any(is_open(row) for row in filled):
        found = calculate(filled)
        return replace(found, notes=(*found.notes, *notes))

    short_term = calculate([replace(row, long_share=0.0) if is_open(row) else row for row in filled])
    long_term = calculate([replace(row, long_share=NEARLY_ALL) if is_open(row) else row for row in filled])
    fix = FIX_SHARE if body.origin is Origin.JOB else f"[[member]]\n{FIX_SHARE}"
    favourable = {check.id: check for check in short_term.checks}
    checks = [_decide(check, favourable.pop(check.id, None), fix) for check in long_term.checks]
    shown = short_term if short_term.status is Status.FAIL else long_term
    return replace(
        shown,
        checks=(*checks, *favourable.values()),
        results=(*short_term.results, *_other_figures(short_term, long_term)),
        notes=(*shown.notes, *notes, SHARE_TRIED),
    )


def completed(row: ForceRow, settings: Conditions) -> ForceRow:
    """A design force is long-term in the proportion of its characteristic value, if only that is known."""
    if not (row.characteristic_long or settings.load_safety_factor) and row.long_share is not None:
        return row
    long = dict(row.long)
    for name, lasting in row.characteristic_long.items():
        if name not in long and name in row.design and row.characteristic.get(name):
            long[name] = row.design[name] * lasting / row.characteristic[name]
    characteristic = row.characteristic
    if factor := settings.load_safety_factor:
        characteristic = {name: force / factor for name, force in row.design.items()} | dict(characteristic)
    share = settings.long_share if row.long_share is None else row.long_share
    return replace(row, long=long, long_share=share, characteristic=characteristic)


def is_open(row: ForceRow) -> bool:
    """Whether a force acts whose long-term part is not known."""
    return row.long_share is None and any(force and name not in row.long for name, force in row.design.items())


def _job_notes(settings: Conditions) -> list[Note]:
    notes = []
    for key in ("long_share", "load_safety_factor"):
        if (value := getattr(settings, key)) is not None:
            notes.append(Note(NoteKind.ASSUMPTION, FROM_THE_JOB(what=JOB_KEYS[key], value=value)))
    return notes


def _decide(cautious: Check, favourable: Check | None, fix: str) -> Check:
    """A check that only a long-term load calls for has no `favourable` one."""
    if favourable and favourable.status is not Status.PASS:
        both_in_doubt = favourable.status is cautious.status is Status.REVIEW
        return worst([cautious, favourable]) if both_in_doubt else favourable
    if cautious.status is Status.FAIL:
        return replace(cautious.with_status(Status.REVIEW, SHARE_UNKNOWN(broken=cautious.reason), fix), advice=None)
    if cautious.status is Status.REVIEW and fix not in cautious.fix:
        return replace(cautious, fix=f"{cautious.fix}\n{FIX_SHARE}" if cautious.fix else fix)
    return cautious


def _other_figures(short_term: Calculation, long_term: Calculation) -> list[Value]:
    """The results that the duration changes, each under a key of its own."""
    known = short_term.values
    figures = []
    for value in long_term.results:
        if value.name == "load_factor" or value.shown != known.get(value.key):
            figures.append(replace(value, name=f"{value.name}_long_term", title=IF_LONG_TERM(title=value.title)))
    return figures
