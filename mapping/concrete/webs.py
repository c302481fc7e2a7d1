"""Shear in one direction of a beam, column or pile: the web and its stirrups, place by place."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from calc.core import CannotCheck, Check, Note, NoteKind, Rule, Status, Text, reason
from calc.core.units import m
from calc.sp63 import shear
from calc.sp63.design import LONG_PART
from calc.sp63.materials import Rebar
from calc.sp63.shear import Shear, Web
from geometry.members.section_outline import Outline
from geometry.rebar.ties import Spacing, legs_of
from ifc_io.model import Kind
from mapping.concrete.layout import Layout, Place, place_at
from mapping.forces import ForceRow

_SHAFT = 0.6

RULES = (
    Rule("rc.shear_y", shear.SHEAR, Text("Shear Qy", "Прочность на поперечную силу Qy")),
    Rule("rc.shear_z", shear.SHEAR, Text("Shear Qz", "Прочность на поперечную силу Qz")),
)
WEB_OPEN = reason(
    "rc_web_opening",
    "At x = {x} an opening cuts the web, and the shear rule does not cover openings",
    "При x = {x} стенка прорезана отверстием; расчёт на поперечную силу отверстий не охватывает",
)
NO_DEPTH = reason(
    "rc_no_effective_depth",
    "There is no main bar to give an effective depth ({place})",
    "Нет продольной арматуры, определяющей рабочую высоту ({place})",
)
THROUGH_JOINT = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Inside a joint with another member the stirrups are taken to carry on at their usual pitch.",
        "В пределах узла сопряжения с другим элементом хомуты условно продолжены с обычным шагом.",
    ),
)


def shears_of(index: int, row: ForceRow, Q: float, N: float, webs: Sequence[Web], located: bool) -> list[Shear]:
    """The whole load as short-term and its long-term part as long-term, on each web."""
    share = row.long_share or 0.0
    parts: list[tuple[str | Text, float, bool]] = [(row.case, 1.0, share == 1)]
    parts += [(LONG_PART(case=row.case), share, True)] if 0 < share < 1 else []
    return [Shear(index, case, web, k * Q, k * N, long, located) for case, k, long in parts for web in webs]


class Webs:
    """`axis` is 0 for Qy and 1 for Qz. A `side` is the face in tension, or 0 where that is not known."""

    def __init__(self, layout: Layout, axis: int) -> None:
        self._layout, self.axis = layout, axis
        body = layout.body
        prism = self._band(body.length / 2) if layout.cuts.only else None
        self.legs = legs_of(body.traces, layout.ties, axis + 1, (lambda _: prism) if prism else self._band)
        self.spacing: Spacing | None = None
        self._notes: tuple[Note, ...] = (shear.ROUND,) * layout.middle.station.outline.is_round
        if len(self.legs.x):
            self.spacing = Spacing(self.legs, self.legs.area, body.length)
            if not self.spacing.is_regular and (joints := self._joints()):
                self.spacing = Spacing(self.legs, self.legs.area, body.length, joints)
                self._notes += (THROUGH_JOINT,)
        grades = [body.rebars[index] for index in set(self.legs.trace.tolist())]
        self.missing = next((grade.missing for grade in grades if grade.missing), None)
        self._R_sw = min((g.material.R_sw if isinstance(g.material, Rebar) else 0.0 for g in grades), default=0.0)
        self._known: dict[tuple[float | None, int], list[Web]] = {}

    def _joints(self) -> list[tuple[float, float]]:
        body, outline = self._layout.body, self._layout.middle.station.outline
        if not body.is_strut:
            return body.surroundings.joints(body.frame, body.length, (Kind.COLUMN, Kind.WALL))
        inside = body.surroundings.joints(body.frame, body.length, (Kind.BEAM, Kind.SLAB, Kind.FOOTING))
        return inside + body.surroundings.abutting(body.frame, outline, (Kind.BEAM, Kind.SLAB))

    def _off_a_corbel(self, x: float) -> float:
        """A corbel or a capital adds nothing to a column's web: for an x there, one in the shaft."""
        if self._shaft is None:
            return x
        outline, middle = self._shaft
        here = self._layout.cuts.at(x)
        return middle if here and here is not outline and here.shape.buffer(1e-5).contains(outline.shape) else x

    @cached_property
    def _shaft(self) -> tuple[Outline, float] | None:
        """The section that most of a column has, and a place of it."""
        layout = self._layout
        even = [(b - a, (a + b) / 2, same) for a, b, same in layout.cuts.stretches if same]
        if not layout.body.is_strut or layout.cuts.only or not even:
            return None
        _, middle, outline = max(even, key=lambda stretch: stretch[0])
        share = sum(length for length, _, same in even if same is outline) / layout.body.length
        return (outline, middle) if share > _SHAFT else None

    def _band(self, x: float) -> tuple[float, float]:
        """The levels of the outer main bars, or of where they would stand."""
        layout, x = self._layout, self._off_a_corbel(x)
        outline = layout.cuts.at(x) or layout.middle.station.outline
        present, places, _ = layout.cage.at(x)
        levels = places[present, self.axis]
        if len(levels) and np.ptp(levels) > 0.5 * outline.size[self.axis]:
            return float(levels.min()), float(levels.max())
        low, size = outline.bounds[0, self.axis], outline.size[self.axis]
        return float(low + 0.15 * size), float(low + 0.85 * size)

    def depth(self, place: Place, side: int = 0) -> float | None:
        """Near an end, where the bars have not begun, the bars at the edge of the zone give the depth."""
        layout, own = self._layout, place.station
        for station in (own, layout.within_zone(place.x).station):
            faces = [station.face(self.axis, side)] if side else []
            faces = [face for face in faces if face] or [station.face(self.axis, each) for each in (-1, 1)]
            if depths := [face.h_0 for face in faces if face]:
                return min(depths) - max(station.outline.size[self.axis] - own.outline.size[self.axis], 0.0)
        return None

    def web(self, x: float, place: Place, side: int) -> Web:
        if (shaft := self._off_a_corbel(place.x)) != place.x:
            place = self._layout.at(shaft)
        outline, h_0 = place.station.outline, self.depth(place, side)
        if _is_open(outline, self.axis):
            raise CannotCheck(WEB_OPEN(x=m.of(round(x, 3))))
        if h_0 is None or h_0 <= 0:
            raise CannotCheck(NO_DEPTH(place=place_at(x)))
        bare = place_at(x), outline.webs[self.axis], h_0, outline.area
        if self.spacing is None:
            return Web(*bare, notes=self._notes)
        pitch = round(self.spacing.widest(x - h_0, x + h_0)[0], 5)
        per_length = float(self.spacing.least_per_length(np.array([x]), (h_0, 2 * h_0))[0])
        return Web(*bare, self._R_sw, per_length * pitch, pitch, self._notes)

    def at(self, x: float | None, side: int = 0) -> list[Web]:
        """The web at `x`; with no x, every distinct one. Stirrups are searched from end to end, where shear peaks."""
        if (x, side) not in self._known:
            places = self._everywhere if x is None else [(x, self._layout.at(x))]
            for start, end in self._openings:
                if x is None or start - self._reach <= x <= end + self._reach:
                    raise CannotCheck(WEB_OPEN(x=m.of(round((start + end) / 2, 3))))
            webs = [self.web(*place, side) for place in places]
            distinct = {(w.b, round(w.h_0, 6), round(w.A_sw, 9), w.s_w): w for w in reversed(webs)}
            self._known[x, side] = list(distinct.values())[::-1]
        return self._known[x, side]

    @property
    def _reach(self) -> float:
        """An inclined crack this far from an opening still runs into it."""
        return float(self._layout.middle.station.outline.size[self.axis])

    @cached_property
    def _openings(self) -> list[tuple[float, float]]:
        """The stretches in which the web is cut through, those in the end zones too."""
        cuts = self._layout.cuts
        middles = [(a, b, cuts.at((a + b) / 2)) for a, b, _ in cuts.stretches]
        return [(a, b) for a, b, outline in middles if outline and _is_open(outline, self.axis)]

    @cached_property
    def _everywhere(self) -> list[tuple[float, Place]]:
        layout = self._layout
        places = [(place.x, place) for place in layout.inner]
        for a, b, same in layout.cuts.stretches:  # a notch at an end counts, the tip of a skew cut does not
            if same and not layout.cuts.only:
                places.append(((a + b) / 2, layout.at((a + b) / 2)))
        h_0 = self.depth(layout.middle)
        if self.spacing and h_0 and not self.spacing.is_uniform:
            xs = np.unique(np.concatenate([self.spacing.gaps.ravel(), self.spacing.gaps.mean(axis=1)]))
            sparse = xs[np.argmin(self.spacing.least_per_length(xs, (h_0, 2 * h_0)).round(9))]
            outlines = {place.station.outline: place for _, place in places}
            for x in (float(sparse), self.spacing.widest()[1]):
                places.append((x, layout.within_zone(x)))
                places += [(x, place) for place in outlines.values() if layout.cuts.at(x) is place.station.outline]
        return list({(x, place.station): (x, place) for x, place in places}.values())

    def unless_ungraded(self, check: Check) -> Check:
        """Stirrups with no class were left out, so a shortfall proves nothing."""
        if self.missing and check.status is not Status.PASS:
            return RULES[self.axis].not_checked(self.missing[0], where=check.where, fix=self.missing[1])
        return check


def _is_open(outline: Outline, axis: int) -> bool:
    return outline.webs[axis] <= 0 or (len(outline.pieces) > 1 and outline.width_range(axis, 0, 1)[0] <= 0)
