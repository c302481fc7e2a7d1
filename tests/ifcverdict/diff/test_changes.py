import json
import re

import pytest

from calc.core import InputError
from ifcverdict.diff.changes import diff
from ifcverdict.report.json_file import results_json
from tests.mapping.verdicts import GOOD_COVER, THIN_COVER, UNLOADED, bending, frame, guid_of, judged, model_of

LISTS = ["newly_failing", "mended", "no_longer_checked", "changed", "moved", "added", "removed"]
ORDER = ["fail", "review", "not_checked", "pass", "not_applicable"]


def compared(tmp_path, old, new):
    for name, content in (("old.json", old), ("new.json", new)):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return diff(tmp_path / "old.json", tmp_path / "new.json")


def test_a_revision_with_new_global_ids(tmp_path):
    first = model_of(frame("first"), tmp_path)
    second = model_of(frame("second", depth=0.8, without=["B3"]), tmp_path)
    old = judged(first, B1=[bending(1.3)], B3=[bending(1.1)], C1=[bending(1.2)], C4=[THIN_COVER])
    new = judged(
        second, B1=[bending(0.7)], B2=[bending(1.05)], C1=[UNLOADED], C2=[bending(0.6), GOOD_COVER], C4=[THIN_COVER]
    )
    found = compared(tmp_path, results_json(old), results_json(new))
    names = {key: [each["name"] for each in found.as_json()[key]] for key in LISTS}
    assert list(names.values()) == [["B2"], ["B1"], ["C1"], [], ["C2"], [], ["B3"]]
    assert (found.unchanged, found.still_failing) == (2, 1)
    assert json.loads(json.dumps(found.as_json()))["newly_failing"][0]["checks"][0]["old_utilisation"] == 0.5
    line = f"B2 ({guid_of(second, 'B2')}; was {guid_of(first, 'B2')}): pass 0.50 -> fail 1.05"
    assert f"Newly failing: 1\n  {line}\n    Bending strength: pass 0.50 -> fail 1.05" in found.render("en")
    assert "выполнено 0,50 -> не выполнено 1,05" in found.render("ru")


def minimal(text):
    """One subject with only the fields that every results.json has, from "a fail 1.2, b pass"."""
    checks = [
        {"id": id_, "document": "", "clause": "", "status": status, "utilisation": float(value[0]) if value else None}
        for id_, status, *value in map(str.split, filter(None, text.split(",")))
    ]
    status = min((check["status"] for check in checks), key=ORDER.index, default=None)
    utilisation = max((check["utilisation"] for check in checks if check["utilisation"]), default=None)
    subject = {
        "id": "s",
        "method": "rc",
        "guids": ["G"],
        "status": status,
        "utilisation": utilisation,
        "checks": checks,
    }
    return {"format": 1, "subjects": [subject] if checks else []}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a pass 0.9", "a fail 1.1", "newly_failing"),
        ("a review 1.1", "a fail 1.1", "newly_failing"),
        ("", "a fail", "newly_failing"),
        ("a fail 1.1, b pass", "a pass 0.9, b fail", "newly_failing"),
        ("a fail 1.1", "a pass 0.9", "mended"),
        ("a fail 1.1, b not_checked", "a pass 0.9, b not_checked", "mended"),
        ("a fail 1.1", "a not_checked", "no_longer_checked"),
        ("a fail 1.1, b pass", "b pass", "no_longer_checked"),
        ("a fail 1.1", "a not_applicable", "no_longer_checked"),
        ("a fail 1.1", "a pass 0.9, input.unread not_checked", "no_longer_checked"),
        ("a pass 0.9", "a not_checked", "no_longer_checked"),
        ("a fail 1.1, b fail", "a pass 0.9, b fail", "changed"),
        ("a fail 1.1", "a review 1.1", "changed"),
        ("a not_checked", "a pass 0.9", "changed"),
        ("a fail 1.1", "a fail 1.4", "moved"),
        ("a pass 0.9, b pass 0.2", "a pass 0.9, b pass 0.3", "moved"),
        ("", "a pass", "added"),
        ("a fail 1.1", "", "removed"),
        ("a fail 1.1", "a fail 1.101", None),
    ],
)
def test_each_change_has_one_list(old, new, expected, tmp_path):
    found = compared(tmp_path, minimal(old), minimal(new))
    assert [key for key in LISTS if getattr(found, key)] == ([expected] if expected else [])
    assert ("s (G)" if expected else "Nothing changed") in found.render("en")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not valid JSON"),
        (b"\xff\x00\xc3", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[]", "subjects is missing"),
        (b'{"format": 1, "members": []}', "subjects is missing"),
        (b'{"format": 3, "subjects": []}', "has format 3"),
        (b'{"format": 2, "subjects": [{"id": "s", "calculation": 0}], "calculations": []}', "is missing or wrong"),
        (b'{"subjects": [7]}', "subjects[0]"),
        (b'{"subjects": [{"id": "a", "status": "fine"}]}', "subjects[0]"),
        (b'{"subjects": [{"id": "a", "status": "pass", "utilisation": "x"}]}', "subjects[0]"),
    ],
    ids=range(10),
)
def test_another_kind_of_file_is_refused(content, cause, tmp_path):
    with pytest.raises(InputError, match=r"new\.json.*" + re.escape(cause)):
        compared(tmp_path, minimal(""), content)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        diff(tmp_path / "none.json", tmp_path / "none.json")
