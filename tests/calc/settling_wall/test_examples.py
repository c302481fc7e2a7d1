"""The five examples of the document. Printed values are in tonne-force, with 1 tf = 10 kN."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from calc.core import Origin, Sheet, Status
from calc.core.figure import Table
from calc.core.units import deg, kN_m3
from calc.settling_wall import Ice, document, formulas, ice, river
from calc.settling_wall.force import Force
from calc.settling_wall.loading import Combination, Loading
from calc.settling_wall.stability import overturning, sliding
from tests.calc.settling_wall.examples import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, TF, check, run, site, step

CASES = {
    "1": lambda: run(EXAMPLE_1, high_water=9.0),
    "2 bare": lambda: run(replace(EXAMPLE_2, counterweight=None)),
    "2": lambda: run(EXAMPLE_2),
    "3 at 60": lambda: run(EXAMPLE_2, seismic_intensity=9),
    "3 at 50": lambda: run(EXAMPLE_3, seismic_intensity=9),
}


@pytest.mark.parametrize(
    ("case", "name", "hold", "drive", "printed", "slack", "status"),
    [
        ("1", "overturning_F.initial", 331.5, 240.6, 1.37, 0.05, "pass"),
        ("1", "overturning_O.initial", 372.6, 248.0, None, None, "pass"),
        ("1", "sliding.initial", 109.6, 70.7, 1.63, 0.05, "pass"),
        ("2 bare", "overturning_F.settled", 412.5, 394.1, 1.04, 0.05, "fail"),
        ("2", "overturning_F.settled", 458.9, 394.1, 1.195, 0.05, "fail"),
        ("2", "overturning_O.settled", 488.7, 399.3, None, None, "pass"),
        ("2", "sliding.settled", 121.0, 92.5, 1.306, 0.10, "pass"),
        ("3 at 60", "overturning_F.settled.seismic", 458.9, 510.2, 0.92, 0.05, "fail"),
        ("3 at 50", "overturning_F.settled", 654.3, 468.2, 1.36, 0.05, "pass"),
        ("3 at 50", "overturning_F.settled.seismic", 654.3, 591.1, 1.083, 0.10, "fail"),
        ("3 at 50", "sliding.settled.seismic", 139.2, 106.1, 1.213, 0.10, "pass"),
    ],
)
def test_from_polygons(case, name, hold, drive, printed, slack, status):
    """Where the example has a slip, `printed` is its corrected ratio."""
    found, letter = check(CASES[case](), name), "N" if "sliding" in name else "M"
    assert step(found, f"{letter}_hold") / TF == approx(hold, rel=0.005)
    assert step(found, f"{letter}_drive") / TF == approx(drive, rel=0.005)
    assert found.comparison.value.si == approx(hold / drive, rel=0.005)
    assert printed is None or found.comparison.value.si == approx(printed, rel=slack)
    assert found.status == status


def rows_of(calculation, stage, combination="main"):
    tables = [figure for figure in calculation.figures() if isinstance(figure, Table)]
    table = next(each for each in tables if stage in str(each.title) and combination in str(each.title))
    return {row[1]: (row[3] / TF, row[4]) for row in table.rows if row[1]}


def test_forces_and_arms_of_example_1():
    rows = rows_of(CASES["1"](), "initial")
    expected = {
        "G_b": (0.95 * 44.11, 2.23),
        "G_w": (0.95 * 37.52, 3.64),
        "Q_1": (11.20, 0.55),
        "W_f": (36.12, 2.83),
        "W_b": (40.5, 3.0),
        "U_1": (5.04, -0.30),
        "U_2": (12.76, 0.75),
        "U_3": (20.86, 3.14),
        "E_h1": (10.27, 3.50),
        "E_v1": (2.75, 3.52),
    }
    assert rows.keys() == expected.keys()
    for symbol, (size, arm) in expected.items():
        assert rows[symbol] == (approx(size, rel=0.005), approx(arm, abs=0.006)), symbol


def test_seismic_forces_of_example_3():
    rows = rows_of(CASES["3 at 50"](), "settled", "earthquake")
    expected = {"ΔE_1": (2.83, 6.17), "ΔE_2": (2.07, 1.43), "S_w": (4.41, 7.50), "S_b": (5.16, 4.91)}
    for symbol, pair in (expected | {"S_c": (2.11, 10.39), "W_s": (6.05, 3.67)}).items():
        assert rows[symbol] == approx(pair, rel=0.005), symbol


@pytest.mark.parametrize(
    ("case", "name", "symbol", "scale", "recomputed", "printed"),
    [
        ("1", "sliding.initial", "lam", 1, 0.3014, 0.30),
        ("1", "sliding.initial", "H_c", 1, 10.5, 10.5),
        ("1", "sliding.initial", "E_1", TF, 19.94, 19.8),
        ("1", "sliding.initial", "E_eps_1", TF, 8.86, 8.8),
        ("2", "sliding.settled", "H_c", 1, 12.5, 12.5),
        ("2", "sliding.settled", "E_1", TF, 16.32, 16.1),
        ("2", "sliding.settled", "z_1", 1, 6.17, 6.17),
        ("2", "sliding.settled", "E_2", TF, 11.94, 11.9),
    ],
)
def test_closed_formulas(case, name, symbol, scale, recomputed, printed):
    value = step(check(CASES[case](), name), symbol) / scale
    assert value == approx(recomputed, rel=0.005)
    assert value == approx(printed, rel=0.02)


def printed_loading(down, to_bank, up, to_river):
    groups = ((down, True, False), (to_bank, False, False), (up, True, True), (to_river, False, True))
    forces = [Force("P", None, size, (arm, arm), *kind) for pairs, *kind in groups for size, arm in pairs]
    return Loading(None, Combination(None, ()), 0, 0, None, tuple(forces), Sheet())


DOWN_2 = [(26.2, 3.0), (1.2, 1.0), (3.3, 0.4), (1.9, 0.1), (24.2, 5.0), (3.5, -0.2), (16.9, 1.3)]
UP_2 = [(2.2, 4.5), (1.3, 1.5), (5.2, -0.2), (27, 1.3), (16.9, 4.5)]
RIVER_2 = [(8.3, 6.17), (2.2, 1.4), (60.5, 3.67)]
DOWN_3 = [(27.7, 4.5), (1.2, 1.7), (3.3, 0.9), (1.9, 0.5), (27, 7.0), (7.1, -0.1), (22.4, 2.0), (13.3, 6.5)]
UP_3 = [(2.2, 6.1), (0.5, 1.9), (5.2, -0.2), (36, 1.8), (28, 5.2)]
RIVER_3 = [(4.7, 6.17), (0.4, 1.4), (60.5, 3.67)]
QUAKE = [(2.8, 6.17), (2.1, 1.4), (3.62, 7.7), (4.9, 5.5), (2.0, 10.4), (6.0, 3.7)]
PRINTED_1 = (
    [(39, 3.7), (38.4, 2.8), (2.2, 1.0), (3.8, 0.3), (5.4, 0.4), (2.1, -0.5), (10.5, 0)],
    [(36, 2.83)],
    [(5.0, -0.3), (12.8, 0.7), (25.5, 3.3), (2.7, 3.5)],
    [(40.5, 3), (10.2, 3.8)],
)


@pytest.mark.parametrize(
    ("forces", "beta", "against_overturning", "against_sliding"),
    [
        (PRINTED_1, 30, 1.371, 1.623),
        ((DOWN_2, [(55, 3.5)], UP_2, RIVER_2), 30, 1.045, None),
        (([*DOWN_2, (13.3, 4.5)], [(55, 3.5)], UP_2, RIVER_2), 30, 1.195, 1.306),
        (([*DOWN_2, (13.3, 4.5)], [(55, 3.5)], UP_2, RIVER_2 + QUAKE), 30, 0.922, None),
        ((DOWN_3, [(55, 3.5)], UP_3, RIVER_3), 40, 1.352, None),
        ((DOWN_3, [(55, 3.5)], UP_3, RIVER_3 + QUAKE), 40, 1.083, 1.197),
    ],
)
def test_from_the_printed_forces_and_arms(forces, beta, against_overturning, against_sliding):
    loading = printed_loading(*forces)
    assert overturning(loading, (0, 0)).ratio == approx(against_overturning, rel=0.01)
    if against_sliding:
        assert sliding(loading, beta * deg, 30 * deg, Origin.JOB).ratio == approx(against_sliding, rel=0.01)


def test_the_two_slips_fail_and_say_why():
    assert document.EXAMPLE_2_SLIP in check(CASES["2"](), "overturning_F.settled").notes
    assert document.EXAMPLE_3_SLIP in check(CASES["3 at 50"](), "overturning_F.settled.seismic").notes
    assert document.EXAMPLE_2_SLIP not in check(CASES["2"](), "overturning_O.settled").notes


def test_level_plane_is_shown_and_decides_nothing():
    first, second = CASES["1"](), CASES["2"]()
    assert first.values["level_sliding_initial_ratio"] == approx(1.17, abs=0.005)
    assert second.values["level_sliding_ratio"] == approx(1.06, abs=0.005)
    assert check(second, "sliding.settled").status is Status.PASS


def test_example_4_scour_sets_the_settlement():
    found = run(EXAMPLE_1, high_water=9.0, settlement=None, river={"grain": 0.1})
    assert found.values["scour_m"] == approx(2.281, rel=0.005)
    assert found.values["scour_m"] == approx(2.2, abs=0.1)
    settled = check(found, "sliding.settled")
    assert step(settled, "h_s") == approx(found.values["scour_m"])
    assert document.SCOUR_READING in settled.notes


def test_example_5_ice():
    dry, wet = ice.check_weight(Sheet(), Ice(1.0), site(), 60 * deg, 16 * TF, 25 * kN_m3)
    forces = [step(dry, symbol) / TF for symbol in ("P_v", "P_h", "P", "R")] + [step(wet, "R") / TF]
    assert forces == approx([3.333, 5.774, 6.667, 9.238, 5.543], rel=0.005)
    assert forces == approx([3.3, 5.7, 6.6, 9.3, 5.6], rel=0.02)
    assert (dry.status, wet.status) == (Status.PASS, Status.FAIL)


def test_spot_values():
    assert river.freeboard(river.h_run(5, 30 * deg, 1, 9.8)) == approx(1.776, rel=0.005)
    assert river.stone_size(4, 1.15, 1, 9.8, 26e3, 10e3, 35 * deg) == approx(0.542, rel=0.005)
    assert formulas.active_coefficient(30 * deg, 15 * deg, 15 * deg) == approx(0.373, rel=0.005)
    assert formulas.active_coefficient(30 * deg, 0, 0) == approx(math.tan(30 * deg) ** 2)
