import io
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from calc.core import Calculation, Subject, Text
from ifcverdict.report.exports import bcf_file
from mapping.results import Results, Unread
from tests.mapping.verdicts import (
    BENDING,
    COVER,
    GOOD_COVER,
    NO_FORCES,
    NO_GRADE,
    PITCH,
    THIN_COVER,
    UNLOADED,
    assert_valid,
    bending,
    far_away,
    frame,
    guid_of,
    judged,
    model_of,
    topics,
)

VERSIONS = ["2.1", "3.0"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return model_of(frame(), tmp_path_factory.mktemp("topics"))


def no_grade(name):
    return COVER.not_checked(NO_GRADE(name=name), fix=f'[materials]\n"{name}" = "B25"')


@pytest.fixture(scope="module")
def mixed(model):
    results = judged(
        model,
        B1=[replace(bending(1.25), advice=Text("3 bars of 20 mm", "3 стержня 20 мм")), THIN_COVER],
        B2=[PITCH.at_most(0.4, 0.3), GOOD_COVER],
        B3=[UNLOADED, THIN_COVER],
        C1=[UNLOADED, no_grade("Beton")],
        C2=[UNLOADED, no_grade("Concrete")],
        C3=[BENDING.not_applicable(NO_FORCES)],
    )
    return replace(
        results, unread=(Unread("0" * 22, "IfcSlab", "П-1", NO_FORCES), Unread("", "IfcWall", "", NO_FORCES))
    )


def titled(data, start):
    (found,) = [each for each in topics(data) if each.title.startswith(start)]
    return found


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("lang", ["en", "ru"])
def test_a_topic_per_broken_subject_and_per_cause(mixed, version, lang, shared, tmp_path):
    data = bcf_file(mixed, lang, version, None)
    assert_valid(data, version, shared, tmp_path)
    found = topics(data)
    assert [each.topic.get("TopicType") for each in found] == ["Error", "Error", "Warning", *["Request"] * 3]
    assert all(set(each.files) == {"markup.bcf", "viewpoint.bcfv", "snapshot.png"} for each in found)
    assert ("Прочность при изгибе" in found[0].description) == (lang == "ru")


def test_a_topic_says_what_by_how_much_under_which_clause_and_what_would_pass(mixed, model):
    topic = titled(bcf_file(mixed, "en", "2.1", None), "B1")
    assert topic.title == "B1: fails “Cover” — 1.33 (+1)"
    for words in (
        "Bending strength (SP 63.13330.2018, 8.1.8)",
        "250 kN·m exceeds the limit of 200 kN·m by 25 %",
        "To pass: 3 bars of 20 mm",
        "To pass: bring 15 mm up to 20 mm or more",
    ):
        assert words in topic.description
    assert topic.selected == [guid_of(model, "B1")]
    assert [each.get("IfcGuid") for each in topic.view.findall(".//Color/Component")] == topic.selected


def test_a_cause_gathers_its_members_and_their_job_lines(mixed, model):
    data = bcf_file(mixed, "en", "2.1", None)
    forces = titled(data, "Not checked (3): No forces")
    assert set(forces.selected) == {guid_of(model, name) for name in ("B3", "C1", "C2")}
    lines = titled(data, "Not checked (2)").description.partition("job file:\n")[2].partition("[ifcverdict")[0]
    assert tomllib.loads(lines) == {"materials": {"Beton": "B25", "Concrete": "B25"}}
    assert "IfcSlab П-1" in titled(data, "Elements that could not be read (2)").description


def test_a_near_miss_is_not_shown_as_one(model):
    assert titled(bcf_file(judged(model, B1=[bending(1.0004)]), "en", "2.1", None), "B1").title.endswith("1.0004")


def test_guids_are_the_same_on_every_run(mixed, tmp_path):
    again = replace(mixed, model=model_of(frame(), tmp_path), subjects=mixed.subjects[::-1])
    runs = bcf_file(mixed, "en", "2.1", None), bcf_file(again, "ru", "3.0", None)
    first, second = ({each.guid for each in topics(data)} for data in runs)
    assert first == second
    assert len(first) == 6


@pytest.mark.parametrize("version", VERSIONS)
def test_odd_subjects_give_valid_topics(version, model, shared, tmp_path):
    name = "</Title>&\x00\x1b\ud800 {x} =1+1"
    subjects = (
        Subject("a", "sheet_pile", name, (), Calculation((bending(2),))),
        Subject("b", "rc", " ", ("not a GlobalId",), Calculation((bending(2), UNLOADED))),
    )
    for results, count in ((Results(subjects), 3), (Results(subjects, model=model), 3), (judged(model), 0)):
        data = bcf_file(results, "en", version, None)
        assert_valid(data, version, shared, tmp_path)
        assert len(topics(data)) == count
        (tmp_path / "old.bcf").write_bytes(data)
        again = topics(bcf_file(results, "en", version, tmp_path / "old.bcf"))
        assert [each.files for each in again] == [each.files for each in topics(data)]


def projected(view, points):
    """Shares of the half-height of the view, from the viewpoint file alone."""
    camera = view.find("PerspectiveCamera")
    eye, ahead, up = (np.array([float(axis.text) for axis in vector]) for vector in camera[:3])
    assert (ahead @ ahead, up @ up, ahead @ up) == pytest.approx((1, 1, 0), abs=1e-6)
    assert up[2] > 0
    depth = (points - eye) @ ahead
    assert depth.min() > 0
    half = depth * np.tan(np.radians(float(camera.findtext("FieldOfView"))) / 2)
    return np.column_stack([(points - eye) @ np.cross(ahead, up), (points - eye) @ up]) / half[:, None]


@pytest.mark.parametrize(("unit", "transform"), [("mm", None), ("ft", far_away()), ("mm", far_away(200))])
def test_the_camera_frames_the_members_and_the_snapshot_shows_them_there(unit, transform, tmp_path):
    model = model_of(frame(unit=unit, transform=transform), tmp_path)
    found = topics(bcf_file(judged(model, [UNLOADED], B2=[bending(2)], C1=[bending(3)]), "en", "3.0", None))
    assert len(found) == 3
    for topic in found:
        members = [each for each in model.members if each.guid in topic.selected]
        seen = projected(topic.view, np.concatenate([each.solid.vertices for each in members]))
        assert 0.5 < np.abs(seen).max() < 1
        image = np.asarray(Image.open(io.BytesIO(topic.files["snapshot.png"])).convert("RGB")).astype(int)
        height, width = image.shape[:2]
        rows, columns = np.nonzero(np.ptp(image, axis=2) > 40)
        expected = (width / 2, height / 2) + seen * (height / 2, -height / 2)
        assert (columns.min(), rows.min()) == pytest.approx(expected.min(axis=0), abs=3)
        assert (columns.max(), rows.max()) == pytest.approx(expected.max(axis=0), abs=3)
        red, _, blue = image[rows, columns].mean(axis=0)
        assert (red > blue) == (len(members) == 1)


def test_what_stands_in_the_way_is_hidden_and_the_bars_are_shown(tmp_path):
    built = frame()
    slab = built.box("IfcSlab", (-3, -6, 3), (21, 6, 3.2), name="S")
    model = model_of(built, tmp_path)
    (topic,) = topics(bcf_file(judged(model, B2=[bending(2)]), "en", "2.1", None))
    assert topic.view.find(".//Visibility").get("DefaultVisibility") == "false"
    visible = {each.get("IfcGuid") for each in topic.view.findall(".//Exceptions/Component")}
    beam = next(each for each in model.members if each.name == "B2")
    assert {beam.guid, guid_of(model, "C2"), *(each.bar.guid for each in model.embedded[beam])} <= visible
    assert slab not in visible
