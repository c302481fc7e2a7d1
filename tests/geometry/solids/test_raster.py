import numpy as np
import pytest
import shapely

from geometry.solids.camera import FIELD_OF_VIEW, framing
from geometry.solids.facets import Facets
from geometry.solids.frame import Frame
from geometry.solids.raster import Raster
from geometry.solids.solid import Solid


def test_each_pixel_takes_the_nearest_triangle():
    corners = np.random.default_rng(4).uniform((-20, -20, 0.1), (80, 60, 1), (25, 3, 3))
    raster = Raster(60, 40, 1.0)
    raster.fill(corners, np.arange(1, 26, dtype=np.uint8))
    rows, columns = np.mgrid[:40, :60] + 0.5
    nearness = np.zeros((26, 40, 60))
    for number, triangle in enumerate(corners, 1):
        a, b, c = np.linalg.solve(np.column_stack([triangle[:, :2], np.ones(3)]), triangle[:, 2])
        inside = shapely.contains_xy(shapely.Polygon(triangle[:, :2]), columns, rows)
        nearness[number] = np.where(inside, a * columns + b * rows + c, 0)
    assert np.array_equal(raster.colours, nearness.argmax(axis=0))


def test_a_line_is_hidden_only_behind_a_face():
    raster = Raster(40, 40, 1.0)
    raster.fill(np.array([[(10, -99, 0.5), (10, 99, 0.5), (999, 0, 0.5)]], dtype=float), np.ones(1, np.uint8))
    pixels, seen = raster.trace(np.array([[(2, 20, 0.4), (30, 20, 0.4)], [(2, 5, 0.5), (30, 5, 0.5)]]), 1e-3)
    assert set(pixels[~seen]) == set(range(20 * 40 + 11, 20 * 40 + 31))


def test_a_box_shows_three_faces_and_nine_edges():
    frame = Frame.along((3e5, 0, 0), (1, 1, 0), (0, 0, 1))
    box, pile = (Solid.extruded(shape, frame, 2) for shape in (shapely.box(0, 0, 1, 1), shapely.Point(0, 0).buffer(1)))
    unjoined = Solid(box.surface.reshape(-1, 3), np.arange(36).reshape(12, 3))
    facets = Facets.of([pile, box, unjoined])
    for number in (1, 2):
        eye, part = framing(box.vertices).position, facets.only(np.array([number]))
        assert part.facing(eye).sum() == 6
        assert [mask.sum() for mask in part.outline(eye)] == [9, 3]
    round_part = facets.only(np.array([0]))
    lines = round_part.edges[round_part.outline(framing(pile.vertices).position)[0]]
    assert (np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) > 1.9).sum() == 2


@pytest.mark.parametrize("size", [(0, 0, 0), (0, 0, 30), (200, 0.2, 0.2), (20, 20, 0), (0.01, 0.01, 0.01)], ids=str)
def test_the_camera_frames_any_points(size):
    points = np.random.default_rng(2).uniform(0, 1, (50, 3)) * size + (3e5, -3e5, 100)
    camera = framing(points)
    seen = camera.to_view(points)
    assert camera.axes @ camera.axes.T == pytest.approx(np.eye(3))
    assert np.cross(camera.direction, camera.up) == pytest.approx(camera.axes[0])
    assert (np.abs(seen[:, :2]).max(axis=1) < seen[:, 2] * np.tan(np.radians(FIELD_OF_VIEW / 2))).all()
