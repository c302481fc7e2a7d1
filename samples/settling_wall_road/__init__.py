"""A road wall that passes: two drained sections of different height, the taller with counterweights."""

from __future__ import annotations

from samples.builder import Builder
from samples.settling_wall.row import Sizes, add_row

LOW = Sizes(height=6.5, face_angle=55, wall=1.2, block=1.4, tip=0.6, nose=2.0)
HIGH = Sizes(height=7.5, face_angle=55, wall=1.2, block=1.4, tip=0.6, nose=2.0, counterweight=(1.8, 1.6, 2.4))


def build() -> Builder:
    model = Builder("settling-wall-road")
    add_row(model, LOW, blocks=5, section=5, drains=True)
    add_row(model, HIGH, blocks=5, section=5, first=5, drains=True)
    return model
