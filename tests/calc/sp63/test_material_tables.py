"""Every cell of the tables of SP 63, typed a second time with the classes across the page."""

import pytest

from calc.core import CannotCheck
from calc.sp63.diagrams import concrete_law, concrete_strains, rebar_law
from calc.sp63.materials import CONCRETE_CLASSES, GAMMA_B1_LONG, GAMMA_B3_VERTICAL, Humidity, concrete, rebar

STRENGTHS = {
    "R_b": "6.0 7.5 8.5 11.5 14.5 17.0 19.5 22.0 25.0 27.5 30.0 33.0 37.0 41.0 44.0 47.5",
    "R_bt": "0.56 0.66 0.75 0.90 1.05 1.15 1.30 1.40 1.50 1.60 1.70 1.80 1.90 2.10 2.15 2.20",
    "R_b_n": "7.5 9.5 11.0 15.0 18.5 22.0 25.5 29.0 32.0 36.0 39.5 43.0 50.0 57.0 64.0 71.0",
    "R_bt_n": "0.85 1.00 1.10 1.35 1.55 1.75 1.95 2.10 2.25 2.45 2.60 2.75 3.00 3.30 3.60 3.80",
    "E_b": "19e3 21.5e3 24e3 27.5e3 30e3 32.5e3 34.5e3 36e3 37e3 38e3 39e3 39.5e3 41e3 42e3 42.5e3 43e3",
}
CREEP = {
    Humidity.HIGH: "2.8 2.8 2.4 2.0 1.8 1.6 1.5 1.4 1.3 1.2 1.1 1.0 1.0 1.0 1.0 1.0",
    Humidity.NORMAL: "3.9 3.9 3.4 2.8 2.5 2.3 2.1 1.9 1.8 1.6 1.5 1.4 1.4 1.4 1.4 1.4",
    Humidity.LOW: "5.6 5.6 4.8 4.0 3.6 3.2 3.0 2.8 2.6 2.4 2.2 2.0 2.0 2.0 2.0 2.0",
}


def numbers(row):
    return pytest.approx([float(cell) for cell in row.split()])


def test_tables_6_7_to_6_12():
    classes = [concrete(name) for name in CONCRETE_CLASSES]
    assert [each.B for each in classes] == numbers("10 12.5 15 20 25 30 35 40 45 50 55 60 70 80 90 100")
    for name, row in STRENGTHS.items():
        assert [getattr(each, name) / 1e6 for each in classes] == numbers(row), name
    for humidity, row in CREEP.items():
        assert [each.phi_b_cr(humidity) for each in classes] == numbers(row), humidity
    assert (GAMMA_B1_LONG, GAMMA_B3_VERTICAL) == (0.9, 0.85)


@pytest.mark.parametrize(
    ("long_term", "humidity", "row"),
    [
        (False, Humidity.LOW, "0.0020 0.0035 0.0015 0.00010 0.00015 0.00008"),
        (True, Humidity.HIGH, "0.0030 0.0042 0.0024 0.00021 0.00027 0.00019"),
        (True, Humidity.NORMAL, "0.0034 0.0048 0.0028 0.00024 0.00031 0.00022"),
        (True, Humidity.LOW, "0.0040 0.0056 0.0034 0.00028 0.00036 0.00026"),
    ],
)
def test_table_6_10(long_term, humidity, row):
    eps = concrete_strains(concrete("B60"), long_term=long_term, humidity=humidity)
    assert [eps.eps_b0, eps.eps_b2, eps.eps_b1_red, eps.eps_bt0, eps.eps_bt2, eps.eps_bt1_red] == numbers(row)


@pytest.mark.parametrize(
    ("name", "editions", "row", "eta_1"),
    [
        ("A240", (2012, 2018), "240 210 210 210 170", 1.5),
        ("A400", (2012,), "400 350 350 350 280", 2.5),
        ("A400", (2018,), "390 340 340 340 280", 2.5),
        ("A500", (2012, 2018), "500 435 435 400 300", 2.5),
        ("A600", (2012, 2018), "600 520 470 400 300", 2.5),
        ("B500", (2012,), "500 435 415 380 300", 2.0),
        ("B500", (2018,), "500 415 415 380 300", 2.0),
    ],
)
def test_tables_6_13_to_6_15(name, editions, row, eta_1):
    for edition in editions:
        bar = rebar(name, edition)
        assert [value / 1e6 for value in (bar.R_s_n, bar.R_s, bar.R_sc, bar.R_sc_short, bar.R_sw)] == numbers(row)
        assert (bar.eta_1, bar.E_s, bar.plain) == (eta_1, 2e11, name == "A240")


def test_what_is_not_in_the_tables_is_refused():
    assert rebar("A400").edition == 2018
    with pytest.raises(CannotCheck):
        concrete("B7.5")
    with pytest.raises(CannotCheck):
        rebar("A800")
    with pytest.raises(ValueError, match="2003"):
        rebar("A500", 2003)


def test_the_tension_branch_has_three_lines_too():
    law = concrete_law(concrete("B30"), tension=True, factor=0.9)
    assert law.stress([0.621 / 32500, 0.0001]) == pytest.approx([0.621e6, 1.035e6])


def test_bars_stretch_to_2_5_per_cent():
    assert rebar_law(rebar("A500")).limits == (0.025, 0.025)


def test_a600_in_compression():
    """Short-term it stops at 400, still elastic. Long-term it reaches 470 on the line from 468 to 520 at 0.0046."""
    short, long = rebar_law(rebar("A600")), rebar_law(rebar("A600"), long_term=True)
    assert (short.strains[0], short.stresses[0]) == pytest.approx((-0.002, -400e6))
    assert long.strains[:2] == pytest.approx((-0.00234 - 0.00226 * 2 / 52, -0.00234))


def test_a_modulus_too_low_for_three_lines_runs_straight_to_the_strength():
    """B100 in humid air: E = 21 500, and 0.6*1.6*71 MPa is not reached by the strain of 0.003."""
    law = concrete_law(concrete("B100"), long_term=True, humidity=Humidity.HIGH, service=True, factor=1.6)
    assert law.strains == pytest.approx((-113.6 / 21_500, 0))
