"""Shear beside a column is left out only where punching is checked. A stand-in method shows what it was given."""

import pytest

from calc.core import Calculation, Clause, Rule, Status, Subject, Text, reason
from mapping.forces import Forces
from mapping.forces.analysis.entry import Analysis
from mapping.forces.analysis.load import with_analysis
from mapping.forces.analysis.read.files import read_run
from mapping.forces.analysis.verdicts import import_findings, run_on_imported
from mapping.methods.method import Context
from tests.mapping.forces.analysis.helpers import AS_GIVEN, at, by_name, imported, lira, slab_entry, slab_on_a_column

WORDS = Text("a", "а")
SHEAR, PUNCHING = (Rule(name, Clause(WORDS, ""), WORDS) for name in ("rc.shear", "rc.punching_1"))
WHY = reason("stand_in", "a", "а")


def method(punching):
    def run(context):
        rows = by_name(context.forces.rows)
        slab = next(member for member in context.model.members if member.name == "S")
        shear = SHEAR.at_most(abs(at(rows["S"], 0.3, 0.1)[0]["Qx"]), 40e3)
        return [Subject(slab.guid, "rc", "S", (slab.guid,), Calculation((shear, *punching(rows))))]

    return run


@pytest.mark.parametrize(
    ("checks", "left_out"),
    [
        ([PUNCHING.at_most(0.5, 1)], True),
        ([], False),
        ([PUNCHING.not_applicable(WHY)], False),
        ([PUNCHING.at_most(0.5, 1), PUNCHING.not_checked(WHY)], False),
    ],
)
def test_shear_is_left_only_to_a_punching_check_that_ran(tmp_path, checks, left_out):
    structure = slab_on_a_column(tmp_path)
    forces = imported(structure, slab_entry(tmp_path))
    (slab,) = run_on_imported(method(lambda rows: checks), Context(structure, forces), forces.imported)
    assert slab.status is (Status.PASS if left_out else Status.FAIL)
    assert any("left to the punching check" in note.text.en for note in slab.calculation.notes) == left_out


def test_punching_is_checked_under_every_reading_of_its_column(tmp_path):
    structure = slab_on_a_column(tmp_path)
    (tmp_path / "bars").mkdir()
    rows = [(1, k, 1, -500, 0, 30, 0, 0, 0) for k in (1, 2)]
    entries = [
        slab_entry(tmp_path),
        lira(tmp_path / "bars", [[(0, 0, 0), (0, 0, 3)]], rows, "S0 3e6 40 40", **AS_GIVEN),
    ]
    forces = with_analysis(Forces(), structure, [read_run(Analysis(**each), structure.job) for each in entries])
    run = method(lambda rows: [PUNCHING.holds(rows["C"][0].design["My"] > 0, WHY)])
    subjects = run_on_imported(run, Context(structure, forces), forces.imported)
    (finding,) = import_findings(subjects, structure, forces.imported)
    assert (
        subjects[0].status is Status.REVIEW and "№ 2" in finding.checks[0].fix and "column_y" in finding.checks[0].fix
    )
