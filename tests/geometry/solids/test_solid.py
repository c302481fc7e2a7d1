"""Solids against hand values, and distances measured in the plane of the profile."""

import numpy as np
import pytest
import shapely
import trimesh
from pytest import approx

from geometry.rebar.embedding import spans_inside
from geometry.rebar.rod import Rod
from geometry.solids.frame import Frame
from geometry.solids.shells import OpenMesh, solid_from_mesh
from geometry.solids.solid import Solid

FRAME = Frame.along((3e5, -2e4, 7), (1, 2, 0.5), (0, 0, 1))
WORLD = Frame(np.zeros(3), np.eye(3))
HOLLOW = shapely.box(0, 0, 1, 1).difference(shapely.box(0.2, 0.2, 0.5, 0.5)).difference(shapely.box(0.7, 0.6, 2, 2))


def cube(low, high):
    mesh = trimesh.creation.box(bounds=[low, high])
    return mesh.vertices, mesh.faces


def together(*meshes):
    starts = np.cumsum([0] + [len(vertices) for vertices, _ in meshes])
    return np.vstack([m[0] for m in meshes]), np.vstack(
        [m[1] + start for m, start in zip(meshes, starts, strict=False)]
    )


def soup(vertices, faces):
    return vertices[faces].reshape(-1, 3), np.arange(faces.size).reshape(-1, 3)


def forms(polygon):
    prism = Solid.extruded(polygon, FRAME, 2)
    rng = np.random.default_rng(1)
    shuffled = np.where(rng.random((len(prism.faces), 1)) < 0.5, prism.faces, prism.faces[:, ::-1])
    halves = [Solid.extruded(polygon, Frame(FRAME.to_world([x, 0, 0]), FRAME.axes), 1.2) for x in (0, 0.8)]
    return [
        prism,
        Solid(prism.vertices, prism.faces),
        solid_from_mesh(*soup(prism.vertices, shuffled)),
        Solid.union(halves),
    ]


@pytest.mark.parametrize("form", range(4))
@pytest.mark.parametrize("polygon", [HOLLOW, shapely.Point(0.5, 0.5).buffer(0.5, 3)])
def test_every_form_answers_alike(polygon, form):
    solid = forms(polygon)[form]
    assert solid.volume == approx(2 * polygon.area, rel=1e-5)
    for x in (0, 0.8, 1.3, 2):
        assert solid.section(FRAME, x).symmetric_difference(polygon).area < 1e-5
    assert solid.section(FRAME, 2.01).is_empty
    assert solid.breaks(FRAME)[[0, -1]] == approx([0, 2], abs=1e-6)
    lengthwise = Frame(FRAME.origin, FRAME.axes[[2, 0, 1]])
    chord = polygon.intersection(shapely.LineString([(-1, 0.3), (2, 0.3)])).length
    assert solid.section(lengthwise, 0.3).area == approx(2 * chord, rel=1e-5)

    local = np.random.default_rng(2).uniform(-0.2, (2.2, 1.2, 1.2), (300, 3))
    inside = shapely.contains_xy(polygon, local[:, 1], local[:, 2]) & (abs(local[:, 0] - 1) < 1)
    across = shapely.distance(polygon.boundary, shapely.points(local[:, 1:]))
    along = abs(abs(local[:, 0] - 1) - 1)
    beside, beyond = ~shapely.contains_xy(polygon, local[:, 1], local[:, 2]), abs(local[:, 0] - 1) > 1
    distances = np.where(inside, np.minimum(across, along), np.hypot(across * beside, along * beyond))
    points = FRAME.to_world(local)
    assert (solid.contains(points) == inside).all()
    assert solid.clearance(points) == approx(np.where(inside, distances, -distances), abs=1e-5)
    assert (solid.contains(points, -0.05) == (inside & (distances > 0.05))).all()
    assert solid.contains(points, 0.05)[inside | (distances < 0.05)].all()
    assert not solid.contains(points, 0.05)[~inside & (distances > 0.09)].any()
    assert solid.contains(np.empty((0, 3))).shape == solid.clearance(np.empty((0, 3))).shape == (0,)


