"""The design sections and the shear flow on simple diagrams, over a span of 8 m."""

import numpy as np
import pytest
from pytest import approx

from calc.composite import Analysis
from calc.composite.seam import Diagram, design_sections, is_cracked, seam_of
from calc.composite.section import elastic
from calc.core import CannotCheck
from tests.calc.composite.examples import example_4

CUT, MATERIALS = example_4()
ANALYSIS = Analysis(MATERIALS, braced=True)
METRES = np.arange(9.0)


def diagram(x, M, Q=None):
    x = np.array(x, dtype=float)
    return Diagram("1", x, 0 * x, 1e3 * np.array(M, dtype=float), None if Q is None else 1e3 * np.array(Q, dtype=float))


def seam(*forces):
    return seam_of(ANALYSIS, lambda _: CUT, diagram(*forces), 8.0)


@pytest.mark.parametrize(
    ("x", "M", "more", "sections"),
    [
        (METRES, METRES * (8 - METRES), (), [0, 4, 8]),
        (METRES, METRES * (8 - METRES), (0.03, 0.05, 4.03, 7.95, 7.97), [0, 0.05, 4, 7.95, 8]),
        (METRES, METRES * (8 - METRES), (7.97,), [0, 4, 8]),
        (METRES, METRES * (6 - METRES), (), [0, 3, 6, 8]),
        ([0, 2, 8], [0, 30, -10], (), [0, 2, 6.5, 8]),
        (METRES, [0, 30, 60, 70, 80, 90, 60, 30, 0], (), [0, 2, 5, 8]),
        ([0, 2, 2, 4, 8], [0, 20, 20, 30, 0], (), [0, 2, 4, 8]),
    ],
)
def test_design_sections(x, M, more, sections):
    assert design_sections(diagram(x, M), 8.0, more) == approx(sections)


@pytest.mark.parametrize(
    ("x", "M", "code"),
    [
        ([0, 8], [0, 100], "no_moment_diagram"),
        ([0.25, 4, 8], [0, 100, 0], "no_moment_diagram"),
        ([0, 4, 7.75], [0, 100, 0], "no_moment_diagram"),
        ([0, 4, 4, 8], [0, 100, 97.9, 0], "moment_jump"),
        ([0, 4, 8], [0, 5000, 0], "seam_overload"),
    ],
)
def test_what_gives_no_seam_force(x, M, code):
    with pytest.raises(CannotCheck) as caught:
        seam(x, M)
    assert caught.value.reason.code == f"composite_{code}"


def test_rows_near_the_ends_and_nearly_equal_moments_will_do():
    assert seam([0.23, 4, 4, 7.77], [0, 100, 98.1, 0]).sections == approx([0, 4, 8])


def test_a_point_load_gives_an_even_flow_that_adds_up_to_the_slab_force():
    found = seam([0, 2, 2, 8], [0, 60, 60, 0], [30, 30, -10, -10])
    peak = -found.forces[1]
    assert found.mean_flow(np.array([0, 1, 2, 5]), np.array([1, 2, 5, 8])) == approx(
        peak / np.array([2, 2, 6, 6]), rel=1e-3
    )
    assert found.a_e == approx(1.2762)
    assert found.end_forces == approx([-peak * 1.2762 / 2, -peak * 1.2762 / 6], rel=1e-3)


@pytest.mark.parametrize("Q", [[20, 20, -20, -20], [20, -20, 20, -20], [-20, -20, 20, 20], [20, 20, 20, 20]])
def test_a_central_load_gives_one_flow_whatever_the_signs_and_the_order_of_its_shears(Q):
    found = seam([0, 4, 4, 8], [0, 80, 80, 0], Q)
    assert found.flow == approx(-found.forces[1] / 4, rel=1e-3)


@pytest.mark.parametrize(
    ("x", "M", "Q", "shears", "sections"),
    [
        ([0, 3, 3, 5, 5, 8], [0, 60, 60, 60, 60, 0], [20, 20, 0, 0, -20, -20], [20, 0, 20], [0, 3, 5, 8]),
        ([0, 4, 4, 8], [0, 120, 120, 0], [50, 10, -10, -50], [35, 10, 35], [0, 4, 8]),
        ([0, 2, 2, 4, 8], [0, 60, 60, 80, 0], [40, 20, 20, 0, -40], [25, 0, 25], [0, 4, 8]),
    ],
)
def test_two_point_loads_a_point_load_on_a_uniform_one_and_a_mere_node(x, M, Q, shears, sections):
    found = diagram(x, M, Q)
    assert found.shears(np.array([1.5, 4, 6.5])) == approx(1e3 * np.array(shears))
    assert design_sections(found, 8.0) == approx(sections)


