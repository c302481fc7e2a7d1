"""The load factor of a slender member, whose deflection grows with its load (8.1.15).

When all forces grow by a factor k, the eccentricity e_0 and the critical force stay as they are, but eta grows. Let
f(k) be the factor at which the section fails with eta held at its value under k. It falls as k grows, and is nil at
the critical force. The member fails where f(k) = k, and that lies between any k and its f(k). So every solution
narrows the range, and the next k is found by the secant rule. The lower end of the range is the answer: it is never
more than the member carries.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calc.member.sections import Solver, fill
from calc.section import Ultimate
from calc.sp63.design import Station
from geometry.solids.frame import Array
from geometry.tolerances import NEGLIGIBLE

_ROUGH, _FINE = 0.02, 1e-6  # the width of the range over its upper end: for any row, and for one that may govern
_EACH = 1e-3
_MOST_STEPS = 40


def grown(forces: Array, critical: Array, factors: Array) -> Array:
    """Rows of (N, My, Mz) with each moment times its eta under `factors` times N.

    `critical` has the critical forces about y and z. Where one is reached, eta is left at 1.
    """
    N, moments = forces[:, :1], forces[:, 1:]
    nearness = -N * factors[:, None] / critical
    return np.hstack([N, moments / (1 - np.where(nearness < 1, nearness, 0.0))])


def load_factors(
    solver: Solver,
    stations: Sequence[Station],
    forces: Array,
    critical: Array,
    long_term: bool,
    each_counts: bool = False,
) -> tuple[Ultimate, Ultimate]:
    """The factor at which each row fails, and that with eta held under the acting N. `forces` are before deflection.

    A row that cannot be the least is solved only roughly, on the safe side, unless `each_counts`.
    """
    ones = np.ones(len(forces))
    found = solver.ultimate(stations, grown(forces, critical, ones), long_term)
    held = replace(found, factor=found.factor.copy(), planes=found.planes.copy())
    slender = np.isfinite(critical).any(axis=1) & found.converged & (found.factor > 0)
    if not slender.any():
        return found, held

    buckling = np.where(slender, critical.min(axis=1) / np.where(slender, -forces[:, 0], 1.0), np.inf)
    buckled = buckling <= 1
    low = np.where(slender, np.minimum(found.factor, 1), found.factor)
    high = np.where(slender, np.minimum(np.maximum(found.factor, 1), buckling), found.factor)
    low[buckled] = 0.0
    # The last two points of k - f(k). One that has buckled starts from no load, at which f is already known.
    k_before, excess_before = buckling.copy(), buckling.copy()
    k_last = np.where(buckled, 0.0, 1.0)
    excess_last = k_last - found.factor

    for _ in range(_MOST_STEPS):
        precision = np.where(low <= high[found.converged].min(), _FINE, _EACH if each_counts else _ROUGH)
        rows = np.flatnonzero(slender & (low < high * (1 - precision)))
        if not rows.size:
            break
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = (excess_last[rows] - excess_before[rows]) / (k_last[rows] - k_before[rows])
            k = k_last[rows] - excess_last[rows] / slope
        k = np.where((k > low[rows]) & (k < high[rows]), k, (low[rows] + high[rows]) / 2)
        own = [stations[row] for row in rows.tolist()]
        step = solver.ultimate(own, grown(forces[rows], critical[rows], k), long_term)
        fill(found, rows, step)
        low[rows] = np.maximum(low[rows], np.minimum(k, step.factor))
        high[rows] = np.minimum(high[rows], np.maximum(k, step.factor))
        k_before[rows], excess_before[rows] = k_last[rows], excess_last[rows]
        k_last[rows], excess_last[rows] = k, k - step.factor
        slender[rows[~step.converged]] = False
        if not slender.any():
            break
    found.factor[:] = np.where(buckled, np.minimum(low, 1 - NEGLIGIBLE), low)
    return found, held
