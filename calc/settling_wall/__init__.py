"""Settling river-bank retaining walls, to the TsNIIS recommendations.

A plane section of one metre: x points into the backfill and z up. `check_settling_wall` is the whole check.
"""

from calc.settling_wall.data import (
    Details,
    Ground,
    Ice,
    Layout,
    Readings,
    Riprap,
    River,
    Section,
    Site,
    Soil,
    Surcharge,
    UnitWeights,
)
from calc.settling_wall.wall import check_settling_wall
from geometry.settling_wall.section import Profile

__all__ = [
    "Details",
    "Ground",
    "Ice",
    "Layout",
    "Profile",
    "Readings",
    "Riprap",
    "River",
    "Section",
    "Site",
    "Soil",
    "Surcharge",
    "UnitWeights",
    "check_settling_wall",
]
