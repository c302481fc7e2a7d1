"""Example 6 of the composite guide: an I 40K6, as three plates, in a column of 700 x 700 with 8 bars of 40 mm."""

import numpy as np

from samples.builder import Builder, IShape, Rectangle

HEIGHT = 3.0


def build() -> Builder:
    model = Builder("composite-column")
    start, end = (0, 0, 0), (0, 0, HEIGHT)
    model.prism("IfcColumn", Rectangle(0.7, 0.7), start, end, name="C1", material="Бетон B30")
    core = IShape(width=0.37, depth=0.438, web=0.025, flange=0.04)
    model.prism("IfcColumn", core, start, end, name="C1 40К6", material="С345")
    places = [(x, y) for x in (-0.29, 0, 0.29) for y in (-0.29, 0, 0.29) if x or y]
    model.bars([[(x, y, 0), (x, y, HEIGHT)] for x, y in places], 0.04, name="C1 main", material="А500")
    hoop = 0.315 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    levels = np.linspace(0.1, HEIGHT - 0.1, 11)
    model.bars([[(x, y, z) for x, y in hoop] for z in levels], 0.01, 0.025, name="C1 ties", material="А240")
    return model
