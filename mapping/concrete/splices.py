"""What a model leaves open about its bars is tried both ways: butt joints, and bars that touch all along.

The cautious reading takes butted bars as not joined, and anchors a bundle as one thick bar. The favourable one takes
the butts as welded, and each bar alone. A check that fails only on the cautious reading is a doubt.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Note, NoteKind, Status, Text, reason
from geometry.rebar.cage import Trace
from mapping.concrete.bar_points import bar_at
from mapping.concrete.body import Body
from mapping.concrete.restraint import job_lines

COUPLERS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Bars in a coupler are taken as joined at the full strength of the thinner one. The coupler itself, and its "
        "cover, are not checked.",
        "Стержни в муфте считаются соединёнными равнопрочно с более тонким из них. Сама муфта и её защитный слой не "
        "проверяются.",
    ),
)
BUTT = reason(
    "rc_butt_joint",
    "Bars meet end to end in a butt joint with no coupler and no lap ({where}). The check is met only if they are "
    "welded or coupled there",
    "Стержни стыкуются торец в торец без муфты и нахлёстки ({where}). Проверка выполняется, только если стык сварной "
    "или муфтовый",
)
AS_BUNDLE = reason(
    "rc_bundle_anchorage",
    "It is not met only if bars that touch are anchored as one thick bar, which is an unconfirmed rule",
    "Не выполняется, только если анкеровать соприкасающиеся стержни как один приведённый; это правило не сверено с "
    "текстом норм",
)


def splice_notes(traces: Sequence[Trace]) -> list[Note]:
    for trace in traces:
        if any(splice and splice.coupler and splice.length for splice in trace.splices):
            return [COUPLERS]
    return []


def _first_butt(body: Body) -> Text | None:
    for trace in () if body.settings.welded_butts is not None else body.traces:
        for splice, point in zip(trace.splices, (0, -1), strict=True):
            if splice and not splice.coupler:
                return bar_at(trace.diameter, trace.points[point])
    return None


def tried_both_ways(
    body: Body, bundled: bool, cautious: Calculation, run: Callable[[Body], Calculation]
) -> Calculation:
    """`run` repeats the `cautious` calculation on another body. `bundled` says whether this one has bundles."""
    if cautious.status is not Status.FAIL:
        return cautious
    butt = _first_butt(body)
    if butt is None and not (bundled and body.settings.bundles is None):
        return cautious
    favourable = {check.id: check for check in run(replace(body, favourable_bars=True)).checks}
    why, lines = (BUTT(where=butt), "welded_butts = true") if butt else (AS_BUNDLE, "bundles = true")

    def judged(check: Check) -> Check:
        other = favourable.get(check.id)
        unsolved = check.status is Status.NOT_CHECKED and other and other.status is not Status.NOT_CHECKED
        if check.status is not Status.FAIL and not unsolved:
            return check
        if other and (other.status is Status.FAIL or (unsolved and other.status is Status.REVIEW)):
            return other
        return check.with_status(Status.REVIEW, why, job_lines(body, lines))

    return replace(cautious, checks=tuple(map(judged, cautious.checks)))
