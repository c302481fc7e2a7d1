"""Files that the release read or wrote still work, and their names for things still hold.

No computed number is compared, so a result may be corrected. The beams are far from any limit: Б-1 carries
500 kN·m on 2Ø20, which take about 115, and Б-3 has no grade.
"""

import json
import shutil

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_psets

import ifcverdict
from ifcverdict import cli
from tests.compatibility import surface
from tests.compatibility.released import RELEASE, recorded

BEAMS = RELEASE / "beams"
GIVEN = {"job": BEAMS / "job.toml", "forces": BEAMS / "forces.csv"}
SAMPLES = sorted(folder.name for folder in (RELEASE / "samples").iterdir())


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """The folder of today's outputs for the release's model, job and forces."""
    out = tmp_path_factory.mktemp("today")
    ifcverdict.check(BEAMS / "model.ifc", **GIVEN, out=out)
    return out


def test_the_outputs_keep_their_names(today):
    names = {"model.checked.ifc", "issues.bcf", "report.html", "results.json", "results.xlsx"}
    assert names <= {path.name for path in today.iterdir()}


def test_results_json_keeps_its_keys(today):
    document = json.loads((today / "results.json").read_bytes())
    assert document["format"] == 1
    assert set(recorded("json_keys")["results"]) <= surface.json_keys(document)


@pytest.mark.parametrize(
    ("line", "exit_code"),
    [("inspect model.ifc --job job.toml --json", 0), ("diff results-no-forces.json results.json --json", 1)],
)
def test_printed_json_keeps_its_keys(line, exit_code, capsys, monkeypatch):
    monkeypatch.chdir(BEAMS)
    assert cli.run(line.split()) == exit_code
    document = json.loads(capsys.readouterr().out)
    assert document["format"] == 1
    assert set(recorded("json_keys")[line.split()[0]]) <= surface.json_keys(document)


def test_its_results_are_compared_with_todays(today):
    changes = ifcverdict.diff(BEAMS / "results.json", today / "results.json")
    assert (changes.removed, changes.mended) == ((), ())
    changes = ifcverdict.diff(BEAMS / "results-no-forces.json", today / "results.json")
    assert "Б-1" in [change.name for change in changes.newly_failing]


def test_the_files_of_its_init_are_taken():
    results = ifcverdict.check(BEAMS / "model.ifc", BEAMS / "init/job.toml", BEAMS / "init/forces.csv")
    assert {"Б-1", "Б-2", "Б-3"} <= {subject.name for subject in results.subjects}
    assert results.unmatched == ()


def test_its_property_sets_are_replaced_by_sets_with_the_same_names(today, tmp_path):
    shutil.copy(BEAMS / "model.checked.ifc", tmp_path / "model.ifc")
    ifcverdict.check(tmp_path / "model.ifc", **GIVEN, out=tmp_path)
    assert (tmp_path / "model.checked.ifc").read_bytes() == (today / "model.checked.ifc").read_bytes()
    old, new = (ifcopenshell.open(folder / "model.checked.ifc") for folder in (BEAMS, tmp_path))
    (overloaded,) = (beam for beam in old.by_type("IfcBeam") if beam.Name == "Б-1")
    sets = get_psets(new.by_guid(overloaded.GlobalId))
    for name in ("Verdict_Summary", "Verdict_RC"):
        assert set(get_psets(overloaded)[name]) <= set(sets[name])
        assert sets[name]["Status"] == "fail"


def test_topics_keep_their_guids(today):
    assert set(surface.topics(BEAMS / "issues-2.1.bcf")) <= set(surface.topics(today / "issues.bcf"))


@pytest.mark.parametrize("written", ["2.1", "3.0"])
@pytest.mark.parametrize("wanted", ["2.1", "3.0"])
def test_its_topics_are_carried_on_and_closed_when_mended(written, wanted, tmp_path):
    previous = BEAMS / f"issues-{written}.bcf"
    old = surface.topics(previous)
    job = {"materials": {"Бетон": "B25", "Unknown": "B25"}}
    forces = tmp_path / "forces.csv"  # the row that matched nothing now loads Б-3, so that its checks can run
    forces.write_text(GIVEN["forces"].read_text(encoding="utf-8").replace("Б-9", "Б-3"), encoding="utf-8")
    ifcverdict.check(BEAMS / "model.ifc", job, forces, tmp_path, bcf=wanted, previous=previous)
    new = surface.topics(tmp_path / "issues.bcf")
    assert set(old) <= set(new)
    (overloaded,) = (guid for guid, topic in old.items() if topic.findtext("Title").startswith("Б-1: "))
    (ungraded,) = (guid for guid, topic in old.items() if "Unknown" in topic.findtext("Title"))
    assert new[overloaded].get("TopicStatus") == "Open"
    assert new[overloaded].findtext("CreationDate") == old[overloaded].findtext("CreationDate")
    assert new[ungraded].get("TopicStatus") == "Closed"


@pytest.mark.parametrize("sample", SAMPLES)
def test_its_samples_keep_their_subject_ids_check_ids_values_and_topics(sample, tmp_path):
    results = surface.check_case(RELEASE / "samples" / sample, out=tmp_path)
    names = surface.names_in(results, tmp_path / "issues.bcf")
    for subject_id, old in recorded(f"samples/{sample}/names").items():
        new = names[subject_id]
        assert (new["method"], new["guids"]) == (old["method"], old["guids"])
        assert set(old["checks"]) <= set(new["checks"]), subject_id
        assert set(old["values"]) <= set(new["values"]), subject_id
        if old["topic"] and new["topic"]:  # a corrected result may raise a topic, or raise none
            assert new["topic"] == old["topic"]
