"""Elastic, perfectly plastic soil at the integration points. Stress rows are σx, σz and τ, tension positive."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geometry.solids.frame import Array
from geometry.tolerances import (
    ROUND_OFF,
)


class _Constants(NamedTuple):
    """What the return to the yield condition needs of each point."""

    sin_phi: Array
    c_cos_phi: Array
    dilation: Array  # the fall of the mean stress for a unit of plastic shear
    compliance: Array  # the plastic shear for a unit of stress beyond yield
    apex: Array  # the greatest mean tension, c·cot φ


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

    def associated(self) -> MohrCoulomb:
        """Davis's equivalent soil: it dilates at its own φ, and has the strength that this one has on a slip line.

        Soil that dilates less than φ forms shear bands as thin as the mesh allows, so its collapse load falls with
        every refinement. That of the equivalent soil is unique, and on the safe side.
        """
        share = np.cos(self.psi) * np.cos(self.phi) / (1 - np.sin(self.psi) * np.sin(self.phi))
        phi = np.arctan(share * np.tan(self.phi))
        return MohrCoulomb(self.E, self.nu, phi, share * self.c, phi)

    @cached_property
    def _constants(self) -> _Constants:
        sin_phi = np.sin(self.phi)
        c_cos_phi = self.c * np.cos(self.phi)
        dilation = self.bulk * np.sin(self.psi)
        return _Constants(
            sin_phi=sin_phi,
            c_cos_phi=c_cos_phi,
            dilation=dilation,
            compliance=1 / (self.G + dilation * sin_phi),
            apex=np.where(sin_phi > ROUND_OFF, c_cos_phi / np.maximum(sin_phi, ROUND_OFF), np.inf),
        )

    def respond(self, stress: Array, strain: Array) -> tuple[Array, Array]:
        """The stress after a step of strain (εx, εz, γ), and the plastic shear strain of that step.

        An elastic trial is brought back to the yield condition (Г1), which in Mohr's circle is
        radius + centre·sin φ − c·cos φ = 0.
        """
        soil = self._constants
        sigma_x, sigma_z, tau = stress
        eps_x, eps_z, gamma = strain
        centre = (sigma_x + sigma_z) / 2 + self.bulk * (eps_x + eps_z)
        half_difference = (sigma_x - sigma_z) / 2 + self.G * (eps_x - eps_z)
        shear = tau + self.G * gamma
        radius = np.sqrt(half_difference * half_difference + shear * shear) + ROUND_OFF

        flow = np.maximum(radius + centre * soil.sin_phi - soil.c_cos_phi, 0.0) * soil.compliance
        centre = np.minimum(centre - soil.dilation * flow, soil.apex)
        share_kept = np.maximum(1 - self.G * flow / radius, 0.0)
        half_difference *= share_kept
        return np.array([centre + half_difference, centre - half_difference, shear * share_kept]), flow

    def yielding(self, stress: Array) -> Array:
        """1 at each point whose Mohr's circle is within 1 % of touching the limit, else 0."""
        sigma_x, sigma_z, tau = stress
        radius = np.hypot((sigma_x - sigma_z) / 2, tau)
        allowed = self.c * np.cos(self.phi) - (sigma_x + sigma_z) / 2 * np.sin(self.phi)
        return (radius >= 0.99 * allowed).astype(float)
