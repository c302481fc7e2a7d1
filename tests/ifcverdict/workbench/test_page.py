"""The workbench in Chromium, as a first-time user takes it: no file is edited."""

import json
import tomllib

import pytest
from bcf.bcfxml import load

from benchmarks import usual_model
from samples import catalog
from tests.ifcverdict.report.browser import chromium_path, launch
from tests.ifcverdict.workbench.running import User, running
from tests.mapping.methods.rc.parts import beam


@pytest.fixture(scope="module")
def browser(need):
    need(chromium_path(), "Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(autouse=True)
def closed_pages(browser):
    yield
    for context in browser.contexts:
        context.close()


def job_of(folder):
    return tomllib.loads((folder / "job.toml").read_text(encoding="utf-8"))


def test_from_the_revit_frame_to_a_downloaded_bcf(browser, shared, tmp_path):
    with running(tmp_path) as address:
        user = User(browser, address, "ru-RU")
        page = user.page
        user.choose_files("first", shared / "reinforced" / "revit-ifc4-frame-rebar.ifc")
        assert page.locator(".need").first.inner_text().split()[:2] == ["42", "«Concreto"]  # its README has 42 members
        user.click(".need >> text=Задать")
        assert page.inner_text("#legend") == "нужен класс"
        page.get_by_label("Concreto").select_option("B25")
        page.get_by_label("IfcReinforcingBar").select_option("A500")
        user.wait()
        assert page.inner_text("#legend") == "класс задан"

        user.tab("members")
        page.select_option("[name=kind]", "column")
        user.click("[data-table=member] .add")
        user.give("member.0.effective_length_factor", "-1")
        assert "должно быть > 0" in user.error_at("member.0.effective_length_factor")
        user.give("member.0.effective_length_factor", "1,2")
        assert user.error_at("member.0.effective_length_factor") == ""
        assert job_of(tmp_path)["member"] == [{"select": "IfcColumn", "effective_length_factor": 1.2}]

        user.check()
        issues = user.download("issues.bcf").rename(tmp_path / "downloaded.bcf")
        assert issues.read_bytes() == (tmp_path / "out" / "issues.bcf").read_bytes()
        assert load(issues).topics
        assert "grade_missing" not in (tmp_path / "out" / "results.json").read_text(encoding="utf-8")

        user.tab("report")
        report = page.frame_locator("iframe")
        report.locator("#table tbody tr").first.click()
        report.locator("#calculation .check").first.wait_for()
        assert user.faults == []


def test_a_chamber_is_set_up_by_pointing(browser, tmp_path):
    """Appendix A of GOST R 56297, whose walls keep stage II."""
    project = tmp_path / "project"
    with running(project, catalog.write("chamber", tmp_path).model) as address:
        user = User(browser, address)
        page = user.page
        user.tab("structures")
        user.click_in_view([2.75, -0.5, 3])
        assert "Picked: 1" in page.inner_text("#pick-tools")
        user.click("[data-table=chamber] .add")
        assert "a room of 5.5 m × 4.5 m × 6 m" in page.inner_text(".entry .note")
        assert user.error_at("chamber.0.stage") == "this key is required"

        page.click("text=Place in the view")
        user.click_in_view([2.0, 1.5, 3])
        assert job_of(project)["chamber"][0]["charges"][0]["at_m"] == pytest.approx([2.0, 1.5, 3], abs=0.03)
        page.get_by_label("Centre x").fill("2.75")
        page.get_by_label("Centre y").fill("2.25")
        given = {"stage": "II, cracked but tight", "window_kg_m2": "10", "roof_kg_m2": "120"}
        for key, value in (given | {"charges.0.mass_kg": "35.1", "charges.0.tnt_factor": "1.14"}).items():
            user.give(f"chamber.0.{key}", value)
        user.check()
        subjects = json.loads(user.download("results.json").read_bytes())["subjects"]
        assert [each["values"]["stage"] for each in subjects if each["values"].get("role")] == ["II"] * 3

        user.tab("model")
        user.click(".need:has-text('Protective yard') >> text=/^Supply$/")
        assert page.inner_text(".asked") == "Protective yard"
        assert user.faults == []


def test_names_stay_text_and_closing_the_page_loses_nothing(browser, tmp_path):
    name = "<img src=x onerror=\"throw 'run'\">&amp;"
    project = tmp_path / "project"
    with running(project) as address:
        user = User(browser, address)
        user.drop(beam(concrete=name).write(tmp_path / "beam.ifc"))
        assert name in user.page.inner_text(".need")
        user.tab("materials")
        assert name in user.page.inner_text("#panel") and user.page.locator("img").count() == 0
        user.tab("structures")
        user.click("[data-table=sheet_pile] .add")
        user.click("text=Add a layer")
        user.give("sheet_pile.0.layers.0.name", name)
        user.give("sheet_pile.0.layers.0.bottom_m", "-7.5")
        user.wait()
        assert user.page.locator(".layers svg text").all_text_contents() == [name[:10], "-7.5"]
        user.give("sheet_pile.0.name", "typed last")
        user.page.goto("about:blank")
        user.page.wait_for_timeout(500)
        again = User(browser, address)
        again.tab("structures")
        assert "typed last" in again.page.inner_text(".entry")
        assert user.faults == again.faults == []


def test_a_thousand_members_can_be_worked_on_during_a_check(browser, tmp_path):
    """Nothing is timed: an edit has to be saved while the check is still running, which is then cancelled."""
    model, project = tmp_path / "large.ifc", tmp_path / "project"
    usual_model.build(1000).write(model)
    with running(project, model) as address:
        user = User(browser, address)
        page = user.page
        user.tab("members")
        page.select_option("[name=kind]", "column")
        user.click("[data-table=member] .add")
        assert page.evaluate("[project.contents.members.length, document.querySelectorAll('*').length < 1000]") == [
            1000,
            True,
        ]
        page.click("#check")
        page.wait_for_function("() => project.checking")
        user.give("member.0.long_share", "0.5")
        page.evaluate("save()")
        assert job_of(project)["member"][0]["long_share"] == 0.5
        user.click("#cancel")
        assert page.is_enabled("#check") and not (project / "out" / "results.json").exists()
        assert user.faults == []
