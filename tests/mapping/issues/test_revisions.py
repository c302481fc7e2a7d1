import re
from dataclasses import replace

import bcf.bcfxml
import pytest
from lxml import etree

from calc.core import Calculation, Subject
from ifc_io.bcf.topic import Topic
from ifc_io.bcf.xml import guid_of as guid_from
from ifcverdict.report.exports import bcf_file
from mapping.issues.matching import Identity, Mark, Shape
from mapping.issues.record import Record, Trace, body_of, recall, store
from mapping.results import Unread
from mapping.runner.doubts import READ_WHOLE
from tests.mapping.verdicts import (
    BENDING,
    GOOD_COVER,
    NO_FORCES,
    NO_GRADE,
    PITCH,
    THIN_COVER,
    UNLOADED,
    assert_valid,
    bending,
    entries,
    far_away,
    frame,
    guid_of,
    judged,
    model_of,
    topics,
    zipped,
)

BROKEN, MENDED = [bending(1.3), GOOD_COVER], [bending(0.8), GOOD_COVER]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """Three exports, each with GlobalIds of its own. In the second B1 is deeper."""
    folder = tmp_path_factory.mktemp("revisions")
    depths = {"first": 0.5, "second": 0.8, "third": 0.45}
    return [model_of(frame(seed, depth, transform=far_away()), folder, f"{seed}.ifc") for seed, depth in depths.items()]


class History:
    """Runs, each on the file that the one before it left."""

    def __init__(self, folder):
        self.path = folder / "issues.bcf"

    def run(self, results, version="2.1", lang="en"):
        self.path.write_bytes(bcf_file(results, lang, version, self.path if self.path.exists() else None))
        return topics(self.path.read_bytes())

    def edit(self, pattern, replacement):
        files = entries(self.path.read_bytes())
        edited = {
            name: re.sub(pattern, replacement, data.decode(), flags=re.DOTALL).encode()
            for name, data in files.items()
            if name.endswith("markup.bcf")
        }
        assert files | edited != files
        self.path.write_bytes(zipped(files | edited))

    def comment_in_another_program(self, text):
        with bcf.bcfxml.load(self.path) as opened:
            model = bcf.v2.model if opened.version.version_id == "2.1" else bcf.v3.model
            for topic in opened.topics.values():
                topic.topic.assigned_to = "anna@example.com"
                guid = f"{len(topic.comments):08d}-0000-4000-8000-000000000000"
                added = model.Comment(
                    date=topic.topic.creation_date, author="anna@example.com", comment=text, guid=guid
                )
                topic.comments = [*topic.comments, added]
            opened.save(self.path.with_name("saved.bcf"))
        self.path.with_name("saved.bcf").replace(self.path)


@pytest.fixture
def history(tmp_path):
    return History(tmp_path)


@pytest.mark.parametrize("versions", [["2.1"] * 3, ["3.0"] * 3, ["2.1", "3.0", "2.1"], ["3.0", "2.1", "3.0"]], ids=str)
def test_break_mend_and_break_again_with_changed_global_ids(versions, models, history, shared, tmp_path):
    assert len({guid_of(model, "B1") for model in models}) == 3
    seen = []
    for number, (model, checks, version) in enumerate(zip(models, (BROKEN, MENDED, BROKEN), versions, strict=True)):
        first, second = history.run(judged(model, B1=checks, B2=[bending(1.1)]), version)
        assert_valid(history.path.read_bytes(), version, shared, tmp_path)
        assert (first.selected, second.selected) == ([guid_of(model, "B1")], [guid_of(model, "B2")])
        assert [each.text for each in first.markup.iter("Filename")] == [model.files[0].path.name]
        seen.append((first.guid, first.status, second.guid, second.status))
        history.comment_in_another_program(f"Note {number}")
    one, _, other, _ = seen[0]
    assert seen == [(one, status, other, "Open") for status in ("Open", "Closed", "Open")]
    assert [text[:6] for text in first.comments] == ["Note 0", "Closed", "Note 1", "Reopen"]
    assert "Bending strength: 0.80" in first.comments[1]
    assert second.comments == ["Note 0", "Note 1"]
    assert first.topic.findtext("AssignedTo") == "anna@example.com"


@pytest.mark.parametrize(
    "checks",
    [
        [UNLOADED, GOOD_COVER],
        [GOOD_COVER],
        [BENDING.not_applicable(NO_FORCES)],
        [bending(0.5), UNLOADED],
        [READ_WHOLE.not_checked(NO_FORCES), bending(0.5)],
    ],
    ids=["no forces", "check is gone", "not ours", "only part of it ran", "some bars unread"],
)
def test_a_topic_stays_open_until_its_checks_are_seen_to_pass(checks, models, history):
    history.run(judged(models[0], B1=BROKEN))
    for _ in range(2):
        topic = history.run(judged(models[1], B1=checks))[0]
        assert (topic.status, len(topic.comments)) == ("Open", 1)
    assert topic.comments[0].startswith("Left open")
    assert topic.selected == [guid_of(models[1], "B1")]
    assert history.run(judged(models[2], B1=MENDED))[0].status == "Closed"


