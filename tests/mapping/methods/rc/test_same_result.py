"""A member's result does not depend on how it was exported, or on where it stands."""

import numpy as np
import pytest
from pytest import approx
from shapely import Polygon

from geometry.members.cuts import Cuts
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from tests.mapping.methods.rc.parts import LINEAR, PLATE, beam, column, pile, slab, verdict

AXES = Frame(np.zeros(3), np.eye(3))
MEMBERS = {
    "beam": (beam, {"My": 120, "Mz": 8, "Qz": 110, "Qy": 10}, LINEAR),
    "column": (column, {"N": -900, "My": 40, "Mz": 25, "Qz": 30}, LINEAR),
    "pile": (pile, {"N": -900, "My": 60, "Qz": 50}, LINEAR),
    "slab": (slab, {"Mx": 20, "My": 15, "Mxy": 3, "Qx": 30}, PLATE),
}
c, s = np.cos(0.6), np.sin(0.6)
FORMS = [
    {"body": "brep"},
    {"body": "mesh"},
    {"unit": "m"},
    {"unit": "ft"},
    {"bars": "group"},
    {"bars": "mapped"},
    {"schema": "IFC2X3"},
    {"schema": "IFC2X3", "unit": "ft", "body": "brep", "bars": "mapped"},
    {"schema": "IFC4X3", "transform": [[c, -s, 0, 3e5], [s, c, 0, -2e6], [0, 0, 1, 120], [0, 0, 0, 1]]},
]


def summary(folder, name, **form):
    build, row, columns = MEMBERS[name]
    subject = verdict(folder, build(**form), row, columns=columns)
    return {
        **subject.values,
        **{c.id: c.status.rank for c in subject.checks},
        **{f"{c.id} use": c.utilisation or 0 for c in subject.checks},
    }


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return {name: summary(tmp_path_factory.mktemp(name), name) for name in MEMBERS}


@pytest.mark.parametrize("form", FORMS, ids=lambda form: "-".join(v for v in form.values() if isinstance(v, str)))
@pytest.mark.parametrize("name", ["beam", "column", "slab"])
def test_any_form(tmp_path, plain, name, form):
    assert summary(tmp_path, name, **form) == approx(plain[name], rel=1e-4)


@pytest.mark.parametrize("form", [{"body": "brep"}, {"body": "mesh", "unit": "ft"}])
def test_a_round_pile_as_a_prism_of_many_sides(tmp_path, plain, form):
    assert summary(tmp_path, "pile", **form) == approx(plain["pile"], rel=0.01)


def test_a_faceted_prism_has_one_section_whatever_its_rounding():
    turn = np.arange(40) * np.pi / 20
    prism = Solid.extruded(Polygon(0.3 * np.column_stack([np.cos(turn), np.sin(turn)])), AXES, 5.4)
    noise = np.random.default_rng(1).uniform(-2e-6, 2e-6, prism.vertices.shape) * (0, 1, 1)
    assert Cuts(Solid(prism.vertices + noise, prism.faces), AXES).only.area == approx(0.28158, rel=1e-4)


@pytest.mark.parametrize("form", ["brep", "mesh"])
@pytest.mark.parametrize("name", ["beam", "slab"])
def test_bars_as_surfaces(tmp_path, plain, name, form):
    assert summary(tmp_path, name, bars=form) == approx(plain[name], rel=0.005)
