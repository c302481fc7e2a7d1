"""Ultimate strains as conditions on a plane, in the solver's coordinates."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.section.law import Array, Law
from calc.section.parts import with_ones

OPEN_CRACK = 10.0  # stands in for "no limit": a compressed zone thinner than about 1/3000 of the depth is not used
_SIDES = (-1.0, 1.0)


class Limits:
    """`corners` are the corners of each part's convex hull. `active` (n, rows) switches off absent bars."""

    def __init__(self, corners: Sequence[tuple[Array, Law]], bars: Array, laws: Sequence[Law]) -> None:
        bar_limits = np.minimum(np.array([law.limits for law in laws]).reshape(-1, 2), OPEN_CRACK)
        rows = [side * with_ones(bars) / bar_limits[:, k, None] for k, side in enumerate(_SIDES)]
        self.one_sign: list[tuple[Array, Array, float, float]] = []
        everywhere = with_ones(np.concatenate([np.empty((0, 2)), *(points for points, _ in corners)]))
        for points, law in corners:
            basis = with_ones(points)
            for side, limit, uniform in zip(_SIDES, law.limits, law.uniform_limits or law.limits, strict=True):
                rows.append(side * basis / min(limit, OPEN_CRACK))
                if uniform < limit:
                    self.one_sign.append((side * basis, side * everywhere, limit, limit - uniform))
        rows += [side * np.eye(3) / (10 * OPEN_CRACK) for side in _SIDES]  # bounds a section of bars in one line
        self.rows = np.concatenate(rows)

    def active(self, shares: Array) -> Array:
        active = np.ones((len(shares), len(self.rows)))
        active[:, : 2 * shares.shape[2]] = shares.reshape(len(shares), 2 * shares.shape[2]) > 0
        return active

    def usage(self, planes: Array, active: Array) -> tuple[Array, Array]:
        """The greatest ratio of a strain to its limit, and its gradient. The ratio is proportional to the plane."""
        gradient = self.rows[((planes @ self.rows.T) * active).argmax(axis=1)]
        usage = np.vecdot(gradient, planes)
        for own, everywhere, limit, drop in self.one_sign:
            strains = planes @ everywhere.T
            cases = np.flatnonzero(strains.min(axis=1) > 0)
            if cases.size:
                e = planes[cases]
                at_least, at_most = everywhere[strains[cases].argmin(axis=1)], own[(e @ own.T).argmax(axis=1)]
                most = np.vecdot(at_most, e)
                ratio = np.vecdot(at_least, e) / most
                allowed = limit - drop * ratio
                slope = (at_most + (drop / allowed)[:, None] * (at_least - ratio[:, None] * at_most)) / allowed[:, None]
                governs = most / allowed > usage[cases]
                usage[cases[governs]], gradient[cases[governs]] = (most / allowed)[governs], slope[governs]
        return usage, gradient

    def reach(self, start: Array, way: Array, active: Array) -> Array:
        """The plane at which `start + s * way` meets the limits. `start` is within them."""
        rate = ((way @ self.rows.T) * active / np.maximum(1 - start @ self.rows.T, 1e-12)).max(axis=1)
        s = 1 / np.maximum(rate, 1e-300)
        planes = start + s[:, None] * way
        for _ in range(4 if self.one_sign else 0):
            usage, gradient = self.usage(planes, active)
            if not (np.abs(usage - 1) > 1e-9).any():
                break
            s = np.clip(s - (usage - 1) / np.maximum(np.vecdot(gradient, way), 1e-300), s / 4, s * 2)
            planes = start + s[:, None] * way
        return planes
