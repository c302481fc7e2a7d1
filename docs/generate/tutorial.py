"""The tutorial's two exports of one portal frame: the beam has too little bottom steel in the first."""

from __future__ import annotations

from pathlib import Path

from geometry.solids.frame import Frame
from samples.builder import Builder, Rectangle
from samples.rc_frame.cages import spaced, stirrups, straight

BOTTOM_BARS = {"frame-1.ifc": 0.016, "frame-2.ifc": 0.020}
CONCRETE = "Железобетон"  # with no class, as exports often have it
SPAN, HEIGHT, COLUMN, WIDTH, DEPTH = 6.0, 3.6, 0.4, 0.3, 0.55


def write(folder: Path) -> None:
    for name, diameter in BOTTOM_BARS.items():
        model = Builder("frame", bars="mapped")
        _column(model, "C1", 0.0)
        _column(model, "C2", SPAN)
        _beam(model, diameter)
        model.write(folder / name)


def _column(model: Builder, name: str, x: float) -> None:
    model.prism("IfcColumn", Rectangle(COLUMN, COLUMN), (x, 0, 0), (x, 0, HEIGHT), name=name, material=CONCRETE)
    frame, a = Frame.along((x, 0, 0), (0, 0, 1), (1, 0, 0)), COLUMN / 2 - 0.05
    straight(model, frame, (0.02, HEIGHT - 0.04), [(a, a), (a, -a), (-a, a), (-a, -a)], 0.022, f"{name} main")
    stirrups(model, frame, spaced(0.05, HEIGHT - 0.05, 0.25), a + 0.015, a + 0.015, 0.008, f"{name} ties")


def _beam(model: Builder, bottom: float) -> None:
    """From face to face, with its bars hooked into the columns."""
    length = SPAN - COLUMN
    frame = Frame.along((COLUMN / 2, 0, HEIGHT - DEPTH / 2), (1, 0, 0), (0, 0, 1))
    end = frame.to_world((length, 0, 0))
    model.prism("IfcBeam", Rectangle(WIDTH, DEPTH), frame.origin, end, name="B1", material=CONCRETE)
    y, z = WIDTH / 2 - 0.045, DEPTH / 2 - 0.045
    span, row = (-0.17, length + 0.17), (-y, 0.0, y)
    straight(model, frame, span, [(u, z) for u in row], 0.016, "B1 top", hook=-0.42)
    straight(model, frame, span, [(u, -z) for u in row], bottom, "B1 bottom", hook=0.3)
    stirrups(model, frame, spaced(0.05, length - 0.05, 0.15), y + 0.015, z + 0.015, 0.008, "B1 stirrups")
