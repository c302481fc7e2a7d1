"""A building of two storeys and its services, with each kind of coordination finding planted once.

Columns stand on lines 1 to 4 (X = 0, 6, 12, 18) and A to C (Y = 0, 6, 12). The floor has beams along line A and is a
flat slab elsewhere. A precast canopy stands beside it. With `faults=()`, the same building has no finding.
"""

from __future__ import annotations

from collections.abc import Collection
from itertools import product

from geometry.solids.frame import Frame
from samples.builder import Builder, Circle, Pipe, Rectangle
from samples.rc_frame.cages import MAIN, spaced, stirrups, straight

FAULTS = (
    "load_path",  # column C4 of the upper storey stops 150 mm above the floor
    "offset",  # column B3 of the upper storey is 300 mm off the one below
    "short_bearing",  # precast beam P1 bears 40 mm on its column
    "duplicate",  # footing F-C1 is drawn twice
    "overlap",  # beam B3 runs 1.5 m back into B2
    "column_opening",  # a 150 mm hole through column B1
    "beam_opening",  # a 200 mm opening in beam B2, 300 mm from its column
    "punching_opening",  # a 400 mm opening in the floor, 200 mm from column B2
    "no_opening",  # a drain through the middle of beam B1, where it would cut two of its four bottom bars
    "misses_opening",  # a riser 150 mm off its opening in the floor
    "bars_in_opening",  # the bars of wall W1 run through its window
    "bars_in_part",  # a sleeve in wall W1 lies on a bar
    "cages",  # the bars of beam B1 run into those of column A1
)

_CONCRETE = "Бетон В25"
_FLOOR, _ROOF, _SLAB = 3.6, 7.2, 0.2
_LINES = dict(zip("ABC", (0.0, 6.0, 12.0), strict=True))


def build(faults: Collection[str] = FAULTS) -> Builder:
    model = Builder("coordination")
    _footings_and_columns(model, faults)
    _floors(model, faults)
    _beams(model, faults)
    _wall(model, faults)
    _canopy(model, faults)
    return model


def services(faults: Collection[str] = FAULTS) -> Builder:
    model = Builder("coordination-services")
    model.prism("IfcDuctSegment", Rectangle(0.3, 0.2), (4, -1, 2.8), (4, 5, 2.8), name="Duct V1")
    x, y = _drain(faults)
    model.prism("IfcPipeSegment", Pipe(0.05, 0.002), (x, y, 0), (x, y, 4), name="Drain D1")
    x = 15.15 if "misses_opening" in faults else 15.0
    model.prism("IfcPipeSegment", Pipe(0.16, 0.004), (x, 9, 0), (x, 9, 6), name="Riser R1")
    model.prism("IfcCableCarrierSegment", Rectangle(0.3, 0.05), (1, 8, 3.2), (17, 8, 3.2), name="Tray T1")
    height = _sleeve_height(faults)
    model.prism("IfcPipeSegment", Pipe(0.05, 0.003), (4.6, 11, height), (4.6, 13, height), name="Pipe P1")
    return model


def _drain(faults: Collection[str]) -> tuple[float, float]:
    return 3.075, 0.0 if "no_opening" in faults else 0.35


def _footings_and_columns(model: Builder, faults: Collection[str]) -> None:
    for (line, y), number in product(_LINES.items(), range(1, 5)):
        x, grid = 6.0 * (number - 1), f"{line}{number}"
        for _ in range(2 if grid == "C1" and "duplicate" in faults else 1):
            low, high = (x - 0.9, y - 0.9, -0.6), (x + 0.9, y + 0.9, 0)
            model.box("IfcFooting", low, high, name=f"F-{grid}", material=_CONCRETE)
        column = _column(model, f"{grid}-1", x, y, 0.0, _FLOOR - _SLAB)
        if grid == "B1" and "column_opening" in faults:
            model.prism_opening(column, Circle(0.15), (x - 0.3, y, 2.5), (x + 0.3, y, 2.5))
        shift = 0.3 if grid == "B3" and "offset" in faults else 0.0
        lift = 0.15 if grid == "C4" and "load_path" in faults else 0.0
        _column(model, f"{grid}-2", x + shift, y, _FLOOR + lift, _ROOF - _SLAB)
    frame = Frame.along((0, 0, 0), (0, 0, 1), (1, 0, 0))
    straight(model, frame, (0.02, 3.38), list(product((-0.15, 0.15), (-0.15, 0.15))), 0.02, "A1 main")
    stirrups(model, frame, spaced(0.05, 2.95, 0.2), 0.164, 0.164, 0.008, "A1 ties")


