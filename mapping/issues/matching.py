"""Finds an earlier revision's members and subjects in a later one: by GlobalId, then by position and shape.

Members that kept their GlobalId are paired at once. Each of the rest is compared with the new members near it: the
same body fits best, and one resized in place fits less well. The best fits are paired first, and a member with no
clear best is left unpaired.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from geometry.tolerances import SAME_BOX, SKEW_ANGLE
from ifc_io.model import Member
from mapping.coordination import KEY as COORDINATION

Vector = tuple[float, float, float]

_LINEAR = ("beam", "column", "pile")
_MOST_GROWTH = 3.0
_NEARLY_AS_GOOD = 1.5  # a misfit within this many times the least leaves the match in doubt
_PARALLEL = math.cos(SKEW_ANGLE)


@dataclass(frozen=True, slots=True)
class Shape:
    """A world bounding box in metres. `axis` runs along a linear member or across a plate, where it is known."""

    centre: Vector
    size: Vector
    volume: float
    axis: Vector | None = None


@dataclass(frozen=True, slots=True)
class Mark:
    """What is remembered of a member."""

    guid: str
    name: str = ""
    kind: str = ""
    shape: Shape | None = None

    @staticmethod
    def of(member: Member) -> Mark:
        (x0, y0, z0), (x1, y1, z1) = member.solid.bounds.tolist()
        axis = None
        if member.area is not None or member.thickness is not None:
            axis = _rounded(*member.frame.axes[0 if member.area is not None else 2].tolist())
        centre, size = _rounded((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2), _rounded(x1 - x0, y1 - y0, z1 - z0)
        return Mark(
            member.guid, member.name, member.kind.value, Shape(centre, size, round(member.solid.volume, 5), axis)
        )


@dataclass(frozen=True, slots=True)
class Identity:
    """What is remembered of a subject. An empty `id` or `method` is unknown.

    `origin` is for a coordination finding about a service: the project GlobalId and the name of the service's file.
    """

    id: str
    method: str
    name: str
    marks: tuple[Mark, ...]
    origin: tuple[str, ...] = ()


def _rounded(x: float, y: float, z: float) -> Vector:
    return round(x, 3) + 0.0, round(y, 3) + 0.0, round(z, 3) + 0.0


def match_members(old: Iterable[Mark], new: Iterable[Mark]) -> dict[str, str]:
    """The new GlobalId of each old one that is found. A doubtful match is no match."""
    before, after = {mark.guid: mark for mark in old}, {mark.guid: mark for mark in new}
    found = {guid: guid for guid in before if guid in after}
    lost = [(mark, mark.shape) for guid, mark in before.items() if guid not in found and mark.shape]
    fresh = [(mark, mark.shape) for guid, mark in after.items() if guid not in found and mark.shape]
    if not lost or not fresh:
        return found
    fits: dict[Mark, list[tuple[float, Mark]]] = {}
    for i, j in _near_pairs([shape for _, shape in lost], [shape for _, shape in fresh]):
        (a, shape_a), (b, shape_b) = lost[i], fresh[j]
        if (misfit := _misfit(shape_a, shape_b, a.kind, b.kind)) is not None:
            fits.setdefault(a, []).append((misfit, b))
    taken: dict[str, float] = {}
    for mark, options in sorted(fits.items(), key=lambda item: min(misfit for misfit, _ in item[1])):
        # A member that an earlier one fits better is that one's, unless the two stood in the very same place.
        free = [(misfit, each) for misfit, each in options if taken.get(each.guid, misfit) >= misfit]
        if best := _clear_best(mark, free, taken):
            taken[best[1].guid] = best[0]
            found[mark.guid] = best[1].guid
    return found


def _near_pairs(old: Sequence[Shape], new: Sequence[Shape]) -> list[tuple[int, int]]:
    """Those whose centres are close enough for `_misfit` to accept them."""
    centres, others = np.array([shape.centre for shape in old]), np.array([shape.centre for shape in new])
    reach = np.array([_MOST_GROWTH * min(shape.size) / 2 + 4 * SAME_BOX for shape in old])
    low, high = centres - reach[:, None], centres + reach[:, None]
    tree = shapely.STRtree(shapely.points(others[:, :2]))
    i, j = tree.query(shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1]))
    level = np.abs(centres[i, 2] - others[j, 2]) <= reach[i]
    return sorted(zip(i[level].tolist(), j[level].tolist(), strict=True))


def _misfit(a: Shape, b: Shape, kind_a: str, kind_b: str) -> float | None:
    """0 for the same body; greater for one that was resized in place, as a mended member is; None for another."""
    if a.axis and b.axis and abs(sum(p * q for p, q in zip(a.axis, b.axis, strict=True))) < _PARALLEL:
        return None
    shift = math.dist(a.centre, b.centre)
    change = max(abs(p - q) for p, q in zip(a.size, b.size, strict=True))
    small, large = sorted((a.volume, b.volume))
    if shift <= SAME_BOX and change <= SAME_BOX and large - small <= 0.02 * large:
        return 0.0
    if kind_a != kind_b or not 0 < large <= _MOST_GROWTH**2 * small:
        return None
    for centre_a, centre_b, size_a, size_b in zip(a.centre, b.centre, a.size, b.size, strict=True):
        least, most = sorted((size_a, size_b))
        if abs(centre_a - centre_b) > most / 2 or most > _MOST_GROWTH * least:
            return None
    longest = max(range(3), key=lambda k: a.size[k])
    spans = sorted((a.size[longest], b.size[longest]))
    thickness = max(_thickness(a, kind_a), _thickness(b, kind_b))
    if shift > thickness / 2 + SAME_BOX or spans[0] < (0.75 if kind_a in _LINEAR else 0.5) * spans[1]:
        return None
    return shift + change + thickness * (1 - small / large)


def _thickness(shape: Shape, kind: str) -> float:
    """From the volume, since the box of a member that stands askew is mostly air."""
    x, y, z = shape.size
    if kind in _LINEAR:
        return math.sqrt(shape.volume / max(math.hypot(x, y, z), SAME_BOX))
    return shape.volume / max(x * y if kind != "wall" else 0.0, math.hypot(x, y) * z, SAME_BOX)


def _clear_best(
    mark: Mark, options: Sequence[tuple[float, Mark]], taken: dict[str, float]
) -> tuple[float, Mark] | None:
    """The one (misfit, member) that fits clearly best. Of several that fit about as well, the one of the same name."""
    least = min((misfit for misfit, _ in options), default=0.0)
    close = [(misfit, each) for misfit, each in options if misfit <= _NEARLY_AS_GOOD * least]
    same_name = [(misfit, each) for misfit, each in close if each.name == mark.name]
    close = same_name or close
    if len(close) > 1 and least == 0 and mark.shape and mark.shape.axis:  # copies of one member, one inside the other
        return next(((misfit, each) for misfit, each in close if each.guid not in taken), None)
    return close[0] if len(close) == 1 else None


class SubjectFinder:
    """Finds old subjects among `new` ones, given the members' matches."""

    def __init__(self, new: Sequence[Identity], members: dict[str, str]) -> None:
        self._new = new
        self._members = members
        self._by_id = {(each.method, each.id): index for index, each in enumerate(new)}
        self._findings = {_parts(each.id): index for index, each in enumerate(new) if each.method == COORDINATION}
        self._by_guid: dict[str, list[int]] = {}
        for index, each in enumerate(new):
            for guid in dict.fromkeys(mark.guid for mark in each.marks):
                self._by_guid.setdefault(guid, []).append(index)

    def find(self, old: Identity) -> int | None:
        """The subject of the same method on mostly the same members; failing that, the one with the same id."""
        if old.method == COORDINATION:  # one member may have many findings, so nothing but the id tells them apart
            return self._findings.get(_parts(self._renamed(old)))
        guids = {self._members.get(mark.guid) for mark in old.marks}
        shared = Counter(index for guid in guids if guid for index in self._by_guid.get(guid, ()))
        fitting = [
            index
            for index, count in shared.items()
            if old.method in ("", self._new[index].method)
            and self._new[index].method != COORDINATION
            and 2 * count >= min(len(old.marks), len(self._new[index].marks))
        ]
        if (same := self._by_id.get((old.method, self._renamed(old)))) in fitting:
            return same
        # Two job entries may cover the same members, and one must not answer for the other.
        named = [index for index in fitting if not old.id or self._new[index].name == old.name]
        named = named or [index for index in fitting if _is_member(old) and _is_member(self._new[index])]
        if len(named) == 1:
            return named[0]
        return None if same is None or _stand_apart(old, self._new[same]) else same

    def has_any_of(self, old: Identity) -> bool:
        """Whether any of its members is still there."""
        return any(mark.guid in self._members for mark in old.marks)

    def _renamed(self, old: Identity) -> str:
        """Its id, with the GlobalIds that its members have now."""
        renamed = old.id
        for mark in old.marks:
            if mark.guid:
                renamed = renamed.replace(mark.guid, self._members.get(mark.guid, mark.guid))
        return renamed


def _parts(id_: str) -> frozenset[str]:
    """Two members that are alike may come in either order."""
    return frozenset(id_.split(":"))


def _stand_apart(old: Identity, new: Identity) -> bool:
    """Whether an id has passed to a structure in another place, as a serial number may."""
    boxes = []
    for identity in (old, new):
        shapes = [mark.shape for mark in identity.marks if mark.shape]
        if not shapes:
            return False
        centres = np.array([shape.centre for shape in shapes])
        half_sizes = np.array([shape.size for shape in shapes]) / 2
        boxes.append(((centres - half_sizes).min(axis=0), (centres + half_sizes).max(axis=0)))
    (low, high), (new_low, new_high) = boxes
    return math.dist((low + high) / 2, (new_low + new_high) / 2) > math.dist(low, high) / 5


def _is_member(identity: Identity) -> bool:
    """Whether its id is made of a GlobalId and no name: a member's own verdict, whatever the member is called."""
    rest = {identity.id.replace(mark.guid, "").replace(identity.method, "") for mark in identity.marks if mark.guid}
    return any(not any(map(str.isalpha, each)) for each in rest)
