"""Precast and steel members that are seated on another with a short bearing.

A seat is the plan area in which a support lies right under one end of a beam or one edge of a slab. All the seats at an
end are taken together. An end that is framed into something, or that bars tie to its support, does not depend on its
seat. A concrete member whose end is loose in that way is taken as precast, whatever the model says.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Text, Value, reason
from calc.core.units import mm
from geometry.coordination.seat import seat_of
from geometry.solids.boxes import box_of, grown
from geometry.solids.frame import Array
from geometry.structure.window import merged
from geometry.tolerances import BEARING_GAP, JOINT_GAP, SAME_FLOOR_LEVEL, SAME_PLACE
from ifc_io.model import Kind, Member
from mapping.coordination.finding import Finding, in_mm, name_of, names_of
from mapping.coordination.site import Site
from mapping.structure.bearings import stretch_of
from mapping.structure.framing import Contact, Side

_END = 0.5  # a contact this near to an end is that end's
_SHORTEST_SPAN = 1.0
_LEVEL = 0.9  # the cosine above which a member's z is up

LENGTH = Text("Length of bearing", "Длина опирания")
SHORT = reason(
    "coordination_short_bearing",
    "{name} bears on {support} over {length}, and {least} is asked for",
    "{name}: длина опирания на {support} — {length} при требуемой {least}",
)
MANY_SHORT = reason(
    "coordination_short_bearings",
    "{count} ends of {names} bear on {support} over as little as {length}, and {least} is asked for",
    "Торцов с недостаточным опиранием на {support}: {count} ({names}); наименьшая длина — {length} при требуемой "
    "{least}",
)
ADVICE = Text("lengthen the member or widen its seat", "удлинить элемент или расширить опорную площадку")


@dataclass(frozen=True, slots=True)
class _End:
    """`length` is that of its seats, given by their world corners. It is infinite if the end is framed."""

    member: Member
    spot: str
    length: float
    least: float = 0.0
    supports: Sequence[Member] = ()
    seats: Sequence[Array] = ()


def findings(site: Site) -> Iterator[Finding]:
    """The planks along one beam or wall are one finding."""
    by_support: dict[tuple[Member, Member | None, str], list[_End]] = {}
    for member in site.structural:
        spans = member.kind in (Kind.BEAM, Kind.SLAB) and (member.length or 0) >= _SHORTEST_SPAN
        if spans and not member.curved and member.frame.axes[2, 2] > _LEVEL:
            for end in _short_ends(site, member):
                support = end.supports[0]
                key = (support, member, end.spot) if support.kind is Kind.COLUMN else (support, None, "")
                by_support.setdefault(key, []).append(end)
    return map(_finding, by_support.values())


def _short_ends(site: Site, member: Member) -> list[_End]:
    """A slab that is well held at both ends of one axis spans that way, and may just lap a wall along its side."""
    contacts = [each for each in site.framing.contacts(member) if site.can_carry(each.other)]
    ways = []
    for axis in (0,) if member.area else (0, 1):
        ends = [_end(site, member, contacts, axis, side) for side in (0, 1)]
        held = [end for end in ends if end.length > 0]
        ways.append((len(held), [end for end in held if end.length < end.least - SAME_PLACE / 2]))
    return max(ways, key=lambda way: (way[0], -len(way[1])))[1]


def _end(site: Site, member: Member, contacts: Sequence[Contact], axis: int, side: int) -> _End:
    envelope, spot = site.envelope(member), f"{'xy'[axis]}{side}"
    near = [
        each for each in contacts if not _is_flat(each, Side.ABOVE) and _is_at(member, envelope.box, each, axis, side)
    ]
    if not site.is_precast(member) and any(_frames_in(site, member, each) for each in near):
        return _End(member, spot, np.inf)
    window = envelope.box.copy()
    window[1 - side, axis] = window[side, axis] + (-_END if side else _END)
    seats = {}
    for support in dict.fromkeys(each.other for each in near):
        points = seat_of(envelope, support.solid, window, filled=site.substance.is_steel(support))
        if points:
            seats[support] = points
    if not seats:
        return _End(member, spot, 0.0)
    pieces = [piece for own in seats.values() for piece in own]
    stretches = merged([(piece[:, axis].min(), piece[:, axis].max()) for piece in pieces], JOINT_GAP)
    length = sum(end - start for start, end in stretches)
    has_steel = any(map(site.substance.is_steel, (member, *seats)))
    least = (site.settings.steel_bearing_mm if has_steel else site.settings.precast_bearing_mm) * mm
    return _End(member, spot, length, least, list(seats), [member.frame.to_world(piece) for piece in pieces])


def _is_at(member: Member, box: Array, contact: Contact, axis: int, side: int) -> bool:
    """Whether a contact is at this end. What runs along a slab's side, or lies on a beam, is at neither."""
    start, end = stretch_of(contact, member, axis)
    is_near = min(abs(start - box[side, axis]), abs(end - box[side, axis])) <= _END
    runs_along = end - start > np.ptp(box[:, axis]) / 2
    return bool(is_near and not (runs_along and (member.area is None or contact.side is not Side.BELOW)))


def _is_flat(contact: Contact, side: Side) -> bool:
    """Whether the other just lies under, or on, the member."""
    return bool(contact.side is side and np.ptp(contact.box[:, 2]) <= SAME_FLOOR_LEVEL)


def _frames_in(site: Site, member: Member, contact: Contact) -> bool:
    """Steel is bolted or welded to the steel beside it. Concrete is cast with what it touches, or tied to it."""
    is_flat = _is_flat(contact, Side.BELOW)
    if site.substance.is_steel(member):
        return not is_flat and site.substance.is_steel(contact.other)
    for each in site.model.embedded.get(member, ()):
        if any(host is contact.other for host, _ in site.model.hosts[each.bar]):
            return True
    return not is_flat and _is_cast_against(member, contact)


def _is_cast_against(member: Member, contact: Contact) -> bool:
    """A contact with a corbelled column has no gap, though the end may stand clear of the shaft."""
    if contact.gap > JOINT_GAP:
        return False
    shared = box_of(member.frame.to_local(contact.corners))
    line = np.linspace(shared[0], shared[1], 9)
    line[:, 2] = shared[:, 2].mean()
    return bool(contact.other.solid.contains(member.frame.to_world(line), JOINT_GAP).any())


def _finding(ends: Sequence[_End]) -> Finding:
    first, worst = ends[0], min(ends, key=lambda end: round(end.length, 3))
    support, members = first.supports[0], [end.member for end in ends]
    words = {"support": name_of(support), "length": in_mm(worst.length), "least": in_mm(worst.least)}
    why = SHORT(name=name_of(first.member), **words)
    if len(ends) > 1:
        why = MANY_SHORT(count=len(ends), names=names_of(members), **words)
    return Finding(
        about=(first.member, support),
        others=[*members, *first.supports],
        spot=first.spot,
        reason=why,
        advice=ADVICE,
        place=grown(box_of(np.concatenate([piece for end in ends for piece in end.seats])), BEARING_GAP),
        values=[Value("bearing", worst.length, mm, LENGTH)],
    )
