"""What the section engine answers, with a row for each case.

Planes are (eps0, kappa_y, kappa_z), with curvatures in 1/m. Forces are (N, My, Mz), in N and N·m.
"""

from __future__ import annotations

from dataclasses import dataclass

from calc.section.law import Array, Mask


@dataclass(frozen=True, slots=True)
class StrainState:
    """`converged`: the plane balances the load; otherwise it is NaN. `within_limits` implies `converged`.

    `overloaded`: the load is shown to be more than the section carries, so a missing plane is no fault of the solver.
    """

    planes: Array
    converged: Mask
    within_limits: Mask
    overloaded: Mask


@dataclass(frozen=True, slots=True)
class Ultimate:
    """The greatest factor on each load, with the plane and the forces at that factor.

    Where `converged` is false, `factor` is only the greatest that was shown to be carried.
    """

    factor: Array
    planes: Array
    forces: Array
    converged: Mask


@dataclass(frozen=True, slots=True)
class Interaction:
    """Ultimate pairs from pure tension to pure compression; `M` is the moment along the angle asked for.

    `N` is in N and `M` in N·m. `converged` tells of each pair whether it is proved to be on the curve.
    """

    N: Array
    M: Array
    converged: Mask


@dataclass(frozen=True, slots=True)
class MomentCurvature:
    """From no moment to the ultimate one. `stiffness` is the tangent dM/dkappa.

    `curvature` is in 1/m, `moment` in N·m and `stiffness` in N·m², each along the angle asked for.
    """

    curvature: Array
    moment: Array
    stiffness: Array
    planes: Array
    converged: Mask
