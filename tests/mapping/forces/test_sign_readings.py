"""Verdicts on the model's own analysis results, written through ifcopenshell in the ways that people link them.

The beam is 300 x 600 in B25 with 3 d25 below and 2 d12 above: about 300 kN m sagging and 55 kN m hogging. The column
is 400 x 400 with 4 d20, which squashes at about 2,800 kN. The slab has d12 at 200 each way in each face: 38 kN m/m.
"""

import ifcopenshell
import ifcopenshell.guid
import numpy as np
import pytest

import ifcverdict
from samples import composite_beam
from samples.builder import Builder, Rectangle

JOB = {"member": [{"effective_length_factor": 1.0, "determinate": False, "anchored_ends": True}]}
AXES = {"beam": ((0, 0, 0), (6, 0, 0), (0, 0, 1)), "column": ((0, 0, 0), (0, 0, 3), (1, 0, 0))}


def reinforced(kind):
    model = Builder(kind, unit="m")
    if kind == "slab":
        guid = model.box("IfcSlab", (0, 0, -0.1), (4, 3, 0.1), material="B25")
        for s in (-1, 1):
            model.bars(
                [[(0.03, y, s * 0.07), (3.97, y, s * 0.07)] for y in np.arange(0.1, 3, 0.2)], 0.012, material="A500"
            )
            model.bars(
                [[(x, 0.03, s * 0.058), (x, 2.97, s * 0.058)] for x in np.arange(0.1, 4, 0.2)], 0.012, material="A500"
            )
        return model, guid
    beam = kind == "beam"
    (b, h, length), order = ((0.3, 0.6, 6), [0, 1, 2]) if beam else ((0.4, 0.4, 3), [2, 1, 0])
    guid = model.prism(f"Ifc{kind.title()}", Rectangle(b, h), *AXES[kind], name="M", material="B25")
    y, z = b / 2 - 0.055, h / 2 - 0.055
    layers = [(-z, (-y, 0, y), 0.025), (z, (-y, y), 0.012)] if beam else [(-z, (-y, y), 0.02), (z, (-y, y), 0.02)]
    for level, places, diameter in layers:
        lines = np.array([[(0.03, at, level), (length - 0.03, at, level)] for at in places])
        model.bars(lines[..., order], diameter, material="A500")
    loop = [(i * (y + 0.017), j * (z + 0.017)) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
    lines = np.array([[(x, *corner) for corner in loop] for x in np.arange(0.05, length - 0.03, 0.145)])
    model.bars(lines[..., order], 0.008, material="A500")
    return model, guid


class Analysed:
    """A member with forces in kN and metres."""

    def __init__(self, folder, kind="beam", link="to element", built=None):
        self.folder, (model, guid) = folder, built or reinforced(kind)
        self.ifc = ifcopenshell.file.from_string(model.to_bytes().decode())
        self.item = element = self.ifc.by_guid(guid)
        if link == "direct":
            return
        self.item = self.new("IfcStructuralSurfaceMember" if kind == "slab" else "IfcStructuralCurveMember")
        if kind != "slab" and link != "no topology":
            start, end, up = AXES[kind]
            self.item.Representation = self.topology(self.ifc.createIfcEdge(self.vertex(start), self.vertex(end)))
            self.item.Axis = self.ifc.createIfcDirection(list(map(float, up)))
        first, second = (element, self.item) if link == "to item" else (self.item, element)
        self.new("IfcRelAssignsToProduct", RelatedObjects=[first], RelatingProduct=second)

    def new(self, name, **attributes):
        return self.ifc.create_entity(name, GlobalId=ifcopenshell.guid.new(), **attributes)

    def vertex(self, point):
        return self.ifc.createIfcVertexPoint(self.ifc.createIfcCartesianPoint(list(map(float, point))))

    def topology(self, item):
        shape = self.ifc.createIfcTopologyRepresentation(self.ifc.by_type("IfcRepresentationContext")[0], Items=[item])
        return self.ifc.createIfcProductDefinitionShape(Representations=[shape])

    def load(self, row, kind="IfcStructuralLoadSingleForce"):
        return self.ifc.create_entity(kind, None, *(None if value is None else float(value) for value in row))

    def react(self, name, load, axes="LOCAL", **more):
        reaction = self.new(f"IfcStructural{name}Reaction", AppliedLoad=load, GlobalOrLocal=f"{axes}_COORDS", **more)
        self.new("IfcRelConnectsStructuralActivity", RelatingElement=self.item, RelatedStructuralActivity=reaction)
        return self

    def diagram(self, rows, axes="LOCAL", spread="DISCRETE"):
        loads, places = [self.load(row) for row in rows.values()], [[float(x)] for x in rows]
        return self.react(
            "Curve", self.ifc.createIfcStructuralLoadConfiguration(None, loads, places), axes, PredefinedType=spread
        )

    def point(self, row, at=None, axes="LOCAL"):
        return self.react("Point", self.load(row), axes, Representation=at and self.topology(self.vertex(at)))

    def checked(self, *table):
        self.ifc.write(self.folder / "model.ifc")
        forces = self.folder / "forces.csv"
        forces.write_text("\n".join(["Name;x [m];N [kN];My [kN*m];Mz [kN*m];Qy [kN];Qz [kN]", *table]))
        (subject,) = ifcverdict.check(self.folder / "model.ifc", JOB, forces if table else None).subjects
        return subject


def bending(moment, rest=0):
    return {x: (rest, rest, rest, rest, moment * x * (6 - x) / 9, rest) for x in (0, 1.5, 3, 4.5, 6)}


@pytest.mark.parametrize("link", ["to element", "to item", "no topology", "direct"])
@pytest.mark.parametrize(("moment", "status"), [(20, "pass"), (-120, "review"), (120, "review"), (-400, "fail")])
def test_a_moment_of_open_sign_must_hold_or_fail_both_ways(tmp_path, link, moment, status):
    subject = Analysed(tmp_path, link=link).diagram(bending(moment)).checked()
    assert subject.status == status
    assert (
        subject.calculation.governing.reason and subject.calculation.governing.reason.code == "forces_signs_open"
    ) or status != "review"
    assert any("positive in tension" in note.text.render() for note in subject.calculation.notes)


def test_a_certain_failure_is_measured_by_the_mildest_reading(tmp_path):
    subject = Analysed(tmp_path).diagram(bending(400)).checked()
    (strength,) = (check for check in subject.checks if check.id == "rc.strength")
    assert strength.utilisation == pytest.approx(400 / 300, rel=0.05)


@pytest.mark.parametrize(("moment", "status"), [(20, "not_checked"), (400, "fail")])
def test_an_absent_component_is_not_a_zero(tmp_path, moment, status):
    assert Analysed(tmp_path).diagram(bending(moment, None)).checked().status == status


@pytest.mark.parametrize(("moment", "status"), [(120, "pass"), (400, "fail")])
@pytest.mark.parametrize("rest", [0, None])
def test_a_table_settles_the_signs_but_hides_no_certain_failure(tmp_path, moment, rest, status):
    assert Analysed(tmp_path).diagram(bending(moment, rest)).checked("M;3;0;120;0;0;0").status == status


@pytest.mark.parametrize(("force", "status"), [(1000, "pass"), (3500, "fail")])
def test_a_column_diagram_in_local_or_global_axes(tmp_path, force, status):
    local = {x: (-force, 0, 10, 0, 10 * x - 15, 0) for x in (0, 3)}
    world = {x: (10, 0, -force, 0, 15 - 10 * x, 0) for x in (0, 1.5, 3)}
    assert Analysed(tmp_path, "column").diagram(local).checked().status == status
    assert Analysed(tmp_path, "column", "no topology").diagram(world, "GLOBAL").checked().status == status


@pytest.mark.parametrize(("moment", "status"), [(20, "pass"), (400, "fail")])
def test_single_loads(tmp_path, moment, status):
    row = (0, 0, 0, 0, moment, 0)
    constant = Analysed(tmp_path)
    assert constant.react("Curve", constant.load(row), PredefinedType="CONST").checked().status == status
    assert Analysed(tmp_path).point(row, (3, 0, 0)).checked().status == status
    assert Analysed(tmp_path, link="direct").point(row).checked().status == status


def test_forces_at_the_ends_do_not_pass_a_loaded_span(tmp_path):
    up = (0, 0, 30, 0, 0, 0)
    assert Analysed(tmp_path).point(up, (0, 0, 0)).point(up, (6, 0, 0)).checked().status == "not_checked"
    assert Analysed(tmp_path).point(up).checked().status == "not_checked"
    # If the signs are such that the span hogs, its 10 + 45 kN m take all of the top bars.
    assert Analysed(tmp_path).diagram({x: (0, 0, 30 - 10 * x, 0, 10, 0) for x in (0, 6)}).checked().status == "review"


def test_an_upward_point_reaction_may_be_compression(tmp_path):
    assert Analysed(tmp_path, "column").point((0, 0, 1500, 0, 0, 0), axes="GLOBAL").checked().status == "review"


@pytest.mark.parametrize(("moment", "status"), [(10, "not_checked"), (80, "fail")])
def test_moments_per_metre_in_a_slab(tmp_path, moment, status):
    slab = Analysed(tmp_path, "slab")
    load = slab.load((0, 0, 0, moment, 0, None), "IfcStructuralLoadLinearForce")
    assert slab.react("Surface", load, PredefinedType="CONST").checked().status == status


def test_end_forces_of_one_sign_are_a_diagram_whatever_their_name(tmp_path):
    column = Analysed(tmp_path, "column")
    loads = [column.load((-1500, 0, 0, 0, 0, 0)) for _ in range(2)]
    column.react("Curve", column.ifc.createIfcStructuralLoadConfiguration("End forces", loads, [[0.0], [3.0]]))
    assert column.checked().status == "pass"


@pytest.mark.parametrize(("moment", "fails"), [(30, False), (3000, True)])
def test_a_composite_beam_is_read_in_the_same_way(tmp_path, moment, fails):
    model = composite_beam.build()
    ifc = ifcopenshell.file.from_string(model.to_bytes().decode())
    (steel,) = (beam for beam in ifc.by_type("IfcBeam") if beam.Name == "B1")
    Analysed(tmp_path, link="direct", built=(model, steel.GlobalId)).diagram(bending(moment)).ifc.write(
        tmp_path / "m.ifc"
    )
    (subject,) = (each for each in ifcverdict.check(tmp_path / "m.ifc").subjects if each.method == "composite")
    assert (subject.status == "fail") == fails
    assert any("every reading" in note.text.render() for note in subject.calculation.notes)
