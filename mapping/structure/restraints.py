"""The lengths between restraints of a column or a wall, in one direction.

1. A floor holds a column both ways, and a beam holds it along the beam. Two beams that are not parallel hold it both
   ways. A wall is held across its thickness by a floor that runs along most of it. A footing holds either.
2. A restraint is doubtful if its material may not be structural, if a gap parts it from the member, if it leads to
   nothing else, or if it holds only some of a wall. So is a wall that abuts a column. A bracket is no restraint.
3. A length runs from the top of one floor to the top of the next. So it is the same whether the member is drawn
   through the floors or between them. A member of one storey, with none in line with it, keeps its own length.
4. Where a column stands on a column, or a wall on a wall, and nothing holds the joint in this direction, the length
   runs on through it. It may also run on into a pile with no cap, or across a gap that is too thin for a floor.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from geometry.solids.boxes import box_of
from geometry.solids.frame import Array
from geometry.structure.window import merged
from geometry.tolerances import BEARING_GAP, SAME_PLACE, SIZE_DECIMALS, TIGHT_GAP
from ifc_io.model import Kind, Member
from mapping.structure.bearings import stretch_of
from mapping.structure.contacts import Contacts
from mapping.structure.holds import Contact, FreeLength, Side, Stretch
from mapping.structure.parts import LONGEST_JOINT, STANDING, Trust

_ONE_LEVEL = 0.3  # restraints with no more between them are one
_AT_THE_END = 0.3  # a restraint this near to an end holds that end
_ALONG = 0.85  # the cosine from which a beam surely holds a direction
_ACROSS = 0.3  # the cosine below which it surely does not
_SHORTEST_FLOOR = 2.0  # a beam or a slab that is smaller, and leads nowhere, is a bracket
_MOST_OF_A_WALL = 0.7
_STOUTER = 2.0  # the ratio of sections from which one column is a pedestal to the other
_LEVEL = 0.99  # the cosine of the steepest floor that has one top level
_UP_AND_DOWN = np.array([[0.0, 0.0, -LONGEST_JOINT], [0.0, 0.0, LONGEST_JOINT]])
_THINNEST_FLOOR = 0.12  # a wider gap between two columns is left for a floor that is not in the model
_LEAST_LENGTH = 0.1  # of a member that is held all along


@dataclass(frozen=True, slots=True)
class _Hold:
    """A stretch of the member's height that is held."""

    stretch: Stretch
    trust: Trust


def height_axis(member: Member) -> int:
    """A column runs along its x, and a wall stands along its y."""
    return int(member.area is None)


def height_of(member: Member) -> float:
    return (member.width if height_axis(member) else member.length) or 0.0


def lengths_between(held: Sequence[Stretch], size: float) -> tuple[FreeLength, ...]:
    """The free lengths of a member that is held over these stretches."""
    stretches = merged(list(held), _ONE_LEVEL)
    holds_start = any(start <= _AT_THE_END for start, _ in stretches)
    holds_end = any(end >= size - _AT_THE_END for _, end in stretches)
    edges = [0.0]
    for start, end in stretches:
        if end - start > LONGEST_JOINT:
            edges += [max(start, 0.0), min(end, size)]
        elif start > _AT_THE_END and end < size - _AT_THE_END:
            edges += [end, end]
    edges = [round(edge, SIZE_DECIMALS) for edge in (*edges, size)]
    lengths = []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if end - start > _LEAST_LENGTH:
            lengths.append(FreeLength(start, end, holds_start or start > 0, holds_end or end < edges[-1]))
    return tuple(lengths) or (FreeLength(0.0, min(size, _LEAST_LENGTH)),)


def from_other_end(lengths: Sequence[FreeLength], size: float) -> tuple[FreeLength, ...]:
    turned = []
    for each in reversed(lengths):
        start, end = (round(size - place, SIZE_DECIMALS) + 0.0 for place in (each.end, each.start))
        turned.append(FreeLength(start, end, each.held_end, each.held_start))
    return tuple(turned)


class _Next(NamedTuple):
    """The column or wall that carries on from an end, and the gap to it, which a floor may fill."""

    member: Member
    gap: float
    doubtful: bool


