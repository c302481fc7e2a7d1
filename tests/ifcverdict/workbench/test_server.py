"""The workbench through its addresses, with no browser: guards, files, checks and revisions."""

import json
import os
import re
import shlex
import socket
import threading
import time
import zipfile
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import ifcverdict
from ifcverdict import api, cli
from ifcverdict.workbench import project, worker
from ifcverdict.workbench.bench import Bench
from ifcverdict.workbench.server import make_app
from ifcverdict.workbench.session import Session
from ifcverdict.workbench.words import WORDS
from mapping.methods.method import no_progress
from mapping.tables.cells import MAX_MB
from samples import catalog
from tests.ifcverdict.workbench.running import running
from tests.mapping.methods.rc.parts import beam

TOKEN, OWN = "the-token", "http://127.0.0.1:8123"
FORCES = b"Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\nM,1,0,100,0,0,20\nNobody,1,0,1,0,0,1\n"


class InProcess:
    """In place of the second process, which most tests do not need."""

    progress = None

    cancellations = 0

    def __init__(self, folder):
        self.session = Session(folder, no_progress)

    def call(self, name, *arguments, since=None):
        return getattr(self.session, name)(*arguments)


class Page:
    def __init__(self, folder, *models):
        self.folder, self.bench = folder, Bench(folder, models)
        self.bench.worker = InProcess(folder)
        self.app = make_app(self.bench, TOKEN, 8123)

    def ask(self, path, document=None, method=None, headers=None, **more):
        method = method or ("GET" if document is None else "POST")
        headers = {"X-Token": TOKEN} if headers is None else headers
        more |= {} if document is None else {"json": document}
        return self.app.test_client().open(path, OWN, method=method, headers=headers, buffered=True, **more)

    def upload(self, role, name, content, **more):
        return self.ask(f"/api/files/{role}", method="PUT", query_string={"name": name}, data=content, **more)

    def add(self, *files, replacing=()):
        added = [self.upload("model", name, content).json for name, content in files]
        return self.ask("/api/models", {"added": added, "replacing": replacing}).json

    def edit(self, *path, value):
        revision = self.ask("/api/state").json["job"]["revision"]
        return self.ask("/api/job", {"revision": revision, "edits": [{"path": path, "value": value}]})

    def check(self):
        assert "error" not in self.ask("/api/check", {}).json
        return self.ask("/api/outcome").json


@pytest.fixture
def model(tmp_path):
    return beam().write(tmp_path / "beam.ifc")


@pytest.fixture
def page(tmp_path, model):
    return Page(tmp_path / "project", model)


# Guards


def test_every_address_wants_the_token(page):
    asked = 0
    for rule in page.app.url_map.iter_rules():
        path = re.sub(r"<any\('?([\w.]+).*>", r"\1", rule.rule).replace("<name>", "issues.bcf")
        for method in rule.methods:
            for headers in ({}, {"X-Token": "the-toke"}, {"X-Token": "é"}, {"Cookie": f"token={TOKEN}"}):
                assert page.ask(path, method=method, headers=headers).status_code == 403
                asked += 1
    assert asked > 100
    assert page.ask("/absent", headers={}).status_code == 403
    assert page.ask(f"/?token={TOKEN}", headers={}).status_code == 200


