"""The page in real Chromium. Every test also requires a clean console and no request beyond the file."""

import io
import re
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from calc.core import Calculation
from ifcverdict.report.html import html_report
from mapping.forces.analysis.match import Match, State
from mapping.methods import methods
from mapping.results import Results
from tests.ifcverdict.report import made
from tests.ifcverdict.report.browser import chromium_path, launch

FAR = (300e3, -300e3, 150.0)
NAMES = "#table tbody tr td:nth-child(2)"
SHOWN_HOSTILE = made.HOSTILE.replace("\x01\ud800", "\ufffd\ufffd")


@pytest.fixture(scope="module")
def browser(need):
    need(chromium_path(), "Chromium")
    with sync_playwright() as playwright:
        expect.set_options(timeout=30_000)
        yield launch(playwright)


@pytest.fixture
def open_page(browser, tmp_path):
    faults, contexts = [], []

    def opened(results=None, lang="en", address="", before="", scripts=True):
        path = tmp_path / f"отчёт {len(contexts)}.html"
        path.write_bytes(html_report(results or replace(made.results(), model=None), lang))
        contexts.append(browser.new_context(viewport={"width": 1200, "height": 800}, java_script_enabled=scripts))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        own = (path.as_uri(), "data:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        if before:
            page.add_init_script(before)
        page.goto(path.as_uri() + address)
        if scripts:
            page.wait_for_selector("body[data-ready]")
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def picture(page):
    page.wait_for_selector("#view[data-drawn]")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return np.asarray(Image.open(io.BytesIO(page.locator("#stage").screenshot())).convert("RGB")).astype(int)


def strong(pixels, channel):
    """The (row, column) of the pixels above the legend in which one of red, green and blue stands out."""
    others = np.delete(pixels, channel, axis=2).max(axis=2)
    return np.argwhere((pixels[:, :, channel] - others > (75, 30, 35)[channel])[40:-40]) + np.array([40, 0])


def test_it_opens_on_the_verdict_which_needs_no_script(open_page):
    page = open_page(scripts=False)
    text = page.inner_text("main")
    for expected in ("Requirements are not met: 1 of 6", "1.29", "ab" * 32, "дом <1>.ifc", "Row 7", "B-1, B-2"):
        assert expected in text
    assert page.inner_text(".cause pre") == '[materials]\n"Beton X" = "B25"\n"Beton Y" = "B25"'
    assert methods()["rc"].left_out[0].render() in text


def test_the_table_groups_sorts_filters_and_searches(open_page):
    page = open_page()
    names = page.locator(NAMES)
    expect(names).to_have_text(["B-3", "=1+1", SHOWN_HOSTILE, "Балка Б-6", "B-1, B-2"])
    page.click("[data-sort=utilisation]")
    assert names.all_inner_texts()[:3] == ["=1+1", "B-3", "B-1, B-2"]
    page.click(".chip.pass")
    page.click("#table tbody button")
    expect(names).to_have_text(["B-1, B-2", "B-1", "B-2"])
    page.click("#clear")
    for query, found in {"балка": ["Балка Б-6"], f"G{1:021d}": ["B-2"], "</script>": [SHOWN_HOSTILE], "zz": []}.items():
        page.fill("#search", query)
        expect(names).to_have_text(found)
    page.click("[data-cause]")
    expect(names).to_have_count(2)


def test_a_calculation_shows_symbols_numbers_result_and_sources(open_page):
    page = open_page(lang="ru")
    page.click("#worst a >> text=B-3")
    calculation = page.locator("#calculation")
    moment = calculation.locator("[data-check='1.2']")
    line = "".join(moment.locator(".equation").text_content().split())
    assert line == "Mult=Rb·b·x·(h0−0,5·x)=14,5МПа·300мм·150мм·(550мм−0,5·150мм)=309,9кН·м"
    for expected in ("(8.4)", "Нормы 1, 8.1.8", "Исправленная опечатка", "400 кН·м > 309,9 кН·м", "не выполнено"):
        expect(moment).to_contain_text(expected)
    expect(calculation.locator(".inputs .source")).to_have_text(["модель", "модель", "задание", "6.8"])
    expect(calculation.locator(".left-out")).to_contain_text(methods()["rc"].left_out[0].render("ru"))
    expect(calculation.locator("svg")).to_have_count(2)
    assert "300мм−(−400мм)" in "".join(calculation.text_content().split())
    page.go_back()
    expect(page.locator("#summary")).to_be_visible()


def test_text_from_a_model_stays_text(open_page):
    page = open_page(address=f"#G{4:021d}")
    expect(page.locator("#calculation h2")).to_have_text(f"3. {SHOWN_HOSTILE}")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#printout td").get_by_text(SHOWN_HOSTILE).count() >= 3
    assert page.locator("img").count() == 0
    assert page.evaluate("window.hacked") is None


def test_picking_works_both_ways_300_km_from_the_origin(open_page):
    near = picture(open_page(made.results()))
    page = open_page(made.results(FAR))
    pixels = picture(page)
    assert np.abs(pixels - near).mean() < 0.05
    red = strong(pixels, 0)
    red = red[pixels[tuple(red.T)][:, 1] < 90]
    row, column = np.median(red, axis=0)
    page.click("#stage canvas", position={"x": column, "y": row})
    expect(page.locator("#calculation h2")).to_have_text("1. B-3")
    expect(page.locator("#table .chosen")).to_contain_text("B-3")

    page.click("#table >> text=Балка Б-6")
    chosen = picture(page)
    assert len(strong(chosen, 0)) == len(strong(chosen, 1)) == 0 < len(strong(pixels, 1))
    assert (np.abs(chosen - pixels).sum(axis=2) > 30).sum() > 1000
    expect(page.locator("#stage")).to_have_attribute("data-chosen", "1")


def test_the_match_with_an_analysis_model_is_shown_on_both_sides(open_page):
    def reddish(page):
        red, green, _ = picture(page).transpose(2, 0, 1)
        return (red > 1.8 * green).sum()

    results = made.results()
    members = {member.guid: State.MATCHED for member in results.model.members}
    low, high = results.model.members[0].solid.bounds
    stray = np.array([[low, high, high, low]])
    one = np.array([1])
    match = Match("rsu.xls", "lira", (((0, 0, 0), 0.0),), False, 0.0, 0.0, members, one, stray, 2 * one, one[:0])
    page = open_page(replace(results, analysis=(match,)))
    expect(page.locator("#paper")).to_contain_text("finite elements: 0 matched, 0 partly covered, 1 unmatched")
    page.select_option("#colouring", "match")
    expect(page.locator("#legend span")).to_have_text(["matched", "partly covered", "unmatched"])
    among_members = reddish(page)
    page.select_option("#colouring", "mesh")
    assert reddish(page) > among_members + 10


def test_colours_and_layers_change_the_view(open_page):
    page = open_page(made.results())
    expect(page.locator("#layers label")).to_have_text(["Members", "Bars", "Sectors", "Hinges"])
    by_status = picture(page)
    page.select_option("#colouring", "utilisation")
    assert len(strong(picture(page), 0)) > 1.5 * len(strong(by_status, 0))  # the beam under review is also above 1
    page.uncheck("#layer-members")
    empty = picture(page)[40:-40]
    for layer in ("Bars", "Sectors"):
        page.get_by_label(layer, exact=True).check()
        assert (np.abs(picture(page)[40:-40] - empty).sum(axis=2) > 60).sum() > 200
        expect(page.locator("#tags span")).to_have_text(["S1"] if layer == "Sectors" else [])
        page.get_by_label(layer, exact=True).uncheck()


@pytest.mark.parametrize("fails", [True, False])
def test_a_low_utilisation_does_not_colour_a_member_that_did_not_pass(open_page, fails):
    why = made.NO_GRADE(name="X")
    checks = made.BENDING.at_most(0.3, 1), made.DEPTH.fail(why) if fails else made.DEPTH.not_checked(why)
    results = made.results()
    subjects = tuple(replace(each, calculation=Calculation(checks)) for each in results.subjects)
    page = open_page(replace(results, subjects=subjects))
    page.select_option("#colouring", "utilisation")
    pixels = picture(page)[:, 130:]  # clear of the tick boxes
    assert (len(strong(pixels, 0)) > 0, len(strong(pixels, 2))) == (fails, 0)


def test_edges_do_not_hide_the_colour_of_distant_members(open_page):
    page = open_page(made.results())
    page.hover("#stage canvas")
    page.mouse.wheel(0, 4500)
    pixels = picture(page)[40:-40, 130:-130]
    assert 0 < len(strong(pixels, 0)) < 200
    assert (pixels.max(axis=2) < 90).sum() == 0


def test_the_rest_works_without_webgl(open_page):
    page = open_page(made.results(), before="HTMLCanvasElement.prototype.getContext = () => null")
    expect(page.locator("#no-view")).to_be_visible()
    page.click("#table >> text=B-3")
    expect(page.locator("#calculation h2")).to_have_text("1. B-3")


def test_printing_lays_out_every_calculation_within_a4(open_page):
    page = open_page(address="#c1")
    assert b"/MediaBox [0 0 594.9" in page.pdf(prefer_css_page_size=True)
    page.set_viewport_size({"width": 673, "height": 1000})  # 178 mm between the margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    headings = ["1. Conclusion", "2. Documents used", "3. Inputs", "4. Members and structures", "5. Calculation"]
    expect(page.locator("h2:visible")).to_have_text([*headings, *(re.compile(f"Appendix {x}") for x in "AB")])
    expect(page.locator("#printout math").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 673


def test_one_calculation_prints_as_an_extract(open_page):
    page = open_page(address="#c2", before="window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.click("#print-one")
    expect(page.locator("#printout h2")).to_have_text(["2. =1+1"])
    expect(page.locator("#printout")).to_contain_text("An extract")


def test_no_subject_is_not_a_pass(open_page):
    expect(open_page(Results(())).locator(".headline")).to_have_text("Nothing was checked")
