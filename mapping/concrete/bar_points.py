"""Points on the centre lines of bars, and how a report names one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Text
from calc.core.units import m
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array

BAR_AT = Text("Ø{diameter} at x = {x}, y = {y}, z = {z}", "Ø{diameter} при x = {x}, y = {y}, z = {z}")


@dataclass(frozen=True, slots=True)
class BarPoints:
    """Points on the axes of bars. For each: (x, y, z), the bar's true and drawn size, and if it is a stirrup."""

    places: Array
    diameters: Array
    drawn: Array
    stirrup: Mask

    def __len__(self) -> int:
        return len(self.diameters)

    def __getitem__(self, chosen: Mask) -> BarPoints:
        return BarPoints(self.places[chosen], self.diameters[chosen], self.drawn[chosen], self.stirrup[chosen])

    @property
    def x(self) -> Array:
        return self.places[:, 0]

    @property
    def in_section(self) -> Array:
        """(y, z)."""
        return self.places[:, 1:]

    @staticmethod
    def of(places: Array, diameters: Array | float, drawn: Array | float, stirrup: bool = False) -> BarPoints:
        return BarPoints(
            places, np.full(len(places), diameters), np.full(len(places), drawn), np.full(len(places), stirrup)
        )

    @staticmethod
    def joined(parts: Sequence[BarPoints]) -> BarPoints:
        if not parts:
            return BarPoints.of(np.zeros((0, 3)), 0.0, 0.0)
        return BarPoints(
            places=np.concatenate([part.places for part in parts]),
            diameters=np.concatenate([part.diameters for part in parts]),
            drawn=np.concatenate([part.drawn for part in parts]),
            stirrup=np.concatenate([part.stirrup for part in parts]),
        )


def bar_at(diameter: float, point: Array) -> Text:
    x, y, z = (m.of(value + 0.0) for value in point.round(3).tolist())
    return BAR_AT(diameter=round(diameter * 1000, 1), x=x, y=y, z=z)
