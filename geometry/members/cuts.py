"""The sections of a body along x. Equal sections are one object, and a constant stretch is cut once."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, islice, pairwise

import numpy as np
import shapely

from geometry.members.section_outline import Outline
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import BESIDE_CHANGE, LENGTH_DECIMALS, NO_AREA, SAME_OUTLINE, STRAIGHT_EDGE

_FACET, _FEW_FACETS = 0.015, 6  # more stretches in a row, each shorter than this, draw a curved face


class Cuts:
    """`stretches` holds (from, to, outline), with no outline where the section varies or there is none."""

    def __init__(self, solid: Solid, frame: Frame) -> None:
        self._solid, self._frame = solid, frame
        self._known: dict[bytes, Outline] = {}
        self._made: dict[float, Outline | None] = {}
        breaks = solid.breaks(frame).round(LENGTH_DECIMALS).tolist()
        self.start, self.end = breaks[0], breaks[-1]
        spans = [(a, b) for a, b in pairwise(breaks) if b - a > 2 * BESIDE_CHANGE]
        beside_changes = (np.array(spans).reshape(-1, 2) + np.array([BESIDE_CHANGE, -BESIDE_CHANGE])).ravel()
        outlines = self._cut(beside_changes.tolist())
        self.stretches: list[tuple[float, float, Outline | None]] = []
        for (a, b), first, last in zip(spans, outlines[::2], outlines[1::2], strict=True):
            self.stretches.append((a, b, first if first is last else None))
        self._starts = [a for a, _, _ in self.stretches]

    @property
    def only(self) -> Outline | None:
        """The section of a prism."""
        found = {outline for _, _, outline in self.stretches}
        return found.pop() if len(found) == 1 else None

    def places(self) -> list[float]:
        """Either side of every change, and the middle of each stretch that varies.

        The many facets of a round hole are one change: of those, the least section is taken, and a few on either side.
        """
        found = []
        for facets, group in groupby(self.stretches, key=lambda stretch: stretch[1] - stretch[0] < _FACET):
            stretches = list(group)
            if facets and len(stretches) > _FEW_FACETS:
                found += self._across_facets([start + BESIDE_CHANGE for start, _, _ in stretches])
                continue
            for start, end, constant in stretches:
                found.append(start + BESIDE_CHANGE)
                if not constant:
                    found.append((start + end) / 2)
                found.append(end - BESIDE_CHANGE)
        return found

    def _across_facets(self, xs: list[float]) -> list[float]:
        areas = [outline.area if outline else 0.0 for outline in self._cut(xs)]
        chosen = [xs[0]]
        for x in xs:
            if x - chosen[-1] >= 2 * _FACET:
                chosen.append(x)
        return sorted({*chosen, xs[areas.index(min(areas))]})

    def coarse(self, x: Array, step: float) -> Array:
        """Each x moved to a multiple of `step`, unless that would take it near a change or across one."""
        moved = np.round(x / step) * step
        clear = np.searchsorted(self._starts, x - step) == np.searchsorted(self._starts, x + step)
        return np.where(clear & (x + step < self.end), moved, x)

    def at(self, x: float) -> Outline | None:
        """None where the body has no material."""
        if not self.stretches:
            return None
        constant, level = self._place(x)
        return constant or self._cut([level])[0]

    def at_each(self, xs: Sequence[float]) -> list[Outline | None]:
        """The same as `at` for each x, but quicker on a mesh."""
        if self.stretches:
            self._cut([level for constant, level in map(self._place, xs) if not constant])
        return [self.at(x) for x in xs]

    def _place(self, x: float) -> tuple[Outline | None, float]:
        """The section of the stretch at `x` if it is constant, and the nearest x that is clear of its ends."""
        a, b, constant = self.stretches[max(bisect_right(self._starts, x) - 1, 0)]
        return constant, min(max(x, a + BESIDE_CHANGE), b - BESIDE_CHANGE)

    def _cut(self, xs: Sequence[float]) -> list[Outline | None]:
        new = [x for x in dict.fromkeys(xs) if x not in self._made]
        if new:
            sections = shapely.simplify(self._solid.sections(self._frame, new), STRAIGHT_EDGE)
            shapes = shapely.transform(sections, lambda corners: corners.round(LENGTH_DECIMALS) + 0.0)
            for index in np.flatnonzero(~shapely.is_valid(shapes)).tolist():
                shapes[index] = areas_of(shapely.make_valid(shapes[index]))
            shapes = shapely.normalize(shapes)
            keys, areas = shapely.to_wkb(shapes).tolist(), shapely.area(shapes).tolist()
            for x, shape, key, area in zip(new, shapes, keys, areas, strict=True):
                self._made[x] = self._outline(shape, key, area) if area > NO_AREA else None
        return [self._made[x] for x in xs]

    def _outline(self, shape: Region, key: bytes, area: float) -> Outline:
        """Cuts of a faceted prism differ by rounding alone, and are one section. `key` is the shape as WKB."""
        if key not in self._known:
            recent = islice(reversed(self._known.values()), 4)
            slack = SAME_OUTLINE * shape.length
            close = (each for each in recent if abs(each.area - area) < slack)
            same = next((each for each in close if shape.hausdorff_distance(each.shape) < SAME_OUTLINE), None)
            self._known[key] = same or _shared(key)
        return self._known[key]


@lru_cache(maxsize=4096)
def _shared(wkb: bytes) -> Outline:
    """Members of one section share its measures, and whatever is solved for it."""
    return Outline(shapely.from_wkb(wkb))
