"""Expected values are those of statics for a simple beam with end moments, worked out beside each case."""

import random
from itertools import compress, product
from operator import itemgetter

import pytest

from mapping.forces import ForceRow
from mapping.forces.diagram import Basis, Line, diagrams_of

BEAM = Line(spans=((0, 6),), gravity=True)


def row(x, M, Q, case="1", **more):
    return ForceRow(case, {"N": 0.0, "My": M, "Mz": 0.0, "Qy": 0.0, "Qz": Q}, x, **more)


def only(rows, line=BEAM):
    (diagram,) = diagrams_of(rows, line)
    return diagram


def moment(diagram, x):
    return diagram.at(x).design["My"]


@pytest.mark.parametrize("shears", [(35, -25), (-35, 25), (35, 25)], ids=["slopes", "reversed", "unsigned"])
def test_a_uniform_load_however_the_shears_are_signed(shears):
    """q = 10: M = -30 + 35 x - 5 x², which peaks at x = 3.5."""
    diagram = only([row(0, -30, shears[0]), row(6, 0, shears[1])])
    assert diagram.fixed
    assert diagram.pieces[0].peaks() == [pytest.approx(3.5)]
    assert [moment(diagram, x) for x in (1, 3.5, 5)] == pytest.approx([0, 31.25, 20])
    assert diagram.at(1).design["Qz"] == pytest.approx(25 if shears[0] > 0 else -25)


def test_shears_that_read_either_way_up_are_tried_both_ways():
    diagram = only([row(0, 0, -30), row(6, 0, 30)])
    assert not diagram.fixed
    assert sorted(piece.row_at(3).design["My"] for piece in diagram.pieces) == pytest.approx([-45, 45])


def test_another_case_settles_the_signs():
    rows = [row(0, 0, -30), row(6, 0, 30), row(0, 0, -30, "2"), row(3, 45, 0, "2")]
    first, _ = diagrams_of(rows, BEAM)
    assert first.fixed
    assert moment(first, 3) == pytest.approx(45)


def test_a_member_at_mid_span_may_bring_the_whole_load():
    diagram = only([row(0, 0, 30), row(6, 0, -30)], Line(carried=((2.9, 3.1),), gravity=True))
    assert not diagram.fixed
    assert sorted(piece.row_at(3).design["My"] for piece in diagram.pieces) == pytest.approx([45, 90])  # WL/8, WL/4


def test_the_rows_fix_the_share_of_a_member_off_the_middle():
    """q = 10 and P = 60 at x = 2: the reactions are 70 and 50, and M(2) = 140 - 20."""
    diagram = only([row(0, 0, 70), row(6, 0, -50)], Line(carried=((1.9, 2.1),), gravity=True))
    assert diagram.fixed
    assert (diagram.pieces[0].peaks(), moment(diagram, 2)) == ([2], pytest.approx(120))


def test_a_slab_all_along_is_a_uniform_load():
    assert only([row(0, 0, 30), row(6, 0, -30)], Line(carried=((0, 6),), gravity=True)).fixed


@pytest.mark.parametrize("seed", range(40))
def test_the_true_moment_never_exceeds_the_rebuilt_one(seed):
    draw = random.Random(seed)
    q, M_a, M_b = draw.uniform(0, 20), draw.uniform(-50, 0), draw.uniform(-50, 0)
    loads = [(draw.uniform(0.5, 5.5), draw.uniform(0, 80)) for _ in range(draw.randint(1, 4))]
    R = 3 * q + (M_b - M_a + sum(P * (6 - at) for at, P in loads)) / 6
    rows = [row(0, M_a, R), row(6, M_b, R - 6 * q - sum(P for _, P in loads))]
    diagram = only(rows, Line(carried=tuple((at - 0.1, at + 0.1) for at, _ in loads), gravity=True))
    for x in (k / 4 for k in range(25)):
        true = M_a + R * x - q * x * x / 2 - sum(P * max(x - at, 0) for at, P in loads)
        assert max(piece.row_at(x).design["My"] for piece in diagram.pieces) >= true - 1e-9


def test_a_load_that_the_model_does_not_show_is_put_at_the_resultant():
    diagram = only([row(0, 0, 40), row(6, 0, -20)])  # 60 at x = 2
    assert (diagram.pieces[0].basis, moment(diagram, 2)) == (Basis.BOUND, pytest.approx(80))


