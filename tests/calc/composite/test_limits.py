"""Limits on the I and its connectors, its shear, the slab's width and the buckling factor, on both sides of each."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from pytest import approx

from calc.composite import Cut, Deck, NailedAngle, Shapes, Stud, widths
from calc.composite.column import buckling_factor, check_axial
from calc.composite.detailing import Limits, check_clash, check_connectors, check_core
from calc.composite.fixings import Fixing
from calc.composite.shear import Shear, ShearLimits, check_shear
from calc.core import CannotCheck, Sheet, Status
from calc.sp63.design import Load
from geometry.members.i_section import i_polygon
from tests.calc.composite.examples import box, i_beam, materials, row

PASS, REVIEW, FAIL = Status.PASS, Status.REVIEW, Status.FAIL
I = i_beam(300, 200, 10, 10)  # 6800 mm², of which the web has 2800
SLAB = Cut.of(Shapes(box(-500, 150, 500, 270), I))
STUD = Stud(0.02, 0.1, 350e6)
DECK = Deck(0.06, 0.09)


def encased(cover=50, bars=()):
    return Cut.of(Shapes(box(-200, -150 - cover, 200, 150 + cover), I), bars)


def broken(checks):
    return {check.id.removeprefix("composite."): check.status for check in checks if check.status is not PASS}


@pytest.mark.parametrize(
    ("cut", "column", "tie", "limits", "expected"),
    [
        (encased(40), False, 0.006, Limits(), {}),
        (encased(39.9), False, None, Limits(), {"core_cover": FAIL}),
        (encased(50), True, 0.008, Limits(), {}),
        (encased(49.9), True, 0.0079, Limits(), {"column_cover": REVIEW, "tie_diameter": REVIEW}),
        (encased(45), True, 0.006, Limits(core_cover=0.045, tie_diameter=0.006), {}),
        (
            encased(50),
            True,
            0.008,
            Limits(core_cover=0.06, tie_diameter=0.01),
            {"column_cover": FAIL, "tie_diameter": FAIL},
        ),
        (encased(50, row(17_200, 0)), True, None, Limits(), {}),  # 24 000 of 160 000 mm²
        (encased(50, row(17_250, 0)), True, None, Limits(), {"steel_ratio": REVIEW}),
        (encased(50), True, None, Limits(steel_ratio=0.04), {"steel_ratio": FAIL}),
    ],
)
def test_an_encased_i(cut, column, tie, limits, expected):
    assert broken(check_core([encased(80), cut], column, tie, limits)) == expected


@pytest.mark.parametrize(("z", "status"), [(159.1, PASS), (158.9, FAIL)])
def test_a_bar_may_touch_the_i(z, status):
    [check] = check_clash([encased(), encased(50, row(628.32, -175) + row(628.32, z))])
    assert check.status is status
    assert check_clash([encased()]) == []


@pytest.mark.parametrize(
    ("connector", "deck", "expected"),
    [
        (Stud(0.01, 0.12, 350e6), None, {}),
        (Stud(0.025, 0.1, 300e6, R_yn=350e6), None, {}),
        (Stud(0.0099, 0.1201, 349e6), None, {"stud_diameter": FAIL, "stud_steel": FAIL, "connector_height": FAIL}),
        (Stud(0.0251, 0.1, 350e6), None, {"stud_diameter": FAIL}),
        (STUD, DECK, {}),
        (replace(STUD, height=0.0999), DECK, {"stud_above_deck": REVIEW}),
        (NailedAngle(0.12, 30e3, thickness=0.002, R_yn=270e6), DECK, {}),
        (NailedAngle(0.12, 30e3, thickness=0.0025, R_yn=350e6), DECK, {}),
        (NailedAngle(0.12, 30e3, thickness=0.0019, R_yn=269e6), DECK, {"angle_thickness": FAIL, "angle_steel": FAIL}),
        (NailedAngle(0.12, 30e3, thickness=0.0026, R_yn=351e6), DECK, {"angle_thickness": FAIL, "angle_steel": FAIL}),
        (NailedAngle(0.1201, 30e3), DECK, {"connector_height": FAIL}),
    ],
)
def test_the_sizes_of_a_connector(connector, deck, expected):
    assert broken(check_connectors([Fixing(1, 0, connector)], SLAB, deck, Limits())) == expected


@pytest.mark.parametrize(
    ("dx", "dy", "deck", "limits", "expected"),
    [
        (100, 0, None, Limits(), {}),
        (99.9, 49, None, Limits(), {"stud_least_pitch": REVIEW}),
        (60, 51, None, Limits(), {}),  # staggered
        (10.1, 49, None, Limits(), {"stud_least_pitch": REVIEW}),
        (9.9, -50, None, Limits(), {}),
        (9.9, -49.9, None, Limits(), {"stud_gauge": REVIEW}),
        (0, 80, DECK, Limits(), {}),
        (0, 79.9, DECK, Limits(), {"stud_gauge": REVIEW}),
        (720, 0, None, Limits(), {}),
        (720.1, 0, None, Limits(), {"stud_greatest_pitch": REVIEW}),
        (
            200,
            0,
            None,
            Limits(least_pitch=0.25, greatest_pitch=0.15),
            {"stud_least_pitch": FAIL, "stud_greatest_pitch": FAIL},
        ),
        (0, 80, DECK, Limits(gauge=0.1, above_deck=0.05), {"stud_gauge": FAIL, "stud_above_deck": FAIL}),
    ],
)
def test_the_places_of_studs(dx, dy, deck, limits, expected):
    places = [(0.6, 0.02), (0.6, 0.2), (1, 0.02), (1 + dx / 1e3, 0.02 + dy / 1e3)]
    assert broken(check_connectors([Fixing(x, y, STUD) for x, y in places], SLAB, deck, limits)) == expected


def sheared(share, axis=1, in_concrete=False, bending=None, cut=SLAB, **given):
    """`share` is of Rs = 145 MPa, on the web's 2800 mm² or the flanges' 4000."""
    Q = share * 145e6 * (0.0028 if axis else 0.004)
    shears = [Shear(Load("1", (cut,)), axis, part * Q, bending) for part in (0.1, 1)]
    return check_shear(materials("B25", 250), shears, in_concrete, ShearLimits(**given))


@pytest.mark.parametrize(
    ("share", "more", "limit", "status"),
    [
        (0.89, {}, 0.9, PASS),
        (1.07, {}, 0.9, REVIEW),
        (1.08, {}, 0.9, FAIL),  # above Rs over the whole 300 mm
        (1.08, {"in_concrete": True}, 0.9, REVIEW),
        (0.81, {"web": 0.8, "in_concrete": True}, 0.8, FAIL),
        (0.49, {"axis": 0}, 0.5, PASS),
        (0.99, {"axis": 0}, 0.5, REVIEW),
        (1.01, {"axis": 0}, 0.5, FAIL),
        (0.61, {"axis": 0, "flanges": 0.6}, 0.6, FAIL),
    ],
)
def test_shear_in_the_i(share, more, limit, status):
    [check] = sheared(share, **more)
    assert (check.utilisation, check.status) == (approx(share / limit), status)


@pytest.mark.parametrize(("share", "left"), [(0.49, None), (0.51, 1 - 0.20741 * 0.51**4), (1.2, 1 - 0.20741)])
def test_high_shear_lessens_the_bending_strength(share, left):
    """0.2/(2000/2800 + 0.25) = 0.20741."""
    _, check = sheared(share, bending=0.99)
    assert (check.utilisation, check.status) == ((approx(0.99 / left, rel=1e-5), REVIEW) if left else (None, PASS))


def test_the_job_s_own_reduction_for_shear_can_fail():
    shear = Shear(Load("1", (SLAB,)), 1, 300e3, 0.9)
    _, check = check_shear(materials("B25", 250), [shear], False, ShearLimits(bending=0.8))
    assert (check.utilisation, check.status) == (approx(0.9 / 0.8), FAIL)


def test_shear_is_not_checked_where_the_steel_is_no_i():
    [check] = sheared(0.1, bending=0.5, cut=Cut.of(Shapes(box(-200, -200, 200, 200), box(-50, -50, 50, 50))))
    assert check.status is Status.NOT_CHECKED


@pytest.mark.parametrize(
    ("edge", "spacing", "span", "width"),
    [(5, 3, 12, 1.5), (5, 3, 11.9, 11.9 / 8), (1, 3, 12, 1), (1, 3, 11.9, 1), (2, None, 12, 1)],
)
def test_slab_width_over_steel(edge, spacing, span, width):
    assert widths.over_steel(Sheet(), "b", widths.Side(edge, spacing), 0.2, 0.1, span) == approx(width)


@pytest.mark.parametrize(
    ("edge", "spacing", "t_sl", "overhang"),
    [
        (5, 2, 0.06, 0.85),
        (0.8, 2, 0.06, 0.65),
        (5, 2, 0.059, 6 * 0.059),
        (5, 2, 0.02, 6 * 0.02),
        (5, 0.8, 0.059, 0.25),
        (0.3, 0.8, 0.059, 0.15),
        (5, None, 0.06, 6 * 0.06),
        (5, None, 0.059, 3 * 0.059),
        (5, None, 0.03, 3 * 0.03),
        (5, None, 0.029, 0),
    ],
)
def test_slab_width_of_a_tee_300_by_600(edge, spacing, t_sl, overhang):
    assert widths.of_tee(Sheet(), "b", widths.Side(edge, spacing), 0.3, 0.6, t_sl, 6) == approx(0.15 + overhang)


class Plane(SimpleNamespace):
    __hash__ = object.__hash__

    def at(self, x):
        return self


def planes(ratio, grade="B25"):
    return [Plane(support=SimpleNamespace(l_0=ratio * 0.4), h=h, materials=materials(grade, 250)) for h in (0.8, 0.4)]


@pytest.mark.parametrize(
    ("grade", "long_term", "row_of_table"),
    [
        ("B55", True, [0.92, 0.90, 0.83, 0.70]),
        ("B60", True, [0.91, 0.89, 0.80, 0.65]),
        ("B80", True, [0.90, 0.88, 0.79, 0.64]),
        ("B90", False, [0.90, 0.90, 0.875, 0.85]),
    ],
)
def test_table_8_1(grade, long_term, row_of_table):
    found = [buckling_factor(Sheet(), planes(ratio, grade), long_term, None) for ratio in (6, 10, 15, 20)]
    assert found == [(approx(phi), phi == 0.92) for phi in row_of_table]


def test_between_and_beyond_table_8_1():
    assert buckling_factor(Sheet(), planes(8), True, None)[0] == approx(0.91)
    for beyond in (planes(20.01), planes(6, "B90")):
        with pytest.raises(CannotCheck):
            buckling_factor(Sheet(), beyond, True, None)


@pytest.mark.parametrize(
    ("share", "ratio", "phi", "status"),
    [
        (0.84, 20, None, PASS),
        (0.99, 20, None, REVIEW),
        (1.01, 20, None, FAIL),
        (0.86, 21, 0.85, FAIL),
        (0.1, 21, None, Status.NOT_CHECKED),
    ],
)
def test_the_axial_limit(share, ratio, phi, status):
    """The squash load is 14.5*152 200 + 435*1000 + 250*6800, and phi is 0.85."""
    cut = encased(50, row(1000, 175))
    loads = [Load("1", (cut,), N=-part * share * 4341.9e3) for part in (0.5, 1, 0.7, -2)]
    check = check_axial(materials("B25", 250), loads, planes(ratio), phi)
    assert check.status is status
    assert check.utilisation == (None if status is Status.NOT_CHECKED else approx(share / 0.85))


def test_each_class_takes_the_next_row_of_table_8_1():
    assert buckling_factor(Sheet(), planes(20, "B70"), True, None)[0] == 0.64


@pytest.mark.parametrize(("dx", "dy", "rule"), [(0.12, 0, "stud_least_pitch"), (0, 0.06, "stud_gauge")])
def test_the_thicker_stud_sets_the_distance(dx, dy, rule):
    thin, thick = Stud(0.01, 0.1, 350e6), Stud(0.025, 0.1, 350e6)
    fixings = [Fixing(1, 0, thin), Fixing(1 + dx / 2, dy / 2, thin), Fixing(1.5, 0, thin), Fixing(1.5 + dx, dy, thick)]
    assert broken(check_connectors(fixings, SLAB, None, Limits())) == {rule: REVIEW}


def test_each_direction_of_shear_has_its_own_check():
    load = Load("1", (SLAB,))
    checks = check_shear(
        materials("B25", 250), [Shear(load, 0, 145e3, 0.5), Shear(load, 1, 10e3, None)], False, ShearLimits()
    )
    assert [check.id for check in checks] == ["composite.shear_y", "composite.shear_z"]
    assert checks[0].utilisation == approx(0.5)
    checks = check_shear(
        materials("B25", 250), [Shear(load, 0, 145e3, 0.5), Shear(load, 1, 10e3, 0.5)], False, ShearLimits(flanges=0.2)
    )
    assert [check.status for check in checks] == [FAIL, PASS]


def test_the_smaller_flange_sets_the_reduction_for_shear():
    cut = Cut.of(Shapes(box(-500, 150, 500, 270), i_polygon(0.3, (0.2, 0.01), (0.3, 0.01), 0.01)))
    assert sheared(1.2, bending=0.5, cut=cut)[1].utilisation == approx(0.5 / (1 - 0.20741), rel=1e-5)
