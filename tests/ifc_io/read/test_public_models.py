"""The public exports against the facts measured on them."""

import json
from collections import Counter
from functools import cache
from pathlib import Path

import ifcopenshell.geom
import numpy as np
import pytest
from ifcopenshell.util.element import get_pset

from geometry.solids.triangles import enclosed_volume
from mapping.grades import Grades
from mapping.job import Job
from mapping.reading import load_model
from mapping.reading.inventory import inventory
from mapping.structure import assemble

# Two rafters with plumb-cut ends. The facts give the level distance between the cuts and the area of a cut. A check
# needs the length along the axis and the section square to it, which is what the file's own quantities give.
RAFTERS = ("2dJOJU9sjsHhIbed3iM51W", "35D8I1rD5SJQBS$4lTFXZc")

UNREAD = {
    "bonsai-ifc4-house-analysis-model.ifc": {("IfcWall", "read_element_geometry"): 1},  # the kernel fails on it too
    "revit-ifc4-concrete-frame.ifc": {("IfcBuildingElementProxy", "read_element_open_mesh"): 1},  # a tree
    "revit-ifc4-russian-house.ifc": {("IfcBuildingElementProxy", "read_element_open_mesh"): 17},  # trees and shrubs
    "sketchup-ifc4-triangulated-map-conversion.ifc": {("IfcChimney", "read_element_open_mesh"): 1},  # no end faces
}


@cache
def opened(path: Path):
    model = load_model([path])
    return model, inventory(assemble(model, Job(), Grades({})))


@pytest.fixture(params=range(25))
def export(request, shared):
    facts = json.loads((shared / "models" / "facts.json").read_text(encoding="utf-8"))
    assert len(facts) == 25
    name = sorted(facts)[request.param]
    return name, facts[name], *opened(shared / "models" / name)


def test_members_agree_with_the_facts(export):
    _, facts, model, document = export
    found = {member["guid"]: member for member in document["members"]}
    assert len(found) == len(document["members"])
    for fact in facts.get("members") or ():
        member = found[fact["guid"]]
        assert (member["ifc_class"], member["material"]) == (fact["class"], fact["material"])
        assert member["materials"] == (fact.get("materials") or member["materials"])
        if fact["guid"] in RAFTERS:
            own = get_pset(model.files[0].source.ifc.by_guid(fact["guid"]), "Qto_BeamBaseQuantities")
            fact = {**fact, "length_m": own["Length"] / 1000, "area_m2": own["CrossSectionArea"]}
        for key in ("length_m", "area_m2", "thickness_m"):
            if fact.get(key):
                assert member[key] == pytest.approx(fact[key], rel=0.01), (fact["guid"], key)
        if fact.get("bars_mostly_inside"):
            assert member["bars"] == {
                "count": fact["bars_mostly_inside"],
                "by_diameter_mm": fact["bar_diameters_mm"],
                "partly_inside": fact["bars_partly_inside"],
            }
        if fact.get("bars"):
            assert member["bars"]["count"] == fact["bars"]


def test_bars_agree_with_the_facts(export):
    _, facts, model, document = export
    rebar = facts.get("rebar")
    bars = [bar for bar in model.bars if bar.ifc_class == "IfcReinforcingBar"]
    assert len(bars) == (rebar["physical_bars"] if rebar else 0)
    if rebar:
        assert len({bar.guid for bar in bars}) == rebar["entities"]
        assert document["bars"]["count"] == rebar["physical_bars"]
        assert document["bars"]["by_diameter_mm"] == rebar["by_diameter_mm"]


def test_only_faulty_elements_are_unread_and_none_is_lost(export):
    name, _, model, document = export
    assert Counter((entry["ifc_class"], entry["code"]) for entry in document["unread"]) == UNREAD.get(name, {})
    seen = {item.guid for item in (*model.members, *model.bars, *model.unread)}
    ifc = model.files[0].source.ifc
    for kind in ("IfcWall", "IfcSlab", "IfcBeam", "IfcColumn", "IfcPile", "IfcFooting", "IfcReinforcingElement"):
        assert not [item for item in ifc.by_type(kind) if item.Representation and item.GlobalId not in seen]
    json.dumps(document, allow_nan=False)


@pytest.mark.parametrize(
    "name",
    ["archicad-ifc4-house-openings", "renga-ifc2x3-house", "revit-ifc2x3-feet-house", "revit-ifc4-concrete-frame"],
)
def test_cut_walls_agree_with_open_cascade(shared, name):
    model, _ = opened(shared / "models" / f"{name}.ifc")
    ifc = model.files[0].source.ifc
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    kernel = ifcopenshell.geom.kernel(settings, ifc)
    walls = [member for member in model.members if member.kind == "wall" and len(member.solid.vertices) != 8]
    assert walls
    for wall in walls[:: 1 + len(walls) // 10]:
        mesh = kernel.create_shape(ifc.by_id(wall.step_id)).geometry
        points = np.reshape(mesh.verts, (-1, 3))
        assert wall.solid.bounds == pytest.approx(np.array([points.min(0), points.max(0)]), abs=1e-3)
        assert sum(part.volume for part in wall.solid.parts) == pytest.approx(
            enclosed_volume(points[np.reshape(mesh.faces, (-1, 3))]), rel=2e-3
        )


def test_piles_exported_as_slabs(shared):
    model, _ = opened(shared / "models" / "revit-ifc2x3-piles-as-slabs.ifc")
    kinds = Counter(member.kind for member in model.members if member.ifc_class == "IfcSlab")
    assert kinds == {"pile": 15, "footing": 15, "slab": 5}


def test_revit_bars_have_their_stated_lengths_and_the_sizes_of_their_names(shared):
    model, _ = opened(shared / "models" / "revit-ifc2x3-bars-without-host.ifc")
    for bar in model.bars:
        assert bar.rod.length == pytest.approx(model.files[0].source.ifc.by_id(bar.step_id).BarLength, rel=2e-3)
    assert Counter(round(bar.rod.diameter, 4) for bar in model.bars) == {0.0127: 5, 0.0323: 2}


def test_tekla_gives_the_concrete_class_as_a_property(shared):
    model, _ = opened(shared / "models" / "tekla-ifc4x3add2-bridge-rebar-nested.ifc")
    assert any(("StrengthClass", "C30/37") in member.stated for member in model.members)
