"""General meshes against shapes whose answers are known by hand, at the origin and 300 km from it."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx

from geometry.rebar.embedding import spans_inside
from geometry.rebar.rod import Rod
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import are_apart

SITES = [Frame(np.zeros(3), np.eye(3)), Frame.along((3e5, -3e5, 150), (1, 2, 0), (0, 0, 1))]
# A step: 2 wide up to z = 1, and 1 wide up to z = 2.
STEP = shapely.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])
sites = pytest.mark.parametrize("site", SITES, ids=["origin", "far"])


def as_mesh(polygon, frame, length):
    prism = Solid.extruded(polygon, frame, length)
    return Solid(prism.vertices, prism.faces)


def along_z(frame):
    return Frame(frame.origin, frame.axes[[2, 0, 1]])


@sites
@pytest.mark.parametrize("make", [as_mesh, Solid.extruded])
@pytest.mark.parametrize(("z", "width"), [(-0.01, 0), (0, 2), (0.5, 2), (1, 2), (1.00001, 1), (2, 1), (2.01, 0)])
def test_a_cut_at_a_step_is_the_section_just_before_it(site, make, z, width):
    section = make(STEP, site, 3).section(along_z(site), z)
    assert section.area == approx(3 * width, abs=1e-8)
    if width:
        assert section.bounds == approx((0, 0, 3, width), abs=1e-8)


@sites
def test_skew_cuts_of_a_tube_close_and_have_its_area_over_the_cosine(site):
    tube = shapely.Point(0, 0).buffer(0.3).difference(shapely.Point(0.05, 0).buffer(0.1))
    solid = as_mesh(tube, site, 10)
    for lean in np.random.default_rng(1).uniform(-1, 1, (40, 2)):
        frame = Frame.along(site.to_world((5, 0, 0)), np.array([1, *lean]) @ site.axes, site.axes[2])
        section = solid.section(frame)
        assert section.area == approx(tube.area * np.sqrt(1 + lean @ lean), rel=1e-7)
        assert len(section.interiors) == 1


@sites
def test_a_prism_cut_along_its_axis_agrees_with_its_mesh(site):
    profile = shapely.box(0, 0, 2, 2).difference(shapely.Point(1, 1).buffer(0.5, 4))
    prism, mesh = Solid.extruded(profile, site, 3), as_mesh(profile, site, 3)
    for angle, x in np.random.default_rng(2).uniform((0, -0.9), (6.3, 0.9), (20, 2)):
        normal = np.array([0, np.cos(angle), np.sin(angle)]) @ site.axes
        frame = Frame.along(site.to_world((1, 1, 1)), normal, (0.3, 0.2, 1))
        assert shapely.hausdorff_distance(prism.section(frame, x), mesh.section(frame, x)) < 1e-7


@sites
def test_many_cuts_of_a_wedge_at_once(site):
    wedge = as_mesh(shapely.Polygon([(0, 0), (2, 0), (0, 2)]), site, 3)
    levels = [2.5, *np.linspace(0.01, 1.99, 120).tolist(), 0.01, -1]
    areas = [section.area for section in wedge.sections(along_z(site), levels)]
    assert areas == approx([3 * (2 - z) if 0 < z < 2 else 0 for z in levels], abs=1e-8)


def test_cuts_are_remembered_for_their_own_frame_only():
    site = SITES[0]
    solid = as_mesh(STEP, site, 3)
    first = solid.section(site, 0.5)
    assert solid.section(Frame(site.origin.copy(), site.axes.copy()), 0.5) is first
    assert solid.section(site.moved(y=1), 0.5).bounds == approx((-1, 0, 1, 2))
    assert solid.section(along_z(site), 0.5).area == approx(6)


@sites
def test_a_grid_of_points_on_faces_edges_and_corners(site):
    """Such points are where a ray grazes an edge."""
    x, y, z = np.meshgrid(*[np.arange(-0.5, 3.6, 0.25)] * 3)
    inside = shapely.intersects_xy(STEP, y, z) & (x >= 0) & (x <= 3)
    points = site.to_world(np.stack([x, y, z], axis=-1))
    solid = as_mesh(STEP, site, 3)
    assert (solid.contains(points) == inside).all()
    assert (pickle.loads(pickle.dumps(solid)).contains(points) == inside).all()


@sites
def test_clearance_from_faces_edges_and_the_inner_corner(site):
    points = [(1.5, 0.5, 0.0001), (1.5, 0.7, 0.6), (1.5, 1.2, 1.7), (3.3, 2.4, 0.5), (-1, -2, -2)]
    assert as_mesh(STEP, site, 3).clearance(site.to_world(points)) == approx([0.0001, 0.5, -0.2, -0.5, -3], abs=1e-9)


@sites
def test_a_ray_meets_each_face_on_its_way(site):
    hits = as_mesh(STEP, site, 3).queries.hits(site.to_world([(1, -1, 0.4), (1, 5, 0.4)]), site.axes[[1, 1]])
    order = np.argsort(hits.distance)
    assert hits.ray.tolist() == [0, 0]
    assert hits.distance[order] == approx([1, 3], abs=1e-9)
    assert hits.normal[order] @ site.axes[1] == approx([-1, 1])


@sites
def test_a_bar_with_a_point_just_where_it_leaves(site):
    line = [(1, y, 1.5) for y in (0.2, 0.6, 1.001, 1.4, 1.8)]
    spans = spans_inside(as_mesh(STEP, site, 3), [Rod(site.to_world(line), 0.01)], 0.001)
    assert np.ravel(spans[0]) == approx([0, 0.801], abs=1e-7)


@sites
@pytest.mark.parametrize(("hole", "shown"), [(0.3, 1), (0.2, 0), (0.1, 0)], ids=["loose", "flush", "overlapping"])
def test_a_plug_shows_its_side_only_where_it_stands_clear_of_its_hole(site, hole, shown):
    plug, gap = shapely.Point(0, 0).buffer(0.2), shapely.Point(0, 0).buffer(hole)
    plate = shapely.box(-1, -1, 1, 1).difference(gap)
    union = Solid.union([as_mesh(plate, site, 0.5), as_mesh(plug, site, 0.5)])
    a, b, c = union.surface.transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    ends = 2 * (4 - shown * (gap.area - plug.area))
    assert area == approx(ends + 0.5 * (8 + shown * (gap.length + plug.length)), rel=1e-4)


@pytest.mark.parametrize(
    ("shift", "apart"), [((0, 0, 0.02), True), ((0, 0, 0.005), False), ((0.52, 0.52, 0), True), ((0.5, 0.5, 0), False)]
)
def test_triangles_apart(shift, apart):
    triangle = np.array([[(0.0, 0, 0), (1, 0, 0), (0, 1, 0)]])
    assert are_apart(triangle, triangle + shift, 0.01).tolist() == [apart]


def test_prisms_do_not_import_trimesh():
    code = """
import sys, numpy, shapely
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
frame = Frame(numpy.zeros(3), numpy.eye(3))
prism = Solid.extruded(shapely.box(0, 0, 1, 1).difference(shapely.box(0.4, 0.4, 0.6, 0.6)), frame, 2)
prism.section(frame, 1), prism.section(Frame(frame.origin, frame.axes[[2, 0, 1]]), 0.5)
prism.contains([(1, 0.2, 0.2)], -0.1), prism.clearance([(5, 5, 5)])
assert "trimesh" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[3])
