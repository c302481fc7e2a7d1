"""Elastic, perfectly plastic soil at the integration points. Stress rows are σx, σz and τ, tension positive."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.solids.frame import Array


@dataclass(frozen=True, eq=False)
class MohrCoulomb:
    """One value of each property for every point."""

    E: Array
    nu: Array
    phi: Array
    c: Array
    psi: Array

    @cached_property
    def G(self) -> Array:
        return self.E / (2 * (1 + self.nu))

    @cached_property
    def bulk(self) -> Array:
        """Relates the mean in-plane stress to the change of area."""
        return self.G / (1 - 2 * self.nu)

    def reduced(self, factor: float) -> MohrCoulomb:
        """With tan φ and c divided by the factor (Г.5)."""
        phi = np.arctan(np.tan(self.phi) / factor)
        return MohrCoulomb(self.E, self.nu, phi, self.c / factor, np.minimum(self.psi, phi))

    @cached_property
    def _terms(self) -> tuple[Array, Array, Array, Array, Array]:
        sin_phi, swelling = np.sin(self.phi), self.bulk * np.sin(self.psi)
        cohesion = self.c * np.cos(self.phi)
        apex = np.where(sin_phi > 1e-9, cohesion / np.maximum(sin_phi, 1e-9), np.inf)
        return sin_phi, cohesion, swelling, 1 / (self.G + swelling * sin_phi), apex

    def respond(self, stress: Array, strain: Array) -> tuple[Array, Array]:
        """The stress after a step of strain (εx, εz, γ), and the plastic shear strain of that step.

        An elastic trial is brought back to the yield condition (Г1), which in Mohr's circle is
        radius + centre·sin φ − c·cos φ = 0.
        """
        sin_phi, cohesion, swelling, compliance, apex = self._terms
        centre = (stress[0] + stress[1]) / 2 + self.bulk * (strain[0] + strain[1])
        half = (stress[0] - stress[1]) / 2 + self.G * (strain[0] - strain[1])
        shear = stress[2] + self.G * strain[2]
        radius = np.sqrt(half * half + shear * shear) + 1e-9
        flow = np.maximum(radius + centre * sin_phi - cohesion, 0.0) * compliance
        centre = np.minimum(centre - swelling * flow, apex)
        kept = np.maximum(1 - self.G * flow / radius, 0.0)
        half *= kept
        return np.array([centre + half, centre - half, shear * kept]), flow

    def yielding(self, stress: Array) -> Array:
        """1 at each point whose Mohr's circle is within 1 % of touching the limit, else 0."""
        allowed = self.c * np.cos(self.phi) - (stress[0] + stress[1]) / 2 * np.sin(self.phi)
        return (np.hypot((stress[0] - stress[1]) / 2, stress[2]) >= 0.99 * allowed).astype(float)
