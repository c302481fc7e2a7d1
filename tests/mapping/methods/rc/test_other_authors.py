"""Members written with ifcopenshell.api, extruded the other way round, with most steel in one corner.

Which moments that corner resists follows from the documented axes alone.
"""

import ifcopenshell.api
import numpy as np
import pytest
from ifcopenshell.util.shape_builder import ShapeBuilder

from tests.mapping.methods.rc.parts import find, verdict

X, Y, Z = np.eye(3)


class Authored:
    def __init__(self):
        self.file = ifcopenshell.api.run("project.create_file", version="IFC4")
        self.run("root.create_entity", ifc_class="IfcProject", name="P")
        self.run("unit.assign_unit", units=[self.run("unit.add_si_unit", unit_type="LENGTHUNIT")])
        parent = self.run("context.add_context", context_type="Model")
        self.body = self.run(
            "context.add_context",
            context_type="Model",
            context_identifier="Body",
            target_view="MODEL_VIEW",
            parent=parent,
        )
        self.shapes = ShapeBuilder(self.file)

    def run(self, verb, **arguments):
        return ifcopenshell.api.run(verb, self.file, **arguments)

    def add(self, ifc_class, name, material, items, matrix):
        element = self.run("root.create_entity", ifc_class=ifc_class, name=name)
        self.run("geometry.edit_object_placement", product=element, matrix=matrix)
        shape = self.shapes.get_representation(self.body, items)
        self.run("geometry.assign_representation", product=element, representation=shape)
        self.run(
            "material.assign_material", products=[element], material=self.run("material.add_material", name=material)
        )

    def bars(self, lines, diameter):
        curves = [self.shapes.polyline([tuple(map(float, point)) for point in line]) for line in lines]
        items = [self.shapes.create_swept_disk_solid(curve, diameter / 2) for curve in curves]
        self.add("IfcReinforcingBar", "bars", "А500С", items, np.eye(4))

    def write(self, path):
        self.file.write(str(path))
        return path


def member(ifc_class, x, z):
    """300 x 500 x 5000 with these axes by the documents' rule: Ø32 at (-y, -z), and Ø10 in the other corners."""
    model, y = Authored(), np.cross(z, x)
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([z, y, -x, 5 * x])
    profile = model.file.createIfcRectangleProfileDef("AREA", None, None, 0.5, 0.3)
    model.add(ifc_class, "M", "Бетон В25", [model.shapes.extrude(profile, 5.0)], matrix)
    for u, v, diameter in ((-1, -1, 0.032), (1, -1, 0.01), (1, 1, 0.01), (-1, 1, 0.01)):
        model.bars([[s * x + 0.1 * u * y + 0.2 * v * z for s in (4.98, 0.02)]], diameter)
    return model


@pytest.mark.parametrize(
    ("ifc_class", "x", "z"),
    [
        ("IfcBeam", X, Z),
        ("IfcBeam", Y, Z),
        ("IfcBeam", 0.6 * X - 0.8 * Y, Z),
        ("IfcBeam", 0.8 * X - 0.6 * Z, 0.6 * X + 0.8 * Z),
        ("IfcColumn", Z, X),
        ("IfcColumn", Z, Y),
        ("IfcColumn", Z, 0.6 * X - 0.8 * Y),
    ],
)
def test_positive_moments_stretch_the_negative_sides(tmp_path, ifc_class, x, z):
    """2Ø10 carry about 31 kN*m about y and 18 about z."""
    model = member(ifc_class, x, z)
    rows = ({"My": 60}, {"My": -60}, {"Mz": 32}, {"Mz": -32})
    assert [find(verdict(tmp_path, model, row), "strength").status for row in rows] == ["pass", "fail"] * 2
