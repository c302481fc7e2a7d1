"""Walls modelled in many ways. Unless a test says otherwise they have the section of the document's example 2."""

import math
from pathlib import Path

import numpy as np
import shapely
from pytest import approx

import ifcverdict
import samples.settling_wall
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from samples.settling_wall import EXAMPLE_2

JOB = Path(samples.settling_wall.__file__).with_name("job.toml").read_text("utf-8")
NO_LOADS = JOB.replace("counterweights =", "# ")
UNSTATED = JOB.replace("drains = true, ", "")
WALL, BLOCK, LOAD = EXAMPLE_2.outlines()
OUTLINES = {"Wall": WALL, "Block": BLOCK, "Counterweight": LOAD}


def add(model, name, start, end, outline=None, ifc_class="IfcBuildingElementProxy", material="B25"):
    ends = [(place, 0, 0) if np.isscalar(place) else place for place in (start, end)]
    return model.prism(ifc_class, OUTLINES[name] if outline is None else outline, *ends, name=name, material=material)


def add_blocks(model, count=6, start=0.0, width=2.0, pitch=2.0, names=("Block", "Counterweight")):
    return [add(model, name, start + i * pitch, start + i * pitch + width) for i in range(count) for name in names]


def loft(model, name, rings, outline=None):
    """A body through rings, each a function from an outline's (y, z) to points of the model."""
    prism = Solid.extruded(OUTLINES[name] if outline is None else outline, Frame(np.zeros(3), np.eye(3)), 1.0)
    count, faces = len(prism.outline), prism.faces
    first, last = (faces < count).all(axis=1), (faces >= count).all(axis=1)
    sides = [faces[~first & ~last] + i * count for i in range(len(rings) - 1)]
    triangles = np.concatenate([faces[first], *sides, faces[last] + (len(rings) - 2) * count])
    vertices = np.concatenate([[ring(y, z) for y, z in prism.outline] for ring in rings])
    return model.mesh("IfcBuildingElementProxy", vertices, triangles, name=name, material="B25")


def on_arc(along, radius):
    """The ring at a length along an arc; the radius is positive where the bank is on the inside."""
    angle = along / radius
    return lambda y, z: ((radius - y) * math.sin(angle), radius - (radius - y) * math.cos(angle), z)


def on_reaches(along, turn):
    """The ring on two straight reaches that meet in a mitre at length 0."""
    if along == 0:
        return lambda y, z: (-y * math.tan(turn / 2), y, z)
    cos, sin = (math.cos(turn), math.sin(turn)) if along > 0 else (1, 0)
    return lambda y, z: (along * cos - y * sin, along * sin + y * cos, z)


def course(outline, bottom, top):
    return outline.intersection(shapely.box(-99, bottom, 99, top))


def checked(folder, model, job=JOB):
    (folder / "job.toml").write_text(job, "utf-8")
    results = ifcverdict.check(model.write(folder / "wall.ifc"), folder / "job.toml")
    return [subject for subject in results.subjects if subject.method == "settling_wall"]


def is_example_2(subject, rel=0.005):
    values = subject.values
    return (values["overturning_ratio"], values["sliding_ratio"]) == approx((1.164, 1.308), rel=rel)


def codes(subjects):
    return {
        check.reason.code.removeprefix("settling_wall_") for each in subjects for check in each.checks if check.reason
    }
