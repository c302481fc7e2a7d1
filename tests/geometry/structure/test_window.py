"""A solid seen through a box, against shapely's intersection of the same plan with a rectangle."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.structure.window import Mesh, merged

PLAN = shapely.box(0, 0, 6, 4) - shapely.box(1, 1, 2.5, 5) - shapely.box(3.5, 1, 5, 3)


@pytest.mark.parametrize("as_mesh", [False, True])
def test_pieces_have_the_extents_of_the_true_intersection(as_mesh):
    solid = Solid.extruded(PLAN, Frame(np.zeros(3), np.eye(3)[[2, 0, 1]]), 1.0)
    mesh = Mesh(Solid(solid.vertices, solid.faces) if as_mesh else solid)
    random = np.random.default_rng(12)
    for _ in range(60):
        turn, (x, y) = random.uniform(0, np.pi), random.uniform(-1, 6, 2)
        length, width, bottom = random.uniform(0.2, 7), random.uniform(0.1, 1), random.uniform(-0.4, 0.9)
        frame = Frame.along((x, y, 0), (np.cos(turn), np.sin(turn), 0), (0, 0, 1))
        window = np.array([[0, 0, bottom], [length, width, bottom + 0.5]])
        plan = affinity.rotate(affinity.translate(PLAN, -x, -y), -turn, (0, 0), use_radians=True)
        common = plan.intersection(shapely.box(0, 0, length, width))

        pieces = mesh.pieces(frame, window)
        assert mesh.reaches(frame, window) == (not common.is_empty) == bool(pieces)
        if pieces:
            stretches = merged([part.bounds[::2] for part in shapely.get_parts(common)], 0.001)
            assert np.array([(each[:, 0].min(), each[:, 0].max()) for each in pieces]) == pytest.approx(
                np.array(stretches)
            )
            points = np.concatenate(pieces)
            assert [points[:, 1].min(), points[:, 1].max()] == pytest.approx(common.bounds[1::2], abs=1e-9)
            assert [points[:, 2].min(), points[:, 2].max()] == pytest.approx([max(bottom, 0), min(bottom + 0.5, 1)])