@pytest.mark.parametrize("form", range(4))
def test_spans_agree_with_dense_sampling(form):
    solid, rng = forms(HOLLOW)[form], np.random.default_rng(3)
    rods = [Rod(FRAME.to_world(rng.uniform(-0.3, (2.3, 1.3, 1.3), (4, 3))), 0.01) for _ in range(20)]
    found = spans_inside(solid, rods, 0.001)
    for index, rod in enumerate(rods):
        at = np.linspace(0, rod.length, 2000)
        points = np.column_stack([np.interp(at, rod.distances, values) for values in rod.points.T])
        sampled = forms(HOLLOW)[0].contains(points, 0.001).mean() * rod.length
        assert sum(end - start for start, end in found.get(index, ())) == approx(sampled, abs=0.01)


A = cube((0, 0, 0), (1, 1, 1))
MESHES = {
    "overlapping": (together(A, cube((0.5, 0, 0), (2, 1, 1))), 2, 0.5),
    "touching, as a soup": (soup(*together(A, cube((1, 0, 0), (2, 1, 1)))), 2, 0.5),
    "cavity": (together(cube((0, 0, 0), (2, 1, 1)), cube((0.4, 0.25, 0.25), (0.8, 0.75, 0.75))), 1.9, 0.2),
    "two-sided": (together(soup(*cube((0, 0, 0), (2, 1, 1))), (cube((0, 0, 0), (2, 1, 1))[0], A[1][:, ::-1])), 2, 0.5),
}


@pytest.mark.parametrize("name", MESHES)
def test_several_shells_in_one_mesh(name):
    mesh, volume, depth = MESHES[name]
    solid = solid_from_mesh(*mesh)
    assert (solid.volume, solid.clearance([1, 0.5, 0.5])) == approx((volume, depth), abs=1e-5)
    assert solid.section(WORLD, 0.6).area == approx(0.75 if name == "cavity" else 1)


def test_seams_are_stitched_and_holes_are_not():
    vertices, faces = soup(*A)
    a, b, c = faces[0]
    vertices = np.vstack([vertices, (vertices[a] + vertices[b]) / 2])
    split = np.vstack([faces[1:], [(a, len(vertices) - 1, c), (len(vertices) - 1, b, c)]])
    noise = np.random.default_rng(4).uniform(-2e-5, 2e-5, vertices.shape)
    assert solid_from_mesh(vertices + noise, split).section(WORLD, 0.3).area == approx(1, abs=1e-3)
    with pytest.raises(OpenMesh):
        solid_from_mesh(vertices, faces[1:])


@pytest.mark.parametrize("noise", [0, 1e-9])
def test_a_mesh_face_with_round_holes_is_cut_as_one(noise):
    """Each end face is hundreds of thin triangles. The cut is the profile's chord, from shapely, times the length."""
    holes = shapely.union_all([shapely.Point(y, 0.2).buffer(0.04, 24) for y in (0.3, 0.9, 1.0)])
    profile = shapely.box(0, 0, 3, 0.4).difference(holes)
    prism = Solid.extruded(profile, FRAME, 0.5)
    moved = prism.vertices + np.random.default_rng(2).uniform(-noise, noise, prism.vertices.shape)
    mesh = Solid(moved, prism.faces)
    levels = np.linspace(0.01, 0.39, 77)
    cuts = mesh.sections(Frame(FRAME.origin, FRAME.axes[[2, 0, 1]]), levels.tolist())
    for z, cut in zip(levels, cuts, strict=True):
        chords = profile.intersection(shapely.LineString([(-1, z), (4, z)]))
        assert cut.is_valid
        assert cut.area == approx(0.5 * chords.length, abs=2e-5)
