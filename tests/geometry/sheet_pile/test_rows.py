import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from geometry.sheet_pile.pipes import Stack, coaxial, pieces_in
from geometry.sheet_pile.rows import Row, chains, short_piles
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid


def circle(diameter, sides=48, at=(0, 0), turn=0.0):
    turns = turn + np.arange(sides) * 2 * np.pi / sides
    return shapely.Polygon(np.column_stack([np.cos(turns), np.sin(turns)]) * diameter / 2 + at)


def tube(wall=0.013, **options):
    return circle(0.82, **options) - circle(0.82 - 2 * wall, **options)


def upright(section, bottom=-10.0, top=5.0, at=(0, 0), way=(0, 0, 1)):
    prism = Solid.extruded(section, Frame.along((*at, bottom), way, (0, 1, 0)), top - bottom)
    return Solid(prism.vertices, prism.faces)


@settings(max_examples=40)
@given(st.integers(12, 128), st.floats(0, 6), st.floats(-3e6, 3e6), st.booleans())
def test_a_faceted_pipe_gives_its_true_sizes(sides, turn, far, locks):
    section = tube(sides=sides, turn=turn)
    if locks:
        section = section | (shapely.box(-0.5, -0.006, 0.5, 0.006) - circle(0.8, sides, turn=turn))
    (piece,), others = pieces_in(upright(section, at=(far, -far / 2)))
    assert (piece.diameter, piece.wall) == pytest.approx((0.82, 0.013), abs=2e-4)
    assert (piece.bottom, piece.top, *piece.centre) == pytest.approx((-10, 5, far, -far / 2), abs=1e-3)
    assert (piece.lugs is not None, others) == (locks, [])


@pytest.mark.parametrize(
    "section",
    [
        shapely.box(0, 0, 1, 1) - shapely.box(0.01, 0.01, 0.99, 0.99),
        shapely.box(-1, -1, 1, 1) - circle(0.8),
        shapely.transform(tube(), lambda points: points * (1, 0.8)),
        circle(0.2) - circle(0.18),
        tube() - shapely.box(0, -1, 1, 1),
    ],
    ids=["square", "hole in a block", "oval", "post", "half"],
)
def test_other_shapes_are_no_pipes(section):
    assert pieces_in(upright(section))[0] == []


def test_a_lying_pipe_is_none_and_a_raked_one_leans():
    assert pieces_in(upright(tube(), way=(1, 0, 0)))[0] == []
    assert Stack.of(pieces_in(upright(tube(), way=(0.1, 0, 1)))[0]).lean == pytest.approx(0.1, rel=0.02)


def test_a_pipe_of_two_shells():
    halves = [upright(tube() & shapely.box(x, -1, x + 1, 1)) for x in (-1, 0)]
    (piece,), _ = pieces_in(Solid.union(halves))
    assert (piece.diameter, piece.wall) == pytest.approx((0.82, 0.013), abs=2e-4)


def test_pieces_stack_into_a_pile_with_splices():
    ring = circle(0.794) - circle(0.77)
    bodies = [
        upright(tube(), -10, -2),
        upright(tube(0.011), -2, 5),
        upright(ring, -10, -9.5),
        upright(tube(), at=(1, 0)),
    ]
    first, second = map(Stack.of, coaxial([piece for body in bodies for piece in pieces_in(body)[0]]))
    assert (first.toe, first.top, first.splices, first.missing, len(first.extras)) == (-10, 5, (-2,), 0, 1)
    assert second.splices == ()


def line(count, start=(0, 0), step=(1, 0)):
    return np.array(start) + np.arange(count)[:, None] * np.array(step, dtype=float)


def rows_of(*parts):
    centres = np.vstack(parts)
    return chains(centres, np.full(len(centres), 0.82))


def test_chains_follow_the_wall_in_any_order():
    order = np.random.default_rng(1).permutation(11)
    (chain,) = rows_of(np.vstack([line(6), line(5, (5, 1), (0, 1))])[order])
    assert order[chain].tolist() == list(range(11))


def test_junctions_gaps_rings_and_neighbours():
    assert sorted(map(len, rows_of(line(7), line(3, (3, 1), (0, 1))))) == [3, 7]
    assert sorted(map(len, rows_of(line(4), line(4, (5, 0))))) == [8]
    assert sorted(map(len, rows_of(line(4), line(4, (0, 2)), line(1, (30, 0))))) == [1, 4, 4]
    assert sorted(map(len, rows_of(shapely.get_coordinates(circle(6.4, 20))[:-1]))) == [20]


def row(*parts):
    centres = np.vstack(parts)
    return Row(centres, np.full(len(centres), 0.82))


def test_corners():
    assert row(line(5), line(4, (4, 1), (0, 1))).corners() == [(4, pytest.approx(0))]
    assert row(line(5), line(4, (4.7, 0.7), (0, 1))).corners()[0][1] == pytest.approx(0.7)
    assert row(shapely.get_coordinates(circle(12.8, 40))[:15]).corners() == []


def test_widths_share_out_the_whole_wall():
    assert row(line(7)).widths(np.arange(7) % 2 == 0).tolist() == [2, 0, 2, 0, 2, 0, 2]
    assert row(line(6)).widths(np.array([0, 0, 1, 0, 1, 0], dtype=bool)).tolist() == [0, 0, 3.5, 0, 2.5, 0]


@pytest.mark.parametrize(
    ("depths", "short"),
    [
        ([12, 2, 12, 2, 12], ".s.s."),
        ([2, 12, 2, 12, 2], "s.s.s"),
        ([12, 2, 2, 12, 2, 2, 12], ".ss.ss."),
        ([12, 10, 12, 10, 12], ".s.s."),
        ([12, 12, 11, 12, 12], "....."),
        ([12, 12, 12, 6, 6, 6], "......"),
        ([12, 11, 10, 9, 8], "....."),
        ([12, 2, 12, 2, 10, 2, 10], ".s.s.s."),
    ],
)
def test_short_piles_and_steps(depths, short):
    assert "".join("s" if each else "." for each in short_piles([-depth for depth in depths], depths)) == short
