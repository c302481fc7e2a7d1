"""The engine's small parts, against arithmetic on diagrams with round numbers."""

import math

import numpy as np
import pytest
from pytest import approx
from shapely import Polygon, box

from calc.section import BarPoint, Law, Part, Section

STEEL = Law.elastic_plastic(E=200e9, R_compression=400e6, R_tension=500e6, limit=0.025)
CONCRETE = Law((-0.001, 0.0), (-20e6, 0.0), limits=(0.0035, math.inf), uniform_limits=(0.002, math.inf))
SQUARE = box(-0.5, -0.5, 0.5, 0.5)


def plain():
    return Section([Part(SQUARE, CONCRETE, "concrete")])


def one_bar():
    return Section(plain().parts, [BarPoint(0.1, -0.4, 1e-3, STEEL, "bar")])


def test_a_law():
    assert STEEL.stress([-0.01, -0.001, 0.002, 0.01]) == approx([-400e6, -200e6, 400e6, 500e6])
    assert (STEEL.modulus, CONCRETE.modulus, *STEEL.plateaus) == approx((200e9, 20e9, 400e6, 500e6))


@pytest.mark.parametrize(
    "make",
    [
        lambda: Law((-1e-3, 1e-3), (-1.0, 1.0), (1, 1)),
        lambda: Law((0.0, 1e-3), (0.0, math.inf), (1, 1)),
        lambda: Law((0.0, 1e-3, 1e-3), (0.0, 1.0, 2.0), (1, 1)),
        lambda: Law((0.0, 1e-3), (0.0, 1.0), (1, 0)),
        lambda: Law((0.0, 1e-3), (0.0, 1.0), (1, 1), uniform_limits=(0, 1)),
        lambda: Law((0.0, 1e-3), (0.0, 0.0), (1, 1)),
        lambda: BarPoint(math.nan, 0, 1e-4, STEEL),
        lambda: one_bar().extreme_strains((0, 0, 0), "steel"),
        lambda: one_bar().forces((0, 0, 0), shares=[-0.1]),
        lambda: one_bar().forces(np.zeros((1, 1, 3))),
    ],
)
def test_the_described_errors(make):
    with pytest.raises(ValueError):
        make()


@pytest.mark.parametrize(
    ("strain", "share", "stress"),
    [
        (0.01, 1.0, 500e6),
        (-0.01, 1.0, -400e6),
        (0.01, 0.5, 250e6),
        (-0.01, 0.5, -200e6),
        (1e-4, 0.1, 20e6),
        (1e-4, 0.05, 10e6),
        (0.01, 0.0, 0.0),
    ],
)
def test_a_share_caps_the_stress_and_under_a_tenth_softens_the_bar(strain, share, stress):
    assert one_bar().bar_stresses((strain, 0, 0), shares=[share]).item() == approx(stress)


def test_a_share_is_a_part_of_the_strength_and_a_whole_bar_reaches_its_plateau():
    hardening = Law((-0.002, 0.0, 0.002), (-440e6, 0.0, 440e6), (0.015, 0.015), strengths=(400e6, 400e6))
    tie = Section([], [BarPoint(0, 0, 1e-4, hardening)])
    assert tie.bar_stresses([(0.01, 0, 0)] * 2, shares=[[1.0], [0.99]]).ravel() == approx([440e6, 396e6])


def test_resultants_by_tag():
    plane = (-5e-4, 0, 0)  # 10 MPa in the concrete and 100 MPa in the bar
    assert one_bar().resultants(plane, "bar")[0] == approx([-100e3, -40e3, 10e3])
    assert one_bar().resultants(plane, "concrete")[0] == approx([-10e6 + 10e3, 4e3, -1e3])
    assert one_bar().forces(plane)[0] == approx([-10e6 - 90e3, -36e3, 9e3])
    assert one_bar().resultants(plane, "steel")[0] == approx([0, 0, 0])


def test_a_bar_displaces_only_the_part_that_it_lies_in_and_only_if_asked():
    bars = [BarPoint(0, 0, 1e-3, STEEL, displaces=False), BarPoint(2, 0, 1e-3, STEEL)]
    assert Section(plain().parts, bars).squash_limit == approx(-20e6 - 800e3)


@pytest.mark.parametrize(
    ("plane", "share", "usage"),
    [
        ((-0.001, 0, 0), 1, 0.5),
        ((-0.0015, 0.001, 0), 1, 0.002 / (0.0035 - 0.0015 / 2)),
        ((0, 0.0035, 0), 1, 0.5),
        ((0.01, 0, 0), 1, 0.4),
        ((0.01, 0, 0), 0, 0.01 / 10),
    ],
)
def test_strain_usage(plane, share, usage):
    assert one_bar().strain_usage(plane, shares=[share]).item() == approx(usage)


