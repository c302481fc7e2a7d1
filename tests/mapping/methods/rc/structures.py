"""Sound structures, detailed as drawings usually show them. Every member with a name in `LIGHT` has to pass."""

from itertools import pairwise, product

import numpy as np
import shapely

import ifcverdict
from samples.builder import Builder, Circle, Pipe, Rectangle
from tests.mapping.methods.rc.parts import LINEAR, PLATE, along, hoops

HELD = """[[member]]
effective_length_factor = 0.8
determinate = false
blinding = true
bends_as_drawn = false
min_end_cover_mm = 0
"""
LIGHT = {  # by the first letter of the name
    "B": [{"My": 20, "Qz": 20, "Mz": 0.3, "Qy": 0.3, "N": -3}, {"My": -8, "Qz": -20}],
    "C": [{"N": -400, "My": 15, "Mz": -10, "Qy": 5, "Qz": 8}],
    "F": [{"My": 10, "Qz": 15}],
    "S": [{"Mx": 8, "My": 6, "Mxy": 1, "Qx": 10, "Qy": 10}, {"Mx": -5, "My": -5, "Qx": 10}],
    "P": [{"Mx": 20, "My": 20, "Qx": 30, "Qy": 30}],
    "W": [{"Ny": -200, "My": 4, "Mx": 2, "Qy": 5}],
}


def verdicts(folder, model, rows=LIGHT, job=HELD):
    """Subjects by name. `rows` gives the forces by a name or its first letter."""
    path = model.write(folder / "model.ifc")
    names = [name for name in model.names if name in rows or name[0] in rows]
    header = [f"{key} [{unit}]" for columns in (LINEAR, PLATE) for key, unit in columns.items()]
    lines = [",".join(["Name", "Case", "x [m]", "y [m]", *header])]
    for name in names:
        for case, row in enumerate(rows.get(name) or rows[name[0]]):
            own = PLATE if name[0] in "SPW" else LINEAR
            cells = [row.get(key, 0) if columns is own else "" for columns in (LINEAR, PLATE) for key in columns]
            lines.append(",".join(map(str, [name, case + 1, row.get("x", ""), row.get("y", ""), *cells])))
    (folder / "forces.csv").write_text("\n".join(lines), encoding="utf-8")
    (folder / "job.toml").write_text(job, encoding="utf-8")
    return {each.name: each for each in ifcverdict.check(path, folder / "job.toml", folder / "forces.csv").subjects}


class Model(Builder):
    def __init__(self, **form):
        super().__init__("test", **form)
        self.names = []

    def named(self, name):
        self.names.append(name)
        return {"name": name, "material": "B25"}

    def main(self, lines, diameter, bend=0.0, material="A500"):
        self.bars(lines, diameter, bend, material=material)

    def links(self, lines, diameter=0.008, bend=0.014):
        self.bars(lines, diameter, bend, material="A240")


def hooked_loop(u0, v0, u1, v1):
    """A stirrup with two 135° hooks at one corner."""
    corners = [(u0, v1), (u0, v0), (u1, v0), (u1, v1), (u0, v1)]
    return [(u0 + 0.07, v1 - 0.05), *corners, (u0 + 0.05, v1 - 0.07)]


def spaced(start, end, pitch):
    return np.linspace(start, end, int(np.ceil((end - start) / pitch - 1e-9)) + 1)


def mats(model, low, high, levels, diameter=0.012, pitch=0.2, holes=(), place=lambda p: p, material="A500"):
    """A mat at each (level along x, level along y), cut round the holes."""
    plan = shapely.box(*low, *high).buffer(-0.03, join_style="mitre")
    plan = plan.difference(shapely.union_all([shapely.box(*hole).buffer(0.035, join_style="mitre") for hole in holes]))
    for pair, axis in product(levels, (0, 1)):
        lines = []
        for across in np.arange(low[1 - axis] + pitch / 2, high[1 - axis], pitch):
            line = shapely.LineString([(along, across)[:: 1 - 2 * axis] for along in (-99, 99)])
            lines += [[place((*p, pair[axis])) for p in part.coords] for part in shapely.get_parts(plan & line)]
        model.main([line for line in lines if line], diameter, material=material)


