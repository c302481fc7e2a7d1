"""Example 2 of the TsNIIS recommendations with its counterweight, as built: 12 m of wall and six blocks."""

from __future__ import annotations

from samples.builder import Builder
from samples.settling_wall.row import Sizes, add_row

EXAMPLE_2 = Sizes(height=9.0, face_angle=60, wall=1.0, block=1.3, tip=0.6, nose=2.3, counterweight=(2.5, 1.5, 3.0))


def build() -> Builder:
    model = Builder("settling-wall")
    add_row(model, EXAMPLE_2, blocks=6, section=6)
    return model
