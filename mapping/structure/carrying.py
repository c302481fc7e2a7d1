"""Of two members that touch, which carries the other.

- A column or a wall is carried by what lies under its foot.
- A beam or a slab is carried by a column or a wall that goes on below it, and by whatever it is seated on.
- A beam carries the slab that it touches, unless it only lies on that slab. An upstand beam is carried by the columns
  under the slab.
- Where two beams meet at one level, and no column stands there, the one that ends is carried by the one that runs on,
  unless that one has nothing else to rest on. Of two that cross, the deeper carries, and that is doubtful unless the
  other has no column or wall of its own.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from geometry.solids.boxes import box_of, grown, meet
from geometry.tolerances import BEARING_GAP, JOINT_GAP, SAME_FLOOR_LEVEL, TIGHT_GAP
from ifc_io.model import Kind, Member
from mapping.structure.bearings import stretch_of
from mapping.structure.contacts import Contacts
from mapping.structure.holds import Contact, Side, Stretch
from mapping.structure.parts import LONGEST_JOINT, STANDING, Trust

_PARALLEL = 0.95  # the cosine above which two beams run the same way
_SEATED = 0.25  # of its depth, by which a member may sink into what it rests on
_AT_THE_END = 0.3  # a beam that runs on less than this past a joint ends there
_AT_A_COLUMN = 0.2  # a joint this near to a column or a wall is carried by that
_DEEPER = 1.1


class Carrying:
    def __init__(self, contacts: Contacts, trust: Callable[[Member], Trust]) -> None:
        self._contacts, self._trust = contacts, trust
        self._posts: dict[Member, list[Contact]] = {}
        self._under_slab: dict[Member, list[Contact]] = {}

    def carriers(self, member: Member) -> list[tuple[Contact, Trust]]:
        """Each contact at which the member is carried."""
        found = []
        for other in filter(self._trust, self._contacts.neighbours(member)):
            for contact in self._contacts.between(member, other):
                if trust := self.carries(member, contact):
                    found.append((contact, trust))
        if member.kind is Kind.BEAM and not self._posts_of(member):
            found += [(post, self._trust(post.other)) for post in self._posts_under_slab(member)]
        return found

    def carries(self, member: Member, contact: Contact) -> Trust:
        """Whether `contact.other` carries the member there."""
        trust = self._trust(contact.other)
        return trust and min(trust, self._by_place(member, contact))

    def _by_place(self, member: Member, contact: Contact) -> Trust:
        other = contact.other
        if member.kind in STANDING:
            return _sure_if(_is_under_foot(contact))
        if other.kind in STANDING:
            return _post_carries(member, contact)
        if Kind.OTHER in (member.kind, other.kind):
            return _sure_if(_is_seated(contact))
        if other.kind is Kind.FOOTING:
            return _sure_if(member.kind is not Kind.FOOTING or _is_seated(contact))
        if member.kind is Kind.FOOTING:
            return _sure_if(_is_seated(contact))
        if member.kind is Kind.SLAB and other.kind is Kind.BEAM:
            return _sure_if(contact.side is not Side.ABOVE or self._spans_by_itself(other))
        if member.kind is Kind.BEAM and other.kind is Kind.SLAB:
            return _sure_if(contact.side is Side.BELOW and not self._spans_by_itself(member))
        if _is_seated(contact):
            return Trust.SURE
        return self._beam_carries(member, contact) if member.kind is Kind.BEAM else Trust.NONE

    def _posts_of(self, beam: Member) -> list[Contact]:
        """Its contacts with the columns, walls, piles and footings that carry it."""
        if beam not in self._posts:
            found = []
            for other in self._contacts.neighbours(beam):
                if other.kind in (*STANDING, Kind.FOOTING):
                    found += [each for each in self._contacts.between(beam, other) if self.carries(beam, each)]
            self._posts[beam] = found
        return self._posts[beam]

    def _spans_by_itself(self, beam: Member) -> bool:
        """Whether a beam over a slab has columns or walls of its own, under it or under the slab."""
        return bool(self._posts_of(beam) or self._posts_under_slab(beam))

    def _posts_under_slab(self, beam: Member) -> list[Contact]:
        """What carries the slab right under a beam that lies on it; nothing unless the beam spans between two."""
        if beam not in self._under_slab:
            own, found = self._contacts.envelope(beam).box, []
            for slab in self._contacts.neighbours(beam):
                if slab.kind is Kind.SLAB and any(map(_is_seated, self._contacts.between(beam, slab))):
                    for post in self._posts_of(slab):
                        plan = box_of(beam.frame.to_local(post.corners))
                        plan[:, 2] = own[:, 2]
                        if meet(plan, own) and post.other.kind is not Kind.FOOTING:
                            found.append(post)
            self._under_slab[beam] = found if len(found) >= 2 else []
        return self._under_slab[beam]

    def _beam_carries(self, beam: Member, contact: Contact) -> Trust:
        """For two beams that meet side to side, or overlap."""
        other = contact.other
        is_parallel = abs(beam.frame.axes[0] @ other.frame.axes[0]) > _PARALLEL and not (beam.curved or other.curved)
        is_on_top = contact.other_levels[0] >= contact.levels[1] - _SEATED * _depth(contact.other_levels)
        if is_parallel or is_on_top:
            return Trust.NONE
        own_posts, its_posts = self._posts_of(beam), self._posts_of(other)
        joint = grown(contact.box, _AT_A_COLUMN)
        if any(meet(joint, post.box) and self._trust(post.other) is Trust.SURE for post in own_posts + its_posts):
            return Trust.NONE
        ends, other_ends = _ends_at(beam, contact), _ends_at(other, contact)
        if ends and not other_ends:
            return _sure_if(not own_posts or self._rests_elsewhere(other, beam))
        if other_ends and not ends:
            return _sure_if(bool(its_posts) and not self._rests_elsewhere(beam, other))
        if bool(own_posts) != bool(its_posts):
            return _sure_if(bool(its_posts))
        if _depth(contact.levels) > _DEEPER * _depth(contact.other_levels):
            return Trust.NONE
        is_deeper = _depth(contact.other_levels) > _DEEPER * _depth(contact.levels)
        return Trust.SURE if is_deeper and not own_posts else Trust.DOUBTFUL

    def _rests_elsewhere(self, beam: Member, besides: Member) -> bool:
        """Whether a beam has a column or a wall, or a girder that it lies on or ends at. An edge beam on the tips of
        cantilevers has none."""
        if self._posts_of(beam):
            return True
        for other in self._contacts.neighbours(beam):
            if other.kind is Kind.BEAM and other is not besides:
                for contact in self._contacts.between(beam, other):
                    if _is_seated(contact) or (_ends_at(beam, contact) and not _ends_at(other, contact)):
                        return True
        return False


def _sure_if(condition: bool) -> Trust:
    return Trust.SURE if condition else Trust.NONE


def _depth(levels: Stretch) -> float:
    return levels[1] - levels[0]


def _is_seated(contact: Contact) -> bool:
    bottom, _ = contact.levels
    _, other_top = contact.other_levels
    return contact.side is Side.BELOW and other_top <= bottom + _SEATED * _depth(contact.levels)


def _is_under_foot(contact: Contact) -> bool:
    """A slab that a column only passes through, or ends in at its top, is not under it; a pocket footing is."""
    (bottom, top), (other_bottom, other_top) = contact.levels, contact.other_levels
    if contact.other.kind is Kind.FOOTING:
        return contact.side is not Side.ABOVE and other_bottom < (bottom + top) / 2
    is_lower = contact.side is Side.BELOW and other_bottom <= bottom + SAME_FLOOR_LEVEL
    return is_lower and other_top < (bottom + top) / 2


def _post_carries(member: Member, contact: Contact) -> Trust:
    """Whether a column, a wall or a pile carries a beam, a slab or a footing."""
    (bottom, _), (other_bottom, other_top) = contact.levels, contact.other_levels
    if other_bottom > bottom - BEARING_GAP:
        return Trust.NONE
    if contact.side is not Side.BESIDE:
        is_in_opening = contact.side is Side.THROUGH and contact.gap > TIGHT_GAP
        return Trust.DOUBTFUL if is_in_opening else Trust.SURE
    start, end = stretch_of(contact, member)
    runs_along = member.area is not None and end - start > LONGEST_JOINT
    only_an_edge = other_top < bottom + JOINT_GAP
    return Trust.DOUBTFUL if runs_along or only_an_edge or contact.gap > BEARING_GAP / 2 else Trust.SURE


def _ends_at(beam: Member, contact: Contact) -> bool:
    start, end = stretch_of(contact, beam)
    places = (beam.solid.vertices - beam.frame.origin) @ beam.frame.axes[0]
    return bool(min(start - np.min(places), np.max(places) - end) < _AT_THE_END)
