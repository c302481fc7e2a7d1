"""An I of 300 x 200 x 10 x 10 in concrete. By hand: its area is 6800 mm² and its perimeter 1380 mm."""

from dataclasses import replace

import pytest
from pytest import approx

from calc.composite import Cut, Seat, Shapes, Stud
from calc.composite.bond import Joint, Surface, bond, check_bond, check_introduction, introduction
from calc.composite.fixings import Connection, Fixing, Rows
from calc.composite.shear import Shear
from calc.core import Sheet, Status
from calc.sp63.design import Load
from tests.calc.composite.examples import box, i_beam, materials

B25 = materials("B25", 250)
SEAT, STUD = Seat(14.4e6), Stud(0.02, 0.1, 350e6)  # 48 kN
CAGED, BARE = Surface(encased=True, caged=True), Surface(encased=True, caged=False)
PAINTED = replace(CAGED, painted=True)


def encased(cover=50, depth=300):
    return Cut.of(Shapes(box(-200, -depth / 2 - cover, 200, depth / 2 + cover), i_beam(depth, 200, 10, 10)))


def studs(places, ys=(0.005,), on_web=True):
    return Rows(Connection(tuple(Fixing(x, y, STUD, on_web) for x in places for y in ys)), SEAT, 3.0)


@pytest.mark.parametrize(
    ("cover", "surface", "MPa", "mm"),
    [
        (40, CAGED, 0.3, 1380),
        (39.9, CAGED, 0.2, 820.4),  # the flanges alone, with 0.1 mm of the web at each corner
        (50, replace(CAGED, encased=False), 0.2, 820.4),
        (50, PAINTED, 0, 1380),
    ],
)
def test_table_5_1(cover, surface, MPa, mm):
    assert bond(Sheet(), encased(cover), surface) == approx((MPa * 1e6, mm / 1e3))


def test_steel_that_is_no_i_has_no_flanges_to_bond():
    cut = Cut.of(Shapes(box(-200, -200, 200, 200), box(-180, -180, 180, 180)))
    assert bond(Sheet(), cut, CAGED)[1] == 0


def flow(kN, surface, rows=None):
    load = Load("1", (encased(),), My=1e3)
    [check] = check_bond(B25, [Shear(load, 1, share * kN * 1e3, None) for share in (0.5, 1, 0.7)], surface, rows)
    return check


def test_the_flow_on_the_cracked_section():
    """alpha = 206/25.5. 400*x^2/2 = alpha*6800*(200 - x) gives x = 134.317; I_st = 102.43e6 mm⁴."""
    alpha, x = 206 / 25.5, 134.317
    inertia = 400 * x**3 / 3 + alpha * (102.427e6 + 6800 * (200 - x) ** 2)
    per_kN = 1000 * alpha * 6800 * (200 - x) / inertia
    assert flow(100, CAGED).utilisation == approx(100 * per_kN / 414, rel=1e-3)
    assert flow(100, CAGED, studs([0.5, 1, 2.5])).utilisation == approx(100 * per_kN / (414 + 48 / 1.25), rel=1e-3)
    assert "further 186 kN/m" in flow(599.5 / per_kN, CAGED).advice.render()


def test_bond_needs_a_cage_unless_the_connectors_take_it_all():
    assert flow(10, BARE).status is Status.NOT_CHECKED
    assert flow(10, BARE, studs([0.5, 1.5, 2.5])).status is Status.PASS
    assert flow(10, replace(BARE, encased=False)).status is Status.PASS
    assert flow(1000, BARE).status is Status.FAIL


@pytest.mark.parametrize(
    ("clear", "ys", "surface", "friction_kN"),
    [
        (300, [1], CAGED, 24),
        (301, [1], CAGED, 0),
        (301, [1, -1], CAGED, 0),
        (400, [1, 2], CAGED, 24),
        (400, [-1, -2], CAGED, 24),
        (401, [1, 2], CAGED, 0),
        (600, [1, 2, 3], CAGED, 24),
        (601, [1, 2, 3, 4], CAGED, 0),
        (300, [1], PAINTED, 0),
        (300, [1], replace(PAINTED, friction=0.25), 12),
    ],
)
def test_friction_needs_flanges_near_the_studs(clear, ys, surface, friction_kN):
    rows = studs([2.8], [y / 100 for y in ys])
    _, by_studs = introduction(Sheet(), encased(depth=clear + 20), surface, rows, SEAT, 3.0, 3.0)
    assert by_studs == approx(48e3 * len(ys) + friction_kN * 1e3)


@pytest.mark.parametrize(("x", "count"), [(3.0, 2), (3.5, 2), (2.95, 2), (2.9, 3), (0.1, 1), (1.9, 0)])
def test_only_studs_within_the_length_of_introduction_count(x, count):
    """That length is 2*400 mm, and bond carries 0.3*1380*800 over it."""
    rows = studs([0.8, 2.1, 2.2, 2.9], on_web=False)
    assert introduction(Sheet(), encased(), CAGED, rows, SEAT, 3.0, x) == approx((331.2e3 + count * 48e3, count * 48e3))


@pytest.mark.parametrize(("into", "share"), [("steel", 2221.4 / 3921.4), ("concrete", 1700 / (1700 + 0.9 * 2221.4))])
def test_the_other_material_s_share_has_to_cross(into, share):
    """The I carries 250*6800 and the concrete 14.5*153 200, or 0.9 of that long-term."""

    def check(kN, surface=CAGED):
        return check_introduction(B25, encased(), Joint(kN * 1e3, into, 3.0), surface, None, SEAT, 3.0)

    assert check(500).utilisation == approx(500 * share / 331.2)
    assert check(500, BARE).status is Status.NOT_CHECKED
    assert "further 69 kN" in check(400 / share).advice.render()


def test_the_lesser_size_and_the_weakest_stud_count():
    """A depth of 380 gives a length of 760, and a stud of 10 mm resists 12 kN."""
    weak = Stud(0.01, 0.1, 350e6)
    fixings = [Fixing(x, 0.01, stud, on_web=True) for x, stud in [(2.5, STUD), (2.8, STUD), (2.8, weak)]]
    rows = Rows(Connection(tuple(fixings)), SEAT, 3.0)
    by_studs = 108e3 + 2 * 0.5 * 12e3
    assert introduction(Sheet(), encased(40), CAGED, rows, SEAT, 3.0, 3.0) == approx(
        (414e3 * 0.76 + by_studs, by_studs)
    )


def test_the_moment_chooses_the_compressed_face():
    """The I lies 50 from the bottom and 150 from the top, so its flow is that of the section turned over."""

    def usage(z, My):
        cut = Cut.of(Shapes(box(-200, -250, 200, 250), i_beam(300, 200, 10, 10, z=z)))
        [check] = check_bond(B25, [Shear(Load("1", (cut,), My=My), 1, 100e3, None)], CAGED, None)
        return check.utilisation, next(step.value for step in check.steps if step.symbol == "x")

    assert usage(-50, 1e3) == approx(usage(50, -1e3))
    assert usage(-50, 1e3)[1] == approx(0.18082, rel=1e-3)  # 200*x^2 = 54 933*(300 - x)
