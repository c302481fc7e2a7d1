"""Answers derived by hand, the sign rules, and the edge cases of the interface."""

import math

import numpy as np
import pytest
from shapely import MultiPolygon, Polygon, box

from calc.section import BarPoint, Law, Part, Section
from calc.sp63.diagrams import concrete_law, rebar_law
from calc.sp63.materials import concrete, rebar
from tests.calc.section.random_sections import STEEL, i_shape

B, H, H0, A_S = 0.3, 0.6, 0.55, 20e-4
R_B, R_S, R_SC = 17e6, 435e6, 400e6
B30 = concrete_law(concrete("B30"), lines=2)
A500 = rebar_law(rebar("A500"))
RECTANGLE = box(-B / 2, -H / 2, B / 2, H / 2)
PLAIN = Section([Part(RECTANGLE, B30, "concrete")])
BEAM = Section(PLAIN.parts, [BarPoint(y, H / 2 - H0, A_S / 2, A500, "bars") for y in (-0.1, 0.1)])
COLUMN = Section(PLAIN.parts, [BarPoint(y, z, 5e-4, A500, "bars") for y in (-0.1, 0.1) for z in (-0.25, 0.25)])

# The two-line stress block at crushing: its mean stress over Rb, and the depth of its resultant over x.
K = 0.0015 / 0.0035
FULLNESS = 1 - K / 2
DEPTH = ((1 - K) ** 2 / 2 + K / 2 * (1 - 2 * K / 3)) / FULLNESS


def beam_moment(tension):
    return tension * (H0 - DEPTH * tension / (FULLNESS * R_B * B))


def test_ultimate_moment_of_a_beam():
    found = BEAM.capacity()
    assert found.factor[0] == pytest.approx(beam_moment(R_S * A_S), rel=1e-6)
    assert BEAM.extreme_strains(found.planes, "concrete")[0, 0] == pytest.approx(-0.0035, rel=1e-6)
    assert BEAM.bar_stresses(found.planes)[0] == pytest.approx([R_S, R_S])
    assert BEAM.resultants(found.planes, "concrete")[0, 0] == pytest.approx(-R_S * A_S, rel=1e-6)


def test_a_lightly_reinforced_beam_ends_at_the_bars_limit():
    section = Section(PLAIN.parts, [BarPoint(0, -0.25, 1e-4, A500)])
    assert section.bar_strains(section.capacity().planes)[0, 0] == pytest.approx(0.025, rel=1e-6)


def test_a_braced_ell_bends_like_a_tee():
    tee, ell = ([Part(RECTANGLE | box(y, 0.2, y + 1, 0.3), B30)] for y in (-0.5, -0.15))
    expected = Section(tee, BEAM.bars).capacity().factor[0]
    assert Section(ell, BEAM.bars, braced=True).capacity().factor[0] == pytest.approx(expected, rel=1e-4)
    assert Section(ell, BEAM.bars).capacity().factor[0] < 0.95 * expected


def test_signs_and_elastic_stiffness():
    section = Section([Part(box(1.0, 2.0, 1.1, 2.2), STEEL, "steel")], origin=(1.05, 2.1))
    planes = section.strain_state([(1e5, 0, 0), (0, 1e4, 0), (0, 0, 1e4)]).planes
    expected = np.diag([1e5 / 0.02, 1e4 / (0.1 * 0.2**3 / 12), 1e4 / (0.2 * 0.1**3 / 12)]) / 206e9
    assert planes == pytest.approx(expected, abs=1e-12)
    below, left = section.strains_at(planes, [(1.05, 2.0), (1.0, 2.1)]).T
    assert below[1] > 0 and left[2] > 0
    assert section.extreme_stresses(planes, "steel")[1] == pytest.approx([-15e6, 15e6])


def test_axial_limits_deduct_the_displaced_concrete():
    squash, tension = R_B * (B * H - 20e-4) + R_SC * 20e-4, R_S * 20e-4
    assert (COLUMN.squash_limit, COLUMN.tension_limit) == pytest.approx((-squash, tension))
    found = COLUMN.load_factor([(-2 * squash, 0, 0), (4 * tension, 0, 0)])
    assert found.converged.all()
    assert found.factor == pytest.approx([0.5, 0.25], rel=1e-6)


def test_steel_displaces_concrete_whether_or_not_it_was_cut_out():
    core = i_shape(0.3, 0.15, 0.012, 0.008)
    for shape in (RECTANGLE, RECTANGLE - core):
        section = Section([Part(shape, B30), Part(core, STEEL)])
        assert section.squash_limit == pytest.approx(-R_B * (B * H - core.area) - 240e6 * core.area)


def test_a_wholly_compressed_section_has_the_lower_limit_of_8_1_30():
    planes = COLUMN.load_factor([(-1e6, 5e3, 0), (-1e6, 2e4, 1e3)]).planes
    greatest, least = -COLUMN.extreme_strains(planes, "concrete").T
    assert (least > 0).all()
    assert greatest == pytest.approx(0.0035 - 0.0015 * least / greatest, rel=1e-6)


def test_plain_concrete_carries_only_compression_within_its_outline():
    found = PLAIN.load_factor([(0, 1, 0), (1, 0, 0), (-1, 0.31, 0), (-1, 0.2, 0)])
    assert found.converged.all()
    assert found.factor == pytest.approx([0, 0, 0, FULLNESS * R_B * B * 0.1 / DEPTH], rel=1e-6)