def frame(joined, depth=0.55, stair=False):
    """Two bays and two storeys. `joined` cuts beams by slabs and columns; otherwise all of them overlap."""
    model, a = Model(bars="group"), 0.15
    for i, x in enumerate((0, 6, 12)):
        model.box("IfcFooting", (x - 1, -1, -0.7), (x + 1, 1, 0), **model.named(f"P{i}"))
        mats(model, (x - 1, -1), (x + 1, 1), [(-0.64, -0.624)], 0.016)
        corners = list(product((-1, 1), repeat=2))
        feet = [
            [(x + u * 0.5, v * 0.13, -0.606), *((x + u * a, v * 0.13, z) for z in (-0.606, 1.1))] for u, v in corners
        ]
        model.main(feet, 0.02, 0.05)
        for storey, z in enumerate((0, 3.3)):
            top = z + 3.3 - 0.2 * joined
            model.box("IfcColumn", (x - 0.2, -0.2, z), (x + 0.2, 0.2, top), **model.named(f"C{i}{storey}"))
            line = [(a, z + 0.01), (a, 6.56)] if storey else [(a, 0.01), (a, 3.0), (0.13, 3.25), (0.13, 4.4)]
            model.main([[(x + u * a, v * w, h) for w, h in line] for u, v in corners], 0.02, 0.1)
            ring = hooked_loop(x - 0.164, -0.164, x + 0.164, 0.164)
            model.links([[(*p, h) for p in ring] for h in spaced(z + 0.05, z + 3.25 - depth, 0.2)])
    for storey, top in enumerate((3.3, 6.6)):
        slab = model.box("IfcSlab", (-0.2, -2, top - 0.2), (12.2, 2, top), **model.named(f"S{storey}"))
        holes = [(2, 0.15, 4, 1.2)] * stair
        for x0, y0, x1, y1 in holes:
            model.opening(slab, (x0, y0, top - 1), (x1, y1, top + 1))
        levels = [(top - 0.158, top - 0.17), (top - 0.042, top - 0.03)]
        for pair in levels:  # bars along the beam are left out over it, bars across run through
            ys = [y for y in np.arange(-1.9, 2, 0.2) if abs(y) > 0.2]
            spans = lambda y: [(-0.17, 1.97), (4.03, 12.17)] if stair and 0.15 < y < 1.2 else [(-0.17, 12.17)]  # noqa: E731
            model.main([[(x, y, pair[0]) for x in span] for y in ys for span in spans(y)], 0.012)
            spans = lambda x: [(-1.97, 0.12), (1.23, 1.97)] if stair and 2 < x < 4 else [(-1.97, 1.97)]  # noqa: E731
            model.main(
                [[(x, y, pair[1]) for y in span] for x in np.arange(-0.1, 12.2, 0.2) for span in spans(x)], 0.012
            )
        low, high = top - depth + 0.045, top - 0.06
        for bay, (x0, x1) in enumerate(pairwise((0, 6, 12))):
            inset = 0.2 * joined
            corner = (x1 - inset, 0.15, top - inset)
            model.box("IfcBeam", (x0 + inset, -0.15, top - depth), corner, **model.named(f"B{bay}{storey}"))
            along(model, (x0 - 0.15, x1 + 0.15), np.array([-0.1, 0.08]) + 0.02 * bay, low, 0.02)
            along(model, (x0 + 0.9, x1 - 0.9), (-0.1, 0.1), low + 0.05, 0.016)
            along(model, (x0 + 1.3, x1 - 1.3), (-0.084, 0.084), high, 0.012)
            xs = [*spaced(x0 + 0.25, x0 + 1.5, 0.1)[:-1], *spaced(x0 + 1.5, x1 - 1.5, 0.2)[:-1]]
            ring = hooked_loop(-0.114, low - 0.014, 0.114, high + 0.014)
            model.links([[(x, *p) for p in ring] for x in (*xs, *spaced(x1 - 1.5, x1 - 0.25, 0.1))])
        ys = (-0.1, 0, 0.1)
        along(model, (4.4, 7.6), ys, high, 0.02)
        for end, tip in ((-0.15, 1.6), (12.15, 10.4)):
            model.main([[(end, y, high - 0.4), (end, y, high), (tip, y, high)] for y in ys], 0.02, 0.06)
    return model


def plain(length=6.0, separate=False):
    """Bars flush with the ends, stirrups on the end faces, sharp corners."""
    model = Model()
    model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (length, 0, 0), **model.named("B"))
    along(model, (0, length), (-0.1, 0, 0.1), -0.2, 0.02)
    along(model, (0, length), (-0.1, 0.1), 0.2, 0.012)
    ring = [(-0.114, 0.214), (-0.114, -0.214), (0.114, -0.214), (0.114, 0.214), (-0.114, 0.214)]
    lines = list(pairwise(ring)) if separate else [ring]
    model.links([[(x, *p) for p in line] for line in lines for x in spaced(0, length, 0.15)], bend=0)
    return model