@pytest.mark.parametrize("step", [1, -1])
def test_two_rows_under_a_point_load_in_either_order(step):
    diagram = only([row(0, 0, 40), *[row(2, 80, 40), row(2, 80, -20)][::step], row(6, 0, -20)])
    assert diagram.fixed
    assert [moment(diagram, x) for x in (1, 4)] == pytest.approx([40, 40])


def test_moments_with_zeros_for_shears_give_the_parabola_through_them():
    diagram = only([row(0, 0, 0), row(3, 45, 0), row(6, 0, 0)])
    assert (diagram.fixed, moment(diagram, 1.5)) == (False, pytest.approx(33.75))


def test_nothing_is_rebuilt_across_a_support():
    diagram = only([row(3, 25, 0), row(9, 25, 0)], Line(supports=((5.7, 6.3),), gravity=True))
    assert (diagram.breaks, diagram.at(6), diagram.fixed) == ((6,), None, False)


def test_an_envelope_joins_each_row_to_its_own_combination():
    """A fixed-ended beam under q = 10 and q = 20: M = -3 q + 3 q x - q x² / 2.

    The bounds at x = 2 are the parabolas from -30 and from -60 that are level at 30 and at 15.
    """
    rows = [row(x, q * M, q * Q, concurrent=False) for x, M, Q in ((0, -3, 3), (3, 1.5, 0)) for q in (10, 20)]
    diagram = only(rows)
    assert diagram.envelope
    assert not diagram.fixed
    moments = sorted(piece.row_at(2).design["My"] for piece in diagram.pieces)
    assert moments == pytest.approx([15 - 75 / 9, 10, 20, 30 - 60 / 9])


@pytest.mark.parametrize("point", [False, True], ids=["uniform", "with a point load"])
@pytest.mark.parametrize("seed", range(30))
def test_no_combination_of_an_envelope_lies_outside_its_pieces(seed, point):
    """A span of a frame under its dead load, and any of: its own live load, those of its neighbours, and wind."""
    draw = random.Random(seed)
    dead, live, wind, P = draw.uniform(10, 30), draw.uniform(5, 40), draw.uniform(0, 40), point * draw.uniform(10, 60)
    cases = [  # q, P at x = 2, and the two end moments
        (dead, P, -draw.uniform(0, 3) * dead, -draw.uniform(0, 3) * dead),
        (live, P, -draw.uniform(0, 2) * live, -draw.uniform(0, 2) * live),
        (0, 0, -1.5 * live, 0.4 * live),
        (0, 0, 0.4 * live, -1.5 * live),
        (0, 0, wind, -wind),
    ]

    def forces(x):
        own = []
        for q, P, M_a, M_b in cases:
            R = 3 * q + (M_b - M_a + 4 * P) / 6
            own.append((M_a + R * x - q * x * x / 2 - P * max(x - 2, 0), R - q * x - P * (x > 2)))
        combined = [[own[0], *compress(own[1:], taken)] for taken in product((0, 1), repeat=4)]
        return [(sum(M for M, _ in each), sum(Q for _, Q in each)) for each in combined]

    rows = []
    for x in draw.choice([(0, 3, 6), (0, 1.5, 3, 4.5, 6)]):
        for extreme, force in product((min, max), (0, 1)):
            rows.append(row(x, *extreme(forces(x), key=itemgetter(force)), concurrent=False))
    pieces = only(rows, Line(carried=((1.9, 2.1),) if point else (), gravity=True)).pieces
    greatest = peak = 0
    for x in (k / 5 for k in range(31)):
        true = [M for M, _ in forces(x)]
        found = [piece.row_at(x).design["My"] for piece in pieces if piece.start <= x <= piece.end]
        assert min(found) - 0.5 <= min(true)
        assert max(true) <= max(found) + 0.5
        greatest, peak = max(greatest, *true), max(peak, *found)
    assert point or peak <= 1.15 * greatest


def test_long_term_forces_follow_their_own_shears_and_characteristic_ones_their_ratio():
    rows = [
        row(0, 0, 30, long={"My": 0.0, "Qz": 18.0}),
        row(3, 45, 0, long={"My": 27.0, "Qz": 0.0}, characteristic={"My": 36.0}),
    ]
    found = only(rows).at(1.5)
    assert found.long == pytest.approx({"My": 0.6 * 33.75, "Qz": 9})
    assert found.characteristic == pytest.approx({"My": 0.8 * 33.75})


def test_a_characteristic_moment_of_zero_at_both_ends_says_nothing_of_the_span():
    rows = [row(0, 0, 30, characteristic={"My": 0.0}), row(6, 0, -30, characteristic={"My": 0.0})]
    assert only(rows).at(3).characteristic == {}
