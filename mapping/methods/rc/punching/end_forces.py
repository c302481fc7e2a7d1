"""What a column, a pile or a wall passes to a plate.

1. Each member's rows give an `End` for each case: its push on the plate, and the moment of that push. The row nearest
   to the plate is taken, within the storey. Where a member runs through, the plate lies at the greatest jump in N.
2. The joint's load is that of its own member, less those of the members on the other face, in the same combination.
3. Rows of an envelope are no combination, so the others count from their least to their greatest. So does whatever
   else the rows leave open.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from calc.core import Text, reason
from geometry.solids.frame import Array
from geometry.tolerances import BEARING_GAP, PLACE_DECIMALS, SAME_PLACE, SQUARE_COSINE, STATION_ROUNDING
from mapping.concrete.long_term import completed, is_open, long_forces
from mapping.concrete.settings import Conditions
from mapping.forces import ForceRow
from mapping.methods.rc.punching.joint import JointLoad, Range

_NEAR = 0.6  # a row further from the plate does not give the moment at it
_NEAR_IN_A_WALL = 1.0  # the centre of a finite element may lie so far from the wall's end
_ANY: Range = (-math.inf, math.inf)

Turned = Callable[[float, float], tuple[float, float]]

ENVELOPE = reason(
    "rc_punching_envelope",
    "{broken}, from the greatest force below and the least above, which may never act together. Give the forces by "
    "combination",
    "{broken} — по наибольшей силе снизу и наименьшей сверху, которые могут не действовать одновременно. Задайте "
    "усилия по сочетаниям (РСН)",
)
NO_MOMENT = reason(
    "absent_joint_moment",
    "Give My and Mz of the columns at the slab, with their place x. Punching holds with the least moment that the rows "
    "allow, but with the greatest {broken}",
    "Укажите My и Mz колонн у плиты и координату x. При наименьшем возможном моменте продавливания нет, а при "
    "наибольшем {broken}",
)
NO_PARTNER = reason(
    "absent_column_beyond",
    "Give the forces of the members on both faces of the plate, in the same cases. With none from one, {broken}",
    "Задайте усилия в элементах по обе стороны плиты в одних и тех же сочетаниях. Без усилия в одном из них {broken}",
)
OFF_AXIS = reason(
    "rc_punching_off_axis",
    "{broken}. The columns above and below are not on one axis, and the forces may not allow for that",
    "{broken}. Колонны выше и ниже плиты несоосны, а усилия могут этого не учитывать",
)


class Thrust(NamedTuple):
    """A push `P` on the plate, and its first moment along the plate's x and y. NaN is not known."""

    P: float
    S_x: float
    S_y: float


@dataclass(frozen=True, slots=True)
class End:
    """One row at a member's end. `long` is None where the long-term part is not known."""

    case: str
    whole: Thrust
    long: Thrust | None
    concurrent: bool = True
    located: bool = True


@dataclass(frozen=True, slots=True)
class Upright:
    """A member as its plate sees it. Levels are along the plate's normal.

    origin, axes: its own, in the plate's axes. `along` is the one that runs up or down it.
    face: -1 for the part below the plate, and 1 above. `plate` has the levels of the plate's faces.
    storey: the levels of the next floors below and above that it passes, or infinite.
    """

    origin: Array
    axes: Array
    along: int
    face: int
    plate: Range
    storey: Range
    through: bool

    def level(self, place: float) -> float:
        return float(self.origin[2] + place * self.axes[self.along, 2])

    def gap(self, level: float) -> float:
        """From the plate's nearer face."""
        return max(self.plate[0] - level, level - self.plate[1], 0.0)


def column_ends(member: Upright, rows: Sequence[ForceRow], settings: Conditions) -> list[End]:
    """Of a column or a pile."""
    (_, _, _), (y_x, y_y, _), (z_x, z_y, _) = member.axes.tolist()

    def thrust(forces: Mapping[str, float], is_near: bool) -> Thrust:
        My, Mz = (forces.get(name, math.nan) if is_near else math.nan for name in ("My", "Mz"))
        return Thrust(-forces["N"], _times(My, z_x) + _times(Mz, y_x), _times(My, z_y) + _times(Mz, y_y))

    ends = []
    for row in _rows_at_plate(member, [row for row in rows if "N" in row.design], "N"):
        is_near = row.x is None or member.gap(member.level(row.x)) <= _NEAR
        row = completed(row, settings)
        long = None if is_open(row) else thrust(long_forces(row), is_near)
        ends.append(End(row.case, thrust(row.design, is_near), long, row.concurrent, row.x is not None))
    return ends


