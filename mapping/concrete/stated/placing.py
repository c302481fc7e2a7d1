"""Lays stated bars in a member's body.

The bars are straight. In a beam or column they are placed in the section that the member has all along, away from its
ends, and are broken off where a notch or a hole leaves them no concrete. In a plate they are placed between the two
faces that all of it has. Where that is not simply the member's shape, the real bars may follow the shape better, so a
shortfall of steel is not proven.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from calc.core import CannotCheck, Origin, reason
from calc.core.units import mm
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.cage import Trace
from geometry.rebar.mat import STRIP
from geometry.rebar.ties import ties_of
from geometry.solids.frame import Frame
from geometry.solids.triangles import Region
from geometry.tolerances import CONTACT_GAP, ROUNDED_GRID, SIZE_DECIMALS
from mapping.concrete.bar_points import bar_at
from mapping.concrete.body import Body, Grade, StatedCover
from mapping.concrete.layout import AT_THE_END
from mapping.concrete.stated.keys import Bars
from mapping.concrete.typed_parts import layer_bars, main_bars, stirrups, whole_bar
from mapping.concrete.typed_tables import SectionBars, SectionSizes

_SAME_SIZE = 0.98
_SLIVER = 0.03  # a shorter stretch is a chamfer or a facet
_HALF_A_BAR = 1.1  # of the five in a strip at the usual pitch

DO_NOT_FIT = reason(
    "stated_bars_outside",
    "Straight bars, as stated or proposed, do not fit in the section that the member has all along",
    "Заданные или подбираемые прямые стержни не помещаются в сечении, общем для всей длины элемента",
)


class Formwork:
    """The concrete of one member, ready to take bars. Raises `CannotCheck` if it has no section for them.

    `outline` is the section that takes the bars: for a plate, a strip centred on its mid-plane. `plan` is a plate's.
    """

    def __init__(self, body: Body) -> None:
        self.body = body
        self.plan: Region = shapely.Polygon()
        if body.plate:
            self._faces, self.plan = _main_faces(body)
            h = round(self._faces[1] - self._faces[0], SIZE_DECIMALS)
            self.outline = Outline(shapely.box(-STRIP / 2, -h / 2, STRIP / 2, h / 2))
            self.varies = h < _SAME_SIZE * float(np.ptp(body.frame.to_local(body.solid.vertices)[:, 2]))
        else:
            self._cuts = Cuts(body.solid, body.frame)
            self.outline, self.varies = _common_section(self._cuts, body.length)

    def sizes(self, bars: SectionBars) -> SectionSizes:
        """These bars in a typed section of the same outline."""
        keys = {key: getattr(bars, key) for key in SectionBars.model_fields}
        return SectionSizes.model_construct(outline_mm=self._outline_mm, **keys)

    @cached_property
    def _outline_mm(self) -> list[tuple[float, float]]:
        shape = self.outline.shape
        whole = shape if shape.geom_type == "Polygon" else shape.convex_hull
        return [(y / mm.scale, z / mm.scale) for y, z in shapely.get_exterior_ring(whole).coords]

    def with_bars(self, bars: Bars, main_grade: Grade, tie_grade: Grade) -> Body:
        """The member with these bars in place of any that are drawn. Its own drawn stirrups stay, if none are given."""
        body = self.body
        main, ties, covers = self._mats(bars) if body.plate else self._cage(bars)
        drawn = [] if body.plate or ties else ties_of(body.traces, float(self.outline.size.max()))
        kept = [index for index in drawn if body.traces[index].is_own]
        return replace(
            body,
            traces=(*main, *ties, *(body.traces[index] for index in kept)),
            rebars=(*[main_grade] * len(main), *[tie_grade] * len(ties), *(body.rebars[index] for index in kept)),
            strays=(),
            settings=body.settings.model_copy(update={"anchored_ends": True}),
            stated_covers=tuple(covers) if body.origin is Origin.MODEL else (),
        )

    def unproven_up_to(self, placed: Body) -> float:
        """The utilisation up to which a shortfall of steel in the `placed` body may come only from how it was laid."""
        if self.varies:
            return math.inf
        if self.body.plate:  # the edge of an opening may fall so that the strip beside it is half a bar short
            return 1.0 if self.plan.area > _SAME_SIZE * self.plan.envelope.area else _HALF_A_BAR
        straight = [trace for trace in placed.traces if trace.points[0, 0] != trace.points[-1, 0]]
        is_broken = any(trace.length < self.body.length - 2 * AT_THE_END for trace in straight)
        return math.inf if is_broken or self._is_notched else 1.0

    @property
    def _is_notched(self) -> bool:
        """Whether some length is shallower than the section that takes the bars, as where a slab cuts a beam's end."""
        least = _SAME_SIZE * self.outline.size[1]
        return any(each and each.size[1] < least and end - start > _SLIVER for start, end, each in self._sections)

    def _mats(self, bars: Bars) -> tuple[list[Trace], list[Trace], list[StatedCover]]:
        (low, high), covers = self._faces, []
        _, _, length, width = self.plan.bounds
        for key, layer in bars.layers().items():
            a, diameter = layer.a_mm * mm, layer.diameter_mm * mm
            if a >= high - low:
                raise CannotCheck(DO_NOT_FIT)
            place = np.array([length / 2, width / 2, low + a if key.startswith("bottom") else high - a])
            covers.append(StatedCover(min(a, high - low - a) - diameter / 2, diameter, bar_at(diameter, place)))
        size = max(length, self.body.length), max(width, self.body.width)
        return layer_bars(bars, size, self._faces), [], covers

    def _cage(self, bars: Bars) -> tuple[list[Trace], list[Trace], list[StatedCover]]:
        sizes, length, centre = self.sizes(bars), self.body.length, np.zeros(2)
        places = sizes.places()
        points = np.array([(bar.y, bar.z) for bar in places]).reshape(-1, 2)
        depths = Outline(sizes.shape()).depths(np.nan_to_num(points))
        if not (np.isfinite(points).all() and (depths > 0).all()):
            raise CannotCheck(DO_NOT_FIT)
        covers = []
        for bar, depth in zip(places, depths.tolist(), strict=True):
            where = bar_at(bar.diameter, np.array([length / 2, bar.y, bar.z]))
            covers.append(StatedCover(depth - bar.diameter / 2, bar.diameter, where))
        if bars.stirrups:
            outermost, diameter = int(np.argmin([each.cover for each in covers])), bars.stirrups.diameter_mm * mm
            where = bar_at(diameter, np.array([length / 2, *points[outermost]]))
            covers.append(StatedCover(covers[outermost].cover - diameter, diameter, where, stirrup=True))
        main = main_bars(places, centre, length)
        if not self._cuts.only:
            main = [piece for trace in main for piece in self._in_concrete(trace)]
        return main, stirrups(sizes, centre, length), covers

    @cached_property
    def _sections(self) -> list[tuple[float, float, Outline | None]]:
        stretches = self._cuts.stretches
        outlines = self._cuts.at_each([(start + end) / 2 for start, end, _ in stretches])
        return [(start, end, outline) for (start, end, _), outline in zip(stretches, outlines, strict=True)]

    def _in_concrete(self, bar: Trace) -> list[Trace]:
        """The lengths of a straight bar that lie in the member."""
        _, y, z = bar.points[0].tolist()
        lengths: list[tuple[float, float]] = []
        for start, end, outline in self._sections:
            if outline and shapely.intersects_xy(outline.shape, y, z):
                carries_on = lengths and start - lengths[-1][1] < _SLIVER
                lengths.append((lengths.pop()[0] if carries_on else start, end))
        return [whole_bar(np.array([(start, y, z), (end, y, z)]), bar.diameter) for start, end in lengths]


