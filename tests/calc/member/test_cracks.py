"""Crack widths against 8.2.7-8.2.18 written out by hand for a tie and for a rectangular beam."""

import math

import pytest
from pytest import approx
from shapely import affinity

from calc.core import Status
from calc.member.cracks import BEYOND_YIELD, CRACKS, PLAIN_BARS, CrackLimits, check_cracks
from calc.member.reinforced_cracks import ReinforcedCracks
from calc.sp63.design import Load
from tests.calc.member.parts import B25, E_B, E_S, R_B_N, R_BT_N, area, beam, box, row, station, steps


def check(*loads, **limits):
    return check_cracks(CRACKS, ReinforcedCracks(B25, CrackLimits(**limits)), loads)


def widths(*loads):
    return [each.comparison.value.si for each in check(*loads)]


def uncracked(A_s):
    """M_crc and the depth of the tension zone of `beam`."""
    added = A_s * (E_S / E_B - 1)
    shift = added * 0.2 / (0.15 + added)
    inertia = 0.3 * 0.5**3 / 12 + 0.15 * shift**2 + added * (0.2 - shift) ** 2
    return 1.3 * R_BT_N * inertia / (0.25 - shift), 0.25 - shift


def beam_width(M, d=0.02, phi_1=1.0, phi_2=0.5):
    """The cracked section is elastic, with the concrete's modulus R_b,n/0.0015."""
    A_s = 3 * area(d)
    ratio = A_s / (0.3 * 0.45) * E_S / (R_B_N / 0.0015)
    x = 0.45 * (math.sqrt(ratio**2 + 2 * ratio) - ratio)
    M_crc, zone = uncracked(A_s)
    spacing = min(0.5 * 0.3 * zone / A_s * d, 40 * d, 0.4)
    return phi_1 * phi_2 * (1 - 0.8 * M_crc / M) * M / (A_s * (0.45 - x / 3)) / E_S * spacing


@pytest.mark.parametrize(("grade", "phi_2"), [("A500", 0.5), ("A240", 0.8)])
def test_a_tie_has_the_factor_1_2(grade, phi_2):
    tie = station(box(0.2, 0.2), row(-0.06, (-0.06, 0.06), grade=grade) + row(0.06, (-0.06, 0.06), grade=grade))
    A_s, N = 4 * area(0.02), 250e3
    N_crc = R_BT_N * (0.04 + A_s * (E_S / E_B - 1))
    (found,) = check(Load("1", (tie,), N=N))
    expected = phi_2 * 1.2 * (1 - 0.8 * N_crc / N) * N / A_s / E_S * (0.5 * 0.04 / A_s * 0.02)
    assert found.comparison.value.si == approx(expected, rel=1e-4)
    assert (PLAIN_BARS in found.notes) == (grade == "A240")


@pytest.mark.parametrize("diameter", [0.02, 0.036])
def test_a_beam_under_short_term_and_long_term_load(diameter):
    long_term = beam_width(70e3, diameter, phi_1=1.4)
    short_term = long_term + beam_width(100e3, diameter) - beam_width(70e3, diameter)
    assert widths(Load("1", (beam(diameter),), My=100e3)) == approx([beam_width(100e3, diameter)], rel=1e-4)
    assert widths(Load("1", (beam(diameter),), My=100e3, long_share=0.7)) == approx([short_term, long_term], rel=1e-4)


def test_the_same_beam_on_its_side():
    bars = [each for z in (-0.1, 0, 0.1) for each in row(z, (-0.2,), 0.036)]
    assert widths(Load("1", (station(box(0.5, 0.3), bars),), Mz=100e3)) == approx([beam_width(100e3, 0.036)], rel=1e-4)


def test_cracks_form_at_the_cracking_moment():
    M_crc, _ = uncracked(3 * area(0.02))
    (below,) = check(Load("light", (beam(),), My=0.5 * M_crc), Load("nearest", (beam(),), My=0.995 * M_crc))
    assert (below.utilisation, steps(below, "k_crc")) == (0, approx([0.995]))
    assert widths(Load("1", (beam(),), My=1.005 * M_crc)) == approx([beam_width(1.005 * M_crc)], rel=1e-4)


def test_the_limits_are_0_4_and_0_3_mm():
    load = Load("1", (beam(),), My=100e3, long_share=1.0)
    assert [each.comparison.limit.si for each in check(load)] == approx([0.4e-3, 0.3e-3])
    assert [each.status for each in check(load, long_term=0.1e-3)] == [Status.PASS, Status.FAIL]


def test_the_widest_crack_governs_and_not_the_greatest_bound():
    """The thick bars have the greater stress, and so the greater bound, but the closer cracks."""
    thin, thick = Load("thin", (beam(0.02),), My=60e3), Load("thick", (beam(0.04),), My=150e3)
    smaller = Load("smaller", thin.stations, My=50e3)
    expected = max(beam_width(60e3), beam_width(150e3, 0.04))
    assert widths(smaller, thick, thin) == widths(thin, thick, smaller) == approx([expected], rel=1e-4)


def test_a_smaller_load_that_lasts_governs_the_long_term_width():
    section = (beam(),)
    found = widths(Load("1", section, My=110e3), Load("2", section, My=60e3, long_share=1.0))
    assert found == approx([beam_width(110e3), beam_width(60e3, phi_1=1.4)], rel=1e-4)
    found = widths(Load("1", section, My=110e3), Load("2", section, My=100e3, long_share=1.0))
    assert found == approx([beam_width(100e3, phi_1=1.4)] * 2, rel=1e-4)


