"""Openings through a column, through a beam near its support, and in the punching zone of a slab."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from calc.core import Text, Value, reason
from calc.core.units import Quantity, mm, percent
from geometry.coordination.openings import Opening, mid_plane
from geometry.solids.boxes import box_of
from geometry.solids.triangles import Region
from geometry.structure.punching import Plan, contours_round
from geometry.tolerances import SAME_PLACE
from ifc_io.model import Kind, Member
from mapping.coordination.finding import Finding, in_mm, name_of, spot_in
from mapping.coordination.site import Site
from mapping.structure.framing import Bearing
from mapping.structure.parts import LONGEST_JOINT

_POCKET = 2.0  # a blind pocket has to take this many times the least share
_ZONE = 6.0  # slab thicknesses from a column, within which SP 63 leaves out the contour behind an opening
_TO_BARS = 0.04  # from a slab's face to its bars, for a contour that needs none drawn

SECTION_LOST = Text("Share of the section that is lost", "Доля ослабления сечения")
CONTOUR_LOST = Text("Share of the punching contour that is lost", "Доля исключённой части расчётного контура")
DISTANCE = Text("Distance from the support", "Расстояние от опоры")
IN_COLUMN = reason(
    "coordination_column_opening",
    "An opening takes {share} of the section of {name}, {height} above its foot",
    "{name}: отверстие ослабляет сечение на {share} на высоте {height} от низа",
)
IN_BEAM = reason(
    "coordination_beam_opening",
    "An opening takes {share} of the section of {name}, {distance} from its support or end",
    "{name}: отверстие в {distance} от опоры или торца ослабляет сечение на {share}",
)
IN_ZONE = reason(
    "coordination_punching_opening",
    "Openings in {name} take {share} of the punching contour round {column}. The nearest is {distance} from its face",
    "{name}: отверстия исключают {share} расчётного контура продавливания у элемента {column}. Ближайшее — в "
    "{distance} от его грани",
)
MOVE = Text(
    "move the opening, or check the member with it", "перенести отверстие или рассчитать элемент с учётом ослабления"
)


def in_columns(site: Site) -> Iterator[Finding]:
    for column in site.structural:
        for opening in _weakening(site, column) if column.kind is Kind.COLUMN else ():
            height = float(opening.corners[:, 2].min() - column.solid.bounds[0, 2])
            why = IN_COLUMN(name=name_of(column), share=_in_percent(opening.share), height=in_mm(height))
            yield _finding(column, opening, why, [])


def in_beams(site: Site) -> Iterator[Finding]:
    for beam in site.structural:
        for opening in _weakening(site, beam) if beam.kind is Kind.BEAM else ():
            box = site.envelope(beam).box
            start, end = box[:, 0].tolist()
            supports = [each.x for each in site.framing.supports(beam) if each.by is None or site.can_carry(each.by)]
            supports = supports or [(start, start), (end, end)]
            distance = min(max(first - opening.end, opening.start - last, 0.0) for first, last in supports)
            zone = min(site.settings.support_zone_depths * float(np.ptp(box[:, 2])), (end - start) / 4)
            walls = [(first, last) for first, last in supports if last - first > LONGEST_JOINT]
            lies_on_wall = any(first < opening.start and opening.end < last for first, last in walls)
            if distance < zone and not lies_on_wall:
                why = IN_BEAM(name=name_of(beam), share=_in_percent(opening.share), distance=in_mm(distance))
                yield _finding(beam, opening, why, [Value("distance", distance, mm, DISTANCE)])


def _weakening(site: Site, member: Member) -> list[Opening]:
    least = site.settings.section_lost_percent * percent
    shortest = site.settings.least_opening_mm * mm - SAME_PLACE
    long_enough = [each for each in site.openings(member) if each.end - each.start >= shortest]
    return [each for each in long_enough if each.share >= (least if each.goes_through else _POCKET * least)]


def _finding(member: Member, opening: Opening, why: Text, values: Sequence[Value]) -> Finding:
    return Finding(
        about=(member,),
        spot=spot_in(member, opening.middle),
        reason=why,
        advice=MOVE,
        place=box_of(opening.corners),
        values=[Value("section_lost", opening.share, percent, SECTION_LOST), *values],
    )


def in_punching_zones(site: Site) -> Iterator[Finding]:
    for slab in site.structural:
        is_flat = slab.kind in (Kind.SLAB, Kind.FOOTING) and slab.thickness and site.is_concrete(slab)
        if is_flat and site.openings(slab):
            plan = Plan(mid_plane(site.envelope(slab))[1])
            for column, footprint in _punching_columns(site, slab):
                if finding := _in_zone(site, slab, plan, column, footprint):
                    yield finding


def _punching_columns(site: Site, slab: Member) -> Iterator[tuple[Member, Region]]:
    """The columns that a slab bears on, or a raft carries, with no beam or wall to take the load instead."""
    bearings: Sequence[Bearing] = site.framing.supports(slab)
    if slab.kind is Kind.FOOTING or not bearings:
        bearings = [*bearings, *site.framing.carried(slab)]
    lines = [each.footprint for each in bearings if each.kind in (Kind.BEAM, Kind.WALL) and not each.doubtful]
    seen: list[Region] = []
    for each in bearings:
        if not (each.by and each.by in site.structural and each.footprint and each.kind in (Kind.COLUMN, Kind.PILE)):
            continue
        if not any(each.footprint.dwithin(other, _TO_BARS) for other in (*lines, *seen) if other):
            seen.append(each.footprint)
            yield each.by, each.footprint


def _in_zone(site: Site, slab: Member, plan: Plan, column: Member, footprint: Region) -> Finding | None:
    thickness = slab.thickness or 0.0
    near = [each for each in site.openings(slab) if each.shape.distance(footprint) < _ZONE * thickness]
    if not near:
        return None
    share = _contour_lost(plan, footprint, near, (thickness - _TO_BARS) / 2)
    if share < max(site.settings.contour_lost_percent * percent, SAME_PLACE):
        return None
    distance = min(each.shape.distance(footprint) for each in near)
    column_corners = slab.frame.to_world([(x, y, 0.0) for x, y in shapely.get_coordinates(footprint)])
    return Finding(
        about=(slab, column),
        reason=IN_ZONE(name=name_of(slab), share=_in_percent(share), column=name_of(column), distance=in_mm(distance)),
        advice=MOVE,
        place=box_of(np.concatenate([column_corners, *(each.corners for each in near)])),
        values=[Value("contour_lost", share, percent, CONTOUR_LOST), Value("distance", distance, mm, DISTANCE)],
    )


def _contour_lost(plan: Plan, column: Region, openings: Sequence[Opening], distance: float) -> float:
    """The shortest contour with the openings, against the shortest without them."""
    whole = contours_round(column, Plan(plan.outline), distance)
    left = contours_round(column, plan, distance, [each.shape.convex_hull for each in openings])
    if not whole:
        return 0.0
    return 1 - min((each.length for each in left), default=0.0) / min(each.length for each in whole)


def _in_percent(share: float) -> Quantity:
    return percent.of(round(share, 2))
