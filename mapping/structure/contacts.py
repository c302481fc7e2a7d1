"""Which members touch, and on which side. Each pair is measured once, when either member is first asked about."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from geometry.solids.boxes import box_of, grown, meeting_pairs
from geometry.solids.frame import Array
from geometry.structure.touching import Envelope, Touch, touches
from geometry.tolerances import BEARING_GAP, SAME_FLOOR_LEVEL, SAME_PLACE
from ifc_io.model import Kind, Member
from mapping.structure.holds import Contact, Side, Stretch
from mapping.structure.parts import STANDING

_REACH = BEARING_GAP + SAME_PLACE
_OPPOSITE = {Side.BELOW: Side.ABOVE, Side.ABOVE: Side.BELOW}


class Contacts:
    def __init__(self, members: Sequence[Member]) -> None:
        self.members = members
        self._numbers = {member: number for number, member in enumerate(members)}
        self._envelopes: dict[Member, Envelope] = {}
        self._of_pair: dict[tuple[Member, Member], list[Contact]] = {}

    def envelope(self, member: Member) -> Envelope:
        if member not in self._envelopes:
            self._envelopes[member] = Envelope(member.solid, member.frame)
        return self._envelopes[member]

    def neighbours(self, member: Member) -> list[Member]:
        """The members that may touch this one, by their boxes alone."""
        return self._neighbours[self._numbers[member]]

    def between(self, member: Member, other: Member) -> list[Contact]:
        """As `member` sees them."""
        if (member, other) not in self._of_pair:
            first, second = sorted((member, other), key=self._fit_of_box)
            found = [self._contact(first, second, touch) for touch in self._touches(first, second)]
            self._of_pair[first, second] = found
            self._of_pair[second, first] = [_reversed(contact, first) for contact in found]
        return self._of_pair[member, other]

    @cached_property
    def _boxes(self) -> Array:
        return np.array([member.solid.bounds for member in self.members]).reshape(-1, 2, 3)

    @cached_property
    def _neighbours(self) -> list[list[Member]]:
        found: list[list[Member]] = [[] for _ in self.members]
        firsts, seconds = meeting_pairs(grown(self._boxes, _REACH), self._boxes)
        for first, second in sorted(zip(firsts.tolist(), seconds.tolist(), strict=True)):
            if first != second:
                found[first].append(self.members[second])
        return found

    def _fit_of_box(self, member: Member) -> tuple[bool, bool, bool, bool, int]:
        """Least for the member whose axes suit a contact best: a beam, a column, a wall, a slab, and then the rest."""
        is_irregular = member.curved or member.length is None
        is_plate = member.area is None
        is_later = (member.kind in STANDING) != is_plate
        return is_irregular, is_plate, is_later, member.kind is Kind.FOOTING, self._numbers[member]

    def _touches(self, first: Member, second: Member) -> list[Touch]:
        return touches(self.envelope(first), self.envelope(second), _REACH)

    def _contact(self, member: Member, other: Member, touch: Touch) -> Contact:
        corners = touch.corners
        box = box_of(corners)
        levels, other_levels = (self._levels(each, box) for each in (member, other))
        side = Side.BESIDE if touch.is_sideways else _side(levels, other_levels)
        return Contact(other, side, box, touch.gap, corners, levels, other_levels)

    def _levels(self, member: Member, box: Array) -> Stretch:
        if member.kind in STANDING:
            bottom, top = member.solid.bounds[:, 2].tolist()
            return bottom, top
        return self.envelope(member).levels_at((box[0] + box[1]) / 2)


def _side(own: Stretch, other: Stretch) -> Side:
    """The other is below if its underside or its top is lower, and neither is higher."""
    rises = [theirs - ours for ours, theirs in zip(own, other, strict=True)]
    is_lower, is_higher = min(rises) < -SAME_FLOOR_LEVEL, max(rises) > SAME_FLOOR_LEVEL
    if is_lower == is_higher:
        return Side.THROUGH
    return Side.BELOW if is_lower else Side.ABOVE


def _reversed(contact: Contact, other: Member) -> Contact:
    side = _OPPOSITE.get(contact.side, contact.side)
    return Contact(other, side, contact.box, contact.gap, contact.corners, contact.other_levels, contact.levels)