@pytest.mark.parametrize("Q", [None, [40, 0, -40], [-40, 0, 40], [0, 0, 0]])
def test_between_three_rows_of_a_uniform_load_the_moment_is_the_parabola(Q):
    assert diagram([0, 4, 8], [0, 80, 0], Q).moments(np.array([1.0, 6])) == approx([35e3, 60e3])


@pytest.mark.parametrize("Q", [None, [0, 0, 0]])
def test_three_moments_and_no_shears_give_the_triangle(Q):
    found = seam([0, 2, 8], [0, 60, 0], Q)
    peak = -found.forces[1]
    assert found.triangular
    assert found.flow[0] == approx(2 * peak / 2, rel=0.01)
    assert found.flow[-1] >= 0.99 * 2 * peak / 6


@pytest.mark.parametrize("Q", [None, 8 - 2 * METRES])
def test_a_uniform_load_gives_a_flow_that_falls_evenly(Q):
    found = seam(METRES, METRES * (8 - METRES), Q)
    x = (found.edges[1:] + found.edges[:-1]) / 2
    assert not found.triangular
    assert found.flow == approx(-found.forces[1] / 2 * abs(1 - x / 4), rel=1e-3)


def test_shears_below_the_slope_of_the_moments_are_raised_to_it():
    found = seam([0, 4, 8], [0, 40, 80], [6, 6, 6])
    assert not found.triangular
    assert found.flow == approx(-found.forces[-1] / 8, rel=1e-3)


def test_the_slab_cracks_at_0_4_of_its_tensile_strength():
    section = elastic(CUT, MATERIALS, 30e9)
    cracking = 0.4 * 1.55e6 / 30e9 * section.EI(1) / (0.545 - section.centroid[1])
    loads = np.array([[0, -0.99 * cracking, 0], [0, -1.01 * cracking, 0]])
    assert is_cracked(ANALYSIS, [CUT, CUT], loads).tolist() == [False, True]


def test_each_segment_has_a_triangle_of_its_own():
    """Towards each support the triangle is above the shear of the parabola through these three moments."""
    found = seam([0, 4, 8], [40, 80, 20])
    x = (found.edges[1:] + found.edges[:-1]) / 2
    rising, falling = np.abs(np.diff(found.forces))
    triangles = np.where(x < 4, 2 * rising / 4 * (1 - x / 4), 2 * falling / 4 * (x / 4 - 1))
    assert found.flow[(x < 2) | (x > 6)].max() == approx(triangles.max(), rel=1e-3)
    assert found.flow[x > 4] == approx(np.maximum(triangles, falling / 60 * (2.5 + 6.25 * (x - 4)))[x > 4], rel=1e-3)


def test_one_wide_gap_in_the_moments_is_enough_for_the_triangle():
    x = np.delete(METRES, 6)
    assert seam(x, x * (8 - x)).triangular


def test_few_rows_with_their_shears_give_the_seam_of_many():
    def fixed_at_one_end(x):
        x = np.array(x, dtype=float)
        return seam(x, 10 * x * (6 - x), 60 - 20 * x)

    few, many = fixed_at_one_end([0, 4, 8]), fixed_at_one_end(np.linspace(0, 8, 33))
    assert few.sections == approx([0, 3, 6, 8], abs=0.02)
    assert [*few.forces, *few.end_forces] == approx([*many.forces, *many.end_forces], abs=100)


def test_an_end_zone_is_at_most_half_the_span():
    assert seam_of(ANALYSIS, lambda _: CUT, diagram([0, 1, 2], [0, 10, 0]), 2.0).a_e == 1


def test_a_hogging_segment_is_cracked_all_along_or_not_at_all():
    """The slab cracks near the far support only. Under one shear, the flow is then even within each of these."""
    found = seam([0, 4, 4, 8], [-10, 60, 60, -300], [17.5, 17.5, -90, -90])
    light_hogging, sagging, past_zero, at_support = found.mean_flow(
        np.array([0, 3, 4.7, 7.9]), np.array([0.1, 3.1, 4.8, 8])
    )
    assert (light_hogging, past_zero) == approx((sagging, at_support), rel=1e-3)
    assert at_support == approx(found.forces[-1] / (4 * 300 / 360), rel=1e-3)
