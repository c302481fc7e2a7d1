"""Checks a beam or a column between its rows of forces.

1. The diagram of each case is rebuilt, and rows are read off it at its peaks and at the member's weaker places.
2. The member is calculated under all the rows. A shortfall stands if the given rows fix the diagram that causes it.
   If they only bound or suggest it, the check is `review`.
3. A span or a support that has neither a row nor a rebuilt diagram is `review` too.
4. A note says how far the diagrams reach, or that a row has checked only its own place.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from calc.core import Calculation, Check, Clause, Note, NoteKind, Rule, Status, Text, reason
from calc.core.units import m
from geometry.tolerances import PLACE_DECIMALS
from mapping.concrete.body import Body
from mapping.concrete.weak_places import WeakPlaces
from mapping.forces import ForceRow
from mapping.forces.diagram import Basis, Diagram, Line, Piece, diagrams_of
from mapping.structure.holds import Stretch

_END_PART = 0.2  # of a span: a row this near to its support does not stand for the span
_PAST_THE_AXIS = 0.5  # a row this far beyond the axis of a support is still at that end of the span
_SLIGHT_PEAK = 1e-3  # a peak that exceeds a row's moment by a smaller share is that row's

ALONG = Rule(
    "input.forces_along",
    Clause(Text("Input data", "Исходные данные"), ""),
    Text("The forces cover the spans and supports", "Усилия охватывают пролёты и опоры"),
)
ONLY_ENDS = reason(
    "absent_span_row",
    "Add a row of forces in the span (in LIRA-SAPR or SCAD, three or more design sections). From x = {start} to {end} "
    "there are rows only at the ends, and they are not one combination in equilibrium",
    "Добавьте строку усилий в пролёте (в ЛИРА-САПР или SCAD задайте не менее трёх расчётных сечений). На участке "
    "x = {start} … {end} строки есть только по концам, и они не образуют одного уравновешенного сочетания",
)
NO_ROW_AT_SUPPORT = reason(
    "absent_support_row",
    "Add rows of forces at the supports and floors that lie between two rows. There is none at x = {x}",
    "Добавьте строки усилий на опорах и у перекрытий, лежащих между двумя строками. При x = {x} строки нет",
)
NOT_FIXED = reason(
    "absent_rows_between",
    "Add rows of forces under point loads and where the section changes. The given rows hold, but they do not fix the "
    "diagram between them, and on a possible one {broken}",
    "Добавьте строки усилий под сосредоточенными нагрузками и в местах изменения сечения. В заданных сечениях условие "
    "выполняется, но эпюру между ними они не определяют, а по одной из возможных эпюр {broken}",
)
UNIFORM = Text(
    "Between the rows, from x = {start} to {end}, the diagrams are rebuilt from the moments and shears, with the load "
    "taken as uniform unless a member bears there. Their peaks are checked, and every weaker section outside the two "
    "end anchorage lengths.",
    "Между строками усилий, на участке x = {start} … {end}, эпюры восстановлены по моментам и поперечным силам; "
    "нагрузка принята равномерной, если там не опирается другой элемент. Проверены экстремумы эпюр и все более слабые "
    "сечения вне двух концевых зон анкеровки.",
)
BOUNDED = Text(
    "Where the rows do not fix how the load lies between them, the worst way that they allow is checked.",
    "Там, где строки не определяют положение нагрузки между ними, проверено наихудшее из возможных положений.",
)
ESTIMATED = Text(
    "Between the rows of an envelope, the moments are bounded by its extreme moments and shears. Where the shears do "
    "not suit the moments, the diagram is only an estimate.",
    "Между строками РСУ моменты оценены в запас по экстремальным моментам и поперечным силам. Там, где поперечные "
    "силы не отвечают моментам, эпюра построена приближённо.",
)
OWN_PLACE = Text(
    "A case with forces at one place is checked there only, and not along the member: x = {places}.",
    "Загружение с усилиями в одном сечении проверено только в нём, а не по всей длине: x = {places}.",
)

Calculate = Callable[[Sequence[ForceRow]], Calculation]


def between_rows(
    body: Body, rows: Sequence[ForceRow], weak_places: Callable[[], WeakPlaces | None], calculate: Calculate
) -> Calculation:
    """`calculate` on these rows and on those that follow from them. The given rows come first, in their order."""
    if body.plate or all(row.x is None for row in rows):
        return calculate(rows)
    line = body.line
    diagrams = diagrams_of(rows, line)
    pieces = [piece for diagram in diagrams for piece in diagram.pieces]
    weak = weak_places() if pieces else None
    rebuilt = [row for piece in pieces for row in _rows_on(piece, weak)]
    found = _calculated(rows, rebuilt, calculate)
    return replace(
        found,
        checks=(*found.checks, *_uncovered(line, rows, diagrams)),
        notes=(*found.notes, *_notes(diagrams, pieces)),
    )


def peak_rows(body: Body, rows: Sequence[ForceRow]) -> list[ForceRow]:
    """The rows at the peaks of the diagrams between these rows."""
    if body.plate or all(row.x is None for row in rows):
        return []
    pieces = [piece for diagram in diagrams_of(rows, body.line) for piece in diagram.pieces]
    return [row for piece in pieces for row in _rows_on(piece, None)]


def _rows_on(piece: Piece, weak: WeakPlaces | None) -> Iterator[ForceRow]:
    """Rounded rows are not quite in equilibrium. A peak then fails on its lesser value and passes on its greater."""
    peaks = {name: x for name, curve in piece.curves.items() if (x := curve.peak()) is not None}
    places = {name: round(x, PLACE_DECIMALS) for name, x in peaks.items()}
    yield from map(piece.row_at, weak.between(piece.start, piece.end, places.values()) if weak else ())
    for name, x in peaks.items():
        curve, row = piece.curves[name], piece.row_at(places[name])
        peak, doubt = row.design[name], curve.doubt(x)
        slight = _SLIGHT_PEAK * abs(peak)
        if min(abs(peak - curve.first.M), abs(peak - curve.last.M)) <= slight:
            continue
        if slight < doubt < abs(peak):
            yield _scaled(row, name, 1 - doubt / abs(peak))
            row = replace(_scaled(row, name, 1 + doubt / abs(peak)), concurrent=False)
        yield row


def _scaled(row: ForceRow, name: str, factor: float) -> ForceRow:
    def scaled(forces: Mapping[str, float]) -> dict[str, float]:
        return {each: force * factor if each == name else force for each, force in forces.items()}

    return replace(
        row,
        design=scaled(row.design),
        characteristic=scaled(row.characteristic),
        long=scaled(row.long),
        characteristic_long=scaled(row.characteristic_long),
    )


def _calculated(given: Sequence[ForceRow], rebuilt: Sequence[ForceRow], calculate: Calculate) -> Calculation:
    """One calculation is enough unless the rebuilt rows leave something open."""
    proven = [row for row in rebuilt if row.concurrent]
    found = calculate([*given, *rebuilt])
    if len(proven) < len(rebuilt) and found.status is Status.FAIL:
        found = _unless_proven(found, calculate([*given, *proven]))
    stopped = {check.id for check in found.checks if check.status is Status.NOT_CHECKED and _is_of_section(check)}
    if rebuilt and stopped:  # a place that cannot be checked must not hide a failure at a given one
        failed = {check.id: check for check in calculate(given).checks if check.status is Status.FAIL}
        checks = [check for check in found.checks if check.id not in failed or check.status is Status.FAIL]
        standing = {check.id for check in checks}
        found = replace(found, checks=(*(check for check in failed.values() if check.id not in standing), *checks))
    return found


def _is_of_section(check: Check) -> bool:
    return any(word in check.id for word in ("strength", "shear", "crack"))


def _unless_proven(cautious: Calculation, proven: Calculation) -> Calculation:
    """The figures are those of the `proven` calculation, as a failure's are."""
    shortfalls = {check.id: check for check in cautious.checks if check.status is not Status.PASS}
    checks = []
    for check in proven.checks:
        shortfall = shortfalls.pop(check.id, None)
        checks.append(_in_doubt(shortfall) if shortfall and check.status is Status.PASS else check)
    return replace(proven, checks=(*checks, *map(_in_doubt, shortfalls.values())))


