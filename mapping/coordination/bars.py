"""Bars that run through an opening, an embedded part or a sleeve, and cages that collide in a joint.

Each opening, part or joint is one finding, however many bars meet there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from calc.core import Text, Value, reason
from calc.core.units import count, mm
from geometry.coordination.openings import Opening, plate_openings
from geometry.coordination.rods import collisions, left_between, points_at, struck
from geometry.rebar.enclosure import is_stirrup
from geometry.rebar.rod import measure
from geometry.solids.boxes import box_of, grown, meeting_pairs, point_boxes
from geometry.solids.frame import Array
from geometry.solids.shells import hull_of
from geometry.solids.topology import components, groups
from geometry.tolerances import BEARING_GAP, SAME_BAR_END
from ifc_io.model import Bar, Kind, Member
from mapping.coordination.finding import Finding, in_mm, name_of, names_of, sizes_of, spot_in
from mapping.coordination.site import Site, is_sleeve

_MAIN_BAR = 0.0095  # thinner bars, and stirrups, are pushed aside by hand
_THINNEST_PART = 0.015
_ONE_JOINT = 0.3  # collisions within twice this of each other are in one joint

BARS = Text("Bars involved", "Число стержней")
DEPTH = Text("Deepest overlap of two bars", "Наибольшее пересечение двух стержней")
IN_OPENING = reason(
    "coordination_bars_in_opening",
    "Bars run through an opening in {name}: {bars}",
    "{name}: стержни проходят через отверстие: {bars}",
)
IN_PART = reason(
    "coordination_bars_in_part",
    "Bars of {name} run through {part}: {bars}",
    "{name}: стержни проходят сквозь закладную деталь или гильзу {part}: {bars}",
)
COLLIDE = reason(
    "coordination_cages",
    "The cages of {names} collide in their joint, by up to {depth}: {bars}",
    "В узле пересекаются каркасы элементов {names}, на глубину до {depth}: {bars}",
)
STOP = Text("stop the bars at the opening and frame it", "оборвать стержни у отверстия и обрамить его")
MOVE = Text("move the part or the bars", "сместить деталь или стержни")
SHIFT = Text("shift or crank the bars so that they pass", "сместить или отогнуть стержни, чтобы они разошлись")


def in_openings(site: Site) -> Iterator[Finding]:
    for member in site.structural:
        loose = _loose_lengths(site, member)
        if not loose or member.curved:
            continue
        holes, notches = site.openings(member), []
        if member.thickness is not None:
            notches = plate_openings(site.envelope(member), notches=True)
            notches = [each for each in notches if not any(hole.shape.equals(each.shape) for hole in holes)]
        for opening in (*holes, *notches):
            # A bar may well stick out of an edge, so at a notch it counts only if it goes back in.
            tried = [each for each in loose if each.goes_back_in or opening in holes]
            if bars := _within(opening, tried):
                yield Finding(
                    about=(member,),
                    spot=spot_in(member, opening.middle),
                    bars=bars,
                    reason=IN_OPENING(name=name_of(member), bars=sizes_of(bars)),
                    advice=STOP,
                    place=box_of(opening.corners),
                    values=[Value("bars", len(bars), count, BARS)],
                )


class _Loose(NamedTuple):
    """A length of a bar that is in no member."""

    bar: Bar
    middle: Array
    goes_back_in: bool


def _loose_lengths(site: Site, member: Member) -> list[_Loose]:
    found = []
    for each in site.model.embedded.get(member, ()):
        rod = each.bar.rod
        if each.foreign or each.spans == ((0.0, rod.length),):
            continue
        held: list[tuple[float, float]] = []
        for _, part in site.model.hosts[each.bar]:
            held += part.spans
        for start, end in left_between(held, rod.length):
            if end - start > 2 * SAME_BAR_END:
                goes_back_in = each.spans[0][0] < start and end < each.spans[-1][1]
                found.append(_Loose(each.bar, points_at(rod, [(start + end) / 2])[0], goes_back_in))
    return found


def _within(opening: Opening, loose: Sequence[_Loose]) -> list[Bar]:
    if not loose:
        return []
    inside = opening.holds(np.array([each.middle for each in loose]), SAME_BAR_END)
    return list(dict.fromkeys(each.bar for each, is_inside in zip(loose, inside, strict=True) if is_inside))


def in_parts(site: Site) -> Iterator[Finding]:
    parts = [*site.model.accessories, *filter(is_sleeve, site.services)]
    parts += [each for each in site.model.members if _is_embedded_part(site, each)]
    parts, bars = [part for part in parts if not _is_wire(part)], site.model.bars
    if not parts:
        return
    boxes = np.array([part.solid.bounds for part in parts])
    of_part, of_bar = meeting_pairs(grown(boxes, BEARING_GAP), measure([bar.rod for bar in bars]))
    strikes: dict[Member, list[_Strike]] = {}
    for group in groups(of_part) if len(of_part) else ():
        part = parts[of_part[group[0]]]
        for bar, point in _through(site, part, [bars[index] for index in np.sort(of_bar[group])]):
            if (owner := site.owner(bar)) and owner is not part:
                strikes.setdefault(owner, []).append(_Strike(part, bar, point))
    for owner, own in strikes.items():
        for place in _places(own):
            struck_parts = list(dict.fromkeys(each.part for each in place))
            struck_bars = list(dict.fromkeys(each.bar for each in place))
            yield Finding(
                about=(owner, struck_parts[0]),
                others=struck_parts[1:],
                bars=struck_bars,
                reason=IN_PART(name=name_of(owner), part=names_of(struck_parts), bars=sizes_of(struck_bars)),
                advice=MOVE,
                place=grown(box_of(np.array([each.point for each in place])), BEARING_GAP),
                values=[Value("bars", len(struck_bars), count, BARS)],
            )


class _Strike(NamedTuple):
    part: Member
    bar: Bar
    point: Array


def _places(strikes: Sequence[_Strike]) -> list[list[_Strike]]:
    """Those on one part are one place, and so are those that lie close together."""
    reach = grown(point_boxes(np.array([each.point for each in strikes])), _ONE_JOINT / 2)
    firsts, seconds = meeting_pairs(reach, reach)
    first_on: dict[str, int] = {}
    leads = np.array([first_on.setdefault(each.part.guid, index) for index, each in enumerate(strikes)])
    label = components(len(strikes), np.append(firsts, leads), np.append(seconds, np.arange(len(strikes))))
    return [[strikes[index] for index in group] for group in groups(label)]


def _is_embedded_part(site: Site, member: Member) -> bool:
    """A plate, a section or a tube that is modelled as a member."""
    if not site.model.embedded.get(member):
        return False
    return is_sleeve(member) or site.substance.is_steel(member)


def _is_wire(part: Member) -> bool:
    """The tail of a socket or an anchor is bent aside as a stirrup is."""
    girth = float(np.ptp(part.frame.to_local(part.solid.vertices)[:, 1:], axis=0).max())
    return part.area is not None and girth < _THINNEST_PART


def _through(site: Site, part: Member, bars: Sequence[Bar]) -> Iterator[tuple[Bar, Array]]:
    """Each bar that goes in and comes out again, and where. One that ends in a part is welded or coupled to it."""
    solid = hull_of(part.solid.vertices) if is_sleeve(part) else part.solid
    hits = struck(solid, [bar.rod for bar in bars], site.settings.bar_overlap_mm * mm)
    for index, spans in hits.items():
        rod = bars[index].rod
        for start, end in spans:
            if start > rod.diameter and end < rod.length - rod.diameter:
                yield bars[index], points_at(rod, [(start + end) / 2])[0]
                break


def cages(site: Site) -> Iterator[Finding]:
    owners: dict[Bar, Member] = {}
    for bar in site.model.bars:
        owner = site.owner(bar) if bar.rod.diameter >= _MAIN_BAR else None
        if owner and owner in site.structural and owner.area and not is_stirrup(bar.rod, owner.frame.axes[0]):
            owners[bar] = owner
    numbers = {member: number for number, member in enumerate(dict.fromkeys(owners.values()))}
    if len(numbers) < 2:
        return
    bars = list(owners)
    cage_of = np.array([numbers[owner] for owner in owners.values()])
    found = collisions([bar.rod for bar in bars], cage_of, site.settings.bar_overlap_mm * mm)
    if not len(found.depths):
        return
    reach = grown(point_boxes(found.points), _ONE_JOINT)
    for joint in groups(components(len(reach), *meeting_pairs(reach, reach))):
        colliding = [bars[index] for index in np.union1d(found.first[joint], found.second[joint])]
        members = sorted({owners[bar] for bar in colliding}, key=lambda each: (each.kind is Kind.BEAM, numbers[each]))
        place, depth = grown(box_of(found.points[joint]), BEARING_GAP), float(found.depths[joint].max())
        yield Finding(
            about=members[:1],
            others=members[1:],
            spot=spot_in(members[0], place.mean(axis=0), decimals=0),
            bars=colliding,
            reason=COLLIDE(names=names_of(members), depth=in_mm(depth), bars=sizes_of(colliding)),
            advice=SHIFT,
            place=place,
            values=[Value("bars", len(colliding), count, BARS), Value("overlap", depth, mm, DEPTH)],
        )
