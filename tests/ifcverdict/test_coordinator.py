"""Revisions of a real model, through the public API."""

import re

import pytest

import ifcverdict
from samples import catalog
from tests.mapping.methods.rc.parts import beam
from tests.mapping.verdicts import entries, topics, zipped

ALL = "Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\n"
NO_MOMENT = "Name,Case,N [kN],Mz [kN*m],Qy [kN],Qz [kN]\nM,1,0,0,0,20\nM,2,0,0,0,20"
HEAVY, LIGHT = (f"{ALL}M,1,0,{moment},0,0,20\nM,2,0,10,0,0,20" for moment in (500, 50))


@pytest.fixture
def revise(tmp_path):
    """Checks a revision with new GlobalIds into one folder. Gives the failure's topic, and the lists of `diff`."""
    out, runs = tmp_path / "out", []

    def run(table, job=None, **form):
        model = beam(guid_seed=str(len(runs)), **form).write(tmp_path / "beam.ifc")
        (tmp_path / "forces.csv").write_text(table)
        forces = tmp_path / "forces.csv" if table else None
        ifcverdict.check(model, job, forces, out, previous=out / "issues.bcf" if runs else None)
        runs.append((out / "results.json").rename(tmp_path / f"{len(runs)}.json"))
        (topic,) = (each for each in topics((out / "issues.bcf").read_bytes()) if each.title.startswith("M: "))
        changes = ifcverdict.diff(runs[0], runs[-1]).as_json()
        return topic, [key for key, found in changes.items() if found and isinstance(found, list)]

    return run


@pytest.mark.parametrize(
    "table",
    [NO_MOMENT, HEAVY.replace("500", ""), HEAVY.replace("M,1", "M7,1")],
    ids=["column removed", "cell emptied", "name mistyped"],
)
def test_losing_the_force_that_broke_a_member_does_not_mend_it(revise, table):
    revise(HEAVY)
    for _ in range(2):
        topic, lists = revise(table)
        assert (topic.status, lists) == ("Open", ["no_longer_checked"])
    topic, lists = revise(LIGHT)
    assert (topic.status, lists) == ("Closed", ["mended"])


def test_the_forces_are_remembered_where_a_program_drops_the_links(revise, tmp_path):
    revise(HEAVY)
    path = tmp_path / "out" / "issues.bcf"
    files = entries(path.read_bytes())
    path.write_bytes(zipped({name: re.sub(b"<ReferenceLink>.*</ReferenceLink>", b"", files[name]) for name in files}))
    topic, _ = revise(NO_MOMENT)
    assert topic.status == "Open"


def test_a_lost_force_is_remembered_while_another_check_fails(revise):
    revise(HEAVY, {"member": [{"min_cover_mm": 45}]})
    revise(NO_MOMENT, {"member": [{"min_cover_mm": 45}]})
    assert revise(NO_MOMENT)[0].status == "Open"


def test_stirrups_that_the_shear_called_for_are_not_mended_by_removing_the_forces(revise):
    topic, _ = revise(f"{ALL}M,1,0,50,0,0,80", pitch=0.25)
    assert "Stirrup pitch" in topic.title
    assert revise("", pitch=0.25)[0].status == "Open"


def test_cover_is_mended_whatever_the_forces(revise):
    revise(LIGHT, {"member": [{"min_cover_mm": 45}]})
    assert revise("")[0].status == "Closed"


def test_a_load_case_may_be_withdrawn(revise):
    revise(HEAVY)
    assert revise(f"{ALL}M,2,0,10,0,0,20")[0].status == "Closed"


def test_a_structure_that_left_the_job_stays_open_and_points_to_the_job(tmp_path):
    files = catalog.write("settling-wall", tmp_path)
    ifcverdict.check(files.model, files.job, out=tmp_path)
    ifcverdict.check(files.model, out=tmp_path, previous=tmp_path / "issues.bcf")
    (topic,) = (each for each in topics((tmp_path / "issues.bcf").read_bytes()) if "Overturning" in each.title)
    assert topic.status == "Open"
    assert "the job no longer describes it" in topic.comments[-1]
