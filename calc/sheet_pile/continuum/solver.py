"""Equilibrium of soil, beam and contacts, and the search for the factor at which it is lost.

The elastic stiffness is factorised once. Each iteration finds the stresses that the soil can really carry at the
present displacements, and applies what is left out of balance to the elastic model. It has settled when that is small,
and has collapsed when the displacements run away. `find_limit` weakens the soil step by step until it collapses.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from calc.core import NOT_CONVERGED, CannotCheck
from calc.sheet_pile.continuum.body import POINTS, Body, Indices, Mask, elastic_matrix
from calc.sheet_pile.continuum.soil import MohrCoulomb
from geometry.solids.frame import Array

TOLERANCE = 3e-4  # the out-of-balance forces against the loads, both in the energy norm
COMMIT = 10  # iterations after which plastic strain becomes history; without this, non-associated flow chatters
ITERATIONS = 600
MOMENTUM = 0.98
ASSOCIATED_MOMENTUM = 0.999  # such flow has one solution, which overshooting cannot spoil
RUNAWAY = 30.0  # a step that moves this many times the elastic answer to the whole load is a mechanism
LOADING_PATIENCE = 4  # a step of load may take this many times the usual iterations
PRECISION = 0.005  # of the factor
HIGHEST_FACTOR = 5.0


class Outcome(Enum):
    SETTLED = auto()
    COLLAPSED = auto()  # displacements run away while the forces stay out of balance
    UNDECIDED = auto()


@dataclass(frozen=True, eq=False)
class Contacts:
    """Springs between pairs of unknowns that slip at a limiting force."""

    first: Indices
    second: Indices
    stiffness: Array
    limit: Array


NO_CONTACTS = Contacts(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))


@dataclass(frozen=True, eq=False)
class Condition:
    """The state of the model. `flow` is the plastic shear strain of the last step, and `moved` its displacement."""

    u: Array
    stress: Array
    friction: Array
    flow: Array
    moved: Array

    @staticmethod
    def at_rest(body: Body, pressure: Array | float = 0.0, contacts: Contacts = NO_CONTACTS) -> Condition:
        """Under an equal pressure in both directions (Г2)."""
        none = np.zeros(len(body.points))
        stress = np.array([none - pressure, none - pressure, none])
        return Condition(
            u=np.zeros(body.size),
            stress=stress,
            friction=np.zeros(len(contacts.limit)),
            flow=none,
            moved=np.zeros(body.size),
        )


class System:
    """The elements that exist in one stage, with their elastic stiffness factorised once.

    `beam` is the constant stiffness matrix of whatever stays elastic.
    """

    def __init__(
        self,
        body: Body,
        soil: MohrCoulomb,
        held: Indices,
        active: Mask | None = None,
        beam: Any = None,
        contacts: Contacts = NO_CONTACTS,
    ) -> None:
        self.soil, self.contacts = soil, contacts
        self.exists = np.ones(len(body.points)) if active is None else np.repeat(active, POINTS).astype(float)
        volumes = body.volumes * self.exists
        self.strain = body.strain_operator()
        self.gather = (self.strain.T @ sparse.diags_array(np.tile(volumes, 3))).tocsr()
        self.beam = sparse.csr_array((body.size, body.size)) if beam is None else beam
        unit = sparse.eye_array(body.size, format="csr")
        self.slip = unit[contacts.first] - unit[contacts.second]
        self.unslip = self.slip.T.tocsr()
        stiffness = self.strain.T @ elastic_matrix(soil, volumes) @ self.strain + self.beam
        stiffness = (stiffness + self.unslip @ sparse.diags_array(contacts.stiffness) @ self.slip).tocsr()
        self.free = np.setdiff1d(np.flatnonzero(stiffness.diagonal() > 0), held)
        options = {"SymmetricMode": True}
        try:
            self.factors = splu(stiffness[self.free][:, self.free].tocsc(), "MMD_AT_PLUS_A", 0.0, options=options)
        except RuntimeError:
            raise CannotCheck(NOT_CONVERGED) from None

    def resisted(self, u: Array, stress: Array, friction: Array) -> Array:
        return self.gather @ stress.ravel() + self.beam @ u + self.unslip @ friction

    def elastic(self, forces: Array) -> Array:
        u = np.zeros(len(forces))
        u[self.free] = self.factors.solve(forces[self.free])
        return u

    def settle(
        self,
        start: Condition,
        forces: Array,
        scale: Array,
        factor: float = 1.0,
        patience: int = 1,
        associated: bool = False,
    ) -> tuple[Outcome, Condition]:
        """Seeks equilibrium under `forces`, with strengths divided by `factor`. `scale` is a typical load vector.

        With `associated`, the weakened soil is replaced by its equivalent with associated flow.

        It is the initial-stress iteration with Nesterov's momentum, dropped whenever the motion opposes the forces.
        """
        soil, slip_force = self.soil.reduced(factor), self.contacts.limit / factor
        if associated:
            soil = soil.associated()
        most_momentum = ASSOCIATED_MOMENTUM if associated else MOMENTUM
        elastic_answer = self.elastic(scale)
        allowed_error = TOLERANCE**2 * float(scale @ elastic_answer)
        runaway = RUNAWAY * float(np.abs(elastic_answer).max())
        committed = replace(start, flow=np.zeros(len(start.flow)))
        u, previous = start.u, start.u
        steps_downhill, outcome = 0, Outcome.UNDECIDED
        for iteration in range(1, ITERATIONS * patience):
            step = u - committed.u
            stress, flow = soil.respond(committed.stress, (self.strain @ step).reshape(3, -1))
            sticking = committed.friction + self.contacts.stiffness * (self.slip @ step)
            friction = np.clip(sticking, -slip_force, slip_force)
            reached = Condition(u, stress, friction, flow=committed.flow + flow, moved=u - start.u)

            unbalanced = forces - self.resisted(u, stress, friction)
            correction = self.elastic(unbalanced)
            error = float(unbalanced @ correction)
            if not np.isfinite(error):
                break
            if error <= allowed_error:
                outcome = Outcome.SETTLED
                break
            if np.abs(reached.moved).max() > runaway:
                outcome = Outcome.COLLAPSED
                break

            if iteration % COMMIT == 0 and not associated:
                committed = reached
            improved = u + correction
            velocity = improved - previous
            steps_downhill = steps_downhill + 1 if velocity @ unbalanced > 0 else 0
            momentum = min(most_momentum, steps_downhill / (steps_downhill + 3))
            u, previous = improved + momentum * velocity, improved
        return outcome, replace(reached, stress=reached.stress * self.exists, flow=reached.flow * self.exists)

    def load(
        self, start: Condition, forces: Array, scale: Array, factor: float = 1.0, steps: int = 1
    ) -> tuple[Outcome, Condition]:
        """Goes from whatever the model now resists to `forces` in equal steps."""
        before = self.resisted(start.u, start.stress, start.friction)
        outcome, condition = Outcome.SETTLED, start
        for step in range(1, steps + 1):
            target = before + (forces - before) * step / steps
            outcome, condition = self.settle(condition, target, scale, factor, LOADING_PATIENCE)
            if outcome is not Outcome.SETTLED:
                break
        return outcome, condition


@dataclass(frozen=True, eq=False)
class Limit:
    """`factor` is the highest at which equilibrium was found, and `collapse` the lowest at which a mechanism ran away.

    `last` is the state at `factor` and `mechanism` one beyond it. `path` has each factor that held, with its unknowns.
    """

    factor: float
    collapse: float | None
    last: Condition
    mechanism: Condition
    path: tuple[tuple[float, Array], ...]


def find_limit(
    attempt: Callable[[Condition, float], tuple[Outcome, Condition]],
    start: Condition,
    factor: float,
    step: float,
    highest: float = HIGHEST_FACTOR,
    precision: float = PRECISION,
) -> Limit:
    """Raises a factor from a state in equilibrium until equilibrium is lost, then halves the interval."""
    lost = np.inf  # the lowest factor with no equilibrium, whether or not a mechanism was seen there
    collapse = None
    held, mechanism = start, start
    path = [(factor, start.u)]
    while lost - factor > precision * factor and factor < highest:
        trial = min(factor + step, (factor + lost) / 2, highest)
        outcome, condition = attempt(held, trial)
        if outcome is Outcome.SETTLED:
            factor, held = trial, condition
            path.append((factor, held.u))
            if np.isinf(lost):
                mechanism = condition
        elif outcome is Outcome.COLLAPSED:
            lost, collapse, mechanism = trial, trial, condition
        else:
            lost = trial
            if collapse is None:
                mechanism = condition
    return Limit(factor=factor, collapse=collapse, last=held, mechanism=mechanism, path=tuple(path))
