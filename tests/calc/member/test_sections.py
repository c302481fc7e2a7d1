"""Stations that share an engine, or an answer that was kept, give what each gives alone."""

import numpy as np
from pytest import approx

from calc.member.sections import SINGLE_FORCES, Reinforced, gradient, named_capacities, strains
from calc.sp63.design import Station
from tests.calc.member.parts import B25, R_B, R_S, area, box, column, row, station


def test_strains_follow_the_signs_of_the_moments():
    plane = np.array([1.0, 2.0, 3.0])
    assert strains(plane, np.array([(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)])).tolist() == [1, -2, -1]
    assert gradient(plane).tolist() == [-3, -2]


def test_each_station_keeps_its_own_bars_and_shares():
    outline = station(box(0.3, 0.5))
    layouts = [row(0, (0,)), row(0, (0,), tension=0.5), row(0, (0, 0)), row(0, (-0.1, 0.1)), row(0, (0,))]
    stations = [Station(outline.place, outline.outline, tuple(bars)) for bars in layouts]
    loads = np.array([(N, 0.0, 0.0) for N in (1e3, 1e3, 1e3, 2e3, 4e3)])
    for _ in ("solved", "kept"):
        found = Reinforced(B25).ultimate(stations, loads)
        assert found.factor * loads[:, 0] / (area(0.02) * R_S) == approx([1, 0.5, 2, 2, 1], rel=1e-4)


def test_more_bars_than_one_engine_takes():
    outline = station(box(2.0, 0.2))
    counts = (60, 62, 64)
    layouts = [row(0, np.linspace(-0.9, 0.9, count), 0.01) for count in counts]
    wanted = [(Station(outline.place, outline.outline, tuple(bars)), ((1, 0, 0),)) for bars in layouts]
    assert np.concatenate(Reinforced(B25).capacities(wanted)) / (area(0.01) * R_S) == approx(counts, rel=1e-4)


def test_capacities_by_name():
    found = named_capacities(Reinforced(B25).capacities([(column(), SINGLE_FORCES)])[0])
    A_s = 4 * area(0.02)
    assert found["N_ult_tension"] == approx(A_s * R_S, rel=1e-4)
    assert found["N_ult_compression"] == approx(R_B * (0.18 - A_s) + 400e6 * A_s, rel=1e-3)
    force = A_s / 2 * R_S  # the top bars lie almost on the neutral axis
    by_stress_block = force * (0.55 - force / (2 * R_B * 0.3))
    assert found["My_ult"] == approx(found["My_ult_hogging"]) == approx(by_stress_block, rel=0.01)
    assert named_capacities(np.array([9.0, 8, 3, 4, 7, 6]))["Mz_ult"] == 3
    assert np.isnan(named_capacities(np.array([9.0, 8, np.nan, 4, 7, 6]))["Mz_ult"])
