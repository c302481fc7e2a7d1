"""Forces and tangent stiffness for a batch of strain planes.

Points are given in the solver's coordinates (p, q), and a plane (a, b, c) has the strain a + b*p + c*q.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.section.law import Array, Law
from calc.section.parts import area_moments, with_ones

_GAUSS = np.array([0.5 - 3**-0.5 / 2, 0.5 + 3**-0.5 / 2])[:, None]
_GREEN = np.array([[1, 1, 1 / 2, 1], [1, 1, 1 / 2, 1], [1 / 2, 1 / 2, 1 / 3, 1 / 2]])
_BLOCK = 12_000  # planes times edges in one pass, so that the arrays stay in the cache
SOFT_SHARE = 0.1  # a bar anchored for less than this slips: its stiffness falls with its share


class Areas:
    """Exact integrals over polygons.

    A diagram is one straight line plus a ramp at each of its points. A ramp acts on the part of a polygon beyond a
    line of equal strain. With u across such lines and v along them, Green's theorem turns the area integral into one
    of v du round the outline, to which the cut adds nothing. So it is enough to clip each edge on its own.
    """

    def __init__(self, outlines: Sequence[tuple[Array, Law]]) -> None:
        self.linear = np.zeros((3, 3))
        ends, ramps = [np.empty((0, 2, 2))], [np.empty((0, 3))]
        for outline, law in outlines:
            if slope := law.slopes[law.strains.index(0.0) + 1]:
                self.linear += slope * area_moments(outline)
            for strain, change in zip(law.strains, np.diff(law.slopes), strict=True):
                side = 1.0 if strain > 0 else -1.0  # ramps in compression are turned half round to open the same way
                if change:
                    ends.append(side * outline)
                    ramps.append(np.full((len(outline), 3), (side, abs(strain), side * change)))
        self.ends = np.concatenate(ends).transpose(2, 1, 0).reshape(2, -1)
        self.side, self.start, change = np.concatenate(ramps).T.copy()
        self.weight = -change / 2
        self.reach = 2 * float(np.abs(self.ends).max(initial=0.0))

    def __call__(self, planes: Array) -> tuple[Array, Array]:
        rows = max(1, _BLOCK // max(1, len(self.side)))
        if len(planes) <= rows:
            return self._integrate(planes)
        forces, stiffness = zip(
            *(self._integrate(planes[i : i + rows]) for i in range(0, len(planes), rows)), strict=True
        )
        return np.concatenate(forces), np.concatenate(stiffness)

    def _integrate(self, planes: Array) -> tuple[Array, Array]:
        n, count = len(planes), len(self.side)
        angle = np.arctan2(planes[:, 2], planes[:, 1])
        turn = np.zeros((n, 3, 3))
        turn[:, 0, 0] = 1.0
        turn[:, 1, 1] = turn[:, 2, 2] = np.cos(angle)
        turn[:, 1, 2] = np.sin(angle)
        turn[:, 2, 1] = -turn[:, 1, 2]
        u = (turn[:, 1, 1:] @ self.ends).reshape(n, 2, count)
        v = (turn[:, 2, 1:] @ self.ends).reshape(n, 2, count)

        gradient = np.hypot(planes[:, 1:2], planes[:, 2:]) + 1e-200
        cut = np.minimum((self.start - self.side * planes[:, :1]) / gradient, self.reach)
        clipped = np.maximum(u, cut[:, None])
        run = u[:, 1:] - u[:, :1]
        run[np.abs(run) < 1e-30] = 1.0
        v += (clipped - u) * ((v[:, 1:] - v[:, :1]) / run)
        du = clipped[:, 1:] - clipped[:, :1]

        basis = np.empty((n, 4, 2, count))
        basis[:, 0] = self.side
        basis[:, 1] = clipped[:, :1] + _GAUSS * du
        basis[:, 2] = v[:, :1] + _GAUSS * (v[:, 1:] - v[:, :1])
        basis[:, 3] = self.start
        weighted = basis[:, :3] * (basis[:, 2] * (du * self.weight))[:, None]
        local = _GREEN * (weighted.reshape(n, 3, 2 * count) @ basis.reshape(n, 4, 2 * count).transpose(0, 2, 1))
        back = turn.transpose(0, 2, 1) @ local
        stiffness = back[:, :, :3] @ turn + self.linear
        return (stiffness @ planes[:, :, None])[:, :, 0] - back[:, :, 3], stiffness


class Points:
    """Bars, each less the material that it displaces (`hosts`, or None)."""

    def __init__(self, points: Array, areas: Array, laws: Sequence[Law], hosts: Sequence[Law | None]) -> None:
        self.basis = with_ones(points)
        self.first = self.basis * areas[:, None]
        self.second = (self.first[:, :, None] * self.basis[:, None, :]).reshape(-1, 9)
        kinds: dict[tuple[Law, Law | None], int] = {}
        kind = np.array([kinds.setdefault(pair, len(kinds)) for pair in zip(laws, hosts, strict=True)], dtype=int)
        self.knots = np.array(sorted({0.0, *(e for pair in kinds for law in pair if law for e in law.strains)}))
        stress = np.zeros((len(kinds), len(self.knots)))
        sizes = np.zeros((len(kinds), 3, 2))
        for row, (law, host) in enumerate(kinds):
            stress[row] = law.stress(self.knots) - (host.stress(self.knots) if host else 0.0)
            sizes[row] = law.strengths or law.plateaus, law.plateaus, host.plateaus if host else (0.0, 0.0)
        slope = np.zeros((len(kinds), len(self.knots) + 1))
        slope[:, 1:-1] = np.diff(stress) / np.diff(self.knots)
        # Each line is written from its end nearer to zero, so that the two lines at the origin have no constant.
        inner = np.arange(len(self.knots) + 1)
        inner -= inner > np.searchsorted(self.knots, 0.0)
        self.constant = (stress[:, inner] - slope * self.knots[inner]).ravel()
        self.slope = slope.ravel()
        self.offset = kind * (len(self.knots) + 1)
        self.strength, self.plateau, self.displaced = sizes[kind].transpose(1, 2, 0)

    def caps(self, shares: Array) -> Array:
        """From shares (n, 2, bars), compression first: (n, 4, bars), the stress bounds and stiffness factors."""
        bound = np.maximum(np.where(shares < 1, shares * self.strength, self.plateau) - self.displaced, 0.0)
        bound[:, 0] *= -1
        return np.concatenate([bound, np.minimum(shares / SOFT_SHARE, 1.0)], axis=1)

    def stresses(self, planes: Array, caps: Array) -> tuple[Array, Array]:
        """The stress and the tangent modulus of each bar."""
        strain = planes @ self.basis.T
        line = self.knots.searchsorted(strain) + self.offset
        soft = np.where(strain > 0, caps[:, 3], caps[:, 2])
        slope = self.slope[line] * soft
        free = self.constant[line] * soft + slope * strain
        stress = np.minimum(np.maximum(free, caps[:, 0]), caps[:, 1])
        return stress, slope * (stress == free)

    def __call__(self, planes: Array, caps: Array) -> tuple[Array, Array]:
        stress, slope = self.stresses(planes, caps)
        return stress @ self.first, (slope @ self.second).reshape(-1, 3, 3)
