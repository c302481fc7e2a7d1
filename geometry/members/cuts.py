"""The sections of a body along x. Equal sections are one object, and a constant stretch is cut once."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache
from itertools import islice, pairwise

import numpy as np
import shapely

from geometry.members.section_outline import Outline
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region, areas_of
from geometry.tolerances import BESIDE_CHANGE, LENGTH_DECIMALS, NO_AREA, SAME_OUTLINE, STRAIGHT_EDGE


class Cuts:
    """`stretches` holds (from, to, outline), with no outline where the section varies or there is none."""

    def __init__(self, solid: Solid, frame: Frame) -> None:
        self._solid, self._frame = solid, frame
        self._known: dict[bytes, Outline] = {}
        self._made: dict[float, Outline | None] = {}
        breaks = solid.breaks(frame).round(LENGTH_DECIMALS).tolist()
        self.start, self.end = breaks[0], breaks[-1]
        self.stretches: list[tuple[float, float, Outline | None]] = []
        for a, b in pairwise(breaks):
            if b - a > 2 * BESIDE_CHANGE:
                first = self._cut(a + BESIDE_CHANGE)
                self.stretches.append((a, b, first if first is self._cut(b - BESIDE_CHANGE) else None))
        self._starts = [a for a, _, _ in self.stretches]

    @property
    def only(self) -> Outline | None:
        """The section of a prism."""
        found = {outline for _, _, outline in self.stretches}
        return found.pop() if len(found) == 1 else None

    def places(self) -> list[float]:
        """Either side of every change, and the middle of each stretch that varies."""
        found = []
        for start, end, constant in self.stretches:
            found.append(start + BESIDE_CHANGE)
            if not constant:
                found.append((start + end) / 2)
            found.append(end - BESIDE_CHANGE)
        return found

    def coarse(self, x: Array, step: float) -> Array:
        """Each x moved to a multiple of `step`, unless that would take it near a change or across one."""
        moved = np.round(x / step) * step
        clear = np.searchsorted(self._starts, x - step) == np.searchsorted(self._starts, x + step)
        return np.where(clear & (x + step < self.end), moved, x)

    def at(self, x: float) -> Outline | None:
        """None where the body has no material."""
        if not self.stretches:
            return None
        a, b, same = self.stretches[max(bisect_right(self._starts, x) - 1, 0)]
        return same or self._cut(min(max(x, a + BESIDE_CHANGE), b - BESIDE_CHANGE))

    def _cut(self, x: float) -> Outline | None:
        if x not in self._made:
            section = self._solid.section(self._frame, x).simplify(STRAIGHT_EDGE)
            shape = shapely.transform(section, lambda corners: corners.round(LENGTH_DECIMALS) + 0.0)
            shape = shapely.normalize(shape if shape.is_valid else areas_of(shapely.make_valid(shape)))
            self._made[x] = self._outline(shape) if shape.area > NO_AREA else None
        return self._made[x]

    def _outline(self, shape: Region) -> Outline:
        """Cuts of a faceted prism differ by rounding alone, and are one section."""
        key = shape.wkb
        if key not in self._known:
            recent = islice(reversed(self._known.values()), 4)
            close = (each for each in recent if abs(each.area - shape.area) < SAME_OUTLINE * shape.length)
            same = next((each for each in close if shape.hausdorff_distance(each.shape) < SAME_OUTLINE), None)
            self._known[key] = same or _shared(key)
        return self._known[key]


@lru_cache(maxsize=4096)
def _shared(wkb: bytes) -> Outline:
    """Members of one section share its measures, and whatever is solved for it."""
    return Outline(shapely.from_wkb(wkb))
