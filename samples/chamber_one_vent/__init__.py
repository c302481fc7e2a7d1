"""A chamber with one vent, a window: 4 x 3.8 x 3.2 m inside, with haunches and a door in the rear wall.

The inside corner of the rear wall, the right wall and the floor is the origin. Every plate has 16 mm bars about 125 mm
apart on both faces. The window is framed by a beam that is flush inside.
"""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from shapely import Polygon

from samples.builder import Builder
from samples.builder.chamber_bars import X, Y, Z, hoops, lay

SIZE = L, B, H = 4.0, 3.8, 3.2
h, BEAM, OUT, HAUNCH = 0.4, 0.5, 0.3, 0.2
DOOR = (1.2, 2.1), 1.9  # from and to along the wall, and its height
CONCRETE = "Бетон тяжёлый B25 F150"
BAR, PITCH, LEG = 0.016, 0.125, 0.5
LEG_DEPTH = 0.125  # from the outer face of the adjoining plate, clear of its own bars

# Each plate by the axis it is square to, and whether it is at the far end of that axis.
PLATES = {
    "rear wall": (X, False),
    "right wall": (Y, False),
    "left wall": (Y, True),
    "base slab": (Z, False),
    "roof": (Z, True),
}


def build(**options: Any) -> Builder:
    """`options` are those of the builder: schema, unit, forms of geometry, transform."""
    model = Builder("chamber-one-vent", **{"bars": "mapped"} | options)
    _concrete(model)
    for name, (normal, far) in PLATES.items():
        for along, inner in product((axis for axis in (X, Y, Z) if axis != normal), (True, False)):
            _layer(model, f"K-2 {name} bars", normal, far, along, inner)
    _frame(model)
    return model


def _concrete(model: Builder) -> None:
    end = L - BEAM
    model.box("IfcSlab", (-h, -h - OUT, -h), (L, B + h + OUT, 0), name="K-2 base slab", material=CONCRETE)
    model.box("IfcSlab", (-h, -h, H), (end, B + h, H + h), name="K-2 roof", material=CONCRETE)
    model.box("IfcWall", (-h, -h, 0), (end, 0, H), name="K-2 right wall", material=CONCRETE)
    model.box("IfcWall", (-h, B, 0), (end, B + h, H), name="K-2 left wall", material=CONCRETE)
    rear = model.box("IfcWall", (-h, 0, 0), (0, B, H), name="K-2 rear wall", material=CONCRETE)
    model.opening(rear, (-h - 0.1, DOOR[0][0], 0), (0.1, DOOR[0][1], DOOR[1]), name="K-2 door")
    for y, way in ((0, 1), (B, -1)):
        splay = Polygon([(0, y), (HAUNCH, y), (0, y + way * HAUNCH)])
        model.plan("IfcColumn", splay, 0, H, name="K-2 haunch", material=CONCRETE)
    model.box("IfcPlate", (L, 0, 0), (L + 0.01, B, H), name="K-2 blow-out window", material="Поликарбонат")


def _layer(model: Builder, name: str, normal: int, far: bool, along: int, inner: bool) -> None:
    """Bars that cross into each adjoining plate and turn along its outer face."""
    across = 3 - normal - along
    cover = 0.038 if along < across else 0.054
    face, way = (SIZE[normal], 1) if far else (0.0, -1)
    level = face + way * (cover if inner else h - cover)
    turn = level - way * (LEG if inner else LEG + h)
    start, end = LEG_DEPTH - h, SIZE[along] + h - LEG_DEPTH
    corners = [(start, turn), (start, level)]
    corners += [(L - 0.04, level)] if along == X else [(end, level), (end, turn)]
    shape = np.zeros((len(corners), 3))
    shape[:, [along, normal]] = corners
    width = L - BEAM if across == X else SIZE[across]
    places = np.linspace(PITCH / 2, width - PITCH / 2, round(width / PITCH))
    low, high = DOOR[0] if across == Y else (0, DOOR[1])
    cut = (normal == X) & (low - 0.04 < places) & (places < high + 0.04)
    under_door = (normal == Z and not far and along == X) & (DOOR[0][0] - 0.04 < places) & (places < DOOR[0][1] + 0.04)
    pieces = [(shape, places[~cut & ~under_door])]
    if under_door.any():  # there is no wall for them to turn into
        pieces.append((shape[1:], places[under_door]))
    if cut.any():
        before, after = shape[:3].copy(), shape[1:].copy()
        before[-1, along], after[0, along] = DOOR[0][0] - 0.04, (DOOR[0][1] if along == Y else DOOR[1]) + 0.04
        pieces.append((after, places[cut]))
        if along == Y:  # the door stands on the floor, so only level bars have a piece before it
            pieces.append((before, places[cut]))
    for piece, at in pieces:
        model.bars(piece + at[:, None, None] * np.eye(3)[across], BAR, 3 * BAR, name=name, material="A400")


def _frame(model: Builder) -> None:
    end, out = L - BEAM, h + OUT
    beams = {
        "right": ("IfcColumn", Z, (end, -out, 0), (L, 0, H)),
        "left": ("IfcColumn", Z, (end, B, 0), (L, B + out, H)),
        "top": ("IfcBeam", Y, (end, -out, H), (L, B + out, H + out)),
    }
    for name, (ifc_class, axis, low, high) in beams.items():
        model.box(ifc_class, low, high, name=f"K-2 {name} window beam", material=CONCRETE)
        hoops(model, f"K-2 {name} window beam stirrups", axis, low, high)
    for name, y in (("right", -out / 2), ("left", B + out / 2)):  # links that hold the middle bars of the posts
        hoops(model, f"K-2 {name} window beam links", Z, (end, y - 0.055, 0.02), (L, y + 0.055, H))
        across = (end + 0.155, y - out / 2, 0.04), (L - 0.155, y + out / 2, H)
        hoops(model, f"K-2 {name} window beam links", Z, *across)
    for depth, foot, count in ((0.08, 0.22 - h, 4), (out - 0.04, 0.06 - h, 4), (out / 2, 0.14 - h, 2)):
        over = [(0, -depth, H + depth), (0, B + depth, H + depth)]
        shape = [(0, 0.5, foot), (0, -depth, foot), *over, (0, B + depth, foot), (0, B - 0.5, foot)]
        lay(model, "K-2 window beam bars", 0.022, shape, X, end + 0.06, L - 0.06, count)
