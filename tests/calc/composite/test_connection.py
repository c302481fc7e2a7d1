"""Rows of connectors against a seam force that is given outright, so that each figure follows by hand.

The span is 8 m. The slab's force rises evenly to 800 kN at mid-span, a flow of 200 kN/m, and the end zones are 1 m.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from calc.composite import Deck, Inclined, NailedAngle, Seat, Stud
from calc.composite import connection as rules
from calc.composite.connectors import Rated
from calc.composite.fixings import Connection, Fixing, Rows
from calc.composite.seam import Seam
from calc.composite.uplift import check_uplift
from calc.core import Sheet, Status
from tests.calc.composite.examples import example_4

SEAT = Seat(14.4e6)
STUD = Stud(0.02, 0.1, 350e6)  # 48 kN
CUT, _ = example_4()
SEAM = Seam(
    case="1",
    sections=np.array([0.0, 4, 8]),
    forces=np.array([0, -800e3, 0]),
    a_e=1.0,
    end_forces=np.array([-200e3, -200e3]),
    edges=np.linspace(0, 8, 81),
    flow=np.full(80, 200e3),
    triangular=False,
)


def at(places, connector=STUD, **more):
    return Connection(tuple(Fixing(x, 0, connector) for x in places), **more)


def every(pitch):
    return np.arange(pitch / 2, 8, pitch)


def checked(connection, seam=SEAM, peak_factor=None):
    rows = Rows(connection, SEAT, 8.0)
    checks = rules.check_connection(rows, [rules.demand_on(rows, seam, connection)], connection, CUT, peak_factor)
    return {check.id.removeprefix("composite."): check for check in checks}


def usage(checks):
    return [checks[name].utilisation for name in ("connectors", "connector_flow", "connectors_at_ends", "end_flow")]


def step(check, symbol):
    return next(each.value for each in check.steps if each.symbol == symbol)


def test_studs_at_200_carry_240_kN_per_m():
    checks = checked(at(every(0.2)))
    assert usage(checks) == approx([200 / 240, 200 / 240, 200 / 240, 230 / 240])
    assert [step(checks[name], "n") for name in ("connectors", "connector_flow")] == approx([20, 1])
    assert all(check.advice is None and rules.NO_RESTRAINT in check.notes for check in checks.values())
    assert rules.TRIANGULAR not in checks["connector_flow"].notes


@pytest.mark.parametrize("continues", [(False, False), (True, False), (False, True)])
def test_restraint_is_added_where_the_slab_ends(continues):
    checks = checked(at(every(0.2), S_N=24e3, continues=continues))
    assert usage(checks) == approx([824 / 960, 224 / 240, 224 / 240, 1.15 * 224 / 240])
    assert rules.NO_RESTRAINT not in checks["connectors"].notes
    assert checks["connectors_at_ends"].where.render().endswith("7 m to 8 m" if continues[0] else "0 m to 1 m")


def test_a_slab_that_runs_on_has_no_end_zones():
    checks = checked(at(every(0.2), S_N=24e3, continues=(True, True)))
    assert [check.utilisation for check in checks.values()] == approx([200 / 240] * 2)


def test_the_worst_segment_and_end_govern():
    seam = replace(SEAM, forces=np.array([100e3, -500e3, 400e3]), end_forces=np.array([-100e3, 220e3]))
    checks = checked(at(every(0.2), S_N=10e3, continues=(False, False)), seam)
    assert (checks["connectors"].utilisation, checks["connectors_at_ends"].utilisation) == approx(
        (910 / 960, 230 / 240)
    )
    assert checks["end_flow"].where.render().endswith("7.25 m to 7.75 m")


def test_the_recalled_peak_factor_only_raises_a_doubt():
    connection = at(every(0.2), S_N=24e3)
    recalled, given = checked(connection)["end_flow"], checked(connection, peak_factor=1.2)["end_flow"]
    assert (recalled.status, rules.PEAK_FACTOR in recalled.notes) == (Status.REVIEW, True)
    assert (given.status, given.utilisation, rules.PEAK_FACTOR in given.notes) == (Status.FAIL, approx(1.12), False)


def test_a_missing_row_overloads_its_neighbours():
    flow = checked(at(np.delete(every(0.2), 10)), replace(SEAM, flow=np.full(80, 198e3)))["connector_flow"]
    assert flow.utilisation == approx(198 * 0.3 / 48)
    assert flow.where.render().endswith("1.8 m to 2.1 m")
    assert "240 mm, in place of 300 mm" in flow.advice.render()


@pytest.mark.parametrize(("S_N", "pitch"), [(0, "205 mm"), (50e3, "165 mm")])
def test_the_advised_pitch_allows_for_the_peak_at_the_end(S_N, pitch):
    """48/(1.15*200) is 208.7 mm, and 48/(1.15*250) is 167."""
    seam = replace(SEAM, flow=np.linspace(200e3, 190e3, 80))
    advice = checked(at(every(0.25), S_N=S_N), seam)["connector_flow"].advice.render()
    assert pitch in advice and "closer" not in advice


@pytest.mark.parametrize(
    ("flow", "deck", "too_close"),
    [
        (475e3, None, False),
        (500e3, None, True),
        (475e3, Deck(0.05, 0.09, pitch=0.15), True),
        (475e3, Deck(0.05, 0.09), False),
        (475e3, Deck(0.05, 0.09, across=False, pitch=0.15), False),
    ],
)
def test_advice_says_when_studs_cannot_stand_so_close(flow, deck, too_close):
    advice = checked(at(every(0.2), deck=deck), replace(SEAM, flow=np.full(80, flow)))["connector_flow"].advice
    assert ("closer" in advice.render()) == too_close


def test_the_advice_names_every_stretch_and_takes_the_jobs_peak_factor():
    """48/(1.3*200) is 184.6 mm at the ends, and 48/400 is 120 mm under the peak."""
    flow = np.full(80, 100e3)
    flow[39:41] = 400e3
    advice = checked(at(every(0.2)), replace(SEAM, flow=flow), peak_factor=1.3)["connector_flow"].advice.render()
    for pitch, start, end in ((180, 0, 1), (120, 3.6, 4.4), (180, 7, 8)):
        assert f"{pitch} mm, in place of 200 mm, from x = {start} m to {end} m" in advice


def test_a_comb_spreads_the_force_of_a_segment_evenly():
    peaked = replace(SEAM, flow=np.abs(np.linspace(-400e3, 400e3, 80)))
    comb, bolts = (checked(at(every(0.2), Rated(50e3, comb)), peaked) for comb in (True, False))
    assert comb["connector_flow"].utilisation == approx(200 / 250)
    assert bolts["connector_flow"].status is Status.FAIL


@pytest.mark.parametrize(
    ("connector", "more", "resistance", "status"),
    [
        (STUD, {}, 109.96e3, Status.PASS),
        (Inclined(0.01, 350e6, math.pi / 6), {}, 13.744e3, Status.REVIEW),
        (Inclined(0.01, 350e6, math.pi / 6), {"uplift_factor": 0.1}, 13.744e3, Status.FAIL),
        (NailedAngle(0.1, 30e3), {"tension": 40e3}, 40e3, Status.PASS),
        (NailedAngle(0.1, 30e3), {}, None, Status.REVIEW),
    ],
)
def test_uplift_is_taken_by_the_row_at_the_end(connector, more, resistance, status):
    """(3.19) is 5.6*200*115/(545 + 3000) = 36.33 kN, and 2*a_ab is 170 mm."""
    connection = at(every(0.2), connector, **more)
    (check,) = check_uplift(Rows(connection, SEAT, 8.0), [SEAM], connection, CUT, 1.0)
    assert (check.status, step(check, "S_ab")) == (status, approx(20e3 if "uplift_factor" in more else 36.33e3, 1e-3))
    assert check.comparison.limit.si == approx(resistance, 1e-3) if resistance else "tension" in check.fix


def test_alternating_kinds_are_summed_in_pairs():
    fixings = at(every(0.2)[::2]).fixings + at(every(0.2)[1::2], NailedAngle(0.1, 32e3)).fixings
    flow = checked(Connection(fixings))["connector_flow"]
    assert (flow.utilisation, step(flow, "n")) == approx((200 * 0.4 / 80, 2))


@pytest.mark.parametrize(
    ("lean", "first_half", "second_half"), [(1, 200e3, 20 * 48e3), (-1, 20 * 48e3, 200e3), (0, 20 * 48e3, 20 * 48e3)]
)
def test_compressed_inclined_bars_take_a_quarter_of_the_force(lean, first_half, second_half):
    connection = at(every(0.2), Inclined(0.02, 350e6, math.pi / 2, lean=lean))  # 4*12 = 48 kN
    resistance = rules.demand_on(Rows(connection, SEAT, 8.0), SEAM, connection).resistance
    assert (resistance[:20].sum(), resistance[20:].sum()) == approx((first_half, second_half))


def test_uplift():
    """The slab's centroid is 115 mm above the steel."""
    assert rules.uplift(Sheet(), CUT, 400e3, None) == approx(5.6 * 400e3 * 115 / 3545)
    assert rules.uplift(Sheet(), CUT, 400e3, 0.1) == approx(40e3)


