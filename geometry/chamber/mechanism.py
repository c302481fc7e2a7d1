"""Yield-line mechanisms of a rectangular panel as plane facets, and the integrals that virtual work needs.

The corners O, A, C and D stay in place and every other point deflects by 1.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import pairwise

import numpy as np

from geometry.chamber.room import ENDS, Edge, Outline
from geometry.solids.frame import Array
from geometry.tolerances import ROUND_OFF

_CORNERS = "OACD"
_SIDES = {"AO": Edge.Y0, "AC": Edge.X1, "CD": Edge.Y1, "DO": Edge.X0}


class Pattern(Enum):
    """The facets of each pattern, named by their points."""

    CORNER_LOW = ("ONED", "OAN", "AFN", "NFE", "FCE")
    CORNER_CENTRE = ("ONED", "OAFN", "NFC", "NCE")
    CORNER_STEEP = ("ONFA", "ODN", "DEN", "NEF", "ECF")
    FORK_TO_TOP = ("OAN", "ONED", "ACEN")
    SPLIT_TO_TOP = ("OED", "ACF", "OAFE")
    FORK_TO_END = ("ODN", "ONFA", "DCFN")
    SPLIT_TO_END = ("OEA", "DCF", "ODFE")
    RIDGE_ALONG_Y = ("OAN", "CDK", "ONKD", "ACKN")
    RIDGE_ALONG_X = ("ODN", "CAK", "ONKA", "DCKN")


def _deflection(point: str) -> float:
    return 0.0 if point in _CORNERS else 1.0


def _moving_points(pattern: Pattern, W: float, T: float, t: float) -> dict[str, tuple[float, float]]:
    """`t` is the tangent of the angle of the line from O: to X, or to Y in the two patterns that end at X = W."""
    top, end = (W / 2, T), (W, T / 2)
    return {
        Pattern.CORNER_LOW: {"N": (W / 2, W * t / 2), "E": top, "F": end},
        Pattern.CORNER_CENTRE: {"N": (W / 2, T / 2), "E": top, "F": end},
        Pattern.CORNER_STEEP: {"N": (T / t / 2, T / 2), "E": top, "F": end},
        Pattern.FORK_TO_TOP: {"N": (W / 2, W * t / 2), "E": top},
        Pattern.SPLIT_TO_TOP: {"E": (T / t, T), "F": (W - T / t, T)},
        Pattern.FORK_TO_END: {"N": (T * t / 2, T / 2), "F": end},
        Pattern.SPLIT_TO_END: {"E": (W, W / t), "F": (W, T - W / t)},
        Pattern.RIDGE_ALONG_Y: {"N": (W / 2, W * t / 2), "K": (W / 2, T - W * t / 2)},
        Pattern.RIDGE_ALONG_X: {"N": (T / t / 2, T / 2), "K": (W - T / t / 2, T / 2)},
    }[pattern]


@dataclass(frozen=True, eq=False)
class Facet:
    """A convex polygon in panel coordinates, and the deflection of each corner."""

    points: Array
    deflections: Array

    @cached_property
    def slope(self) -> Array:
        """The gradient of the deflection."""
        plane = np.column_stack([self.points, np.ones(len(self.points))])
        return np.linalg.lstsq(plane, self.deflections, rcond=None)[0][:2]

    @cached_property
    def _fan(self) -> Array:
        """The areas of the triangles that share the first corner."""
        spokes = self.points[1:] - self.points[0]
        return np.abs(spokes[:-1, 0] * spokes[1:, 1] - spokes[:-1, 1] * spokes[1:, 0]) / 2

    @property
    def area(self) -> float:
        return float(self._fan.sum())

    @property
    def deflection_squared(self) -> float:
        """The integral of w² over the facet, exact for a plane."""
        a, b, c = self.deflections[0], self.deflections[1:-1], self.deflections[2:]
        return float(self._fan @ (a * a + b * b + c * c + a * b + b * c + c * a)) / 6


@dataclass(frozen=True, eq=False)
class Hinge:
    """A yield line, the change of slope across it, and the clamped edge it lies on, if any."""

    ends: Array
    rotation: float
    support: Edge | None

    @property
    def length(self) -> float:
        return math.dist(*self.ends)

    @property
    def angle(self) -> float:
        """To X."""
        dx, dy = np.abs(self.ends[1] - self.ends[0])
        return math.atan2(dy, dx)


@dataclass(frozen=True, eq=False)
class Mechanism:
    outline: Outline
    pattern: Pattern
    points: Mapping[str, tuple[float, float]]

    @staticmethod
    def of(outline: Outline, pattern: Pattern, t: float) -> Mechanism | None:
        """None where the pattern does not fit the panel at this angle."""
        W, T = outline.size
        corners = dict(zip(_CORNERS, ((0.0, 0.0), (W, 0.0), (W, T), (0.0, T)), strict=True))
        mechanism = Mechanism(outline, pattern, corners | _moving_points(pattern, W, T, t))
        tiles = math.isclose(sum(facet.area for facet in mechanism.facets), W * T, rel_tol=ROUND_OFF)
        return mechanism if tiles else None

    @cached_property
    def facets(self) -> tuple[Facet, ...]:
        found = []
        for names in self.pattern.value:
            points = np.array([self.points[name] for name in names])
            found.append(Facet(points, deflections=np.array(list(map(_deflection, names)))))
        return tuple(found)

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        """The lines between facets, and the clamped edges."""
        slopes = defaultdict(list)
        for names, facet in zip(self.pattern.value, self.facets, strict=True):
            for pair in pairwise(names + names[0]):
                slopes["".join(sorted(pair))].append(facet.slope)
        found = []
        for name, (first, *second) in slopes.items():
            support = _SIDES.get(name)
            if second or support in self.outline.clamped:
                change = first - second[0] if second else first
                found.append(Hinge(np.array([self.points[p] for p in name]), math.hypot(*change), support))
        return tuple(found)

    @property
    def deflection_squared(self) -> float:
        return sum(facet.deflection_squared for facet in self.facets)

    def slope_squared(self, axis: int) -> float:
        """The integral of the squared slope along one axis."""
        return sum(facet.area * float(facet.slope[axis]) ** 2 for facet in self.facets)

    def edge_rotation(self, edge: Edge) -> float:
        """The summed hinge rotations of a beam along a free edge. An end turns freely where two free edges meet."""
        level, along = self.outline.line(edge)[0, edge.across], 1 - edge.across
        on_edge = {(at[along], _deflection(name)) for name, at in self.points.items() if at[edge.across] == level}
        slopes = [(w1 - w0) / (s1 - s0) for (s0, w0), (s1, w1) in pairwise(sorted(on_edge))]
        start, end = ENDS[along]
        if start in self.outline.clamped:
            slopes.insert(0, 0.0)
        if end in self.outline.clamped:
            slopes.append(0.0)
        return sum(abs(after - before) for before, after in pairwise(slopes))

    @property
    def support_rotation(self) -> float:
        """The greatest rotation on a clamped edge for a unit deflection."""
        return max(hinge.rotation for hinge in self.hinges if hinge.support)
