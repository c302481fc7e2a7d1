"""The sample with each kind of finding planted once, through every output."""

import json
import math
import pickle
import zipfile

import ifcopenshell
import ifcopenshell.util.element
import numpy as np
import pytest
from lxml import etree

import ifcverdict
from ifcverdict import cli
from samples import catalog, coordination
from tests.mapping.coordination.parts import codes, findings, review

PLANTED = {
    "nothing_under": ("C4-2", {"gap_mm": 150}),
    "offset": ("B3-2", {"offset_mm": 300}),
    "short_bearing": ("P1 / Canopy column", {"bearing_mm": 40}),
    "duplicate": ("F-C1", {"volume_m3": 1.8 * 1.8 * 0.6}),
    "overlap": ("B2 / B3", {"volume_m3": 1.5 * 0.4 * 0.4}),
    "column_opening": ("B1-1", {"section_lost_percent": 100 * 150 / 400}),
    "beam_opening": ("B2", {"section_lost_percent": 25, "distance_mm": 300}),
    # The contour is a square of 400 + 160 mm. The tangents, at a slope of 200 in 400, cut 280 mm from one side.
    "punching_opening": ("Floor / B2-1", {"contour_lost_percent": 100 * 280 / (4 * 560), "distance_mm": 200}),
    "no_opening": ("Drain D1 / B1", {"opening_diameter_mm": 100}),
    "misses_opening": ("Riser R1 / Floor", {"opening_diameter_mm": 210, "offset_mm": 150}),
    "bars_in_opening": ("W1", {"bars": 10}),
    "bars_in_part": ("W1 / Sleeve S1", {"bars": 2}),
    "cages": ("A1-1", {"bars": 4}),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coordination")
    files = catalog.write("coordination", folder)
    return files, folder, ifcverdict.check(files.models, files.job, files.forces, folder / "out", coordination=True)


def topics(folder):
    """The markup and the viewpoint of each coordination topic."""
    with zipfile.ZipFile(folder / "issues.bcf") as archive:
        for name in archive.namelist():
            if name.endswith("markup.bcf") and b">coordination<" in (markup := archive.read(name)):
                view = next(each for each in archive.namelist() if each[:36] == name[:36] and each.endswith(".bcfv"))
                yield etree.fromstring(markup), etree.fromstring(archive.read(view))


def statuses(folder):
    return {markup.findtext("Topic/Title"): markup.find("Topic").get("TopicStatus") for markup, _ in topics(folder)}


def test_each_kind_is_found_once(run):
    results = run[2]
    assert sorted(codes(results)) == sorted(PLANTED)
    for code, subject in zip(codes(results), findings(results), strict=True):
        name, values = PLANTED[code]
        assert (subject.name, subject.status) == (name, "review")
        assert {key: subject.values[key] for key in values} == pytest.approx(values, rel=0.005), code
    assert codes(pickle.loads(pickle.dumps(results))) == codes(results)


def test_the_drain_says_what_its_opening_would_cost(run):
    (drain,) = (subject for subject in findings(run[2]) if subject.name.startswith("Drain"))
    assert drain.values["As_cut_mm2"] == pytest.approx(2 * math.pi / 4 * 25**2)
    assert drain.values["utilisation_uncut"] < 1 < drain.values["utilisation_cut"]


def test_the_members_keep_their_own_verdicts(run):
    files, folder, results = run
    plain = ifcverdict.check(files.models, files.job, files.forces, folder / "plain")
    assert not findings(plain)
    own = [(each.id, each.status, each.utilisation) for each in results.subjects if each.method != "coordination"]
    assert own == [(each.id, each.status, each.utilisation) for each in plain.subjects]

    def sets(out, name):
        ifc = ifcopenshell.open(folder / out / name)
        return {each.GlobalId: ifcopenshell.util.element.get_psets(each) for each in ifc.by_type("IfcElement")}

    before, after = sets("plain", "coordination.checked.ifc"), sets("out", "coordination.checked.ifc")
    for guid, own_sets in before.items():
        assert own_sets.get("Verdict_Summary", {}).get("Status") == after[guid].get("Verdict_Summary", {}).get("Status")
    after |= sets("out", "coordination-services.checked.ifc")
    marked = {guid for guid, own_sets in after.items() if own_sets.get("Verdict_Coordination", {}).get("Findings")}
    assert marked == {guid for subject in findings(results) for guid in subject.guids}


def test_each_topic_colours_its_elements_and_looks_at_the_place(run):
    _, folder, results = run
    places = {frozenset(each.guids): results.reviewed.places[each.id].mean(axis=0) for each in findings(results)}
    for _, view in topics(folder / "out"):
        place = places.pop(frozenset(each.get("IfcGuid") for each in view.iterfind(".//Color/Component")))
        eye, way = ([float(each.text) for each in view.find(f".//Camera{tag}")] for tag in ("ViewPoint", "Direction"))
        assert math.dist(eye, place) < 8
        assert (place - eye) @ way / np.linalg.norm(place - eye) > 0.98
    assert not places


def test_the_building_without_faults_has_none_and_closes_every_topic(run, tmp_path):
    files, folder, _ = run
    sound = coordination.build(()), coordination.services(())
    results = review(tmp_path, *sound, job=files.job, out=tmp_path, previous=folder / "out/issues.bcf")
    assert not findings(results)
    assert list(statuses(tmp_path).values()) == ["Closed"] * len(PLANTED)
    changes = ifcverdict.diff(folder / "out/results.json", tmp_path / "results.json")
    assert sum(change.method == "coordination" for change in changes.mended) == len(PLANTED)


@pytest.mark.parametrize("with_review", [False, True])
def test_what_was_not_looked_for_stays_open(run, tmp_path, with_review):
    """With the review, only the services are left out."""
    _, folder, _ = run
    model = coordination.build(()).write(tmp_path / "coordination.ifc")
    ifcverdict.check(model, out=tmp_path, previous=folder / "out/issues.bcf", coordination=with_review)
    left_open = [title for title, status in statuses(tmp_path).items() if status == "Open"]
    changes = ifcverdict.diff(folder / "out/results.json", tmp_path / "results.json")
    unchecked = [change for change in changes.no_longer_checked if change.method == "coordination"]
    assert len(left_open) == len(unchecked) == (2 if with_review else len(PLANTED))


def test_topics_follow_new_global_ids(run, tmp_path):
    files, folder, _ = run
    paths = []
    for path in files.models:
        ifc = ifcopenshell.open(path)
        for number, each in enumerate(ifc.by_type("IfcRoot")):
            each.GlobalId = ifcopenshell.guid.compress(f"{len(paths) + 1:x}{10**6 - number:031x}")
        paths.append(tmp_path / path.name)
        ifc.write(paths[-1])
    ifcverdict.check(paths, out=tmp_path, previous=folder / "out/issues.bcf", coordination=True)
    guids = [{markup.find("Topic").get("Guid") for markup, _ in topics(each)} for each in (folder / "out", tmp_path)]
    assert guids[0] == guids[1]
    assert set(statuses(tmp_path).values()) == {"Open"}


def test_the_job_accepts_a_finding_turns_a_rule_off_and_sets_a_tolerance(run, tmp_path):
    files, folder, results = run
    accept = [{"id": findings(results, "offset")[0].id, "reason": "Designed for it"}, {"id": "gone", "reason": "-"}]
    job = {"coordination": {"off": ["cages"], "precast_bearing_mm": 40, "accept": accept}}
    after = ifcverdict.check(files.models, job, out=tmp_path, previous=folder / "out/issues.bcf", coordination=True)
    assert set(PLANTED) - set(codes(after)) == {"offset", "cages", "short_bearing"}
    assert findings(after, "offset")[0].status == "not_applicable"
    assert "Designed for it" in (tmp_path / "report.html").read_text("utf-8")
    assert sum("gone" in str(each) or "cages" in str(each) for each in after.warnings) == 2
    closed = sorted(title.split(":")[0] for title, status in statuses(tmp_path).items() if status == "Closed")
    assert closed == ["B3-2", "P1 / Canopy column"]


def test_the_command_line(run, tmp_path, capsys):
    line = ["check", *map(str, run[0].models), "--out", str(tmp_path)]
    cli.run(line)
    assert "Add --coordination" in capsys.readouterr().out
    assert "coordination" not in json.loads((tmp_path / "results.json").read_text("utf-8"))
    cli.run([*line, "--coordination", "--lang", "ru", "--docx"])
    assert f"Замечаний по координации: {len(PLANTED)}" in capsys.readouterr().out