class Restraints:
    def __init__(
        self, contacts: Contacts, trust: Callable[[Member], Trust], near: Callable[[Array, float], list[Member]]
    ) -> None:
        self._contacts, self._trust, self._near = contacts, trust, near
        self._floors: dict[Member, list[tuple[Contact, Trust]]] = {}
        self._posts: dict[Member, list[Member]] = {}
        self._in_line: dict[Member, dict[Side, _Next]] = {}
        self._holds: dict[tuple[Member, bytes], list[_Hold]] = {}
        self._storeys: dict[tuple[Member, tuple[Stretch, ...]], tuple[FreeLength, ...]] = {}

    def free_lengths(self, member: Member, direction: Array, least: Trust) -> tuple[FreeLength, ...]:
        """Against moving along the world `direction`, with the restraints that have at least this trust."""
        lengths = list(self._own_lengths(member, direction, least))
        first, last = lengths[0], lengths[-1]
        if not first.held_start:
            below, _ = self._runs_on(member, Side.BELOW, direction, least)
            lengths[0] = FreeLength(round(first.start - below, SIZE_DECIMALS), first.end, True, first.held_end)
        if not last.held_end:
            above, held = self._runs_on(member, Side.ABOVE, direction, least)
            lengths[-1] = FreeLength(lengths[-1].start, round(last.end + above, SIZE_DECIMALS), True, held)
        return tuple(lengths)

    def _own_lengths(self, member: Member, direction: Array, least: Trust) -> tuple[FreeLength, ...]:
        key = member, direction.tobytes()
        if key not in self._holds:
            self._holds[key] = self._on_wall(member) if height_axis(member) else self._on_column(member, direction)
        held = tuple(hold.stretch for hold in self._holds[key] if hold.trust >= least)
        if (member, held) not in self._storeys:
            self._storeys[member, held] = self._level_to_level(member, list(held))
        return self._storeys[member, held]

    def _level_to_level(self, member: Member, held: list[Stretch]) -> tuple[FreeLength, ...]:
        size, in_line = height_of(member), self._next_in_line(member)
        lengths = list(lengths_between(held, size))
        if len(lengths) == 1 and not in_line:
            return tuple(lengths)
        for bottom, top in merged(held, _ONE_LEVEL):
            if top - bottom > LONGEST_JOINT:
                continue
            if bottom <= _AT_THE_END and top < lengths[0].end - _AT_THE_END:
                lengths[0] = replace(lengths[0], start=round(max(top, 0.0), SIZE_DECIMALS))
            elif top >= size - _AT_THE_END and bottom > lengths[-1].start:
                above = in_line.get(Side.ABOVE)
                level = size + above.gap if above and above.gap > BEARING_GAP else top
                lengths[-1] = replace(lengths[-1], end=round(level, SIZE_DECIMALS))
        return tuple(lengths)

    def _runs_on(self, member: Member, side: Side, direction: Array, least: Trust) -> tuple[float, bool]:
        """How far the free length goes on past an end that nothing holds, and whether it is held there."""
        further, passed = 0.0, {member}
        while (following := self._next_in_line(member).get(side)) and following.member not in passed:
            other, gap, doubtful = following
            ratio = (other.area or other.thickness or 0.0) / (member.area or member.thickness or 1.0)
            is_its_like = 1 / _STOUTER < ratio < _STOUTER and self._trust(other) is Trust.SURE
            if least < Trust.SURE and (doubtful or not is_its_like):
                return further, True  # a pedestal, a post on a pier, or masonry on concrete
            lengths = self._own_lengths(other, direction, least)
            if side is Side.BELOW:
                lengths = from_other_end(lengths, height_of(other))
            nearest = lengths[0]
            if nearest.held_start:
                return further + gap + nearest.start, True
            further += gap + nearest.end
            if nearest.held_end:
                return further, True
            passed.add(member := other)
        return further, False

    def _next_in_line(self, member: Member) -> dict[Side, _Next]:
        """The column over and under a column, or the wall over and under a wall: of several, the stoutest."""
        if member in self._in_line:
            return self._in_line[member]
        axis, size, own = height_axis(member), height_of(member), self._contacts.envelope(member).box
        across = [each for each in range(3) if each != axis]
        floors = [stretch_of(contact, member, axis) for contact, _ in self._floors_at(member)]
        under_a_floor = any(end >= size - _AT_THE_END for _, end in floors)
        on_a_floor = any(start <= _AT_THE_END for start, _ in floors)
        found = {}
        near = self._near(member.solid.bounds + _UP_AND_DOWN, 0.0)
        for other in sorted(near, key=lambda each: each.area or (each.thickness or 0.0) * (each.length or 0.0)):
            is_its_pile = member.kind is Kind.COLUMN and other.kind is Kind.PILE and not on_a_floor
            is_alike = other is not member and (other.kind is member.kind or is_its_pile) and height_axis(other) == axis
            if not is_alike or other.curved or self._trust(other) is Trust.NONE:
                continue
            if axis and abs(other.frame.axes[2] @ member.frame.axes[2]) < _ALONG:
                continue
            box = box_of(member.frame.to_local(self._contacts.envelope(other).corners))
            if (np.minimum(box[1], own[1]) - np.maximum(box[0], own[0]))[across].min() <= BEARING_GAP:
                continue
            bottom, top = box[:, axis].tolist()
            if top > size + _AT_THE_END and _is_joint(bottom - size, under_a_floor):
                found[Side.ABOVE] = _Next(other, bottom - size, _is_open(bottom - size, under_a_floor))
            elif bottom < -_AT_THE_END and _is_joint(-top, on_a_floor):
                found[Side.BELOW] = _Next(other, -top, is_its_pile or _is_open(-top, on_a_floor))
        self._in_line[member] = found
        return found

    def _on_column(self, column: Member, direction: Array) -> list[_Hold]:
        holds, skew = [], []
        for contact, trust in self._floors_at(column):
            other, stretch = contact.other, _floor_stretch(contact, column)
            if other.kind is not Kind.BEAM or other.curved:
                holds.append(_Hold(stretch, trust))
                continue
            lean = abs(other.frame.axes[0] @ direction)
            if lean >= _ACROSS:
                holds.append(_Hold(stretch, trust if lean >= _ALONG else Trust.DOUBTFUL))
            skew.append((_Hold(stretch, trust), other.frame.axes[0]))
        for (one, way), (another, other_way) in combinations(skew, 2):
            level = merged([one.stretch, another.stretch], _ONE_LEVEL)
            if len(level) == 1 and abs(np.cross(way, other_way) @ column.frame.axes[0]) > 1 / 2:
                holds.append(_Hold(level[0], min(one.trust, another.trust)))
        for wall in self._contacts.neighbours(column):
            stands_that_way = wall.curved or abs(wall.frame.axes[0] @ direction) >= _ALONG
            if wall.kind is Kind.WALL and stands_that_way and self._trust(wall) is Trust.SURE:
                touching = [each for each in self._contacts.between(column, wall) if each.gap <= TIGHT_GAP]
                holds += [_Hold(stretch_of(each, column), Trust.DOUBTFUL) for each in touching]
        return holds

    def _on_wall(self, wall: Member) -> list[_Hold]:
        holds, sure = [], []
        for contact, trust in self._floors_at(wall):
            other, height = contact.other, _floor_stretch(contact, wall)
            if other.kind is Kind.BEAM and abs(other.frame.axes[0] @ wall.frame.axes[2]) < _ACROSS:
                if self._carries_a_floor(other):
                    holds.append(_Hold(height, Trust.DOUBTFUL))
                    if trust is Trust.SURE and contact.side is not Side.BESIDE:
                        sure.append((height, stretch_of(contact, wall)))
                continue
            holds.append(_Hold(height, Trust.DOUBTFUL))
            if trust is Trust.SURE:
                sure.append((height, stretch_of(contact, wall)))
        for bottom, top in merged([height for height, _ in sure], _ONE_LEVEL):
            along = merged([length for height, length in sure if bottom <= height[0] <= top], BEARING_GAP)
            if sum(end - start for start, end in along) >= _MOST_OF_A_WALL * (wall.length or 0.0):
                holds.append(_Hold((bottom, top), Trust.SURE))
        return [hold for hold in holds if hold.trust < Trust.SURE or np.ptp(hold.stretch) <= LONGEST_JOINT]

    def _carries_a_floor(self, beam: Member) -> bool:
        """Whether a slab holds a beam sideways, so that the beam holds the wall under or over it."""
        for slab in self._contacts.neighbours(beam):
            if slab.kind is Kind.SLAB and self._trust(slab) is Trust.SURE:
                along = [stretch_of(each, beam) for each in self._contacts.between(beam, slab) if each.gap <= TIGHT_GAP]
                if sum(end - start for start, end in along) >= _MOST_OF_A_WALL * (beam.length or 0.0):
                    return True
        return False

    def _floors_at(self, member: Member) -> list[tuple[Contact, Trust]]:
        """The beams, slabs and footings that touch a member, each with how far it can be trusted to stay in place."""
        if member in self._floors:
            return self._floors[member]
        lying = []
        for other in self._contacts.neighbours(member):
            if other.kind in (Kind.BEAM, Kind.SLAB, Kind.FOOTING) and self._trust(other):
                lying += self._contacts.between(member, other)
        floors = [each.other for each in lying if each.other.kind is not Kind.FOOTING]
        leading = {floor for floor in floors if self._leads_on(floor, member)}
        found = []
        for contact in lying:
            other, trust = contact.other, self._trust(contact.other)
            if other.kind is not Kind.FOOTING and other not in leading:
                if min(other.length or 0.0, other.width or np.inf) < _SHORTEST_FLOOR:
                    continue
                is_an_arm = other.kind is Kind.BEAM and self._has_other_posts(member)
                if leading or is_an_arm:  # otherwise the model is one member with pieces of its floors
                    trust = Trust.DOUBTFUL
            is_loose = contact.gap > TIGHT_GAP and not _is_end_on(member, contact)
            is_long = np.ptp(stretch_of(contact, member, height_axis(member))) > LONGEST_JOINT
            if is_loose or (is_long and other.kind is not Kind.FOOTING):
                trust = Trust.DOUBTFUL
            found.append((contact, trust))
        self._floors[member] = found
        return found

    def _has_other_posts(self, member: Member) -> bool:
        """Whether the model has columns or walls elsewhere, so that a beam which reaches none is a cantilever."""
        posts = (each for each in self._contacts.members if each.kind in STANDING)
        return any(not _in_one_line(post, member) for post in posts)

    def _leads_on(self, floor: Member, member: Member) -> bool:
        """Whether a beam or a slab joins the member to a column or a wall elsewhere, by itself or through others."""
        seen, ahead = {floor}, [floor]
        while ahead:
            lying = ahead.pop()
            if any(not _in_one_line(post, member) for post in self._posts_at(lying)):
                return True
            for other in self._contacts.neighbours(lying):
                is_new = other not in seen and other.kind in (Kind.BEAM, Kind.SLAB) and self._trust(other)
                if is_new and self._contacts.between(lying, other):
                    seen.add(other)
                    ahead.append(other)
        return False

    def _posts_at(self, lying: Member) -> list[Member]:
        """Two of the columns and walls that touch a beam or a slab and do not stand in one line; or all that do."""
        if lying not in self._posts:
            found: list[Member] = []
            for other in self._contacts.neighbours(lying):
                is_new = other.kind in (*STANDING, Kind.FOOTING) and not (found and _in_one_line(other, found[0]))
                if is_new and self._trust(other) and self._contacts.between(lying, other):
                    found.append(other)
                    if len(found) == 2:
                        break
            self._posts[lying] = found
        return self._posts[lying]


