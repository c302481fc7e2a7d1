"""A material's stress-strain diagram. Tension is positive."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Law:
    """Straight lines through `strains` and `stresses`, level beyond the first and the last point.

    The diagram passes through the origin and never falls, which is what makes equilibrium unique. Each pair is
    (compression, tension), as magnitudes.

    Args:
        strains: The strains of the points, rising; negative in compression.
        stresses: The stress at each of them, in Pa.
        limits: The ultimate strains; infinite where the material just cracks.
        uniform_limits: The ultimate strains of a uniformly strained section; by default `limits`. While all strains
            of a section have one sign, the limit is `limit - (limit - uniform) * least / greatest` (SP 63, 8.1.30).
        strengths: The stresses, in Pa, that an anchorage share is a part of; by default the two plateaus.
        uncracked: The same material with its tensile branch, for the cracking load.

    Raises:
        ValueError: The points are not finite, miss the origin, fall or give no stiffness, or a limit is not positive.
    """

    strains: tuple[float, ...]
    stresses: tuple[float, ...]
    limits: tuple[float, float]
    uniform_limits: tuple[float, float] | None = None
    strengths: tuple[float, float] | None = None
    uncracked: Law | None = None

    def __post_init__(self) -> None:
        points = list(zip(self.strains, self.stresses, strict=True))
        if not all(map(math.isfinite, self.strains + self.stresses)) or (0, 0) not in points:
            raise ValueError(f"strains={self.strains}, stresses={self.stresses} must be finite and pass through zero")
        for (strain, stress), (next_strain, next_stress) in pairwise(points):
            if next_strain <= strain or next_stress < stress:
                raise ValueError(f"strains={self.strains} must rise and stresses={self.stresses} must not fall")
        if not all(limit > 0 for limit in (*self.limits, *(self.uniform_limits or ()))):
            raise ValueError(f"limits={self.limits}, uniform_limits={self.uniform_limits} must be positive")
        if self.modulus == 0:
            raise ValueError(f"stresses={self.stresses} give no stiffness at the origin")

    @staticmethod
    def elastic_plastic(E: float, R_compression: float, R_tension: float, limit: float) -> Law:
        """Two lines on each side, up to the same ultimate strain.

        Args:
            E: The modulus, in Pa.
            R_compression: The yield stress in compression, in Pa, as a magnitude.
            R_tension: The yield stress in tension, in Pa.
            limit: The ultimate strain.

        Raises:
            ValueError: A stress or the limit is not positive, or the modulus is negative.
            ZeroDivisionError: The modulus is zero.
        """
        return Law(
            strains=(-R_compression / E, 0.0, R_tension / E),
            stresses=(-R_compression, 0.0, R_tension),
            limits=(limit, limit),
        )

    @cached_property
    def slopes(self) -> Array:
        """The tangent modulus before each point, and after the last, in Pa."""
        return np.concatenate([[0.0], np.diff(self.stresses) / np.diff(self.strains), [0.0]])

    @cached_property
    def modulus(self) -> float:
        """The initial modulus, in Pa: the steeper of the two lines at the origin."""
        origin = self.strains.index(0.0)
        in_compression, in_tension = self.slopes[origin], self.slopes[origin + 1]
        return float(max(in_compression, in_tension))

    @property
    def plateaus(self) -> tuple[float, float]:
        """The greatest stresses in compression and in tension, in Pa, as magnitudes."""
        return -self.stresses[0], self.stresses[-1]

    def stress(self, strain: ArrayLike) -> Array:
        """The stress in Pa at each `strain`, in an array of the same shape. The ultimate strains do not cut it off."""
        return np.interp(np.asarray(strain, dtype=float), self.strains, self.stresses)
