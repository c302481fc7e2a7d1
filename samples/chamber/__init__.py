"""The chamber of appendix A of GOST R 56297-2014: 5.5 x 4.5 x 6 m inside, with a blow-out window and roof.

The inside corner of the rear and the right wall is the origin. Each wall has 45 bars of 25 mm along it and bars
of 20 mm up it on each face, and each framing beam has ten of 28 mm. The example gives only the areas of these,
and sizes no tie beam, footing, stirrups or assembly bars; they are added here.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from shapely import box

from samples.builder import Builder
from samples.builder.chamber_bars import X, Y, Z, hoops, lay

L, B, H, h = 5.5, 4.5, 6.0, 0.5
BEAM, TOP_OUT, POST_OUT = 0.6, 0.35, 0.25  # a beam's width, and how far it stands out of each face
CONCRETE = "Бетон тяжёлый B15 F100"

Side = Callable[[float], float]
"""World Y from the depth into a side wall."""

SIDES: dict[str, Side] = {"right": lambda depth: -depth, "left": lambda depth: B + depth}


def build(**options: Any) -> Builder:
    """`options` are those of the builder: schema, unit, forms of geometry, transform."""
    model = Builder("chamber", **{"bars": "mapped"} | options)
    _concrete(model)
    _wall_bars(model)
    _beam_bars(model)
    _assembly_bars(model)
    return model


def _concrete(model: Builder) -> None:
    top = H - BEAM
    strip = box(-1.5, -1.5, L + 0.5, B + 1.5).difference(box(1.0, 1.0, L + 1, B - 1.0))
    model.plan("IfcFooting", strip, -0.8, 0, name="K-1 strip footing", material=CONCRETE)
    model.box("IfcWall", (-h, -h, 0), (0, B + h, top), name="K-1 rear wall", material=CONCRETE)
    rear = (-h - TOP_OUT, -h - TOP_OUT, top), (TOP_OUT, B + h + TOP_OUT, H)
    model.box("IfcBeam", *rear, name="K-1 rear top beam", material=CONCRETE)
    hoops(model, "K-1 rear top beam stirrups", Y, *rear)
    for name, y in SIDES.items():
        model.box("IfcWall", (0, y(0), 0), (L - BEAM, y(h), top), name=f"K-1 {name} wall", material=CONCRETE)
        for ifc_class, part, axis, x, z, out in (
            ("IfcBeam", "top beam", X, (TOP_OUT, L), (top, H), TOP_OUT),
            ("IfcColumn", "window beam", Z, (L - BEAM, L), (0, top), POST_OUT),
        ):
            y0, y1 = sorted((y(-out), y(h + out)))
            low, high = (x[0], y0, z[0]), (x[1], y1, z[1])
            model.box(ifc_class, low, high, name=f"K-1 {name} {part}", material=CONCRETE)
            hoops(model, f"K-1 {name} {part} stirrups", axis, low, high)
    tie = (L - BEAM, TOP_OUT, top), (L, B - TOP_OUT, H)
    model.box("IfcBeam", *tie, name="K-1 tie beam", material=CONCRETE)
    hoops(model, "K-1 tie beam stirrups", Y, *tie)
    model.box("IfcPlate", (L, 0, 0), (L + 0.01, B, top), name="K-1 blow-out window", material="Поликарбонат")


def _level_bars(model: Builder, part: str, diameter: float, inner: float, outer: float, *levels: Any) -> None:
    """Outer bars run round all three walls. Inner ones cross at the corners and turn along the far face."""
    end, back, leg = L - 0.05, outer - 0.06, 40 * diameter
    round_outside = [(end, -outer, 0), (-outer, -outer, 0), (-outer, B + outer, 0), (end, B + outer, 0)]
    along_rear = [(leg - inner, -back, 0), (-inner, -back, 0), (-inner, B + back, 0), (leg - inner, B + back, 0)]
    lay(model, f"K-1 {part}s, outer bars", diameter, round_outside, Z, *levels)
    lay(model, f"K-1 rear {part}, inner bars", diameter, along_rear, Z, *levels)
    for name, y in SIDES.items():
        along_side = [(-back, y(inner - leg), -diameter), (-back, y(inner), -diameter), (end, y(inner), -diameter)]
        lay(model, f"K-1 {name} {part}, inner bars", diameter, along_side, Z, *levels)


def _upright(depth: float, foot: float) -> list[tuple[float, float]]:
    """The depth and level of each corner of a bar that turns under its wall in the footing."""
    return [(depth + (0.9 if depth < h / 2 else -0.9), foot), (depth, foot), (depth, H - 0.05)]


def _wall_bars(model: Builder) -> None:
    _level_bars(model, "wall", 0.025, 0.0375, h - 0.0375, 0.08, H - BEAM - 0.06, 45)
    for depth, foot in ((0.06, -0.74), (h - 0.06, -0.71)):
        rear = [(-d, 0.0, z) for d, z in _upright(depth, foot + 0.06)]
        lay(model, "K-1 rear wall, upright bars", 0.02, rear, Y, 0.06, B - 0.06, 37)
        for name, y in SIDES.items():
            side = [(0.0, y(d), z) for d, z in _upright(depth, foot)]
            lay(model, f"K-1 {name} wall, upright bars", 0.02, side, X, 0.06, L - BEAM - 0.06, 45)


def _beam_bars(model: Builder) -> None:
    _level_bars(model, "top beam", 0.028, 0.04 - TOP_OUT, h + TOP_OUT - 0.04, H - BEAM + 0.07, H - 0.04, 10)
    for name, y in SIDES.items():
        for depth, foot in ((0.04 - POST_OUT, -0.74), (h + POST_OUT - 0.04, -0.71)):
            post = [(0.0, y(d), z) for d, z in _upright(depth, foot)]
            lay(model, f"K-1 {name} window beam bars", 0.028, post, X, L - BEAM + 0.04, L - 0.04, 10)
    for z in (H - BEAM + 0.05, H - 0.05):
        lay(model, "K-1 tie beam bars", 0.02, [(0, -0.7, z), (0, B + 0.7, z)], X, L - BEAM + 0.07, L - 0.07, 4)


def _assembly_bars(model: Builder) -> None:
    """What SP 63 asks for between the two faces of a deep beam: light bars, and hoops that hold a post's bars."""
    for z in (H - BEAM + 0.07, H - 0.04):
        along_rear = [(0, 0.05, z), (0, B - 0.05, z)]
        lay(model, "K-1 rear top beam assembly bars", 0.016, along_rear, X, -h / 2 - 0.17, -h / 2 + 0.17, 2)
    bars = np.linspace(L - BEAM + 0.04, L - 0.04, 10).tolist()
    for name, y in SIDES.items():
        near, far = sorted((y(h / 2 - 0.15), y(h / 2 + 0.15)))
        faces = sorted((y(-POST_OUT), y(h + POST_OUT)))
        for x in (bars[0], bars[-1]):
            upright = [(x, 0, 0.05), (x, 0, H - BEAM - 0.05)]
            lay(model, f"K-1 {name} window beam assembly bars", 0.016, upright, Y, near, far, 2)
        links, top = f"K-1 {name} window beam links", H - BEAM
        hoops(model, links, Z, (L - BEAM, near - 0.035, 0.02), (L, far + 0.035, top))
        for first, last in ((2, 4), (5, 7)):
            hoops(model, links, Z, (bars[first] - 0.04, faces[0], 0.04), (bars[last] + 0.04, faces[1], top))