def _in_doubt(check: Check) -> Check:
    if check.status is not Status.FAIL:
        return check
    return replace(check.with_status(Status.REVIEW, NOT_FIXED(broken=check.reason)), advice=None, fix="")


def _uncovered(line: Line, rows: Sequence[ForceRow], diagrams: Sequence[Diagram]) -> list[Check]:
    for start, end in line.spans:
        if _has_only_ends((start, end), rows, diagrams):
            return [ALONG.review(ONLY_ENDS(start=_metres(start), end=_metres(end)))]
    breaks = [x for diagram in diagrams for x in diagram.breaks]
    return [ALONG.review(NO_ROW_AT_SUPPORT(x=_metres(min(breaks))))] if breaks else []


def _has_only_ends(span: Stretch, rows: Sequence[ForceRow], diagrams: Sequence[Diagram]) -> bool:
    start, end = span
    low, high = start + _END_PART * (end - start), end - _END_PART * (end - start)
    if any(_reaches(row, low, high) for row in rows):
        return False
    if not any(row.design.get("My") or row.design.get("Qz") for row in rows):  # a tie
        return False
    over = [piece for diagram in diagrams for piece in diagram.pieces if piece.start <= low and high <= piece.end]
    if over:
        return any("My" in piece.curves and piece.curves["My"].basis is Basis.ESTIMATE for piece in over)
    ends = ((start - _PAST_THE_AXIS, low), (high, end + _PAST_THE_AXIS))
    return all(any(_reaches(row, *stretch) for row in rows) for stretch in ends)


def _reaches(row: ForceRow, low: float, high: float) -> bool:
    if row.x is not None:
        return low <= row.x <= high
    return row.stretch is None or (row.stretch[0] <= high and low <= row.stretch[1])


def _notes(diagrams: Sequence[Diagram], pieces: Sequence[Piece]) -> list[Note]:
    texts = []
    if pieces:
        start, end = min(piece.start for piece in pieces), max(piece.end for piece in pieces)
        texts.append(UNIFORM(start=_metres(start), end=_metres(end)))
    bases = {piece.basis for piece in pieces}
    texts += [text for basis, text in ((Basis.BOUND, BOUNDED), (Basis.ESTIMATE, ESTIMATED)) if basis in bases]
    if single := sorted({diagram.start for diagram in diagrams if diagram.start == diagram.end}):
        texts.append(OWN_PLACE(places=tuple(map(_metres, single))))
    return [Note(NoteKind.ASSUMPTION, text) for text in texts]


def _metres(x: float) -> object:
    return m.of(round(x, 2) + 0.0)
