"""How checks make a verdict. Expected values follow from the README's table of statuses."""

import pytest

from calc.core import Calculation, Clause, NoteKind, Rule, Status, Text, Value, reason, worst
from calc.core.units import kN

CLAUSE = Clause(Text("Code", "Нормы"), "1")
TITLE = Text("Rule", "Правило")
WHY = reason("why", "Why", "Почему")
STRENGTH = Rule("strength", CLAUSE, TITLE)
COVER = Rule("cover", CLAUSE, TITLE, detailing=True)
RECALLED = Rule("recalled", CLAUSE, TITLE, unconfirmed=True)


@pytest.mark.parametrize(
    ("check", "status", "shown", "words"),
    [
        (STRENGTH.at_most(4, 4), Status.PASS, "4 ≤ 4", None),
        (STRENGTH.at_most(5, 4), Status.FAIL, "5 > 4", "5 exceeds the limit of 4 by 25 %"),
        (STRENGTH.at_least(4, 4), Status.PASS, "4 ≥ 4", None),
        (STRENGTH.at_least(3, 4), Status.FAIL, "3 < 4", "3 is short of the required 4 by 25 %"),
        (RECALLED.at_most(5, 4), Status.REVIEW, "5 > 4", "5 exceeds the limit of 4 by 25 %"),
    ],
)
def test_a_comparison_on_both_sides_of_its_limit(check, status, shown, words):
    assert check.status is status
    assert check.comparison.render().replace("\xa0", " ") == shown
    assert (check.reason and check.reason.render().replace("\xa0", " ")) == words


def test_a_yes_or_no_rule():
    assert STRENGTH.holds(True, WHY).status is Status.PASS
    assert STRENGTH.holds(False, WHY).status is Status.FAIL
    assert RECALLED.holds(False, WHY).status is Status.REVIEW


def test_only_an_unconfirmed_rule_that_was_applied_says_so():
    assert [note.kind for note in RECALLED.at_most(1, 2).notes] == [NoteKind.UNCONFIRMED]
    assert RECALLED.not_checked(WHY).notes == STRENGTH.at_most(1, 2).notes == ()


def test_a_check_can_be_made_worse_but_never_a_pass():
    missing = STRENGTH.not_checked(WHY, fix="key = 1")
    assert missing.with_status(Status.FAIL, WHY).fix == "key = 1"
    with pytest.raises(ValueError, match="only a rule"):
        missing.with_status(Status.PASS, WHY)


def test_a_failure_with_no_figure_is_the_worst():
    unmeasured = STRENGTH.fail(WHY)
    assert worst([STRENGTH.at_most(9, 1), unmeasured, STRENGTH.review(WHY)]) is unmeasured


def test_strength_governs_a_pass_and_detailing_governs_when_broken():
    strength, tight, broken = STRENGTH.at_most(1, 2), COVER.at_least(20, 20), COVER.at_least(10, 20)
    assert Calculation((tight, strength)).governing is strength
    assert Calculation((tight,)).governing is tight
    assert Calculation((strength, broken)).governing is broken


def test_a_value_is_shown_in_the_unit_of_its_key():
    assert Value("N", 2500.0, kN, TITLE).shown == 2.5
    assert Value("N", None, kN, TITLE).shown is None
    assert Value("N", float("inf"), kN, TITLE).shown is None
