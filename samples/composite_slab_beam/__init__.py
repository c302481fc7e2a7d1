"""Example 4 of the composite guide: an I 40Sh2, as three plates, under a slab on decking, with studs in pairs.

The example's beam is B2. The edge beams give it its spacing of 3 m, and the slab runs on past the fixed end.
"""

import numpy as np

from samples.builder import Builder, IShape

SPAN, TOP, DECK, SLAB, RIB_PITCH = 12.15, 3.0, 0.075, 0.08, 0.1875


def build() -> Builder:
    model = Builder("composite-slab-beam")
    end, level = SPAN + 1.5, TOP + DECK + SLAB
    model.box("IfcSlab", (0, -3.2, TOP + DECK), (end, 3.2, level), name="S1", material="Бетон B25")
    for name, y in (("B1", -3.0), ("B2", 0.0), ("B3", 3.0)):
        beam = IShape(width=0.3, depth=0.39, web=0.01, flange=0.016)
        model.prism("IfcBeam", beam, (0, y, TOP - 0.195), (SPAN, y, TOP - 0.195), name=name, material="С345Б")
        for x in np.arange(RIB_PITCH / 2, SPAN, RIB_PITCH):
            for side in (-0.06, 0.06):
                model.fastener((x, y + side, TOP), (x, y + side, TOP + 0.12), 0.019, name="Stud 19x120")
    along = [[(0.02, y, level - 0.024), (end - 0.02, y, level - 0.024)] for y in np.linspace(-3, 3, 31)]
    model.bars(along, 0.016, name="S1 along", material="А500")
    across = [[(x, -3.18, level - 0.036), (x, 3.18, level - 0.036)] for x in np.arange(0.1, end, RIB_PITCH)]
    model.bars(across, 0.008, name="S1 across", material="А500")
    return model
