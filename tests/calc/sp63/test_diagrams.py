import math

import pytest

from calc.sp63.diagrams import concrete_law, rebar_law
from calc.sp63.materials import CONCRETE_CLASSES, Humidity, concrete, rebar

B30 = concrete("B30")


def test_three_lines_short_term():
    law = concrete_law(B30)
    assert law.stress([-0.0035, -0.002, -10.2 / 32500, 0.001]) == pytest.approx([-17e6, -17e6, -10.2e6, 0])
    assert law.limits == (0.0035, math.inf)
    assert law.uniform_limits[0] == 0.002


def test_long_term_takes_creep_and_the_strains_of_table_6_10():
    law = concrete_law(B30, long_term=True, factor=0.9)
    assert law.modulus == pytest.approx(32500e6 / 3.3)
    assert (law.strains[0], law.stresses[0], law.limits[0]) == pytest.approx((-0.0034, -15.3e6, 0.0048))


def test_two_lines_with_tension_at_service_strengths():
    law = concrete_law(B30, lines=2, tension=True, service=True)
    assert law.strains == (-0.0015, 0, 0.00008)
    assert law.stresses == pytest.approx((-22e6, 0, 1.75e6))
    assert law.limits == (0.0035, 0.00015)


@pytest.mark.parametrize(
    ("name", "long_term", "limit"), [("B70", False, 0.0033), ("B100", False, 0.0028), ("B90", True, 0.0048 * 180 / 210)]
)
def test_strong_concrete_is_more_brittle(name, long_term, limit):
    assert concrete_law(concrete(name), long_term=long_term).limits[0] == pytest.approx(limit)


@pytest.mark.parametrize("humidity", Humidity)
def test_every_class_reaches_its_strength_within_its_limit(humidity):
    for name in CONCRETE_CLASSES:
        law = concrete_law(concrete(name), long_term=True, humidity=humidity, service=True)
        assert law.stress(-law.limits[0]) == -concrete(name).R_b_n


def test_bars_in_compression_depend_on_the_duration():
    assert rebar_law(rebar("A500")).plateaus == (400e6, 435e6)
    assert rebar_law(rebar("A500"), long_term=True).plateaus == (435e6, 435e6)
    assert rebar_law(rebar("A500"), service=True).plateaus == (500e6, 500e6)


def test_a600_has_three_lines():
    law = rebar_law(rebar("A600"), long_term=True)
    assert law.stress([468 / 2e5, 520 / 2e5 + 0.002, 0.015, -0.015]) == pytest.approx([468e6, 520e6, 572e6, -470e6])
    assert law.limits == (0.015, 0.015)
