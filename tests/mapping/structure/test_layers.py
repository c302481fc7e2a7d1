"""A layered plate gets the verdict of its concrete drawn alone. Expected sizes are those that the tests draw."""

from itertools import pairwise

import numpy as np
import pytest

import ifcverdict
from tests.ifc_io.read.step import Step, enum

ROW = "Name,Nx [kN/m],Ny [kN/m],Mx [kN*m/m],My [kN*m/m],Mxy [kN*m/m],Qx [kN/m],Qy [kN/m]\nM,0,0,20,20,0,5,5"
FINISHED = (("Concrete B25", 200), ("Mineral wool", 100), ("Plaster", 20))


def assign(step, elements, material):
    step.rooted("IfcRelAssociatesMaterial", None, None, elements, material)


def material(step, name):
    return name and step("IfcMaterial", name, None, None)


def layer_set(step, layers):
    listed = [step("IfcMaterialLayer", material(step, name), float(size), *[None] * 5) for name, size in layers]
    return step("IfcMaterialLayerSet", listed, None, None)


class Plate:
    """3 m square. `depth` runs up through a slab, and along Y through a wall."""

    def __init__(self, ifc_class, mats=(35, 165)):
        self.step, self.ifc_class = Step(), ifc_class
        disks = []
        for depth in mats:
            for across in range(100, 3000, 200):
                for ends in (
                    [(30, across, depth), (2970, across, depth)],
                    [(across, 30, depth), (across, 2970, depth)],
                ):
                    disks.append(self.step.disk(self.step.polyline(*(self.point(*end) for end in ends))))
        if disks:
            assign(self.step, [self.step.element("IfcReinforcingBar", disks)], material(self.step, "A500"))

    def point(self, x, y, depth):
        return (x, y, depth) if self.ifc_class == "IfcSlab" else (x, depth, y)

    def box(self, low, high):
        return self.step.box(self.point(0, 0, low), self.point(3000, 3000, high))

    def boxes(self, layers):
        faces = np.cumsum([0, *(size for _, size in layers)]).tolist()
        return [self.box(low, high) for low, high in pairwise(faces)]

    def add(self, items, made_of):
        element = self.step.element(self.ifc_class, items, label="M")
        assign(self.step, [element], made_of)
        return element

    def usage(self, layers, sense, offset):
        axis = enum("AXIS3" if self.ifc_class == "IfcSlab" else "AXIS2")
        return self.step("IfcMaterialLayerSetUsage", layer_set(self.step, layers), axis, enum(sense), offset, None)

    def check(self, folder):
        self.path = folder / "model.ifc"
        self.path.write_bytes(self.step.to_bytes())
        (folder / "forces.csv").write_text(ROW, encoding="utf-8")
        return ifcverdict.check(self.path, forces=folder / "forces.csv")


def outcome(results):
    return {each.id: (each.status, round(each.utilisation or 0, 4)) for each in results.subjects[0].calculation.checks}


def with_aspects(plate):
    step, items, constituents = plate.step, plate.boxes(FINISHED), []
    for number, ((name, _), item) in enumerate(zip(FINISHED, items, strict=True)):
        step("IfcShapeAspect", [step.shape([item])], f"Layer {number}", None, enum("U"), None)
        constituents.append(step("IfcMaterialConstituent", f"Layer {number}", None, material(step, name), None, None))
    return plate.add(items, step("IfcMaterialConstituentSet", None, None, constituents[::-1]))


WAYS = {
    "usage": lambda p: p.add([p.box(0, 320)], p.usage(FINISHED, "POSITIVE", 0.0)),
    "usage from the far face": lambda p: p.add([p.box(0, 320)], p.usage(FINISHED[::-1], "NEGATIVE", 320.0)),
    "bars alone": lambda p: p.add([p.box(0, 320)], layer_set(p.step, FINISHED[::-1])),
    "air gap": lambda p: p.add([p.box(0, 300)], layer_set(p.step, (("B25", 200), (None, 100)))),
    "thin plaster": lambda p: p.add([p.box(0, 215)], layer_set(p.step, (("Plaster", 15), ("B25", 200)))),
    "both sides": lambda p: p.add([p.box(-9, 209)], layer_set(p.step, (("Putz", 9), ("B25", 200), ("Putz", 9)))),
    "a solid each": lambda p: p.add(p.boxes(FINISHED), layer_set(p.step, FINISHED)),
    "aspects": with_aspects,
}


