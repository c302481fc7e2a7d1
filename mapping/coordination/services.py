"""Ducts, pipes and trays that pass through a member with no opening, or that miss their opening."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from calc.core import Text, Value, reason
from calc.core.units import count, mm, mm2
from geometry.coordination.crossing import Crossing, Pierced
from geometry.coordination.rods import struck
from geometry.rebar.embedding import Spans
from geometry.solids.boxes import box_of, grown, meet, meeting_pairs
from geometry.solids.solid import Prism
from geometry.structure.touching import Envelope
from geometry.tolerances import BEARING_GAP, MINOR_AREA, SAME_PLACE
from ifc_io.model import Bar, Member
from mapping.coordination.finding import Finding, in_mm, name_of, sizes_of
from mapping.coordination.site import Site, is_sleeve

_OWN_OPENING = 0.5  # an empty opening this near, and of about the size needed, is taken as meant for the service
_ROOMIEST = 6.0  # times the service's own area
_ROUNDED_TO = 0.01

WIDTH = Text("Width of the opening needed", "Ширина требуемого отверстия")
HEIGHT = Text("Height of the opening needed", "Высота требуемого отверстия")
DIAMETER = Text("Diameter of the opening needed", "Диаметр требуемого отверстия")
MISSED_BY = Text("Distance from the middle of its opening", "Смещение от центра отверстия")
BARS_CUT = Text("Bars that the opening would cut", "Число перерезаемых стержней")
STEEL_CUT = Text("Area of those bars", "Площадь перерезаемых стержней")
NO_OPENING = reason(
    "coordination_no_opening",
    "{service} passes through {member} with no opening. It needs one of {size}. {bars}",
    "{service} пересекает {member} без отверстия. Требуется отверстие {size}. {bars}",
)
MISSES_OPENING = reason(
    "coordination_misses_opening",
    "{service} misses its opening in {member}: their centres are {offset} apart. It needs one of {size}. {bars}",
    "{service} не попадает в отверстие в {member}: смещение центров — {offset}. Требуется отверстие {size}. {bars}",
)
SMALL_OPENING = reason(
    "coordination_small_opening",
    "{service} does not fit its opening in {member}. It needs one of {size}. {bars}",
    "{service} не помещается в отверстие в {member}. Требуется отверстие {size}. {bars}",
)
RUNS_INTO = reason(
    "coordination_runs_into",
    "{service} runs {depth} into {member}, and not through it. It needs a recess of {size}. {bars}",
    "{service} заходит в {member} на {depth}, не проходя насквозь. Требуется ниша или штраба {size}. {bars}",
)
ROUND = Text("Ø{diameter}", "Ø{diameter}")
OBLONG = Text("{width} × {height}", "{width} × {height}")
CUTS = Text("That would cut these bars: {bars}.", "Будут перерезаны стержни: {bars}.")
CUTS_NONE = Text("That would cut no bar.", "Стержни при этом не перерезаются.")
NO_BARS = Text("The member has no bars in the model.", "Стержней у элемента в модели нет.")
ADVICE = Text(
    "move the service, or provide the opening and frame it",
    "перенести коммуникацию или предусмотреть отверстие с обрамлением",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class ServiceFinding(Finding):
    """It is about a service and an element of `member`. `cuts` has what the opening would take of each bar."""

    member: Member
    cuts: dict[Bar, Spans]


def findings(site: Site) -> Iterator[ServiceFinding]:
    """An opening is cut in an element, so the elements are tried as they are drawn, and not the joined members."""
    member_of, tolerance = site.structure.member_of, site.settings.service_overlap_mm * mm
    members = [each for each in site.structure.drawn.members if member_of(each) in site.structural]
    services = [each for each in site.services if not is_sleeve(each)]
    sleeves = [each for each in (*site.services, *site.model.accessories, *site.model.members) if is_sleeve(each)]
    boxes = [np.array([each.solid.bounds for each in some]).reshape(-1, 2, 3) for some in (members, services, sleeves)]
    sleeves_of: dict[int, list[Member]] = {}
    for i, j in zip(*meeting_pairs(boxes[1], boxes[2]), strict=True):
        sleeves_of.setdefault(int(i), []).append(sleeves[j])
    pierced: dict[Member, Pierced] = {}
    in_members, in_services = meeting_pairs(boxes[0], boxes[1])
    for i, j in sorted(zip(in_members.tolist(), in_services.tolist(), strict=True)):
        member, service = members[i], services[j]
        if member not in pierced:
            pierced[member] = Pierced(site.envelope(member), is_plate=member.area is None)
        body = site.envelope(service)
        if is_sleeve(member) or _girth(body) < site.settings.least_service_mm * mm:
            continue
        crossing = pierced[member].crossing(body, tolerance)
        if crossing and not any(_lies_in(crossing, sleeve, tolerance) for sleeve in sleeves_of.get(j, ())):
            yield _finding(site, service, member, crossing, pierced[member])


def _girth(service: Envelope) -> float:
    """The greater size of its section."""
    return float(np.ptp(service.box[:, 1:], axis=0).max())


def _lies_in(crossing: Crossing, sleeve: Member, tolerance: float) -> bool:
    """A sleeve that is cast in makes the opening, though the concrete is seldom cut for it."""
    local = crossing.frame.to_local(sleeve.solid.vertices)
    is_there = local[:, 0].min() < (crossing.start + crossing.end) / 2 < local[:, 0].max()
    return bool(is_there and shapely.multipoints(local[:, 1:]).convex_hull.buffer(tolerance).covers(crossing.outline))


def _finding(site: Site, service: Member, member: Member, crossing: Crossing, pierced: Pierced) -> ServiceFinding:
    hole = crossing.hole(site.settings.service_clearance_mm * mm)
    size, values = _size(hole, crossing.is_round)
    joined = site.structure.member_of(member)
    near = site.bars_near(joined, grown(hole.bounds, BEARING_GAP))
    cuts = {near[index]: spans for index, spans in struck(hole, [bar.rod for bar in near], 0.0).items()}
    about_bars = NO_BARS
    if site.model.embedded.get(joined):
        about_bars = CUTS(bars=sizes_of(cuts)) if cuts else CUTS_NONE
        values.append(Value("bars_cut", len(cuts), count, BARS_CUT))
        values.append(Value("As_cut", sum(bar.rod.area for bar in cuts), mm2, STEEL_CUT))
    words = {"service": name_of(service), "member": name_of(member), "size": size, "bars": about_bars}

    offset = _from_its_opening(site, member, crossing, pierced)
    depth = crossing.end - crossing.start
    if offset is None:
        whole = float(np.ptp(crossing.frame.to_local(member.solid.vertices)[:, 0]))
        is_partial = depth < (member.thickness or whole) - SAME_PLACE
        why = RUNS_INTO(**words, depth=in_mm(depth)) if is_partial else NO_OPENING(**words)
    elif offset <= site.settings.service_overlap_mm * mm:
        why = SMALL_OPENING(**words)
    else:
        why = MISSES_OPENING(**words, offset=in_mm(offset))
        values.append(Value("offset", offset, mm, MISSED_BY))
    place = box_of(crossing.corners)
    return ServiceFinding(
        about=(service, member), member=joined, reason=why, advice=ADVICE, place=place, values=values, cuts=cuts
    )


def _size(hole: Prism, is_round: bool) -> tuple[Text, list[Value]]:
    """In whole centimetres. The height is the size that is nearer to upright, or along a slab's y."""
    sizes = [math.ceil(round(each / _ROUNDED_TO, 1)) * _ROUNDED_TO for each in np.ptp(hole.outline, axis=0)]
    if is_round:
        return ROUND(diameter=in_mm(max(sizes))), [Value("opening_diameter", max(sizes), mm, DIAMETER)]
    rises = np.abs(hole.frame.axes[1:, 2])
    width, height = sizes[::-1] if rises[0] > rises[1] + SAME_PLACE else sizes
    values = [Value("opening_width", width, mm, WIDTH), Value("opening_height", height, mm, HEIGHT)]
    return OBLONG(width=round(width / mm.scale), height=in_mm(height)), values


def _from_its_opening(site: Site, member: Member, crossing: Crossing, pierced: Pierced) -> float | None:
    """How far the service is from the middle of the opening that is meant for it. None if there is no such one."""
    if site.envelope(member).is_box:
        return None
    outline, offsets = crossing.outline, []
    for shape in pierced.holes(crossing):
        distance = shape.distance(outline)
        is_alike = outline.area / 2 <= shape.area <= _ROOMIEST * outline.area + 4 * MINOR_AREA
        if distance == 0 or (distance < _OWN_OPENING and is_alike and not _is_taken(site, crossing, shape)):
            offsets.append(shape.centroid.distance(outline.centroid))
    return min(offsets, default=None)


def _is_taken(site: Site, crossing: Crossing, hole: Polygon) -> bool:
    """Whether another service passes through a hole."""
    middle = crossing.frame.to_world([[(crossing.start + crossing.end) / 2, *hole.centroid.coords[0]]])
    near = np.flatnonzero(meet(site.service_boxes, box_of(middle))).tolist()
    return any(site.envelope(site.services[index]).holds(middle) for index in near)
