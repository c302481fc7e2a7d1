"""The forces along a beam or a column, rebuilt from its rows.

    for diagram in diagrams_of(rows, body.line):
        diagram.at(2.5).design["My"], diagram.fixed, diagram.places()

1. The rows that have a place are sorted by case. The rows of an envelope (РСУ) make one diagram between them.
2. Each two neighbouring places give a `Piece`, whose moments follow from `curves`. Where the rows leave the load open,
   there is a piece for each extreme.
3. In an envelope the rows at two places may be of different combinations. Each extreme row is joined to the row at
   the other place that comes nearest to equilibrium with it. Two more pieces, from `bounds`, enclose the
   combinations that the table leaves out. None of these is `fixed`.
4. Nothing is rebuilt across a support that has no row, nor beyond the outermost rows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from geometry.tolerances import PLACE_DECIMALS
from mapping.forces import ForceRow
from mapping.forces.diagram.bounds import bounding
from mapping.forces.diagram.curves import AS_GIVEN, REVERSED, Basis, Curve, End, Gap, estimated, rebuilt, settled_signs
from mapping.forces.diagram.line import Line, line_of
from mapping.forces.diagram.piece import SHEAR_OF, Piece
from mapping.structure.holds import Stretch

__all__ = ["Basis", "Diagram", "Line", "Piece", "diagrams_of", "line_of"]

_ROUNDING = 0.01  # of the greatest moment of two rows: how far they may be out of equilibrium
_NO_WIDER = 1e-3  # of the moment: a bound that is wider than a listed combination by less adds nothing
_STEPS = 8  # the straight lines in which a piece is drawn

Places = dict[float, list[ForceRow]]
"""The distinct rows at each place, in order of x."""


@dataclass(frozen=True, slots=True)
class Diagram:
    """One case from its first row to its last, or an `envelope`, which has no name.

    `pieces` are in order of x; several over one stretch are alternatives. `breaks` are the supports that lie between
    two rows, where there is no piece. A case with rows at only one place has no pieces.
    """

    case: str
    start: float
    end: float
    pieces: tuple[Piece, ...]
    breaks: tuple[float, ...] = ()
    envelope: bool = False

    @property
    def fixed(self) -> bool:
        """Whether it is the one diagram that the rows allow, all the way from `start` to `end`."""
        return bool(self.pieces) and not self.breaks and all(piece.fixed for piece in self.pieces)

    def at(self, x: float) -> ForceRow | None:
        """Of several alternatives, that with the greatest My. None where nothing is rebuilt."""
        rows = (piece.row_at(x) for piece in self.pieces if piece.start <= x <= piece.end)
        return max(rows, key=lambda row: abs(row.design.get("My", 0.0)), default=None)

    def places(self) -> list[float]:
        """Enough of them to draw it or to integrate it, with every row and every peak."""
        found = set()
        for piece in self.pieces:
            step = (piece.end - piece.start) / _STEPS
            found.update([*(piece.start + step * k for k in range(_STEPS)), piece.end, *piece.peaks()])
        return sorted(found)


def diagrams_of(rows: Sequence[ForceRow], line: Line) -> list[Diagram]:
    """One for each case that has a row with a place. Rows that were themselves rebuilt are passed over."""
    cases, envelope = _by_case(rows)
    builder = _Builder(line, [*cases.values()], envelope)
    diagrams = [builder.of_case(case, places) for case, places in cases.items()]
    return [*diagrams, builder.of_envelope(envelope)] if envelope else diagrams


def _by_case(rows: Sequence[ForceRow]) -> tuple[dict[str, Places], Places]:
    named: dict[str, list[ForceRow]] = {}
    loose: list[ForceRow] = []
    for row in rows:
        if row.x is not None and not row.rebuilt:
            (named.setdefault(row.case, []) if row.concurrent else loose).append(row)
    cases = {}
    for case, own in named.items():
        places = _by_place(own)
        if _is_one_combination(places):
            cases[case] = places
        else:
            loose += own
    return cases, _by_place(loose)


def _by_place(rows: Sequence[ForceRow]) -> Places:
    places: dict[float, dict[object, ForceRow]] = {}
    for row in rows:
        places.setdefault(round(row.x or 0.0, PLACE_DECIMALS), {}).setdefault(tuple(row.design.items()), row)
    return {x: list(places[x].values()) for x in sorted(places)}


def _is_one_combination(places: Places) -> bool:
    """It may have a row on each side of a load or a support, but no more, and one moment at each of its ends."""
    groups = list(places.values())
    if len(groups) == 1:
        return True
    for own, name in product((groups[0], groups[-1]), SHEAR_OF):
        if abs(own[0].design.get(name, 0.0) - own[-1].design.get(name, 0.0)) > _slack(own[0], own[-1]):
            return False
    return all(len(own) <= 2 for own in groups)


def _slack(first: ForceRow, last: ForceRow) -> float:
    return _ROUNDING * max(abs(row.design.get(name, 0.0)) for row in (first, last) for name in SHEAR_OF)


def _gaps(stretch: Stretch, first: ForceRow, last: ForceRow) -> dict[str, Gap]:
    """For each moment that both rows give."""
    gaps, slack = {}, _slack(first, last)
    for moment, shear in SHEAR_OF.items():
        if moment in first.design and moment in last.design:
            start = End(stretch[0], first.design[moment], first.design.get(shear, 0.0))
            end = End(stretch[1], last.design[moment], last.design.get(shear, 0.0))
            gaps[moment] = Gap(start, end, slack)
    return gaps


def _ends(x: float, rows: Sequence[ForceRow], moment: str) -> list[End]:
    return [End(x, row.design.get(moment, 0.0), row.design.get(SHEAR_OF[moment], 0.0)) for row in rows]


def _is_wider(bound: Curve, side: int, listed: Sequence[Curve]) -> bool:
    start, end = bound.first.x, bound.last.x
    places = [start + (end - start) * step / _STEPS for step in range(1, _STEPS)]
    moments = {x: bound.moment(x) for x in (*places, bound.peak() or start)}
    slight = _NO_WIDER * max(map(abs, moments.values()))
    return any(all(side * (moment - curve.moment(x)) > slight for curve in listed) for x, moment in moments.items())


def _extremes(rows: Sequence[ForceRow]) -> list[ForceRow]:
    """Those with the least and the greatest of each force."""
    found = {}
    for name in rows[0].design:
        forces = [row.design.get(name, 0.0) for row in rows]
        for extreme in (min(forces), max(forces)):
            index = forces.index(extreme)
            found[index] = rows[index]
    return list(found.values()) or list(rows[:1])


def _centre(rows: Sequence[ForceRow]) -> ForceRow:
    """Half-way between the extremes. That is the dead load and half of every other, so it is in equilibrium."""
    design = {}
    for name in rows[0].design:
        forces = [row.design.get(name, 0.0) for row in rows]
        design[name] = (min(forces) + max(forces)) / 2
    return ForceRow("", design)


class _Builder:
    """The signs of the shears are settled once for the member, by all its rows."""

    def __init__(self, line: Line, cases: Sequence[Places], envelope: Places) -> None:
        self._line = line
        gaps: dict[str, list[Gap]] = {name: [] for name in SHEAR_OF}
        for places in cases or [{x: [_centre(rows)] for x, rows in envelope.items()}]:
            for start, end in pairwise(places):
                if self._support_in((start, end)) is None:
                    for name, gap in _gaps((start, end), places[start][-1], places[end][0]).items():
                        gaps[name].append(gap)
        self._signs = {name: settled_signs(own) for name, own in gaps.items()}

    def of_case(self, case: str, places: Places) -> Diagram:
        pieces: list[Piece] = []
        breaks = []
        for stretch in pairwise(places):
            first, last = self._facing(stretch, places)
            gaps = _gaps(stretch, first, last)
            if (support := self._break_in(stretch, gaps)) is not None:
                breaks.append(support)
                continue
            curves = {}
            for name, gap in gaps.items():
                has_shears = SHEAR_OF[name] in first.design and SHEAR_OF[name] in last.design
                curves[name] = self._curves(name, gap, True) if has_shears else []
                if not curves[name]:
                    curves[name] = self._curves(name, gap, False, self._intensity(name, stretch, places))
            pieces += _alternatives(stretch, first, last, curves)
        return Diagram(case, min(places), max(places), tuple(pieces), tuple(breaks))

    def of_envelope(self, places: Places) -> Diagram:
        pieces: list[Piece] = []
        breaks = []
        extremes = {x: _extremes(rows) for x, rows in places.items()}
        for stretch in pairwise(places):
            firsts, lasts = extremes[stretch[0]], extremes[stretch[1]]
            paired: list[Piece] = []
            for first, last in self._partners(stretch, firsts, lasts):
                gaps = _gaps(stretch, first, last)
                if (support := self._break_in(stretch, gaps)) is not None:
                    breaks.append(support)
                    continue
                curves = {name: self._curves(name, gap, False) for name, gap in gaps.items()}
                paired += _alternatives(stretch, first, last, curves)
            pieces += paired
            if paired and max(len(firsts), len(lasts)) > 1:
                pieces += self._bounds(stretch, firsts, lasts, paired)
        return Diagram("", min(places), max(places), tuple(pieces), tuple(dict.fromkeys(breaks)), envelope=True)

    def _bounds(
        self, stretch: Stretch, firsts: Sequence[ForceRow], lasts: Sequence[ForceRow], paired: Sequence[Piece]
    ) -> Iterator[Piece]:
        """Each runs between the rows with the extreme moment, and has their other forces."""
        centres = _gaps(stretch, _centre(firsts), _centre(lasts))
        if self._is_within_support(stretch):
            return
        for name, side in product(centres, (1, -1)):
            starts, ends = _ends(stretch[0], firsts, name), _ends(stretch[1], lasts, name)
            for bound in bounding(centres[name], starts, ends, side, self._signs[name], *self._loading(name)):
                if _is_wider(bound, side, [piece.curves[name] for piece in paired if name in piece.curves]):
                    first = firsts[[end.M for end in starts].index(bound.first.M)]
                    last = lasts[[end.M for end in ends].index(bound.last.M)]
                    curves = {each: self._curves(each, gap, False) for each, gap in _gaps(stretch, first, last).items()}
                    yield from _alternatives(stretch, first, last, curves | {name: [bound]})

    def _is_within_support(self, stretch: Stretch) -> bool:
        return any(start <= stretch[0] and stretch[1] <= end for start, end in self._line.supports)

    def _loading(self, name: str) -> tuple[bool, Sequence[Stretch]]:
        """Whether gravity acts in the plane of this moment, and where other members bear in it."""
        return (self._line.gravity, self._line.carried) if name == "My" else (False, ())

    def _curves(self, name: str, gap: Gap, together: bool, intensity: float = 0.0) -> list[Curve]:
        if self._is_within_support((gap.first.x, gap.last.x)):
            return [gap.curve(AS_GIVEN, (), Basis.UNIFORM)]  # within a support the moment is taken to run straight
        gravity, carried = self._loading(name)
        if together:
            return rebuilt(gap, self._signs[name], gravity, carried)
        return estimated(gap, self._signs[name], gravity, carried, intensity)

    def _support_in(self, stretch: Stretch) -> float | None:
        inside = ((start + end) / 2 for start, end in self._line.supports if stretch[0] < start and end < stretch[1])
        return next(inside, None)

    def _break_in(self, stretch: Stretch, gaps: dict[str, Gap]) -> float | None:
        """A support between two rows, unless their shears show that it takes nothing."""
        support = self._support_in(stretch)
        if support is None:
            return None
        bent = [gap for gap in gaps.values() if max(abs(gap.first.M), abs(gap.last.M)) > gap.slack or gap.first.Q]
        for gap in bent:
            if gap.first.Q * gap.last.Q <= 0 or not (gap.fits(AS_GIVEN) or gap.fits(REVERSED)):
                return support
        return None

    def _facing(self, stretch: Stretch, places: Places) -> tuple[ForceRow, ForceRow]:
        """Of two rows at one place, the first is for the side before it, unless equilibrium says otherwise."""
        pairs = list(product(reversed(places[stretch[0]]), places[stretch[1]]))
        if len(pairs) > 1:
            for signs, (first, last) in product((self._signs["My"] or AS_GIVEN, REVERSED), pairs):
                gaps = _gaps(stretch, first, last)
                if all(gap.fits(signs if name == "My" else self._signs[name] or signs) for name, gap in gaps.items()):
                    return first, last
        return pairs[0]

    def _partners(
        self, stretch: Stretch, firsts: Sequence[ForceRow], lasts: Sequence[ForceRow]
    ) -> list[tuple[ForceRow, ForceRow]]:
        half = (stretch[1] - stretch[0]) / 2
        ahead = [self._carried(row, half) for row in firsts]
        behind = [self._carried(row, -half) for row in lasts]
        misfits = {}
        for (i, (My, Mz)), (j, (other_My, other_Mz)) in product(enumerate(ahead), enumerate(behind)):
            misfits[i, j] = abs(My - other_My) + abs(Mz - other_Mz)
        best_first = sorted(misfits, key=misfits.__getitem__)
        for_firsts = {i: (i, j) for i, j in reversed(best_first)}
        for_lasts = {j: (i, j) for i, j in reversed(best_first)}
        return [(firsts[i], lasts[j]) for i, j in sorted({*for_firsts.values(), *for_lasts.values()})]

    def _carried(self, row: ForceRow, distance: float) -> list[float]:
        """My and Mz along their tangents. Those of one combination under a uniform load meet half-way."""
        moments = []
        for moment, shear in SHEAR_OF.items():
            sign, _ = self._signs[moment] or AS_GIVEN
            moments.append(row.design.get(moment, 0.0) + sign * row.design.get(shear, 0.0) * distance)
        return moments

    def _intensity(self, name: str, stretch: Stretch, places: Places) -> float:
        """The uniform load that bends the moments as they bend at either end of a stretch, away from supports."""
        found = [0.0]
        xs = list(places)
        for x in stretch:
            index = xs.index(x)
            if not 0 < index < len(xs) - 1:
                continue
            before, after = xs[index - 1], xs[index + 1]
            if self._support_in((before, after)) is not None:
                continue
            rise = places[x][0].design.get(name, 0.0) - places[before][-1].design.get(name, 0.0)
            fall = places[x][-1].design.get(name, 0.0) - places[after][0].design.get(name, 0.0)
            found.append(2 * (rise / (x - before) + fall / (after - x)) / (after - before))
        return max(found, key=abs)


def _alternatives(stretch: Stretch, first: ForceRow, last: ForceRow, curves: dict[str, list[Curve]]) -> Iterator[Piece]:
    for chosen in product(*curves.values()):
        yield Piece(stretch[0], stretch[1], first, last, dict(zip(curves, chosen, strict=True)))
