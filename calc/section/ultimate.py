"""The point of a load path at which the first strain limit is reached.

The path is followed by its work-conjugate strain t = way @ plane, along which the load never falls.
"""

from __future__ import annotations

import numpy as np

from calc.section.law import Array, Mask
from calc.section.newton import Batch, equilibrate, length

AT_LIMIT = 1e-7  # how near to 1 the strain usage of an ultimate state is
_QUICK_STEPS = 14
_BRACKET_STEPS = 80


def ultimate(batch: Batch, start: Array) -> tuple[Array, Array, Mask]:
    """Planes, forces and success. `start` balances `batch.fixed` and is within the limits.

    Where there is no success, the answer is the furthest state that was shown to be carried.
    """
    planes, forces, done = _on_the_limit(batch, start)
    rest = np.flatnonzero(~done)
    if rest.size:
        planes[rest], forces[rest], done[rest] = _by_bracket(batch[rest], start[rest], planes[rest])
    return planes, forces, done


def _aim(batch: Batch, start: Array, planes: Array, stiffness: Array, residual: Array) -> Array:
    """Newton's step towards equilibrium and the limit at once, put back on the limit along the ray from `start`."""
    ray = planes - start
    right = np.concatenate([residual[:, :, None], stiffness @ ray[:, :, None]], axis=2)
    changes = batch.solve(planes, stiffness, residual, right)
    corrected, tangent = planes + changes[:, :, 0], ray + changes[:, :, 1]
    usage, gradient = batch.limits.usage(corrected, batch.active)
    rate = np.vecdot(gradient, tangent)
    advance = (1 - usage) / np.where(rate > 1e-9, rate, np.inf)
    longest = np.minimum(length(ray) / (length(tangent) + 1e-300), 1.0)
    advance = np.minimum(np.maximum(advance, -0.5 * longest), longest)
    return batch.limits.reach(start, corrected + advance[:, None] * tangent - start, batch.active)


def _on_the_limit(batch: Batch, start: Array) -> tuple[Array, Array, Mask]:
    """Newton's method among ultimate planes. It settles most cases in a few steps, but is not sure to."""
    planes = batch.limits.reach(start, batch.way, batch.active)
    forces, done = np.zeros_like(planes), np.zeros(len(planes), dtype=bool)
    cases, e = np.arange(len(planes)), planes
    for _ in range(_QUICK_STEPS):
        found, stiffness = batch.respond(e)
        f, residual = batch.unbalanced(found)
        settled = batch.balanced(e, f, residual)
        if settled.any():
            settled &= np.abs(batch.usage(e) - 1) <= AT_LIMIT
            planes[cases], forces[cases], done[cases] = e, found, settled
            if settled.all():
                return planes, forces, done
            go = ~settled
            cases, batch, start, e = cases[go], batch[go], start[go], e[go]
            stiffness, residual = stiffness[go], residual[go]
        e = _aim(batch, start, e, stiffness, residual)
    planes[cases] = e
    return planes, forces, done


def _by_bracket(batch: Batch, start: Array, guess: Array) -> tuple[Array, Array, Mask]:
    """Narrows a pair of balanced states, one within the limits and one beyond, until they carry the same load."""
    n = len(start)
    within, forces, beyond = start.copy(), batch.fixed.copy(), start.copy()
    f_within, f_beyond = np.zeros(n), np.full(n, np.inf)
    done, cases = np.zeros(n, dtype=bool), np.arange(n)
    for step in range(_BRACKET_STEPS):
        e, found, balanced = equilibrate(batch, guess)
        f, residual = batch.unbalanced(found)
        usage = batch.usage(e)
        inside, outside = balanced & (usage <= 1 + AT_LIMIT), balanced & (usage > 1 + AT_LIMIT)
        within[cases[inside]], forces[cases[inside]], f_within[cases[inside]] = e[inside], found[inside], f[inside]
        beyond[cases[outside]], f_beyond[cases[outside]] = e[outside], f[outside]
        negligible = AT_LIMIT * (f_within[cases] + length(batch.fixed)) + 1e-13 * batch.rigidity
        done[cases] = (inside & (usage >= 1 - AT_LIMIT)) | (f_beyond[cases] - f_within[cases] <= negligible)
        go = ~done[cases]
        if not go.any():
            break
        cases, batch, e, residual = cases[go], batch[go], e[go], residual[go]
        guess = _aim(batch, start[cases], e, batch.respond(e)[1], residual)
        low, high, closed = within[cases], beyond[cases], np.isfinite(f_beyond[cases])
        t, t_low, t_high = (np.vecdot(plane, batch.way) for plane in (guess, low, high))
        halve = closed & ((t <= t_low) | (t >= t_high) | (step % 3 == 2))
        guess[halve] = (low[halve] + high[halve]) / 2
        stalled = ~closed & (step % 3 == 2)
        guess[stalled] += (guess - start[cases])[stalled] / 2
    return within, forces, done
