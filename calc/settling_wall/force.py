"""One force on a metre of wall, and its lever arm."""

from __future__ import annotations

from dataclasses import dataclass

from calc.core import Text
from geometry.settling_wall.section import Point

SUBSCRIPTS = {"block": "b", "wall": "w", "counterweight": "c"}


@dataclass(frozen=True, slots=True)
class Force:
    """Its `size` is positive towards the river or upwards if it `drives`, and the other way if it holds (3.6).

    An own weight comes without its load factor, which depends on the pivot.
    """

    symbol: str
    title: Text
    size: float
    point: Point
    vertical: bool
    drives: bool
    own_weight: bool = False

    def arm(self, pivot: Point) -> float:
        """Positive behind the pivot for a vertical force, and above it for a horizontal one."""
        x, z = self.point
        pivot_x, pivot_z = pivot
        return x - pivot_x if self.vertical else z - pivot_z
