"""Columns and walls that miss the one below.

The storey below is whatever columns and walls end just under the floor that a member stands on. A column is in line if
its foot lies within the head of one of them, or covers it, so a smaller column that is flush with one face is in line.
A wall is compared across its thickness with the walls below that run the same way.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon

from calc.core import Text, Value, reason
from calc.core.units import mm
from geometry.solids.boxes import box_of
from geometry.solids.frame import Array
from geometry.tolerances import BEARING_GAP, SKEW_ANGLE
from ifc_io.model import Kind, Member
from mapping.coordination.finding import Finding, in_mm, name_of, names_of
from mapping.coordination.site import Site

_POSTS = (Kind.COLUMN, Kind.WALL)
_NEAR_MISS = 1.0  # a wall or a steel post that is further from the one below stands on the floor by design
_FURTHEST = 12.0  # within which the nearest column below is named
_SHORTEST_STOREY, _SHORTEST_POST = 1.5, 0.5
_STOUT, _LEAST_CAP = 4.0, 0.45  # a cap is no longer than this many depths, and no thinner than this
_UPRIGHT = 0.98  # the cosine above which a column or a wall is plumb

OFFSET = Text("Offset from the one below", "Смещение относительно нижележащего элемента")
MISSES = reason(
    "coordination_offset",
    "{name} stands {offset} off {lower} below. It is carried by {carriers}",
    "{name}: смещение относительно нижележащего элемента {lower} — {offset}. Опорой служит: {carriers}",
)
ADVICE = Text(
    "bring the two into line, or design what carries it for the offset load",
    "совместить оси или рассчитать опорную конструкцию на нагрузку, приложенную со смещением",
)


def findings(site: Site) -> Iterator[Finding]:
    for member in site.structural:
        if member.kind in _POSTS and _is_storey_high(member):
            carriers = list(dict.fromkeys(each.by for each in site.framing.supports(member) if each.by))
            if not carriers or any(map(_is_foundation, carriers)):
                continue
            missed = _column_missed if member.kind is Kind.COLUMN else _wall_missed
            if found := missed(site, member, carriers, _storey_below(site, member, carriers)):
                yield _finding(member, carriers, *found)


def _is_storey_high(member: Member) -> bool:
    up = member.frame.axes[0 if member.area else 1, 2]
    is_plumb = not member.curved and abs(up) > _UPRIGHT
    return bool(is_plumb and np.ptp(member.solid.bounds[:, 2]) >= _SHORTEST_STOREY)


def _is_foundation(carrier: Member) -> bool:
    """A stout block is a pile cap or a pad, whatever it is classed as."""
    sizes = np.ptp(carrier.frame.to_local(carrier.solid.vertices), axis=0)
    is_block = carrier.kind in (Kind.BEAM, Kind.SLAB) and sizes[:2].max() <= _STOUT * sizes[2]
    return carrier.kind in (Kind.FOOTING, Kind.PILE) or bool(is_block and sizes.min() >= _LEAST_CAP)


def _storey_below(site: Site, member: Member, carriers: Sequence[Member]) -> list[Member]:
    """The columns and walls that it stands on, or that reach up to the floor under it."""
    foot = member.solid.bounds[0, 2]
    floors = [each for each in carriers if each.kind not in _POSTS]
    underside = min([foot, *(site.underside(floor) for floor in floors)])
    window = member.solid.bounds + np.array([[-_FURTHEST], [_FURTHEST]])
    window[:, 2] = underside - BEARING_GAP, foot
    found = []
    for other in site.framing.near(window):
        if other.kind in _POSTS:
            bottom, top = other.solid.bounds[:, 2].tolist()
            is_lower = bottom < underside - _SHORTEST_POST and (top < foot + _SHORTEST_STOREY or other in carriers)
            if is_lower and site.can_carry(other):
                found.append(other)
    return found


def _plan(member: Member) -> Polygon:
    return shapely.convex_hull(shapely.multipoints(member.solid.vertices[:, :2]))


def _end(member: Member, top: bool) -> Polygon:
    """The plan of a column's head or foot, without the corbels along it."""
    vertices = member.solid.vertices
    level = member.solid.bounds[int(top), 2]
    shape = shapely.convex_hull(shapely.multipoints(vertices[np.abs(vertices[:, 2] - level) < BEARING_GAP, :2]))
    return shape if shape.area and member.kind is Kind.COLUMN else _plan(member)


