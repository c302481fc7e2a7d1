"""The solver's coordinates (p, q), in which a section's elastic stiffness is the same in every direction.

The section is moved to its elastic centroid, and shrunk along each principal axis by its radius of gyration. A thin
web and a massive pier then look alike to the solver, wherever they stand, and one set of tolerances serves them all.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from calc.section.law import Array
from calc.section.parts import BarPoint, Part, area_moments, with_ones
from geometry.tolerances import NEGLIGIBLE


class Coordinates:
    """Converts between the user's (y, z) about `origin` and (p, q). `outlines` are the `edges` of the `parts`.

    `area_scale` is the real area of a unit of area in (p, q), and `rigidity` the elastic stiffness there.
    """

    def __init__(
        self, parts: Sequence[Part], outlines: Sequence[Array], bars: Sequence[BarPoint], origin: tuple[float, float]
    ) -> None:
        # Moments are taken about a point of the section, as those about a far origin would lose their digits.
        near = outlines[0][0, 0] if outlines else np.array([bars[0].y, bars[0].z], dtype=float)
        stiffness = _bar_stiffness(bars, near)
        for outline, part in zip(outlines, parts, strict=True):
            stiffness += part.law.modulus * area_moments(outline - near)
        EA, first_moments, second_moments = float(stiffness[0, 0]), stiffness[0, 1:], stiffness[1:, 1:]
        centroid = first_moments / EA
        squared_radii, axes = np.linalg.eigh(second_moments / EA - np.outer(centroid, centroid))
        squared_radii = np.maximum(squared_radii, NEGLIGIBLE * squared_radii.max())
        radii = np.sqrt(squared_radii)

        self._centroid = near + centroid
        self._shrink = (axes / radii) @ axes.T
        self.area_scale = math.sqrt(squared_radii.prod())
        self.rigidity = EA / self.area_scale

        y_row, z_row = np.column_stack([self._centroid - origin, (axes * radii) @ axes.T])
        self._to_user = np.array([(1.0, 0.0, 0.0), -z_row, -y_row])  # (1, -z, -y) from (1, p, q)
        self._from_user = np.linalg.inv(self._to_user)

    def points_in(self, points: Array) -> Array:
        return (points - self._centroid) @ self._shrink

    def planes_in(self, planes: Array) -> Array:
        return planes @ self._to_user

    def planes_out(self, planes: Array) -> Array:
        return planes @ self._from_user

    def forces_in(self, forces: Array) -> Array:
        return forces @ self._from_user.T / self.area_scale

    def forces_out(self, forces: Array) -> Array:
        return forces @ self._to_user.T * self.area_scale

    @property
    def sideways(self) -> Array:
        """The unit vector whose product with a plane is in proportion to its kappa_z."""
        _, _, kappa_z = self._from_user.T
        return kappa_z / np.linalg.norm(kappa_z)


def _bar_stiffness(bars: Sequence[BarPoint], about: Array) -> Array:
    """With each bar's own inertia as a disc, so that bars in one line still have some across it."""
    places = np.array([(bar.y, bar.z) for bar in bars], dtype=float).reshape(-1, 2)
    areas = np.array([bar.area for bar in bars], dtype=float)
    EA = areas * [bar.law.modulus for bar in bars]
    basis = with_ones(places - about)
    return (basis.T * EA) @ basis + np.diag([0.0, 1.0, 1.0]) * (EA @ areas) / (4 * math.pi)
