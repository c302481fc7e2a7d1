"""Elements that are drawn twice, or that overlap beyond an ordinary joint.

Members of different kinds run into each other in every frame: a beam into its slab, a pile into its cap. So do members
of one kind that meet at an angle. What is left is two of one kind that lie along each other for longer than a joint,
and precast pieces, which cannot share any space.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Text, Value, reason
from calc.core.units import Quantity, m3, mm
from geometry.coordination.overlap import Overlap, common_box, overlap
from geometry.solids.boxes import box_of, grown, meeting_pairs
from geometry.solids.frame import Array
from geometry.solids.topology import components, groups
from geometry.structure.window import corners_of
from geometry.tolerances import SAME_PLACE, SKEW_ANGLE
from ifc_io.model import Kind, Member
from mapping.coordination.finding import Finding, box_round, name_of, names_of
from mapping.coordination.site import Site

_SAME_BODY = 0.9  # of the volume of each
_SECANT = 0.5  # of its section: piles that share less are cut into each other by design
_SLAB_JOINT = 0.5  # slabs may lap by this over a wall or a beam
_MANY = 10  # pairs of twins in two files

VOLUME = Text("Volume that is shared", "Общий объём")
TWICE = reason(
    "coordination_duplicate",
    "{names}: one member is drawn {count} times. {volume} is counted more than once",
    "{names}: один элемент построен несколько раз ({count}). Повторно учтён объём {volume}",
)
IN_TWO_FILES = reason(
    "coordination_duplicate_files",
    "{count} members are in both {first} and {second}. {volume} is counted twice",
    "Элементов, которые есть и в {first}, и в {second}: {count}. Дважды учтён объём {volume}",
)
OVERLAP = reason(
    "coordination_overlap",
    "{first} and {second} share {volume}, which is more than a joint",
    "{first} и {second} пересекаются за пределами узла; общий объём — {volume}",
)
DELETE = Text("delete the copies", "удалить повторы")
TRIM = Text("trim one of them to the other", "подрезать один элемент по другому")


@dataclass(frozen=True, slots=True)
class _Pair:
    first: Member
    second: Member
    shared: Overlap

    @property
    def is_twins(self) -> bool:
        return self.shared.volume >= _SAME_BODY * max(self.first.solid.volume, self.second.solid.volume)


def duplicates(site: Site) -> Iterator[Finding]:
    pairs = [pair for pair in site.once(_overlapping) if pair.is_twins]
    by_files = Counter((pair.first.source, pair.second.source) for pair in pairs)
    whole_files = [files for files, count in by_files.items() if files[0] != files[1] and count >= _MANY]
    for files in whole_files:
        yield _in_two_files(site, [pair for pair in pairs if (pair.first.source, pair.second.source) == files])
    pairs = [pair for pair in pairs if (pair.first.source, pair.second.source) not in whole_files]
    for copies in _linked(pairs):
        volume = sum(each.solid.volume for each in copies[1:])
        yield Finding(
            about=copies[:2],
            others=copies[2:],
            reason=TWICE(names=names_of(copies), count=len(copies), volume=_in_m3(volume)),
            advice=DELETE,
            place=box_round(copies),
            values=[Value("volume", volume, m3, VOLUME)],
        )


def overlaps(site: Site) -> Iterator[Finding]:
    pairs = site.once(_overlapping)
    copies = {pair.second for pair in pairs if pair.is_twins}
    for pair in pairs:
        if not copies & {pair.first, pair.second} and _is_beyond_joint(site, pair):
            volume = pair.shared.volume
            yield Finding(
                about=(pair.first, pair.second),
                reason=OVERLAP(first=name_of(pair.first), second=name_of(pair.second), volume=_in_m3(volume)),
                advice=TRIM,
                place=box_of(pair.first.frame.to_world(corners_of(pair.shared.box))),
                values=[Value("volume", volume, m3, VOLUME)],
            )


def _overlapping(site: Site) -> list[_Pair]:
    """The pairs of elements, as drawn, that may be either finding."""
    member_of = site.structure.member_of
    elements = [each for each in site.structure.drawn.members if member_of(each) in site.structural]
    boxes = grown(np.array([each.solid.bounds for each in elements]).reshape(-1, 2, 3), -SAME_PLACE)
    firsts, seconds = meeting_pairs(boxes, boxes)
    found = []
    for i, j in sorted(zip(firsts.tolist(), seconds.tolist(), strict=True)):
        first, second = elements[i], elements[j]
        if i < j and _is_suspect(site, first, second):
            across = 0 if first.area else 2
            if shared := overlap(site.envelope(first), site.envelope(second), across):
                found.append(_Pair(first, second, shared))
    return found


def _is_suspect(site: Site, first: Member, second: Member) -> bool:
    """By their kinds and their boxes alone."""
    members = [site.structure.member_of(each) for each in (first, second)]
    if site.substance.is_steel(members[0]) != site.substance.is_steel(members[1]):
        return False  # a core, or an embedded part
    sizes = np.ptp(common_box(site.envelope(first), site.envelope(second)), axis=0)
    if _are_precast(site, first, second):
        return bool(sizes.min() > site.settings.overlap_mm * mm)
    if np.allclose(first.solid.bounds, second.solid.bounds, rtol=0, atol=site.settings.overlap_mm * mm):
        return True  # whatever each is classed as
    return _lie_along(first, second) and _is_longer_than_joint(first, second, sizes)


def _are_precast(site: Site, first: Member, second: Member) -> bool:
    """Whether they are two precast pieces, and not parts of one."""
    members = [site.structure.member_of(each) for each in (first, second)]
    if members[0] is members[1] or not all(site.is_precast(each) and site.is_concrete(each) for each in members):
        return False
    return not site.are_parts_of_one(first, second)


def _lie_along(first: Member, second: Member) -> bool:
    if first.kind is not second.kind or (first.area is None) != (second.area is None):
        return False
    axis = 0 if first.area else 2
    return bool(abs(first.frame.axes[axis] @ second.frame.axes[axis]) > np.cos(SKEW_ANGLE))


def _is_longer_than_joint(first: Member, second: Member, sizes: Array) -> bool:
    """`sizes` are those of what they share, in the first one's axes."""
    if first.area:
        depths = [np.ptp(each.frame.to_local(each.solid.vertices)[:, 1:], axis=0).max() for each in (first, second)]
        lengths = [each.length or 0.0 for each in (first, second)]
        return bool(sizes[0] > min(max(*depths, _SLAB_JOINT), _SAME_BODY * min(lengths)) + SAME_PLACE)
    joint = max(first.thickness or 0.0, second.thickness or 0.0, _SLAB_JOINT)
    shortest = min(min(each.length or 0.0, each.width or 0.0) for each in (first, second))
    return bool(sizes[:2].min() > min(joint, _SAME_BODY * shortest) + SAME_PLACE)