def test_a_hole_is_taken_off_whichever_way_the_rings_run():
    hole = box(0.1, 0.1, 0.3, 0.3)
    for outer in (SQUARE, SQUARE.reverse()):
        section = Section([Part(Polygon(outer.exterior, [hole.exterior]), CONCRETE)])
        assert section.forces((-5e-4, 0, 0))[0] == approx([-9.6e6, -80e3, -80e3])


def test_a_load_just_over_the_capacity_is_an_overload():
    state = plain().strain_state([(-19.99e6, 0, 0), (-20.01e6, 0, 0)])
    assert (state.within_limits.tolist(), state.overloaded.tolist()) == ([True, False], [False, True])


def test_a_balanced_load_beyond_the_strain_limit_is_not_within_it():
    """A rectangle of steel at twice its yield curvature carries 11/12 of its plastic moment, 250 MN·m."""
    section = Section([Part(SQUARE, Law.elastic_plastic(1e12, 1e9, 1e9, limit=0.002))])
    ultimate = 250e6 * 11 / 12
    state = section.strain_state([(0, 0.9999 * ultimate, 0), (0, 1.0001 * ultimate, 0)])
    assert (state.converged.tolist(), state.within_limits.tolist()) == ([True, True], [True, False])
    assert section.capacity(angle=math.pi / 2).forces[0] == approx([0, 0, ultimate], rel=1e-6, abs=10)
    assert section.load_factor((0, 1, 0), fixed=(0, ultimate / 4, 0)).factor == approx([0.75 * ultimate], rel=1e-6)


def test_the_modulus_is_that_of_the_steeper_side():
    assert Law((-0.001, 0.0, 0.001), (-20e6, 0.0, 1e6), (1, 1)).modulus == approx(20e9)


def test_each_bar_follows_its_own_diagram_net_of_the_concrete():
    """The soft bar yields at 100 MPa. At -0.0015 the other has 300 MPa, and each displaces 20 MPa."""
    soft = Law.elastic_plastic(100e9, 100e6, 100e6, 0.025)
    section = Section(plain().parts, [BarPoint(0, 0, 1e-3, STEEL), BarPoint(0, 0, 2e-3, soft)])
    N, _, _ = section.forces([(-0.0015, 0, 0)] * 2, shares=[(1, 1), (0.5, 1)]).T
    assert approx([-20e6 - 280e3 - 160e3, -20e6 - 180e3 - 160e3]) == N


def test_a_skew_plane_against_a_sum_over_fibres():
    y, z = np.meshgrid(*[(np.arange(200) + 0.5) / 200 - 0.5] * 2)
    stress = np.clip(20e9 * (-2e-4 - 0.003 * z - 0.002 * y), -20e6, 0)
    expected = [stress.mean(), -(stress * z).mean(), -(stress * y).mean()]
    assert plain().forces((-2e-4, 0.003, 0.002))[0] == approx(expected, rel=2e-4)


def test_the_squash_load_is_taken_at_the_uniform_limit():
    """At the 0.002 of the concrete, a steel that yields at 0.004 has 400 MPa."""
    strong = Law.elastic_plastic(200e9, 800e6, 800e6, 0.025)
    assert Section(plain().parts, [BarPoint(0, 0, 1e-3, strong)]).squash_limit == approx(-20e6 - 380e3)


def test_plain_concrete_carries_a_compression_near_its_edge_but_not_beyond():
    """A block with a sloping end, 1/3.5 of its depth, has the fullness 6/7 and its centroid at 109/252 of the depth."""
    found = plain().load_factor([(-1, 0.45, 0), (-1, 0, 0.45), (-1, 0.51, 0), (-1, 0, 0.51), (1, 0, 0)])
    near_edge = 20e6 * 6 / 7 * 0.05 * 252 / 109
    assert found.factor == approx([near_edge, near_edge, 0, 0, 0], rel=1e-6)


def test_a_fixed_compression_lets_plain_concrete_bend():
    depth = 1e6 / (20e6 * 6 / 7)
    assert plain().capacity(N=-1e6).factor == approx([1e6 * (0.5 - 109 / 252 * depth)], rel=1e-6)


def test_a_steel_core_takes_tension_with_no_bars():
    section = Section([*plain().parts, Part(box(-0.05, -0.05, 0.05, 0.05), STEEL)])
    assert section.load_factor((1, 0, 0)).factor == approx([5e6], rel=1e-6)


def test_three_steels_and_an_absent_bar_in_tension():
    laws = [Law.elastic_plastic(E, R, R, 0.025) for E, R in ((100e9, 100e6), (150e9, 300e6), (200e9, 500e6))]
    section = Section(plain().parts, [BarPoint(0, 0, 1e-3, law) for law in laws])
    assert section.bar_stresses((0.01, 0, 0))[0] == approx([100e6, 300e6, 500e6])
    assert section.load_factor((1, 0, 0), shares=(0, 1, 1)).factor == approx([800e3], rel=1e-6)
