"""results.json, results.xlsx and report.docx, read back by other libraries."""

import io
import json
import math
import zipfile
from dataclasses import replace

import docx
import openpyxl
import pytest
from lxml import etree

from calc.core import Calculation, Origin, Sheet, Subject, Text, Value
from calc.core.units import mm
from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from ifcverdict.report.sheet import xlsx_report
from ifcverdict.report.word import docx_report
from mapping.methods import methods
from mapping.results import Results
from tests.ifcverdict.report import made

WRITERS = (results_json, html_report, xlsx_report, docx_report)
MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"


def parsed(results, lang="en"):
    return json.loads(results_json(results, lang).decode(), parse_constant=pytest.fail)


def test_json_has_the_promised_fields_unrounded():
    document = parsed(made.results(origin=(300e3, 0, 0)))
    assert document["format"] == 1
    assert document["counts"] == {"fail": 1, "review": 1, "not_checked": 2, "pass": 2, "not_applicable": 0}
    assert document["inputs"][0] == {"role": "model", "name": "дом <1>.ifc", "sha256": "ab" * 32}
    assert document["unread"][0]["reason_code"] == "made_no_body"
    subject = document["subjects"][2]
    assert (subject["method"], subject["status"], subject["guids"]) == ("rc", "fail", [f"G{2:021d}"])
    assert subject["utilisation"] == pytest.approx(400 / 309.9375, rel=1e-12)
    assert subject["values"] == {"My_ult_kNm": pytest.approx(309.9375)}
    assert subject["left_out"] == [text.render() for text in methods()["rc"].left_out]
    assert [step["origin"] for step in subject["inputs"]] == ["model", "model", "job", "table"]
    [member] = subject["members"]
    assert member["centre_m"] + member["size_m"] == pytest.approx([300003, 4, 0, 6, 0.3, 0.6], abs=1e-6)
    assert (member["kind"], member["volume_m3"]) == ("beam", pytest.approx(1.08))
    assert member["axis"] == [1, 0, 0]
    depth, bending, _ = subject["checks"]
    assert (depth["status"], depth["reason"], depth["reason_code"]) == ("pass", "", "")
    assert (bending["document"], bending["clause"], bending["reason_code"]) == ("Code 1", "8.1.8", "above_limit")
    assert bending["reason"] == "400 kN·m exceeds the limit of 309.9 kN·m by 29.06 %"
    assert (bending["comparison"]["value"], bending["comparison"]["unit"]) == (400, "kNm")
    step = bending["steps"][-1]
    assert (step["symbol"], step["symbols"], step["result"]) == ("M_ult", "R_b·b·x·(h_0 − 0.5·x)", "309.9 kN·m")
    assert step["numbers"] == "14.5 MPa·300 mm·150 mm·(550 mm − 0.5·150 mm)"
    assert bending["notes"][0]["kind"] == "misprint"
    assert document["subjects"][4]["name"] == made.HOSTILE


def test_json_keeps_its_keys_and_statuses_in_russian():
    check = parsed(made.results(), "ru")["subjects"][2]["checks"][1]
    assert (check["status"], check["title"]) == ("fail", "Прочность при изгибе")


def odd_results():
    sheet = Sheet()
    for value in (math.nan, math.inf):
        sheet.put("a", value, mm, Text("Size", "Размер"), Origin.SOLVER)
    check = made.DEPTH.at_most(math.inf, 1.0, mm, sheet)
    values = (Value("a", math.nan, mm, Text("Size", "Размер")),)
    return Results((Subject("odd", "unknown", "", (), Calculation((check,), values)),))


def test_json_holds_null_for_a_number_that_is_not_finite():
    [subject] = parsed(odd_results())["subjects"]
    assert subject["values"] == {"a_mm": None}
    assert [step["value"] for step in subject["checks"][0]["steps"]] == [None, None]
    assert subject["checks"][0]["comparison"]["value"] is None


@pytest.mark.parametrize("write", WRITERS)
def test_the_same_results_give_the_same_bytes(write):
    assert write(made.results(), "ru") == write(made.results(), "ru")


@pytest.mark.parametrize("write", [xlsx_report, docx_report])
@pytest.mark.parametrize("results", [made.results, odd_results, lambda: Results(())], ids=["hostile", "odd", "empty"])
def test_every_part_of_an_office_file_is_well_formed(write, results):
    with zipfile.ZipFile(io.BytesIO(write(results(), "en"))) as file:
        roots = [etree.fromstring(file.read(name)) for name in file.namelist() if name.endswith((".xml", ".rels"))]
        assert {part.date_time[0] for part in file.infolist()} == {1980}
    assert len(roots) > 5


@pytest.mark.parametrize("write", [html_report, docx_report])
def test_identical_members_are_drawn_once(write):
    calls = []
    calculation = replace(made.beam(200e3), figures=lambda: calls.append(1) or ())
    write(Results(tuple(Subject(str(i), "rc", "B", (), calculation) for i in range(3))), "en")
    assert calls == [1]


def test_a_drawing_that_cannot_be_made_is_reported_and_the_checks_stand():
    calculation = replace(made.beam(200e3), figures=lambda: 1 / 0)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        page = html_report(Results((Subject("1", "rc", "B", (), calculation),))).decode()
    assert "The drawings could not be made" in page and "Bending strength" in page


def test_the_spreadsheet_has_a_row_for_each_check_and_no_formula():
    book = openpyxl.load_workbook(io.BytesIO(xlsx_report(made.results(), "en")))
    head, *values = book["Checks"].values
    rows = [dict(zip(head, row, strict=True)) for row in values]
    assert len(rows) == 4 * 3 + 2
    [failed] = [row for row in rows if row["Status"] == "fail"]
    assert (failed["Name"], failed["GlobalId"], failed["Clause"]) == ("B-3", f"G{2:021d}", "8.1.8")
    assert [failed[key] for key in ("Value", "Limit", "Utilisation")] == pytest.approx([400, 309.9375, 400 / 309.9375])
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert [cell.quotePrefix for cell in cells if cell.value == "=1+1"] == [True] * 4
    assert made.HOSTILE.replace("\x01\ud800", "\ufffd\ufffd") in {row["Name"] for row in rows}
    assert book["Checks"].auto_filter.ref == "A1:V15"
    assert book["Members"].max_row == 7


def test_word_has_editable_equations_drawings_and_hashes():
    document = docx.Document(io.BytesIO(docx_report(made.results(), "ru", full=True)))
    body = document.element.body
    titles = [p.text for p in document.paragraphs if p.style.name == "Heading 2" and p.text.startswith("5.")]
    assert (titles[0], titles[-1]) == ("5.1. B-3", "5.3. B-1, B-2")
    fraction = next(body.iter(f"{MATH}f"))
    assert ["".join(t.text for t in part.iter(f"{MATH}t")) for part in fraction] == ["Rs⋅As", "Rb⋅b"]
    equations = "".join("".join(t.text for t in body.iter(f"{MATH}t")).split())
    assert "Mult=Rb⋅b⋅x⋅h0−0,5⋅x=14,5МПа⋅300мм⋅150мм⋅550мм−0,5⋅150мм=309,9кН·м" in equations  # brackets are m:d
    assert len(document.inline_shapes) == 6
    assert (round(document.sections[0].page_width.mm), round(document.sections[0].page_height.mm)) == (210, 297)
    text = "".join(body.xpath("//w:t/text()"))
    for expected in ("ab" * 32, "Исправленная опечатка", methods()["rc"].left_out[0].render("ru")):
        assert expected in text
