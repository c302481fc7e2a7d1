"""Inclined sections and anchorage of a beam or a one-way slab: at its simple supports, and where its bars stop.

1. An end support is simple in a case whose outermost row has next to no moment there. For a row with no place, it is
   simple unless top bars are anchored in it.
2. A share of the span's steel has to run onto a simple support.
3. Where the concrete alone does not carry the shear, a crack starts at the support's face or at the tip of a bar, and
   meets the moment further on. That is read from the case's diagram; at a support, the shear bounds it otherwise.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc.core import Check, Origin, Sheet, Status, Text, reason, worst
from calc.core.units import m
from calc.sp63 import inclined, shear
from calc.sp63.design import WHERE
from geometry.rebar.cage import END, START
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.tolerances import PLACE_DECIMALS, SIZE_DECIMALS
from mapping.concrete.layout import AT_THE_END
from mapping.concrete.restraint import job_lines
from mapping.forces import ForceRow
from mapping.forces.diagram import Diagram
from mapping.methods.rc.shears import shears_of
from mapping.methods.rc.spanning import Lane, Spanning, is_fixed, is_known, moment_at, partly
from mapping.structure.holds import Span

_HINGE = 0.25  # of the depth: a moment with a shorter lever on the shear is that of a simple support
_FIXING = 0.5  # top bars that anchor this share of the span's force hold the end fixed
_PRESSED = 0.7  # of the anchorage length, which pressure from the support or welded bars may leave (10.3.26)
_NO_BEARING = 0.05  # a member with less on its support only abuts it
_ONE_BAR_WIDTH = 0.15
_INSIDE = 0.1  # this far into the span, a bar that reaches a face is in the member

AT_FACE = Text("support at {axis} = {x}", "опора при {axis} = {x}")
AT_TIP = Text("end of a bar at {axis} = {x}", "обрыв стержня при {axis} = {x}")
NONE_SIMPLE = reason("rc_no_simple_support", "No support is a simple one", "Свободных опор нет")
NOT_CARRIED_IN = reason(
    "rc_bars_stop_at_support",
    "{broken}. The member stops at the face of its support. Carry its bars on into the support, or state that they "
    "are anchored",
    "{broken}. Элемент заканчивается у грани опоры. Заведите стержни в опору или укажите, что они заанкерены",
)
CAUTIOUS = reason(
    "rc_inclined_cautious",
    "{broken}. The figure is cautious: the moment or the face of the support is estimated, and neither pressure on the "
    "bars nor welded cross bars shorten their anchorage (10.3.26)",
    "{broken}. Значение получено в запас: момент или грань опоры оценены приближённо, а обжатие бетона и приваренные "
    "поперечные стержни в анкеровке не учтены (п. 10.3.26)",
)


@dataclass(frozen=True, slots=True)
class _End:
    """An end support. `inwards` is 1 at the member's start. A `stated` one has no width, so its face is a guess."""

    axis: float
    face: float
    inwards: int
    span: Span
    stated: bool = False
    abuts: bool = False