def wall_ends(member: Upright, rows: Sequence[ForceRow], settings: Conditions, stretch: Range) -> list[End]:
    """Of a `stretch` along a wall. The rows of one combination each act on the length that is nearest to them."""
    N, M = ("Nx", "Mx") if member.along == 0 else ("Ny", "My")
    start, end = stretch
    by_place: dict[float | None, list[ForceRow]] = defaultdict(list)
    for row in rows:
        place = row.y if member.along == 0 else row.x
        if N in row.design:
            by_place[place if place is None else round(place, PLACE_DECIMALS)].append(row)
    distances = {place: max(start - place, place - end, 0.0) for place in by_place if place is not None}
    near = {}
    for place, distance in distances.items():
        if distance <= _NEAR_IN_A_WALL and (own := _rows_at_plate(member, by_place[place], N)):
            near[place] = own
    gaps = {place: member.gap(member.level(_height(member, own[0]) or 0.0)) for place, own in near.items()}
    places = [place for place in near if gaps[place] <= min(gaps.values()) + _NEAR]
    places = sorted(
        place for place in places if distances[place] <= min(map(distances.__getitem__, places)) + SAME_PLACE
    )

    def piece(row: ForceRow, low: float, high: float) -> End:
        """The row over a length of the stretch."""
        arm = (low + high - start - end) / 2 * member.axes[1 - member.along, :2]

        def thrust(forces: Mapping[str, float]) -> Thrust:
            P, moment = -forces[N] * (high - low), forces.get(M, math.nan) * (high - low)
            S_x, S_y = (P * arm[axis] + _times(moment, member.axes[2, axis]) for axis in range(2))
            return Thrust(P, float(S_x), float(S_y))

        row = completed(row, settings)
        long = None if is_open(row) else thrust(long_forces(row))
        return End(row.case, thrust(row.design), long, row.concurrent, _height(member, row) is not None)

    ends = [piece(row, start, end) for row in _rows_at_plate(member, by_place.get(None, []), N)]
    by_case: dict[str, list[tuple[float, ForceRow]]] = defaultdict(list)
    for place in places:
        for row in near[place]:
            if row.concurrent:
                by_case[row.case].append((place, row))
            else:
                ends.append(piece(row, start, end))
    for own_rows in by_case.values():
        borders = [start, *((a + b) / 2 for (a, _), (b, _) in pairwise(own_rows)), end]
        ends.append(_summed([piece(row, *part) for (_, row), part in zip(own_rows, pairwise(borders), strict=True)]))
    return ends


def _times(moment: float, cosine: float) -> float:
    """A moment that is not known does not spoil the direction square to it."""
    return moment * cosine if abs(cosine) > SQUARE_COSINE else 0.0


def _summed(pieces: Sequence[End]) -> End:
    longs = [each.long for each in pieces if each.long]
    whole = Thrust(*np.sum([each.whole for each in pieces], axis=0).tolist())
    long = Thrust(*np.sum(longs, axis=0).tolist()) if len(longs) == len(pieces) else None
    return replace(pieces[0], whole=whole, long=long)


def _height(member: Upright, row: ForceRow) -> float | None:
    return row.x if member.along == 0 else row.y


def _rows_at_plate(member: Upright, rows: Sequence[ForceRow], N: str) -> list[ForceRow]:
    """The rows that give the force next to the plate, on the member's face of it."""
    (floor_below, floor_above), (bottom, top) = member.storey, member.plate
    found = []
    by_case: dict[str | None, list[tuple[float, ForceRow]]] = defaultdict(list)
    for row in rows:
        if (height := _height(member, row)) is None:
            if _holds_at_plate(member, row):
                found.append(row)
        elif floor_below - STATION_ROUNDING <= (level := member.level(height)) <= floor_above + STATION_ROUNDING:
            by_case[row.case if row.concurrent else None].append((round(level, PLACE_DECIMALS), row))
    for case, own in by_case.items():
        own.sort(key=lambda each: (each[0], each[1].design[N]))
        below = [each for each in own if each[0] < bottom - STATION_ROUNDING]
        above = [each for each in own if each[0] > top + STATION_ROUNDING]
        if not member.through:
            nearest = own[-1][0] if member.face < 0 else own[0][0]
            found += [row for level, row in own if level == nearest]
            continue
        inside = own[len(below) : len(own) - len(above)]
        if case is None:
            found += _envelope_at(member.face, below, inside, above, (bottom + top) / 2)
        elif jumps := list(pairwise(row for _, row in (*below[-1:], *inside, *above[:1]))):
            has_both = (below or inside) and (above or inside)
            lower, upper = max(jumps, key=lambda pair: abs(pair[0].design[N] - pair[1].design[N]))
            if has_both:
                found.append(lower if member.face < 0 else upper)
    return found


_Placed = Sequence[tuple[float, ForceRow]]


def _envelope_at(face: int, below: _Placed, inside: _Placed, above: _Placed, middle: float) -> list[ForceRow]:
    """The rows at a node within the plate may belong to either side, and so count for both."""
    outside = below if face < 0 else above
    rows = [row for _, row in inside]
    if outside:
        nearest = min((level for level, _ in outside), key=lambda level: abs(level - middle))
        rows += [row for level, row in outside if level == nearest]
    return rows


