"""Examples 1-6 of the guide: the printed values, or an independent recomputation where the print errs."""

import numpy as np
import pytest
from pytest import approx

from calc.composite import Analysis, Deck, NailedAngle, Plastic, Seat, Stud, resistance
from calc.composite import cracks_by_hand as hand
from calc.composite.column import check_axial, hand_method
from calc.composite.connectors import explain_resistance
from calc.composite.cracks import CRACKS, CompositeCracks, check_cracks_by_hand
from calc.composite.deflection import BendingPlane
from calc.composite.properties import stiffnesses
from calc.composite.seam import Diagram, seam_of
from calc.composite.strength import STRENGTH, CompositeStrength
from calc.core import Sheet, Status
from calc.member.cracks import CrackLimits, check_cracks
from calc.member.slenderness import Support
from calc.member.strength import check_strength
from calc.sp63.design import Load
from tests.calc.composite.examples import example_1, example_2, example_3, example_4, example_6


def steps(source, symbol):
    """In the units they are shown in."""
    return [step.value / step.unit.scale for step in source.steps if step.symbol == symbol]


def nonlinear(cut, materials):
    return Analysis(materials).ultimate([cut], np.array([(0, 1e3, 0)])).factor[0]


@pytest.mark.parametrize(
    ("example", "x", "exact", "by_model", "printed", "to_print"),
    [
        (example_1, 99.72, 220.1, 218.5, 216.6, 0.02),
        (example_2, 128.2, 275.1, 272.5, 265.8, 0.04),
        (example_3, 202.6, 667.0, 666.4, 667.05, 0.005),
    ],
)
def test_strength_of_the_beams(example, x, exact, by_model, printed, to_print):
    moment, depth = Plastic(*example()).beam()
    assert (depth * 1e3, moment / 1e3) == approx((x, exact), rel=0.005)
    assert moment / 1e3 == approx(printed, rel=to_print)
    assert nonlinear(*example()) == approx(by_model, rel=0.005)


@pytest.mark.parametrize(("example", "bars", "by_hand"), [(example_1, 157e-6, 216.6e3), (example_2, 628e-6, 265.7e3)])
def test_the_hand_layout_takes_moments_about_the_area_of_the_tension_steel(example, bars, by_hand):
    at = Plastic(*example()).balance()
    in_steel = (at.T * at.h_0 - at.N_s * 0.375) / 235e6
    assert at.C * ((in_steel + bars * 0.375) / (at.A_st_t + bars) - at.a_c) == approx([by_hand], rel=0.005)


def test_example_1_limit_of_the_compressed_zone():
    assert Plastic(*example_1()).xi_R == approx(0.493, abs=5e-4)


def test_example_2_with_six_thicknesses_on_each_side():
    assert Plastic(*example_2(flange=750)).beam()[0] == approx(301.5e3, rel=0.005)


def test_example_3_if_the_i_may_not_yield():
    assert nonlinear(*example_3(yielding=False)) == approx(547.9, rel=0.005)


def test_example_1_cracking_moment():
    cut, materials = example_1(r=13)
    assert hand.cracking_moment(Sheet(), cut, materials, 1) == approx(21.6e3, rel=0.005)
    concrete, steel, bars = cut.moments
    A_red = concrete[0, 0] + 206 / 32.5 * steel[0, 0] + 200 / 32.5 * bars[0, 0]
    as_printed = concrete[2, 2] + (206 / 32.5 + 1) * steel[2, 2] + (200 / 32.5 + 1) * bars[2, 2]
    assert (A_red * 1e6, as_printed * 1e12) == approx((134_228, 2.028e9), rel=0.005)
    assert hand.M_crc(1.75e6, 1.3, as_printed, 0.2025) == approx(22.78e3, rel=0.005)


