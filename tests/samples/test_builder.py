import math

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import pytest
import trimesh
from shapely import Polygon

from samples.builder import Builder, Circle, IShape, Pipe, Rectangle

ANGLE = Polygon([(0, 0), (0.4, 0), (0.4, 0.1), (0.1, 0.1), (0.1, 0.3), (0, 0.3)])
HOLLOW = Polygon([(0, 0), (2, 0), (2, 1), (0, 1)], [[(0.5, 0.25), (1, 0.25), (1, 0.75), (0.5, 0.75)]])
TURNED_MIRROR = np.array([[0.6, 0.8, 0, 100], [0.8, -0.6, 0, -50], [0, 0, 1, 7], [0, 0, 0, 1]])
VARIANTS = [
    {},
    {"schema": "IFC2X3", "unit": "ft", "bars": "group"},
    {"schema": "IFC4X3", "unit": "m", "bars": "mapped", "transform": TURNED_MIRROR},
    {"body": "brep", "bars": "brep", "transform": TURNED_MIRROR},
    {"body": "mesh", "bars": "mesh", "schema": "IFC4X3"},
    {"body": "mesh", "bars": "mapped", "schema": "IFC2X3"},
]


def everything(**variant):
    """A model, and the volume and centroid of each element by GlobalId, worked out from its sizes."""
    model = Builder("test", **variant)
    wall = model.box("IfcWall", (0, 0, 0), (4, 0.2, 3), material=[("Бетон В25", 0.15), ("Wool", 0.05)])
    model.opening(wall, (1, -1, 1), (3, 1, 2))
    tetrahedron = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], [(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)]
    bent = [[(0, y, 0), (1, y, 0), (1, y, 1)] for y in (0, 0.2)]
    bar = model.bars(bent, 0.02, 0.1, material="A500")
    model.assembly([bar], name="Cage")
    i_area = 2 * 0.2 * 0.012 + 0.376 * 0.008 + (4 - math.pi) * 0.016**2
    return model, {
        wall: (2.0, (2, 0.1, 1.5)),
        model.prism("IfcBeam", ANGLE, (0, 0, 0), (5, 0, 0), material="B25"): (0.3, (2.5, 0.15, 0.1)),
        model.prism("IfcColumn", Rectangle(0.3, 0.5), (1, 1, 0), (1, 1, 3)): (0.45, (1, 1, 1.5)),
        model.prism("IfcPile", Circle(1), (0, 0, -4), (0, 0, 0)): (math.pi, (0, 0, -2)),
        model.prism("IfcPile", Pipe(1, 0.1), (0, 0, -4), (0, 0, 0)): (0.36 * math.pi, (0, 0, -2)),
        model.prism("IfcBeam", IShape(0.2, 0.4, 0.008, 0.012, 0.016), (0, 0, 0), (3, 4, 0)): (5 * i_area, (1.5, 2, 0)),
        model.plan("IfcSlab", HOLLOW, 1, 1.2): (0.35, (1.8125 / 1.75, 0.5, 1.1)),
        model.mesh("IfcFooting", *tetrahedron): (1 / 6, (0.25, 0.25, 0.25)),
        model.fastener((0, 0, 0), (0, 0, 1), 0.2): (0.01 * math.pi, (0, 0, 0.5)),
    }


def opened(model):
    return ifcopenshell.file.from_string(model.to_bytes().decode())


def meshed(element):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-angular-deflection", 0.1)
    shape = ifcopenshell.geom.create_shape(settings, element)
    return trimesh.Trimesh(np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)))


@pytest.mark.parametrize("variant", VARIANTS)
def test_ifcopenshell_finds_the_solids_that_were_asked_for(variant):
    model, expected = everything(**variant)
    ifc, matrix = opened(model), variant.get("transform", np.eye(4))
    for guid, (volume, centre) in expected.items():
        mesh = meshed(ifc.by_guid(guid))
        assert mesh.volume == pytest.approx(volume, rel=3e-3)
        assert mesh.center_mass == pytest.approx((matrix @ (*centre, 1))[:3], abs=1e-4)
    volume = sum(meshed(bar).volume for bar in ifc.by_type("IfcReinforcingBar"))
    twelve_sides = 3 / math.pi if variant.get("bars") in ("brep", "mesh") else 1
    assert volume == pytest.approx(2 * (1.8 + 0.05 * math.pi) * math.pi * 1e-4 * twelve_sides, rel=5e-3)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_file_is_valid(variant, tmp_path):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(everything(**variant)[0].write(tmp_path / "a.ifc")), log)
    assert log.statements == []


def test_bytes_repeat_and_globalids_are_the_same_in_every_variant():
    model, expected = everything()
    assert model.to_bytes() == model.to_bytes() == everything()[0].to_bytes()
    assert all(everything(**variant)[1].keys() == expected.keys() for variant in VARIANTS)
    assert not everything(guid_seed="another export")[1].keys() & expected.keys()


def test_labels_arrive_as_written():
    model, name = Builder("test"), "Балка 'Б-1' \\ 🙂"
    values = {"StrengthClass": "В25", "Precast": True, "Count": 3, "Ratio": 1e-7}
    guid = model.box("IfcBeam", (0, 0, 0), (1, 1, 1), name=name, tag="7", material="Бетон", properties={"P": values})
    ifc = opened(model)
    beam = ifc.by_guid(guid)
    assert (beam.Name, beam.Tag, ifcopenshell.util.element.get_material(beam).Name) == (name, "7", "Бетон")
    assert values.items() <= ifcopenshell.util.element.get_pset(beam, "P").items()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Builder("a", unit="inch"), "inch"),
        (lambda: Builder("a", transform=2 * np.eye(4)), "transform"),
        (lambda: Builder("a").box("IfcNothing", (0, 0, 0), (1, 1, 1)), "IfcNothing"),
        (lambda: Builder("a").bar([(0, 0, 0), (0.1, 0, 0), (0.1, 1, 0)], 0.01, 0.2), "bend_radius"),
        (lambda: Builder("a").bar([(0, 0, 0), (0, 0, 0)], 0.01), "twice"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
