"""Each cause is said once, with a count."""

import json

from calc.core import Calculation, Status, Subject, Text, reason
from ifcverdict.cli.terminal import summary
from ifcverdict.report.digest import Overview
from ifcverdict.report.json_file import results_json
from mapping.grades.grading import NO_GRADE
from mapping.issues.topics import findings
from mapping.reading.causes import ABOUT, each_once
from mapping.results import Results
from tests.mapping.verdicts import BENDING, bending

TWICE, SIZE = reason("twice", "It is drawn twice.", "Дубль."), reason("size", "It is {d} thick.", "Диаметр {d}.")
ABSENT = reason("absent_share", "Give the share. If not, {broken}", "Укажите долю. Иначе {broken}")


def results_of(*checks):
    return Results(tuple(Subject(f"rc:{i}", "rc", f"B{i}", (), Calculation(own)) for i, own in enumerate(checks)))


def test_two_causes_are_two_lines_and_no_element_is_lost():
    warnings = [ABOUT(name="bar", guid=f"a{i}", cause=TWICE) for i in range(2000)]
    warnings += [ABOUT(name="bar", guid=f"b{i}", cause=SIZE(d=i % 5)) for i in range(87)]
    document = json.loads(results_json(Results((), warnings=tuple(warnings))))
    assert document["warnings"] == [
        "2000 × It is drawn twice. Such as bar (a0), bar (a1)",
        "87 × of one kind, the first: bar (b0): It is 0 thick.",
    ]
    causes = document["warning_causes"]
    assert [(each["code"], each["count"]) for each in causes] == [("twice", 2000), ("size", 87)]
    assert len({guid for each in causes for wording in each["wordings"] for guid in wording["guids"]}) == 2087


def test_a_few_unlike_remarks_keep_their_words():
    remarks = [SIZE(d=1), SIZE(d=2), ABOUT(name="B", guid="g", cause=TWICE)]
    assert [each.render() for each in each_once(remarks)] == [each.render() for each in remarks]


def test_each_ungraded_material_has_its_own_count():
    def ungraded(name):
        return (BENDING.not_checked(NO_GRADE(material=name, what=Text("a class", "класс"))),)

    lines = summary(results_of(ungraded("Rare"), *[ungraded("Usual")] * 3), "en")
    assert '4 × These materials (2) give no class or grade: "Usual" (3), "Rare" (1);' in lines[2]


def test_an_absent_input_is_one_line_one_cause_and_one_topic():
    def waiting(utilisation):
        check = bending(utilisation)
        return check.with_status(Status.REVIEW, ABSENT(broken=check.reason))

    results = results_of((waiting(1.1),), (waiting(1.4),), (waiting(1.2), bending(2.0)))
    [line] = [line for line in summary(results, "en") if "Give the share" in line]
    assert line.startswith("  3 × B1 [1.40]")
    overview = Overview(results, "en")
    assert [(cause.count, len(cause.wordings)) for cause in overview.causes] == [(3, 1)]
    assert [group.name for group, _ in overview.worst] == ["B2"]
    assert [finding.kind for finding in findings(results, "en")] == ["subject", "cause"]


def test_a_cause_leads_the_line_and_the_topic():
    results = results_of((bending(2.0).caused_by(Text("The lap is short", "Нахлёстка коротка")),))
    assert summary(results, "en")[2].startswith("  B0 [2.00] The lap is short. As a result: 400 kN·m")
    assert findings(results, "ru")[0].title.startswith("B0: Нахлёстка коротка; не выполнено")


def test_many_equal_failures_are_one_line():
    lines = summary(results_of(*[(bending(2.0),)] * 12, (bending(1.5),)), "en")
    assert [line.split(" [")[0] for line in lines[2:4]] == ["  12 × B0", "  B12"]
