"""What holds each member: what it touches, what carries it, its spans, and its lengths between restraints.

Nothing is measured until it is asked for. `contacts` finds where members meet, `carrying` decides which carries which,
`spans` and `restraints` turn that into lengths, and what the job has `stated` replaces any of it. Places are in
`Member.frame`, but for those of `Framing.holds`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calc.core import Origin
from geometry.solids.frame import Array
from geometry.structure.touching import Envelope
from geometry.structure.window import merged
from geometry.tolerances import SIZE_DECIMALS
from ifc_io.model import Kind, Member, Model
from mapping.concrete.settings import MemberSettings
from mapping.grades import Family, Grades
from mapping.structure.bearings import bearing_at, in_order
from mapping.structure.carrying import Carrying
from mapping.structure.contacts import Contacts
from mapping.structure.holds import Bearing, Contact, FreeLength, Holds, Lengths, Side, Span, Stretch
from mapping.structure.parts import LONGEST_JOINT, STANDING, Trust, trust_in
from mapping.structure.restraints import Restraints, from_other_end, lengths_between
from mapping.structure.spans import lines_of, one_way_spans, spans_over
from mapping.structure.stated import Stated, length_axis, stated_for

__all__ = ["Bearing", "Contact", "Framing", "FreeLength", "Holds", "Side", "Span", "Trust"]

_MOVES_ALONG = {"y": 2, "z": 1}  # the axis along which a member deflects as it bends about y or z


class Framing:
    """`settings` are the job's `[[member]]` keys for each member that has any."""

    def __init__(self, model: Model, grades: Grades, settings: Mapping[Member, MemberSettings]) -> None:
        self._model, self._grades, self._settings = model, grades, settings
        self._contacts = Contacts(model.members)
        self._carrying = Carrying(self._contacts, self.trust)
        self._restraints = Restraints(self._contacts, self.trust, model.near)
        self._trust: dict[Member, Trust] = {}
        self._carriers: dict[Member, list[tuple[Contact, Trust]]] = {}
        self._supports: dict[Member, tuple[Bearing, ...]] = {}
        self._carried: dict[Member, list[tuple[Contact, Trust]]] = {}

    def near(self, box: Array, margin: float = 0.0) -> list[Member]:
        """The members whose boxes come within a margin of a (2, 3) world box."""
        return self._model.near(box, margin)

    def trust(self, member: Member) -> Trust:
        """Whether a member is structural: surely, perhaps, or not at all, as a finish."""
        if member not in self._trust:
            named_concrete = member in self._settings and self._settings[member].concrete is not None
            self._trust[member] = trust_in(member, self._model, self._grades, named_concrete)
        return self._trust[member]

    def envelope(self, member: Member) -> Envelope:
        """Its solid, with its box in its own axes."""
        return self._contacts.envelope(member)

    def neighbours(self, member: Member) -> list[Member]:
        """The members that may touch this one, by their boxes alone."""
        return self._contacts.neighbours(member)

    def between(self, member: Member, other: Member) -> list[Contact]:
        """The member's contacts with one other."""
        return self._contacts.between(member, other)

    def contacts(self, member: Member) -> tuple[Contact, ...]:
        """Every place at which another member, structural or not, comes within `BEARING_GAP`."""
        found: list[Contact] = []
        for other in self._contacts.neighbours(member):
            found += self._contacts.between(member, other)
        return tuple(found)

    def supports(self, member: Member) -> tuple[Bearing, ...]:
        """What carries the member, in order of x."""
        if member not in self._supports:
            self._supports[member] = self._supports_in(member, member, self._stated(member))
        return self._supports[member]

    def carried(self, member: Member) -> tuple[Bearing, ...]:
        """What bears on the member, in order of x."""
        return self._carried_in(member, member)

    def _carried_in(self, member: Member, turned: Member) -> tuple[Bearing, ...]:
        if member not in self._carried:
            found = []
            for other in filter(self.trust, self._contacts.neighbours(member)):
                seen_from_other = self._contacts.between(other, member)
                for contact, seen in zip(self._contacts.between(member, other), seen_from_other, strict=True):
                    if trust := self._carrying.carries(other, seen):
                        found.append((contact, trust))
            self._carried[member] = self._without_cores(found)
        return in_order(bearing_at(turned, *each) for each in self._carried[member])

    def spans(self, member: Member) -> tuple[Span, ...]:
        """Of a beam or a one-way slab. Nothing for any other member, or where no support is found."""
        return _spans(member, self.supports(member))

    def free_lengths(self, member: Member, plane: str, *, doubtful: bool = False) -> tuple[FreeLength, ...]:
        """The lengths between restraints for bending about the member's axis `plane`, which is "y" or "z".

        A wall has them up its height, for bending out of its plane, whichever `plane` is. A beam has them between its
        supports. Only sure restraints count, unless `doubtful` is set. A pile, a slab or a curved member has one.
        """
        supports = self.supports(member) if member.kind is Kind.BEAM else ()
        lengths = self._lengths(member, member, plane, supports, self._stated(member))
        return lengths.possible if doubtful else lengths.sure

    def holds(self, member: Member, turned: Member, stated: Stated | None) -> Holds:
        """All that a calculation needs, as plain data in the axes of `turned`: the member as the job sets it."""
        supports = self._supports_in(member, turned, stated)
        about_y = self._lengths(member, turned, "y", supports, stated)
        about_z = about_y if member.area is None else self._lengths(member, turned, "z", supports, stated)
        is_beam = member.area is not None and member.kind not in STANDING
        carried = self._carried_in(member, turned) if is_beam else ()
        return Holds(
            supports=tuple(dict.fromkeys(replace(each, by=None, gap=0.0) for each in supports)),
            spans=_spans(turned, supports),
            about_y=about_y,
            about_z=about_z,
            origin=Origin.JOB if stated and stated.supports else Origin.MODEL,
            carried=tuple(merged([each.x for each in carried], 0.0)),
        )

    def _stated(self, member: Member) -> Stated | None:
        return stated_for(member, self._settings[member]) if member in self._settings else None

    def _supports_in(self, member: Member, turned: Member, stated: Stated | None) -> tuple[Bearing, ...]:
        if stated and stated.supports:
            return in_order(stated.bearings(turned))
        if member not in self._carriers:
            self._carriers[member] = self._without_cores(self._carrying.carriers(member))
        return in_order(bearing_at(turned, contact, trust) for contact, trust in self._carriers[member])

    def _without_cores(self, found: list[tuple[Contact, Trust]]) -> list[tuple[Contact, Trust]]:
        """The steel in an encased column or beam is no second support beside its concrete."""
        others = {contact.other for contact, _ in found}
        cores = set()
        for steel in others:
            if self._grades.of(steel).family is Family.STEEL and steel.length:
                middle = steel.frame.to_world([[steel.length / 2, 0.0, 0.0]])
                for host in others.intersection(self._contacts.neighbours(steel)):
                    is_concrete = host.kind is steel.kind and self._grades.of(host).family is Family.CONCRETE
                    if is_concrete and self._contacts.envelope(host).holds(middle):
                        cores.add(steel)
        return [(contact, trust) for contact, trust in found if contact.other not in cores]

    def _lengths(
        self, member: Member, turned: Member, plane: str, supports: Sequence[Bearing], stated: Stated | None
    ) -> Lengths:
        axis = length_axis(turned, turned.frame)
        size = (turned.width if axis else turned.length) or 0.0
        direction = turned.frame.axes[_MOVES_ALONG[plane] if member.area else 2]
        if stated and (places := stated.restraints_of(turned, direction)) is not None:
            if member.kind in STANDING:  # which stands on something
                places.append(0.0 if turned.frame.axes[axis, 2] > 0 else size)
            lengths = lengths_between([(place, place) for place in places], size)
            return Lengths(lengths, lengths, Origin.JOB)
        if member.kind is Kind.BEAM and member.area and not member.curved:
            lines = lines_of(supports, _depth(turned))
            narrow = [line for line in lines if line.before == line.after]  # a wall under a beam may not hold it
            sure = [_held_by(line.faces, size) for line in narrow if not line.doubtful]
            possible = [_held_by(line.faces, size) for line in lines]
            return Lengths(lengths_between(sure, size), lengths_between(possible, size))
        is_upright = member.kind is (Kind.COLUMN if member.area else Kind.WALL) and not member.curved and size
        along = float(turned.frame.axes[axis] @ member.frame.axes[length_axis(member, member.frame)])
        if not is_upright or round(abs(along), SIZE_DECIMALS) < 1:
            return Lengths((FreeLength(0.0, size),), (FreeLength(0.0, size),))
        found = [self._restraints.free_lengths(member, direction, least) for least in (Trust.SURE, Trust.DOUBTFUL)]
        if along < 0:
            found = [from_other_end(lengths, size) for lengths in found]
        return Lengths(found[0], found[1])


def _depth(member: Member) -> float:
    return float(np.ptp(member.solid.vertices @ member.frame.axes[2]))


def _spans(member: Member, supports: Sequence[Bearing]) -> tuple[Span, ...]:
    if member.kind in (*STANDING, Kind.OTHER) or member.curved or member.length is None:
        return ()
    if member.width and member.thickness:
        return one_way_spans(supports, member.length, member.width, member.thickness)
    return spans_over(supports, member.length, _depth(member))


def _held_by(faces: Stretch, size: float) -> Stretch:
    """A narrow support between a beam's ends holds it at its middle."""
    start, end = faces
    if end - start > LONGEST_JOINT or start <= 0 or end >= round(size, SIZE_DECIMALS):
        return faces
    return (start + end) / 2, (start + end) / 2
