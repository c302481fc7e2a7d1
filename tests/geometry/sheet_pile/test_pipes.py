import pytest
import trimesh

from geometry.sheet_pile.pipes import pieces_in
from geometry.solids.solid import Solid


@pytest.mark.parametrize(("step", "walls"), [(4.0, [0.020, 0.012]), (0.6, [0.012])])
def test_one_body_whose_wall_changes_is_two_pipes_unless_the_change_is_a_ring(step, walls):
    outline = [(0.41, 0), (0.41, 10), (0.398, 10), (0.398, step), (0.39, step), (0.39, 0), (0.41, 0)]
    mesh = trimesh.creation.revolve(outline, sections=32)
    pieces, _ = pieces_in(Solid(mesh.vertices, mesh.faces))
    assert [piece.wall for piece in pieces] == pytest.approx(walls, abs=1e-4)
