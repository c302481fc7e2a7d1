"""Composite beams, encased columns and shear connectors to STO ARSS 11251254.001-018-4. See docs/basis/composite.md."""

from calc.composite.analysis import Analysis
from calc.composite.connectors import Block, Deck, Inclined, NailedAngle, Profile, Seat, Stud, resistance
from calc.composite.plastic import Plastic
from calc.composite.section import Cut, Materials, Shapes

__all__ = [
    "Analysis",
    "Block",
    "Cut",
    "Deck",
    "Inclined",
    "Materials",
    "NailedAngle",
    "Plastic",
    "Profile",
    "Seat",
    "Shapes",
    "Stud",
    "resistance",
]