@pytest.mark.parametrize(
    ("places", "edges"),
    [
        ([3], [0, 8]),
        ([2, 4, 6], [1, 3, 5, 7]),
        ([2.1, 4, 5.9], [0, 3.05, 4.95, 8]),
        ([0.5, 4, 7.5], [0, 2.25, 5.75, 8]),
        ([1, 2, 5, 7], [0.5, 1.5, 3.5, 6, 8]),
        ([3, 3.029, 3.031], [0, 3.02275, 8]),
    ],
)
def test_the_length_that_each_row_serves(places, edges):
    assert Rows(at(places), SEAT, 8.0).edges == approx(edges)


def test_a_row_at_the_edge_of_a_stretch_counts_in_part():
    rows = Rows(at([2, 4, 6]), SEAT, 8.0)
    assert rows.between(1.5, 6.5) == approx([0.5, 1, 0.5])
    assert [rows.at(x) for x in (0, 2.9, 3.1, 5.1)] == [0, 0, 1, 2]


@pytest.mark.parametrize(
    ("second", "kN"), [(1.05, [2 / 2**0.5, 1]), (1.17, [1 / 2**0.5, 1 / 2**0.5, 1]), (1.19, [1, 1, 1])]
)
def test_connectors_closer_than_the_ribs_share_one(second, kN):
    """Alone in a rib the angle resists 0.66*1.25*30 kN."""
    deck = Deck(0.06, 0.09, pitch=0.2)
    rows = Rows(at([1, second, 3], NailedAngle(0.11, 30e3), deck=deck), Seat(14.4e6, deck=deck), 8.0)
    assert rows.resistance / 24.75e3 == approx(kN)


