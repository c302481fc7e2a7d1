"""Elements that come twice, in one file or in several. None is counted twice, and none is lost in silence."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from geometry.solids.boxes import box_of, grown, meet
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE, SAME_SIZE, SIZE_NOISE
from ifc_io.model import Bar, Element, Member, Problem, Remark
from ifc_io.read.contents import Stray

E = TypeVar("E", Bar, Member)

_SAME_VOLUME = 0.005  # the share by which two exports of one element may differ


def remark_about(element: Element, code: str, affects: frozenset[str] = frozenset()) -> Remark:
    return Remark(element.guid, element.ifc_class, element.name, Problem(code), affects)


@dataclass
class Duplicates:
    warnings: list[Remark] = field(default_factory=list)
    unread: list[Remark] = field(default_factory=list)
    strays: list[Stray] = field(default_factory=list)

    def by_guid(self, pieces: Sequence[E]) -> list[E]:
        """Drops the copies of an element. Different elements with one GlobalId are kept if they lie apart."""
        owners: dict[str, tuple[int, int]] = {}
        repeated = set()
        for piece in pieces:
            record = piece.source, piece.step_id
            if owners.setdefault(piece.guid, record) != record:
                repeated.add(piece.guid)
        if not repeated:
            return list(pieces)
        rivals: dict[str, dict[tuple[int, int], list[E]]] = defaultdict(lambda: defaultdict(list))
        for piece in pieces:
            if piece.guid in repeated:
                rivals[piece.guid][piece.source, piece.step_id].append(piece)
        dropped: set[E] = set()
        for versions in rivals.values():
            dropped.update(self._lesser_versions(list(versions.values())))
        return [piece for piece in pieces if piece not in dropped]

    def _lesser_versions(self, versions: list[list[E]]) -> list[E]:
        boxes = np.array([_box(version) for version in versions])
        kept, dropped = [0], []
        for index, version in enumerate(versions[1:], 1):
            first = version[0]
            misfits = np.abs(boxes[kept] - boxes[index]).max(axis=(1, 2))
            alike: list[int] = np.array(kept)[misfits < SAME_PLACE].tolist()
            if any(_same(versions[other], version) for other in alike):
                self.warnings.append(remark_about(first, "duplicate_copy"))
                dropped += version
            elif alike or (first.source != versions[0][0].source and meet(boxes[kept], grown(boxes[index], 0.5)).any()):
                dropped += version
                if isinstance(first, Bar):
                    both = grown(box_of(boxes[[*alike, index] if alike else [0, index]].reshape(-1, 3)), SAME_PLACE)
                    self.strays.append(Stray(remark_about(first, "duplicate_differs"), both))
                else:
                    self.unread.append(remark_about(first, "duplicate_differs", frozenset([first.guid])))
            else:
                self.warnings.append(remark_about(first, "duplicate_guid"))
                kept.append(index)
        return dropped

    def coincident(self, bars: Sequence[Bar], boxes: Array) -> list[int]:
        """The indices of the bars to keep: of bars that fill the very same place, the first."""
        lengths = np.array([bar.rod.length for bar in bars])
        diameters = np.array([bar.rod.diameter for bar in bars])
        # Sums of lengths along an odd direction bring equal bars next to each other, with no rounding to straddle.
        keys = boxes.reshape(-1, 6) @ np.array([0.731, 0.419, 0.883, 0.277, 0.613, 0.967])
        order = np.argsort(keys, kind="stable")
        dropped: dict[int, None] = {}
        for shift in range(1, 9):
            a, b = order[:-shift], order[shift:]
            same_box = np.abs(boxes[a] - boxes[b]).max(axis=(1, 2)) < SAME_SIZE
            same_length = np.abs(lengths[a] - lengths[b]) < 2 * SAME_PLACE
            close = same_box & same_length & (np.abs(diameters[a] - diameters[b]) < SIZE_NOISE)
            for i, j in zip(a[close].tolist(), b[close].tolist(), strict=True):
                if max(i, j) not in dropped and _same_path(bars[i], bars[j]):
                    dropped[max(i, j)] = None
        named = {bars[index].guid: bars[index] for index in sorted(dropped)}
        self.warnings += [remark_about(bar, "duplicate_bar") for bar in named.values()]
        return [index for index in range(len(bars)) if index not in dropped]


def _points(piece: Bar | Member) -> Array:
    return piece.rod.points if isinstance(piece, Bar) else piece.solid.vertices


def _size(piece: Bar | Member) -> float:
    return piece.rod.length * piece.rod.area if isinstance(piece, Bar) else piece.solid.volume


def _box(pieces: Sequence[E]) -> Array:
    return box_of(np.concatenate([_points(piece) for piece in pieces]))


def _same(first: Sequence[E], second: Sequence[E]) -> bool:
    """Whether two elements in one place have the same amount of the same material."""
    materials = [material.name for material in first[0].materials]
    its_materials = [material.name for material in second[0].materials]
    told_alike = its_materials in ([], materials) and set(second[0].stated) <= set(first[0].stated)
    volume, its_volume = sum(map(_size, first)), sum(map(_size, second))
    return len(first) == len(second) and told_alike and abs(volume - its_volume) <= _SAME_VOLUME * abs(volume)


def _same_path(first: Bar, second: Bar) -> bool:
    """Whether two bars follow one line, in either direction."""
    own, its = _even_points(first), _even_points(second)
    return bool(min(np.abs(own - its).max(), np.abs(own - its[::-1]).max()) < SAME_PLACE)


def _even_points(bar: Bar) -> Array:
    along = np.linspace(0, bar.rod.length, 7)
    return np.column_stack([np.interp(along, bar.rod.distances, values) for values in bar.rod.points.T])