def test_example_1_crack_width_with_its_own_modulus():
    sheet = Sheet()
    hand.crack_width(sheet, *example_1(r=13), 196.2e3, 13_000e6, 1.5)
    found = [steps(sheet, symbol)[0] for symbol in ("x", "I_red", "sigma_s", "d_red", "a_crc")]
    assert found == approx([166.9, 2.122e5, 296.0, 18.04, 0.218], rel=0.01)
    assert steps(sheet, "A_t") + steps(sheet, "P_s") == approx([3149 + 157, 733], rel=0.002)


@pytest.mark.parametrize(("share", "width"), [(0.0, 0.138), (1.0, 0.222)])
def test_example_1_crack_width_by_the_formulas(share, width):
    cut, materials = example_1(r=13)
    check = check_cracks_by_hand(materials, [Load("1", (cut,), My=196.2e3, long_share=share)], CrackLimits())[-1]
    assert check.comparison.value.shown == approx(width, rel=0.01)


@pytest.mark.parametrize(
    ("M", "x", "concrete", "bars", "steel", "slab"),
    [
        (408.51, 545 - 119.1, -5.285, -28.13, (10.94, 129.78), -927.3),
        (-567.19, 254.3, 0, 233.59, (-229.36, 122.43), 704.6),
    ],
)
def test_example_4_states(M, x, concrete, bars, steel, slab):
    cut, materials = example_4()
    analysis = Analysis(materials)
    plane = analysis.service_planes([cut], np.array([(0, M * 1e3, 0)]))[0]
    state = analysis.state(cut, plane, service=True)
    assert plane[0] / plane[1] * 1e3 == approx(x, abs=0.5)
    assert state.stresses["concrete"][0] / 1e6 == approx(concrete, rel=0.005)
    assert state.stresses["bars"][0] / 1e6 == approx(bars, rel=0.005)
    assert state.stresses["steel"] / 1e6 == approx(steel, rel=0.005)
    assert (state.concrete_part[0], state.steel_part[0]) == approx((slab * 1e3, -slab * 1e3), rel=0.005)


def test_example_4_moments_of_the_parts_and_stiffness():
    cut, materials = example_4()
    analysis = Analysis(materials)
    for M, in_steel in ((408.51, 114), (-567.19, -337.4)):
        plane = analysis.service_planes([cut], np.array([(0, M * 1e3, 0)]))[0]
        assert analysis.state(cut, plane, service=True).steel_part[1] / 1e3 == approx(in_steel, rel=0.005)
    tangent = analysis.engine(cut, service=True).moment_curvature().stiffness[1]
    assert tangent == approx(276.17e6, rel=0.005)
    assert stiffnesses(cut, materials)[0][3] == approx(276.17e6, rel=0.005)


def test_example_4_seam():
    cut, materials = example_4()
    q, L, x = 32.6e3 * 1.1, 12.15, np.sort(np.append(np.linspace(0, 12.15, 82), 4.773))
    R_A = q * L / 2 - 567.19e3 / L
    seam = seam_of(Analysis(materials), lambda _: cut, Diagram("1", x, 0 * x, R_A * x - q * x**2 / 2, R_A - q * x), L)
    assert seam.sections == approx([0, 4.773, 9.546, 12.15], rel=0.001)
    assert np.abs(np.diff(seam.forces)) == approx([927.3e3, 927.3e3, 704.6e3], rel=0.005)
    flows = seam.mean_flow(np.array([0, 9.48, 9.58, 12.14]), np.array([0.15, 9.52, 9.62, 12.15]))
    assert flows == approx([382.4e3, 384.8e3, 215.0e3, 328.6e3], rel=0.015)
    whole = seam.mean_flow(seam.sections[:-1], seam.sections[1:]) * np.diff(seam.sections)
    assert whole == approx([927.3e3, 927.3e3, 704.6e3], rel=0.005)


def test_example_4_studs():
    stud, sheet = Stud(0.019, 0.12, 350e6), Sheet()
    assert explain_resistance(sheet, stud, Seat(18.5e6)) == approx(49.10e3, rel=0.001)
    assert steps(sheet, "P_st") == approx([79.6], rel=0.001)
    assert resistance(stud, Seat(14.5e6)) == approx(43.47e3, rel=0.001)
    assert resistance(stud, Seat(14.5e6, deck=Deck(0.075, 0.07275)), per_rib=2) / 43.47e3 == approx(0.29, abs=0.005)


