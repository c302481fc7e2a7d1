"""A mesh that is moved by a known pose is found there again."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
import shapely

from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.structure.mesh.fitting import best_fits
from geometry.structure.mesh.matching import match
from geometry.structure.mesh.shapes import Elements, Hosts, Pose

STOREY = 3.3


def building(xs, ys, storeys, seed=0, beams=True, slabs=True, off=0.0, step=1.5, wing=0.0):
    """Members, and elements in the slabs' top faces. Some columns stand `off` their grid, and a `wing` is turned."""
    random = np.random.default_rng(seed)
    solids, frames, is_plate, corners = [], [], [], []

    def place(x, y, z):
        return Pose(turn=wing * (x > xs[len(xs) // 2])).placed(np.array([x, y, z], dtype=float))

    def linear(start, end, size, towards_z, a, b):
        frames.append(Frame.along(start, end - start, towards_z))
        solids.append(
            Solid.extruded(shapely.box(*-np.divide(size, 2), *np.divide(size, 2)), frames[-1], math.dist(start, end))
        )
        is_plate.append(False)
        corners.append([a, b, b, a])

    shifts = {spot: (*(off * random.integers(-1, 2, 2) * (random.random() < 0.4)), 0) for spot in product(xs, ys)}
    for low, high in pairwise(np.arange(storeys + 1) * STOREY):
        for x, y in product(xs, ys):
            a, b = place(x, y, low), place(x, y, high)
            linear(a + shifts[x, y], b + shifts[x, y] - (0, 0, 0.2), (0.4, 0.4), (1, 0, 0), a, b)
        for (x, next_x), y in product(pairwise(xs), ys if beams else ()):
            a, b = place(x, y, high), place(next_x, y, high)
            linear(a - (-0.2, 0, 0.45), b - (0.2, 0, 0.45), (0.3, 0.5), (0, 0, 1), a, b)
        if slabs:
            frames.append(Frame.along((xs[0] - 0.2, ys[0] - 0.2, high - 0.1), (1, 0, 0), (0, 0, 1)))
            solids.append(
                Solid.extruded(shapely.box(0, -0.1, ys[-1] - ys[0] + 0.4, 0.1), frames[-1], xs[-1] - xs[0] + 0.4)
            )
            is_plate.append(True)
            lines = [np.linspace(each[0], each[-1], round((each[-1] - each[0]) / step) + 1) for each in (xs, ys)]
            for (a, b), (c, d) in product(*map(pairwise, lines)):
                corners.append([(a, c, high), (b, c, high), (b, d, high), (a, d, high)])
    corners = np.array(corners, dtype=float)
    return Hosts(solids, frames, is_plate, [0] * len(solids)), Elements(
        corners, (corners[:, 0] != corners[:, 3]).any(axis=1)
    )


def seen_from(pose, elements):
    return Elements(Pose(turn=-pose.turn).turned(elements.corners - pose.origin), elements.is_plate)


def some_pose(seed):
    random = np.random.default_rng(seed)
    return Pose(tuple(random.uniform(-200, 200, 3)), random.uniform(-math.pi, math.pi))


XS, YS = (0, 6, 12, 18, 24, 27), (0, 6, 12, 16.5)
FORMS = {
    "frame with slabs": {},
    "columns off their grid": {"off": 0.1},
    "flat slabs": {"beams": False, "off": 0.1},
    "columns alone": {"beams": False, "slabs": False},
    "a turned wing": {"beams": False, "slabs": False, "wing": 0.3},
    "a turned wing with beams": {"slabs": False, "wing": 0.3},
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", FORMS)
def test_the_pose_is_found(form, seed):
    hosts, elements = building(XS, YS, 4, seed, **FORMS[form])
    mesh = seen_from(some_pose(seed), elements)
    (fit,) = best_fits(mesh, hosts)
    errors = np.abs(mesh.at(fit.pose).corners - elements.corners).max(axis=(0, 1))
    assert (errors < 0.01).all()
    pairs = match(mesh.at(fit.pose), hosts).pairs
    assert sorted(pairs.element) == list(range(len(mesh))) and len(set(pairs.host)) == len(hosts)


@pytest.mark.parametrize(("xs", "ys", "count"), [((0, 6, 12), (0, 5), 2), ((0, 6, 12), (0, 6, 12), 4)])
def test_a_symmetric_building_fits_in_every_symmetric_pose(xs, ys, count):
    hosts, elements = building(xs, ys, 2, beams=False)
    pose = some_pose(1)
    assert len(best_fits(seen_from(pose, elements), hosts)) == count
    assert len(best_fits(seen_from(pose, elements), hosts, turn=pose.turn)) == 1
    assert len(best_fits(seen_from(pose, elements), hosts, origin=pose.origin)) == 1


def test_one_storey_fits_every_storey_of_a_tower():
    (tower, whole), (storey, part) = building(XS, YS, 3), building(XS, YS, 1)
    for elements, hosts in ((part, tower), (whole, storey)):
        assert len(best_fits(seen_from(some_pose(2), elements), hosts)) == 3