def _is_joint(gap: float, has_floor: bool) -> bool:
    """Whether two members that are this far apart, end to end, are in one line of load."""
    return -_AT_THE_END <= gap <= (LONGEST_JOINT if has_floor else _THINNEST_FLOOR - SAME_PLACE)


def _is_open(gap: float, has_floor: bool) -> bool:
    """Whether a joint is too wide for a bed of grout, and the model does not show what fills it."""
    return not has_floor and gap > BEARING_GAP + SAME_PLACE


def _floor_stretch(contact: Contact, member: Member) -> Stretch:
    """The heights at which a floor meets a member. One that covers the member's head counts up to its own top."""
    axis = height_axis(member)
    bottom, top = stretch_of(contact, member, axis)
    beyond = contact.other_levels[1] - contact.levels[1]
    is_level = abs(contact.other.frame.axes[2, 2]) > _LEVEL
    if top >= height_of(member) - SAME_PLACE and is_level and 0 < beyond < LONGEST_JOINT - (top - bottom):
        top += beyond
    return bottom, top


def _in_one_line(one: Member, other: Member) -> bool:
    """Whether two columns or walls are the same in plan, within their thickness."""
    return bool(np.abs(one.solid.bounds[:, :2] - other.solid.bounds[:, :2]).max() < _ONE_LEVEL)


def _is_end_on(member: Member, contact: Contact) -> bool:
    """Whether a gap lies at the member's end or at a beam's, where grout, a pad or a cleat fills it."""
    if contact.side in (Side.BELOW, Side.ABOVE):
        start, end = stretch_of(contact, member, height_axis(member))
        return end - start <= TIGHT_GAP
    return contact.other.kind is Kind.BEAM and contact.gap <= BEARING_GAP / 2
