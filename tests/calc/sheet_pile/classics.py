"""Two problems with published answers, set up on the continuum solver."""

import numpy as np

from calc.sheet_pile.continuum.body import Body, graded, grid
from calc.sheet_pile.continuum.soil import MohrCoulomb
from calc.sheet_pile.continuum.solver import Condition, Outcome, System, find_limit


def uniform(body, phi, c, psi, nu=0.3):
    ones = np.ones(len(body.points))
    return MohrCoulomb(1e8 * ones, nu * ones, np.radians(phi) * ones, c * ones, np.radians(psi) * ones)


def exact_N_c(phi_deg):
    if phi_deg == 0:
        return 2 + np.pi
    phi = np.radians(phi_deg)
    return (np.exp(np.pi * np.tan(phi)) * np.tan(np.pi / 4 + phi / 2) ** 2 - 1) / np.tan(phi)


def prandtl(phi_deg, refinement=1.0, nu=0.3):
    """N_c of half a smooth strip, 2 m wide, on weightless soil with associated flow; and the number of elements."""
    size, growth, c = 0.15 / refinement, 0.35 / refinement, 1e4
    x = graded([0.0, 1.0, 14.0], size, (1.0, 1.0), growth)
    z = graded([-6.0, 0.0], size, (0.0, 0.0), growth)
    body = Body(grid(*np.meshgrid(x, z)))
    system = System(body, uniform(body, phi_deg, c, phi_deg, nu), body.supports((0.0, 14.0)))
    unit = c * body.pressure(0.0, 0.0, 1.0)
    limit = find_limit(lambda state, N: system.settle(state, N * unit, N * unit), Condition.at_rest(body), 0, 2, 100)
    return limit.factor, len(body.elements)


def griffiths_lane(refinement=1.0):
    """The factor of safety of example 1 of Griffiths and Lane (1999), and the number of elements."""
    z = np.linspace(0, 10, round(10 * refinement) + 1)[:, None]
    across = np.linspace(0, 1, round(20 * refinement) + 1)[None, :]
    body = Body(grid(across * (32 - 2 * z), z + 0 * across))
    system = System(body, uniform(body, 20, 1e4, 0), body.supports((0.0,)))
    weight = body.weight(np.full(len(body.points), 2e4))
    outcome, built = system.load(Condition.at_rest(body), weight, weight)
    assert outcome is Outcome.SETTLED
    limit = find_limit(lambda state, factor: system.settle(state, weight, weight, factor), built, 1.0, 0.2)
    return limit.factor, len(body.elements)
