"""What holds each member: what it touches, what carries it, its spans, and its lengths between restraints.

Nothing is measured until it is asked for, and then only once. `contacts` finds where members meet, `carrying` decides
which carries which, `spans` and `restraints` turn that into lengths, and the job's own statements replace any of it.
Places are in `Member.frame`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from calc.core import Origin
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import JOINT_GAP, SIZE_DECIMALS
from ifc_io.model import Kind, Member, Model
from mapping.grades import Grades
from mapping.structure.carrying import Carrying, stretch_of
from mapping.structure.contacts import Contacts
from mapping.structure.holds import Bearing, Contact, FreeLength, Side, Span, Stretch
from mapping.structure.parts import STANDING, Trust, trust_in
from mapping.structure.restraints import Restraints, height_of, lengths_between
from mapping.structure.spans import lines_of, one_way_spans, spans_over

__all__ = ["Bearing", "Contact", "Framing", "FreeLength", "Side", "Span", "Stated", "Trust"]

_WIDEST_SUPPORT = 1.5  # that still has one axis


@dataclass(frozen=True, slots=True)
class Stated:
    """What the job says of a member, in `Member.frame`. None leaves that to the model.

    supports: by axis, "x" or "y", the places of a beam's supports or of a slab's lines of support.
    restraints: by plane, the places along a member, or up a wall, at which it is held.
    """

    supports: Mapping[str, tuple[float, ...]] | None = None
    restraints: Mapping[str, tuple[float, ...]] | None = None
    is_concrete: bool = False


class Framing:
    def __init__(self, model: Model, grades: Grades, stated: Mapping[Member, Stated] | None = None) -> None:
        self._model, self._grades, self._stated = model, grades, stated or {}
        self._contacts = Contacts(model.members)
        self._carrying = Carrying(self._contacts, self.trust)
        self._restraints = Restraints(self._contacts, self.trust)
        self._trust: dict[Member, Trust] = {}
        self._supports: dict[Member, tuple[Bearing, ...]] = {}
        self._carried: dict[Member, tuple[Bearing, ...]] = {}
        self._lengths: dict[tuple[Member, str, bool], tuple[FreeLength, ...]] = {}

    def near(self, box: Array, margin: float = 0.0) -> list[Member]:
        """The members whose boxes come within a margin of a (2, 3) world box."""
        return self._model.near(box, margin)

    def trust(self, member: Member) -> Trust:
        """Whether a member is structural: surely, perhaps, or not at all, as a finish."""
        if member not in self._trust:
            self._trust[member] = trust_in(member, self._model, self._grades, self.stated(member).is_concrete)
        return self._trust[member]

    def stated(self, member: Member) -> Stated:
        return self._stated.get(member) or Stated()

    def contacts(self, member: Member) -> tuple[Contact, ...]:
        """Every place at which another member, structural or not, comes within `BEARING_GAP`."""
        found: list[Contact] = []
        for other in self._contacts.neighbours(member):
            found += self._contacts.between(member, other)
        return tuple(found)

    def supports(self, member: Member) -> tuple[Bearing, ...]:
        """What carries the member, in order of x."""
        if member not in self._supports:
            stated = self.stated(member).supports
            found = self._found_supports(member) if stated is None else _stated_supports(member, stated)
            self._supports[member] = _in_order(found)
        return self._supports[member]

    def carried(self, member: Member) -> tuple[Bearing, ...]:
        """What bears on the member, in order of x."""
        if member not in self._carried:
            found = []
            for other in self._contacts.neighbours(member):
                if self.trust(other) and self.trust(member):
                    pairs = zip(
                        self._contacts.between(member, other), self._contacts.between(other, member), strict=True
                    )
                    for contact, seen_from_other in pairs:
                        if trust := self._carrying.carries(other, seen_from_other):
                            found.append(self._bearing(member, contact, trust))
            self._carried[member] = _in_order(found)
        return self._carried[member]

    def spans(self, member: Member) -> tuple[Span, ...]:
        """Of a beam or a one-way slab. Nothing for any other member, or where no support is found."""
        if member.kind in (*STANDING, Kind.OTHER) or member.curved or member.length is None:
            return ()
        if member.width and member.thickness:
            return one_way_spans(self.supports(member), member.length, member.width, member.thickness)
        return spans_over(self.supports(member), member.length, self._depth(member))

    def free_lengths(self, member: Member, plane: str, *, doubtful: bool = False) -> tuple[FreeLength, ...]:
        """The lengths between restraints for bending about the member's axis `plane`, which is "y" or "z".

        A wall has them up its height, for bending out of its plane, whichever `plane` is. A beam has them between its
        supports. Only sure restraints count, unless `doubtful` is set. A pile, a slab or a curved member has one.
        """
        key = member, plane, doubtful
        if key not in self._lengths:
            self._lengths[key] = self._free_lengths(member, plane, Trust.DOUBTFUL if doubtful else Trust.SURE)
        return self._lengths[key]

    def _free_lengths(self, member: Member, plane: str, least: Trust) -> tuple[FreeLength, ...]:
        size = height_of(member) if member.kind is Kind.WALL else member.length or 0.0
        stated = self.stated(member).restraints or {}
        if plane in stated:
            foot = (0.0,) if member.kind in STANDING else ()
            return lengths_between([(x, x) for x in (*foot, *stated[plane])], size)
        if member.kind is Kind.BEAM and member.area and not member.curved:
            lines = lines_of(self.supports(member), self._depth(member))
            kept = [line for line in lines if not line.doubtful or least < Trust.SURE]
            return lengths_between([_held_by(line.faces, size) for line in kept], size)
        if member.kind not in (Kind.COLUMN, Kind.WALL) or member.curved or not size:
            return (FreeLength(0.0, size),)
        moves_along = 1 if plane == "z" and member.area else 2
        return self._restraints.free_lengths(member, member.frame.axes[moves_along], least)

    def _depth(self, member: Member) -> float:
        return float(np.ptp(self._contacts.envelope(member).box[:, 2]))

    def _found_supports(self, member: Member) -> list[Bearing]:
        found = []
        for other in self._contacts.neighbours(member):
            if self.trust(other):
                for contact in self._contacts.between(member, other):
                    if trust := self._carrying.carries(member, contact):
                        found.append(self._bearing(member, contact, trust))
        return found

    def _bearing(self, member: Member, contact: Contact, trust: Trust) -> Bearing:
        box = self._contacts.envelope(member).box
        x = _within(stretch_of(contact, member), box[:, 0])
        is_plate = member.thickness is not None
        return Bearing(
            by=contact.other,
            x=x,
            y=_within(stretch_of(contact, member, 1), box[:, 1]) if is_plate else None,
            kind=contact.other.kind,
            doubtful=trust is not Trust.SURE,
            gap=round(contact.gap, SIZE_DECIMALS),
            middle=None if is_plate else self._middle(member, contact, x),
            footprint=_footprint(member, contact) if is_plate else None,
        )

    def _middle(self, member: Member, contact: Contact, x: Stretch) -> float:
        """A beam that is seated bears at the middle of its seat; one that is framed in, at the axis of the support."""
        other = contact.other
        is_seated = contact.side in (Side.BELOW, Side.ABOVE) and np.ptp(contact.box[:, 2]) <= JOINT_GAP
        if not is_seated and member.kind not in STANDING:
            places = (self._contacts.envelope(other).corners - member.frame.origin) @ member.frame.axes[0]
            if np.ptp(places) <= _WIDEST_SUPPORT:
                x = float(places.min()), float(places.max())
        return round((x[0] + x[1]) / 2, SIZE_DECIMALS) + 0.0


def _held_by(faces: Stretch, size: float) -> Stretch:
    """A narrow support between a beam's ends holds it at its middle."""
    start, end = faces
    if end - start > _WIDEST_SUPPORT or start <= 0 or end >= size:
        return faces
    return (start + end) / 2, (start + end) / 2