def test_a_topic_stays_open_when_its_member_is_gone(models, history, tmp_path):
    history.run(judged(models[0], B1=BROKEN))
    (topic,) = history.run(judged(model_of(frame("other", without=["B1"], transform=far_away()), tmp_path)))
    assert topic.status == "Open"
    assert "not found" in topic.comments[0]
    (topic,) = history.run(judged(models[2], B1=BROKEN))
    assert (topic.status, topic.selected) == ("Open", [guid_of(models[2], "B1")])


def test_an_earlier_fault_is_owed_while_another_holds_the_topic(models, history):
    history.run(judged(models[0], B1=BROKEN))
    history.run(judged(models[1], B1=[UNLOADED, THIN_COVER]))
    assert history.run(judged(models[2], B1=[UNLOADED, GOOD_COVER]))[0].status == "Open"
    assert [each.status for each in history.run(judged(models[2]))] == ["Closed", "Closed"]


def test_a_topic_closes_though_other_checks_still_lack_data(models, history):
    history.run(judged(models[0], B1=[UNLOADED, THIN_COVER]))
    assert [each.status for each in history.run(judged(models[1], B1=[UNLOADED, GOOD_COVER]))] == ["Closed", "Open"]


def test_missing_data_closes_when_supplied_and_reopens(models, history):
    (first,) = history.run(judged(models[0], [UNLOADED, GOOD_COVER]))
    (topic,) = history.run(judged(models[1], B1=[UNLOADED, GOOD_COVER]))
    assert (topic.guid, topic.status, topic.selected) == (first.guid, "Open", [guid_of(models[1], "B1")])
    assert [each.status for each in history.run(judged(models[2], B1=BROKEN))] == ["Closed", "Open"]
    assert [each.status for each in history.run(judged(models[0], C1=[UNLOADED]))] == ["Open", "Closed"]


def test_missing_data_stays_open_when_something_else_stops_the_checks(models, history):
    history.run(judged(models[0], [UNLOADED, GOOD_COVER]))
    stopped = replace(UNLOADED, id="rc.grade", reason=NO_GRADE(name="x"))
    assert [each.status for each in history.run(judged(models[1], [stopped]))] == ["Open", "Open"]
    assert [each.status for each in history.run(judged(models[2], [UNLOADED, GOOD_COVER]))] == ["Open", "Closed"]


@pytest.mark.parametrize(("name", "status"), [("B1", "Closed"), ("Deleted", "Open")])
def test_unread_elements_close_once_they_are_read(name, status, models, history):
    history.run(replace(judged(models[0]), unread=(Unread("0" * 22, "IfcBeam", name, NO_FORCES),)))
    assert [each.status for each in history.run(judged(models[1]))] == [status]


def test_one_job_entry_does_not_answer_for_another(models, history):
    def entries_on(model, **checks):
        guids = (guid_of(model, "B1"), guid_of(model, "B2"))
        made = [
            Subject(f"chamber:{key}", "chamber", key, guids, Calculation(tuple(own))) for key, own in checks.items()
        ]
        return replace(judged(model), subjects=tuple(made))

    history.run(entries_on(models[0], A=BROKEN, B=MENDED))
    assert [each.status for each in history.run(entries_on(models[1], B=MENDED))] == ["Open"]
    assert [each.status for each in history.run(entries_on(models[2], A=MENDED, B=MENDED))] == ["Closed"]


@pytest.mark.parametrize(
    ("checks", "set_to", "expected"),
    [
        (BROKEN, "Closed", "Open"),
        (BROKEN, "Решено", "Open"),
        (BROKEN, "In Progress", "In Progress"),
        ([PITCH.at_most(0.4, 0.3)], "Closed", "Closed"),
    ],
)
def test_a_status_that_someone_set(checks, set_to, expected, models, history):
    history.run(judged(models[0], B1=checks))
    history.edit('TopicStatus="Open"', f'TopicStatus="{set_to}"')
    for model in models[0], models[0], models[2]:
        assert [each.status for each in history.run(judged(model, B1=checks))] == [expected]


def test_a_decided_review_reopens_when_the_finding_changes(models, history):
    history.run(judged(models[0], B1=[PITCH.at_most(0.4, 0.3)]))
    history.edit('TopicStatus="Open"', 'TopicStatus="Closed"')
    assert history.run(judged(models[0], B1=[PITCH.at_most(0.5, 0.3)]))[0].status == "Open"