def shaped(outline, bottom, top, loops, side=()):
    model = Model()
    model.prism("IfcBeam", shapely.Polygon(outline), (0, 0, 0), (6, 0, 0), **model.named("B"))
    for places, diameter in ((bottom, 0.02), (top, 0.016), (side, 0.01)):
        for y, z in places:
            along(model, (0.02, 5.98), [y], z, diameter)
    model.links([[(x + 0.008 * i, *p) for p in loop] for i, loop in enumerate(loops) for x in spaced(0.05, 5.9, 0.15)])
    return model


def mirrored(half):
    return [*half, *((-y, z) for y, z in half[::-1])]


def deep_with_four_legs():
    loops = [hooked_loop(-0.214, 0.036, 0.08, 0.864), hooked_loop(-0.08, 0.036, 0.214, 0.864)]
    loops += [[(-0.15, 0.42), (-0.215, 0.44), (-0.215, 0.465), (0.215, 0.465), (0.215, 0.44), (0.15, 0.42)]]
    row = (-0.2, -0.066, 0.066, 0.2)
    bottom = [(y, z) for y in row for z in (0.05, 0.1)]
    outline = mirrored([(0.25, 0), (0.25, 0.9)])
    return shaped(outline, bottom, [(y, 0.85) for y in row], loops, [(-0.2, 0.45), (0.2, 0.45)])


def open_tee():
    outline = mirrored([(0.125, 0), (0.125, 0.45), (0.5, 0.45), (0.5, 0.6)])
    loops = [[(-0.2, 0.565), (-0.09, 0.565), (-0.09, 0.035), (0.09, 0.035), (0.09, 0.565), (0.2, 0.565)]]
    loops += [[(-0.48, 0.572), (0.48, 0.572)]]
    return shaped(outline, mirrored([(0.075, 0.05)]), mirrored([(0.075, 0.55), (0.42, 0.55)]), loops)


def ledge():
    outline = [(-0.15, 0), (0.35, 0), (0.35, 0.25), (0.15, 0.25), (0.15, 0.6), (-0.15, 0.6)]
    loops = [hooked_loop(-0.114, 0.036, 0.114, 0.564), hooked_loop(-0.114, 0.036, 0.314, 0.214)]
    return shaped(outline, [(y, 0.05) for y in (-0.1, 0.1, 0.3)], mirrored([(0.1, 0.55)]), loops, [(0.3, 0.2)])


def i_beam():
    half = [(0.2, 0), (0.2, 0.15), (0.06, 0.22), (0.06, 0.68), (0.2, 0.75), (0.2, 0.9)]
    loops = [[(y, 0.03), (y, 0.87)] for y in (-0.025, 0.025)]
    loops += [hooked_loop(-0.165, z, 0.165, z + 0.085) for z in (0.035, 0.78)]
    return shaped(mirrored(half), mirrored([(0.15, 0.05), (0.05, 0.05)]), mirrored([(0.15, 0.85)]), loops)


def bent_up():
    model = plain()
    model.main(
        [[(0.03, 0, 0.2), (0.6, 0, 0.2), (0.95, 0, -0.15), (5.05, 0, -0.15), (5.4, 0, 0.2), (5.97, 0, 0.2)]], 0.02, 0.2
    )
    return model


def haunched():
    model = Model()
    side = shapely.Polygon([(0, -0.55), (1.2, -0.25), (4.8, -0.25), (6, -0.55), (6, 0.25), (0, 0.25)])
    model.prism("IfcBeam", side, (0, 0.15, 0), (0, -0.15, 0), **model.named("B"))
    along(model, (0.02, 5.98), (-0.1, 0.1), -0.2, 0.02)
    along(model, (0.02, 5.98), (-0.1, 0, 0.1), 0.2, 0.016)
    model.main([[(abs(s - 0.03), y, -0.49), (abs(s - 1.9), y, -0.0225)] for y in (-0.05, 0.05) for s in (0, 6)], 0.016)
    for x in spaced(0.05, 5.95, 0.15):
        hoops(model, [x], low=-0.215 - max(1.2 - min(x, 6 - x), 0) / 4)
    return model


def sloping():
    """Plumb ends and plumb stirrups on a slope of 1 in 3."""
    model = Model()
    side = shapely.Polygon([(0, -0.25), (6, 1.75), (6, 2.25), (0, 0.25)])
    model.prism("IfcBeam", side, (0, 0.15, 0), (0, -0.15, 0), **model.named("B"))
    model.main([[(x, y, z + x / 3) for x in (0.03, 5.97)] for y in (-0.1, 0.1) for z in (-0.195, 0.195)], 0.02)
    ring = hooked_loop(-0.114, -0.21, 0.114, 0.21)
    model.links([[(x, y, z + x / 3) for y, z in ring] for x in spaced(0.05, 5.95, 0.15)])
    return model


