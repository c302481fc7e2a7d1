"""A flat slab on columns, two walls and an edge beam, with its forces in the tables of an analysis program.

The tables have LIRA-SAPR's layout, and their own origin, turn and numbering. Their figures were computed with PyNite.
Beam B2 has too little bottom steel, and column C5 was analysed with another section than it has in the model.
"""

from __future__ import annotations

import numpy as np

from geometry.solids.frame import Frame
from samples.builder import Builder, Rectangle
from samples.rc_frame.cages import mat, spaced, stirrups, straight

CONCRETE = "Бетон тяжелый B25"
BAY, SPAN = 4.5, 4.0
LEVEL, SLAB = 3.0, 0.2  # of the slab's mid-plane, and its thickness
SOFFIT = LEVEL - SLAB / 2
COLUMN, WALL, BEAM_WIDTH, BEAM_DEPTH = 0.4, 0.2, 0.3, 0.4
COLUMNS = {
    "C1": (0.0, 0.0),
    "C2": (BAY, 0.0),
    "C3": (2 * BAY, 0.0),
    "C4": (2 * BAY, SPAN),
    "C5": (BAY, SPAN),
    "C6": (BAY, 2 * SPAN),
}
BEAMS = {"B1": ("C1", "C2"), "B2": ("C2", "C3")}
WALLS = {"W1": ((0.0, SPAN), (0.0, 2 * SPAN)), "W2": ((2 * BAY - 2.0, 2 * SPAN), (2 * BAY, 2 * SPAN))}


def build() -> Builder:
    model = Builder("flat-slab", bars="group")
    for name, (x, y) in COLUMNS.items():
        _column(model, name, x, y)
    _beam(model, "B1", bottom=0.02)
    _beam(model, "B2", bottom=0.01)
    for name in WALLS:
        _wall(model, name)
    _slab(model)
    return model


def _column(model: Builder, name: str, x: float, y: float) -> None:
    model.prism("IfcColumn", Rectangle(COLUMN, COLUMN), (x, y, 0), (x, y, SOFFIT), name=name, material=CONCRETE)
    frame, a = Frame.along((x, y, 0), (0, 0, 1), (1, 0, 0)), COLUMN / 2 - 0.05
    straight(model, frame, (0.03, LEVEL + 0.04), [(u, v) for u in (-a, a) for v in (-a, a)], 0.02, f"{name} main")
    stirrups(model, frame, spaced(0.05, SOFFIT - 0.05, 0.15), a + 0.015, a + 0.015, 0.008, f"{name} ties")


def _beam(model: Builder, name: str, bottom: float) -> None:
    """Under the slab, from column face to column face."""
    x, y = COLUMNS[BEAMS[name][0]]
    length = BAY - COLUMN
    frame = Frame.along((x + COLUMN / 2, y, SOFFIT - BEAM_DEPTH / 2), (1, 0, 0), (0, 0, 1))
    section = Rectangle(BEAM_WIDTH, BEAM_DEPTH)
    model.prism("IfcBeam", section, frame.origin, frame.to_world((length, 0, 0)), name=name, material=CONCRETE)
    u, v = BEAM_WIDTH / 2 - 0.045, BEAM_DEPTH / 2 - 0.045
    span, row = (-0.17, length + 0.17), (-u, 0.0, u)
    straight(model, frame, span, [(each, v) for each in row], 0.018, f"{name} top")
    straight(model, frame, span, [(-u, -v), (u, -v)], bottom, f"{name} bottom")
    stirrups(model, frame, spaced(0.05, length - 0.05, 0.1), u + 0.015, v + 0.015, 0.008, f"{name} stirrups")


def _wall(model: Builder, name: str) -> None:
    start, end = (np.array([*each, 0.0]) for each in WALLS[name])
    length = float(np.linalg.norm(end - start))
    frame = Frame.along(start, end - start, np.cross(end - start, (0, 0, 1)))
    corners = frame.to_world([(0, 0, -WALL / 2), (length, SOFFIT, WALL / 2)])
    model.box("IfcWall", corners[0], corners[1], name=name, material=CONCRETE)
    for z in (-0.065, 0.065):
        mat(model, frame, (length, SOFFIT), z, 0.012, 0.2, f"{name} mat")


def _slab(model: Builder) -> None:
    low, size = (-COLUMN / 2, -COLUMN / 2, SOFFIT), (2 * BAY + COLUMN, 2 * SPAN + COLUMN)
    model.box("IfcSlab", low, np.add(low, (*size, SLAB)), name="S1", material=CONCRETE)
    frame = Frame.along(low, (1, 0, 0), (0, 0, 1)).moved(z=SLAB / 2)
    mat(model, frame, size, 0.03 - SLAB / 2, 0.012, 0.2, "S1 bottom")
    mat(model, frame, size, SLAB / 2 - 0.03, 0.016, 0.2, "S1 top")
