"""The hand methods on sections that the guide's examples lack: unsymmetrical, tapered, hogging, partly anchored."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from calc.composite import Analysis, Cut, Plastic, Shapes
from calc.composite.column import hand_method
from calc.composite.cracks_by_hand import crack_width, cracking_moment
from calc.composite.deflection import BendingPlane
from calc.composite.depths import Depths
from calc.core import Sheet
from calc.member.slenderness import Support
from calc.sp63.design import Load
from calc.sp63.materials import rebar
from geometry.members.section_outline import Outline
from tests.calc.composite.examples import box, i_beam, materials, row

B25 = materials("B25", 250)


def section(up=0, flip=1, concrete=None, bars=((1000, -175), (600, -120), (200, 175))):
    """400 x 400 round an I of 200 x 200 x 10 x 10, moved `up` in mm and turned over if `flip` is -1."""
    concrete = concrete or box(-200, up - 200, 200, up + 200)
    layers = [bar for area, z in bars for bar in row(area, up + flip * z)]
    return Cut.of(Shapes(concrete, i_beam(200, 200, 10, 10, z=up)), layers)


def recorded(calculation, *arguments):
    sheet = Sheet()
    calculation(sheet, *arguments)
    return {step.symbol: step.value for step in sheet.steps}


def test_a_triangle_from_its_apex():
    """The width is 2x, so the area and its moments are x², 2x³/3 and x⁴/2."""
    depths = Depths(Outline(shapely.Polygon([(-0.6, 0), (0.6, 0), (0, 0.6)])), axis=1, side=1, face=0.6)
    assert depths.above(0.3) == approx([0.09, 0.018, 0.00405])


@pytest.mark.parametrize(("up", "flip"), [(0, 1), (700, 1), (700, -1)])
def test_the_cracked_section_wherever_it_lies(up, flip):
    """With Eb1 = 20 600 the ratios are 10 and 9.709. F = 75 476, S = 17 154 369, and (3.16) gives x = 159.71."""
    found = recorded(crack_width, section(up, flip), B25, flip * 100e3, 20.6e9, 1.0)
    steel = 2000 + 10 * (290 - 159.71)
    assert (found["x"], found["y_c"]) == approx((0.15971, 0.375 - 0.15971), rel=1e-3)
    assert found["mu"] == approx(min((steel + 1600) / 160_000, 0.02))
    assert found["A_t"] == approx((steel + 1600) / 1e6, rel=1e-3)


def test_with_no_bars_the_flange_is_the_outer_steel():
    """F = 58 000 and S = 11.6e6 in a width of 1000 give x = 104.98."""
    cut = section(700, concrete=box(-500, 500, 500, 900), bars=())
    found = recorded(crack_width, cut, B25, 100e3, 20.6e9, 1.0)
    assert (found["y_c"], found["mu"]) == approx((0.3 - 0.10498, (5800 - 200 * 4.98) / 400_000), rel=1e-3)


@pytest.mark.parametrize(("flange", "side", "gamma"), [(1000, 1, 1.3), (1000, -1, 1.0), (418, -1, 1.3), (422, -1, 1.0)])
def test_a_flange_in_tension_loses_the_plastic_factor(flange, side, gamma):
    tee = box(-200, -200, 200, 200) | box(-flange / 2, 10, flange / 2, 200)
    assert recorded(cracking_moment, section(concrete=tee), B25, side)["gamma"] == gamma


def test_the_tension_face_is_measured_from_the_centroid():
    assert recorded(cracking_moment, section(700, bars=()), B25, 1)["y_t"] == approx(0.2)


def test_bars_count_as_far_as_they_are_anchored():
    bars = [replace(bar, tension=0.5, compression=0.25, rebar=rebar("A500")) for bar in section().bars]
    plastic = Plastic(Cut.of(section().shapes, bars), B25)
    split = plastic.split(np.array([0.05]))
    assert (split.N_s[0], split.N_sc[0]) == approx((0.5 * 435 * 1600, 0.25 * 400 * 200))
    concrete, holes = 14.5 * 400 * 50, 14.5 * 200
    assert split.a_c[0] * split.C[0] == approx((concrete - holes + 20_000) * 0.025)
    assert (plastic.h_prime, plastic.k_min) == approx((0.375, -400 / 435))


def test_with_no_bars_in_the_far_half_moments_are_about_the_far_flange():
    plastic = Plastic(section(bars=[(200, 10)]), B25)
    assert (plastic.h_prime, plastic.k_min) == (approx(0.3), -1)


@pytest.mark.parametrize(("grade", "xi_R"), [("B60", 0.8 / (1 + 2.175 / 3.5)), ("B70", 0.7 / (1 + 2.175 / 3.3))])
def test_the_limit_of_the_compressed_zone(grade, xi_R):
    assert Plastic(section(), materials(grade, 250)).xi_R == approx(xi_R)


def test_concrete_cast_upright_is_weaker():
    upright = replace(B25, basis=replace(B25.basis, gamma_b3=0.85))
    assert upright.R_b(long_term=True) == approx(0.9 * 0.85 * 14.5e6)
    assert upright.laws(long_term=True, service=False)[0].stress(-0.004) == approx(-0.9 * 0.85 * 14.5e6)


def test_a_bar_has_the_inertia_of_a_circle_and_steel_that_sticks_out_has_negative_cover():
    assert section(bars=[(2 * math.pi * 100, 0)]).moments[2, 2, 2] == approx(2 * math.pi * 0.02**4 / 64)
    assert section(concrete=box(-200, -200, 200, 70)).shapes.cover == approx(-0.03)


def column(*forces, up=0):
    """A stocky column under loads of (N, My, Mz, long-term share), in kN."""
    cut = section(up)
    planes = [BendingPlane(Support(axis, 1.0, 1.0, False), [cut], B25) for axis in (1, 0)]
    loads = [Load("1", (cut,), -N * 1e3, My * 1e3, Mz * 1e3, long_share=share) for N, My, Mz, share in forces]
    return hand_method(Analysis(B25, (0.0, up / 1e3)), cut, loads, planes, 0.9)


def in_one_plane(axis, side, N, e_0):
    """(7.1) and (7.5), with M_u from the plastic section, which has tests of its own."""
    plastic = Plastic(section(), B25, axis, side)
    return plastic.column(N * 1e3)[0] / (e_0 + plastic.h_prime - 0.2)


@pytest.mark.parametrize(("My", "side"), [(200, 1), (-200, -1)])
def test_one_moment_compresses_its_own_face(My, side):
    hand = column((1000, My, 0, 0), up=700)
    expected = in_one_plane(1, side, 1000, 0.2)
    assert (hand.N_ult, hand.utilisation) == approx((expected, 1000e3 / expected))


def test_with_no_moment_the_weakest_of_four_faces_counts():
    expected = min(in_one_plane(axis, side, 3000, 0.4 / 30) for axis in (0, 1) for side in (1, -1))
    hand = column((3000, 0, 0, 0))
    assert (hand.N_ult, hand.utilisation) == approx((expected, 3000e3 / expected))


@pytest.mark.parametrize("worst", [(1000, -200, 100, 0), (1000, -200, 0, 0), (1000, -200, 100, 1)])
def test_lighter_loads_hide_no_heavier_one(worst):
    together = column((300, 10, 0, 0), worst, (300, 10, 10, 0), (300, 0, 0, 1))
    assert (together.N_ult, together.utilisation) == approx((column(worst).N_ult, column(worst).utilisation))
