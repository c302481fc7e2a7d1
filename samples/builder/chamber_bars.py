"""Layers of bars and stirrups, as the chamber samples lay them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from samples.builder import Builder

Corner = tuple[float, float, float]
X, Y, Z = range(3)
STEEL = "A400"


def lay(
    model: Builder,
    name: str,
    diameter: float,
    shape: Sequence[Corner],
    axis: int,
    first: float,
    last: float,
    count: int,
) -> None:
    """Copies of a bar, bent to the mandrel of SP 63, shifted evenly along an axis from `first` to `last`."""
    shifts = np.linspace(first, last, count).round(4)[:, None, None] * np.eye(3)[axis]
    radius = (4.5 if diameter >= 0.02 else 3) * diameter
    model.bars(np.array(shape) + shifts, diameter, radius, name=name, material=STEEL)


def hoops(model: Builder, name: str, axis: int, low: Corner, high: Corner) -> None:
    """Closed 10 mm stirrups about 200 mm apart along one axis of a box, their centre lines 20 mm inside it."""
    first, second = (other for other in range(3) if other != axis)
    (a, b), (c, d) = ((low[i] + 0.02, high[i] - 0.02) for i in (first, second))
    ring, lap = np.zeros((6, 3)), min(0.1, (b - a) / 2 - 0.03)
    ring[:, [first, second]] = [((a + b) / 2 + lap, c), (a, c), (a, d), (b, d), (b, c), ((a + b) / 2 - lap, c)]
    count = round((high[axis] - low[axis]) / 0.2)
    lay(model, name, 0.01, [(x, y, z) for x, y, z in ring.tolist()], axis, low[axis] + 0.1, high[axis] - 0.1, count)
