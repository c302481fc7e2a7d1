"""Forces and tangent stiffness for a batch of strain planes.

BarForces are given in the solver's coordinates (p, q), and a plane (a, b, c) has the strain a + b*p + c*q.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.section.law import Array, Law, Mask
from calc.section.parts import area_moments, with_ones

_GAUSS = np.array([0.5 - 3**-0.5 / 2, 0.5 + 3**-0.5 / 2])[:, None]  # two points along an edge: exact for a cubic
# Integrating v**k over v gives the factor 1/(k + 1). Rows are (1, u, v) and columns (1, u, v, the ramp's strain).
_GREEN = np.array([[1, 1, 1 / 2, 1], [1, 1, 1 / 2, 1], [1 / 2, 1 / 2, 1 / 3, 1 / 2]])
_LEAST_GRADIENT = 1e-200  # keeps the line of a ramp finite under a uniform strain
_LEAST_RUN = 1e-30  # an edge with a shorter run in u lies along a line of equal strain, and adds nothing
_CHUNK = 12_000  # planes times edges in one pass, so that the arrays stay in the cache
_SIGNS = np.array([[-1.0], [1.0]])  # of compression and tension
_ONE, _U, _V, _STRAIN = range(4)
_START, _END = np.s_[:, :1], np.s_[:, 1:]  # of each edge, in an array (cases, 2 ends, edges)
SOFT_SHARE = 0.1  # a bar anchored for less than this slips: its stiffness falls with its share


class PartForces:
    """Exact integrals over polygons.

    A diagram is one straight line plus a ramp at each of its points. A ramp acts on the part of a polygon beyond a
    line of equal strain. With u across such lines and v along them, Green's theorem turns the area integral into one
    of v du round the outline, to which the cut adds nothing. So it is enough to clip each edge on its own.
    """

    def __init__(self, outlines: Sequence[tuple[Array, Law]]) -> None:
        """`outlines` holds the `edges` of each part, with its diagram. Each edge is listed once for each ramp."""
        self.linear = np.zeros((3, 3))  # the stiffness of the straight lines
        ends, ramps = [np.empty((0, 2, 2))], [np.empty((0, 3))]
        for outline, law in outlines:
            slope_in_tension = law.slopes[law.strains.index(0.0) + 1]
            if slope_in_tension:
                self.linear += slope_in_tension * area_moments(outline)
            for strain, slope_change in zip(law.strains, np.diff(law.slopes), strict=True):
                sign = 1.0 if strain > 0 else -1.0  # ramps in compression are turned half round to open the same way
                if slope_change:
                    ends.append(sign * outline)
                    ramps.append(np.full((len(outline), 3), (sign, abs(strain), sign * slope_change)))
        self.ends = np.concatenate(ends).transpose(2, 1, 0).reshape(2, -1)  # p and q of all starts, then of all ends
        self.sign, self.ramp_strain, ramp_slope = np.concatenate(ramps).T.copy()
        self.gauss_weight = -ramp_slope / 2
        self.outside = 2 * float(np.abs(self.ends).max(initial=0.0))  # a u that no edge reaches

    def __call__(self, planes: Array) -> tuple[Array, Array]:
        """Forces (n, 3) and tangent stiffness (n, 3, 3)."""
        rows = max(1, _CHUNK // max(1, len(self.sign)))
        if len(planes) <= rows:
            return self._integrate(planes)
        chunks = [self._integrate(planes[first : first + rows]) for first in range(0, len(planes), rows)]
        forces, stiffness = zip(*chunks, strict=True)
        return np.concatenate(forces), np.concatenate(stiffness)

    def _integrate(self, planes: Array) -> tuple[Array, Array]:
        cases, edges = len(planes), len(self.sign)
        a, b, c = planes.T

        # 1. Turn the edges so that u runs up the gradient of strain: (1, u, v) = turn @ (1, p, q).
        angle = np.arctan2(c, b)
        turn = np.zeros((cases, 3, 3))
        turn[:, _ONE, _ONE] = 1.0
        turn[:, _U, _U] = turn[:, _V, _V] = np.cos(angle)
        turn[:, _U, _V] = np.sin(angle)
        turn[:, _V, _U] = -turn[:, _U, _V]
        u = (turn[:, _U, _U:] @ self.ends).reshape(cases, 2, edges)
        v = (turn[:, _V, _U:] @ self.ends).reshape(cases, 2, edges)

        # 2. Clip each edge to the side on which its ramp acts.
        gradient = np.hypot(b, c)[:, None] + _LEAST_GRADIENT
        ramp_line = np.minimum((self.ramp_strain - self.sign * a[:, None]) / gradient, self.outside)
        clipped_u = np.maximum(u, ramp_line[:, None])
        run = u[_END] - u[_START]
        run[np.abs(run) < _LEAST_RUN] = 1.0
        v += (clipped_u - u) * ((v[_END] - v[_START]) / run)
        du = clipped_u[_END] - clipped_u[_START]

        # 3. Sum the products of (1, u, v) with (1, u, v, the ramp's strain) at the Gauss points of every edge.
        terms = np.empty((cases, 4, 2, edges))
        terms[:, _ONE] = self.sign
        terms[:, _U] = clipped_u[_START] + _GAUSS * du
        terms[:, _V] = v[_START] + _GAUSS * (v[_END] - v[_START])
        terms[:, _STRAIN] = self.ramp_strain
        v_du = terms[:, _V] * (du * self.gauss_weight)
        weighted = (terms[:, :_STRAIN] * v_du[:, None]).reshape(cases, 3, 2 * edges)
        integrals = _GREEN * (weighted @ terms.reshape(cases, 4, 2 * edges).transpose(0, 2, 1))

        # 4. Turn back. A ramp's stress is its slope times (the strain less the strain at which it starts).
        turned_back = turn.transpose(0, 2, 1) @ integrals
        stiffness = turned_back[..., :_STRAIN] @ turn + self.linear
        forces = (stiffness @ planes[..., None]).squeeze(axis=-1) - turned_back[..., _STRAIN]
        return forces, stiffness


class BarForces:
    """Bars at `points`, each less the material that it displaces (`hosts`, or None).

    The net diagrams of all kinds of bar are put on one list of `knots`, as a table of straight lines between them.
    One search then finds the line of every bar in every case.
    """

    def __init__(self, points: Array, areas: Array, laws: Sequence[Law], hosts: Sequence[Law | None]) -> None:
        self.basis = with_ones(points)
        self.first_moments = self.basis * areas[:, None]
        self.second_moments = (self.first_moments[:, :, None] * self.basis[:, None, :]).reshape(-1, 9)

        kinds: dict[tuple[Law, Law | None], int] = {}
        kind = np.array([kinds.setdefault(pair, len(kinds)) for pair in zip(laws, hosts, strict=True)], dtype=int)
        knots = {0.0}
        for law, host in kinds:
            knots.update(law.strains, host.strains if host else ())
        self.knots = np.array(sorted(knots))

        net_stress = np.zeros((len(kinds), len(self.knots)))
        strength, plateau, displaced = np.zeros((3, len(kinds), 2))
        for row, (law, host) in enumerate(kinds):
            net_stress[row] = law.stress(self.knots)
            strength[row], plateau[row] = law.strengths or law.plateaus, law.plateaus
            if host:
                net_stress[row] -= host.stress(self.knots)
                displaced[row] = host.plateaus
        self.strength, self.plateau, self.displaced = strength[kind].T, plateau[kind].T, displaced[kind].T

        lines = len(self.knots) + 1  # the first and the last are level
        slope = np.zeros((len(kinds), lines))
        slope[:, 1:-1] = np.diff(net_stress) / np.diff(self.knots)
        # Each line is written from its end nearer to zero, so that the two lines at the origin have no constant.
        inner_knot = np.arange(lines)
        inner_knot[inner_knot > np.searchsorted(self.knots, 0.0)] -= 1
        self.constant = (net_stress[:, inner_knot] - slope * self.knots[inner_knot]).ravel()
        self.slope = slope.ravel()
        self.first_line = kind * lines

    def caps(self, shares: Array) -> Array:
        """What anchorage makes of each bar, from shares (n, 2, bars) with compression first.

        (n, 4, bars): the least and the greatest net stress, then the factors on stiffness in compression and tension.
        """
        developed = np.where(shares < 1, shares * self.strength, self.plateau)
        bounds = np.maximum(developed - self.displaced, 0.0) * _SIGNS
        return np.concatenate([bounds, np.minimum(shares / SOFT_SHARE, 1.0)], axis=1)

    @staticmethod
    def take_tension(caps: Array) -> Mask:
        """The cases in which some bar can take tension."""
        _, greatest, _, _ = caps.transpose(1, 0, 2)
        return np.asarray(greatest.any(axis=1))

    def stresses(self, planes: Array, caps: Array) -> tuple[Array, Array]:
        """The net stress and the tangent modulus of each bar."""
        least, greatest, factor_in_compression, factor_in_tension = caps.transpose(1, 0, 2)
        strain = planes @ self.basis.T
        line = self.knots.searchsorted(strain) + self.first_line
        factor = np.where(strain > 0, factor_in_tension, factor_in_compression)
        slope = self.slope[line] * factor
        uncapped = self.constant[line] * factor + slope * strain
        stress = np.minimum(np.maximum(uncapped, least), greatest)
        return stress, np.where(stress == uncapped, slope, 0.0)

    def __call__(self, planes: Array, caps: Array) -> tuple[Array, Array]:
        """Forces (n, 3) and tangent stiffness (n, 3, 3)."""
        stress, slope = self.stresses(planes, caps)
        return stress @ self.first_moments, (slope @ self.second_moments).reshape(-1, 3, 3)
