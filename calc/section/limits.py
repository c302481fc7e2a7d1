"""Ultimate strains as conditions on a plane, in the solver's coordinates.

The strain at a point is linear in the plane, and is greatest at a corner. So each bar and each corner gives one row
for compression and one for tension, such that `row @ plane` is its strain over the limit. The greatest of these is
the plane's usage. A section strained with one sign throughout has a lower limit (SP 63, 8.1.30), which is not linear
and is worked out apart.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.section.law import Array, Law
from calc.section.parts import with_ones
from geometry.tolerances import NEGLIGIBLE, NEVER_ZERO

OPEN_CRACK = 10.0  # stands in for "no limit": a compressed zone thinner than about 1/3000 of the depth is not used
_SIGNS = (-1.0, 1.0)  # compression, then tension, as in a law's pairs
_CORRECTIONS = 4  # of Newton's, onto the limit of a section strained with one sign
_ON_LIMIT = 1e-9


@dataclass(frozen=True, slots=True)
class _OneSignLimit:
    """The limit of a part falls by `drop` as the strain becomes uniform. Rows give strains of that sign as positive."""

    part_corners: Array
    section_corners: Array
    limit: float
    drop: float


class Limits:
    """`corners` are the corners of each part's convex hull; `bars` and `laws` the places and diagrams of the bars."""

    def __init__(self, corners: Sequence[tuple[Array, Law]], bars: Array, laws: Sequence[Law]) -> None:
        bar_limits = np.minimum(np.array([law.limits for law in laws]).reshape(-1, 2), OPEN_CRACK)
        rows = []
        for sign, limits in zip(_SIGNS, bar_limits.T, strict=True):
            rows.append(sign * with_ones(bars) / limits[:, None])

        self.one_sign: list[_OneSignLimit] = []
        all_corners = with_ones(np.concatenate([np.empty((0, 2)), *(points for points, _ in corners)]))
        for points, law in corners:
            own_corners = with_ones(points)
            for sign, limit, uniform in zip(_SIGNS, law.limits, law.uniform_limits or law.limits, strict=True):
                rows.append(sign * own_corners / min(limit, OPEN_CRACK))
                if uniform < limit:
                    self.one_sign.append(_OneSignLimit(sign * own_corners, sign * all_corners, limit, limit - uniform))
        rows += [sign * np.eye(3) / (10 * OPEN_CRACK) for sign in _SIGNS]  # bounds a section of bars in one line
        self.rows = np.concatenate(rows)

    def active(self, shares: Array) -> Array:
        """From shares (n, 2, bars): (n, rows), 1 for a row that counts and 0 for that of an absent bar."""
        cases, sides, bars = shares.shape
        active = np.ones((cases, len(self.rows)))
        active[:, : sides * bars] = shares.reshape(cases, sides * bars) > 0
        return active

    def usage(self, planes: Array, active: Array) -> tuple[Array, Array]:
        """The greatest ratio of a strain to its limit, and its gradient. The ratio is proportional to the plane."""
        governing = ((planes @ self.rows.T) * active).argmax(axis=1)
        gradient = self.rows[governing]
        usage = np.vecdot(gradient, planes)
        for rule in self.one_sign:
            strains = planes @ rule.section_corners.T
            cases = np.flatnonzero(strains.min(axis=1) > 0)
            if not cases.size:
                continue
            plane = planes[cases]
            least_row = rule.section_corners[strains[cases].argmin(axis=1)]
            greatest_row = rule.part_corners[(plane @ rule.part_corners.T).argmax(axis=1)]
            greatest = np.vecdot(greatest_row, plane)
            ratio = np.vecdot(least_row, plane) / greatest
            allowed = rule.limit - rule.drop * ratio
            own_usage = greatest / allowed
            from_ratio = (rule.drop / allowed)[:, None] * (least_row - ratio[:, None] * greatest_row)
            own_gradient = (greatest_row + from_ratio) / allowed[:, None]
            governs = own_usage > usage[cases]
            usage[cases[governs]] = own_usage[governs]
            gradient[cases[governs]] = own_gradient[governs]
        return usage, gradient

    def reach(self, start: Array, direction: Array, active: Array) -> Array:
        """The plane at which `start + distance * direction` meets the limits. `start` is within them."""
        room = np.maximum(1 - start @ self.rows.T, NEGLIGIBLE)
        fastest = ((direction @ self.rows.T) * active / room).max(axis=1)
        distance = 1 / np.maximum(fastest, NEVER_ZERO)
        planes = start + distance[:, None] * direction
        if not self.one_sign:
            return planes
        for _ in range(_CORRECTIONS):
            usage, gradient = self.usage(planes, active)
            if not (np.abs(usage - 1) > _ON_LIMIT).any():
                break
            rate = np.maximum(np.vecdot(gradient, direction), NEVER_ZERO)
            distance = np.clip(distance - (usage - 1) / rate, distance / 4, distance * 2)
            planes = start + distance[:, None] * direction
        return planes
