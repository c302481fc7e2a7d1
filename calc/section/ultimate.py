"""The point of a load path at which the first strain limit is reached.

The path is followed by its work-conjugate strain, `direction @ plane`, along which the load never falls. Newton's
method among ultimate planes settles most cases in a few steps. The rest are bracketed between two balanced states,
one within the limits and one beyond them, which is slower but cannot diverge.
"""

from __future__ import annotations

import numpy as np

from calc.section.law import Array, Mask
from calc.section.newton import Batch, equilibrate, length, times
from geometry.tolerances import NEVER_ZERO

AT_LIMIT = 1e-7  # how near to 1 the strain usage of an ultimate state is
_QUICK_STEPS = 14
_BRACKET_STEPS = 80
_LEAST_RATE = 1e-9  # of the usage along the path; with less, the limit is not aimed at
_SAME_LOAD = 1e-13  # two loads that differ by less than this strain times the rigidity are one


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
    to_balance, off_the_ray = batch.solve(planes, stiffness, residual, residual, times(stiffness, ray))
    balanced = planes + to_balance
    tangent = ray + off_the_ray  # to the load path

    usage, gradient = batch.limits.usage(balanced, batch.active)
    rate = np.vecdot(gradient, tangent)
    advance = (1 - usage) / np.where(rate > _LEAST_RATE, rate, np.inf)
    longest = np.minimum(length(ray) / (length(tangent) + NEVER_ZERO), 1.0)
    advance = np.minimum(np.maximum(advance, -0.5 * longest), longest)
    return batch.limits.reach(start, balanced + advance[:, None] * tangent - start, batch.active)


def _on_the_limit(batch: Batch, start: Array) -> tuple[Array, Array, Mask]:
    """Newton's method among ultimate planes. A case that it does not settle keeps its last plane as a guess."""
    planes = batch.limits.reach(start, batch.direction, batch.active)
    forces, done = np.zeros_like(planes), np.zeros(len(planes), dtype=bool)
    cases, trial = np.arange(len(planes)), planes
    for _ in range(_QUICK_STEPS):
        trial_forces, stiffness = batch.respond(trial)
        f, residual = batch.unbalanced(trial_forces)
        settled = batch.balanced(trial, f, residual)
        if settled.any():
            settled &= np.abs(batch.usage(trial) - 1) <= AT_LIMIT
            planes[cases], forces[cases], done[cases] = trial, trial_forces, settled
            if settled.all():
                return planes, forces, done
            going = ~settled
            cases, batch, start = cases[going], batch[going], start[going]
            trial, stiffness, residual = trial[going], stiffness[going], residual[going]
        trial = _aim(batch, start, trial, stiffness, residual)
    planes[cases] = trial
    return planes, forces, done


def _by_bracket(batch: Batch, start: Array, guess: Array) -> tuple[Array, Array, Mask]:
    """Narrows a pair of balanced states, one within the limits and one beyond, until they carry the same load."""
    count = len(start)
    within, forces_within, f_within = start.copy(), batch.fixed.copy(), np.zeros(count)
    beyond, f_beyond = start.copy(), np.full(count, np.inf)
    done, cases = np.zeros(count, dtype=bool), np.arange(count)
    for step in range(_BRACKET_STEPS):
        # 1. Balance the guess, and let it replace its own end of the bracket.
        trial, forces, balanced = equilibrate(batch, guess)
        f, residual = batch.unbalanced(forces)
        usage = batch.usage(trial)
        inside = balanced & (usage <= 1 + AT_LIMIT)
        outside = balanced & (usage > 1 + AT_LIMIT)
        within[cases[inside]] = trial[inside]
        forces_within[cases[inside]] = forces[inside]
        f_within[cases[inside]] = f[inside]
        beyond[cases[outside]] = trial[outside]
        f_beyond[cases[outside]] = f[outside]

        # 2. A case is done on the limit, or when both ends carry the same load.
        on_limit = inside & (usage >= 1 - AT_LIMIT)
        negligible = AT_LIMIT * (f_within[cases] + length(batch.fixed)) + _SAME_LOAD * batch.rigidity
        done[cases] = on_limit | (f_beyond[cases] - f_within[cases] <= negligible)
        going = ~done[cases]
        if not going.any():
            break
        cases, batch, trial, residual = cases[going], batch[going], trial[going], residual[going]

        # 3. Guess by Newton's step. Halve the bracket instead if that leaves it, and at every third step, when a
        # bracket with no far end yet is stretched.
        _, stiffness = batch.respond(trial)
        guess = _aim(batch, start[cases], trial, stiffness, residual)
        near_end, far_end, has_far_end = within[cases], beyond[cases], np.isfinite(f_beyond[cases])
        along = np.vecdot(guess, batch.direction)
        strays = (along <= np.vecdot(near_end, batch.direction)) | (along >= np.vecdot(far_end, batch.direction))
        third_step = step % 3 == 2
        halve = has_far_end & (strays | third_step)
        guess[halve] = (near_end[halve] + far_end[halve]) / 2
        stretch = ~has_far_end & third_step
        guess[stretch] += (guess - start[cases])[stretch] / 2
    return within, forces_within, done
