"""Protective reinforced-concrete chambers under an internal detonation, to GOST R 56297-2014.

Describe one as a `Chamber`, in SI, and pass it to `check_chamber`.
"""

from calc.chamber.assessment import Assessment, check_chamber
from calc.chamber.inputs import (
    Bars,
    Beam,
    Chamber,
    Charge,
    Facts,
    Fibres,
    Layer,
    Materials,
    Panel,
    Readings,
    Stage,
    Tie,
)
from geometry.chamber.room import Face

__all__ = [
    "Assessment",
    "Bars",
    "Beam",
    "Chamber",
    "Charge",
    "Face",
    "Facts",
    "Fibres",
    "Layer",
    "Materials",
    "Panel",
    "Readings",
    "Stage",
    "Tie",
    "check_chamber",
]
