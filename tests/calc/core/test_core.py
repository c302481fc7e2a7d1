import math
from typing import Annotated

import numpy as np
import pytest

from calc.core import Calculation, Check, Clause, Rule, Sheet, Status, Text, formula, reason
from calc.core.maths import maximum, sqrt
from calc.core.text import number
from calc.core.units import Force, Size, Stress, cm, kN, mm

TITLE = Text("Title", "Название")
CLAUSE = Clause(Text("Code", "Нормы"), "1.2")
RULE = Rule("rule", CLAUSE, TITLE)
WHY = reason("why", "why", "почему")


@formula(CLAUSE, TITLE)
def N_ult(R_b: Stress, b: Size, h_prime: Size) -> Force:
    return R_b * (b - (h_prime - 20 * mm)) * maximum(h_prime**2 / b, 10 * mm)


@formula(CLAUSE, TITLE, empirical=True)
def P(d: Annotated[float, cm], R_b: Stress) -> Force:
    return d**2 * sqrt(10 * R_b)


def test_one_function_gives_the_value_and_the_printed_line():
    sheet = Sheet()
    assert sheet.apply(N_ult, 14.5e6, h_prime=-0.1, b=0.2) == pytest.approx(14.5e6 * 0.32 * 0.05)
    assert sheet.steps[0].render() == (
        "N_ult = R_b·(b − (h′ − 20 mm))·max(h′^2/b; 10 mm)"
        " = 14.5 MPa·(200 mm − ((-100 mm) − 20 mm))·max((-100 mm)^2/(200 mm); 10 mm) = 232 kN"
    )
    assert "14,5 МПа" in sheet.steps[0].render("ru")


def test_an_empirical_formula_works_in_its_own_units():
    assert P(0.019, 14.5e6) == pytest.approx(43_470, rel=1e-4)
    assert P.numbers((0.019, 14.5e6)) == "1.9^2·√(10·14.5)"
    assert P.each(np.array([0.019, 0.038]), 14.5e6) == pytest.approx([43_470, 173_880], rel=1e-4)


@pytest.mark.parametrize(
    ("value", "shown"), [(0.0, "0"), (1234.56, "1235"), (0.012345, "0.01235"), (100.0, "100"), (2.5e9, "2.5·10⁹")]
)
def test_numbers(value, shown):
    assert number(value) == shown


@pytest.mark.parametrize(
    ("value", "limit", "status"),
    [
        (1.0, 1.0, "pass"),
        (1.0 + 1e-12, 1.0, "fail"),
        (1.0, 0.0, "fail"),
        (math.inf, 1.0, "fail"),
        (math.nan, 1.0, "not_checked"),
        (1.0, math.nan, "not_checked"),
        (1.0, math.inf, "not_checked"),
    ],
)
def test_a_rule_compares_unrounded_and_passes_no_nan(value, limit, status):
    assert RULE.at_most(value, limit).status == RULE.at_least(limit, value).status == status


def test_a_narrow_failure_shows_enough_digits():
    assert RULE.at_most(100_001.0, 100_000.0, kN).comparison.render() == "100.001 kN > 100 kN"


def test_an_unconfirmed_limit_gives_review():
    assert Rule("rule", CLAUSE, TITLE, unconfirmed=True).at_most(2, 1).status is Status.REVIEW


def test_an_inconsistent_check_cannot_be_made():
    with pytest.raises(ValueError, match="cannot pass"):
        Check("id", TITLE, CLAUSE, Status.PASS, 1.5)
    with pytest.raises(ValueError, match="needs a reason"):
        Check("id", TITLE, CLAUSE, Status.NOT_CHECKED)
    with pytest.raises(ValueError, match="no verdict"):
        Calculation(())


def test_a_subject_takes_the_first_status_in_order():
    checks = [RULE.fail(WHY), RULE.review(WHY), RULE.not_checked(WHY), RULE.at_most(1, 2), RULE.not_applicable(WHY)]
    assert [Calculation(tuple(checks[:i:-1])).status for i in range(4)] == list(Status)[1:]
    assert Calculation(tuple(checks[::-1])).status is Status.FAIL


def test_detailing_that_is_met_does_not_set_the_utilisation():
    cover = Rule("cover", CLAUSE, TITLE, detailing=True)
    assert Calculation((cover.at_least(20, 20), RULE.at_most(1, 2))).utilisation == 0.5
    assert Calculation((cover.at_least(10, 20), RULE.at_most(1, 2))).utilisation == 2
    assert Calculation((RULE.at_most(1, 0), RULE.at_most(1, 2))).utilisation is None