def skew():
    model = Model()
    model.plan(
        "IfcBeam",
        shapely.Polygon([(-0.15, -0.15), (5.85, -0.15), (6.15, 0.15), (0.15, 0.15)]),
        -0.25,
        0.25,
        **model.named("B"),
    )
    model.main([[(0.04 + y, y, z), (5.96 + y, y, z)] for y in (-0.1, 0.1) for z in (-0.2, 0.2)], 0.02)
    hoops(model, spaced(0.18, 5.82, 0.15))
    return model


def pile(hollow):
    model = Model()
    model.prism("IfcPile", Pipe(0.8, 0.14) if hollow else Circle(0.8), (0, 0, -8), (0, 0, 0), **model.named("C"))
    model.box("IfcFooting", (-1, -1, -0.05), (1, 1, 0.8), **model.named("P"))
    mats(model, (-1, -1), (1, 1), [(0.06, 0.076)], 0.016)
    turns = np.arange(12) * np.pi / 6
    model.main([[(0.33 * np.cos(t), 0.33 * np.sin(t), z) for z in (-7.95, 0.6)] for t in turns], 0.016)
    z = np.linspace(-7.93, -0.05, 40 * 24)
    model.links([np.column_stack([0.343 * np.cos(z * 10 * np.pi), 0.343 * np.sin(z * 10 * np.pi), z])], bend=0)
    return model


def strip_footing():
    model = Model()
    model.box("IfcFooting", (0, -0.4, -0.4), (8, 0.4, 0), **model.named("F"))
    along(model, (0.04, 7.96), np.linspace(-0.33, 0.33, 5), -0.335, 0.012)
    model.main([[(x, -0.36, -0.347), (x, 0.36, -0.347)] for x in spaced(0.1, 7.9, 0.2)], 0.012)
    return model


def flat_slab(edge_bars=True, chairs=True, drop=False, size=12.0, holes=((2, 2, 3.2, 3),)):
    model = Model(bars="group")
    slab = model.box("IfcSlab", (0, 0, -0.35 if drop else -0.2), (size, size, 0), **model.named("S"))
    for x0, y0, x1, y1 in holes:
        model.opening(slab, (x0, y0, -1), (x1, y1, 1))
    if drop:
        rest = shapely.box(-1, -1, size + 1, size + 1) - shapely.box(4.8, 4.8, 7.2, 7.2)
        model.prism_opening(slab, rest, (0, 0, -0.5), (0, 0, -0.2), (0, 1, 0))
        mats(model, (4.8, 4.8), (7.2, 7.2), [(-0.32, -0.31)], 0.01)
    mats(model, (0, 0), (size, size), [(-0.17, -0.158), (-0.03, -0.042)], holes=holes)
    for order, low, high in ((1, -0.17, -0.03), (-1, -0.158, -0.042)):
        for cx, cy in product(np.arange(6, size - 1, 6), repeat=2):
            rows = enumerate(np.arange(-1.2, 1.3, 0.2))
            model.main(
                [[(*(cx + s + 0.3 * (-1) ** i, cy + y)[::order], high) for s in (-1.3, 1.3)] for i, y in rows], 0.016
            )
        u = [(0.62, low), (0.03, low), (0.03, high), (0.62, high)]
        lines = [[(*(abs(s - x), y)[::order], z) for x, z in u] for y in np.arange(0.112, size, 0.2) for s in (0, size)]
        if edge_bars:
            model.main(lines, 0.012, 0.03)
    chair = [
        (0, 0.25, -0.158),
        (0, 0, -0.158),
        (0, 0, -0.053),
        (0.3, 0, -0.053),
        (0.3, 0, -0.158),
        (0.3, -0.25, -0.158),
    ]
    if chairs:
        spots = [
            p
            for p in product(np.arange(0.92, size - 1, 1), repeat=2)
            if not any(shapely.box(*h).distance(shapely.Point(p)) < 0.5 for h in holes)
        ]
        model.links([np.add(chair, (*p, 0)) for p in spots], 0.01, 0.02)
    return model