def _within(stretch: Stretch, ends: Array) -> Stretch:
    low, high = ends.tolist()
    start, end = (round(min(max(place, low), high), SIZE_DECIMALS) + 0.0 for place in stretch)
    return start, end


def _in_order(bearings: list[Bearing]) -> tuple[Bearing, ...]:
    return tuple(sorted(bearings, key=lambda each: (each.x, each.y or (), each.kind, each.doubtful)))


def _footprint(plate: Member, contact: Contact) -> Region:
    """The place of a contact in a plate's (x, y). It is a narrow strip where the other only abuts an edge."""
    local = plate.frame.to_local(contact.corners)
    shape = shapely.convex_hull(shapely.multipoints(local[:, :2].round(SIZE_DECIMALS) + 0.0))
    if not shape.area:
        shape = shape.buffer(JOINT_GAP, cap_style="square", join_style="mitre")
    if contact.other.curved:
        across = Frame(plate.frame.origin, plate.frame.axes[[2, 0, 1]])
        levels = across.to_local(contact.other.solid.vertices)[:, 0]
        level = np.clip(local[:, 2].mean(), levels.min() + JOINT_GAP, levels.max() - JOINT_GAP)
        own = contact.other.solid.section(across, float(level))
        shape = shape.intersection(own.buffer(contact.gap + JOINT_GAP, join_style="mitre"))
    return areas_of(shapely.normalize(shape))


def _stated_supports(member: Member, places: Mapping[str, tuple[float, ...]]) -> list[Bearing]:
    """A plate's are lines right across it."""
    if member.thickness is None:
        return [Bearing(None, (x, x), origin=Origin.JOB, middle=x) for x in places.get("x", ())]
    length, width = (0.0, member.length or 0.0), (0.0, member.width or 0.0)
    lines = [((x, x), width) for x in places.get("x", ())] + [(length, (y, y)) for y in places.get("y", ())]
    found = []
    for x, y in lines:
        footprint = shapely.box(x[0] - JOINT_GAP, y[0] - JOINT_GAP, x[1] + JOINT_GAP, y[1] + JOINT_GAP)
        found.append(Bearing(None, x, y, Origin.JOB, footprint=footprint))
    return found
