"""The steel towards a face, and the verdict on a value that the job leaves out."""

import pytest
import shapely
from pytest import approx

from calc.core import NOT_CONVERGED, Status, Text
from calc.member.strength import STRENGTH
from calc.sp63.defaults import cautiously
from calc.sp63.design import Load, describe
from tests.calc.member.parts import area, box, row, station


@pytest.mark.parametrize(
    ("levels", "count", "h_0"),
    [
        ((0.8, 0.52, -0.8), 2, 1.66),  # both are in the outer quarter
        ((0.8, 0.48, -0.8), 2, 1.8),  # a side bar adds area, but does not set the depth
        ((0.8, 0.042), 2, 1.8),
        ((0.8, 0.038), 1, 1.8),
        ((0.4, 0.2), 2, 1.3),
        ((-0.19, -0.8), 1, 0.81),  # a central layer serves both faces
    ],
)
@pytest.mark.parametrize("side", [1, -1])
def test_the_bars_towards_a_face_of_a_section_2_m_deep(levels, count, h_0, side):
    bars = [row(3 + side * level, (0,))[0] for level in levels]
    face = station(box(0.3, 2.0, z=3), bars).face(1, side)
    assert (face.count, face.area, face.h_0) == approx((count, count * area(0.02), h_0))


def test_a_face_with_no_bars_and_a_round_section():
    assert station(box(0.3, 2.0), row(-0.21, (0,))).face(1, 1) is None
    disc = station(shapely.Point(0, 0).buffer(1.0), row(0.8, (0,)) + row(0.2, (0,)))
    assert disc.face(1, 1).h_0 == approx(1.5)


def test_a_bar_works_if_it_develops_any_strength():
    bars = row(0, (0,), tension=0.0) + row(0, (0.1,), tension=0.0, compression=0.0)
    assert station(box(0.3, 0.5), bars).working_places.tolist() == [[0, 0]]


def test_bars_are_named_by_count_and_size():
    assert (describe([0.012, 0.02, 0.02]), describe([])) == ("2Ø20 + 1Ø12", "—")


def test_the_long_term_part_is_wholly_long_term():
    _, (part, long_term) = Load("1", (), -100, 50, 20, long_share=0.5).by_duration()
    assert (part.N, part.My, part.Mz, part.long_share, long_term) == (-50, 25, 10, 1, True)


@pytest.mark.parametrize(
    ("cautious", "favourable", "status", "shown"),
    [
        (0.9, 0.5, Status.PASS, 0.9),
        (1.2, 0.9, Status.REVIEW, 1.2),
        (1.5, 1.1, Status.FAIL, 1.1),
        (None, 0.9, Status.NOT_CHECKED, None),
        (None, 1.1, Status.FAIL, 1.1),
        (1.2, None, Status.NOT_CHECKED, None),
    ],
)
def test_a_value_that_is_left_out_is_tried(cautious, favourable, status, shown):
    def check(usage):
        return STRENGTH.not_checked(NOT_CONVERGED) if usage is None else STRENGTH.at_most(usage, 1.0)

    found = cautiously(check(cautious), lambda: check(favourable), Text("it", "это"), "key = 1")
    assert (found.status, found.utilisation) == (status, shown)
    assert bool(found.fix) == (status in (Status.REVIEW, Status.FAIL))