def _common_section(cuts: Cuts, length: float) -> tuple[Outline, bool]:
    """The concrete that every section has, away from the ends; and whether the middle section is larger."""
    if cuts.only:
        return cuts.only, False
    middle = cuts.at(length / 2)
    if middle is None:
        raise CannotCheck(DO_NOT_FIT)
    margin = min(float(middle.size.max()), length / 4)
    inner = cuts.at_each([margin, length - margin, *(x for x in cuts.places() if margin < x < length - margin)])
    shared = shapely.intersection_all([each.shape for each in dict.fromkeys([middle, *inner]) if each])
    parts = [part for part in shapely.get_parts(shared) if part.area > CONTACT_GAP**2]
    if not parts:
        raise CannotCheck(DO_NOT_FIT)
    common = Outline(shapely.union_all(parts))
    if common.area > _SAME_SIZE * middle.area and (common.size > middle.size - CONTACT_GAP).all():
        return middle, False
    return common, bool((common.size < _SAME_SIZE * middle.size).any())


def _main_faces(body: Body) -> tuple[tuple[float, float], Region]:
    """The levels between which the plate has its whole plan, and that plan."""
    x, y, z = body.frame.axes
    frame = Frame(body.frame.origin, np.array([z, x, y]))
    levels = body.solid.breaks(frame)
    plans = [body.solid.section(frame, float(level)) for level in (levels[1:] + levels[:-1]) / 2]
    areas = shapely.area(plans)
    whole = shapely.union_all(plans, grid_size=ROUNDED_GRID).area
    wide = np.flatnonzero(areas > _SAME_SIZE * whole)
    if not len(wide):
        raise CannotCheck(DO_NOT_FIT)
    return (float(levels[wide[0]]), float(levels[wide[-1] + 1])), plans[int(areas.argmax())]
