"""Small structures in mm that can be drawn whole or in pieces, written with ifcopenshell.api."""

from itertools import pairwise

import numpy as np
import shapely
from ifcopenshell.api import aggregate, root

import ifcverdict
from tests.mapping.methods.composite.authored import Authored

LINEAR = "Member,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN],Long share"
PLATE = (
    "Member,Case,x [m],y [m],Nx [kN/m],Ny [kN/m],Mx [kN*m/m],My [kN*m/m],Mxy [kN*m/m],Qx [kN/m],Qy [kN/m],Long share"
)
FAR = [[0.8, -0.6, 0, 41e6], [0.6, 0.8, 0, 308e6], [0, 0, 1, 150e3], [0, 0, 0, 1]]


def contain(model, ifc_class, parts, name="whole"):
    whole = root.create_entity(model.file, ifc_class, name=name)
    aggregate.assign_object(model.file, list(parts), whole)
    return whole


def column_cage(model, bottom, top):
    corners = [(150, 150), (-150, 150), (-150, -150), (150, -150)]
    for x, y in corners:
        model.bar([(x, y, bottom + 25), (x, y, top - 25)], 25)
    for z in range(bottom + 100, top, 300):
        model.bar([(1.12 * x, 1.12 * y, z) for x, y in (*corners, corners[0])], 8, "A240")


def column(levels, classes=None, world=None, form="swept"):
    """400 x 400 with 4Ø25 all the way, in pieces C0, C1 and so on between the levels."""
    model, pieces = Authored(world=world), []
    for number, (bottom, top) in enumerate(pairwise(levels)):
        labels = {"name": f"C{number}", "material": classes[number] if classes else "B25", "form": form}
        pieces.append(model.box("IfcColumn", (-200, -200, bottom), (200, 200, top), **labels))
    column_cage(model, levels[0], levels[-1])
    return model, pieces


def beam_cage(model, start, end, bottom=(-100, 0, 100)):
    for y in bottom:
        model.bar([(start + 25, y, -200), (end - 25, y, -200)], 20)
    for y in (-100, 100):
        model.bar([(start + 25, y, 200), (end - 25, y, 200)], 12)
    for x in range(start + 75, end, 200):
        model.bar([(x, -118, 218), (x, -118, -218), (x, 118, -218), (x, 118, 218), (x, -118, 218)], 8, "A240")


def beam_piece(model, start, end, bottom=-250, top=250, name="B", ifc_class="IfcBeam", material="B25"):
    section = shapely.box(-150, bottom, 150, top)
    return model.prism(ifc_class, section, (start, 0, 0), (end, 0, 0), name=name, material=material)


def mesh(model, length, width, z):
    for y in range(50, width, 200):
        model.bar([(25, y, z), (length - 25, y, z)], 12)
    for x in range(50, length, 200):
        model.bar([(x, 25, z + 12), (x, width - 25, z + 12)], 10)


def slab_piece(model, corners, name="S"):
    plan = shapely.Polygon(np.array(corners, dtype=float))
    return model.prism("IfcSlab", plan, (0, 0, 0), (0, 0, 200), up=(0, 1, 0), name=name, material="B25")


def check(folder, model, *rows, header=LINEAR, job=None, out=None):
    """Every row is of short duration."""
    table = folder / "forces.csv"
    table.write_text("\n".join([header, *(f"{row},0" for row in rows)]))
    return ifcverdict.check(model.write(folder / "model.ifc"), job, table if rows else None, out)


def members(folder, model, job=None):
    """The names of the elements of each joined member, with what `inspect` says of that member."""
    listed = ifcverdict.inspect(model.write(folder / "model.ifc"), job)["members"]
    names = {each["guid"]: each["name"] for each in listed}
    found = {}
    for each in listed:
        if "member" in each:
            found[" ".join(sorted(names[guid] for guid in each["member"]["elements"]))] = each["member"]
    return found


def named(results, name):
    return next(subject for subject in results.subjects if subject.name == name)


def usage(subject, check_id="rc.strength"):
    return max(check.utilisation for check in subject.checks if check.id.startswith(check_id))
