"""Every entry of the documents' tables, and where each table ends. A row is "what it is for: its values"."""

from dataclasses import replace

import numpy as np
import pytest

from calc.core import CannotCheck
from calc.sheet_pile import CapForces, CapLoad, Lock, Soil, combine
from calc.sheet_pile.ground import TRAFFIC_FACTOR, slab_stress
from calc.sheet_pile.locks import check_lock, lock_mass, tear_strength
from calc.sheet_pile.sp24 import shaft_resistance, toe_resistance
from tests.calc.sheet_pile.examples import ROAD

# SP 24, in kPa, for sands by kind and for clayey soils by I_L.
TABLE_7_2 = """
gravelly_sand 0: 7500 8300 8800 9700 10500 11700 12600 13400 14200 15000
coarse_sand: 6600 6800 7000 7300 7700 8200 8500 9000 9500 10000
medium_sand: 3100 3200 3400 3700 4000 4400 4800 5200 5600 6000
fine_sand: 2000 2100 2200 2400 2600 2900 3200 3500 3800 4100
0.1: 4000 5100 6200 6900 7300 7500 8500 9000 9500 10000
0.2: 3000 3800 4000 4300 5000 5600 6200 6800 7400 8000
0.3: 2000 2500 2800 3300 3500 4000 4500 5200 5600 6000
0.4: 1200 1600 2000 2200 2400 2900 3200 3500 3800 4100
silty_sand 0.5: 1100 1250 1300 1400 1500 1650 1800 1950 2100 2250
0.6: 600 700 800 850 900 1000 1100 1200 1300 1400
"""
TABLE_7_3 = """
0 0.2 gravelly_sand coarse_sand medium_sand: 35 42 48 53 56 58 62 65 72 79 86 93
0.3 fine_sand: 23 30 35 38 40 42 44 46 51 56 61 66
0.4 silty_sand: 15 21 25 27 29 31 33 34 38 41 44 47
0.5: 12 17 20 22 24 25 26 27 28 30 32 34
0.6: 8 12 14 16 17 18 19 19 20 20 20 21
0.7: 4 7 8 9 10 10 10 10 11 12 12 12
0.8: 4 5 7 8 8 8 8 8 8 8 8 9
0.9: 3 4 6 7 7 7 7 7 7 7 7 8
1.0: 2 4 5 5 6 6 6 6 6 6 6 7
"""
TABLE_7_8 = """
-0.2 0: 850 1000 1150 1350 1550 1800 2100 2300
0.1: 750 850 1000 1200 1400 1650 1900 2100
0.2: 650 750 850 1050 1250 1500 1700 1900
0.3: 500 650 750 950 1100 1300 1500 1650
0.4: 400 500 600 800 950 1100 1300 1450
0.5: 300 400 500 700 800 1000 1150 1250
0.6: 250 350 450 600 700 800 950 1050
"""
# The ODM, in kPa, by the length of the approach slab.
TABLE_V2 = """
4: 1.9 6.9 9.8 7.7 5.5 4.0 2.0 1.2
6: 0 2.7 6.6 6.9 5.9 4.7 2.7 1.7
8: 0 1.1 4.0 5.3 5.3 4.7 3.1 2.0
"""


def rows(table):
    for line in table.strip().splitlines():
        keys, values = line.split(":")
        for key in keys.split():
            yield key, [1e3 * float(value) for value in values.split()]


def soil(key, **more):
    kind = {"soil": Soil(key), "I_L": None} if key.endswith("sand") else {"soil": Soil.LOAM, "I_L": float(key)}
    return replace(ROAD.site.layers[0], **kind, **more)


def closed_end(layer, depth):
    return toe_resistance(layer, depth, closed=True)


def open_end(layer, depth):
    return toe_resistance(layer, depth, closed=False)


