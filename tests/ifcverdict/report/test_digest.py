import tomllib
from dataclasses import replace

import pytest

from calc.core import Calculation, Origin, Sheet, Status, Subject, Text
from calc.core.units import mm
from ifcverdict.report.digest import Overview
from ifcverdict.report.shown import ratio, with_subscripts
from ifcverdict.report.steps import workings
from mapping.issues.topics import job_lines
from mapping.results import Results
from tests.ifcverdict.report import made


def overview_of(*calculations, **more):
    subjects = (Subject(str(i), "rc", str(i), (), calculation) for i, calculation in enumerate(calculations))
    return Overview(Results(tuple(subjects), **more), "en")


@pytest.mark.parametrize(("value", "shown"), [(0.654, "0.65"), (1.0, "1.00"), (1.0004, "1.0004"), (None, "—")])
def test_a_utilisation_above_one_never_reads_as_one(value, shown):
    assert ratio(value, "en") == shown


def test_symbols_get_subscripts_and_job_keys_do_not():
    assert with_subscripts("R_b,ser < φ_n") == "R<sub>b,ser</sub> &lt; φ<sub>n</sub>"
    for text in ("window_kg_m2", "`x_m`", "q_kN_per_m", "WALL_01"):
        assert with_subscripts(text) == text


def test_a_failure_without_a_number_leads_the_worst():
    broken = Calculation((made.DEPTH.fail(made.NO_GRADE(name="x")),))
    overview = overview_of(made.beam(200e3), made.beam(400e3), made.ungraded("x"), broken)
    assert [group.name for group, _ in overview.worst] == ["3", "1", "0"]


def test_a_check_that_did_not_run_is_listed_even_when_its_member_fails():
    failing = made.beam(400e3)
    [cause] = overview_of(replace(failing, checks=failing.checks + made.ungraded("x").checks * 2)).causes
    assert (cause.count, cause.wordings) == (1, ["No grade is known for x"])


def test_the_headline_is_not_green_while_input_is_unused():
    assert overview_of(made.beam(200e3)).status is Status.PASS
    assert overview_of(made.beam(200e3), unread=made.results().unread).status is Status.NOT_CHECKED


def test_merged_job_lines_are_valid_toml():
    fixes = [
        '[materials]\n"a" = "B25"',
        '[[rc]]\nselect = "1"',
        '[materials]\n"b" = "B30"\n"a" = "B25"',
        "[[rc]]\nx = 1",
    ]
    assert tomllib.loads("\n".join(job_lines(fixes))) == {
        "materials": {"a": "B25", "b": "B30"},
        "rc": [{"select": "1"}, {"x": 1}],
    }


def test_a_shared_step_is_worked_once_and_another_value_is_worked_again():
    depth, bending, _ = workings(made.beam(200e3))
    assert [step.symbol for step in depth.steps] == ["x", "l_test"]
    assert ([step.symbol for step in bending.carried], [step.symbol for step in bending.steps]) == (["x"], ["M_ult"])
    checks = []
    for value in (0.1, 0.2):
        sheet = Sheet()
        checks.append(made.DEPTH.at_most(sheet.put("a", value, mm, Text("a", "а"), Origin.JOB), 1, mm, sheet))
    assert [len(working.steps) for working in workings(Calculation(tuple(checks)))] == [1, 1]
