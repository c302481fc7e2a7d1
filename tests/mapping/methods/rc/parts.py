"""Small models of one member, and the hand formulas that their results are held against."""

import math

import numpy as np

import ifcverdict
from samples.builder import Builder, Circle, Rectangle

RB, RBT, RS, RSC, RSW = 14.5e6, 1.05e6, 435e6, 400e6, 170e6  # B25, A500, A240
LINEAR = {"N": "kN", "My": "kN*m", "Mz": "kN*m", "Qy": "kN", "Qz": "kN"}
PLATE = {"Nx": "kN/m", "Ny": "kN/m", "Mx": "kN*m/m", "My": "kN*m/m", "Mxy": "kN*m/m", "Qx": "kN/m", "Qy": "kN/m"}
OTHER = {"x": "x [m]", "y": "y [m]", "T": "T [kN*m]", "Nxy": "Nxy [kN/m]", "long": "Long share", "My_n": "My_n [kN*m]"}
SHORT_TERM = "[[member]]\nlong_share = 0\n"  # for the rows that give no share


def area(diameter):
    return math.pi * diameter**2 / 4


def block_moment(As, b, h0):
    """SP 63 (8.4) with no compression steel, in kN*m."""
    x = RS * As / (RB * b)
    return RS * As * (h0 - x / 2) / 1e3


def along(model, span, ys, z, diameter, material="A500"):
    if len(ys):
        model.bars([[(span[0], y, z), (span[1], y, z)] for y in ys], diameter, material=material)


def hoops(model, xs, y=0.118, z=0.218, diameter=0.008, material="A240", low=None):
    low = -z if low is None else low
    lines = [[(x, -y, z), (x, -y, low), (x, y, low), (x, y, z), (x, -y, z)] for x in xs]
    model.bars(lines, diameter, 0.014, material=material)


def beam(bottom=True, top=True, pitch=0.15, concrete="B25", rebar="A500", **form):
    """300 x 500 x 6000 along world X: 3Ø20 at h0 = 450, 2Ø10 above, two-leg Ø8 stirrups."""
    model = Builder("test", **form)
    model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (6, 0, 0), name="M", material=concrete)
    if bottom:
        along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02, rebar)
    if top:
        along(model, (0.025, 5.975), (-0.1, 0.1), 0.2, 0.01, rebar)
    if pitch:
        hoops(model, np.arange(0.075, 5.95, pitch))
    return model


def column(height=3.0, ifc_class="IfcColumn", pitch=0.2, **form):
    """400 x 400 with 4Ø25, 50 from the faces."""
    model = Builder("test", **form)
    model.prism(ifc_class, Rectangle(0.4, 0.4), (0, 0, 0), (0, 0, height), name="M", material="B25")
    corners = [(0.15, 0.15), (-0.15, 0.15), (-0.15, -0.15), (0.15, -0.15)]
    model.bars([[(x, y, 0.02), (x, y, height - 0.02)] for x, y in corners], 0.025, material="A500")
    ring = 1.12 * np.array([*corners, corners[0]])
    model.bars([[(x, y, z) for x, y in ring] for z in np.arange(0.1, height, pitch)], 0.008, material="A240")
    return model


def pile(spiral=True, **form):
    """Ø600 x 6000 with 8Ø20 on a radius of 230, and Ø10 at 150."""
    model = Builder("test", **form)
    model.prism("IfcPile", Circle(0.6), (0, 0, 0), (0, 0, 6), name="M", material="B25")
    turns = np.arange(8) * np.pi / 4
    model.bars([[(0.23 * np.cos(t), 0.23 * np.sin(t), z) for z in (0.05, 5.95)] for t in turns], 0.02, material="A500")
    turn = np.linspace(0, 39 * 2 * np.pi, 39 * 36 + 1)
    points = np.column_stack([0.245 * np.cos(turn), 0.245 * np.sin(turn), 0.075 + 0.15 * turn / (2 * np.pi)])
    rings = [np.column_stack([points[:37, :2], np.full(37, z)]) for z in np.arange(0.075, 5.95, 0.15)]
    model.bars([points] if spiral else rings, 0.01, material="A240")
    return model


def slab(bottom=(0.012, 0.2), top=None, skip=lambda y: False, **form):
    """5 x 4 x 0.2 about z = 0. Bars along X are 30 from their face, those along Y one diameter deeper."""
    model = Builder("test", **form)
    model.box("IfcSlab", (0, 0, -0.1), (5, 4, 0.1), name="M", material="B25")
    for layer, side in ((bottom, -1), (top, 1)):
        if layer:
            d, pitch = layer
            along(model, (0.02, 4.98), [y for y in np.arange(pitch / 2, 4, pitch) if not skip(y)], side * 0.07, d)
            z = side * (0.07 - d)
            model.bars([[(x, 0.02, z), (x, 3.98, z)] for x in np.arange(pitch / 2, 5, pitch)], d, material="A500")
    return model


def verdict(folder, model, *rows, job="", columns=LINEAR, otherwise=SHORT_TERM):
    """The subject named M. Each row gives some forces; its other `columns` are zero. `otherwise` opens the job."""
    forces = None
    if rows:
        extra = [key for key in OTHER if any(key in row for row in rows)]
        lines = [",".join(["Name", "Case", *(f"{k} [{unit}]" for k, unit in columns.items()), *map(OTHER.get, extra)])]
        for case, row in enumerate(rows, 1):
            cells = [*(row.get(key, 0) for key in columns), *(row.get(key, "") for key in extra)]
            lines.append(",".join(["M", str(row.get("case", case)), *(c if c == "" else f"{c:.6f}" for c in cells)]))
        forces = folder / "forces.csv"
        forces.write_text("\n".join(lines), encoding="utf-8")
    (folder / "job.toml").write_text(otherwise + job, encoding="utf-8")
    results = ifcverdict.check(model.write(folder / "model.ifc"), folder / "job.toml", forces)
    return next(subject for subject in results.subjects if subject.name == "M")


def find(subject, name):
    return next(check for check in subject.checks if check.id == f"rc.{name}")


def step(check, symbol):
    return [each.value for each in check.steps if each.symbol == symbol][-1]


def causes(subject):
    return {check.reason.code for check in subject.checks if check.reason}
