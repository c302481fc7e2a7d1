"""The trials of the strength check, and its verdict against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from calc.core import Status
from calc.member.reinforced import ReinforcedPlane, ReinforcedStrength
from calc.member.sections import Reinforced
from calc.member.slenderness import Support
from calc.member.strength import STRENGTH, check_strength
from calc.sp63.design import Load
from tests.calc.member.parts import B25, E_B, E_S, R_B, R_S, area, beam, box, column, row, station, steps

TIE = 4 * area(0.02) * R_S


def check(*loads, l_0=1.0, determinate=False, model=None):
    supports = [Support(axis, 3.0, l_0, determinate) for axis in (1, 0)]
    planes = [ReinforcedPlane(support, loads[0].stations, B25.concrete) for support in supports]
    return check_strength(STRENGTH, model or ReinforcedStrength(B25), loads, planes)


def moments(found):
    """In kN*m."""
    return sorted((round(trial.forces[1] / 1e3, 6), round(trial.forces[2] / 1e3, 6)) for trial in found.trials)


@pytest.mark.parametrize(("usage", "status"), [(0.99, Status.PASS), (1.01, Status.FAIL)])
def test_a_tie_carries_the_strength_of_its_bars(usage, status):
    found = check(Load("1", (column(),), N=usage * TIE)).check
    assert (found.status, found.utilisation) == (status, approx(usage, rel=1e-4))
    assert steps(found, "N_ult") == approx([TIE], rel=1e-4)


def test_a_beam_against_the_rectangular_stress_block():
    force = 3 * area(0.02) * R_S
    found = check(Load("light", (beam(),), My=50e3), Load("heavy", (beam(),), My=100e3))
    assert found.check.comparison.limit.si == approx(force * (0.45 - force / (2 * R_B * 0.3)), rel=0.01)
    assert [trial.number for trial in found.trials] == [1, 0]
    assert steps(found.check, "eps_b") + steps(found.check, "h") == approx([-0.0035, 0.5], rel=1e-3)
    assert steps(found.check, "eps_s")[0] > R_S / E_S


@pytest.mark.parametrize(
    ("My", "Mz", "determinate", "expected"),
    [
        (0, 0, False, [(-20, 0), (0, -10), (0, 10), (20, 0)]),
        (50, -30, False, [(50, -30)]),
        (50, -30, True, [(50, -40), (70, -30)]),
        (-19, 30, True, [(-39, 30), (-19, 40), (1, 30)]),
        (21, 30, True, [(21, 40), (41, 30)]),
    ],
)
def test_the_accidental_eccentricity_acts_in_one_plane_at_a_time(My, Mz, determinate, expected):
    """N*e_a is 20 kN*m about y and 10 about z. It is also turned against a smaller moment."""
    assert moments(check(Load("1", (column(),), -1e6, My * 1e3, Mz * 1e3), determinate=determinate)) == expected


def test_the_sheet_shows_the_moments_that_were_solved():
    found = check(Load("1", (column(),), -1e6, 90e3, -30e3, long_share=0.5), l_0=5.0, determinate=True)
    _, My, Mz = found.trials[0].forces
    assert steps(found.check, "M_y") + steps(found.check, "M_z") == approx([90e3, My, -30e3, -Mz])
    assert steps(found.check, "M") == approx([math.hypot(My, Mz)])


def test_a_strip_bends_in_one_plane():
    strip = station(box(1.0, 0.2), row(-0.07, (0,)) + row(0.06, (0,)))
    plane = ReinforcedPlane(Support(1, 3.0, 0.5, False, strip="x"), [strip], B25.concrete)
    load = Load("1", (strip,), N=-1e6, strip="x")
    found = check_strength(STRENGTH, ReinforcedStrength(B25), [load], [plane])
    assert moments(found) == [(-10, 0), (10, 0)]
    assert steps(found.check, "a") + steps(found.check, "M_x") == approx([0.03, 0.04, 10e3])
    with pytest.raises(ValueError, match="planes"):
        check_strength(STRENGTH, ReinforcedStrength(B25), [replace(load, strip="")], [plane])


@pytest.mark.parametrize(
    ("share", "expected"), [(0, [(False, 100)]), (0.7, [(False, 100), (True, 70)]), (1, [(True, 100)])]
)
def test_the_long_term_part_meets_long_term_strengths(share, expected):
    found = check(Load("1", (beam(),), My=100e3, long_share=share))
    assert sorted((trial.long_term, round(trial.forces[1] / 1e3)) for trial in found.trials) == expected
    assert steps(found.check, "R_b_d") == approx([R_B * (0.9 if share == 1 else 1.0)])


def test_a_column_fails_at_its_critical_force_however_strong_its_section():
    D = 0.15 / (0.3 + 0.15) * E_B * 0.6 * 0.3**3 / 12 + 0.7 * E_S * 4 * area(0.02) * 0.1**2
    N_cr = math.pi**2 * D / 15**2
    found = check(Load("1", (column(),), N=-1.01 * N_cr), l_0=15.0)
    assert (found.check.status, found.check.reason.code) == (Status.FAIL, "rc_buckles")
    limit = found.check.comparison.limit.si
    assert limit < N_cr
    assert check(Load("1", (column(),), N=-0.999 * limit), l_0=15.0).check.status is Status.PASS
    assert check(Load("1", (column(),), N=-1.001 * limit), l_0=15.0).check.status is Status.FAIL
    assert check(Load("1", (column(),), N=-0.5 * N_cr), l_0=15.0).check.status is Status.PASS
    exactly = check(Load("1", (column(),), N=-found.trials[0].critical), l_0=15.0)
    assert exactly.check.status is Status.FAIL


def test_bars_that_are_not_anchored_carry_nothing():
    loose = station(box(0.3, 0.5), row(-0.2, (-0.1, 0.1), tension=0.0, compression=0.0))
    found = check(Load("1", (loose,), My=10e3)).check
    assert (found.status, found.reason.code, found.comparison.limit.si) == (Status.FAIL, "rc_no_capacity", 0)


def test_no_force_passes():
    found = check(Load("1", (beam(),))).check
    assert (found.status, found.utilisation) == (Status.PASS, 0)


class LastUnsolved(Reinforced):
    def ultimate(self, stations, loads, long_term=False):
        return replace(super().ultimate(stations, loads, long_term), converged=np.arange(len(loads)) < len(loads) - 1)


@pytest.mark.parametrize(
    ("usages", "status"), [([0.5], Status.NOT_CHECKED), ([0.99, 0.5], Status.NOT_CHECKED), ([1.01, 0.5], Status.FAIL)]
)
def test_an_unsolved_trial_allows_no_pass_and_hides_no_failure(usages, status):
    model = ReinforcedStrength(B25)
    model.solver = LastUnsolved(B25)
    found = check(*(Load("1", (column(),), N=usage * TIE) for usage in usages), model=model)
    assert found.check.status is status
    assert bool(found.trials) == (status is Status.FAIL)


def test_both_working_factors_lower_the_concrete():
    model = ReinforcedStrength(replace(B25, gamma_b3=0.85))
    (found,) = model.solver.capacities([(station(box(0.3, 0.5)), ((-1, 0, 0),))], long_term=True)
    assert found == approx([0.9 * 0.85 * R_B * 0.15], rel=1e-4)


def test_a_plane_buckles_only_in_the_trials_that_bend_it():
    found = check(Load("1", (column(),), N=-100e3), l_0=15.0)
    about_y = {trial.critical for trial in found.trials if trial.forces[1]}
    about_z = {trial.critical for trial in found.trials if trial.forces[2]}
    assert max(about_z) < min(about_y) < math.inf


@pytest.mark.parametrize(("My", "symbol"), [(29e3, "N_ult"), (31e3, "M_ult")])
def test_a_force_within_the_least_size_is_shown_as_a_force(My, symbol):
    assert steps(check(Load("1", (column(),), N=100e3, My=My)).check, symbol)