def _is_beyond_joint(site: Site, pair: _Pair) -> bool:
    first, second, shared = pair.first, pair.second, pair.shared
    if pair.is_twins or site.are_parts_of_one(first, second):
        return False
    sizes, tolerance = np.ptp(shared.box, axis=0), site.settings.overlap_mm * mm
    is_steel = site.substance.is_steel(site.structure.member_of(first))
    if sizes.min() <= tolerance or (shared.breadth <= tolerance and not is_steel):
        return False
    if _are_precast(site, first, second):
        return True
    if not _lie_along(first, second):
        return False
    if first.kind is Kind.FOOTING and shared.volume < _SECANT * min(first.solid.volume, second.solid.volume):
        return False  # a strip that runs into a pad
    if first.area and second.area:
        is_secant = first.kind is Kind.PILE or is_steel
        if is_secant and shared.volume < _SECANT * min(first.area, second.area) * sizes[0]:
            return False
        return _is_longer_than_joint(first, second, sizes)
    return _is_longer_than_joint(first, second, np.array([shared.breadth, shared.breadth, sizes[2]]))


def _linked(pairs: Sequence[_Pair]) -> list[list[Member]]:
    numbers: dict[Member, int] = {}
    for pair in pairs:
        numbers.setdefault(pair.first, len(numbers))
        numbers.setdefault(pair.second, len(numbers))
    if not numbers:
        return []
    firsts = np.array([numbers[pair.first] for pair in pairs])
    seconds = np.array([numbers[pair.second] for pair in pairs])
    elements = list(numbers)
    return [[elements[index] for index in group] for group in groups(components(len(elements), firsts, seconds))]


def _in_two_files(site: Site, pairs: Sequence[_Pair]) -> Finding:
    first, second = (site.model.files[each.source].path.name for each in (pairs[0].first, pairs[0].second))
    volume = sum(pair.shared.volume for pair in pairs)
    elements = [*(pair.first for pair in pairs), *(pair.second for pair in pairs)]
    return Finding(
        about=(pairs[0].first, pairs[0].second),
        others=elements,
        reason=IN_TWO_FILES(count=len(pairs), first=first, second=second, volume=_in_m3(volume)),
        advice=DELETE,
        place=box_round(elements),
        values=[Value("volume", volume, m3, VOLUME)],
    )


def _in_m3(volume: float) -> Quantity:
    return m3.of(float(f"{volume:.3g}"))
