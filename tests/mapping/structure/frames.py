"""Members made straight from boxes, with no IFC file, and the framing that they make."""

import numpy as np
import shapely

from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from ifc_io.model import Material, Member, Model
from ifc_io.read.hosting import Neighbours
from ifc_io.read.roles import Role, classify
from mapping.grades import Grades
from mapping.structure.framing import Framing

B25 = "Concrete B25"


def placed(degrees, shift=(41000.0, 308000.0, 150.0)):
    matrix, turn = np.eye(4), np.radians(degrees)
    matrix[:2, :2] = [[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]]
    matrix[:3, 3] = shift
    return matrix


class Frames:
    """`meshes` gives every body as plain triangles, as a faceted export does."""

    def __init__(self, matrix=None, meshes=False):
        self.members, self.matrix, self.meshes = [], np.eye(4) if matrix is None else matrix, meshes

    def solid(self, role, solid, material=B25, **more):
        solid = solid.moved(self.matrix)
        if self.meshes:
            solid = Solid(solid.vertices, solid.faces)
        kind, shape = classify(solid, Role[role.upper()], pile=False)
        sizes = {name: getattr(shape, name) for name in ("length", "area", "width", "thickness", "curved", "frame")}
        name = f"{role} {len(self.members)}"
        materials = (Material(material),) if material else ()
        member = Member(
            guid=name,
            name=name,
            ifc_class="Ifc" + role.title(),
            kind=kind,
            solid=solid,
            materials=materials,
            **sizes,
            **more,
        )
        self.members.append(member)
        return member

    def plan(self, role, polygon, bottom, top, material=B25, **more):
        upright = Frame(np.array([0.0, 0.0, bottom]), np.eye(3)[[2, 0, 1]])
        return self.solid(role, Solid.extruded(polygon, upright, top - bottom), material, **more)

    def box(self, role, low, high, material=B25, **more):
        return self.plan(role, shapely.box(*low[:2], *high[:2]), low[2], high[2], material, **more)

    def column(self, x, y, bottom, top, size=0.4):
        return self.box("column", (x - size / 2, y - size / 2, bottom), (x + size / 2, y + size / 2, top))

    def framing(self, settings=None):
        members = tuple(self.members)

        return Framing(Model((), members, (), {}, {}, frozenset, Neighbours(members)), Grades(), settings or {})