def _holds_at_plate(member: Upright, row: ForceRow) -> bool:
    """A row with no place is for one storey. In a member of several, that is taken to be the lowest."""
    if row.within and len(row.within) > member.along:
        low, high = sorted(map(member.level, row.within[member.along]))
        bottom, top = member.plate
        if member.face < 0:
            return low < bottom - BEARING_GAP <= high <= top + BEARING_GAP
        return bottom - BEARING_GAP <= low <= top + BEARING_GAP < high
    return not member.through and (member.face > 0 or math.isinf(member.storey[0]))


@dataclass(frozen=True, slots=True)
class Term:
    """A member at a joint. `sign` is 1 on the loaded face and -1 on the other; `offset` is from the area's centre."""

    ends: Sequence[End]
    sign: int
    offset: tuple[float, float]


def may_push_harder(terms: Sequence[Term]) -> bool:
    """Whether the first member outdoes those opposite: in one combination, or with the greatest force of each."""
    ends = [end for term in terms for end in term.ends]
    if any(end.whole.P < 0 for end in terms[0].ends):
        return True
    are_combinations = all(end.concurrent for end in ends)
    totals: dict[str, list[float]] = defaultdict(list)
    for term in terms:
        greatest: dict[str, float] = {}
        for end in term.ends:
            case = end.case if are_combinations else ""
            greatest[case] = max(greatest.get(case, -math.inf), end.whole.P)
        for case, P in greatest.items():
            totals[case].append(term.sign * P)
    shared = [sum(pushes) for pushes in totals.values() if len(pushes) == len(terms)]
    return not shared or max(shared) > 0


def joint_loads(terms: Sequence[Term], turn: Array) -> list[JointLoad]:
    """For each end of the first term, its whole load and its long-term part. `turn` has the area's axes as rows."""
    (xx, xy), (yx, yy) = turn.tolist()

    def turned(x: float, y: float) -> tuple[float, float]:
        return _times(x, xx) + _times(y, xy), _times(x, yx) + _times(y, yy)

    by_case: list[dict[str, list[End]]] = []
    for term in terms:
        by_case.append(defaultdict(list))
        for end in term.ends:
            by_case[-1][end.case if end.concurrent else ""].append(end)
    loads = []
    for end in terms[0].ends:
        partners = [[end]]
        for term, cases in zip(terms[1:], by_case[1:], strict=True):
            partners.append((cases.get(end.case) or cases.get("", [])) if end.concurrent else list(term.ends))
        is_known = all(each.long for own in partners for each in own)
        whole = _load(end, terms, partners, turned, long_term=False)
        long = _load(end, terms, partners, turned, long_term=True) if is_known else whole
        if whole:
            loads.append(whole)
        if long:
            loads.append(replace(long, long_term=True, tried=not is_known))
    return loads


def _load(
    lead: End, terms: Sequence[Term], partners: Sequence[Sequence[End]], turned: Turned, long_term: bool
) -> JointLoad | None:
    """None where the members on the other face push the harder, which is their own joint's load."""
    F, M = [0.0, 0.0], [[0.0, 0.0], [0.0, 0.0]]
    doubt: Text | None = None
    for term, ends in zip(terms, partners, strict=True):
        if not ends:
            F[0], M, doubt = -math.inf, [list(_ANY), list(_ANY)], NO_PARTNER
            continue
        thrusts = [each.long or each.whole if long_term else each.whole for each in ends]
        pushes = [term.sign * each.P for each in thrusts]
        F = [F[0] + min(pushes), F[1] + max(pushes)]
        if len(ends) > 1:
            doubt = doubt or ENVELOPE
        is_unsigned = term is not terms[0] and not (lead.located or ends[0].located)
        own_moments = [turned(each.S_x, each.S_y) for each in thrusts]
        for axis, arm in enumerate(turned(*term.offset)):
            moments = [term.sign * each[axis] for each in own_moments]
            if any(map(math.isnan, moments)):
                moments, doubt = list(_ANY), doubt or NO_MOMENT
            elif is_unsigned and any(moments):  # with no place, nothing says whether the two ends add or cancel
                moments, doubt = [*moments, *(-each for each in moments)], doubt or NO_MOMENT
            levers = [push * arm for push in pushes] if abs(arm) > SAME_PLACE else [0.0]
            if term.sign < 0 and any(levers):
                levers, doubt = [*levers, 0.0], doubt or OFF_AXIS
            M[axis] = [M[axis][0] + min(moments) + min(levers), M[axis][1] + max(moments) + max(levers)]
    (x_low, x_high), (y_low, y_high) = M
    if lead.whole.P < 0 and F[1] <= 0:
        greatest = -F[0] if math.isfinite(F[0]) else -F[1]
        least = -F[1] if math.isfinite(F[0]) else 0.0
        return JointLoad(lead.case, (least, greatest), ((-x_high, -x_low), (-y_high, -y_low)), pulls=True, doubt=doubt)
    if F[1] <= 0:
        return None
    return JointLoad(lead.case, (max(F[0], 0.0), F[1]), ((x_low, x_high), (y_low, y_high)), doubt=doubt)