def test_shares_cap_each_bar_in_each_case():
    found = BEAM.load_factor([(0, 1, 0)] * 3, shares=[(1, 1), (0.5, 0.5), (0, 0)])
    assert found.factor == pytest.approx([beam_moment(R_S * A_S), beam_moment(R_S * A_S / 2), 0], rel=1e-6)
    assert BEAM.bar_stresses(found.planes[1], shares=(0.5, 0.5))[0] == pytest.approx([R_S / 2] * 2)


def test_shares_for_tension_and_compression_are_separate():
    found = COLUMN.load_factor([(1, 0, 0), (-1, 0, 0)], shares=np.full((1, 4, 2), (0.25, 0.0)))
    assert found.factor == pytest.approx([0.25 * R_S * 20e-4, R_B * B * H], rel=1e-6)


def test_no_load_too_much_fixed_load_and_no_number():
    found = COLUMN.load_factor([(0, 0, 0), (0, 1, 0), (0, math.nan, 0)], fixed=[(0, 0, 0), (-1e8, 0, 0), (0, 0, 0)])
    assert found.factor.tolist() == [math.inf, 0, 0]
    assert found.converged.tolist() == [True, True, False]


def test_an_overload_has_no_strain_state():
    state = BEAM.strain_state([(0, 1e5, 0), (0, 1e7, 0), (1e300, 0, 0), (math.inf, 0, 0), (0, 0, 0)])
    assert state.within_limits.tolist() == state.converged.tolist() == [True, False, False, False, True]
    assert state.overloaded.tolist() == [False, True, True, False, False]
    assert np.isnan(state.planes[1:4]).all()


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1e12, 1e200])
def test_the_size_of_the_load_does_not_matter(scale):
    assert BEAM.load_factor((0, scale, 0)).factor[0] * scale == pytest.approx(beam_moment(R_S * A_S), rel=1e-6)


def test_no_cases_give_empty_answers():
    assert BEAM.load_factor(np.empty((0, 3))).factor.shape == (0,)
    assert BEAM.strain_state(np.empty((0, 3))).planes.shape == (0, 3)


def test_bars_alone_and_separate_polygons():
    tie = Section([], [BarPoint(y, 0, 1e-4, A500) for y in (-0.1, 0.1)])
    assert tie.load_factor([(1, 0, 0), (0, 1, 0)]).factor == pytest.approx([2e-4 * R_S, 0], rel=1e-6)
    twin = Section([Part(MultiPolygon([box(-1, 0, -0.5, 0.1), box(0.5, 0, 1, 0.1)]), B30)], origin=(0, 0.05))
    assert twin.load_factor((-1, 0, 0)).factor[0] == pytest.approx(0.1 * R_B, rel=1e-6)


def test_cracking_moment_of_plain_concrete():
    # Two lines: the compressed zone is elastic, and the tensile block is full beyond 0.08 of its 0.15 per mille.
    k, R_bt = 0.08 / 0.15, 1.15e6
    ratio = math.sqrt(2 * R_bt * (1 - k / 2) / (R_B / 0.0015 * 0.00015))  # compressed over tensile depth
    x_t = H / (1 + ratio)
    expected = R_bt * B * x_t**2 * (1 / 2 - k**2 / 6 + (1 - k / 2) * 2 * ratio / 3)
    assert PLAIN.cracking((0, 1, 0)).factor[0] == pytest.approx(expected, rel=1e-6)


def test_interaction_runs_from_tension_to_compression_on_the_limit():
    curve = COLUMN.interaction(points=21)
    assert curve.converged.all()
    assert (curve.N[0], curve.N[-1]) == pytest.approx((COLUMN.tension_limit, COLUMN.squash_limit), rel=1e-6)
    assert curve.M[1:-1] == pytest.approx(COLUMN.capacity(curve.N[1:-1]).factor, rel=1e-5)


def test_moment_curvature_of_a_steel_rectangle():
    curve = Section([Part(box(-0.05, -0.1, 0.05, 0.1), STEEL)]).moment_curvature(points=12)
    at_yield, EI = 240e6 / 206e9 / 0.1, 206e9 * 0.1 * 0.2**3 / 12
    core = np.minimum(at_yield / curve.curvature, 1.0)  # the elastic part of the depth
    assert curve.converged.all()
    assert curve.curvature[-1] == pytest.approx(10 * at_yield)
    assert curve.moment == pytest.approx(EI * curve.curvature * core * (3 - core**2) / 2)
    assert curve.stiffness == pytest.approx(EI * core**3)
    assert PLAIN.moment_curvature().moment.size == 0


@pytest.mark.parametrize(
    "make",
    [
        lambda: Section([Part(Polygon(), B30)]),
        lambda: BarPoint(0, 0, 0.0, A500),
        lambda: Law((-1e-3, 0.0, 1e-3, 2e-3), (-1.0, 0.0, 1.0, 0.5), (1e-3, 1e-3)),
        lambda: BEAM.load_factor((0, 1, 0), shares=(1, 1.5)),
        lambda: BEAM.load_factor((0, 1, 0), shares=(1, 1, 1)),
        lambda: BEAM.load_factor((0, 1)),
    ],
)
def test_unusable_arguments_are_refused(make):
    with pytest.raises(ValueError):
        make()