@pytest.mark.parametrize(
    ("look_up", "table", "depths"),
    [
        (closed_end, TABLE_7_2, (3, 4, 5, 7, 10, 15, 20, 25, 30, 35)),
        (shaft_resistance, TABLE_7_3, (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30)),
        (open_end, TABLE_7_8, (3, 5, 7, 10, 12, 15, 18, 20)),
    ],
    ids=["7.2", "7.3", "7.8"],
)
def test_tables_of_sp24(look_up, table, depths):
    for key, values in rows(table):
        assert [look_up(soil(key), depth) for depth in depths] == pytest.approx(values), key
    with pytest.raises(CannotCheck, match="outside table"):
        look_up(soil("0.3"), depths[-1] + 0.01)


def test_shallower_than_the_tables():
    assert shaft_resistance(soil("0.3"), 0.99) == 0
    for look_up in (closed_end, open_end):
        with pytest.raises(CannotCheck, match="outside table"):
            look_up(soil("0.3"), 2.99)


@pytest.mark.parametrize(
    ("key", "e"),
    [("gravelly_sand", 0.7), ("coarse_sand", 0.7), ("medium_sand", 0.7), ("fine_sand", 0.75), ("silty_sand", 0.8)],
)
def test_loose_sand_is_outside_the_tables(key, e):
    assert shaft_resistance(soil(key, e=e), 5) == shaft_resistance(soil(key), 5)
    with pytest.raises(CannotCheck, match="no row"):
        shaft_resistance(soil(key, e=e + 0.005), 5)


def test_a_layers_own_values_replace_the_tables():
    layer = soil("2", f=7e3, R=9e5)
    assert (shaft_resistance(layer, 0.5), open_end(layer, 50)) == (7e3, 9e5)


def test_table_v2():
    for length, values in rows(TABLE_V2):
        assert slab_stress(float(length), np.array([0, 1, 2, 4, 6, 8, 10, 15, 20])) == pytest.approx([0, *values])


@pytest.mark.parametrize(
    ("name", "mass", "tear"),
    [
        ("2400/2401", 38.8, 3670),
        ("2415/2416", 35.1, 3670),
        ("2417/2418", 30.9, 3670),
        ("2420/2421", 23.7, 3670),
        ("2453/2454", 25.9, 1960),
        ("2424/2425", 15.8, 1630),
        ("2443/2444", 20.6, 1540),
        ("ЗСГ1ог", 35.2, 4598),
        ("ЗСГ1*", 34.5, 4650),
        ("ЗСГ1**", 40.8, 4650),
        ("ЗСГ1", 40.8, 4598),
    ],
)
def test_table_b1_of_locks(name, mass, tear):
    assert (lock_mass(Lock(name)), tear_strength(Lock(name))) == pytest.approx((mass, tear * 1e3))
    assert bool(check_lock(Lock(name)).notes) == (name == "ЗСГ1")


def test_a_lock_needs_1500_kn_per_metre():
    assert [check_lock(Lock(tear=tear)).status for tear in (1500e3, 1499e3)] == ["pass", "fail"]
    assert lock_mass(Lock("2424", mass=50)) == 50


@pytest.mark.parametrize(
    ("number", "factor"),
    [(1, 1.1), (2, 1.5), (3, 1.1), (4, 1.3), (5, 1.5), (6, 1.1), (7, 1.4), (9, 1.1), (10, 1.15), (11, 1.2), (12, 1.15)],
)
def test_table_v1_of_load_factors(number, factor):
    """Loads 1 to 6 also come with 0.9, and 10 and 11 are kept out of the movement checks."""
    wanted = {"1": {"x": 1}} if number > 7 else {}
    made = combine([CapLoad("x", number, CapForces(P=100))], wanted, lever=5, skew=np.pi / 2)
    loaded = [each for each in made if each.normative.P]
    assert [each.design.P for each in loaded] == pytest.approx([100 * factor, 90] if number <= 6 else [100 * factor])
    assert loaded[0].movement == (number not in (10, 11))


def test_the_traffic_factor_gives_the_road_walls_design_load():
    assert pytest.approx(27.9, abs=0.05) == TRAFFIC_FACTOR * 22.3
