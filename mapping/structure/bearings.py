"""A contact as a `Bearing`: its place in a member's own axes."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely

from geometry.solids.frame import Frame
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import JOINT_GAP, SIZE_DECIMALS
from ifc_io.model import Member
from mapping.structure.holds import Bearing, Contact, Side, Stretch
from mapping.structure.parts import LONGEST_JOINT, STANDING, Trust


def stretch_of(contact: Contact, member: Member, axis: int = 0) -> Stretch:
    """Where a contact lies along one of the member's axes."""
    places = ((contact.corners - member.frame.origin) @ member.frame.axes[axis]).tolist()
    return min(places), max(places)


def bearing_at(member: Member, contact: Contact, trust: Trust) -> Bearing:
    is_plate, size = member.thickness is not None, None if member.curved else member.length
    x = _within(stretch_of(contact, member), size)
    return Bearing(
        by=contact.other,
        x=x,
        y=_within(stretch_of(contact, member, 1), member.width) if is_plate else None,
        kind=contact.other.kind,
        doubtful=trust is not Trust.SURE,
        gap=round(contact.gap, SIZE_DECIMALS),
        middle=None if is_plate else _middle(member, contact, x),
        footprint=_footprint(member, contact) if is_plate else None,
    )


def in_order(bearings: Iterable[Bearing]) -> tuple[Bearing, ...]:
    return tuple(sorted(bearings, key=lambda each: (each.x, each.y or (), each.kind, each.doubtful)))


def _within(stretch: Stretch, size: float | None) -> Stretch:
    if size:
        stretch = min(max(stretch[0], 0.0), size), min(max(stretch[1], 0.0), size)
    return round(stretch[0], SIZE_DECIMALS) + 0.0, round(stretch[1], SIZE_DECIMALS) + 0.0


def _middle(member: Member, contact: Contact, x: Stretch) -> float:
    """A beam that is seated bears at the middle of its seat; one that is framed in, at the axis of the support."""
    is_seated = contact.side in (Side.BELOW, Side.ABOVE) and contact.box[1, 2] - contact.box[0, 2] <= JOINT_GAP
    if not is_seated and member.kind not in STANDING:
        places = (contact.other.solid.vertices - member.frame.origin) @ member.frame.axes[0]
        if np.ptp(places) <= LONGEST_JOINT:
            x = float(places.min()), float(places.max())
    return round((x[0] + x[1]) / 2, SIZE_DECIMALS) + 0.0


def _footprint(plate: Member, contact: Contact) -> Region:
    """The place of a contact in a plate's (x, y). It is a narrow strip where the other only abuts an edge."""
    local = plate.frame.to_local(contact.corners)
    shape = shapely.convex_hull(shapely.linestrings(local[:, :2].round(SIZE_DECIMALS) + 0.0))
    if not shape.area:
        shape = shape.buffer(JOINT_GAP, cap_style="square", join_style="mitre")
    if contact.other.curved:
        across = Frame(plate.frame.origin, plate.frame.axes[[2, 0, 1]])
        levels = across.to_local(contact.other.solid.vertices)[:, 0]
        level = np.clip(local[:, 2].mean(), levels.min() + JOINT_GAP, levels.max() - JOINT_GAP)
        own = contact.other.solid.section(across, float(level))
        shape = shape.intersection(own.buffer(contact.gap + JOINT_GAP, join_style="mitre"))
    return areas_of(shapely.normalize(shape))