def _column(model: Builder, name: str, x: float, y: float, foot: float, head: float) -> str:
    return model.prism("IfcColumn", Rectangle(0.4, 0.4), (x, y, foot), (x, y, head), name=name, material=_CONCRETE)


def _floors(model: Builder, faults: Collection[str]) -> None:
    floor = model.box("IfcSlab", (-0.5, -0.5, _FLOOR - _SLAB), (18.5, 12.5, _FLOOR), name="Floor", material=_CONCRETE)
    model.box("IfcSlab", (-0.5, -0.5, _ROOF - _SLAB), (18.5, 12.5, _ROOF), name="Roof", material=_CONCRETE)
    model.opening(floor, (14.85, 8.85, 3), (15.15, 9.15, 4))
    x, y = _drain(faults)
    model.opening(floor, (x - 0.05, y - 0.05, 3), (x + 0.05, y + 0.05, 4))
    x = 6.4 if "punching_opening" in faults else 8.8
    model.opening(floor, (x, 5.8, 3), (x + 0.4, 6.2, 4))


def _beams(model: Builder, faults: Collection[str]) -> None:
    starts = 0.2, 6.2, (10.3 if "overlap" in faults else 12.2)
    for number, start in enumerate(starts, 1):
        ends = (start, 0, 3.2), (6.0 * number - 0.2, 0, 3.2)
        beam = model.prism("IfcBeam", Rectangle(0.4, 0.4), *ends, name=f"B{number}", material=_CONCRETE)
        if number == 2:
            x = 6.5 if "beam_opening" in faults else 8.9
            model.opening(beam, (x, -0.3, 3.15), (x + 0.2, 0.3, 3.25))
    frame = Frame.along((0, 0, 3.2), (1, 0, 0), (0, 0, 1))
    y = 0.15 if "cages" in faults else 0.12
    straight(model, frame, (-0.1, 6.1), [(side * y, -0.145) for side in (-1, -1 / 3, 1 / 3, 1)], 0.025, "B1 bottom")
    straight(model, frame, (-0.1, 6.1), [(-0.12, 0.15), (0.12, 0.15)], 0.012, "B1 top")
    stirrups(model, frame, spaced(0.25, 5.75, 0.15), 0.167, 0.162, 0.008, "B1 stirrups")


def _sleeve_height(faults: Collection[str]) -> float:
    return 2.5 if "bars_in_part" in faults else 2.6


def _wall(model: Builder, faults: Collection[str]) -> None:
    model.box("IfcFooting", (0.9, 11.7, -0.6), (5.1, 12.3, 0), name="F-W1", material=_CONCRETE)
    wall = model.box("IfcWall", (0.2, 11.9, 0), (5.8, 12.1, _FLOOR - _SLAB), name="W1", material=_CONCRETE)
    model.opening(wall, (2.0, 11.8, 1.0), (3.0, 12.2, 2.0))
    lines = []
    for y, x in product((11.94, 12.06), spaced(0.3, 5.7, 0.2).tolist()):
        is_stopped = 2.0 < x < 3.0 and "bars_in_opening" not in faults
        for bottom, top in ((0.02, 0.98), (2.02, 3.38)) if is_stopped else ((0.02, 3.38),):
            lines.append([(x, y, bottom), (x, y, top)])
    for y, z in product((11.952, 12.048), spaced(0.1, 3.3, 0.2).tolist()):
        for start, end in ((0.22, 1.98), (3.02, 5.78)) if 1.0 < z < 2.0 else ((0.22, 5.78),):
            lines.append([(start, y, z), (end, y, z)])
    model.bars(lines, 0.012, material=MAIN, name="W1 mesh")
    ends = [(4.6, y, _sleeve_height(faults)) for y in (11.9, 12.1)]
    model.prism("IfcDiscreteAccessory", Pipe(0.089, 0.004), *ends, name="Sleeve S1", material="С245")


def _canopy(model: Builder, faults: Collection[str]) -> None:
    precast = {"Pset_ConcreteElementGeneral": {"ConstructionMethod": "Precast"}}
    for y in (0.0, 6.0):
        model.box("IfcFooting", (21.4, y - 0.6, -0.6), (22.6, y + 0.6, 0), name="F-P", material=_CONCRETE)
        low, high = (21.85, y - 0.15, 0), (22.15, y + 0.15, 3)
        model.box("IfcColumn", low, high, name="Canopy column", material=_CONCRETE, properties=precast)
    end = 5.89 if "short_bearing" in faults else 6.15
    model.box("IfcBeam", (21.9, -0.15, 3.01), (22.1, end, 3.51), name="P1", material=_CONCRETE, properties=precast)
