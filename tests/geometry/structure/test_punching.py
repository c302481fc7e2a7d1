"""Contours round a column 400 x 400 with h0 = 190. Figures are the method note's, or worked by hand."""

import math

import numpy as np
import pytest
import shapely
from shapely import affinity

from geometry.structure.punching import Plan, axes_of_area, contours_round

COLUMN = shapely.box(-0.2, -0.2, 0.2, 0.2)


def contours(slab, area=COLUMN, **keys):
    plan = Plan(slab)
    found = contours_round(area, plan, 0.095, plan.openings_near(area, 1.14), **keys)
    return sorted(found, key=lambda each: each.length)


@pytest.mark.parametrize(
    ("corner", "u", "centroid", "W_x"),
    [
        ((-5, -5), 2.36, (0, 0), 0.46413),
        ((-0.2, -5), 1.58, (0.1399, 0), 0.12609),
        ((-0.2, -0.2), 0.99, (0.1713, 0.1713), 0.06806),
    ],
)
def test_inner_edge_and_corner(corner, u, centroid, W_x):
    shortest = contours(shapely.box(*corner, 5, 5))[0]
    assert shortest.length == pytest.approx(u)
    assert shortest.centroid == pytest.approx(centroid, abs=1e-4)
    assert shortest.moduli[0] == pytest.approx(W_x, rel=1e-4)
    assert shortest.open == (u < 2)


def test_near_an_edge_both_contours_are_given():
    found = contours(shapely.box(-0.5, -5, 5, 5))
    assert [each.length for each in found] == pytest.approx([0.59 + 2 * 0.795, 2.36])


def test_a_longer_open_contour_is_kept_only_if_asked_for():
    slab = shapely.box(-0.8, -5, 5, 5)
    assert len(contours(slab)) == 1
    assert contours(slab, longest=1.5)[1].length == pytest.approx(0.59 + 2 * 1.095)


def test_the_sides_run_square_to_a_skew_edge():
    slab = affinity.rotate(shapely.box(-0.4, -5, 5, 5), 30, origin=(0, 0))
    circle = shapely.Point(0, 0).buffer(0.2, 64)
    assert contours(slab, circle)[0].length == pytest.approx(math.pi * 0.295 + 2 * 0.4, rel=1e-3)


@pytest.mark.parametrize(("near", "removed"), [(0.6, 0.295 * 0.4 / 0.6), (1.4, 0.0)])
def test_an_opening_within_reach_removes_its_shadow(near, removed):
    (contour,) = contours(shapely.box(-5, -5, 5, 5).difference(shapely.box(near, -0.2, near + 0.4, 0.2)))
    assert contour.length == pytest.approx(2.36 - removed)
    assert contour.cut == bool(removed)


def test_a_pad_within_the_contour_has_none():
    assert contours(shapely.box(-0.28, -0.28, 0.28, 0.28)) == []


def test_axes_follow_a_turned_column():
    x, _ = axes_of_area(affinity.rotate(shapely.box(0, 0, 0.3, 0.6), 110))
    assert x == pytest.approx([np.cos(np.radians(20)), np.sin(np.radians(20))])
