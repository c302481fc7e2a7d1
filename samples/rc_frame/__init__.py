"""A two-bay frame on piles, with a slab and a wall. Most members are sound; a few carry a fault each.

B2 has too little bottom steel, B3 has a short lap at mid-span, B4 has too few stirrups, C5 is overloaded, B7 has no
forces, and the timber post is not this product's subject.
"""

from __future__ import annotations

import numpy as np

from geometry.solids.frame import Frame
from samples.builder import Builder, Circle, Rectangle
from samples.rc_frame.cages import LINKS, MAIN, mat, spaced, stirrups, straight

CONCRETE = "Бетон тяжелый B25 F100 W4"
BAY, SPAN, HEIGHT = 6.0, 4.8, 3.6
COLUMN, WIDTH, DEPTH, SLAB = 0.4, 0.3, 0.55, 0.2
CAP, CAP_DEPTH, PILE, PILE_LENGTH = 1.2, 0.6, 0.5, 5.0


def build() -> Builder:
    model = Builder("rc-frame", bars="group")
    grid = [(x, y) for y in (0.0, SPAN) for x in (0.0, BAY, 2 * BAY)]
    for number, (x, y) in enumerate(grid, 1):
        _column(model, f"C{number}", x, y)
        _foundation(model, number, x, y)
    _beam(model, "B1", grid[0], grid[1])
    _beam(model, "B2", grid[1], grid[2], bottom=0.014)
    _beam(model, "B3", grid[3], grid[4], lap=0.3)
    _beam(model, "B4", grid[4], grid[5], pitch=0.35)
    for number in range(3):
        _beam(model, f"B{5 + number}", grid[number], grid[number + 3])
    _slab(model)
    _wall(model)
    model.box("IfcColumn", (8.9, -0.075, 0), (9.05, 0.075, HEIGHT - DEPTH), name="Post", material="Древесина, сосна")
    return model


def _column(model: Builder, name: str, x: float, y: float) -> None:
    model.prism("IfcColumn", Rectangle(COLUMN, COLUMN), (x, y, 0), (x, y, HEIGHT), name=name, material=CONCRETE)
    frame = Frame.along((x, y, 0), (0, 0, 1), (1, 0, 0))
    a = COLUMN / 2 - 0.05
    lines = [
        frame.to_world([(-0.5, u, v * 2.6), (-0.5, u, v), (HEIGHT - 0.04, u, v)]) for u in (-a, a) for v in (-a, a)
    ]
    model.bars(lines, 0.022, 0.099, material=MAIN, name=f"{name} main")
    stirrups(model, frame, spaced(0.05, HEIGHT - 0.05, 0.25), a + 0.015, a + 0.015, 0.008, f"{name} ties")


def _foundation(model: Builder, number: int, x: float, y: float) -> None:
    low = (x - CAP / 2, y - CAP / 2, -CAP_DEPTH)
    model.box("IfcFooting", low, (x + CAP / 2, y + CAP / 2, 0), name=f"F{number}", material=CONCRETE)
    mat(
        model,
        Frame.along(low, (1, 0, 0), (0, 0, 1)).moved(z=CAP_DEPTH / 2),
        (CAP, CAP),
        -0.245,
        0.014,
        0.15,
        f"F{number} mat",
    )
    toe = (x, y, -CAP_DEPTH - PILE_LENGTH)
    model.prism("IfcPile", Circle(PILE), toe, (x, y, -CAP_DEPTH), name=f"P{number}", material=CONCRETE)
    frame, radius = Frame.along(toe, (0, 0, 1), (1, 0, 0)), PILE / 2 - 0.07
    turns = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    places = list(zip((radius * np.cos(turns)).tolist(), (radius * np.sin(turns)).tolist(), strict=True))
    straight(model, frame, (0.06, PILE_LENGTH + 0.5), places, 0.016, f"P{number} main")
    rise = np.linspace(0.1, PILE_LENGTH - 0.1, 24 * 24 + 1)
    turn, radius = 2 * np.pi * rise / 0.2, radius + 0.013
    spiral = frame.to_world(np.column_stack([rise, radius * np.cos(turn), radius * np.sin(turn)]))
    model.bar(spiral, 0.008, material=LINKS, name=f"P{number} spiral")


def _beam(
    model: Builder,
    name: str,
    start: tuple[float, float],
    end: tuple[float, float],
    bottom: float = 0.022,
    pitch: float = 0.15,
    lap: float = 0.0,
) -> None:
    """From column face to column face, with the bars hooked into the columns."""
    way = np.array([*np.subtract(end, start), 0.0])
    length = float(np.linalg.norm(way)) - COLUMN
    frame = Frame.along((*start, HEIGHT - DEPTH / 2), way, (0, 0, 1)).moved(x=COLUMN / 2)
    model.prism(
        "IfcBeam", Rectangle(WIDTH, DEPTH), frame.origin, frame.to_world((length, 0, 0)), name=name, material=CONCRETE
    )
    y, z = WIDTH / 2 - 0.045, DEPTH / 2 - 0.045
    span, row = (-0.17, length + 0.17), (-y, 0.0, y)
    straight(model, frame, span, [(u, z) for u in row], 0.016, f"{name} top", hook=-0.42)
    if lap:
        straight(model, frame, (span[0], (length + lap) / 2), [(u, -z) for u in row], bottom, f"{name} bottom, left")
        straight(
            model, frame, ((length - lap) / 2, span[1]), [(u, bottom - z) for u in row], bottom, f"{name} bottom, right"
        )
    else:
        straight(model, frame, span, [(u, -z) for u in row], bottom, f"{name} bottom", hook=0.3)
    stirrups(model, frame, spaced(0.05, length - 0.05, pitch), y + 0.015, z + 0.015, 0.008, f"{name} stirrups")


def _slab(model: Builder) -> None:
    """Over the first bay."""
    low, size = (-COLUMN / 2, -COLUMN / 2, HEIGHT), (BAY + COLUMN, SPAN + COLUMN)
    model.box("IfcSlab", low, np.add(low, (*size, SLAB)), name="S1", material=CONCRETE)
    frame = Frame.along(low, (1, 0, 0), (0, 0, 1)).moved(z=SLAB / 2)
    mat(model, frame, size, 0.03 - SLAB / 2, 0.012, 0.2, "S1 bottom")
    mat(model, frame, size, SLAB / 2 - 0.03, 0.010, 0.2, "S1 top")


def _wall(model: Builder) -> None:
    """Under the end beam."""
    low, size = (-0.1, COLUMN / 2, 0.0), (SPAN - COLUMN, HEIGHT - DEPTH)
    model.box("IfcWall", low, np.add(low, (0.2, *size)), name="W1", material=CONCRETE)
    frame = Frame.along(low, (0, 1, 0), (1, 0, 0)).moved(z=0.1)
    for z in (-0.07, 0.07):
        mat(model, frame, size, z, 0.012, 0.2, "W1 mat")
