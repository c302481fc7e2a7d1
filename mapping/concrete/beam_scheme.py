"""The scheme, loads and diagrams of a beam in its governing case, from the forces rebuilt between its rows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from calc.core import Text
from calc.core.figure import Drawing, Point
from calc.member.scheme import BeamLoad, beam_scheme
from geometry.tolerances import SAME_PLACE
from mapping.concrete.body import Body
from mapping.forces import ForceRow
from mapping.forces.diagram import Diagram, Line, Piece, diagrams_of

_STEPS = 12  # the straight lines in which the longest piece is drawn
_SAME_INTENSITY = 0.03
_SLIGHT = 0.02  # of the greatest shear: a smaller load is rounding

OF_A_CASE = Text(
    "Scheme and diagrams, case {case}; the load is that which the forces imply",
    "Расчётная схема и эпюры, загружение {case}; нагрузка найдена по усилиям",
)
CAUTIOUS = Text(
    "Scheme and diagrams, case {case}; between the given sections they are the cautious ones",
    "Расчётная схема и эпюры, загружение {case}; между заданными сечениями они приняты в запас",
)
OF_AN_ENVELOPE = Text("Scheme and envelope of the forces", "Расчётная схема и огибающие эпюры")


def scheme_of(body: Body, rows: Sequence[ForceRow], case: str | Text | None) -> list[Drawing]:
    """None for a column, or for rows that give no diagram. Without that of `case`, the greatest moment's is drawn."""
    diagrams = [] if body.is_strut else [each for each in diagrams_of(rows, body.line) if _bent(each)]
    if not diagrams:
        return []
    diagram = max(diagrams, key=lambda each: (each.case == case, _greatest_moment(each)))
    moments, shears = _runs(_bent(diagram))
    if diagram.envelope:
        title, loads = OF_AN_ENVELOPE, []
    elif diagram.fixed:
        title, loads = OF_A_CASE(case=diagram.case), _loads(_bent(diagram), body.line)
    else:
        title, loads = CAUTIOUS(case=diagram.case), []
    return [beam_scheme(title, body.length, _supports(body), loads, moments, shears)]


def _bent(diagram: Diagram) -> list[Piece]:
    return [piece for piece in diagram.pieces if "My" in piece.curves]


def _greatest_moment(diagram: Diagram) -> float:
    curves = [piece.curves["My"] for piece in _bent(diagram)]
    return max(abs(curve.moment(x)) for curve in curves for x in (curve.first.x, curve.peak() or curve.last.x))


def _supports(body: Body) -> list[float]:
    places = [(start + end) / 2 for start, end in body.line.supports]
    if not places:
        places = [x for span in body.line.spans for x in span]
    return sorted({min(max(x, 0.0), body.length) for x in places})


def _runs(pieces: Sequence[Piece]) -> tuple[list[list[Point]], list[list[Point]]]:
    """Pieces that follow each other make one run. An alternative over the same stretch starts another."""
    moments: list[list[Point]] = []
    shears: list[list[Point]] = []
    longest, reached = max(piece.end - piece.start for piece in pieces), None
    for piece in pieces:
        curve = piece.curves["My"]
        steps = max(2, round(_STEPS * (piece.end - piece.start) / longest))
        places = {piece.start + (piece.end - piece.start) * step / steps for step in range(steps + 1)}
        places.update(piece.peaks())
        for load in curve.loads:
            if load.start == load.end:
                places.update((max(load.start - SAME_PLACE, piece.start), min(load.end + SAME_PLACE, piece.end)))
        if piece.start != reached:
            moments.append([])
            shears.append([])
        moments[-1] += [(x, curve.moment(x)) for x in sorted(places)]
        shears[-1] += [(x, curve.shear(x)) for x in sorted(places)]
        reached = piece.end
    return moments, shears


def _loads(pieces: Sequence[Piece], line: Line) -> list[BeamLoad]:
    """Those within the pieces, and the steps of the shear at the rows between them."""
    curves = [piece.curves["My"] for piece in pieces]
    slight = _SLIGHT * max(abs(end.Q) for curve in curves for end in (curve.first, curve.last))
    found = [BeamLoad(*load) for curve in curves for load in curve.loads]
    for before, after in pairwise(curves):
        x = after.first.x
        if not any(start <= x <= end for start, end in line.supports):
            found.append(BeamLoad(x, x, before.last.Q - after.first.Q))

    spread: list[BeamLoad] = []
    for load in sorted(load for load in found if load.end > load.start):
        if spread and _continues(spread[-1], load):
            spread[-1] = BeamLoad(spread[-1].start, load.end, spread[-1].total + load.total)
        else:
            spread.append(load)
    points = [load for load in found if load.end == load.start]
    return [load for load in (*spread, *points) if abs(load.total) > slight]


def _continues(first: BeamLoad, second: BeamLoad) -> bool:
    one, other = (load.total / (load.end - load.start) for load in (first, second))
    return abs(second.start - first.end) < SAME_PLACE and abs(one - other) <= _SAME_INTENSITY * abs(one)
