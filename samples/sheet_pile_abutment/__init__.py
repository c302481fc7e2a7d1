"""The combined abutment of ODM 218.2.090-2017, appendix В: 1220×12 pipes, every second one a bearing pile."""

from __future__ import annotations

from samples.builder import Builder, Pipe
from samples.builder.pipe_wall import CONCRETE, SAND_CEMENT, add_cage, add_infill, add_locks, add_pile

PIPE = Pipe(1.22, 0.012, "ШТС-1220x12-ЗСГ1ог")
PITCH, TOP, TOE, SHORT_TOE, PILES = 1.4, 3.8, -11.8, -2.0, 13


def build() -> Builder:
    """The wall runs along X, with the ground in front at Z = 0 and the fill towards +Y."""
    model = Builder("sheet-pile-abutment", bars="group")
    centres = [(index * PITCH, 0.0) for index in range(PILES)]
    for index, centre in enumerate(centres):
        bearing = index % 2 == 0
        toe = TOE if bearing else SHORT_TOE
        add_pile(model, centre, PIPE, toe, TOP, f"Ш-{index + 1}")
        add_infill(model, centre, PIPE, toe, TOP, CONCRETE if bearing else SAND_CEMENT)
        if bearing:
            add_cage(model, centre, 0.54, TOE + 0.1, TOP + 0.7, TOP)
    add_locks(model, centres, PIPE, SHORT_TOE, TOP)
    ends = -0.7, (PILES - 1) * PITCH + 0.7
    model.box("IfcBeam", (ends[0], -0.85, TOP), (ends[1], 0.85, TOP + 0.8), name="Ригель", material=CONCRETE)
    model.box("IfcWall", (ends[0], 0.45, TOP + 0.8), (ends[1], 0.85, 6.0), name="Шкафная стенка", material=CONCRETE)
    return model
