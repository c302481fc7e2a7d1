"""A member's kind, where its class and shape (`roles`) are not the last word.

A slender slab or wall that is reinforced with links is a beam or a column. A strip footing that is much wider than it
is thick is a plate. Such a *borderline* member is read the other way when its forces or the job ask for that.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from geometry.members.recast import along, as_linear, as_plate, has_links
from geometry.members.shape import STEEP, Faces, Shape
from geometry.tolerances import SIZE_NOISE
from ifc_io.model import Embedded, Kind, Member
from ifc_io.read.roles import SLENDER, WIDE

_BROAD_BEAM = 3.0  # a section's greater size over its lesser, beyond which a beam or column may be a plate
_PLATE_CLASSES = ("IfcSlab", "IfcRoof", "IfcWall")
_OWN_SHARE = 0.4  # of a link lies in its member; the rest may project into a topping


def by_bars_and_width(member: Member, bars: Sequence[Embedded]) -> Member:
    """The member as its links, or the width of a strip footing, show it to be."""
    if member.curved:
        return member
    if member.kind is Kind.FOOTING and member.area is not None:
        _, wide, thin = Faces(member.solid).sizes(member.frame.axes[0])
        plate = other_reading(member) if wide > WIDE * thin + SIZE_NOISE else None
        return plate if plate and (plate.width or 0) > WIDE * (plate.thickness or 0) else member
    if member.kind not in (Kind.SLAB, Kind.WALL) or not bars or not is_borderline(member):
        return member
    faces = Faces(member.solid)
    axis = faces.axis()
    _, wide, thin = faces.sizes(axis)
    is_narrow_slab = member.kind is Kind.SLAB and wide <= WIDE * thin + SIZE_NOISE
    own = [each.bar.rod.points for each in bars if each.share >= _OWN_SHARE]
    if has_links(faces, axis, own, closed=not is_narrow_slab):
        return other_reading(member) or member
    return member


def is_borderline(member: Member) -> bool:
    """Whether an engineer might take the member either for a linear one or for a plate."""
    if member.curved or member.kind in (Kind.OTHER, Kind.PILE):
        return False
    if member.thickness is not None:
        thin, wide, length = sorted((member.thickness, member.width or 0.0, member.length or 0.0))
        is_strip = member.kind is Kind.FOOTING or wide <= 2 * WIDE * thin + SIZE_NOISE
        return is_strip and length >= SLENDER * wide - SIZE_NOISE
    if member.kind is Kind.FOOTING or member.ifc_class.startswith(_PLATE_CLASSES):
        return True
    _, wide, thin = Faces(member.solid).sizes(member.frame.axes[0])
    is_filled = (member.area or 0.0) > 0.8 * wide * thin
    return is_filled and wide > _BROAD_BEAM * thin + SIZE_NOISE


def other_reading(member: Member) -> Member | None:
    """A plate as a linear member, or a linear member as a plate. None if its shape rules that out."""
    faces = Faces(member.solid)
    axis = faces.axis() if member.area is None else member.frame.axes[0]
    upright = bool(abs(axis[2]) > STEEP)
    if member.kind is Kind.FOOTING:
        return recast(member, Kind.FOOTING, plate=member.area is not None)
    if member.area is None:
        return recast(member, Kind.COLUMN if upright else Kind.BEAM, plate=False)
    if member.ifc_class.startswith(_PLATE_CLASSES):
        standing = member.ifc_class.startswith("IfcWall")
    else:
        standing = abs(faces.across(axis)[0, 2]) < STEEP  # its largest side
    return recast(member, Kind.WALL if upright or standing else Kind.SLAB, plate=True)


def both_ways(member: Member) -> Member:
    """For listing only: a strip footing with the area of its section as well as its width and thickness."""
    other = other_reading(member) if member.kind is Kind.FOOTING and is_borderline(member) else None
    if other is None:
        return member
    if member.area is None:
        return replace(member, area=other.area) if (member.length or 0) >= WIDE * (member.width or 0) else member
    return replace(member, width=other.width, thickness=other.thickness)


def recast(member: Member, kind: Kind, plate: bool) -> Member | None:
    """The member measured afresh as one of this kind. None if its shape rules that out."""
    faces = Faces(member.solid)
    shape: Shape | None
    if not plate:
        shape = as_linear(faces, upright=kind in (Kind.COLUMN, Kind.PILE))
    else:
        shape = as_plate(faces, standing=kind is Kind.WALL)
        if shape and kind is Kind.FOOTING and member.area is not None:
            shape = along(faces, shape, member.frame.axes[0])
    if shape is None or (shape.curved and not member.curved):
        return None
    return replace(
        member,
        kind=kind,
        frame=shape.frame,
        length=shape.length,
        area=shape.area,
        width=shape.width,
        thickness=shape.thickness,
        curved=shape.curved or member.curved,
    )