def _column_missed(
    site: Site, column: Member, carriers: Sequence[Member], below: Sequence[Member]
) -> tuple[Member, float] | None:
    tolerance, foot = site.settings.offset_mm * mm, _end(column, top=False)
    heads = {}
    for other in sorted(below, key=lambda each: math.dist(each.frame.origin, column.frame.origin)):
        head = heads[other] = _end(other, top=True)
        if head.buffer(tolerance).covers(foot) or foot.buffer(tolerance).covers(head):
            return None
        if other.kind is Kind.WALL and head.buffer(tolerance).covers(foot.centroid):
            return None
        if head.centroid.distance(foot.centroid) <= tolerance:  # one is turned on the other
            return None
    offsets = {}
    for other, head in heads.items():
        if other in site.structural:
            offsets[other] = foot.centroid.distance(head.centroid if other.kind is Kind.COLUMN else head)
    if not offsets:
        return None
    nearest = min(offsets, key=offsets.__getitem__)
    if offsets[nearest] > _NEAR_MISS and not site.is_concrete(column):
        return None
    return nearest, offsets[nearest]


def _wall_missed(
    site: Site, wall: Member, carriers: Sequence[Member], below: Sequence[Member]
) -> tuple[Member, float] | None:
    tolerance, (start, end), faces = site.settings.offset_mm * mm, *_extent(wall, wall)
    in_line, missed = 0.0, {}
    beams = []
    for floor in carriers:
        beams += [each.by for each in site.framing.supports(floor) if each.by and each.by.kind is Kind.BEAM]
    for other in dict.fromkeys([*below, *carriers, *beams]):
        if other.kind not in (Kind.WALL, Kind.BEAM) or other.curved:
            continue
        if abs(other.frame.axes[0] @ wall.frame.axes[0]) < np.cos(SKEW_ANGLE):
            continue
        (first, last), others = _extent(other, wall)
        shared = min(end, last) - max(start, first)
        steps = others - faces
        if steps.min() <= tolerance and steps.max() >= -tolerance:  # the faces of one lie within the other's
            in_line += max(shared, 0.0)
        elif other.kind is Kind.WALL and other in site.structural and shared > (end - start) / 2:
            missed[other] = abs(float(steps.mean()))
    if not missed or in_line > (end - start) / 2:
        return None
    nearest = min(missed, key=missed.__getitem__)
    return (nearest, missed[nearest]) if missed[nearest] <= _NEAR_MISS else None


def _extent(member: Member, wall: Member) -> tuple[tuple[float, float], Array]:
    """Where a member lies along a wall, and across it."""
    box = box_of(wall.frame.to_local(member.solid.vertices))
    return (float(box[0, 0]), float(box[1, 0])), box[:, 2]


def _finding(member: Member, carriers: Sequence[Member], lower: Member, offset: float) -> Finding:
    foot = member.solid.bounds[0, 2]
    place = member.solid.bounds.copy()
    if offset <= _NEAR_MISS and member.kind is lower.kind is Kind.COLUMN:
        place = box_of(np.concatenate([place, lower.solid.bounds]))
    place[:, 2] = min(lower.solid.bounds[1, 2], foot) - 2 * BEARING_GAP, foot + 2 * BEARING_GAP
    return Finding(
        about=(member,),
        others=[lower, *carriers],
        reason=MISSES(name=name_of(member), offset=in_mm(offset), lower=name_of(lower), carriers=names_of(carriers)),
        advice=ADVICE,
        place=place,
        values=[Value("offset", offset, mm, OFFSET)],
    )
