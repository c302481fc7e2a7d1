"""Expected lists are those printed in tables В5, В6, В9 and В10, from node 20 at the top to node 1."""

from dataclasses import replace

import numpy as np
import pytest

from calc.core.units import deg, kN, kPa
from calc.sheet_pile import CapForces, Fill, Pair, check_wall
from calc.sheet_pile.data import NOTHING, State
from calc.sheet_pile.ground import Ground, gamma_sw, slab_stress
from calc.sheet_pile.pipes import E_S, zones
from calc.sheet_pile.springs import SpringModel, earth_on_cap
from tests.calc.sheet_pile.examples import ABUTMENT, BRAKING, PERMANENT, ROAD, layer


def kilo(text):
    return np.array(text.split(), dtype=float) * 1e3


def solved(design, state, cap=None, **options):
    model = SpringModel(design, zones(design.wall), state, **options)
    return model, model.run("", cap or CapForces())


def released_by_step(model, run):
    return [int((np.abs(step - model.P_lim) < 1e-6).sum()) for step in run.steps[1:]]


def close(found, printed, within, node_11=None):
    tolerance = np.full(20, within * 1e3)
    tolerance[9] = (node_11 or within) * 1e3
    count = len(printed)
    assert (np.abs(found[-count:] - printed) <= tolerance[-count:]).all()


def test_road_wall_first_limit_state():
    model, run = solved(ROAD, State.ULS)
    springs = kilo(
        "1993 6002 10012 14022 14372 9404 11115 12826 14537 22165 32831 43575 47772 51594 55417 59240 63062 66885 "
        "70708 74530"
    )
    assert np.allclose(model.B, springs, rtol=0.02)
    limits = "-12 12.7 37.5 62.4 87.4 36.5 44.7 53 61.4 69.8 168.4 285 305.4 325.8 346.1 366.9 387.4 407.9 428.4 449"
    close(model.P_lim, kilo(limits), 1)
    first = "50.1 108.9 122.4 105 56.4 13.5 -1.7 -13.1 -19.9 -30.1 -37.8 -37.5 -27.5 -17.3 -8.9 -2.7 1.3 3.6 4.9 5.8"
    close(run.steps[0], kilo(first), 1.5)
    close(run.steps[4], kilo("137.4 48.9 -29 -70.8 -84.1 -78.3 -61.4 -39.1 -14.2 12.8"), 4)
    assert released_by_step(model, run) == [4, 7, 9, 10]
    assert run.boundary == pytest.approx(8.15)
    found = run.diagram
    extremes = model.earth.sum(), abs(found.M).max(), abs(found.Q).max(), found.y[0]
    assert extremes == pytest.approx((224.6 * kN, 1273 * kN, 295 * kN, 0.270), rel=0.02)
    assert found.levels[found.M.argmax()] == pytest.approx(-6.11, abs=0.01)


def test_road_wall_second_limit_state():
    model, run = solved(ROAD, State.SLS)
    limits = "48 75 102 129.1 156.3 55.3 64.4 73.5 82.6 91.8 190.7 308 330 351.9 374 395.9 418 440 462 484"
    close(model.P_lim, kilo(limits), 1)
    (only,) = run.steps
    close(
        only, kilo("21.5 47.2 53.7 46.8 25.9 6.8 0.2 -4.8 -7.9 -12.3 -15.7 -15.8 -11.7 -7.5 -4 -1.3 0.4 1.4 2 2.5"), 1
    )
    assert run.diagram.y[0] == pytest.approx(0.033, abs=0.0015)


def test_abutment_strength():
    model, run = solved(ABUTMENT, State.ULS, BRAKING.design)
    springs = kilo(
        "634 1903 3172 4441 5710 6979 8248 9517 10786 25035 38068 41693 45319 48944 52570 27096 17946 19034 20122 21209"
    )
    assert (np.abs(model.B / springs - 1) <= np.where(np.arange(20) == 9, 0.06, 0.02)).all()
    limits = "-23.1 -6.4 10.4 27.1 43.8 60.6 77.3 94.1 110.8 113.6 129.4 145.2 161 176.8 192.6 421.6 449.7 690.1 729.7"
    close(model.P_lim, kilo(f"{limits} 769.4"), 1)
    first = "8.7 22.6 32.3 38 40.3 39.8 36.9 32.3 26.6 42 38.8 20.3 2.6 -14 -29.6 -21.5 -17.7 -22.1 -26.7 -31.5"
    close(run.steps[0], kilo(first), 1.5, 3)
    close(run.steps[3], kilo("59 52.5 44 71.2 68.8 39.6 11.5 -15.3 -40.7 -31.5 -26.9 -34.3 -42 -50.1"), 1.5, 6)
    assert released_by_step(model, run) == [4, 5, 6]
    assert run.boundary == pytest.approx(3.54)
    extremes = model.earth.sum(), abs(run.diagram.M).max(), abs(run.diagram.Q).max()
    assert extremes == pytest.approx((104.6 * kN, 577 * kN, 146 * kN), rel=0.02)


