"""Shear in one direction of a beam, column or pile: the web and its stirrups, place by place.

The legs of the ties that span the depth count as stirrups. At a place, the web takes its width and effective depth from
the section, its pitch from the widest gap within h0, and its steel from the emptiest crack of h0 or 2*h0 there. A force
with no position meets every distinct section, and the places where the stirrups are fewest and furthest apart.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from calc.core import CannotCheck, Check, Note, NoteKind, Rule, Status, Text, reason
from calc.core.units import m
from calc.sp63 import shear
from calc.sp63.materials import Rebar
from calc.sp63.shear import Web
from geometry.members.section_outline import Outline
from geometry.rebar.ties import Spacing, legs_of
from geometry.tolerances import COORDINATE_DECIMALS, COORDINATE_NOISE, LENGTH_DECIMALS, ROUND_OFF_DECIMALS
from ifc_io.model import Kind
from mapping.concrete.layout import Layout, Place, place_at
from mapping.structure.parts import LONGEST_JOINT

_POSTS = (Kind.COLUMN, Kind.WALL)
_SHAFT = 0.6  # a section that a column has over more than this share of its length is its shaft
_BAR_INSET = 0.15  # of the depth: where the main bars would stand, in a section that lacks them on one face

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


class Webs:
    """`axis` is 0 for Qy and 1 for Qz. A `side` is the face in tension, or 0 where that is not known."""

    def __init__(self, layout: Layout, axis: int) -> None:
        self._layout, self.axis = layout, axis
        body = layout.body
        prism = self._band(body.length / 2) if layout.cuts.only else None
        self.legs = legs_of(body.traces, layout.ties, axis + 1, (lambda _: prism) if prism else self._band)
        self.spacing: Spacing | None = None
        self._notes: tuple[Note, ...] = (shear.ROUND,) if layout.middle.station.outline.is_round else ()
        self.joints: list[tuple[float, float]] = []  # those through which the stirrups are taken to carry on
        if len(self.legs.x):
            self.spacing = Spacing(self.legs, self.legs.area, body.length)
            if not self.spacing.is_regular and (joints := self._joints()):
                self.spacing = Spacing(self.legs, self.legs.area, body.length, joints)
                self.joints = joints
                self._notes += (THROUGH_JOINT,)
        grades = [body.rebars[index] for index in set(self.legs.trace.tolist())]
        self.missing = next((grade.missing for grade in grades if grade.missing), None)
        strengths = [grade.material.R_sw if isinstance(grade.material, Rebar) else 0.0 for grade in grades]
        self.R_sw = min(strengths, default=0.0)
        if any(isinstance(grade.material, Rebar) and not grade.material.has_own_R_sw for grade in grades):
            self._notes += (shear.STRONG_STIRRUPS,)
        self._known: dict[tuple[object, ...], list[Web]] = {}

    def _joints(self) -> list[tuple[float, float]]:
        """The stretches of the member that lie in a joint with another."""
        body, outline = self._layout.body, self._layout.middle.station.outline
        if not body.is_strut:
            return body.surroundings.joints(body.frame, body.length, _POSTS) + self._over_posts()
        inside = body.surroundings.joints(body.frame, body.length, (Kind.BEAM, Kind.SLAB, Kind.FOOTING))
        return inside + body.surroundings.abutting(body.frame, outline, (Kind.BEAM, Kind.SLAB))

    def _over_posts(self) -> list[tuple[float, float]]:
        """The joint is the same where the column stops under the beam, and the beam is drawn across it."""
        holds = self._layout.body.holds
        found = []
        for each in holds.supports if holds else ():
            if each.kind in _POSTS and not each.doubtful and each.x[1] - each.x[0] <= LONGEST_JOINT:
                found.append(each.x)
        return found

    def _off_a_corbel(self, x: float) -> float:
        """A corbel or a capital adds nothing to a column's web: for an x there, one in the shaft."""
        if self._shaft is None:
            return x
        outline, middle = self._shaft
        here = self._layout.cuts.at(x)
        if here is None or here is outline:
            return x
        is_wider = here.shape.buffer(COORDINATE_NOISE).contains(outline.shape)
        return middle if is_wider else x

    @cached_property
    def _shaft(self) -> tuple[Outline, float] | None:
        """The section that most of a column has, and a place of it."""
        layout = self._layout
        even = [(end - start, (start + end) / 2, same) for start, end, same in layout.cuts.stretches if same]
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
        return float(low + _BAR_INSET * size), float(low + (1 - _BAR_INSET) * size)

    def depth(self, place: Place, side: int = 0) -> float | None:
        """Near an end, where the bars have not begun, the bars at the edge of the zone give the depth."""
        layout, own = self._layout, place.station
        for station in (own, layout.within_zone(place.x).station):
            if side and (in_tension := station.face(self.axis, side)):
                depths = [in_tension.h_0]
            else:
                depths = [face.h_0 for each in (-1, 1) if (face := station.face(self.axis, each))]
            if depths:
                shallower_by = max(station.outline.size[self.axis] - own.outline.size[self.axis], 0.0)
                return float(min(depths) - shallower_by)
        return None

    def web(self, x: float, place: Place, side: int) -> Web:
        """The section of `place` with the stirrups at `x`. Raises `CannotCheck` if it is open or has no main bar."""
        if (shaft := self._off_a_corbel(place.x)) != place.x:
            place = self._layout.at(shaft)
        outline, h_0 = place.station.outline, self.depth(place, side)
        if _is_open(outline, self.axis):
            raise CannotCheck(WEB_OPEN(x=m.of(round(x, 3))))
        if h_0 is None or h_0 <= 0:
            raise CannotCheck(NO_DEPTH(place=place_at(x)))
        web = Web(place_at(x), b=outline.webs[self.axis], h_0=h_0, area=outline.area, notes=self._notes)
        web = replace(web, A_s=float(place.station.areas.sum()))
        if self.spacing is None:
            return web
        widest, _ = self.spacing.widest(x - h_0, x + h_0)
        pitch = round(widest, COORDINATE_DECIMALS)
        per_length = float(self.spacing.least_per_length(np.array([x]), (h_0, 2 * h_0))[0])
        return replace(web, R_sw=self.R_sw, A_sw=per_length * pitch, s_w=pitch)

    def at(self, x: float | None, side: int = 0, within: tuple[float, float] | None = None) -> list[Web]:
        """The web at `x`; with no x, every distinct one, of the whole member or `within` a stretch of it.

        Stirrups are searched from end to end, where shear peaks.
        """
        if (x, side, within) not in self._known:
            places = self._along(within) if x is None else [(x, self._layout.at(x))]
            for start, end in self._openings:
                if x is None or start - self._reach <= x <= end + self._reach:
                    raise CannotCheck(WEB_OPEN(x=m.of(round((start + end) / 2, 3))))
            webs = [self.web(at, place, side) for at, place in places]
            distinct = {}
            for web in reversed(webs):  # of equal webs, the first stands for all
                distinct[web.b, round(web.h_0, LENGTH_DECIMALS), round(web.A_sw, ROUND_OFF_DECIMALS), web.s_w] = web
            self._known[x, side, within] = list(reversed(distinct.values()))
        return self._known[x, side, within]

    def _along(self, within: tuple[float, float] | None) -> list[tuple[float, Place]]:
        if within is None:
            return self._everywhere
        layout, (start, end) = self._layout, within
        gaps = self.spacing.gaps.mean(axis=1).tolist() if self.spacing else []
        places = [(min(max(place.x, start), end), place) for place in layout.between(start, end)]
        places += [(x, layout.within_zone(x)) for x in gaps if start <= x <= end]
        return places + [(x, place) for x, place in self._everywhere if start <= x <= end]

    @property
    def _reach(self) -> float:
        """An inclined crack this far from an opening still runs into it."""
        return float(self._layout.middle.station.outline.size[self.axis])

    @cached_property
    def _openings(self) -> list[tuple[float, float]]:
        """The stretches in which the web is cut through, those in the end zones too."""
        cuts = self._layout.cuts
        openings = []
        outlines = cuts.at_each([(start + end) / 2 for start, end, _ in cuts.stretches])
        for (start, end, _), outline in zip(cuts.stretches, outlines, strict=True):
            if outline and _is_open(outline, self.axis):
                openings.append((start, end))
        return openings

    @cached_property
    def _everywhere(self) -> list[tuple[float, Place]]:
        """Every x whose stirrups could govern, each with a section to go with them."""
        layout = self._layout
        places = [(place.x, place) for place in layout.inner]
        for start, end, same in layout.cuts.stretches:  # a notch at an end counts, the tip of a skew cut does not
            if same and not layout.cuts.only:
                middle = (start + end) / 2
                places.append((middle, layout.at(middle)))
        by_outline = {place.station.outline: place for _, place in places}
        for x in self._weakest_stirrups():
            places.append((x, layout.within_zone(x)))
            outline = layout.cuts.at(x)
            if outline and outline in by_outline:
                places.append((x, by_outline[outline]))
        distinct = {(x, place.station): (x, place) for x, place in places}
        return list(distinct.values())

    def _weakest_stirrups(self) -> list[float]:
        """Unless they are the same all along: where a crack crosses the least steel, and where the gap is widest."""
        spacing, h_0 = self.spacing, self.depth(self._layout.middle)
        if spacing is None or not h_0 or spacing.is_uniform:
            return []
        trials = np.unique(np.concatenate([spacing.gaps.ravel(), spacing.gaps.mean(axis=1)]))
        steel = spacing.least_per_length(trials, (h_0, 2 * h_0)).round(ROUND_OFF_DECIMALS)
        _, widest_at = spacing.widest()
        return [float(trials[steel.argmin()]), widest_at]

    def unless_ungraded(self, check: Check) -> Check:
        """Stirrups with no class were left out, so a shortfall proves nothing."""
        if self.missing and check.status is not Status.PASS:
            why, fix = self.missing
            return RULES[self.axis].not_checked(why, where=check.where, fix=fix)
        return check


def _is_open(outline: Outline, axis: int) -> bool:
    """Whether there is a level at which no concrete joins the top of the section to its bottom."""
    if len(outline.pieces) == 1:
        return False
    return outline.webs[axis] <= 0 or outline.width_range(axis, 0, 1)[0] <= 0
