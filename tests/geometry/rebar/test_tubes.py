"""Bars recovered from meshes that other programs made."""

import math

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
import trimesh
from pytest import approx

from geometry.rebar.tubes import NotATube, rods_from_mesh
from samples.builder import Builder

HOOKED = [(0, 0.1, 0.1), (0, 0, 0), (0, 0.3, 0), (0.02, 0.3, 0.5), (0.02, 0, 0.5), (0.02, 0, 0.02)]


@pytest.mark.parametrize("line", [HOOKED, [(0, 0, 0), (3, 0, 0), (3, 0, 0.3)]])
def test_a_bent_bar_meshed_by_open_cascade(line):
    builder = Builder("m")
    builder.bar(line, 0.01, 0.025)
    ifc = ifcopenshell.file.from_string(builder.to_bytes().decode())
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    mesh = ifcopenshell.geom.create_shape(settings, ifc.by_type("IfcReinforcingBar")[0]).geometry
    (rod,) = rods_from_mesh(np.reshape(mesh.verts, (-1, 3)), np.reshape(mesh.faces, (-1, 3)))
    legs = np.diff(line, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    turns = np.arccos((legs[1:] * legs[:-1]).sum(axis=1) / lengths[1:] / lengths[:-1])
    assert rod.length == approx(lengths.sum() - 0.025 * (2 * np.tan(turns / 2) - turns).sum(), abs=1e-3)
    assert rod.diameter == approx(0.01)
    assert sorted(rod.points[[0, -1]].round(4).tolist()) == sorted(map(list, (line[0], line[-1])))


@pytest.mark.parametrize("sides", [5, 6, 8, 32])
@pytest.mark.parametrize("welded", [True, False])
def test_several_bars_in_one_mesh(sides, welded):
    bars = [trimesh.creation.cylinder(0.008, segment=[(0, y, 0), (2, y, 1)], sections=sides) for y in (0, 0.1)]
    mesh = trimesh.util.concatenate([*bars, trimesh.creation.torus(0.25, 0.005, 48, sides)])
    if not welded:
        mesh.unmerge_vertices()
    rods = sorted(rods_from_mesh(np.array(mesh.vertices), np.array(mesh.faces)), key=lambda rod: -rod.length)
    assert [rod.diameter for rod in rods] == approx([0.016, 0.016, 0.01])
    assert [rod.length for rod in rods] == approx([math.sqrt(5)] * 2 + [math.pi / 2], rel=2e-3)


@pytest.mark.parametrize(
    "mesh",
    [
        trimesh.creation.box((2, 0.02, 0.02)),
        trimesh.creation.box((2, 1, 0.01)),
        trimesh.creation.cone(0.02, 1),
        trimesh.creation.annulus(0.008, 0.01, 1),
        trimesh.creation.icosphere(2, 0.02),
        trimesh.creation.cylinder(0.01, 1).apply_scale((1.5, 1, 1)),
    ],
)
def test_other_shapes_are_refused(mesh):
    with pytest.raises(NotATube):
        rods_from_mesh(np.array(mesh.vertices), np.array(mesh.faces))
