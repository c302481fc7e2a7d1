"""Eccentricity and deflection of a 300 x 600 column, against 8.1.7 and 8.1.15 written out by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from shapely import affinity

from calc.core import Sheet
from calc.member.reinforced import ReinforcedPlane
from calc.member.slenderness import Support
from tests.calc.member.parts import B25, E_B, E_S, area, box, column, row, station, steps

I_Y, I_Z = 0.3 * 0.6**3 / 12, 0.6 * 0.3**3 / 12


def plane(l_0, axis=1, determinate=False, stations=None):
    return ReinforcedPlane(Support(axis, 3.0, l_0, determinate), stations or [column()], B25.concrete)


def eccentric(plane, N, M, share=0.0, accidental=True):
    return plane.eccentric(np.array([N]), np.array([M]), np.array([share]), share > 0, accidental)


@pytest.mark.parametrize(("slenderness", "deflects"), [(13.99, False), (14.01, True)])
def test_deflection_counts_above_a_slenderness_of_14(slenderness, deflects):
    found = eccentric(plane(slenderness * 0.6 / math.sqrt(12)), 1e6, 100e3)
    assert (found.eta[0] > 1) == deflects == math.isfinite(found.N_cr[0])
    assert deflects or found.moment == approx(100e3)


@pytest.mark.parametrize(("share", "phi_l"), [(0.0, 1.0), (0.6, 1.6)])
@pytest.mark.parametrize(("determinate", "accidental", "e_0"), [(0, 1, 0.12), (1, 1, 0.14), (1, 0, 0.12)])
def test_the_design_moment_and_its_record(share, phi_l, determinate, accidental, e_0):
    D = 0.15 / (phi_l * (0.3 + e_0 / 0.6)) * E_B * I_Y + 0.7 * E_S * 4 * area(0.02) * 0.25**2
    N_cr = math.pi**2 * D / 9**2
    eta = 1 / (1 - 1e6 / N_cr)
    own, sheet = plane(9.0, determinate=determinate), Sheet()
    found = eccentric(own, 1e6, 120e3, share, accidental)
    assert (*found.e_0, *found.N_cr, *found.eta, *found.moment) == approx((e_0, N_cr, eta, 1e6 * e_0 * eta))
    assert own.record(sheet, 1e6, 120e3, share, accidental) == approx((e_0, eta))
    assert steps(sheet, "M_y") + steps(sheet, "l_0_y") == approx([1e6 * e_0 * eta, 9.0])


def test_beyond_the_critical_force_the_moment_is_not_magnified():
    own = plane(30.0)
    found = eccentric(own, 1e6, 120e3)
    assert found.N_cr < 1e6 and found.eta == 1
    assert own.record(Sheet(), 1e6, 120e3, 0.0, True) == approx((0.12, 1.0))


def test_each_plane_has_its_own_depth():
    assert (plane(3.0).accidental, plane(3.0, axis=0).accidental) == approx((0.02, 0.01))
    _, terms = plane(3.0, axis=0).stiffness(creep=False)
    assert (terms["I"], terms["I_s"]) == approx((I_Z, 4 * area(0.02) * 0.1**2))


def test_the_bars_second_moment_is_about_the_centroid():
    raised = station(box(0.3, 0.4, z=1.0), row(0.85, (0,)) + row(1.15, (0,)))
    assert plane(3.0, stations=[raised]).stiffness(creep=False)[1]["I_s"] == approx(2 * area(0.02) * 0.15**2)


def test_the_least_concrete_and_the_least_bars_count_wherever_they_are():
    small = station(box(0.3, 0.4, z=1.0), row(0.85, (-0.1, 0.1), 0.04) + row(1.15, (-0.1, 0.1), 0.04))
    own = plane(3.0, stations=[column(), small])
    _, terms = own.stiffness(creep=False)
    assert (own.h, terms["I"], terms["I_s"]) == approx((0.4, 0.3 * 0.4**3 / 12, 4 * area(0.02) * 0.25**2))


@pytest.mark.parametrize(("degrees", "inertia"), [(0.3, I_Y), (0.5, I_Z), (30, I_Z)])
def test_an_unsymmetrical_section_takes_its_weak_principal_axis(degrees, inertia):
    """The product of inertia is 1% of the mean second moment at 0.38 degrees."""
    turned = station(affinity.rotate(box(0.3, 0.6), degrees))
    assert plane(3.0, stations=[turned]).stiffness(creep=False)[1]["I"] == approx(inertia, rel=1e-3)
