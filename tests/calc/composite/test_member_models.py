"""What a section with an I gives the member checks, against closed forms."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import affinity

from calc.composite import Analysis, Cut, Shapes
from calc.composite.cracks import CORE_COUNTS, CRACKS, HELD_BY_STEEL, CompositeCracks, check_cracks_by_hand
from calc.composite.deflection import BendingPlane
from calc.composite.properties import capacities, stiffnesses
from calc.composite.section import Arrangement
from calc.composite.strength import STRENGTH, CompositeStrength, check_plastic
from calc.core import Status
from calc.member.cracks import CrackLimits, check_cracks
from calc.member.slenderness import Support
from calc.member.strength import check_strength
from calc.sp63.design import Load
from tests.calc.composite.examples import box, example_1, example_2, example_4, example_6, i_beam, materials, row
from tests.calc.member.parts import steps

A_ST = 2 * 0.151 * 0.0115 + 0.282 * 0.008  # example 1


def cracks(cut, made_of, load, favourable=False, **options):
    model = CompositeCracks(Analysis(made_of), CrackLimits(), **options)
    return check_cracks(CRACKS, model, [Load("1", (cut,), **load)], favourable)


@pytest.mark.parametrize(("options", "e_0", "k_s"), [({}, 0.7 / 30, 0.7), ({"measured": 0.05, "k_s": 0.5}, 0.05, 0.5)])
def test_the_critical_force_of_example_6(options, e_0, k_s):
    cut, made_of = example_6()
    I_st, I_s = (0.37 * 0.438**3 - 0.345 * 0.358**3) / 12, 6 * 1256.1e-6 * 0.29**2
    D = 0.15 / 0.45 * 32.5e9 * (0.7**4 / 12 - I_st - I_s) + k_s * (200e9 * I_s + 206e9 * I_st)
    plane = BendingPlane(Support(1, 3.0, 12.0, False), [cut], made_of, **options)
    found = plane.eccentric(np.array([1e6]), np.zeros(1), np.zeros(1), creep=False, accidental=True)
    assert (*found.e_0, *found.N_cr) == approx((e_0, math.pi**2 * D / 12**2), rel=1e-3)


def test_in_tension_the_i_and_the_bars_share_the_force():
    cut, made_of = example_1()
    check = check_strength(STRENGTH, CompositeStrength(Analysis(made_of)), [Load("1", (cut,), N=1e6)]).check
    assert steps(check, "N_st") + steps(check, "N_b") == approx([A_ST * 235e6, 314e-6 * 435e6], rel=1e-3)
    values = {value.name: value.si for value in capacities(Analysis(made_of), cut, Arrangement.ENCASED, True)}
    assert values["N_ult_tension"] == approx(A_ST * 235e6 + 314e-6 * 435e6, rel=1e-3)


@pytest.mark.parametrize(
    ("M", "nonlinear_holds", "status"),
    [(219e3, True, Status.PASS), (-222e3, True, Status.REVIEW), (222e3, False, Status.FAIL)],
)
def test_the_plastic_moment_of_example_1_is_220(M, nonlinear_holds, status):
    cut, made_of = example_1()
    others = [Load("small", (cut,), My=M / 2), Load("N", (cut,), N=1e3, My=2 * M), Load("Mz", (cut,), My=2 * M, Mz=1e3)]
    nonlinear = STRENGTH.at_most(1.0, 2.0 if nonlinear_holds else 0.5)
    (check,) = check_plastic(made_of, [*others, Load("1", (cut,), My=M)], nonlinear)
    assert (check.status, check.comparison.value.si) == (status, abs(M))


def test_a_design_compression_does_not_close_the_cracks_of_a_characteristic_moment():
    load = {"N": -700e3, "My": 170e3, "characteristic": {"My": 150e3}}
    (cautious,), (favourable,) = cracks(*example_1(), load), cracks(*example_1(), load, favourable=True)
    assert steps(cautious, "N") + steps(favourable, "N") == approx([-500e3, -700e3])
    assert cautious.utilisation > favourable.utilisation > 0


def test_with_N_fixed_only_the_moment_grows_up_to_cracking():
    load = {"N": -500e3, "My": 150e3}
    (held,), (growing,) = cracks(*example_1(), load, fixed_N=True), cracks(*example_1(), load)
    assert steps(held, "M_crc")[0] > 1.5 * steps(growing, "M_crc")[0]
    assert steps(held, "M_crc")[0] == approx(steps(held, "k_crc")[0] * 150e3)


def test_cracks_right_through_have_all_the_concrete_in_tension():
    (check,) = cracks(*example_1(), {"N": 1e6})
    assert steps(check, "sigma_s") == approx([200e9 * 1e6 / (206e9 * A_ST + 200e9 * 314e-6)], rel=1e-4)
    assert steps(check, "A_bt") + steps(check, "A_s") == approx([0.25 * 0.405 - A_ST, 314e-6])
    assert steps(check, "d_s") == approx([0.01], rel=1e-3)


def test_in_an_encased_beam_the_i_spreads_the_cracks_where_that_helps():
    cut, made_of = example_1()
    (counted,) = cracks(cut, made_of, {"N": 1e6}, encased_beam=True)
    perimeter = 2 * 0.305 + 4 * 0.151 - 2 * 0.008 + 4 * math.pi * 0.01
    assert CORE_COUNTS in counted.notes
    assert steps(counted, "d_s") == approx([4 * (A_ST + 314e-6) / perimeter], rel=1e-3)
    ys = np.linspace(-110, 110, 12)
    many_bars = Cut.of(cut.shapes, row(2400, -172.5, ys) + row(2400, 172.5, ys))
    assert CORE_COUNTS not in cracks(many_bars, made_of, {"N": 1e6}, encased_beam=True)[0].notes


def test_with_no_bars_the_cracks_are_measured_at_the_face():
    cut, made_of = example_1()
    (check,) = cracks(Cut.of(cut.shapes), made_of, {"N": 1e6})
    assert HELD_BY_STEEL in check.notes
    strain, psi = 1e6 / (206e9 * A_ST), steps(check, "psi_s")[0]
    assert check.comparison.value.si == approx(0.8 * 1.2 * psi * strain * 0.4, rel=1e-4)


@pytest.mark.parametrize(("thickness", "held"), [(90, True), (110, False)])
def test_a_bare_slab_in_tension_is_held_only_near_the_i(thickness, held):
    cut = Cut.of(Shapes(box(-300, 195, 300, 195 + thickness), i_beam(390, 300, 16, 10)))
    (check,) = cracks(cut, materials("B25", 315), {"My": -300e3})
    assert (check.status is not Status.NOT_CHECKED) == held


def test_the_guides_formulas_take_the_greatest_moment_that_acts_alone():
    cut, made_of = example_1(r=13)
    loads = [Load("1", (cut,), My=M) for M in (100e3, 196.2e3, 10e3)]
    others = [Load("N", (cut,), N=1e3, My=300e3), Load("Mz", (cut,), My=300e3, Mz=1e3)]
    (check,) = check_cracks_by_hand(made_of, loads + others, CrackLimits())
    assert steps(check, "M_y") == [196.2e3]
    assert check_cracks_by_hand(made_of, others, CrackLimits()) == []
    assert check_cracks_by_hand(made_of, loads[2:], CrackLimits())[0].utilisation == 0


def test_the_least_stiff_section_sets_the_plane():
    (small, made_of), (large, _) = example_1(), example_6()
    assert BendingPlane(Support(1, 3.0, 3.0, False), [large, small], made_of).h == approx(0.405)


def test_a_load_that_lasts_makes_the_section_more_slender():
    """Creep shifts the transformed section towards the I, whose radius of gyration about z is small."""
    cut, made_of = example_6()
    planes = [BendingPlane(Support(axis, 3.0, 2.4, False), [cut], made_of) for axis in (1, 0)]
    model = CompositeStrength(Analysis(made_of))
    for share, slender in ((0.0, False), (1.0, True)):
        found = check_strength(STRENGTH, model, [Load("1", (cut,), -5e6, Mz=200e3, long_share=share)], planes)
        assert math.isfinite(found.trials[0].critical) == slender == (max(steps(found.check, "lambda")) > 14)


def test_a_tee_has_its_own_plastic_moment_each_way():
    cut, made_of = example_2()
    holds = STRENGTH.at_most(1.0, 2.0)
    (sagging,) = check_plastic(made_of, [Load("1", (cut,), My=250e3)], holds)
    (both,) = check_plastic(made_of, [Load("1", (cut,), My=250e3), Load("2", (cut,), My=-240e3)], holds)
    assert sagging.comparison.limit.si == approx(275.1e3, rel=0.005)  # example 2
    assert both.comparison.value.si == 240e3


def test_the_guides_formulas_under_a_partly_long_term_load():
    """(3.8) is linear in the moment, and example 1 wholly long-term gives 0.222 mm."""
    cut, made_of = example_1(r=13)
    _, long_term = check_cracks_by_hand(made_of, [Load("1", (cut,), My=196.2e3, long_share=0.5)], CrackLimits())
    assert (long_term.status, long_term.comparison.value.si) == (Status.PASS, approx(0.111e-3, rel=0.01))


def test_a_flange_in_tension_cracks_with_no_plastic_factor():
    cut, made_of = example_2()
    for M, gamma in ((1e3, 1.3), (-1e3, 1.0)):
        (check,) = check_cracks_by_hand(made_of, [Load("1", (cut,), My=M)], CrackLimits())
        assert steps(check, "gamma") == [gamma]


def test_a_held_N_is_the_N_at_cracking():
    cut, made_of = example_1()
    model = CompositeCracks(Analysis(made_of), CrackLimits(), fixed_N=True)
    assert model.forming([cut], np.array([(-500e3, 150e3, 0.0)])).forces[0, 0] == approx(-500e3)


@pytest.mark.parametrize(("depth", "bounded"), [(50, 60), (150, 150), (300, 202.5)])
def test_the_tension_zone_lies_between_2a_and_half_the_depth(depth, bounded):
    cut, made_of = example_1()
    cut = Cut.of(cut.shapes, row(157, -172.5))
    model = CompositeCracks(Analysis(made_of), CrackLimits())
    found = model.zone_depth(SimpleNamespace(station=cut), np.array([0.0, -1.0]), depth / 1e3, np.ones(2))
    assert found == approx(bounded / 1e3)


def test_the_ribs_of_a_deck_count_in_the_depth_of_the_slab():
    cut, made_of = example_4()  # 80 mm of slab, 75 mm above the I, with bars 24 mm deep
    model = CompositeCracks(Analysis(made_of), CrackLimits())
    assert model.zone_depth(SimpleNamespace(station=cut), np.array([0.0, 1.0]), 0.2, np.ones(2)) == approx(0.155 / 2)


@pytest.mark.parametrize(("bar_level", "by_bars"), [(-78, True), (-74, False)])
def test_cracks_are_measured_at_bars_stretched_half_as_much_as_the_i(bar_level, by_bars):
    cut, made_of = example_1()  # bent about its middle, with the I's edge at 152.5 mm
    case = SimpleNamespace(station=Cut.of(cut.shapes, row(157, bar_level)), whole=np.array([0.0, 0.01, 0.0]))
    assert (CompositeCracks(Analysis(made_of), CrackLimits()).gauge(case).no_bars is None) == by_bars


def test_strains_refer_to_the_origin_of_the_analysis():
    analysis = Analysis(example_1()[1], origin=(0.1, 0.2))
    assert analysis.strains(np.array([1.0, 2.0, 3.0]), np.array([(0.1, 0.2)])) == approx([1.0])


def test_a_slab_that_braces_a_beam_helps_under_My_but_not_under_Mz():
    cut = Cut.of(Shapes(box(-150, 195, 1200, 295), i_beam(390, 300, 16, 10)))
    loads = np.array([(0, 400e3, 0), (0, 0, 1e3), (0, 400e3, 1e3)], dtype=float)
    free, braced = (Analysis(materials("B25", 315), braced=held).ultimate([cut] * 3, loads) for held in (False, True))
    upright, sideways, both = braced.factor
    assert upright > 1.05 * free.factor[0]
    assert sideways == approx(free.factor[1])
    assert 1 / both == approx(1 / upright + 1 / sideways)
    assert braced.forces[2] == approx(both * loads[2])


def test_cracking_takes_a_third_off_the_concretes_stiffness():
    short, _, cracked, _ = (EA for _, _, EA, _, _ in stiffnesses(*example_1()))
    assert short - cracked == approx(32.5e9 * (0.25 * 0.405 - A_ST - 314e-6) / 3)


def test_an_unsymmetrical_section_deflects_about_its_weak_principal_axis():
    """A box of 900 x 600 turned by 45 degrees is as stiff in either plane as the upright one is about its weak axis."""
    _, made_of = example_6()
    concrete, steel = shapely.box(-0.45, -0.3, 0.45, 0.3), shapely.box(-0.1, -0.05, 0.1, 0.05)

    def critical(turn, axis, **options):
        shapes = Shapes(*(affinity.rotate(each, turn, origin=(0, 0)) for each in (concrete, steel)))
        plane = BendingPlane(Support(axis, 3.0, 20.0, False), [Cut.of(shapes)], made_of, **options)
        return plane.eccentric(np.array([1e6]), np.zeros(1), np.zeros(1), creep=False, accidental=True).N_cr[0]

    assert [critical(45, 0), critical(45, 1)] == approx([critical(0, 1)] * 2, rel=1e-3)
    assert critical(45, 1, braced=True) == approx((critical(0, 0) + critical(0, 1)) / 2, rel=1e-3)
