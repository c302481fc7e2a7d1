"""Floors and footings in mm, written with ifcopenshell.api. All concrete is B30, so Rbt = 1.15 MPa.

The slab is 230 thick with its soffit at z = 3000. Its top bars lie 34 and 46 deep, so h0 = 190.
"""

import numpy as np
import shapely

import ifcverdict
from tests.mapping.methods.composite.authored import Authored

HEADER = "Member,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN],Long share"
INNER, EDGE, CORNER = (-3000, -3000), (-200, -3000), (-200, -200)


def plate(model, plan, bottom, top, ifc_class="IfcSlab", name="S"):
    return model.prism(ifc_class, plan, (0, 0, bottom), (0, 0, top), up=(0, 1, 0), name=name, material="B30")


def mat(model, plan, z, inwards, pitch=500):
    left, bottom, right, top = plan.bounds
    for y in np.arange(bottom + 130, top, pitch):
        model.bar([(left + 25, y, z), (right - 25, y, z)], 12)
    for x in np.arange(left + 130, right, pitch):
        model.bar([(x, bottom + 25, z + 12 * inwards), (x, top - 25, z + 12 * inwards)], 12)


def column(model, name, bottom, top, at=(0, 0), size=400, ifc_class="IfcColumn"):
    """Its z axis is the world's X, so a positive My presses the +X side."""
    x, y = at
    section = shapely.box(-size / 2, -size / 2, size / 2, size / 2)
    return model.prism(ifc_class, section, (x, y, bottom), (x, y, top), name=name, material="B30")


def floor(corner=INNER, holes=(), world=None, bars=True, columns=(("C1", 0, 3000),)):
    model = Authored(world=world)
    plan = shapely.box(*corner, 3000, 3000)
    plate(model, plan.difference(shapely.union_all([shapely.box(*hole) for hole in holes])), 3000, 3230)
    if bars:
        mat(model, plan, 3196, -1)
    for each in columns:
        column(model, *each)
    return model


def links(model, rows=(65, 125, 185, 245, 305), pitch=60, sides=range(4)):
    """Square rows of single legs of Ø8 A240."""
    for row in rows:
        half = 200 + row
        for along in np.linspace(-half, half, round(2 * half / pitch), endpoint=False):
            for side in sides:
                x, y = [(half, along), (-along, half), (-half, -along), (along, -half)][side]
                model.bar([(x, y, 3025), (x, y, 3205)], 8, "A240")


def row(name, N, x="", My=0, Mz=0, case="1", share=0):
    """`N` is a compression."""
    return f"{name},{case},{x},{-N},{My},{Mz},0,0,{share}"


def run(folder, model, *rows, header=HEADER, job="", name="S", out=None):
    """The subject of the plate."""
    (folder / "forces.csv").write_text("\n".join([header, *rows]))
    (folder / "job.toml").write_text(job)
    results = ifcverdict.check(model.write(folder / "model.ifc"), folder / "job.toml", folder / "forces.csv", out)
    return next(subject for subject in results.subjects if subject.name == name)


def punching(subject, check_id="rc.punching"):
    return next((check for check in subject.checks if check.id == check_id), None)


def left_out(subject):
    return subject.calculation.left_out is None or any(item.en == "punching" for item in subject.calculation.left_out)