def test_abutment_movement():
    _, run = solved(ABUTMENT, State.ULS, PERMANENT.design)
    third = "57.4 53.9 47.9 40.1 64.8 62.5 35.8 10.1 -14.3 -37.6 -29 -24.7 -31.4 -38.4 -45.8"
    close(run.steps[2], kilo(third), 1.5, 6)
    assert run.boundary == pytest.approx(2.95)
    assert run.diagram.y[0] == pytest.approx(0.020, abs=0.001)
    assert run.diagram.rotation == pytest.approx(0.0022, rel=0.05)


def test_abutment_second_limit_state():
    model, run = solved(ABUTMENT, State.SLS, BRAKING.normative)
    assert model.P_lim[[0, 9, 17, 19]] == pytest.approx(kilo("-14.3 194.2 707.6 787.7"), abs=1e3)
    assert (len(run.steps), run.diagram.y[0]) == (3, pytest.approx(0.013, abs=0.001))


def strong_ground(**changes):
    soil = layer("rigid", 7, -60, (18, 18), (30, 30), (900, 900), 5000)
    site = replace(ROAD.site, layers=(soil,), water=None, surcharge=NOTHING, slope_height=0.0)
    return replace(ROAD, site=replace(site, **changes))


def test_a_long_elastic_pile_moves_as_matlock_and_reese_give():
    """y = 2.435·H·T³/EI + 1.623·M·T²/EI at the ground, for a subgrade that grows with depth."""
    design = replace(strong_ground(), wall=replace(ROAD.wall, toe=-25.0))
    model, run = solved(design, State.SLS, CapForces(0, 100 * kN, 50 * kN), fineness=5)
    EI = E_S * zones(design.wall)[0].I
    T, M = (EI / 5e6) ** 0.2, 50 * kN + 6.7 * 100 * kN
    at_ground = np.interp(0, -model.levels, run.diagram.y)
    assert at_ground == pytest.approx((2.435 * 100 * kN * T**3 + 1.623 * M * T**2) / EI, rel=0.01)
    assert (run.diagram.M[-1], run.diagram.Q[-1]) == pytest.approx((0, 0), abs=1)


def test_segments_are_never_longer_than_a_metre():
    model, _ = solved(replace(ROAD, wall=replace(ROAD.wall, toe=-25.5)), State.SLS)
    assert (len(model.B), len(model.exposed)) == (26, 10)


def test_soil_above_the_pipes_presses_on_a_road_wall():
    design = replace(strong_ground(fill=Fill(), retained=8.7), wall=ROAD.wall)
    design = replace(design, site=replace(design.site, layers=(replace(design.site.layers[0], top=0.0),)))
    thrust = 17.7 * kN * 2**2 / 2 * np.tan(27.5 * deg) ** 2
    assert earth_on_cap(design, State.ULS) == pytest.approx((0, 1.4 * thrust, 1.4 * thrust * 2 / 3), rel=0.002)
    lower = replace(design, site=replace(design.site, retained=6.7))
    assert check_wall(design).values["M_max_kNm_per_m"] > 1.8 * check_wall(lower).values["M_max_kNm_per_m"]


def test_table_b2_is_interpolated_both_ways():
    assert slab_stress(4, np.array([0, 4, 5, 25])) / 1e3 == pytest.approx([0, 9.8, 8.75, 1.2])
    assert slab_stress(7, np.array([1.0, 6])) / 1e3 == pytest.approx([0, 6.1])


def test_traffic_on_the_slab_takes_its_own_factor_only():
    plain, loaded = (Ground(replace(ABUTMENT.site, slab=slab), State.ULS).active(np.array([2.0])) for slab in (0, 4))
    assert loaded - plain == pytest.approx(1.1 * 9.8 * kPa * np.tan(27.5 * deg) ** 2)


def test_natural_pressure_through_an_aquitard_and_under_it():
    soils = (
        layer("sand", 0, -4, (18, 18), (30, 30), (0, 0), 1, e=0.72),
        layer("clay", -4, -6, (20, 20), (20, 20), (30, 30), 1, aquitard=True),
        layer("sand", -6, -9, (18, 18), (30, 30), (0, 0), 1, (10, 10)),
    )
    site = replace(ABUTMENT.site, layers=soils, water=-1.0, surcharge=Pair(0, 0))
    found = Ground(site, State.SLS).p_zg(np.array([1.0, -1, -3.999999, -5, -7])) / 1e3
    assert gamma_sw(0.72) == pytest.approx(10e3)
    assert found == pytest.approx([0, 18, 48, 48 + 3 * 9.8 + 20, 48 + 2 * (20 - 9.8) + 10], rel=1e-5)