def wall(central=False):
    """With a door and a window, on a raft with starter bars, and turning a corner."""
    model = Model(bars="group")
    model.box("IfcSlab", (-1, -1, -0.6), (7, 5, 0), name="raft", material="B25")
    first = model.box("IfcWall", (0, -0.1, 0), (6, 0.1, 3), **model.named("W1"))
    model.box("IfcWall", (0, 0.1, 0), (0.2, 4, 3), **model.named("W2"))
    holes = [(1.2, -1, 2.2, 2.1), (3.4, 0.9, 4.8, 2.3)]
    for x0, z0, x1, z1 in holes:
        model.opening(first, (x0, -1, z0), (x1, 1, z1))
    levels = [(0.014, 0)] if central else [(-0.068, -0.056), (0.068, 0.056)]
    size = 0.014 if central else 0.012
    mats(model, (0, 0), (6, 3), levels, size, holes=holes, place=lambda p: (p[0], p[2], p[1]))
    mats(model, (0.1, 0), (4, 3), levels, size, place=lambda p: (0.1 + p[2], p[0], p[1]))
    for outer, inner in levels:
        xs = [x for x in np.arange(0.112, 6, 0.2) if not 1.15 < x < 2.25]
        model.main([[(x, inner, -0.5), (x, inner, 0.62)] for x in xs], 0.012)
        corner = [(0.75, outer), (0.1 + outer, outer), (0.1 + outer, 0.75)]
        model.main([[(*p, z) for p in corner] for z in np.arange(0.112, 3, 0.2)], 0.012, 0.03)
    if not central:
        spots = product((0.5, 0.9, 2.5, 2.9, 5.1, 5.5), np.arange(0.3, 3, 0.4))
        tie = [(-0.05, -0.072), (0.012, -0.072), (0.012, 0.072), (-0.05, 0.072)]
        model.links([[(x + u, y, z + 0.012) for u, y in tie] for x, z in spots], 0.006, 0.01)
        model.main([[(0.7, y, 2.2), (2.7, y, 2.2)] for y in (-0.06, 0.06)], 0.016)
        model.main([[(3.4 - s, y, 2.36 - s) for s in (-0.45, 0.45)] for y in (-0.04, 0.04)], 0.012)
    return model


def stepped_pad():
    model = Model()
    pad = model.box("IfcFooting", (-1.2, -1.2, 0), (1.2, 1.2, 1.5), **model.named("P"))
    around = shapely.box(-2, -2, 2, 2) - shapely.box(-0.45, -0.45, 0.45, 0.45)
    model.prism_opening(pad, around, (0, 0, 0.45), (0, 0, 2), (0, 1, 0))
    mats(model, (-1.2, -1.2), (1.2, 1.2), [(0.05, 0.066)], 0.016)
    model.main([[(x, y, 0.09), (x, y, 1.45)] for x, y in product((-0.38, 0.38), repeat=2)], 0.016)
    model.links([[(*p, z) for p in hooked_loop(-0.392, -0.392, 0.392, 0.392)] for z in np.arange(0.5, 1.45, 0.2)])
    return model


def corbel():
    model = Model()
    column = model.box("IfcColumn", (-0.25, -0.25, 0), (0.55, 0.25, 5), **model.named("C"))
    model.opening(column, (0.25, -1, -1), (1, 1, 3.5))
    model.opening(column, (0.25, -1, 4), (1, 1, 6))
    model.main([[(x, y, 0.02), (x, y, 4.98)] for x, y in product((-0.2, 0, 0.2), repeat=2) if x or y], 0.02)
    model.links([[(*p, z) for p in hooked_loop(-0.214, -0.214, 0.214, 0.214)] for z in spaced(0.05, 4.95, 0.25)])
    model.main([[(-0.2, y, 3.6), (-0.2, y, 3.95), (0.5, y, 3.95), (0.5, y, 3.6)] for y in (-0.1, 0.1)], 0.016, 0.04)
    return model


SOUND = {
    "stepped pad": stepped_pad,
    "corbel": corbel,
    "frame, joined": lambda: frame(True),
    "frame, overlapping": lambda: frame(False),
    "frame, shallow beams": lambda: frame(True, 0.36),
    "frame with a stair opening": lambda: frame(True, stair=True),
    "plain": plain,
    "separate legs": lambda: plain(separate=True),
    "short": lambda: plain(1.2),
    "four legs": deep_with_four_legs,
    "open tee": open_tee,
    "ledge": ledge,
    "I": i_beam,
    "bent-up": bent_up,
    "haunched": haunched,
    "sloping": sloping,
    "skew": skew,
    "pile": lambda: pile(False),
    "hollow pile": lambda: pile(True),
    "strip footing": strip_footing,
    "flat slab": flat_slab,
    "drop panel": lambda: flat_slab(False, False, True),
    "wall": wall,
    "central mat": lambda: wall(True),
}