def test_what_people_added_is_kept(models, history):
    (first,) = history.run(judged(models[0], B1=BROKEN))
    view = first.markup.find("Viewpoints").get("Guid")
    history.edit("<Title>.*</Title>", "<Title>Ask Ivan</Title>")
    history.edit(">High<", ">Critical<")
    history.edit("<Description>", "<Description>Seen on site. ")
    history.edit(
        "</Topic>",
        f'<Vendor x="1"/></Topic><Comment Guid="{"0" * 8}-0000-4000-8000-{"0" * 12}"><Date>2026-01-01T00:00:00</Date>'
        f'<Author>ivan</Author><Comment>Here</Comment><Viewpoint Guid="{view}"/></Comment>',
    )
    history.path.write_bytes(zipped(entries(history.path.read_bytes()) | {f"{first.guid}/site.jpg": b"1", "x.y": b"2"}))
    for _ in range(2):
        (topic,) = history.run(judged(models[1], B1=[bending(1.1)]))
    assert (topic.title, topic.topic.findtext("Priority")) == ("Ask Ivan", "Critical")
    assert "by 10 %" in topic.description
    assert ["Seen on site." in text for text in topic.comments] == [False, True]
    assert topic.topic.find("Vendor").get("x") == "1"
    assert (topic.files["site.jpg"], entries(history.path.read_bytes())["x.y"]) == (b"1", b"2")
    cited = topic.markup.find(f"Viewpoints[@Guid='{view}']")
    assert topic.files[cited.findtext("Snapshot")] == first.files["snapshot.png"]
    assert topic.selected == [guid_of(models[1], "B1")]


@pytest.mark.parametrize("lost", ["<ReferenceLink>.*</ReferenceLink>", r"(?<=:0:)\w{5}"], ids=["dropped", "garbled"])
def test_without_its_links_a_topic_is_known_by_its_description_and_selection(lost, models, history):
    history.run(judged(models[0], B1=BROKEN, B2=BROKEN, B3=[UNLOADED]))
    history.edit(lost, "")
    found = history.run(judged(models[0], B2=[GOOD_COVER]))
    assert [each.status for each in found] == ["Closed", "Open", "Closed"]
    assert [each.status for each in history.run(judged(models[1], B1=BROKEN))] == ["Open", "Closed", "Closed"]


def test_with_no_record_at_all_a_topic_is_known_by_its_guid(models, history):
    history.run(judged(models[0], B1=BROKEN, B2=BROKEN, B3=BROKEN, C1=[UNLOADED]))
    history.edit("<ReferenceLink>.*</ReferenceLink>|<Description>.*</Description>", "")
    found = history.run(judged(models[0], B2=[UNLOADED, GOOD_COVER], B3=BROKEN))
    assert [each.status for each in found] == ["Closed", "Open", "Open", "Open"]


def test_a_copy_of_our_topic_belongs_to_whoever_made_it(models, history):
    (ours,) = history.run(judged(models[0], B1=BROKEN))
    guid = "11111111-2222-4333-8444-555555555555"
    copy = {name: data.replace(ours.guid.encode(), guid.encode()) for name, data in ours.files.items()}
    history.path.write_bytes(zipped(entries(history.path.read_bytes()) | {f"{guid}/{n}": d for n, d in copy.items()}))
    first, second = history.run(judged(models[1]))
    assert (first.status, second.files) == ("Closed", copy)


def test_statuses_follow_the_projects_spelling(models, history, shared):
    history.path.write_bytes((shared / "bcf-schemas" / "examples" / "v30-orthogonal-camera.bcf").read_bytes())
    assert history.run(judged(models[0], B1=BROKEN), "3.0")[1].status == "OPEN"
    assert history.run(judged(models[1]), "3.0", "ru")[1].status == "CLOSED"
    extensions = etree.fromstring(entries(history.path.read_bytes())["extensions.xml"])
    assert [each.text for each in extensions.iter("TopicStatus")] == ["OPEN", "IN_PROGRESS", "SOLVED", "CLOSED"]


@pytest.mark.parametrize("name", ["Б{}", "Балка " * 400 + "{}"], ids=["short names", "long names"])
def test_a_record_of_many_members_is_split_and_comes_back(name):
    marks = [Mark(f"{i:022d}", name.format(i), "beam", Shape((i**0.5, 0, 0), (6, 0.3, 0.5), 0.9)) for i in range(200)]
    traces = tuple(Trace(Identity(mark.guid, "rc", mark.name, (mark,)), ("rc.a[1]",), 3) for mark in marks)
    record, topic = Record("cause", "no_forces", traces, "raised", 1, 2), Topic.new("3.0", guid_from("x"), "me", "")
    store(topic, record, "Text [1]")
    assert len(topic.texts("links")) > 1
    assert max(map(len, topic.texts("links"))) < 2000
    assert (recall(topic), body_of(topic)) == (record, "Text [1]")