class Supports:
    def __init__(self, member: Spanning) -> None:
        self._member, self._body, self._development = member, member.body, member.development
        self._cage = member.development.cage
        self._strengths = self._cage.area * np.array([rebar.R_s for rebar in member.development.rebars])

    def checks(self, lanes: Sequence[Lane]) -> list[Check]:
        """`rc.support_anchorage` and `rc.inclined_moment`, as far as the supports are known and the rows reach them."""
        ends, all_known = self._ends
        simple: dict[tuple[_End, int], None] = {}
        moments: list[Check] = []
        reached = set()
        for lane in lanes:
            for end in ends:
                for row in self._rows_at(end, lane):
                    reached.add(end)
                    diagram = lane.diagrams.get(row.case) if row.x is not None and row.concurrent else None
                    if side := self._stretched_side(end, row, diagram):
                        simple[end, side] = None
                        moments += self._at_face(end, side, lane, row, diagram)
        shares = [self._share(end, side) for end, side in simple]
        complete = all_known and len(reached) == len(ends)
        anchorage = [worst(shares)] if shares else []
        if complete and not shares:
            anchorage = [inclined.AT_SUPPORT.not_applicable(NONE_SIMPLE)]

        at_tips, all_tips = self._at_tips(lanes)
        found = [worst([*moments, *at_tips])] if moments or at_tips else []
        if complete and all_tips and not found:
            found = [inclined.INCLINED.holds(True, CAUTIOUS, Sheet(notes=[inclined.NO_CRACKS]))]
        return [*(anchorage if complete else partly(anchorage)), *(found if complete and all_tips else partly(found))]

    @cached_property
    def _ends(self) -> tuple[list[_End], bool]:
        """The end supports, and whether those are all that there are."""
        member, holds = self._member, self._body.holds
        if self._body.origin is Origin.JOB:
            span = Span(0.0, member.length)
            return [_End(0.0, 0.0, 1, span), _End(member.length, member.length, -1, span)], True
        if not holds or not holds.spans:
            return [], False
        outer = [(span, way) for span, way in ((holds.spans[0], 1), (holds.spans[-1], -1)) if not span.cantilever]
        ends = [end for span, way in outer if (end := self._end(span, way))]
        return ends, len(ends) == len(outer)

    def _end(self, span: Span, inwards: int) -> _End | None:
        """None for a support whose face is not known. A stated one is taken to reach as far in as it does out."""
        assert self._body.holds
        length = self._member.length
        axis, edge = (span.start, 0.0) if inwards > 0 else (span.end, length)
        faces = []
        for each in self._body.holds.supports:
            near, far = (each.y if span.axis == "y" and each.y else each.x)[::inwards]
            from_axis = inwards * (near - min(max(axis, 0.0), length))
            if from_axis <= AT_THE_END and inwards * (far - axis) < span.length / 2:
                faces.append(min(max(far, 0.0), length))
        if self._body.holds.origin is Origin.JOB:
            bearing = inwards * (axis - edge)
            face = axis + inwards * min(bearing, AT_THE_END)
            return _End(axis, face, inwards, span, stated=True) if bearing > _NO_BEARING else None
        if not faces:
            return None
        face = max(faces) if inwards > 0 else min(faces)
        return _End(axis, face, inwards, span, abuts=abs(face - edge) < _NO_BEARING)

    def _rows_at(self, end: _End, lane: Lane) -> list[ForceRow]:
        """Of each case the outermost rows, if they are within a depth of the face; and those with no place."""
        rows = []
        outermost: dict[str, list[tuple[float, ForceRow]]] = {}
        for row in lane.rows:
            if row.x is None:
                if row.stretch is None or row.stretch[0] - AT_THE_END <= end.face <= row.stretch[1] + AT_THE_END:
                    rows.append(row)
            elif (distance := end.inwards * (row.x - end.face)) <= self._member.depth:
                outermost.setdefault(row.case, []).append((distance, row))
        for own in outermost.values():
            least = min(distance for distance, _ in own)
            rows += [row for distance, row in own if distance == least]
        return [row for row in rows if row.x is not None or row.design.get("Qz")]

    def _stretched_side(self, end: _End, row: ForceRow, diagram: Diagram | None) -> int:
        """The face that the span stretches beside a simple support, as -1 or 1; 0 if the support is not simple."""
        M, Q, depth = row.design.get("My", 0.0), abs(row.design.get("Qz", 0.0)), self._member.depth
        if not Q:
            return 0
        if row.x is None:
            in_span = self._developed((end.span.start + end.span.end) / 2, -1)
            is_fixed_end = self._body.bars_origin is Origin.MODEL and self._developed(end.face, 1) > _FIXING * in_span
            return 0 if M < 0 or is_fixed_end else -1
        further = moment_at(diagram, end.face + 2 * end.inwards * depth) if diagram else None
        side = 1 if further is not None and further < min(M, 0.0) else -1
        if side > 0 and self._body.origin is Origin.JOB:  # the free end of a cantilever
            return 0
        lever = -side * M / Q
        return side if -_HINGE * depth <= lever <= abs(row.x - end.axis) + _HINGE * depth else 0

    def _on(self, side: int, x: float) -> Mask:
        """The runs of one face that are in the member at `x`."""
        present, places, _ = self._cage.at(x)
        level = self._member.station(self._member.length / 2, None, True).outline.bounds[:, 1].mean()
        return np.asarray(present & (side * (places[:, 1] - level) > 0))

    def _developed(self, x: float, side: int) -> float:
        """The force in the bars of one face, as a normal section counts it."""
        inside = min(max(x, _INSIDE), self._member.length - _INSIDE)
        shares = self._development.in_tension(np.array([x]))[0]
        return float((self._strengths * shares)[self._on(side, inside)].sum()) / self._member.width(inside)

    def _embedded(self, end: _End, side: int) -> tuple[Array, Array]:
        """By run: its length beyond the face and before it; nil for those of the other face, or that stop short."""
        lengths = self._development.lengths(np.array([end.face]))[0][:, :: end.inwards]
        beyond, before = (lengths * self._on(side, end.face + end.inwards * _INSIDE)[:, None]).T
        return beyond, before

    def _share(self, end: _End, side: int) -> Check:
        member, area, middle = self._member, self._cage.area, (end.span.start + end.span.end) / 2
        shares = self._development.in_tension(np.array([middle]))[0]
        in_span = float((area * shares)[self._on(side, middle)].sum()) / member.width(middle)
        beyond, _ = self._embedded(end, side)
        past = beyond.round(SIZE_DECIMALS) >= (inclined.PAST_THE_FACE * self._cage.diameter).round(SIZE_DECIMALS)
        width, where = member.width(end.face + end.inwards * _INSIDE), _place(AT_FACE, member.axis, end.face)
        at_face, past_face = (float(area[runs].sum()) / width for runs in (beyond > 0, past))
        check = inclined.check_share(in_span, at_face, past_face, self._body.plate, where)
        is_wide_beam = not self._body.plate and member.web(middle, None, side).b > _ONE_BAR_WIDTH
        if check.status is Status.PASS and is_wide_beam and past.sum() == 1:
            check = check.with_status(Status.REVIEW, inclined.ONE_BAR)
        return self._unless_guessed(check, end)

    def _unless_guessed(self, check: Check, end: _End) -> Check:
        if check.status is not Status.PASS and end.abuts:
            fix = job_lines(self._body, "anchored_ends = true")
            return check.with_status(Status.REVIEW, NOT_CARRIED_IN(broken=check.reason), fix)
        if check.status is Status.FAIL and end.stated:
            return check.with_status(Status.REVIEW, CAUTIOUS(broken=check.reason))
        return check

    def _cracks(self, web: shear.Web, row: ForceRow) -> bool:
        """Whether the shear of this row is more than the concrete alone carries."""
        return bool(self._cracking([web], [row]))

    def _cracking(self, webs: Sequence[shear.Web], rows: Sequence[ForceRow]) -> list[ForceRow]:
        """Those of the rows, each on its web, for which that is so."""
        shears = []
        for number, (web, row) in enumerate(zip(webs, rows, strict=True)):
            whole = shear.Shear(number, row.case, web, row.design.get("Qz", 0.0), row.design.get("N", 0.0))
            shears += shears_of(whole, row, "Qz", "N")
        _, alone = shear.capacities(self._body.basis, shears, self._body.settings.max_phi_n)
        over = np.flatnonzero(shear.utilisations(shears, alone) > 1).tolist()
        return [rows[number] for number in dict.fromkeys(shears[index].row for index in over)]

    def _at_face(self, end: _End, side: int, lane: Lane, row: ForceRow, diagram: Diagram | None) -> list[Check]:
        member = self._member
        web = member.web(end.face + end.inwards * member.depth, lane.across, side)
        if not self._cracks(web, row):
            return []
        start, stop = sorted((end.face + end.inwards * web.h_0, end.face + end.inwards * 2 * web.h_0))
        if diagram and not (diagram.start <= start and stop <= diagram.end and is_known(diagram, start, stop)):
            diagram = None
        moment = _along(diagram, end.face, end.inwards, side) if diagram else _bound(row, end)
        where = WHERE(case=row.case, place=_place(AT_FACE, member.axis, end.face))
        beyond, before = self._embedded(end, side)

        def with_anchorage(share: float) -> Check:
            held = np.minimum(np.minimum(beyond / share, before) / self._development.basic, 1)
            N_s = float(self._strengths @ held) / member.width(end.face + end.inwards * _INSIDE)
            return inclined.check_moment(inclined.INCLINED, web, N_s, moment, where)

        check = with_anchorage(1.0)
        if check.status is Status.FAIL and not end.abuts:
            welded = any(self._cage.traces[index].in_mesh for index in self._cage.trace[beyond > 0])
            certain = diagram is not None and is_fixed(diagram, start, stop) and not welded
            if not certain or with_anchorage(_PRESSED).status is Status.PASS:
                check = check.with_status(Status.REVIEW, CAUTIOUS(broken=check.reason))
        return [self._unless_guessed(check, end)]

    @cached_property
    def _tips(self) -> list[tuple[float, int, int]]:
        """Where bars stop short of the member's ends and lap none: the x, the way that they run from it, their face."""
        lapped = {(lap.ends, END) for lap in self._development.laps if lap.splice}
        lapped |= {(lap.begins, START) for lap in self._development.laps if lap.splice}
        level = self._member.station(self._member.length / 2, None, True).outline.bounds[:, 1].mean()
        tips = set()
        for run, ends in enumerate(self._cage.ends):
            for end, way in ((START, 1), (END, -1)):
                x, margin = float(self._cage.span[run, end]), self._member.depth
                if margin < x < self._member.length - margin and (run, end) not in lapped:
                    tips.add((round(x, PLACE_DECIMALS), way, 1 if ends[end, 2] > level else -1))
        return sorted(tips)

    def _at_tips(self, lanes: Sequence[Lane]) -> tuple[list[Check], bool]:
        """The checks, and whether the rows reach all the tips. A cantilever's end needs the place of its load."""
        member, checks, complete = self._member, [], True
        rule = replace(inclined.INCLINED, unconfirmed=True)
        for lane in lanes:
            cracking = self._cracking([self._web_of(row, lane) for row in lane.rows], lane.rows)
            complete &= not any(self._at_a_free_end(row) for row in cracking)
            for case in dict.fromkeys(row.case for row in cracking):
                diagram = lane.diagrams.get(case)
                for x, way, side in self._tips:
                    row = diagram.at(x) if diagram and is_known(diagram, x - member.depth, x + member.depth) else None
                    if not (row and diagram):
                        complete = False
                        continue
                    moment, web = _along(diagram, x, way, side), member.web(x, lane.across, side)
                    if 0 < moment(0.0) < moment(web.h_0) and self._cracks(web, row):
                        where = WHERE(case=case, place=_place(AT_TIP, member.axis, x))
                        checks.append(inclined.check_moment(rule, web, self._developed(x, side), moment, where))
        return checks, complete

    def _web_of(self, row: ForceRow, lane: Lane) -> shear.Web:
        return self._member.web(self._member.length / 2 if row.x is None else row.x, lane.across, 0)

    def _at_a_free_end(self, row: ForceRow) -> bool:
        if self._body.bars_origin is Origin.JOB:  # its bars are anchored
            return False
        spans, reach = self._member.found, 2 * self._member.depth
        free_ends = [0.0 for span in spans[:1] if span.cantilever and not span.start]
        free_ends += [span.end for span in spans[-1:] if span.cantilever and span.start]
        return any(row.x is None or abs(row.x - x) < reach for x in free_ends)


def _place(text: Text, axis: str, x: float) -> Text:
    return text(axis=axis, x=m.of(round(x, 2) + 0.0))


def _along(diagram: Diagram, start: float, way: int, side: int) -> Callable[[float], float]:
    """The moment that stretches this face, by the distance from `start`."""
    return lambda distance: -side * (moment_at(diagram, start + way * distance) or 0.0)


def _bound(row: ForceRow, end: _End) -> Callable[[float], float]:
    """The sagging moment if no load lay between the row and the section. A row with no place has the greatest."""
    M, Q = row.design.get("My", 0.0), abs(row.design.get("Qz", 0.0))
    if row.x is not None:
        to_face = end.inwards * (end.face - row.x)
        return lambda distance: M + Q * (to_face + distance)
    return lambda distance: min(Q * (abs(end.face - end.axis) + distance), M or np.inf)