@pytest.mark.parametrize(
    ("header", "status"),
    [
        ({"Host": "example.test:8123"}, 403),
        ({"Host": "127.0.0.1.example.test:8123"}, 403),
        ({"Host": "127.0.0.1:8124"}, 403),
        ({"Origin": "http://example.test"}, 403),
        ({"Origin": "http://127.0.0.1:8124"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": OWN}, 200),
        ({"Host": "localhost:8123", "Origin": "http://localhost:8123"}, 200),
    ],
)
def test_other_hosts_and_origins_are_refused_even_with_the_token(page, header, status):
    response = page.ask("/api/options", {"bcf": "3.0"}, headers={"X-Token": TOKEN, **header})
    assert (response.status_code, page.bench.project.settings.bcf) == (status, "3.0" if status == 200 else "2.1")
    assert "Access-Control-Allow-Origin" not in response.headers


@pytest.mark.parametrize(
    "name", ["../../x.csv", "..\\..\\x.csv", "/x.csv", "C:\\x.csv", "..", "NUL.csv", "a:b", "я" * 300]
)
def test_an_upload_stays_in_the_project_whatever_its_name(page, tmp_path, name):
    stored = page.upload("data", name, b"content").json
    assert (page.folder / stored).parent == page.folder / "data"
    assert (page.folder / stored).read_bytes() == b"content"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["beam.ifc", "project"]


def test_an_upload_never_replaces_a_file(page):
    first, second = (page.upload("data", "job.toml", content).json for content in (b"1", b"2"))
    assert [(page.folder / name).read_bytes() for name in (first, second, "job.toml")] == [b"1", b"2", b"format = 1\n"]


@pytest.mark.parametrize(("role", "limit_mb"), [("model", 1024), ("forces", MAX_MB)])
def test_uploads_have_the_limits_of_the_readers(page, role, limit_mb):
    too_long = {"CONTENT_LENGTH": str(limit_mb * 2**20 + 1)}
    refusal = page.upload(role, "big", b"x", environ_overrides=too_long).json["error"]
    assert refusal["en"] == f"big: larger than the limit of {limit_mb} MB"
    assert not list(page.folder.rglob("big"))


@pytest.mark.parametrize("spelling", ["../outside.csv", "..\\outside.csv", "{whole}", "link.csv"])
def test_a_job_cannot_name_a_file_outside(page, tmp_path, spelling):
    outside = tmp_path / "outside.csv"
    outside.write_text("private")
    if spelling == "link.csv":
        if os.name == "nt":
            pytest.skip("making a link needs a privilege")
        (page.folder / spelling).symlink_to(outside)
    entry = {"program": "table", "design": [spelling.format(whole=outside)]}
    (error,) = page.edit("analysis", 0, value=entry).json["job"]["errors"]
    assert error["path"] == ["analysis", 0, "design", 0]
    assert page.ask("/api/check", {}).json["code"] == "workbench_outside"
    assert page.ask("/api/match").json["runs"] == []


def test_only_outputs_are_served_and_only_uploads_are_added(page, model):
    page.check()
    (page.folder / "out" / "notes.txt").write_text("private")
    for name in ("notes.txt", "..%2Fjob.toml", "..%5Cjob.toml"):
        assert page.ask(f"/out/{name}").status_code == 404
    assert page.ask("/api/options", {"forces": str(model)}).status_code == 400
    page.ask("/api/models", {"added": [str(model), "job.toml"]})
    assert page.bench.project.settings.models == ["models/beam.ifc"]
    assert (page.folder / "job.toml").exists()
    assert page.ask("/report").headers["Content-Security-Policy"].startswith("sandbox ")


def test_a_project_from_elsewhere_cannot_point_outside(page, model):
    (page.folder / project.SETTINGS).write_text(json.dumps({"models": [str(model)]}))
    assert page.ask("/api/overview").json["code"] == "workbench_outside"


def test_the_command_prints_its_address_first_and_serves_it(tmp_path):
    with running(tmp_path / "project") as address:
        parts = urlsplit(address)
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", address)
        for query, status in ((parts.query, b"200"), ("", b"403")):
            with socket.create_connection((parts.hostname, parts.port)) as connection:
                connection.sendall(f"GET /?{query} HTTP/1.0\r\nHost: {parts.netloc}\r\n\r\n".encode())
                assert connection.makefile("rb").readline().split()[1] == status


def test_an_absent_model_or_a_taken_port_is_one_line(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for more in (["absent.ifc"], ["--port", str(taken.getsockname()[1])]):
            assert cli.run(["open", "--no-browser", "--project", str(tmp_path / "project"), *more]) == 2
    first, second = capsys.readouterr().err.splitlines()
    assert "absent.ifc: there is no such file" in first and "choose another --port" in second
    assert not (tmp_path / "project").exists()


# Bad input


def test_a_bad_file_gives_its_reason_and_the_rest_goes_on(tmp_path, model):
    page = Page(tmp_path / "project")
    (refusal,) = page.add(("bad.ifc", b"hello"), ("good.ifc", model.read_bytes()))
    assert refusal["en"].startswith("models") and "bad.ifc: " in refusal["en"] and "не файл IFC" in refusal["ru"]
    assert page.upload("forces", "f.csv", b"\0\1\2").status_code == 422
    assert page.upload("previous", "old.bcf", b"hello").status_code == 422
    assert [path.name for path in page.folder.glob("*/*")] == ["good.ifc"]
    assert len(page.ask("/api/contents").json["members"]) == 1


def test_an_unfinished_entry_is_saved_with_each_error_at_its_key(page):
    errors = page.edit("chamber", 0, value={"charges": [{"mass_kg": "much"}]}).json["job"]["errors"]
    places = {".".join(map(str, error["path"][2:])) for error in errors}
    assert places == {"stage", "charges.0.mass_kg", "charges.0.tnt_factor", "charges.0.at_m"}
    assert "much" in (page.folder / "job.toml").read_text()
    assert page.ask("/api/overview").json["problem"] is None
    assert "job.toml, line" in page.ask("/api/check", {}).json["error"]["en"]


def test_a_bad_selector_is_an_error_of_its_own(page):
    page.edit("member", 0, "select", value="Ifc Beam ((")
    assert "not a valid" in page.ask("/api/overview").json["selections"]["Ifc Beam (("]["error"]["en"]


def test_a_job_changed_in_an_editor_is_never_overwritten(page):
    revision = page.ask("/api/state").json["job"]["revision"]
    for text, code in (("# моё\r\nformat = 1\r\n", "workbench_job_changed"), ("format = = 1", "job_bad_syntax")):
        (page.folder / "job.toml").write_bytes(text.encode("cp1251"))
        edit = {"revision": revision, "edits": [{"path": ["sp63", "edition"], "value": 2012}]}
        assert page.ask("/api/job", edit).json["code"] == code
        assert (page.folder / "job.toml").read_bytes() == text.encode("cp1251")
    assert "line 1" in page.ask("/api/state").json["job"]["unreadable"]["en"]


# The work


def test_what_is_missing_goes_once_it_is_given(tmp_path):
    page = Page(tmp_path / "project", beam(concrete="Concrete", rebar="Rebar").write(tmp_path / "beam.ifc"))
    overview = page.ask("/api/overview").json
    assert [len(need["members"]) for need in overview["missing"]] == [1, 1]
    for row in overview["materials"]:
        if row["waiting"]:
            page.edit("materials", row["keys"][0], value="A500" if row["of_bars"] else "B25")
    assert page.ask("/api/overview").json["missing"] == []
    assert not [need for need in page.check()["needs"] if need["code"].startswith("grade_")]


def test_bars_are_missing_until_they_are_stated(tmp_path):
    page = Page(tmp_path / "project", beam(bottom=False, top=False, pitch=0).write(tmp_path / "beam.ifc"))

    def missing():
        return [need["text"]["en"] for need in page.ask("/api/overview").json["missing"]]

    assert missing() == ["No bars are drawn or stated"]
    page.edit("member", 0, "bottom", value={"count": 3, "diameter_mm": 20, "a_mm": 50})
    assert missing() == []
    page.edit("member", 0, "schedule", value="absent.csv")
    assert missing() == ["absent.csv: there is no such file"]


def test_forces_are_matched_before_a_check(page):
    page.upload("forces", "forces.csv", FORCES)
    match = page.ask("/api/match").json
    assert len(match["loaded"]) == 1
    assert ['no member matches "Nobody"' in problem["en"] for problem in match["problems"]] == [True]


def test_the_command_of_the_page_gives_the_same_results_and_models_are_read_once(page, monkeypatch):
    readings = []
    load_model = api.load_model
    monkeypatch.setattr(api, "load_model", lambda *given: readings.append(1) or load_model(*given))
    page.upload("forces", "усилия (1).csv", FORCES)
    page.ask("/api/options", {"lang": "ru", "flags": ["docx"]})
    assert "report.docx" in page.check()["outputs"]
    page.edit("member", 0, "concrete", value="B15")
    page.ask("/api/options", {"flags": []})
    page.check()
    assert len(readings) == 1 and not (page.folder / "out" / "report.docx").exists()
    monkeypatch.chdir(page.folder)
    cli.run([*shlex.split(page.ask("/api/state").json["command"])[1:], "--out", "again"])
    assert Path("again/results.json").read_bytes() == page.ask("/out/results.json").data


def test_a_new_export_shows_what_changed_and_carries_the_issues_on(page, model):
    def topics():
        return {name.split("/")[0] for name in zipfile.ZipFile(BytesIO(page.ask("/out/issues.bcf").data)).namelist()}

    page.upload("forces", "forces.csv", FORCES.replace(b"100", b"-150"))  # 2Ø10 above carry about 30 kN·m
    assert page.check()["changes"] is None
    before = topics()
    beam(concrete="B10", pitch=0.45).write(model)
    assert page.ask("/api/state").json["inputs"] != page.ask("/api/outcome").json["inputs"]
    for _ in range(2):  # a second check of one revision still compares with the revision before
        assert [group["key"] for group in page.check()["changes"]["groups"]] == ["newly_failing"]
    assert before <= topics()


def test_a_project_opens_as_it_was_left(page, model):
    page.upload("forces", "forces.csv", FORCES)
    outcome, state = page.check(), page.ask("/api/state").json
    for again in (Page(page.folder), Page(page.folder, model)):
        assert (again.ask("/api/state").json, again.ask("/api/outcome").json) == (state, outcome)


@pytest.mark.parametrize(("sample", "table"), [("sheet-pile-road", "sheet_pile"), ("settling-wall", "settling_wall")])
def test_a_recognised_structure_becomes_an_entry(tmp_path, sample, table):
    page = Page(tmp_path / "project", catalog.write(sample, tmp_path).model)
    (found,) = page.ask("/api/overview").json["recognised"]
    entry = page.ask("/api/entry", {"table": found["table"], "guids": found["members"]}).json
    page.edit(table, 0, value=entry)
    overview = page.ask("/api/overview").json
    assert sorted(overview["selections"][entry["select"]]["members"]) == found["members"]
    assert (found["table"], overview["recognised"]) == (table, [])


def test_picking_the_walls_of_a_chamber_takes_its_roof_too(tmp_path):
    files = catalog.write("chamber-one-vent", tmp_path)
    page = Page(tmp_path / "project", files.model)
    walls = [each["guid"] for each in page.ask("/api/contents").json["members"] if each["kind"] == "wall"]
    entry = page.ask("/api/entry", {"table": "chamber", "guids": walls}).json
    assert list(entry["charges"][0]) == ["at_m"]  # the mass is the user's to give
    page.edit("chamber", 0, value=entry)
    assert page.ask("/api/overview").json["rooms"][0]["text"]["en"].endswith("open at the front")


def test_a_storey_is_written_by_its_name_and_any_pick_is_exact(tmp_path, shared):
    page = Page(tmp_path / "project", shared / "reinforced" / "revit-ifc4-frame-rebar.ifc")
    members = page.ask("/api/contents").json["members"]
    beams = [member for member in members if member["kind"] == "beam"]
    on_one_storey = [beam for beam in beams if beam["storey"] == beams[0]["storey"]]
    queries = []
    for place, picked in enumerate([on_one_storey, members[::3]]):
        guids = [member["guid"] for member in picked]
        queries.append(page.ask("/api/selector", {"guids": guids}).json)
        page.edit("member", place, "select", value=queries[-1])
        assert page.ask("/api/overview").json["selections"][queries[-1]]["members"] == guids
    assert queries[0] == f'IfcBeam, location="{beams[0]["storey"]}"'


# The second process


def test_a_check_can_be_cancelled_and_a_crash_costs_one_call(tmp_path):
    files = catalog.write("rc-frame", tmp_path)
    bench = Bench(tmp_path / "project", [files.model])
    refusals = []

    def interrupted(stop):
        def run():
            try:
                bench.check()
            except ifcverdict.InputError as error:
                refusals.append(error.text)

        thread = threading.Thread(target=run)
        thread.start()
        while thread.is_alive() and not (bench.worker.progress or [0, 0])[1]:
            time.sleep(0.002)
        stop()
        thread.join()

    try:
        interrupted(lambda: bench.worker._process.kill())
        interrupted(bench.worker.cancel)
        assert refusals == [worker.CRASHED, worker.CANCELLED]
        assert not (tmp_path / "project" / "out" / "results.json").exists()
        assert bench.worker.call("contents")["bars"] > 0
    finally:
        bench.worker.close()


def test_the_page_has_words_for_all_it_says_and_builds_no_html():
    assets = Path(project.__file__).with_name("assets")
    scripts = "".join(path.read_text(encoding="utf-8") for path in assets.glob("*.js"))
    assert set(re.findall(r'\b(?:word|help)\("(\w+)"', scripts)) <= set(WORDS)
    assert not re.search(r"(inner|outer)HTML\s*\+?=[^=]|insertAdjacentHTML", scripts)