@pytest.mark.parametrize("ifc_class", ["IfcSlab", "IfcWall"])
@pytest.mark.parametrize("way", WAYS)
def test_layers_change_no_verdict(tmp_path, ifc_class, way):
    plain, layered = Plate(ifc_class), Plate(ifc_class)
    alone, element = plain.add([plain.box(0, 200)], material(plain.step, "B25")), WAYS[way](layered)
    for plate, host in ((plain, alone), (layered, element)):
        plate.step.opening(host, [plate.step.box(plate.point(1140, 1140, -99), plate.point(1260, 1260, 999))])
    expected, found = plain.check(tmp_path), layered.check(tmp_path)
    assert found.model.members[0].solid.volume == pytest.approx((9 - 0.12**2) * 0.2)
    assert outcome(found) == outcome(expected)
    assert found.subjects[0].utilisation > 0.3


@pytest.mark.parametrize("offset", [320.0, -320.0])  # Renga gives the offset the other sign
def test_the_usage_alone_places_the_concrete(tmp_path, offset):
    plate = Plate("IfcSlab", mats=())
    plate.add([plate.box(0, 320)], plate.usage(FINISHED, "NEGATIVE", offset))
    assert plate.check(tmp_path).model.members[0].solid.bounds[:, 2] == pytest.approx([0.12, 0.32])


def test_a_layered_wall_in_two_pours_is_one_member(tmp_path):
    plain, poured = Plate("IfcWall"), Plate("IfcWall")
    plain.add([plain.box(0, 200)], material(plain.step, "B25"))
    for start in (0, 1500):
        poured.add([poured.step.box((start, 0, 0), (start + 1500, 320, 3000))], poured.usage(FINISHED, "POSITIVE", 0.0))
    expected = outcome(plain.check(tmp_path))
    assert outcome(poured.check(tmp_path)) == expected
    first = ifcverdict.inspect(poured.path)["members"][0]
    assert (first["length_m"], first["thickness_m"]) == (1.5, 0.32)
    assert (first["member"]["length_m"], first["member"]["thickness_m"]) == (3, 0.2)


def test_inspect_keeps_the_size_as_drawn(tmp_path):
    plate = Plate("IfcWall")
    WAYS["usage"](plate)
    plate.check(tmp_path)
    (listed,) = ifcverdict.inspect(plate.path)["members"]
    assert (listed["thickness_m"], listed["concrete_thickness_m"]) == (0.32, 0.2)


@pytest.mark.parametrize(
    ("mats", "made_of"),
    [
        ((160,), lambda p: layer_set(p.step, FINISHED)),  # in the concrete either way
        ((35, 165), lambda p: p.usage(FINISHED[::-1], "POSITIVE", 0.0)),  # the usage puts them in the insulation
        ((35, 165), lambda p: layer_set(p.step, FINISHED[:2])),  # the layers do not fill the body
        ((35, 165, 260), lambda p: p.usage((("B25", 200), ("Default", 120)), "POSITIVE", 0.0)),
    ],
)
def test_concrete_that_cannot_be_placed_is_not_checked(tmp_path, mats, made_of):
    plate = Plate("IfcSlab", mats)
    plate.add([plate.box(0, 320)], made_of(plate))
    (subject,) = plate.check(tmp_path).subjects
    assert (subject.status, subject.calculation.checks[0].reason.code) == ("not_checked", "rc_layered")


def test_the_facing_of_a_sandwich_wall_is_reported_and_raises_no_alarm(tmp_path):
    plain, sandwich = Plate("IfcWall"), Plate("IfcWall", (35, 165, 335))
    plain.add([plain.box(0, 200)], material(plain.step, "B25"))
    sandwich.add([sandwich.box(0, 370)], sandwich.usage((("B25", 200), ("XPS", 100), ("B30", 70)), "POSITIVE", 0.0))
    found = sandwich.check(tmp_path)
    assert outcome(found) == outcome(plain.check(tmp_path))
    assert any("70 mm, with 30 bar(s)" in warning.render("en") for warning in found.warnings)


def test_parts_take_their_own_layer_of_the_whole(tmp_path):
    plate = Plate("IfcWall")
    step, whole, parts = plate.step, plate.add([], layer_set(plate.step, FINISHED)), []
    for item in plate.boxes(FINISHED):
        shape = step("IfcProductDefinitionShape", None, None, [step.shape([item])])
        parts.append(step.rooted("IfcBuildingElementPart", "M", None, None, step.placement(), shape, None, None))
    step.rooted("IfcRelAggregates", None, None, whole, parts)
    concrete, *finishes = plate.check(tmp_path).subjects
    assert [each.status for each in finishes] == ["not_applicable"] * 2
    assert concrete.utilisation > 0.3
