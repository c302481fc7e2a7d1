"""Example 1 of the composite guide: an I 30B3, as three plates, encased in a beam of 250 x 405."""

import numpy as np

from samples.builder import Builder, IShape, Rectangle

SPAN = 6.0


def build() -> Builder:
    model = Builder("composite-beam")
    start, end = (0, 0, 3), (SPAN, 0, 3)
    model.prism("IfcBeam", Rectangle(0.25, 0.405), start, end, name="B1", material="Бетон B30")
    core = IShape(width=0.151, depth=0.305, web=0.008, flange=0.0115)
    model.prism("IfcBeam", core, start, end, name="B1 30Б3", material="С255")
    corners = [(-0.095, -0.1725), (0.095, -0.1725), (0.095, 0.1725), (-0.095, 0.1725)]
    model.bars([[(0.02, y, 3 + z), (SPAN - 0.02, y, 3 + z)] for y, z in corners], 0.01, name="B1 main", material="А500")
    hoop = [(np.sign(y) * 0.103, 3 + np.sign(z) * 0.1805) for y, z in [*corners, corners[0]]]
    places = np.linspace(0.05, SPAN - 0.05, 25)
    model.bars([[(x, y, z) for y, z in hoop] for x in places], 0.006, 0.012, name="B1 stirrups", material="А240")
    return model
