"""A material's stress-strain diagram. Tension is positive."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Law:
    """Straight lines through `strains` and `stresses`, level beyond the first and the last point.

    The diagram passes through the origin and never falls, which is what makes equilibrium unique. The pairs are
    (compression, tension), as magnitudes:

    - `limits` are the ultimate strains; infinite where the material just cracks.
    - `uniform_limits` are the ultimate strains of a uniformly strained section. While all strains of a section have
      one sign, the limit is `limit - (limit - uniform) * least / greatest` (SP 63, 8.1.30).
    - `strengths` are what an anchorage share is a part of; by default the two plateaus.

    `uncracked` is the same material with its tensile branch, for the cracking load.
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
        if any(b[0] <= a[0] or b[1] < a[1] for a, b in zip(points, points[1:], strict=False)):  # noqa: RUF007
            raise ValueError(f"strains={self.strains} must rise and stresses={self.stresses} must not fall")
        if not all(limit > 0 for limit in (*self.limits, *(self.uniform_limits or ()))):
            raise ValueError(f"limits={self.limits}, uniform_limits={self.uniform_limits} must be positive")
        if self.modulus == 0:
            raise ValueError(f"stresses={self.stresses} give no stiffness at the origin")

    @staticmethod
    def elastic_plastic(E: float, R_compression: float, R_tension: float, limit: float) -> Law:
        """Two lines on each side, up to the same ultimate strain."""
        return Law((-R_compression / E, 0.0, R_tension / E), (-R_compression, 0.0, R_tension), (limit, limit))

    @cached_property
    def slopes(self) -> Array:
        """The tangent modulus before each point, and after the last."""
        return np.concatenate([[0.0], np.diff(self.stresses) / np.diff(self.strains), [0.0]])

    @cached_property
    def modulus(self) -> float:
        """The initial modulus."""
        origin = self.strains.index(0.0)
        return float(self.slopes[origin : origin + 2].max())

    @property
    def plateaus(self) -> tuple[float, float]:
        return -self.stresses[0], self.stresses[-1]

    def stress(self, strain: ArrayLike) -> Array:
        return np.interp(np.asarray(strain, dtype=float), self.strains, self.stresses)