def test_example_4_cracks():
    cut, materials = example_4()
    analysis = Analysis(materials)
    sagging, hogging = analysis.cracking([cut, cut], np.array([(0, 1e3, 0), (0, -1e3, 0)])).factor
    assert sagging > 371.4
    assert hogging == approx(207.6, rel=0.005) and hogging == approx(197.6, rel=0.06)
    short, long = check_cracks(
        CRACKS, CompositeCracks(analysis, CrackLimits()), [Load("B", (cut,), My=-515.6e3, long_share=1.0)]
    )
    assert steps(long, "l_s") == [400]
    for check in (short, long):
        assert check.comparison.value.shown == approx(0.202, rel=0.005)
        assert check.comparison.value.shown == approx(0.205, rel=0.03)


@pytest.mark.parametrize(("per_rib", "together"), [(1, 20.37), (2, 28.81)])
def test_example_5(per_rib, together):
    one = resistance(NailedAngle(0.125, 30e3, "along_rib"), Seat(14.5e6, deck=Deck(0.075, 0.07275)), per_rib)
    assert per_rib * one == approx(together * 1e3, rel=0.005)


def column(r=0):
    cut, materials = example_6(r)
    planes = [BendingPlane(Support(axis, 3.0, 2.1, False), [cut], materials) for axis in (1, 0)]
    return Analysis(materials), cut, [Load("1", (cut,), -7700e3, 490.5e3, 196.2e3, long_share=1.0)], planes


def test_example_6_slenderness_and_axial_limit():
    analysis, cut, loads, planes = column(r=22)
    check = hand_method(analysis, cut, loads, planes, None).check
    assert steps(check, "I_red") == approx([5.7845e6, 3.9003e6], rel=0.001)
    assert steps(check, "lambda") == approx([10.55, 12.85], rel=0.005)
    assert steps(check, "e_a") == approx([23.33, 23.33], rel=0.001)
    assert steps(check, "e_1") == approx([353.7, 315.5], rel=0.001)
    assert steps(check, "N_0") == approx([25_215], rel=0.001)
    axial = check_axial(analysis.materials, loads, planes, None)
    assert (axial.status, axial.comparison.limit.shown) == (Status.PASS, approx(21_342, rel=0.001))


def test_example_6_hand_method():
    found = hand_method(*column(), None)
    assert steps(found.check, "x") == approx([342.3, 313.9], rel=0.01)
    assert steps(found.check, "k") == approx([0.362, 0.069], abs=0.01)
    assert steps(found.check, "M_u") == approx([4880, 3789], rel=0.01)
    assert steps(found.check, "N_u_y") + steps(found.check, "N_u_z") == approx([13_797, 12_011], rel=0.01)
    assert found.N_ult == approx(8615e3, rel=0.01)
    assert (found.check.status, found.check.utilisation) == (Status.PASS, None)


def test_the_hand_method_does_not_contradict_the_verdict():
    analysis, cut, (load,), planes = column()
    heavier = Load("1", (cut,), 1.5 * load.N, 1.5 * load.My, 1.5 * load.Mz, long_share=1.0)
    exceeded = hand_method(analysis, cut, [heavier], planes, None)
    overruled = hand_method(analysis, cut, [load], planes, None, holds=False)
    assert exceeded.utilisation > 1 > overruled.utilisation
    assert exceeded.check.status is overruled.check.status is Status.NOT_APPLICABLE


def test_example_6_nonlinear():
    analysis, _, loads, planes = column()
    found = check_strength(STRENGTH, CompositeStrength(analysis), loads, planes)
    assert found.check.status is Status.PASS
    assert found.trials[0].factor == approx(2.27, rel=0.02)