def test_plain_bars_govern_at_a_smaller_stress():
    found = widths(Load("1", (beam(),), My=80e3), Load("2", (beam(grade="A240"),), My=70e3))
    assert found == approx([beam_width(70e3, phi_2=0.8)], rel=1e-4)


def test_an_overloaded_section_allows_no_pass_and_hides_no_failure():
    loads = Load("1", (beam(),), My=100e3), Load("2", (beam(0.01),), My=100e3)
    (found,) = check(*loads)
    assert (found.status, found.reason.code) == (Status.NOT_CHECKED, "rc_service_overload")
    assert check(*loads, short_term=0.1e-3)[0].status is Status.FAIL
    assert check(loads[1])[0].status is Status.NOT_CHECKED


def test_a_crack_with_no_bar_in_it_has_no_width():
    (found,) = check(Load("1", (beam(),), My=100e3), Load("2", (beam(),), N=-500e3, My=-80e3))
    assert (found.status, found.reason.code) == (Status.NOT_CHECKED, "rc_crack_without_bars")


@pytest.mark.parametrize(
    ("turn", "My", "Mz", "gamma"), [(0, 1, 0, 1.3), (0, -1, 0, 1.2), (-90, 0, 1, 1.3), (-90, 0, -1, 1.2)]
)
def test_a_flange_in_tension_has_a_smaller_plastic_factor(turn, My, Mz, gamma):
    tee = affinity.rotate(box(0.3, 0.5) | box(0.9, 0.1, z=0.2), turn, origin=(0, 0))
    (found,) = check(Load("1", (station(tee),), My=1e3 * My, Mz=1e3 * Mz))
    assert steps(found, "sigma_M")[0] / steps(found, "k_crc")[0] == approx(gamma * R_BT_N)


@pytest.mark.parametrize(("a", "N", "zone"), [(0.1, -300e3, 0.2), (0.14, -300e3, 0.25), (0.05, 30e3, 0.25)])
def test_the_tension_zone_is_at_least_2a_and_at_most_half_the_depth(a, N, zone):
    (found,) = check(Load("1", (station(box(0.3, 0.5), row(a - 0.25, (-0.1, 0, 0.1))),), N=N, My=80e3))
    assert steps(found, "A_bt") == approx([0.3 * zone])


def test_a_greater_bound_does_not_hide_a_wider_crack():
    """One plain bar in compression raises the bound of the lighter load, and leaves its width almost as it was."""
    mixed = station(box(0.3, 0.5), [*beam().bars, *row(0.2, (0,), 0.006, "A240")])
    light, heavy = Load("light", (mixed,), My=80e3), Load("heavy", (beam(),), My=100e3)
    assert widths(light, heavy) == approx([beam_width(100e3)], rel=1e-4)


def test_one_plain_bar_in_tension_sets_the_bond_of_all():
    mixed = station(box(0.3, 0.5), row(-0.2, (-0.1, 0.1)) + row(-0.2, (0,), grade="A240"))
    found = widths(Load("ribbed", (beam(),), My=80e3), Load("mixed", (mixed,), My=70e3))
    assert found == approx([beam_width(70e3, phi_2=0.8)], rel=1e-4)


def test_thin_bars_beside_thick_ones_do_not_hide_a_crack():
    mixed = station(box(0.3, 0.5), [*beam().bars, *row(0.2, (0,), 0.002)])
    found = widths(Load("1", (beam(),), My=80e3), Load("2", (mixed,), My=100e3))
    assert found == approx([beam_width(100e3)], rel=1e-3)


def test_each_bar_counts_by_its_strain():
    """Two rows in an elastic cracked section: the strains are as the distances from the neutral axis."""
    A_row = 3 * area(0.02)
    stiff = 2 * A_row * E_S / (R_B_N / 0.0015)
    x = (math.sqrt(stiff**2 + 2 * 0.3 * stiff * 0.385) - stiff) / 0.3
    weight = (0.32 - x) / (0.45 - x)
    two_rows = station(box(0.3, 0.5), row(-0.2, (-0.1, 0, 0.1)) + row(-0.07, (-0.1, 0, 0.1)))
    (found,) = check(Load("1", (two_rows,), My=100e3))
    assert steps(found, "A_s") == approx([A_row * (1 + weight)], rel=1e-4)


def test_cracks_right_through_have_all_the_concrete_in_tension():
    tie = station(box(0.2, 0.2), row(-0.06, (-0.06, 0.06)) + row(0.06, (-0.06, 0.06)))
    (found,) = check(Load("1", (tie,), N=250e3, My=1e3))
    assert steps(found, "A_bt") == approx([0.04])


@pytest.mark.parametrize(("flange", "gamma"), [(0.31, 1.3), (0.32, 1.2)])
def test_a_flange_is_over_5_percent_wider_than_the_web(flange, gamma):
    (found,) = check(Load("1", (station(box(0.3, 0.5) | box(flange, 0.1, z=-0.2)),), My=1e3))
    assert steps(found, "sigma_M")[0] / steps(found, "k_crc")[0] == approx(gamma * R_BT_N)


@pytest.mark.parametrize(("M", "yields"), [(150e3, False), (191e3, True)])
def test_a_stress_beyond_yield_is_called_notional(M, yields):
    """By hand, 3Ø20 A500 pull 471 kN: on an elastic lever of 0.40 m they yield at 188 kN·m."""
    (found,) = check(Load("1", (beam(),), My=M))
    [stress] = [step for step in found.steps if step.symbol == "sigma_s"]
    assert (stress.value > 500e6, "notional" in stress.title.en, BEYOND_YIELD in found.notes) == (yields,) * 3
