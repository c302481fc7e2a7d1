"""The road wall of ODM 218.2.090-2017, appendix В: 820×13 pipes that hold 6.7 m of a 10 m cutting."""

from __future__ import annotations

from samples.builder import Builder, Pipe
from samples.builder.pipe_wall import CONCRETE, SAND_CEMENT, add_infill, add_locks, add_pile

PIPE = Pipe(0.82, 0.013, "ШТС-820x13-ЗСГ1")
PITCH, TOP, TOE, PILES = 0.99, 6.7, -16.3, 24


def build() -> Builder:
    """The wall runs along X, with the ground in front at Z = 0 and the retained soil towards +Y."""
    model = Builder("sheet-pile-road")
    centres = [(index * PITCH, 0.0) for index in range(PILES)]
    for number, centre in enumerate(centres, 1):
        add_pile(model, centre, PIPE, TOE, TOP, f"Ш-{number}")
        add_infill(model, centre, PIPE, -2.0, TOP, SAND_CEMENT)
    add_locks(model, centres, PIPE, TOE + 4.0, TOP)
    for number, first in enumerate((0, PILES // 2), 1):
        start, end = (first - 0.5) * PITCH + 0.01, (first + PILES // 2 - 0.5) * PITCH - 0.01
        model.box(
            "IfcBeam", (start, -0.6, TOP - 0.4), (end, 0.6, TOP + 0.1), name=f"Насадка Н-{number}", material=CONCRETE
        )
    return model
