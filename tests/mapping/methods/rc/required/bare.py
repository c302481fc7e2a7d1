"""Members with no bars, drawn with IfcOpenShell's own API, and their verdicts."""

import ifcopenshell.api as api
import numpy as np
from ifcopenshell.api import aggregate, context, geometry, material, pset, root, unit

import ifcverdict
from tests.mapping.methods.rc.parts import LINEAR, PLATE

KNOWN = {"long_share": 0, "load_safety_factor": 1.15}


class Model:
    def __init__(self):
        self.ifc = api.run("project.create_file", version="IFC4")
        project = root.create_entity(self.ifc, "IfcProject", name="P")
        unit.assign_unit(self.ifc)  # millimetres
        whole = context.add_context(self.ifc, "Model")
        self._body = context.add_context(self.ifc, "Model", "Body", "MODEL_VIEW", parent=whole)
        aggregate.assign_object(self.ifc, [root.create_entity(self.ifc, "IfcSite")], project)

    def add(self, ifc_class, name, plan, height, at=(0, 0, 0), concrete="B25", along_x=False):
        """A `plan` of points or of two sizes, raised by `height`; or swept `along_x` as a (y, z) outline."""
        ifc = self.ifc
        if np.ndim(plan) == 1:
            plan = [(0, 0), (plan[0], 0), plan, (0, plan[1])]
        element = root.create_entity(ifc, ifc_class, name=name)
        points = [ifc.createIfcCartesianPoint((1000.0 * x, 1000.0 * y)) for x, y in plan]
        profile = ifc.createIfcArbitraryClosedProfileDef("AREA", None, ifc.createIfcPolyline([*points, points[0]]))
        geometry.assign_representation(
            ifc, element, geometry.add_profile_representation(ifc, self._body, profile, height)
        )
        matrix = np.eye(4)
        if along_x:
            matrix[:3, :3] = [(0, 0, 1), (1, 0, 0), (0, 1, 0)]
        matrix[:3, 3] = at
        geometry.edit_object_placement(ifc, element, matrix)
        material.assign_material(ifc, [element], material=material.add_material(ifc, concrete))
        return element

    def beam(self, name="M", length=6.0, **more):
        return self.add("IfcBeam", name, (0.3, 0.5), length, along_x=True, **more)

    def describe(self, element, name, **properties):
        pset.edit_pset(self.ifc, pset.add_pset(self.ifc, element, name), properties=properties)

    def check(self, folder, *members, rows=(), plate=False, **more):
        """`members` are the job's `[[member]]` entries. Each row has a name, or is for M."""
        self.ifc.write(str(folder / "model.ifc"))
        columns = PLATE if plate else LINEAR
        places = [key for key in "xy" if any(key in row for row in rows)]
        lines = [
            ["Name", "Case", *(f"{key} [{own}]" for key, own in columns.items()), *(f"{key} [m]" for key in places)]
        ]
        for row in rows:
            lines.append(
                [row.get("name", "M"), 1, *(row.get(key, 0) for key in columns), *(row[key] for key in places)]
            )
        (folder / "forces.csv").write_text("\n".join(",".join(map(str, line)) for line in lines), encoding="utf-8")
        job = {"member": [KNOWN, *members]}
        return ifcverdict.check(folder / "model.ifc", job, folder / "forces.csv" if rows else None, **more)


def typed(forces, **keys):
    """An `[[rc]]` entry of B25, 6 m long, under one row or several. The forces that a row leaves out are zero."""
    names = [
        f"{key}_{own.replace('*', '').replace('/', '_per_')}"
        for key, own in (PLATE if keys["kind"] in ("slab", "wall") else LINEAR).items()
    ]
    rows = [dict.fromkeys(names, 0) | row for row in (forces if isinstance(forces, list) else [forces])]
    entry = {"concrete": "B25", "length_m": 6, **KNOWN, **keys, "forces": rows}
    return ifcverdict.calc({"rc": [{key: value for key, value in entry.items() if value is not None}]}).subjects[0]


def unmet(subject):
    return {
        check.id: check.status.value for check in subject.checks if check.status.value not in ("pass", "not_applicable")
    }


def notes(subject):
    return " ".join(str(note.text) for note in subject.calculation.notes)