def test_restraint_is_spread_over_the_end_zone():
    assert checked(at(every(0.2), S_N=24e3), replace(SEAM, a_e=2.0))["connector_flow"].utilisation == approx(212 / 240)


def test_the_weaker_row_governs_though_it_carries_less():
    fixings = at(every(0.2)).fixings + at(every(0.2)[:20]).fixings
    seam = replace(SEAM, flow=np.repeat([300e3, 200e3], 40))
    assert checked(Connection(fixings), seam)["connector_flow"].utilisation == approx(200 / 240)


def test_the_advised_pitch_suits_the_worst_case_and_the_peak_beside_the_row():
    """The row at 3.1 m takes 300 kN/m, the peak just before it is 330, and that far away 400. S_N adds 10."""
    flow = np.full(80, 100e3)
    flow[[29, 30, 31, 60]] = 330e3, 300e3, 300e3, 400e3
    connection = at(every(0.2), S_N=20e3)
    rows = Rows(connection, SEAT, 8.0)
    demands = [rules.demand_on(rows, replace(SEAM, a_e=2.0, flow=k * flow), connection) for k in (0.5, 1)]
    assert rules.required_pitches(demands)[15] == approx(48 / 300)
    advice = rules.check_connection(rows, demands, connection, CUT)[1].advice
    assert "pitch of 140 mm" in advice.render()
